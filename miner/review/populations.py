"""How large the classes of an index are, and how they overlap."""

from functools import cached_property
from random import Random

import numpy as np
from numpy.typing import NDArray

from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import NodeSet, distinct
from miner.graph.relation import Relation
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved
from miner.review.confidence import holds


class Populations:
    def __init__(self, typed: TypedGraph, error_rate: float) -> None:
        self.typed = typed
        self._error_rate = error_rate
        sizes = np.bincount(typed.types.targets, minlength=len(typed.classes))
        self._sizes: dict[Term, int] = dict(zip(typed.classes, sizes.tolist(), strict=True))
        self._is_own = np.array([not is_reserved(term) for term in typed.classes], bool)
        self._overlaps: dict[Term, dict[Term, int]] = {}

    @cached_property
    def total(self) -> int:
        """The number of nodes that have a class."""
        return int(np.count_nonzero(self._combinations[0]))

    def size(self, term: Term) -> int:
        return self._sizes.get(term, 0)

    def shared(self, first: Term, second: Term) -> int:
        smaller, larger = sorted((first, second), key=self.size)
        return self.overlaps(smaller).get(larger, 0)

    def overlaps(self, term: Term) -> dict[Term, int]:
        if term not in self._overlaps:
            self._overlaps[term] = self.classes_of(self.typed.instances(term))
        return self._overlaps[term]

    def classes_of(self, nodes: NodeSet) -> dict[Term, int]:
        """How many of the nodes each class has, if any."""
        combination_of, combinations = self._combinations
        present, nodes_with = np.unique(combination_of[nodes], return_counts=True)
        found = combinations.starting_in(present)
        counts = np.bincount(found.targets, nodes_with[present.searchsorted(found.sources)])
        numbers, classes = distinct(found.targets), self.typed.classes
        pairs = zip(numbers.tolist(), counts[numbers].astype(np.int64).tolist(), strict=True)
        return {classes[number]: count for number, count in pairs}

    @cached_property
    def _combinations(self) -> tuple[NDArray, Relation]:
        """Nodes have few distinct sets of classes: the number of each node's, and their classes.

        A set is told by the sum of a random 64-bit number for each class. Zero is the empty set.
        """
        types = self.typed.types
        if not self._is_own.all():
            types = types.where(self._is_own[types.targets])
        combination_of = np.zeros(len(self.typed.graph.terms), np.int32)
        if not len(types):
            return combination_of, types
        marks = np.frombuffer(Random(0).randbytes(8 * len(self._sizes)), np.uint64)
        sums = np.add.reduceat(marks[types.targets], types.offsets[:-1])
        combination_of[types.domain] = numbers = distinct(sums).searchsorted(sums) + 1
        sample = np.zeros(numbers.max(), np.int32)
        sample[numbers - 1] = types.domain
        sampled = types.starting_in(np.sort(sample))
        return combination_of, Relation.of(combination_of[sampled.sources], sampled.targets)

    def nearly_all(self, count: int, total: int) -> bool:
        return holds(count, total, self._error_rate)

    def covering(self, counts: dict[Term, int], total: int) -> list[Term]:
        """The classes that have nearly all of `total` nodes, smallest first."""
        least = total * (1 - self._error_rate) - 1
        found = [
            term
            for term, count in counts.items()
            if count > least and self.nearly_all(count, total)
        ]
        return sorted(found, key=lambda term: (self.size(term), term))

    def pool(self, nodes: NodeSet) -> int:
        """How many nodes there are of the kind that these are."""
        homes = self.covering(self.classes_of(nodes), len(nodes))
        return max(len(nodes), self.size(homes[0]) if homes else self.total)

    def have_a_parent(self, first: Term, second: Term) -> bool:
        """Whether some class has nearly all of each, without having every typed node."""
        above = [set(self.covering(self.overlaps(one), self.size(one))) for one in (first, second)]
        return any(self.size(parent) < self.total for parent in above[0] & above[1])

    def nearly_same(self, first: Term, second: Term) -> bool:
        sizes = self.size(first), self.size(second)
        if not min(sizes) or not self.nearly_all(min(sizes), max(sizes)):
            return False
        return self.nearly_all(self.shared(first, second), max(sizes))
