"""Different terms that OWL takes for one thing: aliases of an individual, and equal literals."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from functools import cached_property
from math import copysign, nan
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from miner.graph.index import Graph
from miner.graph.nodesets import Ids, Mask, NodeSet, contains, distinct, run_starts, union
from miner.graph.relation import Relation
from miner.model.hierarchy import Typing
from miner.model.terms import Term, datatype_of, is_literal, lexical_form
from miner.model.values import INTEGER_RANGES, value_of
from miner.model.vocabulary import OWL, XSD

_DECIMALS = frozenset({XSD.decimal, *INTEGER_RANGES})
_FLOATS = frozenset({XSD.double, XSD.float})
_MOMENTS = frozenset({XSD.dateTime, XSD.dateTimeStamp})
_WITH_SEVERAL_SPELLINGS = _DECIMALS | _FLOATS | _MOMENTS | {XSD.boolean}
_TRUTH_VALUES = {"true": 1.0, "false": 0.0}
_ZONE = re.compile(r"[+-](?!00:00)[0-9]{2}:[0-9]{2}$")
_TO_THE_SECOND = len("2000-01-01T00:00:00")


def representatives(graph: Graph, same: Relation) -> Ids:
    """Return for each term the one that stands for it, given pairs of nodes that are the same.

    Of several names for one individual, the best described IRI is chosen.
    """
    from scipy.sparse.csgraph import connected_components

    nodes = union([same.domain, same.range])
    links = Relation(
        *(nodes.searchsorted(end).astype(np.int32) for end in (same.sources, same.targets))
    )
    _, groups = connected_components(links.matrix(len(nodes), len(nodes)), directed=False)
    triples = np.zeros(len(nodes), np.intp)
    for predicate in graph.predicates:
        if predicate != OWL.sameAs:
            pairs = graph.relation(predicate)
            triples += pairs.degrees_of(nodes) + contains(pairs.range, nodes)
    best_first = np.lexsort((-triples, graph.terms.is_blank[nodes], groups))
    chosen = nodes[best_first[run_starts(groups[best_first])]]
    standing_for = np.arange(len(graph.terms), dtype=np.int32)
    standing_for[nodes] = chosen[groups]
    return standing_for


def stated_same(graph: Graph) -> Relation:
    """Return the pairs of different nodes that the data links with owl:sameAs."""
    pairs = graph.relation(OWL.sameAs)
    return pairs.where((pairs.sources != pairs.targets) & ~graph.terms.is_literal[pairs.targets])


def merged(graph: Graph, standing_for: Ids, typing: Typing) -> Graph:
    """Return the graph with each individual under one name. A class keeps its own.

    It is the graph itself where the other names occur only in owl:sameAs, as links to other
    datasets do.
    """
    is_alias = standing_for != np.arange(len(standing_for))
    renamed = {}
    for predicate in graph.predicates:
        pairs, to_classes = graph.relation(predicate), predicate == typing.type_property
        has_alias = is_alias[pairs.domain].any() or (
            not to_classes and is_alias[pairs.targets].any()
        )
        if has_alias and predicate != typing.subclass_property:
            targets = pairs.targets if to_classes else standing_for[pairs.targets]
            renamed[predicate] = Relation.of(standing_for[pairs.sources], targets)
    return graph if renamed.keys() <= {OWL.sameAs} else graph.with_relations(renamed)


def value_identity(term: Term) -> Hashable:
    """Return a key that two terms share if OWL takes them for one value, as `1`, `01` and `1.0`.

    A double is never a decimal, and a moment in another time zone is another value.
    """
    if not has_other_spellings(term) or (value := value_of(term)) is None:
        return term
    datatype = datatype_of(term)
    if datatype in _FLOATS:
        return datatype, value.magnitude, copysign(1, float(value.magnitude))
    if datatype in _MOMENTS:
        return value, tuple(_ZONE.findall(lexical_form(term)))
    return value


def has_other_spellings(term: Term) -> bool:
    return is_literal(term) and datatype_of(term) in _WITH_SEVERAL_SPELLINGS


class EqualLiterals:
    """Finds the literals of a graph that spell one value. Each is read once, when first needed.

    A literal's *sketch* is a float that equal values share. Only literals with the same sketch are
    compared exactly.
    """

    def __init__(self, graph: Graph, by_value: bool) -> None:
        """Compare the graph's literals by value if `by_value` is set, and else as written."""
        self._graph = graph
        self._by_value = by_value

    def among(self, ids: Ids, terms: Iterable[Term]) -> Mask:
        """Tell which of the ids have the value of one of the terms."""
        listed = list(terms)
        matching = self._graph.terms.nodes(listed)
        if self._by_value and (wanted := [term for term in listed if _has_sketch(term)]):
            alike = distinct(ids[np.isin(self._sketches(ids), list(map(_sketch, wanted)))])
            keys = set(map(value_identity, wanted))
            is_equal = [value_identity(term) in keys for term in self._graph.terms.decode(alike)]
            matching = union([matching, alike[np.array(is_equal, bool)]])
        return contains(matching, ids)

    def respelt(self, pairs: Relation) -> Relation:
        """Return the pairs with one spelling for each value: the same object if they have that."""
        (pairs,) = self.respelt_alike([pairs])
        return pairs

    def without_repeats(self, pairs: Relation) -> Relation:
        """Return the pairs without those that give a node one of its values in another spelling."""
        if len(pairs) == len(pairs.domain):
            return pairs
        is_one_of_several = (pairs.degrees > 1).repeat(pairs.degrees)
        several = pairs.where(is_one_of_several)
        if len(respelt := self.respelt(several)) == len(several):
            return pairs
        return Relation.union([pairs.where(~is_one_of_several), respelt])

    def respelt_alike(self, relations: list[Relation]) -> list[Relation]:
        """Return the relations with one spelling for each value, the same in all of them."""
        if not self._by_value:
            return relations
        values = union(relation.range for relation in relations)
        usual = self._usual_spellings(values)
        if usual is values:
            return relations
        return [
            Relation.of(relation.sources, usual[values.searchsorted(relation.targets)])
            for relation in relations
        ]

    def _usual_spellings(self, values: NodeSet) -> Ids:
        """Return for each value the plainest equal one, or the same array if all differ."""
        if not self._graph.terms.is_literal[values].any():
            return values
        sketches = self._sketches(values)
        ordered = np.sort(sketches[~np.isnan(sketches)])
        places = np.flatnonzero(np.isin(sketches, ordered[~run_starts(ordered)]))
        by_value = defaultdict(list)
        for place, term in zip(places, self._graph.terms.decode(values[places]), strict=True):
            by_value[value_identity(term)].append((_plainest_first(term), place))
        if len(by_value) == len(places):
            return values
        usual = values.copy()
        for spellings in by_value.values():
            _, plainest = min(spellings)
            usual[[place for _, place in spellings]] = values[plainest]
        return usual

    def _sketches(self, ids: Ids) -> NDArray[np.float64]:
        """Return the sketch of each id, which is NaN for what has only one spelling."""
        sketches, is_read = self._known
        if len(unread := distinct(ids[~is_read[ids]])):
            literals = self._graph.literals
            codes = literals.datatype_codes(unread)
            has_sketch = np.array([name in _WITH_SEVERAL_SPELLINGS for name in literals.datatypes])
            sketched = unread[has_sketch[codes]]
            sketches[sketched] = list(map(_sketch, self._graph.terms.decode(sketched)))
            is_read[unread] = True
        return sketches[ids]

    @cached_property
    def _known(self) -> tuple[NDArray[np.float64], Mask]:
        terms = self._graph.terms
        return np.full(len(terms), nan), ~terms.is_literal


def _has_sketch(term: Term) -> bool:
    return has_other_spellings(term) and value_of(term) is not None


def _sketch(literal: Term) -> float:
    """Return the sketch of a well-formed number, truth value or moment."""
    text = literal[1 : literal.rindex('"')]
    if "T" in text:
        return crc32(text[:_TO_THE_SECOND].encode())
    return _TRUTH_VALUES[text] if text in _TRUTH_VALUES else float(text)


def _plainest_first(literal: Term) -> tuple[bool, int, Term]:
    text = lexical_form(literal)
    return text not in _TRUTH_VALUES, len(text), literal
