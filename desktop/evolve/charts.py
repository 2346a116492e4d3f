"""The charts of a run of evolution: its finds, and how it searched (Felin 2024, Figure 6.6)."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QActionGroup, QResizeEvent
from PySide6.QtWidgets import QMenu, QTabBar, QWidget

from desktop.evolve.bubbles import BubbleChart
from desktop.widgets.charts import Chart
from desktop.widgets.controls import icon_button, literal_caption, row, tooltip
from desktop.widgets.theme import theme
from miner.model.candidates import Candidate
from miner.search.evolution.population import Generation
from miner.workflows.projects.project import PastRun
from miner.workflows.running.evolving import generations_of

_REDRAW_MILLISECONDS = 250
_STEP_MILLISECONDS = 40
_PAGES = ("Results", "Fitness", "Search")
_CHARTS_ON_A_PAGE = 2
_WIDTH_FOR_A_PAGE = 620
_HEIGHT = 234
_MOST_POINTS = 400
_EARLIER = "Earlier"
_FINDS = (
    "Statements that pass every rule of review, and so can be recommended. The table may list "
    "fewer, since it leaves out those that others imply."
)
_DIVERSITY = (
    "New: the share of candidates that the generation before did not have.\n"
    "Diversity: how many different subjects, such as target classes, there are for each candidate."
)
_OPERATORS = (
    "The candidates of each generation that were crossed or mutated. Guided search only mutates."
)


class EvolutionCharts(QWidget):
    """Two at a time, or more where there is room."""

    chosen = Signal(object)  # Candidate

    def __init__(self, other_runs: Callable[[], Sequence[PastRun]]) -> None:
        super().__init__()
        self.pages = QTabBar(shape=QTabBar.Shape.RoundedWest, expanding=False, drawBase=False)
        self.pages.setAccessibleName("Charts")
        for page in _PAGES:
            self.pages.addTab(page)
        self._row = row(self.pages)
        self.setLayout(self._row)
        self._charts: list[Chart] = []
        self.generations: dict[int, Generation] = {}
        self._other_runs = other_runs
        self._compared: PastRun | None = None
        self._earlier: list[Generation] = []
        self._timer = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._timer.timeout.connect(self.redraw)
        self.pages.currentChanged.connect(self._arrange)
        self.bubbles = BubbleChart()
        self.bubbles.chosen.connect(self.chosen)
        self._unmade = self._make_charts()
        QTimer.singleShot(_STEP_MILLISECONDS, self, self._add_next_chart)

    def sizeHint(self) -> QSize:
        return QSize(600, _HEIGHT)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def show_run(self, generations: Iterable[Generation], candidates: Sequence[Candidate]) -> None:
        self.generations = {}
        self.bubbles.clear()
        self.extend(generations, candidates)
        self.redraw()

    def extend(self, generations: Iterable[Generation], candidates: Sequence[Candidate]) -> None:
        """A generation replaces one of the same number. The candidates must be in the table."""
        self.generations.update((one.generation, one) for one in generations)
        self.bubbles.extend(candidates)
        if not self._timer.isActive():
            self._timer.start()

    def compare_with(self, past: PastRun | None) -> None:
        self._compared, self._earlier = past, generations_of(past.run) if past else []
        self.redraw()

    def redraw(self) -> None:
        if len(self._charts) < len(_PAGES) * _CHARTS_ON_A_PAGE:
            return  # the last one to be made asks again
        own, earlier = _thinned(list(self.generations.values())), _thinned(self._earlier)
        for chart, x, series, least in (
            (self.finds, "evaluations", {"This run": "recommended"}, 4),
            (self.fitness, "generation", {"Best": "best", "Mean": "mean", "Median": "median"}, 1),
            (self.accepted, "evaluations", {"This run": "accepted"}, 4),
            (self.population, "generation", {"New": "development", "Diversity": "diversity"}, 1),
            (self.operators, "generation", {"Crossed": "crossovers", "Mutated": "mutations"}, 4),
        ):
            lines = {name: _points(own, x, y) for name, y in series.items()}
            if chart in (self.finds, self.accepted):
                lines[_EARLIER] = _points(earlier, x, series["This run"])
            for name, (xs, ys) in lines.items():
                chart.set_line(name, xs, ys).setSymbol("o" if len(xs) == 1 else None)
            right = max([5, *(one for xs, _ in lines.values() for one in xs)])
            top = max([least, *(one for _, ys in lines.values() for one in ys)])
            chart.plot.setRange(xRange=(0, right), yRange=(0, top))
        self.bubbles.redraw()

    def _make_charts(self) -> Iterator[Chart]:
        self.finds = Chart("Finds", "Effort", "")
        self.finds.setToolTip(tooltip(_FINDS))
        self.compare_menu = QMenu(self)
        self.compare_button = icon_button("compare", "Overlay an earlier run", self._offer_runs)
        self.finds.add_button(self.compare_button)
        yield self.finds
        yield self.bubbles
        self.fitness = Chart("Fitness", "Generation", "")
        yield self.fitness
        self.accepted = Chart("Accepted", "Effort", "")
        yield self.accepted
        self.population = Chart("Population", "Generation", "")
        self.population.setToolTip(tooltip(_DIVERSITY))
        yield self.population
        self.operators = Chart("Offspring", "Generation", "")
        self.operators.setToolTip(tooltip(_OPERATORS))
        yield self.operators
        theme().changed.connect(self.redraw)
        self.redraw()

    def _offer_runs(self) -> None:
        menu, runs = self.compare_menu, self._other_runs()
        menu.clear()
        group = QActionGroup(menu)
        for past in (None, *reversed(runs)):
            action = menu.addAction(literal_caption(_caption(past)) if past else "No overlay")
            action.setCheckable(True)
            action.setChecked(_caption(past) == _caption(self._compared))
            action.triggered.connect(lambda _=False, past=past: self.compare_with(past))
            group.addAction(action)
        if not runs:
            menu.addAction("There is no other evolution yet").setEnabled(False)
        menu.popup(self.compare_button.mapToGlobal(self.compare_button.rect().bottomLeft()))

    def _add_next_chart(self) -> None:
        """One at a time, since making them all at once would stall the window."""
        if chart := next(self._unmade, None):
            self._add(chart)
            QTimer.singleShot(_STEP_MILLISECONDS, self, self._add_next_chart)

    def _add(self, chart: Chart) -> None:
        is_zoomable = isinstance(chart, BubbleChart)
        chart.plot.setMouseEnabled(is_zoomable, is_zoomable)
        chart.plot.hideButtons()
        chart.put_legend_in_header()
        self._row.addWidget(chart, 1)
        self._charts.append(chart)
        self._arrange()

    def _arrange(self) -> None:
        count = max(1, self.width() // _WIDTH_FOR_A_PAGE)
        first = min(self.pages.currentIndex(), len(_PAGES) - count)
        self.pages.setVisible(count < len(_PAGES))
        for number, chart in enumerate(self._charts):
            chart.setVisible(first <= number // _CHARTS_ON_A_PAGE < first + count)


def _thinned(generations: list[Generation]) -> list[Generation]:
    return generations[:: -(1 + len(generations) // _MOST_POINTS)][::-1]


def _points(generations: list[Generation], x: str, y: str) -> tuple[list[float], list[float]]:
    """Totals begin at no effort."""
    start = [0.0] if generations and x == "evaluations" else []
    xs, ys = ([getattr(one, name) for one in generations] for name in (x, y))
    return start + xs, start + ys


def _caption(past: PastRun | None) -> str:
    if past is None:
        return ""
    settings = past.run.settings
    how = f"{settings.get('search')}, seed {settings.get('seed')}"
    return f"{past.title} ({how}), {past.started:%d %b %X}"
