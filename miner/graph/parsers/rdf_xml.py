"""Reading RDF/XML as a stream.

pyoxigraph's reader takes a cut-off file for a whole one, keeps carriage returns, and refuses
single-quoted entities. rdflib's is several times slower. So this one is built on expat.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from xml.parsers.expat import XMLParserType

from miner.errors import InputError
from miner.files.iris import resolve
from miner.files.safe_xml import check_xml_nesting, xml_parser
from miner.graph.parsers.blank_nodes import anonymous_labels
from miner.graph.parsers.request import ParseRequest
from miner.graph.parsers.term_grammar import TRIPLE_TERM
from miner.graph.parsers.xml_literal import SEPARATOR, XmlLiteral
from miner.model.terms import Term, Triple, literal
from miner.model.vocabulary import RDF

_XML = "http://www.w3.org/XML/1998/namespace"
_BASE, _LANGUAGE = (SEPARATOR.join([_XML, name, "xml"]) for name in ("base", "lang"))
_RESOURCE, _ABOUT, _DATATYPE = (
    SEPARATOR.join([str(RDF), name, "rdf"]) for name in ("resource", "about", "datatype")
)
_ITS = "http://www.w3.org/2005/11/its"
_IGNORED = (RDF.version, f"<{_ITS}version>", f"<{_ITS}dir>")  # of RDF 1.2
_SYNTAX_NAMES = ("about", "ID", "nodeID", "resource", "datatype", "parseType")
_WITHDRAWN_NAMES = ("aboutEach", "aboutEachPrefix", "bagID")
_SYNTAX_TERMS = {RDF[name] for name in (*_SYNTAX_NAMES, *_WITHDRAWN_NAMES, "RDF")}


class _Holds(Enum):
    """What the content of an element is read as."""

    NODES = auto()
    PROPERTIES = auto()
    VALUE = auto()
    MEMBERS = auto()
    MARKUP = auto()


# Looking up a member of an enum is slow, and these are needed for every element.
_NODES, _PROPERTIES, _VALUE = _Holds.NODES, _Holds.PROPERTIES, _Holds.VALUE


@dataclass(slots=True)
class _Element:
    """An element that is open, with what is known so far of the triple or node that it gives."""

    holds: _Holds
    base: str
    language: str
    subject: Term = ""
    predicate: Term = ""
    value: Term = ""
    datatype: Term | None = None
    statement: Term = ""  # the name that rdf:ID gives to the triple
    reifier: Term = ""  # and the one that RDF 1.2 gives it
    members: int = 0  # the rdf:li elements in it so far
    last_cell: Term = ""  # of the list that a collection makes


_STATED = _Element(_VALUE, "", "")  # stands for any property whose attribute gave its triple


def rdf_xml_triples(blocks: Iterable[bytes], request: ParseRequest) -> Iterator[list[Triple]]:
    """Yield the triples of each block. IRIs are resolved but not checked."""
    with xml_parser(request.source, SEPARATOR) as parser:
        reader = _Reader(parser, request.base, request.prefixes)
        for block in blocks:
            parser.Parse(block)
            yield reader.take()
        parser.Parse(b"", True)
        yield reader.take()


class _Reader:
    """The handlers for expat's events, which keep a stack of open elements and collect triples."""

    def __init__(self, parser: XMLParserType, base: str, prefixes: dict[str, str]) -> None:
        self._triples: list[Triple] = []
        self._open = [_Element(_Holds.NODES, base, "")]
        self._text: list[str] = []
        self._markup: XmlLiteral | None = None
        self._blanks = anonymous_labels()
        self._prefixes = prefixes
        parser.namespace_prefixes = True
        parser.StartNamespaceDeclHandler = self._declare
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text.append

    def take(self) -> list[Triple]:
        """Return the triples that were read since the last call."""
        taken, self._triples = self._triples, []
        return taken

    def _declare(self, prefix: str | None, namespace: str | None) -> None:
        if namespace and not self._markup:
            self._prefixes.setdefault(prefix or "", namespace)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        """Open an element. The commonest kinds are handled right here, since a call is costly."""
        if self._markup:
            self._markup.start(self._take_text(), name, attributes)
            check_xml_nesting(len(self._open) + self._markup.depth - 1)
            return
        if text := self._text:
            if len(text) == 1 and text[0].isspace():
                text.clear()
            else:
                self._expect_no_text()
        parent = self._open[-1]
        # Most elements are a named node, or a property with a resource or a text.
        if len(attributes) < 2 and (term := _ordinary_element(name)):
            if parent.holds is _PROPERTIES and term != RDF.Description:
                if _RESOURCE in attributes:
                    value = f"<{resolve(attributes[_RESOURCE], parent.base)}>"
                    self._triples.append((parent.subject, term, value))
                    self._open.append(_STATED)
                    return
                if not attributes or _DATATYPE in attributes:
                    element = _Element(_VALUE, parent.base, parent.language, parent.subject, term)
                    if attributes:
                        element.datatype = f"<{resolve(attributes[_DATATYPE], parent.base)}>"
                    self._open.append(element)
                    return
            elif parent.holds is _NODES and _ABOUT in attributes:
                node = f"<{resolve(attributes[_ABOUT], parent.base)}>"
                self._open.append(_Element(_PROPERTIES, parent.base, parent.language, node))
                if term != RDF.Description:
                    self._triples.append((node, RDF.type, term))
                return
        if parent is _STATED:
            raise InputError("an element with rdf:resource has more than one value")
        self._start_any(name, attributes, parent)

    def _start_any(self, name: str, attributes: dict[str, str], parent: _Element) -> None:
        """Open an element of any kind, with any attributes."""
        check_xml_nesting(len(self._open))
        element = _Element(_Holds.VALUE, parent.base, parent.language)
        rdf_attributes: dict[Term, str] = {}
        if attributes:
            if _BASE in attributes:
                element.base = resolve(attributes[_BASE], parent.base)
            element.language = attributes.get(_LANGUAGE, parent.language).replace("_", "-")
            rdf_attributes = {
                term: text for key, text in attributes.items() if (term := _attribute(key))
            }
        self._open.append(element)
        term = _element(name)
        is_root = len(self._open) == 2  # the first entry stands for the document
        misplaced = RDF.Description if parent.holds is _PROPERTIES else RDF.li
        if term == RDF.RDF and is_root:
            element.holds = _Holds.NODES
        elif term in _SYNTAX_TERMS or term == misplaced:
            raise InputError(f"{term} cannot be an element here")
        elif parent.holds is _Holds.PROPERTIES:
            self._start_property(element, parent, term, rdf_attributes)
        else:
            self._start_node(element, parent, term, rdf_attributes)

    def _start_node(
        self, element: _Element, parent: _Element, kind: Term, attributes: dict[Term, str]
    ) -> None:
        """Open an element that describes a node, and link the node to its parent."""
        element.holds = _Holds.PROPERTIES
        if RDF.ID in attributes and RDF.about not in attributes:
            attributes[RDF.about] = f"#{attributes.pop(RDF.ID)}"
        node = element.subject = self._node(element, attributes, RDF.about) or next(self._blanks)
        if parent.holds is _Holds.MEMBERS:
            cell = next(self._blanks)
            self._link(parent, cell)
            self._triples.append((cell, RDF.first, node))
        elif parent.holds is _Holds.VALUE:
            if parent.value:
                raise InputError(f"this {parent.predicate} element has more than one value")
            parent.value = node
        if kind != RDF.Description:
            self._triples.append((node, RDF.type, kind))
        self._describe(node, element, attributes)

    def _start_property(
        self, element: _Element, parent: _Element, predicate: Term, attributes: dict[Term, str]
    ) -> None:
        """Open an element that gives its parent's node a property."""
        if predicate == RDF.li:
            parent.members += 1
            predicate = RDF[f"_{parent.members}"]
        element.subject, element.predicate = parent.subject, predicate
        if not attributes:
            return
        if RDF.ID in attributes:
            element.statement = f"<{resolve('#' + attributes.pop(RDF.ID), element.base)}>"
        if RDF.annotation in attributes:
            element.reifier = f"<{resolve(attributes.pop(RDF.annotation), element.base)}>"
        if RDF.annotationNodeID in attributes:
            element.reifier = f"_:{attributes.pop(RDF.annotationNodeID)}"
        if RDF.datatype in attributes:
            element.datatype = f"<{resolve(attributes.pop(RDF.datatype), element.base)}>"
        match attributes.pop(RDF.parseType, None):
            case None:
                node = self._node(element, attributes, RDF.resource)
                element.value = node or (next(self._blanks) if attributes else "")
                self._describe(element.value, element, attributes)
                return
            case "Resource":
                node = next(self._blanks)
                self._state(element, node)
                element.holds, element.subject = _Holds.PROPERTIES, node
            case "Collection":
                element.holds = _Holds.MEMBERS
            case kind:
                element.holds, self._markup = _Holds.MARKUP, XmlLiteral()
                element.value = TRIPLE_TERM if kind == "Triple" else ""
        if attributes:
            raise InputError(f"{next(iter(attributes))} cannot go with rdf:parseType")

    def _node(self, element: _Element, attributes: dict[Term, str], naming: Term) -> Term:
        """Take the attribute `naming` or rdf:nodeID, and return the node that it names, or ""."""
        if naming in attributes:
            return f"<{resolve(attributes.pop(naming), element.base)}>"
        return f"_:{attributes.pop(RDF.nodeID)}" if RDF.nodeID in attributes else ""

    def _describe(self, node: Term, element: _Element, attributes: dict[Term, str]) -> None:
        """Add a triple about the node for each attribute that is left."""
        for predicate, text in attributes.items():
            if predicate in _SYNTAX_TERMS or predicate in (RDF.li, RDF.Description):
                raise InputError(f"{predicate} cannot be an attribute here")
            if predicate == RDF.type:
                self._triples.append((node, predicate, f"<{resolve(text, element.base)}>"))
            else:
                self._triples.append((node, predicate, literal(text, None, element.language)))

    def _end(self, name: str) -> None:
        """Close an element, and add the triple that waited for its content."""
        if self._markup and self._markup.depth:
            self._markup.end(self._take_text(), name)
            return
        element = self._open.pop()
        if element is _STATED:
            if self._text:
                self._expect_no_text()
        elif self._markup:
            markup = self._markup.finish(self._take_text())
            self._state(element, element.value or literal(markup, RDF.XMLLiteral))
            self._markup = None
        elif element.holds is _VALUE:
            if not (value := element.value):
                language = None if element.datatype else element.language
                value = literal("".join(self._text), element.datatype, language)
                self._text.clear()
            elif self._text:
                self._expect_no_text()
            if element.statement or element.reifier:
                self._state(element, value)
            else:
                self._triples.append((element.subject, element.predicate, value))
        else:
            self._expect_no_text()
            if element.holds is _Holds.MEMBERS:
                self._link(element, RDF.nil)

    def _link(self, collection: _Element, cell: Term) -> None:
        """Add a cell, or the closing rdf:nil, to a collection's list."""
        if collection.last_cell:
            self._triples.append((collection.last_cell, RDF.rest, cell))
        else:
            self._state(collection, cell)
        collection.last_cell = cell

    def _state(self, element: _Element, value: Term) -> None:
        """Add the triple of a property element, and those that its reification asks for."""
        self._triples.append((element.subject, element.predicate, value))
        if element.reifier:
            self._triples.append((element.reifier, RDF.reifies, TRIPLE_TERM))
        if statement := element.statement:
            self._triples += [
                (statement, RDF.type, RDF.Statement),
                (statement, RDF.subject, element.subject),
                (statement, RDF.predicate, element.predicate),
                (statement, RDF.object, value),
            ]

    def _take_text(self) -> str:
        text = "".join(self._text)
        self._text.clear()
        return text

    def _expect_no_text(self) -> None:
        if self._text and (text := self._take_text().strip()):
            raise InputError(f"the text {text[:40]!r} stands where only elements can")


@lru_cache(4096)
def _element(name: str) -> Term:
    """Return the IRI of a name as expat reports it."""
    if SEPARATOR not in name:
        raise InputError(f"this is not RDF/XML: the element <{name}> has no namespace")
    namespace, local_name, *_ = name.split(SEPARATOR)
    return f"<{namespace}{local_name}>"


@lru_cache(4096)
def _ordinary_element(name: str) -> Term | None:
    """Return the IRI of an element's name, or None if RDF/XML gives that name a special role."""
    term = _element(name)
    return None if term in _SYNTAX_TERMS or term == RDF.li else term


@lru_cache(4096)
def _attribute(name: str) -> Term | None:
    """Return the IRI of an attribute's name, or None for one that says nothing in RDF."""
    if SEPARATOR in name:
        return None if name.startswith(_XML) or _element(name) in _IGNORED else _element(name)
    if name in (*_SYNTAX_NAMES, "type"):  # as the first RDF standard allowed
        return RDF[name]
    if name.lower().startswith("xml"):
        return None
    raise InputError(f"the attribute {name} has no namespace")
