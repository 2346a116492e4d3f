"""Painting the cells of the candidates table, and wrapping a candidate that is too long."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from desktop.candidates.model import CandidatesModel, alignment_of
from desktop.state import columns
from desktop.widgets.rich_text import paint_lines, wrapped
from desktop.widgets.theme import colours, icon
from desktop.widgets.views import Index
from miner.model.candidates import Status
from miner.syntax.tokens import Token
from miner.workflows.decisions import Choice

PADDING = 6
TEXT_COLUMN = columns.ALL.index(columns.CANDIDATE)
_ICONS = {  # by the cell's text
    "recommended": ("star", "gold"),
    "for you to decide": ("help-circle", "accent"),
    Choice.ACCEPTED: ("check-circle", "good"),
    Choice.AS_SHAPE: ("check-decagram-outline", "good"),
    Choice.REJECTED: ("close-circle-outline", "bad"),
    "passes": ("thumb-up-outline", "good"),
    "fails": ("thumb-down-outline", "bad"),
    "elite": ("crown", "gold"),
}
_STATUS_COLOURS = {Status.NEW: "text", Status.CONFLICTS: "bad"}
_ROW_MARGINS = 10
_MOST_LINES = 3
_MOST_ROWS_REMEMBERED = 2_000


class CellPainter(QStyledItemDelegate):
    """Paints from the candidate itself, and so spares a dozen calls to the model for each cell."""

    def __init__(self, table: QTableView, model: CandidatesModel) -> None:
        super().__init__(table)
        self._table, self._model = table, model
        self._lines: dict[int, list[list[Token]]] = {}  # by row

    def forget_lines(self) -> None:
        self._lines.clear()

    def height_of(self, lines: int) -> int:
        return lines * self._table.fontMetrics().height() + _ROW_MARGINS

    def lines_of(self, row: int) -> list[list[Token]]:
        if row not in self._lines:
            if len(self._lines) > _MOST_ROWS_REMEMBERED:
                self.forget_lines()
            tokens = self._model.tokens(self._model.rows[row])
            width = self._table.columnWidth(TEXT_COLUMN) - 2 * PADDING
            self._lines[row] = wrapped(tokens, self._table.fontMetrics(), width, _MOST_LINES)
        return self._lines[row]

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        candidate, column = self._model.rows[index.row()], columns.ALL[index.column()]
        shades, area = colours(), option.rect.adjusted(PADDING, 0, -PADDING, 0)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(shades.selection))
        painter.save()
        if column is columns.CANDIDATE:
            rejected = self._model.mark(candidate) == Choice.REJECTED
            font = painter.font()
            font.setStrikeOut(rejected)
            painter.setFont(font)
            paint_lines(painter, area, self.lines_of(index.row()), rejected)
        elif column is columns.MARK or column.icon:
            if look := _ICONS.get(self._model.cell(candidate, column)):
                side = painter.fontMetrics().height() + 4
                square = QRect(0, 0, side, side)
                square.moveCenter(option.rect.center())
                icon(*look).paint(painter, square)
        else:
            colour = "text"
            if column is columns.STATUS:
                colour = _STATUS_COLOURS.get(candidate.review.status, "muted")
            painter.setPen(getattr(shades, colour))
            text = painter.fontMetrics().elidedText(
                column.text(candidate), Qt.TextElideMode.ElideRight, area.width() + 2
            )
            painter.drawText(area, alignment_of(column) | Qt.TextFlag.TextDontClip, text)
        painter.restore()
