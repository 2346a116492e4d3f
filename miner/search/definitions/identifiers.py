"""Telling names and ids from the properties that say what kind of thing a node is.

What a node is called may well single out a class in one graph, but it defines nothing. Only the
spread of a property's values is looked at, so the language of the data does not matter.
"""

import numpy as np

from miner.graph.index import Graph
from miner.graph.relation import Relation
from miner.model.terms import Term, datatype_of
from miner.model.texts import mostly
from miner.model.values import value_of
from miner.model.vocabulary import RDF, XSD

_FEWEST_OWN_VALUES = 5
_LEAST_NOVELTY = 0.1
_VALUES_READ = 100
_TEXT = (XSD.string, XSD.token, XSD.anyURI, RDF.langString)


def gives_names(pairs: Relation) -> bool:
    """Tell whether a property's values are names or ids, and not taken from a list of kinds.

    Most of its values then belong to one node alone, and new ones keep coming: their share of the
    pairs estimates the chance that the next node brings another. A few may still be very common.
    """
    own = int(np.count_nonzero(pairs.inverse.degrees == 1))
    is_open_ended = own >= max(_FEWEST_OWN_VALUES, _LEAST_NOVELTY * len(pairs))
    return is_open_ended and 2 * own > len(pairs.range)


def identifies(graph: Graph, property: Term) -> bool:
    """Tell whether a property gives names as text, or serial numbers, and so says nothing else.

    Dates and measurements differ from node to node too, but it tells something to have one.
    """
    pairs = graph.relation(property)
    if not gives_names(pairs) or not graph.terms.is_literal[pairs.range].all():
        return False
    sample = graph.terms.decode(pairs.range[:: len(pairs.range) // _VALUES_READ + 1])
    return mostly(lambda term: datatype_of(term) in _TEXT, sample) or _is_numbering(graph, pairs)


def _is_numbering(graph: Graph, pairs: Relation) -> bool:
    """Tell whether no value comes twice, although most are numbers that follow another.

    Measurements that lay so close together would sometimes coincide.
    """
    if len(pairs.range) < len(pairs):
        return False
    values = map(value_of, graph.terms.decode(pairs.range))
    magnitudes = (value.magnitude for value in values if value and value.family == "number")
    numbers = {number for number in magnitudes if not isinstance(number, str)}
    return 2 * sum(number + 1 in numbers for number in numbers) > len(pairs)
