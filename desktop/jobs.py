"""Work in QThreads, whose results reach the window in batches.

A worker only appends to a queue, which a timer empties. So a fast search cannot flood the event
loop, and what a replaced job still produces has nowhere to land.
"""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from miner.errors import AxiomineError
from miner.jobs import Cancelled, Job, Progress

T = TypeVar("T")

POLL_MILLISECONDS = 25
BATCH_LIMIT = 5_000
STOP_GRACE_SECONDS = 0.25
_LATE_SECONDS = POLL_MILLISECONDS / 1000 + 0.005  # without a poll for so long, the window is behind
_LONGEST_PAUSE_SECONDS = 0.15
_ITEMS_BETWEEN_CHECKS = 50
# Deeply nested expressions recurse further than a thread's default stack on macOS allows.
_STACK_BYTES = 16 * 1024 * 1024


@dataclass(frozen=True, slots=True)
class Outcome:
    """How a job ended: at its end, stopped, or with an error."""

    stopped: bool = False
    error: BaseException | None = None

    @property
    def complete(self) -> bool:
        return not self.stopped and self.error is None


def message_of(error: BaseException) -> str | None:
    """Return one line for a fault in the input or the surroundings, and None for one of our own."""
    if isinstance(error, AxiomineError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error)
    return "There is not enough memory for this." if isinstance(error, MemoryError) else None


class YieldingJob(Job):
    """Pauses at a check while the window is behind with its events.

    Threads share one interpreter, so a busy worker would make each repaint take thrice as long.
    """

    window_due = 0.0  # when the window's thread should have come round again

    def check(self) -> None:
        # The pause is bounded, since the window may be waiting for a lock that the worker holds.
        while 0 < time.monotonic() - self.window_due < _LONGEST_PAUSE_SECONDS:
            time.sleep(0.002)
        super().check()

    def stoppable(self, items: Iterable[T]) -> Iterator[T]:
        """Yield the items, checking more often than `Job` does, so as to give way soon."""
        remaining = iter(items)
        while batch := list(islice(remaining, _ITEMS_BETWEEN_CHECKS)):
            self.check()
            yield from batch


class _Task(QThread):
    """The thread of one job, with the queues in which it leaves what it has for the window."""

    def __init__(
        self,
        work: Callable[[Job], Iterable[Any]],
        on_items: Callable[[list[Any]], object],
        on_end: Callable[[Outcome], object] | None,
        on_failed: Callable[[str], object] | None,
        title: str,
        stoppable: bool,
    ) -> None:
        super().__init__()
        self.work, self.title, self.stoppable = work, title, stoppable
        self.on_items, self.on_end, self.on_failed = on_items, on_end, on_failed
        self.items: deque[Any] = deque()
        self.warnings: deque[str] = deque()
        self.progress = deque([Progress(title)], maxlen=1)
        self.job = YieldingJob(self.progress.append, self.warnings.append)
        self.outcome: Outcome | None = None
        self.stopped_at: float | None = None

    def run(self) -> None:
        try:
            for item in self.work(self.job):
                self.items.append(item)
                self.job.check()
            self.outcome = Outcome()
        except Cancelled:
            self.outcome = Outcome(stopped=True)
        except BaseException as error:  # a panic in a Rust library is not an Exception
            self.outcome = Outcome(error=error)

    def outcome_so_far(self) -> Outcome | None:
        """Return how the job ended, or None while it runs.

        A worker that is slow to notice Stop is not waited for.
        """
        overdue = self.stopped_at and time.monotonic() - self.stopped_at > STOP_GRACE_SECONDS
        return self.outcome or (Outcome(stopped=True) if overdue else None)


class JobRunner(QObject):
    """Runs one job for each slot name. Every callback is made in the window's thread.

    A job with a title is in the foreground: it shows its progress, Stop stops it, and Run waits.
    A callback must not wait for the user, since no other job is served meanwhile.
    """

    busy_changed = Signal()
    progressed = Signal(object)  # Progress
    warned = Signal(str)
    failed = Signal(str)
    crashed = Signal(object)  # an unexpected exception

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._tasks: dict[str, _Task] = {}
        self._threads: list[_Task] = []  # replaced ones too: a QThread must outlive its work
        self._window_due = 0.0
        self._timer = QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)
        self._repainted = QTimer(self, singleShot=True, interval=0)  # fires after pending events
        self._repainted.timeout.connect(self._expect_window)

    def start(
        self,
        slot: str,
        work: Callable[[Job], T],
        on_done: Callable[[T], object],
        title: str = "",
        on_failed: Callable[[str], object] | None = None,
        on_stopped: Callable[[], object] | None = None,
        stoppable: bool = True,
    ) -> None:
        """Run work that has one result, in the place of any job in that slot.

        Without `on_failed`, the window shows the error.
        """
        results: list[T] = []

        def end(outcome: Outcome) -> None:
            if outcome.complete:
                on_done(results[0])
            elif outcome.stopped and on_stopped:
                on_stopped()

        task = _Task(lambda job: [work(job)], results.extend, end, on_failed, title, stoppable)
        self._launch(slot, task)

    def stream(
        self,
        slot: str,
        work: Callable[[Job], Iterable[T]],
        on_items: Callable[[list[T]], object],
        on_end: Callable[[Outcome], object] | None = None,
        title: str = "",
        on_failed: Callable[[str], object] | None = None,
    ) -> None:
        """Run work that yields. `on_end` follows the last batch, however the work ended."""
        self._launch(slot, _Task(work, on_items, on_end, on_failed, title, True))

    @property
    def busy(self) -> bool:
        """Whether a job is in the foreground."""
        return any(task.title for task in self._tasks.values())

    @property
    def can_stop(self) -> bool:
        return any(task.title and task.stoppable for task in self._tasks.values())

    @property
    def is_writing(self) -> bool:
        """Whether a job is under way that cannot be stopped. What it writes must not change."""
        return self.busy and not self.can_stop

    @property
    def idle(self) -> bool:
        """Whether no thread is left, in the foreground or behind it."""
        return not self._tasks and not self._threads

    def is_running(self, slot: str) -> bool:
        return slot in self._tasks

    def stop(self, slot: str | None = None) -> None:
        """Stop one job, or all in the foreground. What they have yielded is still delivered."""
        for name, task in self._tasks.items():
            is_meant = name == slot if slot else bool(task.title)
            if task.stoppable and is_meant:
                task.job.cancel()
                task.stopped_at = task.stopped_at or time.monotonic()

    def discard(self, slot: str) -> None:
        """Stop a job, and make no more of its callbacks."""
        if task := self._tasks.pop(slot, None):
            if task.stoppable:
                task.job.cancel()
            if task.title:
                self.busy_changed.emit()

    def shut_down(self, seconds: float = 3.0) -> bool:
        """Discard every job, and tell whether all threads ended in time."""
        for slot in list(self._tasks):
            self.discard(slot)
        deadline = time.monotonic() + seconds
        for thread in self._threads:
            if thread.stoppable:
                thread.wait(max(0, int((deadline - time.monotonic()) * 1000)))
            else:
                thread.wait()
        self._poll()
        return self.idle

    def _launch(self, slot: str, task: _Task) -> None:
        self.discard(slot)
        self._tasks[slot] = task
        task.job.window_due = self._window_due
        self._threads.append(task)
        task.setStackSize(_STACK_BYTES)
        task.start()
        if not self._timer.isActive():
            self._timer.start()
        if task.title:
            self.busy_changed.emit()

    def _poll(self) -> None:
        self._threads = [thread for thread in self._threads if not thread.isFinished()]
        has_news = any(task.items for task in self._tasks.values())
        self._expect_window(0 if has_news else _LATE_SECONDS)
        for slot, task in list(self._tasks.items()):
            if self._tasks.get(slot) is task:
                self._deliver(slot, task)
        if has_news:
            self._repainted.start()
        if self.idle:
            self._timer.stop()

    def _expect_window(self, seconds: float = _LATE_SECONDS) -> None:
        """Have the workers give way after these seconds, until the window has caught up."""
        self._window_due = time.monotonic() + seconds
        for thread in self._threads:
            thread.job.window_due = self._window_due

    def _deliver(self, slot: str, task: _Task) -> None:
        """Pass on a job's warnings, progress and next batch, and end it if that was all."""
        outcome = task.outcome_so_far()
        while task.warnings:
            self.warned.emit(task.warnings.popleft())
        if task.title and task.progress:
            self.progressed.emit(task.progress.pop())
        if batch := [task.items.popleft() for _ in range(min(len(task.items), BATCH_LIMIT))]:
            task.on_items(batch)
        if outcome is None or task.items or self._tasks.get(slot) is not task:
            return
        del self._tasks[slot]
        self._end(task, outcome)

    def _end(self, task: _Task, outcome: Outcome) -> None:
        try:
            if task.on_end:
                task.on_end(outcome)
        finally:
            if task.title:
                self.busy_changed.emit()
        if outcome.error is None:
            return
        if (message := message_of(outcome.error)) is None:
            self.crashed.emit(outcome.error)
        else:
            (task.on_failed or self.failed.emit)(message)
