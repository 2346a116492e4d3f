"""Of thousands of good formulas, the few that give the user a real choice."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from miner.graph.nodesets import NodeSet
from miner.model import expressions as ex
from miner.search.definitions.phrasing import length

_LONGER_BY = 2  # at most, than a definition that is as good
_NEARLY_AS_GOOD = 0.95
_WORTH_SEEING = 0.6  # of the agreement of a better one, however much shorter it is


class Definition(NamedTuple):
    """A learnt expression, with its mistakes on all the examples."""

    expression: ex.Expression
    missed: NodeSet  # positives that it does not hold for
    intruders: NodeSet  # negatives that it holds for
    agreement: float  # Cohen's kappa
    loss: float

    @property
    def mistakes(self) -> int:
        return len(self.missed) + len(self.intruders)


def varied(definitions: Iterable[Definition]) -> list[Definition]:
    """Keep the definitions that add to the better ones: the exact first, and then by loss."""
    kept: list[Definition] = []
    for definition in sorted(definitions, key=lambda each: (each.mistakes > 0, each.loss)):
        if not any(_adds_nothing(definition, better) for better in kept):
            kept.append(definition)
    return kept


def outermost_terms(expression: ex.Expression) -> frozenset[ex.Class | ex.Property]:
    """Return the classes and properties that are not within a filler."""
    return frozenset(_outermost(expression))


def _outermost(expression: ex.Expression) -> Iterator[ex.Class | ex.Property]:
    match expression:
        case ex.IntersectionOf(operands) | ex.UnionOf(operands):
            yield from (term for operand in operands for term in _outermost(operand))
        case ex.ComplementOf(operand):
            yield from _outermost(operand)
        case ex.Class():
            yield expression
        case _ if isinstance(expression, ex.Restriction):
            yield expression.property


def _adds_nothing(worse: Definition, better: Definition) -> bool:
    """Tell whether it is much less accurate, a variant that is no shorter, or just longer."""
    longer_by = length(worse.expression) - length(better.expression)
    terms, known = outermost_terms(worse.expression), outermost_terms(better.expression)
    is_variant = 2 * len(terms & known) > len(terms) or known <= terms
    if worse.agreement < better.agreement * (_NEARLY_AS_GOOD if longer_by > 0 else _WORTH_SEEING):
        return True
    if longer_by >= 0 and is_variant:
        return True
    return longer_by > _LONGER_BY and worse.mistakes >= better.mistakes
