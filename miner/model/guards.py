"""What stands in for sh:targetClass and sh:class where the data is not typed as SHACL expects.

Such a shape targets every typed node, and each of its constraints says that a node fails a guard
on its types or passes the rest. The nodes that fail the guard are no evidence, and so no trials.
"""

from typing import NamedTuple

from miner.model import shapes as sh
from miner.model.terms import Term


class Guarded(NamedTuple):
    """The two halves of an implication: the nodes that pass `guard` must pass `rest`."""

    guard: sh.Shape
    rest: sh.Shape


def typed_nodes(type_property: Term) -> frozenset[sh.Target]:
    """Return the target of every node that has a type."""
    return frozenset({sh.Target(sh.TargetKind.SUBJECTS_OF, type_property)})


def implication(guard: sh.Shape, rest: sh.Shape) -> sh.Or:
    """Return the constraint that a node which passes the guard must pass the rest."""
    if _negated_in(rest):  # "not an A or not a B" would not tell which of the two is the guard
        rest = sh.node_shape(sh.Node(rest))
    return sh.Or(frozenset({sh.node_shape(sh.Not(guard)), rest}))


def read_implication(constraint: sh.Constraint, type_property: Term) -> Guarded | None:
    """Return the halves of an `implication`, if exactly one option negates a test of types."""
    if not isinstance(constraint, sh.Or) or len(constraint.shapes) != 2:
        return None
    first, second = constraint.shapes
    readings = []
    for option, rest in ((first, second), (second, first)):
        guard = _negated_in(option)
        if guard and isinstance(rest, sh.Shape) and _mentions_path(guard, type_property):
            readings.append(Guarded(guard, _unwrapped(rest)))
    return readings[0] if len(readings) == 1 else None


def guarded_constraints(shape: sh.Shape, type_property: Term) -> dict[sh.Constraint, Guarded]:
    """Return the halves of each of the shape's constraints, or nothing unless all have a guard."""
    by_constraint = {}
    for constraint in shape.constraints:
        if not (halves := read_implication(constraint, type_property)):
            return {}
        by_constraint[constraint] = halves
    is_plain = shape.path is None and not shape.definitions
    return by_constraint if is_plain and shape.targets == typed_nodes(type_property) else {}


def guarded(shape: sh.Shape, type_property: Term) -> Guarded | None:
    """Return the guard that all the shape's constraints share, and all that they ask beyond it."""
    implications = guarded_constraints(shape, type_property).values()
    guards = {guard for guard, _ in implications}
    if len(guards) != 1:
        return None
    rests = [rest for _, rest in implications]
    return Guarded(guards.pop(), rests[0] if len(rests) == 1 else _conjunction(rests))


def guarded_by_types(shape: sh.Shape, type_property: Term) -> tuple[frozenset[Term], sh.Shape]:
    """Return the types that the shape's guard asks for, and the rest of the shape.

    A shape without such a guard gives no types, and itself.
    """
    halves = guarded(shape, type_property)
    if halves and (types := types_tested(sh.sole_constraint(halves.guard), type_property)):
        return types, halves.rest
    return frozenset(), shape


def types_tested(constraint: sh.Constraint | None, type_property: Term) -> frozenset[Term]:
    """Return the types of which a node must have one, if that is all that the constraint asks."""
    match constraint:
        case sh.Property(sh.Shape(tests, path, deactivated=False)) if path == type_property:
            match tuple(tests):
                case (sh.HasValue(term),):
                    return frozenset({term})
                case (sh.Qualified(inner, 1, None, False),):
                    among = sh.sole_constraint(inner)
                    return among.members if isinstance(among, sh.In) else frozenset()
    return frozenset()


def _mentions_path(shape: sh.Shape, path: sh.Path) -> bool:
    return any(isinstance(inner, sh.Shape) and inner.path == path for inner in sh.walk(shape))


def _negated_in(shape: sh.Nested) -> sh.Shape | None:
    match sh.sole_constraint(shape):
        case sh.Not(sh.Shape() as negated):
            return negated
    return None


def _unwrapped(rest: sh.Shape) -> sh.Shape:
    """Take off the sh:node that `implication` puts around a rest that is itself a negation."""
    match sh.sole_constraint(rest):
        case sh.Node(sh.Shape() as inner) if _negated_in(inner):
            return inner
    return rest


def _conjunction(shapes: list[sh.Shape]) -> sh.Shape:
    """Return one shape that asks all that the shapes ask."""
    constraints: set[sh.Constraint] = set()
    for shape in shapes:
        is_closed = sh.Closed in map(type, shape.constraints)  # it allows only its own paths
        stays_whole = shape.path is not None or shape.deactivated or is_closed
        constraints |= {sh.Node(shape)} if stays_whole else shape.constraints
    return sh.Shape(frozenset(constraints))
