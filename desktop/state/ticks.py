"""What the user has changed in rows that she has not yet decided: ticks, classes and wordings."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from desktop.state.queue import QueueRow, as_taken
from miner.model.candidates import Candidate, Review, Statement, Status, Tolerance
from miner.model.terms import Term
from miner.review.rows.rows import Row
from miner.workflows.projects.decisions import Decisions, ShapeWording


class Version(NamedTuple):
    """A form as it reads with a wider class."""

    wider: Term
    form: Candidate | None  # None where the ontology says that already


class Ticks:
    """Which undecided forms accepting a row would take. At first they are the proposed ones.

    A tick belongs to a form of the run. Where the form has a version, that is taken in its place.
    """

    def __init__(self) -> None:
        self.changed_rows: set[str] = set()  # their ids; no other row needs a look at the ticks
        self.wordings: dict[Statement, ShapeWording] = {}
        self._changed: dict[Statement, bool] = {}  # what the user has ticked or unticked
        self._versions: dict[Statement, Version] = {}
        self._originals: dict[Statement, Candidate] = {}  # by the statement of their version

    def chosen(self, row: QueueRow, decisions: Decisions) -> list[Candidate]:
        """Return the run's forms that have a tick. A question has none until she ticks one."""
        usual = [] if row.asks(decisions) else row.undecided(decisions)
        if not self._changed:
            return usual
        kept = {form.statement: form for form in usual if not self.is_unticked(form)}
        for form in row.forms:
            if self._changed.get(form.statement) and not decisions.about(form.statement):
                kept.setdefault(form.statement, form)
        return list(kept.values())

    def ticked(self, row: QueueRow, decisions: Decisions) -> list[Candidate]:
        """Return what accepting the row takes."""
        return self.as_versions(self.chosen(row, decisions))

    def as_versions(self, forms: list[Candidate]) -> list[Candidate]:
        """Return the forms, with its version in the place of each that has one."""
        if not self._versions:
            return forms
        versions = (self._versions.get(form.statement, Version("", form)).form for form in forms)
        return list({form.statement: form for form in versions if form}.values())

    def fact(self, row: QueueRow, decisions: Decisions) -> Row:
        """Return the row as accepting it would leave it, for its title and its figures."""
        if row.fact.id not in self.changed_rows or not row.undecided(decisions):
            return row.fact
        taken = [*row.accepted(decisions), *self.ticked(row, decisions)]
        if not taken or row.asks(decisions):
            return row.fact
        others = (replace(form, review=Review()) for form in row.forms if form.kind == "axiom")
        return Row(row.fact.id, (*map(as_taken, taken), *others))

    def is_ticked(self, row: QueueRow, form: Candidate, decisions: Decisions) -> bool:
        return any(ticked.statement is form.statement for ticked in self.ticked(row, decisions))

    def is_unticked(self, form: Candidate) -> bool:
        """Tell whether the user has taken the form's tick away."""
        return bool(self._changed) and self._changed.get(form.statement) is False

    def is_changed(self, form: Candidate) -> bool:
        return bool(self._changed) and form.statement in self._changed

    def version_of(self, form: Candidate) -> Version | None:
        return self._versions.get(form.statement) if self._versions else None

    def original_of(self, form: Candidate) -> Candidate | None:
        """Return the form of the run whose place this version takes."""
        return self._originals.get(form.statement) if self._originals else None

    def toggle(self, row: QueueRow, form: Candidate, decisions: Decisions) -> None:
        is_ticked = self.is_ticked(row, form, decisions)
        self.set(row, [self.original_of(form) or form], not is_ticked, decisions)

    def set(
        self, row: QueueRow, forms: Iterable[Candidate], ticked: bool, decisions: Decisions
    ) -> None:
        """Tick or untick forms. A question takes one answer, so its other ticks are cleared."""
        self.changed_rows.add(row.fact.id)
        if row.asks(decisions):
            for answer in row.forms:
                self._changed.pop(answer.statement, None)
            if not ticked:
                return
        self._changed |= {form.statement: ticked for form in forms}

    def set_version(self, row: QueueRow, form: Candidate, version: Version | None) -> None:
        """Put a version in the form's place, or with None go back to the form itself."""
        self.changed_rows.add(row.fact.id)
        if (before := self._versions.pop(form.statement, None)) and before.form:
            self._originals.pop(before.form.statement, None)
        if version:
            self._versions[form.statement] = version
            if version.form:
                self._originals[version.form.statement] = form

    def wording_of(self, form: Candidate) -> ShapeWording | None:
        if not self.wordings:
            return None
        return self.wordings.get((self.original_of(form) or form).statement)

    def set_wording(self, form: Candidate, wording: ShapeWording) -> None:
        self.wordings[(self.original_of(form) or form).statement] = wording


def is_an_option(form: Candidate, tolerance: Tolerance) -> bool:
    """Tell whether a hidden form is new and holds, so that the user may want it all the same."""
    if form.review.status != Status.NEW or (form.kind == "axiom" and form.contradicted):
        return False
    counts = form.counts
    return counts.reference > 0 and counts.misses <= tolerance.error_rate * counts.reference
