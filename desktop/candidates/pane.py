"""The candidates table with its filters, and the line that says what it shows and hides."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QWidget

from desktop.candidates.filter_bar import FilterBar
from desktop.candidates.model import CandidatesModel
from desktop.candidates.table import CandidatesTable
from desktop.session import Session
from desktop.state.columns import columns_for
from desktop.state.listing import Show, is_question
from desktop.widgets.controls import button, column, label, row
from miner.model.candidates import Candidate, Statement
from miner.syntax.quantities import counted
from miner.workflows.decisions import Choice
from miner.workflows.verification import verify

_MOST_REASONS = 5  # the list above the table has them all


class CandidatesPane(QWidget):
    selection_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.model = CandidatesModel(session)
        self.table = CandidatesTable(self.model)
        self.filters = FilterBar(session)
        self.summary = label(tone="muted", wrap=True)
        self.caveat = label(tone="warning")
        self.verify_button = button(
            "Verify on the whole graph",
            self.verify,
            "Recount the listed candidates that rest on a sample, or only the selected ones "
            "if you have selected several.",
        )
        self.idle_hint = ""
        self._sought: Statement | None = None
        self._user_chose_view = False
        footer = row(self.caveat, self.summary, self.verify_button)
        footer.setStretchFactor(self.summary, 1)
        self.setLayout(column(self.filters, self.table, footer))
        self.filters.changed.connect(self._apply_filter)
        self.filters.show_box.activated.connect(self._note_choice_of_view)
        self.filters.text.returnPressed.connect(self.focus_table)
        self.model.listed.connect(self._after_listing)
        self.table.chosen.connect(self._inspect)
        session.runs.opened.connect(self._open_run)
        session.runs.extended.connect(self._describe)
        session.runs.reviewed.connect(self._after_review)
        session.runs.inspected.connect(self._let_go)
        session.runs.select_requested.connect(self._seek)
        session.jobs.busy_changed.connect(lambda: self.verify_button.setDisabled(session.jobs.busy))
        session.decisions_changed.connect(self.table.viewport().update)
        self._open_run()

    def set_idle_hint(self, hint: str) -> None:
        """What to say while there is no run."""
        self.idle_hint = hint
        self._describe()

    def focus_table(self) -> None:
        self.table.setFocus()
        if not self.table.current():
            self.table.go_to(0)

    def decide(self, choice: Choice | None) -> None:
        selected = self.table.selected()
        if choice == Choice.ACCEPTED and any(one.review.recommended for one in selected):
            selected = self._without_questions(selected)
        if choice == Choice.AS_SHAPE and (left := sum(one.shape is None for one in selected)):
            self._session.notify(f"Skipped {counted(left, 'axiom')} that SHACL Core cannot say.")
        if choice:
            self.table.advance()
        self._session.decide(selected, choice)

    @property
    def can_verify(self) -> bool:
        return self.model.listing.is_inexact and not self._session.jobs.busy

    def verify(self) -> None:
        session, recounted = self._session, list[Candidate]()
        wanted = self.table.selected() if self.table.selected_count() > 1 else self.model.rows[:]
        workspace, tolerance = session.workspace, session.runs.tolerance
        session.jobs.stream(
            "verify",
            lambda job: verify(wanted, workspace, tolerance, job),
            recounted.extend,
            lambda _: session.take_recounts(recounted),
            "Verifying on the whole graph",
        )

    def _without_questions(self, selected: list[Candidate]) -> list[Candidate]:
        """Accepting everything must not merge classes that only happen to share instances."""
        rest = [candidate for candidate in selected if not is_question(candidate)]
        if left := len(selected) - len(rest):
            self._session.notify(f"Left {counted(left, 'question')} (?) for you to decide singly.")
        return rest

    def _open_run(self) -> None:
        current = self._session.runs.current
        self._user_chose_view, self._sought = False, None
        with QSignalBlocker(self.filters):
            self.filters.clear()
            self.filters.choose(Show.ALL)
        self.table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.table.show_columns(columns_for(current.run.method if current else ""))
        self.model.start_afresh(self.filters.filter())

    def _after_review(self, is_first: bool) -> None:
        runs = self._session.runs
        any_recommended = any(one.review.recommended for one in runs.candidates)
        # Someone who scores axioms has asked about each of them.
        searched = runs.current and runs.current.run.method != "score"
        if is_first and any_recommended and searched and not self._user_chose_view:
            self.filters.choose(Show.RECOMMENDED)
        self.model.relist()

    def _note_choice_of_view(self) -> None:
        self._user_chose_view = True

    def _apply_filter(self) -> None:
        self.model.set_filter(self.filters.filter())

    def _seek(self, statement: Statement) -> None:
        if self.table.go_to_statement(statement):
            return
        if any(one.statement == statement for one in self._session.runs.candidates):
            self._sought = statement
            self.filters.choose(Show.ALL)
            self.filters.clear()

    def _after_listing(self) -> None:
        if self._sought:
            self.table.go_to_statement(self._sought)
            self._sought = None
        elif self._session.runs.is_reviewed and not self.table.current():
            self.table.go_to(0)
        self._describe()
        self.selection_changed.emit()

    def _inspect(self) -> None:
        if self.isVisible():
            self._session.runs.inspect(self.table.current())
        self.selection_changed.emit()

    def _let_go(self, inspected: Candidate | None) -> None:
        """Accept must never act on a row while the evidence pane shows something else."""
        if inspected and self.isVisible() and self.table.current() not in (None, inspected):
            with QSignalBlocker(self.table):
                self.table.clearSelection()
            self.selection_changed.emit()

    def _describe(self) -> None:
        runs, is_inexact = self._session.runs, self.model.listing.is_inexact
        self.filters.show_totals(self.model.listing, len(runs.candidates))
        self.summary.setText(self._summary())
        cut_short = runs.current and not runs.current.run.complete and not runs.is_searching
        caveats = ["Incomplete run."] * bool(cut_short) + ["Not exact (~)."] * is_inexact
        self.caveat.setText(" ".join(caveats))
        self.caveat.setVisible(bool(caveats))
        self.verify_button.setVisible(is_inexact)
        self.table.hint = self._hint()
        if not self.model.rows:
            self.table.viewport().update()

    def _summary(self) -> str:
        runs, listing, wanted = self._session.runs, self.model.listing, self.model.filter
        if runs.current is None:
            return ""
        parts = [f"{runs.current.title}: {counted(len(runs.candidates), 'candidate')}"]
        if runs.is_searching:
            return f"{parts[0]} so far"
        if runs.is_reviewing and not runs.is_reviewed:
            return f"{parts[0]}, being reviewed…"
        if runs.current.run.method == "score":
            parts[0] += f", {listing.totals[Show.CONTRADICTED]:,} contradicted by the data"
        if runs.current.run.data != getattr(self._session.workspace.data, "description", None):
            parts.append(f"Counted on {runs.current.run.data}")
        if listing.filtered_out:
            parts.append(f"{listing.filtered_out:,} filtered out")
        if wanted.show == Show.RECOMMENDED and listing.hidden:
            main = listing.hidden.most_common(_MOST_REASONS)
            if rest := listing.hidden.total() - sum(number for _, number in main):
                main.append(("for other reasons", rest))
            reasons = ", ".join(f"{number:,} {why}" for why, number in main)
            parts[0] = f"{listing.hidden.total():,} of {len(runs.candidates):,} hidden: {reasons}"
            parts.append(parts.pop(0))
        return ". ".join(parts) + "."

    def _hint(self) -> str:
        runs, wanted = self._session.runs, self.model.filter
        if self.model.listing.filtered_out:
            return "No candidate passes the filters.\nClear the text, or open Filters."
        if wanted.show == Show.ACCEPTED:
            return "Nothing is accepted yet.\nSelect a candidate and press A."
        if wanted.show == Show.REJECTED:
            return "Nothing is rejected.\nSelect a candidate and press R."
        if runs.current is None:
            return self.idle_hint
        if runs.is_searching:
            return "Searching…\nCandidates appear here as they are found."
        if not runs.candidates:
            return "This run found nothing.\nTry looser settings, or a class with more instances."
        return "" if self.model.is_listing else "None of these.\nChoose All above to see the rest."
