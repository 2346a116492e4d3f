"""The four charts of a run of evolution (Felin 2024, Figure 6.6)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeGuard

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTabBar, QWidget

from desktop.evolve.bubbles import BubbleChart
from desktop.widgets.charts import Chart
from desktop.widgets.controls import row, tooltip
from desktop.widgets.theme import theme
from miner.model.candidates import Candidate
from miner.search.evolution.population import Generation

_REDRAW_MILLISECONDS = 250
_STEP_MILLISECONDS = 40
_CHARTS_ON_A_PAGE = 2
_WIDTH_FOR_ALL = 1_150
_MOST_POINTS = 400
_LEGEND_HEIGHT = 22
_DIVERSITY = (
    "Development rate: the share of individuals that the generation before did not have.\n"
    "Diversity: how many different subjects, such as target classes, there are for each individual."
)


class EvolutionCharts(QWidget):
    """Two at a time, or all four where there is room."""

    chosen = Signal(object)  # Candidate

    def __init__(self) -> None:
        super().__init__()
        self.pages = QTabBar(shape=QTabBar.Shape.RoundedWest, expanding=False, drawBase=False)
        self.pages.setAccessibleName("Charts")
        self.pages.addTab("Results")
        self.pages.addTab("Search")
        self._row = row(self.pages)
        self.setLayout(self._row)
        self._charts: list[Chart] = []
        self.generations: dict[int, Mapping[str, Any]] = {}
        self._timer = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._timer.timeout.connect(self.redraw)
        self.pages.currentChanged.connect(self._arrange)
        self._unmade = self._make_charts()
        QTimer.singleShot(_STEP_MILLISECONDS, self, self._add_next_chart)

    def sizeHint(self) -> QSize:
        return QSize(600, 200)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def clear(self) -> None:
        """Comes before the first `extend`."""
        for chart in self._unmade:
            self._add(chart)
        self.generations = {}
        self.bubbles.clear()
        self.redraw()

    def extend(
        self,
        generations: Iterable[object],
        candidates: Sequence[Candidate],
        passing: Sequence[Candidate] = (),
    ) -> None:
        """A generation replaces one of the same number. `passing` are shown until the next call."""
        for generation in generations:
            if _is_generation(generation):
                self.generations[generation["generation"]] = generation
        self.bubbles.extend(candidates, passing)
        if not self._timer.isActive():
            self._timer.start()

    def redraw(self) -> None:
        rows = list(self.generations.values())
        rows = rows[:: -(1 + len(rows) // _MOST_POINTS)][::-1]

        def draw(chart: Chart, series: Mapping[str, str], scale: float = 1.0) -> None:
            for name, key in series.items():
                points = [one["generation"] for one in rows], [one[key] * scale for one in rows]
                chart.set_line(name, *points).setSymbol("o" if len(rows) == 1 else None)

        def highest(key: str) -> float:
            return max([1, *(one[key] for one in rows)])

        draw(self.fitness, {"Best": "best", "Mean": "mean", "Median": "median"})
        draw(self.population, {"Development rate": "development", "Diversity": "diversity"})
        draw(self.progress, {"Non-zero fitness": "nonzero"})
        # The accepted soon outnumber a population, so they have the right-hand axis.
        scale = highest("nonzero") / highest("accepted")
        draw(self.progress, {"Accepted so far": "accepted"}, scale)
        self._accepted_axis.setScale(1 / scale)
        tops = {
            self.fitness: highest("best"),
            self.population: 1,
            self.progress: highest("nonzero"),
        }
        for chart, top in tops.items():
            chart.plot.setRange(xRange=(0, max(5, highest("generation"))), yRange=(0, top))
        self.bubbles.redraw()

    def _make_charts(self) -> Iterator[Chart]:
        self.fitness = Chart("Fitness", "Generation", "Fitness")
        yield self.fitness
        self.bubbles = BubbleChart()
        self.bubbles.chosen.connect(self.chosen)
        yield self.bubbles
        self.population = Chart("Population", "Generation", "Share")
        self.population.setToolTip(tooltip(_DIVERSITY))
        yield self.population
        self.progress = Chart("Progress", "Generation", "Individuals")
        self._accepted_axis = self.progress.add_right_axis("Accepted")
        yield self.progress
        theme().changed.connect(self.redraw)
        self.redraw()

    def _add_next_chart(self) -> None:
        """One at a time, since making all four at once would stall the window."""
        if chart := next(self._unmade, None):
            self._add(chart)
            QTimer.singleShot(_STEP_MILLISECONDS, self, self._add_next_chart)

    def _add(self, chart: Chart) -> None:
        _put_legend_on_top(chart)
        is_zoomable = isinstance(chart, BubbleChart)
        chart.plot.setMouseEnabled(is_zoomable, is_zoomable)
        self._row.addWidget(chart, 1)
        self._charts.append(chart)
        self._arrange()

    def _arrange(self) -> None:
        shows_all = self.width() >= _WIDTH_FOR_ALL
        self.pages.setVisible(not shows_all)
        for number, chart in enumerate(self._charts):
            chart.setVisible(shows_all or number // _CHARTS_ON_A_PAGE == self.pages.currentIndex())


def _put_legend_on_top(chart: Chart) -> None:
    """In a row of its own: these charts are too low for it to lie over the lines."""
    chart.plot.layout.setContentsMargins(1, _LEGEND_HEIGHT, 4, 1)
    chart.legend.setColumnCount(3)
    chart.legend.setParentItem(chart.plot)
    chart.legend.layout.setContentsMargins(0, 0, 0, 0)
    chart.legend.anchor((0.5, 0), (0.5, 0))


def _is_generation(stored: Any) -> TypeGuard[Mapping[str, Any]]:
    """A project file may have been damaged."""
    return isinstance(stored, Mapping) and all(
        isinstance(stored.get(key), int | float) for key in Generation._fields
    )
