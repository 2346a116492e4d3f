"""The grammar editor: highlighting, line numbers, and faults marked at their line."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QHelpEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QSyntaxHighlighter,
    QTextCharFormat,
    QTextCursor,
    QTextFormat,
)
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit, QToolTip, QWidget

from desktop.widgets.code_view import utf16_length
from desktop.widgets.controls import tooltip
from desktop.widgets.theme import code_font, colours, theme
from miner.search.evolution.grammars.grammar import TOKEN

_COLOURS = {
    "comment": "muted",
    "prefix": "muted",
    "head": "keyword",
    "name": "keyword",
    "text": "literal",
    "pattern": "quantifier",
    "bar": "connective",
}
_QUOTES = "\"'"
_OPEN_PATTERN = re.compile(r"""["']\s*(?:SPARQL|\[sparql\])(?:\s|$)""")


class Mark(NamedTuple):
    """An error or a warning on a line of the grammar."""

    text: str
    tone: str  # bad or warning


class _Highlighter(QSyntaxHighlighter):
    """Colours a grammar by its tokens.

    A SPARQL pattern may run over several lines. A line's state is the place in `_QUOTES` of the
    quote of a pattern that is still open at its end, or -1.
    """

    def highlightBlock(self, text: str) -> None:
        open_quote = self.previousBlockState()
        # The start of an open pattern is put before the line, so that it reads as one again.
        resumed = f"{_QUOTES[open_quote]}SPARQL " if open_quote >= 0 else ""
        line = resumed + text
        self.setCurrentBlockState(-1)
        for token in TOKEN.finditer(line):
            kind, start, end = token.lastgroup or "", token.start(), token.end()
            if kind == "stray" and _OPEN_PATTERN.match(line, start):
                self.setCurrentBlockState(_QUOTES.index(token.group()))
                kind, end = "pattern", len(line)
            if kind in _COLOURS:
                style = QTextCharFormat()
                style.setForeground(QColor(getattr(colours(), _COLOURS[kind])))
                style.setFontWeight(QFont.Weight.Bold if kind == "head" else QFont.Weight.Normal)
                start, end = max(0, start - len(resumed)), end - len(resumed)
                self.setFormat(utf16_length(text[:start]), utf16_length(text[start:end]), style)
            if self.currentBlockState() >= 0:
                return


class _Gutter(QWidget):
    """The margin that shows the line numbers, and a ! on each line that has a mark."""

    def __init__(self, editor: "GrammarEditor") -> None:
        super().__init__(editor)
        self._editor = editor

    def paintEvent(self, event: QPaintEvent) -> None:
        editor, shades = self._editor, colours()
        block = editor.firstVisibleBlock()
        with QPainter(self) as painter:
            while block.isValid():
                top = editor.blockBoundingGeometry(block).translated(editor.contentOffset()).top()
                if top > self.height():
                    break
                mark = editor.marks.get(line := block.blockNumber() + 1)
                painter.setPen(getattr(shades, mark.tone) if mark else shades.muted)
                area = QRect(0, round(top), self.width() - 4, editor.fontMetrics().height())
                painter.drawText(area, Qt.AlignmentFlag.AlignRight, f"{'!' if mark else ''}{line}")
                block = block.next()


class GrammarEditor(QPlainTextEdit):
    """A text editor for a grammar. `marks` are by line number, from 1."""

    def __init__(self) -> None:
        super().__init__(tabChangesFocus=True)
        self.setAccessibleName("Grammar text")
        self.setFont(code_font())
        self.marks: Mapping[int, Mark] = {}
        self._highlighter = _Highlighter(self.document())
        self._gutter = _Gutter(self)
        self.updateRequest.connect(self._update_gutter)
        self.blockCountChanged.connect(self._place_gutter)
        theme().changed.connect(self._recolour)
        self._place_gutter()

    @property
    def text(self) -> str:
        """The grammar. `toPlainText` would turn a no-break space in a literal into a plain one."""
        return self.document().toRawText().replace("\u2029", "\n")

    def set_marks(self, marks: Mapping[int, Mark]) -> None:
        self.marks = marks
        selections = []
        for line, mark in marks.items():
            style = QTextCharFormat()
            style.setBackground(QColor(getattr(colours(), f"{mark.tone}_ground")))
            style.setProperty(QTextFormat.Property.FullWidthSelection, True)
            selection = QTextEdit.ExtraSelection()
            selection.format, selection.cursor = style, self._cursor_at(line)
            selections.append(selection)
        self.setExtraSelections(selections)
        self._gutter.update()

    def go_to(self, line: int) -> None:
        self.setTextCursor(self._cursor_at(line))
        self.setFocus()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            mark = self.marks.get(self.cursorForPosition(event.pos()).blockNumber() + 1)
            QToolTip.showText(event.globalPos(), tooltip(mark.text if mark else ""), self)
            return True
        return super().viewportEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_gutter()

    def _cursor_at(self, line: int) -> QTextCursor:
        return QTextCursor(self.document().findBlockByNumber(min(line, self.blockCount()) - 1))

    def _update_gutter(self) -> None:
        self._gutter.update()

    def _place_gutter(self) -> None:
        width = self.fontMetrics().horizontalAdvance(f"!{max(self.blockCount(), 10)}") + 6
        self.setViewportMargins(width, 0, 0, 0)
        inside = self.contentsRect()
        self._gutter.setGeometry(inside.left(), inside.top(), width, self.viewport().height())

    def _recolour(self) -> None:
        self._highlighter.rehighlight()
        self.set_marks(self.marks)
