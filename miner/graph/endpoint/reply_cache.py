"""Whole replies, kept in memory only, and for a limited time."""

import threading
import weakref
from collections import OrderedDict
from collections.abc import Hashable
from datetime import datetime, timedelta
from typing import NamedTuple

from miner.graph.endpoint.replies import Row
from miner.jobs import Job

LIFETIME = timedelta(hours=1)

_CAPACITY_BYTES = 48 << 20
_BYTES_PER_ROW = 200
_BYTES_PER_TERM = 50


class _Entry(NamedTuple):
    rows: list[Row]
    fetched: datetime
    job: weakref.ref[Job]
    size: int


class ReplyCache:
    """A job gets its own replies back silently, and another job's only with a warning."""

    def __init__(self) -> None:
        self._entries: OrderedDict[Hashable, _Entry] = OrderedDict()
        self._warned: weakref.WeakSet[Job] = weakref.WeakSet()
        self._lock = threading.Lock()
        self.size = 0

    def __len__(self) -> int:
        return len(self._entries)

    def get(self, key: Hashable, job: Job, from_other_jobs: bool) -> list[Row] | None:
        with self._lock:
            entry = self._entries.get(key)
            if entry is None or datetime.now() - entry.fetched > LIFETIME:
                return None
            self._entries.move_to_end(key)
            if entry.job() is job:
                return entry.rows
            if not from_other_jobs:
                return None
            first_time = job not in self._warned
            self._warned.add(job)
        if first_time:
            job.warn(
                f"This run reuses replies that the endpoint gave around {entry.fetched:%H:%M}. "
                "If the data has changed, clear the cache under Endpoints and run again."
            )
        return entry.rows

    def put(self, key: Hashable, rows: list[Row], job: Job) -> None:
        text = sum(_BYTES_PER_TERM + len(term) for row in rows for term in row.values())
        size = _BYTES_PER_ROW * (len(rows) + 1) + text
        with self._lock:
            if replaced := self._entries.pop(key, None):
                self.size -= replaced.size
            self._entries[key] = _Entry(rows, datetime.now(), weakref.ref(job), size)
            self.size += size
            while self.size > _CAPACITY_BYTES:
                self.size -= self._entries.popitem(last=False)[1].size

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.size = 0


REPLY_CACHE = ReplyCache()
