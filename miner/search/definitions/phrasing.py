"""A definition as it is shown: its length, and its plainest safe form."""

from collections.abc import Sequence
from dataclasses import replace

from miner.model import expressions as ex


def length(expression: ex.Expression) -> int:
    """Count names, values and keywords, as DL-Learner does. A data range counts as one."""
    match expression:
        case _ if ex.is_data_range(expression):
            return 1
        case ex.IntersectionOf(operands) | ex.UnionOf(operands):
            return sum(map(length, operands)) + len(operands) - 1
        case ex.ComplementOf(operand):
            return 1 + length(operand)
        case ex.SomeValuesFrom(property, filler) | ex.AllValuesFrom(property, filler):
            return 1 + _property_length(property) + length(filler)
        case ex.Cardinality(_, _, property, filler):
            return 2 + _property_length(property) + length(filler)
        case ex.HasValue(property):
            return 2 + _property_length(property)
    return 1


def _property_length(property: ex.Property) -> int:
    return 2 if property.inverse else 1


def phrased(expression: ex.Expression, anchors: Sequence[ex.Expression]) -> ex.Expression:
    """Return the form in which an expression is shown.

    The `anchors` hold for every positive. One is added where OWL would let anything at all in.
    """
    if anchors and holds_for_the_undescribed(expression):
        expression = ex.intersection_of([anchors[0], expression])
    return _with_exact_counts(expression)


def holds_for_the_undescribed(expression: ex.Expression) -> bool:
    """Tell whether the expression holds for a node of which nothing is known."""
    match expression:
        case ex.IntersectionOf(operands):
            return all(map(holds_for_the_undescribed, operands))
        case ex.UnionOf(operands):
            return any(map(holds_for_the_undescribed, operands))
        case ex.Cardinality(bound):
            return bound == ex.Bound.MAX
    return isinstance(expression, ex.ComplementOf | ex.AllValuesFrom)


def _with_exact_counts(expression: ex.Expression) -> ex.Expression:
    """Merge each minimum and maximum of the same number into `exactly`."""
    if isinstance(expression, ex.UnionOf):
        return ex.union_of(map(_with_exact_counts, expression.operands))
    if not isinstance(expression, ex.IntersectionOf):
        return expression
    operands = set(map(_with_exact_counts, expression.operands))
    for most in expression.operands:
        if isinstance(most, ex.Cardinality) and most.bound == ex.Bound.MAX:
            some = ex.SomeValuesFrom(most.property, most.filler)
            least = some if most.count == 1 else replace(most, bound=ex.Bound.MIN)
            if least in operands:
                operands = operands - {least, most} | {replace(most, bound=ex.Bound.EXACT)}
    return ex.intersection_of(operands)
