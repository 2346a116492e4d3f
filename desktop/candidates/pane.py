"""The candidates table with its filters, and the line that says what it shows and hides."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QWidget

from desktop.candidates import captions
from desktop.candidates.deciding import Deciding
from desktop.candidates.editor import CandidateEditor
from desktop.candidates.filter_bar import FilterBar
from desktop.candidates.model import CandidatesModel
from desktop.candidates.row_editing import RowEditing
from desktop.candidates.table import CandidatesTable
from desktop.session import Session
from desktop.state import columns
from desktop.state.deciding import TickedRow
from desktop.state.editing import editable
from desktop.state.lines import Form, TableLine, candidate_of, candidates_in
from desktop.state.listing import Filter, Show
from desktop.state.preferences import Preferences
from desktop.state.queue import QueueRow
from desktop.widgets.controls import ElidedLabel, button, column, holding, label, restyle, row
from miner.model.candidates import Candidate, Statement
from miner.review.reasons import BORROWED
from miner.review.rows.rows import is_question, is_stricter
from miner.syntax.quantities import counted
from miner.workflows.projects.edits import as_stated
from miner.workflows.running.methods import method_named
from miner.workflows.running.verification import verify

_USUAL_WAY_BACK = 100  # lines from the cursor to what Undo concerns
_CAME_BACK = "came back"  # the key of a notice


class CandidatesPane(QWidget):
    """The table with its filters and footer. It follows the run, and verifies the selection."""

    selection_changed = Signal()
    namespaces_wanted = Signal()
    sure_wanted = Signal()
    view_wanted = Signal()  # she asked for a row, and the open tab may have no table
    replace_wanted = Signal(object)  # a Candidate that the files state
    row_chosen = Signal()  # elsewhere than in the table

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.model = CandidatesModel(session)
        self.table = CandidatesTable(self.model)
        self.filters = FilterBar(session)
        self.editing = RowEditing(session, self.table)
        self.deciding = Deciding(session, self.table, self.editing)
        self.preferences = Preferences()  # the window puts its own here
        self.advice = label(tone="warning", wrap=True)
        self.summary = ElidedLabel("muted")
        self.sure_button = button(
            "",
            self.sure_wanted.emit,
            "Accept the listed axioms and shapes that are sure. The other parts of their rows "
            "stay undecided. (Shift+A)",
        )
        self.sure_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.caveat = label(tone="warning")
        self.verify_button = button(
            "Verify",
            self.verify,
            "Recount on the whole graph the listed candidates that rest on a sample, or only "
            "the selected ones if you have selected several.",
        )
        self.progress = label(tone="strong")
        self.namespaces_button = button(
            "Your namespaces…",
            self.namespaces_wanted.emit,
            "Axioms about borrowed terms are not recommended. Say which terms are yours.",
        )
        self.idle_hint = ""
        self._sought: Callable[[TableLine], object] | None = None  # in the next listing
        self._columns: tuple[columns.Column, ...] = ()
        self._user_chose_view = False
        buttons = (self.namespaces_button, self.verify_button, self.sure_button)
        footer = row(self.progress, self.caveat, self.summary, *buttons)
        self._listed = holding(column(self.filters, self.advice, self.table, footer))
        self._views = column(self._listed)
        self._instead: QWidget | None = None
        self.setLayout(self._views)
        self.filters.changed.connect(self._apply_filter)
        self.filters.show_box.activated.connect(self._note_choice_of_view)
        self.filters.text.returnPressed.connect(self.focus_table)
        self.model.listed.connect(self._after_listing)
        self.table.chosen.connect(self._inspect)
        self.table.part_wanted.connect(self.editing.toggle_part)
        self.table.column_chosen.connect(self._choose_column)
        self.model.ticked.connect(self._inspect)
        self.model.ticked.connect(self._show_progress)
        session.runs.opened.connect(self._open_run)
        session.runs.extended.connect(self._describe)
        session.runs.reviewed.connect(self._after_review)
        session.runs.inspected.connect(self._let_go)
        session.runs.select_requested.connect(self._seek)
        session.jobs.busy_changed.connect(lambda: self.verify_button.setDisabled(session.jobs.busy))
        session.decisions_changed.connect(self.table.viewport().update)
        self._open_run()

    def set_idle_hint(self, hint: str) -> None:
        """Set what the empty table says while there is no run."""
        self.idle_hint = hint
        self._describe()

    def focus_table(self) -> None:
        self.table.setFocus()
        if not self.table.current():
            self.table.go_to(0)

    def show_instead(self, view: QWidget | None) -> None:
        """Show another view of the candidates in the table's place, or with None the table.

        Behind the view, the table still holds the selection.
        """
        before, self._instead = self._instead or self._listed, view
        if (after := view or self._listed) is not before:
            self._views.addWidget(after)
            after.show()
            self.table.setFocusProxy(view)  # type: ignore[arg-type]
            self.table.setFocus()
            before.hide()
            self.selection_changed.emit()

    def select_row(self, candidate: Candidate) -> None:
        """Select a candidate, or its whole row if it is recommended, in a view that lists it."""
        statement, session = candidate.statement, self._session
        in_run = next(
            (other for other in session.runs.candidates if other.statement == statement), candidate
        )
        holds_it = partial(_has, statement=in_run.statement)

        def holds_or_equals_it(line: TableLine) -> bool:
            return holds_it(line) or (isinstance(line, Candidate) and line.statement == statement)

        if decision := session.decisions.about(statement):
            show = Show.ACCEPTED
        elif in_run.review.recommended:
            show = Show.RECOMMENDED
        else:
            show = Show.ALL
        view_suits = decision or self.model.shows_queue == (show == Show.RECOMMENDED)
        if not (view_suits and self.table.go_to_first(holds_it)):
            self.table.clearSelection()
            self._look_in(show, holds_or_equals_it)
        self.row_chosen.emit()

    def inspected(self) -> Candidate | TickedRow | None:
        """Return what the evidence pane should show for the current line."""
        line = self.table.current()
        if isinstance(line, QueueRow):
            return self.model.ticked_row(line, self.table.selected_count() > 1)
        return candidate_of(line)

    def edit(self) -> None:
        """Open the editor on the current line.

        With a row, the user may start from any form that is offered, the ticked axioms first.
        To edit what the files state is to replace it there.
        """
        shown, names = self.inspected(), self._session.workspace.names
        if isinstance(shown, TickedRow):
            ticked = {form.statement for form in shown.ticked}
            forms = sorted(
                shown.offered, key=lambda form: (form.statement not in ticked, form.kind)
            )
        else:
            forms = [shown] if shown else []
        ontology, decisions = self._session.workspace.ontology, self._session.decisions
        stated = [as_stated(form, ontology, decisions) for form in forms]
        unstated = [form for form, held in zip(forms, stated, strict=True) if not held]
        texts = [(form, text) for form in unstated if (text := editable(form.statement, names))]
        if stated and stated[0]:
            self.replace_wanted.emit(stated[0])
        elif texts:
            CandidateEditor(self, self._session, self.model.ticks, texts).open()
        elif forms:
            self._session.notify(
                "Axiomine only lists this kind of axiom, so it cannot be edited here."
            )

    def go_to_form(self, statement: Statement) -> bool:
        """Unfold the current row and select this form of it. Return whether it was there."""
        if row := self.table.current():
            self.table.unfold(self.model.lines.index(row), True)
        self.table.setFocus()
        return self.table.go_to_first(
            lambda line: isinstance(line, Form) and line.candidate.statement is statement
        )

    @property
    def can_verify(self) -> bool:
        return self.model.listing.is_inexact and not self._session.jobs.busy

    def verify(self) -> None:
        """Recount on the whole graph the selected lines if there are several, or else all."""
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

    def _open_run(self) -> None:
        self._session.withdraw(_CAME_BACK)
        self._user_chose_view, self._sought = False, None
        with QSignalBlocker(self.filters):
            self.filters.clear()
            self.filters.choose(Show.ALL)
        self.table.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.model.start_afresh(self.filters.filter())

    def _after_review(self, is_first: bool) -> None:
        """List the reviewed run. After its first review, turn to the queue where that suits."""
        runs = self._session.runs
        any_recommended = any(
            candidate.review.recommended or is_question(candidate) or is_stricter(candidate)
            for candidate in runs.candidates
        )
        shows_all = runs.current is None or method_named(runs.current.run.method).shows_all
        if is_first and any_recommended and not shows_all and not self._user_chose_view:
            self.filters.choose(Show.RECOMMENDED)
        self.model.relist()

    def _note_choice_of_view(self) -> None:
        self._user_chose_view = True

    def _apply_filter(self) -> None:
        self.model.set_filter(self.filters.filter())

    def _seek(self, statement: Statement, whole_row: bool) -> None:
        """Select the line of a statement, in the view of all candidates if this one lacks it."""
        statements = [candidate.statement for candidate in self._session.runs.candidates]
        # Comparing statements is slow, so the very same object is looked for first.
        same = next((other for other in statements if other is statement), None)
        same = same or next((other for other in statements if other == statement), None)
        sought = partial(_has, statement=same or statement)
        nearby = max(0, self.table.currentIndex().row() - _USUAL_WAY_BACK)
        is_listed = self.table.go_to_first(sought, nearby)
        if is_listed and same and not whole_row and self.model.shows_queue:
            is_listed = self.go_to_form(same)
        if same and not is_listed:
            self._look_in(Show.ALL, sought)

    def _look_in(self, show: Show, sought: Callable[[TableLine], object]) -> None:
        """Turn to a view without filters, and select the sought line once it is listed."""
        self._sought = sought
        self.filters.choose(show)
        self.filters.clear()

    def _after_listing(self) -> None:
        if self._sought:
            self.table.go_to_first(self._sought)
            self._sought = None
        elif self._session.runs.is_reviewed and not self.table.selected_count():
            self.table.go_to(0)
            if self.model.shows_queue:
                self.table.go_to_first(self.deciding.is_undecided)
        self._announce_returned_rows()
        self._describe()
        self.selection_changed.emit()

    def _announce_returned_rows(self) -> None:
        """Tell of rows that a decision brought back. The notice stays until they are decided."""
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
                    and self.deciding.is_undecided(line)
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
        """Drop the selection when the evidence pane turns to something else.

        Accept must never act on a row while the evidence of another is shown.
        """
        if inspected and self.isVisible() and self.inspected() not in (None, inspected):
            with QSignalBlocker(self.table):
                self.table.clearSelection()
            self.selection_changed.emit()

    def _describe(self) -> None:
        """Bring all that surrounds the lines up to date: totals, footer, columns and hint."""
        runs, is_inexact = self._session.runs, self.model.listing.is_inexact
        self.filters.show_totals(self.model.listing, len(runs.candidates))
        has_candidates = bool(
            runs.current or self._session.decisions or self.model.filter != Filter()
        )
        for widget in (self.filters, self.table.horizontalHeader()):
            widget.setVisible(has_candidates)
        self.summary.setText(captions.summary_text(self._session, self.model))
        self.advice.setText(captions.advice_text(self._session, self.model))
        self.advice.setVisible(bool(self.advice.text()))
        cut_short = runs.current and not runs.current.run.complete and not runs.is_searching
        caveats = []
        if cut_short:
            caveats.append("Incomplete run.")
        if is_inexact:
            caveats.append("Not exact (~).")
        self.caveat.setText(" ".join(caveats))
        self.caveat.setVisible(bool(caveats))
        self.verify_button.setVisible(is_inexact)
        self.namespaces_button.setVisible(BORROWED in self.model.listing.hidden)
        self._show_progress()
        self._show_columns()
        self.table.hint = captions.empty_hint(self._session, self.model, self.idle_hint)
        if not self.model.lines:
            self.table.viewport().update()

    def _show_progress(self) -> None:
        queue = self.model.listing.queue
        self.progress.setVisible(bool(queue and queue.rows and self.model.shows_queue))
        if queue:
            self.progress.setText(captions.progress_text(queue))
            restyle(self.progress, "tone", "strong" if queue.undecided else "good")
        sure = self.deciding.sure_count
        self.sure_button.setText(f"Accept the sure ({counted(sure, 'form')})")
        self.sure_button.setVisible(sure > 0)

    def _choose_column(self, chosen: columns.Column, is_shown: bool) -> None:
        columns.choose(chosen, is_shown, self.preferences)
        self._show_columns()

    def _show_columns(self) -> None:
        """Show the columns that suit the listing, as the user has changed them."""
        current = self._session.runs.current
        usual: tuple[columns.Column, ...] = columns.USUAL
        if self.model.filter.show not in (Show.RECOMMENDED, Show.HIDDEN):
            usual = columns.columns_for(current.run.method if current else "")
        if (shown := columns.as_chosen(usual, self.preferences)) != self._columns:
            self._columns = shown
            self.table.show_columns(shown)


def _has(line: TableLine, statement: Statement) -> bool:
    """Tell whether the line is the candidate, or the row, of this very statement object."""
    if isinstance(line, QueueRow):
        return any(form.statement is statement for form in line.forms)
    return isinstance(line, Candidate) and line.statement is statement
