"""SHACL Core shapes, as comparable values. Import the module as `sh`: `sh.MinCount(1)`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import combinations
from typing import TypeAlias, assert_never

from miner.model.terms import Term, Triple
from miner.model.vocabulary import SH


@dataclass(frozen=True, slots=True)
class InversePath:
    path: Path


@dataclass(frozen=True, slots=True)
class SequencePath:
    steps: tuple[Path, ...]


@dataclass(frozen=True, slots=True)
class AlternativePath:
    options: tuple[Path, ...]


class Repetition(StrEnum):
    ZERO_OR_MORE = "zeroOrMorePath"
    ONE_OR_MORE = "oneOrMorePath"
    ZERO_OR_ONE = "zeroOrOnePath"


REPETITION_SIGNS = {
    Repetition.ZERO_OR_MORE: "*",
    Repetition.ONE_OR_MORE: "+",
    Repetition.ZERO_OR_ONE: "?",
}


@dataclass(frozen=True, slots=True)
class RepeatedPath:
    repetition: Repetition
    path: Path


Path: TypeAlias = Term | InversePath | SequencePath | AlternativePath | RepeatedPath


class TargetKind(StrEnum):
    CLASS = "targetClass"
    NODE = "targetNode"
    SUBJECTS_OF = "targetSubjectsOf"
    OBJECTS_OF = "targetObjectsOf"
    SPARQL = "target"


@dataclass(frozen=True, slots=True, order=True)
class Target:
    """A choice of the nodes that a shape is checked on."""

    kind: TargetKind
    term: Term  # for a query, a literal that tells it from every other
    query: Sparql | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Class:
    iri: Term


@dataclass(frozen=True, slots=True)
class Datatype:
    iri: Term


# Each value of sh:nodeKind, and the kinds of term that it allows.
NODE_KINDS = {
    SH["Or".join(kinds)]: set(kinds)
    for size in (1, 2)
    for kinds in combinations(("BlankNode", "IRI", "Literal"), size)
}


@dataclass(frozen=True, slots=True)
class NodeKind:
    kind: Term


@dataclass(frozen=True, slots=True)
class MinCount:
    count: int


@dataclass(frozen=True, slots=True)
class MaxCount:
    count: int


class Side(StrEnum):
    MIN_INCLUSIVE = "minInclusive"
    MIN_EXCLUSIVE = "minExclusive"
    MAX_INCLUSIVE = "maxInclusive"
    MAX_EXCLUSIVE = "maxExclusive"


# As in SPARQL and Manchester syntax. XSD's facets have the same names as the sides.
SIDE_SIGNS = {"minInclusive": ">=", "minExclusive": ">", "maxInclusive": "<=", "maxExclusive": "<"}


@dataclass(frozen=True, slots=True)
class Bound:
    side: Side
    limit: Term


@dataclass(frozen=True, slots=True)
class MinLength:
    length: int


@dataclass(frozen=True, slots=True)
class MaxLength:
    length: int


@dataclass(frozen=True, slots=True)
class Pattern:
    regex: str
    flags: str = ""


@dataclass(frozen=True, slots=True)
class LanguageIn:
    ranges: frozenset[str]


@dataclass(frozen=True, slots=True)
class UniqueLang:
    pass


class Comparison(StrEnum):
    EQUALS = "equals"
    DISJOINT = "disjoint"
    LESS_THAN = "lessThan"
    LESS_THAN_OR_EQUALS = "lessThanOrEquals"


@dataclass(frozen=True, slots=True)
class PropertyPair:
    comparison: Comparison
    other: Term


@dataclass(frozen=True, slots=True)
class HasValue:
    value: Term


@dataclass(frozen=True, slots=True)
class In:
    members: frozenset[Term]


@dataclass(frozen=True, slots=True)
class Closed:
    """A ban on every property but the `ignored` ones.

    It also allows the plain paths of the shape's own property shapes, as SHACL does.
    """

    ignored: frozenset[Term] = frozenset()


@dataclass(frozen=True, slots=True)
class Not:
    shape: Nested


@dataclass(frozen=True, slots=True)
class And:
    shapes: frozenset[Nested]


@dataclass(frozen=True, slots=True)
class Or:
    shapes: frozenset[Nested]


@dataclass(frozen=True, slots=True)
class Xone:
    shapes: tuple[Nested, ...]  # a shape listed twice counts twice


@dataclass(frozen=True, slots=True)
class Node:
    shape: Nested


@dataclass(frozen=True, slots=True)
class Property:
    shape: Nested


@dataclass(frozen=True, slots=True)
class Qualified:
    """Bounds on the number of values that conform to a shape.

    `disjoint` is sh:qualifiedValueShapesDisjoint: values that fit a sibling do not count.
    """

    shape: Nested
    min_count: int | None = None
    max_count: int | None = None
    disjoint: bool = False
    siblings: frozenset[Nested] = frozenset()


@dataclass(frozen=True, slots=True)
class Sparql:
    """The query of a constraint or a target, or one use of a component or a type of target."""

    query: str  # with its PREFIX declarations
    component: Term = SH.SPARQLConstraintComponent
    arguments: tuple[tuple[Term, Term], ...] = ()  # each parameter's predicate and value
    is_ask: bool = False
    name: Term | None = field(default=None, compare=False)
    messages: tuple[Term, ...] = field(default=(), compare=False)
    # Only for a query that reads $shapesGraph.
    shapes_graph: Sequence[Triple] = field(default=(), compare=False, repr=False)


# Each value passes or fails by itself: as a term, or by conforming to other shapes.
TermConstraint: TypeAlias = (
    Class | Datatype | NodeKind | Bound | MinLength | MaxLength | Pattern | LanguageIn | In
)
LogicalConstraint: TypeAlias = Not | And | Or | Xone | Node | Property
# The values of a focus node pass or fail together.
SetConstraint: TypeAlias = MinCount | MaxCount | UniqueLang | HasValue | Qualified
# These also look at other properties than the shape's path.
ContextConstraint: TypeAlias = PropertyPair | Closed | Sparql
Constraint: TypeAlias = TermConstraint | LogicalConstraint | SetConstraint | ContextConstraint
_Flat: TypeAlias = TermConstraint | MinCount | MaxCount | UniqueLang | HasValue | ContextConstraint


@dataclass(frozen=True, slots=True)
class Shape:
    """A node shape, or with a path a property shape. Its name and wording are not its meaning."""

    constraints: frozenset[Constraint]
    path: Path | None = None
    targets: frozenset[Target] = frozenset()
    deactivated: bool = False
    name: Term | None = field(default=None, compare=False)
    severity: Term = field(default=SH.Violation, compare=False)
    messages: tuple[Term, ...] = field(default=(), compare=False)
    # On an outermost shape only: what each Reference in it, or in these, stands for.
    definitions: frozenset[tuple[Term, Shape]] = frozenset()
    # On an outermost shape only: the terms in it, at any depth, that were not understood.
    unchecked: tuple[Term, ...] = field(default=(), compare=False)


@dataclass(frozen=True, slots=True)
class Reference:
    """A shape by name, because it lies on a cycle or is too large to repeat."""

    name: Term


Nested: TypeAlias = Shape | Reference


def gravity(severity: Term) -> int:
    """Return a number that orders severities. One of the user's own is as grave as a violation."""
    return {SH.Trace: 0, SH.Debug: 0, SH.Info: 0, SH.Warning: 1}.get(severity, 2)


def node_shape(*constraints: Constraint) -> Shape:
    return Shape(frozenset(constraints))


def step(predicate: Term, inverse: bool) -> Path:
    """Return the path along a predicate, or against it."""
    return InversePath(predicate) if inverse else predicate


def on_path(path: Path, *constraints: Constraint) -> Property:
    """Return the sh:property constraint that puts these constraints on a path."""
    return Property(Shape(frozenset(constraints), path))


def sole_constraint(shape: Nested) -> Constraint | None:
    """Return all that a node shape asks, if that is one constraint."""
    match shape:
        case Shape(constraints, None, deactivated=False) if len(constraints) == 1:
            return next(iter(constraints))
    return None


def nested_in(constraint: Constraint) -> Iterable[Nested]:
    """Return the shapes that a constraint refers to directly."""
    match constraint:
        case Not(shape) | Node(shape) | Property(shape):
            return (shape,)
        case And(shapes) | Or(shapes) | Xone(shapes):
            return shapes
        case Qualified():
            return (constraint.shape, *constraint.siblings)
    if isinstance(constraint, _Flat):
        return ()
    assert_never(constraint)


def walk(shape: Nested) -> Iterator[Nested]:
    """Yield the shape and all that are nested in it, without following references."""
    yield shape
    if isinstance(shape, Shape):
        for constraint in shape.constraints:
            for inner in nested_in(constraint):
                yield from walk(inner)
