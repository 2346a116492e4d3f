"""Producing the next items on a second core while the current one is used."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from miner.jobs import POLL_SECONDS, Job

T = TypeVar("T")


@contextmanager
def prefetched(items: Iterator[T], job: Job, ahead: int = 3) -> Iterator[Iterator[T]]:
    """Give an iterator of the same items and errors, which another thread fetches ahead.

    After the block, `items` is left alone. Only a cancelled job does not wait for the item in the
    making, however long that takes.
    """
    pool = ThreadPoolExecutor(1, "prefetching")
    coming = deque(pool.submit(next, items, None) for _ in range(ahead))

    def fetched() -> Iterator[T]:
        while True:
            while not wait([coming[0]], POLL_SECONDS).done:
                job.check()
            if (item := coming.popleft().result()) is None:
                return
            coming.append(pool.submit(next, items, None))
            yield item

    try:
        yield fetched()
    finally:
        pool.shutdown(wait=not job.cancelled, cancel_futures=True)
