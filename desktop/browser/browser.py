"""The browser's panes, and how they follow links and the selected row."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow

from desktop.browser.individuals import IndividualsPane
from desktop.browser.page import EntityPage
from desktop.browser.pane import EntitiesPane
from desktop.candidates.pane import CandidatesPane
from desktop.navigation import Place
from desktop.session import Session
from desktop.state.deciding import TickedRow
from desktop.state.entities.subjects import subjects_of, subjects_of_row
from desktop.state.queue import QueueRow
from miner.model.candidates import Candidate
from miner.model.claims import Claims
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved
from miner.syntax.names import Kind

# The focus only comes back from another window or a menu, and the user has not moved it.
_RETURNING = (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.PopupFocusReason)


class Browser(QObject):
    """The owner of the browser's panes.

    The user may stack the page and the evidence. The page then comes forward when she asks for an
    entity, and the evidence when she selects a row.
    """

    def __init__(self, window: QMainWindow, session: Session, candidates: CandidatesPane) -> None:
        super().__init__(window)
        self._window, self._session, self._candidates = window, session, candidates
        self.entities = EntitiesPane(session)
        self.individuals = IndividualsPane(session)
        self.page = EntityPage(session, candidates.model)
        self._docks: Mapping[str, QDockWidget] = {}
        self._followed: object = None  # what identifies the row that was last followed
        self._place_of_row: Place | None = None  # selected by a row, and not by the user

    def connect_docks(self, docks: Mapping[str, QDockWidget]) -> None:
        self._docks, session = docks, self._session
        docks["individuals"].visibilityChanged.connect(self.individuals.set_in_view)
        docks["description"].visibilityChanged.connect(self.page.set_in_view)
        session.navigation.visited.connect(self._bring_forward)
        session.began_afresh.connect(docks["description"].raise_)
        session.runs.inspected.connect(self._follow_row)
        self.page.row_wanted.connect(self._show_row)
        self._candidates.table.installEventFilter(self)
        self._candidates.table.pressed.connect(self._follow_again)
        self._candidates.row_chosen.connect(self._follow_again)

    def show_entity(self, term: Term) -> None:
        self._docks["description"].show()
        self._session.navigation.visit(Place((term,), self._session.workspace.names.kind_of(term)))

    def bring_to_front(self, pane: str) -> None:
        """Raise a dock, unless the user is browsing. The next row raises its evidence again."""
        self._followed = None
        if not self._has_focus:
            self._docks[pane].raise_()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Raise the evidence when the table takes the focus, since keys then decide on its row."""
        if not isinstance(event, QFocusEvent) or event.lostFocus():
            return False
        if event.reason() not in _RETURNING and self._candidates.table.current():
            self._docks["evidence"].raise_()
        return False

    @property
    def _has_focus(self) -> bool:
        focused = self._window.focusWidget()
        panes = (self.entities, self.individuals, self.page)
        return focused is not None and any(pane.isAncestorOf(focused) for pane in panes)

    def _bring_forward(self) -> None:
        """Raise the pane for the place that was visited: a row's evidence, or an entity's page."""
        table, place = self._candidates.table, self._session.navigation.place
        evidence, description = self._docks["evidence"], self._docks["description"]
        if place.is_of_row and table.isVisible() and table.current():
            evidence.raise_()
            table.setFocus()
            return
        focused = self._window.focusWidget()
        keys_decide = focused is table or (focused is not None and evidence.isAncestorOf(focused))
        description.raise_()
        if keys_decide and description in self._window.tabifiedDockWidgets(evidence):
            self.page.setFocus()  # or a key would decide on a row whose evidence is covered

    def _show_row(self, row: QueueRow) -> None:
        self._candidates.view_wanted.emit()
        self._session.runs.select(row.weakest.statement, whole_row=True)
        self._candidates.table.setFocus()
        self._follow_again()

    def _follow_again(self) -> None:
        self._followed = None
        self._follow_row(self._candidates.inspected())

    def _follow_row(self, shown: Candidate | TickedRow | None) -> None:
        """Raise the evidence of a newly selected row, and show its class if the tree is free.

        Nothing moves while the user is browsing, since a review may change the table at any time.
        """
        if shown is None or self._has_focus:
            return
        key = shown.row.fact.id if isinstance(shown, TickedRow) else shown.statement
        if key == self._followed:
            return
        self._followed = key
        self._docks["evidence"].raise_()
        navigation, names = self._session.navigation, self._session.workspace.names
        if isinstance(shown, TickedRow):
            subjects = subjects_of_row(shown.row, Claims(names))
        else:
            subjects = subjects_of(shown.statement, Claims(names))
        classes = [
            term for term in subjects if names.kind_of(term) == Kind.CLASS and not is_reserved(term)
        ]
        is_hers, place = self._selection_is_hers(), navigation.place._replace(is_of_row=True)
        if classes and not is_hers:
            place = Place((classes[0],), is_of_row=True)
        self._place_of_row = None if is_hers else place
        navigation.go(place)

    def _selection_is_hers(self) -> bool:
        """Tell whether the tree must stay as it is.

        It must if the user chose what it shows. So it must if a row did, but she has since filtered
        the table by that class or made a run for it.
        """
        session, place = self._session, self._session.navigation.place
        if place != self._place_of_row:
            return bool(place.terms) or place.kind != Kind.CLASS
        settings = session.runs.current.run.settings if session.runs.current else {}
        setting_values = (
            value if isinstance(value, list | tuple) else [value] for value in settings.values()
        )
        return self._candidates.filters.of_selection.isChecked() or any(
            place.term in values for values in setting_values
        )
