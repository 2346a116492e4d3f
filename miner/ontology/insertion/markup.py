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
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {c: f"&#{ord(c)};" for c in "\t\n\r"}
)
_ATTRIBUTE = re.compile(r"""(?<=\s)([^\s=<>]++)\s*=\s*(?:"([^"]*)"|'([^']*)')|>""")
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Node(NamedTuple):
    """An element to be written. Its attributes and text are already escaped."""

    tag: str
    attributes: Mapping[str, str] = {}
    content: "str | Sequence[Node]" = ()

    def lines(self, unit: str | None) -> list[str]:
        """With no unit of indentation, all on one line."""
        start = "".join([f"<{self.tag}", *(f' {k}="{v}"' for k, v in self.attributes.items())])
        if isinstance(self.content, str):
            return [f"{start}>{self.content}</{self.tag}>"]
        if not self.content:
            return [f"{start}/>"]
        inner = [line for child in self.content for line in child.lines(unit)]
        lines = [f"{start}>", *indented(unit or "", inner), f"</{self.tag}>"]
        return ["".join(lines)] if unit is None else lines


def escaped(text: str) -> str:
    if found := _NOT_IN_XML.search(text):
        raise Unwritable(f"XML cannot hold the character {found[0]!r}")
    return text.translate(_ESCAPES)


def escape(character: str) -> str:
    return f"&#x{ord(character):X};"


class Markup:
    """An XML file's tree, and how it is laid out."""

    def __init__(self, file: OntologyFile, job: Job) -> None:
        self.layout = layout = Layout(file.document.text, XML_COMMENT)
        self.root = root = read_xml(layout.text, file.document.base, job)
        self.margin = layout.usual_margin((child.start for child in root.children), "    ")
        inner = (one.start for child in root.children for one in child.children)
        deeper = layout.usual_margin(inner, self.margin + (self.margin or "    "))
        self.unit = deeper.removeprefix(self.margin) or self.margin
        self.is_spaced = layout.is_spaced((a.end, b.start) for a, b in pairwise(root.children))

    def at_top_level(self, lines: list[str], after: int | None) -> Insertion:
        """After a child of the root that ends there, or else after the last."""
        if self.root.close is None:
            raise Unwritable("its root element has no end tag to insert before")
        lines = [""] * self.is_spaced + indented(self.margin, lines)
        last = self.root.children[-1].end if self.root.children else None
        for end in (after, last):
            if end is not None and self.layout.ends_line(end):
                return self.layout.after(end, lines)
        return self.layout.before(self.root.close, lines)

    def habits(self, names: Collection[str]) -> Habits:
        """Of the IRIs in attributes with these local names."""
        return Habits(
            (written, resolve(element.attributes[name], element.base))
            for element in self.elements()
            if element.base == self.root.base
            for name, written in self._as_written(element)
            if name.rpartition(":")[2] in names and name in element.attributes
        )

    def elements(self) -> list[Element]:
        elements = [self.root]
        for element in elements:
            elements += element.children
        return elements

    def _as_written(self, element: Element) -> Iterator[tuple[str, str]]:
        for found in _ATTRIBUTE.finditer(self.layout.text, element.start, element.end):
            if not found[1]:
                return
            yield found[1], (found[2] or found[3] or "").replace('"', "&quot;")
