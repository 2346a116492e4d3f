"""Whole replies, kept in memory only, and for a limited time."""

import threading
import weakref
from collections.abc import Callable, Hashable
from datetime import datetime, timedelta
from typing import NamedTuple

from miner.graph.endpoint.replies import Row
from miner.graph.memo import LruCache
from miner.jobs import POLL_SECONDS, Job

LIFETIME = timedelta(hours=1)

_CAPACITY_BYTES = 48 << 20
_BYTES_PER_ROW = 200
_BYTES_PER_TERM = 50


class _Entry(NamedTuple):
    """The rows of a reply, with when and for which job they were fetched."""

    rows: list[Row]
    fetched: datetime
    job: weakref.ref[Job]


class ReplyCache(LruCache[_Entry]):
    """A cache of replies. A job gets its own back silently, and another job's with a warning."""

    def __init__(self) -> None:
        super().__init__(_CAPACITY_BYTES)
        self._warned: weakref.WeakSet[Job] = weakref.WeakSet()
        self._turns: weakref.WeakValueDictionary[Hashable, threading.Lock]
        self._turns = weakref.WeakValueDictionary()

    def answer(
        self, key: Hashable, ask: Callable[[], list[Row]], job: Job, from_other_jobs: bool
    ) -> list[Row]:
        """Return the kept rows for a key, or else ask for them and keep them.

        Threads of a job that ask the same at once share one request.
        """
        with self._lock:
            turn = self._turns.setdefault((key, job), threading.Lock())
        while not turn.acquire(timeout=POLL_SECONDS):
            job.check()
        try:
            rows = self._get(key, job, from_other_jobs)
            if rows is None:
                rows = ask()
                self._put(key, rows, job)
            return rows
        finally:
            turn.release()

    def _get(self, key: Hashable, job: Job, from_other_jobs: bool) -> list[Row] | None:
        entry = self.find(key)
        if entry is None or datetime.now() - entry.fetched > LIFETIME:
            return None
        if entry.job() is job:
            return entry.rows
        if not from_other_jobs:
            return None
        with self._lock:
            first_time = job not in self._warned
            self._warned.add(job)
        if first_time:
            job.warn(
                f"This run reuses replies that the endpoint gave around {entry.fetched:%H:%M}. "
                "If the data has changed, clear the cache under Endpoints and run again."
            )
        return entry.rows

    def _put(self, key: Hashable, rows: list[Row], job: Job) -> None:
        text = sum(_BYTES_PER_TERM + len(term) for row in rows for term in row.values())
        size = _BYTES_PER_ROW * (len(rows) + 1) + text
        self.keep(key, _Entry(rows, datetime.now(), weakref.ref(job)), size)


REPLY_CACHE = ReplyCache()
