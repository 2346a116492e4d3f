"""What insertions into RDF/XML and OWL/XML have in common."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from miner.files.iris import resolve
from miner.jobs import Job
from miner.ontology.insertion.additions import Unwritable
from miner.ontology.insertion.layout import XML_COMMENT, Insertion, Layout, indented
from miner.ontology.insertion.spelling import Habits
from miner.ontology.source import OntologyFile
from miner.syntax.owl.xml_tree import Element, read_xml

_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
    | {space: f"&#{ord(space)};" for space in "\t\n\r"}
)
ATTRIBUTE = re.compile(r"""(?<=\s)([^\s=<>]++)\s*=\s*(?:"([^"]*)"|'([^']*)')|>""")
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Node(NamedTuple):
    """An element to be written. Its attributes and text are already escaped."""

    tag: str
    attributes: Mapping[str, str] = {}
    content: "str | Sequence[Node]" = ()

    def lines(self, unit: str | None) -> list[str]:
        """Write the element, indenting each level by `unit`, or on one line if that is None."""
        start = "".join(
            [f"<{self.tag}", *(f' {name}="{value}"' for name, value in self.attributes.items())]
        )
        if isinstance(self.content, str):
            return [f"{start}>{self.content}</{self.tag}>"]
        if not self.content:
            return [f"{start}/>"]
        inner = [line for child in self.content for line in child.lines(unit)]
        lines = [f"{start}>", *indented(unit or "", inner), f"</{self.tag}>"]
        return ["".join(lines)] if unit is None else lines


def escaped(text: str) -> str:
    """Escape a text for XML, and refuse a character that XML cannot hold."""
    if forbidden := _NOT_IN_XML.search(text):
        raise Unwritable(f"XML cannot hold the character {forbidden[0]!r}")
    return text.translate(_ESCAPES)


def escape(character: str) -> str:
    """Return the character as a numeric reference."""
    return f"&#x{ord(character):X};"


class Markup:
    """An XML file's tree, and how it is laid out."""

    def __init__(self, file: OntologyFile, job: Job) -> None:
        self.layout = layout = Layout(file.document.text, XML_COMMENT)
        self.root = root = read_xml(layout.text, file.document.base, job)
        self.margin = layout.usual_margin((child.start for child in root.children), "    ")
        inner = (grandchild.start for child in root.children for grandchild in child.children)
        deeper = layout.usual_margin(inner, self.margin + (self.margin or "    "))
        self.unit = deeper.removeprefix(self.margin) or self.margin
        gaps = ((earlier.end, later.start) for earlier, later in pairwise(root.children))
        self.is_spaced = layout.is_spaced(gaps)

    def at_top_level(self, lines: list[str], after: int | None) -> Insertion:
        """Return an insertion after the root's child that ends at `after`, or else its last."""
        if self.root.close is None:
            raise Unwritable("its root element has no end tag to insert before")
        lines = indented(self.margin, lines)
        if self.is_spaced:
            lines.insert(0, "")
        last = self.root.children[-1].end if self.root.children else None
        for end in (after, last):
            if end is not None and self.layout.ends_line(end):
                return self.layout.after(end, lines)
        return self.layout.before(self.root.close, lines)

    def habits(self, names: Collection[str]) -> Habits:
        """Return how the file writes IRIs in the attributes with these local names."""
        return Habits(
            (written, resolve(element.attributes[name], element.base))
            for element in self.elements()
            if element.base == self.root.base
            for name, written in self._as_written(element)
            if name.rpartition(":")[2] in names and name in element.attributes
        )

    def elements(self) -> list[Element]:
        elements = [self.root]
        for element in elements:  # which grows
            elements += element.children
        return elements

    def _as_written(self, element: Element) -> Iterator[tuple[str, str]]:
        """Yield the element's attributes as the text has them, with their entities unexpanded."""
        for attribute in ATTRIBUTE.finditer(self.layout.text, element.start, element.end):
            name, double_quoted, single_quoted = attribute.groups()
            if not name:  # the end of the start tag
                return
            yield name, (double_quoted or single_quoted or "").replace('"', "&quot;")
