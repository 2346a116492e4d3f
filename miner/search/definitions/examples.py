"""The nodes that a search looks at, and how many nodes each of them stands for."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import NodeSet, contains, subtract

MOST_POSITIVES = 1000
NEAREST_NEGATIVES = 1000
_FROM_EACH_BAND = 250


class Labelled(NamedTuple):
    """Nodes with their weights as positive and as negative examples.

    The weights are whole numbers, so that their sums are the same on every machine.
    """

    nodes: NodeSet
    weights: NDArray[np.float64]  # for each node, its weight as a positive and as a negative


def drawn(
    typed: TypedGraph, positives: NodeSet, negatives: NodeSet, kept: NodeSet, seed: int
) -> Labelled:
    """Draw the examples: all, if they are few, and else more negatives the nearer they are.

    The negatives are cut into *bands*, each further away than the last and three times as large.
    A drawn node's weight is how many of its band it stands for. The nodes in `kept` are always
    drawn, and stand only for themselves.
    """
    random = np.random.default_rng(seed)
    bands = [(subtract(positives, kept), MOST_POSITIVES), (kept, len(kept))]
    rest, size = subtract(negatives, kept), NEAREST_NEGATIVES
    if len(rest) > size:
        rest = _nearest_first(typed, positives, random.permutation(rest))
    while len(rest):
        bands.append((rest[:size], size if size == NEAREST_NEGATIVES else _FROM_EACH_BAND))
        rest, size = rest[size:], size * 3
    nodes, weights = [], []
    for band, most in bands:
        step = max(1, -(-len(band) // max(most, 1)))
        nodes.append(random.permutation(band)[::step])
        weights.append(np.full(len(nodes[-1]), float(step)))
    order = np.argsort(chosen := np.concatenate(nodes))
    is_positive = contains(positives, chosen[order])
    sides = np.column_stack([is_positive, ~is_positive])
    return Labelled(chosen[order], sides * np.concatenate(weights)[order, None])


def _nearest_first(typed: TypedGraph, positives: NodeSet, others: NodeSet) -> NodeSet:
    """Sort the others by the classes and properties that each shares with the positives."""
    graph = typed.graph
    likeness = np.zeros(len(graph.terms), np.int64)
    shared = typed.types.starting_in(positives).range
    holders = [typed.types.inverse.targets_of(number) for number in shared.tolist()]
    for predicate in graph.predicates:
        holders += [graph.relation(predicate).domain, graph.relation(predicate).range]
    for nodes in holders:
        likeness[nodes] += contains(nodes, positives).sum()
    return others[np.argsort(-likeness[others], kind="stable")]
