"""Filling the slots of a form with terms that hold for a node of the data: its witness."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache, reduce
from random import Random
from typing import TypeAlias, TypeVar

import numpy as np

from miner.evidence.memo import Memo
from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import NodeSet, intersect, union
from miner.graph.relation import Relation
from miner.model.terms import Term, datatype_of, is_literal
from miner.search.evolution.clues import Clue, Says
from miner.search.evolution.families import Family

T = TypeVar("T")
Draft: TypeAlias = list[Term]  # a term for each slot, or OPEN

OPEN = ""
_MOST_WITNESSES = 4
_REMEMBERED_NODES = 1 << 17


class Witnesses:
    def __init__(self, typed: TypedGraph, random: Random) -> None:
        self._typed = typed
        self._graph = typed.graph
        self._random = random.random
        self._memo = Memo(32 << 20)
        self._types = lru_cache(_REMEMBERED_NODES)(self._find_types)
        self._properties = lru_cache(_REMEMBERED_NODES)(self._find_properties)
        self._values = lru_cache(_REMEMBERED_NODES)(self._find_values)

    def complete(self, family: Family, draft: Draft) -> bool:
        """Fills the open slots so that some node confirms the statement, if it finds one."""
        if not self._settle(family.subject, family, draft, family.claim):
            return False
        if not len(trials := self._pool(family.subject, draft)):
            return False
        # The first witness offers terms, and the others vote for those that they share.
        count = 1 + int(self._random() * min(_MOST_WITNESSES, len(trials)))
        witnesses = [self._witness(trials) for _ in range(count)]
        if not self._fill(family.claim, witnesses, family, draft):
            return False
        for slot, term in enumerate(draft):
            if not term:
                draft[slot] = self._pick(family.domains[slot].values)
        return True

    def _settle(self, clue: Clue, family: Family, draft: Draft, hint: Clue | None = None) -> bool:
        """Fills a clue that has no witness yet."""
        if all(draft[slot] for slot in clue.slots):
            return True
        if not any(draft[slot] for slot in clue.slots):
            if hint and any(draft[slot] for slot in hint.slots):
                return self._fill_from(self._pool(hint, draft), clue, family, draft)
            # Drawing a term first, not a node, gives a small class the chances of a large one.
            first = min(clue.slots, key=lambda slot: not family.domains[slot].is_narrowed)
            draft[first] = self._pick(family.domains[first].values)
            if len(clue.slots) == 1:
                return True
        return self._fill_from(self._pool(clue, draft), clue, family, draft)

    def _fill_from(self, pool: NodeSet, clue: Clue, family: Family, draft: Draft) -> bool:
        return len(pool) > 0 and self._fill(clue, [self._witness(pool)], family, draft)

    def _fill(self, clue: Clue, nodes: list[int], family: Family, draft: Draft) -> bool:
        """Whether the clue, with its open slots filled, holds for the first of the nodes."""
        says = clue.says
        if says is Says.ALL:
            return all(self._fill(one, nodes, family, draft) for one in clue.inner)
        if says is Says.EITHER:
            turns = [[*nodes[at % len(nodes) :], *nodes] for at in range(len(clue.inner))]
            pairs = zip(clue.inner, turns, strict=True)
            return sum(self._fill(one, turn, family, draft) for one, turn in pairs) > 0
        if says is Says.ELSEWHERE:
            return self._settle(clue.inner[0], family, draft)
        offered = self._offers(clue)
        term = clue.term if clue.slot is None else draft[clue.slot]
        if clue.slot is not None and not term:
            allowed = family.domains[clue.slot].places
            options = [one for one in offered(nodes[0]) if one in allowed]
            if says is Says.TYPE or says is Says.SELF:  # naming a term twice seldom says more
                options = [one for one in options if one not in draft] or options
            for voter in nodes[1:]:
                shared = offered(voter)
                options = [one for one in options if one in shared] or options
            if not options:
                return False
            term = draft[clue.slot] = self._pick(options)
        elif term not in offered(nodes[0]):
            return False
        if not clue.inner:
            return True
        reached = [values for node in nodes if (values := self._values(node, term, clue.inverse))]
        if (inner := clue.inner[0]).says is Says.SELF:  # any of the values may be the one
            return self._fill_value(inner, reached, family, draft)
        return self._fill(inner, [self._pick(values) for values in reached], family, draft)

    def _fill_value(
        self, clue: Clue, reached: list[list[int]], family: Family, draft: Draft
    ) -> bool:
        if term := clue.term if clue.slot is None else draft[clue.slot]:
            return self._graph.terms.id_of(term) in reached[0]
        options = reached[0]
        for shared in map(set, reached[1:]):
            narrowed = [one for one in options if one in shared]
            options = narrowed if len(narrowed) > 1 else options  # one may be the subject itself
        return self._fill(clue, [self._pick(options)], family, draft)

    def _offers(self, clue: Clue) -> Callable[[int], Sequence[Term]]:
        """From a node to the terms that would make the clue true of it."""
        if clue.says is Says.TYPE:
            return self._types
        if clue.says is Says.STEP:
            return lambda node: self._properties(node, clue.inverse)
        terms = self._graph.terms
        if clue.says is Says.SELF:
            return lambda node: [terms[node]]
        return lambda node: [datatype_of(terms[node])] if is_literal(terms[node]) else []

    def _pool(self, clue: Clue, draft: Draft) -> NodeSet:
        """The possible witnesses: the trials that fit the clue as far as it is filled."""

        def compute() -> NodeSet:
            nodes = self._nodes(clue, draft)
            return self._typed.in_scope(self._typed.individuals if nodes is None else nodes)

        return self._memo.get((clue, *[draft[slot] for slot in clue.slots]), compute)

    def _nodes(self, clue: Clue, draft: Draft) -> NodeSet | None:
        """None where the clue does not narrow them down."""
        term = clue.term if clue.slot is None else draft[clue.slot]
        if clue.says is Says.ELSEWHERE:
            return None
        inner = [nodes for one in clue.inner if (nodes := self._nodes(one, draft)) is not None]
        if clue.says is Says.ALL:
            return reduce(intersect, inner) if inner else None
        if clue.says is Says.EITHER:
            return union(inner) if inner else None
        if not term or clue.says is Says.DATATYPE:
            return None
        if clue.says is Says.TYPE:
            return self._typed.instances(term)
        if clue.says is Says.SELF:
            return self._graph.terms.nodes([term])
        if not inner:
            return self._graph.relation(term, clue.inverse).domain
        return self._graph.relation(term, not clue.inverse).starting_in(inner[0]).range

    def _pick(self, options: Sequence[T]) -> T:
        return options[int(self._random() * len(options))]

    def _witness(self, pool: NodeSet) -> int:
        return pool.item(int(self._random() * len(pool)))

    def _find_types(self, node: int) -> list[Term]:
        classes = self._typed.classes
        return [classes[number] for number in self._typed.types.targets_of(node).tolist()]

    def _find_properties(self, node: int, inverse: bool) -> list[Term]:
        numbers = (self._incoming if inverse else self._outgoing).targets_of(node)
        return [self._graph.predicates[number] for number in numbers.tolist()]

    def _find_values(self, node: int, property: Term, inverse: bool) -> list[int]:
        values: list[int] = self._graph.relation(property, inverse).targets_of(node).tolist()
        return values

    @cached_property
    def _outgoing(self) -> Relation:
        return _numbered([self._graph.relation(one).domain for one in self._graph.predicates])

    @cached_property
    def _incoming(self) -> Relation:
        return _numbered([self._graph.relation(one).range for one in self._graph.predicates])


def _numbered(sets: list[NodeSet]) -> Relation:
    """From each node to the numbers of the sets that hold it."""
    return Relation.union(
        Relation(nodes, np.full(len(nodes), number, np.int32)) for number, nodes in enumerate(sets)
    )
