"""The grammar of class expressions and data ranges, for files and for typed axioms alike."""

import re
from abc import ABC, abstractmethod

from miner.model.shapes import SIDE_SIGNS
from miner.model.terms import Term, literal
from miner.model.vocabulary import RDF, XSD
from miner.syntax.functional.calls import side_of
from miner.syntax.functional.writer import Argument, Call
from miner.syntax.manchester.cursor import Cursor
from miner.syntax.manchester.writer import CARDINALITY_WORDS, RESTRICTION_WORDS
from miner.syntax.names import PROPERTY_KINDS, Kind

NUMBER = re.compile(
    r"[+-]?(?:[0-9]+(?P<fraction>\.[0-9]*)?|(?P<bare_fraction>\.[0-9]+))"
    r"(?P<exponent>[eE][+-]?[0-9]+)?(?P<float_mark>[fF])?"
)

_MOST_DIGITS = 19  # of a cardinality
_BOUNDS = {word: bound for bound, word in CARDINALITY_WORDS.items()}
_FACETS = {
    **{sign: XSD[name] for name, sign in SIDE_SIGNS.items()},
    **{name: XSD[name] for name in SIDE_SIGNS},
    **{name: XSD[name] for name in ("length", "minLength", "maxLength", "pattern")},
    **{name: XSD[name] for name in ("totalDigits", "fractionDigits")},
    "langRange": RDF.langRange,
}


class ExpressionReader(Cursor, ABC):
    """A parser of expressions into calls, which leaves to its subclass what a name means."""

    @abstractmethod
    def name(self, *kinds: Kind) -> Term:
        """Take the name of an entity of one of these kinds."""

    @abstractmethod
    def value(self, data: bool) -> Term:
        """Take an individual, or with `data` a literal."""

    @abstractmethod
    def string(self, quoted: str, datatype: Term | None, language: str | None) -> Term:
        """Return the literal for what stands between the quotes."""

    @abstractmethod
    def has_literals(self, property: Argument) -> bool | None:
        """Tell whether it is a data property, or return None if its kind is not known."""

    @abstractmethod
    def names_datatype(self, word: str) -> bool: ...

    @abstractmethod
    def at_keyword(self) -> bool:
        """Tell whether a word such as SubClassOf is next, which ends an expression."""

    def expression(self, data: bool = False) -> Argument:
        """Take a class expression, or with `data` a data range."""

        def combined(name: str, operands: list[Argument]) -> Argument:
            if len(operands) == 1:
                return operands[0]
            return Call(side_of(data) + name, tuple(operands))

        def conjunction() -> Argument:
            operands = self.several(lambda: self.primary(data), "and", "that")
            return combined("IntersectionOf", operands)

        return combined("UnionOf", self.several(conjunction, "or"))

    def primary(self, data: bool) -> Argument:
        """Take an expression that has no `and` or `or` outside brackets."""
        with self.nested():
            if self.skip("not"):
                return Call(f"{side_of(data)}ComplementOf", (self.primary(data),))
            if self.skip("("):
                inner = self.expression(data)
                self.require(")")
                return inner
            if self.skip("{"):
                members = self.several(lambda: self.value(data))
                self.require("}")
                return Call(f"{side_of(data)}OneOf", tuple(members))
            if data:
                return self._datatype()
            if self.peek() == "inverse" or self.peek(1) in RESTRICTION_WORDS:
                return self.restriction(self.property())
            return self.name(Kind.CLASS)

    def property(self) -> Argument:
        """Take the name of a property, or the inverse of one."""
        if not self.skip("inverse"):
            return self.name(*PROPERTY_KINDS)
        bracketed = self.skip("(")
        inverse = Call("ObjectInverseOf", (self.name(Kind.OBJECT_PROPERTY),))
        if bracketed:
            self.require(")")
        return inverse

    def restriction(self, property: Argument) -> Call:
        """Take the rest of a restriction, whose property has just been taken."""
        if self.peek() not in RESTRICTION_WORDS:
            self.expected("some, only, value, Self, min, max or exactly")
        word, count = self.take(), 0
        if word == "Self" or (word == "some" and self.written() == "Self" and self.take()):
            return Call("ObjectHasSelf", (property,))  # `some Self` is how older tools write it
        if word in _BOUNDS:
            if not self.peek().isdecimal() or len(self.peek()) > _MOST_DIGITS:
                self.expected("a whole number")
            count = int(self.take())
        data = self.is_data_property(property)
        if word == "value":
            return Call(f"{side_of(data)}HasValue", (property, self.value(data)))
        if word not in _BOUNDS:
            name = "SomeValuesFrom" if word == "some" else "AllValuesFrom"
            return Call(side_of(data) + name, (property, self.primary(data)))
        ends = self.peek() in ("", ")", ",", "and", "or", "that") or self.at_keyword()
        filler = () if ends else (self.primary(data),)
        return Call(f"{side_of(data)}{_BOUNDS[word]}Cardinality", (count, property, *filler))

    def is_data_property(self, property: Argument, filler_ahead: int = 0) -> bool:
        """Tell whether it is a data property. If its kind is not known, its filler decides."""
        known = False if isinstance(property, Call) else self.has_literals(property)
        return self.data_follows(filler_ahead) if known is None else known

    def data_follows(self, ahead: int = 0) -> bool:
        """Tell whether the next thing, inside any brackets, is a literal or a datatype."""
        while self.peek(ahead) in ("(", "{", "not"):
            ahead += 1
        return is_literal_word(self.peek(ahead)) or self.names_datatype(self.written(ahead))

    def literal(self) -> Term:
        """Take a number, a boolean, or a string with its language or datatype."""
        word = self.peek()
        if not is_literal_word(word):
            self.expected("a literal")
        if number := NUMBER.fullmatch(word):
            return literal(self.take().rstrip("fF"), _datatype_of_number(number))
        if not word.startswith('"'):
            return literal(self.take(), XSD.boolean)
        quoted, _, suffix = word[1:].rpartition('"')
        if suffix != "^^":
            return self.take_as(lambda _: self.string(quoted, None, suffix[1:]))
        self.take()
        datatype = self.name(Kind.DATATYPE)
        self.place -= 1  # so that a fault in the literal has a place
        return self.take_as(lambda _: self.string(quoted, datatype, None))

    def _datatype(self) -> Argument:
        datatype = self.name(Kind.DATATYPE)
        if not self.skip("["):
            return datatype
        facets = [term for pair in self.several(self._facet) for term in pair]
        self.require("]")
        return Call("DatatypeRestriction", (datatype, *facets))

    def _facet(self) -> tuple[Term, Term]:
        word = self.peek()
        if word not in _FACETS and ":" not in word:
            self.expected("a facet such as >=")
        facet = _FACETS[self.take()] if word in _FACETS else self.name()
        return facet, self.literal()


def _datatype_of_number(number: re.Match[str]) -> Term:
    if number["float_mark"]:
        return XSD.float
    if number["exponent"]:
        return XSD.double
    return XSD.decimal if number["fraction"] or number["bare_fraction"] else XSD.integer


def is_literal_word(word: str) -> bool:
    is_string = len(word) > 1 and word.startswith('"')
    return is_string or word in ("true", "false") or bool(NUMBER.fullmatch(word))
