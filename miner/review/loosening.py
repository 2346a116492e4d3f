"""The places at which a statement can give way, read alike from an axiom and from a shape.

Nothing here counts: `weakening` tries these forms on the data.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

from miner.evidence.dataset import Dataset
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.terms import Term
from miner.model.vocabulary import XSD
from miner.syntax.functional.writer import functional

_LARGEST_SLACK = 64  # by which a maximum is raised
_INCLUSIVE = {
    XSD.minInclusive: XSD.minInclusive,
    XSD.minExclusive: XSD.minInclusive,
    XSD.maxInclusive: XSD.maxInclusive,
    XSD.maxExclusive: XSD.maxInclusive,
}


class Expectation(NamedTuple):
    """The classes or datatypes that a statement allows, and the statement that allows others."""

    allowed: frozenset[Term]
    are_datatypes: bool
    property: ex.Property | None  # whose values they are; None for the nodes themselves
    allowing: Callable[[frozenset[Term]], Statement]


class Limit(NamedTuple):
    """A limit on the values of a property, and the statement with an inclusive other one."""

    value: Term
    is_upper: bool
    property: ex.Property
    moved_to: Callable[[Term], Statement]


class _Filler(NamedTuple):
    """What an axiom asks of a node or of its values, and the axiom that asks something else."""

    expression: ex.Expression
    property: ex.Property | None
    replaced: Callable[[ex.Expression], Statement]


class _Constraint(NamedTuple):
    """The one constraint of a shape, and the shape that has another."""

    constraint: sh.Constraint
    path: sh.Path | None
    replaced: Callable[[sh.Constraint], sh.Shape]

    @property
    def step(self) -> ex.Property | None:
        """The path as a property, if it is one step."""
        match self.path:
            case str(term):
                return ex.ObjectProperty(term)
            case sh.InversePath(str(term)):
                return ex.ObjectProperty(term, inverse=True)
        return None


def expectation_of(statement: Statement, data: Dataset) -> Expectation | None:
    """Return what the statement expects, if that is one or several classes or datatypes."""
    if isinstance(statement, sh.Shape):
        return _expectation_of_shape(statement, data)
    if not (filler := _filler_of(statement)):
        return None
    expression = filler.expression
    options = expression.operands if isinstance(expression, ex.UnionOf) else {expression}
    named = [option.iri for option in options if isinstance(option, ex.Class | ex.Datatype)]
    if len(named) < len(options):
        return None
    are_datatypes = ex.is_data_range(expression)
    kind = ex.Datatype if are_datatypes else ex.Class

    def allowing(terms: frozenset[Term]) -> Statement:
        return filler.replaced(ex.union_of(kind(term) for term in terms))

    return Expectation(frozenset(named), are_datatypes, filler.property, allowing)


def limits_of(statement: Statement) -> list[Limit]:
    """Return the lower and the upper limit that the statement sets on values, if any."""
    if isinstance(statement, sh.Shape):
        sole = _constraint_of(statement)
        if not (sole and sole.step and isinstance(sole.constraint, sh.Bound)):
            return []
        is_upper = sole.constraint.side.startswith("max")
        side = sh.Side.MAX_INCLUSIVE if is_upper else sh.Side.MIN_INCLUSIVE

        def bounded(value: Term) -> Statement:
            return sole.replaced(sh.Bound(side, value))

        return [Limit(sole.constraint.limit, is_upper, sole.step, bounded)]
    filler = _filler_of(statement)
    if not (filler and filler.property and isinstance(filler.expression, ex.DatatypeRestriction)):
        return []
    restriction = filler.expression

    def moved(facet: tuple[Term, Term], value: Term) -> Statement:
        facets = restriction.facets - {facet} | {(_INCLUSIVE[facet[0]], value)}
        return filler.replaced(replace(restriction, facets=facets))

    return [
        Limit(
            value,
            _INCLUSIVE[side] == XSD.maxInclusive,
            filler.property,
            partial(moved, (side, value)),
        )
        for side, value in sorted(restriction.facets)
        if side in _INCLUSIVE
    ]


def count_ladders(statement: Statement) -> list[list[Statement]]:
    """Return, for each way in which a count can give way, ever weaker forms of the statement."""
    match statement:
        case ax.Characteristic(ax.Trait.FUNCTIONAL, property):
            at_most_one = ex.Cardinality(ex.Bound.MAX, 1, property, ex.top_for(property))
            return count_ladders(ax.SubClassOf(ex.THING, at_most_one))
        case ax.SubClassOf(sub, ex.Cardinality(bound, count) as sup):
            rungs = {
                ex.Bound.MAX: _above(count)[1:] if bound == ex.Bound.MAX else _above(count),
                ex.Bound.MIN: _below(count)[1:] if bound == ex.Bound.MIN else _below(count),
            }
            return [
                [ax.SubClassOf(sub, replace(sup, bound=side, count=number)) for number in numbers]
                for side, numbers in rungs.items()
                if bound in (side, ex.Bound.EXACT)
            ]
        case sh.Shape() if sole := _constraint_of(statement):
            match sole.constraint:
                case sh.MaxCount(count) | sh.MaxLength(count):
                    numbers = _above(count)
                case sh.MinCount(count) | sh.MinLength(count):
                    numbers = _below(count)
                case _:
                    return []
            return [[sole.replaced(type(sole.constraint)(number)) for number in numbers[1:]]]
    return []


def conjoined_axioms(statement: Statement) -> list[Statement]:
    """Return the simpler axioms that an axiom is the conjunction of, or none."""
    match statement:
        case sh.Shape():
            return []
        case ax.DisjointClasses(operands):
            parts: list[ax.Axiom] = [
                ax.DisjointClasses(frozenset(pair)) for pair in combinations(operands, 2)
            ]
        case ax.DisjointUnion():
            parts = list(ax.halves(statement))
        case _:
            parts = ax.conjunct_by_conjunct(statement)
    return [*sorted(set(parts) - {statement}, key=functional)]


def made_optional(statement: Statement) -> Iterator[Statement]:
    """Yield the axiom that asks the same of a value, and no longer asks for one."""
    match statement:
        case ax.SubClassOf(sub, ex.SomeValuesFrom(property, filler)):
            if filler != ex.top_for(property):
                yield ax.SubClassOf(sub, ex.AllValuesFrom(property, filler))


def _above(count: int) -> range:
    return range(count, count + _LARGEST_SLACK + 1)


def _below(count: int) -> range:
    return range(count, max(0, count - _LARGEST_SLACK), -1)


def _filler_of(axiom: ax.Axiom) -> _Filler | None:
    match axiom:
        case ax.PropertyDomain(property, domain):
            return _Filler(domain, None, partial(ax.PropertyDomain, property))
        case ax.PropertyRange(property, values):
            return _Filler(values, property, partial(ax.PropertyRange, property))
        case ax.SubClassOf(sub, ex.SomeValuesFrom() | ex.AllValuesFrom() as sup):
            kind, property = type(sup), sup.property
            return _Filler(
                sup.filler, property, lambda new: ax.SubClassOf(sub, kind(property, new))
            )
        case ax.SubClassOf(sub, sup):
            return _Filler(sup, None, partial(ax.SubClassOf, sub))
    return None


def _constraint_of(shape: sh.Shape) -> _Constraint | None:
    """Return the shape's constraint, or that of its property shape, if it has just one."""
    if len(shape.constraints) != 1 or shape.definitions:
        return None
    (constraint,) = shape.constraints

    def replaced(new: sh.Constraint) -> sh.Shape:
        return replace(shape, constraints=frozenset({new}), messages=())

    match constraint:
        case sh.Property(sh.Shape() as nested) if shape.path is None:
            if not (inner := _constraint_of(nested)):
                return None
            return inner._replace(replaced=lambda new: replaced(sh.Property(inner.replaced(new))))
    return _Constraint(constraint, shape.path, replaced)


def _expectation_of_shape(shape: sh.Shape, data: Dataset) -> Expectation | None:
    sole = _constraint_of(shape)
    if not sole or (sole.path and not sole.step):
        return None
    options: list[sh.Constraint | None] = [sole.constraint]
    if isinstance(sole.constraint, sh.Or):
        options = list(map(sh.sole_constraint, sole.constraint.shapes))
    named = [option.iri for option in options if isinstance(option, sh.Class | sh.Datatype)]
    if len(named) < len(options) or len(set(map(type, options))) != 1:
        return None
    are_datatypes = isinstance(options[0], sh.Datatype)

    def allowing(terms: frozenset[Term]) -> Statement:
        choices: set[sh.Nested] = set()
        for term in terms:
            test = sh.Datatype(term) if are_datatypes else data.translator.value_of_class(term)
            choices |= test.shapes if isinstance(test, sh.Or) else {sh.node_shape(test)}
        only = sh.sole_constraint(next(iter(choices))) if len(choices) == 1 else None
        return sole.replaced(only or sh.Or(frozenset(choices)))

    return Expectation(frozenset(named), are_datatypes, sole.step, allowing)
