"""The Evolve tab: choose or write a grammar, and search its language."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QCoreApplication, QEvent, QTimer
from PySide6.QtWidgets import QCheckBox, QSpinBox

from desktop.evolve.charts import EvolutionCharts
from desktop.evolve.editor import GrammarEditor, Mark
from desktop.evolve.expert import ExpertFields, explanation_of
from desktop.evolve.finds import FindsCounter
from desktop.evolve.picker import GrammarPicker
from desktop.evolve.preview import Preview, preview_of
from desktop.evolve.workbench import Workbench
from desktop.methods import fields
from desktop.methods.method_tab import MethodTab
from desktop.session import Session
from desktop.state.wording import listed
from desktop.widgets.controls import (
    STRETCH,
    Fold,
    button,
    captioned,
    column,
    holding,
    restyle,
    row,
    tooltip,
)
from desktop.widgets.theme import theme
from miner.jobs import Job
from miner.model.candidates import Candidate, Statement
from miner.reports.run_file import Run
from miner.search.evolution.grammars.dynamic_rules import DynamicRules
from miner.search.evolution.grammars.generalising import grammar_like
from miner.search.evolution.settings import EvolutionSettings, Search
from miner.workflows.projects.project import PastRun
from miner.workflows.running.evolving import (
    EvolutionState,
    EvolutionTask,
    GrammarText,
    can_continue,
    continuation,
    dynamic_rules,
    generations_of,
    recall_of,
    settings_from_json,
    start_evolution,
    stop_reason_of,
)
from miner.workflows.running.methods import EVOLVE

_TYPING_PAUSE_MILLISECONDS = 300
_ROOM_FOR_EDITOR_AND_CHARTS = 900  # the height of a window that still leaves the table some
_SPIN_ARROWS = 30  # pixels
_CONTINUE = "Go on with the run in the table, for as many more candidates as Effort says."
_CANDIDATE = "A candidate is one axiom or shape that the grammar can write."
_ONLY_SELECTED = "Only candidates about the classes selected in the tree. Hold Ctrl for several."


class EvolveTab(MethodTab):
    """Checks the grammar as it is edited, starts or continues an evolution, and charts it."""

    idle_hint = "Pick a grammar or write one, and click Run."

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.editor, self.expert = GrammarEditor(), ExpertFields(session)
        self.picker = GrammarPicker(session, self.editor)
        self.workbench = Workbench(session, self.editor, self.picker)
        self.effort = QSpinBox(minimum=1, maximum=fields.LARGEST)
        self.effort.setGroupSeparatorShown(True)
        self.effort.setValue(EvolutionSettings().effort)
        self.effort.setSingleStep(5_000)
        self.only_selected = QCheckBox("Selected classes")
        self.only_selected.setToolTip(tooltip(_ONLY_SELECTED))
        self.continue_button = button("Continue", self._continue, _CONTINUE)
        self.charts = EvolutionCharts(session.jobs, self._other_evolutions)
        self.lower_pane = self.charts
        self._finds = FindsCounter(session, self)
        self._lay_out()
        self.preview: Preview | None = None  # None while it is being worked out
        self._rules: DynamicRules | None = None
        self._charted: object = None  # the generations that the charts were last opened for
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MILLISECONDS)
        self._connect()
        self._take_workspace()

    def obstacle(self) -> str:
        if self.preview and self.preview.error:
            return f"Mend the grammar. {self.preview.error}"
        if self.only_selected.isChecked() and not self.session.selected_classes:
            return "Select classes in the tree."
        return ""

    def run(self) -> None:
        settings = settings_from_json(self.settings())
        self._search(EvolutionTask(self.picker.grammar, settings, rules=self._rules))

    def settings(self) -> dict[str, Any]:
        return {
            "grammar": self.picker.grammar.text,
            "grammar_name": self.picker.grammar.name,
            "own_grammars": dict(self.picker.own),
            "effort": self.effort.value(),
            "classes": self._classes(),
            **self.expert.values(),
        }

    def restore(self, settings: Mapping[str, Any]) -> None:
        if isinstance(own := settings.get("own_grammars"), Mapping):
            self.picker.add_all(own)
        if isinstance(text := settings.get("grammar"), str):
            self.picker.choose(GrammarText(text, str(settings.get("grammar_name") or "")))
        fields.restore_values({"effort": self.effort}, settings)
        self.expert.restore(settings)
        if classes := fields.strings_in(settings, "classes"):
            self.session.select_classes(classes)
        self.only_selected.setChecked(bool(classes))

    def show_run(self, run: Run) -> None:
        runs = self.session.runs
        self.charts.show_run(generations_of(run), runs.candidates, run.settings.get("search"))
        if runs.is_reviewed:
            self._finds.count()
        self.charts_fold.setEnabled(True)
        is_writing = self.editor_fold.isChecked() and run.generations is self._charted
        if not is_writing:  # on coming back, the editor stays open
            self._charted = run.generations
            self._show_charts()

    def remark_on(self, run: Run) -> str:
        """Return why the search ended, and its recall if that was estimated."""
        reason, recall = stop_reason_of(run), recall_of(run)
        return " ".join(filter(None, [reason.sentence if reason else "", str(recall or "")]))

    def find_more_like(self, statements: Sequence[Statement], name: str) -> None:
        """Write the grammar that generalises the statements, and open it in the editor."""
        rules = self._rules
        assert rules

        def show(text: str) -> None:
            self.picker.choose(GrammarText(text, name))
            self.only_selected.setChecked(False)
            self._make_room_for(self.editor_fold)
            self.editor_fold.setChecked(True)
            self.editor.setFocus()

        self.session.jobs.start(
            "generalising", partial(grammar_like, statements, rules), show, "Writing the grammar"
        )

    def _lay_out(self) -> None:
        """Put the settings on one line, since the table needs the height."""
        error_rate = fields.with_caption(fields.error_rate_field(self.session))
        options = holding(column(row(*error_rate, self.only_selected, STRETCH), self.expert))
        self.editor_fold, self.fold = Fold(self.workbench, "Editor"), Fold(options, "Options")
        self.editor_fold.setChecked(True)
        self.charts_fold = Fold(self.charts, "Charts")
        self.charts_fold.setEnabled(False)
        settings = row(
            captioned(
                "Grammar", self.picker, "An edit makes a copy, which is kept with your work."
            ),
            self.picker,
            self.editor_fold,
            self.charts_fold,
            self.fold,
            captioned("Effort", self.effort, explanation_of("effort")),
            self.effort,
            self.continue_button,
        )
        settings.setStretchFactor(self.picker, 1)
        self.effort.setFixedWidth(self.fontMetrics().horizontalAdvance("2,000,000") + _SPIN_ARROWS)
        self.setLayout(column(settings, options, self.workbench, STRETCH))
        self.setFocusProxy(self.picker)

    def _connect(self) -> None:
        session = self.session
        self._pause.timeout.connect(self._check)
        self.picker.edited.connect(self._check_soon)
        self.only_selected.toggled.connect(self._check_soon)
        self.effort.valueChanged.connect(self._refresh)
        self.expert.search.currentIndexChanged.connect(self._refresh)
        self._finds.counted.connect(self.charts.show_finds)
        self.charts.chosen.connect(self._select)
        for fold in (self.fold, self.charts_fold, self.editor_fold):
            fold.pressed.connect(partial(self._make_room_for, fold))
        theme().changed.connect(self._show_preview)
        session.workspace_changed.connect(self._take_workspace)
        session.classes_selected.connect(self._take_classes)
        session.jobs.busy_changed.connect(self._refresh)
        session.runs.opened.connect(self._take_other_run)
        session.runs.reviewed.connect(self._take_review)

    def _classes(self) -> tuple[str, ...]:
        return self.session.selected_classes if self.only_selected.isChecked() else ()

    def _take_classes(self) -> None:
        if self.only_selected.isChecked():
            self._check_soon()

    def _take_workspace(self) -> None:
        workspace = self.session.workspace
        self._rules = dynamic_rules(workspace) if workspace.data else None
        self._check_soon()

    def _take_other_run(self) -> None:
        if not self._evolution_in_table():
            self.charts_fold.setChecked(False)
            self.charts_fold.setEnabled(False)
        self._refresh()

    def _check_soon(self) -> None:
        self.session.jobs.discard("grammar")
        self.preview = None
        self._pause.start()
        self._refresh()

    def _check(self) -> None:
        """Work out the preview of the grammar in a worker."""
        asked = (
            self.picker.grammar.text,
            self._rules,
            self.session.workspace.names,
            self._classes(),
        )

        def show(preview: Preview) -> None:
            self.preview = preview
            self._show_preview()

        def fail(message: str) -> None:  # of the endpoint, not of the grammar
            show(Preview({1: Mark(message, "warning")}))

        self.session.jobs.start(
            "grammar", lambda job: preview_of(*asked, job), show, on_failed=fail
        )

    def _show_preview(self) -> None:
        if self.preview:
            self.editor.set_marks(self.preview.marks)
            self.workbench.page.setHtml(self.preview.html())
        self._refresh()

    def _refresh(self) -> None:
        """Bring the grammar's status and the Continue button up to date."""
        past, status = self._evolution_in_table(), self.workbench.status
        status.setText(self._grammar_status())
        status.setToolTip(tooltip(f"{status.text()}\n\n{_CANDIDATE}".strip()))
        restyle(status, "tone", "bad" if self.preview and self.preview.error else "muted")
        is_unfinished = bool(past and self._rules and can_continue(past.run))
        is_busy = self.session.jobs.busy or self.session.runs.is_filling
        self.continue_button.setEnabled(is_unfinished and not is_busy)
        self.changed.emit()

    def _grammar_status(self) -> str:
        """Return the grammar's first fault, or else how many candidates it can write."""
        preview = self.preview
        if preview is None:
            return "Checking the grammar…"
        text = preview.error or (preview.size_text if preview.samples else "")
        is_covered = preview.size is not None and preview.size <= self.effort.value()
        if is_covered and self.expert.search.currentData() == Search.GUIDED:
            text += ": all are tried"
        return text

    def _evolution_in_table(self) -> PastRun | None:
        current = self.session.runs.current
        return current if current and current.run.method == EVOLVE.name else None

    def _other_evolutions(self) -> list[PastRun]:
        runs = self.session.runs
        return [past for past in runs.history if past.run.generations and past is not runs.current]

    def _continue(self) -> None:
        """Go on with the evolution in the table, once a worker has restored it."""
        session, past = self.session, self._evolution_in_table()
        assert past
        self.effort.interpretText()
        workspace, rules, tolerance = session.workspace, self._rules, session.runs.tolerance
        more = settings_from_json(self.settings())

        def take_up(job: Job) -> EvolutionTask:
            task = continuation(past.run, more)._replace(rules=rules)
            return task._replace(started=start_evolution(task, workspace, tolerance, job))

        def go_on(task: EvolutionTask) -> None:
            # A review may have replaced the run meanwhile, but not its checkpoint.
            latest = self._evolution_in_table()
            if latest and latest.run.evolution is past.run.evolution:
                session.set_tolerance(tolerance)
                self._search(task, latest)

        # The run stays as it is until it is known that it can go on.
        session.jobs.start("continuing", take_up, go_on, "Taking up the earlier run")

    def _search(self, task: EvolutionTask, earlier: PastRun | None = None) -> None:
        """Start the evolution, and draw its generations as they come."""
        runs, charts = self.session.runs, self.charts
        in_table = runs.candidates if earlier else []
        generations = generations_of(earlier.run) if earlier else ()
        charts.show_run(generations, in_table, task.settings.search)
        drawn = len(in_table)

        def draw(state: EvolutionState) -> None:
            nonlocal drawn
            # The last generation drawn comes again, since it may have been cut short.
            first_new = max(0, len(charts.generations) - 1)
            charts.extend(state.generations[first_new:], runs.candidates[drawn:])
            drawn = len(runs.candidates)
            self._finds.count_so_far(len(state.generations))

        title = f"Evolution of {task.grammar.name}"
        if task.settings.classes:
            title += f" for {listed(task.settings.classes, self.session.workspace.names)}"
        runs.search(EVOLVE, task, title, earlier=earlier, on_state=draw)
        self._show_charts()

    def _take_review(self, is_first: bool) -> None:
        """Draw the run again after its review, which shows what is recommended."""
        if is_first and (past := self._evolution_in_table()):
            self.charts.extend(generations_of(past.run), ())
            self.charts.show_candidates(past.run.candidates)
            self._finds.count()
            self._charted = past.run.generations
        self._refresh()

    def _show_charts(self) -> None:
        self.fold.setChecked(False)
        self._make_room_for(self.charts_fold)
        self.charts_fold.setEnabled(True)
        self.charts_fold.setChecked(True)

    def _make_room_for(self, unfolding: Fold) -> None:
        """Fold the other parts away if the window is low.

        This must happen before the part unfolds, or the window would grow.
        """
        if self.window().height() < _ROOM_FOR_EDITOR_AND_CHARTS:
            for fold in {self.fold, self.charts_fold, self.editor_fold} - {unfolding}:
                fold.setChecked(False)
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)

    def _select(self, candidate: Candidate) -> None:
        self.session.runs.select(candidate.statement)
