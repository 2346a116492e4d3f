"""A flat list of entities: what a search found, or the individuals of a class."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractListModel, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtWidgets import QListView

from desktop.browser.looks import icon_of
from desktop.state.entities.finding import Hit
from desktop.widgets.controls import tooltip
from desktop.widgets.views import ROOT, Hinted, Index
from miner.model.terms import in_full

Role = Qt.ItemDataRole


class _Model(QAbstractListModel):
    hits: Sequence[Hit] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.hits)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        term, kind, label, other_name = self.hits[index.row()]
        text = f"{label} · {other_name}" if other_name else label
        if role == Role.ToolTipRole:
            return tooltip(f"{text}\n{kind.capitalize()}\n{in_full(term)}")
        if role == Role.DecorationRole:
            return icon_of(kind)
        return text if role == Role.DisplayRole else None


class TermList(Hinted, QListView):
    """A list of entities, each with the icon of its kind. Selecting one emits `chosen`."""

    chosen = Signal(object)  # Hit

    def __init__(self, name: str) -> None:
        super().__init__(uniformItemSizes=True)
        self._model = _Model(self)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setIconSize(QSize(16, 16))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.selectionModel().selectionChanged.connect(self._announce)
        self.clicked.connect(self._announce)

    @property
    def hits(self) -> Sequence[Hit]:
        return self._model.hits

    @property
    def selected(self) -> Hit | None:
        return next((self.hits[index.row()] for index in self.selectedIndexes()), None)

    def show_hits(self, hits: Sequence[Hit], hint: str) -> None:
        """Replace the list, and keep the selection. The hint shows if there are no hits."""
        before, self.hint = self.selected, hint
        self._model.beginResetModel()
        self._model.hits = hits
        self._model.endResetModel()
        if before and before in hits:
            with QSignalBlocker(self):
                self.setCurrentIndex(self._model.index(hits.index(before)))
        self.viewport().update()

    def _announce(self) -> None:
        if hit := self.selected:
            self.chosen.emit(hit)
