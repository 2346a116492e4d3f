"""Reading one axiom typed in Manchester syntax: `City SubClassOf 'in country' some Country`."""

from collections.abc import Mapping
from typing import get_args

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.syntax.functional.interpreting import StructureError, expression_of, property_of
from miner.syntax.manchester.typed_words import PROPERTY_AXIOM_WORDS, TypedReader
from miner.syntax.names import Kind, Names
from miner.syntax.notations import CLASS_NOTATIONS, PROPERTY_NOTATIONS

_TRAITS = {trait.lower(): trait for trait in ax.Trait}
_LISTS = {kind.__name__.lower(): kind for kind in get_args(ax.NaryAxiom)}
_FRAMES = ("class:", "objectproperty:", "dataproperty:")
_ONLY_OF_PROPERTIES = (*PROPERTY_AXIOM_WORDS, "Characteristics")
_CHAIN_WORDS = ("o", "SubPropertyChain")
_OF_EITHER = ("EquivalentTo", "DisjointWith")


def parse_manchester(
    text: str,
    names: Names,
    prefixes: Mapping[str, str] | None = None,
    stand_ins: Mapping[str, str] | None = None,
) -> ax.Axiom:
    """Parse one axiom. `prefixes` take precedence over those that `names` knows.

    `stand_ins` maps each placeholder to a real term, whose kind the placeholder is taken to have.
    """
    return _AxiomReader(text, names, prefixes or {}, stand_ins).whole_axiom()


def parse_manchester_expression(text: str, names: Names) -> ex.Expression:
    return _AxiomReader(text, names, {}).whole_expression()


class _AxiomReader(TypedReader):
    """A parser of a whole typed axiom, which tries each of its forms in turn."""

    def whole_expression(self) -> ex.Expression:
        expression = self._expression()
        if self.peek():
            self.expected("'and', 'or' or the end")
        return expression

    def whole_axiom(self) -> ax.Axiom:
        if self.peek().lower() in _FRAMES:  # as when it is copied from a file
            self.take()
        axiom = self._prefixed_axiom() or self._property_axiom() or self._class_axiom()
        if self.peek():
            self.expected("'and', 'or' or the end")
        return axiom

    def _prefixed_axiom(self) -> ax.Axiom | None:
        """Take an axiom that starts with its keyword, as `Functional: p` does, if one is next."""
        if not self.peek().endswith(":"):
            return None
        keyword = self.take()[:-1].lower()
        if trait := _TRAITS.get(keyword):
            read = self._property if trait == ax.Trait.FUNCTIONAL else self._object_property
            return ax.Characteristic(trait, read())
        if kind := _LISTS.get(keyword):
            operands = self.several(self._expression) if "class" in keyword else self._all_alike()
            return kind(frozenset(operands))
        self.place -= 1
        return None

    def _all_alike(self) -> list[ex.Property]:
        """Take a list of two or more properties, all of the kind of the first."""
        first = self._property()
        self.require(",")
        return [first, *self.several(lambda: self._alike(first))]

    def _property_axiom(self) -> ax.Axiom | None:
        """Take an axiom that starts with a property, if one is next."""
        inverse = self.peek() == "inverse"
        keyword = self.peek(self._words_in_property())
        if keyword in _CHAIN_WORDS and self.peek() != "not":
            return self._chain()
        is_about_property = keyword in _ONLY_OF_PROPERTIES or (
            keyword in _OF_EITHER and (inverse or self.names_property())
        )
        if not is_about_property:
            return None
        subject = self._object_property() if keyword == "InverseOf" else self._property()
        self.take()
        if keyword == "Characteristics":
            return ax.Characteristic(self._trait(subject), subject)
        if keyword == "Domain":
            return ax.PropertyDomain(subject, self._expression())
        if keyword == "Range":
            return ax.PropertyRange(subject, self._expression(isinstance(subject, ex.DataProperty)))
        if keyword == "InverseOf" and isinstance(subject, ex.ObjectProperty):
            return ax.InverseProperties(frozenset({subject, self._object_property()}))
        kind, other = PROPERTY_NOTATIONS[keyword].kind, self._alike(subject)
        return kind(frozenset({subject, other})) if keyword in _OF_EITHER else kind(subject, other)

    def _words_in_property(self) -> int:
        """Return how many words a property would take up if one were next."""
        if self.peek() != "inverse":
            return 1
        return 4 if self.peek(1) == "(" else 2  # `inverse ( p )` or `inverse p`

    def _chain(self) -> ax.PropertyChain:
        """Take `p o q SubPropertyOf r`, or as a file has it, `r SubPropertyChain: p o q`."""
        first = self._object_property()
        if self.take() == "o":
            steps = [first, *self.several(self._object_property, "o")]
            self.require("SubPropertyOf")
            return ax.PropertyChain(tuple(steps), self._object_property())
        steps = [self._object_property()]
        self.require("o")
        steps += self.several(self._object_property, "o")
        return ax.PropertyChain(tuple(steps), first)

    def _trait(self, property: ex.Property) -> ax.Trait:
        """Take the name of a characteristic that this kind of property can have."""
        allowed = [ax.Trait.FUNCTIONAL] if isinstance(property, ex.DataProperty) else list(ax.Trait)
        if _TRAITS.get(self.peek().lower()) not in allowed:
            self.expected(" or ".join(allowed))
        return _TRAITS[self.take().lower()]

    def _class_axiom(self) -> ax.Axiom:
        subject = self._expression()
        if self.skip("SubClassOf"):
            return ax.SubClassOf(subject, self._expression())
        if self.peek() in _OF_EITHER:
            return CLASS_NOTATIONS[self.take()].kind(frozenset({subject, self._expression()}))
        if self.skip("HasKey"):
            return ax.HasKey(subject, frozenset(self.several(self._property)))
        if isinstance(subject, ex.Class) and self.skip("DisjointUnionOf"):
            return ax.DisjointUnion(subject, frozenset(self.several(self._expression)))
        self.expected("SubClassOf, EquivalentTo or DisjointWith")

    def _expression(self, data: bool = False) -> ex.Expression:
        start = self.position()
        try:
            return expression_of(self.expression(data), data)
        except StructureError as error:
            self.fail(error.reason, start)

    def _property(self) -> ex.Property:
        property = self.property()
        return property_of(property, self.is_data_property(property, filler_ahead=1))

    def _object_property(self) -> ex.ObjectProperty:
        start, word, property = self.position(), self.written(), self._property()
        if isinstance(property, ex.DataProperty):
            self.fail(f"{word!r} is not an object property", start)
        return property

    def _alike(self, first: ex.Property) -> ex.Property:
        """Take a property of the same kind as `first`."""
        if isinstance(first, ex.ObjectProperty):
            return self._object_property()
        return ex.DataProperty(self.name(Kind.DATA_PROPERTY))
