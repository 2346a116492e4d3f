"""What the user has accepted and rejected, with undo."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from miner.model.axioms import Axiom
from miner.model.candidates import Candidate, Statement
from miner.model.shapes import Property, Shape
from miner.model.terms import Term, literal
from miner.model.vocabulary import SH


class Choice(StrEnum):
    """What the user can decide on a candidate."""

    ACCEPTED = "accepted"
    AS_SHAPE = "accepted as a shape"  # an axiom that is to stay out of the ontology
    REJECTED = "rejected"


class ShapeWording(NamedTuple):
    """How a validator is to report what breaks a shape."""

    severity: Term = SH.Violation
    message: str = ""

    def applied_to(self, shape: Shape) -> Shape:
        """Return the shape with this wording wherever a validation result takes it from.

        That is the property shape which has the constraint, and not the node shape around it.
        """
        constraints = frozenset(
            Property(self.applied_to(constraint.shape))
            if isinstance(constraint, Property) and isinstance(constraint.shape, Shape)
            else constraint
            for constraint in shape.constraints
        )
        if all(isinstance(constraint, Property) for constraint in constraints):
            return replace(shape, constraints=constraints)
        messages = (literal(self.message),) if self.message else ()
        return replace(shape, constraints=constraints, severity=self.severity, messages=messages)


@dataclass(frozen=True, slots=True)
class Decision:
    """The user's choice, with the candidate as it was when she made it."""

    candidate: Candidate
    choice: Choice
    written: bool = False  # the ontology, or its shapes file, was last seen to hold it
    replaced: bool = False  # it is rejected only because she accepted her own version of it
    wording: ShapeWording | None = None  # what she set, which the candidate's shape has too
    as_decided: Candidate | None = None  # once the candidate is recounted on other data
    is_edit: bool = False  # she changed the ontology by hand; see `edits.py`

    @property
    def removes(self) -> bool:
        """Whether the statement is to go from the files. It is `written` once it has gone."""
        return self.is_edit and self.choice == Choice.REJECTED

    def worded(self, wording: ShapeWording | None) -> "Decision":
        """Return the decision with this severity and message, if its candidate has a shape."""
        candidate = self.candidate
        if wording is None or candidate.shape is None:
            return self
        shape = wording.applied_to(candidate.shape)
        statement = shape if candidate.kind == "shape" else candidate.statement
        worded = replace(candidate, statement=statement, shape=shape)
        return replace(self, candidate=worded, wording=wording)

    @property
    def is_axiom(self) -> bool:
        """Whether it is meant for the ontology."""
        return self.choice == Choice.ACCEPTED and self.candidate.kind == "axiom"

    @property
    def is_shape(self) -> bool:
        """Whether it is meant only for the shapes graph."""
        return self.choice != Choice.REJECTED and not self.is_axiom

    @property
    def saved_as(self) -> Statement:
        """What saving writes, if it is accepted."""
        shape = self.candidate.shape
        return shape if self.is_shape and shape else self.candidate.statement


Changes = dict[Statement, Decision | None]  # one undo step; None takes a decision back


class Decisions:
    """The decision on each statement, and their history.

    One call of `decide` is one undo step, however many candidates it takes.
    """

    def __init__(self, decisions: Iterable[Decision] = ()) -> None:
        self._made = {decision.candidate.statement: decision for decision in decisions}
        self._undo: list[Changes] = []
        self._redo: list[Changes] = []

    def __iter__(self) -> Iterator[Decision]:
        return iter(self._made.values())

    def __len__(self) -> int:
        return len(self._made)

    def snapshot(self) -> "Decisions":
        """Return a copy without the history, for another thread to read."""
        copy = Decisions()
        copy._made = self._made.copy()
        return copy

    def about(self, statement: Statement) -> Decision | None:
        return self._made.get(statement) if self._made else None

    def choice(self, statement: Statement) -> Choice | None:
        decision = self.about(statement)
        return decision.choice if decision else None

    def would_change(self, candidate: Candidate, choice: Choice | None) -> bool:
        """Tell whether making this choice would change anything.

        What is saved stays accepted until she removes it. A saved shape may still be accepted as an
        axiom.
        """
        if choice == Choice.AS_SHAPE and candidate.shape is None:
            return False
        if (before := self.about(candidate.statement)) is None:
            return choice is not None
        if before.written and not before.removes:
            return (before.choice, choice) == (Choice.AS_SHAPE, Choice.ACCEPTED)
        return choice is None or before.choice != _fitted(choice, candidate)

    def decide(self, candidates: Iterable[Candidate], choice: Choice | None) -> list[Statement]:
        """Make one choice for all, and return the statements whose decision changed.

        None takes a decision back.
        """
        return self.decide_each((candidate, choice) for candidate in candidates)

    def decide_each(self, choices: Iterable[tuple[Candidate, Choice | None]]) -> list[Statement]:
        return self.take(self.changes_for(choices))

    def changes_for(self, choices: Iterable[tuple[Candidate, Choice | None]]) -> Changes:
        """Work out what the choices would change, for `take`.

        This is the slow half of deciding, which another thread may do on a snapshot.
        """
        return {
            candidate.statement: self._decision(candidate, choice) if choice else None
            for candidate, choice in choices
            if self.would_change(candidate, choice)
        }

    def take(self, step: Changes) -> list[Statement]:
        """Make the changes as one undo step, and return the statements concerned."""
        if step:
            self._undo.append(self._apply(step))
            self._redo.clear()
        return list(step)

    def take_over(self, decisions: Mapping[Statement, Decision]) -> None:
        """Add someone else's decisions. They are no undo step, which is for the user's own."""
        self._made.update(decisions)
        self._drop_from_history(set(decisions))

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    def undo(self) -> list[Statement]:
        self._redo.append(self._apply(self._undo.pop()))
        return list(self._redo[-1])

    def redo(self) -> list[Statement]:
        self._undo.append(self._apply(self._redo.pop()))
        return list(self._undo[-1])

    def mark_written(
        self, statements: Iterable[Statement], removed: Iterable[Statement] = ()
    ) -> None:
        """Mark the decisions that a save has carried out, by adding and by removing these.

        Undo cannot change a file, so they leave the history.
        """
        written = set(statements)
        saved = set(removed) | {
            statement
            for statement, decision in self._made.items()
            if decision.choice != Choice.REJECTED and decision.saved_as in written
        }
        self.set_written(dict.fromkeys(saved, True))
        self._drop_from_history(saved)

    def drop_removals(self, is_back: Callable[[Statement], bool]) -> None:
        """Forget the removals of statements that a save has put back, as a part of something else.

        Or each save would undo the one before.
        """
        removed = (statement for statement, decision in self._made.items() if decision.removes)
        moot = set(filter(is_back, removed))
        self._apply(dict.fromkeys(moot))
        self._drop_from_history(moot)

    def _drop_from_history(self, saved: set[Statement]) -> None:
        for history in (self._undo, self._redo):
            steps = ({key: step[key] for key in step if key not in saved} for step in history)
            history[:] = filter(None, steps)

    def set_written(self, is_held: Mapping[Statement, bool]) -> None:
        """Note which statements a look at the files has shown them to hold."""
        for statement in self._made.keys() & is_held.keys():
            self._made[statement] = replace(self._made[statement], written=is_held[statement])

    def update_evidence(self, recounted: Mapping[Statement, Candidate]) -> None:
        for statement in self._made.keys() & recounted.keys():
            decision = self._made[statement]
            # Her own version of a form is known to its row only by its review.
            candidate = replace(recounted[statement], review=decision.candidate.review)
            if not decision.as_decided and not decision.candidate.origin.is_fresh(candidate.origin):
                decision = replace(decision, as_decided=decision.candidate)
            self._made[statement] = replace(decision, candidate=candidate).worded(decision.wording)

    def accepted(self) -> list[Candidate]:
        return [decision.candidate for decision in self if decision.choice != Choice.REJECTED]

    def rejected(self) -> list[Statement]:
        return [
            decision.candidate.statement for decision in self if decision.choice == Choice.REJECTED
        ]

    def in_force(self) -> list[Statement]:
        """Return what was accepted, as the ontology and the shapes graph will have it."""
        return [decision.saved_as for decision in self if decision.choice != Choice.REJECTED]

    def with_shapes(self) -> list[Candidate]:
        """Return the accepted shapes, and the accepted axioms that translate to one."""
        return [candidate for candidate in self.accepted() if candidate.shape]

    def unsaved_axioms(self) -> dict[Axiom, Candidate]:
        return {
            statement: decision.candidate
            for statement, decision in self._made.items()
            if decision.is_axiom and not decision.written and not isinstance(statement, Shape)
        }

    def unsaved_removals(self) -> list[Statement]:
        return [decision.saved_as for decision in self if decision.removes and not decision.written]

    def as_shapes(self) -> list[Candidate]:
        return [decision.candidate for decision in self if decision.is_shape]

    def _decision(self, candidate: Candidate, choice: Choice) -> Decision:
        """Return the decision for a choice. It keeps the wording of the one before it."""
        before = self.about(candidate.statement)
        decision = Decision(candidate, _fitted(choice, candidate))
        return decision.worded(before.wording) if before else decision

    def _apply(self, step: Changes) -> Changes:
        """Make the changes, and return the step that takes them back."""
        # Whole dictionaries pass their hashes on, and a statement is slow to hash.
        before: Changes = dict.fromkeys(step)
        before |= {
            statement: self._made[statement] for statement in step.keys() & self._made.keys()
        }
        self._made.update(step)  # type: ignore[arg-type]
        for statement in [statement for statement, decision in step.items() if decision is None]:
            del self._made[statement]
        return before


def _fitted(choice: Choice, candidate: Candidate) -> Choice:
    """Return the choice as it is stored: to accept a shape as a shape is just to accept it."""
    return Choice.ACCEPTED if choice == Choice.AS_SHAPE and candidate.kind == "shape" else choice
