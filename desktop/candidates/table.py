"""The view of the candidates, which stays fluid at a hundred thousand rows."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import chain
from typing import NamedTuple

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QMenu, QTableView

from desktop.candidates.cells import PADDING, TEXT_COLUMN, CellPainter
from desktop.candidates.model import CandidatesModel
from desktop.evidence.parts_list import digit_of
from desktop.state import columns
from desktop.state.lines import Form, Group, Heading, TableLine, key_of
from desktop.state.queue import QueueRow, Section
from desktop.widgets.links import Links
from desktop.widgets.views import Hinted, Index
from miner.model.candidates import Candidate
from miner.syntax.tokens import plain_text

_LEAST_TEXT_WIDTH = 180  # below it, the table scrolls sideways
_USUAL_COUNT = 22_222
_MOST_RANGES_KEPT = 500
_SELECT_ROWS = (
    QItemSelectionModel.SelectionFlag.ClearAndSelect | QItemSelectionModel.SelectionFlag.Rows
)


class _Position(NamedTuple):
    """Where the user was before the rows were listed anew."""

    selected: set[object]  # the keys of lines
    current: object
    row: int
    scrolled: int
    view: object


class CandidatesTable(Hinted, QTableView):
    """The table view. It keeps the user's selection and scrolling when it is listed anew."""

    chosen = Signal()  # the selection or the current row changed
    edit_wanted = Signal()
    part_wanted = Signal(int)  # the number of the part to tick or untick
    column_chosen = Signal(object, bool)  # a Column, and whether it is to be shown

    def __init__(self, model: CandidatesModel) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.candidates = model
        self.cells = CellPainter(self, model)
        self._position = _Position(set(), None, -1, 0, None)
        self.setAccessibleName("Candidates")
        self.setModel(model)
        self.setItemDelegate(self.cells)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        # No name is a link to click, since that would take the keyboard away from the rows.
        self.links = Links(
            self, lambda index: model.whole_tokens(model.lines[index.row()]), lambda _: ()
        )
        self._set_up_headings()
        model.about_to_relist.connect(self._remember_position)
        model.modelReset.connect(self.cells.forget_lines)
        model.listed.connect(self._fit_to_listing)
        model.listed.connect(self._restore_position)
        model.rowsInserted.connect(self._fit_moved_rows)
        model.rowsRemoved.connect(self._fit_moved_rows)
        model.ticked.connect(self.repaint_rows)
        self.verticalScrollBar().valueChanged.connect(self._fit_rows_in_view)
        self.horizontalHeader().sectionResized.connect(self._wrap_again)
        self.selectionModel().selectionChanged.connect(self.chosen)

    def show_columns(self, shown: tuple[columns.Column, ...]) -> None:
        for number, column in enumerate(columns.ALL):
            self.setColumnHidden(number, column not in shown)
        self._fit_text_column()

    def repaint_rows(self) -> None:
        """Paint the rows anew, since their titles follow their ticks."""
        self.cells.forget_lines()
        self._fit_rows_in_view()
        self.viewport().update()

    def current(self) -> TableLine | None:
        """Return the selected line that has the cursor, or else the first one selected."""
        lines, spans = self.candidates.lines, self._spans()
        cursor = self.currentIndex().row()
        if any(cursor in span for span in spans):
            spans.insert(0, range(cursor, cursor + 1))
        selected = (lines[place] for span in spans for place in span)
        return next((line for line in selected if not isinstance(line, Heading)), None)

    def selected(self) -> list[TableLine]:
        """Return the selected lines, with the headings that lie among them."""
        lines = self.candidates.lines
        return [line for span in self._spans() for line in lines[span.start : span.stop]]

    def selected_count(self) -> int:
        return sum(map(len, self._spans()))

    def go_to(self, row: int) -> None:
        """Select only this line, or the one under it if it is a heading with lines."""
        lines = self.candidates.lines
        if 0 <= row < len(lines):
            line = lines[row]
            if isinstance(line, Section) or (isinstance(line, Group) and line.is_unfolded):
                row = min(row + 1, len(lines) - 1)
            index = self.candidates.index(row, TEXT_COLUMN)
            self.selectionModel().setCurrentIndex(index, _SELECT_ROWS)

    def go_to_first(self, is_wanted: Callable[[TableLine], object], start: int = 0) -> bool:
        """Select the first wanted line, and return whether there is one.

        It looks from `start` to the end, and then from the top.
        """
        lines = self.candidates.lines
        places = chain(range(start, len(lines)), range(start))
        row = next((place for place in places if is_wanted(lines[place])), -1)
        self.go_to(row)
        return row >= 0

    @property
    def after_selection(self) -> int:
        """The number of the line that follows the last selected one."""
        return max((span.stop for span in self._spans()), default=0)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        if self._is_on_control(event):
            self._toggle(self.rowAt(event.position().toPoint().y()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        is_left = event.button() == Qt.MouseButton.LeftButton
        if self._is_on_control(event):
            self._toggle(index.row())
        elif is_left and self.selectionModel().isSelected(index):
            self.setFocus()
            self.edit_wanted.emit()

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
        if index.row() > 0 and isinstance(self.candidates.lines[index.row() - 1], Section):
            super().scrollTo(self.candidates.index(index.row() - 1, index.column()), hint)
        super().scrollTo(index, hint)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        model, place, key = self.candidates, self.currentIndex().row(), event.key()
        if event.matches(QKeySequence.StandardKey.Copy):
            copied = (line for line in self.selected() if not isinstance(line, Heading))
            texts = (plain_text(model.whole_tokens(line)) for line in copied)
            QApplication.clipboard().setText("\n".join(texts))
        elif number := digit_of(event):
            self.part_wanted.emit(number)
        elif place < 0 or isinstance(model.lines[place], Candidate):
            super().keyPressEvent(event)
        elif key == Qt.Key.Key_Space:
            self._toggle(place)
        elif key == Qt.Key.Key_Right and isinstance(line := model.lines[place], QueueRow | Group):
            self.go_to(place + 1 if model.is_unfolded(line) else place)
            self.unfold(place, True)
        elif key == Qt.Key.Key_Left and isinstance(line := model.lines[place], Form):
            self.go_to(model.lines.index(line.row))
        elif key == Qt.Key.Key_Left:
            self.unfold(place, False)
        else:
            super().keyPressEvent(event)

    def unfold(self, place: int, unfolded: bool) -> None:
        """Fold or unfold a row, and scroll as many of its forms into view as fit under it."""
        model, before = self.candidates, len(self.candidates.lines)
        model.unfold(place, unfolded)
        if (added := len(model.lines) - before) > 0:
            self.scrollTo(model.index(place + added, TEXT_COLUMN))
            self.scrollTo(model.index(place, TEXT_COLUMN))
        self.viewport().update()

    def keyboardSearch(self, search: str) -> None:
        """Do nothing: letters are commands here."""

    def _is_on_control(self, event: QMouseEvent) -> bool:
        """Tell whether a left click is on a row's arrow, a form's tick or a group's heading."""
        spot = event.position().toPoint()
        index = self.indexAt(spot)
        if event.button() != Qt.MouseButton.LeftButton or not index.isValid():
            return False
        line = self.candidates.lines[index.row()]
        if isinstance(line, Group) or index.column() != TEXT_COLUMN:
            return isinstance(line, Group)
        indent = self.cells.indent_of(line)
        return spot.x() < self.columnViewportPosition(TEXT_COLUMN) + PADDING + indent

    def _toggle(self, place: int) -> None:
        line = self.candidates.lines[place] if place >= 0 else None
        if isinstance(line, QueueRow | Group):
            self.unfold(place, not self.candidates.is_unfolded(line))
        elif isinstance(line, Form):
            self.candidates.toggle(line)

    def _spans(self) -> list[range]:
        """Return the selection as ranges of line numbers, from the top down."""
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
        for column in columns.ALL[TEXT_COLUMN + 1 :]:
            is_shown = not self.isColumnHidden(columns.ALL.index(column))
            choose = partial(self.column_chosen.emit, column, not is_shown)
            action = menu.addAction(column.heading, choose)
            action.setCheckable(True)
            action.setChecked(is_shown)
        menu.popup(self.horizontalHeader().mapToGlobal(place))

    def _fit_to_listing(self) -> None:
        listing, rows = self.candidates.listing, len(self.candidates.lines)
        self.setAlternatingRowColors(not self.candidates.shows_queue)
        if listing.largest:
            self._fit_columns(columns.widest_values(listing.largest, listing.is_inexact))
        elif not rows:  # what a search will stream in is not known yet
            self._fit_columns(columns.widest_values(_USUAL_COUNT, False))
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

    def _fit_moved_rows(self) -> None:
        if self.candidates.shows_queue:  # elsewhere lines are only appended
            self.cells.forget_lines()
        self._fit_rows_in_view()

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
        """Make these rows as tall as their text.

        Only rows that come into view are measured, since there may be a hundred thousand.
        """
        for row in range(max(0, start), min(stop, len(self.candidates.lines))):
            self.setRowHeight(row, self.cells.height_of(len(self.cells.lines_of(row))))

    def _remember_position(self) -> None:
        current, keys = self.current(), self.candidates.keys
        current = current or next(iter(self.selected()), None)  # the heading of a group
        self._position = _Position(
            set().union(*(keys[span.start : span.stop] for span in self._spans())),
            None if current is None else key_of(current),
            self.currentIndex().row(),
            self.verticalScrollBar().value(),
            self.candidates.listing.view,
        )

    def _restore_position(self) -> None:
        """Select the lines that were selected before, or else the one now in their place."""
        selected, current, old_row, scrolled, view = self._position
        model = self.candidates
        is_other_view = view != model.listing.view
        if is_other_view:
            old_row = scrolled = 0
        rows = model.places_of(selected)
        spans = _consecutive(rows)
        cursor = next((row for row in reversed(rows) if model.keys[row] == current), None)
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)
        if cursor is not None and len(spans) <= _MOST_RANGES_KEPT:
            self._select_spans(spans, cursor, scrolls=is_other_view)
        elif selected and model.lines:
            self.go_to(min(old_row, len(model.lines) - 1) if cursor is None else cursor)
        else:
            self.chosen.emit()

    def _select_spans(self, spans: list[range], cursor: int, scrolls: bool) -> None:
        model, selection, last_column = self.candidates, QItemSelection(), len(columns.ALL) - 1
        for span in spans:
            selection.select(model.index(span.start, 0), model.index(span.stop - 1, last_column))
        self.setAutoScroll(scrolls)
        self.selectionModel().setCurrentIndex(
            model.index(cursor, TEXT_COLUMN), QItemSelectionModel.SelectionFlag.NoUpdate
        )
        self.setAutoScroll(True)
        self.selectionModel().select(selection, _SELECT_ROWS)


def _consecutive(rows: list[int]) -> list[range]:
    """Join ascending numbers into ranges."""
    spans: list[range] = []
    for row in rows:
        if spans and spans[-1].stop == row:
            spans[-1] = range(spans[-1].start, row + 1)
        else:
            spans.append(range(row, row + 1))
    return spans
