"""The charts of a run of evolution: its finds, and how it searched (Felin 2024, Figure 6.6)."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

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

_Points = tuple[list[float], list[float]]  # the xs and the ys of a line

_REDRAW_MILLISECONDS = 250
_STEP_MILLISECONDS = 40
_PAGES = ("Results", "Fitness", "Search")
_CHARTS_ON_A_PAGE = 2
_WIDTH_FOR_A_PAGE = 620
_HEIGHT = 234
_MOST_POINTS = 400
_LEAST_RIGHT, _LEAST_COUNT = 5, 4  # that the axes reach, however little there is to draw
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
    """The six charts of an evolution, shown two at a time, or more where there is room."""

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
        """Add to the charts, which are redrawn soon. The candidates must be in the table.

        A generation replaces one of the same number.
        """
        self.generations.update((generation.generation, generation) for generation in generations)
        self.bubbles.extend(candidates)
        if not self._timer.isActive():
            self._timer.start()

    def compare_with(self, past: PastRun | None) -> None:
        """Overlay the totals of an earlier run, or with None of no run."""
        self._compared, self._earlier = past, generations_of(past.run) if past else []
        self.redraw()

    def redraw(self) -> None:
        if len(self._charts) < len(_PAGES) * _CHARTS_ON_A_PAGE:
            return  # the last one to be made asks again
        self._draw_total(self.finds, "recommended")
        self._draw_total(self.accepted, "accepted")
        self._draw_by_generation(self.fitness, 1, Best="best", Mean="mean", Median="median")
        self._draw_by_generation(self.population, 1, New="development", Diversity="diversity")
        self._draw_by_generation(
            self.operators, _LEAST_COUNT, Crossed="crossovers", Mutated="mutations"
        )
        self.bubbles.redraw()

    def _draw_total(self, chart: Chart, figure: str) -> None:
        """Draw a running total of `Generation` against the effort, for this run and the overlay."""
        runs = {"This run": list(self.generations.values()), _EARLIER: self._earlier}
        lines = {name: _points(run, "evaluations", figure) for name, run in runs.items()}
        _draw(chart, lines, _LEAST_COUNT)

    def _draw_by_generation(self, chart: Chart, least_top: int, **figures: str) -> None:
        """Draw a line for each keyword, whose value names a field of `Generation`."""
        run = list(self.generations.values())
        lines = {name: _points(run, "generation", figure) for name, figure in figures.items()}
        _draw(chart, lines, least_top)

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
        self.accepted = Chart("Passing the test", "Effort", "")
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
        """Make one more chart, since making them all at once would stall the window."""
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
        """Show the chosen page of charts, and as many more as there is room for."""
        count = max(1, self.width() // _WIDTH_FOR_A_PAGE)
        first = min(self.pages.currentIndex(), len(_PAGES) - count)
        self.pages.setVisible(count < len(_PAGES))
        for number, chart in enumerate(self._charts):
            chart.setVisible(first <= number // _CHARTS_ON_A_PAGE < first + count)


def _draw(chart: Chart, lines: Mapping[str, _Points], least_top: int) -> None:
    """Set the chart's lines, and fit its axes to them."""
    for name, (xs, ys) in lines.items():
        chart.set_line(name, xs, ys).setSymbol("o" if len(xs) == 1 else None)
    right = max([_LEAST_RIGHT, *(x for xs, _ in lines.values() for x in xs)])
    top = max([least_top, *(y for _, ys in lines.values() for y in ys)])
    chart.plot.setRange(xRange=(0, right), yRange=(0, top))


def _points(generations: list[Generation], x_field: str, y_field: str) -> _Points:
    """Return two fields of the generations as a line. A total begins at no effort."""
    stride = 1 + len(generations) // _MOST_POINTS
    thinned = generations[::-stride][::-1]  # from the end, so that the latest is among them
    start = [0.0] if thinned and x_field == "evaluations" else []
    xs = [getattr(generation, x_field) for generation in thinned]
    ys = [getattr(generation, y_field) for generation in thinned]
    return start + xs, start + ys


def _caption(past: PastRun | None) -> str:
    if past is None:
        return ""
    settings = past.run.settings
    how = f"{settings.get('search')}, seed {settings.get('seed')}"
    return f"{past.title} ({how}), {past.started:%d %b %X}"
