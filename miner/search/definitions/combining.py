"""A beam search for the best formula, one condition longer in each round."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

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
from miner.search.definitions.merit import Sides

MOST_CONDITIONS = 6
_HIGHEST_COST = 36  # nobody would read more, and with more almost anything can be made exact
_LOOKED_AT = 300
_OF_EACH_SIZE = 20


class _Share(NamedTuple):
    width: int
    miss_weight: float = 1
    cost_weight: float = 1


# A formula that is too wide, too narrow or just very short may be one step from the best.
_BEAM = (_Share(12), _Share(5, 6), _Share(5, 1 / 6), _Share(5, 20, 15), _Share(5, 1 / 20, 15))


class Found(NamedTuple):
    formula: Formula
    cost: float
    loss: float
    is_exact: bool


class Combiner:
    def __init__(self, conditions: Conditions, weights: Numbers) -> None:
        # Examples that meet the same conditions are one column.
        columns = np.ascontiguousarray(np.packbits(conditions.holds, axis=0).T)
        known: dict[bytes, int] = {}
        places = np.array([known.setdefault(one.tobytes(), len(known)) for one in columns])
        self._table = conditions.holds.take(np.unique(places, return_index=True)[1], axis=1)
        exact = np.float32 if weights.sum() < 2**24 else np.float64
        self._weights = np.array([np.bincount(places, side) for side in weights.T], exact)
        self._numbers = np.ascontiguousarray(self._table.T, exact)
        self._costs = conditions.costs.astype(np.float32)
        self._sides = Sides(*weights.sum(axis=0).tolist())
        everyone = np.ones(len(known), bool)
        self._whole = Gap(~everyone, everyone, lambda formula: formula)
        self._found: dict[Formula, Found] = {}

    def search(self, go_on: Callable[[], bool]) -> None:
        beam = self._fill([(self._whole, 0.0)], [])
        for _ in range(MOST_CONDITIONS - 1):
            # Nothing that is longer than an exact definition can come before it.
            exact = min((one.cost for one in self._found.values() if one.is_exact), default=np.inf)
            growing = [one for one in beam if self._cost(one) + 2 <= exact]
            if not growing or not go_on():
                return
            beam = self._fill([gap for one in growing for gap in self._additions(one)], growing)
            if beam and go_on():
                beam = self._fill([gap for one in beam for gap in self._exchanges(one)], growing)

    def best(self) -> Iterator[Found]:
        """The best of each size, each without any condition that does not earn its place."""
        taken: Counter[int] = Counter()
        for found in sorted(self._found.values(), key=_rank):
            taken[size := len(rows_in(found.formula))] += 1
            if taken[size] > _OF_EACH_SIZE:
                continue
            while shorter := [
                one
                for one in map(self._judged, shortened(found.formula))
                if _rank(one) < _rank(found)
            ]:
                found = min(shorter, key=_rank)
            yield found

    def _additions(self, formula: Formula) -> Iterator[tuple[Gap, float]]:
        cost = self._cost(formula) + 1
        for part, gap, in_and in parts(formula, self._whole, self._table):
            for is_and in (True, False):
                if is_and != in_and:  # or it would be the same as adding to the junction
                    yield gap.beside(is_and, [part], self._table), cost

    def _exchanges(self, formula: Formula) -> Iterator[tuple[Gap, float]]:
        cost = self._cost(formula)
        for part, gap, _ in parts(formula, self._whole, self._table):
            if not isinstance(part, Junction):
                yield gap, cost - float(self._costs[part])

    def _fill(self, gaps: list[tuple[Gap, float]], shorter: list[Formula]) -> list[Formula]:
        """Tries every condition in every gap, by one product for each side."""
        settled = np.array([gap.settled for gap, _ in gaps])
        undecided = np.array([gap.open for gap, _ in gaps])
        hits, false_hits = (
            (undecided * side) @ self._numbers + (settled @ side)[:, None] for side in self._weights
        )
        costs = np.array([cost for _, cost in gaps], np.float32)[:, None] + self._costs
        seen = {evaluate(one, self._table).tobytes() for one in shorter}
        old, beam = seen.copy(), list[Formula]()
        for width, miss_weight, cost_weight in _BEAM:
            losses = self._sides.loss(hits, false_hits, costs * cost_weight, miss_weight)
            losses[(hits == self._sides.positives) & (false_hits == 0)] -= 1000
            losses[costs > _HIGHEST_COST] = np.inf
            room = len(beam) + width
            for place in lowest(losses.ravel(), _LOOKED_AT).tolist():
                number, row = divmod(place, len(self._costs))
                covered = (settled[number] | (undecided[number] & self._table[row])).tobytes()
                if covered in old or costs[number, row] > _HIGHEST_COST:
                    continue
                formula = gaps[number][0].filled(row)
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
