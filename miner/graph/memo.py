"""A cache bounded in bytes, where `functools.lru_cache` can only count entries."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from numpy.typing import NDArray

T = TypeVar("T")


class LruCache(Generic[T]):
    """Forgets the values that were used longest ago. May be used from several threads."""

    def __init__(self, capacity_bytes: int = 128 << 20) -> None:
        self._entries: OrderedDict[Hashable, tuple[T, int]] = OrderedDict()
        self._capacity = capacity_bytes
        self._lock = threading.Lock()
        self.size = 0

    def __len__(self) -> int:
        return len(self._entries)

    def find(self, key: Hashable) -> T | None:
        with self._lock:
            if (entry := self._entries.get(key)) is None:
                return None
            self._entries.move_to_end(key)
            return entry[0]

    def keep(self, key: Hashable, value: T, size: int) -> None:
        with self._lock:
            self.size += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, size
            while self.size > self._capacity:
                self.size -= self._entries.popitem(last=False)[1][1]

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.size = 0


_ENTRY_BYTES = 400


class Memo(LruCache[NDArray]):
    def get(self, key: Hashable, compute: Callable[[], NDArray]) -> NDArray:
        if (array := self.find(key)) is None:
            array = compute()
            self.keep(key, array, array.nbytes + _ENTRY_BYTES)
        return array
