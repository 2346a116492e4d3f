"""The queries sent by this process, most recent last. Headers, and so secrets, are not kept."""

import threading
from collections import deque
from dataclasses import dataclass
from datetime import datetime

_KEPT_QUERIES = 1000
_KEPT_CHARACTERS = 20_000


@dataclass(frozen=True, slots=True)
class LoggedQuery:
    """One query that was sent, with how long it took and how it ended."""

    number: int
    sent: datetime
    address: str
    query: str
    seconds: float
    outcome: str

    def __str__(self) -> str:
        heading = f"{self.sent:%H:%M:%S} {self.address} {self.seconds:.2f} s, {self.outcome}"
        return f"# {' '.join(heading.split())}\n{self.query}\n"


class QueryLog:
    """A list of the latest queries, which may be used from several threads."""

    def __init__(self) -> None:
        self._entries: deque[LoggedQuery] = deque(maxlen=_KEPT_QUERIES)
        self._lock = threading.Lock()
        self.total = 0

    def add(self, sent: datetime, address: str, query: str, outcome: str) -> None:
        seconds = (datetime.now() - sent).total_seconds()
        if (excess := len(query) - _KEPT_CHARACTERS) > 0:
            query = f"{query[:_KEPT_CHARACTERS]}\n# and {excess:,} more characters"
        with self._lock:
            self.total += 1
            self._entries.append(LoggedQuery(self.total, sent, address, query, seconds, outcome))

    def entries(self) -> list[LoggedQuery]:
        with self._lock:
            return list(self._entries)


QUERY_LOG = QueryLog()
