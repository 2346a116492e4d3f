"""The one service that names entities, and finds the entity that a name means."""

from __future__ import annotations

import copy
import difflib
import locale
import os
import re
import threading
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple, Protocol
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
from miner.syntax.homonyms import longer_names, told_apart
from miner.syntax.prefixes import Prefixes

LABEL_PROPERTIES = (RDFS.label, SKOS.prefLabel)
_WHOLE_IRI = re.compile(r"[a-z][a-z0-9+.-]*://|(?:urn|tag|mailto|file):", re.IGNORECASE)
_WORD_BOUNDARY = re.compile(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[_\s+]+")
_LONGEST_BLANK_NAME = 12
_END_OF_BLANK_NAME = 8  # characters that are shown of a longer one
_MOST_OPTIONS = 6
_MOST_SUGGESTIONS = 3

# The ranks of a label's language, best first. The last is too foreign to show.
_CHOSEN, _VARIANT_OF_CHOSEN, _ENGLISH, _UNTAGGED, _FOREIGN = range(5)


class Kind(StrEnum):
    """The kinds of entity that a name can stand for."""

    CLASS = "class"
    OBJECT_PROPERTY = "object property"
    DATA_PROPERTY = "data property"
    DATATYPE = "datatype"
    INDIVIDUAL = "individual"


class Rendering(StrEnum):
    """The ways in which an entity can be shown."""

    LABEL = "label"
    LOCAL_NAME = "local name"
    PREFIXED = "prefixed name"


PROPERTY_KINDS = (Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)
_RIVAL_KINDS = ((Kind.CLASS,), PROPERTY_KINDS)  # within each group, no two may show the same


def user_language() -> str:
    """Return the code of the language that the environment asks for, or `en`."""
    settings = [os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")]
    setting = next(filter(None, settings), None) or locale.getlocale()[0] or ""
    code = re.split(r"[_.:@-]", locale.normalize(setting.partition("_")[0]))[0].lower()
    return code if code not in ("", "c", "posix") else "en"


def in_words(name: str) -> str:
    """Return a name as words in lower case, but for its acronyms."""
    words = filter(None, _WORD_BOUNDARY.split(name))
    return " ".join(word if word.isupper() and len(word) > 1 else word.lower() for word in words)


def _folded(name: str) -> str:
    """Return a key that ignores letter case, and whether accents are characters of their own."""
    return normalize("NFC", name).casefold()


def _unlabelled(term: Term) -> str:
    """Return the name of a term that has no label: its local name, or a blank node's id."""
    if is_blank(term):
        return term if len(term) <= _LONGEST_BLANK_NAME else f"_:…{term[-_END_OF_BLANK_NAME:]}"
    return unquote(local_name(term)) or address_of(term)


class Directory(Protocol):
    """The part of a dataset that `Names` asks for labels and for the nodes that bear a name."""

    hierarchy: Hierarchy
    typing: Typing

    def known_labels(self, term: Term) -> Iterable[Triple]: ...

    def nodes_named(self, name: str, language: str) -> Iterable[Term]: ...


class LabelSource(Protocol):
    """A property that the user has chosen to name things, before the usual labels."""

    property: Term

    def labels_of(self, term: Term) -> Iterable[Term]:
        """Return the term's values, as far as they are known without waiting."""

    def nodes_named(self, name: str, language: str) -> Iterable[Term]:
        """Return the nodes of the data that are known to have this name as a value."""

    def in_ontology(self) -> Iterable[Term]:
        """Return the terms that the ontology gives a value."""


class _Label(NamedTuple):
    """One of a term's labels, with what is needed to choose among them."""

    language: str
    property_rank: int  # its place in `LABEL_PROPERTIES`
    text: str


_Labels = frozenset[tuple[Term, _Label]]


def _labels_among(triples: Iterable[Triple]) -> list[tuple[Term, _Label]]:
    """Return each label that the triples give, with the term that bears it."""
    labels = []
    for subject, predicate, value in triples:
        if predicate in LABEL_PROPERTIES and (text := _text_of(value)):
            label = _Label(language_of(value), LABEL_PROPERTIES.index(predicate), text)
            labels.append((subject, label))
    return labels


def _text_of(value: Term) -> str:
    """Return a literal's text on one line, or an empty string for any other value."""
    return " ".join(lexical_form(value).split()) if is_literal(value) else ""


@dataclass(frozen=True, slots=True)
class _Cache:
    """What has been worked out for one way of showing names.

    A change replaces the cache. A reader takes the cache before it starts and puts its result in
    that same one, so a result that a change has overtaken is never seen again.
    """

    shown: dict[Term, str] = field(default_factory=dict)
    term_shown_as: dict[str, Term] = field(default_factory=dict)
    label_uses: dict[tuple[Kind, ...], Counter[str]] = field(default_factory=dict)
    homonym_names: dict[Term, str] = field(default_factory=dict)
    name_indexes: dict[bool, dict[str, set[Term]]] = field(default_factory=dict)


class _Store:
    """The entities and labels that a `Names` shares with its other renderings, and their caches.

    Readers take no lock, since each value is immutable and is replaced whole. Writers hold the lock
    only to merge: their arguments are collected first, as producing those may query the data.
    """

    def __init__(self) -> None:
        self.entities: dict[Kind, frozenset[Term]] = dict.fromkeys(Kind, frozenset())
        self.labels: dict[Term, tuple[_Label, ...]] = {}
        self.homonyms: frozenset[Term] = frozenset()
        self.caches: dict[str, _Cache] = {}
        self.pending: Mapping[Term, Kind] = {}  # declared by an edit that is not saved yet
        self.relabelled: tuple[_Labels, _Labels] = frozenset(), frozenset()  # gained and lost
        self._only_pending: dict[Kind, set[Term]] = {}
        self._lock = threading.Lock()

    def open_cache(self, rendering: Rendering, language: str, property: Term = "") -> str:
        """Make sure that there is a cache for this way of showing names, and return its key."""
        key = f"{rendering}@{language}{property}"
        with self._lock:
            self.caches.setdefault(key, _Cache())
        return key

    def add_entities(self, kind: Kind, terms: set[Term]) -> None:
        with self._lock:
            self.entities[kind] |= terms

    def set_pending(self, declared: Mapping[Term, Kind]) -> None:
        """Make these the pending entities, and drop those that were known only as such."""
        with self._lock:
            for kind in Kind:
                lasting = self.entities[kind] - self._only_pending.get(kind, set())
                new = {term for term in declared if declared[term] == kind} - lasting
                self.entities[kind], self._only_pending[kind] = lasting | new, new
            self.pending = declared

    def labels_of(self, term: Term) -> Iterable[_Label]:
        """Return a term's labels as the pending edits leave them."""
        labels, (gained, lost) = self.labels.get(term, ()), self.relabelled
        if not (gained or lost):
            return labels
        kept = [label for label in labels if (term, label) not in lost]
        return kept + [label for bearer, label in gained if bearer == term]

    def add_homonyms(self, terms: set[Term]) -> None:
        with self._lock:
            self.homonyms |= terms

    def add_labels(self, labels: list[tuple[Term, _Label]]) -> None:
        """Add all the labels of a term in one step, so that no reader chooses among only some."""
        by_term = defaultdict(list)
        for term, label in labels:
            by_term[term].append(label)
        with self._lock:
            for term, added in by_term.items():
                self.labels[term] = tuple({*self.labels.get(term, ()), *added})

    def languages(self) -> set[str]:
        with self._lock:
            return {label.language for labels in self.labels.values() for label in labels}

    def forget_all(self) -> None:
        """Replace every cache by an empty one."""
        with self._lock:
            self.caches = {key: _Cache() for key in self.caches}

    def forget_shown(self, terms: list[Term]) -> None:
        """Replace every cache by one that does not say how these terms are shown."""
        with self._lock:
            for key, cache in self.caches.items():
                shown = cache.shown.copy()
                for term in terms:
                    shown.pop(term, None)
                self.caches[key] = replace(cache, shown=shown)


class Names:
    """A service that says how to show each term, and which term a typed name means.

    Any thread may read it or add to it. No lock is held while the directory is asked.
    """

    def __init__(
        self,
        prefixes: Mapping[str, str] | None = None,
        language: str | None = None,
        directory: Directory | None = None,
    ) -> None:
        self.prefixes = {**COMMON_PREFIXES, **STANDARD_PREFIXES, **(prefixes or {})}
        self.language = (language or user_language()).lower()
        self.rendering = Rendering.LABEL
        self.label_source: LabelSource | None = None
        self.typing = directory.typing if directory else Typing()
        self.hierarchy = directory.hierarchy if directory else Hierarchy()
        self._descriptions: dict[Term, str] = {}  # the captions of blank nodes
        self._shortener = Prefixes(self.prefixes)
        self._directory = directory
        self._store = _Store()
        self._cache_key = self._store.open_cache(self.rendering, self.language)

    def shown_as(
        self, rendering: Rendering, language: str = "", source: LabelSource | None = None
    ) -> Names:
        """Return the same names in another rendering and language, by default the user's.

        Without a `source`, they have only the usual labels. What is later added to either is known
        to both.
        """
        language = (language or user_language()).lower()
        if (rendering, language, source) == (self.rendering, self.language, self.label_source):
            return self
        other = copy.copy(self)
        other.rendering, other.language, other._descriptions = rendering, language, {}
        other.label_source = source
        property = source.property if source else ""
        other._cache_key = self._store.open_cache(rendering, language, property)
        return other

    def languages(self) -> set[str]:
        """Return the language tags of the labels met so far."""
        return self._store.languages() - {""}

    def add_entities(self, kind: Kind, terms: Iterable[Term]) -> None:
        self._store.add_entities(kind, set(filter(is_iri, terms)))
        self._forget()

    def add_labels(self, triples: Iterable[Triple]) -> None:
        """Add the labels among the triples, and ignore the rest."""
        self._store.add_labels(_labels_among(triples))
        self._forget()

    def set_pending(
        self, declared: Mapping[Term, Kind], added: Iterable[Triple], removed: Iterable[Triple]
    ) -> None:
        """Know the terms and the labels of unsaved edits, in the place of earlier ones."""
        store = self._store
        relabelled = frozenset(_labels_among(added)), frozenset(_labels_among(removed))
        if (declared, relabelled) != (store.pending, store.relabelled):
            store.set_pending(declared)
            store.relabelled = relabelled
            self._forget()

    def is_pending(self, term: Term) -> bool:
        """Tell whether an edit that is not saved yet declares the term."""
        return term in self._store.pending

    def add_descriptions(self, descriptions: Mapping[Term, str]) -> None:
        """Give blank nodes the captions that stand in for their labels."""
        self._descriptions.update(descriptions)

    def forget_shown(self, terms: Iterable[Term]) -> None:
        """Forget how these terms were shown, because the data has since fetched their labels."""
        self._store.forget_shown(list(terms))

    def add_homonyms(self, terms: Iterable[Term]) -> None:
        """Mark terms that share their label with an entity that is not known here."""
        self._store.add_homonyms(set(terms))
        self._forget()

    def entities(self, kind: Kind) -> frozenset[Term]:
        return self._store.entities[kind]

    def kind_of(self, term: Term) -> Kind:
        """Return the term's kind, or the first of several. An unknown term is an individual."""
        entities = self._store.entities
        return next((kind for kind in Kind if term in entities[kind]), Kind.INDIVIDUAL)

    def short(self, term: Term) -> str:
        """Return the term with a prefix if one fits, or else whole."""
        return self._shortener.shorten(term)

    def label(self, term: Term) -> str:
        """Return what to show for any term. No two classes, or two properties, show the same."""
        cache = self._store.caches[self._cache_key]
        if (shown := cache.shown.get(term)) is None:
            shown = self._qualified(term) if self.is_homonym(term) else self._rendered(term)
            if is_iri(term):
                cache.term_shown_as[shown] = term
            cache.shown[term] = shown
        return shown

    def caption(self, term: Term) -> str:
        """Return the description of a blank node that has one, or else the term's `label`."""
        return self._descriptions.get(term) or self.label(term)

    def is_named(self, term: Term) -> bool:
        """Tell whether the term is an entity, is built in or has a label, unlike a mere address."""
        if self._is_entity(term) or is_reserved(term):
            return True
        _, label = self._best_label(term)
        return bool(label or self._chosen_label(term))

    def term_shown_as(self, text: str) -> Term | None:
        """Return the entity with this IRI, whole or short, or the term that `label` showed so."""
        prefix, colon, rest = text.partition(":")
        term = f"<{self.prefixes[prefix]}{rest}>" if colon and prefix in self.prefixes else text
        if colon and self._is_entity(term):
            return term
        return self._store.caches[self._cache_key].term_shown_as.get(text)

    def find_homonyms(self) -> None:
        """Count the uses of each label now, to spare the first call of `label` that wait."""
        for kinds in _RIVAL_KINDS:
            self._label_uses(kinds)

    def is_homonym(self, term: Term) -> bool:
        """Tell whether another class, or another property, would show as this term does."""
        entities = self._store.entities
        return term in self._store.homonyms or any(
            any(term in entities[kind] for kind in kinds)
            and self._label_uses(kinds)[self._rendered(term)] > 1
            for kinds in _RIVAL_KINDS
        )

    def given_labels(self, terms: Iterable[Term]) -> dict[Term, str]:
        """Return the labels of those terms whose label says more than their local name."""
        labels = {term: self._plain_label(term) for term in sorted(terms) if not is_reserved(term)}
        return {term: label for term, label in labels.items() if label != local_name(term)}

    def topmost(self, classes: Collection[Term]) -> list[Term]:
        """Return the classes that are below no other of them, sorted.

        A shape spells out subclasses for the validator's sake, and a reader does not need those.
        """
        below = self.hierarchy.is_strictly_below
        return sorted(term for term in classes if not any(below(term, other) for other in classes))

    def language_rank(self, tag: str) -> int:
        """Rank a language tag: lowest the chosen language, then English, then no language."""
        if not tag:
            return _UNTAGGED
        if tag == self.language:
            return _CHOSEN
        primary = tag.partition("-")[0]
        if primary == self.language.partition("-")[0]:
            return _VARIANT_OF_CHOSEN
        return _ENGLISH if primary == "en" else _FOREIGN

    def is_readable(self, tag: str) -> bool:
        """Tell whether text with this language tag is fit to show to the user."""
        return self.language_rank(tag) < _FOREIGN

    def words(self, term: Term) -> str:
        """Return the name as it would stand in a sentence: `hasCapital` becomes `has capital`."""
        return in_words(self._plain_label(term))

    def resolve(self, text: str, *kinds: Kind) -> Term:
        """Return the term meant by a whole IRI, a prefixed name, a local name or a label."""
        text = text.strip()
        if text.startswith("<") and text.endswith(">"):
            return iri(text[1:-1])
        prefix, colon, rest = text.partition(":")
        if _WHOLE_IRI.match(text):
            return iri(text)
        if colon and prefix in self.prefixes and " " not in rest:
            return iri(self.prefixes[prefix] + rest)
        terms = self.matches(text, *kinds)
        if not terms and (not kinds or Kind.INDIVIDUAL in kinds):
            places = [place for place in (self._directory, self.label_source) if place]
            terms = sorted(
                {node for place in places for node in place.nodes_named(text, self.language)}
            )
        if len(terms) == 1:
            return terms[0]
        what = " or ".join(kinds) or "entity"
        if terms:
            options = ", ".join(map(self.short, terms[:_MOST_OPTIONS]))
            raise InputError(f"'{text}' could be more than one {what}: {options}")
        known = [self.label(term) for kind in kinds or Kind for term in self.entities(kind)]
        close = difflib.get_close_matches(text, sorted(known), _MOST_SUGGESTIONS)
        hint = f"; did you mean {' or '.join(map(repr, close))}?" if close else ""
        raise InputError(f"no {what} is named '{text}'{hint}")

    def namespace(self, text: str) -> str:
        """Return the namespace meant by its address, or by a prefix with or without its colon."""
        text = text.strip().removeprefix("<").removesuffix(">")
        if text and (prefix := text.removesuffix(":")) in self.prefixes:
            return self.prefixes[prefix]
        if not _WHOLE_IRI.match(text):
            raise InputError(f"'{text}' is neither a namespace nor a known prefix")
        return address_of(iri(text))

    def matches(self, name: str, *kinds: Kind) -> list[Term]:
        """Return the entities with this label or local name, in any case if none fits exactly."""
        is_qualified = ":" in name or name.endswith(")")
        in_any_case = sorted(
            term
            for term in self._name_index(is_qualified).get(_folded(name), ())
            if any(term in self.entities(kind) for kind in kinds or Kind)
        )
        shown = [term for term in in_any_case if self.label(term) == name]
        exact = [term for term in in_any_case if name in self._spellings(term)]
        return shown or exact or in_any_case

    def _forget(self) -> None:
        self._store.forget_all()
        self._descriptions.clear()

    def _is_entity(self, term: Term) -> bool:
        return any(term in terms for terms in self._store.entities.values())

    def _best_label(self, term: Term) -> tuple[int, str]:
        """Return the language rank and the text of the best label. The text is empty if none."""
        store = self._store
        if term not in store.labels and self._directory:
            in_data = _labels_among(self._directory.known_labels(term))
            if in_data:
                store.add_labels(in_data)
        ranked = [
            (self.language_rank(label.language), label.property_rank, label.text)
            for label in store.labels_of(term)
        ]
        rank, _, text = min(ranked, default=(_FOREIGN, 0, ""))
        return rank, text

    def _chosen_label(self, term: Term) -> str:
        """Return the best readable value of the chosen label property, or an empty string."""
        values = self.label_source.labels_of(term) if self.label_source else ()
        ranked = [
            (self.language_rank(language_of(value)), text)
            for value in values
            if (text := _text_of(value))
        ]
        rank, text = min(ranked, default=(_FOREIGN, ""))
        return text if rank < _FOREIGN else ""

    def _plain_label(self, term: Term) -> str:
        """Return the term's label, whatever the rendering and whether or not it is a homonym."""
        if is_literal(term):
            bare = datatype_of(term) in (XSD.integer, XSD.decimal, XSD.boolean) and value_of(term)
            return lexical_form(term) if bare else self.short(term)
        if is_reserved(term):
            return self.short(term)
        if chosen := self._chosen_label(term):
            return chosen
        rank, label = self._best_label(term)
        return label if rank < _FOREIGN else _unlabelled(term)

    def _rendered(self, term: Term) -> str:
        """Return the term in the chosen rendering, whether or not it is a homonym."""
        if self.rendering == Rendering.LABEL or not is_iri(term) or is_reserved(term):
            return self._plain_label(term)
        return self.short(term) if self.rendering == Rendering.PREFIXED else _unlabelled(term)

    def _spellings(self, term: Term) -> set[str]:
        """Return the names by which a term may be typed, even a label too foreign to show."""
        _, label = self._best_label(term)
        return {self._rendered(term), label, _unlabelled(term), local_name(term)} - {""}

    def _qualified(self, term: Term) -> str:
        """Return the shortest name that tells the term from its homonyms, such as `bank (Q3)`."""
        cache = self._store.caches[self._cache_key]
        if term not in cache.homonym_names:
            rivals = frozenset().union(*map(self.entities, (Kind.CLASS, *PROPERTY_KINDS)))
            homonyms = {term, *self._store.homonyms, *filter(self.is_homonym, rivals)}
            labels = {homonym: self._rendered(homonym) for homonym in homonyms}
            taken = {label for kinds in _RIVAL_KINDS for label in self._label_uses(kinds)}
            cache.homonym_names.update(told_apart(labels, taken, self.short))
        return cache.homonym_names[term]

    def _label_uses(self, kinds: tuple[Kind, ...]) -> Counter[str]:
        """Return how many entities of these kinds bear each label."""
        cache = self._store.caches[self._cache_key]
        if (uses := cache.label_uses.get(kinds)) is None:
            terms = frozenset().union(*map(self.entities, kinds))
            uses = cache.label_uses[kinds] = Counter(map(self._rendered, terms))
        return uses

    def _name_index(self, qualified: bool) -> dict[str, set[Term]]:
        """Return the entities by each of their folded names.

        Qualified names are slow to make, so they are added only on request.
        """
        cache = self._store.caches[self._cache_key]
        if (by_name := cache.name_indexes.get(qualified)) is None:
            by_name = defaultdict(set)
            for term in frozenset().union(*self._store.entities.values()):
                for name in self._spellings(term):
                    by_name[_folded(name)].add(term)
                if qualified:
                    for name in longer_names(term, self._rendered(term), self.short(term)):
                        by_name[_folded(name)].add(term)
            cache.name_indexes[qualified] = by_name
        return by_name
