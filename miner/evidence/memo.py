"""Remembering arrays within a bounded amount of memory."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable

from numpy.typing import NDArray

_ENTRY_BYTES = 400


class Memo:
    """Forgets the arrays that were used longest ago."""

    def __init__(self, capacity_bytes: int = 128 << 20) -> None:
        self._arrays: OrderedDict[Hashable, NDArray] = OrderedDict()
        self._free = capacity_bytes
        self._lock = threading.Lock()

    def get(self, key: Hashable, compute: Callable[[], NDArray]) -> NDArray:
        with self._lock:
            if (known := self._arrays.get(key)) is not None:
                self._arrays.move_to_end(key)
                return known
        computed = compute()
        with self._lock:
            if self._arrays.setdefault(key, computed) is computed:
                self._free -= computed.nbytes + _ENTRY_BYTES
            while self._free < 0 and self._arrays:
                self._free += self._arrays.popitem(last=False)[1].nbytes + _ENTRY_BYTES
        return computed
