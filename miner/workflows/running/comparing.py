"""Comparing a survey or a run on a class with an earlier one."""

from collections.abc import Collection
from functools import cache
from pathlib import Path

from miner.errors import InputError
from miner.jobs import Job
from miner.model.candidates import Candidate, Counts, Statement, Status, Tolerance
from miner.reports.changes.new_rows import RowChange, row_changes
from miner.reports.run_file import Run, read_run
from miner.workflows.workspace import Workspace

_SCOPE = ("classes", "properties", "mined_class", "of", "nodes")  # among a run's settings


def read_earlier(path: Path, method: str, job: Job) -> Run:
    """Read the run to compare with, and refuse one of another method."""
    earlier = read_run(path, job=job)
    if earlier.method != method:
        raise InputError(f"this is a run of '{earlier.method}', and not of '{method}'", path)
    return earlier


def have_same_scope(run: Run, other: Run) -> bool:
    """Tell whether two runs are of one method, and about the same classes and properties."""

    def scope(of: Run) -> list[object]:
        values = (of.settings.get(name) or [] for name in _SCOPE)
        return [
            sorted(map(str, value)) if isinstance(value, list | tuple) else value
            for value in values
        ]

    return run.method == other.method and scope(run) == scope(other)


def what_is_new(
    run: Run, earlier: Run, workspace: Workspace, job: Job, decided: Collection[Statement] = ()
) -> list[RowChange]:
    """Return the rows that differ, without those that are `decided` or in the user's files now."""
    job.progress("Comparing with the earlier run")
    if not have_same_scope(run, earlier):
        job.warn("The earlier run is about other classes or properties, so more rows differ.")
    if not earlier.complete:
        job.warn("The earlier run is incomplete, so some rows may only seem new.")
    reviewer = workspace.reviewer(Tolerance())

    @cache
    def is_decided(statement: Statement) -> bool:
        job.check()
        if statement in decided:
            return True
        status = reviewer.with_status(Candidate(statement, Counts())).review.status
        return status in (Status.ASSERTED, Status.ENTAILED)

    return row_changes(run, earlier, is_decided)
