"""One axiom typed in Manchester syntax, such as `City SubClassOf 'in country' some Country`."""

from collections.abc import Callable
from typing import TypeVar

from miner.errors import InputError, LimitError
from miner.files.limits import MAX_NESTING
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.datatypes import is_known_datatype
from miner.model.terms import Term, literal, unescape
from miner.model.vocabulary import OWL, RDF, XSD
from miner.syntax.manchester.scanner import Cursor, Form, Word
from miner.syntax.manchester.writer import CARDINALITY_WORDS, FACET_SIGNS, RESTRICTION_WORDS
from miner.syntax.names import PROPERTY_KINDS, Kind, Names

T = TypeVar("T")

CLASS_AXIOM_WORDS = ("SubClassOf", "EquivalentTo", "DisjointWith", "DisjointUnionOf", "HasKey")
PROPERTY_AXIOM_WORDS = ("Domain", "Range", "SubPropertyOf", "InverseOf")
_EITHER_AXIOM_WORDS = ("EquivalentTo", "DisjointWith")
_FACETS = {sign: XSD[name] for name, sign in FACET_SIGNS.items()} | {
    **{name: XSD[name] for name in ("length", "minLength", "maxLength", "pattern")},
    "langRange": RDF.langRange,
}


def parse_manchester(text: str, names: Names) -> ax.Axiom:
    return _Reader(text, names).whole_axiom()


class _Reader:
    def __init__(self, text: str, names: Names) -> None:
        self._cursor = Cursor(text)
        self._names = names
        self._nesting = 0

    def whole_axiom(self) -> ax.Axiom:
        axiom = self._prefixed_axiom() or self._property_axiom() or self._class_axiom()
        if self._cursor.peek().form != Form.END:
            self._cursor.expected("'and', 'or' or the end")
        return axiom

    def _prefixed_axiom(self) -> ax.Axiom | None:
        cursor = self._cursor
        if not cursor.peek().text.endswith(":"):
            return None
        for trait in ax.Trait:
            if cursor.skip(trait):
                functional = trait == ax.Trait.FUNCTIONAL
                return ax.Characteristic(
                    trait, self._property() if functional else self._object_property()
                )
        for of_classes in (ax.EquivalentClasses, ax.DisjointClasses):
            if cursor.skip(of_classes.__name__):
                return of_classes(self._several(self._expression))
        for of_properties in (ax.EquivalentProperties, ax.DisjointProperties):
            if cursor.skip(of_properties.__name__):
                return of_properties(self._alike_properties())
        return None

    def _alike_properties(self) -> frozenset[ex.Property]:
        first = self._property()
        self._cursor.require(",")
        return self._several(lambda: self._alike(first)) | {first}

    def _property_axiom(self) -> ax.Axiom | None:
        cursor = self._cursor
        inverse = cursor.peek().spells("inverse")
        keyword = cursor.peek(4 if cursor.peek(1).spells("(") else 2) if inverse else cursor.peek(1)
        about_properties = inverse or self._names_a_property(cursor.peek())
        if not keyword.spells(*PROPERTY_AXIOM_WORDS) and not (
            about_properties and keyword.spells(*_EITHER_AXIOM_WORDS)
        ):
            return None
        subject = self._object_property() if keyword.spells("InverseOf") else self._property()
        cursor.take()
        if keyword.spells("Domain"):
            return ax.PropertyDomain(subject, self._expression())
        if keyword.spells("Range"):
            return ax.PropertyRange(subject, self._expression(isinstance(subject, ex.DataProperty)))
        if keyword.spells("InverseOf") and isinstance(subject, ex.ObjectProperty):
            return ax.InverseProperties(frozenset({subject, self._object_property()}))
        other = self._alike(subject)
        if keyword.spells("SubPropertyOf"):
            return ax.SubPropertyOf(subject, other)
        kind = ax.EquivalentProperties if keyword.spells("EquivalentTo") else ax.DisjointProperties
        return kind(frozenset({subject, other}))

    def _class_axiom(self) -> ax.Axiom:
        cursor, subject = self._cursor, self._expression()
        if cursor.skip("SubClassOf"):
            return ax.SubClassOf(subject, self._expression())
        if cursor.skip("EquivalentTo"):
            return ax.EquivalentClasses(frozenset({subject, self._expression()}))
        if cursor.skip("DisjointWith"):
            return ax.DisjointClasses(frozenset({subject, self._expression()}))
        if cursor.skip("HasKey"):
            return ax.HasKey(subject, self._several(self._property))
        if isinstance(subject, ex.Class) and cursor.skip("DisjointUnionOf"):
            return ax.DisjointUnion(subject, self._several(self._expression))
        cursor.expected("SubClassOf, EquivalentTo or DisjointWith")

    def _expression(self, data: bool = False) -> ex.Expression:
        """A class expression, or with `data` a data range."""

        def conjunction() -> ex.Expression:
            return ex.intersection_of(self._several(lambda: self._primary(data), "and", "that"))

        return ex.union_of(self._several(conjunction, "or"))

    def _primary(self, data: bool) -> ex.Expression:
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            raise LimitError(f"expressions may be nested {MAX_NESTING} deep at most")
        primary = self._unnested_primary(data)
        self._nesting -= 1
        return primary

    def _unnested_primary(self, data: bool) -> ex.Expression:
        cursor = self._cursor
        if cursor.skip("not"):
            return ex.ComplementOf(self._primary(data))
        if cursor.skip("("):
            inner = self._expression(data)
            cursor.require(")")
            return inner
        if cursor.skip("{"):
            members = self._several(self._literal if data else self._individual)
            cursor.require("}")
            return ex.OneOf(members)
        if data:
            return self._datatype()
        if cursor.peek().spells("inverse") or cursor.peek(1).spells(*RESTRICTION_WORDS):
            return self._restriction(self._property())
        if self._names_a_property(cursor.peek()):
            cursor.take()
            cursor.expected("some, only, value, Self, min, max or exactly")
        for top in ("Thing", "Nothing"):
            if not self._names.matches(top, Kind.CLASS) and cursor.skip(top):
                return ex.Class(OWL[top])
        return ex.Class(self._entity(Kind.CLASS))

    def _restriction(self, property: ex.Property) -> ex.Expression:
        cursor, data = self._cursor, isinstance(property, ex.DataProperty)
        if cursor.skip("some"):
            return ex.SomeValuesFrom(property, self._primary(data))
        if cursor.skip("only"):
            return ex.AllValuesFrom(property, self._primary(data))
        if cursor.skip("value"):
            return ex.HasValue(property, self._literal() if data else self._individual())
        if isinstance(property, ex.ObjectProperty) and cursor.skip("Self"):
            return ex.HasSelf(property)
        for bound, word in CARDINALITY_WORDS.items():
            if cursor.skip(word):
                if not cursor.peek().text.isdecimal() or len(cursor.peek().text) > 9:
                    cursor.expected("a whole number")
                count, following = int(cursor.take().text), cursor.peek()
                ends = following.form == Form.END or following.spells(
                    ")", ",", "and", "or", "that", *CLASS_AXIOM_WORDS
                )
                filler = ex.top_for(property) if ends else self._primary(data)
                return ex.Cardinality(bound, count, property, filler)
        cursor.expected("some, only, value, min, max or exactly")

    def _datatype(self) -> ex.Expression:
        cursor, datatype = self._cursor, ex.Datatype(self._entity(Kind.DATATYPE))
        if not cursor.skip("["):
            return datatype

        def facet() -> tuple[Term, Term]:
            if cursor.peek().text not in _FACETS:
                cursor.expected("a facet such as >=")
            return _FACETS[cursor.take().text], self._literal()

        facets = self._several(facet)
        cursor.require("]")
        return ex.DatatypeRestriction(datatype, facets)

    def _property(self) -> ex.Property:
        cursor = self._cursor
        if cursor.skip("inverse"):
            bracketed = cursor.skip("(")
            inverted = ex.ObjectProperty(self._entity(Kind.OBJECT_PROPERTY), inverse=True)
            if bracketed:
                cursor.require(")")
            return inverted
        term = self._entity(*PROPERTY_KINDS)
        is_data, is_object = (term in self._names.entities(kind) for kind in PROPERTY_KINDS[::-1])
        if is_data == is_object:
            is_data = self._literals_follow()
        return ex.DataProperty(term) if is_data else ex.ObjectProperty(term)

    def _literals_follow(self) -> bool:
        """For a property of unknown kind: whether its filler is a literal or a datatype."""
        cursor = self._cursor
        ahead = 2 if cursor.peek().spells(*CARDINALITY_WORDS.values()) else 1
        while cursor.peek(ahead).spells("(", "{", "not"):
            ahead += 1
        word = cursor.peek(ahead)
        if word.form in (Form.STRING, Form.NUMBER) or word.text in ("true", "false"):
            return True
        try:
            return is_known_datatype(self._names.resolve(word.name, Kind.DATATYPE))
        except InputError:
            return False

    def _object_property(self) -> ex.ObjectProperty:
        word, property = self._cursor.peek(), self._property()
        if isinstance(property, ex.DataProperty):
            self._cursor.fail(f"'{word.name}' is not an object property", word)
        return property

    def _alike(self, first: ex.Property) -> ex.Property:
        if isinstance(first, ex.ObjectProperty):
            return self._object_property()
        return ex.DataProperty(self._entity(Kind.DATA_PROPERTY))

    def _individual(self) -> Term:
        return self._entity(Kind.INDIVIDUAL)

    def _literal(self) -> Term:
        word = self._cursor.peek()
        if word.form not in (Form.STRING, Form.NUMBER) and word.text not in ("true", "false"):
            self._cursor.expected("a literal")
        return self._placed(lambda: self._literal_of(word))

    def _literal_of(self, word: Word) -> Term:
        if word.form == Form.STRING:
            text, _, suffix = word.text[1:].rpartition('"')
            if suffix.startswith("^^"):
                return literal(unescape(text), self._names.resolve(suffix[2:], Kind.DATATYPE))
            return literal(unescape(text), language=suffix[1:])
        if word.form == Form.NAME:
            return literal(word.text, XSD.boolean)
        if word.text[-1] in "fF":
            return literal(word.text[:-1], XSD.float)
        if "e" in word.text.lower():
            return literal(word.text, XSD.double)
        return literal(word.text, XSD.decimal if "." in word.text else XSD.integer)

    def _entity(self, *kinds: Kind) -> Term:
        word = self._cursor.peek()
        if word.form not in (Form.NAME, Form.QUOTED):
            self._cursor.expected(f"the name of some {' or '.join(kinds)}")
        return self._placed(lambda: self._names.resolve(word.name, *kinds))

    def _placed(self, read: Callable[[], Term]) -> Term:
        """Takes the next word, giving its position to any error in reading it."""
        word = self._cursor.take()
        try:
            return read()
        except InputError as error:
            self._cursor.fail(error.reason, word)

    def _names_a_property(self, word: Word) -> bool:
        def known_as(*kinds: Kind) -> list[Term]:
            try:
                term = self._names.resolve(word.name, *kinds)
            except InputError:
                return self._names.matches(word.name, *kinds)
            return [term] if any(term in self._names.entities(kind) for kind in kinds) else []

        return not known_as(Kind.CLASS) and bool(known_as(*PROPERTY_KINDS))

    def _several(self, read: Callable[[], T], *separators: str) -> frozenset[T]:
        items = [read()]
        while self._cursor.skip(*separators or (",",)):
            items.append(read())
        return frozenset(items)
