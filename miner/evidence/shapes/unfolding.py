"""A shape as the list of constraints that are counted, with its property shapes unfolded."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from miner.model import shapes as sh
from miner.model.candidates import ConstraintCounts
from miner.model.terms import Term
from miner.syntax.shacl.writer import constraint_key


def counted_constraints(shape: sh.Shape) -> Iterable[sh.Constraint]:
    """Return a shape's own constraints, in the order of `Counts.constraints`.

    A qualified minimum and maximum are counted as two.
    """
    if shape.deactivated:
        return []
    constraints: list[sh.Constraint] = []
    for stated in shape.constraints:
        if isinstance(stated, sh.Qualified) and None not in (stated.min_count, stated.max_count):
            constraints += [replace(stated, max_count=None), replace(stated, min_count=None)]
        else:
            constraints.append(stated)
    return sorted(constraints, key=constraint_key) if len(constraints) > 1 else constraints


def unfolded(chain: tuple[sh.Shape, ...]) -> Iterator[tuple[tuple[sh.Shape, ...], sh.Constraint]]:
    """Yield each counted constraint of the last shape, with the shapes that lead down to it."""
    for constraint in counted_constraints(chain[-1]):
        if isinstance(constraint, sh.Property) and isinstance(constraint.shape, sh.Shape):
            yield from unfolded((*chain, constraint.shape))
        else:
            yield chain, constraint


def path_through(shapes: Iterable[sh.Shape]) -> sh.Path | None:
    """Return the path that nested shapes follow together, or None if none has a path."""
    steps = tuple([shape.path for shape in shapes if shape.path is not None])
    if len(steps) > 1:
        return sh.SequencePath(steps)
    return steps[0] if steps else None


def allowed_predicates(shape: sh.Shape, closed: sh.Closed) -> frozenset[Term]:
    """Return what sh:closed allows: the ignored properties and those of the property shapes."""
    inner = (part.shape for part in shape.constraints if isinstance(part, sh.Property))
    # A property shape is referred to by name only from within itself.
    paths = (nested.path if isinstance(nested, sh.Shape) else shape.path for nested in inner)
    return closed.ignored.union(path for path in paths if isinstance(path, str))


def isolated(shape: sh.Shape, part: ConstraintCounts) -> tuple[sh.Shape, sh.Shape]:
    """Return the shape with only this one of its constraints, and the shape that states it."""
    chain = next(
        chain
        for chain, constraint in unfolded((shape,))
        if constraint == part.constraint and path_through(chain) == part.path
    )
    return _alone(chain, part.constraint), chain[-1]


def singly(shape: sh.Shape) -> list[sh.Shape]:
    """Return a shape for each counted constraint. One that refers to others by name stays whole."""
    if shape.definitions:
        return [] if shape.deactivated else [shape]
    return [_alone(chain, constraint) for chain, constraint in unfolded((shape,))]


def _alone(chain: tuple[sh.Shape, ...], kept: sh.Constraint) -> sh.Shape:
    """Return the first shape of the chain with only this constraint of the last."""
    if isinstance(kept, sh.Closed):
        kept = sh.Closed(allowed_predicates(chain[-1], kept))
    for outer in reversed(chain):
        alone = replace(outer, constraints=frozenset({kept}))
        kept = sh.Property(alone)
    return alone
