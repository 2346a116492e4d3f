"""Reading a whole ontology document in OWL/XML."""

from collections.abc import Iterator

from miner.errors import InputError
from miner.files.iris import resolve
from miner.files.limits import check_nesting
from miner.jobs import Job
from miner.model.terms import Term, iri
from miner.syntax.functional.writer import Argument, Call
from miner.syntax.owl.structure import (
    OwlDocument,
    blank_node,
    expanded,
    loose_iri,
    plain_or_typed,
)
from miner.syntax.owl.xml_tree import Element, read_xml

_MOST_DIGITS = 19  # of a cardinality


def read_owl_xml(text: str, base: str, job: Job) -> OwlDocument:
    return owl_xml_document(read_xml(text, base, job), text, job)


def owl_xml_document(root: Element, text: str, job: Job) -> OwlDocument:
    if root.local_name != "Ontology":
        raise InputError.at(f"expected <Ontology>, found <{root.tag}>", text, root.start)
    document = OwlDocument(root.base, job, close=root.close)
    element = root
    try:
        for name in ("ontologyIRI", "versionIRI"):
            if name in root.attributes:
                document.iris.append(document.whole(root.attributes[name]))
        for element in root.children:
            if element.local_name == "Prefix":
                namespace = resolve(_attribute(element, "IRI"), element.base)
                document.prefixes[element.attributes.get("name", "")] = namespace
            else:
                document.add(_call(element, document), element.start, element.end)
    except InputError as error:
        raise type(error).at(error.reason, text, element.start) from None
    return document


def against_base(reference: str, base: str) -> str:
    """Resolve a reference against the base, as Protégé means it.

    Protégé shortens an IRI by cutting the base off its front, so `/City` is not a path.
    """
    if reference.startswith("/") and not base.startswith("file:") and not base.endswith("/"):
        return base + reference
    if base.endswith("#") and ":" not in reference:
        return base + reference.removeprefix("#")
    return resolve(reference, base)


def _call(element: Element, document: OwlDocument) -> Call:
    name = element.local_name
    check_nesting(element.depth)
    if name == "Import":
        return Call(name, (document.whole(element.text.strip()),))
    arguments: list[Argument] = []
    if "cardinality" in element.attributes:
        count = element.attributes["cardinality"].strip()
        if not count.isdecimal() or len(count) > _MOST_DIGITS:
            raise InputError(f"the cardinality {count!r} is not a whole number")
        arguments.append(int(count))
    if name == "BuiltInAtom":
        arguments.append(_named(element, document))
    object_keys: list[Argument] = []
    data_keys: list[Argument] = []
    for child in element.children:
        holder = arguments
        if name == "HasKey" and child.local_name.endswith(("Property", "InverseOf")):
            holder = data_keys if child.local_name == "DataProperty" else object_keys
        holder.extend(_arguments(child, name, document))
    if name == "HasKey":
        arguments += [Call("", tuple(object_keys)), Call("", tuple(data_keys))]
    return Call(name, tuple(arguments))


def _arguments(element: Element, parent: str, document: OwlDocument) -> Iterator[Argument]:
    """Yield the arguments that an element gives to its parent's call: one, or two for a facet."""
    match name := element.local_name:
        case "Literal":
            written = element.attributes.get("datatypeIRI")
            datatype = iri(against_base(written, element.base)) if written else None
            # With xml:lang there is no `@` suffix to take off the text.
            if datatype is None or datatype.endswith(("#PlainLiteral>", "#langString>")):
                yield plain_or_typed(element.text, None, element.language)
            else:
                yield plain_or_typed(element.text, datatype, None)
        case "IRI":
            yield loose_iri(against_base(element.text.strip(), element.base))
        case "AbbreviatedIRI":
            yield expanded(element.text.strip(), document.prefixes)
        case "AnonymousIndividual":
            yield blank_node(_attribute(element, "nodeID"))
        case "FacetRestriction":
            yield iri(against_base(_attribute(element, "facet"), element.base))
            yield from _call(element, document).arguments
        case _ if element.children or name in ("Body", "Head"):
            yield _call(element, document)
        case _ if parent == "Declaration" or name == "Variable":
            yield Call(name, (_named(element, document),))
        case _:
            yield _named(element, document)


def _named(element: Element, document: OwlDocument) -> Term:
    """Return the IRI that the element's attributes give, whole or abbreviated."""
    if "abbreviatedIRI" in element.attributes:
        return expanded(element.attributes["abbreviatedIRI"], document.prefixes)
    return loose_iri(against_base(_attribute(element, "IRI"), element.base))


def _attribute(element: Element, name: str) -> str:
    if name not in element.attributes:
        raise InputError(f"<{element.tag}> has no {name} attribute")
    return element.attributes[name]
