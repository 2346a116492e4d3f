"""Painting the cells of the candidates table, and wrapping a candidate that is too long."""

from functools import cache

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPixmap
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from desktop.candidates.model import (
    EXTRA,
    PARTLY_ACCEPTED,
    QUESTION,
    TICKED,
    UNTICKED,
    CandidatesModel,
    alignment_of,
)
from desktop.state import columns
from desktop.state.lines import Form, Group, Heading, TableLine, candidate_of
from desktop.state.listing import REPLACED
from desktop.state.queue import QueueRow, Section
from desktop.widgets.confidence import paint_confidence
from desktop.widgets.rich_text import paint_lines, wrapped
from desktop.widgets.theme import colours, icon
from desktop.widgets.views import Index
from miner.model.candidates import Candidate, Confidence, Status
from miner.review.rows.score_lines import unseen_breaches
from miner.syntax.tokens import Token
from miner.workflows.projects.decisions import Choice

PADDING = 6
TEXT_COLUMN = columns.ALL.index(columns.CANDIDATE)
_ICONS = {  # the name and the colour of the icon, by the cell's text
    PARTLY_ACCEPTED: ("circle-half-full", "good"),
    EXTRA: ("star-four-points", "gold"),
    REPLACED: ("pencil-outline", "muted"),
    QUESTION: ("help-circle", "accent"),
    Choice.ACCEPTED: ("check-circle", "good"),
    Choice.AS_SHAPE: ("check-decagram-outline", "good"),
    Choice.REJECTED: ("close-circle-outline", "bad"),
    TICKED: ("checkbox-marked", "accent"),
    UNTICKED: ("checkbox-blank-outline", "muted"),
}
_STATUS_COLOURS = {Status.NEW: "text", Status.CONFLICTS: "bad"}
_ROW_MARGINS = 10
_MOST_LINES = 3
_MOST_ROWS_REMEMBERED = 2_000


class CellPainter(QStyledItemDelegate):
    """Paints the table's cells.

    It paints from the candidate itself, and so spares a dozen calls to the model for each cell.
    """

    def __init__(self, table: QTableView, model: CandidatesModel) -> None:
        super().__init__(table)
        self._table, self._model = table, model
        self._lines: dict[int, list[list[Token]]] = {}  # by row

    def forget_lines(self) -> None:
        self._lines.clear()

    def height_of(self, lines: int) -> int:
        """Return the height of a table row with this many lines of text."""
        return lines * self._table.fontMetrics().height() + _ROW_MARGINS

    def lines_of(self, row: int) -> list[list[Token]]:
        """Return the text of a table row, wrapped to the width of its column."""
        if row not in self._lines:
            if len(self._lines) > _MOST_ROWS_REMEMBERED:
                self.forget_lines()
            line = self._model.lines[row]
            tokens = self._model.painted_tokens(line)
            width = self._table.columnWidth(TEXT_COLUMN) - 2 * PADDING - self.indent_of(line)
            self._lines[row] = wrapped(tokens, self._table.fontMetrics(), width, _MOST_LINES)
        return self._lines[row]

    def indent_of(self, line: TableLine) -> int:
        """Return the room before a line's text, which ends in a row's arrow or a form's tick."""
        if isinstance(line, Form):
            return 2 * self._icon_side
        return self._icon_side if isinstance(line, QueueRow | Group) else 0

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        line, column = self._model.lines[index.row()], columns.ALL[index.column()]
        shades, area = colours(), option.rect.adjusted(PADDING, 0, -PADDING, 0)
        if option.state & QStyle.StateFlag.State_Selected and not isinstance(line, Section):
            painter.fillRect(option.rect, QColor(shades.selection))
        elif isinstance(line, Heading):
            painter.fillRect(option.rect, QColor(shades.window))
        painter.save()
        if column is columns.CANDIDATE:
            self._paint_text(painter, area, index.row())
        elif column is columns.MARK:
            if not isinstance(line, Form) and (look := _ICONS.get(self._model.mark(line))):
                self._paint_icon(painter, option.rect, look)
        elif column is columns.CONFIDENCE and (confidence := self._confidence(line)):
            paint_confidence(
                painter,
                area,
                confidence,
                faded=self._is_left_out(line) or self._model.is_stale(line),
            )
        else:
            colour = _colour_of(candidate_of(line), column)
            if column.is_number and self._model.is_stale(line):
                font = painter.font()
                font.setStrikeOut(column is not columns.HOLDS)
                painter.setFont(font)
                colour = "warning" if column is columns.HOLDS else "muted"
            painter.setPen(getattr(shades, colour))
            text = painter.fontMetrics().elidedText(
                self._model.cell(line, column), Qt.TextElideMode.ElideRight, area.width() + 2
            )
            painter.drawText(area, alignment_of(column) | Qt.TextFlag.TextDontClip, text)
        painter.restore()

    def _confidence(self, line: TableLine) -> Confidence | None:
        scored = self._model.scored(line)
        return columns.confidence_of(scored) if scored else None

    def _is_left_out(self, line: TableLine) -> bool:
        """Tell whether the line is hidden, unticked or rejected, so that it is not to be urged."""
        return self._model.mark(line) in ("", UNTICKED, REPLACED, Choice.REJECTED)

    @property
    def _icon_side(self) -> int:
        return self._table.fontMetrics().height() + 4

    def _paint_text(self, painter: QPainter, area: QRect, place: int) -> None:
        line = self._model.lines[place]
        mark, side = self._model.mark(line), self._icon_side
        area.adjust(self.indent_of(line), 0, 0, 0)
        before = QRect(area.left() - side - PADDING // 2, area.top(), side, area.height())
        if isinstance(line, QueueRow | Group):
            arrow = "chevron-down" if self._model.is_unfolded(line) else "chevron-right"
            self._paint_icon(painter, before, (arrow, "muted"))
        elif isinstance(line, Form):
            self._paint_icon(painter, before, _ICONS[mark])
        font = painter.font()
        font.setStrikeOut(mark == Choice.REJECTED)
        font.setBold(isinstance(line, Heading))
        painter.setFont(font)
        is_faded = mark in (Choice.REJECTED, UNTICKED, REPLACED)
        paint_lines(painter, area, self.lines_of(place), is_faded)

    def _paint_icon(self, painter: QPainter, area: QRect, look: tuple[str, str]) -> None:
        side, ratio = self._icon_side, self._table.devicePixelRatioF()
        square = QRect(0, 0, side, side)
        square.moveCenter(area.center())
        painter.drawPixmap(square, _picture(look, getattr(colours(), look[1]), side, ratio))


def _colour_of(candidate: Candidate | None, column: columns.Column) -> str:
    if candidate and column is columns.STATUS:
        review = candidate.review
        return "muted" if review.is_pending else _STATUS_COLOURS.get(review.status, "muted")
    if candidate and column in (columns.ARI, columns.EXCEPTIONS) and unseen_breaches(candidate):
        return "warning"
    return "muted" if column in (columns.FORMS, columns.CONFIDENCE) else "text"


@cache
def _picture(look: tuple[str, str], _ink: str, side: int, ratio: float) -> QPixmap:
    """Return an icon as a pixmap, since drawing it from its font each time is slow.

    `_ink` only keys the cache, so that another theme gets new pictures.
    """
    return icon(*look).pixmap(QSize(side, side), ratio)
