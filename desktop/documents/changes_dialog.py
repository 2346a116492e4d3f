"""The dialog that shows what saving would change in the file, and what the checks say of it."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QSplitter, QTabWidget, QWidget

from desktop.documents.checks_panel import ChecksPanel
from desktop.documents.emptied_lists import restorable_decisions
from desktop.documents.removals_panel import RemovalsPanel
from desktop.documents.shapes_place import ShapesPlace
from desktop.session import Session
from desktop.state.preferences import Preferences
from desktop.widgets.code_view import DIFF, CodeView
from desktop.widgets.controls import (
    STRETCH,
    button,
    captioned,
    check_box,
    column,
    holding,
    label,
    restyle,
    row,
    tooltip,
)
from desktop.widgets.rich_text import Page
from desktop.widgets.statement_list import statements_html
from miner.files.writing import check_output
from miner.jobs import Job
from miner.model.axioms import Axiom, OtherAxiom
from miner.model.candidates import Statement
from miner.syntax.owl.rdf_writer import Annotations
from miner.syntax.quantities import counted
from miner.workflows.writing.annotating import evidence_annotations
from miner.workflows.writing.new_ontology import NewOntology
from miner.workflows.writing.removing import ToRemove
from miner.workflows.writing.saving import Edit, plan_changes
from miner.workflows.writing.saving_shapes import ShapesToSave, lists_note

_MOST_LINES = 3_000
_ANNOTATE = "Each saved axiom gets OWL annotations with its counts, the data's name and the date."
_PLACE = "Your choice is remembered for this ontology."
_SHAPES_OF_AXIOMS = "Also save each accepted axiom as a shape, as Export shapes does."


class ChangesDialog(QDialog):
    """A dialog that previews the pending changes and lets the user save them.

    It writes nothing itself: `save` is given the edit that the user has seen.
    """

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        preferences: Preferences,
        target: Path | None,
        save: Callable[[Edit], None],
        choose_target: Callable[[], Path | None],
        new: NewOntology | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Save the ontology")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._preferences, self._save = session, preferences, save
        self._target, self._choose_target, self._new = target, choose_target, new
        self.edit: Edit | None = None
        self._lists_note = ""  # why a file of their own is proposed for the shapes
        self.headline = label(tone="strong", wrap=True)
        self.reason = label(tone="warning", wrap=True)
        self.diff = CodeView("Changes to the file", DIFF)
        self.changes = Page("Pending changes")
        self.removals = RemovalsPanel(session)
        self.views = QTabWidget()
        self.views.addTab(self.changes, "C&hanges")
        self.views.addTab(self.diff, "&Diff of the file")
        self.checks = ChecksPanel(session, preferences)
        self.annotate = check_box("&Annotate with the evidence", preferences.annotate, _ANNOTATE)
        self.shapes_place = ShapesPlace(session.workspace.ontology, target, new is not None)
        self.of_axioms = check_box("Also the shapes of the a&xioms", False, _SHAPES_OF_AXIOMS)
        caption = captioned("Shapes &go in", self.shapes_place, _PLACE)
        self._placing = holding(row(caption, self.shapes_place))
        self.save_button = button("&Save", self._accept, primary=True)
        self.save_button.setDefault(True)
        self.cancel_button = button("Cancel", self.reject)
        self.elsewhere_button = button(
            "&Another file…",
            self._retarget,
            "Put the axioms in a new ontology that imports this one.",
        )
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(holding(column(self.headline, self.reason, self.removals, self.views)))
        splitter.addWidget(self.checks)
        splitter.setStretchFactor(0, 1)
        buttons = row(
            self.annotate, STRETCH, self.elsewhere_button, self.cancel_button, self.save_button
        )
        shapes = row(self.of_axioms, STRETCH, self._placing)
        self.setLayout(column(splitter, shapes, buttons, margin=12))
        self.resize(900, 600)
        self.annotate.toggled.connect(self._remember_annotating)
        self.of_axioms.toggled.connect(self._plan)
        self.shapes_place.changed.connect(self._plan)
        self.checks.changed.connect(self._name_button)
        session.decisions_changed.connect(self._plan)
        self._plan()

    def done(self, result: int) -> None:
        self._session.decisions_changed.disconnect(self._plan)
        for slot in ("plan", "pending changes"):
            self._session.jobs.discard(slot)
        self.checks.discard()
        self.removals.discard()
        super().done(result)

    def _remember_annotating(self, annotate: bool) -> None:
        self._preferences.annotate = annotate
        self._plan()

    def _retarget(self) -> None:
        if target := self._choose_target():
            self._target = target
            self._plan()

    def _plan(self) -> None:
        """Work out the edit in a worker, from the decisions and options as they are now."""
        workspace, target = self._session.workspace, self._target
        accepted, annotate = self._session.decisions.unsaved_axioms(), self.annotate.isChecked()
        source = workspace.data.description if workspace.data else ""
        shapes, removed = self._shapes(), self._session.decisions.unsaved_removals()

        def plan(job: Job) -> Edit:
            if target and target != workspace.ontology.companion:
                check_output(target, workspace.input_files)
            if shapes and shapes.place and shapes.place != workspace.ontology.path:
                check_output(shapes.place, workspace.input_files)
            notes: dict[Axiom, Annotations] = {
                axiom: evidence_annotations(candidate, source)
                for axiom, candidate in accepted.items()
                if annotate and not isinstance(axiom, OtherAxiom)
            }
            prefixes = workspace.names.prefixes
            to_remove = ToRemove(removed, workspace.names)
            return plan_changes(
                workspace.ontology,
                accepted,
                to_remove,
                job,
                notes,
                target,
                prefixes,
                shapes,
                self._new,
            )

        self.edit = None
        self._session.jobs.discard("pending changes")
        self.save_button.setEnabled(False)
        self.reason.hide()
        self._placing.setVisible(shapes is not None)
        self.removals.show_removals(removed)
        # With removals, the checks wait for the ontology that those leave.
        self.checks.check({} if removed else accepted)
        self.checks.setVisible(bool(accepted))
        if accepted or shapes or removed:
            self.headline.setText("Working out the changes…")
            self._session.jobs.start("plan", plan, self._show, on_failed=self._show_failure)
        else:
            self._session.jobs.discard("plan")
            self.headline.setText("Nothing is left to save.")
            self._show_no_changes("The file stays as it is.")

    def _shapes(self) -> ShapesToSave | None:
        """Return the shapes to save, if any, and offer those of the axioms where there are such."""
        decisions = self._session.decisions
        with_shapes = [
            decision.candidate
            for decision in decisions
            if decision.is_axiom and decision.candidate.shape
        ]
        self.of_axioms.setVisible(bool(with_shapes))
        accepted = decisions.as_shapes()
        restorable = restorable_decisions(self._session.workspace.ontology, decisions)
        accepted += [candidate for candidate in restorable if candidate not in accepted]
        of_axioms = with_shapes if self.of_axioms.isChecked() else []
        if not accepted and not of_axioms:
            return None
        names, with_counts = self._session.workspace.names, self._preferences.shape_counts
        return ShapesToSave(accepted, names, of_axioms, self.shapes_place.place, with_counts)

    def _show(self, edit: Edit) -> None:
        if edit.shapes_with_lists and self.shapes_place.propose_own_file():
            self._lists_note = lists_note(edit.shapes_with_lists)
            self._plan()
            return
        self.edit = edit
        self.headline.setText(self._summary(edit))
        self.headline.setToolTip(tooltip("\n".join(str(file.path) for file in edit.by_file)))
        if edit.is_companion and edit.reason:
            offer = "They can go in a companion ontology that imports it."
            self._show_reason(f"{edit.reason.rstrip('.')}. {offer}", "warning")
        elif (obstacle := self.shapes_place.obstacle) and edit.of_shapes_file:
            text = f"{obstacle[0].upper()}{obstacle[1:]} They go in a file beside the ontology."
            self._show_reason(text, "muted")
        elif edit.shapes_with_lists:
            text = f"{lists_note(edit.shapes_with_lists)} A file of their own keeps them safe."
            self._show_reason(text, "warning")
        elif self._lists_note and edit.of_shapes_file:
            self._show_reason(f"{self._lists_note} So shapes go in a file of their own.", "muted")
        self.diff.show_code(shortened(edit.whole_diff, "@@"), "The file stays as it is.")
        self._list_changes(edit)
        if edit.request.cut:
            self.removals.show_consequences(edit)
            self.checks.check(self._session.decisions.unsaved_axioms(), edit.request.cut.rest)
        self.save_button.setEnabled(True)
        self.save_button.setFocus()
        self._name_button()

    def _summary(self, edit: Edit) -> str:
        """Return sentences that say how much goes into each file, and how much is left out."""
        sentences = []
        changed_files = [file for file in edit.by_file if file.diff]
        for file in changed_files or [edit]:
            if file.removed:
                gone = counted(len(file.removed), "statement")
                sentences.append(f"{gone} will be removed from {file.path.name}.")
                if not (file.added or file.shapes):
                    continue
            verb = "will be added to" if file.path.exists() else "will be written to the new file"
            sentences.append(f"{file.amount} {verb} {file.path.name}.")
        if self._new and not edit.edited:
            sentences.append("The diff shows the labels, and any disjoint pairs merged into lists.")
        if edit.already_there:
            sentences.append(f"The ontology already has {len(edit.already_there):,} more.")
        if edit.restored_lists:
            sentences.append(f"This restores {counted(edit.restored_lists, 'emptied list')}.")
        if repeated := sum(file.shapes_repeated for file in edit.by_file):
            sentences.append(f"{counted(repeated, 'more shape')} would only repeat others.")
        return " ".join(sentences)

    def _list_changes(self, edit: Edit) -> None:
        groups: dict[str, Sequence[Statement]] = {}
        for file in edit.by_file:
            groups |= {f"Axioms for {file.path.name}": file.added}
            groups |= {f"Shapes for {file.path.name}": file.shapes}
        names = self._session.workspace.names
        self.changes.hint = "Nothing is added." if edit.all_removed else "The file stays as it is."
        self._session.jobs.start(
            "pending changes", lambda _: statements_html(groups, names), self.changes.setHtml
        )

    def _show_no_changes(self, hint: str) -> None:
        self.diff.show_code("", hint)
        self.changes.show_hint(hint)

    def _show_failure(self, message: str) -> None:
        self.headline.setText("Nothing can be saved this way.")
        self._show_reason(message, "bad")
        self._show_no_changes("Your decisions are kept. Try another file.")

    def _show_reason(self, text: str, tone: str) -> None:
        self.reason.setText(text)
        restyle(self.reason, "tone", tone)
        self.reason.show()

    def _name_button(self) -> None:
        """Make the Save button say where it saves, and whether the checks object or still run."""
        caption = "&Save the companion" if self.edit and self.edit.is_companion else "&Save"
        if self.checks.problems:
            caption += " anyway"
        elif self.checks.is_checking:
            caption += " now"
        self.save_button.setText(caption)

    def _accept(self) -> None:
        if edit := self.edit:
            self.accept()
            self._save(edit)


def shortened(code: str, remark_sign: str) -> str:
    """Return the start of some code, with a remark that says how much is left out."""
    lines = code.splitlines()
    shown = lines[:_MOST_LINES]
    if left_out := len(lines) - len(shown):
        shown.append(f"{remark_sign} and {left_out:,} more lines")
    return "\n".join(shown)
