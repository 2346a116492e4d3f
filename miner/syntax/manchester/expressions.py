"""The words and expressions of a Manchester syntax file.

A file is read by the W3C grammar, where letter case counts and names are IRIs. What a user types
is read more forgivingly, by labels, in `manchester_reader`.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn, TypeVar

from miner.errors import InputError, LimitError
from miner.files.limits import MAX_NESTING
from miner.model.datatypes import is_known_datatype
from miner.model.terms import Term, literal
from miner.model.vocabulary import RDF, XSD
from miner.syntax.functional.writer import Argument, Call
from miner.syntax.manchester.writer import (
    CARDINALITY_WORDS,
    FACET_SIGNS,
    KEYWORDS,
    RESTRICTION_WORDS,
)
from miner.syntax.owl.structure import OwlDocument, plain_or_typed, unquoted

T = TypeVar("T")

BARE_DATATYPES = {name: XSD[name] for name in ("integer", "decimal", "float", "string")}
_WORD = re.compile(
    r"""(?:\s+|\#[^\r\n]*)*+(
      "(?:[^"\\]++|\\.)*+"(?:@[A-Za-z0-9-]+|\^\^)?
    | <(?!=)[^<>"\s]*> | [<>]=? | ->
    | [^\s()\[\]{},"<>?]+
    | . | \Z)""",
    re.VERBOSE | re.DOTALL,
)
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(\.[0-9]*)?|(\.[0-9]+))([eE][+-]?[0-9]+)?([fF])?")
_NAME = re.compile(r"""<.*>|[^()\[\]{},"'<>?=].*""")
_RESERVED = {word for word in KEYWORDS if word.islower()} | {"Self"}
_BOUNDS = {word: bound for bound, word in CARDINALITY_WORDS.items()}
_FACETS = {sign: XSD[name] for name, sign in FACET_SIGNS.items()} | {"langRange": RDF.langRange}


class ExpressionReader:
    def __init__(self, text: str, document: OwlDocument) -> None:
        self.document = document
        self.kinds: dict[Term, str] = {}
        self.framed: set[str] = set()  # Protégé writes a property named `value` as it is
        self.has_bare_names = False
        self.place = 0
        self._text = text
        self._words = list(_WORD.finditer(text))
        self._nesting = 0

    def expression(self, data: bool = False) -> Argument:
        """A class expression, or with `data` a data range."""

        def combined(name: str, operands: list[Argument]) -> Argument:
            return Call(_side(data) + name, tuple(operands)) if operands[1:] else operands[0]

        def conjunction() -> Argument:
            operands = self.several(lambda: self.primary(data), "and", "that")
            return combined("IntersectionOf", operands)

        return combined("UnionOf", self.several(conjunction, "or"))

    def primary(self, data: bool) -> Argument:
        with self.nested():
            if self.skip("not"):
                return Call(f"{_side(data)}ComplementOf", (self.primary(data),))
            if self.skip("("):
                inner = self.expression(data)
                self.require(")")
                return inner
            if self.skip("{"):
                members = self.several(self.value)
                self.require("}")
                return Call(f"{_side(data)}OneOf", tuple(members))
            if data:
                return self._datatype()
            first = self.property()
            return self._restriction(first) if self.peek() in RESTRICTION_WORDS else first

    def property(self) -> Argument:
        if not self.skip("inverse"):
            return self.name()
        bracketed = self.skip("(")
        inverse = Call("ObjectInverseOf", (self.name(),))
        if bracketed:
            self.require(")")
        return inverse

    def name(self) -> Term:
        word = self.peek()
        is_reserved = self.at_keyword() or (word in _RESERVED and word not in self.framed)
        if is_reserved or not _NAME.fullmatch(word):
            self.expected("a name")
        self.has_bare_names |= word[0] != "<" and ":" not in word
        return self._placed(lambda: self.document.term(word))

    def value(self) -> Term:
        """An individual or a literal."""
        word = self.peek()
        if len(word) > 1 and word.startswith('"'):
            text, _, suffix = word[1:].rpartition('"')
            if suffix == "^^":
                self.take()
                return plain_or_typed(unquoted(text), self._datatype_name(), None)
            return self._placed(lambda: plain_or_typed(unquoted(text), None, suffix[1:]))
        if number := _NUMBER.fullmatch(word):
            kinds = zip(
                ("float", "double", "decimal", "decimal"), number.groups()[::-1], strict=True
            )
            kind = next((kind for kind, part in kinds if part), "integer")
            return literal(self.take().rstrip("fF"), XSD[kind])
        return literal(self.take(), XSD.boolean) if word in ("true", "false") else self.name()

    def data_follows(self) -> bool:
        """Whether the next thing, inside any brackets, is a literal or a datatype."""
        ahead = 0
        while self.peek(ahead) in ("(", "{", "not"):
            ahead += 1
        word = self.peek(ahead)
        if word.startswith('"') or _NUMBER.fullmatch(word) or word in ("true", "false"):
            return True
        try:
            term = self.document.term(word)
        except InputError:
            term = ""
        if term in self.kinds:
            return self.kinds[term] == "Datatype"
        return is_known_datatype(term) or word in BARE_DATATYPES

    def _restriction(self, property: Argument) -> Call:
        word, count = self.take(), 0
        if word == "Self" or (word == "some" and self.skip("Self")):  # as older tools write it
            return Call("ObjectHasSelf", (property,))
        if word in _BOUNDS:
            if not self.peek().isdecimal() or len(self.peek()) > 19:
                self.expected("a whole number")
            count = int(self.take())
        kind = self.kinds.get(str(property))
        data = kind == "DataProperty" if kind else self.data_follows()
        if word == "value":
            return Call(f"{_side(data)}HasValue", (property, self.value()))
        if word not in _BOUNDS:
            name = "SomeValuesFrom" if word == "some" else "AllValuesFrom"
            return Call(_side(data) + name, (property, self.primary(data)))
        ends = self.peek() in ("", ")", ",", "and", "or", "that") or self.at_keyword()
        filler = () if ends else (self.primary(data),)
        return Call(f"{_side(data)}{_BOUNDS[word]}Cardinality", (count, property, *filler))

    def _datatype(self) -> Argument:
        def facet() -> tuple[Term, Term]:
            word = self.peek()
            if word not in _FACETS and not word.isalpha():
                return self.name(), self.value()
            return _FACETS.get(self.take(), XSD[word]), self.value()

        datatype = self._datatype_name()
        if not self.skip("["):
            return datatype
        facets = [term for pair in self.several(facet) for term in pair]
        self.require("]")
        return Call("DatatypeRestriction", (datatype, *facets))

    def _datatype_name(self) -> Term:
        return BARE_DATATYPES[self.take()] if self.peek() in BARE_DATATYPES else self.name()

    def several(self, read: Callable[[], T], *separators: str) -> list[T]:
        items = [read()]
        while self.skip(*separators or (",",)):
            items.append(read())
        return items

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            reason = f"expressions may be nested {MAX_NESTING} deep at most"
            raise LimitError.at(reason, self._text, self.position())
        yield
        self._nesting -= 1

    def peek(self, ahead: int = 0) -> str:
        """The empty string at the end."""
        return self._word(self.place + ahead)[1]

    def at_keyword(self) -> bool:
        """Such as `Range:`. A prefix by itself looks the same, and is a name."""
        return self.peek().endswith(":") and self.peek()[:-1] not in self.document.prefixes

    def take(self) -> str:
        self.place += 1
        return self.peek(-1)

    def skip(self, *words: str) -> bool:
        return self.peek() in words and bool(self.take())

    def require(self, word: str) -> None:
        if not self.skip(word):
            self.expected(f"'{word}'")

    def position(self) -> int:
        return self._word(self.place).start(1)

    def end(self) -> int:
        """Of the word last taken."""
        return self._word(self.place - 1).end()

    def expected(self, what: str) -> NoReturn:
        found = repr(self.peek()[:40]) if self.peek() else "the end; is the file cut off?"
        raise InputError.at(f"expected {what}, found {found}", self._text, self.position())

    def _word(self, place: int) -> re.Match[str]:
        return self._words[min(place, len(self._words) - 1)]

    def _placed(self, read: Callable[[], Term]) -> Term:
        try:
            term = read()
        except InputError as error:
            raise InputError.at(error.reason, self._text, self.position()) from None
        self.take()
        return term


def _side(data: bool) -> str:
    return "Data" if data else "Object"
