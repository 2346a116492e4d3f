"""Accepting and rejecting what is selected in the table, or all that is sure."""

from collections.abc import Callable
from typing import TypeVar

from desktop.candidates.row_editing import RowEditing
from desktop.candidates.table import CandidatesTable
from desktop.session import Session
from desktop.state.deciding import Step, is_set_aside, step_for, sure_step
from desktop.state.lines import Form, TableLine, without_covered_forms
from desktop.state.queue import QueueRow
from miner.jobs import Job
from miner.review.rows.rows import is_stricter
from miner.syntax.quantities import counted
from miner.workflows.projects.decisions import Changes, Choice

T = TypeVar("T")

_MOST_DECIDED_AT_ONCE = 1_000  # lines; more would hold up the window


class Deciding:
    """Makes the user's decisions, and moves the cursor on to what is left."""

    def __init__(self, session: Session, table: CandidatesTable, editing: RowEditing) -> None:
        self._session = session
        self._table, self._model = table, table.candidates
        self._editing = editing

    def can_decide(self, choice: Choice | None) -> bool:
        if self._table.selected_count() > 1:
            return True
        step, would_change = self._step(choice), self._session.decisions.would_change
        return bool(step.questions) or any(
            would_change(candidate, made) for candidate, made in step.choices
        )

    def decide(self, choice: Choice | None) -> None:
        """Decide on the selection and move on, so that one key works down the list."""
        if self._editing.is_recounting:
            self._session.notify("The new class is still being counted. Decide when it shows.")
            return
        selected, ticks = self._table.selected(), self._model.ticks
        decisions = self._session.decisions.snapshot()

        def plan(job: Job) -> tuple[Step, Changes]:
            step = step_for(without_covered_forms(selected), choice, ticks, decisions, job)
            return step, step.changes(ticks, decisions, job)

        def take(planned: tuple[Step, Changes]) -> None:
            self._carry_out(*planned, choice)

        self._plan_and_take(len(selected), plan, take)

    @property
    def sure_count(self) -> int:
        """How many of the listed axioms and shapes are sure, undecided and still ticked."""
        sure, ticks = self._model.listing.sure, self._model.ticks
        changed = (form for row in ticks.changed_rows for form in sure.get(row, ()))
        return sum(map(len, sure.values())) - sum(is_set_aside(form, ticks) for form in changed)

    def accept_the_sure(self) -> None:
        """Accept what is sure in the whole list as one step, and go to the first row left."""
        session, ticks = self._session, self._model.ticks
        sure = [form for forms in self._model.listing.sure.values() for form in forms]
        decisions = session.decisions.snapshot()

        def plan(job: Job) -> Changes:
            return sure_step(job.stoppable(sure), ticks, decisions).changes(ticks, decisions, job)

        def take(changes: Changes) -> None:
            session.take_changes(changes)
            self._table.setFocus()
            self._table.go_to_first(self.is_undecided)

        self._plan_and_take(len(sure), plan, take)

    def _plan_and_take(
        self, size: int, plan: Callable[[Job], T], take: Callable[[T], None]
    ) -> None:
        """Plan a decision on so many lines and make it, in a worker if they are many."""
        if size > _MOST_DECIDED_AT_ONCE:  # the commands wait for what cannot be stopped
            self._session.jobs.start("deciding", plan, take, "Deciding", stoppable=False)
        else:
            take(plan(Job()))

    def _carry_out(self, step: Step, changes: Changes, choice: Choice | None) -> None:
        """Make the planned decisions, say what was left out, and go to the next line to decide."""
        session, table, line = self._session, self._table, self._table.current()
        if step.questions and table.selected_count() == 1:
            session.notify(
                "Only you can answer this question. Tick one answer by its number, and accept."
            )
            return
        session.take_changes(changes)
        self._report_left_out(step)
        if not table.isVisible():  # the next row may be nowhere in the view that stands for it
            return
        is_all_selected = table.selected_count() == len(self._model.lines)
        if is_all_selected and not (step.questions or step.without_shape):
            return
        is_in_open_row = isinstance(line, Form) and self.is_undecided(line.row)
        is_apart = isinstance(line, QueueRow) and is_stricter(line.proposed[0])
        if choice and self._model.shows_queue and not (is_in_open_row or is_apart):
            table.go_to_first(self.is_undecided, table.after_selection)
        elif choice:
            table.go_to(table.after_selection)

    def _step(self, choice: Choice | None) -> Step:
        selected = without_covered_forms(self._table.selected())
        return step_for(selected, choice, self._model.ticks, self._session.decisions)

    def is_undecided(self, line: TableLine) -> bool:
        """Tell whether the line is a row that waits for the user, as a stricter one does not."""
        if not isinstance(line, QueueRow) or is_stricter(line.proposed[0]):
            return False
        return bool(line.undecided(self._session.decisions))

    def _report_left_out(self, step: Step) -> None:
        left_out = (
            (step.questions, "Left {} (?) for you to decide singly.", "question"),
            (step.rejected, "Kept {}.", "earlier rejection"),
            (step.without_shape, "Skipped {} that SHACL Core cannot say.", "axiom"),
        )
        sentences = [text.format(counted(count, noun)) for count, text, noun in left_out if count]
        if sentences:
            self._session.notify(" ".join(sentences))
