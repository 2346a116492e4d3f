"""The places of the triples in RDF/XML."""

from collections import defaultdict
from collections.abc import Iterator

from miner.graph.parsers.rdf_xml import rdf_xml_triples
from miner.jobs import Job
from miner.model.terms import Term, Triple, address_of
from miner.model.vocabulary import RDF
from miner.ontology.insertion.layout import Cut
from miner.ontology.insertion.markup import ATTRIBUTE
from miner.ontology.removal.places import TextPlace
from miner.ontology.source import OntologyFile, request_for
from miner.syntax.owl.xml_tree import Element, read_xml

_LINKS_OF_A_MEMBER = 2  # the triple that leads to its cell of the list, and the cell's rdf:first


def rdf_xml_places(file: OntologyFile, job: Job) -> TextPlace:
    text = file.document.text
    root = read_xml(text, file.document.base, job)
    builder = _Builder(text, _triples_by_element(file, root, job))
    if _term(root, root.tag) != RDF.RDF:
        return builder.node(root, is_needed=True)
    return TextPlace(root.start, root.end, children=list(map(builder.node, root.children)))


def _triples_by_element(file: OntologyFile, root: Element, job: Job) -> dict[int, list[Triple]]:
    """Return the triples that the tags of each element give, by where the element starts.

    The parser is fed the text from one element's edge to the next, and answers each stretch.
    """
    text, stretches = file.document.text, list(_stretches(root, 0))
    blocks = (text[start:end].encode(errors="surrogatepass") for start, end, _ in stretches)
    answers = rdf_xml_triples(blocks, request_for(file.document, file.syntax, None, job))
    triples: dict[int, list[Triple]] = defaultdict(list)
    for (_, _, element), answer in zip(job.stoppable(stretches), answers, strict=False):
        triples[element.start] += answer
    return triples


def _stretches(element: Element, start: int) -> Iterator[tuple[int, int, Element]]:
    """Yield each stretch of text between two edges, with the innermost element around it."""
    for child in element.children:
        yield start, child.start, element
        yield from _stretches(child, child.start)
        start = child.end
    yield start, element.end, element


def _term(element: Element, name: str) -> Term:
    return f"<{element.expand(name)}>"


class _Builder:
    """A builder of places from elements, which stand for nodes and properties by turns."""

    def __init__(self, text: str, triples: dict[int, list[Triple]]) -> None:
        self._text = text
        self._triples = triples

    def node(self, element: Element, is_needed: bool = False) -> TextPlace:
        """Return the place of a node, which holds those of its type, attributes and properties."""
        own, children = list(self._triples[element.start]), []
        if own and _term(element, element.tag) != RDF.Description:
            renaming = _as_description(element)
            children.append(TextPlace(element.start, element.start, [own.pop(0)], instead=renaming))
        for attribute in ATTRIBUTE.finditer(self._text, element.start, element.end):
            if not own or not attribute[1]:  # the end of the start tag has no name
                break
            predicate = _term(element, attribute[1])
            if stated := [triple for triple in own if triple[1] == predicate]:
                children.append(TextPlace(*attribute.span(), stated))
        children += map(self._property, element.children)
        return TextPlace(element.start, element.end, children=children, is_needed=is_needed)

    def _property(self, element: Element) -> TextPlace:
        place = TextPlace(element.start, element.end, list(self._triples[element.start]))
        kinds = (kind for name, kind in element.attributes.items() if name.endswith("parseType"))
        match next(kinds, None):
            case "Resource":
                place.children = list(map(self._property, element.children))
            case None | "Collection" as kind:
                for child in element.children:
                    if kind:
                        place.triples += self._triples[child.start][:_LINKS_OF_A_MEMBER]
                        del self._triples[child.start][:_LINKS_OF_A_MEMBER]
                    place.children.append(self.node(child, is_needed=True))
        return place


def _as_description(element: Element) -> list[Cut]:
    """Return the cuts that rename an element, so that its name no longer gives its node a type."""
    namespace = address_of(RDF[""])
    prefix = max(
        (name for name, base in element.namespaces.items() if base == namespace), default=""
    )
    tag = f"{prefix}:Description".removeprefix(":")
    starts = [element.start + len("<")]
    if element.close is not None:
        starts.append(element.close + len("</"))
    return [Cut(start, start + len(element.tag), tag) for start in starts]
