"""Counting the rows of the evolution in the table, also while it still runs."""

from dataclasses import replace
from time import monotonic

from PySide6.QtCore import QObject, Signal

from desktop.session import Session
from desktop.state.finds import Find, finds_in
from miner.jobs import Job
from miner.workflows.running.runs import review_run

_SLOT = "finds"
_LEAST_PAUSE_SECONDS = 0.5
_PAUSE_PER_REVIEW = 6  # times as long as the review took, so that the search keeps most of the time


class FindsCounter(QObject):
    """Works out the finds in a worker. That takes a review, so a live run gets one at times."""

    counted = Signal(object, int)  # the finds, and how many generations they cover

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._next_review = 0.0  # by the monotonic clock
        session.runs.opened.connect(self._start_afresh)
        session.runs.history_changed.connect(self._give_way)

    def count(self) -> None:
        """Count the rows of the reviewed run."""
        runs = self._session.runs
        assert runs.current
        candidates, generations = runs.candidates[:], len(runs.current.run.generations or ())
        self._session.jobs.start(
            _SLOT,
            lambda job: finds_in(candidates, job),
            lambda finds: self.counted.emit(finds, generations),
        )

    def count_so_far(self, generations: int) -> None:
        """Review what the search has found by now, unless that was done a moment ago."""
        session, runs, began = self._session, self._session.runs, monotonic()
        if began < self._next_review or session.jobs.is_running(_SLOT):
            return
        assert runs.current
        run = replace(runs.current.run, candidates=runs.candidates[:])
        shared, decisions = runs.reviewer(), session.decisions.snapshot()

        def review(job: Job) -> list[Find]:
            with shared as reviewer:
                return finds_in(review_run(run, reviewer, decisions, job), job)

        def take(finds: list[Find]) -> None:
            pause = max(_LEAST_PAUSE_SECONDS, _PAUSE_PER_REVIEW * (monotonic() - began))
            self._next_review = monotonic() + pause
            self.counted.emit(finds, generations)

        session.jobs.start(_SLOT, review, take)

    def _start_afresh(self) -> None:
        self._session.jobs.discard(_SLOT)
        self._next_review = monotonic() + _LEAST_PAUSE_SECONDS

    def _give_way(self) -> None:
        """Drop the review of a search that has ended, since its real review waits for it."""
        runs = self._session.runs
        if not runs.is_searching and not runs.is_reviewed:
            self._session.jobs.discard(_SLOT)
