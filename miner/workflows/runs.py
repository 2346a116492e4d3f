"""Searches run to their end and reviewed, as the command line and the API want them."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from typing import Any

from miner.errors import EndpointError
from miner.jobs import Cancelled, Job
from miner.model.axioms import Axiom
from miner.model.candidates import Candidate, Tolerance
from miner.reports.run_file import Run
from miner.reports.run_names import with_names
from miner.review.reviewer import Restating
from miner.search.patterns.mining import MiningSettings, mine
from miner.search.survey.surveying import SurveySettings, survey
from miner.workflows.scoring import score_axioms
from miner.workflows.workspace import Workspace


def mining_run(
    settings: MiningSettings, workspace: Workspace, tolerance: Tolerance, job: Job
) -> Run:
    found = mine(workspace.dataset, settings, job)
    return collect("mine", asdict(settings), found, workspace, tolerance, job)


def survey_run(settings: SurveySettings, workspace: Workspace, job: Job) -> Run:
    stored = {name: value for name, value in asdict(settings).items() if name != "tolerance"}
    found = survey(workspace.dataset, settings, job)
    return collect("survey", stored, found, workspace, settings.tolerance, job)


def scoring_run(
    axioms: Iterable[Axiom], workspace: Workspace, tolerance: Tolerance, job: Job
) -> Run:
    found = score_axioms(axioms, workspace, tolerance, job)
    return collect("score", {}, found, workspace, tolerance, job, ranked=False)


def restating_for(method: str, settings: Mapping[str, Any]) -> Restating:
    """What review may add to a run. Nothing, where the user named the statements herself."""
    if method in ("score", "validate"):
        return Restating.NOTHING
    axioms = Restating.AXIOMS if settings.get("axioms", True) else Restating.NOTHING
    return axioms | Restating.SHAPES if settings.get("shapes", True) else axioms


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
    reviewed = workspace.reviewer(tolerance).review(
        candidates, Job(), restating=restating_for(method, settings)
    )
    if not ranked:
        reviews = {candidate.statement: candidate.review for candidate in reviewed}
        reviewed = [replace(one, review=reviews[one.statement]) for one in candidates]
    run = Run(
        method,
        {**settings, **asdict(tolerance), **asdict(workspace.dataset.typing)},
        reviewed,
        complete,
        data=workspace.dataset.description,
    )
    return with_names(run, workspace.names)
