"""How many exceptions an axiom would have if the data were put together at random."""

from math import exp

import numpy as np

from miner.graph.relation import Relation
from miner.model.terms import Term
from miner.model.values import value_of


def nodes_with_more(limit: int, values: int, pool: int) -> float:
    """Return how many of `pool` nodes get more than `limit` of `values` scattered at random."""
    rate = values / max(pool, 1)
    mass = within = exp(-rate)
    for count in range(1, limit + 1):
        mass *= rate / count
        within += mass
    return pool * (1 - within)


def shared_pairs(first: Relation, second: Relation) -> float:
    """Return the pairs in both, if each node kept its number of links but not their ends."""
    if not len(first) or not len(second) or not (same_starts := _coincidences(first, second)):
        return 0.0
    same_ends = _coincidences(first.inverse, second.inverse)
    return same_starts * same_ends / (len(first) * len(second))


def loops(relation: Relation) -> float:
    """Return the self-links, if each node kept its number of links but not their ends."""
    return _coincidences(relation, relation.inverse) / max(len(relation), 1)


def equal_magnitudes(literals: list[Term], count: int) -> float | None:
    """Return how many of `count` numbers or dates would coincide, if spread as widely as these.

    The answer is None for other values. Only whole numbers are counted: a measurement is never a
    key.
    """
    values = [value_of(term) for term in literals]
    ordered = [value for value in values if value and value.family != "string"]
    if len(ordered) * 2 <= len(values):
        return None
    numbers = np.array([float(value.magnitude) for value in ordered if value.family == "number"])
    if len(numbers) < len(ordered) or not np.isfinite(numbers).all() or (numbers % 1).any():
        return 0.0
    low, high = np.quantile(numbers, [0.25, 0.75])
    return float(count * (1 - exp(-count / (2 * (high - low) + 1))))


def _coincidences(first: Relation, second: Relation) -> float:
    """Return the number of ways to choose a pair of each relation with the same source."""
    return float(np.dot(first.degrees.astype(float), second.degrees_of(first.domain)))
