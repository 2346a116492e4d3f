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
    """Return a score from 0 to 1: the ARI, rescaled, or the acceptability of a shape."""
    if candidate.ari is not None:
        return (candidate.ari + 1) / 2
    confirmations = candidate.counts.confirmations
    return 1.0 if candidate.accepted else min(1.0, candidate.fitness / max(1, confirmations))


class BubbleChart(Chart):
    """Plots how often each candidate holds against how many cases test it."""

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
        """Add candidates. Of those that would lie on the same spot, only the best is kept."""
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
        self.shown = sorted(self._fittest.values(), key=lambda candidate: -candidate.fitness)
        brushes, shown = _brushes(), self.shown
        ring, no_ring = self.pen(colours().text, 1.5), pg.mkPen(None)
        best = max([1.0, *(candidate.fitness for candidate in shown)])
        xs = [log10(max(1, candidate.counts.reference)) for candidate in shown]
        self.scatter.setData(
            x=xs,
            y=[100 * candidate.counts.share for candidate in shown],
            size=[_diameter(candidate.fitness / best) for candidate in shown],
            brush=[brushes[round(credibility(candidate) * _SHADES)] for candidate in shown],
            pen=[ring if candidate.review.recommended else no_ring for candidate in shown],
            data=list(range(len(shown))),
        )
        self._fit_axes(xs)
        self._show_key(brushes)

    def _fit_axes(self, xs: Sequence[float]) -> None:
        """Show every bubble, and at least 10 to 100 cases and 90% to 100%."""
        low = min([90, *(int(candidate.counts.share * 10) * 10 for candidate in self.shown)])
        margin, ticks = (100 - low) * 0.08, (low, (low + 100) // 2, 100)
        self.plot.setRange(
            xRange=(min([*xs, 1]) - 0.1, max([*xs, 2]) + 0.1), yRange=(low - margin, 100 + margin)
        )
        self.plot.getAxis("left").setTicks([[(share, str(share)) for share in ticks]])

    def _show_key(self, brushes: Sequence[QBrush]) -> None:
        """Say which score the colours stand for, with the first, middle and last of them."""
        of_axioms = any(candidate.ari is not None for candidate in self.shown)
        name, least = ("ARI", "−1") if of_axioms else ("Accept.", "0")
        inks = (brush.color().name() for brush in brushes[:: _SHADES // 2])
        dots = "".join(f'<span style="color: {ink}">●</span>' for ink in inks)
        self.key.setText(f"{name} {least} {dots} 1" if self.shown else "")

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


def _brushes() -> list[QBrush]:
    """Return the fills from orange to blue, which nearly everyone can tell apart."""
    shades = colours()
    scale = pg.ColorMap([0, 0.5, 1], [shades.series[1], shades.muted, shades.series[0]])
    fills = [scale.mapToQColor(step / _SHADES) for step in range(_SHADES + 1)]
    for fill in fills:
        fill.setAlpha(170)
    return list(map(pg.mkBrush, fills))
