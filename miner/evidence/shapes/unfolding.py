"""A shape as the list of constraints that are counted, with its property shapes unfolded."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from miner.model import shapes as sh
from miner.model.candidates import ConstraintCounts
from miner.model.terms import Term
from miner.syntax.shacl.writer import constraint_key


def counted_constraints(shape: sh.Shape) -> Iterable[sh.Constraint]:
    """In the order of `Counts.constraints`. A qualified minimum and maximum are two."""
    constraints: list[sh.Constraint] = []
    for one in () if shape.deactivated else shape.constraints:
        if isinstance(one, sh.Qualified) and None not in (one.min_count, one.max_count):
            constraints += [replace(one, max_count=None), replace(one, min_count=None)]
        else:
            constraints.append(one)
    return sorted(constraints, key=constraint_key) if len(constraints) > 1 else constraints


def unfolded(chain: tuple[sh.Shape, ...]) -> Iterator[tuple[tuple[sh.Shape, ...], sh.Constraint]]:
    """Each counted constraint of the last shape, with the shapes that lead down to it."""
    for constraint in counted_constraints(chain[-1]):
        if isinstance(constraint, sh.Property) and isinstance(constraint.shape, sh.Shape):
            yield from unfolded((*chain, constraint.shape))
        else:
            yield chain, constraint


def path_through(shapes: Iterable[sh.Shape]) -> sh.Path | None:
    steps = tuple([shape.path for shape in shapes if shape.path is not None])
    return sh.SequencePath(steps) if len(steps) > 1 else steps[0] if steps else None


def allowed_predicates(shape: sh.Shape, closed: sh.Closed) -> frozenset[Term]:
    inner = (one.shape for one in shape.constraints if isinstance(one, sh.Property))
    # A property shape is referred to by name only from within itself.
    paths = (one.path if isinstance(one, sh.Shape) else shape.path for one in inner)
    return closed.ignored.union(path for path in paths if isinstance(path, str))


def isolated(shape: sh.Shape, part: ConstraintCounts) -> tuple[sh.Shape, sh.Shape]:
    """The shape with only this one of its counted constraints, and the shape that states it."""
    chain = next(
        chain
        for chain, constraint in unfolded((shape,))
        if constraint == part.constraint and path_through(chain) == part.path
    )
    kept = part.constraint
    if isinstance(kept, sh.Closed):
        kept = sh.Closed(allowed_predicates(chain[-1], kept))
    for outer in reversed(chain):
        alone = replace(outer, constraints=frozenset({kept}))
        kept = sh.Property(alone)
    return alone, chain[-1]
