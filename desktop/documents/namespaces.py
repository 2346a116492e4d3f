"""Seeing and correcting which namespaces are the user's own."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QWidget

from desktop.session import Session
from desktop.widgets.controls import STRETCH, button, column, configured, label, row, tooltip
from miner.syntax.quantities import counted
from miner.workflows.workspace import Workspace

_EXPLANATION = (
    "Tick the namespaces whose terms are yours to define. Axioms are recommended only about "
    "those. Borrowed terms get shapes."
)
_State = Qt.CheckState


class _Namespace(NamedTuple):
    caption: str
    is_own: bool


class NamespacesDialog(QDialog):
    """A dialog in which the user ticks the namespaces whose terms are hers to define."""

    def __init__(
        self, parent: QWidget, session: Session, namespaces: Mapping[str, _Namespace]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Your namespaces")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._namespaces = session, namespaces
        self.list = configured(QListWidget(), styleSheet="QListView::item { padding: 3px; }")
        self.list.setAccessibleName("Namespaces")
        for address, (caption, is_own) in namespaces.items():
            item = QListWidgetItem(caption, self.list)
            item.setToolTip(tooltip(address))
            item.setCheckState(_State.Checked if is_own else _State.Unchecked)
        self.list.setCurrentRow(0)
        is_guess = not (session.workspace.own or session.workspace.borrowed)
        self.guess_button = button("Guess again", self._guess, "Forget your ticks.")
        self.guess_button.setEnabled(not is_guess)
        self.apply_button = button("Apply", self._apply, primary=True)
        self.apply_button.setDefault(True)
        text = label(
            f"{_EXPLANATION} The ticks are a guess." if is_guess else _EXPLANATION, wrap=True
        )
        buttons = row(self.guess_button, STRETCH, button("Cancel", self.reject), self.apply_button)
        self.setLayout(column(text, self.list, buttons, margin=14))
        self.resize(620, 380)

    def _apply(self) -> None:
        ticks = {
            address: self.list.item(number).checkState() == _State.Checked
            for number, address in enumerate(self._namespaces)
        }
        if any(
            ticks[address] != namespace.is_own for address, namespace in self._namespaces.items()
        ):
            own = tuple(address for address in ticks if ticks[address])
            self._choose(own, tuple(address for address in ticks if not ticks[address]))
        self.accept()

    def _guess(self) -> None:
        self._choose((), ())
        self.accept()

    def _choose(self, own: tuple[str, ...], borrowed: tuple[str, ...]) -> None:
        self._session.set_workspace(replace(self._session.workspace, own=own, borrowed=borrowed))


def choose_namespaces(window: QWidget, session: Session) -> None:
    """Count the terms of each namespace in a worker, and then open the dialog."""
    workspace = session.workspace
    session.jobs.start(
        "namespaces",
        lambda _: _namespaces_of(workspace),
        lambda namespaces: NamespacesDialog(window, session, namespaces).open(),
    )


def _namespaces_of(workspace: Workspace) -> dict[str, _Namespace]:
    """Return the namespaces by their address: the user's own first, and then the largest."""
    prefixes = {address: f"{name}, " for name, address in workspace.names.prefixes.items() if name}
    owns, sizes = workspace.ownership.owns_namespace, workspace.namespaces()
    namespaces = {}
    for address in sorted(sizes, key=lambda address: (not owns(address), -sizes[address], address)):
        caption = f"{address}  ({prefixes.get(address, '')}{counted(sizes[address], 'term')})"
        namespaces[address] = _Namespace(caption, owns(address))
    return namespaces
