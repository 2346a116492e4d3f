"""Shapes that refer to each other in a cycle.

Every node starts out conforming. In each round, all the nodes that break a shape given the last
round's verdicts stop conforming to it, for good. Without negation in the cycle this is the
greatest fixed point; with it, the rounds still end, and their order does not matter.
"""

from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np

from miner.errors import InputError
from miner.graph.nodesets import EMPTY, NodeSet, intersect, subtract, union
from miner.graph.relation import Relation
from miner.model import shapes as sh
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term

Failing: TypeAlias = Callable[[sh.Shape, NodeSet], NodeSet]


class References:
    """The named shapes that an outermost shape refers to, and the verdicts reached on them."""

    def __init__(self, definitions: Iterable[tuple[Term, sh.Shape]]) -> None:
        self._shapes = dict(definitions)
        self._uses = Hierarchy(
            (name, inner.name)
            for name, shape in self._shapes.items()
            for inner in sh.walk(shape)
            if isinstance(inner, sh.Reference)
        )
        self._asked = dict.fromkeys(self._shapes, EMPTY)
        # From each node that does not conform to the round in which that was found. Later
        # questions replay those rounds, or negation would see the order of asking.
        self._failed = dict.fromkeys(self._shapes, Relation())
        self._last_round = 0
        # For the cycles that are being settled: their round, and the nodes not yet tested.
        self._round: dict[Term, int] = {}
        self._waiting: dict[Term, list[NodeSet]] = {}

    def failing(self, name: Term, nodes: NodeSet, test: Failing) -> NodeSet:
        """Return the nodes that do not conform to the named shape.

        `test` finds the nodes that break a shape, and calls back here at each reference.
        """
        if name not in self._shapes:
            raise InputError(f"the shape {name} is used but not defined")
        if len(new := subtract(nodes, self._asked[name])):
            self._asked[name] = union([self._asked[name], new])
            self._waiting.setdefault(name, []).append(new)
            if name not in self._round:
                self._settle(name, test)
        failed = self._failed[name]
        if name in self._round:
            failed = failed.where(failed.targets < self._round[name])
        return intersect(nodes, failed.sources)

    def _settle(self, start: Term, test: Failing) -> None:
        """Run rounds on the cycle of shapes through `start`, until no verdict changes."""
        cycle = sorted(self._uses.ancestors(start) & self._uses.descendants(start))
        standing: dict[Term, NodeSet] = {}
        self._round |= dict.fromkeys(cycle, 0)
        # The first round also comes upon every node that the verdicts depend on.
        while waiting := [name for name in cycle if name in self._waiting]:
            for name in waiting:
                passed = self._passing(name, union(self._waiting.pop(name)), test)
                standing[name] = union([standing.get(name, EMPTY), passed])
        while self._round[start] <= self._last_round:
            self._round |= dict.fromkeys(cycle, self._round[start] + 1)
            standing = {name: self._passing(name, nodes, test) for name, nodes in standing.items()}
        for name in cycle:
            del self._round[name]

    def _passing(self, name: Term, nodes: NodeSet, test: Failing) -> NodeSet:
        """Return the nodes that pass in this round, and record the others as failed."""
        if len(broken := test(self._shapes[name], nodes)):
            now = self._round[name]
            newly_failed = Relation(broken, np.full_like(broken, now))
            self._failed[name] = Relation.union([self._failed[name], newly_failed])
            self._last_round = max(self._last_round, now)
        return subtract(nodes, broken)
