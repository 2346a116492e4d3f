"""The candidates table with its filters, and the line that says what it shows and hides."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QWidget

from desktop.candidates.editor import CandidateEditor
from desktop.candidates.filter_bar import FilterBar
from desktop.candidates.model import CandidatesModel
from desktop.candidates.table import CandidatesTable
from desktop.session import Session
from desktop.state import columns
from desktop.state.deciding import Step, TickedRow, step_for
from desktop.state.editing import editable
from desktop.state.lines import Form, TableLine, candidate_of, candidates_in, without_covered_forms
from desktop.state.listing import Filter, Show
from desktop.state.queue import QueueRow
from desktop.widgets.controls import button, column, holding, label, restyle, row
from miner.jobs import Job
from miner.model.candidates import Candidate, Statement
from miner.review.reasons import BORROWED
from miner.review.rows.rows import is_question
from miner.syntax.quantities import counted
from miner.workflows.projects.decisions import Changes, Choice
from miner.workflows.running.methods import method_named
from miner.workflows.running.verification import verify

_MOST_REASONS = 5  # the list above the table has them all
_USUAL_WAY_BACK = 100  # lines from the cursor to what Undo concerns
_MOST_DECIDED_AT_ONCE = 1_000  # lines; more would hold up the window
_CAME_BACK = "came back"  # the key of a notice


class CandidatesPane(QWidget):
    selection_changed = Signal()
    namespaces_wanted = Signal()
    view_wanted = Signal()  # she asked for a row, and the open tab may have no table
    row_chosen = Signal()  # elsewhere than in the table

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
        self.progress = label(tone="strong")
        self.namespaces_button = button(
            "Your namespaces…",
            self.namespaces_wanted.emit,
            "Axioms about borrowed terms are not recommended. Say which terms are yours.",
        )
        self.idle_hint = ""
        self._sought: Callable[[TableLine], object] | None = None  # in the next listing
        self._usual_columns: tuple[columns.Column, ...] = ()
        self._user_chose_view = False
        footer = row(self.caveat, self.summary, self.namespaces_button, self.verify_button)
        footer.setStretchFactor(self.summary, 1)
        self._listed = holding(column(self.filters, self.table, self.progress, footer))
        self._views = column(self._listed)
        self._instead: QWidget | None = None
        self.setLayout(self._views)
        self.filters.changed.connect(self._apply_filter)
        self.filters.show_box.activated.connect(self._note_choice_of_view)
        self.filters.text.returnPressed.connect(self.focus_table)
        self.model.listed.connect(self._after_listing)
        self.table.chosen.connect(self._inspect)
        self.model.ticked.connect(self._inspect)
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

    def show_instead(self, view: QWidget | None) -> None:
        """Another view of the candidates, behind which the table still holds the selection."""
        before, self._instead = self._instead or self._listed, view
        if (after := view or self._listed) is not before:
            self._views.addWidget(after)
            after.show()
            self.table.setFocusProxy(view)  # type: ignore[arg-type]
            self.table.setFocus()
            before.hide()
            self.selection_changed.emit()

    def select_row(self, candidate: Candidate) -> None:
        """The whole row, if it is one of the recommended."""
        statement, session = candidate.statement, self._session
        found = next(
            (one for one in session.runs.candidates if one.statement == statement), candidate
        )
        sought, show = partial(_has, statement=found.statement), Show.ALL
        if decision := session.decisions.about(statement):
            show = Show.ACCEPTED
        elif found.review.recommended:
            show = Show.RECOMMENDED
        suits = decision or self.model.shows_queue == (show == Show.RECOMMENDED)
        if not (suits and self.table.go_to_first(sought)):
            self.table.clearSelection()
            self._look_in(
                show, lambda one: sought(one) or getattr(one, "statement", None) == statement
            )
        self.row_chosen.emit()

    def inspected(self) -> Candidate | TickedRow | None:
        line = self.table.current()
        if isinstance(line, QueueRow):
            ticked = self.model.ticks.ticked(line, self._session.decisions)
            return TickedRow(line, ticked, self.model.offered(line))
        return candidate_of(line)

    def can_decide(self, choice: Choice | None) -> bool:
        if self.table.selected_count() > 1:
            return True
        step, would_change = self._step(choice), self._session.decisions.would_change
        return bool(step.questions) or any(would_change(*one) for one in step.choices)

    def decide(self, choice: Choice | None) -> None:
        """Then moves on, so that one key works down the list."""
        selected, ticks = self.table.selected(), self.model.ticks
        decisions = self._session.decisions.snapshot()

        def plan(job: Job) -> tuple[Step, Changes]:
            step = step_for(without_covered_forms(selected), choice, ticks, decisions, job)
            return step, decisions.changes_for(job.stoppable(step.choices))

        def take(planned: tuple[Step, Changes]) -> None:
            self._take(*planned, choice)

        if len(selected) > _MOST_DECIDED_AT_ONCE:  # the commands wait for what cannot be stopped
            self._session.jobs.start("deciding", plan, take, "Deciding", stoppable=False)
        else:
            take(plan(Job()))

    def _take(self, step: Step, changes: Changes, choice: Choice | None) -> None:
        session, table, line = self._session, self.table, self.table.current()
        if step.questions and table.selected_count() == 1:
            table.unfold(table.currentIndex().row(), True)
            session.notify("Only you can answer this question. Tick one answer, and accept.")
            return
        session.take_changes(changes)
        self._report(step)
        if self._instead:  # the next row may be nowhere in that view
            return
        if table.selected_count() == len(self.model.lines) and not (
            step.questions or step.without_shape
        ):
            return
        is_in_open_row = isinstance(line, Form) and self._is_undecided(line.row)
        if choice and self.model.shows_queue and not is_in_open_row:
            table.go_to_first(self._is_undecided, table.after_selection)
        elif choice:
            table.go_to(table.after_selection)

    def edit(self) -> None:
        """Of a row, she may start from any form that is offered, the ticked axioms first."""
        shown, names = self.inspected(), self._session.workspace.names
        if isinstance(shown, TickedRow):
            ticked = {one.statement for one in shown.ticked}
            forms = sorted(shown.offered, key=lambda one: (one.statement not in ticked, one.kind))
        else:
            forms = [shown] if shown else []
        if texts := [(one, *how) for one in forms if (how := editable(one.statement, names))]:
            CandidateEditor(self, self._session, texts).open()
        elif forms:
            self._session.notify(
                "Axiomine only lists this kind of axiom, so it cannot be edited here."
            )

    def go_to_form(self, statement: Statement) -> bool:
        """One of the current row's."""
        if row := self.table.current():
            self.table.unfold(self.model.lines.index(row), True)
        self.table.setFocus()
        return self.table.go_to_first(
            lambda one: isinstance(one, Form) and one.candidate.statement is statement
        )

    @property
    def can_verify(self) -> bool:
        return self.model.listing.is_inexact and not self._session.jobs.busy

    def verify(self) -> None:
        session, recounted = self._session, list[Candidate]()
        several = self.table.selected_count() > 1
        wanted = candidates_in(self.table.selected() if several else self.model.lines)
        workspace, tolerance = session.workspace, session.runs.tolerance
        session.jobs.stream(
            "verify",
            lambda job: verify(wanted, workspace, tolerance, job),
            recounted.extend,
            lambda _: session.take_recounts(recounted),
            "Verifying on the whole graph",
        )

    def _step(self, choice: Choice | None) -> Step:
        selected = without_covered_forms(self.table.selected())
        return step_for(selected, choice, self.model.ticks, self._session.decisions)

    def _is_undecided(self, line: TableLine) -> bool:
        return isinstance(line, QueueRow) and bool(line.undecided(self._session.decisions))

    def _report(self, step: Step) -> None:
        left_out = (
            (step.questions, "Left {} (?) for you to decide singly.", "question"),
            (step.rejected, "Kept {}.", "earlier rejection"),
            (step.without_shape, "Skipped {} that SHACL Core cannot say.", "axiom"),
        )
        if said := [text.format(counted(count, noun)) for count, text, noun in left_out if count]:
            self._session.notify(" ".join(said))

    def _open_run(self) -> None:
        self._session.withdraw(_CAME_BACK)
        self._user_chose_view, self._sought, self._usual_columns = False, None, ()
        with QSignalBlocker(self.filters):
            self.filters.clear()
            self.filters.choose(Show.ALL)
        self.table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.model.start_afresh(self.filters.filter())

    def _after_review(self, is_first: bool) -> None:
        runs = self._session.runs
        any_recommended = any(one.review.recommended or is_question(one) for one in runs.candidates)
        shows_all = runs.current is None or method_named(runs.current.run.method).shows_all
        if is_first and any_recommended and not shows_all and not self._user_chose_view:
            self.filters.choose(Show.RECOMMENDED)
        self.model.relist()

    def _note_choice_of_view(self) -> None:
        self._user_chose_view = True

    def _apply_filter(self) -> None:
        self.model.set_filter(self.filters.filter())

    def _seek(self, statement: Statement, whole_row: bool) -> None:
        """Comparing statements is slow, so the very same object is looked for first."""
        found = [one.statement for one in self._session.runs.candidates]
        same = next((one for one in found if one is statement), None)
        same = same or next((one for one in found if one == statement), None)
        sought = partial(_has, statement=same or statement)
        nearby = max(0, self.table.currentIndex().row() - _USUAL_WAY_BACK)
        is_listed = self.table.go_to_first(sought, nearby)
        if is_listed and same and not whole_row and self.model.shows_queue:
            is_listed = self.go_to_form(same)
        if same and not is_listed:
            self._look_in(Show.ALL, sought)

    def _look_in(self, show: Show, sought: Callable[[TableLine], object]) -> None:
        self._sought = sought
        self.filters.choose(show)
        self.filters.clear()

    def _after_listing(self) -> None:
        if self._sought:
            self.table.go_to_first(self._sought)
            self._sought = None
        elif self._session.runs.is_reviewed and not self.table.current():
            self.table.go_to(0)
            if self.model.shows_queue:
                self.table.go_to_first(self._is_undecided)
        self._announce()
        self._describe()
        self.selection_changed.emit()

    def _announce(self) -> None:
        """The notice stays until the rows that came back are decided."""
        queue = self.model.listing.queue
        waiting = sum(row.section.came_back for row in queue.undecided) if queue else 0
        if queue and queue.came_back:
            text = f"{counted(len(queue.came_back), 'row')} came back, at the end of the list."
            if waiting > len(queue.came_back):
                text += f" {waiting:,} wait there in all."

            def is_back(line: TableLine) -> bool:
                return (
                    isinstance(line, QueueRow)
                    and line.section.came_back
                    and self._is_undecided(line)
                )

            def show() -> None:
                self.view_wanted.emit()
                self._look_in(Show.RECOMMENDED, is_back)

            self._session.notify(text, key=_CAME_BACK, actions={"Show": show})
        elif not waiting:
            self._session.withdraw(_CAME_BACK)

    def _inspect(self) -> None:
        if self.isVisible():
            self._session.runs.inspect(self.inspected())
        self.selection_changed.emit()

    def _let_go(self, inspected: Candidate | TickedRow | None) -> None:
        """Accept must never act on a row while the evidence pane shows something else."""
        if inspected and self.isVisible() and self.inspected() not in (None, inspected):
            with QSignalBlocker(self.table):
                self.table.clearSelection()
            self.selection_changed.emit()

    def _describe(self) -> None:
        runs, is_inexact = self._session.runs, self.model.listing.is_inexact
        self.filters.show_totals(self.model.listing, len(runs.candidates))
        has_candidates = bool(
            runs.current or self._session.decisions or self.model.filter != Filter()
        )
        for one in (self.filters, self.table.horizontalHeader()):
            one.setVisible(has_candidates)
        self.summary.setText(self._summary())
        cut_short = runs.current and not runs.current.run.complete and not runs.is_searching
        caveats = ["Incomplete run."] * bool(cut_short) + ["Not exact (~)."] * is_inexact
        self.caveat.setText(" ".join(caveats))
        self.caveat.setVisible(bool(caveats))
        self.verify_button.setVisible(is_inexact)
        self.namespaces_button.setVisible(BORROWED in self.model.listing.hidden)
        self._show_progress()
        self._choose_columns()
        self.table.hint = self._hint()
        if not self.model.lines:
            self.table.viewport().update()

    def _show_progress(self) -> None:
        queue = self.model.listing.queue
        self.progress.setVisible(bool(queue and queue.rows and self.model.shows_queue))
        if queue:
            left, rows = len(queue.undecided), counted(len(queue.rows), "row")
            done = f"Nothing is left to decide: {rows} done."
            self.progress.setText(f"{left:,} of {rows} undecided" if left else done)
            restyle(self.progress, "tone", "strong" if left else "good")

    def _choose_columns(self) -> None:
        """Her own choice of columns stands for as long as the usual ones would."""
        runs = self._session.runs
        kinds = set(self.model.listing.kinds) or {one.kind for one in runs.candidates[:1]}
        usual = columns.columns_for(
            runs.current.run.method if runs.current else "", kinds == {"shape"}
        )
        usual = columns.OF_THE_QUEUE if self.model.shows_queue else usual
        if usual != self._usual_columns:
            self._usual_columns = usual
            self.table.show_columns(usual)

    def _summary(self) -> str:
        runs, listing, wanted = self._session.runs, self.model.listing, self.model.filter
        if runs.current is None:
            return ""
        parts = [f"{runs.current.title}: {counted(len(runs.candidates), 'candidate')}"]
        if runs.is_filling:
            return f"{parts[0]} so far"
        if runs.is_reviewing and not runs.is_reviewed:
            return f"{parts[0]}, being reviewed…"
        if method_named(runs.current.run.method).reports_contradicted:
            parts[0] += f", {listing.totals[Show.CONTRADICTED]:,} contradicted by the data"
        elif runs.candidates and listing.queue and not listing.queue.rows:
            parts[0] += ", none recommended"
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
        if runs.is_filling:
            return "Reading the run…"
        if not runs.candidates and not runs.current.run.complete:
            return "This run was cut short before it found anything.\nClick Run to try again."
        if not runs.candidates:
            return "This run found nothing.\nTry looser settings, or a class with more instances."
        return "" if self.model.is_listing else "None of these.\nChoose All above to see the rest."


def _has(line: TableLine, statement: Statement) -> bool:
    if isinstance(line, QueueRow):
        return any(one.statement is statement for one in line.forms)
    return isinstance(line, Candidate) and line.statement is statement
