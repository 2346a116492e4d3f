"""The view of the candidates, which stays fluid at a hundred thousand rows."""

from collections.abc import Mapping
from functools import partial
from itertools import compress, count
from operator import attrgetter
from typing import NamedTuple

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QMenu, QTableView

from desktop.candidates.cells import PADDING, TEXT_COLUMN, CellPainter
from desktop.candidates.model import CandidatesModel
from desktop.state import columns
from desktop.widgets.views import Hinted, Index
from miner.model.candidates import Candidate, Statement

_LEAST_TEXT_WIDTH = 180  # below it, the table scrolls sideways
_STATEMENT = attrgetter("statement")
_USUAL_COUNT = 22_222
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


class CandidatesTable(Hinted, QTableView):
    chosen = Signal()  # the selection or the current row changed

    def __init__(self, model: CandidatesModel) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.candidates = model
        self.cells = CellPainter(self, model)
        self._place = _Place(set(), None, -1, 0, None)
        self.setAccessibleName("Candidates")
        self.setModel(model)
        self.setItemDelegate(self.cells)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._set_up_headings()
        model.about_to_relist.connect(self._remember_place)
        model.modelReset.connect(self.cells.forget_lines)
        model.listed.connect(self._fit_to_listing)
        model.listed.connect(self._restore_place)
        model.rowsInserted.connect(self._fit_rows_in_view)
        self.verticalScrollBar().valueChanged.connect(self._fit_rows_in_view)
        self.horizontalHeader().sectionResized.connect(self._wrap_again)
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
        index = self.candidates.index(row, TEXT_COLUMN)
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

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_text_column()
        self._fit_rows_in_view()

    def scrollTo(
        self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible
    ) -> None:
        # Rows that grew only afterwards would push this one out of view again.
        self._fit_rows(index.row() - self._page, index.row() + 1)
        self.updateGeometries()
        super().scrollTo(index, hint)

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
        headings = self.horizontalHeader()
        # Qt asks of every row whether a heading's column is selected, unless it sees no selection.
        headings.setSelectionModel(QItemSelectionModel(self.candidates, self))
        headings.setMinimumSectionSize(10)
        headings.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        headings.setSortIndicatorClearable(True)
        headings.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        headings.customContextMenuRequested.connect(self._offer_columns)
        self.setSortingEnabled(True)
        self._fit_columns({column: column.widest for column in columns.ALL})
        rows = self.verticalHeader()
        rows.hide()
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultSectionSize(self.cells.height_of(1))

    def _offer_columns(self, place: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        shown = {one for number, one in enumerate(columns.ALL) if not self.isColumnHidden(number)}
        for column in columns.ALL[TEXT_COLUMN + 1 :]:
            toggled = tuple(shown ^ {column})
            action = menu.addAction(column.heading, partial(self.show_columns, toggled))
            action.setCheckable(True)
            action.setChecked(column in shown)
        menu.popup(self.horizontalHeader().mapToGlobal(place))

    def _fit_to_listing(self) -> None:
        listing, rows = self.candidates.listing, len(self.candidates.rows)
        if listing.largest:
            has_shapes = "shape" in listing.kinds
            self._fit_columns(
                columns.widest_values(listing.largest, listing.is_inexact, has_shapes)
            )
        elif not rows:  # what a search will stream in is not known yet
            self._fit_columns(columns.widest_values(_USUAL_COUNT, False, True))
        self._fit_text_column()
        self._fit_rows(rows - self._page, rows)  # the scroll bar's range depends on the last page
        self._fit_rows_in_view()

    def _fit_columns(self, widest: Mapping[columns.Column, str]) -> None:
        for column, value in widest.items():
            width = max(map(self.fontMetrics().horizontalAdvance, (column.caption, value)))
            self.setColumnWidth(columns.ALL.index(column), width + 2 * PADDING + 3)

    def _fit_text_column(self) -> None:
        others = self.horizontalHeader().length() - self.columnWidth(TEXT_COLUMN)
        self.setColumnWidth(TEXT_COLUMN, max(self.viewport().width() - others, _LEAST_TEXT_WIDTH))

    def _wrap_again(self, resized: int) -> None:
        if resized == TEXT_COLUMN:
            self.cells.forget_lines()
            self._fit_rows_in_view()

    @property
    def _page(self) -> int:
        """The most rows that can be in view."""
        return self.viewport().height() // self.cells.height_of(1) + 1

    def _fit_rows_in_view(self) -> None:
        top = max(0, self.rowAt(0))
        self._fit_rows(top, top + self._page)

    def _fit_rows(self, start: int, stop: int) -> None:
        """Only rows that come into view are measured, since there may be a hundred thousand."""
        for row in range(max(0, start), min(stop, len(self.candidates.rows))):
            self.setRowHeight(row, self.cells.height_of(len(self.cells.lines_of(row))))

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
        is_selected = map(selected.__contains__, map(id, map(_STATEMENT, model.rows)))
        for row in compress(count(), is_selected) if selected else ():
            if spans and spans[-1][1] == row - 1:
                spans[-1][1] = row
            else:
                spans.append([row, row])
            if model.rows[row].statement is current:
                cursor = model.index(row, TEXT_COLUMN)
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
