"""Learning from a few timeouts which kinds of question a server cannot answer."""

import threading
import time
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from miner.graph.endpoint.faults import GivenUp, TimedOut

MEMORY_SECONDS = 600
WHOLE_GRAPH, WHOLE_CLASS = "reading the whole graph", "counting a whole class"

_ACCIDENTS = 1  # so many timeouts say nothing of a server


class Patience:
    """A record of timeouts by kind of query.

    A kind is given up while it has timed out more often than it was answered.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._lead: Counter[Hashable] = Counter()  # for each kind, timeouts less answers
        self._timeouts = 0
        self._last_timeout = 0.0

    @contextmanager
    def trying(self, kind: Hashable, tries: int = 1) -> Iterator[None]:
        """Run a block that asks a query of this kind, and record whether it timed out.

        Raise `GivenUp` instead if the kind's timeouts outnumber its answers by `tries`.
        """
        with self._lock:
            if self._timeouts and time.monotonic() - self._last_timeout > MEMORY_SECONDS:
                self._lead, self._timeouts = Counter(), 0
            if self._timeouts > _ACCIDENTS and self._lead[kind] >= tries:
                raise GivenUp("not asked, since the server timed out on others of its kind")
        try:
            yield
        except GivenUp:
            raise
        except TimedOut:
            with self._lock:
                self._lead[kind] += 1
                self._timeouts += 1
                self._last_timeout = time.monotonic()
            raise
        with self._lock:
            self._lead[kind] -= 1
