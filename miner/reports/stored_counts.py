"""The parts of a candidate's counts that a run file holds beside the three numbers."""

from collections.abc import Mapping
from dataclasses import replace
from math import isclose
from typing import Any

from miner.errors import InputError
from miner.evidence.possibility import fitness, possibility
from miner.evidence.shapes.unfolding import path_through, unfolded
from miner.model import axioms as ax
from miner.model import shapes as sh
from miner.model.candidates import ConstraintCounts, Counts, Statement


def details_to_json(counts: Counts) -> dict[str, Any]:
    """Return the fields for the counts of a shape's constraints, or a disjointness's smaller side.

    A constraint is known by its place, since the shape gives their order.
    """
    if counts.smaller_side is not None:
        return {"smaller_side": int(counts.smaller_side)}
    if len(counts.constraints) < 2:  # one constraint has the counts of its shape
        return {}
    return {
        "constraints": [[int(part.trials), int(part.violations)] for part in counts.constraints]
    }


def with_details(counts: Counts, statement: Statement, row: Mapping[str, Any]) -> Counts:
    """Return the counts with the details in a run file's row.

    What an earlier release did not store is derived, where it can be.
    """
    if not counts.known:
        return counts
    if isinstance(statement, sh.Shape):
        return replace(
            counts, constraints=_constraint_counts(counts, statement, row.get("constraints"))
        )
    if (stored := row.get("smaller_side")) is not None:
        if not _is_count(stored):
            raise InputError('"smaller_side" is not a count')
        return replace(counts, smaller_side=stored)
    if isinstance(statement, ax.DisjointClasses | ax.DisjointUnion):
        given = float(row.get("fitness", 0))
        # A union has the counts of its weaker half, and the fitness tells which that was.
        if isinstance(statement, ax.DisjointClasses) or not isclose(given, fitness(counts)):
            return replace(counts, smaller_side=_smaller_side(counts, given))
    return counts


def _constraint_counts(
    counts: Counts, shape: sh.Shape, stored: Any
) -> tuple[ConstraintCounts, ...]:
    """Pair the stored numbers with the shape's constraints. If they do not match, return none."""
    if stored is None:
        stored = [[counts.reference, counts.exceptions]]
    elif not isinstance(stored, list) or not all(map(_is_pair_of_counts, stored)):
        raise InputError('"constraints" is not a list of trials and violations')
    constraints = [(path_through(chain), constraint) for chain, constraint in unfolded((shape,))]
    if len(constraints) != len(stored):
        return ()
    return tuple(
        ConstraintCounts(*constraint, *numbers)
        for constraint, numbers in zip(constraints, stored, strict=True)
    )


def _smaller_side(counts: Counts, fitness: float) -> int | None:
    """Derive the size of a disjointness's smaller side: its fitness over its possibility."""
    if not counts.reference:
        return 0
    size = fitness / possibility(counts) if possibility(counts) else 0
    return round(size) if 0 < size <= counts.reference else None


def _is_pair_of_counts(value: Any) -> bool:
    if not isinstance(value, list) or len(value) != 2 or not all(map(_is_count, value)):
        return False
    trials, violations = value
    return violations <= trials


def _is_count(value: Any) -> bool:
    return isinstance(value, int) and value >= 0
