"""Class expressions beside the nodes that they hold for, and the choice of the promising ones."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import Mask
from miner.model import expressions as ex

Numbers = NDArray[np.float64]

# An expression costs its length, and more for each choice that gives chance a way to fit.
FOR_NEGATION = 1.5
FOR_A_NUMBER = 2.0
_CELLS_AT_ONCE = 1 << 21
_PAIRED = 24  # the most telling conditions, which are paired with every other
_BASE_COST = 4  # added to each cost in a ranking, so that shortness does not outweigh all else
_CLEARLY_MORE = 1.05


class Conditions(NamedTuple):
    """A table of class expressions, with the cost of each and the nodes that it holds for.

    Wherever `weights` are taken, each node has two: as a positive and as a negative.
    """

    expressions: Sequence[ex.Expression]
    costs: Numbers
    holds: Mask  # a row for each expression, a column for each node

    @classmethod
    def costing(cls, cost: float, expressions: Sequence[ex.Expression], holds: Mask) -> Conditions:
        """Return conditions that all have the same cost."""
        return cls(expressions, np.full(len(expressions), cost), holds)

    @classmethod
    def joined(cls, parts: Iterable[Conditions], nodes: int) -> Conditions:
        listed = [cls((), np.empty(0), np.empty((0, nodes), bool)), *parts]
        return cls(
            [expression for part in listed for expression in part.expressions],
            np.concatenate([part.costs for part in listed]),
            np.concatenate([part.holds for part in listed]),
        )

    def rows(self, chosen: NDArray[np.intp]) -> Conditions:
        expressions = [self.expressions[row] for row in chosen.tolist()]
        return Conditions(expressions, self.costs[chosen], self.holds[chosen])

    def distinct(self) -> Conditions:
        """Keep the cheapest condition for each set of nodes, and none for the empty set."""
        packed = np.packbits(self.holds, axis=1)
        first: dict[bytes, int] = {}
        for row in np.argsort(self.costs, kind="stable").tolist():
            first.setdefault(packed[row].tobytes(), row)
        first.pop(bytes(packed.shape[1]), None)  # all zeros
        return self.rows(np.array(list(first.values()), np.intp))

    def with_negations(self) -> Conditions:
        negations = list(map(_negated, self.expressions))
        plain = np.flatnonzero([negation is not None for negation in negations])
        negated = Conditions(
            [negation for negation in negations if negation],
            self.costs[plain] + FOR_NEGATION,
            ~self.holds[plain],
        )
        return Conditions.joined([self, negated], self.holds.shape[1])

    def best(self, weights: Numbers, most: int) -> Conditions:
        """Keep at most so many: half for being telling, and half for being short.

        A short one that tells little may still matter beside another.
        """
        if len(self.costs) <= most:
            return self
        telling = relevance(weighed(self.holds, weights), weights)
        rank = -telling / (_BASE_COST + self.costs)
        rank[np.lexsort((-telling, self.costs))[: most // 2]] = -np.inf
        return self.rows(np.sort(np.argsort(rank, kind="stable")[:most]))

    def pairs(self, weights: Numbers, most: int) -> Conditions:
        """Return the intersections and unions of two that tell clearly more than either does."""
        sums = weighed(self.holds, weights)
        alone = relevance(sums, weights)
        firsts = np.argsort(-alone / (_BASE_COST + self.costs), kind="stable")[:_PAIRED]
        among_firsts = self.holds[firsts].T[:, :, None] * weights[:, None, :]
        both = weighed(self.holds, among_firsts.reshape(len(weights), -1))
        both = both.reshape(len(sums), len(firsts), 2)
        either = sums[:, None] + sums[firsts] - both
        together = relevance(np.stack([both, either]), weights)
        costs = self.costs[:, None] + self.costs[firsts] + 1
        tells_more = together > _CLEARLY_MORE * np.maximum.outer(alone, alone[firsts])
        worth = together / (_BASE_COST + costs) * tells_more
        chosen = lowest(-worth.ravel(), most)
        kinds, rows, columns = np.unravel_index(chosen[worth.ravel()[chosen] > 0], worth.shape)
        left, right = self.rows(rows), self.rows(firsts[columns])
        expressions = [
            (ex.union_of if is_union else ex.intersection_of)(operands)
            for is_union, *operands in zip(kinds, left.expressions, right.expressions, strict=True)
        ]
        holds = np.where(kinds[:, None] > 0, left.holds | right.holds, left.holds & right.holds)
        return Conditions(expressions, costs[rows, columns], holds)


def weighed(holds: Mask, weights: Numbers) -> Numbers:
    """Sum the weights that each row covers, in pieces, as the product needs the rows as floats."""
    step = max(1, _CELLS_AT_ONCE // max(holds.shape[1], 1))
    starts = range(0, len(holds) or 1, step)
    return np.concatenate([holds[at : at + step].astype(float) @ weights for at in starts])


def relevance(covered: Numbers, weights: Numbers) -> Numbers:
    """Return how *telling* each condition is: how far it or its negation leans to one side.

    This is a z-score, but for a constant factor.
    """
    shares = covered / np.maximum(weights.sum(axis=0), 1)
    positive, negative = shares[..., 0], shares[..., 1]
    mean = (positive + negative) / 2
    return np.abs(positive - negative) / np.sqrt(mean * (1 - mean) + 0.01)


def lowest(values: NDArray, most: int) -> NDArray[np.intp]:
    """Return the places of the lowest values, in order. Ties always go to the earlier place."""
    limit = np.partition(values, most)[most] if len(values) > most else np.inf
    places = np.flatnonzero(values < limit)
    tied = np.flatnonzero(values == limit)[: most - len(places)]
    return np.append(places[np.argsort(values[places], kind="stable")], tied)


def _negated(expression: ex.Expression) -> ex.Expression | None:
    """Return the negation of an expression, or None if that would not be worth reading."""
    match expression:
        case ex.Cardinality(ex.Bound.MIN, count, property, filler):
            return ex.Cardinality(ex.Bound.MAX, count - 1, property, filler)
        case ex.Class() | ex.SomeValuesFrom() | ex.HasValue():
            return ex.ComplementOf(expression)
    return None
