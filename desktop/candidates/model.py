"""The listed candidates as a Qt table. Filtering and sorting happen in a thread."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal

from desktop.session import Session
from desktop.state import columns, glossary
from desktop.state.listing import Filter, Lister, Listing, Order, Show, is_question
from desktop.widgets.controls import tooltip
from desktop.widgets.rich_text import tokens_tooltip
from desktop.widgets.theme import icon
from desktop.widgets.views import ROOT, Index
from miner.model.axioms import SubClassOf
from miner.model.candidates import Candidate, Statement
from miner.model.expressions import Class
from miner.syntax.display import display_text, display_tokens
from miner.syntax.manchester.writer import ManchesterWriter, by_label
from miner.syntax.tokens import Token, plain_text

_MOST_PINNED_AT_ONCE = 5_000


class CandidatesModel(QAbstractTableModel):
    about_to_relist = Signal()
    listed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.filter = Filter()
        self.order: Order | None = None
        self.listing = Listing()
        self.rows: list[Candidate] = []
        self._lister = Lister(session.workspace)
        self._pinned: set[Statement] = set()
        self._covered = 0  # how many of the run's candidates the rows take into account
        session.runs.extended.connect(self._catch_up)
        session.decisions_changed.connect(self._note_decisions)
        session.workspace_changed.connect(self._rename)

    def start_afresh(self, wanted: Filter) -> None:
        """For another run."""
        self._session.jobs.discard("listing")
        self._lister, self._pinned = Lister(self._session.workspace), set()
        self.filter = wanted
        self._take(Listing(), 0)
        if not self._session.runs.is_searching:
            self.relist()

    def set_filter(self, wanted: Filter) -> None:
        self.filter = wanted
        self.relist()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Without a column, the rows are in the order of their rank."""
        descending = order == Qt.SortOrder.DescendingOrder
        self.order = Order(columns.ALL[column].key, descending) if column >= 0 else None
        self.relist()

    def relist(self) -> None:
        session, lister, wanted, order = self._session, self._lister, self.filter, self.order
        candidates, decisions = session.runs.candidates[:], session.decisions.snapshot()
        pinned = self._pinned.copy()
        session.jobs.start(
            "listing",
            lambda job: lister.listing(candidates, decisions, pinned, wanted, order, job),
            lambda listing: self._take(listing, len(candidates)),
        )

    @property
    def is_listing(self) -> bool:
        return self._session.jobs.is_running("listing")

    def tokens(self, candidate: Candidate) -> list[Token]:
        """The patterns of one class are listed without `Class SubClassOf`, which is the heading."""
        statement, names = candidate.statement, self._session.workspace.names
        if isinstance(statement, SubClassOf) and statement.sub == self._mined_class():
            return ManchesterWriter(by_label(names)).part(statement.sup)
        return display_tokens(statement, names)

    def text(self, candidate: Candidate) -> str:
        return display_text(candidate.statement, self._session.workspace.names)

    def mark(self, candidate: Candidate) -> str:
        choice = self._session.decisions.choice(candidate.statement)
        if choice is None and is_question(candidate):
            return "for you to decide"
        return choice or "recommended" * candidate.review.recommended

    def cell(self, candidate: Candidate, column: columns.Column) -> str:
        if column is columns.CANDIDATE:
            return plain_text(self.tokens(candidate))
        return str(self.mark(candidate)) if column is columns.MARK else column.text(candidate)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(columns.ALL)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        candidate, column = self.rows[index.row()], columns.ALL[index.column()]
        if role == Qt.ItemDataRole.DisplayRole:
            return self.cell(candidate, column)
        if role != Qt.ItemDataRole.ToolTipRole:
            return None
        if column is columns.CANDIDATE:
            names = self._session.workspace.names
            return tokens_tooltip(display_tokens(candidate.statement, names))
        if column is columns.MARK:
            return tooltip(self.mark(candidate).capitalize() or candidate.review.explanation)
        if column is columns.STATUS:
            return tooltip(glossary.STATUSES[candidate.review.status])
        if column is columns.VERDICT:
            return tooltip(f"Verdict: {column.text(candidate)}\n{column.explanation}")
        return tooltip(candidate.counts.remark or column.explanation)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        column = columns.ALL[section]
        if role == Qt.ItemDataRole.DisplayRole:
            if column is columns.CANDIDATE and (mined := self._mined_class()):
                return f"{self._session.workspace.names.label(mined.iri)} SubClassOf …"
            only_axioms = self.listing.kinds and "shape" not in self.listing.kinds
            if column is columns.SCORE and only_axioms:
                return "ARI"
            return column.caption
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return alignment_of(column)
        if role == Qt.ItemDataRole.DecorationRole and column.icon:
            return icon(column.icon, "muted")
        if role == Qt.ItemDataRole.AccessibleTextRole:
            return column.heading
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(f"{column.heading}\n{column.explanation}".strip())
        return None

    def _mined_class(self) -> Class | None:
        current = self._session.runs.current
        if current is None or self.filter.show in (Show.ACCEPTED, Show.REJECTED):
            return None
        term = current.run.settings.get("mined_class")
        return Class(term) if isinstance(term, str) and term else None

    def _take(self, listing: Listing, covered: int) -> None:
        self.about_to_relist.emit()
        self.beginResetModel()
        self.listing, self.rows, self._covered = listing, listing.rows, covered
        self.endResetModel()
        self.listed.emit()
        if self._session.runs.is_searching:
            self._catch_up()

    def _catch_up(self) -> None:
        """Appends what a search has found since. Only an unfiltered, unsorted table is so cheap."""
        runs = self._session.runs
        if self.is_listing:
            return
        if self.filter != Filter() or self.order or not runs.is_searching:
            if self._covered < len(runs.candidates) or not runs.is_searching:
                self.relist()
        elif fresh := runs.candidates[self._covered :]:
            self.beginInsertRows(ROOT, len(self.rows), len(self.rows) + len(fresh) - 1)
            self.rows += fresh
            self._covered += len(fresh)
            self.endInsertRows()

    def _note_decisions(self, changed: Sequence[Statement]) -> None:
        if len(changed) <= _MOST_PINNED_AT_ONCE:
            self._pinned.update(changed)
        self.relist()

    def _rename(self) -> None:
        self._lister = Lister(self._session.workspace)
        self.relist()


def alignment_of(column: columns.Column) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if column.is_number else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter
