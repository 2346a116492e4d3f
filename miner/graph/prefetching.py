"""Producing the next items on a second core while the current one is used."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

_AHEAD = 3


@contextmanager
def prefetched(items: Iterator[T]) -> Iterator[Iterator[T]]:
    """The same items and errors in the same order. After the block, `items` is left alone."""
    pool = ThreadPoolExecutor(1, "reader")

    def fetched() -> Iterator[T]:
        coming = deque(pool.submit(next, items, None) for _ in range(_AHEAD))
        while (item := coming.popleft().result()) is not None:
            coming.append(pool.submit(next, items, None))
            yield item

    try:
        yield fetched()
    finally:
        pool.shutdown(cancel_futures=True)
