"""Equivalences that define a named class, and which of two is the better worded."""

from typing import NamedTuple

from miner.model import axioms as ax
from miner.model import expressions as ex


class Definition(NamedTuple):
    defined: ex.Class
    meaning: ex.Expression

    @property
    def uses(self) -> set[ex.Class]:
        return {part for part in ex.walk(self.meaning) if isinstance(part, ex.Class)}


def definition_in(statement: object) -> Definition | None:
    """An equivalence of two names is none."""
    if isinstance(statement, ax.EquivalentClasses) and len(statement.operands) == 2:
        first, second = sorted(statement.operands, key=lambda one: not isinstance(one, ex.Class))
        if isinstance(first, ex.Class) and not isinstance(second, ex.Class):
            return Definition(first, second)
    return None


def vagueness(meaning: ex.Expression) -> tuple[int, int]:
    """Classes say most, then a limit or a value, then a link, and last that there is a literal."""
    ranks = []
    for condition in ex.conjuncts(meaning):
        match condition:
            case ex.Class():
                ranks.append(0)
            case ex.HasValue() | ex.SomeValuesFrom(_, ex.DatatypeRestriction()):
                ranks.append(1)
            case _:
                ranks.append(3 if is_mere_literal(condition) else 2)
    return max(ranks), sum(ranks) + len(ranks)


def is_mere_literal(condition: ex.Expression) -> bool:
    """Whether it asks only that something be recorded, whatever its value."""
    return isinstance(condition, ex.SomeValuesFrom) and isinstance(condition.filler, ex.Datatype)
