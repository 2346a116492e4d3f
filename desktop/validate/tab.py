"""The Validate tab: count a shapes graph once, then judge it at any error rate."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QMenu, QPushButton, QSlider, QSplitter, QTabWidget, QWidget

from desktop.documents.imports import offer_missing_import
from desktop.documents.opening import own_folder
from desktop.methods.fields import alpha_field, error_rate_field
from desktop.methods.method_tab import MethodTab
from desktop.session import Session, Tolerant
from desktop.suspects.pane import SuspectsPane
from desktop.validate.model import VERDICT_WORDS
from desktop.validate.rate_charts import RateCharts
from desktop.validate.tree import VerdictsTree
from desktop.widgets.controls import (
    STRETCH,
    ElidedLabel,
    Fold,
    button,
    captioned,
    column,
    holding,
    label,
    row,
)
from desktop.widgets.dialogs import choose_file, choose_output
from miner.evidence.dataset import Dataset
from miner.evidence.verdicts import Curves
from miner.files.writing import check_output
from miner.jobs import Job
from miner.ontology.ontology import Ontology
from miner.reports.validation.validation import Validation, percent, tally
from miner.workflows.checking import validation as workflow
from miner.workflows.checking.shapes_files import ShapesToValidate, open_shapes
from miner.workflows.projects.project import tolerance_from
from miner.workflows.writing.saving_shapes import without_repeats

_SLIDER_STEPS = 1000
_SHAPES_FILES = ["Shapes graphs (*.ttl *.shacl *.rdf *.nt *.jsonld *.n3 *.trig)"]
_REPORTS = {".html": "HTML page", ".ttl": "SHACL report in Turtle", ".csv": "CSV table"}
_CHOOSE = "Open a shapes graph, or take the shapes that you have accepted."
_SLOTS = _VALIDATING, _CURVES, _EVIDENCE = "validation", "error rates", "validated shape"
_IMPORT = "import of shapes"


class ValidateTab(MethodTab):
    """The tab that validates shapes on its first page, and lists suspects on its second."""

    shows_candidates = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.shapes_path: Path | None = None  # None stands for the accepted shapes
        self._imported: Sequence[Path] = ()  # the files that the shapes graph imports
        self.curves: Curves | None = None
        self._data: Dataset | None = session.workspace.data
        self.rates = Tolerant(self)  # its own, so that trying rates here changes no search
        self.rates.set_tolerance(session.tolerance)
        self._alpha = self.rates.tolerance.alpha  # that the curves were drawn for
        self.open_button = button("Open shapes…", self._choose_file, "Validate a SHACL file.")
        self.accepted_button = button(
            "Accepted shapes",
            partial(self.choose, None),
            "Validate the shapes that you have accepted, and those of the accepted axioms.",
        )
        self.held_button = button(
            "Saved shapes",
            lambda: self.choose(self.session.workspace.ontology.path_of_shapes),
            "Validate the shapes that the ontology, or its shapes file, holds.",
        )
        self.source = ElidedLabel("muted")
        self.report_button = QPushButton("Save report", autoDefault=False)
        self.report_menu = QMenu(self)
        for suffix, kind in _REPORTS.items():
            self.report_menu.addAction(f"{kind}…", partial(self._choose_report, suffix))
        self.report_button.setMenu(self.report_menu)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(_SLIDER_STEPS)
        self.slider.setPageStep(50)
        self.slider.setSingleStep(5)
        self.slider.setAccessibleName("Error rate slider")
        self.likely_button = button(
            "Most likely",
            self._take_most_likely,
            "Use the error rate at which the mean likelihood of the shapes is highest.",
        )
        self.summary = ElidedLabel("strong")
        self.notes = label(tone="muted", wrap=True)
        self.tree = VerdictsTree(session)
        self.charts = RateCharts()
        self.suspects = SuspectsPane(session, lambda: self.shapes_path)
        self.pages = QTabWidget(documentMode=True)
        self._lay_out()
        self.pages.currentChanged.connect(self._turn_page)
        self.suspects.chosen.connect(self.changed)
        self.expert.toggled.connect(self._show_statistics)
        self.slider.valueChanged.connect(lambda steps: self._set_rate(steps / _SLIDER_STEPS))
        self.tree.selectionModel().currentRowChanged.connect(self._inspect)
        self.rates.tolerance_changed.connect(self._rejudge)
        session.workspace_changed.connect(self._follow_data)
        session.decisions_changed.connect(self._enable)
        session.jobs.busy_changed.connect(self._enable)
        self._show(None)

    @property
    def validation(self) -> Validation | None:
        return self.tree.verdicts.validation

    def obstacle(self) -> str:
        if self.pages.currentWidget() is self.suspects:
            return ""
        return "" if self.shapes_path or self.session.decisions.with_shapes() else _CHOOSE

    def own_evidence(self) -> QWidget | None:
        is_open = self.pages.currentWidget() is self.suspects
        return self.suspects.details if is_open and self.suspects.list.selected else None

    def showEvent(self, event: QShowEvent) -> None:
        self._inspect()

    def hideEvent(self, event: QHideEvent) -> None:
        self.session.jobs.discard(_EVIDENCE)

    def run(self) -> None:
        if self.pages.currentWidget() is self.suspects:
            return self.suspects.run()
        session, path = self.session, self.shapes_path
        workspace, accepted = session.workspace, session.decisions.with_shapes()

        def work(job: Job) -> Iterator[tuple[ShapesToValidate, Validation]]:
            wanted = (
                open_shapes(path, job, workspace.source.contexts)
                if path
                else workflow.shapes_of(without_repeats(accepted))
            )
            validation = workflow.validate(wanted, workspace, job)
            validation.shape_title(0)  # the first label is slow, so it is not left to the window
            yield wanted, validation

        self._show(None)
        session.withdraw()
        self.tree.setFocus()  # the button that has it is about to be disabled
        # A stream, since that still delivers what was counted before Stop.
        session.jobs.stream(
            _VALIDATING, work, lambda done: self._take(*done[0]), title="Validating"
        )

    def choose(self, path: Path | None) -> None:
        """Take the shapes of a file, or else the accepted ones, and validate them at once if
        possible.
        """
        self.shapes_path = path
        self.pages.setCurrentIndex(0)
        self._show(None)
        if self.session.workspace.data and not self.obstacle():
            self.run()

    def save_report(self, path: Path) -> None:
        session, validation, tolerance = self.session, self.validation, self.rates.tolerance
        inputs = [
            *session.workspace.input_files,
            *filter(None, [self.shapes_path]),
            *self._imported,
        ]
        assert validation

        def write(job: Job) -> None:
            check_output(path, inputs)
            workflow.write_report(validation, tolerance, path, job)

        def confirm(_: None) -> None:
            session.notify(f"Saved the report as {path.name}.", "good")

        session.jobs.start("validation report", write, confirm, "Writing the report")

    def settings(self) -> dict[str, Any]:
        shapes = {"shapes_path": str(self.shapes_path)} if self.shapes_path else {}
        return shapes | asdict(self.rates.tolerance) | self.suspects.settings()

    def restore(self, settings: Mapping[str, Any]) -> None:
        self.suspects.restore(settings)
        with self.session.reporting_errors():
            self.rates.set_tolerance(tolerance_from({**asdict(self.session.tolerance), **settings}))
        stored = settings.get("shapes_path") or settings.get("shapes")
        self.shapes_path = Path(stored) if stored and isinstance(stored, str) else None
        self._forget()

    def _lay_out(self) -> None:
        rate_caption, self.rate_field, rate_explanation = error_rate_field(self.rates)
        alpha_caption, alpha, alpha_explanation = alpha_field(self.rates)
        splitter = QSplitter(Qt.Orientation.Vertical)
        splitter.addWidget(self.tree)
        splitter.addWidget(self.charts)
        splitter.setCollapsible(0, False)
        splitter.setSizes([1300, 1000])
        alpha_label = captioned(alpha_caption, alpha, alpha_explanation)
        rate_label = captioned(rate_caption, self.rate_field, rate_explanation)
        statistics = holding(row(alpha_label, alpha, self.likely_button, STRETCH))
        self.expert = Fold(statistics)
        layout = column(
            row(
                self.open_button,
                self.accepted_button,
                self.held_button,
                self.source,
                self.report_button,
            ),
            row(rate_label, self.rate_field, self.slider, self.expert),
            statistics,
            self.summary,
            self.notes,
            splitter,
        )
        layout.setStretchFactor(splitter, 1)
        self.pages.addTab(holding(layout), "Shapes")
        self.pages.addTab(self.suspects, "Suspects")
        layout.setContentsMargins(0, 6, 0, 0)
        self.setLayout(column(self.pages))

    def _choose_file(self) -> None:
        if path := choose_file(self, "Open a shapes graph", _SHAPES_FILES):
            self.choose(path)

    def _choose_report(self, suffix: str) -> None:
        stem = f"{self.shapes_path.stem}-report" if self.shapes_path else "report"
        kinds = [f"{_REPORTS[suffix]} (*{suffix})"]
        suggestion = own_folder(self.session.workspace) / (stem + suffix)
        if path := choose_output(self, "Save the validation report", suggestion, kinds):
            self.save_report(path)

    def _take(self, wanted: ShapesToValidate, validation: Validation) -> None:
        """Show a finished validation, and offer to supply the imports that its shapes lack."""
        self._imported = wanted.imported
        self._show(validation)
        self.tree.setCurrentIndex(self.tree.verdicts.index(0, 0))
        lacking = Ontology(missing_imports=tuple(wanted.missing_imports))
        offer_missing_import(self, self.session, self._supply_import, of_shapes=lacking)

    def _supply_import(self, title: str, work: Callable[[Job], object]) -> None:
        """Locate or download an import, and validate again. Where it was found is remembered."""
        self.session.jobs.start(_IMPORT, work, lambda _: self.choose(self.shapes_path), title)

    def _show(self, validation: Validation | None) -> None:
        self.tree.verdicts.show(validation, self.rates.tolerance)
        self.notes.setText(" ".join(validation.all_notes) if validation else "")
        self.notes.setVisible(bool(self.notes.text()))
        self._show_curves(None)
        self._fetch_curves()
        self._show_tolerance()
        self._inspect()
        self._enable()

    def _forget(self) -> None:
        for slot in _SLOTS:
            self.session.jobs.discard(slot)
        self._show(None)

    def _follow_data(self) -> None:
        """Forget the validation when the data changes, since its counts belong to the old data."""
        if self.session.workspace.data is not self._data:
            self._data = self.session.workspace.data
            self._forget()

    def _set_rate(self, rate: float) -> None:
        self.rates.set_tolerance(replace(self.rates.tolerance, error_rate=rate))

    def _take_most_likely(self) -> None:
        if self.curves:
            self._set_rate(self.curves.most_likely_rate)

    def _rejudge(self) -> None:
        self.tree.verdicts.rejudge(self.rates.tolerance)
        self._show_tolerance()
        if self.rates.tolerance.alpha != self._alpha:
            self._fetch_curves()
        self._inspect()

    def _turn_page(self) -> None:
        self._inspect()
        self._enable()

    def _show_statistics(self) -> None:
        self.tree.show_statistics(self.expert.isChecked())
        self.charts.setVisible(self.expert.isChecked() and self.curves is not None)

    def _show_tolerance(self) -> None:
        rate = self.rates.tolerance.error_rate
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(rate * _SLIDER_STEPS))
        self.charts.show_rate(rate)
        self.summary.setText(
            tally(self.tree.verdicts.judged, VERDICT_WORDS) if self.validation else ""
        )
        self.summary.setVisible(self.validation is not None)

    def _fetch_curves(self) -> None:
        tolerance, self._alpha = self.rates.tolerance, self.rates.tolerance.alpha
        self.session.jobs.discard(_CURVES)
        if validation := self.validation:
            self.session.jobs.start(
                _CURVES, lambda _: validation.curves(tolerance), self._show_curves
            )

    def _show_curves(self, curves: Curves | None) -> None:
        self.curves = curves
        self._show_statistics()
        self.likely_button.setEnabled(curves is not None)
        likely = f": {percent(curves.most_likely_rate)}" if curves else ""
        self.likely_button.setText(f"Most likely{likely}")
        if curves:
            self.charts.show_curves(curves)

    def _inspect(self) -> None:
        """Show the evidence for the current shape or constraint in the evidence pane."""
        session, validation, index = self.session, self.validation, self.tree.currentIndex()
        session.jobs.discard(_EVIDENCE)
        if not self.isVisible():
            return
        if validation and index.isValid() and self.tree.isVisible():
            item = self.tree.verdicts.row_at(index)
            data, tolerance = session.workspace.dataset, self.rates.tolerance
            work = partial(
                workflow.as_candidate, validation, item.shape, item.constraint, data, tolerance
            )
            session.jobs.start(_EVIDENCE, work, session.runs.inspect)
        else:
            session.runs.inspect(None)

    def _enable(self) -> None:
        """Bring the buttons, the name of the shapes and the tree's hint up to date."""
        idle, accepted = not self.session.jobs.busy, bool(self.session.decisions.with_shapes())
        self.open_button.setEnabled(idle)
        self.accepted_button.setEnabled(idle and accepted)
        self.held_button.setEnabled(idle and bool(self.session.workspace.ontology.path_of_shapes))
        self.report_button.setEnabled(idle and self.validation is not None)
        fallback = "The accepted shapes" if accepted else ""
        self.source.setText(self.shapes_path.name if self.shapes_path else fallback)
        counting = self.session.jobs.is_running(_VALIDATING)
        self.tree.hint = "Validating…" if counting else self.obstacle() or "Click Run to validate."
        self.tree.viewport().update()
        results = self.tree if self.validation else self.open_button
        self.setFocusProxy(self.suspects if self.pages.currentIndex() else results)
        self.changed.emit()
