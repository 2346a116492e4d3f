"""What a search asks to see of the data."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from miner.graph.index import Graph
from miner.graph.nodesets import NodeSet
from miner.model.expressions import Expression
from miner.model.terms import Term, address_of


class Sampling(StrEnum):
    """How likely an instance is to be drawn: equally, or by how richly it is described."""

    UNIFORM = "uniform"
    PREDICATES = "predicates"
    TRIPLES = "triples"


@dataclass(frozen=True, slots=True)
class Extract:
    """The part of the data that a search wants to see in an index."""

    classes: tuple[Term, ...] = ()  # whose instances are the trials; none means the whole graph
    depth: int = 1  # nodes up to this many steps from an instance must be described
    sample: int | None = None  # None: every instance of files, 1,000 of an endpoint
    sampling: Sampling = Sampling.UNIFORM
    seed: int = 0
    ignored: tuple[str, ...] = ()  # regular expressions for predicates that are not needed
    min_support: float = 0.0  # predicates rarer than this need not be followed
    of: Expression | None = None  # whose members are the trials, in place of `classes`


def is_ignored(predicate: Term, patterns: Iterable[str]) -> bool:
    return any(re.search(pattern, address_of(predicate)) for pattern in patterns)


def draw(weights: NDArray, size: int, seed: int) -> NDArray[np.intp]:
    """Return the sorted positions of a weighted draw without replacement."""
    # An exponential race: the same distribution as drawing one at a time.
    times = np.random.default_rng(seed).exponential(size=len(weights)) / np.maximum(weights, 1e-9)
    return np.sort(np.argsort(times)[:size])


def sample_nodes(graph: Graph, nodes: NodeSet, size: int, strategy: Sampling, seed: int) -> NodeSet:
    """Draw some of the nodes, each with the weight that the strategy gives it."""
    if strategy == Sampling.UNIFORM:
        weights = np.ones(len(nodes))
    else:
        weights = np.zeros(len(nodes))
        for predicate in graph.predicates:
            degrees = graph.relation(predicate).degrees_of(nodes)
            weights += degrees if strategy == Sampling.TRIPLES else degrees > 0
    return nodes[draw(weights, size, seed)]
