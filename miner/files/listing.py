"""Which files of a folder or an archive are data."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from miner.errors import InputError
from miner.files.compression import Container, Member, is_hidden, open_container
from miner.files.encodings import Transcoder
from miner.files.sniffing import (
    SYNTAX_OF_EXTENSION,
    Syntax,
    detect_syntax,
    extension_of,
    recognise_syntax,
    syntax_of_name,
)

# These say nothing of the syntax, so the content decides.
_NEUTRAL_EXTENSIONS = {"", ".txt", ".xml", ".json", ".dat", ".data"}
_OPENING_SIZE = 2**18


@dataclass(frozen=True)
class DataFile:
    """A file that the user gave as data, by its name or by its folder."""

    path: Path
    is_named: bool  # by the user, rather than found in a folder

    @property
    def may_be_data(self) -> bool:
        return self.is_named or _may_be_data(self.path.name)

    def syntax_of(self, container: Container, member: Member) -> Syntax | None:
        """Return a member's syntax, or None if it is not data.

        It raises an `InputError` if the user or the member's name says that it is data, and it
        cannot be read.
        """
        is_data = syntax_of_name(member.name) or (self.is_named and len(container.members) == 1)
        if not is_data and not _may_be_data(member.name):
            return None
        blocks = Transcoder(member, lambda _: None).blocks(container.blocks(member))
        try:
            opening = next(blocks, b"")[:_OPENING_SIZE].decode(errors="replace")
        except InputError:
            if is_data or container.compressions:
                raise
            return None
        try:
            return detect_syntax(opening, member.name) if is_data else recognise_syntax(opening)
        except InputError as error:
            raise InputError(error.reason, member) from None

    def holds_data(self) -> bool:
        """Tell whether any member is RDF or OWL. A file that cannot be read is taken to be."""
        if not self.may_be_data:
            return False
        try:
            with open_container(self.path) as container:
                return any(self.syntax_of(container, member) for member in container.members)
        except InputError:
            return True


def data_files(paths: Iterable[Path]) -> list[DataFile]:
    """Return the given files and the files in the given folders, each once."""
    by_real_path: dict[str, DataFile] = {}
    for path in paths:
        if not os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, it never raises
            by_real_path[os.path.realpath(path)] = DataFile(path, is_named=True)
            continue
        if not (inside := _files_in(path)):
            raise InputError("the folder holds no files", path)
        for file in inside:
            by_real_path.setdefault(os.path.realpath(file), DataFile(file, is_named=False))
    return list(by_real_path.values())


def _may_be_data(name: str) -> bool:
    extension = extension_of(name)
    return extension in SYNTAX_OF_EXTENSION or extension in _NEUTRAL_EXTENSIONS


def _files_in(folder: Path) -> list[Path]:
    """Return every file under a folder that is not hidden, in the same order on every system."""
    files: list[Path] = []
    visited: set[Path] = set()
    for parent, folders, names in os.walk(folder, onerror=_refuse, followlinks=True):
        if (real := Path(parent).resolve()) in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = _visible(folders)
        files += [Path(parent, name) for name in _visible(names)]
    return files


def _visible(names: Iterable[str]) -> list[str]:
    return sorted(name for name in names if not is_hidden(name))


def _refuse(error: OSError) -> NoReturn:
    raise InputError(f"cannot be read: {error.strerror}", error.filename)
