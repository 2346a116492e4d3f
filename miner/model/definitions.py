"""Equivalences that define a named class."""

from typing import NamedTuple

from miner.model import axioms as ax
from miner.model import expressions as ex


class Definition(NamedTuple):
    """A named class, and the expression that it is equivalent to."""

    defined: ex.Class
    meaning: ex.Expression


def definition_in(statement: object) -> Definition | None:
    """Return the definition that a statement gives, if any. Two equivalent names give none."""
    if isinstance(statement, ax.EquivalentClasses) and len(statement.operands) == 2:
        first, second = sorted(
            statement.operands, key=lambda operand: not isinstance(operand, ex.Class)
        )
        if isinstance(first, ex.Class) and not isinstance(second, ex.Class):
            return Definition(first, second)
    return None
