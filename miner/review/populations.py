"""How large the classes of an index are, and how they overlap."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import NodeSet
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved
from miner.review.confidence import holds


class Populations:
    def __init__(self, typed: TypedGraph, error_rate: float) -> None:
        self.typed = typed
        self._error_rate = error_rate
        self._sizes = np.bincount(typed.types.targets, minlength=len(typed.classes))
        self._is_own = np.array([not is_reserved(term) for term in typed.classes], bool)
        self._overlaps: dict[Term, dict[Term, int]] = {}

    @cached_property
    def total(self) -> int:
        """The number of nodes that have a class."""
        types = self.typed.types
        return len(types.where(self._is_own[types.targets]).domain)

    def size(self, term: Term) -> int:
        number = self.typed.class_numbers.get(term)
        return 0 if number is None else int(self._sizes[number])

    def shared(self, first: Term, second: Term) -> int:
        smaller, larger = sorted((first, second), key=self.size)
        return self.overlaps(smaller).get(larger, 0)

    def overlaps(self, term: Term) -> dict[Term, int]:
        if term not in self._overlaps:
            self._overlaps[term] = self.classes_of(self.typed.instances(term))
        return self._overlaps[term]

    def classes_of(self, nodes: NodeSet) -> dict[Term, int]:
        """How many of the nodes each class has, if any."""
        numbers: NDArray = self.typed.types.starting_in(nodes).targets
        counts = np.bincount(numbers, minlength=len(self._sizes)) * self._is_own
        classes = self.typed.classes
        return {classes[one]: int(counts[one]) for one in np.flatnonzero(counts).tolist()}

    def covering(self, counts: dict[Term, int], total: int) -> list[Term]:
        """The classes that have nearly all of `total` nodes, smallest first."""
        found = [term for term, count in counts.items() if holds(count, total, self._error_rate)]
        return sorted(found, key=lambda term: (self.size(term), term))

    def pool(self, nodes: NodeSet) -> int:
        """How many nodes there are of the kind that these are."""
        homes = self.covering(self.classes_of(nodes), len(nodes))
        return max(len(nodes), self.size(homes[0]) if homes else self.total)

    def nearly_same(self, first: Term, second: Term) -> bool:
        sizes = self.size(first), self.size(second)
        if not min(sizes) or not holds(min(sizes), max(sizes), self._error_rate):
            return False
        return holds(self.shared(first, second), max(sizes), self._error_rate)
