"""The findings, each as its property and value above its reason. A node is named once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractListModel, QModelIndex, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPalette
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from desktop.widgets.controls import tooltip
from desktop.widgets.links import Links, Spot
from desktop.widgets.theme import colours
from desktop.widgets.views import ROOT, Hinted, Index
from miner.model.terms import in_full
from miner.suspects.findings import Finding
from miner.syntax.tokens import Token

_MARGIN = 4
_TOP_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop
_WIDEST_SCORE = "88.8"


class Entry(NamedTuple):
    """A finding, with the texts that the list shows of it. `link` is the name of its property."""

    finding: Finding
    score: str
    node: str
    link: str
    value: str
    reason: str

    @property
    def text(self) -> str:
        return " · ".join(filter(None, [self.node, self.link, self.value, self.reason]))

    @property
    def names(self) -> tuple[Token, Token, Token]:
        """The node, the property and the value, as tokens that lead to their entities."""
        node, value, _ = self.finding.cases[0]
        return (
            Token(self.node, term=node if self.finding.count == 1 else None),
            Token(self.link, term=self.finding.property),
            Token(self.value, term=value),
        )


class _Model(QAbstractListModel):
    entries: Sequence[Entry] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.entries)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        entry = self.entries[index.row()]
        if role == Qt.ItemDataRole.ToolTipRole:
            node = in_full(entry.finding.cases[0].node) if entry.finding.count == 1 else ""
            return tooltip(f"{node}\n{entry.text}".strip())
        return entry.text if role == Qt.ItemDataRole.DisplayRole else None


class _TwoLines(QStyledItemDelegate):
    """A delegate that paints a finding's score, node, property and value above its reason."""

    def __init__(self, view: "SuspectsView") -> None:
        super().__init__(view)
        self._view = view

    def spots_in(self, index: QModelIndex) -> list[Spot]:
        """Return where `paint` puts the node, the property and the value."""
        view, bold = self._view, QFont(self._view.font())
        bold.setBold(True)
        node, link, value = view.entries[index.row()].names
        advance, height = view.fontMetrics().horizontalAdvance, view.fontMetrics().height()
        indent = 3 * _MARGIN + advance(_WIDEST_SCORE)
        area = view.visualRect(index).adjusted(indent, _MARGIN, -_MARGIN, 0)
        node_width = gap = 0
        if not view.continues(index.row()):
            node_width = min(QFontMetrics(bold).horizontalAdvance(node.text), area.width() * 3 // 5)
            gap = 2 * _MARGIN
        node_area = QRect(area.left(), area.top(), node_width, height)
        link_area = QRect(node_area.right() + gap, area.top(), advance(link.text), height)
        colon_width = advance(": ") if link.text else 0
        value_area = QRect(link_area.right() + colon_width, area.top(), advance(value.text), height)
        return [(node_area, node), (link_area, link), (value_area, value)]

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, 2 * self._view.fontMetrics().height() + 2 * _MARGIN)

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        view, entry = self._view, self._view.entries[index.row()]
        view.style().drawControl(QStyle.ControlElement.CE_ItemViewItem, option, painter, view)
        selected = bool(option.state & QStyle.StateFlag.State_Selected)
        role = QPalette.ColorRole.HighlightedText if selected else QPalette.ColorRole.Text
        plain = option.palette.color(role)
        muted = plain if selected else QColor(colours().muted)
        area = option.rect.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)

        def write(text: str, left: int, line: int, colour: QColor, bold: bool = False) -> int:
            """Draw a text and return where it ends. A bold one leaves room for what follows."""
            font = QFont(view.font())
            font.setBold(bold)
            painter.setFont(font)
            painter.setPen(colour)
            metrics, room = painter.fontMetrics(), area.right() - left
            room = room * 3 // 5 if bold else room
            text = metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, room)
            top = area.top() + line * metrics.height()
            painter.drawText(QRect(left, top, room, metrics.height()), _TOP_LEFT, text)
            return left + metrics.horizontalAdvance(text)

        painter.save()
        score_width = view.fontMetrics().horizontalAdvance(_WIDEST_SCORE)
        start = end = area.left() + score_width + 2 * _MARGIN
        if not view.continues(index.row()):
            if index.row():
                painter.setPen(QColor(colours().border))
                painter.drawLine(option.rect.topLeft(), option.rect.topRight())
            write(entry.score, area.left(), 0, muted)
            end = write(entry.node, start, 0, plain, bold=True) + 2 * _MARGIN
        write(": ".join(filter(None, [entry.link, entry.value])), end, 0, plain)
        write(entry.reason, start, 1, muted)
        painter.restore()


class SuspectsView(Hinted, QListView):
    """The list of findings, two lines each, whose names are links."""

    def __init__(self) -> None:
        super().__init__(uniformItemSizes=True)
        self._model = _Model(self)
        self.setModel(self._model)
        self.setItemDelegate(lines := _TwoLines(self))
        self.links = Links(self, lambda index: self.entries[index.row()].names, lines.spots_in)
        self.setSelectionMode(QListView.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName("Suspects")

    @property
    def entries(self) -> Sequence[Entry]:
        return self._model.entries

    @property
    def selected(self) -> list[Entry]:
        return [
            self.entries[row] for row in sorted(index.row() for index in self.selectedIndexes())
        ]

    def continues(self, row: int) -> bool:
        """Tell whether the entry above is about the same node."""
        if row == 0:
            return False
        node, _, _ = self.entries[row].names
        node_above, _, _ = self.entries[row - 1].names
        return node.term is not None and node.term == node_above.term

    def show_entries(self, entries: Sequence[Entry], current: int = 0) -> None:
        """Replace the list and select row `current`. The view scrolls only for the first row."""
        scrolled = self.verticalScrollBar().value() if current else 0
        self._model.beginResetModel()
        self._model.entries = entries
        self._model.endResetModel()
        self.executeDelayedItemsLayout()
        self.verticalScrollBar().setValue(scrolled)
        self.setCurrentIndex(self._model.index(min(current, len(entries) - 1)))
