"""Insertions into RDF/XML."""

import re
from collections.abc import Iterator, Sequence
from itertools import count

from miner.files.compression import BLOCK_SIZE
from miner.files.iris import resolve
from miner.files.safe_xml import xml_parser
from miner.jobs import Job
from miner.model.terms import (
    Term,
    address_of,
    datatype_of,
    is_blank,
    is_literal,
    language_of,
    lexical_form,
)
from miner.model.vocabulary import COMMON_PREFIXES, OWL, RDF, RDFS, SH, STANDARD_PREFIXES
from miner.ontology.insertion.additions import Addition, Unwritable
from miner.ontology.insertion.blocks import Neighbours, blocks_of, place_among
from miner.ontology.insertion.excerpt import Piece
from miner.ontology.insertion.layout import Insertion, indented
from miner.ontology.insertion.markup import Markup, Node, escaped
from miner.ontology.insertion.spelling import Habits
from miner.ontology.source import OntologyFile
from miner.syntax.owl.xml_tree import Element
from miner.syntax.turtle import Collection, Resource, Value

_ENDING_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]*\Z")
_USUAL_PREFIXES = {base: name for name, base in (COMMON_PREFIXES | STANDARD_PREFIXES).items()}


def rdf_xml_insertions(
    file: OntologyFile, additions: Sequence[Addition], near: bool, job: Job
) -> Iterator[Insertion]:
    """Yield insertions that add to each subject's element where they can, and else new elements."""
    markup = Markup(file, job)
    root, layout = markup.root, markup.layout
    if root.expand(root.tag) != address_of(RDF.RDF):
        raise Unwritable("its root element is not rdf:RDF")
    habits = markup.habits(("about", "resource", "datatype"))
    sites: dict[Term, Element] = {}
    if near:
        for element in root.children:
            if subject := _subject(element):
                sites.setdefault(subject, element)
    neighbours = Neighbours(file.outline, sites)
    for block in blocks_of(additions):
        site = neighbours.site(block, sites)
        whole_lines = []
        if site and _subject(site) == block.subject and site.base == root.base:
            whole_lines = [child for child in site.children if layout.ends_line(child.end)]
        if site and whole_lines:
            predicates = [f"<{child.expand(child.tag)}>" for child in whole_lines]
            for predicate, value in block.properties:
                sibling = whole_lines[place_among(predicate, predicates)]
                writer = _Writer(site, habits)
                lines = writer.declaring(writer.property(predicate, value)).lines(markup.unit)
                margin = layout.indentation(sibling.start)
                yield layout.after(sibling.end, indented(margin, lines))
        for resource in block.resources(with_own=not whole_lines):
            writer = _Writer(root, habits)
            lines = writer.declaring(writer.node(resource)).lines(markup.unit)
            yield markup.at_top_level(lines, site.end if site else None)


def rdf_xml_pieces(file: OntologyFile, job: Job) -> list[Piece]:
    """Return the children of the root as pieces, found without building a tree."""
    content = file.document.text.encode(errors="replace")
    root_base = file.document.base
    pieces: list[Piece] = []
    depth = 0
    position = offset = 0  # where the last piece starts, in characters and in bytes

    def start(_: str, attributes: dict[str, str]) -> None:
        nonlocal depth, position, offset, root_base
        depth += 1
        if depth > 2:
            return
        base = resolve(attributes["xml:base"], root_base) if "xml:base" in attributes else root_base
        if depth == 1:
            root_base = base
            return
        position += len(content[offset : parser.CurrentByteIndex].decode())
        offset = parser.CurrentByteIndex
        subject = None
        for name, value in attributes.items():
            if name.endswith(":about"):
                subject = f"<{resolve(value, base)}>"
            elif name.endswith(":ID"):
                subject = f"<{resolve('#' + value, base)}>"
        pieces.append(Piece(position, subject))

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1

    with xml_parser(None) as parser:
        parser.StartElementHandler, parser.EndElementHandler = start, end
        for first in range(0, len(content), BLOCK_SIZE):
            job.check()
            parser.Parse(content[first : first + BLOCK_SIZE], False)
        parser.Parse(b"", True)
    return pieces


def _subject(element: Element) -> Term | None:
    """Return the IRI that the element's rdf:about or rdf:ID gives, if it has one."""
    for name, value in element.attributes.items():
        start = {RDF.about: "", RDF.ID: "#"}.get(f"<{element.expand(name)}>")
        if start is not None:
            return f"<{resolve(start + value, element.base)}>"
    return None


class _Writer:
    """A writer of one element for a place inside `parent`."""

    def __init__(self, parent: Element, habits: Habits) -> None:
        self._parent = parent
        self._habits = habits
        self._undeclared: dict[str, str] = {}

    def declaring(self, node: Node) -> Node:
        """Return the element with declarations of the namespaces that it was first to use.

        The root cannot gain a namespace without a changed line.
        """
        declared = {f"xmlns:{name}": escaped(base) for name, base in self._undeclared.items()}
        return node._replace(attributes={**declared, **node.attributes})

    def node(self, value: Value) -> Node:
        if isinstance(value, Collection) and not value.items:
            value = RDF.nil
        if isinstance(value, Collection):
            rest = Collection(value.items[1:]) if len(value.items) > 1 else RDF.nil
            value = Resource([(RDF.first, value.items[0]), (RDF.rest, rest)])
        elif isinstance(value, str):
            value = Resource([], value)
        properties, tag = list(value.properties), RDF.Description
        match properties:
            case [(RDF.type, str(kind)), *others] if kind in OWL or kind in RDFS or kind in SH:
                properties, tag = others, kind
        attributes = self._reference(value.subject, RDF.about) if value.subject else {}
        return Node(self._name(tag), attributes, [self.property(*pair) for pair in properties])

    def property(self, predicate: Term, value: Value) -> Node:
        tag = self._name(predicate)
        if isinstance(value, Collection) and not value.items:
            value = RDF.nil
        if isinstance(value, Collection) and not any(map(_is_literal, value.items)):
            attributes = {self._name(RDF.parseType, is_attribute=True): "Collection"}
            return Node(tag, attributes, list(map(self.node, value.items)))
        if not isinstance(value, str):
            return Node(tag, {}, [self.node(value)])
        if not is_literal(value):
            return Node(tag, self._reference(value, RDF.resource))
        attributes = {}
        if value.endswith(">"):
            attributes = self._reference(datatype_of(value), RDF.datatype)
        elif language_of(value) != self._parent.language:
            attributes = {"xml:lang": language_of(value)}
        return Node(tag, attributes, escaped(lexical_form(value)))

    def _reference(self, term: Term, attribute: Term) -> dict[str, str]:
        if is_blank(term):
            return {self._name(RDF.nodeID, is_attribute=True): escaped(term[2:])}
        name = self._name(attribute, is_attribute=True)
        return {name: self._habits.spell(address_of(term), escaped)}

    def _name(self, term: Term, is_attribute: bool = False) -> str:
        """Return the term as an XML name, making up a prefix if its namespace has none."""
        if not (local := _ENDING_NAME.search(address_of(term))):
            raise Unwritable(f"RDF/XML has no name for the property {term}")
        namespace = address_of(term)[: local.start()]
        scope = self._parent.namespaces | self._undeclared
        fitting = [
            name for name in scope if scope[name] == namespace and (name or not is_attribute)
        ]
        if fitting:
            prefix = max(fitting, key=bool)  # the default namespace comes last
        else:
            usual = _USUAL_PREFIXES.get(namespace, "ns")
            numbered = (f"{usual}{number or ''}" for number in count())
            prefix = next(name for name in numbered if name not in scope)
            self._undeclared[prefix] = namespace
        return f"{prefix}:{local[0]}" if prefix else local[0]


def _is_literal(value: Value) -> bool:
    return isinstance(value, str) and is_literal(value)
