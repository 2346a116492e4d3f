"""The nodes that shapes are about: the graph's, and those that only a shape names."""

import threading
from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from miner.graph.index import Graph
from miner.graph.nodesets import Ids, Mask, NodeSet, contains, distinct
from miner.graph.relation import Relation
from miner.model.terms import Term, datatype_of, is_blank, is_iri, is_literal
from miner.model.values import compare, is_well_formed, value_of

# A *scale* is a family of values that compare with each other, such as numbers. Each has a code,
# after these two.
_UNEXAMINED, _UNORDERED = 0, 1
_SCALE, _MAGNITUDE = 0, 1  # the columns of `Nodes._places`
_KIND_TESTS = {"IRI": is_iri, "BlankNode": is_blank, "Literal": is_literal}


class Nodes:
    """Ids and tests for the terms of a graph, and for terms that it lacks.

    A term that is not in the graph gets an id past the graph's own.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._terms = graph.terms
        self._size = len(graph.terms)
        self._outside: list[Term] = []
        self._outside_ids: dict[Term, int] = {}
        self._scale_codes: dict[tuple[str, bool], int] = {}
        self._lock = threading.Lock()

    def id_of(self, term: Term) -> int:
        if (number := self._terms.id_of(term)) is not None:
            return number
        with self._lock:
            if term not in self._outside_ids:
                self._outside_ids[term] = self._size + len(self._outside)
                self._outside.append(term)
            return self._outside_ids[term]

    def ids_of(self, terms: Iterable[Term]) -> NodeSet:
        return np.array(sorted(map(self.id_of, sorted(set(terms)))), np.int32)

    def in_graph(self, nodes: NodeSet) -> NodeSet:
        """Leave out the nodes that only a shape names."""
        return nodes[: nodes.searchsorted(np.int32(self._size))]

    def decode(self, ids: Ids) -> list[Term]:
        inside = ids < self._size
        known = self._terms.decode(ids[inside])
        if len(known) == len(ids):
            return known
        rest = iter(known)
        outside, size = self._outside, self._size
        return [next(rest) if node < size else outside[node - size] for node in ids.tolist()]

    def satisfy(self, ids: Ids, test: Callable[[Term], bool]) -> Mask:
        """Tell which of the ids pass a test of their term. Each distinct term is tested once."""
        nodes = distinct(ids)
        return contains(nodes[np.fromiter(map(test, self.decode(nodes)), bool, len(nodes))], ids)

    def have_kind(self, ids: Ids, kinds: Iterable[str]) -> Mask:
        """Tell which ids are of one of the kinds, among `IRI`, `BlankNode` and `Literal`."""
        passed = np.zeros(len(ids), bool)
        for kind in kinds:
            test = _KIND_TESTS[kind]
            passed |= self._either(ids, getattr(self._terms, test.__name__).take, test)
        return passed

    def have_datatype(self, ids: Ids, datatype: Term) -> Mask:
        return self._either(
            ids,
            lambda inside: self._graph.literals.have_datatype(inside, datatype),
            lambda term: (
                is_literal(term) and datatype_of(term) == datatype and is_well_formed(term)
            ),
        )

    def are_ordered(self, left: Ids, right: Ids, allowed: tuple[int, ...]) -> Mask:
        """Tell whether each pair compares as one of `allowed`, among -1, 0 and 1."""
        left_scale, left_size = self._placed(left)
        right_scale, right_size = self._placed(right)
        comparable = (left_scale != _UNORDERED) & (right_scale != _UNORDERED)
        is_less, is_greater = left_size < right_size, left_size > right_size
        # Rounding to a float keeps a strict order. Ties, strings and mixed scales need the terms.
        clear = comparable & (left_scale == right_scale) & (is_less | is_greater)
        ordered = clear & np.where(is_less, -1 in allowed, 1 in allowed)
        if (unclear := comparable & ~clear).any():
            pairs = Relation.of(left[unclear], right[unclear])
            orders = map(compare, self.decode(pairs.sources), self.decode(pairs.targets))
            exact = np.array([order in allowed for order in orders])
            places = pairs.keys().searchsorted(Relation(left[unclear], right[unclear]).keys())
            ordered[unclear] = exact[places]
        return ordered

    def _either(
        self, ids: Ids, inside_test: Callable[[Ids], Mask], outside_test: Callable[[Term], bool]
    ) -> Mask:
        """Apply the test on arrays to the graph's terms, and the test on terms to the others."""
        inside = ids < self._size
        if inside.all():
            return inside_test(ids)
        passed = np.zeros(len(ids), bool)
        passed[inside] = inside_test(ids[inside])
        passed[~inside] = self.satisfy(ids[~inside], outside_test)
        return passed

    @cached_property
    def _places(self) -> NDArray[np.float64]:
        """Each term's scale and its magnitude on that scale, filled in when first needed."""
        return np.zeros((self._size + 1, 2))

    def _placed(self, ids: Ids) -> NDArray[np.float64]:
        """Return two arrays: the scales of the terms, and their magnitudes."""
        # The last row stands for every outside term and is never filled in.
        places = self._places.take(ids, axis=0, mode="clip")
        if (unexamined := places[:, _SCALE] == _UNEXAMINED).any():
            nodes = distinct(ids[unexamined])
            examined = np.array([self._place(term) for term in self.decode(nodes)])
            places[unexamined] = examined[nodes.searchsorted(ids[unexamined])]
            inside = self.in_graph(nodes)
            with self._lock:  # the scale last, since it tells readers that the row is filled in
                self._places[inside, _MAGNITUDE] = examined[: len(inside), _MAGNITUDE]
                self._places[inside, _SCALE] = examined[: len(inside), _SCALE]
        return places.T

    def _place(self, term: Term) -> tuple[int, float]:
        if (value := value_of(term)) is None:
            return _UNORDERED, np.nan
        with self._lock:
            codes = self._scale_codes
            code = codes.setdefault((value.family, value.zoned), _UNORDERED + 1 + len(codes))
        return code, np.nan if isinstance(value.magnitude, str) else float(value.magnitude)
