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
        self._changed: dict[Statement, bool] = {}  # what the user has ticked or unticked

    def ticked(self, row: QueueRow, decisions: Decisions) -> list[Candidate]:
        """Return the row's ticked forms. A question has none until the user ticks an answer."""
        usual = [] if row.asks(decisions) else row.undecided(decisions)
        if not self._changed:
            return usual
        kept = {form.statement: form for form in usual if not self.is_unticked(form)}
        for form in row.forms:
            if self._changed.get(form.statement) and not decisions.about(form.statement):
                kept.setdefault(form.statement, form)
        return list(kept.values())

    def is_ticked(self, row: QueueRow, form: Candidate, decisions: Decisions) -> bool:
        return any(ticked.statement is form.statement for ticked in self.ticked(row, decisions))

    def is_unticked(self, form: Candidate) -> bool:
        """Tell whether the user has taken the form's tick away."""
        return bool(self._changed) and self._changed.get(form.statement) is False

    def toggle(self, row: QueueRow, form: Candidate, decisions: Decisions) -> None:
        """Tick or untick a form. A question takes one answer, so its other ticks are cleared."""
        ticked = not self.is_ticked(row, form, decisions)
        if row.asks(decisions):
            for answer in row.forms:
                self._changed.pop(answer.statement, None)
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
    """Return the forms that an unfolded row shows.

    They are the proposed, ticked and decided ones, and a few others that are new and hold.
    """
    places = {form.statement: place for place, form in enumerate(row.proposed)}
    ticked = {form.statement for form in ticks.ticked(row, decisions)}
    proposed = [form for form in row.forms if form.statement in places]
    proposed.sort(key=lambda form: (form.kind, places[form.statement]))
    others = [form for form in row.forms if form.statement not in places]
    others.sort(key=lambda form: not isinstance(form.statement, PropertyDomain | PropertyRange))
    alternatives = [form.statement for form in others if _is_new_and_holds(form, tolerance)]
    shown = ticked.union(alternatives[:_MOST_ALTERNATIVES])
    return proposed + [
        form for form in others if form.statement in shown or decisions.about(form.statement)
    ]


def _is_new_and_holds(form: Candidate, tolerance: Tolerance) -> bool:
    if form.review.status != Status.NEW or (form.kind == "axiom" and form.contradicted):
        return False
    counts = form.counts
    return counts.reference > 0 and counts.misses <= tolerance.error_rate * counts.reference


@dataclass
class Step:
    """The decisions of one key press, which are one undo step, and counts of what it leaves out."""

    choices: list[tuple[Candidate, Choice | None]] = field(default_factory=list)
    questions: int = 0  # that are left unanswered
    rejected: int = 0  # earlier rejections that stand
    without_shape: int = 0  # axioms that were to be accepted as a shape, and have none


def step_for(
    selected: Sequence[Candidate | QueueRow],
    choice: Choice | None,
    ticks: Ticks,
    decisions: Decisions,
    job: Job | None = None,
) -> Step:
    """Return what making this choice does to the selection. None takes decisions back.

    Accepting many never answers a question or overrules a rejection.
    """

    def is_rejected(line: Candidate | QueueRow) -> bool:
        return isinstance(line, Candidate) and decisions.choice(line.statement) == Choice.REJECTED

    step, is_alone = Step(), len(selected) == 1
    is_accepting = choice in (Choice.ACCEPTED, Choice.AS_SHAPE)
    # Someone who selects nothing but rejected candidates has changed her mind.
    is_careful = is_accepting and not is_alone and not all(map(is_rejected, selected))
    for line in job.stoppable(selected) if job else selected:
        if isinstance(line, QueueRow):
            choices = list(_choices_for_row(line, choice, ticks, decisions, is_alone))
            step.choices += choices
            if is_accepting and not choices:
                if line.asks(decisions):
                    step.questions += 1
                elif is_careful and line.choice(decisions) == Choice.REJECTED:
                    step.rejected += 1
        elif is_careful and is_rejected(line):
            step.rejected += 1
        elif is_careful and is_question(line):
            step.questions += 1
        else:
            step.choices.append((line, choice))
    if choice == Choice.AS_SHAPE:
        step.without_shape = sum(made == choice and not form.shape for form, made in step.choices)
    return step


def _choices_for_row(
    row: QueueRow, choice: Choice | None, ticks: Ticks, decisions: Decisions, is_alone: bool
) -> Iterator[tuple[Candidate, Choice | None]]:
    """Yield the choice for each of the row's forms that the key acts on.

    A key acts on the undecided forms. On a decided row by itself, it changes the decision.
    """
    if choice is None:
        yield from ((form, None) for form in row.forms)
        return
    undecided = row.undecided(decisions)
    if choice == Choice.REJECTED:
        taken = undecided or (row.accepted(decisions) if is_alone else [])
        yield from ((form, choice) for form in taken)
        return
    taken = ticks.ticked(row, decisions)
    if is_alone and not taken and not undecided:
        taken = row.accepted(decisions) or [
            form for form in row.proposed if not is_question(form) and not ticks.is_unticked(form)
        ]
    yield from ((form, choice) for form in taken)
    yield from ((form, Choice.REJECTED) for form in undecided if ticks.is_unticked(form))
