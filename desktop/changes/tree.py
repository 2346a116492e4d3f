"""A tree of statements or rows under headings, each with its counts then and now."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from desktop.widgets.controls import tooltip
from desktop.widgets.links import Links
from desktop.widgets.theme import colours, theme
from desktop.widgets.views import Hinted
from miner.model.candidates import Candidate
from miner.syntax.tokens import Token, plain_text

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class Entry:
    """A line of the tree. Those under it are made only when it is unfolded."""

    tokens: Sequence[Token]
    then: str = ""
    now: str = ""
    candidate: Candidate | None = None  # whose evidence it shows
    children: Callable[[], Sequence["Entry"]] | None = None
    explanation: str = ""
    colour: str = ""  # of a heading
    is_unfolded: bool = False
    subject: object = None  # what it stands for, to whoever made it


class Item(QTreeWidgetItem):
    """The item of an `Entry`."""

    def __init__(self, entry: Entry) -> None:
        text = plain_text(entry.tokens)
        super().__init__([text, entry.then, entry.now])
        self.entry, self.is_filled = entry, False
        self.setToolTip(0, tooltip(f"{text}\n{entry.explanation}".strip()))
        for column in (1, 2):
            self.setTextAlignment(column, _RIGHT)
        if entry.children:
            self.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        self.take_colour()

    def take_colour(self) -> None:
        if self.entry.colour:
            font = self.font(0)
            font.setBold(True)
            self.setFont(0, font)
            self.setForeground(0, QColor(getattr(colours(), self.entry.colour)))


class ThenAndNow(Hinted, QTreeWidget):
    """The tree that the Check tab and What is new share."""

    chosen = Signal()  # another entry is current

    def __init__(self, name: str) -> None:
        super().__init__(columnCount=3)
        self.setAccessibleName(name)
        self.setHeaderLabels([name, "Then", "Now"])
        self.setUniformRowHeights(True)
        self.setIndentation(14)
        header = self.header()
        header.setStretchLastSection(False)
        header.setMinimumSectionSize(self.fontMetrics().horizontalAdvance("22,222 of 222"))
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column in (1, 2):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.ResizeToContents)
            self.headerItem().setTextAlignment(column, _RIGHT)
        self.links = Links(self, self._names_in)
        self.itemExpanded.connect(self._fill)
        self.currentItemChanged.connect(self.chosen)
        theme().changed.connect(self._recolour)

    @property
    def current(self) -> Item | None:
        item = self.currentItem()
        return item if isinstance(item, Item) else None

    def show_entries(self, entries: Sequence[Entry], hint: str) -> None:
        """Replace the tree. `hint` is shown if it is empty."""
        self.hint = hint
        self.clear()
        self.add_under(self.invisibleRootItem(), entries)
        self.viewport().update()

    def add_under(self, parent: QTreeWidgetItem, entries: Sequence[Entry]) -> list[Item]:
        """Put entries first under an item, and return their items."""
        items = list(map(Item, entries))
        parent.insertChildren(0, items)
        for item in items:
            if item.entry.is_unfolded:
                item.setExpanded(True)
        return items

    def choose_first(self, place: int = 0) -> None:
        """Make an entry under the unfolded headings current: that at this place, or the last."""
        groups = filter(None, map(self.topLevelItem, range(self.topLevelItemCount())))
        items = [group.child(row) for group in groups for row in range(group.childCount())]
        if items and (item := items[min(place, len(items) - 1)]):
            self.setCurrentItem(item)

    @property
    def place(self) -> int:
        """The place of the current entry, as `choose_first` counts."""
        if not (item := self.currentItem()) or not (group := item.parent()):
            return 0
        above = map(self.topLevelItem, range(self.indexOfTopLevelItem(group)))
        return sum(other.childCount() for other in above if other) + group.indexOfChild(item)

    def _fill(self, item: Item) -> None:
        if item.entry.children and not item.is_filled:
            item.is_filled = True
            self.add_under(item, item.entry.children())

    def _names_in(self, index: QModelIndex) -> Sequence[Token]:
        item = self.itemFromIndex(index)
        return item.entry.tokens if isinstance(item, Item) and index.column() == 0 else ()

    def _recolour(self) -> None:
        for item in map(self.topLevelItem, range(self.topLevelItemCount())):
            if isinstance(item, Item):
                item.take_colour()
