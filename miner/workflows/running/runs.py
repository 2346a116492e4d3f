"""From what a search finds to a reviewed run."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from miner.errors import EndpointError
from miner.jobs import Cancelled, Job
from miner.model.candidates import Candidate, Tolerance
from miner.reports.run_file import Run
from miner.reports.run_names import with_names
from miner.review.reviewer import Restating
from miner.workflows.running.methods import Found, Method, Settings
from miner.workflows.workspace import Workspace

# The user names the statements, or asks for one kind only. Their order stands, and none is added.
_GIVEN_STATEMENTS = ("score", "validate", "define")


def run_method(
    method: Method[Settings],
    settings: Settings,
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
) -> Run:
    found = method.search(settings, workspace, tolerance, job)
    return collect(method.name, method.stored(settings), found, workspace, tolerance, job)


def new_run(
    method: str, settings: Mapping[str, Any], workspace: Workspace, tolerance: Tolerance
) -> Run:
    """Before its search has found anything."""
    data = workspace.dataset
    stored = {**settings, **asdict(tolerance), **asdict(data.typing)}
    return Run(method, stored, (), False, data=data.description, prefixes=workspace.names.prefixes)


def restating_for(method: str, settings: Mapping[str, Any]) -> Restating:
    """What review may add to a run. Nothing, where the user named the statements herself."""
    if method in _GIVEN_STATEMENTS:
        return Restating.NOTHING
    axioms = Restating.AXIOMS if settings.get("axioms", True) else Restating.NOTHING
    return axioms | Restating.SHAPES if settings.get("shapes", True) else axioms


def in_given_order(given: Sequence[Candidate], reviewed: Iterable[Candidate]) -> list[Candidate]:
    """What the review added comes last."""
    latest = {one.statement: one for one in reviewed}
    # Equal shapes share a review, but each keeps its own name and wording.
    kept = [replace(latest.get(one.statement, one), statement=one.statement) for one in given]
    for one in given:
        latest.pop(one.statement, None)
    return [*kept, *latest.values()]


def collect(
    method: str,
    settings: Mapping[str, Any],
    found: Iterable[Found],
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
) -> Run:
    """Runs the search to its end. If it is stopped or cut off, what it found is kept."""
    candidates: list[Candidate] = []
    more: dict[str, Any] = {}
    complete = False
    try:
        for item in found:
            if isinstance(item, Candidate):
                candidates.append(item)
            else:
                more.update(item)
        complete = True
    except Cancelled:
        job.warn("Stopped: the run is incomplete.")
    except EndpointError as error:
        if not candidates:
            raise
        job.warn(f"The run is incomplete: {error}")
    reviewed = workspace.reviewer(tolerance).review(
        candidates, Job(), restating=restating_for(method, settings)
    )
    if method in _GIVEN_STATEMENTS:
        reviewed = in_given_order(candidates, reviewed)
    run = replace(
        new_run(method, settings, workspace, tolerance),
        candidates=reviewed,
        complete=complete,
        **more,
    )
    return with_names(run, workspace.names)
