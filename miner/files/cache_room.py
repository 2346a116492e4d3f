"""Keeping a folder of the cache within its size."""

import time
from contextlib import suppress
from pathlib import Path

from miner.files import limits

_ABANDONED_AFTER = 3600


def make_room(folder: Path, pattern: str, size: int) -> bool:
    """Removes the files that were opened longest ago, and what killed processes left behind."""
    from shutil import disk_usage

    for leftover in folder.glob(".*.tmp"):
        if time.time() - leftover.stat().st_mtime > _ABANDONED_AFTER:
            leftover.unlink()
    others = {other: other.stat() for other in folder.glob(pattern)}
    held = sum(status.st_size for status in others.values())
    room = min(limits.MAX_CACHE_SIZE, (disk_usage(folder).free + held) // 2) - size
    if room < 0:
        return False
    for other in sorted(others, key=lambda other: others[other].st_mtime_ns):
        if held > room:
            with suppress(OSError):  # Windows keeps a file that another process has mapped
                other.unlink()
                held -= others[other].st_size
    return held <= room
