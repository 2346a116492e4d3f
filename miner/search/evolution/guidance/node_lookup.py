"""What the index says of single nodes, and which nodes fit a condition."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property, lru_cache, reduce

import numpy as np

from miner.evidence.typed_graph import TypedGraph
from miner.graph.memo import Memo
from miner.graph.nodesets import NodeSet, intersect, union
from miner.graph.relation import Relation
from miner.model.terms import Term
from miner.search.evolution.conditions import Condition, Operator

_remembered = lru_cache(1 << 16)
_MOST_VALUES = 200  # of one node and property; a hub can have millions


class NodeLookup:
    """Answers questions about single nodes, and remembers the answers.

    `values` and `value_terms` take a property and a direction, and return a function of a node.
    """

    def __init__(self, typed: TypedGraph) -> None:
        self._typed = typed
        self._graph = typed.graph
        self._memo = Memo(32 << 20)
        self.term = _remembered(self._graph.terms.__getitem__)
        self.types = _remembered(self._types)
        self.properties = _remembered(self._properties)
        self.values = cache(self._values)
        self.value_terms = cache(self._value_terms)

    def fitting(self, condition: Condition, terms: Sequence[Term]) -> NodeSet:
        """Return the trials that fit the condition, as far as its slots are filled."""

        def compute() -> NodeSet:
            nodes = self._nodes(condition, terms)
            return self._typed.in_scope(self._typed.individuals if nodes is None else nodes)

        return self._memo.get((condition, *[terms[slot] for slot in condition.slots]), compute)

    def _nodes(self, condition: Condition, terms: Sequence[Term]) -> NodeSet | None:
        """Return the nodes that fit, or None where the condition does not narrow them down."""
        term = condition.term if condition.slot is None else terms[condition.slot]
        if condition.operator is Operator.ELSEWHERE:
            return None
        of_parts = (self._nodes(part, terms) for part in condition.inner)
        inner = [nodes for nodes in of_parts if nodes is not None]
        if condition.operator is Operator.ALL:
            return reduce(intersect, inner) if inner else None
        if condition.operator is Operator.EITHER:
            return union(inner) if inner else None
        if not term or condition.operator is Operator.DATATYPE:
            return None
        if condition.operator is Operator.TYPE:
            return self._typed.instances(term)
        if condition.operator is Operator.SELF:
            return self._graph.terms.nodes([term])
        if not inner:
            return self._graph.relation(term, condition.inverse).domain
        return self._graph.relation(term, not condition.inverse).starting_in(inner[0]).range

    def _types(self, node: int) -> list[Term]:
        classes = self._typed.classes
        return [classes[number] for number in self._typed.types.targets_of(node).tolist()]

    def _properties(self, node: int, inverse: bool) -> list[Term]:
        numbers = (self._incoming if inverse else self._outgoing).targets_of(node)
        return [self._graph.predicates[number] for number in numbers.tolist()]

    def _values(self, property: Term, inverse: bool) -> Callable[[int], list[int]]:
        relation = self._graph.relation(property, inverse)

        def of(node: int) -> list[int]:
            values = relation.targets_of(node)
            return list(values[:: 1 + len(values) // _MOST_VALUES].tolist())

        return _remembered(of)

    def _value_terms(self, property: Term, inverse: bool) -> Callable[[int], list[Term]]:
        values = self.values(property, inverse)
        return _remembered(lambda node: list(map(self.term, values(node))))

    @cached_property
    def _outgoing(self) -> Relation:
        return _numbered([self._graph.relation(term).domain for term in self._graph.predicates])

    @cached_property
    def _incoming(self) -> Relation:
        return _numbered([self._graph.relation(term).range for term in self._graph.predicates])


def _numbered(sets: list[NodeSet]) -> Relation:
    """Return the relation from each node to the numbers of the sets that hold it."""
    return Relation.union(
        Relation(nodes, np.full(len(nodes), number, np.int32)) for number, nodes in enumerate(sets)
    )
