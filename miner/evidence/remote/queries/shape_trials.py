"""The trials of each constraint of a shape as SPARQL, as they are counted on the index."""

from collections.abc import Iterator
from typing import NamedTuple, assert_never

from miner.evidence.remote.queries.shape_patterns import ShapePatterns
from miner.evidence.remote.queries.trials import NODE, Trials
from miner.evidence.shapes.unfolding import counted_constraints, path_through
from miner.model import shapes as sh
from miner.model.guards import Guarded, guarded_constraints
from miner.syntax.sparql.logic import FALSE, TRUE, any_of, either, joined, negated, where


class ConstraintTrials(NamedTuple):
    """The trials of one counted constraint, which is reached by the path."""

    path: sh.Path | None
    constraint: sh.Constraint
    trials: Trials


def shape_trials(compiler: ShapePatterns, shape: sh.Shape) -> list[ConstraintTrials]:
    """Return the trials of each constraint. Every pattern binds NODE to the focus node."""
    if guards := guarded_constraints(shape, compiler.patterns.type_property):
        return [
            ConstraintTrials(None, constraint, _guarded_trials(compiler, guards[constraint]))
            for constraint in counted_constraints(shape)
        ]
    return list(_unfolded(compiler, (shape,), NODE, compiler.targets(shape.targets, NODE)))


def focus_trials(compiler: ShapePatterns, shape: sh.Shape) -> Trials:
    """Return one trial for each focus node, whatever the number of constraints."""
    return Trials(compiler.targets(shape.targets, NODE), negated(compiler.conforms(shape, NODE)))


def _guarded_trials(compiler: ShapePatterns, halves: Guarded) -> Trials:
    """Return a trial for each node that passes the guard, and that the rest puts to a trial."""
    parts = _unfolded(compiler, (halves.rest,), NODE, compiler.passing(halves.guard, NODE))
    tried = either([part.trials.pattern for part in parts])
    return Trials(tried, negated(compiler.conforms(halves.rest, NODE)))


def _unfolded(
    compiler: ShapePatterns, chain: tuple[sh.Shape, ...], node: str, reaching: str
) -> Iterator[ConstraintTrials]:
    """Yield the trials of the last shape of the chain, and of its property shapes.

    The pattern `reaching` binds `node` to the focus nodes of that shape.
    """
    shape = chain[-1]
    value, link = compiler.values(shape.path, node)
    to_values = joined(reaching, link)
    for constraint in counted_constraints(shape):
        if isinstance(constraint, sh.Property) and isinstance(constraint.shape, sh.Shape):
            yield from _unfolded(compiler, (*chain, constraint.shape), value, to_values)
            continue
        if isinstance(constraint, sh.SetConstraint) or (
            isinstance(constraint, sh.PropertyPair)
            and constraint.comparison == sh.Comparison.EQUALS
        ):
            tried = where(reaching, _is_tried(compiler, constraint, shape.path, node))
            miss = negated(compiler.satisfies(constraint, shape, node))
            trials = Trials(tried, miss, variables=node)
        else:
            miss = negated(compiler.passes(constraint, shape, node, value))
            trials = Trials(to_values, miss, variables=" ".join(dict.fromkeys([node, value])))
        yield ConstraintTrials(path_through(chain), constraint, trials)


def _is_tried(
    compiler: ShapePatterns,
    constraint: sh.SetConstraint | sh.PropertyPair,
    path: sh.Path | None,
    node: str,
) -> str:
    """Return the condition that a focus node is a trial of a constraint on all its values."""
    match constraint:
        case sh.HasValue():
            return TRUE
        case sh.MinCount(least) | sh.Qualified(_, least, None):
            return TRUE if least else FALSE
        case sh.PropertyPair(_, other):
            return any_of(compiler.has_values(1, path, node), compiler.has_values(1, other, node))
        case sh.MaxCount() | sh.Qualified() | sh.UniqueLang():
            return compiler.has_values(1, path, node)
    assert_never(constraint)
