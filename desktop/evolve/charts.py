"""The charts of a run of evolution, in a strip under the table."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QActionGroup, QResizeEvent
from PySide6.QtWidgets import QMenu, QWidget

from desktop.evolve.bubbles import ARI, LIKELIHOOD, BubbleChart
from desktop.jobs import JobRunner
from desktop.state.curves import Curves, Line
from desktop.state.finds import Find, finds_in, totals_of
from desktop.widgets.charts import Chart
from desktop.widgets.controls import STRETCH, column, icon_button, literal_caption, row, tooltip
from desktop.widgets.theme import theme
from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.search.evolution.population import Generation
from miner.search.evolution.settings import Search
from miner.workflows.projects.project import PastRun
from miner.workflows.running.evolving import generations_of

_REDRAW_MILLISECONDS = 400
_STEP_MILLISECONDS = 40
_LEAST_SHOWN, _WIDTH_OF_A_CHART = 2, 310
_SHARE_OF_WINDOW, _LEAST_HEIGHT, _MOST_HEIGHT = 0.235, 160, 260
_HEIGHT_OF_BEST = 0.6  # as a share of the chart, which keeps it clear of the rows' sum
_LEAST_RIGHT, _LEAST_COUNT = 5, 4  # that the axes reach, however little there is to draw
_ROWS = (
    "Finds by effort",
    "The rows that the run recommends, by the effort spent when each was found.",
)
_STATEMENTS = (
    "Statements by effort",
    "This run was stored without the generation of each row. The line counts the statements that "
    "passed the rules of review, of which the table lists fewer.",
)
_FITNESS = (
    "Fitness by generation. On the left axis, the summed fitness of the rows found so far. On the "
    "right, the best, mean and median of each generation, which fall when the search turns to "
    "smaller classes."
)
_POPULATION = (
    "New: the share of candidates that the generation before did not have.\n"
    "Diversity: how many different subjects, such as target classes, there are for each candidate."
)
_OFFSPRING = "The candidates of each generation that were crossed or mutated."
_ACCEPTED = "The candidates that pass the statistical test, whether or not they are recommended."


class EvolutionCharts(QWidget):
    """The charts that have something to say of a run: as many as fit, with arrows to the rest."""

    chosen = Signal(object)  # Candidate

    def __init__(self, jobs: JobRunner, other_runs: Callable[[], Sequence[PastRun]]) -> None:
        super().__init__()
        self._jobs, self._other_runs = jobs, other_runs
        self.next_button = icon_button("chevron-right", "More charts", lambda: self._turn(1))
        self.back_button = icon_button("chevron-left", "Earlier charts", lambda: self._turn(-1))
        self._row = row()
        self.setLayout(row(self._row, column(STRETCH, self.next_button, self.back_button, STRETCH)))
        self._charts: list[Chart] = []
        self._first = 0  # the place of the leftmost chart, among those with something to say
        self.generations: dict[int, Generation] = {}
        self._curves, self._earlier = Curves(), Curves()
        self._compared: PastRun | None = None
        self._timer = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._timer.timeout.connect(self.redraw)
        self.bubbles = BubbleChart(ARI), BubbleChart(LIKELIHOOD)
        for chart in self.bubbles:
            chart.chosen.connect(self.chosen)
        self._is_made = False
        self._unmade = self._make_charts()
        QTimer.singleShot(_STEP_MILLISECONDS, self, self._add_next_chart)

    def sizeHint(self) -> QSize:
        share = round(self.window().height() * _SHARE_OF_WINDOW)
        return QSize(600, max(_LEAST_HEIGHT, min(share, _MOST_HEIGHT)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if max(_LEAST_SHOWN, event.oldSize().width() // _WIDTH_OF_A_CHART) != self._room:
            self.redraw()

    def show_run(
        self, generations: Iterable[Generation], candidates: Sequence[Candidate], search: object
    ) -> None:
        """Draw another run, whose finds are still to come. `search` is among its settings."""
        self.generations, self._curves = {}, Curves(is_classic=search == Search.CLASSIC)
        self._first = 0
        self.extend(generations, ())
        self.show_candidates(candidates)

    def show_candidates(self, candidates: Sequence[Candidate]) -> None:
        for chart in self.bubbles:
            chart.clear()
        self.extend((), candidates)
        self.redraw()

    def show_finds(self, finds: Sequence[Find], generations: int) -> None:
        """Draw the finds of the run's first so many generations."""
        self._curves.totals = totals_of(finds, self._curves.generations[:generations])
        self.redraw()

    def extend(self, generations: Iterable[Generation], candidates: Sequence[Candidate]) -> None:
        """Add to the charts, which are redrawn soon. The candidates must be in the table.

        A generation replaces one of the same number.
        """
        self.generations.update((generation.generation, generation) for generation in generations)
        self._curves.generations = list(self.generations.values())
        for chart in self.bubbles:
            chart.extend(candidates)
        if not self._timer.isActive():
            self._timer.start()

    def compare_with(self, past: PastRun | None) -> None:
        """Overlay the finds of an earlier run, or with None of no run."""

        def curves(job: Job) -> Curves:
            if past is None:
                return Curves()
            generations = generations_of(past.run)
            finds = finds_in(past.run.candidates, job)
            return Curves(generations, totals=totals_of(finds, generations))

        def take(earlier: Curves) -> None:
            self._compared, self._earlier = past, earlier
            self.redraw()

        self._jobs.start("overlay", curves, take)

    def redraw(self) -> None:
        """Put in view the charts that have something to say, and draw only those."""
        if not self._is_made:
            return  # the last one to be made asks again
        curves = self._curves
        lines = {
            self.population: curves.population(),
            self.offspring: curves.offspring(),
            self.accepted: curves.accepted(),
        }
        silent = [chart for chart in lines if not any(line.xs for line in lines[chart].values())]
        silent += (chart for chart in self.bubbles if chart.is_empty)
        shown = self._arrange([chart for chart in self._charts if chart not in silent])
        for chart in self._charts:
            if chart not in shown and not chart.enlarged:
                continue
            if chart is self.finds:
                self._draw_finds()
            elif chart is self.fitness:
                self._draw_fitness()
            elif isinstance(chart, BubbleChart):
                chart.redraw()
            else:
                _draw(chart, lines[chart], 1 if chart is self.population else _LEAST_COUNT)

    def _draw_finds(self) -> None:
        curves, earlier = self._curves, self._earlier
        title, explanation = _ROWS if curves.totals else _STATEMENTS
        self.finds.title.setText(title)
        self.finds.setToolTip(tooltip(explanation))
        is_comparable = bool(earlier.totals) == bool(curves.totals)  # not rows with statements
        overlay = earlier.finds() if is_comparable else Line()
        _draw(self.finds, {"This run": curves.finds(), "Earlier": overlay}, _LEAST_COUNT)

    def _draw_fitness(self) -> None:
        """Draw the rows' sum, and against the right axis the population, which it would dwarf."""
        total, population = self._curves.summed_fitness(), self._curves.fitness()
        _draw(self.fitness, {"All rows": total, **population}, 1)
        best = max([1, *population["Best"].ys])
        top = max(total.ys) if any(total.ys) else best / _HEIGHT_OF_BEST
        self.fitness.plot.setYRange(0, top)
        self.fitness.put_on_right_axis(population, top / best * _HEIGHT_OF_BEST)

    def _make_charts(self) -> Iterator[Chart]:
        self.finds = _chart(*_ROWS)
        self.compare_menu = QMenu(self)
        self.compare_button = icon_button("compare", "Overlay an earlier run", self._offer_runs)
        self.finds.add_button(self.compare_button)
        yield self.finds
        self.fitness = _chart("Fitness", _FITNESS)
        yield self.fitness
        yield from self.bubbles
        self.population = _chart("Population", _POPULATION)
        yield self.population
        self.offspring = _chart("Offspring", _OFFSPRING)
        yield self.offspring
        self.accepted = _chart("Passing the test, by effort", _ACCEPTED)
        yield self.accepted
        self._is_made = True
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
        chart.hide()
        is_fitness = len(self._charts) == 1  # its legend is the longest
        self._row.addWidget(chart, 3 if is_fitness else 2)
        self._charts.append(chart)

    @property
    def _room(self) -> int:
        """How many charts fit side by side."""
        return max(_LEAST_SHOWN, self.width() // _WIDTH_OF_A_CHART)

    def _turn(self, pages: int) -> None:
        self._first += pages * self._room
        self.redraw()

    def _arrange(self, telling: Sequence[Chart]) -> Sequence[Chart]:
        """Show as many of these charts as fit, from the one turned to, and return them."""
        last_first = max(0, len(telling) - self._room)
        self._first = max(0, min(self._first, last_first))
        shown = telling[self._first : self._first + self._room]
        for chart in sorted(self._charts, key=shown.__contains__):  # hiding first makes the room
            chart.setVisible(chart in shown)
        self.back_button.setEnabled(self._first > 0)
        self.next_button.setEnabled(self._first < last_first)
        return shown


def _chart(title: str, explanation: str) -> Chart:
    chart = Chart(title, "", "")
    chart.setToolTip(tooltip(explanation))
    return chart


def _draw(chart: Chart, lines: Mapping[str, Line], least_top: int) -> None:
    """Set the chart's lines, and fit its axes to them."""
    for name, (xs, ys) in lines.items():
        chart.set_line(name, xs, ys).setSymbol("o" if len(xs) == 1 else None)
    right = max([_LEAST_RIGHT, *(x for line in lines.values() for x in line.xs)])
    top = max([least_top, *(y for line in lines.values() for y in line.ys)])
    chart.plot.setRange(xRange=(0, right), yRange=(0, top))


def _caption(past: PastRun | None) -> str:
    if past is None:
        return ""
    settings = past.run.settings
    how = f"{settings.get('search')}, seed {settings.get('seed')}"
    return f"{past.title} ({how}), {past.started:%d %b %X}"
