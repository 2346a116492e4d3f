"""The words of a typed axiom: keywords may be in any letter case, and names may be labels."""

import re
from collections.abc import Mapping

from miner.errors import InputError
from miner.model.datatypes import is_known_datatype
from miner.model.terms import Term, iri
from miner.model.vocabulary import OWL
from miner.syntax.functional.calls import escaped_literal
from miner.syntax.functional.writer import Argument, Call
from miner.syntax.manchester.expressions import ExpressionReader, is_literal_word
from miner.syntax.manchester.writer import KEYWORDS
from miner.syntax.names import PROPERTY_KINDS, Kind, Names
from miner.syntax.notations import CLASS_NOTATIONS, PROPERTY_NOTATIONS

CLASS_AXIOM_WORDS = tuple(CLASS_NOTATIONS)
PROPERTY_AXIOM_WORDS = tuple(word for word in PROPERTY_NOTATIONS if word not in CLASS_NOTATIONS)
AXIOM_WORDS = (*CLASS_AXIOM_WORDS, *PROPERTY_AXIOM_WORDS)

_NAME = (
    r"""'(?:[^'\\]|\\.)*' | \u2018[^\u2019]*\u2019 | <[a-zA-Z][^<>\s]*> | [^\s()\[\]{},'"<>=]+"""
)
_WORD = re.compile(
    rf"""(?:\s+|\#[^\r\n]*)*+(
      "(?:[^"\\]|\\.)*"(?:@[A-Za-z0-9-]+|\^\^)? | {_NAME} | [<>]=? | . | \Z)""",
    re.VERBOSE | re.DOTALL,
)
_IS_NAME = re.compile(_NAME, re.VERBOSE | re.DOTALL).fullmatch
_KEYWORDS = {word.lower(): word for word in (*KEYWORDS, "Characteristics", "SubPropertyChain")}


def words_of(text: str) -> list[str]:
    return list(filter(None, _WORD.findall(text)))


def as_keyword(word: str) -> str:
    """Return a keyword in its usual spelling and without a colon, and any other word unchanged."""
    return _KEYWORDS.get(word.removesuffix(":").lower(), word)


def as_name(word: str) -> str:
    """Return the word without its single quotes, which a word processor may have curled."""
    is_quoted = len(word) > 1 and word[0] + word[-1] in ("''", "\u2018\u2019")
    return re.sub(r"\\(.)", r"\1", word[1:-1]) if is_quoted else word


class TypedReader(ExpressionReader):
    """A reader of typed expressions, which asks `Names` what each name means."""

    def __init__(
        self,
        text: str,
        names: Names,
        prefixes: Mapping[str, str],
        stand_ins: Mapping[Term, Term] | None = None,
    ) -> None:
        super().__init__(text, _WORD, as_keyword)
        self._stand_ins = stand_ins or {}
        self._names = names
        self._prefixes = prefixes

    def name(self, *kinds: Kind) -> Term:
        word = self.written()
        if not _IS_NAME(word) or (is_literal_word(word) and not word.isalpha()):
            self.expected(f"the name of some {' or '.join(kinds) or 'facet'}")
        if kinds == (Kind.CLASS,):
            if self.names_property():
                self.restriction(self.property())  # fails, saying what must follow a property
            top = word.capitalize()
            if top in ("Thing", "Nothing") and not self._names.matches(top, Kind.CLASS):
                self.take()
                return OWL[top]
        return self.take_as(lambda word: self._resolved(word, *kinds))

    def value(self, data: bool) -> Term:
        return self.literal() if data else self.name(Kind.INDIVIDUAL)

    def string(self, quoted: str, datatype: Term | None, language: str | None) -> Term:
        return escaped_literal(quoted, datatype, language)

    def restriction(self, property: Argument) -> Call:
        start, restriction = self.position(), super().restriction(property)
        if restriction.name == "ObjectHasSelf" and self.has_literals(property):
            self.fail("Self needs an object property", start)
        return restriction

    def has_literals(self, property: Argument) -> bool | None:
        if isinstance(property, str):
            property = self._stand_ins.get(property, property)
        is_object, is_data = (property in self._names.entities(kind) for kind in PROPERTY_KINDS)
        return None if is_data == is_object else is_data

    def names_datatype(self, word: str) -> bool:
        word = self._stand_ins.get(word, word)
        try:
            return is_known_datatype(self._resolved(word, Kind.DATATYPE))
        except InputError:
            return False

    def at_keyword(self) -> bool:
        return self.peek() in CLASS_AXIOM_WORDS

    def names_property(self) -> bool:
        """Tell whether the next word is known as a property, and not as a class."""
        word, names = self._stand_ins.get(self.written(), self.written()), self._names

        def known_as(*kinds: Kind) -> bool:
            if names.matches(as_name(word), *kinds):
                return True
            try:
                term = self._resolved(word, *kinds) if ":" in word else None
            except InputError:
                return False
            return any(term in names.entities(kind) for kind in kinds)

        return not known_as(Kind.CLASS) and known_as(*PROPERTY_KINDS)

    def _resolved(self, word: str, *kinds: Kind) -> Term:
        prefix, colon, rest = word.partition(":")
        if colon and prefix in self._prefixes:
            return iri(self._prefixes[prefix] + rest)
        return self._names.resolve(as_name(word), *kinds)
