"""Finding the nodes that have a named type which shares no instance with a class expression."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from miner.evidence.extensions import Extensions, is_vast
from miner.evidence.type_sets import TypeSets
from miner.evidence.typed_graph import TypedGraph
from miner.graph.memo import Memo
from miner.graph.nodesets import Ids, Mask, NodeSet, contains, distinct, run_starts
from miner.graph.relation import Relation
from miner.model import expressions as ex

MANY_NODES = 2048  # from here on, it is quicker to look at sets of types than at each node
LEAST_NODES_TO_A_SET = 4  # on average, for the sets to save work
_UNKNOWN, _SHARES, _EXCLUDES = 0, 1, 2  # what is known of a class, for one expression


class Exclusion:
    """Tells which misses are exceptions.

    A class *excludes* an expression if none of its instances is in it. A node of such a class is
    taken to contradict the expression, and not merely to lack the data that would show it.
    """

    def __init__(self, typed: TypedGraph, extensions: Extensions) -> None:
        self._typed = typed
        self._extensions = extensions
        self._memo = Memo(32 << 20)

    def excluded(self, nodes: NodeSet, expression: ex.Expression) -> NodeSet:
        """Return those of the nodes that have a type which excludes the expression."""
        if len(nodes) <= MANY_NODES or not (sets := self._type_sets):
            return self._with_excluded_type(self._typed.types, nodes, expression)
        excluded = self._with_excluded_type(sets.types, sets.held_by(nodes), expression)
        return nodes[contains(excluded, sets.of_node.take(nodes))]

    @cached_property
    def _type_sets(self) -> TypeSets | None:
        """The graph's sets of types, or None where they are too many to save work."""
        sets = self._typed.sets
        typed_nodes = np.count_nonzero(sets.of_node)
        return sets if sets.number * LEAST_NODES_TO_A_SET <= typed_nodes else None

    def _with_excluded_type(
        self, types: Relation, holders: NodeSet, expression: ex.Expression
    ) -> NodeSet:
        """Return the holders with an excluding type. They are nodes or sets, as `types` has it."""
        types = types.starting_in(holders)
        excluded = types.sources[self._exclude(types.targets, expression)]
        return excluded[run_starts(excluded)]

    def _exclude(self, types: Ids, expression: ex.Expression) -> Mask:
        """Tell for each class number whether none of its instances is in the expression."""
        verdicts = self._memo.get(expression, lambda: self._first_look(expression))
        known = verdicts[types]
        if not known.all():
            unknown = distinct(types[known == _UNKNOWN])
            sharing = self._sharing(self._typed.types.inverse.starting_in(unknown), expression)
            verdicts[unknown] = np.where(contains(sharing, unknown), _SHARES, _EXCLUDES)
            known = verdicts[types]
        return known == _EXCLUDES

    def _first_look(self, expression: ex.Expression) -> NDArray[np.int8]:
        """Return a verdict for each class, leaving unknown those that a few nodes do not settle.

        Those few settle the common types, which spares a scan of a large expression.
        """
        typed = self._typed
        verdicts = np.full(len(typed.classes), _UNKNOWN, np.int8)
        if is_vast(expression):
            verdicts[self._sharing(self._samples, expression)] = _SHARES
            return verdicts
        types, members = typed.types, self._extensions.of(expression)
        stride = len(members) // MANY_NODES + 1
        if stride > 1 and (sets := self._type_sets):
            types, members, stride = sets.types, sets.held_by(members), 1
        if stride == 1:
            verdicts[:] = _EXCLUDES
        verdicts[types.starting_in(members[::stride]).targets] = _SHARES
        return verdicts

    def _sharing(self, instances: Relation, expression: ex.Expression) -> NodeSet:
        """Return the classes of which one of these instances is in the expression."""
        return instances.where(self._extensions.contain(expression, instances.targets)).domain

    @cached_property
    def _samples(self) -> Relation:
        """The relation from each class to its first and its last instance."""
        members = self._typed.types.inverse
        return members.where(distinct(np.append(members.offsets[:-1], members.offsets[1:] - 1)))
