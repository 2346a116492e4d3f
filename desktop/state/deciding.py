"""What a key does to the selected rows and candidates, given the ticks on their forms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from desktop.state.queue import QueueRow
from miner.jobs import Job
from miner.model.axioms import PropertyDomain, PropertyRange
from miner.model.candidates import Candidate, Statement, Status, Tolerance
from miner.review.rows.rows import is_question
from miner.workflows.projects.decisions import Choice, Decisions

_MOST_ALTERNATIVES = 4


class Ticks:
    """Which undecided forms accepting a row would take. At first they are the recommended."""

    def __init__(self) -> None:
        self._changed: dict[Statement, bool] = {}

    def ticked(self, row: QueueRow, decisions: Decisions) -> list[Candidate]:
        usual = [] if row.asks(decisions) else row.undecided(decisions)
        if not self._changed:
            return usual
        kept = {one.statement: one for one in usual if not self.is_unticked(one)}
        for one in row.forms:
            if self._changed.get(one.statement) and not decisions.about(one.statement):
                kept.setdefault(one.statement, one)
        return list(kept.values())

    def is_ticked(self, row: QueueRow, form: Candidate, decisions: Decisions) -> bool:
        return any(one.statement is form.statement for one in self.ticked(row, decisions))

    def is_unticked(self, form: Candidate) -> bool:
        """By the user."""
        return bool(self._changed) and self._changed.get(form.statement) is False

    def toggle(self, row: QueueRow, form: Candidate, decisions: Decisions) -> None:
        """A question takes one answer."""
        ticked = not self.is_ticked(row, form, decisions)
        if row.asks(decisions):
            for one in row.forms:
                self._changed.pop(one.statement, None)
            if not ticked:
                return
        self._changed[form.statement] = ticked


class TickedRow(NamedTuple):
    """What the evidence pane shows of a row."""

    row: QueueRow
    ticked: list[Candidate]
    offered: list[Candidate]


def offered_forms(
    row: QueueRow, ticks: Ticks, decisions: Decisions, tolerance: Tolerance
) -> list[Candidate]:
    """The proposed, ticked and decided forms, then a few others that are new and hold."""
    places = {one.statement: place for place, one in enumerate(row.proposed)}
    ticked = {one.statement for one in ticks.ticked(row, decisions)}
    proposed = [one for one in row.forms if one.statement in places]
    proposed.sort(key=lambda one: (one.kind, places[one.statement]))
    others = [one for one in row.forms if one.statement not in places]
    others.sort(key=lambda one: not isinstance(one.statement, PropertyDomain | PropertyRange))
    alternatives = [
        one.statement
        for one in others
        if one.review.status == Status.NEW
        and not (one.kind == "axiom" and one.contradicted)
        and one.counts.reference
        and one.counts.misses <= tolerance.error_rate * one.counts.reference
    ]
    shown = ticked.union(alternatives[:_MOST_ALTERNATIVES])
    return proposed + [
        one for one in others if one.statement in shown or decisions.about(one.statement)
    ]


@dataclass
class Step:
    """One undo step, and what it leaves out."""

    choices: list[tuple[Candidate, Choice | None]] = field(default_factory=list)
    questions: int = 0
    rejected: int = 0  # earlier rejections that stand
    without_shape: int = 0


def step_for(
    selected: Sequence[Candidate | QueueRow],
    choice: Choice | None,
    ticks: Ticks,
    decisions: Decisions,
    job: Job | None = None,
) -> Step:
    """Accepting many never answers a question or overrules a rejection."""
    step, is_alone = Step(), len(selected) == 1
    is_accepting = choice in (Choice.ACCEPTED, Choice.AS_SHAPE)
    # Someone who selects nothing but rejected candidates has changed her mind.
    is_careful = (is_accepting and not is_alone) and not all(
        isinstance(one, Candidate) and decisions.choice(one.statement) == Choice.REJECTED
        for one in selected
    )
    for one in job.stoppable(selected) if job else selected:
        if isinstance(one, QueueRow):
            choices = list(_of_row(one, choice, ticks, decisions, is_alone))
            step.choices += choices
            if is_accepting and not choices:
                step.questions += one.asks(decisions)
                step.rejected += is_careful and one.choice(decisions) == Choice.REJECTED
        elif is_careful and decisions.choice(one.statement) == Choice.REJECTED:
            step.rejected += 1
        elif is_careful and is_question(one):
            step.questions += 1
        else:
            step.choices.append((one, choice))
    if choice == Choice.AS_SHAPE:
        step.without_shape = sum(made == choice and not one.shape for one, made in step.choices)
    return step


def _of_row(
    row: QueueRow, choice: Choice | None, ticks: Ticks, decisions: Decisions, is_alone: bool
) -> Iterator[tuple[Candidate, Choice | None]]:
    """A key acts on the undecided forms. On a decided row by itself, it changes the decision."""
    if choice is None:
        yield from ((one, None) for one in row.forms)
        return
    undecided = row.undecided(decisions)
    if choice == Choice.REJECTED:
        taken = undecided or (row.accepted(decisions) if is_alone else [])
        yield from ((one, choice) for one in taken)
        return
    taken = ticks.ticked(row, decisions)
    if is_alone and not taken and not undecided:
        recommended = [one for one in row.proposed if not is_question(one)]
        taken = row.accepted(decisions) or [x for x in recommended if not ticks.is_unticked(x)]
    yield from ((one, choice) for one in taken)
    yield from ((one, Choice.REJECTED) for one in undecided if ticks.is_unticked(one))
