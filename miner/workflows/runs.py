"""Turning what a search yields into a reviewed run."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from miner.errors import EndpointError
from miner.jobs import Cancelled, Job
from miner.model.candidates import Candidate, Tolerance
from miner.reports.run_file import Run
from miner.review.reviewer import Reviewer
from miner.workflows.workspace import Workspace


def collect(
    method: str,
    settings: Mapping[str, Any],
    found: Iterable[Candidate],
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
    ranked: bool = True,
) -> Run:
    """Runs the search to its end. If it is stopped or cut off, what it found is kept."""
    candidates: list[Candidate] = []
    complete = False
    try:
        for candidate in found:
            candidates.append(candidate)
        complete = True
    except Cancelled:
        job.warn("Stopped: the run is incomplete.")
    except EndpointError as error:
        if not candidates:
            raise
        job.warn(f"The run is incomplete: {error}")
    reviewer = Reviewer(workspace.ontology, workspace.dataset, workspace.names, tolerance)
    reviewed = reviewer.review(candidates, Job())
    if not ranked:
        by_statement = {candidate.statement: candidate for candidate in reviewed}
        reviewed = [by_statement[candidate.statement] for candidate in candidates]
    in_use = [*workspace.data_classes, *workspace.data_properties]
    return Run(
        method,
        {**settings, **asdict(tolerance), **asdict(workspace.dataset.typing)},
        reviewed,
        complete,
        data=workspace.dataset.description,
        prefixes=workspace.names.prefixes,
        labels=workspace.names.given_labels(in_use),
    )
