"""A frequent pattern, and the closed conjunctions of several."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import Flag, auto
from typing import NamedTuple

from miner.graph.nodesets import NodeSet
from miner.model import expressions as ex
from miner.model.hierarchy import Hierarchy
from miner.model.subsumption.classes import is_subsumed


class Trait(Flag):
    """What calls for caution about a pattern."""

    NONE = 0
    BOUNDS = auto()  # holds the least and greatest value seen
    CONJUNCTION = auto()  # joins patterns that are also found singly


class Pattern(NamedTuple):
    """A class expression or data range that is frequent among some nodes."""

    expression: ex.Expression
    proof: NodeSet  # the nodes that match
    traits: Trait = Trait.NONE
    note: str = ""


def closed_conjunctions(patterns: Iterable[Pattern], hierarchy: Hierarchy) -> Iterator[Pattern]:
    """Yield one conjunction for each set of nodes that several patterns match (Algorithm 7)."""
    by_proof: dict[bytes, list[Pattern]] = defaultdict(list)
    for pattern in patterns:
        if Trait.BOUNDS not in pattern.traits:
            by_proof[pattern.proof.tobytes()].append(pattern)
    for group in by_proof.values():
        operands = list(_strongest([pattern.expression for pattern in group], hierarchy))
        # An enumeration already says which node it is, so nothing can be added to it.
        if len(operands) > 1 and not any(isinstance(operand, ex.OneOf) for operand in operands):
            yield Pattern(ex.intersection_of(operands), group[0].proof, Trait.CONJUNCTION)


def _strongest(expressions: list[ex.Expression], hierarchy: Hierarchy) -> Iterator[ex.Expression]:
    """Yield the expressions that no other is strictly below."""
    by_property: dict[ex.Property | None, list[ex.Expression]] = defaultdict(list)
    for expression in expressions:
        by_property[expression.property if isinstance(expression, ex.Restriction) else None].append(
            expression
        )
    for rivals in by_property.values():
        for weak in rivals:
            stronger = (rival for rival in rivals if is_subsumed(rival, weak, hierarchy))
            if all(is_subsumed(weak, rival, hierarchy) for rival in stronger):
                yield weak
