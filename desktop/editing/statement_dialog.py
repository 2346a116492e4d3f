"""Typing a new axiom, or the statement that replaces another, with its counts as she types."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QDialog, QListWidget, QListWidgetItem, QWidget

from desktop.editing.staging import stage
from desktop.evidence.summary import summary_html
from desktop.methods.axiom_field import AxiomField
from desktop.session import Session
from desktop.state.columns import count_text
from desktop.state.editing import edited_shape
from desktop.widgets.code_view import CodeView
from desktop.widgets.controls import STRETCH, button, captioned, column, holding, label, row
from desktop.widgets.rich_text import Page, span
from miner.jobs import Job
from miner.model.candidates import Candidate, Statement
from miner.model.shapes import Shape
from miner.review.rows.rows import as_version_of
from miner.syntax.axiom_list import parse_typed_axiom
from miner.syntax.display import display_text
from miner.syntax.shacl.writer import shape_document
from miner.workflows.projects.edits import uncounted
from miner.workflows.running.repairing import EditTrial, Repair, displaced_by, repairs_of

_SLOTS = _TRYING, _REPAIRS, _ = "trying an edit", "repairs", "completions"
_PAUSE_SECONDS = 0.15
_PAUSE_FOR_A_SERVER = 0.5
_INVITATION = "Type an axiom in Manchester syntax. Tab completes a name."


class StatementDialog(QDialog):
    """A dialog that adds a statement, in the place of one of the `originals` if there are any.

    `start` is the text or the statement that she starts from. With `offers_repairs`, the nearest
    forms of the first original that hold are listed.
    """

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        start: str | Statement,
        originals: Sequence[Candidate] = (),
        offers_repairs: bool = False,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Replace in the ontology" if originals else "Add an axiom")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._originals = session, originals
        self._is_turtle = isinstance(start, Shape)
        self._forms: list[Repair] = []
        self._confirms_when_counted = False
        self.edited: Candidate | None = None
        self.original_box = QComboBox()
        self.original_box.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.original_box.addItems([self._text_of(old.statement) for old in originals])
        self.field = AxiomField(session)
        self.turtle = CodeView("Shape in Turtle")
        self.turtle.setReadOnly(False)
        self.repairs_caption = label(tone="muted", wrap=True)
        self.repairs = QListWidget()
        self.repairs.setWordWrap(True)
        self.repairs.setAccessibleName("The nearest forms that hold")
        self.repairs.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.evidence = Page("Evidence of the new statement")
        self.ok_button = button("&Replace" if originals else "&Add", self._confirm, primary=True)
        self._lay_out()
        self._put(start)
        self.original_box.currentIndexChanged.connect(self._start_trial)
        self.field.textChanged.connect(self._try_typed)
        self.turtle.textChanged.connect(self._try_typed)
        self.field.returnPressed.connect(self._confirm)
        self.repairs.itemSelectionChanged.connect(self._try_repair)
        self._start_trial()
        if offers_repairs and session.workspace.data:
            self._look_for_repairs()

    def open(self) -> None:
        super().open()
        self.field.end(False)  # a dialog selects the text, and her first key would replace it

    def done(self, result: int) -> None:
        for slot in _SLOTS:
            self._session.jobs.discard(slot)
        super().done(result)

    def _lay_out(self) -> None:
        editor = self.turtle if self._is_turtle else self.field
        old = row(captioned("Re&move", self.original_box), self.original_box)
        old.setStretchFactor(self.original_box, 1)
        removing = holding(old)
        caption = captioned("&Put in its place" if self._originals else "A&xiom", editor)
        buttons = row(STRETCH, button("Cancel", self.reject), self.ok_button)
        offers = (self.repairs_caption, self.repairs)
        self.setLayout(
            column(removing, caption, editor, *offers, self.evidence, buttons, margin=12)
        )
        removing.setVisible(bool(self._originals))
        for widget in offers:
            widget.hide()
        self.resize(760, 600 if self._is_turtle else 480 if self._originals else 320)
        editor.setFocus()

    @property
    def _original(self) -> Candidate | None:
        return self._originals[self.original_box.currentIndex()] if self._originals else None

    @property
    def _repair(self) -> Repair | None:
        chosen = self.repairs.selectedIndexes()
        return self._forms[chosen[0].row()] if chosen else None

    def _text_of(self, statement: Statement) -> str:
        return display_text(statement, self._session.workspace.names)

    def _put(self, start: str | Statement) -> None:
        """Put a text or a statement in the editor. One that it cannot say leaves it empty."""
        with QSignalBlocker(self.field), QSignalBlocker(self.turtle):
            if isinstance(start, Shape):
                self.field.clear()
                prefixes = self._session.workspace.names.prefixes
                self.turtle.setPlainText(shape_document(start, prefixes))
            else:
                self.field.setText(start if isinstance(start, str) else self._text_of(start))

    def _start_trial(self) -> None:
        session, going = self._session, self._session.decisions.unsaved_removals()
        if original := self._original:
            going.append(original.statement)
        self._trial = EditTrial(session.workspace, going, session.tolerance)
        self._try_typed()

    def _try_typed(self) -> None:
        """Parse and count the text in a worker, once the user has paused in her typing."""
        with QSignalBlocker(self.repairs):
            self.repairs.clearSelection()
        workspace, trial, is_turtle = self._session.workspace, self._trial, self._is_turtle
        text = self.turtle.toPlainText() if is_turtle else self.field.text()
        is_remote = workspace.data and not workspace.data.whole

        def count(job: Job) -> Candidate:
            job.wait(_PAUSE_FOR_A_SERVER if is_remote else _PAUSE_SECONDS)
            typed = edited_shape(text) if is_turtle else parse_typed_axiom(text, workspace.names)
            return trial.with_status(trial.counted(typed, job))

        self._wait()
        if text.strip():
            self._session.jobs.start(_TRYING, count, self._show, on_failed=self._refuse)
        else:
            self._session.jobs.discard(_TRYING)
            self.evidence.show_hint(_INVITATION)

    def _look_for_repairs(self) -> None:
        session, statement = self._session, self._originals[0].statement
        workspace, tolerance = session.workspace, session.tolerance
        self._say_of_repairs("Looking for forms that hold…")
        session.jobs.start(
            _REPAIRS,
            lambda job: repairs_of(statement, workspace, tolerance, job),
            self._list_repairs,
            on_failed=lambda why: self._say_of_repairs(f"No other form was counted: {why}"),
        )

    def _list_repairs(self, forms: list[Repair] | None) -> None:
        self._forms = forms or []
        for _, (way, form) in self._forms:
            text = f"{self._text_of(form.statement)}\n    Holds for {count_text(form)}: {way}"
            QListWidgetItem(text, self.repairs)
        self.repairs.setVisible(bool(forms))
        if forms is None:
            self._say_of_repairs("")
        elif forms:
            self._say_of_repairs("Or choose one of the nearest forms that hold:")
        else:
            self._say_of_repairs("No form near it holds. Mend the data, or remove the statement.")

    def _say_of_repairs(self, text: str) -> None:
        self.repairs_caption.setText(text)
        self.repairs_caption.setVisible(bool(text))

    def _try_repair(self) -> None:
        if repair := self._repair:
            form, trial = repair.weaker.candidate, self._trial
            self._put(form.statement)
            self._wait()
            self._session.jobs.start(
                _TRYING, lambda _: trial.with_status(form), self._show, on_failed=self._refuse
            )

    def _wait(self) -> None:
        self.edited, self._confirms_when_counted = None, False
        self.ok_button.setEnabled(False)

    def _show(self, candidate: Candidate) -> None:
        self.evidence.setHtml(summary_html(candidate, None, self._session.workspace.names))
        if self._original and candidate.statement == self._original.statement:
            return
        self.edited = candidate
        self.ok_button.setEnabled(True)
        if self._confirms_when_counted:
            self._confirm()

    def _refuse(self, reason: str) -> None:
        self.evidence.setHtml(span(f"{reason[:1].upper()}{reason[1:]}", "bad"))

    def _confirm(self) -> None:
        """Make the edit pending, now or when its counts arrive."""
        edited, original = self.edited, self._original
        self._confirms_when_counted = edited is None
        if edited is None:
            return
        going: list[Candidate] = []
        if original:
            whole = self._repair.broken if self._repair else original.statement
            parts = displaced_by(edited.statement, whole)
            going = [original if part == original.statement else uncounted(part) for part in parts]
            if original.review.row:  # so that it stands in the table where the original does
                edited = as_version_of(original, edited)
        self.accept()
        stage(self._session, [edited], going)
