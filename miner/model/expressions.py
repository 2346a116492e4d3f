"""OWL 2 class expressions and data ranges.

The names are those of the specification without their `Object` or `Data` prefix, which follows
from the property or the operands. Unordered operands are sets, so equal meaning is equal value.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias, assert_never

from miner.model.terms import Term, is_literal
from miner.model.vocabulary import OWL, RDFS


@dataclass(frozen=True, slots=True)
class ObjectProperty:
    iri: Term
    inverse: bool = False

    def inverted(self) -> ObjectProperty:
        return ObjectProperty(self.iri, not self.inverse)


@dataclass(frozen=True, slots=True)
class DataProperty:
    iri: Term

    @property
    def inverse(self) -> bool:
        return False

    def inverted(self) -> ObjectProperty:
        """Return the way from its values back to their subjects, which OWL does not have."""
        return ObjectProperty(self.iri, inverse=True)


@dataclass(frozen=True, slots=True)
class Class:
    iri: Term


@dataclass(frozen=True, slots=True)
class Datatype:
    iri: Term


@dataclass(frozen=True, slots=True)
class DatatypeRestriction:
    datatype: Datatype
    facets: frozenset[tuple[Term, Term]]  # such as (xsd:minInclusive, a literal)


@dataclass(frozen=True, slots=True)
class IntersectionOf:
    operands: frozenset[Expression]


@dataclass(frozen=True, slots=True)
class UnionOf:
    operands: frozenset[Expression]


@dataclass(frozen=True, slots=True)
class ComplementOf:
    operand: Expression


@dataclass(frozen=True, slots=True)
class OneOf:
    members: frozenset[Term]


@dataclass(frozen=True, slots=True)
class SomeValuesFrom:
    property: Property
    filler: Expression


@dataclass(frozen=True, slots=True)
class AllValuesFrom:
    property: Property
    filler: Expression


@dataclass(frozen=True, slots=True)
class HasValue:
    property: Property
    value: Term


@dataclass(frozen=True, slots=True)
class HasSelf:
    property: ObjectProperty


class Bound(StrEnum):
    MIN = "Min"
    MAX = "Max"
    EXACT = "Exact"


@dataclass(frozen=True, slots=True)
class Cardinality:
    """A bound on the number of a property's values that are in the filler.

    An unqualified cardinality has `top_for(property)` as its filler.
    """

    bound: Bound
    count: int
    property: Property
    filler: Expression


Property: TypeAlias = ObjectProperty | DataProperty
Entity: TypeAlias = Class | Datatype | ObjectProperty | DataProperty
Quantified: TypeAlias = SomeValuesFrom | AllValuesFrom
Restriction: TypeAlias = Quantified | HasValue | HasSelf | Cardinality
Expression: TypeAlias = (
    Class
    | Datatype
    | DatatypeRestriction
    | IntersectionOf
    | UnionOf
    | ComplementOf
    | OneOf
    | Restriction
)
Part: TypeAlias = Expression | Property

THING = Class(OWL.Thing)
NOTHING = Class(OWL.Nothing)
LITERAL = Datatype(RDFS.Literal)


def in_counting_order(properties: Iterable[Property]) -> list[Property]:
    """Sort properties with inverses first.

    SHACL can compare any path, but only with a plain property.
    """
    return sorted(properties, key=lambda property: (not property.inverse, property.iri))


def top_for(property: Property) -> Expression:
    """Return the class or datatype that holds every value that the property can have."""
    return LITERAL if isinstance(property, DataProperty) else THING


def intersection_of(operands: Iterable[Expression]) -> Expression:
    """Return the canonical intersection: flattened, and the operand itself if there is only one."""
    return _combined(IntersectionOf, operands)


def union_of(operands: Iterable[Expression]) -> Expression:
    """Return the canonical union: flattened, and the operand itself if there is only one."""
    return _combined(UnionOf, operands)


def _combined(kind: type[IntersectionOf | UnionOf], operands: Iterable[Expression]) -> Expression:
    flat: set[Expression] = set()
    for operand in operands:
        flat.update(operand.operands if isinstance(operand, kind) else (operand,))
    return flat.pop() if len(flat) == 1 else kind(frozenset(flat))


def conjuncts(expression: Expression) -> frozenset[Expression]:
    """Return the operands of an intersection, or any other expression by itself."""
    if isinstance(expression, IntersectionOf):
        return expression.operands
    return frozenset({expression})


def is_data_range(expression: Expression) -> bool:
    match expression:
        case Class() | SomeValuesFrom() | AllValuesFrom() | HasValue() | HasSelf() | Cardinality():
            return False
        case Datatype() | DatatypeRestriction():
            return True
        case IntersectionOf(operands) | UnionOf(operands):
            return any(map(is_data_range, operands))
        case ComplementOf(operand):
            return is_data_range(operand)
        case OneOf(members):
            return any(map(is_literal, members))
    assert_never(expression)


def walk(part: Part) -> Iterator[Part]:
    """Yield the part itself, and every expression and property nested in it."""
    yield part
    match part:
        case Class() | ObjectProperty() | DataProperty() | Datatype() | OneOf():
            pass
        case IntersectionOf(operands) | UnionOf(operands):
            for operand in operands:
                yield from walk(operand)
        case ComplementOf(inner) | DatatypeRestriction(inner):
            yield from walk(inner)
        case SomeValuesFrom() | AllValuesFrom() | Cardinality():
            yield part.property
            yield from walk(part.filler)
        case HasValue() | HasSelf():
            yield part.property
        case _:
            assert_never(part)
