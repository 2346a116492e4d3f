"""Candidates as bubbles: placed by their evidence, sized by fitness, coloured by their score."""

from collections.abc import Sequence
from math import log10, sqrt
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtGui import QBrush

from desktop.widgets.charts import Chart
from desktop.widgets.theme import colours
from miner.model.candidates import Candidate

_SPOTS_PER_DECADE, _SPOTS_IN_HEIGHT = 16, 20  # closer than this, one bubble would hide the other
_MOST_PASSING = 200
_MOST_DECADES = 12  # zooming out goes far beyond any count
_SHADES = 8  # few shades and sizes, since each pair of them is drawn once and then copied
_SMALLEST, _LARGEST = 6, 16


def credibility(candidate: Candidate) -> float:
    """From 0 to 1: the ARI, rescaled, or the acceptability of a shape."""
    if candidate.ari is not None:
        return (candidate.ari + 1) / 2
    confirmations = candidate.counts.confirmations
    return 1.0 if candidate.accepted else min(1.0, candidate.fitness / max(1, confirmations))


class BubbleChart(Chart):
    chosen = Signal(object)  # Candidate

    def __init__(self) -> None:
        super().__init__("Candidates", "Reference count", "Holds, %")
        self.plot.getAxis("bottom").setLogMode(True)
        self.plot.getAxis("bottom").logTickStrings = _round_counts
        self.scatter = pg.ScatterPlotItem(pen=None)
        self.scatter.sigClicked.connect(self._choose)
        self.plot.addItem(self.scatter)
        self.legend.hide()
        self.key = pg.LabelItem(parent=self.plot)  # a colour scale, which a legend cannot show
        self.key.anchor((0.5, 0), (0.5, 0))
        self._fittest: dict[tuple[int, int], Candidate] = {}  # at each spot
        self._passing: Sequence[Candidate] = ()
        self.shown: list[Candidate] = []

    def clear(self) -> None:
        self._fittest, self._passing = {}, ()

    def extend(self, candidates: Sequence[Candidate], passing: Sequence[Candidate]) -> None:
        for candidate in candidates:
            counts = candidate.counts
            decades = log10(max(1, counts.reference))
            spot = (round(decades * _SPOTS_PER_DECADE), round(counts.share * _SPOTS_IN_HEIGHT))
            if spot not in self._fittest or candidate.fitness > self._fittest[spot].fitness:
                self._fittest[spot] = candidate
        self._passing = passing[:_MOST_PASSING]

    def redraw(self) -> None:
        # The largest first, so that smaller ones lie on top and can be clicked.
        self.shown = sorted([*self._fittest.values(), *self._passing], key=lambda one: -one.fitness)
        brushes, shown = _brushes(), self.shown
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
            data=list(range(len(shown))),
        )
        self.plot.setRange(xRange=(min([*xs, 1]) - 0.1, max([*xs, 2]) + 0.1), yRange=(-8, 108))
        self.plot.getAxis("left").setTicks([[(share, str(share)) for share in (0, 50, 100)]])
        of_axioms = any(one.ari is not None for one in shown)
        name, low = ("ARI", "−1") if of_axioms else ("Acceptability", "0")
        dots = "".join(f'<span style="color: {one.color().name()}">●</span>' for one in brushes)
        self.key.setText(f"{name} {low} {dots} 1", color=colours().text, size="9pt")

    def _choose(self, _: object, points: Sequence[Any], *__: object) -> None:
        self.chosen.emit(self.shown[max(point.data() for point in points)])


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
