"""The run in the candidates table, from its first candidate to its review, and those before it."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import chain
from typing import Any, Protocol

from PySide6.QtCore import QObject, QTimer, Signal

from desktop.jobs import JobRunner, Outcome
from desktop.state.deciding import TickedRow
from miner.errors import InputError
from miner.evidence.dataset import Dataset
from miner.jobs import Job
from miner.model.candidates import Candidate, Statement, Tolerance
from miner.model.origins import Origin
from miner.reports.run_file import Run, StoredCandidates
from miner.review.reviewer import Reviewer
from miner.workflows.projects.decisions import Decisions
from miner.workflows.projects.project import PastRun, tolerance_from
from miner.workflows.running.methods import Found, Method, Settings
from miner.workflows.running.runs import RunBuilder, review_run
from miner.workflows.workspace import Workspace

_Review = Callable[[Reviewer, Decisions, Job], list[Candidate]]

_REVIEW_DELAY_MILLISECONDS = 120
_FIRST_BATCH, _LATER_BATCH = 30, 2_000
_SETTLING_SECONDS = 1.0  # that a large run waits, for the window to draw and to load its tab
_REVIEWING = "Reviewing the candidates"


class _Session(Protocol):
    """What the runs read of the session that holds them."""

    workspace: Workspace
    origin: Origin
    tolerance: Tolerance
    decisions: Decisions
    jobs: JobRunner


class _SharedReviewer:
    """A reviewer that is made in the first worker that needs it, and used by one at a time."""

    def __init__(self, workspace: Workspace, tolerance: Tolerance) -> None:
        self.workspace, self.tolerance = workspace, tolerance
        self._lock = threading.Lock()
        self._reviewer: Reviewer | None = None

    def __enter__(self) -> Reviewer:
        self._lock.acquire()
        try:
            self._reviewer = self._reviewer or self.workspace.reviewer(self.tolerance)
        except BaseException:
            self._lock.release()
            raise
        return self._reviewer

    def __exit__(self, *_: object) -> None:
        self._lock.release()


class Runs(QObject):
    """The run that the table shows, and the history of runs.

    Searches and reviews happen in workers. The signals tell the panes what has changed.
    """

    starting = Signal()  # a search is about to start
    opened = Signal()  # another run is in the table, or none
    extended = Signal()  # candidates were appended
    reviewed = Signal(bool)  # the candidates were replaced; True the first time for this run
    finished = Signal(object)  # Run
    history_changed = Signal()
    select_requested = Signal(object, bool)  # as in `select`
    inspected = Signal(object)  # Candidate, TickedRow or None

    def __init__(self, session: _Session) -> None:
        super().__init__(session.jobs)
        self._session = session
        self.history: list[PastRun] = []
        self.current: PastRun | None = None
        self.candidates: list[Candidate] = []
        self.reviewed_with: Decisions | None = None  # those that the last review knew of
        self._counted_on: Dataset | None = None
        self._is_new = False  # the run in the table comes straight from its search
        self._shared: _SharedReviewer | None = None
        self._review_timer = QTimer(self, singleShot=True, interval=_REVIEW_DELAY_MILLISECONDS)
        self._review_timer.timeout.connect(self._review_again)

    @property
    def is_searching(self) -> bool:
        return self._session.jobs.is_running("run")

    @property
    def is_at_work(self) -> bool:
        """Whether showing another run would lose a search, its first review, or a verification."""
        jobs = self._session.jobs
        is_settling = self._is_new and not self.is_reviewed and jobs.is_running("review")
        return self.is_searching or is_settling or jobs.is_running("verify")

    @property
    def is_filling(self) -> bool:
        """Whether candidates still come, from a search or from a stored run."""
        return self.is_searching or (self._is_unread and self._session.jobs.is_running("review"))

    @property
    def _is_unread(self) -> bool:
        """Whether the run in the table is a stored one whose candidates are not all parsed yet."""
        return self.current is not None and isinstance(
            self.current.run.candidates, StoredCandidates
        )

    @property
    def is_reviewed(self) -> bool:
        return self.reviewed_with is not None

    @property
    def is_reviewing(self) -> bool:
        return self._session.jobs.is_running("review") or self._review_timer.isActive()

    @property
    def tolerance(self) -> Tolerance:
        """The tolerance of the run in the table, which its scores were computed with."""
        return tolerance_from(self.current.run.settings if self.current else {})

    def search(
        self,
        method: Method[Settings],
        settings: Settings,
        title: str,
        also_stored: Mapping[str, Any] | None = None,
        earlier: PastRun | None = None,
        on_state: Callable[[Any], object] | None = None,
    ) -> None:
        """Run a method in a worker, and stream its candidates into the table.

        The run keeps `also_stored` among its settings. It starts with the candidates of `earlier`,
        and replaces that run in the history only when it ends, so that quitting before then loses
        nothing. `on_state` is given the latest `SearchState`.
        """
        session = self._session
        workspace, earlier_run = session.workspace, earlier.run if earlier else None
        builder = RunBuilder(
            method,
            settings,
            workspace,
            session.tolerance,
            earlier_run,
            also_stored,
            session.decisions,
        )
        started = PastRun(title, datetime.now().replace(microsecond=0), builder.run(complete=False))
        self._open(started)
        self.candidates = builder.candidates  # the same list, which grows
        self._counted_on, self._is_new = workspace.dataset, True
        shared = self.reviewer()

        def with_statuses(job: Job) -> Iterator[Found]:
            for item in builder.search(job):
                if isinstance(item, Candidate):
                    with shared as reviewer:
                        item = reviewer.with_status(item)
                yield item

        def take(items: list[Found]) -> None:
            for item in items:
                builder.add(item)
            self.extended.emit()
            if on_state and builder.state:
                on_state(builder.state)

        def end(outcome: Outcome) -> None:
            self.current = replace(started, run=builder.run(outcome.complete))
            if builder.candidates or outcome.complete:
                others = (past for past in self.history if not _is_replaced(past, earlier))
                self.history = [*others, self.current]
            self._review(_REVIEWING if outcome.complete else "", builder.reviewed, ends_search=True)
            self.history_changed.emit()

        self.starting.emit()
        session.jobs.stream("run", with_statuses, take, end, title)
        self.history_changed.emit()
        self.opened.emit()

    def show(self, past: PastRun | None) -> None:
        """Put a past run in the table, reviewed against today's ontology and decisions."""
        self._open(past)
        if past and self._is_unread:
            self._read(past.run.candidates)
        elif past:
            # It has no title, which would keep Run waiting each time that a tab is opened.
            self._review("", partial(review_run, past.run, keeps_order=True))
        self.opened.emit()

    def set_history(self, history: Iterable[PastRun]) -> None:
        """Replace the history. The table is emptied unless its run is among them."""
        self.history = list(history)
        if not any(past is self.current for past in self.history):
            self.show(None)
        self.history_changed.emit()

    def add_earlier(self, runs: Iterable[PastRun]) -> list[PastRun]:
        """Add runs to the history, and return those that were new. The table is left alone."""
        known = {past.key for past in self.history}
        if new := [past for past in runs if past.key not in known]:
            self.history = sorted([*new, *self.history], key=lambda past: past.started)
            self.history_changed.emit()
        return new

    def add(self, past: PastRun) -> None:
        """Put a run that no search has made in the history, and show it."""
        self.history.append(past)
        self.show(past)
        self.history_changed.emit()

    def pin(self, kept: Sequence[PastRun], among: Sequence[PastRun]) -> None:
        """Keep these runs whatever the limit of kept work, and none of the others `among` them."""
        keys, concerned = {past.key for past in kept}, set(map(id, among))
        changed = {
            id(past): replace(past, is_pinned=past.key in keys)
            for past in self.history
            if id(past) in concerned and past.is_pinned != (past.key in keys)
        }
        if changed:
            self.current = changed.get(id(self.current), self.current)
            self.history = [changed.get(id(past), past) for past in self.history]
            self.history_changed.emit()

    def replace_counts(self, recounted: Mapping[Statement, Candidate]) -> None:
        """Put verified candidates in the place of the sampled ones, and review the run again."""
        assert self.current
        run, keeps_order = self.current.run, self.is_reviewed

        def review(reviewer: Reviewer, decisions: Decisions, job: Job) -> list[Candidate]:
            candidates = [
                recounted.get(old.statement, old) for old in job.stoppable(run.candidates)
            ]
            verified = replace(run, candidates=candidates)
            return review_run(verified, reviewer, decisions, job, keeps_order)

        self._review(_REVIEWING, review)

    def workspace_of(self, candidate: Candidate) -> Workspace:
        """Return the workspace with the data that the candidate was counted on.

        A saved axiom may have moved some instances since. A stale count gets today's data.
        """
        workspace, data = self._session.workspace, self._counted_on
        moved = data is not None and data is not workspace.data
        moved = moved and not candidate.origin.is_stale(self._session.origin)
        if moved and any(listed.statement is candidate.statement for listed in self.candidates):
            return replace(workspace, data=data)
        return workspace

    def select(self, statement: Statement, whole_row: bool = False) -> None:
        """Select the statement's line, widening the table's filter if that hides it."""
        self.select_requested.emit(statement, whole_row)

    def inspect(self, shown: Candidate | TickedRow | None) -> None:
        """Show a candidate or a row in the evidence pane, whether or not it is in the table."""
        self.inspected.emit(shown)

    def review_soon(self) -> None:
        """Review the run again after a short pause, so that quick decisions share one review."""
        if self._shared and self._shared.workspace is not self._session.workspace:
            self._shared = None
        if self.current and not self.is_searching:
            self._review_timer.start()

    def _open(self, past: PastRun | None) -> None:
        """Drop the work on the run in the table, and put this one there, not yet reviewed."""
        self._review_timer.stop()
        for slot in ("run", "review", "verify"):
            self._session.jobs.discard(slot)
        self.current, self.reviewed_with = past, None
        self._counted_on, self._is_new = None, False
        self.candidates = list(past.run.candidates) if past and not self._is_unread else []

    def _read(self, stored: Sequence[Candidate]) -> None:
        """Parse a stored run's candidates: the best at once, and the rest in the background.

        Meanwhile the user can decide, or start another run.
        """
        with suppress(InputError):  # the job comes to it too, and reports it
            for candidate in stored[:_FIRST_BATCH]:
                self.candidates.append(candidate)
        rest = range(len(self.candidates), len(stored))

        def batches(job: Job) -> Iterator[list[Candidate]]:
            job.wait(_SETTLING_SECONDS if len(stored) > _LATER_BATCH else 0)
            batch = []
            for place in rest:
                job.check()
                batch.append(stored[place])
                if len(batch) == _LATER_BATCH:  # few, since each makes the table repaint
                    yield batch
                    batch = []
            yield batch

        def take(parsed: list[list[Candidate]]) -> None:
            self.candidates += chain.from_iterable(parsed)
            self.extended.emit()

        def end(outcome: Outcome) -> None:
            if outcome.complete:
                run = self._store(self.candidates)
                self._review("", partial(review_run, run, keeps_order=True))
            self.extended.emit()

        self._session.jobs.stream("review", batches, take, end)

    def reviewer(self) -> _SharedReviewer:
        """Return the reviewer for this workspace and the run's tolerance, to use in `with`."""
        workspace, tolerance = self._session.workspace, self.tolerance
        shared = self._shared
        if not shared or shared.workspace is not workspace or shared.tolerance != tolerance:
            shared = self._shared = _SharedReviewer(workspace, tolerance)
        return shared

    def _review_again(self) -> None:
        # A review under way may hold recounts or mark the elite, so it is left to end.
        if self._session.jobs.is_running("review"):
            self._review_timer.start()
            return
        assert self.current
        # Rows keep their places while the user works down the list.
        self._review("", partial(review_run, self.current.run, keeps_order=self.is_reviewed))

    def _review(self, title: str, review: _Review, ends_search: bool = False) -> None:
        """Call `review` in a worker, and put the candidates that it gives in the table."""
        shared, decisions = self.reviewer(), self._session.decisions.snapshot()
        is_first = not self.is_reviewed

        def work(job: Job) -> list[Candidate]:
            with shared as reviewer:
                return review(reviewer, decisions, job)

        def announce() -> None:
            self.extended.emit()
            if ends_search and self.current:
                self.finished.emit(self.current.run)

        def take(candidates: list[Candidate]) -> None:
            self._store(candidates)
            self.reviewed_with = decisions
            self.reviewed.emit(is_first)
            announce()

        self._session.jobs.start("review", work, take, title, on_stopped=announce)

    def _store(self, candidates: list[Candidate]) -> Run:
        """Give the run in the table these candidates, in the history too, and return it."""
        before = self.current
        assert before
        self.candidates = candidates
        self.current = replace(before, run=replace(before.run, candidates=tuple(candidates)))
        self.history = [self.current if past is before else past for past in self.history]
        return self.current.run


def _is_replaced(past: PastRun, continued: PastRun | None) -> bool:
    """Tell whether a run is the one that was continued, and no other is compared with it."""
    if continued is None or past.is_pinned:
        return False
    return past.key == continued.key and past.run.evolution is continued.run.evolution
