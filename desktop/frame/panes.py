"""The panes of the window and their layout: all that the commands act on."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QWidget

from desktop.browser.browser import Browser
from desktop.browser.naming import Naming
from desktop.documents.documents import Documents
from desktop.evidence.pane import EvidencePane
from desktop.frame.centre import Centre
from desktop.frame.history_pane import HistoryPane
from desktop.session import Session
from desktop.state.decision_counts import DecisionCounts
from desktop.state.preferences import Preferences
from desktop.widgets.controls import STRETCH, column, holding, icon_button, label, row
from desktop.widgets.theme import application_icon, icon, theme
from miner.model.terms import Term
from miner.syntax.names import Kind
from miner.workflows.projects.decisions import Choice

_Area = Qt.DockWidgetArea


class PaneWindow(QMainWindow):
    """A window with the session and all the panes, but without the commands that act on them."""

    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences.load()
        theme().choose(self.preferences.theme)
        self.setWindowIcon(application_icon())
        self.session = session = Session(self)
        self.decided = DecisionCounts()
        self.centre = Centre(session)
        self.naming = Naming(self, session, self.preferences)
        self.browser = browser = Browser(self, session, self.centre.candidates)
        self.entities, self.description = browser.entities, browser.page
        self.classes = self.entities.trees[Kind.CLASS]
        self.history = HistoryPane(session, self.centre)
        self.evidence = EvidencePane(session)
        self.documents = Documents(self, session, self.centre, self.preferences)
        self.setCentralWidget(self.centre)
        self.docks = {
            # Stored layouts know these two docks as "classes" and "said".
            "classes": _dock("classes", "Entities", self.entities),
            "description": _dock("said", "Description", self.description),
            "individuals": _dock("individuals", "Individuals", browser.individuals),
            "history": _dock("history", "Runs", self.history),
            "evidence": _dock("evidence", "Evidence", self.evidence),
        }
        browser.connect_docks(self.docks)
        self.centre.changed.connect(self._follow_tab)
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._raise_pane_of)

    def show_entity(self, term: Term) -> None:
        """Show the page of an entity. Every link in the window leads here."""
        self.browser.show_entity(term)

    def selected_count(self) -> int:
        """Return how many lines of the table are selected, or 0 if the table is not in view."""
        pane = self.centre.candidates
        return pane.table.selected_count() if self.centre.current.shows_candidates else 0

    def can_decide(self, choice: Choice | None) -> bool:
        if self.session.jobs.is_running("workspace"):  # it may be about to clear the decisions
            return False
        return self.selected_count() > 0 and self.centre.candidates.can_decide(choice)

    def select_all_candidates(self) -> None:
        self.centre.candidates.table.setFocus()
        self.centre.candidates.table.selectAll()

    def find_entity(self) -> None:
        """Put the focus in the search for entities."""
        self.docks["classes"].show()
        self.docks["classes"].raise_()
        self.entities.search.setFocus()
        self.entities.search.selectAll()

    def focus_next_pane(self) -> None:
        """Move the focus to the next pane in view, and from the last to the first."""
        tab = self.centre.current
        table = self.centre.candidates.table
        # Each pane, with the widget in it that takes the focus.
        stops: list[tuple[QWidget, QWidget]] = [
            (self.entities, self.entities),
            (self.browser.individuals, self.browser.individuals.list),
            (self.history, self.history.list),
            (self.centre.bar, self.centre.bar),
            (self.centre.candidates, table) if tab.shows_candidates else (tab, tab),
            (self.evidence, self.evidence),
            (self.description, self.description),
        ]
        # These two count even when one is behind the other, since the focus raises it.
        stacked = [pane for pane in (self.evidence, self.description) if pane.isVisible()]
        stops = [
            (pane, widget)
            for pane, widget in stops
            if pane in stacked or not pane.visibleRegion().isEmpty()
        ]
        focused = self.focusWidget()
        with_focus = (
            number
            for number, (pane, _) in enumerate(stops)
            if focused and pane.isAncestorOf(focused)
        )
        _, next_widget = stops[(next(with_focus, -1) + 1) % len(stops)]
        next_widget.setFocus()

    def _follow_tab(self) -> None:
        """Show the open tab's own evidence, if it has any, and raise a pane with something in it.

        A tab without candidates may have no evidence, and an empty pane helps nobody.
        """
        tab = self.centre.current
        tab_evidence = tab.own_evidence()
        self.evidence.show_instead(tab_evidence)
        if not (tab.shows_candidates or self.evidence.candidate):
            self.browser.bring_to_front("evidence" if tab_evidence else "description")

    def _raise_pane_of(self, _: QWidget | None, focused: QWidget | None) -> None:
        """Raise the dock that has taken the focus, which Qt would leave behind another."""
        for dock in self.docks.values():
            if focused and dock.isAncestorOf(focused) and dock.visibleRegion().isEmpty():
                dock.raise_()

    def choose_theme(self, choice: str) -> None:
        self.preferences.theme = choice
        theme().choose(choice)

    def reset_layout(self) -> None:
        classes, history, evidence = (
            self.docks[name] for name in ("classes", "history", "evidence")
        )
        for dock in self.docks.values():
            dock.setFloating(False)
            area = _Area.RightDockWidgetArea if dock is evidence else _Area.LeftDockWidgetArea
            self.addDockWidget(area, dock)
            dock.show()
        self._stack_panes(with_description=True)
        self.resizeDocks([classes, evidence], [255, 350], Qt.Orientation.Horizontal)
        self.resizeDocks([classes, history], [400, 210], Qt.Orientation.Vertical)

    def restore_layout(self, state: QByteArray, version: int) -> None:
        """Restore a stored layout of the docks.

        A layout from before the browser does not know the Individuals pane. Its panes are stacked
        as they are by default, except for a description that the user had moved.
        """
        # Qt stores the names of the docks in UTF-16.
        knows_individuals = "individuals".encode("utf-16-be") in state.data()
        if self.restoreState(state, version) and not knows_individuals:
            description = self.docks["description"]
            is_unmoved = self.dockWidgetArea(description) == _Area.LeftDockWidgetArea
            self._stack_panes(is_unmoved and not description.isFloating())

    def _stack_panes(self, with_description: bool) -> None:
        """Put the individuals over the runs and, if asked, the description over the evidence."""
        stacks = [(self.docks["history"], self.docks["individuals"])]
        if with_description:
            stacks.append((self.docks["evidence"], self.docks["description"]))
        for below, above in stacks:
            if below.isFloating():
                continue
            # Qt tabifies a pane that has just been restored only once it is added anew.
            self.addDockWidget(self.dockWidgetArea(below), above)
            self.tabifyDockWidget(below, above)
            above.raise_()


def _dock(name: str, title: str, pane: QWidget) -> QDockWidget:
    """Return a dock that holds a pane under a title bar. Stored layouts know it by `name`."""
    dock = QDockWidget(title)
    dock.setObjectName(name)
    close = icon_button("close", "Hide this pane. The View menu brings it back.", dock.close)
    close.setIcon(icon("close", "muted", 0.8))
    close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    heading = row(label(title, "strong"), STRETCH, close)
    heading.setContentsMargins(8, 3, 4, 1)
    dock.setTitleBarWidget(holding(heading))
    layout = column(pane)
    if name in ("evidence", "said"):  # these stand at the right edge of the window
        layout.setContentsMargins(0, 0, 6, 4)
    else:
        layout.setContentsMargins(6, 0, 0, 4)
    dock.setWidget(holding(layout))
    return dock
