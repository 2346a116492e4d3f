"""Mean likelihood and accepted shapes against the error rate (Felin 2024, Figures 4.5 and 4.6)."""

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from desktop.charts import Chart
from desktop.theme import colours, theme
from desktop.widgets import row
from miner.evidence.verdicts import RATES, Curves
from miner.reports.validation import percent

_RATE = "Error rate (%)"
_HEADROOM = 1.22  # keeps the curves clear of the mark's caption


class RateCharts(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.likelihood = Chart("Mean likelihood", _RATE, "Likelihood")
        self.accepted = Chart("Accepted shapes", _RATE, "Shapes")
        self.likelihood.legend.hide()
        self.accepted.legend.setOffset((-2, -2))
        self._charts = (self.likelihood, self.accepted)
        self.most_likely = [
            pg.InfiniteLine(label="", labelOpts={"position": 0.92}) for _ in self._charts
        ]
        self.chosen = [pg.InfiniteLine() for _ in self._charts]
        for chart, *marks in zip(self._charts, self.most_likely, self.chosen, strict=True):
            chart.plot.setMouseEnabled(x=True, y=False)
            chart.plot.setLimits(xMin=-2, xMax=102)
            for mark in marks:
                chart.plot.addItem(mark, ignoreBounds=True)
        self.setLayout(row(*self._charts))
        theme().changed.connect(self._recolour)
        self._recolour()

    def show_curves(self, curves: Curves) -> None:
        rates = (RATES * 100).tolist()
        self.likelihood.set_line("mean", rates, curves.mean_likelihood.tolist())
        self.accepted.set_line("with the χ² test", rates, curves.accepted.tolist())
        self.accepted.set_line("without", rates, curves.within_rate.tolist())
        peaks = (curves.mean_likelihood.max(), curves.accepted.max())
        for chart, peak, mark in zip(self._charts, peaks, self.most_likely, strict=True):
            chart.plot.setRange(xRange=(0, 100), yRange=(0, (peak or 1) * _HEADROOM), padding=0.02)
            mark.setValue(curves.most_likely_rate * 100)
            mark.label.setFormat(f"most likely: {percent(curves.most_likely_rate)}")

    def show_rate(self, rate: float) -> None:
        for mark in self.chosen:
            mark.setValue(rate * 100)

    def _recolour(self) -> None:
        shades = colours()
        for likely, chosen in zip(self.most_likely, self.chosen, strict=True):
            likely.setPen(pg.mkPen(shades.good, width=1.5, style=Qt.PenStyle.DashLine))
            likely.label.setColor(shades.good)
            chosen.setPen(pg.mkPen(shades.muted))
