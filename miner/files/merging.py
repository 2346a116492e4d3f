"""Putting our changes into what another process has stored since we read it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")
Stamp = tuple[int, int, int]


def merged_values(base: Mapping[K, V], ours: Mapping[K, V], theirs: Mapping[K, V]) -> dict[K, V]:
    """Return their values with our changes to `base`. Where both changed one, ours stands."""
    merged = {
        key: value
        for key, value in theirs.items()
        if key in ours or key not in base or base[key] != value
    }
    return merged | {
        key: value for key, value in ours.items() if key not in base or base[key] != value
    }


def merged_items(base: Sequence[V], ours: Sequence[V], theirs: Sequence[V]) -> list[V]:
    """Return our items without those that they removed from `base`, and then their new ones."""
    staying = [item for item in ours if item in theirs or item not in base]
    return staying + [item for item in theirs if item not in base and item not in ours]


def stamp_of(path: Path) -> Stamp | None:
    """Return what changes when the file does, its time first, or None if there is no file."""
    with suppress(OSError):
        status = path.stat()
        return status.st_mtime_ns, status.st_ino, status.st_size
    return None
