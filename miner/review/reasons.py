"""Why a candidate is not recommended."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from miner.model import expressions as ex
from miner.model.candidates import Review, Statement, Status
from miner.model.shapes import Shape
from miner.ontology.reasoning.knowledge_base import Conflict
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.syntax.quantities import in_prose

BORROWED = "about a borrowed term"
SAFER_AS_A_SHAPE = "safer as a shape"
STRICTER = "stricter than your schema"  # such candidates are listed apart, under their class

_MOST_QUOTED = 4


class Hidden(StrEnum):
    """The values of `Review.hidden_as`. Run files fix this list, so a new rule picks from it."""

    REJECTED = "rejected"
    ASSERTED = "already asserted"
    ENTAILED = "already entailed"
    CONFLICTS = "in conflict"
    NOT_COUNTED = "not counted"
    TOO_RARE = "with too many misses"
    TOO_FEW = "with too few trials"
    CAUTION = "with a caution"
    REVERSED = "against the hierarchy"
    OUTSIDE_DL = "outside OWL 2 DL"
    QUESTION = "to decide"
    WAITING = "waiting on a question"
    REPEATED = "repeated on a twin class"
    WEAK = "on weak evidence"
    NOT_GENERAL = "not the most general"
    NOT_EXAMINED = "not examined"
    IMPLIED = "implied"
    TRIVIAL = "always true"


class Objection(NamedTuple):
    """Why a candidate is hidden, and what would say it better."""

    hidden_as: Hidden
    explanation: str
    because: tuple[Statement, ...] = ()
    rule: str = ""
    instead: tuple[Statement, ...] = ()  # what would say it better

    def review(self, status: Status = Status.NEW, outside_dl: str = "") -> Review:
        """Return the review of a candidate that this hides."""
        better_axioms = tuple(better for better in self.instead if not isinstance(better, Shape))
        return Review(
            status=status,
            hidden_as=self.hidden_as,
            explanation=self.explanation,
            because=self.because or better_axioms,
            outside_dl=outside_dl,
            rule=self.rule,
        )


class Wording:
    """Words explanations, with statements and terms as the user names them."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._texts: dict[Statement, str] = {}

    def name(self, entity: ex.Entity | str) -> str:
        return self._names.label(entity if isinstance(entity, str) else entity.iri)

    def quoted(self, statements: Iterable[Statement]) -> str:
        """Return the first few statements as a list in prose."""
        listed = list(statements)
        texts = [self._text(statement) for statement in listed[:_MOST_QUOTED]]
        if len(listed) > len(texts):
            texts.append(f"{len(listed) - len(texts)} more")
        return in_prose(texts)

    def implied(self, hidden_as: Hidden, because: tuple[Statement, ...]) -> Objection:
        if not because:
            return Objection(Hidden.TRIVIAL, "It is true whatever the data holds.")
        return Objection(hidden_as, f"It follows from {self.quoted(because)}.", because)

    def conflicting(self, statement: Statement, conflict: Conflict) -> Objection:
        others = tuple(axiom for axiom in conflict.because if axiom != statement)
        start = f"Together with {self.quoted(others)}, it" if others else "It"
        return Objection(Hidden.CONFLICTS, f"{start} would {self.damage(conflict)}.", others)

    def damage(self, conflict: Conflict) -> str:
        """Return what the conflict would do, as the end of a sentence."""
        victim = conflict.victim
        if isinstance(victim, str):
            return f"make the ontology inconsistent, through its individual {self.name(victim)}"
        if victim == ex.THING:
            return "make the ontology inconsistent"
        if isinstance(victim, ex.Class):
            return f"make the class {self.name(victim)} unsatisfiable"
        return f"leave the property {self.name(victim)} without any possible value"

    def _text(self, statement: Statement) -> str:
        if (text := self._texts.get(statement)) is None:
            text = self._texts[statement] = f"“{display_text(statement, self._names)}”"
        return text
