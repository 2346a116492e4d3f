"""What is new: the run in the table against an earlier one, shown in the table's place."""

from functools import partial
from itertools import groupby

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from desktop.candidates.pane import CandidatesPane
from desktop.changes.earlier_runs import EarlierRuns
from desktop.changes.tree import Entry, ThenAndNow
from desktop.session import Session
from desktop.state.columns import count_text
from desktop.widgets.controls import captioned, column, label, row
from miner.jobs import Job
from miner.reports.changes.new_rows import Novelty, RowChange, changes_summary
from miner.review.rows.titles import RowTitles
from miner.syntax.tokens import Token
from miner.workflows.projects.project import PastRun
from miner.workflows.running.comparing import have_same_scope, what_is_new

_SLOT = "what is new"
_NO_EARLIER = (
    "There is no other run of this kind to compare with.\n"
    "Run it again when the data has changed, or open a run file from the File menu."
)
_LOOKS = {
    Novelty.NEW: ("good", "The earlier run did not recommend it."),
    Novelty.CHANGED: ("warning", "It has other forms, or another number of misses."),
    Novelty.GONE: ("bad", "The earlier run recommended it, and this one does not."),
}


class NewsPane(QWidget):
    """Lists the rows that are new, changed or gone. Choosing one selects it in the hidden table."""

    def __init__(self, session: Session, candidates: CandidatesPane) -> None:
        super().__init__()
        self._session, self._candidates = session, candidates
        self._offered_for: object = None  # the key of the run that the box was filled for
        self.since = EarlierRuns()
        self.tree = ThenAndNow("Fact")
        self.tree.addActions(candidates.table.actions())
        self.summary = label(tone="muted", wrap=True)
        caption = captioned("Since", self.since, "The run to compare with. It is always kept.")
        self.setLayout(column(row(caption, self.since), self.tree, self.summary))
        self.setFocusProxy(self.tree)
        self.since.currentIndexChanged.connect(self._compare)
        self.tree.chosen.connect(self._select)
        session.runs.opened.connect(self._start_over)
        session.runs.reviewed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _start_over(self) -> None:
        self._session.jobs.discard(_SLOT)
        self._offered_for = None
        self._list([], "")

    def _refresh(self) -> None:
        runs = self._session.runs
        if not (self.isVisible() and (current := runs.current) and runs.is_reviewed):
            return
        if self._offered_for != current.key:
            self._offered_for, others = current.key, self._others(current)
            alike = [past for past in others if have_same_scope(past.run, current.run)]
            pinned = [past for past in alike if past.is_pinned]
            on_other_data = [past for past in alike if past.run.origin.is_stale(current.run.origin)]
            likeliest = pinned or on_other_data or alike or others
            self.since.offer(others, likeliest[-1] if likeliest else None)
        self._compare()

    def _others(self, current: PastRun) -> list[PastRun]:
        history = self._session.runs.history
        return [
            past
            for past in history
            if past is not current and past.run.method == current.run.method
        ]

    def _compare(self) -> None:
        session, current, earlier = self._session, self._session.runs.current, self.since.chosen
        if current is None or earlier is None:
            self._list([], _NO_EARLIER)
            return
        workspace, decisions = session.workspace, session.decisions.snapshot()

        def work(job: Job) -> list[RowChange]:
            decided = {decision.candidate.statement for decision in decisions}
            return what_is_new(current.run, earlier.run, workspace, job, decided)

        session.jobs.start(_SLOT, work, partial(self._list, hint=changes_summary([])))
        alike = [past for past in session.runs.history if have_same_scope(past.run, earlier.run)]
        session.runs.pin([earlier], among=alike)

    def _list(self, changes: list[RowChange], hint: str) -> None:
        """Show the changes. The cursor keeps its place, so that one key works down the list."""
        titles, headings = RowTitles(self._session.workspace.names), []
        for novelty, group in groupby(changes, lambda change: change.novelty):
            entries = [_entry(change, titles) for change in group]
            colour, meaning = _LOOKS[novelty]
            headings.append(
                Entry(
                    [Token(f"{novelty.capitalize()} ({len(entries):,})")],
                    children=entries.copy,
                    explanation=meaning,
                    colour=colour,
                    is_unfolded=True,
                )
            )
        place = self.tree.place
        self.tree.show_entries(headings, hint)
        self.tree.choose_first(place)
        self.summary.setText("What you have decided is left out." if changes else "")
        if not changes and self.isVisible():
            self._select()

    def _select(self) -> None:
        """Select the row in the table, or else leave nothing there for Accept to act on."""
        if not self.isVisible():
            return
        item = self.tree.current
        change = item.entry.subject if item else None
        if isinstance(change, RowChange) and change.now:
            self._candidates.select_row(change.now.forms[0])
        else:
            self._candidates.table.clearSelection()
            self._session.runs.inspect(item.entry.candidate if item else None)


def _entry(change: RowChange, titles: RowTitles) -> Entry:
    then, now = (count_text(row) if row else "" for row in (change.then, change.now))
    before = f"Before: {titles.text(change.then)}" if change.then and change.now else ""
    return Entry(
        titles.tokens(change.row), then, now, change.row.weakest, explanation=before, subject=change
    )
