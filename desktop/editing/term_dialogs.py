"""The dialogs that make a new term, and that give a term a label or a comment."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from desktop.editing.staging import stage
from desktop.navigation import Place
from desktop.session import Session
from desktop.widgets.controls import STRETCH, button, column, label, row
from miner.errors import InputError
from miner.model.axioms import Axiom
from miner.model.candidates import Candidate
from miner.model.term_axioms import annotation_in
from miner.model.terms import Term, language_of, lexical_form
from miner.model.vocabulary import RDFS
from miner.syntax.names import Kind
from miner.workflows.projects.edits import uncounted
from miner.workflows.writing.new_terms import (
    address_for,
    annotating,
    new_term,
    text_value,
    usual_language,
)


class _FormDialog(QDialog):
    """A dialog with captioned fields, which stays open and says why if they cannot be taken."""

    def __init__(self, parent: QWidget, title: str, verb: str, take: Callable[[], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._take = take
        self.form = QFormLayout()
        self.fault = label(tone="bad", wrap=True)
        self.ok_button = button(verb, self._confirm, primary=True)
        self.ok_button.setDefault(True)
        buttons = row(STRETCH, button("Cancel", self.reject), self.ok_button)
        self.setLayout(column(self.form, self.fault, buttons, margin=12))
        self.setMinimumWidth(560)

    def _confirm(self) -> None:
        try:
            self._take()
        except InputError as error:
            self.fault.setText(f"{error.reason[:1].upper()}{error.reason[1:]}.")
        else:
            self.accept()


class NewTermDialog(_FormDialog):
    """A dialog that declares a class or a property with its label, below `above` if given."""

    def __init__(self, parent: QWidget, session: Session, kind: Kind, above: Term | None) -> None:
        super().__init__(parent, f"New {kind}", "&Add", self._add)
        self._session, self._kind, self._above = session, kind, above
        self.name, self.address = QLineEdit(), QLineEdit()
        self.language = _language_box(session, usual_language(session.workspace))
        self.form.addRow("&Label", self.name)
        self.form.addRow("Lan&guage", self.language)
        self.form.addRow("&IRI", self.address)
        if above:
            self.form.addRow("Below", label(session.workspace.names.label(above)))
        self.name.textChanged.connect(self._suggest_address)

    def _suggest_address(self, name: str) -> None:
        if not self.address.isModified():
            self.address.setText(address_for(name, self._kind, self._session.workspace))

    def _add(self) -> None:
        session, kind = self._session, self._kind
        name = text_value(self.name.text(), self.language.currentText())
        term, axioms = new_term(self.address.text(), kind, name, self._above, session.workspace)
        _stage_axioms(session, axioms)
        session.navigation.visit(Place((term,), kind))


class AnnotationDialog(_FormDialog):
    """A dialog that gives a term a text in a language, in the place of `original` if given."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        term: Term,
        property: Term = RDFS.label,
        original: Candidate | None = None,
    ) -> None:
        names = session.workspace.names
        title = f"{names.label(property)} of {names.label(term)}"
        super().__init__(parent, title, "&Replace" if original else "&Add", self._add)
        self._session, self._term, self._property = session, term, property
        self._original = original
        before = annotation_in(original.statement) if original else None
        self.text = QPlainTextEdit(tabChangesFocus=True)
        self.text.setPlainText(lexical_form(before[2]) if before else "")
        self.text.setMaximumHeight(60 if property == RDFS.label else 160)
        language = language_of(before[2]) if before else usual_language(session.workspace)
        self.language = _language_box(session, language)
        self.form.addRow("&Text", self.text)
        self.form.addRow("Lan&guage", self.language)

    def _add(self) -> None:
        session, original = self._session, self._original
        value = text_value(self.text.toPlainText(), self.language.currentText())
        axioms = annotating(self._term, self._property, value, session.workspace)
        if original is None:
            _stage_axioms(session, axioms)
        elif original.statement not in axioms:
            stage(session, list(map(uncounted, axioms)), [original])


def _stage_axioms(session: Session, axioms: list[Axiom]) -> None:
    stage(session, list(map(uncounted, axioms)))


def _language_box(session: Session, chosen: str) -> QComboBox:
    box = QComboBox(editable=True)
    box.addItems(sorted({"", "en", chosen, *session.workspace.ontology.languages}))
    box.setCurrentText(chosen)
    box.setToolTip("A tag such as en or pt-BR, or nothing.")
    return box
