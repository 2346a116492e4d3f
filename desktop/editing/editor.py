"""The commands that edit the ontology, on the inspected statement or the selected term."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu, QWidget

from desktop.candidates.pane import CandidatesPane
from desktop.editing.staging import stage
from desktop.session import Session
from desktop.state.deciding import TickedRow
from desktop.state.lines import candidates_in
from desktop.widgets.controls import literal_caption
from miner.model.axioms import OtherAxiom
from miner.model.candidates import Candidate, Statement, Status
from miner.model.term_axioms import annotation_in
from miner.model.terms import Term, datatype_of, is_iri, is_literal, language_of
from miner.model.vocabulary import XSD, is_reserved
from miner.syntax.display import display_text
from miner.syntax.manchester.writer import by_label
from miner.syntax.names import Kind
from miner.workflows.projects.decisions import Choice
from miner.workflows.projects.edits import DECLARED_AS, as_stated, uncounted

_WIDEST_HEADING = 520  # pixels


class OntologyEditor(QObject):
    """Opens the dialogs that edit the ontology, and says which edits are possible now.

    The dialogs are imported on first use, since they load the reasoner and the writers.
    """

    changed = Signal()  # another statement is inspected

    def __init__(self, window: QWidget, session: Session, candidates: CandidatesPane) -> None:
        super().__init__(window)
        self._window, self._session, self._candidates = window, session, candidates
        self._inspected: list[Candidate] = []
        session.runs.inspected.connect(self._follow)
        candidates.replace_wanted.connect(self.replace)

    @property
    def is_free(self) -> bool:
        """Whether no job is about to replace the ontology, or is trying a removal."""
        jobs = self._session.jobs
        return not (jobs.is_writing or jobs.is_running("workspace") or jobs.is_running("removal"))

    def stated(self) -> list[Candidate]:
        """Return the forms of the inspected row, or the one candidate, that the files state."""
        return self._stated_among(self._inspected)

    def conflicting(self) -> tuple[Candidate, list[Candidate]] | None:
        """Return the inspected candidate with the asserted axioms in its way, if there are any."""
        for candidate in self._inspected:
            because = candidate.review.because
            is_cleared = not self._session.edits.removed.isdisjoint(because)
            if candidate.review.status == Status.CONFLICTS and not is_cleared:
                in_the_way = self._stated_among(list(map(uncounted, because)))
                return (candidate, in_the_way) if in_the_way else None
        return None

    def remove_selected(self) -> None:
        table = self._candidates.table
        if table.isVisible() and table.selected_count() > 1:
            stage(self._session, [], self._stated_among(candidates_in(table.selected())))
        else:
            stage(self._session, [], self.stated())

    def replace_inspected(self) -> None:
        if stated := self.stated():
            self.replace(stated[0])
        elif conflict := self.conflicting():
            candidate, in_the_way = conflict
            self._ask_for_statement(candidate.statement, in_the_way)

    def replace(self, original: Candidate) -> None:
        """Ask what is to stand in the place of a statement of the files."""
        from desktop.editing.term_dialogs import AnnotationDialog

        statement = original.statement
        if (annotation := annotation_in(statement)) and _is_text(annotation[2]):
            term, property, _ = annotation
            AnnotationDialog(self._window, self._session, term, property, original).open()
        elif isinstance(statement, OtherAxiom):
            self._ask_for_statement(statement.text, [original])
        else:
            self._ask_for_statement(statement, [original], offers_repairs=True)

    def offer_for(self, statement: Statement, place: QPoint) -> None:
        """Show the menu for a line of an entity's page."""
        session, menu = self._session, QMenu(self._window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        text = display_text(statement, session.workspace.names)
        heading = menu.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, _WIDEST_HEADING)
        menu.addAction(literal_caption(heading)).setEnabled(False)
        menu.addSeparator()
        decision = session.decisions.about(statement)
        is_pending = decision and (decision.removes or decision.choice != Choice.REJECTED)
        if decision and is_pending and not decision.written:
            caption = "&Keep it" if decision.removes else "&Take back"
            menu.addAction(caption, partial(session.decide, [decision.candidate], None))
        else:
            candidate = uncounted(statement)
            menu.addAction("Re&place…", partial(self.replace, candidate))
            menu.addAction("&Remove", partial(stage, session, [], [candidate]))
        menu.setEnabled(self.is_free)
        menu.popup(place)

    @property
    def kind(self) -> Kind:
        return self._session.navigation.place.kind

    @property
    def term(self) -> Term | None:
        """The selected class or property, if it can be edited now."""
        term = self._session.navigation.place.term
        is_editable = term and self.kind in DECLARED_AS and is_iri(term) and not is_reserved(term)
        return term if is_editable and self.is_free else None

    def is_undeclared(self) -> bool:
        workspace, term = self._session.workspace, self.term
        if term is None or workspace.names.is_pending(term):
            return False
        return term not in workspace.ontology.entities | workspace.ontology.annotation_properties

    def can_deprecate(self) -> bool:
        return bool(self.term) and self.term not in self._session.workspace.ontology.deprecated

    def add_term(self, kind: Kind, above: Term | None = None) -> None:
        from desktop.editing.term_dialogs import NewTermDialog

        NewTermDialog(self._window, self._session, kind, above).open()

    def add_parent(self) -> None:
        keyword = "SubClassOf" if self.kind == Kind.CLASS else "SubPropertyOf"
        self._ask_for_statement(f"{self._typed_name()}{keyword} ")

    def add_axiom(self) -> None:
        self._ask_for_statement(self._typed_name())

    def annotate(self, property: Term) -> None:
        from desktop.editing.term_dialogs import AnnotationDialog

        if term := self.term:
            AnnotationDialog(self._window, self._session, term, property).open()

    def declare(self) -> None:
        """Declare each selected term that only the data uses."""
        from miner.workflows.writing.new_terms import declaring

        session = self._session
        terms = session.navigation.place.terms
        axioms = [axiom for term in terms for axiom in declaring(term, session.workspace)]
        stage(session, list(map(uncounted, axioms)))

    def deprecate(self) -> None:
        from miner.workflows.writing.new_terms import deprecating

        if term := self.term:
            stage(self._session, list(map(uncounted, deprecating(term, self._session.workspace))))

    def _typed_name(self) -> str:
        return f"{by_label(self._session.workspace.names)(self.term)} " if self.term else ""

    def _ask_for_statement(
        self,
        start: str | Statement,
        originals: Sequence[Candidate] = (),
        offers_repairs: bool = False,
    ) -> None:
        from desktop.editing.statement_dialog import StatementDialog

        StatementDialog(self._window, self._session, start, originals, offers_repairs).open()

    def _stated_among(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        ontology, decisions = self._session.workspace.ontology, self._session.decisions
        stated = (as_stated(candidate, ontology, decisions) for candidate in candidates)
        return list(filter(None, stated))

    def _follow(self, shown: Candidate | TickedRow | None) -> None:
        if isinstance(shown, TickedRow):
            self._inspected = [*shown.row.accepted(self._session.decisions)]
        else:
            self._inspected = [shown] if shown else []
        self.changed.emit()


def _is_text(value: Term) -> bool:
    return is_literal(value) and bool(language_of(value) or datatype_of(value) == XSD.string)
