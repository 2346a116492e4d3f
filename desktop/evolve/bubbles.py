"""Candidates as bubbles: placed by their evidence, sized by fitness, coloured by their score."""

from collections.abc import Sequence
from math import log10, sqrt
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtGui import QBrush

from desktop.widgets.charts import Chart
from desktop.widgets.controls import tooltip
from desktop.widgets.theme import colours
from miner.model.candidates import Candidate

_SPOTS_PER_DECADE, _SPOTS_IN_HEIGHT = 16, 20  # closer than this, one bubble would hide the other
_MOST_DECADES = 12  # zooming out goes far beyond any count
_SHADES = 8  # few shades and sizes, since each pair of them is drawn once and then copied
_SMALLEST, _LARGEST = 6, 16
_EXPLANATION = (
    "Size is fitness, colour is ARI or acceptability, and a ring marks the recommended. "
    "A click selects the row. Click again for a bubble that lies underneath."
)


def credibility(candidate: Candidate) -> float:
    """From 0 to 1: the ARI, rescaled, or the acceptability of a shape."""
    if candidate.ari is not None:
        return (candidate.ari + 1) / 2
    confirmations = candidate.counts.confirmations
    return 1.0 if candidate.accepted else min(1.0, candidate.fitness / max(1, confirmations))


class BubbleChart(Chart):
    chosen = Signal(object)  # Candidate

    def __init__(self) -> None:
        super().__init__("Candidates", "Cases tested", "Holds, %")
        self.plot.getAxis("bottom").setLogMode(True)
        self.plot.getAxis("bottom").logTickStrings = _round_counts
        self.scatter = pg.ScatterPlotItem(pen=None)
        self.scatter.sigClicked.connect(self._choose)
        self.plot.addItem(self.scatter)
        self.setToolTip(tooltip(_EXPLANATION))
        self._fittest: dict[tuple[int, int], Candidate] = {}  # at each spot
        self._chosen: Candidate | None = None
        self.shown: list[Candidate] = []

    def clear(self) -> None:
        self._fittest = {}

    def extend(self, candidates: Sequence[Candidate]) -> None:
        for candidate in candidates:
            counts = candidate.counts
            decades = log10(max(1, counts.reference))
            spot = (
                round(decades * _SPOTS_PER_DECADE),
                round(sqrt(1 - counts.share) * _SPOTS_IN_HEIGHT),
            )
            if spot not in self._fittest or _rank(candidate) > _rank(self._fittest[spot]):
                self._fittest[spot] = candidate

    def redraw(self) -> None:
        # The largest first, so that smaller ones lie on top and can be clicked.
        self.shown = sorted(self._fittest.values(), key=lambda one: -one.fitness)
        brushes, shown = _brushes(), self.shown
        ring, no_ring = self.pen(colours().text, 1.5), pg.mkPen(None)
        best = max([1.0, *(one.fitness for one in shown)])
        xs = [log10(max(1, one.counts.reference)) for one in shown]
        self.scatter.setData(
            x=xs,
            y=[100 * one.counts.share for one in shown],
            size=[
                _SMALLEST + round((_LARGEST - _SMALLEST) * sqrt(one.fitness / best))
                for one in shown
            ],
            brush=[brushes[round(credibility(one) * _SHADES)] for one in shown],
            pen=[ring if one.review.recommended else no_ring for one in shown],
            data=list(range(len(shown))),
        )
        low = min([90, *(int(one.counts.share * 10) * 10 for one in shown)])
        margin, ticks = (100 - low) * 0.08, (low, (low + 100) // 2, 100)
        self.plot.setRange(
            xRange=(min([*xs, 1]) - 0.1, max([*xs, 2]) + 0.1), yRange=(low - margin, 100 + margin)
        )
        self.plot.getAxis("left").setTicks([[(share, str(share)) for share in ticks]])
        of_axioms = any(one.ari is not None for one in shown)
        name, least = ("ARI", "−1") if of_axioms else ("Accept.", "0")
        dots = "".join(
            f'<span style="color: {one.color().name()}">●</span>' for one in brushes[::4]
        )
        self.key.setText(f"{name} {least} {dots} 1" if shown else "")

    def _choose(self, _: object, points: Sequence[Any], *__: object) -> None:
        """The topmost; and with each further click, the next of those that it covers."""
        under = [self.shown[at] for at in sorted((one.data() for one in points), reverse=True)]
        after = next((at + 1 for at, one in enumerate(under) if one is self._chosen), 0)
        self._chosen = under[after % len(under)]
        self.chosen.emit(self._chosen)


def _rank(candidate: Candidate) -> tuple[bool, float]:
    return candidate.review.recommended, candidate.fitness


def _round_counts(exponents: Sequence[float], *_: object) -> list[str]:
    """Names only 1, 3, 10, 30 and so on: a name for each tick would run into the next."""
    counts = [f"{round(10**one):,}" if 0 <= one <= _MOST_DECADES else "" for one in exponents]
    return [count if count.startswith(("1", "3")) else "" for count in counts]


def _brushes() -> list[QBrush]:
    """From orange to blue, which unlike red and green nearly everyone can tell apart."""
    shades = colours()
    scale = pg.ColorMap([0, 0.5, 1], [shades.series[1], shades.muted, shades.series[0]])
    fills = [scale.mapToQColor(step / _SHADES) for step in range(_SHADES + 1)]
    for fill in fills:
        fill.setAlpha(170)
    return list(map(pg.mkBrush, fills))
