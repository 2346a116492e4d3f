"""Finding the nodes that have a named type which shares no instance with a class expression."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from miner.evidence.extensions import Extensions
from miner.evidence.memo import Memo
from miner.evidence.type_sets import TypeSets
from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import Ids, Mask, NodeSet, contains, distinct, run_starts
from miner.graph.relation import Relation
from miner.model import expressions as ex

MANY_NODES = 2048
LEAST_NODES_TO_A_SET = 4
_UNKNOWN, _SHARES, _EXCLUDES = 0, 1, 2


class Exclusion:
    def __init__(self, typed: TypedGraph, extensions: Extensions) -> None:
        self._typed = typed
        self._extensions = extensions
        self._memo = Memo(32 << 20)

    def excluded(self, nodes: NodeSet, expression: ex.Expression) -> NodeSet:
        if len(nodes) <= MANY_NODES or not (sets := self._type_sets):
            return self._with_excluded_type(self._typed.types, nodes, expression)
        excluded = self._with_excluded_type(sets.types, sets.held_by(nodes), expression)
        return nodes[contains(excluded, sets.of_node.take(nodes))]

    @cached_property
    def _type_sets(self) -> TypeSets | None:
        """None where the sets are too many to save work."""
        sets = self._typed.sets
        return (
            sets if sets.number * LEAST_NODES_TO_A_SET <= np.count_nonzero(sets.of_node) else None
        )

    def _with_excluded_type(
        self, types: Relation, holders: NodeSet, expression: ex.Expression
    ) -> NodeSet:
        types = types.starting_in(holders)
        excluded = types.sources[self._exclude(types.targets, expression)]
        return excluded[run_starts(excluded)]

    def _exclude(self, types: Ids, expression: ex.Expression) -> Mask:
        """For each class number, whether none of its instances is in the expression."""
        members, typed = self._extensions.of(expression), self._typed
        verdicts = self._memo.get(expression, lambda: self._first_look(members))
        found = verdicts[types]
        if not found.all():
            unknown = distinct(types[found == _UNKNOWN])
            sharing = typed.types.inverse.starting_in(unknown).ending_in(members).domain
            verdicts[unknown] = np.where(contains(sharing, unknown), _SHARES, _EXCLUDES)
            found = verdicts[types]
        return found == _EXCLUDES

    def _first_look(self, members: NodeSet) -> NDArray[np.int8]:
        """A few members settle the common types, which spares a scan of a large expression."""
        types, stride = self._typed.types, len(members) // MANY_NODES + 1
        if stride > 1 and (sets := self._type_sets):
            types, members, stride = sets.types, sets.held_by(members), 1
        verdicts = np.full(
            len(self._typed.classes), _EXCLUDES if stride == 1 else _UNKNOWN, np.int8
        )
        verdicts[types.starting_in(members[::stride]).targets] = _SHARES
        return verdicts
