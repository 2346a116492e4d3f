"""What a key does to the selected rows and candidates, given the ticks on their forms."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from desktop.state.part_ticks import PartLine
from desktop.state.queue import QueueRow
from desktop.state.ticks import Ticks, is_an_option
from miner.jobs import Job
from miner.model.axioms import PropertyDomain, PropertyRange
from miner.model.candidates import Candidate, Statement, Tolerance
from miner.review.rows.rows import Row, is_question
from miner.workflows.projects.decisions import Changes, Choice, Decisions, ShapeWording

_MOST_ALTERNATIVES = 4
_ACCEPTING = (Choice.ACCEPTED, Choice.AS_SHAPE)


class TickedRow(NamedTuple):
    """What the evidence pane shows of a row."""

    row: QueueRow
    fact: Row  # as accepting would leave it
    ticked: list[Candidate]
    offered: list[Candidate]
    parts: list[PartLine]
    wordings: list[ShapeWording]  # that she has set for its shapes
    is_among_several: bool  # other rows are selected too


def offered_forms(
    row: QueueRow, ticks: Ticks, decisions: Decisions, tolerance: Tolerance
) -> list[Candidate]:
    """Return the forms that an unfolded row shows.

    They are the proposed, ticked and decided ones, and a few others that are new and hold.
    """
    places = {form.statement: place for place, form in enumerate(row.proposed)}
    ticked = {form.statement for form in ticks.chosen(row, decisions)}
    proposed = [form for form in row.forms if form.statement in places]
    proposed.sort(key=lambda form: (form.kind, places[form.statement]))
    others = [form for form in row.forms if form.statement not in places]
    others.sort(key=lambda form: not isinstance(form.statement, PropertyDomain | PropertyRange))
    alternatives = [form.statement for form in others if is_an_option(form, tolerance)]
    shown = ticked.union(alternatives[:_MOST_ALTERNATIVES])
    others = [form for form in others if form.statement in shown or decisions.about(form.statement)]
    offered: dict[Statement, Candidate] = {}
    for form in (*proposed, *others):
        for version in [form] if decisions.about(form.statement) else ticks.as_versions([form]):
            offered.setdefault(version.statement, version)
    return list(offered.values())


@dataclass
class Step:
    """The decisions of one key press, which are one undo step, and counts of what it leaves out."""

    choices: list[tuple[Candidate, Choice | None]] = field(default_factory=list)
    replaced: list[Candidate] = field(default_factory=list)  # by versions among the choices
    questions: int = 0  # that are left unanswered
    rejected: int = 0  # earlier rejections that stand
    without_shape: int = 0  # axioms that were to be accepted as a shape, and have none

    def changes(self, ticks: Ticks, decisions: Decisions, job: Job | None = None) -> Changes:
        """Return the changes to make, with the severities and messages that the user has set."""
        changes = decisions.changes_for(job.stoppable(self.choices) if job else self.choices)
        if ticks.wordings:
            for statement, decision in changes.items():
                if decision and decision.choice in _ACCEPTING and not decision.wording:
                    changes[statement] = decision.worded(ticks.wording_of(decision.candidate))
        rejections = decisions.changes_for((form, Choice.REJECTED) for form in self.replaced)
        for statement, rejection in rejections.items():
            if rejection and statement not in changes:
                changes[statement] = replace(rejection, replaced=True)
        return changes


def sure_step(sure: Iterable[Candidate], ticks: Ticks, decisions: Decisions) -> Step:
    """Return the step that accepts the sure forms, but none that she has changed or decided."""
    return Step(
        [
            (form, Choice.ACCEPTED)
            for form in sure
            if not (decisions.about(form.statement) or is_set_aside(form, ticks))
        ]
    )


def is_set_aside(form: Candidate, ticks: Ticks) -> bool:
    """Tell whether the user has unticked the form, or chosen another class for it."""
    return ticks.is_unticked(form) or ticks.version_of(form) is not None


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
    is_accepting = choice in _ACCEPTING
    # Someone who selects nothing but rejected candidates has changed her mind.
    is_careful = is_accepting and not is_alone and not all(map(is_rejected, selected))
    for line in job.stoppable(selected) if job else selected:
        if isinstance(line, QueueRow):
            choices = list(_choices_for_row(line, choice, ticks, decisions, is_alone))
            step.choices += choices
            if is_accepting:
                step.replaced += filter(ticks.version_of, ticks.chosen(line, decisions))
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
            if choice and (original := ticks.original_of(line)):
                step.replaced.append(original)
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
    if is_alone and not taken and row.asks_yes_or_no:
        taken = undecided or row.accepted(decisions) or [*row.proposed]
    if is_alone and not taken and not undecided:
        taken = row.accepted(decisions) or [
            form for form in row.proposed if not is_question(form) and not ticks.is_unticked(form)
        ]
    yield from ((form, choice) for form in taken)
    yield from ((form, Choice.REJECTED) for form in undecided if ticks.is_unticked(form))
