"""The recommended rows as a queue that ends: what is left to decide, and where each row stands."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from miner.jobs import Job
from miner.model.candidates import Candidate, Counts, Review, Statement
from miner.model.terms import Term
from miner.review.rows.rows import Row, is_own_version, is_question, is_stricter, rows_of
from miner.workflows.projects.decisions import Choice, Decisions


class Section(NamedTuple):
    """A heading of the queue. A row stays in the section where it was first listed."""

    came_back: bool  # its rows were added by a later review, as after a rejection
    is_question: bool
    about: Term  # the class of its rows; empty if they have no single one
    is_extra: bool = False  # no survey finds its rows, which come first whatever their class


@dataclass(frozen=True, eq=False, slots=True)
class QueueRow:
    """A row of the queue: one fact, with the axioms and shapes that say it (its forms).

    Its methods take the decisions, since the user's keys are faster than a review.
    """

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
        counts = self.counts
        return next((form for form in self.forms if form.counts is counts), self.fact.weakest)

    @property
    def asks_yes_or_no(self) -> bool:
        """Whether it is a learnt definition put as a question, which has no answers to tick."""
        first, *others = self.proposed
        return is_question(first) and first.fit is not None and not others

    def undecided(self, decisions: Decisions) -> list[Candidate]:
        """Return the proposed forms left to decide. One accepted form answers a question."""
        left = [form for form in self.proposed if not decisions.about(form.statement)]
        if any(map(is_question, left)) and self.accepted(decisions):
            return [form for form in left if not is_question(form)]
        return left

    def asks(self, decisions: Decisions) -> bool:
        """Tell whether the row is a question that is not yet answered."""
        if not any(map(is_question, self.proposed)):
            return False
        return any(map(is_question, self.undecided(decisions)))

    def accepted(self, decisions: Decisions) -> list[Candidate]:
        """Return the accepted forms, as they were when the user accepted them."""
        made = filter(None, (decisions.about(form.statement) for form in self.forms))
        return [decision.candidate for decision in made if decision.choice != Choice.REJECTED]

    def choice(self, decisions: Decisions) -> Choice | None:
        """Return the decision on the row as a whole, or None while a proposed form is undecided."""
        if self.undecided(decisions):
            return None
        if not (accepted := self.accepted(decisions)):
            return Choice.REJECTED
        of_axioms = {decisions.choice(form.statement) for form in accepted if form.kind == "axiom"}
        return Choice.AS_SHAPE if of_axioms == {Choice.AS_SHAPE} else Choice.ACCEPTED


@dataclass(frozen=True)
class Queue:
    """The rows of the Recommended view in their order, decided ones too."""

    rows: Sequence[QueueRow] = ()
    undecided: frozenset[QueueRow] = frozenset()
    came_back: Sequence[QueueRow] = ()  # since the queue before this one
    stricter: Sequence[QueueRow] = ()  # than her schema; they are listed apart, and are no work


def next_queue(
    before: Queue | None,
    candidates: Sequence[Candidate],
    decisions: Decisions,
    reviewed_with: Decisions,
    job: Job,
) -> Queue:
    """Return the queue that follows `before`, after a review or a decision.

    Rows keep their places, decided ones too. Whatever would lengthen the work goes last.
    `reviewed_with` are the decisions that the candidates' review knew of.
    """
    concerned = {
        candidate.review.row
        for candidate in job.stoppable(candidates)
        if candidate.review.recommended
        or is_question(candidate)
        or is_stricter(candidate)
        or decisions.about(candidate.statement)
        or reviewed_with.about(candidate.statement)
    }
    places = _Places(before or Queue())
    kept: dict[int, QueueRow] = {}  # by their place in `before`
    added: dict[Section, list[QueueRow]] = {}
    undecided = set()
    stricter = []
    were_stricter = {row.fact.id for row in before.stricter} if before else set()
    versions = own_versions(decisions)
    for row in job.stoppable(rows_of(form for form in candidates if form.review.row in concerned)):
        if row.id in versions:
            row = _with_versions(row, versions[row.id])
        entry = _queue_row(row, decisions, reviewed_with, came_back=before is not None)
        if not entry.proposed:
            continue
        left = entry.undecided(decisions)
        if is_stricter(entry.proposed[0]):
            if entry.choice(decisions) != Choice.REJECTED or row.id in were_stricter:
                stricter.append(entry)
            continue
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
    return Queue(rows, frozenset(undecided), new if before else (), stricter)


def own_versions(decisions: Decisions) -> dict[str, list[Candidate]]:
    """Return what the user has made of the forms of each row, by the row's id."""
    versions: dict[str, list[Candidate]] = {}
    for decision in decisions:
        if is_own_version(decision.candidate):
            versions.setdefault(decision.candidate.review.row, []).append(decision.candidate)
    return versions


def as_taken(form: Candidate, is_taken: bool = True) -> Candidate:
    """Return the form as one that its row stands for, or else as one that it does not."""
    review = form.review
    return replace(
        form, review=Review(recommended=is_taken, about=review.about, confidence=review.confidence)
    )


def _with_versions(row: Row, versions: Sequence[Candidate]) -> Row:
    known = {form.statement for form in row.forms}
    return Row(row.id, (*row.forms, *(form for form in versions if form.statement not in known)))


class _Places:
    """Where the rows stood in the earlier queue.

    A new ontology may give a row another id, so its forms find it too.
    """

    def __init__(self, queue: Queue) -> None:
        self._queue = queue
        self._by_id = {row.fact.id: place for place, row in enumerate(queue.rows)}
        self._by_form: dict[Statement, int] = {
            form.statement: place for place, row in enumerate(queue.rows) for form in row.proposed
        }

    def find(self, row: QueueRow, undecided: Sequence[Candidate]) -> int | None:
        """Return the row's earlier place, or None if it has none.

        A decided row that has new forms to decide loses its place, or she would miss it.
        """
        place = self._by_id.get(row.fact.id)
        if place is not None and (
            not undecided or self._queue.rows[place] in self._queue.undecided
        ):
            return place
        known = (self._by_form.get(form.statement) for form in undecided or row.proposed)
        return next((place for place in known if place is not None), None)


def _queue_row(
    row: Row, decisions: Decisions, reviewed_with: Decisions, came_back: bool
) -> QueueRow:
    """Return the row for the queue, each decided form with the review that it was decided on."""
    earlier = [
        decisions.about(form.statement) or reviewed_with.about(form.statement)
        for form in (row.forms if decisions or reviewed_with else ())
    ]
    fact = offered = row
    if any(earlier):
        about = row.about  # she may have decided in the run of another class
        forms = tuple(
            _with_review(form, decision.candidate.review, about) if decision else form
            for form, decision in zip(row.forms, earlier, strict=True)
        )
        offered = Row(row.id, forms)
        fact = _as_decided(offered, decisions)
    is_asked = offered.is_question
    is_extra = offered.is_beyond_survey and not is_asked
    about = "" if is_asked or is_extra else row.about or offered.about
    proposed = offered.proposed or offered.stricter
    return QueueRow(fact, row.forms, proposed, Section(came_back, is_asked, about, is_extra))


def _with_review(form: Candidate, review: Review, about: Term) -> Candidate:
    return replace(form, review=replace(review, about=about or review.about))


def _as_decided(row: Row, decisions: Decisions) -> Row:
    """Return the row with its accepted forms as the recommended, and its rejected ones not.

    A row that is wholly rejected reads as it was proposed.
    """
    choices = [decisions.choice(form.statement) for form in row.forms]
    is_answered = any(choice not in (None, Choice.REJECTED) for choice in choices)
    forms = []
    for form, choice in zip(row.forms, choices, strict=True):
        if choice or (is_answered and is_question(form)):
            forms.append(as_taken(form, choice not in (None, Choice.REJECTED)))
        else:
            forms.append(form)
    decided = Row(row.id, tuple(forms))
    return decided if decided.proposed or decided.stricter else row
