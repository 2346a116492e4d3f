"""XML as a tree whose elements know where they stand in the text."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from xml.parsers.expat import XMLParserType

from miner.files.compression import BLOCK_SIZE
from miner.files.iris import resolve
from miner.files.safe_xml import check_xml_nesting, xml_parser
from miner.jobs import Job

_TAG = re.compile(r"""<(?:[^<>"']++|"[^"]*+"|'[^']*+')*+>""")


@dataclass(slots=True)
class Element:
    """An XML element with its offsets in the text, and the base and language in force on it."""

    tag: str  # as written, with its prefix
    attributes: dict[str, str]
    namespaces: dict[str, str]  # those in force, by prefix
    base: str
    language: str
    start: int
    depth: int = 0
    end: int = 0
    close: int | None = None  # where the end tag starts, if there is one
    text: str = ""
    children: list[Element] = field(default_factory=list)

    @property
    def local_name(self) -> str:
        return self.tag.rpartition(":")[2]

    def expand(self, name: str) -> str:
        """Return the IRI that the name of an element or an attribute stands for here."""
        prefix, _, local = name.rpartition(":")
        return self.namespaces.get(prefix, "") + local


def read_xml(text: str, base: str, job: Job) -> Element:
    """Parse the text and return its root element."""
    with xml_parser(None) as parser:
        builder = _Builder(parser, text, base)
        for start in range(0, len(builder.content), BLOCK_SIZE):
            job.check()
            parser.Parse(builder.content[start : start + BLOCK_SIZE], False)
        parser.Parse(b"", True)
    return builder.top.children[0]


class _Builder:
    """A handler of expat's events that builds the tree below a dummy element, `top`."""

    def __init__(self, parser: XMLParserType, text: str, base: str) -> None:
        self.content = text.encode(errors="replace")
        self.top = Element("", {}, {}, base, "", 0)
        self._text = text
        self._byte_offset = self._offset = 0
        self._open = [self.top]
        self._pieces: list[list[str]] = [[]]
        self._parser = parser
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = lambda piece: self._pieces[-1].append(piece)

    def _position(self) -> int:
        """Return the parser's offset in characters. Expat counts bytes, and only moves forward."""
        reached = self._parser.CurrentByteIndex
        self._offset += len(self.content[self._byte_offset : reached].decode())
        self._byte_offset = reached
        return self._offset

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        parent, start = self._open[-1], self._position()
        check_xml_nesting(len(self._open))
        declared = {
            name[len("xmlns:") :]: value
            for name, value in attributes.items()
            if name.startswith("xmlns")
        }
        namespaces = parent.namespaces | declared if declared else parent.namespaces
        base = parent.base
        if "xml:base" in attributes:
            base = resolve(attributes["xml:base"], base)
        language = attributes.get("xml:lang", parent.language)
        element = Element(tag, attributes, namespaces, base, language, start, len(self._open))
        parent.children.append(element)
        self._open.append(element)
        self._pieces.append([])

    def _end(self, _: str) -> None:
        element, position = self._open.pop(), self._position()
        element.text, element.end = "".join(self._pieces.pop()), position
        opening = None if element.children else _TAG.match(self._text, element.start)
        closes_itself = opening is not None and opening[0].endswith("/>")
        if not closes_itself and self._text.startswith("</", position):
            element.close, element.end = position, self._text.index(">", position) + 1
