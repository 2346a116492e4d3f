"""Reading files that may be compressed or archived, recognised by their first bytes."""

from __future__ import annotations

import io
import re
import stat
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path, PurePosixPath
from typing import IO, TYPE_CHECKING

from miner.errors import InputError, LimitError
from miner.files import limits

if TYPE_CHECKING:
    from zipfile import ZipFile

BLOCK_SIZE = 2**20

# Each is named after the standard module that reads it.
_COMPRESSIONS = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bz2": re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P)"),
    "lzma": re.compile(rb"\xfd7zXZ\x00"),
}
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_UNREAD_FORMATS = {
    "a tar archive": re.compile(rb".{257}ustar[ \x00][ 0]", re.DOTALL),
    "a 7z archive": re.compile(rb"7z\xbc\xaf"),
    "a RAR archive": re.compile(rb"Rar!\x1a"),
    "compressed with Zstandard": re.compile(rb"\x28\xb5\x2f\xfd"),
    "an HDT file": re.compile(rb"\$HDT"),
    "an archive inside another": re.compile(rb"PK\x03\x04"),
}
_COMPRESSION_SUFFIXES = re.compile(r"(?:\.(?:gz|bz2|xz|zip))+$", re.IGNORECASE)


def unpacked_name(name: str) -> str:
    """Return a file name without its suffixes of compression, such as `.gz`."""
    return _COMPRESSION_SUFFIXES.sub("", name)


def is_hidden(name: str) -> bool:
    """Tell whether a part of a relative path is what systems and tools keep for themselves."""
    return any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(name).parts)


@dataclass(frozen=True)
class Member:
    """The content of a file, or of one entry in a zip archive."""

    path: Path
    entry: str = ""

    def __str__(self) -> str:
        return f"{self.path} ({self.entry})" if self.entry else str(self.path)

    @property
    def name(self) -> str:
        return unpacked_name(self.entry or self.path.name)

    @property
    def base(self) -> str:
        """The IRI that relative IRIs resolve against. Compressing a file does not change it."""
        return (self.path.resolve().parent / self.name).as_uri()


class Container:
    """An open file and its members: the file itself, or the entries of a zip archive."""

    def __init__(self, path: Path, file: IO[bytes], archive: ZipFile | None) -> None:
        self._file = file
        self._archive = archive
        self._unpacked = 0
        self.compressions: list[str] = []  # of the member read last, outermost first
        self.members = [Member(path)]
        if archive:
            names = [name for name in archive.namelist() if not name.endswith("/")]
            self.members = [Member(path, name) for name in names if not is_hidden(name)]

    @property
    def position(self) -> int:
        """How many bytes of the file on disk have been read."""
        return self._file.tell()

    def blocks(self, member: Member) -> Iterator[bytes]:
        """Yield a member's unpacked bytes, from the start. Only one can be read at a time."""
        with _explaining_faults(member), ExitStack() as stack:
            stream = self._stream(member, stack)
            while block := stream.read(BLOCK_SIZE):
                self._unpacked += len(block)
                limits.check_unpacked_size(self.position, self._unpacked, member)
                yield block

    def _stream(self, member: Member, stack: ExitStack) -> IO[bytes]:
        """Open a member through all its layers of compression. `stack` closes them."""
        stream = self._file
        if self._archive:
            stream = stack.enter_context(self._archive.open(member.entry))
        else:
            self._unpacked = 0
        self.compressions = []
        while compression := _compression_of(stream, member):
            if len(self.compressions) == limits.MAX_COMPRESSION_LAYERS:
                reason = f"it is compressed more than {limits.MAX_COMPRESSION_LAYERS} times over"
                raise LimitError(f"past the decompression limit: {reason}", member)
            self.compressions.append(compression)
            stream = stack.enter_context(import_module(compression).open(stream))
        return stream


@contextmanager
def open_container(path: Path) -> Iterator[Container]:
    """Open a file, which may be a zip archive. What cannot be read raises an `InputError`."""
    with ExitStack() as stack:
        with _explaining_faults(path):
            if not stat.S_ISREG(mode := path.stat().st_mode):
                kind = "a folder" if stat.S_ISDIR(mode) else "a pipe or a device"
                raise InputError(f"this is {kind}, not a file", path)
            file = stack.enter_context(path.open("rb"))
            archive = None
            if file.read(4) in _ZIP_STARTS:
                from zipfile import ZipFile

                archive = stack.enter_context(ZipFile(file))
        yield Container(path, file, archive)


def repack(content: bytes, compressions: Sequence[str], member: Member) -> bytes:
    """Return the bytes of a file like the member's own, with this content in its place."""
    for compression in reversed(compressions):
        options = {"mtime": 0} if compression == "gzip" else {}
        content = import_module(compression).compress(content, **options)
    if not member.entry:
        return content
    from zipfile import ZipFile

    packed = io.BytesIO()
    with _explaining_faults(member), ZipFile(member.path) as old, ZipFile(packed, "w") as new:
        new.comment = old.comment
        for entry in old.infolist():
            limits.check_unpacked_size(entry.compress_size, entry.file_size, member)
            new.writestr(entry, content if entry.filename == member.entry else old.read(entry))
    return packed.getvalue()


def _compression_of(stream: IO[bytes], member: Member) -> str | None:
    """Return the compression of a stream, if any. A format that is not read is refused."""
    stream.seek(0)
    start = stream.read(512)
    stream.seek(0)
    for description, signature in _UNREAD_FORMATS.items():
        if signature.match(start):
            raise InputError(f"this is {description}, which is not read; unpack it first", member)
    return next((name for name, signature in _COMPRESSIONS.items() if signature.match(start)), None)


@contextmanager
def _explaining_faults(source: object) -> Iterator[None]:
    """Turn the errors of reading and unpacking into an `InputError` about `source`."""
    try:
        yield
    except EOFError:
        raise InputError("the compressed file is cut off", source) from None
    except FileNotFoundError:
        raise InputError("there is no such file", source) from None
    except Exception as error:
        from lzma import LZMAError
        from zipfile import BadZipFile

        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"cannot be read: {error.strerror}", source) from None
        if isinstance(error, OSError | zlib.error | LZMAError | BadZipFile):
            reason = f"the compressed file is damaged or cut off ({error})"
            raise InputError(reason, source) from None
        if isinstance(error, RuntimeError | ValueError):  # a password, an unknown method, a name
            raise InputError(f"cannot be opened: {error}", source) from None
        raise
