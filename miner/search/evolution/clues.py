"""What a template says about a node, reduced to what tells which terms could fill its slots."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TypeAlias

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.terms import Term
from miner.search.evolution.grammars.builders import slot_of
from miner.syntax.functional.writer import in_order, two_or_more


class Says(Enum):
    TYPE = auto()  # the node is an instance of the term
    SELF = auto()  # the node is the term
    DATATYPE = auto()
    STEP = auto()  # the term is a property that leads to a node with the inner clues
    EITHER = auto()  # one of the inner clues holds
    ALL = auto()
    ELSEWHERE = auto()  # the inner clues hold for some other node


@dataclass(eq=False, slots=True)
class Clue:
    says: Says
    term: Term = ""
    inner: tuple["Clue", ...] = ()
    inverse: bool = False
    slot: int | None = field(init=False)  # if the term is a placeholder
    slots: tuple[int, ...] = field(init=False)  # its own, and then those inside

    def __post_init__(self) -> None:
        self.slot = slot_of(self.term)
        inside = [slot for clue in self.inner for slot in clue.slots]
        self.slots = tuple(inside if self.slot is None else [self.slot, *inside])

    def depth(self) -> int:
        return (self.says is Says.STEP) + max((clue.depth() for clue in self.inner), default=0)

    def walk(self) -> Iterator["Clue"]:
        """The nearest first."""
        queue = [self]
        for clue in queue:
            yield clue
            queue.extend(clue.inner)


Sides: TypeAlias = tuple[Clue, Clue]

NO_CLUE = Clue(Says.ALL)


def sides_of(statement: Statement) -> Sides:
    """Whom the statement is about, and what it claims of them."""
    match statement:
        case sh.Shape():
            return _one(Says.EITHER, map(_target, sorted(statement.targets))), _shape(statement)
        case ax.SubClassOf(sub, sup):
            return _expression(sub), _expression(sup)
        case ax.EquivalentClasses(operands) | ax.DisjointClasses(operands):
            first, *rest = map(_expression, in_order(operands))
            return first, _others(rest, apart=isinstance(statement, ax.DisjointClasses))
        case ax.PropertyDomain(property, domain):
            return _step(property), _expression(domain)
        case ax.PropertyRange(property, values):
            return Clue(Says.STEP, property.iri, (), not property.inverse), _expression(values)
        case ax.SubPropertyOf(sub_property, sup_property):
            return _step(sub_property), _step(sup_property)
        case ax.EquivalentProperties(properties) | ax.DisjointProperties(properties):
            first, *rest = map(_step, in_order(properties))
            return first, _others(rest, apart=False)
        case ax.InverseProperties(pair):
            one, other = two_or_more(pair)[:2]
            return _step(one), _step(other.inverted())
        case ax.Characteristic(_, property):
            return _step(property), NO_CLUE
        case ax.HasKey(owner, keys):
            return _expression(owner), _one(Says.ALL, map(_step, in_order(keys)))
    return NO_CLUE, NO_CLUE


def _others(clues: list[Clue], apart: bool) -> Clue:
    return _one(Says.ALL, [Clue(Says.ELSEWHERE, inner=(one,)) if apart else one for one in clues])


def _one(says: Says, clues: Iterable[Clue]) -> Clue:
    kept = tuple(clue for clue in clues if clue is not NO_CLUE)
    return NO_CLUE if not kept else kept[0] if len(kept) == 1 else Clue(says, inner=kept)


def _step(property: ex.Property, inner: Clue = NO_CLUE) -> Clue:
    return Clue(Says.STEP, property.iri, () if inner is NO_CLUE else (inner,), property.inverse)


def _expression(expression: ex.Expression) -> Clue:
    match expression:
        case ex.Class(term) if expression != ex.THING:
            return Clue(Says.TYPE, term)
        case ex.Datatype(term) | ex.DatatypeRestriction(ex.Datatype(term)):
            return _datatype(term)
        case ex.IntersectionOf(operands):
            return _one(Says.ALL, map(_expression, in_order(operands)))
        case ex.UnionOf(operands):
            return _one(Says.EITHER, map(_expression, in_order(operands)))
        case ex.ComplementOf(operand):
            return Clue(Says.ELSEWHERE, inner=(_expression(operand),))
        case ex.OneOf(members):
            return _one(Says.EITHER, [Clue(Says.SELF, member) for member in sorted(members)])
        case ex.HasValue(property, value):
            return _step(property, Clue(Says.SELF, value))
        case ex.HasSelf(property):
            return _step(property)
        case ex.SomeValuesFrom() | ex.AllValuesFrom() | ex.Cardinality():
            return _step(expression.property, _expression(expression.filler))
    return NO_CLUE


def _datatype(term: Term) -> Clue:
    return NO_CLUE if slot_of(term) is None else Clue(Says.DATATYPE, term)


def _target(target: sh.Target) -> Clue:
    if target.kind == sh.TargetKind.CLASS:
        return Clue(Says.TYPE, target.term)
    if target.kind == sh.TargetKind.NODE:
        return Clue(Says.SELF, target.term)
    return Clue(Says.STEP, target.term, (), target.kind == sh.TargetKind.OBJECTS_OF)


def _shape(shape: sh.Nested) -> Clue:
    if not isinstance(shape, sh.Shape):
        return NO_CLUE
    inner = _one(Says.ALL, _in_order(map(_constraint, shape.constraints)))
    return inner if shape.path is None else _path(shape.path, inner)


def _constraint(constraint: sh.Constraint) -> Clue:
    match constraint:
        case sh.Class(term):
            return Clue(Says.TYPE, term)
        case sh.Datatype(term):
            return _datatype(term)
        case sh.HasValue(value):
            return Clue(Says.SELF, value)
        case sh.In(members):
            return _expression(ex.OneOf(members))
        case sh.Not(shape):
            return Clue(Says.ELSEWHERE, inner=(_shape(shape),))
        case sh.Node(shape) | sh.Property(shape) | sh.Qualified(shape):
            return _shape(shape)
        case sh.And(shapes):
            return _one(Says.ALL, _in_order(map(_shape, shapes)))
        case sh.Or() | sh.Xone():
            return _one(Says.EITHER, _in_order(map(_shape, constraint.shapes)))
    return NO_CLUE


def _path(path: sh.Path, inner: Clue, inverse: bool = False) -> Clue:
    match path:
        case sh.InversePath(forward):
            return _path(forward, inner, not inverse)
        case sh.RepeatedPath(_, once):
            return _path(once, inner, inverse)
        case sh.AlternativePath(options):
            return _one(Says.EITHER, [_path(option, inner, inverse) for option in options])
        case sh.SequencePath(steps):
            for step in steps if inverse else reversed(steps):
                inner = _path(step, inner, inverse)
            return inner
    return _step(ex.ObjectProperty(path, inverse), inner)


def _in_order(clues: Iterable[Clue]) -> list[Clue]:
    """In an order that does not depend on how a set happened to hold them."""
    return sorted(clues, key=lambda clue: (clue.slots, repr(clue)))
