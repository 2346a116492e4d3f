"""A cache bounded in bytes, where `functools.lru_cache` can only count entries."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from numpy.typing import NDArray

T = TypeVar("T")

_ENTRY_BYTES = 400  # what keeping an array costs besides its content


class LruCache(Generic[T]):
    """A cache that forgets the values used longest ago. It may be used from several threads."""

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
            value, _ = entry
            return value

    def keep(self, key: Hashable, value: T, size: int) -> None:
        with self._lock:
            _, replaced_size = self._entries.pop(key, (None, 0))
            self._entries[key] = value, size
            self.size += size - replaced_size
            while self.size > self._capacity:
                _, (_, oldest_size) = self._entries.popitem(last=False)
                self.size -= oldest_size

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.size = 0


class Memo(LruCache[NDArray]):
    """A cache of arrays, which computes those that it lacks."""

    def get(self, key: Hashable, compute: Callable[[], NDArray]) -> NDArray:
        if (array := self.find(key)) is None:
            array = compute()
            self.keep(key, array, array.nbytes + _ENTRY_BYTES)
        return array
