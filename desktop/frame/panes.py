"""The panes of the window and their layout: all that the commands act on."""

from collections.abc import Collection
from itertools import pairwise
from textwrap import shorten

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QApplication, QDockWidget, QMainWindow, QWidget

from desktop.browser.browser import Browser
from desktop.browser.naming import Naming
from desktop.changes.recounting import Recounter
from desktop.documents.documents import Documents
from desktop.editing.editor import OntologyEditor
from desktop.evidence.pane import EvidencePane
from desktop.frame.centre import Centre
from desktop.frame.history_pane import HistoryPane
from desktop.session import Session
from desktop.state.decision_counts import DecisionCounts
from desktop.state.preferences import Preferences
from desktop.widgets.controls import STRETCH, column, holding, icon_button, label, row
from desktop.widgets.theme import application_icon, icon, theme
from miner.model.terms import Term
from miner.review.rows.titles import RowTitles
from miner.syntax.display import display_text
from miner.syntax.names import Kind
from miner.workflows.projects.decisions import Choice

_LEFT, _RIGHT = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
_LONGEST_GRAMMAR_NAME = 40
_LAYOUT_VERSION = 2
_LISTS = ("classes", "individuals", "history")  # the docks that take turns above the description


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
        self.recounter = Recounter(session, self.centre.check)
        self.naming = Naming(self, session, self.preferences)
        self.browser = browser = Browser(self, session, self.centre.candidates)
        self.entities, self.description = browser.entities, browser.page
        self.classes = self.entities.trees[Kind.CLASS]
        self.history = HistoryPane(session, self.centre)
        self.evidence = EvidencePane(session)
        self.evidence.recount_wanted.connect(self.recounter.recount)
        self.editor = OntologyEditor(self, session, self.centre.candidates)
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

    def find_more_like_inspected(self) -> None:
        """Write the grammar that generalises the row or the candidate in the evidence pane."""
        row, candidate = self.evidence.row, self.evidence.candidate
        assert candidate
        names = self.session.workspace.names
        if row:
            forms, title = row.ticked or row.fact.stands_for, RowTitles(names).text(row.fact)
        else:
            forms, title = [candidate], display_text(candidate.statement, names)
        name = shorten(f"Like {title}", _LONGEST_GRAMMAR_NAME, placeholder="…")
        self.centre.find_more_like([form.statement for form in forms], name)

    def selected_count(self) -> int:
        """Return how many lines of the table are selected, or 0 if the table is not in view."""
        pane = self.centre.candidates
        return pane.table.selected_count() if self.centre.current.shows_candidates else 0

    def can_decide(self, choice: Choice | None) -> bool:
        if self.session.jobs.is_running("workspace"):  # it may be about to clear the decisions
            return False
        return self.selected_count() > 0 and self.centre.candidates.deciding.can_decide(choice)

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
            (self.description, self.description),
            (self.centre.bar, self.centre.bar),
            (self.centre.candidates, table) if tab.shows_candidates else (tab, tab),
            (self.evidence, self.evidence),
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
        classes, evidence = self.docks["classes"], self.docks["evidence"]
        for dock in self.docks.values():
            dock.setFloating(False)
            self.addDockWidget(_RIGHT if dock is evidence else _LEFT, dock)
            dock.show()
        self._arrange_left(list(self.docks))
        self.resizeDocks([classes, evidence], [255, 335], Qt.Orientation.Horizontal)

    def stored_layout(self) -> QByteArray:
        return self.saveState(_LAYOUT_VERSION)

    def restore_layout(self, state: QByteArray) -> None:
        """Restore a stored layout of the docks.

        The first version may have the description behind the evidence. Its panes are arranged anew,
        except for those that the user had moved. What she had closed stays closed.
        """
        if self.restoreState(state, _LAYOUT_VERSION) or not self.restoreState(state, 1):
            return
        description, evidence = self.docks["description"], self.docks["evidence"]
        if description in self.tabifiedDockWidgets(evidence):
            self.addDockWidget(_LEFT, description)
        self._arrange_left(
            [
                name
                for name, dock in self.docks.items()
                if self.dockWidgetArea(dock) == _LEFT and not dock.isFloating()
            ]
        )

    def _arrange_left(self, names: Collection[str]) -> None:
        """Stack the lists among these docks at the top left, and put the description below."""
        lists = [self.docks[name] for name in _LISTS if name in names]
        below = [self.docks["description"]] if "description" in names else []
        for dock in (*lists, *below):
            # Qt tabifies a pane that has just been restored only once it is added anew.
            self.addDockWidget(_LEFT, dock)
        for earlier, later in pairwise(lists):
            self.tabifyDockWidget(earlier, later)
        if lists:
            lists[0].raise_()
        if lists and below:
            self.resizeDocks([lists[0], *below], [340, 260], Qt.Orientation.Vertical)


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
    if name == "evidence":  # it stands at the right edge of the window
        layout.setContentsMargins(0, 0, 6, 4)
    else:
        layout.setContentsMargins(6, 0, 0, 4)
    dock.setWidget(holding(layout))
    return dock
