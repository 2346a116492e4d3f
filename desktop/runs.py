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
from miner.reports.run_file import StoredCandidates
from miner.review.reviewer import Reviewer
from miner.workflows.projects.decisions import Decisions
from miner.workflows.projects.project import PastRun, tolerance_from
from miner.workflows.running.methods import Method, Settings
from miner.workflows.running.runs import in_given_order, new_run, restating_for
from miner.workflows.workspace import Workspace

Amend = Callable[[Candidate], Candidate]
Rank = Callable[[list[Candidate]], list[Candidate]]

_REVIEW_DELAY_MILLISECONDS = 120
_FIRST_BATCH, _LATER_BATCH = 30, 2_000
_SETTLING_SECONDS = 1.0  # that a large run waits, for the window to draw and to load its tab
_REVIEWING = "Reviewing the candidates"


class _Session(Protocol):
    """What the runs read of the session that holds them."""

    workspace: Workspace
    tolerance: Tolerance
    decisions: Decisions
    jobs: JobRunner


class _SharedReviewer:
    """Made in the first worker that needs it, and used by one worker at a time."""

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
    starting = Signal()  # a search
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
        self._shared: _SharedReviewer | None = None
        self._review_timer = QTimer(self, singleShot=True, interval=_REVIEW_DELAY_MILLISECONDS)
        self._review_timer.timeout.connect(self._review_again)

    @property
    def is_searching(self) -> bool:
        return self._session.jobs.is_running("run")

    @property
    def is_filling(self) -> bool:
        """Whether candidates still come, from a search or from a stored run."""
        return self.is_searching or (self._is_unread and self._session.jobs.is_running("review"))

    @property
    def _is_unread(self) -> bool:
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
        """That of the run in the table, which its scores were computed with."""
        return tolerance_from(self.current.run.settings if self.current else {})

    def search(self, method: Method[Settings], settings: Settings, title: str) -> None:
        search = partial(method.search, settings, self._session.workspace, self._session.tolerance)
        self.start(method.name, method.stored(settings), search, title)

    def start(
        self,
        method: str,
        settings: Mapping[str, Any],
        search: Callable[[Job], Iterable[Any]],
        title: str = "",
        on_reports: Callable[[list[Any]], object] | None = None,
        details: Callable[[], Mapping[str, Any]] = dict,
        resume: bool = False,
        amend: Amend | None = None,
        rank: Rank | None = None,
    ) -> None:
        """Runs a search in a thread and streams its candidates into the table.

        Whatever else the search yields goes to `on_reports`. `details` gives the run's last fields,
        and `amend` is applied to each candidate before the review. With `resume` the candidates
        join those of the latest run of this method, which this one replaces. `rank` orders them
        in place of the review.
        """
        session, data = self._session, self._session.workspace.dataset
        same_method = (past for past in reversed(self.history) if past.run.method == method)
        earlier = next(same_method, None) if resume else None
        run = new_run(method, settings, session.workspace, session.tolerance)
        run = replace(run, candidates=tuple(earlier.run.candidates) if earlier else ())
        started = PastRun(title or method.capitalize(), datetime.now().replace(microsecond=0), run)
        self.history = [past for past in self.history if past is not earlier]
        self._open(started)
        self._counted_on = data
        shared = self.reviewer()

        def with_statuses(job: Job) -> Iterator[Any]:
            for item in search(job):
                if isinstance(item, Candidate):
                    with shared as reviewer:
                        item = reviewer.with_status(item)
                yield item

        def take(items: list[Any]) -> None:
            self.candidates += [item for item in items if isinstance(item, Candidate)]
            self.extended.emit()
            reports = [item for item in items if not isinstance(item, Candidate)]
            if reports and on_reports:
                on_reports(reports)

        def end(outcome: Outcome) -> None:
            found = tuple(self.candidates)
            ended = replace(run, candidates=found, complete=outcome.complete, **details())
            self.current = replace(started, run=ended)
            if found or outcome.complete:
                self.history.append(self.current)
            self._review(_REVIEWING if outcome.complete else "", amend, rank, ends_search=True)
            self.history_changed.emit()

        self.starting.emit()
        session.jobs.stream("run", with_statuses, take, end, started.title)
        self.history_changed.emit()
        self.opened.emit()

    def show(self, past: PastRun | None) -> None:
        """Puts a past run in the table, reviewed against today's ontology and decisions."""
        self._open(past)
        if past and self._is_unread:
            self._read(past.run.candidates)
        elif past:
            self._review(_REVIEWING, rank=list)
        self.opened.emit()

    def set_history(self, history: Iterable[PastRun]) -> None:
        self.history = list(history)
        if not any(past is self.current for past in self.history):
            self.show(None)
        self.history_changed.emit()

    def add_earlier(self, runs: Iterable[PastRun]) -> list[PastRun]:
        """Leaves the table alone. Returns those that the history did not have."""
        known = {past.key for past in self.history}
        if new := [past for past in runs if past.key not in known]:
            self.history = sorted([*new, *self.history], key=lambda past: past.started)
            self.history_changed.emit()
        return new

    def replace_counts(self, recounted: Mapping[Statement, Candidate]) -> None:
        """Puts verified candidates in the place of the sampled ones."""
        self._review(_REVIEWING, lambda one: recounted.get(one.statement, one))

    def workspace_of(self, candidate: Candidate) -> Workspace:
        """With the instances as they were counted: a saved axiom may have moved some since."""
        workspace, data = self._session.workspace, self._counted_on
        moved = data is not None and data is not workspace.data
        if moved and any(one.statement is candidate.statement for one in self.candidates):
            return replace(workspace, data=data)
        return workspace

    def select(self, statement: Statement, whole_row: bool = False) -> None:
        """Selects the statement's line, widening the table's filter if that hides it."""
        self.select_requested.emit(statement, whole_row)

    def inspect(self, shown: Candidate | TickedRow | None) -> None:
        """Shows a candidate or a row in the evidence pane, whether or not it is in the table."""
        self.inspected.emit(shown)

    def review_soon(self) -> None:
        if self._shared and self._shared.workspace is not self._session.workspace:
            self._shared = None
        if self.current and not self.is_searching:
            self._review_timer.start()

    def _open(self, past: PastRun | None) -> None:
        self._review_timer.stop()
        for slot in ("run", "review", "verify"):
            self._session.jobs.discard(slot)
        self.current, self.reviewed_with = past, None
        self._counted_on = None
        self.candidates = list(past.run.candidates) if past and not self._is_unread else []

    def _read(self, stored: Sequence[Candidate]) -> None:
        """The best at once, the rest in the background: she can decide, or start another run."""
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

        def take(read: list[list[Candidate]]) -> None:
            self.candidates += chain.from_iterable(read)
            self.extended.emit()

        def end(outcome: Outcome) -> None:
            if outcome.complete:
                self._store(self.candidates)
                self._review("", rank=list)
            self.extended.emit()

        self._session.jobs.stream("review", batches, take, end)

    def reviewer(self) -> _SharedReviewer:
        workspace, tolerance = self._session.workspace, self.tolerance
        shared = self._shared
        if not shared or shared.workspace is not workspace or shared.tolerance != tolerance:
            shared = self._shared = _SharedReviewer(workspace, tolerance)
        return shared

    def _review_again(self) -> None:
        # A review under way may hold amendments, so it is left to end.
        if self._session.jobs.is_running("review"):
            self._review_timer.start()
        else:
            self._review("")

    def _review(
        self,
        title: str,
        amend: Amend | None = None,
        rank: Rank | None = None,
        ends_search: bool = False,
    ) -> None:
        shared, decisions = self.reviewer(), self._session.decisions.snapshot()
        assert self.current
        before, is_first = self.current.run.candidates, not self.is_reviewed
        restating = restating_for(self.current.run.method, self.current.run.settings)

        def review(job: Job) -> list[Candidate]:
            amended = list(job.stoppable(map(amend, before) if amend else before))
            accepted, rejected = decisions.in_force(), decisions.rejected()
            with shared as reviewer:
                ranked = reviewer.review(amended, job, accepted, rejected, restating)
            if is_first and not rank:
                return ranked
            # Rows keep their places while the user works down the list.
            in_place = in_given_order(amended, ranked)
            return rank(in_place) if rank else in_place

        def announce() -> None:
            self.extended.emit()
            if ends_search and self.current:
                self.finished.emit(self.current.run)

        def take(candidates: list[Candidate]) -> None:
            self._store(candidates)
            self.reviewed_with = decisions
            self.reviewed.emit(is_first)
            announce()

        self._session.jobs.start("review", review, take, title, on_stopped=announce)

    def _store(self, candidates: list[Candidate]) -> None:
        before = self.current
        assert before
        self.candidates = candidates
        self.current = replace(before, run=replace(before.run, candidates=tuple(candidates)))
        self.history = [self.current if past is before else past for past in self.history]
