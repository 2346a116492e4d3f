"""A view of a tree of entities, whose long names scroll while their counts stay in view."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeView,
)

from desktop.browser.tree_model import EntityTreeModel
from desktop.widgets.theme import colours
from desktop.widgets.views import Hinted, Index

_MARGIN = 4  # pixels on each side of a count
_ROWS_MEASURED = 60  # around those in view, to find how far the tree must scroll
_Hint = QAbstractItemView.ScrollHint


class EntityTreeView(Hinted, QTreeView):
    """A tree view that cuts a long name at its end, and scrolls sideways to show the rest."""

    def __init__(self, model: EntityTreeModel) -> None:
        super().__init__(uniformRowHeights=True, headerHidden=True, indentation=11)
        self.setModel(model)
        self.setItemDelegate(_NameAndCount(self))
        self.hideColumn(1)  # the delegate paints the counts
        self.header().setStretchLastSection(False)
        self.header().setResizeContentsPrecision(_ROWS_MEASURED)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.verticalScrollBar().valueChanged.connect(self.fit_names)
        self.horizontalScrollBar().valueChanged.connect(lambda: self.viewport().update())

    def fit_names(self) -> None:
        """Measure the names in view again, with their counts, and repaint them."""
        self.resizeColumnToContents(0)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.header().setMinimumSectionSize(self.viewport().width())
        super().resizeEvent(event)
        self.fit_names()

    def scrollTo(self, index: Index, hint: _Hint = _Hint.EnsureVisible) -> None:
        """Scroll up or down to a row. Qt would also undo the user's sideways scrolling."""
        sideways = self.horizontalScrollBar().value()
        super().scrollTo(index, hint)
        self.horizontalScrollBar().setValue(sideways)


class _NameAndCount(QStyledItemDelegate):
    """A delegate that paints a row's count at the right edge of the view, after its name."""

    def __init__(self, tree: QTreeView) -> None:
        super().__init__(tree)
        self._tree = tree

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return super().sizeHint(option, index) + QSize(self._width_of_count(index), 0)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        edge = self._tree.viewport().width()
        name, count = QStyleOptionViewItem(option), QStyleOptionViewItem(option)
        start = edge - self._width_of_count(index)
        name.rect = QRect(option.rect).adjusted(0, 0, start - 1 - option.rect.right(), 0)
        count.rect = QRect(start, option.rect.top(), edge - start, option.rect.height())
        if name.rect.isValid():
            super().paint(painter, name, index)
        ground = QStyle.PrimitiveElement.PE_PanelItemViewItem
        self._tree.style().drawPrimitive(ground, count, painter, self._tree)
        painter.save()
        painter.setPen(QColor(colours().muted))
        painter.drawText(count.rect, Qt.AlignmentFlag.AlignCenter, _count_of(index))
        painter.restore()

    def _width_of_count(self, index: Index) -> int:
        return self._tree.fontMetrics().horizontalAdvance(_count_of(index)) + 2 * _MARGIN


def _count_of(index: Index) -> str:
    return index.sibling(index.row(), 1).data() or ""
