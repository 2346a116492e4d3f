"""Building a reviewed run from what a search finds. Every front end does it through here."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from miner.errors import EndpointError
from miner.evidence.origins import origin_of
from miner.jobs import Cancelled, Job
from miner.model.candidates import Candidate, Tolerance
from miner.reports.run_file import Run
from miner.reports.run_names import with_names
from miner.review.confidence.experience import experience_from_json, experience_of
from miner.review.reviewer import Restating, Reviewer
from miner.workflows.projects.decisions import Choice, Decision, Decisions
from miner.workflows.running.methods import Found, Method, SearchState, Settings, method_named
from miner.workflows.workspace import Workspace

_DECIDED = "decided"  # the key, among a run's settings, of the user's earlier decisions


class RunBuilder:
    """Gathers what one search finds into a run.

    Pass each item of `search` to `add`, and then call `reviewed`. `run_method` does so in one
    thread. The window calls `search` and `reviewed`, which are slow, in a worker.

    The new candidates join those of `earlier`, if that is given. `also_stored` is kept among the
    run's settings, and so is what the user's `decisions` so far say of her taste, so that the
    run's confidences stay as they are while she works through it.
    """

    def __init__(
        self,
        method: Method[Settings],
        settings: Settings,
        workspace: Workspace,
        tolerance: Tolerance,
        earlier: Run | None = None,
        also_stored: Mapping[str, Any] | None = None,
        decisions: Iterable[Decision] = (),
    ) -> None:
        data = workspace.dataset
        stored = {
            **method.stored(settings),
            **(also_stored or {}),
            **asdict(tolerance),
            **asdict(data.typing),
        }
        choices = ((made.candidate, made.choice != Choice.REJECTED) for made in decisions)
        if experience := experience_of(choices):
            stored[_DECIDED] = {kind: list(decided) for kind, decided in experience.items()}
        self._search = partial(method.search, settings, workspace, tolerance)
        self._rank = method.rank
        self._start = Run(
            method.name,
            stored,
            tuple(earlier.candidates) if earlier else (),
            generations=earlier.generations if earlier else None,
            data=data.description,
            prefixes=workspace.names.prefixes,
            evolution=earlier.evolution if earlier else {},
            origin=origin_of(data),
        )
        self.candidates = list(self._start.candidates)  # so far, and not yet reviewed
        self.state: SearchState | None = None  # the latest

    def search(self, job: Job) -> Iterable[Found]:
        """Start the search, and return what it finds that the earlier run did not have."""
        items = map(self._with_origin, self._search(job))
        known = {candidate.statement for candidate in job.stoppable(self._start.candidates)}
        if not known:
            return items
        return (
            item for item in items if not isinstance(item, Candidate) or item.statement not in known
        )

    def _with_origin(self, item: Found) -> Found:
        """Record the run's data in a candidate that its search has counted on an extract."""
        origin = self._start.origin
        if not isinstance(item, Candidate) or (
            item.origin.time and item.origin.digest == origin.digest
        ):
            return item
        return replace(item, origin=origin)

    def add(self, item: Found) -> None:
        if isinstance(item, Candidate):
            self.candidates.append(item)
        else:
            self.state = item

    def run(self, complete: bool) -> Run:
        """Return the run as it stands, before its review."""
        fields = self.state.run_fields() if self.state else {}
        return replace(self._start, candidates=tuple(self.candidates), complete=complete, **fields)

    def reviewed(self, reviewer: Reviewer, decisions: Decisions, job: Job) -> list[Candidate]:
        """Return the candidates of the ended search, reviewed and in the method's order."""
        candidates = self.candidates
        if self.state:
            candidates = list(map(self.state.amended, job.stoppable(candidates)))
        unreviewed = replace(self._start, candidates=candidates)
        return self._rank(review_run(unreviewed, reviewer, decisions, job))


def run_method(
    method: Method[Settings],
    settings: Settings,
    workspace: Workspace,
    tolerance: Tolerance,
    job: Job,
) -> Run:
    """Run the search to its end, and review it. If it is stopped or cut off, its finds are kept."""
    builder = RunBuilder(method, settings, workspace, tolerance)
    items, complete = builder.search(job), False
    try:
        for item in items:
            builder.add(item)
        complete = True
    except Cancelled:
        job.warn("Stopped: the run is incomplete.")
    except EndpointError as error:
        if not builder.candidates:
            raise
        job.warn(f"The run is incomplete: {error}")
    candidates = builder.candidates
    if method.is_reviewed:  # in a job of its own, since that of the search may be cancelled
        candidates = builder.reviewed(workspace.reviewer(tolerance), Decisions(), Job())
    return with_names(replace(builder.run(complete), candidates=candidates), workspace.names)


def review_run(
    run: Run, reviewer: Reviewer, decisions: Decisions, job: Job, keeps_order: bool = False
) -> list[Candidate]:
    """Return the run's candidates as reviewed, with any that its method lets review add.

    The recommended come first, unless `keeps_order` is set or the user gave the statements.
    """
    method = method_named(run.method)
    if not method.is_reviewed:
        return list(run.candidates)
    is_given = method.has_given_statements
    restating = Restating.NOTHING if is_given else _kinds_asked_for(run.settings)
    experience = experience_from_json(run.settings.get(_DECIDED))
    ranked = reviewer.review(
        run.candidates,
        job,
        decisions.in_force(),
        decisions.rejected(),
        restating,
        experience,
        method.marks_beyond_survey,
    )
    return _in_given_order(run.candidates, ranked) if keeps_order or is_given else ranked


def _kinds_asked_for(settings: Mapping[str, Any]) -> Restating:
    """Return the kinds of statement that review may add: both, unless the settings omit one."""
    kinds = Restating.NOTHING
    if settings.get("axioms", True):
        kinds |= Restating.AXIOMS
    if settings.get("shapes", True):
        kinds |= Restating.SHAPES
    return kinds


def _in_given_order(given: Sequence[Candidate], reviewed: Iterable[Candidate]) -> list[Candidate]:
    """Return the reviewed candidates in the order of the given. What review added comes last."""
    latest = {candidate.statement: candidate for candidate in reviewed}
    # Equal shapes share a review, but each keeps its own name and wording.
    kept = [
        replace(latest.get(candidate.statement, candidate), statement=candidate.statement)
        for candidate in given
    ]
    for candidate in given:
        latest.pop(candidate.statement, None)
    return [*kept, *latest.values()]
