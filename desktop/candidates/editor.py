"""Editing a candidate in Manchester syntax, with its counts as she types."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QWidget

from desktop.evidence.summary import summary_html
from desktop.methods.axiom_field import AxiomField
from desktop.session import Session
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
from miner.evidence.scoring import axiom_candidate
from miner.jobs import Job
from miner.model.candidates import Basis, Candidate, Counts
from miner.syntax.axiom_list import parse_typed_axiom
from miner.syntax.display import display_text
from miner.workflows.decisions import Choice
from miner.workflows.scoring import score_axioms

_SLOT = "edited"
_PAUSE_SECONDS = 0.15
_PAUSE_FOR_A_SERVER = 0.5
_HELP = "Tab completes a name. Accepting a changed form rejects the one that it replaces."


class CandidateEditor(QDialog):
    """`forms` are the candidates that she may start from, each with its text."""

    def __init__(
        self, parent: QWidget, session: Session, forms: Sequence[tuple[Candidate, str]]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Edit the candidate")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._forms = session, forms
        self.edited: Candidate | None = None
        self._accepts_when_counted = False
        self.form_box = QComboBox()
        self.form_box.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        for form, _ in forms:
            language = "SHACL" if form.kind == "shape" else "OWL"
            text = display_text(form.statement, session.workspace.names)
            self.form_box.addItem(f"{language}  {text}")
        self.field = AxiomField(session)
        self.evidence = Page("Evidence of the edited form")
        self.accept_button = button("&Accept", lambda: self._decide(Choice.ACCEPTED))
        self.shape_button = button("As a &shape", lambda: self._decide(Choice.AS_SHAPE))
        chooser = row(captioned("&Start from", self.form_box), self.form_box)
        chooser.setStretchFactor(self.form_box, 1)
        choosing = holding(chooser)
        buttons = row(STRETCH, button("Cancel", self.reject), self.shape_button, self.accept_button)
        advice = label(_HELP, "muted")
        self.setLayout(column(choosing, self.field, advice, self.evidence, buttons, margin=12))
        choosing.setVisible(len(forms) > 1)
        self.resize(720, 300)
        self.form_box.currentIndexChanged.connect(self._start_from_form)
        self.field.textChanged.connect(self._count)
        self.field.returnPressed.connect(self._accept_as_usual)
        self._start_from_form()

    def done(self, result: int) -> None:
        for slot in (_SLOT, "completions"):
            self._session.jobs.discard(slot)
        super().done(result)

    @property
    def _original(self) -> Candidate:
        return self._forms[self.form_box.currentIndex()][0]

    def _start_from_form(self) -> None:
        is_shape = self._original.kind == "shape"
        restyle(self.accept_button, "primary", "false" if is_shape else "true")
        restyle(self.shape_button, "primary", "true" if is_shape else "false")
        self.field.setText(self._forms[self.form_box.currentIndex()][1])
        self.field.setFocus()

    def _count(self) -> None:
        session, text = self._session, self.field.text()
        workspace, tolerance = session.workspace, session.runs.tolerance
        reviewer, data = session.runs.reviewer(), workspace.data
        pause = _PAUSE_FOR_A_SERVER if data and not data.whole else _PAUSE_SECONDS

        def count(job: Job) -> Iterator[Candidate]:
            """The counts come first, since the reasoner may take longer."""
            job.wait(pause)
            axiom = parse_typed_axiom(text, workspace.names)
            if data:
                (candidate,) = score_axioms([axiom], workspace, tolerance, job)
            else:
                uncounted = Counts(basis=Basis.UNSCORABLE, remark="no data is chosen")
                candidate = axiom_candidate(axiom, uncounted)
            yield candidate
            with reviewer as judge:
                candidate = judge.with_status(candidate)
            yield candidate

        self._accepts_when_counted = False
        self._offer(None)
        session.jobs.stream(_SLOT, count, lambda some: self._show(some[-1]), on_failed=self._refuse)

    def _show(self, candidate: Candidate) -> None:
        self.evidence.setHtml(summary_html(candidate, None, self._session.workspace.names))
        self._offer(candidate)
        if self._accepts_when_counted:
            self._accept_as_usual()

    def _refuse(self, reason: str) -> None:
        self.evidence.setHtml(span(f"{reason[:1].upper()}{reason[1:]}", "bad"))

    def _offer(self, candidate: Candidate | None) -> None:
        self.edited = candidate
        self.accept_button.setEnabled(candidate is not None)
        self.shape_button.setEnabled(candidate is not None and candidate.shape is not None)

    def _accept_as_usual(self) -> None:
        """Enter may come before the counts do."""
        self._accepts_when_counted = self.edited is None
        (self.shape_button if self._original.kind == "shape" else self.accept_button).click()

    def _decide(self, choice: Choice) -> None:
        session, edited, original = self._session, self.edited, self._original
        assert edited
        is_untouched = self.field.text() == self._forms[self.form_box.currentIndex()][1]
        is_same = edited.statement == original.statement or (
            is_untouched and choice == Choice.AS_SHAPE
        )
        self.accept()
        if is_same:
            session.decide([original], choice)
            return
        session.decide_each([(original, Choice.REJECTED)] * (not is_untouched) + [(edited, choice)])
        session.notify(
            f"Accepted {display_text(edited.statement, session.workspace.names)}", "good"
        )
