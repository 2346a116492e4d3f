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
    """With `fill`, its entries are made each time that it opens."""

    title: str
    entries: "Entries" = ()
    fill: Callable[[QMenu], None] | None = None


SEPARATOR = None
Entries = Iterable[Command | Submenu | QAction | None]


class Actions:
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
        """A button that acts, and is enabled, as the command's menu entry is."""
        command, action = self._commands[name], self._actions[name]
        made = self.buttons[name] = button(caption, action.trigger, primary=primary)
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        made.setToolTip(tooltip(f"{command.explanation} ({keys})" if keys else command.explanation))
        if command.icon:
            made.setIcon(icon(command.icon, "on_accent" if primary else "text"))
        # A click leaves the focus where it was, so that the single keys go on working.
        made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        made.setEnabled(action.isEnabled())
        action.enabledChanged.connect(made.setEnabled)
        return made

    def arrow(self, name: str) -> QPushButton:
        """A small button with only the command's icon."""
        made = self.button(name, "")
        made.setObjectName("arrow")
        made.setAccessibleName(name.capitalize())
        return made

    def refresh(self) -> None:
        is_writing = self._session.jobs.is_writing
        for name, command in self._commands.items():
            self._actions[name].setEnabled(not is_writing and bool(command.enabled()))
            if command.checked:
                self._actions[name].setChecked(command.checked())

    def _menu(self, described: Submenu) -> QMenu:
        menu = QMenu(described.title, self._window, toolTipsVisible=True)
        self.menus[described.title.replace("&", "")] = menu
        for entry in described.entries:
            if isinstance(entry, Submenu):
                menu.addMenu(self._menu(entry))
            elif entry is SEPARATOR:
                menu.addSeparator()
            else:
                menu.addAction(self._action(entry) if isinstance(entry, Command) else entry)
        if fill := described.fill:
            menu.aboutToShow.connect(lambda: fill(menu))
        return menu

    def _action(self, command: Command) -> QAction:
        def act() -> None:
            with self._session.reporting_errors():
                command.act()
            self.refresh()

        action = QAction(command.title, self._window, checkable=command.checked is not None)
        sequences = (
            [QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key)
            for key in command.keys
        )
        action.setShortcuts(list(dict.fromkeys(one for some in sequences for one in some)))
        if command.explanation:
            action.setToolTip(tooltip(command.explanation))
        if command.icon:
            action.setIcon(icon(command.icon))
        action.triggered.connect(act)
        self._commands[command.name], self._actions[command.name] = command, action
        return action
