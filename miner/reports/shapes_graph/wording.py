"""The severity and messages of property shapes, set apart so that like ones can be gathered."""

from dataclasses import replace
from typing import NamedTuple

from miner.model import shapes as sh
from miner.model.terms import Term
from miner.model.vocabulary import SH


class PropertyWording(NamedTuple):
    """How a property shape's violations are reported."""

    severity: Term = SH.Violation
    messages: tuple[Term, ...] = ()

    def on(self, shape: sh.Shape) -> sh.Shape:
        return replace(shape, severity=self.severity, messages=self.messages)


USUAL = PropertyWording()


def wording_of(shape: sh.Shape) -> PropertyWording:
    """Return the wording of a node shape that has only property shapes, all worded alike."""
    wordings = {_of_constraint(constraint) for constraint in shape.constraints}
    return wordings.pop() if len(wordings) == 1 else USUAL


def worded_as(wording: PropertyWording, shape: sh.Shape) -> sh.Shape:
    """Return the shape with only its property shapes of this wording, and those without it."""
    if wording == USUAL:
        return shape
    constraints = frozenset(
        sh.Property(USUAL.on(constraint.shape))
        for constraint in shape.constraints
        if isinstance(constraint, sh.Property) and isinstance(constraint.shape, sh.Shape)
        if _of_constraint(constraint) == wording
    )
    return replace(shape, constraints=constraints)


def _of_constraint(constraint: sh.Constraint) -> PropertyWording:
    match constraint:
        case sh.Property(sh.Shape() as inner):
            return PropertyWording(inner.severity, inner.messages)
    return USUAL
