"""Remembering arrays within a bounded amount of memory."""

from collections.abc import Callable, Hashable

from numpy.typing import NDArray

from miner.graph.lru import LruCache

_ENTRY_BYTES = 400


class Memo(LruCache[NDArray]):
    def get(self, key: Hashable, compute: Callable[[], NDArray]) -> NDArray:
        if (array := self.find(key)) is None:
            array = compute()
            self.keep(key, array, array.nbytes + _ENTRY_BYTES)
        return array
