"""Converting terms to rdflib's nodes and back, with literals as they are written."""

from collections.abc import Callable
from typing import Any

from miner.model import terms
from miner.model.terms import Term
from miner.model.vocabulary import XSD


def as_node(term: Term) -> Any:
    import rdflib

    if terms.is_iri(term):
        return rdflib.URIRef(terms.address_of(term))
    if terms.is_blank(term):
        return rdflib.BNode(term[2:])
    text, language = terms.lexical_form(term), terms.language_of(term)
    if language or terms.datatype_of(term) == XSD.string:
        return rdflib.Literal(text, language or None, normalize=False)
    return rdflib.Literal(text, datatype=as_node(terms.datatype_of(term)), normalize=False)


def as_term(node: Any, iri: Callable[[str], Term] = terms.iri) -> Term:
    import rdflib

    if isinstance(node, rdflib.Literal):
        return terms.literal(str(node), node.datatype and iri(str(node.datatype)), node.language)
    return f"_:{node}" if isinstance(node, rdflib.BNode) else iri(str(node))
