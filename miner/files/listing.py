"""Which files of a folder or an archive are data."""

import os
from collections.abc import Iterable
from pathlib import Path

from miner.errors import InputError
from miner.files.compression import is_hidden
from miner.files.sniffing import SYNTAX_OF_EXTENSION, extension_of

# These say nothing of the syntax, so the content decides.
_NEUTRAL_EXTENSIONS = {"", ".txt", ".xml", ".json", ".dat", ".data"}


def may_be_data(name: str) -> bool:
    extension = extension_of(name)
    return extension in SYNTAX_OF_EXTENSION or extension in _NEUTRAL_EXTENSIONS


def files_in(folder: Path) -> list[Path]:
    """Every file under the folder that is not hidden, in the same order on every system."""
    found: list[Path] = []
    visited: set[Path] = set()
    for parent, folders, names in os.walk(folder, onerror=_refuse, followlinks=True):
        if (real := Path(parent).resolve()) in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = _visible(folders)
        found += [Path(parent, name) for name in _visible(names)]
    return found


def _visible(names: Iterable[str]) -> list[str]:
    return sorted(name for name in names if not is_hidden(name))


def _refuse(error: OSError) -> None:
    raise InputError(f"cannot be read: {error.strerror}", error.filename)
