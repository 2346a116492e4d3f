"""Editing a candidate in Manchester syntax or in Turtle, with its counts as she types."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QWidget

from desktop.evidence.summary import summary_html
from desktop.methods.axiom_field import AxiomField
from desktop.session import Session
from desktop.state.columns import language_of
from desktop.state.deciding import Step
from desktop.state.editing import EditableText, edited_shape
from desktop.state.ticks import Ticks
from desktop.widgets.code_view import CodeView
from desktop.widgets.controls import (
    STRETCH,
    button,
    captioned,
    column,
    holding,
    label,
    restyle,
    row,
)
from desktop.widgets.rich_text import Page, span
from miner.evidence.scoring import judge, score
from miner.jobs import Job
from miner.model.candidates import Basis, Candidate, Counts
from miner.model.shapes import Shape
from miner.review.rows.rows import as_version_of
from miner.syntax.axiom_list import parse_typed_axiom
from miner.syntax.display import display_text, display_tokens
from miner.syntax.tokens import plain_text
from miner.workflows.projects.decisions import Choice
from miner.workflows.running.scoring import score_axioms

_SLOT = "edited"
_PAUSE_SECONDS = 0.15
_PAUSE_FOR_A_SERVER = 0.5
_HELP = "{} Your version takes the place of the form that you started from."
_IN_TURTLE = "Manchester syntax cannot say this shape, so here is its Turtle."


class CandidateEditor(QDialog):
    """A dialog in which the user changes a candidate, sees its new counts, and accepts it.

    `forms` are the candidates that she may start from, each with its text.
    """

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        ticks: Ticks,
        forms: Sequence[tuple[Candidate, EditableText]],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Edit the candidate")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._ticks = session, ticks
        self._forms = [form for form, _ in forms]
        self._texts = [text for _, text in forms]
        self.edited: Candidate | None = None
        self._accepts_when_counted = False
        self.form_box = QComboBox()
        self.form_box.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        for form in self._forms:
            text = display_text(form.statement, session.workspace.names)
            self.form_box.addItem(f"{language_of([form])}  {text}")
        self.field = AxiomField(session)
        self.turtle = CodeView("Shape in Turtle")
        self.turtle.setReadOnly(False)
        self.evidence = Page("Evidence of the edited form")
        self.accept_button = button("&Accept", lambda: self._decide(Choice.ACCEPTED))
        self.shape_button = button("As a &shape", lambda: self._decide(Choice.AS_SHAPE))
        chooser = row(captioned("&Start from", self.form_box), self.form_box)
        chooser.setStretchFactor(self.form_box, 1)
        choosing = holding(chooser)
        buttons = row(STRETCH, button("Cancel", self.reject), self.shape_button, self.accept_button)
        self._advice = label(tone="muted", wrap=True)
        parts = (choosing, self.field, self.turtle, self._advice, self.evidence, buttons)
        self.setLayout(column(*parts, margin=12))
        choosing.setVisible(len(forms) > 1)
        self.resize(720, 540 if any(start.is_turtle for start in self._texts) else 300)
        self.form_box.currentIndexChanged.connect(self._start_from_form)
        self.field.textChanged.connect(self._count)
        self.turtle.textChanged.connect(self._count)
        self.field.returnPressed.connect(self._accept_as_usual)
        self._start_from_form()

    def done(self, result: int) -> None:
        for slot in (_SLOT, "completions"):
            self._session.jobs.discard(slot)
        super().done(result)

    @property
    def _original(self) -> Candidate:
        return self._forms[self.form_box.currentIndex()]

    @property
    def _original_text(self) -> EditableText:
        return self._texts[self.form_box.currentIndex()]

    @property
    def _text(self) -> str:
        return self.field.text() if self.turtle.isHidden() else self.turtle.toPlainText()

    def _start_from_form(self) -> None:
        text, is_turtle = self._original_text
        is_shape = self._original.kind == "shape"
        restyle(self.accept_button, "primary", "false" if is_shape else "true")
        restyle(self.shape_button, "primary", "true" if is_shape else "false")
        for widget in (self.field, self.accept_button):
            widget.setVisible(not is_turtle)
        self.turtle.setVisible(is_turtle)
        self.shape_button.setText("Accept the &shape" if is_turtle else "As a &shape")
        self._advice.setText(_HELP.format(_IN_TURTLE if is_turtle else "Tab completes a name."))
        if is_turtle:
            self.turtle.setPlainText(text)
            self.turtle.setFocus()
        else:
            self.field.setText(text)
            self.field.setFocus()
        self._count()

    def _count(self) -> None:
        """Parse and count the text in a worker, once the user has paused in her typing."""
        session, text, is_turtle = self._session, self._text, self.field.isHidden()
        workspace, tolerance = session.workspace, session.runs.tolerance
        reviewer, data = session.runs.reviewer(), workspace.data
        pause = _PAUSE_FOR_A_SERVER if data and not data.whole else _PAUSE_SECONDS

        def count(job: Job) -> Iterator[Candidate]:
            """Yield the candidate with its counts, then with its status, which is slower."""
            job.wait(pause)
            statement = (
                edited_shape(text) if is_turtle else parse_typed_axiom(text, workspace.names)
            )
            if not data:
                uncounted = Counts(basis=Basis.UNSCORABLE, remark="no data is chosen")
                (candidate,) = judge([statement], [uncounted], None, tolerance)
            elif isinstance(statement, Shape):
                (candidate,) = score([statement], data, tolerance, job)
            else:
                (candidate,) = score_axioms([statement], workspace, tolerance, job)
            yield candidate
            with reviewer as reviewing:
                candidate = reviewing.with_status(candidate)
            yield candidate

        self._accepts_when_counted = False
        self._offer(None)
        session.jobs.stream(
            _SLOT, count, lambda batch: self._show(batch[-1]), on_failed=self._refuse
        )

    def _show(self, candidate: Candidate) -> None:
        self.evidence.setHtml(summary_html(candidate, None, self._session.workspace.names))
        self._offer(candidate)
        if self._accepts_when_counted:
            self._accept_as_usual()

    def _refuse(self, reason: str) -> None:
        self.evidence.setHtml(span(f"{reason[:1].upper()}{reason[1:]}", "bad"))

    def _offer(self, candidate: Candidate | None) -> None:
        """Make this the candidate that the buttons accept. None disables them."""
        self.edited = candidate
        self.accept_button.setEnabled(candidate is not None)
        self.shape_button.setEnabled(candidate is not None and candidate.shape is not None)

    def _accept_as_usual(self) -> None:
        """Accept the edit as the kind that the original was, now or when its counts arrive."""
        self._accepts_when_counted = self.edited is None
        (self.shape_button if self._original.kind == "shape" else self.accept_button).click()

    def _decide(self, choice: Choice) -> None:
        session, edited, original = self._session, self.edited, self._original
        assert edited
        is_untouched = self._text == self._original_text.text
        is_same = edited.statement == original.statement or (
            is_untouched and choice == Choice.AS_SHAPE
        )
        self.accept()
        replaced = list(filter(None, [self._ticks.original_of(original)]))
        if is_same:
            if not is_untouched and original.kind == "shape":  # she may have changed its wording
                original = replace(original, statement=edited.statement, shape=edited.shape)
            step = Step([(original, choice)], replaced)
        elif is_untouched:  # a shape that she takes as an axiom
            step = Step([(as_version_of(original, edited), choice)])
        else:
            step = Step([(as_version_of(original, edited), choice)], replaced or [original])
        session.take_changes(step.changes(self._ticks, session.decisions))
        if is_same:
            return
        tokens = display_tokens(edited.statement, session.workspace.names)
        session.notify(f"Accepted {plain_text(tokens)}", "good", about=tokens)
