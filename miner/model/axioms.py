"""OWL 2 axioms, as comparable values."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import TypeAlias

from miner.model.expressions import (
    Class,
    DataProperty,
    Datatype,
    Entity,
    Expression,
    ObjectProperty,
    Part,
    Property,
    conjuncts,
    in_counting_order,
    union_of,
    walk,
)
from miner.model.terms import Term


@dataclass(frozen=True, slots=True)
class SubClassOf:
    sub: Expression
    sup: Expression


@dataclass(frozen=True, slots=True)
class EquivalentClasses:
    operands: frozenset[Expression]


@dataclass(frozen=True, slots=True)
class DisjointClasses:
    operands: frozenset[Expression]


@dataclass(frozen=True, slots=True)
class DisjointUnion:
    whole: Class
    operands: frozenset[Expression]


@dataclass(frozen=True, slots=True)
class SubPropertyOf:
    sub: Property
    sup: Property


@dataclass(frozen=True, slots=True)
class PropertyChain:
    """Whatever two or more steps link, one after another, `sup` links too."""

    steps: tuple[ObjectProperty, ...]
    sup: ObjectProperty


@dataclass(frozen=True, slots=True)
class EquivalentProperties:
    operands: frozenset[Property]


@dataclass(frozen=True, slots=True)
class DisjointProperties:
    operands: frozenset[Property]


@dataclass(frozen=True, slots=True)
class InverseProperties:
    """Two properties that are each other's inverse, or one property that is its own."""

    operands: frozenset[ObjectProperty]


@dataclass(frozen=True, slots=True)
class PropertyDomain:
    property: Property
    domain: Expression


@dataclass(frozen=True, slots=True)
class PropertyRange:
    property: Property
    range: Expression


class Trait(StrEnum):
    FUNCTIONAL = "Functional"
    INVERSE_FUNCTIONAL = "InverseFunctional"
    SYMMETRIC = "Symmetric"
    ASYMMETRIC = "Asymmetric"
    TRANSITIVE = "Transitive"
    REFLEXIVE = "Reflexive"
    IRREFLEXIVE = "Irreflexive"


@dataclass(frozen=True, slots=True)
class Characteristic:
    trait: Trait
    property: Property


@dataclass(frozen=True, slots=True)
class HasKey:
    owner: Expression
    properties: frozenset[Property]


@dataclass(frozen=True, slots=True)
class OtherAxiom:
    """A logical axiom outside this model, such as a rule. It is listed, not scored."""

    kind: str  # its name in functional syntax
    text: str  # the whole axiom in functional syntax
    mentions: frozenset[Term] = frozenset()


ClassAxiom: TypeAlias = SubClassOf | EquivalentClasses | DisjointClasses | DisjointUnion
PropertyAxiom: TypeAlias = (
    SubPropertyOf
    | PropertyChain
    | EquivalentProperties
    | DisjointProperties
    | InverseProperties
    | PropertyDomain
    | PropertyRange
    | Characteristic
    | HasKey
)
Axiom: TypeAlias = ClassAxiom | PropertyAxiom | OtherAxiom
NaryAxiom: TypeAlias = (
    EquivalentClasses | DisjointClasses | EquivalentProperties | DisjointProperties
)


def arguments(
    axiom: Axiom, order: Callable[[Iterable[Part]], Iterable[Part]] = iter
) -> tuple[Part, ...]:
    """Return the expressions and properties that the axiom is directly about.

    `order` sorts those that are a set.
    """
    match axiom:
        case SubClassOf() | SubPropertyOf():
            return (axiom.sub, axiom.sup)
        case PropertyDomain(property, expression) | PropertyRange(property, expression):
            return (property, expression)
        case PropertyChain(steps, sup):
            return (*steps, sup)
        case Characteristic():
            return (axiom.property,)
        case DisjointUnion(first, rest) | HasKey(first, rest):
            return (first, *order(rest))
        case OtherAxiom():
            return ()
    return tuple(order(axiom.operands))


def halves(union: DisjointUnion) -> tuple[DisjointClasses, EquivalentClasses]:
    """Return the two axioms that a disjoint union abbreviates."""
    covered = EquivalentClasses(frozenset({union.whole, union_of(union.operands)}))
    return DisjointClasses(union.operands), covered


def conjunct_by_conjunct(axiom: Axiom) -> list[Axiom]:
    """Return the simple inclusions that a definition or a conjunction states, or else the axiom."""
    match axiom:
        case SubClassOf(sub, sup):
            inclusions = [(sub, sup)]
        case EquivalentClasses(operands):
            inclusions = [(sub, sup) for sub in operands for sup in operands - {sub}]
        case DisjointUnion(whole, operands):
            inclusions = [(operand, whole) for operand in operands]
        case _:
            return [axiom]
    return [SubClassOf(sub, part) for sub, sup in inclusions for part in conjuncts(sup)]


def compared_properties(axiom: InverseProperties) -> tuple[Property, Property]:
    """Return the two properties that the axiom makes equivalent, in the counted direction."""
    operands = in_counting_order(axiom.operands)
    return operands[0].inverted(), operands[-1]


def parts(axiom: Axiom) -> Iterator[Part]:
    """Yield every expression and property in the axiom, at any depth."""
    for argument in arguments(axiom):
        yield from walk(argument)


def signature(axiom: Axiom) -> set[Entity]:
    """Return the named classes, datatypes and properties in the axiom."""
    return {
        ObjectProperty(part.iri) if isinstance(part, ObjectProperty) else part
        for part in parts(axiom)
        if isinstance(part, Class | Datatype | ObjectProperty | DataProperty)
    }
