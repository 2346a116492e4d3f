"""Reading a whole text file, however it is encoded or compressed, and writing it back the same."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from miner.errors import InputError
from miner.files import limits
from miner.files.compression import Member, open_container, repack
from miner.files.encodings import Transcoder, decoded
from miner.files.sniffing import syntax_of_name
from miner.jobs import Job

# Bytes of memory for each byte of a text that is held whole and then parsed.
_MEMORY_PER_BYTE = 6


@dataclass(frozen=True)
class Document:
    """A file's text, with all that is needed to write it back in the same form.

    `text` has no byte-order mark, and has the line ends that the file has.
    """

    text: str
    member: Member
    encoding: str = "utf-8"
    mark: bytes = b""
    compressions: tuple[str, ...] = ()
    contexts: Mapping[str, Path] = field(default_factory=dict, compare=False)  # given for JSON-LD

    @property
    def base(self) -> str:
        """What the document's relative IRIs resolve against."""
        return self.member.base

    def encode(self, text: str) -> bytes:
        """Return the bytes of a file that is like this one in everything but its text."""
        try:
            content = self.mark + text.encode(self.encoding)
        except UnicodeEncodeError as error:
            reason = f"its encoding, {self.encoding}, cannot hold {text[error.start]!r}"
            raise InputError(reason, self.member) from None
        return repack(content, self.compressions, self.member)


def read_document(
    path: Path, job: Job | None = None, contexts: Mapping[str, Path] | None = None
) -> Document:
    """Read a whole text file, which may be compressed or in an archive.

    Text in an undeclared code page is read only if there is a job to warn of the guess.
    """
    with open_container(path) as container:
        member = _only_member(container.members, path)
        transcoder = Transcoder(member, job.warn if job else None)
        text = whole_text(transcoder.blocks(container.blocks(member)), member, job)
    compressions = tuple(container.compressions)
    return Document(
        text, member, transcoder.encoding, transcoder.mark, compressions, contexts or {}
    )


def read_text(path: Path, job: Job | None = None) -> str:
    return read_document(path, job).text


def _only_member(members: list[Member], path: Path) -> Member:
    """Return the one document of an archive. A licence or a read-me may be packed with it."""
    documents = [member for member in members if syntax_of_name(member.name)] or members
    if len(documents) != 1:
        reason = f"the archive holds {len(members)} files, where one is expected; unpack it first"
        raise InputError(reason, path)
    return documents[0]


def whole_text(blocks: Iterable[bytes], source: object, job: Job | None) -> str:
    """Join blocks of UTF-8 into a text, as long as there is memory enough to parse it."""
    content = bytearray()
    for block in blocks:
        if job:
            job.check()
        if content:  # a file of one block is not worth asking the system about
            limits.check_memory(len(content) * _MEMORY_PER_BYTE, source)
        content += block
    return decoded(bytes(content), source)
