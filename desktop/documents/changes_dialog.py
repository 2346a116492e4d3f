"""What saving would add to the file, and what the checks say about it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QSplitter, QWidget

from desktop.documents.checks_panel import ChecksPanel
from desktop.session import Session
from desktop.state.preferences import Preferences
from desktop.widgets.code_view import DIFF, CodeView
from desktop.widgets.controls import (
    STRETCH,
    button,
    check_box,
    column,
    holding,
    label,
    restyle,
    row,
    tooltip,
)
from miner.files.writing import check_output
from miner.jobs import Job
from miner.syntax.quantities import counted
from miner.workflows.evidence_notes import evidence_annotations
from miner.workflows.saving import Edit, plan_additions

_MOST_DIFF_LINES = 3_000
_ANNOTATE = "Each saved axiom gets OWL annotations with its counts, the data's name and the date."


class ChangesDialog(QDialog):
    """It writes nothing itself: `save` is given the edit that the user has seen."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        preferences: Preferences,
        target: Path | None,
        is_saving: bool,
        save: Callable[[Edit], None],
        choose_target: Callable[[], Path | None],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Save the ontology" if is_saving else "Preview changes")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._preferences, self._save = session, preferences, save
        self._target, self._choose_target = target, choose_target
        self.edit: Edit | None = None
        self.headline = label(tone="strong", wrap=True)
        self.reason = label(tone="warning", wrap=True)
        self.diff = CodeView("Changes to the file", DIFF)
        self.checks = ChecksPanel(session, preferences, is_saving)
        self.annotate = check_box("&Annotate with the evidence", preferences.annotate, _ANNOTATE)
        self.save_button = button("&Save", self._accept, primary=True)
        self.save_button.setDefault(True)
        self.cancel_button = button("Cancel" if is_saving else "Close", self.reject)
        self.elsewhere_button = button(
            "&Another file…",
            self._retarget,
            "Put the axioms in a new ontology that imports this one.",
        )
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(holding(column(self.headline, self.reason, self.diff)))
        splitter.addWidget(self.checks)
        splitter.setStretchFactor(0, 1)
        buttons = row(
            self.annotate, STRETCH, self.elsewhere_button, self.cancel_button, self.save_button
        )
        self.setLayout(column(splitter, buttons, margin=12))
        self.resize(900, 600)
        self.annotate.toggled.connect(self._remember_annotating)
        self.checks.changed.connect(self._name_button)
        session.decisions_changed.connect(self._plan)
        self._plan()

    def done(self, result: int) -> None:
        self._session.decisions_changed.disconnect(self._plan)
        self._session.jobs.discard("plan")
        self.checks.discard()
        super().done(result)

    def _remember_annotating(self, annotate: bool) -> None:
        self._preferences.annotate = annotate
        self._plan()

    def _retarget(self) -> None:
        if target := self._choose_target():
            self._target = target
            self._plan()

    def _plan(self) -> None:
        workspace, target = self._session.workspace, self._target
        accepted, annotate = self._session.decisions.unsaved_axioms(), self.annotate.isChecked()
        source = workspace.data.description if workspace.data else ""

        def plan(job: Job) -> Edit:
            if target and target != workspace.ontology.companion:
                check_output(target, workspace.input_files)
            notes = {
                axiom: evidence_annotations(candidate, source)
                for axiom, candidate in accepted.items()
                if annotate
            }
            prefixes = workspace.names.prefixes
            return plan_additions(workspace.ontology, accepted, job, notes, target, prefixes)

        self.edit = None
        self.save_button.setEnabled(False)
        self.reason.hide()
        self.checks.check(accepted)
        if accepted:
            self.headline.setText("Working out the changes…")
            self._session.jobs.start("plan", plan, self._show, on_failed=self._show_failure)
        else:
            self._session.jobs.discard("plan")
            self.headline.setText("No axiom is left to save.")
            self.diff.show_code("", "Export the accepted shapes from the main window.")

    def _show(self, edit: Edit) -> None:
        self.edit = edit
        verb = "will be added to" if edit.path.exists() else "will be written to the new file"
        headline = f"{counted(len(edit.added), 'axiom')} {verb} {edit.path.name}."
        if edit.already_there:
            headline += f" The ontology already has {len(edit.already_there):,} more."
        self.headline.setText(headline)
        self.headline.setToolTip(tooltip(str(edit.path)))
        if edit.is_companion and edit.reason:
            offer = "The axioms can go in a companion ontology that imports it."
            self._show_reason(f"{edit.reason.rstrip('.')}. {offer}", "warning")
        lines = edit.diff.splitlines()
        rest = [f"@@ and {len(lines) - _MOST_DIFF_LINES:,} more lines"] * (
            len(lines) > _MOST_DIFF_LINES
        )
        self.diff.show_code("\n".join(lines[:_MOST_DIFF_LINES] + rest), "The file stays as it is.")
        self.save_button.setEnabled(True)
        self.save_button.setFocus()
        self._name_button()

    def _show_failure(self, message: str) -> None:
        self.headline.setText("These axioms cannot be saved.")
        self._show_reason(message, "bad")
        self.diff.show_code("", "Your decisions are kept. Try another file.")

    def _show_reason(self, text: str, tone: str) -> None:
        self.reason.setText(text)
        restyle(self.reason, "tone", tone)
        self.reason.show()

    def _name_button(self) -> None:
        companion = " the companion" if self.edit and self.edit.is_companion else ""
        anyway = " anyway" if self.checks.problems else " now" if self.checks.is_checking else ""
        self.save_button.setText(f"&Save{companion}{anyway}")

    def _accept(self) -> None:
        if edit := self.edit:
            self.accept()
            self._save(edit)
