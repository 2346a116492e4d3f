"""Keeping other processes and threads from a file between reading it and replacing it.

The lock files lie in the cache, so that none shows beside the user's files. A lock therefore holds
among the processes of one user. The system releases it when its process dies.
"""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from hashlib import blake2b
from pathlib import Path

from miner.errors import InputError
from miner.files.folders import cache_folder
from miner.jobs import Job

PATIENCE_SECONDS = 600.0  # the holder may be planning an edit of a large ontology again
_SECONDS_BETWEEN_CHECKS = 0.25


@contextmanager
def locked(*paths: Path, job: Job | None = None, seconds: float | None = None) -> Iterator[None]:
    """Wait until nobody else rewrites these files, and keep others waiting until the block ends.

    The files need not exist. A block must not lock again what it holds already.
    """
    by_name = {_lock_name(path): path for path in paths}
    patience = PATIENCE_SECONDS if seconds is None else seconds
    with ExitStack() as held:
        for name in sorted(by_name):  # in one order, so that no two wait for each other
            for folder in _lock_folders():
                with suppress(OSError):
                    _acquire(folder / name, by_name[name], held, job or Job(), patience)
                    break
        yield


def _lock_name(path: Path) -> str:
    """Return the same name for every way of writing a path, whatever its case and links."""
    place = os.fsencode(os.path.realpath(path).casefold())
    return f"{blake2b(place, digest_size=10).hexdigest()}.lock"


def _lock_folders() -> Iterator[Path]:
    """Yield the folders to try. If none can be written, the work goes on without a lock."""
    yield cache_folder() / "locks"
    import getpass
    import tempfile

    with suppress(OSError, KeyError):  # the home folder is read-only, as in some containers
        yield Path(tempfile.gettempdir(), f"axiomine-locks-{getpass.getuser()}")


def _acquire(lock_file: Path, path: Path, held: ExitStack, job: Job, seconds: float) -> None:
    from filelock import FileLock, Timeout

    lock_file.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(lock_file)
    for _ in range(max(1, round(seconds / _SECONDS_BETWEEN_CHECKS))):
        with suppress(Timeout):
            lock.acquire(timeout=_SECONDS_BETWEEN_CHECKS, poll_interval=0.01)
            held.callback(lock.release)
            return
        job.progress(f"Waiting for another Axiomine to finish with {path.name}")
        job.check()
    raise InputError("another Axiomine is still writing this file; nothing was changed", path)
