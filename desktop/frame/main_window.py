"""The window: it puts the panes, the bars and the commands together."""

from pathlib import Path

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QToolBar, QWidget

from desktop.classes.pane import ClassesPane
from desktop.classes.said import SaidPane
from desktop.documents.desk import Desk
from desktop.evidence.pane import EvidencePane
from desktop.frame.centre import Centre
from desktop.frame.commands import Actions
from desktop.frame.history_pane import HistoryPane
from desktop.frame.menus import menus_of
from desktop.frame.top_bar import TopBar
from desktop.session import Session
from desktop.state.preferences import Preferences
from desktop.state.tally import Tally
from desktop.widgets.controls import STRETCH, ElidedLabel, column, holding, icon_button, label, row
from desktop.widgets.theme import application_icon, icon, theme
from miner.workflows.decisions import Choice

_LAYOUT_VERSION = 1
_DECIDING = ("accept", "accept shape", "reject", "undecide")
_Area = Qt.DockWidgetArea


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences.load()
        theme().choose(self.preferences.theme)
        self.setWindowIcon(application_icon())
        self.setAcceptDrops(True)
        self.session = session = Session(self)
        self.tally = Tally()
        self._is_settled = False
        self.centre = Centre(session)
        self.classes = ClassesPane(session)
        self.said = SaidPane(session)
        self.history = HistoryPane(session, self.centre)
        self.evidence = EvidencePane(session)
        self.desk = Desk(self, session, self.centre, self.preferences)
        self.setCentralWidget(self.centre)
        self.docks = {
            "classes": _dock("classes", "Classes", self.classes),
            "said": _dock("said", "The ontology says", self.said),
            "history": _dock("history", "Runs", self.history),
            "evidence": _dock("evidence", "Evidence", self.evidence),
        }
        self.commands = Actions(self, session)
        self.commands.add_menus(menus_of(self))
        self.top_bar = TopBar(session, self.centre, self.commands)
        self.tally_label = ElidedLabel()
        self._add_bars()
        self._add_deciding()
        self._restore_layout()
        self._follow_changes()
        self.classes.tree.setFocus()

    def selected_count(self) -> int:
        pane = self.centre.candidates
        return pane.table.selected_count() if self.centre.current.shows_candidates else 0

    def can_decide(self, choice: Choice | None) -> bool:
        if self.session.jobs.is_running("workspace"):  # it may be about to clear the decisions
            return False
        if (selected := self.selected_count()) != 1:
            return selected > 1
        candidate = self.centre.candidates.table.current()
        return candidate is not None and self.session.decisions.would_change(candidate, choice)

    def select_all_candidates(self) -> None:
        self.centre.candidates.table.setFocus()
        self.centre.candidates.table.selectAll()

    def find_class(self) -> None:
        self.docks["classes"].show()
        self.docks["classes"].raise_()
        self.classes.filter.setFocus()
        self.classes.filter.selectAll()

    def focus_next_pane(self) -> None:
        stops: list[tuple[QWidget, QWidget]] = [
            (self.classes, self.classes.tree),
            (self.said, self.said),
            (self.history, self.history.list),
            (self.centre.bar, self.centre.bar),
            (self.centre.candidates, self.centre.candidates.table),
            (self.evidence, self.evidence.tabs.tabBar()),
        ]
        stops = [stop for stop in stops if not stop[0].visibleRegion().isEmpty()]
        focused = self.focusWidget()
        here = (at for at, (pane, _) in enumerate(stops) if focused and pane.isAncestorOf(focused))
        stops[(next(here, -1) + 1) % len(stops)][1].setFocus()

    def choose_theme(self, choice: str) -> None:
        self.preferences.theme = choice
        theme().choose(choice)

    def reset_layout(self) -> None:
        classes, said, history, evidence = self.docks.values()
        for dock in self.docks.values():
            dock.setFloating(False)
            area = _Area.RightDockWidgetArea if dock is evidence else _Area.LeftDockWidgetArea
            self.addDockWidget(area, dock)
            dock.show()
        self.tabifyDockWidget(said, history)
        said.raise_()
        self.resizeDocks([classes, evidence], [245, 350], Qt.Orientation.Horizontal)
        self.resizeDocks([classes, said], [340, 270], Qt.Orientation.Vertical)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_paths(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := _dropped_paths(event):
            event.acceptProposedAction()
            # The file manager waits until this returns, and opening may ask a question.
            QTimer.singleShot(0, self, lambda: self.desk.open_dropped(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._is_settled:
            self.desk.settle(self._close_for_good)
        event.setAccepted(self._is_settled)

    def _close_for_good(self) -> None:
        self._is_settled = True
        self.preferences.geometry = _text_of(self.saveGeometry())
        self.preferences.layout = _text_of(self.saveState(_LAYOUT_VERSION))
        self.preferences.save()
        self.session.jobs.shut_down()
        self.desk.projects.recovery.close()
        self.close()

    def _add_bars(self) -> None:
        bottom = QToolBar("Decisions", movable=False)
        bottom.setObjectName("decisions")
        buttons = (
            self.commands.button("preview", "Preview changes"),
            self.commands.button("save", "Save ontology"),
            self.commands.button("export shapes", "Export shapes…"),
        )
        bottom.addWidget(holding(row(self.tally_label, *buttons)))
        for area, bar in (
            (Qt.ToolBarArea.TopToolBarArea, self.top_bar),
            (Qt.ToolBarArea.BottomToolBarArea, bottom),
        ):
            bar.toggleViewAction().setVisible(False)
            self.addToolBar(area, bar)

    def _add_deciding(self) -> None:
        """Single keys act only where the candidate is in view, not in the tree or a field."""
        table = self.centre.candidates.table
        for action in (self.commands[name] for name in _DECIDING):
            action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            table.addAction(action)
            self.evidence.addAction(action)
        self.classes.tree.addAction(self.commands["run"])
        table.addActions([self.commands["verify"], self.commands["export to-fix"]])
        captions = {"accept": "Accept", "accept shape": "As a shape", "reject": "Reject"}
        buttons = [self.commands.button(*item, item[0] == "accept") for item in captions.items()]
        deciding = holding(row(*buttons))
        self.evidence.contents.addWidget(deciding)
        centre = self.centre
        centre.changed.connect(lambda: deciding.setVisible(centre.current.shows_candidates))

    def _restore_layout(self) -> None:
        self.setTabPosition(_Area.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        if not self.restoreGeometry(QByteArray.fromBase64(self.preferences.geometry.encode())):
            room = self.screen().availableGeometry()
            self.resize(
                min(1440, max(1280, room.width() - 80)), min(860, max(680, room.height() - 80))
            )
        self.reset_layout()
        self.restoreState(QByteArray.fromBase64(self.preferences.layout.encode()), _LAYOUT_VERSION)

    def _follow_changes(self) -> None:
        session = self.session
        session.decisions_changed.connect(self._count_decisions)
        self.desk.projects.changed.connect(self._name_window)
        for signal in (
            self.centre.changed,
            self.centre.candidates.selection_changed,
            session.runs.history_changed,
        ):
            signal.connect(self.commands.refresh)
        self._count_decisions()

    def _count_decisions(self) -> None:
        self.tally = Tally.of(self.session.decisions)
        self.tally_label.setText(str(self.tally))
        self.commands.refresh()
        self._name_window()

    def _name_window(self) -> None:
        projects = self.desk.projects
        path = projects.path or self.session.workspace.ontology.path
        self.setWindowTitle(f"{path.name}[*] – Axiomine" if path else "Axiomine[*]")
        self.setWindowModified(projects.is_modified or self.tally.unsaved > 0)


def _dock(name: str, title: str, pane: QWidget) -> QDockWidget:
    dock = QDockWidget(title)
    dock.setObjectName(name)
    close = icon_button("close", "Hide this pane. The View menu brings it back.", dock.close)
    close.setIcon(icon("close", "muted", 0.8))
    close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    heading = row(label(title, "strong"), STRETCH, close)
    heading.setContentsMargins(8, 3, 4, 1)
    dock.setTitleBarWidget(holding(heading))
    layout = column(pane)
    layout.setContentsMargins(*((0, 0, 6, 4) if name == "evidence" else (6, 0, 0, 4)))
    dock.setWidget(holding(layout))
    return dock


def _dropped_paths(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]


def _text_of(state: QByteArray) -> str:
    return bytes(state.toBase64().data()).decode()
