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
_PAIRED = 24


class Conditions(NamedTuple):
    expressions: Sequence[ex.Expression]
    costs: Numbers
    holds: Mask  # a row for each expression, a column for each node

    @classmethod
    def costing(cls, cost: float, expressions: Sequence[ex.Expression], holds: Mask) -> Conditions:
        return cls(expressions, np.full(len(expressions), cost), holds)

    @classmethod
    def joined(cls, parts: Iterable[Conditions], nodes: int) -> Conditions:
        listed = [cls((), np.empty(0), np.empty((0, nodes), bool)), *parts]
        return cls(
            [one for part in listed for one in part.expressions],
            np.concatenate([part.costs for part in listed]),
            np.concatenate([part.holds for part in listed]),
        )

    def rows(self, chosen: NDArray[np.intp]) -> Conditions:
        expressions = [self.expressions[row] for row in chosen.tolist()]
        return Conditions(expressions, self.costs[chosen], self.holds[chosen])

    def distinct(self) -> Conditions:
        """The cheapest for each set of nodes, but for the empty set."""
        packed = np.packbits(self.holds, axis=1)
        first = {bytes(packed.shape[1]): -1}
        for row in np.argsort(self.costs, kind="stable").tolist():
            first.setdefault(packed[row].tobytes(), row)
        return self.rows(np.array(list(first.values())[1:], np.intp))

    def with_negations(self) -> Conditions:
        negations = list(map(_negated, self.expressions))
        plain = np.flatnonzero([one is not None for one in negations])
        negated = Conditions(
            [one for one in negations if one], self.costs[plain] + FOR_NEGATION, ~self.holds[plain]
        )
        return Conditions.joined([self, negated], self.holds.shape[1])

    def best(self, weights: Numbers, most: int) -> Conditions:
        """Half for being short, since a condition may matter only beside another."""
        if len(self.costs) <= most:
            return self
        telling = relevance(weighed(self.holds, weights), weights)
        rank = -telling / (4 + self.costs)
        rank[np.lexsort((-telling, self.costs))[: most // 2]] = -np.inf
        return self.rows(np.sort(np.argsort(rank, kind="stable")[:most]))

    def pairs(self, weights: Numbers, most: int) -> Conditions:
        """The intersections and unions of two that tell clearly more than either does."""
        sums = weighed(self.holds, weights)
        alone = relevance(sums, weights)
        firsts = np.argsort(-alone / (4 + self.costs), kind="stable")[:_PAIRED]
        among_firsts = self.holds[firsts].T[:, :, None] * weights[:, None, :]
        both = weighed(self.holds, among_firsts.reshape(len(weights), -1))
        both = both.reshape(len(sums), len(firsts), 2)
        together = relevance(np.stack([both, sums[:, None] + sums[firsts] - both]), weights)
        costs = self.costs[:, None] + self.costs[firsts] + 1
        worth = together / (4 + costs) * (together > 1.05 * np.maximum.outer(alone, alone[firsts]))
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
    """The weights that each row covers. In pieces, as the product needs the rows as floats."""
    step = max(1, _CELLS_AT_ONCE // max(holds.shape[1], 1))
    starts = range(0, len(holds) or 1, step)
    return np.concatenate([holds[at : at + step].astype(float) @ weights for at in starts])


def relevance(covered: Numbers, weights: Numbers) -> Numbers:
    """How far a condition, or its negation, leans to one side: a z-score, but for a factor."""
    shares = covered / np.maximum(weights.sum(axis=0), 1)
    positive, negative = shares[..., 0], shares[..., 1]
    mean = (positive + negative) / 2
    return np.abs(positive - negative) / np.sqrt(mean * (1 - mean) + 0.01)


def lowest(values: NDArray, most: int) -> NDArray[np.intp]:
    """The places of the lowest values, in order. Ties go to the earlier on every machine."""
    limit = np.partition(values, most)[most] if len(values) > most else np.inf
    places = np.flatnonzero(values < limit)
    tied = np.flatnonzero(values == limit)[: most - len(places)]
    return np.append(places[np.argsort(values[places], kind="stable")], tied)


def _negated(expression: ex.Expression) -> ex.Expression | None:
    """None where it would not be worth reading."""
    match expression:
        case ex.Cardinality(ex.Bound.MIN, count, property, filler):
            return ex.Cardinality(ex.Bound.MAX, count - 1, property, filler)
        case ex.Class() | ex.SomeValuesFrom() | ex.HasValue():
            return ex.ComplementOf(expression)
    return None
