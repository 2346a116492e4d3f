"""The one service that names entities, and finds the entity that a name means."""

from __future__ import annotations

import copy
import difflib
import locale
import os
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from enum import StrEnum
from typing import Protocol
from unicodedata import normalize
from urllib.parse import unquote

from miner.errors import InputError
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.terms import (
    Term,
    Triple,
    address_of,
    datatype_of,
    iri,
    is_blank,
    is_iri,
    is_literal,
    language_of,
    lexical_form,
    local_name,
)
from miner.model.values import value_of
from miner.model.vocabulary import COMMON_PREFIXES, RDFS, SKOS, STANDARD_PREFIXES, XSD, is_reserved
from miner.syntax.prefixes import Prefixes

LABEL_PROPERTIES = (RDFS.label, SKOS.prefLabel)
_WHOLE_IRI = re.compile(r"[a-z][a-z0-9+.-]*://|(?:urn|tag|mailto|file):", re.IGNORECASE)
_WORD_BOUNDARY = re.compile(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[_\s+]+")


class Kind(StrEnum):
    CLASS = "class"
    OBJECT_PROPERTY = "object property"
    DATA_PROPERTY = "data property"
    DATATYPE = "datatype"
    INDIVIDUAL = "individual"


class Rendering(StrEnum):
    LABEL = "label"
    LOCAL_NAME = "local name"
    PREFIXED = "prefixed name"


PROPERTY_KINDS = (Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)
_FOREIGN = 4  # the rank of a label in a language that was not asked for


def user_language() -> str:
    settings = [os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")]
    setting = next(filter(None, settings), None) or locale.getlocale()[0] or ""
    code = re.split(r"[_.:@-]", locale.normalize(setting.partition("_")[0]))[0].lower()
    return code if code not in ("", "c", "posix") else "en"


def _folded(name: str) -> str:
    """The same in any letter case, and whether or not accents are characters of their own."""
    return normalize("NFC", name).casefold()


def _unlabelled(term: Term) -> str:
    if is_blank(term):
        return term if len(term) <= 12 else f"_:…{term[-8:]}"
    return unquote(local_name(term)) or address_of(term)


class Directory(Protocol):
    """What the data can tell at once about names."""

    hierarchy: Hierarchy
    typing: Typing

    def known_labels(self, term: Term) -> Iterable[Triple]: ...

    def nodes_named(self, name: str, language: str) -> Iterable[Term]: ...


class Names:
    def __init__(
        self,
        prefixes: Mapping[str, str] | None = None,
        language: str | None = None,
        directory: Directory | None = None,
    ) -> None:
        self.prefixes = {**COMMON_PREFIXES, **STANDARD_PREFIXES, **(prefixes or {})}
        self.language = (language or user_language()).lower()
        self.rendering = Rendering.LABEL
        self._shortener = Prefixes(self.prefixes)
        self._directory = directory
        self.typing = directory.typing if directory else Typing()
        self.hierarchy = directory.hierarchy if directory else Hierarchy()
        self._homonyms: frozenset[Term] = frozenset()
        self._labels: dict[Term, tuple[tuple[str, int, str], ...]] = {}  # language, property, text
        self._entities: dict[Kind, frozenset[Term]] = dict.fromkeys(Kind, frozenset())
        self._forget()

    def shown_as(self, rendering: Rendering, language: str = "") -> Names:
        """The same names in another way. Without a language, in the user's."""
        language = (language or user_language()).lower()
        if (rendering, language) == (self.rendering, self.language):
            return self
        other = copy.copy(self)
        other.rendering, other.language = rendering, language
        other._forget()
        return other

    def languages(self) -> set[str]:
        """Those of the labels met so far."""
        return {one[0] for labels in list(self._labels.values()) for one in labels} - {""}

    def add_entities(self, kind: Kind, terms: Iterable[Term]) -> None:
        self._entities[kind] = self._entities[kind] | set(filter(is_iri, terms))
        self._forget()

    def add_labels(self, triples: Iterable[Triple]) -> None:
        """Takes what labels there are among the triples."""
        self._learn(triples)
        self._forget()

    def look_again(self, terms: Iterable[Term]) -> None:
        """The data has since fetched the labels of these."""
        for term in terms:
            self._shown.pop(term, None)

    def add_homonyms(self, terms: Iterable[Term]) -> None:
        """Terms that share their label with an entity that is not known here."""
        self._homonyms = self._homonyms.union(terms)
        self._forget()

    def entities(self, kind: Kind) -> frozenset[Term]:
        return self._entities[kind]

    def kind_of(self, term: Term) -> Kind:
        """The first, if it has several. What is not known is an individual."""
        return next((kind for kind in Kind if term in self._entities[kind]), Kind.INDIVIDUAL)

    def short(self, term: Term) -> str:
        """With a prefix if one fits, or else whole."""
        return self._shortener.shorten(term)

    def label(self, term: Term) -> str:
        """What to show for any term. No two classes, and no two properties, show the same."""
        if (shown := self._shown.get(term)) is None:
            shown = self._shown[term] = self._distinct_label(term)
            if is_iri(term):
                self._bearers[shown] = term
        return shown

    def caption(self, term: Term) -> str:
        """As `label`, but a blank node that has been described is known by that."""
        return self.descriptions.get(term) or self.label(term)

    def is_named(self, term: Term) -> bool:
        """As opposed to an address of which nothing is known."""
        return self._is_entity(term) or is_reserved(term) or bool(self._best_label(term)[1])

    def spelled(self, text: str) -> Term | None:
        """The term that `label` has shown so, or the entity that has this IRI, whole or short."""
        prefix, colon, rest = text.partition(":")
        term = f"<{self.prefixes[prefix]}{rest}>" if colon and prefix in self.prefixes else text
        return term if colon and self._is_entity(term) else self._bearers.get(text)

    def find_homonyms(self) -> None:
        """Now, where waiting does no harm. The first `label` would otherwise have to."""
        for kinds in ((Kind.CLASS,), PROPERTY_KINDS):
            self._uses(kinds)

    def is_homonym(self, term: Term) -> bool:
        """Whether another class, or another property, would show as it does."""
        return term in self._homonyms or any(
            any(term in self._entities[kind] for kind in kinds)
            and self._uses(kinds)[self._rendered(term)] > 1
            for kinds in ((Kind.CLASS,), PROPERTY_KINDS)
        )

    def given_labels(self, terms: Iterable[Term]) -> dict[Term, str]:
        """The labels that say more than the local name."""
        labels = {term: self._plain_label(term) for term in sorted(terms) if not is_reserved(term)}
        return {term: label for term, label in labels.items() if label != local_name(term)}

    def topmost(self, classes: Collection[Term]) -> list[Term]:
        """Without the subclasses that a shape spells out for the validator's sake."""
        below = self.hierarchy.is_strictly_below
        return sorted(one for one in classes if not any(below(one, other) for other in classes))

    def language_rank(self, tag: str) -> int:
        """Lowest for the chosen language, then for English, then for no language."""
        if not tag:
            return _FOREIGN - 1
        primary = tag.partition("-")[0]
        wishes = [tag == self.language, primary == self.language.partition("-")[0], primary == "en"]
        return wishes.index(True) if any(wishes) else _FOREIGN

    def is_readable(self, tag: str) -> bool:
        return self.language_rank(tag) < _FOREIGN

    def words(self, term: Term) -> str:
        """The name as it would stand in a sentence: `hasCapital` becomes `has capital`."""
        words = filter(None, _WORD_BOUNDARY.split(self._plain_label(term)))
        return " ".join(
            word if word.isupper() and len(word) > 1 else word.lower() for word in words
        )

    def resolve(self, text: str, *kinds: Kind) -> Term:
        """The term meant by a whole IRI, a prefixed name, a local name or a label."""
        text = text.strip()
        if text.startswith("<") and text.endswith(">"):
            return iri(text[1:-1])
        prefix, colon, rest = text.partition(":")
        if _WHOLE_IRI.match(text):
            return iri(text)
        if colon and prefix in self.prefixes and " " not in rest:
            return iri(self.prefixes[prefix] + rest)
        found = self.matches(text, *kinds)
        if not found and self._directory and (not kinds or Kind.INDIVIDUAL in kinds):
            found = sorted(self._directory.nodes_named(text, self.language))
        if len(found) == 1:
            return found[0]
        what = " or ".join(kinds) or "entity"
        if found:
            options = ", ".join(map(self.short, found[:6]))
            raise InputError(f"'{text}' could be more than one {what}: {options}")
        known = [self.label(term) for kind in kinds or Kind for term in self._entities[kind]]
        close = difflib.get_close_matches(text, sorted(known), 3)
        hint = f"; did you mean {' or '.join(map(repr, close))}?" if close else ""
        raise InputError(f"no {what} is named '{text}'{hint}")

    def namespace(self, text: str) -> str:
        """The namespace meant by its address, or by a prefix with or without its colon."""
        text = text.strip().removeprefix("<").removesuffix(">")
        if text and (prefix := text.removesuffix(":")) in self.prefixes:
            return self.prefixes[prefix]
        if not _WHOLE_IRI.match(text):
            raise InputError(f"'{text}' is neither a namespace nor a known prefix")
        return address_of(iri(text))

    def matches(self, name: str, *kinds: Kind) -> list[Term]:
        """The entities with this label or local name; in any letter case if none fits exactly."""
        found = sorted(
            term
            for term in self._index(":" in name).get(_folded(name), ())
            if any(term in self._entities[kind] for kind in kinds or Kind)
        )
        shown = [term for term in found if self.label(term) == name]
        exact = [term for term in found if name in self._spellings(term)]
        return shown or exact or found

    def _is_entity(self, term: Term) -> bool:
        return any(term in terms for terms in self._entities.values())

    def _learn(self, triples: Iterable[Triple]) -> None:
        for subject, predicate, value in triples:
            if predicate in LABEL_PROPERTIES and is_literal(value):
                text = " ".join(lexical_form(value).split())
                label = (language_of(value), LABEL_PROPERTIES.index(predicate), text)
                if text and label not in (known := self._labels.get(subject, ())):
                    self._labels[subject] = (*known, label)

    def _best_label(self, term: Term) -> tuple[int, str]:
        """With the rank of its language. It is empty if the term has none."""
        if term not in self._labels and self._directory:
            self._learn(self._directory.known_labels(term))
        labels = self._labels.get(term, ())
        ranked = [(self.language_rank(tag), property, text) for tag, property, text in labels]
        rank, _, text = min(ranked, default=(_FOREIGN, 0, ""))
        return rank, text

    def _plain_label(self, term: Term) -> str:
        if is_literal(term):
            bare = datatype_of(term) in (XSD.integer, XSD.decimal, XSD.boolean) and value_of(term)
            return lexical_form(term) if bare else self.short(term)
        if is_reserved(term):
            return self.short(term)
        rank, label = self._best_label(term)
        return label if rank < _FOREIGN else _unlabelled(term)

    def _rendered(self, term: Term) -> str:
        if self.rendering == Rendering.LABEL or not is_iri(term) or is_reserved(term):
            return self._plain_label(term)
        return self.short(term) if self.rendering == Rendering.PREFIXED else _unlabelled(term)

    def _spellings(self, term: Term) -> set[str]:
        """A label that is too foreign to show may still be typed."""
        own = (self._rendered(term), self._best_label(term)[1], _unlabelled(term))
        return {*own, local_name(term)} - {""}

    def _distinct_label(self, term: Term) -> str:
        return self._qualified(term) if self.is_homonym(term) else self._rendered(term)

    def _uses(self, kinds: tuple[Kind, ...]) -> Counter[str]:
        """How many entities of these kinds bear each label."""
        if (uses := self._label_uses.get(kinds)) is None:
            terms = frozenset().union(*(self._entities[kind] for kind in kinds))
            uses = self._label_uses[kinds] = Counter(map(self._rendered, terms))
        return uses

    def _forget(self) -> None:
        self._shown: dict[Term, str] = {}
        self._bearers: dict[str, Term] = {}
        self.descriptions: dict[Term, str] = {}
        self._label_uses: dict[tuple[Kind, ...], Counter[str]] = {}
        self._by_name: dict[bool, dict[str, set[Term]]] = {}

    def _qualified(self, term: Term) -> str:
        short, label = self.short(term), self._rendered(term)
        return short if short.endswith(f":{label}") else f"{label} ({short})"

    def _index(self, qualified: bool) -> dict[str, set[Term]]:
        """Only a name with a colon can be qualified, and those are slow to make."""
        if (by_name := self._by_name.get(qualified)) is None:
            by_name = defaultdict(set)
            for term in frozenset().union(*self._entities.values()):
                for name in self._spellings(term):
                    by_name[_folded(name)].add(term)
                if qualified:
                    by_name[_folded(self._qualified(term))].add(term)
            self._by_name[qualified] = by_name
        return by_name
