"""What the user has accepted and rejected, with undo."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from miner.model.axioms import Axiom
from miner.model.candidates import Candidate, Statement
from miner.model.shapes import Shape


class Choice(StrEnum):
    ACCEPTED = "accepted"
    AS_SHAPE = "accepted as a shape"  # an axiom that is to stay out of the ontology
    REJECTED = "rejected"


@dataclass(frozen=True, slots=True)
class Decision:
    candidate: Candidate
    choice: Choice
    written: bool = False  # the ontology, or its shapes file, was last seen to hold it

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


Changes = dict[Statement, Decision | None]


class Decisions:
    """One call of `decide` is one undo step, however many candidates it takes."""

    def __init__(self, decisions: Iterable[Decision] = ()) -> None:
        self._made = {decision.candidate.statement: decision for decision in decisions}
        self._undo: list[Changes] = []
        self._redo: list[Changes] = []

    def __iter__(self) -> Iterator[Decision]:
        return iter(self._made.values())

    def __len__(self) -> int:
        return len(self._made)

    def snapshot(self) -> "Decisions":
        """A copy without the history, for another thread to read."""
        copy = Decisions()
        copy._made = self._made.copy()
        return copy

    def about(self, statement: Statement) -> Decision | None:
        return self._made.get(statement) if self._made else None

    def choice(self, statement: Statement) -> Choice | None:
        decision = self.about(statement)
        return decision.choice if decision else None

    def would_change(self, candidate: Candidate, choice: Choice | None) -> bool:
        """What is saved stays accepted, since saving only ever adds to the file."""
        if choice == Choice.AS_SHAPE and candidate.shape is None:
            return False
        if (before := self.about(candidate.statement)) is None:
            return choice is not None
        if before.written:
            return (before.choice, choice) == (Choice.AS_SHAPE, Choice.ACCEPTED)
        return choice is None or before.choice != _fitted(choice, candidate)

    def decide(self, candidates: Iterable[Candidate], choice: Choice | None) -> list[Statement]:
        """None takes a decision back. Returns the statements whose decision changed."""
        return self.decide_each((one, choice) for one in candidates)

    def decide_each(self, choices: Iterable[tuple[Candidate, Choice | None]]) -> list[Statement]:
        return self.take(self.changes_for(choices))

    def changes_for(self, choices: Iterable[tuple[Candidate, Choice | None]]) -> Changes:
        """The slow half of deciding, which another thread may do on a snapshot."""
        return {
            one.statement: Decision(one, _fitted(choice, one)) if choice else None
            for one, choice in choices
            if self.would_change(one, choice)
        }

    def take(self, step: Changes) -> list[Statement]:
        if step:
            self._undo.append(self._apply(step))
            self._redo.clear()
        return list(step)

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

    def mark_written(self, statements: Iterable[Statement]) -> None:
        """Undo cannot take anything out of a file, so what was just saved leaves the history."""
        written = set(statements)
        saved = {
            statement
            for statement, one in self._made.items()
            if one.choice != Choice.REJECTED and one.saved_as in written
        }
        self.set_written(dict.fromkeys(saved, True))
        for history in (self._undo, self._redo):
            steps = ({key: step[key] for key in step if key not in saved} for step in history)
            history[:] = filter(None, steps)

    def set_written(self, found: Mapping[Statement, bool]) -> None:
        """What a look at the files has shown."""
        for statement in self._made.keys() & found.keys():
            self._made[statement] = replace(self._made[statement], written=found[statement])

    def update_evidence(self, recounted: Mapping[Statement, Candidate]) -> None:
        for statement in self._made.keys() & recounted.keys():
            self._made[statement] = replace(self._made[statement], candidate=recounted[statement])

    def accepted(self) -> list[Candidate]:
        return [one.candidate for one in self if one.choice != Choice.REJECTED]

    def rejected(self) -> list[Statement]:
        return [one.candidate.statement for one in self if one.choice == Choice.REJECTED]

    def in_force(self) -> list[Statement]:
        """What was accepted, as the ontology and the shapes graph will have it."""
        return [one.saved_as for one in self if one.choice != Choice.REJECTED]

    def with_shapes(self) -> list[Candidate]:
        """The accepted shapes, and the accepted axioms that translate to one."""
        return [candidate for candidate in self.accepted() if candidate.shape]

    def unsaved_axioms(self) -> dict[Axiom, Candidate]:
        return {
            statement: one.candidate
            for statement, one in self._made.items()
            if one.is_axiom and not one.written and not isinstance(statement, Shape)
        }

    def as_shapes(self) -> list[Candidate]:
        return [one.candidate for one in self if one.is_shape]

    def _apply(self, step: Changes) -> Changes:
        """Returns the step that takes this one back."""
        # Whole dictionaries pass their hashes on, and a statement is slow to hash.
        before: Changes = dict.fromkeys(step)
        before |= {one: self._made[one] for one in step.keys() & self._made.keys()}
        self._made.update(step)  # type: ignore[arg-type]
        for statement in [one for one, decision in step.items() if decision is None]:
            del self._made[statement]
        return before


def _fitted(choice: Choice, candidate: Candidate) -> Choice:
    return Choice.ACCEPTED if choice == Choice.AS_SHAPE and candidate.kind == "shape" else choice
