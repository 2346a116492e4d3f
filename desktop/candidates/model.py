"""The listed rows or candidates as a Qt table. Filtering and sorting happen in a thread."""

import re
from collections.abc import Collection, Sequence
from functools import partial
from itertools import compress, count, islice, takewhile
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal

from desktop.session import Session
from desktop.state import columns
from desktop.state.deciding import TickedRow, offered_forms
from desktop.state.lines import Form, Group, TableLine, candidate_of, key_of
from desktop.state.listing import REPLACED, Filter, Lister, Listing, Order, Show
from desktop.state.part_ticks import PartTicks
from desktop.state.queue import QueueRow, Section, next_queue
from desktop.state.ticks import Ticks
from desktop.widgets.controls import tooltip
from desktop.widgets.rich_text import tokens_tooltip
from desktop.widgets.views import ROOT, Index
from miner.jobs import Job
from miner.model.axioms import SubClassOf
from miner.model.candidates import Candidate
from miner.model.expressions import Class
from miner.review.rows.parts import RowParts
from miner.review.rows.rows import Row, is_question, is_stricter
from miner.review.rows.score_lines import breach_text, unseen_breaches
from miner.review.rows.titles import RowTitles, under_heading
from miner.syntax.display import display_tokens
from miner.syntax.manchester.writer import ManchesterWriter, by_label
from miner.syntax.tokens import SPACE, Role, Token, plain_text
from miner.workflows.projects.decisions import Decisions, ShapeWording

QUESTION, TICKED, UNTICKED = "for you to decide", "ticked", "not ticked"
EXTRA = "recommended, and no survey finds it"
PARTLY_ACCEPTED = "accepted in part"
_MOST_FREED_AT_ONCE = 2_000
_LETTING_GO_SECONDS = 0.2
_SELECTABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable


class CandidatesModel(QAbstractTableModel):
    """The lines of the candidates table.

    It is a flat table even for the queue, whose forms are lines inserted under their row.
    """

    about_to_relist = Signal()
    listed = Signal()
    ticked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.filter = Filter()
        self.order: Order | None = None
        self.listing = Listing()
        self.lines: list[TableLine] = []
        self.keys: list[object] = []  # of the lines, to search them quickly
        self.ticks = Ticks()
        self._ticks_of_runs: dict[object, Ticks] = {}  # so that they outlast a look at another tab
        self._unfolded: set[str] = set()  # ids of rows
        self._toggled_groups: frozenset[tuple[Show, str]] = frozenset()
        self._lister = Lister(session.workspace)
        self._titles = RowTitles(session.workspace.names)
        self._parts = RowParts(session.workspace.names)
        self._covered = 0  # how many of the run's candidates the lines take into account
        self._changed_facts: dict[QueueRow, Row] = {}  # every cell asks for them
        for signal in (self.ticked, self.about_to_relist, session.decisions_changed):
            signal.connect(self._forget_facts)
        session.runs.extended.connect(self._catch_up)
        session.decisions_changed.connect(self.relist)
        session.workspace_changed.connect(self._rename)

    def start_afresh(self, wanted: Filter) -> None:
        """Empty the table for another run, and list that with this filter."""
        self._session.jobs.discard("listing")
        self._lister, self._unfolded = Lister(self._session.workspace), set()
        current = self._session.runs.current
        self.ticks = self._ticks_of_runs.setdefault(current.key, Ticks()) if current else Ticks()
        self.filter, self._toggled_groups = wanted, frozenset()
        self._take(Listing(), 0)
        if not self._session.runs.is_filling:
            self.relist()

    def set_filter(self, wanted: Filter) -> None:
        self.filter = wanted
        self.relist()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Sort by a column. With a negative one, the lines are in the order of their rank."""
        descending = order == Qt.SortOrder.DescendingOrder
        self.order = Order(columns.ALL[column].key, descending) if column >= 0 else None
        self.relist()

    def relist(self) -> None:
        """Filter and sort the candidates again in a worker, and show the result when it comes."""
        session, lister, wanted, order = self._session, self._lister, self.filter, self.order
        candidates, decisions = session.runs.candidates[:], session.decisions.snapshot()
        before, reviewed_with = self.listing.queue, session.runs.reviewed_with
        toggled = self._toggled_groups

        def listed(job: Job) -> Listing:
            queue = None
            if reviewed_with is not None:
                queue = next_queue(before, candidates, decisions, reviewed_with, job)
            return lister.listing(candidates, queue, decisions, wanted, order, job, toggled)

        session.jobs.start("listing", listed, lambda listing: self._take(listing, len(candidates)))

    @property
    def is_listing(self) -> bool:
        return self._session.jobs.is_running("listing")

    @property
    def shows_queue(self) -> bool:
        """Whether the lines are the recommended rows, and not single candidates."""
        view = self.listing.view
        return view is not None and view.filter.show == Show.RECOMMENDED

    def places_of(self, keys: Collection[object]) -> list[int]:
        """Return the numbers of the lines that have these keys."""
        return list(compress(count(), map(keys.__contains__, self.keys))) if keys else []

    def is_unfolded(self, line: QueueRow | Group) -> bool:
        return line.is_unfolded if isinstance(line, Group) else line.fact.id in self._unfolded

    def unfold(self, place: int, unfolded: bool) -> None:
        """Show or hide the forms under the row at this place, or the lines of a group."""
        row = self.lines[place]
        if isinstance(row, Group) and unfolded != row.is_unfolded:
            self.lines[place] = row._replace(is_unfolded=unfolded)
            self._toggled_groups ^= {(self.filter.show, row.reason)}
            self.relist()
        if not isinstance(row, QueueRow) or unfolded == self.is_unfolded(row):
            return
        self._unfolded ^= {row.fact.id}
        start = place + 1
        if unfolded:
            forms = [Form(row, form) for form in self.offered(row)]
            self.beginInsertRows(ROOT, start, place + len(forms))
            self._insert(start, forms)
            self.endInsertRows()
        else:
            under = takewhile(lambda line: isinstance(line, Form), islice(self.lines, start, None))
            stop = start + len(list(under))
            self.beginRemoveRows(ROOT, start, stop - 1)
            del self.lines[start:stop], self.keys[start:stop]
            self.endRemoveRows()

    def show_forms_again(self, row: QueueRow) -> None:
        """Show that the row has other forms now."""
        for place in self.places_of({row.fact.id} & self._unfolded):
            self.unfold(place, False)
            self.unfold(place, True)
        self.ticked.emit()

    def part_ticks(self, decisions: Decisions) -> PartTicks:
        return PartTicks(self._parts, self.ticks, decisions, self._session.runs.tolerance)

    def ticked_row(self, row: QueueRow, is_among_several: bool) -> TickedRow:
        """Return the row with all that the user has done to it."""
        decisions = self._session.decisions
        ticked = self.ticks.ticked(row, decisions)
        wordings = dict.fromkeys(map(self.wording_of, (*row.accepted(decisions), *ticked)))
        return TickedRow(
            row,
            self.fact(row),
            ticked,
            self.offered(row),
            self.part_ticks(decisions).lines(row),
            [wording for wording in wordings if wording and wording != ShapeWording()],
            is_among_several,
        )

    def fact(self, row: QueueRow) -> Row:
        """Return the row as accepting would leave it."""
        if row.fact.id not in self.ticks.changed_rows:
            return row.fact
        if row not in self._changed_facts:
            self._changed_facts[row] = self.ticks.fact(row, self._session.decisions)
        return self._changed_facts[row]

    def wording_of(self, form: Candidate) -> ShapeWording | None:
        decision = self._session.decisions.about(form.statement)
        return (decision and decision.wording) or self.ticks.wording_of(form)

    def scored(self, line: TableLine) -> columns.Scored | None:
        """Return what has the values that the line shows, unless it is a heading."""
        return self.fact(line) if isinstance(line, QueueRow) else candidate_of(line)

    def offered(self, row: QueueRow) -> list[Candidate]:
        """Return the forms that the row shows when it is unfolded."""
        session = self._session
        return offered_forms(row, self.ticks, session.decisions, session.runs.tolerance)

    def toggle(self, form: Form) -> None:
        """Tick or untick a form, unless it is decided."""
        decisions = self._session.decisions
        if not decisions.about(form.candidate.statement):
            self.ticks.toggle(*form, decisions)
            self.ticked.emit()

    def tokens(self, line: TableLine) -> list[Token]:
        """Return the text of a line.

        The patterns of one class are listed without `Class SubClassOf`, which is the heading.
        """
        names = self._session.workspace.names
        if isinstance(line, Section):
            if line.is_question:
                title = "Questions"
            elif line.is_extra:
                title = "Extra: no survey finds these"
            else:
                title = names.label(line.about) if line.about else "No single class"
            return [Token(f"Brought back: {title}" if line.came_back else title, term=line.about)]
        if isinstance(line, Group):
            return [Token(f"{line.reason[:1].upper()}{line.reason[1:]} ({line.size:,})")]
        if isinstance(line, QueueRow):
            return self._titles.tokens(self.fact(line))
        if isinstance(line, Form):
            form = line.candidate
            is_plain = is_question(form) or self._session.decisions.about(form.statement)
            reason = "" if is_plain or not form.review.reason else f" ({form.review.reason})"
            words = map(Token, re.findall(r" |\S+", reason))
            return [*display_tokens(form.statement, names), *words]
        if isinstance(line.statement, SubClassOf) and line.statement.sub == self._mined_class():
            return ManchesterWriter(by_label(names)).part(line.statement.sup)
        return display_tokens(line.statement, names)

    def painted_tokens(self, line: TableLine) -> list[Token]:
        """Return the text as the table shows it.

        A row leaves out the class that its heading names. An axiom warns of the instances that
        break it where its ARI does not.
        """
        tokens = self.tokens(line)
        if isinstance(line, QueueRow):
            view = self.listing.view
            is_headed = view and not view.order and not is_stricter(line.proposed[0])
            if is_headed:
                return under_heading(tokens, line.section.about)
        elif (candidate := candidate_of(line)) and (breaches := unseen_breaches(candidate)):
            return [*tokens, SPACE, Token(f"({breach_text(breaches)})", Role.WARNING)]
        return tokens

    def whole_tokens(self, line: TableLine) -> list[Token]:
        """Return the text of a line as it reads outside the table."""
        if candidate := candidate_of(line):
            return display_tokens(candidate.statement, self._session.workspace.names)
        return self.tokens(line)

    def mark(self, line: TableLine) -> str:
        """Return the word that a line's icon stands for: its decision, its tick or its advice."""
        decisions = self._session.decisions
        if isinstance(line, Section | Group):
            return ""
        if isinstance(line, QueueRow):
            if choice := line.choice(decisions):
                return choice
            if line.asks(decisions):
                return QUESTION
            if line.accepted(decisions):
                return PARTLY_ACCEPTED
            if is_stricter(line.proposed[0]):
                return ""
            return EXTRA if line.fact.is_beyond_survey else "recommended"
        candidate = line.candidate if isinstance(line, Form) else line
        if decision := decisions.about(candidate.statement):
            return REPLACED if decision.replaced else decision.choice
        if isinstance(line, Form):
            return TICKED if self.ticks.is_ticked(*line, decisions) else UNTICKED
        if is_question(line):
            return QUESTION
        if not line.review.recommended:
            return ""
        return EXTRA if line.review.beyond_survey else "recommended"

    def cell(self, line: TableLine, column: columns.Column) -> str:
        if column is columns.CANDIDATE:
            return plain_text(self.tokens(line))
        if column is columns.MARK:
            return str(self.mark(line))
        scored = self.scored(line)
        if column is columns.HOLDS and self.is_stale(line):
            return "stale"
        return column.text(scored) if scored else ""

    def is_stale(self, line: TableLine) -> bool:
        """Tell whether the line's numbers were counted on other data than is open."""
        scored = self.scored(line)
        return scored is not None and columns.origin_of(scored).is_stale(self._session.origin)

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_heading = not index.isValid() or isinstance(self.lines[index.row()], Section)
        return Qt.ItemFlag.NoItemFlags if is_heading else _SELECTABLE

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(columns.ALL)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        line, column = self.lines[index.row()], columns.ALL[index.column()]
        if role == Qt.ItemDataRole.DisplayRole:
            return self.cell(line, column)
        if role == Qt.ItemDataRole.ToolTipRole:
            return self._tooltip(line, column)
        return None

    def _tooltip(self, line: TableLine, column: columns.Column) -> str:
        if column is columns.CANDIDATE:
            return tokens_tooltip(self.whole_tokens(line))
        if column is columns.MARK:
            candidate = candidate_of(line)
            explanation = candidate.review.explanation if candidate else ""
            return tooltip(self.mark(line).capitalize() or explanation)
        scored = self.scored(line)
        if scored and self.is_stale(line):
            caveat = columns.origin_of(scored).caveat(self._session.origin)
            return tooltip(f"{caveat} It held for {columns.count_text(scored)}.")
        return tooltip(columns.explanation_of(scored, column))

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        column = columns.ALL[section]
        if role == Qt.ItemDataRole.DisplayRole:
            if column is columns.CANDIDATE and self.shows_queue:
                return "Fact"
            if column is columns.CANDIDATE and (mined := self._mined_class()):
                return f"{self._session.workspace.names.label(mined.iri)} SubClassOf …"
            return column.caption
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return alignment_of(column)
        if role == Qt.ItemDataRole.AccessibleTextRole:
            return column.heading
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(f"{column.heading}\n{column.explanation}".strip())
        return None

    def _mined_class(self) -> Class | None:
        """Return the class whose patterns are listed, unless the view mixes in other runs."""
        current = self._session.runs.current
        if current is None or self.filter.show in (Show.ACCEPTED, Show.REJECTED):
            return None
        term = current.run.settings.get("mined_class")
        return Class(term) if isinstance(term, str) and term else None

    def _take(self, listing: Listing, covered: int) -> None:
        """Show a new listing, which takes the run's first `covered` candidates into account."""
        if len(self.lines) > _MOST_FREED_AT_ONCE:
            self._session.jobs.start("freeing", partial(_free, self.lines[:]), bool)
        self.about_to_relist.emit()
        self.beginResetModel()
        self.listing, self._covered = listing, covered
        self.lines, self.keys = listing.lines, listing.keys
        for place in reversed(self.places_of(self._unfolded)):
            if isinstance(row := self.lines[place], QueueRow):
                self._insert(place + 1, [Form(row, form) for form in self.offered(row)])
        self.endResetModel()
        self.listed.emit()
        if self._session.runs.is_filling:
            self._catch_up()

    def _forget_facts(self) -> None:
        self._changed_facts.clear()

    def _insert(self, place: int, lines: Sequence[TableLine]) -> None:
        self.lines[place:place], self.keys[place:place] = lines, map(key_of, lines)

    def _catch_up(self) -> None:
        """Bring in what a search has found since the last listing.

        An unfiltered, unsorted table only appends it. Any other is listed again.
        """
        runs = self._session.runs
        if self.is_listing:
            return
        if self.filter != Filter() or self.order or not runs.is_filling:
            if self._covered < len(runs.candidates) or not runs.is_filling:
                self.relist()
        elif fresh := runs.candidates[self._covered :]:
            self.beginInsertRows(ROOT, len(self.lines), len(self.lines) + len(fresh) - 1)
            self._insert(len(self.lines), fresh)
            self._covered += len(fresh)
            self.endInsertRows()

    def _rename(self) -> None:
        self._lister = Lister(self._session.workspace)
        self._titles = RowTitles(self._session.workspace.names)
        self._parts = RowParts(self._session.workspace.names)
        self.relist()


def _free(lines: list[TableLine], job: Job) -> None:
    """Free old lines bit by bit, since freeing them at once would stall the window.

    It first holds them until all else has let go.
    """
    job.wait(_LETTING_GO_SECONDS)
    while lines:
        job.check()
        del lines[-_MOST_FREED_AT_ONCE:]


def alignment_of(column: columns.Column) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if column.is_number else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter
