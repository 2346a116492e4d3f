"""The view of the verdicts. It fetches a constraint's violating nodes when that is unfolded."""

from collections.abc import Sequence
from functools import partial
from itertools import islice

from PySide6.QtCore import QModelIndex, QPoint, QSize, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTreeView,
)

from desktop.session import Session
from desktop.validate.model import (
    HEADINGS,
    SEVERITY_COLUMN,
    VERDICT_COLUMN,
    Kind,
    TreeItem,
    VerdictsModel,
)
from desktop.widgets.links import Links
from desktop.widgets.views import Hinted, Index
from miner.jobs import Job
from miner.reports.validation.validation import Validation

NODES_AT_FIRST = 200

_WIDEST_CELLS = (  # one for each heading
    "",
    "unchecked___",
    "Violation",
    "99.9%",
    "~888,888",
    "888,888",
    "8.88e-188",
    "88,888.88",
    "8.88e-08",
    "–",
    "888,888",
)
_CELL_MARGINS = 14
_ROW_MARGINS = 6
_LEAST_TEXT_WIDTH = 190
_SCORES = [HEADINGS.index(heading) for heading in ("ARI", "Fitness")]
_STATISTICS = [HEADINGS.index(heading) for heading in ("χ²", "Likelihood", "Generality")]


class _Wrapping(QStyledItemDelegate):
    """A delegate that gives a second line to a text that is too long for the first column."""

    def __init__(self, tree: "VerdictsTree") -> None:
        super().__init__(tree)
        self._tree = tree

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        tree, row = self._tree, self._tree.verdicts.row_at(index)
        metrics, text = tree.fontMetrics(), tree.verdicts.cell(row, 0)
        room = tree.columnWidth(0) - (2 if row.parent else 1) * tree.indentation() - _CELL_MARGINS
        wraps = row.judged is not None and metrics.horizontalAdvance(text) > room
        return QSize(0, (2 if wraps else 1) * metrics.height() + _ROW_MARGINS)


class VerdictsTree(Hinted, QTreeView):
    """The tree of shapes, constraints and violating nodes, with as many columns as fit."""

    def __init__(self, session: Session) -> None:
        super().__init__(wordWrap=True, indentation=14)
        self._session = session
        self._with_statistics = False
        self.verdicts = VerdictsModel(self)
        self.setModel(self.verdicts)
        self.setItemDelegateForColumn(0, _Wrapping(self))
        self.links = Links(self, self.verdicts.names_in)
        self.setAlternatingRowColors(True)
        self.setAccessibleName("Verdicts")
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self._widths = [
            max(map(self.fontMetrics().horizontalAdvance, texts)) + _CELL_MARGINS
            for texts in zip(HEADINGS, _WIDEST_CELLS, strict=True)
        ]
        for column, width in enumerate(self._widths):
            header.resizeSection(column, width)
        header.sectionResized.connect(lambda: self.scheduleDelayedItemsLayout())
        self._unsort()
        self.setSortingEnabled(True)
        self.verdicts.modelReset.connect(self._unsort)
        self.verdicts.modelReset.connect(self._fit_columns)
        self._chosen_columns: dict[int, bool] = {}
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(self._offer_columns)
        self.expanded.connect(self._unfolded)
        self.activated.connect(self._list_more)
        self.clicked.connect(self._list_more)

    def show_statistics(self, shown: bool) -> None:
        self._with_statistics = shown
        self._fit_columns()

    def dataChanged(self, first: Index, last: Index, roles: Sequence[int] = ()) -> None:
        """Only repaint. Qt would measure every row at each move of the slider, for no change."""
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy) and self.currentIndex().isValid():
            row = self.verdicts.row_at(self.currentIndex())
            copied = row.explanation if row.kind == Kind.NODE else self.verdicts.cell(row, 0)
            QApplication.clipboard().setText(copied)
        else:
            super().keyPressEvent(event)

    def _fit_columns(self) -> None:
        """Show the columns that the user chose, and the others as far as the text leaves room."""
        validation = self.verdicts.validation
        shown = dict.fromkeys(range(1, len(HEADINGS)), True)
        shown[SEVERITY_COLUMN] = bool(validation and validation.has_severities)
        for column in _SCORES:  # the statistics, if she asks for them, take their place
            shown[column] = not self._with_statistics
        shown |= self._chosen_columns
        for column in _STATISTICS:
            room = self.viewport().width() - sum(
                self._widths[other] for other in shown if shown[other]
            )
            is_usual = self._with_statistics and room >= _LEAST_TEXT_WIDTH
            shown[column] = self._chosen_columns.get(column, is_usual)
        for column, is_shown in shown.items():
            self.setColumnHidden(column, not is_shown)

    def _offer_columns(self, place: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for column in range(SEVERITY_COLUMN, len(HEADINGS)):
            action = menu.addAction(HEADINGS[column], partial(self._toggle_column, column))
            action.setCheckable(True)
            action.setChecked(not self.isColumnHidden(column))
        menu.popup(self.header().mapToGlobal(place))

    def _toggle_column(self, column: int) -> None:
        self._chosen_columns[column] = self.isColumnHidden(column)
        self._fit_columns()

    def _unsort(self) -> None:
        self.header().setSortIndicator(VERDICT_COLUMN, Qt.SortOrder.AscendingOrder)

    def _unfolded(self, index: QModelIndex) -> None:
        """Fetch the nodes of an unfolded constraint, or unfold a shape's only constraint."""
        first = self.verdicts.index(0, 0, index)
        if not first.isValid():
            return
        kind = self.verdicts.row_at(first).kind
        if kind == Kind.MORE:
            self._list_more(first)
        elif kind == Kind.NOTE:
            self.setFirstColumnSpanned(0, index, True)
        elif kind == Kind.CONSTRAINT and self.verdicts.rowCount(index) == 1:
            self.expand(first)

    def _list_more(self, index: QModelIndex) -> None:
        """Replace a row of the kind `MORE` by the next violating nodes, fetched in a worker."""
        row, validation = self.verdicts.row_at(index), self.verdicts.validation
        if row.kind != Kind.MORE or not validation or not (constraint := row.parent):
            return

        def show(rows: list[TreeItem]) -> None:
            if self.verdicts.validation is validation and constraint.children[-1] is row:
                self.verdicts.replace_last(constraint, rows)
                for listed in rows:
                    self.setFirstColumnSpanned(
                        listed.place, self.verdicts.index_of(constraint), True
                    )

        self._session.jobs.start(
            f"violations of {row.shape}.{row.constraint}",
            lambda job: _node_rows(validation, row, job),
            show,
            on_failed=lambda reason: show([TreeItem(Kind.MORE, f"{reason} Click to try again.")]),
        )


def _node_rows(validation: Validation, more: TreeItem, job: Job) -> list[TreeItem]:
    """Return rows for the nodes from the place of `more` on: as many again as are listed."""
    wanted = max(NODES_AT_FIRST, more.place)
    results = validation.results(more.shape, job, more.constraint)
    rows = []
    for result in islice(results, more.place, more.place + wanted + 1):
        words = [validation.names.label(result.focus), validation.result_text(result)]
        text, nodes = " → ".join(filter(None, words)), (result.focus, result.value)
        rows.append(TreeItem(Kind.NODE, text, result.focus, nodes=nodes))
    if len(rows) > wanted:
        rows[-1] = TreeItem(Kind.MORE, "Show more")
    return rows
