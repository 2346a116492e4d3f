"""The dialog that starts an ontology from data: its IRI and prefix, and the ways to tidy it."""

from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit, QScrollArea, QWidget

from desktop.session import Session
from desktop.widgets.controls import (
    STRETCH,
    button,
    captioned,
    check_box,
    column,
    holding,
    label,
    row,
)
from miner.errors import InputError
from miner.jobs import Job
from miner.model.expressions import Class
from miner.model.terms import Term
from miner.review.recurring_unions import RecurringUnion
from miner.syntax.quantities import counted
from miner.workflows.projects.decisions import Changes
from miner.workflows.writing.new_ontology import (
    Heading,
    NewOntology,
    checked,
    new_ontology,
    own_entities,
    suggested_heading,
)
from miner.workflows.writing.tidying import (
    DisjointSiblings,
    Proposals,
    proposals,
    superclass_terms,
    tidying_changes,
)

_SLOT = "new ontology"
_IRI = "Other ontologies import yours by this. The IRIs of your terms stay as the data has them."
_PREFIX = "The short name of your main namespace. With none, terms are written as :Name."
_UNIONS = (
    "These classes keep occurring together. Name a superclass, new or of the data, and their rows "
    "will use it: as shapes, and as axioms where nothing in the data breaks them."
)
_ALL_BORROWED = (
    "No term of the data is known to be yours, so none gets a label. To claim some, give their "
    "namespace as the IRI, or cancel and choose Data > Your namespaces."
)


class NewOntologyDialog(QDialog):
    """A dialog that asks how to start an ontology, and hands that to `proceed`.

    It writes nothing. The proposals that the user takes become one step of her decisions.
    """

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        path: Path,
        heading: Heading | None,
        proceed: Callable[[Heading, NewOntology], None],
    ) -> None:
        """Show the `heading` that the user gave before, or else one that fits the data."""
        super().__init__(parent)
        self.setWindowTitle(f"Start the ontology {path.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._proceed = session, proceed
        workspace, decisions = session.workspace, session.decisions.snapshot()
        heading = heading or suggested_heading(workspace, decisions.unsaved_axioms(), path)
        self.iri = QLineEdit(heading.iri)
        self.prefix = QLineEdit(heading.prefix, placeholderText="None: terms are written as :Name")
        self.superclasses: dict[RecurringUnion, QLineEdit] = {}
        self.siblings: list[tuple[DisjointSiblings, QCheckBox]] = []
        self.fault = label(tone="bad", wrap=True)
        self.fault.hide()
        self.continue_button = button("&Continue", self._continue, primary=True)
        self.continue_button.setDefault(True)
        self.continue_button.setEnabled(False)
        fields = QFormLayout()
        fields.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        fields.addRow(captioned("&IRI", self.iri, _IRI), self.iri)
        fields.addRow(captioned("&Prefix", self.prefix, _PREFIX), self.prefix)
        self._proposals = QScrollArea(widgetResizable=True)
        self._proposals.setFrameShape(QScrollArea.Shape.NoFrame)
        self._proposals.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._proposals.setWidget(holding(column(label("Looking for what to tidy…", "muted"))))
        self.terms = label(self._terms_text(), "muted", wrap=True)
        buttons = row(STRETCH, button("Cancel", self.reject), self.continue_button)
        self.setLayout(column(fields, self.terms, self._proposals, self.fault, buttons, margin=14))
        self.resize(720, 460)
        tolerance = session.tolerance
        session.jobs.start(
            _SLOT,
            lambda job: proposals(decisions, workspace, tolerance, job),
            self._show_proposals,
            on_failed=self._show_no_proposals,
        )

    def done(self, result: int) -> None:
        self._session.jobs.discard(_SLOT)
        super().done(result)

    def _terms_text(self) -> str:
        entities = own_entities(self._session.workspace)
        if not entities:
            return _ALL_BORROWED
        classes = sum(isinstance(entity, Class) for entity in entities)
        return (
            f"Your {counted(len(entities), 'term')} will be declared and labelled: "
            f"{classes:,} as classes, and {len(entities) - classes:,} as properties."
        )

    def _show_proposals(self, found: Proposals) -> None:
        layout = column()
        if found.unions:
            layout.addWidget(label("Superclasses", "strong"))
            layout.addWidget(label(_UNIONS, wrap=True))
        for union in found.unions:
            name = self.superclasses[union] = QLineEdit(placeholderText="No superclass")
            name.setFixedWidth(220)
            members = self._listed(union.members, " or ")
            name.setAccessibleName(f"Superclass of {members}")
            uses = f"In {union.rows:,} rows, of {self._listed(union.properties, ', ')}"
            texts = column(label(members, wrap=True), label(uses, "muted", wrap=True))
            texts.setSpacing(0)
            layout.addLayout(row(holding(texts), name))
        if found.siblings:
            layout.addSpacing(8)
            layout.addWidget(label("Disjoint siblings", "strong"))
        for group in found.siblings:
            box = check_box(
                f"Make these {len(group.members):,} classes disjoint, in one axiom", True
            )
            self.siblings.append((group, box))
            text = (
                f"{self._listed(tuple(group.members), ', ')}. They share no instance, but this "
                f"adds {counted(group.new_pairs, 'pair')} that you have not accepted."
            )
            layout.addWidget(box)
            layout.addWidget(label(text, "muted", wrap=True))
        layout.addStretch(1)
        self._proposals.setWidget(holding(layout))
        order = [self.prefix, *self.superclasses.values(), *(box for _, box in self.siblings)]
        for earlier, later in pairwise(order):
            self.setTabOrder(earlier, later)
        if not (found.unions or found.siblings):
            self.resize(self.width(), self.minimumSizeHint().height())
        self.continue_button.setEnabled(True)

    def _show_no_proposals(self, message: str) -> None:
        self._show_proposals(Proposals())
        self._show_fault(message)

    def _listed(self, terms: tuple[Term, ...], separator: str) -> str:
        return separator.join(sorted(map(self._session.workspace.names.label, terms)))

    def _continue(self) -> None:
        session = self._session
        workspace, tolerance = session.workspace, session.tolerance
        decisions = session.decisions.snapshot()
        names = {union: field.text() for union, field in self.superclasses.items()}
        siblings = [group for group, box in self.siblings if box.isChecked()]
        try:
            heading = checked(Heading(self.iri.text(), self.prefix.text()))
            superclasses = superclass_terms(names, decisions, workspace)
        except InputError as error:
            self._show_fault(str(error))
            return

        def prepare(job: Job) -> tuple[Changes, NewOntology]:
            changes = tidying_changes(superclasses, siblings, decisions, workspace, tolerance, job)
            return changes, new_ontology(heading, workspace, decisions.unsaved_axioms(), job)

        def take(prepared: tuple[Changes, NewOntology]) -> None:
            changes, ontology = prepared
            session.take_changes(changes)
            self.accept()
            self._proceed(heading, ontology)

        self.fault.hide()
        self.continue_button.setEnabled(False)
        session.jobs.start(_SLOT, prepare, take, on_failed=self._show_fault)

    def _show_fault(self, message: str) -> None:
        self.fault.setText(message[:1].upper() + message[1:])
        self.fault.show()
        self.continue_button.setEnabled(True)
