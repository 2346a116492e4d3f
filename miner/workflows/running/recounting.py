"""Counting old candidates again, on the present data."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, replace

from miner.evidence.origins import origin_of
from miner.evidence.scoring import judge
from miner.jobs import Job
from miner.model.candidates import Candidate, Statement, Tolerance
from miner.model.shapes import Shape
from miner.reports.run_file import Run
from miner.workflows.projects.project import tolerance_from
from miner.workflows.running.methods import VALIDATE
from miner.workflows.running.scoring import score_axioms
from miner.workflows.workspace import Workspace


def recount_run(run: Run, workspace: Workspace, job: Job) -> Run:
    """Return the run with the counts of today, in the same order, and not yet reviewed."""
    old = list(job.stoppable(run.candidates))
    are_from_file = run.method == VALIDATE.name and bool(run.settings.get("shapes"))
    new = _recounted(old, workspace, tolerance_from(run.settings), job, are_from_file)
    data = workspace.dataset
    return replace(
        run,
        settings={**run.settings, **asdict(data.typing)},
        candidates=[new[candidate.statement] for candidate in old],
        data=data.description,
        origin=origin_of(data),
    )


def recount_decided(
    decided: Sequence[Candidate], workspace: Workspace, tolerance: Tolerance, job: Job
) -> dict[Statement, Candidate]:
    """Return the candidates of decisions with the counts of today, and the shapes that they had."""
    new = _recounted(decided, workspace, tolerance, job, are_from_file=False)
    return {old.statement: replace(new[old.statement], shape=old.shape) for old in decided}


def _recounted(
    candidates: Sequence[Candidate],
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
    are_from_file: bool,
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
