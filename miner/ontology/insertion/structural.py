"""Insertions into functional syntax and OWL/XML, where each axiom stands by itself."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from miner.jobs import Job
from miner.model import expressions as ex
from miner.model.terms import (
    Term,
    address_of,
    datatype_of,
    is_blank,
    is_literal,
    language_of,
    lexical_form,
)
from miner.ontology.insertion.additions import Addition, Unwritable, subject_of
from miner.ontology.insertion.layout import Insertion, Layout, most_common
from miner.ontology.insertion.markup import Markup, Node, escaped
from miner.ontology.insertion.spelling import name_speller, with_owl_literals
from miner.ontology.source import OntologyFile
from miner.syntax.functional.writer import Argument, Call, call_text
from miner.syntax.owl.functional import read_functional
from miner.syntax.owl.owl_xml import owl_xml_document
from miner.syntax.owl.structure import Item
from miner.syntax.prefixes import Prefixes

_UNTYPED_ARGUMENTS = {
    **dict.fromkeys(("ObjectHasValue", "ObjectOneOf"), "NamedIndividual"),
    **dict.fromkeys(
        ("ObjectPropertyChain", "SubObjectPropertyOf", "ObjectInverseOf"), "ObjectProperty"
    ),
}


def functional_insertions(
    file: OntologyFile, additions: Sequence[Addition], near: bool, job: Job
) -> Iterator[Insertion]:
    layout = Layout(file.document.text)
    document = read_functional(layout.text, file.document.base, job)
    spell = with_owl_literals(name_speller(layout.text, document.base, document.prefixes))
    sites = _Sites(document.items if near else [], layout)
    for addition in additions:
        site = sites.after(addition.call)
        line = ((site and layout.margin(site.start)) or "") + call_text(addition.call, spell)
        yield layout.after(site.end, [line]) if site else layout.before(document.close or 0, [line])


def owl_xml_insertions(
    file: OntologyFile, additions: Sequence[Addition], near: bool, job: Job
) -> Iterator[Insertion]:
    markup = Markup(file, job)
    document = owl_xml_document(markup.root, markup.layout.text, job)
    writer = _XmlWriter(markup, document.prefixes, near)
    sites = _Sites(document.items if near else [], markup.layout)
    firsts = (child.children[0] for child in markup.root.children if child.children)
    is_tall = most_common((markup.layout.margin(first.start) is not None for first in firsts), True)
    markup.is_spaced = markup.is_spaced and len(document.items) > 1
    for addition in additions:
        site = sites.after(addition.call)
        lines = writer.node(addition.call).lines(markup.unit if is_tall else None)
        yield markup.at_top_level(lines, site.end if site else None)


class _Sites:
    """A finder of the item that an axiom should follow.

    An axiom goes with those about the same subject, or else with those of its kind.
    """

    def __init__(self, items: list[Item], layout: Layout) -> None:
        whole_lines = [item for item in items if layout.ends_line(item.end)]
        self._last = {key: item for item in whole_lines for key in self._keys(item.call)}
        for item in whole_lines:  # Protégé starts a subject's section with its annotations
            if item.call.name == "AnnotationAssertion" and layout.text[item.start] != "<":
                self._last.setdefault(("", subject_of(item.call) or ""), item)
        headers = [item for item in items if item.call.name in ("Import", "Annotation")]
        self._earliest = max((item.start for item in headers), default=0)

    def after(self, call: Call) -> Item | None:
        candidates = (self._last[key] for key in self._keys(call) if key in self._last)
        return next((item for item in candidates if item.start >= self._earliest), None)

    def _keys(self, call: Call) -> list[tuple[str, str]]:
        """Return the groups that a call belongs to, closest first. An empty string means any."""
        if call.name == "Declaration" and isinstance(entity := call.arguments[-1], Call):
            return [(call.name, entity.name), (call.name, "")]
        subject = subject_of(call) if "Assertion" not in call.name else None
        return [(call.name, subject), ("", subject), (call.name, "")] if subject else []


class _XmlWriter:
    """A writer of calls as OWL/XML elements, with IRIs spelled as the file spells them."""

    def __init__(self, markup: Markup, prefixes: dict[str, str], abbreviates: bool) -> None:
        self._prefix = markup.root.tag.removesuffix(markup.root.local_name)
        self._language = markup.root.language
        self._habits = markup.habits(("IRI", "datatypeIRI") if abbreviates else ())
        self._shortener = Prefixes(prefixes)
        self._abbreviated = {
            element.attributes.get("abbreviatedIRI", "?").partition(":")[0]
            for element in markup.elements()
        }

    def node(self, call: Call) -> Node:
        arguments, attributes = list(call.arguments), {}
        children: list[Node] = []
        match call:
            case Call("Declaration", (Call(kind, (str(term),)),)):
                children, arguments = [self._entity(kind, term)], []
            case Call("Annotation", (str(property), str(value))):
                children, arguments = [self._entity("AnnotationProperty", property)], [value]
            case Call("AnnotationAssertion", (*notes, str(property), str(subject), str(value))):
                children = [self._argument(note, call.name) for note in notes]
                children.append(self._entity("AnnotationProperty", property))
                arguments = [subject, value]
            case Call("DatatypeRestriction", (datatype, *facets)):
                children, arguments = [self._argument(datatype, call.name)], []
                for facet, limit in list(pairwise(facets))[::2]:
                    named = {"facet": escaped(address_of(str(facet)))}
                    children.append(
                        self._node("FacetRestriction", named, [self._literal(str(limit))])
                    )
        for argument in arguments:
            if isinstance(argument, int):
                attributes["cardinality"] = str(argument)
            elif isinstance(argument, Call) and not argument.name:  # the properties of a key
                children += [self._argument(key, call.name) for key in argument.arguments]
            else:
                children.append(self._argument(argument, call.name))
        return self._node(call.name, attributes, children)

    def _argument(self, argument: Argument, parent: str) -> Node:
        if isinstance(argument, Call):
            return self.node(argument)
        if isinstance(argument, ex.Entity):
            return self._entity(type(argument).__name__, argument.iri)
        term = str(argument)
        if is_literal(term):
            return self._literal(term)
        if is_blank(term):
            return self._node("AnonymousIndividual", {"nodeID": escaped(term[2:])})
        if parent in ("Annotation", "AnnotationAssertion"):
            return self._node("IRI", {}, escaped(address_of(term)))
        if parent not in _UNTYPED_ARGUMENTS:
            raise Unwritable(f"{parent} is not written in OWL/XML")
        return self._entity(_UNTYPED_ARGUMENTS[parent], term)

    def _entity(self, kind: str, term: Term) -> Node:
        short, address = self._shortener.shorten(term), address_of(term)
        usual = short.partition(":")[0] in self._abbreviated or not self._habits.knows(address)
        if short != term and usual:
            return self._node(kind, {"abbreviatedIRI": short})
        return self._node(kind, {"IRI": self._habits.spell(address, escaped)})

    def _literal(self, term: Term) -> Node:
        attributes = {}
        if term.endswith(">"):
            attributes["datatypeIRI"] = self._habits.spell(address_of(datatype_of(term)), escaped)
        elif language_of(term) != self._language:
            attributes["xml:lang"] = language_of(term)
        return self._node("Literal", attributes, escaped(lexical_form(term)))

    def _node(
        self, name: str, attributes: dict[str, str], content: str | Sequence[Node] = ()
    ) -> Node:
        return Node(self._prefix + name, attributes, content)
