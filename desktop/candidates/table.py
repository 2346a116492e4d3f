"""The view of the candidates, which stays fluid at a hundred thousand rows."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from desktop.candidates.model import CandidatesModel, Index, alignment_of
from desktop.state import columns
from desktop.widgets.controls import paint_hint
from desktop.widgets.rich_text import paint_tokens
from desktop.widgets.theme import colours, icon
from miner.model.candidates import Candidate, Statement, Status
from miner.workflows.decisions import Choice

MARK_ICONS = {
    "recommended": ("star", "gold"),
    "for you to decide": ("help-circle", "accent"),
    Choice.ACCEPTED: ("check-circle", "good"),
    Choice.AS_SHAPE: ("check-decagram-outline", "good"),
    Choice.REJECTED: ("close-circle-outline", "bad"),
}
STATUS_COLOURS = {Status.NEW: "text", Status.CONFLICTS: "bad"}
_TEXT_COLUMN = columns.ALL.index(columns.CANDIDATE)
_PADDING = 6
_LEAST_TEXT_WIDTH = 260
_MOST_RANGES_KEPT = 500
_SELECT_ROWS = (
    QItemSelectionModel.SelectionFlag.ClearAndSelect | QItemSelectionModel.SelectionFlag.Rows
)


class _Place(NamedTuple):
    """Where the user was before the rows were listed anew."""

    selected: set[int]  # a review keeps the statement objects, so their identities find the rows
    current: Statement | None
    row: int
    scrolled: int
    view: object


class _CellPainter(QStyledItemDelegate):
    """Paints from the candidate itself, and so spares a dozen calls to the model for each cell."""

    def __init__(self, model: CandidatesModel) -> None:
        super().__init__(model)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        candidate, column = self._model.rows[index.row()], columns.ALL[index.column()]
        shades, area = colours(), option.rect.adjusted(_PADDING, 0, -_PADDING, 0)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(shades.selection))
        painter.save()
        if column is columns.MARK:
            if mark := self._model.mark(candidate):
                icon(*MARK_ICONS[mark]).paint(painter, option.rect.adjusted(4, 3, 0, -3))
        elif column is columns.CANDIDATE:
            rejected = self._model.mark(candidate) == Choice.REJECTED
            font = painter.font()
            font.setStrikeOut(rejected)
            painter.setFont(font)
            paint_tokens(painter, area, self._model.tokens(candidate), rejected)
        else:
            colour = "text"
            if column is columns.STATUS:
                colour = STATUS_COLOURS.get(candidate.review.status, "muted")
            painter.setPen(getattr(shades, colour))
            text = painter.fontMetrics().elidedText(
                column.text(candidate), Qt.TextElideMode.ElideRight, area.width() + 2
            )
            painter.drawText(area, alignment_of(column) | Qt.TextFlag.TextDontClip, text)
        painter.restore()


class CandidatesTable(QTableView):
    chosen = Signal()  # the selection or the current row changed

    def __init__(self, model: CandidatesModel) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.candidates = model
        self.hint = ""
        self._place = _Place(set(), None, -1, 0, None)
        self.setAccessibleName("Candidates")
        self.setModel(model)
        self.setItemDelegate(_CellPainter(model))
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._set_up_headings()
        model.about_to_relist.connect(self._remember_place)
        model.listed.connect(self._fit_count_column)
        model.listed.connect(self._restore_place)
        self.selectionModel().selectionChanged.connect(self.chosen)

    def show_columns(self, shown: tuple[columns.Column, ...]) -> None:
        for number, column in enumerate(columns.ALL):
            self.setColumnHidden(number, column not in shown)
        self._fit_text_column()

    def current(self) -> Candidate | None:
        """The selected candidate that has the cursor, or else the first one selected."""
        spans = self._spans()
        row = self.currentIndex().row()
        if not any(row in span for span in spans):
            row = spans[0].start if spans else -1
        return self.candidates.rows[row] if row >= 0 else None

    def selected(self) -> list[Candidate]:
        rows = self.candidates.rows
        return [one for span in self._spans() for one in rows[span.start : span.stop]]

    def selected_count(self) -> int:
        return sum(map(len, self._spans()))

    def go_to(self, row: int) -> None:
        index = self.candidates.index(row, _TEXT_COLUMN)
        if index.isValid():
            self.selectionModel().setCurrentIndex(index, _SELECT_ROWS)

    def go_to_statement(self, statement: Statement) -> bool:
        rows = self.candidates.rows
        row = next((row for row, one in enumerate(rows) if one.statement is statement), None)
        if row is None:
            row = next((row for row, one in enumerate(rows) if one.statement == statement), -1)
        self.go_to(row)
        return row >= 0

    def advance(self) -> None:
        """To the row after the selection, so that one key works down the list."""
        if spans := self._spans():
            self.go_to(spans[-1].stop)

    def paintEvent(self, event: QPaintEvent) -> None:
        # Painting from Python keeps the interpreter lock, which each cell would else wait for.
        super().paintEvent(event)
        if not self.candidates.rows:
            paint_hint(self, self.hint)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_text_column()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            QApplication.clipboard().setText("\n".join(map(self.candidates.text, self.selected())))
        else:
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Letters are commands here."""

    def _spans(self) -> list[range]:
        selection = self.selectionModel().selection()
        parts = map(selection.at, range(selection.count()))
        spans = {range(part.top(), part.bottom() + 1) for part in parts}
        return sorted(spans, key=lambda span: span.start)

    def _set_up_headings(self) -> None:
        headings, metrics = self.horizontalHeader(), self.fontMetrics()
        # Qt asks of every row whether a heading's column is selected, unless it sees no selection.
        headings.setSelectionModel(QItemSelectionModel(self.candidates, self))
        headings.setMinimumSectionSize(10)
        headings.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        headings.setSortIndicatorClearable(True)
        headings.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        headings.customContextMenuRequested.connect(self._offer_columns)
        self.setSortingEnabled(True)
        for number, column in enumerate(columns.ALL):
            width = max(map(metrics.horizontalAdvance, (column.heading, column.widest)))
            self.setColumnWidth(number, width + 2 * _PADDING + 3)
        rows = self.verticalHeader()
        rows.hide()
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultSectionSize(metrics.height() + 10)

    def _offer_columns(self, place: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        shown = {one for number, one in enumerate(columns.ALL) if not self.isColumnHidden(number)}
        for column in columns.ALL[_TEXT_COLUMN + 1 :]:
            toggled = tuple(shown ^ {column})
            action = menu.addAction(column.heading, partial(self.show_columns, toggled))
            action.setCheckable(True)
            action.setChecked(column in shown)
        menu.popup(self.horizontalHeader().mapToGlobal(place))

    def _fit_count_column(self) -> None:
        listing, width_of = self.candidates.listing, self.fontMetrics().horizontalAdvance
        if listing.largest:
            widest = f"{'~' * listing.is_inexact}{listing.largest:,} of {listing.largest:,}"
            width = max(width_of(widest), width_of("not scorable")) + 2 * _PADDING + 3
            self.setColumnWidth(columns.ALL.index(columns.COUNT), width)
            self._fit_text_column()

    def _fit_text_column(self) -> None:
        """Where not all columns fit, the main ones fill the view and the rest are scrolled to."""
        for beside in (columns.ALL, columns.MAIN):
            others = sum(map(self.columnWidth, set(range(len(beside))) - {_TEXT_COLUMN}))
            if (room := self.viewport().width() - others) >= _LEAST_TEXT_WIDTH:
                break
        self.setColumnWidth(_TEXT_COLUMN, max(room, _LEAST_TEXT_WIDTH))

    def _remember_place(self) -> None:
        current = self.current()
        self._place = _Place(
            {id(one.statement) for one in self.selected()},
            current.statement if current else None,
            self.currentIndex().row(),
            self.verticalScrollBar().value(),
            self.candidates.listing.view,
        )

    def _restore_place(self) -> None:
        selected, current, old_row, scrolled, view = self._place
        model, selection, cursor = self.candidates, QItemSelection(), QModelIndex()
        is_other_view = view != model.listing.view
        if is_other_view:
            old_row = scrolled = 0
        spans: list[list[int]] = []
        for row, one in enumerate(model.rows if selected else ()):
            if id(one.statement) in selected:
                if spans and spans[-1][1] == row - 1:
                    spans[-1][1] = row
                else:
                    spans.append([row, row])
                if one.statement is current:
                    cursor = model.index(row, _TEXT_COLUMN)
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)
        if cursor.isValid() and len(spans) <= _MOST_RANGES_KEPT:
            for first, last in spans:
                selection.select(model.index(first, 0), model.index(last, len(columns.ALL) - 1))
            self.setAutoScroll(is_other_view)
            self.selectionModel().setCurrentIndex(
                cursor, QItemSelectionModel.SelectionFlag.NoUpdate
            )
            self.setAutoScroll(True)
            self.selectionModel().select(selection, _SELECT_ROWS)
        elif selected and model.rows:
            self.go_to(cursor.row() if cursor.isValid() else min(old_row, len(model.rows) - 1))
        else:
            self.chosen.emit()
