"""Turning the bytes of a text file, in whatever encoding, into UTF-8.

pyoxigraph reads only plain UTF-8 without a byte-order mark.
"""

import codecs
import itertools
import os
import re
from collections.abc import Callable, Generator, Iterable, Iterator

from miner.errors import InputError

CODE_PAGE_VARIABLE = "AXIOMINE_CODE_PAGE"

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_MARKS = {encoding: "\ufeff".encode(encoding) for encoding in (*_WIDE, "utf-8")}
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*?\sencoding\s*=\s*["']([\w.:-]+)["']""")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_DECODED_CHARACTER = re.compile("[^\x00-\x7f\udc80-\udcff]")


def code_page() -> str:
    """Return the encoding of files that are not UTF-8 and do not say what they are."""
    return os.environ.get(CODE_PAGE_VARIABLE) or "windows-1252"


class Transcoder:
    """A converter of one file's bytes to UTF-8, which notes the encoding that it found.

    It follows a byte-order mark or an XML declaration, and otherwise expects UTF-8. Text that is
    plainly not UTF-8 is read in the `code_page`. That is a guess, so it comes with a warning, or is
    refused if nobody can be warned. Stray bytes amid real UTF-8 are damage, not another encoding:
    they pass through, for `decoded` or the reader of lines to report.
    """

    def __init__(self, source: object, warn: Callable[[str], None] | None) -> None:
        self._source = source
        self._warn = warn
        self._line = 1
        self._is_settled = False  # whether the encoding is beyond doubt
        self.encoding = "utf-8"
        self.mark = b""

    def blocks(self, raw: Iterable[bytes]) -> Iterator[bytes]:
        """Yield the file's blocks in UTF-8, without a byte-order mark."""
        remaining = iter(raw)
        first = next(remaining, b"")
        self._recognise(first)
        blocks = itertools.chain([first[len(self.mark) :]], remaining)
        if self.encoding == "utf-8":
            unconverted = yield from self._while_utf8(blocks)
            blocks = itertools.chain(unconverted, blocks)
        if self.encoding != "utf-8":
            yield from self._recoded(blocks)

    def _recognise(self, start: bytes) -> None:
        """Take the encoding from a byte-order mark, from zero bytes or from an XML declaration."""
        for encoding, mark in _MARKS.items():
            if start.startswith(mark):
                self.encoding, self.mark, self._is_settled = encoding, mark, True
                return
        for encoding in _WIDE:
            opening = start[:8].decode(encoding, "replace")
            if b"\0" in start[:2] and opening.isascii() and "\0" not in opening:
                self.encoding = encoding
                return
        if declared := _XML_DECLARATION.match(start):
            encoding = self._known(declared[1].decode())
            # What declares UTF-16 in single bytes was saved again as something else.
            if not encoding.startswith(("utf", "ascii")):
                self.encoding = encoding

    def _known(self, name: str) -> str:
        """Return Python's name for an encoding, or refuse one that it does not know."""
        try:
            "".encode(name)
        except (LookupError, UnicodeError):
            raise InputError(f"the encoding {name!r} is unknown", self._source) from None
        return codecs.lookup(name).name

    def _while_utf8(self, blocks: Iterator[bytes]) -> Generator[bytes, None, list[bytes]]:
        """Yield the blocks while they are UTF-8, and return the first that is not, if any."""
        for block in blocks:
            if not self._is_settled:
                if not block.isascii():
                    block += next(blocks, b"")  # so that no character is judged by its first half
                    if self._falls_back(block):
                        return [block]
                self._line += block.count(b"\n")
            yield block
        return []

    def _falls_back(self, block: bytes) -> bool:
        """Judge the first block that is not ASCII, and tell whether the code page is now used."""
        self._is_settled = True
        text, _ = codecs.utf_8_decode(block, "surrogateescape", False)
        stray = _STRAY_BYTE.search(text)
        if not stray or len(_STRAY_BYTE.findall(text)) <= len(_DECODED_CHARACTER.findall(text)):
            return False
        line = self._line + text.count("\n", 0, stray.start())
        if "\0" in text:
            raise InputError("this is not a text file", self._source)
        if self._warn is None:
            raise InputError(_not_utf8(ord(stray.group()) & 0xFF), self._source, line)
        self.encoding = self._known(code_page())
        words = re.split(r'[\s"<>]', text[max(stray.start() - 20, 0) : stray.start() + 20])
        word = next(filter(_STRAY_BYTE.search, words)).encode(errors="surrogateescape")
        self._warn(
            f"{self._source}, line {line}: not UTF-8, so read as {code_page()}, which gives "
            f"{word.decode(self.encoding, 'replace')!r}; if that is wrong, save the file as UTF-8 "
            f"or name its encoding in {CODE_PAGE_VARIABLE}"
        )
        return True

    def _recoded(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        """Yield the blocks converted from the file's encoding to UTF-8."""
        decoder = codecs.getincrementaldecoder(self.encoding)()
        try:
            for block in blocks:
                text = decoder.decode(block)
                self._line += text.count("\n")
                yield text.encode()
        except UnicodeDecodeError as error:
            before = error.object[: error.start].decode(self.encoding, "replace")
            reason = f"byte 0x{error.object[error.start]:02X} is not text in {self.encoding}"
            line = self._line + before.count("\n")
            raise InputError(f"{reason}; save the file as UTF-8", self._source, line) from None
        undecoded, _ = decoder.getstate()
        if undecoded:
            raise InputError("the file is cut off inside a character", self._source, self._line)


def decoded(content: bytes, source: object = None) -> str:
    """Return the text of what a `Transcoder` gave, or report the line of a stray byte."""
    try:
        return content.decode()
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(_not_utf8(content[error.start]), source, line) from None


def _not_utf8(byte: int) -> str:
    return f"byte 0x{byte:02X} is not UTF-8; mend it, or save the file as UTF-8"
