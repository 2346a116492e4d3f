"""What the item views and text views share."""

from html import escape
from typing import TYPE_CHECKING

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSizeF
from PySide6.QtGui import QPainter, QPaintEvent, QTextDocument
from PySide6.QtWidgets import QAbstractItemView, QApplication, QPlainTextEdit, QTextEdit

from desktop.widgets.theme import colours

if TYPE_CHECKING:
    from PySide6.QtWidgets import QAbstractScrollArea as _View
else:
    _View = object  # a Python class may have only one Qt base

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()


class Hinted(_View):
    """A mixin that makes a view show its `hint` while it is empty. Put it before the Qt base."""

    hint = ""

    def paintEvent(self, event: QPaintEvent) -> None:
        # Painting from Python keeps the interpreter lock, which each cell would else wait for.
        super().paintEvent(event)
        if self._is_empty():
            self._paint_hint()

    def _is_empty(self) -> bool:
        if isinstance(self, QAbstractItemView):
            return not self.model().rowCount()
        return isinstance(self, QTextEdit | QPlainTextEdit) and self.document().isEmpty()

    def _paint_hint(self) -> None:
        text, area = self.hint, self.viewport()
        side = "left" if text.startswith("1.") else "center"  # steps are read down their left edge
        lines = "".join(f'<p align="{side}">{escape(line)}</p>' for line in text.splitlines())
        document = QTextDocument(documentMargin=12, defaultFont=QApplication.font())
        document.setDefaultStyleSheet(f"p {{ margin: 4px 0; color: {colours().muted}; }}")
        document.setHtml(lines)
        document.setTextWidth(min(area.width(), document.idealWidth() + 1))
        with QPainter(area) as painter:
            room = QSizeF(area.size()) - document.size()
            painter.translate(room.width() // 2, max(0, room.height() * 0.45 // 1))
            document.drawContents(painter)
