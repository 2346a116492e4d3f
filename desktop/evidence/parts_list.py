"""The parts of a row, each a line with its key, its tick, its phrase and its confidence."""

import re
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from desktop.session import Session
from desktop.state.part_ticks import PartLine
from desktop.widgets.confidence import WIDTH_BESIDE_WORD, paint_confidence
from desktop.widgets.controls import literal_caption, tooltip
from desktop.widgets.rich_text import paint_lines, wrapped
from desktop.widgets.theme import colours, icon
from desktop.widgets.views import Index
from miner.review.rows.score_lines import rate_text
from miner.syntax.display import display_text
from miner.syntax.tokens import Token, plain_text

HIGHEST_KEY = 9
_MOST_IN_VIEW = 7  # lines of one line of text
_MOST_WRAPPED = 3
_PADDING = 6


def digit_of(event: QKeyEvent) -> int:
    """Return the number of the part that the key stands for, or 0."""
    number = event.key() - Qt.Key.Key_0
    is_command = event.modifiers() & (
        Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
    )
    return number if 1 <= number <= HIGHEST_KEY and not is_command else 0


class PartsList(QListWidget):
    """Lists the parts of the inspected row. A click leaves the keyboard where it was."""

    toggled = Signal(int)  # the number of a part
    class_chosen = Signal(int, str)  # the number of a part, and the class that it is to have

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.lines: Sequence[PartLine] = ()
        self.setAccessibleName("Parts of the row")
        self.setItemDelegate(_PartPainter(self))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)

    def show_lines(self, lines: Sequence[PartLine]) -> None:
        is_same_row = [line.part.point for line in lines] == [old.part.point for old in self.lines]
        cursor, scrolled = self.currentRow(), self.verticalScrollBar().value()
        self.lines = lines
        self.clear()
        for line in lines:
            item = QListWidgetItem(plain_text(line.phrase), self)
            item.setCheckState(Qt.CheckState.Checked if line.is_ticked else Qt.CheckState.Unchecked)
            item.setToolTip(tooltip(self._explanation(line)))
        self.setVisible(bool(lines))
        self.fit_height()
        if is_same_row:
            self.setCurrentRow(cursor)
            self.verticalScrollBar().setValue(scrolled)

    def fit_height(self) -> None:
        self.doItemsLayout()
        needed = sum(map(self.sizeHintForRow, range(self.count())))
        most = _MOST_IN_VIEW * self.height_of(1)
        self.setFixedHeight(min(needed, most) + 2 * self.frameWidth())

    def height_of(self, lines: int) -> int:
        return lines * self.fontMetrics().height() + 8

    def areas(self, place: int, whole: QRect) -> tuple[QRect, QRect, QRect, QRect, QRect]:
        """Return where a line has its key, tick, phrase, arrow and confidence."""
        metrics = self.fontMetrics()
        side = metrics.height() + 4
        key = QRect(whole.left() + _PADDING, whole.top(), side // 2, whole.height())
        top = whole.center().y() - side // 2 + 1
        tick = QRect(key.right() + 3, top, side, side)
        width = WIDTH_BESIDE_WORD + metrics.horizontalAdvance("your call") + _PADDING
        confidence = QRect(whole.right() - width, whole.top(), width, whole.height())
        arrow_width = side + 2 if self.lines[place].classes else 0
        arrow = QRect(confidence.left() - arrow_width - 3, top, arrow_width, side)
        start = tick.right() + 4
        phrase = QRect(start, whole.top(), arrow.left() - start, whole.height())
        return key, tick, phrase, arrow, confidence

    def offer_classes(self, place: int) -> None:
        """Open the menu of the classes that a part may have."""
        line, names = self.lines[place], self._session.workspace.names
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for term in line.classes:
            choose = partial(self.class_chosen.emit, line.number, term)
            action = menu.addAction(literal_caption(names.label(term)), choose)
            action.setCheckable(True)
            action.setChecked(term == line.chosen_class)
        menu.setActiveAction(menu.actions()[1 if line.chosen_class == line.classes[0] else 0])
        *_, phrase, _, _ = self.areas(place, self.visualItemRect(self.item(place)))
        menu.popup(self.viewport().mapToGlobal(phrase.bottomLeft()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        spot = event.position().toPoint()
        index = self.indexAt(spot)
        if event.button() == Qt.MouseButton.LeftButton and index.isValid():
            *_, arrow, _ = self.areas(index.row(), self.visualRect(index))
            if arrow.contains(spot):
                self.offer_classes(index.row())
            else:
                self.toggled.emit(self.lines[index.row()].number)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """Do nothing, where Qt would change the item's tick by itself."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentRow() >= 0:
            self.toggled.emit(self.lines[self.currentRow()].number)
        elif number := digit_of(event):
            self.toggled.emit(number)
        else:
            super().keyPressEvent(event)

    def _explanation(self, line: PartLine) -> str:
        names, part = self._session.workspace.names, line.part
        sentences = [plain_text(line.phrase)]
        if line.objection:
            sentences.append(f"Not recommended: {part.forms[0].review.explanation}")
        if line.confidence:
            sentences.append(f"{rate_text(line.confidence)}. {line.confidence.explanation}")
        if line.classes:
            sentences.append("The arrow offers wider classes.")
        if line.chosen_class == part.named_class:
            forms = (*part.forms, *part.shared)
            sentences += ["", *(display_text(form.statement, names) for form in forms)]
        return "\n".join(sentences)


class _PartPainter(QStyledItemDelegate):
    def __init__(self, parts: PartsList) -> None:
        super().__init__(parts)
        self._parts = parts

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(1, self._parts.height_of(len(self._wrapped(index.row()))))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        line, shades = self._parts.lines[index.row()], colours()
        key, tick, phrase, arrow, confidence = self._parts.areas(index.row(), option.rect)
        if option.state & (QStyle.StateFlag.State_MouseOver | QStyle.StateFlag.State_HasFocus):
            painter.fillRect(option.rect, QColor(shades.selection))
        painter.save()
        painter.setPen(shades.muted)
        if line.number <= HIGHEST_KEY:
            painter.drawText(key, Qt.AlignmentFlag.AlignCenter, str(line.number))
        if line.is_accepted:
            icon("check-circle", "good").paint(painter, tick)
        elif line.is_ticked:
            icon("checkbox-marked", "accent").paint(painter, tick)
        else:
            icon("checkbox-blank-outline", "muted").paint(painter, tick)
        if line.classes:
            icon("arrow-up-circle-outline", "accent", 0.85).paint(painter, arrow)
        if line.confidence:
            paint_confidence(painter, confidence, line.confidence, not line.is_ticked)
        elif line.is_own:
            word = confidence.adjusted(WIDTH_BESIDE_WORD, 0, 0, 0)
            painter.drawText(word, Qt.AlignmentFlag.AlignVCenter, "yours")
        paint_lines(painter, phrase, self._wrapped(index.row()), not line.is_ticked)
        painter.restore()

    def _wrapped(self, place: int) -> list[list[Token]]:
        parts = self._parts
        *_, phrase, _, _ = parts.areas(place, parts.viewport().rect())
        line = parts.lines[place]
        objection = re.findall(r" |\S+", f" ({line.objection})") if line.objection else []
        tokens = [*line.phrase, *map(Token, objection)]
        return wrapped(tokens, parts.fontMetrics(), phrase.width(), _MOST_WRAPPED)
