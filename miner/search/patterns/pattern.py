"""A frequent pattern, and the closed conjunctions of several."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import Flag, auto
from typing import NamedTuple

from miner.graph.nodesets import NodeSet
from miner.model import expressions as ex
from miner.model.hierarchy import Hierarchy


class Trait(Flag):
    NONE = 0
    BOUNDS = auto()  # holds the least and greatest value seen
    CONJUNCTION = auto()  # joins patterns that are also found singly
    NUMERIC_STRINGS = auto()
    DATE_STRINGS = auto()


class Pattern(NamedTuple):
    expression: ex.Expression
    proof: NodeSet  # the nodes that match
    traits: Trait = Trait.NONE


def closed_conjunctions(patterns: Iterable[Pattern], hierarchy: Hierarchy) -> Iterator[Pattern]:
    """One conjunction for each set of nodes that several patterns match (Algorithm 7)."""
    by_proof: dict[bytes, list[Pattern]] = defaultdict(list)
    for pattern in patterns:
        if Trait.BOUNDS not in pattern.traits:
            by_proof[pattern.proof.tobytes()].append(pattern)
    for group in by_proof.values():
        operands = _strongest([pattern.expression for pattern in group], hierarchy)
        # An enumeration already says which node it is, so nothing can be added to it.
        if len(operands) > 1 and not any(isinstance(one, ex.OneOf) for one in operands):
            yield Pattern(ex.intersection_of(operands), group[0].proof, Trait.CONJUNCTION)


def _strongest(expressions: list[ex.Expression], hierarchy: Hierarchy) -> list[ex.Expression]:
    return [
        weak
        for weak in expressions
        if not any(
            other is not weak
            and _implies(other, weak, hierarchy)
            and not _implies(weak, other, hierarchy)
            for other in expressions
        )
    ]


def _implies(strong: ex.Expression, weak: ex.Expression, hierarchy: Hierarchy) -> bool:
    match strong, weak:
        case ex.Class(), ex.Class():
            return weak.iri in hierarchy.ancestors(strong.iri)
        case ex.SomeValuesFrom(), ex.SomeValuesFrom() if strong.property == weak.property:
            return _implies(strong.filler, weak.filler, hierarchy)
        case _, ex.IntersectionOf(operands):
            return all(_implies(strong, operand, hierarchy) for operand in operands)
        case ex.IntersectionOf(operands), _:
            return any(_implies(operand, weak, hierarchy) for operand in operands)
    return strong == weak
