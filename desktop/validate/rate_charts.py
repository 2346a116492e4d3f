"""Likelihood, χ² and accepted shapes against the error rate (Felin 2024, Figures 4.5 and 4.6)."""

import math

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from desktop.widgets.charts import Chart
from desktop.widgets.controls import row
from desktop.widgets.theme import colours, theme
from miner.evidence.verdicts import RATES, Curves
from miner.reports.validation.validation import percent

_RATE = "Error rate (%)"
_HEADROOM = 1.22  # keeps the curves clear of the mark's caption


def _power_of_ten(power: int) -> str:
    """Return a power of ten as the label of a tick, such as `10k` for 4."""
    thousands = min(max(power // 3, 0), 3)
    return f"{10 ** (power - 3 * thousands):g}{('', 'k', 'M', 'G')[thousands]}"


class RateCharts(QWidget):
    """Three charts over the error rate, with marks at the most likely rate and the chosen one."""

    def __init__(self) -> None:
        super().__init__()
        self.likelihood = Chart("Mean likelihood", _RATE, "Likelihood")
        self.accepted = Chart("Passing shapes", _RATE, "Shapes")
        self.chi_squared = Chart("Mean χ²", _RATE, "χ²")
        self.likelihood.legend.hide()
        self.chi_squared.legend.hide()
        self._charts = (self.likelihood, self.chi_squared, self.accepted)
        captioned = pg.InfiniteLine(label="", labelOpts={"position": 0.92})
        self.most_likely = [captioned, pg.InfiniteLine(), pg.InfiniteLine()]
        self._caption = captioned.label
        self._span = 1.0
        self.chosen = [pg.InfiniteLine() for _ in self._charts]
        for chart, *marks in zip(self._charts, self.most_likely, self.chosen, strict=True):
            chart.plot.setMouseEnabled(x=False, y=False)
            chart.plot.hideButtons()
            for mark in marks:
                chart.plot.addItem(mark, ignoreBounds=True)
        self.setLayout(row(*self._charts))
        theme().changed.connect(self._recolour)
        self._recolour()

    def show_curves(self, curves: Curves) -> None:
        rates = (RATES * 100).tolist()
        self.likelihood.set_line("mean", rates, curves.mean_likelihood.tolist())
        self.accepted.set_line("χ² test", rates, curves.accepted.tolist())
        self.accepted.set_line("no test", rates, curves.within_rate.tolist())
        most_accepted = curves.accepted.max()
        peaks = ((self.likelihood, curves.mean_likelihood.max()), (self.accepted, most_accepted))
        for chart, peak in peaks:
            chart.plot.setYRange(0, (peak or 1) * _HEADROOM, padding=0.02)
        self._show_chi_squared(curves)
        for mark in self.most_likely:
            mark.setValue(curves.most_likely_rate * 100)
        self._caption.setFormat(percent(curves.most_likely_rate))
        # The legend goes in the corner that the curves leave free.
        rises_early = curves.within_rate[RATES.searchsorted(curves.span / 2)] > most_accepted / 2
        self.accepted.legend.setOffset((-2, -2) if rises_early else (2, 2))
        self._span = curves.span
        self.show_rate(self.chosen[0].value() / 100)

    def show_rate(self, rate: float) -> None:
        for chart, mark in zip(self._charts, self.chosen, strict=True):
            chart.plot.setXRange(0, max(self._span, rate) * 100, padding=0.03)
            mark.setValue(rate * 100)

    def _show_chi_squared(self, curves: Curves) -> None:
        chart, (lowest, highest) = self.chi_squared, curves.chi_squared_decades
        chart.set_line("mean", (RATES * 100).tolist(), curves.log_chi_squared.tolist())
        chart.plot.setYRange(lowest, highest, padding=0.08)
        powers = range(int(lowest), int(highest) + 1, math.ceil((highest - lowest) / 3))
        chart.plot.getAxis("left").setTicks([[(power, _power_of_ten(power)) for power in powers]])

    def _recolour(self) -> None:
        shades = colours()
        self._caption.setColor(shades.good)
        for chart, likely, chosen in zip(self._charts, self.most_likely, self.chosen, strict=True):
            likely.setPen(chart.pen(shades.good, 1.5, Qt.PenStyle.DashLine))
            chosen.setPen(chart.pen(shades.muted, 1))
