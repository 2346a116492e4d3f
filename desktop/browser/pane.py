"""The trees of classes and properties, under the one search that finds anything."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QTabWidget, QWidget

from desktop.browser.term_list import TermList
from desktop.browser.tree import Branches
from desktop.navigation import Place
from desktop.session import Session
from desktop.state.entities.finding import MOST_HITS, Hit, search
from desktop.state.entities.tree import Outline
from desktop.widgets.controls import column, holding, icon_button, label, row, search_field, tooltip
from miner.syntax.names import Kind

_TABS = {  # the tab's caption, what the tree lists, and what its numbers count
    Kind.CLASS: ("Classes", "classes", "instances"),
    Kind.OBJECT_PROPERTY: ("Object props", "object properties", "triples"),
    Kind.DATA_PROPERTY: ("Data props", "data properties", "triples"),
}
_MOVING_KEYS = (Qt.Key.Key_Down, Qt.Key.Key_Up, Qt.Key.Key_PageDown, Qt.Key.Key_PageUp)
_SEARCH = "Finds classes, properties and individuals by label, synonym, name or IRI. (Ctrl+L)"


class EntitiesPane(QWidget):
    """The pane with a tree for each kind of entity, and a search whose results replace them."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.search = search_field("Search")
        self.search.setToolTip(tooltip(_SEARCH))
        self.only_populated = icon_button(
            "eye-off-outline", "Hide what the data does not use", self._set_outline
        )
        self.by_size = icon_button(
            "sort-numeric-descending", "Put the most used first", self._set_outline
        )
        for toggle in (self.only_populated, self.by_size):
            toggle.setCheckable(True)
        self.tabs = QTabWidget()
        self.tabs.tabBar().setObjectName("compact")
        self.trees: dict[Kind, Branches] = {}
        for kind, (caption, plural, unit) in _TABS.items():
            self.trees[kind] = Branches(session, kind, plural)
            number = self.tabs.addTab(self.trees[kind].tree, caption)
            self.tabs.setTabToolTip(number, f"The {plural}, each with its {unit} in the data.")
        self.results = TermList("What the search found")
        self.remark = label(tone="muted", wrap=True)
        self._results_area = holding(column(self.results, self.remark))
        self._results_area.hide()
        self._takes_best = False  # the user pressed Enter before anything was found
        self._is_stale = True  # the results are not yet those of the text
        top = row(self.search, self.only_populated, self.by_size)
        top.setSpacing(2)
        self.setLayout(column(top, self.tabs, self._results_area))
        self.search.textChanged.connect(self._start_search)
        self.search.returnPressed.connect(self._take_result)
        self.search.installEventFilter(self)
        self.results.chosen.connect(self._visit)
        self.results.activated.connect(self._take_result)
        self.tabs.currentChanged.connect(lambda: self.current.publish_selection())
        session.navigation.moved.connect(self._follow_kind)
        session.began_afresh.connect(self.search.clear)
        session.workspace_changed.connect(self._start_search)

    @property
    def current(self) -> Branches:
        return list(self.trees.values())[self.tabs.currentIndex()]

    def focus_list(self) -> None:
        (self.results if self._results_area.isVisibleTo(self) else self.current.tree).setFocus()

    def focusInEvent(self, event: QEvent) -> None:
        self.focus_list()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Let the arrows walk the results while the user goes on typing, and Escape clear them."""
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if event.key() == Qt.Key.Key_Escape:
            self.search.clear()
        elif event.key() in _MOVING_KEYS and self.results.hits:
            QApplication.sendEvent(self.results, event)
            return True
        return False

    def _set_outline(self) -> None:
        for branches in self.trees.values():
            branches.set_outline(Outline(self.only_populated.isChecked(), self.by_size.isChecked()))

    def _follow_kind(self) -> None:
        if branches := self.trees.get(self._session.navigation.place.kind):
            with QSignalBlocker(self.tabs):
                self.tabs.setCurrentWidget(branches.tree)

    def _start_search(self) -> None:
        text, session = self.search.text().strip(), self._session
        workspace, self._takes_best = session.workspace, False
        self.tabs.setVisible(not text)
        self._results_area.setVisible(bool(text))
        self.results.clearSelection()
        self._is_stale = True
        if not text:
            session.jobs.discard("search")
            self.results.show_hits([], "Searching…")
            return
        session.jobs.stream(
            "search",
            lambda job: search(text, workspace, job),
            lambda lists: self._show(lists[-1], is_whole=False),
            lambda _: self._show([] if self._is_stale else self.results.hits, is_whole=True),
            on_failed=lambda why: self._say(f"Individuals may be missing: {why}."),
        )

    def _show(self, hits: Sequence[Hit], is_whole: bool) -> None:
        self._is_stale = False
        self.results.show_hits(hits, "Nothing has this name." if is_whole else "Searching…")
        if not is_whole and self._session.workspace.source.is_endpoint:
            self._say("Searching the data…")
        elif len(hits) >= MOST_HITS:
            self._say(f"The best {MOST_HITS}. Type more to narrow them.")
        else:
            self._say("")
        if self._takes_best and hits:
            QTimer.singleShot(0, self, self._take_result)

    def _say(self, remark: str) -> None:
        self.remark.setText(remark)
        self.remark.setVisible(bool(remark))

    def _visit(self, hit: Hit) -> None:
        self._session.navigation.visit(Place((hit.term,), hit.kind))

    def _take_result(self) -> None:
        """End the search, and show the selected or the best result in its tree."""
        self._takes_best = True
        if self._is_stale or not self.results.hits:
            return
        hit = self.results.selected or self.results.hits[0]
        self.search.clear()
        self._visit(hit)
        self.current.tree.setFocus()
        self.current.tree.scrollTo(self.current.tree.currentIndex())
