"""A shape taken apart into single constraints. Claims, review and export all start from these."""

from collections.abc import Iterable
from typing import NamedTuple

from miner.model import shapes as sh


class Part(NamedTuple):
    """One constraint that means the same in any node shape with the same targets."""

    path: sh.Path | None
    constraint: sh.Constraint

    def on_node(self) -> sh.Constraint:
        """Return the constraint that says this part in a node shape."""
        return sh.on_path(self.path, self.constraint) if self.path else self.constraint


def parts_of(shape: sh.Shape) -> set[Part]:
    """Return the shape's own constraints and those of its property shapes, each with its path."""
    if shape.path is not None:
        return {Part(shape.path, constraint) for constraint in shape.constraints}
    parts: set[Part] = set()
    own_constraints = []
    for constraint in shape.constraints:
        if inner := _plain_property_shape(constraint):
            parts |= parts_of(inner)
        else:
            own_constraints.append(constraint)
    for constraint in own_constraints:
        if isinstance(constraint, sh.Closed):
            # Taken out of its shape, it must name the paths that the shape allowed.
            allowed = {part.path for part in parts if isinstance(part.path, str)}
            constraint = sh.Closed(constraint.ignored | allowed)
        parts.add(Part(None, constraint))
    return parts


def parts_said(shape: sh.Shape) -> set[Part]:
    """Return the shape's parts, and also the parts of each of its sh:node constraints.

    A parameter that is given twice is written inside an sh:node.
    """
    parts = parts_of(shape)
    if shape.path is None:
        for constraint in shape.constraints:
            if isinstance(constraint, sh.Node) and isinstance(constraint.shape, sh.Shape):
                parts |= parts_said(constraint.shape)
    return parts


def as_one_part(shape: sh.Shape) -> Part:
    """Return the whole shape as a part, for one that is deactivated or refers to other shapes."""
    return Part(None, sh.Node(shape))


def shape_of(targets: frozenset[sh.Target], parts: Iterable[Part]) -> sh.Shape:
    """Put parts together as a node shape."""
    return sh.Shape(frozenset(part.on_node() for part in parts), targets=targets)


def _plain_property_shape(constraint: sh.Constraint) -> sh.Shape | None:
    """Return the shape of an sh:property, if it is active and asks for something."""
    match constraint:
        case sh.Property(sh.Shape(constraints, deactivated=False) as inner) if constraints:
            return inner
    return None
