"""What a template says about a node, reduced to what tells which terms could fill its slots."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.terms import Term
from miner.search.evolution.grammars.builders import slot_of, slot_shown_by
from miner.syntax.functional.writer import in_order, two_or_more


class Operator(Enum):
    """The kinds of `Condition`."""

    TYPE = auto()  # the node is an instance of the term
    SELF = auto()  # the node is the term
    DATATYPE = auto()
    STEP = auto()  # the term is a property that leads to a node with the inner conditions
    EITHER = auto()  # one of the inner conditions holds
    ALL = auto()
    ELSEWHERE = auto()  # the inner conditions hold for some other node


@dataclass(eq=False, slots=True)
class Condition:
    """A tree of tests on a node, in which a term may be the placeholder of a slot."""

    operator: Operator
    term: Term = ""
    inner: tuple["Condition", ...] = ()
    inverse: bool = False
    slot: int | None = field(init=False)  # if the term is a placeholder
    slots: tuple[int, ...] = field(init=False)  # its own, and then those inside

    def __post_init__(self) -> None:
        self.slot = slot_shown_by(self.term)
        inside = [slot for condition in self.inner for slot in condition.slots]
        self.slots = tuple(inside if self.slot is None else [self.slot, *inside])

    def depth(self) -> int:
        """Return the most steps that it takes from the node."""
        inside = max((condition.depth() for condition in self.inner), default=0)
        return inside + 1 if self.operator is Operator.STEP else inside

    def walk(self) -> Iterator["Condition"]:
        """Yield this condition and all within it, the nearest first."""
        queue = [self]
        for condition in queue:
            yield condition
            queue.extend(condition.inner)


NO_CONDITION = Condition(Operator.ALL)


def sides_of(statement: Statement) -> tuple[Condition, Condition]:
    """Return whom the statement is about, and what it claims of them."""
    match statement:
        case sh.Shape():
            return _joined(Operator.EITHER, map(_target, sorted(statement.targets))), _shape(
                statement
            )
        case ax.SubClassOf(sub, sup):
            return _expression(sub), _expression(sup)
        case ax.EquivalentClasses(operands) | ax.DisjointClasses(operands):
            first, *rest = map(_expression, in_order(operands))
            return first, _others(rest, apart=isinstance(statement, ax.DisjointClasses))
        case ax.PropertyDomain(property, domain):
            return _step(property), _expression(domain)
        case ax.PropertyRange(property, values):
            step = Condition(Operator.STEP, property.iri, (), not property.inverse)
            return step, _expression(values)
        case ax.SubPropertyOf(sub_property, sup_property):
            return _step(sub_property), _step(sup_property)
        case ax.EquivalentProperties(properties) | ax.DisjointProperties(properties):
            first, *rest = map(_step, in_order(properties))
            return first, _others(rest, apart=False)
        case ax.InverseProperties(pair):
            forward, backward = two_or_more(pair)[:2]
            return _step(forward), _step(backward.inverted())
        case ax.Characteristic(_, property):
            return _step(property), NO_CONDITION
        case ax.HasKey(owner, keys):
            return _expression(owner), _joined(Operator.ALL, map(_step, in_order(keys)))
    return NO_CONDITION, NO_CONDITION


def _others(conditions: list[Condition], apart: bool) -> Condition:
    return _joined(Operator.ALL, map(_elsewhere, conditions) if apart else conditions)


def _elsewhere(condition: Condition) -> Condition:
    return Condition(Operator.ELSEWHERE, inner=(condition,))


def _joined(operator: Operator, conditions: Iterable[Condition]) -> Condition:
    """Join the conditions by the operator, unless fewer than two say anything."""
    kept = tuple(condition for condition in conditions if condition is not NO_CONDITION)
    return Condition(operator, inner=kept) if len(kept) > 1 else next(iter(kept), NO_CONDITION)


def _step(property: ex.Property, inner: Condition = NO_CONDITION) -> Condition:
    inside = () if inner is NO_CONDITION else (inner,)
    return Condition(Operator.STEP, property.iri, inside, property.inverse)


def _expression(expression: ex.Expression) -> Condition:
    match expression:
        case ex.Class(term) if expression != ex.THING:
            return Condition(Operator.TYPE, term)
        case ex.Datatype(term) | ex.DatatypeRestriction(ex.Datatype(term)):
            return _datatype(term)
        case ex.IntersectionOf(operands):
            return _joined(Operator.ALL, map(_expression, in_order(operands)))
        case ex.UnionOf(operands):
            return _joined(Operator.EITHER, map(_expression, in_order(operands)))
        case ex.ComplementOf(operand):
            return _elsewhere(_expression(operand))
        case ex.OneOf(members):
            return _joined(
                Operator.EITHER, [Condition(Operator.SELF, term) for term in sorted(members)]
            )
        case ex.HasValue(property, value):
            return _step(property, Condition(Operator.SELF, value))
        case ex.HasSelf(property):
            return _step(property)
        case ex.SomeValuesFrom() | ex.AllValuesFrom() | ex.Cardinality():
            return _step(expression.property, _expression(expression.filler))
    return NO_CONDITION


def _datatype(term: Term) -> Condition:
    return NO_CONDITION if slot_of(term) is None else Condition(Operator.DATATYPE, term)


def _target(target: sh.Target) -> Condition:
    if target.kind == sh.TargetKind.CLASS:
        return Condition(Operator.TYPE, target.term)
    if target.kind == sh.TargetKind.NODE:
        return Condition(Operator.SELF, target.term)
    return Condition(Operator.STEP, target.term, (), target.kind == sh.TargetKind.OBJECTS_OF)


def _shape(shape: sh.Nested) -> Condition:
    if not isinstance(shape, sh.Shape):
        return NO_CONDITION
    inner = _joined(Operator.ALL, _in_order(map(_constraint, shape.constraints)))
    return inner if shape.path is None else _path(shape.path, inner)


def _constraint(constraint: sh.Constraint) -> Condition:
    match constraint:
        case sh.Class(term):
            return Condition(Operator.TYPE, term)
        case sh.Datatype(term):
            return _datatype(term)
        case sh.HasValue(value):
            return Condition(Operator.SELF, value)
        case sh.In(members):
            return _expression(ex.OneOf(members))
        case sh.Not(shape):
            return _elsewhere(_shape(shape))
        case sh.Node(shape) | sh.Property(shape) | sh.Qualified(shape):
            return _shape(shape)
        case sh.And(shapes):
            return _joined(Operator.ALL, _in_order(map(_shape, shapes)))
        case sh.Or() | sh.Xone():
            return _joined(Operator.EITHER, _in_order(map(_shape, constraint.shapes)))
    return NO_CONDITION


def _path(path: sh.Path, inner: Condition, inverse: bool = False) -> Condition:
    match path:
        case sh.InversePath(forward):
            return _path(forward, inner, not inverse)
        case sh.RepeatedPath(_, once):
            return _path(once, inner, inverse)
        case sh.AlternativePath(options):
            return _joined(Operator.EITHER, [_path(option, inner, inverse) for option in options])
        case sh.SequencePath(steps):
            furthest_first = steps if inverse else steps[::-1]
            for step in furthest_first:
                inner = _path(step, inner, inverse)
            return inner
    return _step(ex.ObjectProperty(path, inverse), inner)


def _in_order(conditions: Iterable[Condition]) -> list[Condition]:
    """Sort the conditions, so that it does not show how a set happened to hold them."""
    return sorted(conditions, key=lambda condition: (condition.slots, repr(condition)))
