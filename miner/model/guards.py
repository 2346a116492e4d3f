"""What stands in for sh:targetClass and sh:class where the data is not typed as SHACL expects.

Such a shape targets every typed node, and each of its constraints says that a node fails a guard
on its types or passes the rest. The nodes that fail the guard are no evidence, and so no trials.
"""

from typing import NamedTuple

from miner.model import shapes as sh
from miner.model.terms import Term


class Guarded(NamedTuple):
    guard: sh.Shape
    rest: sh.Shape


def typed_nodes(type_property: Term) -> frozenset[sh.Target]:
    return frozenset({sh.Target(sh.TargetKind.SUBJECTS_OF, type_property)})


def implication(guard: sh.Shape, rest: sh.Shape) -> sh.Or:
    """A node that passes the guard must pass the rest."""
    if _negated_in(rest):  # "not an A or not a B" would not tell which of the two is the guard
        rest = sh.node_shape(sh.Node(rest))
    return sh.Or(frozenset({sh.node_shape(sh.Not(guard)), rest}))


def read_implication(constraint: sh.Constraint, type_property: Term) -> Guarded | None:
    """The two halves, if exactly one option negates a test of the node's types."""
    if not isinstance(constraint, sh.Or) or len(constraint.shapes) != 2:
        return None
    readings = [
        Guarded(guard, _unwrapped(rest))
        for option in constraint.shapes
        for rest in constraint.shapes - {option}
        if (guard := _negated_in(option)) and isinstance(rest, sh.Shape)
        if any(isinstance(one, sh.Shape) and one.path == type_property for one in sh.walk(guard))
    ]
    return readings[0] if len(readings) == 1 else None


def guarded_constraints(shape: sh.Shape, type_property: Term) -> dict[sh.Constraint, Guarded]:
    """The halves of each of the shape's constraints. Empty unless they all have a guard."""
    found = {}
    for constraint in shape.constraints:
        if not (halves := read_implication(constraint, type_property)):
            return {}
        found[constraint] = halves
    is_plain = shape.path is None and not shape.definitions
    return found if is_plain and shape.targets == typed_nodes(type_property) else {}


def guarded(shape: sh.Shape, type_property: Term) -> Guarded | None:
    """The guard that all the shape's constraints share, and all that they ask beyond it."""
    halves = guarded_constraints(shape, type_property).values()
    guards = {one.guard for one in halves}
    if len(guards) != 1:
        return None
    first, *others = rests = [one.rest for one in halves]
    return Guarded(guards.pop(), _conjunction(rests) if others else first)


def guarded_by_types(shape: sh.Shape, type_property: Term) -> tuple[frozenset[Term], sh.Shape]:
    """The types that its guard asks for, and the rest. Without such a guard: none, and itself."""
    found = guarded(shape, type_property)
    if found and (types := types_tested(sh.sole_constraint(found.guard), type_property)):
        return types, found.rest
    return frozenset(), shape


def types_tested(constraint: sh.Constraint | None, type_property: Term) -> frozenset[Term]:
    """The types of which a node must have one, if that is all that the constraint asks."""
    match constraint:
        case sh.Property(sh.Shape(tests, path, deactivated=False)) if path == type_property:
            match tuple(tests):
                case (sh.HasValue(term),):
                    return frozenset({term})
                case (sh.Qualified(inner, 1, None, False),):
                    among = sh.sole_constraint(inner)
                    return among.members if isinstance(among, sh.In) else frozenset()
    return frozenset()


def _negated_in(shape: sh.Nested) -> sh.Shape | None:
    match sh.sole_constraint(shape):
        case sh.Not(sh.Shape() as negated):
            return negated
    return None


def _unwrapped(rest: sh.Shape) -> sh.Shape:
    match sh.sole_constraint(rest):
        case sh.Node(sh.Shape() as inner) if _negated_in(inner):
            return inner
    return rest


def _conjunction(shapes: list[sh.Shape]) -> sh.Shape:
    constraints: set[sh.Constraint] = set()
    for shape in shapes:
        is_closed = sh.Closed in map(type, shape.constraints)  # it allows only its own paths
        stays_whole = shape.path is not None or shape.deactivated or is_closed
        constraints |= {sh.Node(shape)} if stays_whole else shape.constraints
    return sh.Shape(frozenset(constraints))
