"""Shapes that refer to each other in a cycle.

Every node starts out conforming. In each round, all the nodes that break a shape given the last
round's verdicts stop conforming to it, for good. Without negation in the cycle this is the
greatest fixed point; with it, the rounds still end, and their order does not matter.
"""

from collections.abc import Callable, Iterable
from itertools import count
from typing import TypeAlias

from miner.errors import InputError
from miner.graph.nodesets import EMPTY, NodeSet, intersect, subtract, union
from miner.model import shapes as sh
from miner.model.hierarchy import Hierarchy
from miner.model.terms import Term

Failing: TypeAlias = Callable[[sh.Shape, NodeSet], NodeSet]


class References:
    """The definitions of an outermost shape, and the verdicts reached on them."""

    def __init__(self, definitions: Iterable[tuple[Term, sh.Shape]]) -> None:
        self._shapes = dict(definitions)
        self._uses = Hierarchy(
            (name, inner.name)
            for name, shape in self._shapes.items()
            for inner in sh.walk(shape)
            if isinstance(inner, sh.Reference)
        )
        self._asked = dict.fromkeys(self._shapes, EMPTY)
        self._failed = dict.fromkeys(self._shapes, EMPTY)
        self._unsettled: dict[Term, list[NodeSet]] = {}  # of the cycles being settled
        self._rounds: dict[Term, list[dict[Term, NodeSet]]] = {}  # who broke when, in each cycle

    def failing(self, name: Term, nodes: NodeSet, test: Failing) -> NodeSet:
        if name not in self._shapes:
            raise InputError(f"the shape {name} is used but not defined")
        if len(new := subtract(nodes, self._asked[name])):
            if name in self._unsettled:
                self._asked[name] = union([self._asked[name], new])
                self._unsettled[name].append(new)
            else:
                self._settle(name, new, test)
        return intersect(nodes, self._failed[name])

    def _settle(self, start: Term, nodes: NodeSet, test: Failing) -> None:
        cycle = sorted(self._uses.ancestors(start) & self._uses.descendants(start))
        self._unsettled |= {name: [] for name in cycle}
        settled = {name: self._asked[name] for name in cycle}
        self._failed |= dict.fromkeys(cycle, EMPTY)
        self.failing(start, nodes, test)
        # The first round also finds every node that the verdicts depend on.
        broken = dict.fromkeys(cycle, EMPTY)
        while waiting := [name for name in cycle if self._unsettled[name]]:
            for name in waiting:
                batch, self._unsettled[name] = union(self._unsettled[name]), []
                broken[name] = union([broken[name], test(self._shapes[name], batch)])
        fresh = {name: subtract(self._asked[name], settled[name]) for name in cycle}
        # Earlier verdicts are replayed round by round, or negation would see the order of asking.
        rounds = self._rounds.setdefault(cycle[0], [])
        for number in count():
            if number == len(rounds):
                if not any(map(len, broken.values())):
                    break
                rounds.append(dict.fromkeys(cycle, EMPTY))
            for name in cycle:
                rounds[number][name] = union([rounds[number][name], broken[name]])
                self._failed[name] = union([self._failed[name], rounds[number][name]])
            broken = {
                name: test(self._shapes[name], subtract(fresh[name], self._failed[name]))
                for name in cycle
            }
        for name in cycle:
            del self._unsettled[name]
