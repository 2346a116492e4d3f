"""Counting old candidates again, on the present data."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace

from miner.evidence.scoring import judge
from miner.jobs import Job
from miner.model.candidates import Candidate, Statement, Tolerance
from miner.model.shapes import Shape
from miner.workflows.running.scoring import score_axioms
from miner.workflows.workspace import Workspace


def recount(
    candidates: Sequence[Candidate],
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
    are_from_file: bool = False,
) -> dict[Statement, Candidate]:
    """Return each candidate with the counts of today, by its statement, and not yet reviewed.

    Shapes that `are_from_file` are counted as validation counts them. Notes, groups and the fit of
    a definition speak of the old data, so they are dropped.
    """
    old = {candidate.statement: candidate for candidate in candidates}
    axioms = [statement for statement in old if not isinstance(statement, Shape)]
    shapes = [statement for statement in old if isinstance(statement, Shape)]
    counted = [
        *score_axioms(axioms, workspace, tolerance, job),
        *_shapes(shapes, workspace, tolerance, job, are_from_file),
    ]
    return {new.statement: replace(new, caution=old[new.statement].caution) for new in counted}


def _shapes(
    shapes: Sequence[Shape],
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
    are_from_file: bool,
) -> Iterator[Candidate]:
    data = workspace.dataset
    with closing(workspace.validator(are_from_file)) as validator:
        for start in range(0, len(shapes), data.batch_size):
            job.progress("Counting shapes", start, len(shapes))
            batch = shapes[start : start + data.batch_size]
            yield from judge(batch, validator.count(batch, job), data, tolerance)
