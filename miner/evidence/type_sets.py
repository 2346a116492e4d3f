"""The distinct sets of types in a graph.

Most graphs have few, and what holds for a set holds for all its nodes.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import Ids, Mask, NodeSet, numbered_bags
from miner.graph.relation import Relation


class TypeSets(NamedTuple):
    """The numbered sets of classes that nodes have, and which set each node has."""

    of_node: Ids  # each term's set number; 0 is the empty set
    types: Relation  # from set number to class number

    @classmethod
    def of(cls, types: Relation, terms: int) -> TypeSets:
        """Number the sets in a relation from node to class, whose targets may be unsorted."""
        of_node = np.zeros(terms, np.int32)
        numbers, samples = numbered_bags(types.targets, types.offsets)
        of_node[types.domain] = numbers + 1
        of_samples = types.starting_in(np.sort(types.domain[samples]))
        return cls(of_node, Relation.of(of_node[of_samples.sources], of_samples.targets))

    @property
    def number(self) -> int:
        """How many sets there are, with the empty one."""
        return len(self.types.domain) + 1

    def then(self, steps: Relation) -> TypeSets:
        """Return the sets with each class replaced by those that the steps lead to from it."""
        return self._with(self.types.then(steps))

    def only(self, classes: Mask) -> TypeSets:
        """Return the sets without the classes that are not marked."""
        return self if classes.all() else self._with(self.types.where(classes[self.types.targets]))

    def by_node(self) -> Relation:
        """Return the relation from each node to its class numbers."""
        nodes = np.flatnonzero(self.of_node).astype(np.int32)
        return self.types.gathered(self.of_node[nodes], nodes)

    def held_by(self, nodes: NodeSet) -> NodeSet:
        """Return the numbers of the sets that the nodes have."""
        return np.flatnonzero(np.bincount(self.of_node.take(nodes))).astype(np.int32)

    def class_counts(self, nodes: NodeSet | None, classes: int) -> NDArray[np.int64]:
        """Return how many of the nodes, or of all nodes, each class has."""
        of_sets = np.bincount(self.of_node if nodes is None else self.of_node.take(nodes))
        held = self.types.starting_in(np.flatnonzero(of_sets).astype(np.int32))
        return np.bincount(held.targets, of_sets.take(held.sources), classes).astype(np.int64)

    def _with(self, types: Relation) -> TypeSets:
        """Give each set other classes, and merge the sets that thus become equal."""
        merged = TypeSets.of(types, self.number)
        return TypeSets(merged.of_node.take(self.of_node), merged.types)
