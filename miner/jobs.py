"""The one object that long work is handed, for progress, warnings and cancellation."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from math import inf
from typing import TypeVar

T = TypeVar("T")

PROGRESS_INTERVAL = 0.05  # seconds between reports with the same message
POLL_SECONDS = 0.05  # between looks at whether to stop
_ITEMS_BETWEEN_CHECKS = 1000


class Cancelled(Exception):
    """The error that ends work whose job was cancelled. What it yielded before stands."""


class TimeIsUp(Cancelled):
    """The cancellation of a `Subjob` that has passed its time limit. The whole job goes on."""


@dataclass(frozen=True, slots=True)
class Progress:
    """What a job is doing and, where that is known, how many of its steps are done."""

    message: str
    done: int | None = None
    total: int | None = None


class Job:
    """A handle by which another thread follows and stops a piece of work."""

    def __init__(
        self,
        on_progress: Callable[[Progress], None] | None = None,
        on_warning: Callable[[str], None] | None = None,
    ) -> None:
        self._on_progress = on_progress
        self._on_warning = on_warning
        self._cancelled = threading.Event()
        self._reported_at = 0.0
        self._reported_message = ""
        self.warnings: list[str] = []

    def cancel(self) -> None:
        self._cancelled.set()

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def check(self) -> None:
        """Raise `Cancelled` if the work is to stop."""
        if self._cancelled.is_set():
            raise Cancelled

    def stoppable(self, items: Iterable[T]) -> Iterator[T]:
        """Yield the items, and check for cancellation now and then.

        This is for a long loop of quick steps.
        """
        remaining = iter(items)
        while batch := list(islice(remaining, _ITEMS_BETWEEN_CHECKS)):
            self.check()
            yield from batch

    def wait(self, seconds: float) -> None:
        """Sleep, but wake when cancelled."""
        self._cancelled.wait(seconds)
        self.check()

    def progress(self, message: str, done: int | None = None, total: int | None = None) -> None:
        """Report progress, throttled, and stop here if cancelled."""
        self.check()
        if self._on_progress is None:
            return
        now = time.monotonic()
        if message != self._reported_message or now - self._reported_at >= PROGRESS_INTERVAL:
            self._reported_at, self._reported_message = now, message
            self._on_progress(Progress(message, done, total))

    def warn(self, message: str) -> None:
        """Record a warning and pass it on, unless it was given before."""
        if message not in self.warnings:
            self.warnings.append(message)
            if self._on_warning:
                self._on_warning(message)


class Subjob(Job):
    """A part of another job, with its own time limit.

    It also has its own list of warnings, which a cache can keep and repeat.
    """

    def __init__(self, whole: Job, seconds: float = inf) -> None:
        super().__init__(None, whole.warn)
        self._whole, self._cancelled = whole, whole._cancelled
        self._deadline = time.monotonic() + seconds

    def check(self) -> None:
        self._whole.check()
        if time.monotonic() >= self._deadline:
            raise TimeIsUp

    def progress(self, message: str, done: int | None = None, total: int | None = None) -> None:
        self.check()
        self._whole.progress(message, done, total)
