"""The recommended rows as a queue that ends: what is left to decide, and where each row stands."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from miner.jobs import Job
from miner.model.candidates import Candidate, Counts, Review, Statement
from miner.model.terms import Term
from miner.review.rows.rows import Row, is_question, rows_of
from miner.workflows.projects.decisions import Choice, Decisions


class Section(NamedTuple):
    """A row stays in the section where it was first listed."""

    came_back: bool
    is_question: bool
    about: Term


@dataclass(frozen=True, eq=False, slots=True)
class QueueRow:
    """Its methods take the decisions, since the user's keys are faster than a review."""

    fact: Row  # without what she rejected and with what she added, for its title and counts
    forms: tuple[Candidate, ...]  # all of them, as last reviewed
    proposed: tuple[Candidate, ...]  # the recommended and the questions, before she decided them
    section: Section

    @property
    def counts(self) -> Counts:
        return self.fact.counts

    @property
    def weakest(self) -> Candidate:
        """The form whose counts the row shows."""
        return next(one for one in self.forms if one.counts is self.counts)

    def undecided(self, decisions: Decisions) -> list[Candidate]:
        """One accepted form answers a question."""
        left = [one for one in self.proposed if not decisions.about(one.statement)]
        if any(map(is_question, left)) and self.accepted(decisions):
            return [one for one in left if not is_question(one)]
        return left

    def asks(self, decisions: Decisions) -> bool:
        return any(map(is_question, self.proposed)) and any(
            map(is_question, self.undecided(decisions))
        )

    def accepted(self, decisions: Decisions) -> list[Candidate]:
        made = (decisions.about(one.statement) for one in self.forms)
        return [one.candidate for one in made if one and one.choice != Choice.REJECTED]

    def choice(self, decisions: Decisions) -> Choice | None:
        """None while a proposed form is undecided."""
        if self.undecided(decisions):
            return None
        if not (accepted := self.accepted(decisions)):
            return Choice.REJECTED
        of_axioms = {decisions.choice(one.statement) for one in accepted if one.kind == "axiom"}
        return Choice.AS_SHAPE if of_axioms == {Choice.AS_SHAPE} else Choice.ACCEPTED


@dataclass(frozen=True)
class Queue:
    rows: Sequence[QueueRow] = ()
    undecided: frozenset[QueueRow] = frozenset()
    came_back: Sequence[QueueRow] = ()  # since the queue before this one


def next_queue(
    before: Queue | None,
    candidates: Sequence[Candidate],
    decisions: Decisions,
    reviewed_with: Decisions,
    job: Job,
) -> Queue:
    """Rows keep their places, decided ones too. Whatever would lengthen the work goes last.

    `reviewed_with` are the decisions that the candidates' review knew of.
    """
    concerned = {
        one.review.row
        for one in job.stoppable(candidates)
        if one.review.recommended
        or is_question(one)
        or decisions.about(one.statement)
        or reviewed_with.about(one.statement)
    }
    places = _Places(before or Queue())
    kept: dict[int, QueueRow] = {}
    added: dict[Section, list[QueueRow]] = {}
    undecided = set()
    for row in job.stoppable(rows_of(one for one in candidates if one.review.row in concerned)):
        entry = _queue_row(row, decisions, reviewed_with, came_back=before is not None)
        if not entry.proposed:
            continue
        left = entry.undecided(decisions)
        place = places.find(entry, left)
        if before and place is not None and place not in kept:
            entry = kept[place] = replace(entry, section=before.rows[place].section)
        elif left or (before is None and row.is_listed):
            added.setdefault(entry.section, []).append(entry)
        if left:
            undecided.add(entry)
    sections = sorted(added, key=lambda section: not section.is_question)
    new = [entry for section in sections for entry in added[section]]
    rows = [*(kept[place] for place in sorted(kept)), *new]
    return Queue(rows, frozenset(undecided), new if before else ())


class _Places:
    """Where rows stood. A new ontology may give a row another id, so its forms find it too."""

    def __init__(self, queue: Queue) -> None:
        self._queue = queue
        self._by_id = {row.fact.id: place for place, row in enumerate(queue.rows)}
        self._by_form: dict[Statement, int] = {
            one.statement: place for place, row in enumerate(queue.rows) for one in row.proposed
        }

    def find(self, row: QueueRow, undecided: Sequence[Candidate]) -> int | None:
        """A decided row that has new forms to decide loses its place, or she would miss it."""
        place = self._by_id.get(row.fact.id)
        if place is not None and (
            not undecided or self._queue.rows[place] in self._queue.undecided
        ):
            return place
        known = (self._by_form.get(one.statement) for one in undecided or row.proposed)
        return next((place for place in known if place is not None), None)


def _queue_row(
    row: Row, decisions: Decisions, reviewed_with: Decisions, came_back: bool
) -> QueueRow:
    earlier = [
        decisions.about(one.statement) or reviewed_with.about(one.statement) for one in row.forms
    ]
    fact = offered = row
    if any(earlier):
        forms = tuple(
            replace(one, review=decision.candidate.review) if decision else one
            for one, decision in zip(row.forms, earlier, strict=True)
        )
        offered = Row(row.id, forms)
        fact = _as_decided(offered, decisions)
    about = "" if offered.is_question else row.about or offered.about
    return QueueRow(
        fact, row.forms, offered.proposed, Section(came_back, offered.is_question, about)
    )


def _as_decided(row: Row, decisions: Decisions) -> Row:
    """A row that is wholly rejected reads as it was proposed."""
    choices = [decisions.choice(one.statement) for one in row.forms]
    is_answered = any(choice not in (None, Choice.REJECTED) for choice in choices)

    def forms() -> Iterable[Candidate]:
        for one, choice in zip(row.forms, choices, strict=True):
            if choice or (is_answered and is_question(one)):
                taken = choice not in (None, Choice.REJECTED)
                yield replace(one, review=Review(recommended=taken, about=one.review.about))
            else:
                yield one

    decided = Row(row.id, tuple(forms()))
    return decided if decided.proposed else row
