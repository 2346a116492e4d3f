"""Works the real window through one scenario of the window benchmark, and prints its timings."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, islice, pairwise, permutations
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer

from desktop.frame.main_window import MainWindow
from desktop.methods.catalogue import TABS
from desktop.qt_application import Application
from desktop.state import columns
from desktop.state.listing import Show
from miner.evidence.scoring import score
from miner.files.folders import GRAMMARS
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Candidate, Tolerance
from miner.workflows.running.methods import Method

ROWS = 100_000
_HEARTBEAT_MILLISECONDS = 5
_BEATS_PER_MOVE = 20
_AFTERMATH_SECONDS = 0.4  # for what timers still draw once the work has ended
_BATCH = 1_000
_GRAMMAR, _EFFORT = "class-implies-class.bnf", 40_000


class Probe:
    def __init__(self, window: MainWindow) -> None:
        self.window, self.session = window, window.session
        self.timings: dict[str, float] = {}

    def longest_stall(
        self, act: Callable[[], object], meanwhile: Callable[[], object] = bool
    ) -> float:
        """From the act until all work has ended, doing `meanwhile` ten times a second."""
        loop, beats, moves = QEventLoop(), [time.perf_counter()], count(1)
        worked = beats[:]

        def beat() -> None:
            beats.append(time.perf_counter())
            if self._is_working():
                worked[0] = beats[-1]
                if next(moves) % _BEATS_PER_MOVE == 0 and self.session.jobs.busy:
                    meanwhile()
            elif time.perf_counter() - worked[0] > _AFTERMATH_SECONDS:
                loop.quit()

        timer = QTimer(interval=_HEARTBEAT_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(beat)
        timer.start()
        QTimer.singleShot(0, act)
        loop.exec()
        timer.stop()
        return max(later - earlier for earlier, later in pairwise(beats))

    def measure(self, work: str, *acts: Callable[[], object]) -> None:
        self.timings[work] = max(self.longest_stall(act) for act in acts)

    def _is_working(self) -> bool:
        session = self.session
        return (
            not session.jobs.idle or session.runs.is_reviewing or self.window.evidence.is_fetching
        )


class _FirstPaint(QObject):
    at = 0.0

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and not self.at:
            QTimer.singleShot(0, lambda: setattr(self, "at", self.at or time.time()))
        return False


def start(probe: Probe, launched: float) -> None:
    painted = _FirstPaint()
    probe.window.installEventFilter(painted)
    probe.session.workspace_changed.connect(
        lambda: probe.timings.update(ready=time.time() - launched)
    )
    probe.longest_stall(bool)
    probe.timings["painted"] = painted.at - launched


def table(probe: Probe) -> None:
    session, pane = probe.session, probe.window.centre.candidates
    session.set_tolerance(Tolerance(0.5))
    data, classes = session.workspace.dataset, session.workspace.data_classes

    def search(job: Job) -> Iterator[Candidate]:
        shapes = (
            sh.Shape(
                frozenset({sh.Class(b)}), targets=frozenset({sh.Target(sh.TargetKind.CLASS, a)})
            )
            for a, b in islice(permutations(classes[:400], 2), ROWS)
        )
        while batch := list(islice(shapes, _BATCH)):
            yield from score(batch, data, session.tolerance, job)

    method = Method[None]("evolve", lambda *given: search(given[-1]), lambda _: {})

    def follow() -> None:
        pane.table.go_to(len(pane.model.lines) - 1)

    probe.timings[f"{ROWS:,} candidates stream in and are reviewed, while scrolling"] = (
        probe.longest_stall(lambda: session.runs.search(method, None, "Evolve"), follow)
    )
    assert len(session.runs.candidates) == ROWS
    probe.measure(
        f"sorting, filtering and selecting all of {ROWS:,} rows",
        lambda: pane.filters.choose(Show.ALL),
        lambda: pane.table.sortByColumn(
            columns.ALL.index(columns.HOLDS), Qt.SortOrder.DescendingOrder
        ),
        lambda: pane.table.sortByColumn(
            columns.ALL.index(columns.CANDIDATE), Qt.SortOrder.AscendingOrder
        ),
        lambda: pane.filters.text.setText("Q1"),
        pane.filters.clear,
        pane.table.selectAll,
    )
    probe.measure(
        f"accepting one of {ROWS:,} rows, and undoing it",
        lambda: pane.table.go_to(ROWS // 2),
        probe.window.commands["accept"].trigger,
        session.undo,
    )


def queue(probe: Probe) -> None:
    window, session = probe.window, probe.session
    pane, accept = window.centre.candidates, window.commands["accept"].trigger
    window.centre.open_tab("survey").restore({"axioms": False})
    stall = probe.longest_stall(window.centre.run)
    assert pane.model.listing.queue
    rows = len(pane.model.listing.queue.rows)
    probe.timings[f"a survey gives a queue of {rows:,} rows"] = stall
    probe.measure(
        f"filtering, unfolding, accepting and undoing among {rows:,} rows",
        lambda: pane.filters.text.setText("p1"),
        pane.filters.clear,
        lambda: pane.table.go_to(rows // 2),
        lambda: pane.table.unfold(pane.table.currentIndex().row(), True),
        accept,
        session.undo,
        pane.table.selectAll,
    )
    probe.measure(f"accepting all {rows:,} rows at once", accept)


def evolution(probe: Probe) -> None:
    centre, runs = probe.window.centre, probe.session.runs
    probe.session.set_tolerance(Tolerance(0.5))
    grammar = {"grammar": (GRAMMARS / _GRAMMAR).read_text("utf-8"), "effort": _EFFORT}
    probe.measure(
        "opening each tab for the first time",
        *(partial(centre.focus_tab, method.name) for method in TABS),
    )
    probe.longest_stall(lambda: centre.open_tab("evolve").restore(grammar))
    stall = probe.longest_stall(centre.run)
    probe.timings[f"an evolution with live charts finds {len(runs.candidates):,} shapes"] = stall


def project(probe: Probe, path: Path) -> None:
    """The seconds from File > Open until each stage, beside the longest stall."""
    session, model = probe.session, probe.window.centre.candidates.model
    began, began_work = time.perf_counter(), time.process_time()

    def note(stage: str, is_reached: object = True) -> None:
        if is_reached:
            probe.timings.setdefault(stage, time.perf_counter() - began)
            probe.timings.setdefault(f"{stage}, processor", time.process_time() - began_work)

    for signal in (model.listed, model.rowsInserted, session.jobs.busy_changed):
        signal.connect(lambda *_: note("usable", model.lines and not session.jobs.busy))
    session.runs.reviewed.connect(lambda: note("reviewed"))
    probe.measure("stall", lambda: probe.window.documents.open_path(path))
    probe.timings["candidates"] = len(session.runs.candidates)


def tree(probe: Probe) -> None:
    pane, classes = probe.window.entities, probe.session.workspace.data_classes
    probe.measure(
        f"searching, sorting and selecting in a tree of {len(classes):,} classes",
        lambda: pane.search.setText("1"),
        lambda: pane.search.setText("Class4711"),
        pane.search.clear,
        pane.by_size.click,
        probe.window.classes.tree.scrollToBottom,
        lambda: probe.session.select_classes([sorted(classes)[-9]]),
        lambda: pane.search.setText("Class99"),
        pane.search.clear,
    )


def instances(probe: Probe) -> None:
    window = probe.window
    probe.measure(
        "mining a class of a million instances, and showing the evidence",
        lambda: probe.session.select_classes(probe.session.workspace.data_classes),
        window.centre.run,
    )
    assert window.evidence.misses.topLevelItemCount()


def main(scenario: str, argument: str) -> None:
    application, is_plain = Application(), scenario in ("start", "project")
    probe = Probe(application.open_window(None, [] if is_plain else [argument]))
    if scenario == "start":
        start(probe, float(argument))
    elif scenario == "project":
        probe.longest_stall(bool)
        project(probe, Path(argument))
    else:
        probe.longest_stall(bool)
        {one.__name__: one for one in (table, queue, evolution, tree, instances)}[scenario](probe)
    print(json.dumps(probe.timings), flush=True)
    os._exit(0)  # closing would ask about the decisions


if __name__ == "__main__":
    main(*sys.argv[1:])
