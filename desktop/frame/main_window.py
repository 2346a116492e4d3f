"""The main window, which adds the commands and the bars to the panes."""

from pathlib import Path

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QTabWidget, QToolBar

from desktop.frame.commands import Actions
from desktop.frame.menus import menus_of
from desktop.frame.ontology_menu import offer_editing
from desktop.frame.panes import PaneWindow
from desktop.frame.top_bar import TopBar
from desktop.state.decision_counts import DecisionCounts
from desktop.widgets.controls import ElidedLabel, holding, row

_SCREEN_MARGIN = 80  # pixels that the first window leaves free, if the screen has room
_DECIDING = (
    "accept",
    "accept shape",
    "reject",
    "undecide",
    "accept sure",
    "widen",
    "wording",
    "edit",
    "more like this",
)


class MainWindow(PaneWindow):
    """The application's window: the panes, with menus, bars, dropped files and closing."""

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self._may_close = False
        self.commands = Actions(self, self.session)
        self.commands.add_menus(menus_of(self))
        self.top_bar = TopBar(self.session, self.centre, self.commands)
        self.decided_label = ElidedLabel()
        self._add_bars()
        offer_editing(self, self.commands)
        self._add_deciding()
        self._restore_layout()
        self._follow_changes()
        self.classes.tree.setFocus()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_paths(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := _dropped_paths(event):
            event.acceptProposedAction()
            # The file manager waits until this returns, and opening may ask a question.
            QTimer.singleShot(0, self, lambda: self.documents.open_dropped(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close:
            self.documents.ask_to_save(self._close_for_good)
        event.setAccepted(self._may_close)

    def _close_for_good(self) -> None:
        self._may_close = True
        self.preferences.geometry = _text_of(self.saveGeometry())
        self.preferences.layout = _text_of(self.stored_layout())
        self.preferences.save()
        self.documents.projects.shared.stop()
        self.session.jobs.shut_down()
        self.documents.projects.keeper.close()
        self.close()

    def _add_bars(self) -> None:
        bottom = QToolBar("Decisions", movable=False)
        bottom.setObjectName("decisions")
        buttons = (
            self.commands.button("save", "Save ontology…"),
            self.commands.button("export shapes", "Export shapes…"),
        )
        bottom.addWidget(holding(row(self.decided_label, *buttons)))
        for area, bar in (
            (Qt.ToolBarArea.TopToolBarArea, self.top_bar),
            (Qt.ToolBarArea.BottomToolBarArea, bottom),
        ):
            bar.toggleViewAction().setVisible(False)
            self.addToolBar(area, bar)

    def _add_deciding(self) -> None:
        """Give the commands that decide on candidates their keys, context menus and buttons.

        Single keys act only where the candidate is in view, not in the tree or a field.
        """
        table = self.centre.candidates.table
        for action in (self.commands[name] for name in _DECIDING):
            action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            table.addAction(action)
            self.evidence.addAction(action)
        pane = self.centre.candidates
        pane.preferences = self.preferences
        pane.sure_wanted.connect(self.commands["accept sure"].trigger)
        self.evidence.form_chosen.connect(pane.go_to_form)
        self.evidence.wording_wanted.connect(self.commands["wording"].trigger)
        self.evidence.more_wanted.connect(self.commands["more like this"].trigger)
        self.evidence.parts.toggled.connect(pane.editing.toggle_part)
        self.evidence.parts.class_chosen.connect(pane.editing.choose_class)
        self.centre.candidates.namespaces_wanted.connect(self.commands["namespaces"].trigger)
        table.edit_wanted.connect(self.commands["edit"].trigger)
        for branches in self.entities.trees.values():
            branches.tree.addAction(self.commands["run"])
        table.addActions([self.commands["verify"], self.commands["export to-fix"]])
        buttons = row(
            self.commands.button("accept", "Accept", primary=True),
            self.commands.button("accept shape", "As a shape"),
            self.commands.button("reject", "Reject"),
        )
        deciding = holding(buttons)
        self.evidence.contents.addWidget(deciding)
        centre = self.centre
        centre.changed.connect(lambda: deciding.setVisible(centre.current.shows_candidates))

    def _restore_layout(self) -> None:
        self.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        if not self.restoreGeometry(QByteArray.fromBase64(self.preferences.geometry.encode())):
            screen = self.screen().availableGeometry()
            width = min(1440, max(1280, screen.width() - _SCREEN_MARGIN))
            height = min(860, max(680, screen.height() - _SCREEN_MARGIN))
            self.resize(width, height)
        self.reset_layout()
        self.restore_layout(QByteArray.fromBase64(self.preferences.layout.encode()))

    def _follow_changes(self) -> None:
        session = self.session
        session.decisions_changed.connect(self._count_decisions)
        session.workspace_changed.connect(self._count_decisions)
        self.documents.projects.changed.connect(self._name_window)
        for signal in (
            self.centre.changed,
            self.centre.candidates.selection_changed,
            session.runs.history_changed,
            session.runs.inspected,
            session.navigation.moved,
        ):
            signal.connect(self.commands.refresh)
        self._count_decisions()

    def _count_decisions(self) -> None:
        self.decided = DecisionCounts.of(self.session.decisions, self.session.origin)
        self.decided_label.setText(str(self.decided))
        self.commands.refresh()
        self._name_window()

    def _name_window(self) -> None:
        projects = self.documents.projects
        path = projects.path or self.session.workspace.ontology.path
        self.setWindowTitle(f"{path.name}[*] – Axiomine" if path else "Axiomine[*]")
        self.setWindowModified(projects.is_modified or self.decided.unsaved > 0)


def _dropped_paths(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]


def _text_of(state: QByteArray) -> str:
    return bytes(state.toBase64().data()).decode()
