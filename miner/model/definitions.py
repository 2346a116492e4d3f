"""Equivalences that define a named class."""

from typing import NamedTuple

from miner.model import axioms as ax
from miner.model import expressions as ex


class Definition(NamedTuple):
    defined: ex.Class
    meaning: ex.Expression


def definition_in(statement: object) -> Definition | None:
    """An equivalence of two names is none."""
    if isinstance(statement, ax.EquivalentClasses) and len(statement.operands) == 2:
        first, second = sorted(statement.operands, key=lambda one: not isinstance(one, ex.Class))
        if isinstance(first, ex.Class) and not isinstance(second, ex.Class):
            return Definition(first, second)
    return None
