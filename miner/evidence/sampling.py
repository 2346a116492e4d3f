"""Drawing instances, by the three strategies of Swift Linked Data Miner."""

import numpy as np
from numpy.typing import NDArray

from miner.evidence.extract import Sampling
from miner.graph.index import Graph
from miner.graph.nodesets import NodeSet


def draw(weights: NDArray, size: int, seed: int) -> NDArray[np.intp]:
    """The sorted positions of a weighted draw without replacement."""
    # An exponential race: the same distribution as drawing one at a time.
    times = np.random.default_rng(seed).exponential(size=len(weights)) / np.maximum(weights, 1e-9)
    return np.sort(np.argsort(times)[:size])


def sample_nodes(graph: Graph, nodes: NodeSet, size: int, strategy: Sampling, seed: int) -> NodeSet:
    weights = np.ones(len(nodes)) if strategy == Sampling.UNIFORM else np.zeros(len(nodes))
    if strategy != Sampling.UNIFORM:
        for predicate in graph.predicates:
            degrees = graph.relation(predicate).degrees_of(nodes)
            weights += degrees if strategy == Sampling.TRIPLES else degrees > 0
    return nodes[draw(weights, size, seed)]
