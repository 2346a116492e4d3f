"""Changing the selected rows in place: ticking parts, widening a class, and wording shapes."""

from PySide6.QtCore import QObject

from desktop.candidates.table import CandidatesTable
from desktop.candidates.wording_dialog import Scope, WordingDialog
from desktop.session import Session
from desktop.state.deciding import Step
from desktop.state.lines import without_covered_forms
from desktop.state.part_ticks import PartLine, Switch
from desktop.state.queue import QueueRow
from desktop.state.ticks import Version
from miner.jobs import Job
from miner.model.candidates import Candidate, Status
from miner.model.terms import Term
from miner.review.rows.rows import as_version_of
from miner.syntax.quantities import counted
from miner.syntax.tokens import plain_text
from miner.workflows.projects.decisions import Changes, Choice, ShapeWording
from miner.workflows.running.widening import widened

_MOST_SWITCHED_AT_ONCE = 200  # rows; more would hold up the window
_RECOUNTING = "widening"  # the slot of a job
_SAVED = "That is saved already. To change it, use Replace or Remove."


class RowEditing(QObject):
    """Changes what accepting the selected rows takes. In a decided row, it changes the decision."""

    def __init__(self, session: Session, table: CandidatesTable) -> None:
        super().__init__(table)
        self._session, self._table, self._model = session, table, table.candidates
        session.runs.opened.connect(lambda: session.jobs.discard(_RECOUNTING))

    @property
    def is_recounting(self) -> bool:
        return self._session.jobs.is_running(_RECOUNTING)

    @property
    def can_edit(self) -> bool:
        jobs = self._session.jobs
        is_free = not (jobs.is_writing or jobs.is_running("workspace"))
        return is_free and self._is_in_view and self._table.current() is not None

    @property
    def _is_in_view(self) -> bool:
        """Whether the table is shown, or the diagram that stands for it."""
        return (self._table.focusProxy() or self._table).isVisible()

    def toggle_part(self, number: int, only_usual: bool = False) -> None:
        """Tick or untick a part of the current row, and set it alike in the other selected rows.

        With `only_usual`, the number must stand for its usual aspect.
        """
        current = self._table.current()
        if not self.can_edit or not isinstance(current, QueueRow):
            return
        selected = self._table.selected()
        rows = [current, *(row for row in selected if isinstance(row, QueueRow) and row != current)]
        parts = self._model.part_ticks(self._session.decisions.snapshot())

        def plan(job: Job) -> list[Switch]:
            return parts.switches(job.stoppable(rows), number, only_usual)

        def take(switches: list[Switch]) -> None:
            self._switch(switches)
            if len(rows) > 1 and switches:
                done = "Ticked" if switches[0].is_on else "Unticked"
                self._session.notify(f"{done} that part in {counted(len(switches), 'row')}.")

        if len(rows) > _MOST_SWITCHED_AT_ONCE:
            self._session.jobs.start("deciding", plan, take, "Ticking", stoppable=False)
        else:
            take(plan(Job()))

    def _switch(self, switches: list[Switch]) -> None:
        session = self._session
        choices = [choice for switch in switches for choice in switch.choices]
        for row, is_on, forms, _ in switches:
            self._model.ticks.set(row, forms, is_on, session.decisions)
        if any(self._is_saved(form) for form, _ in choices):
            session.notify(_SAVED)
        session.take_changes(Step(choices).changes(self._model.ticks, session.decisions))
        self._model.ticked.emit()

    def choose_class(self, number: int, term: Term) -> None:
        """Give a part of the current row another class, once a worker has counted it so."""
        session, row = self._session, self._table.current()
        if not self.can_edit or not isinstance(row, QueueRow):
            return
        line = next((line for line in self._lines(row) if line.number == number), None)
        if line is None or term == line.chosen_class or term not in line.classes:
            return
        forms = [*line.part.forms, *line.part.shared]
        if any(map(self._is_saved, forms)):
            session.notify(_SAVED)
            return
        if term == line.part.named_class:
            session.jobs.discard(_RECOUNTING)
            self._take_versions(row, line, [(form, None) for form in forms])
            return
        workspace, tolerance = session.workspace, session.runs.tolerance
        reviewer = session.runs.reviewer()

        def recount(job: Job) -> list[tuple[Candidate, Version | None]]:
            versions: list[tuple[Candidate, Version | None]] = []
            recounted = widened(forms, term, workspace, tolerance, job)
            with reviewer as reviewing:
                for form, wider in zip(forms, recounted, strict=True):
                    wider = wider and reviewing.with_status(wider)
                    is_new = wider and wider.review.status == Status.NEW
                    version = as_version_of(form, wider) if wider and is_new else None
                    versions.append((form, Version(term, version)))
            return versions

        def take(versions: list[tuple[Candidate, Version | None]]) -> None:
            self._take_versions(row, line, versions)
            if not any(version and version.form for _, version in versions):
                name = workspace.names.label(term)
                session.notify(f"The ontology already says that of {name}, so nothing is added.")

        session.jobs.start(_RECOUNTING, recount, take)

    def _take_versions(
        self, row: QueueRow, line: PartLine, versions: list[tuple[Candidate, Version | None]]
    ) -> None:
        """Put the versions in the place of their forms, at once for those that are accepted."""
        ticks, decisions, step = self._model.ticks, self._session.decisions, Step()
        switch = self._model.part_ticks(decisions).switch_on(row, line.part)
        if switch.ticks:
            ticks.set(row, switch.ticks, True, decisions)
        choices = {form.statement: choice for form, choice in switch.choices}
        for form, version in versions:
            before = decisions.about(form.statement)
            choice = choices.get(form.statement, before.choice if before else None)
            if choice is None:
                ticks.set_version(row, form, version)
                step.choices.append((form, None))
            elif choice != Choice.REJECTED and version:
                step.replaced.append(form)
                if version.form:
                    step.choices.append((version.form, choice))
                    if before and before.wording:
                        ticks.set_wording(version.form, before.wording)
        self._session.take_changes(step.changes(ticks, decisions))
        self._model.show_forms_again(row)

    def word_shapes(self) -> None:
        """Ask for the severity and the message of the selection's shapes, or of one part's."""
        selected = without_covered_forms(self._table.selected())
        forms = [form for line in selected for form in self._taken(line) if form.shape]
        if not forms:
            self._session.notify("Nothing that is selected and ticked has a shape.")
            return
        whole = "the whole row" if len(selected) == 1 else f"all {len(selected):,} selected rows"
        scopes = [self._scope(whole, forms)]
        if len(selected) == 1 and isinstance(row := selected[0], QueueRow):
            lines = [line for line in self._lines(row) if line.is_ticked]
            for line in lines if len(lines) > 1 else ():
                saying = [*line.part.saying, *self._model.ticks.as_versions([*line.part.saying])]
                statements = {form.statement for form in saying}
                if of_part := [form for form in forms if form.statement in statements]:
                    scopes.append(self._scope(plain_text(line.phrase), of_part))
        WordingDialog(self._table, scopes, self._set_wording).open()

    def _scope(self, caption: str, forms: list[Candidate]) -> Scope:
        return Scope(caption, forms, self._model.wording_of(forms[0]) or ShapeWording())

    def _set_wording(self, forms: list[Candidate], wording: ShapeWording) -> None:
        """Word the accepted forms at once, and the others when they are accepted."""
        session = self._session
        changes: Changes = {}
        for form in forms:
            decision = session.decisions.about(form.statement)
            if decision is None or decision.choice == Choice.REJECTED:
                self._model.ticks.set_wording(form, wording)
            elif decision.written and decision.is_shape:
                session.notify(_SAVED)
            else:
                changes[form.statement] = decision.worded(wording)
        session.take_changes(changes)
        self._model.ticked.emit()

    def _taken(self, line: Candidate | QueueRow) -> list[Candidate]:
        if isinstance(line, Candidate):
            return [line]
        decisions = self._session.decisions
        return [*line.accepted(decisions), *self._model.ticks.ticked(line, decisions)]

    def _lines(self, row: QueueRow) -> list[PartLine]:
        return self._model.part_ticks(self._session.decisions).lines(row)

    def _is_saved(self, form: Candidate) -> bool:
        decision = self._session.decisions.about(form.statement)
        return decision is not None and decision.written and not decision.removes
