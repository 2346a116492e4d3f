"""Commands as data, and the actions and menus made from them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QPushButton

from desktop.session import Session
from desktop.widgets.controls import button, tooltip
from desktop.widgets.theme import icon


@dataclass(frozen=True)
class Command:
    """Something that the user can do, with its menu title, its keys and when it is enabled."""

    name: str
    title: str
    act: Callable[[], object]
    keys: tuple[str | QKeySequence.StandardKey, ...] = ()
    enabled: Callable[[], object] = lambda: True
    checked: Callable[[], bool] | None = None
    explanation: str = ""
    icon: str = ""


@dataclass(frozen=True)
class Submenu:
    """A menu, described as data. With `fill`, its entries are made each time that it opens."""

    title: str
    entries: "Entries" = ()
    fill: Callable[[QMenu], None] | None = None


SEPARATOR = None
Entries = Iterable[Command | Submenu | QAction | None]


class Actions:
    """The Qt actions, menus and buttons of the commands. Indexing by name gives an action."""

    def __init__(self, window: QMainWindow, session: Session) -> None:
        self._window, self._session = window, session
        self._commands: dict[str, Command] = {}
        self._actions: dict[str, QAction] = {}
        self.menus: dict[str, QMenu] = {}
        self.buttons: dict[str, QPushButton] = {}

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def add_menus(self, menus: Iterable[Submenu]) -> None:
        for menu in menus:
            self._window.menuBar().addMenu(self._menu(menu))

    def button(self, name: str, caption: str, primary: bool = False) -> QPushButton:
        """Return a button that acts, and is enabled, as the command's menu entry is."""
        command, action = self._commands[name], self._actions[name]
        widget = self.buttons[name] = button(caption, action.trigger, primary=primary)
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        widget.setToolTip(
            tooltip(f"{command.explanation} ({keys})" if keys else command.explanation)
        )
        if command.icon:
            widget.setIcon(icon(command.icon, "on_accent" if primary else "text"))
        # A click leaves the focus where it was, so that the single keys go on working.
        widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        widget.setEnabled(action.isEnabled())
        action.enabledChanged.connect(widget.setEnabled)
        return widget

    def arrow(self, name: str) -> QPushButton:
        """Return a small button with only the command's icon."""
        widget = self.button(name, "")
        widget.setObjectName("arrow")
        widget.setAccessibleName(name.capitalize())
        return widget

    def refresh(self) -> None:
        """Enable and tick each action as its command now says. None is enabled during a write."""
        is_writing = self._session.jobs.is_writing
        for name, command in self._commands.items():
            self._actions[name].setEnabled(not is_writing and bool(command.enabled()))
            if command.checked:
                self._actions[name].setChecked(command.checked())

    def _menu(self, submenu: Submenu) -> QMenu:
        menu = QMenu(submenu.title, self._window, toolTipsVisible=True)
        self.menus[submenu.title.replace("&", "")] = menu
        for entry in submenu.entries:
            if isinstance(entry, Submenu):
                menu.addMenu(self._menu(entry))
            elif entry is SEPARATOR:
                menu.addSeparator()
            else:
                menu.addAction(self._action(entry) if isinstance(entry, Command) else entry)
        if fill := submenu.fill:
            menu.aboutToShow.connect(lambda: fill(menu))
        return menu

    def _action(self, command: Command) -> QAction:
        def act() -> None:
            with self._session.reporting_errors():
                command.act()
            self.refresh()

        action = QAction(command.title, self._window, checkable=command.checked is not None)
        shortcuts: list[QKeySequence] = []
        for key in command.keys:
            shortcuts += (
                [QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key)
            )
        action.setShortcuts(list(dict.fromkeys(shortcuts)))
        if command.explanation:
            action.setToolTip(tooltip(command.explanation))
        if command.icon:
            action.setIcon(icon(command.icon))
        action.triggered.connect(act)
        self._commands[command.name], self._actions[command.name] = command, action
        return action
