"""The Evolve tab: choose or write a grammar, and search its language."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import QTimer, QUrl
from PySide6.QtWidgets import QCheckBox, QSpinBox, QSplitter

from desktop.evolve.charts import EvolutionCharts
from desktop.evolve.editor import GrammarEditor, Mark
from desktop.evolve.expert import ExpertFields, explanation_of
from desktop.evolve.live_run import GenerationReport, LiveRun
from desktop.evolve.picker import GrammarPicker
from desktop.evolve.preview import Preview, preview_of
from desktop.methods import fields
from desktop.methods.method_tab import MethodTab
from desktop.session import Session
from desktop.state.wording import listed
from desktop.widgets.controls import (
    STRETCH,
    ElidedLabel,
    Fold,
    button,
    captioned,
    column,
    icon_button,
    restyle,
    row,
    tooltip,
)
from desktop.widgets.rich_text import Page
from desktop.widgets.theme import theme
from miner.model.candidates import Candidate, Tolerance
from miner.reports.run_file import Run
from miner.search.evolution.grammars.dynamic_rules import DynamicRules
from miner.search.evolution.settings import EvolutionSettings, Search
from miner.workflows.evolving import (
    EvolutionTask,
    GrammarText,
    dynamic_rules,
    settings_from_json,
    start_evolution,
)
from miner.workflows.methods import EVOLVE

_TYPING_PAUSE_MILLISECONDS = 300
_ROOM_FOR_EDITOR_AND_CHARTS = 900  # the height of a window that still leaves the table some
_CONTINUE = "Go on with the run in the table, for as many more evaluations as Effort says."
_PHENOTYPE = "A phenotype is one axiom or shape that the grammar can write."
_ONLY_SELECTED = "Only candidates about the classes selected in the tree. Hold Ctrl for several."


class _Started(NamedTuple):
    run: LiveRun
    grammar: GrammarText
    settings: EvolutionSettings
    tolerance: Tolerance


class EvolveTab(MethodTab):
    idle_hint = "Pick a grammar or write one, and click Run."

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.editor, self.expert = GrammarEditor(), ExpertFields(session)
        self.picker = GrammarPicker(session, self.editor)
        self.page = Page("About the grammar", "Choose data to see what the grammar makes of it.")
        self.status = ElidedLabel("muted")
        self.effort = QSpinBox(minimum=1, maximum=fields.LARGEST)
        self.effort.setGroupSeparatorShown(True)
        self.effort.setValue(EvolutionSettings().effort)
        self.effort.setSingleStep(5_000)
        self.only_selected = QCheckBox("Selected classes")
        self.only_selected.setToolTip(tooltip(_ONLY_SELECTED))
        self.continue_button = button("Continue", self._continue, _CONTINUE)
        self.open_button = icon_button(
            "folder-open-outline", "Open a grammar", self.picker.open_file
        )
        self.save_button = icon_button(
            "content-save-outline", "Save the grammar", self.picker.save_file
        )
        self.lower_pane = self.charts = EvolutionCharts()
        self._lay_out()
        self.preview: Preview | None = None  # None while it is being worked out
        self._rules: DynamicRules | None = None
        self._started: _Started | None = None
        self._is_starting = False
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
        grammar, settings = self.picker.grammar, settings_from_json(self.settings())
        rules, tolerance = self._rules, self.session.tolerance
        assert rules  # Run is offered only with data
        live = LiveRun(lambda job: start_evolution(grammar, rules, settings, tolerance, job))
        self.charts.clear()
        self._search(_Started(live, grammar, settings, tolerance), resume=False)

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
        self.charts.clear()
        self.charts.extend(run.generations or (), run.candidates)
        self._show_charts()

    def _lay_out(self) -> None:
        self.editor_area = QSplitter(childrenCollapsible=False)
        self.editor_area.addWidget(self.editor)
        self.editor_area.addWidget(self.page)
        self.editor_area.setSizes([680, 320])
        self.editor_fold, self.fold = Fold(self.editor_area, "Editor"), Fold(self.expert)
        self.editor_fold.setChecked(True)
        self.charts_fold = Fold(self.charts, "Charts")
        self.charts_fold.setEnabled(False)
        error_rate = fields.error_rate_field(self.session)
        first = row(
            captioned("Grammar", self.picker, "An edit makes a copy, which the project keeps."),
            self.picker,
            self.open_button,
            self.save_button,
            STRETCH,
            captioned("Effort", self.effort, explanation_of("effort")),
            self.effort,
            captioned(*error_rate),
            error_rate[1],
        )
        second = row(
            self.editor_fold,
            self.charts_fold,
            self.status,
            self.only_selected,
            self.continue_button,
            self.fold,
        )
        self.setLayout(column(first, second, self.expert, self.editor_area, STRETCH))
        self.setFocusProxy(self.picker)

    def _connect(self) -> None:
        session = self.session
        self._pause.timeout.connect(self._check)
        self.picker.edited.connect(self._check_soon)
        self.only_selected.toggled.connect(self._check_soon)
        self.effort.valueChanged.connect(self._refresh)
        self.expert.search.currentIndexChanged.connect(self._refresh)
        self.page.anchorClicked.connect(self._go_to_line)
        self.charts.chosen.connect(self._select)
        for fold in (self.fold, self.charts_fold):
            fold.clicked.connect(self._make_room)
        self.editor_fold.pressed.connect(self._make_room_for_editor)
        theme().changed.connect(self._show_preview)
        session.workspace_changed.connect(self._take_workspace)
        session.classes_selected.connect(self._take_classes)
        session.jobs.busy_changed.connect(self._refresh)
        session.runs.opened.connect(self._take_other_run)

    def _classes(self) -> tuple[str, ...]:
        return self.session.selected_classes if self.only_selected.isChecked() else ()

    def _take_classes(self) -> None:
        if self.only_selected.isChecked():
            self._check_soon()

    def _take_workspace(self) -> None:
        workspace, before = self.session.workspace, self._rules
        self._rules = dynamic_rules(workspace) if workspace.data else None
        if before and before.data is not workspace.data:  # its counts would be of other data
            self._started = None
        self._check_soon()

    def _take_other_run(self) -> None:
        if not self._is_starting:
            self._started = None
            self.charts_fold.setChecked(False)
            self.charts_fold.setEnabled(False)
        self._refresh()

    def _check_soon(self) -> None:
        self.session.jobs.discard("grammar")
        self.preview = None
        self._pause.start()
        self._refresh()

    def _check(self) -> None:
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
            self.page.setHtml(self.preview.html())
        self._refresh()

    def _refresh(self) -> None:
        preview, text = self.preview, "Checking the grammar…"
        if preview:
            text = preview.error or (preview.size_text if preview.samples else "")
            is_covered = preview.size is not None and preview.size <= self.effort.value()
            if is_covered and self.expert.search.currentData() == Search.GUIDED:
                text += ": all are tried"
        self.status.setText(text)
        self.status.setToolTip(tooltip(f"{text}\n\n{_PHENOTYPE}"))
        restyle(self.status, "tone", "bad" if preview and preview.error else "muted")
        latest = self._started and self._started.run.latest
        is_unfinished = bool(latest and not latest.is_exhausted)
        self.continue_button.setEnabled(is_unfinished and not self.session.jobs.busy)
        self.changed.emit()

    def _continue(self) -> None:
        assert self._started and self._started.run.latest
        self.effort.interpretText()
        effort = self._started.run.latest.generation.evaluations + self.effort.value()
        seconds = self.expert.values()["time"]
        settings = replace(self._started.settings, effort=effort, time=seconds)
        self.session.set_tolerance(self._started.tolerance)
        self._search(self._started._replace(settings=settings), resume=True)

    def _search(self, started: _Started, resume: bool) -> None:
        live, grammar, settings, _ = self._started = started
        session, charts = self.session, self.charts
        in_table = list(session.runs.candidates) if resume else []

        def take(reports: list[GenerationReport]) -> None:
            live.latest = reports[-1]
            accepted = [candidate for report in reports for candidate in report.accepted]
            generations = [report.generation._asdict() for report in reports]
            charts.extend(generations, accepted, reports[-1].runners_up)

        about = listed(settings.classes, session.workspace.names)
        self._is_starting = True
        session.runs.start(
            EVOLVE.name,
            EVOLVE.stored(EvolutionTask(grammar, settings)),
            lambda job: live.search(settings.effort, settings.time, in_table, job),
            f"Evolution of {grammar.name}" + (f" for {about}" if about else ""),
            on_reports=take,
            generations=lambda: list(charts.generations.values()),
            resume=resume,
            amend=live.with_elite_mark,
        )
        self._is_starting = False
        self._show_charts()

    def _show_charts(self) -> None:
        self.charts_fold.setEnabled(True)
        self.charts_fold.setChecked(True)
        self.fold.setChecked(False)
        self._make_room()

    def _make_room(self) -> None:
        is_crowded = self.fold.isChecked() or self.charts_fold.isChecked()
        if is_crowded and self.window().height() < _ROOM_FOR_EDITOR_AND_CHARTS:
            self.editor_fold.setChecked(False)

    def _make_room_for_editor(self) -> None:
        """Before it unfolds, or the window would grow to hold everything."""
        if (
            not self.editor_fold.isChecked()
            and self.window().height() < _ROOM_FOR_EDITOR_AND_CHARTS
        ):
            self.fold.setChecked(False)
            self.charts_fold.setChecked(False)

    def _go_to_line(self, link: QUrl) -> None:
        self.editor.go_to(int(link.toString()))

    def _select(self, candidate: Candidate) -> None:
        runs = self.session.runs
        if any(one.statement == candidate.statement for one in runs.candidates):
            runs.select(candidate.statement)
        else:  # a runner-up gets its row only when the run ends
            runs.inspect(candidate)
