"""Candidates as bubbles: placed by their score and their support, and sized by fitness."""

from collections.abc import Callable, Sequence
from math import log10, sqrt
from typing import Any, NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtGui import QBrush

from desktop.widgets.charts import Chart
from desktop.widgets.controls import tooltip
from desktop.widgets.theme import colours
from miner.model.candidates import Candidate

_SPOTS_PER_DECADE, _SPOTS_IN_HEIGHT = 16, 20  # closer than this, one bubble would hide the other
_MOST_DECADES = 12  # zooming out goes far beyond any count
_SMALLEST, _LARGEST = 6, 16
_EXPLANATION = (
    "Support is the number of cases that confirm a candidate. Size is fitness, and blue is "
    "recommended. A click selects the row. Click again for a bubble that lies underneath."
)


class Scale(NamedTuple):
    """A score on an axis that is stretched where most candidates lie."""

    name: str
    score_of: Callable[[Candidate], float | None]
    height_of: Callable[[float], float]
    ticks: dict[str, float]  # scores by their label, from the lowest to the highest


# Nearly all that a search keeps has an ARI above 0.99, so the axis counts its nines.
ARI = Scale(
    "ARI",
    lambda candidate: candidate.ari,
    lambda ari: -log10(max(1 - ari, 1e-6)) if ari < 1 else 7.0,
    {"−1": -1, "0.9": 0.9, "0.999": 0.999, "0.99999": 0.99999, "1": 1},
)
# A likelihood falls by a power of ten every few dozen cases, so the axis counts those powers.
LIKELIHOOD = Scale(
    "Likelihood",
    lambda candidate: candidate.likelihood,
    lambda likelihood: -log10(1 - log10(max(likelihood, 1e-300))),
    {"0": 0, "1e-30": 1e-30, "0.001": 1e-3, "1": 1},
)


class BubbleChart(Chart):
    """Plots a score of the candidates that have it against their support."""

    chosen = Signal(object)  # Candidate

    def __init__(self, scale: Scale) -> None:
        super().__init__(f"{scale.name} by support", "", "")
        self._scale = scale
        heights = [(scale.height_of(score), label) for label, score in scale.ticks.items()]
        self._lowest, self._highest = heights[0][0], heights[-1][0]
        self.plot.getAxis("left").setTicks([heights])
        self.plot.getAxis("bottom").setLogMode(True)
        self.plot.getAxis("bottom").logTickStrings = _round_counts
        self.scatter = pg.ScatterPlotItem(pen=None)
        self.scatter.sigClicked.connect(self._choose)
        self.plot.addItem(self.scatter)
        self.setToolTip(tooltip(_EXPLANATION))
        self._fittest: dict[tuple[int, int], Candidate] = {}  # at each spot
        self._chosen: Candidate | None = None
        self.shown: list[Candidate] = []

    @property
    def is_empty(self) -> bool:
        return not self._fittest

    def clear(self) -> None:
        self._fittest = {}

    def extend(self, candidates: Sequence[Candidate]) -> None:
        """Add candidates. Of those that would lie on the same spot, only the best is kept."""
        spots_per_unit = _SPOTS_IN_HEIGHT / (self._highest - self._lowest)
        for candidate in candidates:
            if self._scale.score_of(candidate) is None:
                continue
            x, y = self._place_of(candidate)
            spot = round(x * _SPOTS_PER_DECADE), round(y * spots_per_unit)
            if spot not in self._fittest or _rank(candidate) > _rank(self._fittest[spot]):
                self._fittest[spot] = candidate

    def redraw(self) -> None:
        # The largest first, so that smaller ones lie on top and can be clicked.
        shown = sorted(self._fittest.values(), key=lambda candidate: -candidate.fitness)
        self.shown, places = shown, list(map(self._place_of, shown))
        brushes = {True: _brush(colours().series[0], 220), False: _brush(colours().muted, 90)}
        best = max([1.0, *(candidate.fitness for candidate in shown)])
        xs = [x for x, _ in places]
        self.scatter.setData(
            x=xs,
            y=[y for _, y in places],
            size=[_diameter(candidate.fitness / best) for candidate in shown],
            brush=[brushes[candidate.review.recommended] for candidate in shown],
            data=list(range(len(shown))),
        )
        margin = (self._highest - self._lowest) * 0.06
        self.plot.setRange(  # at least 10 to 100 cases
            xRange=(min([*xs, 1]) - 0.1, max([*xs, 2]) + 0.1),
            yRange=(self._lowest - margin, self._highest + margin),
        )
        key = f'<span style="color: {colours().series[0]}">●</span> Listed'
        self.key.setText(key if any(candidate.review.recommended for candidate in shown) else "")

    def _place_of(self, candidate: Candidate) -> tuple[float, float]:
        support = log10(max(1, candidate.counts.confirmations))
        return support, self._scale.height_of(self._scale.score_of(candidate) or 0.0)

    def _choose(self, _: object, points: Sequence[Any], *__: object) -> None:
        """Choose the topmost bubble, and with each further click the next that it covers."""
        top_down = sorted((point.data() for point in points), reverse=True)
        under = [self.shown[place] for place in top_down]
        after = next((place + 1 for place, bubble in enumerate(under) if bubble is self._chosen), 0)
        self._chosen = under[after % len(under)]
        self.chosen.emit(self._chosen)


def _diameter(share_of_best_fitness: float) -> int:
    return _SMALLEST + round((_LARGEST - _SMALLEST) * sqrt(share_of_best_fitness))


def _rank(candidate: Candidate) -> tuple[bool, float]:
    return candidate.review.recommended, candidate.fitness


def _round_counts(exponents: Sequence[float], *_: object) -> list[str]:
    """Label only the ticks at 1, 3, 10, 30 and so on, since more would run into each other."""
    counts = [f"{round(10**power):,}" if 0 <= power <= _MOST_DECADES else "" for power in exponents]
    return [count if count.startswith(("1", "3")) else "" for count in counts]


def _brush(colour: str, opacity: int) -> QBrush:
    fill = pg.mkColor(colour)
    fill.setAlpha(opacity)
    return pg.mkBrush(fill)
