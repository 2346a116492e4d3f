"""What speaks against a definition, beyond its counts."""

from collections.abc import Iterator
from functools import reduce

from miner.evidence.extensions import Extensions
from miner.graph.nodesets import EMPTY, NodeSet, intersect, subtract, union
from miner.model import expressions as ex
from miner.search.definitions.phrasing import length


def contradicting(expression: ex.Expression, nodes: NodeSet, extensions: Extensions) -> NodeSet:
    """The nodes that fail by what is said of them, and not for a class or property left unsaid."""
    match expression:
        case ex.IntersectionOf(operands):
            return union(contradicting(one, nodes, extensions) for one in operands)
        case ex.UnionOf(operands):
            return reduce(intersect, (contradicting(one, nodes, extensions) for one in operands))
        case ex.Class():
            return EMPTY
    failing = subtract(nodes, extensions.of(expression))
    if isinstance(expression, ex.Restriction):
        return intersect(failing, extensions.relation(expression.property).domain)
    return failing


def least_support(
    expression: ex.Expression, examples: NodeSet, extensions: Extensions
) -> int | None:
    """How few examples turn on a part that is longer than their number, if there is such a part."""

    def covered(one: ex.Expression) -> int:
        return len(intersect(examples, extensions.of(one)))

    whole = covered(expression)
    decided = ((abs(covered(rest) - whole), part) for part, rest in _omissions(expression))
    # A part that decides nothing is there for OWL's sake.
    return min((count for count, part in decided if 0 < count < length(part)), default=None)


def _omissions(expression: ex.Expression) -> Iterator[tuple[ex.Expression, ex.Expression]]:
    """Each operand, beside the expression without it."""
    if isinstance(expression, ex.IntersectionOf | ex.UnionOf):
        join = ex.union_of if isinstance(expression, ex.UnionOf) else ex.intersection_of
        for operand in expression.operands:
            others = expression.operands - {operand}
            yield operand, join(others)
            yield from ((part, join([*others, rest])) for part, rest in _omissions(operand))
