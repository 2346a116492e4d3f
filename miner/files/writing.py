"""Replacing a file so that it is either the old one or the new one, whatever happens.

A file from `tempfile` would be private, whatever the umask or the file that it replaces.
"""

import os
import stat
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path
from typing import BinaryIO

from miner.errors import InputError
from miner.files.listing import data_files
from miner.files.outputs import Output, check_replaces_own_kind, kind_of

_ANY_WRITER = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_IN_USE_ON_WINDOWS = (5, 32)  # access denied, and sharing violation
_PAUSES_SECONDS = (0.01, 0.03, 0.1, 0.3, 1.0)


def write_atomically(path: Path, content: bytes, *, is_vetted: bool = False) -> None:
    """Write a file so that it is either whole or as it was.

    It keeps the file's permissions and owner, and writes through a symbolic link. It replaces only
    an earlier output of the content's kind. `is_vetted` is for a caller that has read the file and
    knows that nothing is lost, as when it inserts text.
    """
    _check_writable(path)
    try:
        if _is_stream(path):
            with path.open("ab") as stream:
                stream.write(content)
            return
        if not is_vetted:
            check_replaces_own_kind(path, *kind_of(content))
        target = Path(os.path.realpath(path))
        with replacing(target) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
    except BrokenPipeError:
        raise
    except OSError as error:
        reason = f"could not be written, and is as it was: {error.strerror or error}"
        raise InputError(reason, path) from None
    _sync_folder(target.parent)


@contextmanager
def replacing(target: Path) -> Iterator[BinaryIO]:
    """Provide a new file beside the target, which takes its place if the block ends well."""
    temporary = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            if target.exists():
                _copy_access(target, temporary)
            yield file
        _rename_patiently(temporary, target)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _rename_patiently(source: Path, target: Path) -> None:
    """Rename a file over another, which Windows refuses while any process is reading that one."""
    for pause in _PAUSES_SECONDS:
        try:
            source.replace(target)
            return
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _IN_USE_ON_WINDOWS:
                raise
            time.sleep(pause)
    source.replace(target)


def is_read_only(path: Path) -> bool:
    """Tell whether `write_atomically` would refuse for want of permission."""
    return _denial(path) is not None


def writable_place(path: Path) -> Path:
    """Return the path or, if its folder is read-only, a free name like it in the home folder."""
    if not path.parent.is_dir() or os.access(path.parent, os.W_OK):
        return path
    numbered = (f"{path.stem}-{number}{path.suffix}" for number in count(2))
    places = (Path.home() / name for name in chain([path.name], numbered))
    return next(place for place in places if not place.exists())


def check_output(path: Path, inputs: Iterable[Path], kind: Output | None = None) -> None:
    """Refuse, before any slow work, an output that cannot be written or would replace an input."""
    for given in inputs:
        if _is_same_file(path, given):
            raise InputError("this is one of the inputs; choose another file", path)
        if given.is_dir() and path.exists():
            same = (file for file in data_files([given]) if _is_same_file(path, file.path))
            if any(file.holds_data() for file in same):
                raise InputError(f"this is part of the data in {given}; choose another file", path)
    _check_writable(path)
    if kind and not _is_stream(path):
        check_replaces_own_kind(path, kind)


def _is_same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


def _is_stream(path: Path) -> bool:
    """Tell whether a path is a pipe or a device, which is written to and never replaced."""
    if path.as_posix().startswith(("/dev/std", "/dev/fd/")):  # even if redirected to a file
        return True
    return path.exists() and not path.is_file() and not path.is_dir()


def _check_writable(path: Path) -> None:
    folder = Path(os.path.realpath(path)).parent
    try:
        if _is_stream(path):
            return
        if path.is_dir():
            raise InputError("this is a folder; give the name of a file", path)
        if not folder.is_dir():
            raise InputError(f"the folder {folder} does not exist", path)
        if denial := _denial(path):
            raise InputError(denial, path)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path) from None


def _denial(path: Path) -> str | None:
    """Return why permissions forbid replacing a file, or None if they allow it."""
    target = Path(os.path.realpath(path))
    # The mode counts too, since an administrator has access to what is marked read-only.
    if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & _ANY_WRITER):
        return "the file is read-only"
    if target.parent.is_dir() and not os.access(target.parent, os.W_OK):
        return f"the folder {target.parent} is read-only"
    return None


def _copy_access(original: Path, copy: Path) -> None:
    """Give a copy the owner and the permissions of the original, as far as that is allowed."""
    import shutil

    status = original.stat()
    if hasattr(os, "chown"):
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):  # only an administrator may give a file away
                os.chown(copy, owner, group)
    with suppress(OSError):  # some file systems have no permissions
        shutil.copystat(original, copy)
        os.utime(copy)


def _sync_folder(folder: Path) -> None:
    """Flush a folder to disk, so that a replacement in it outlasts a power cut."""
    with suppress(OSError):  # Windows cannot open a folder, and does not need to
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
