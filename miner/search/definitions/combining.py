"""What makes a formula good, and a beam search for the best, one condition longer each round."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from miner.search.definitions.conditions import Conditions, Numbers, lowest
from miner.search.definitions.formulas import (
    Formula,
    Gap,
    Junction,
    evaluate,
    parts,
    rows_in,
    shortened,
)

_HIGHEST_COST = 36  # nobody would read more, and with more almost anything can be made exact
_LOOKED_AT = 300  # formulas, for each share of the beam
_OF_EACH_SIZE = 20
_LEAST_ADDED_COST = 2  # of one more condition, with its `and` or `or`
_EXACT_BONUS = 1000  # puts an exact formula before all others
_PRICE = 0.1  # for one unit of cost, in standard errors of the number of mistakes
_MOST_EVIDENCE = 500  # or on a large graph any trifle would earn its place


class Sides(NamedTuple):
    """The numbers of positive and negative examples, against which a definition is judged.

    *Hits* are the positives that it holds for, and *false hits* the negatives. Both may be arrays.
    """

    positives: float
    negatives: float

    def disagreement(self, hits: Any, false_hits: Any, miss_weight: float = 1) -> Any:
        """Return the mistakes as a share of those that chance would make: 1 less Cohen's kappa.

        It follows accuracy where the sides are of a size, and F1 where the negatives are many.
        """
        positives, negatives = self
        total, covered = positives + negatives, hits + false_hits
        by_chance = covered * (negatives / total) + (total - covered) * (
            miss_weight * positives / total
        )
        return (false_hits + miss_weight * (positives - hits)) / by_chance

    def loss(self, hits: Any, false_hits: Any, cost: Any, miss_weight: float = 1) -> Any:
        """Return the mistakes and the cost as one number, of which less is better.

        By the square root, a condition must gain more the noisier the data is.
        """
        positives, negatives = self
        evidence = min(2 * positives * negatives / (positives + negatives), _MOST_EVIDENCE)
        mistakes = evidence * self.disagreement(hits, false_hits, miss_weight)
        return 2 * np.sqrt(mistakes) + _PRICE * cost


class _Share(NamedTuple):
    """A part of the beam: how many formulas it keeps, and how it weighs misses and cost."""

    width: int
    miss_weight: float = 1
    cost_weight: float = 1


# A formula that is too wide, too narrow or just very short may be one step from the best.
_BEAM = (_Share(12), _Share(5, 6), _Share(5, 1 / 6), _Share(5, 20, 15), _Share(5, 1 / 20, 15))


class Found(NamedTuple):
    """A formula, with how well it does on the examples."""

    formula: Formula
    cost: float
    loss: float
    is_exact: bool


class Combiner:
    """Joins conditions by `and` and `or` into formulas that separate the weighted examples."""

    def __init__(self, conditions: Conditions, weights: Numbers) -> None:
        # Examples that meet the same conditions are one column.
        columns = np.ascontiguousarray(np.packbits(conditions.holds, axis=0).T)
        known: dict[bytes, int] = {}
        places = np.array([known.setdefault(column.tobytes(), len(known)) for column in columns])
        _, first_of_each = np.unique(places, return_index=True)
        self._table = conditions.holds.take(first_of_each, axis=1)
        # The smallest float that sums the weights without rounding.
        exact = np.float32 if weights.sum() < 2**24 else np.float64
        self._weights = np.array([np.bincount(places, side) for side in weights.T], exact)
        self._numbers = np.ascontiguousarray(self._table.T, exact)
        self._costs = conditions.costs.astype(np.float32)
        self._sides = Sides(*weights.sum(axis=0).tolist())
        everyone = np.ones(len(known), bool)
        self._whole = Gap(~everyone, everyone, lambda formula: formula)
        self._found: dict[Formula, Found] = {}

    def search(self, most_conditions: int, go_on: Callable[[], bool]) -> None:
        """Grow the formulas: each round adds a condition, and then tries exchanging one."""
        beam = self._fill([(self._whole, 0.0)], [])
        for _ in range(most_conditions - 1):
            # Nothing that is longer than an exact definition can come before it.
            exact_costs = (found.cost for found in self._found.values() if found.is_exact)
            limit = min(exact_costs, default=np.inf)
            growing = [
                formula for formula in beam if self._cost(formula) + _LEAST_ADDED_COST <= limit
            ]
            if not growing or not go_on():
                return
            additions = [gap for formula in growing for gap in self._additions(formula)]
            beam = self._fill(additions, growing)
            if beam and go_on():
                exchanges = [gap for formula in beam for gap in self._exchanges(formula)]
                beam = self._fill(exchanges, growing)

    def best(self) -> Iterator[Found]:
        """Yield the best of each size, each without any condition that does not earn its place."""
        taken: Counter[int] = Counter()
        for found in sorted(self._found.values(), key=_rank):
            size = len(rows_in(found.formula))
            taken[size] += 1
            if taken[size] <= _OF_EACH_SIZE:
                yield self._pruned(found)

    def _pruned(self, found: Found) -> Found:
        """Drop one part after another, for as long as that improves the formula."""
        while True:
            best = min(map(self._judged, shortened(found.formula)), key=_rank, default=found)
            if _rank(best) >= _rank(found):
                return found
            found = best

    def _additions(self, formula: Formula) -> Iterator[tuple[Gap, float]]:
        """Yield each place where a condition could be added, with the cost of the rest."""
        cost = self._cost(formula) + 1
        for part, gap, in_and in parts(formula, self._whole, self._table):
            for is_and in (True, False):
                if is_and != in_and:  # or it would be the same as adding to the junction
                    yield gap.beside(is_and, [part], self._table), cost

    def _exchanges(self, formula: Formula) -> Iterator[tuple[Gap, float]]:
        """Yield each place where a condition could be replaced, with the cost of the rest."""
        cost = self._cost(formula)
        for part, gap, _ in parts(formula, self._whole, self._table):
            if not isinstance(part, Junction):
                yield gap, cost - float(self._costs[part])

    def _fill(self, gaps: list[tuple[Gap, float]], shorter: list[Formula]) -> list[Formula]:
        """Try every condition in every gap, by one product for each side, and return the new beam.

        A formula that covers the same examples as one of the `shorter` ones is passed over.
        """
        settled = np.array([gap.settled for gap, _ in gaps])
        undecided = np.array([gap.open for gap, _ in gaps])
        hits, false_hits = (
            (undecided * side) @ self._numbers + (settled @ side)[:, None] for side in self._weights
        )
        costs = np.array([cost for _, cost in gaps], np.float32)[:, None] + self._costs
        seen = {evaluate(formula, self._table).tobytes() for formula in shorter}
        old, beam = seen.copy(), list[Formula]()
        for width, miss_weight, cost_weight in _BEAM:
            losses = self._sides.loss(hits, false_hits, costs * cost_weight, miss_weight)
            losses[(hits == self._sides.positives) & (false_hits == 0)] -= _EXACT_BONUS
            losses[costs > _HIGHEST_COST] = np.inf
            room = len(beam) + width
            for place in lowest(losses.ravel(), _LOOKED_AT).tolist():
                number, row = divmod(place, len(self._costs))
                covered = (settled[number] | (undecided[number] & self._table[row])).tobytes()
                if covered in old or costs[number, row] > _HIGHEST_COST:
                    continue
                gap, _ = gaps[number]
                formula = gap.filled(row)
                if miss_weight == 1 or covered not in seen:
                    self._found.setdefault(formula, self._judged(formula))
                if covered not in seen:
                    seen.add(covered)
                    beam.append(formula)
                    if len(beam) == room:
                        break
        return beam

    def _judged(self, formula: Formula) -> Found:
        if known := self._found.get(formula):
            return known
        hits, false_hits = (self._weights @ evaluate(formula, self._table)).tolist()
        cost = self._cost(formula)
        is_exact = hits == self._sides.positives and not false_hits
        return Found(formula, cost, float(self._sides.loss(hits, false_hits, cost)), is_exact)

    def _cost(self, formula: Formula) -> float:
        rows = rows_in(formula)
        return float(self._costs[rows].sum()) + len(rows) - 1


def _rank(found: Found) -> tuple[bool, float]:
    return not found.is_exact, found.loss
