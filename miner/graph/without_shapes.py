"""Taking the shapes out of a graph that holds them beside its data."""

import numpy as np

from miner.graph.index import Graph
from miner.graph.nodesets import Mask
from miner.model.vocabulary import OWL, RDF, SH


def without_shapes(graph: Graph) -> Graph:
    """Return the graph less its shapes and all that is said of them.

    A shape that is also something else, such as a class, loses only what SHACL says of it.
    """
    of_shacl = [predicate for predicate in graph.predicates if predicate in SH]
    if not of_shacl:
        return graph
    types = graph.relation(RDF.type)
    used = graph.terms.decode(types.range)
    is_shape_type = np.isin(types.targets, graph.terms.nodes(term for term in used if term in SH))
    # Protégé declares a shape to be an individual.
    is_declaration = np.isin(types.targets, graph.terms.nodes([OWL.NamedIndividual]))
    dropped = np.zeros(len(graph.terms), bool)
    dropped[types.sources[is_shape_type]] = True
    for predicate in of_shacl:
        dropped[graph.relation(predicate).sources] = True
    _add_nested(dropped, graph)
    dropped[types.sources[~is_shape_type & ~is_declaration]] = False

    kept = {}
    for predicate in graph.predicates:
        relation = graph.relation(predicate)
        stays = ~dropped[relation.sources] & (predicate not in SH)
        if predicate == RDF.type:
            stays &= ~is_shape_type
        if stays.any():
            kept[predicate] = relation if stays.all() else relation.where(stays)
    rest = Graph(graph.terms, kept, graph.prefixes)
    rest.origin = graph.origin
    return rest


def _add_nested(marked: Mask, graph: Graph) -> None:
    """Mark the blank nodes that the marked nodes lead to by SHACL's properties and by lists."""
    is_blank = ~graph.terms.is_iri & ~graph.terms.is_literal
    links = [term for term in graph.predicates if term in SH or term in (RDF.first, RDF.rest)]
    sources = np.concatenate([graph.relation(link).sources for link in links])
    targets = np.concatenate([graph.relation(link).targets for link in links])
    while (reached := marked[sources] & is_blank[targets] & ~marked[targets]).any():
        marked[targets[reached]] = True
