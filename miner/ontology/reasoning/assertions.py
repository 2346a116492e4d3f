"""The facts of a graph that an ontology's axioms can bear on, as triples for HermiT."""

import re
from collections.abc import Container, Iterable
from math import inf

from miner.evidence.typed_graph import TypedGraph
from miner.graph.relation import Relation
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import Term, Triple, is_blank, is_literal, lexical_form, literal
from miner.model.vocabulary import OWL, RDF, RDFS, XSD, is_reserved
from miner.ontology.ontology import Ontology
from miner.syntax.owl.rdf_writer import ENTITY_TYPES

_MOMENTS = (XSD.dateTime, XSD.dateTimeStamp)
_BEYOND_MILLISECONDS = re.compile(r"(?<=\.[0-9]{3})[0-9]+")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")  # which no xsd:string may have


class TooManyAssertions(Exception):
    """The graph has more facts than HermiT can take."""

    def __init__(self, count: int) -> None:
        self.count = count


def assertions(
    typed: TypedGraph, ontology: Ontology, added: Iterable[ax.Axiom], most: float = inf
) -> list[Triple]:
    """Return the facts about the axioms' terms that the ontology lacks, with declarations.

    Raise `TooManyAssertions` if there are more than `most`.
    """
    graph, terms = typed.graph, typed.graph.terms
    entities = {
        entity
        for axiom in (*ontology.axioms, *added)
        for entity in ax.signature(axiom)
        if not is_reserved(entity.iri) and not isinstance(entity, ex.Datatype)
    }
    named = {entity.iri for entity in entities if isinstance(entity, ex.Class)}
    classes = {
        term for term in typed.classes if not named.isdisjoint(typed.hierarchy.ancestors(term))
    }
    relations: dict[Term, Relation] = {
        RDF.type: graph.relation(typed.typing.type_property).ending_in(terms.nodes(classes))
    }
    properties = {entity.iri: entity for entity in entities if not isinstance(entity, ex.Class)}
    for term in (*sorted(properties), OWL.sameAs, OWL.differentFrom):
        pairs, has_literals = (
            graph.relation(term),
            isinstance(properties.get(term), ex.DataProperty),
        )
        relations[term] = pairs.where(terms.is_literal[pairs.targets] == has_literals)
    if (count := sum(map(len, relations.values()))) > most:
        raise TooManyAssertions(count)

    stated = set(ontology.outline)
    # OWL 2 lets only named individuals be the same or different.
    comparing = Relation.union([relations[OWL.sameAs], relations[OWL.differentFrom]])
    compared = {*terms.decode(comparing.domain), *terms.decode(comparing.range)}
    facts = [
        (_readable(subject, compared), predicate, _readable(value, compared))
        for predicate, pairs in relations.items()
        for subject, value in zip(
            terms.decode(pairs.sources), terms.decode(pairs.targets), strict=True
        )
        if (subject, predicate, value) not in stated
    ]
    edges = sorted(edge for edge in typed.data_hierarchy.edges if not any(map(is_reserved, edge)))
    facts += [
        triple
        for lower, upper in edges
        if (triple := (lower, RDFS.subClassOf, upper)) not in stated
    ]
    if not facts:
        return []
    declared = [
        *map(ex.Class, sorted(classes.union(*edges))),
        *(properties[term] for term in sorted(properties)),
    ]
    return facts + [
        (entity.iri, RDF.type, ENTITY_TYPES[type(entity).__name__]) for entity in declared
    ]


def _readable(term: Term, to_name: Container[Term]) -> Term:
    """Return the term in a form that HermiT reads, and apart from the ontology's blank nodes."""
    if is_blank(term):
        label = term.encode().hex()
        return f"<urn:blank:{label}>" if term in to_name else f"_:data{label}"
    if term.endswith(_MOMENTS):
        return _BEYOND_MILLISECONDS.sub("", term)
    if is_literal(term) and _CONTROL.search(text := lexical_form(term)):
        spelt_out = _CONTROL.sub(lambda character: f"U+{ord(character[0]):04X}", text)
        return literal(spelt_out) + term.rpartition('"')[2]
    return term
