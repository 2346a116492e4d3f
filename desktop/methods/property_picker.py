"""Ticking some of the properties that the data uses."""

from collections.abc import Collection

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from desktop.session import Session
from desktop.widgets.controls import column, search_field, tooltip
from miner.model.terms import Term, in_full
from miner.model.vocabulary import is_reserved

_ROWS = 4


class PropertyPicker(QWidget):
    """A list of the data's properties with a tick box each, and a field to filter it."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._items: dict[Term, QListWidgetItem] = {}
        self.filter = search_field("Filter properties")
        self.list = QListWidget()
        self.list.setAccessibleName("Properties to survey")
        self.list.setWrapping(True)
        self.list.setGridSize(QSize(170, self.fontMetrics().height() + 5))
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setFixedHeight((_ROWS + 1) * (self.fontMetrics().height() + 6))
        self.setLayout(column(self.filter, self.list))
        self.filter.textChanged.connect(self._hide_others)
        self.list.itemChanged.connect(self.changed)
        session.workspace_changed.connect(self._fill)
        self._fill()

    def chosen(self) -> tuple[Term, ...]:
        checked = Qt.CheckState.Checked
        return tuple(term for term, item in self._items.items() if item.checkState() == checked)

    def choose(self, terms: Collection[Term]) -> None:
        with QSignalBlocker(self):
            for term, item in self._items.items():
                item.setCheckState(
                    Qt.CheckState.Checked if term in terms else Qt.CheckState.Unchecked
                )
        self.changed.emit()

    def _fill(self) -> None:
        workspace, chosen = self._session.workspace, self.chosen()
        terms = (term for term in workspace.data_properties if not is_reserved(term))
        self._items = {}
        with QSignalBlocker(self):
            self.list.clear()
            for term in sorted(terms, key=lambda term: workspace.names.label(term).casefold()):
                item = self._items[term] = QListWidgetItem(workspace.names.label(term), self.list)
                item.setToolTip(tooltip(in_full(term)))
        self.choose(chosen)
        self._hide_others(self.filter.text())

    def _hide_others(self, text: str) -> None:
        for item in self._items.values():
            item.setHidden(text.casefold() not in item.text().casefold())
