"""Nodes with weights, and how the weights are handed down a property."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import NodeSet
from miner.graph.relation import Relation

Weights = NDArray[np.float64]


class WeightedNodes(NamedTuple):
    """Nodes with a weight each. The support of a pattern is the weight of those that match."""

    nodes: NodeSet
    weights: Weights

    @classmethod
    def evenly(cls, nodes: NodeSet) -> "WeightedNodes":
        return cls(nodes, np.full(len(nodes), 1 / max(len(nodes), 1)))

    def weights_of(self, nodes: NodeSet) -> Weights:
        return self.weights[self.nodes.searchsorted(nodes)]

    def support_by_target(self, pairs: Relation) -> "WeightedNodes":
        """Give each target the whole weight of the nodes that lead to it."""
        return _summed(pairs, self.weights_of(pairs.domain).repeat(pairs.degrees))

    def handed_down(self, pairs: Relation) -> "WeightedNodes":
        """Divide each node's weight equally among all its targets (Algorithm 10)."""
        shares = self.weights_of(pairs.domain) / pairs.degrees
        return _summed(pairs, shares.repeat(pairs.degrees))


def _summed(pairs: Relation, weights: Weights) -> WeightedNodes:
    targets = pairs.range
    sums = np.bincount(targets.searchsorted(pairs.targets), weights, len(targets))
    return WeightedNodes(targets, sums.astype(np.float64))
