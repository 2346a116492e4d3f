"""Most graphs have few distinct sets of types, and what holds for a set holds for all its nodes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import Ids, NodeSet, distinct
from miner.graph.relation import Relation

LEAST_NODES_TO_A_SET = 4


class TypeSets(NamedTuple):
    of_node: Ids  # each term's set number; 0 is the empty set
    types: Relation  # from set number to class number

    @classmethod
    def of(cls, typed: TypedGraph) -> TypeSets | None:
        """None where the sets are too many to save work."""
        types = typed.types
        if not len(types):
            return None
        # Two different sets have the same sum of random marks once in 2⁶⁴ times.
        marks = np.random.default_rng(0).integers(2**64, size=len(typed.classes), dtype=np.uint64)
        sums = np.add.reduceat(marks.take(types.targets), types.offsets[:-1])
        known = distinct(sums)
        if len(known) * LEAST_NODES_TO_A_SET > len(sums):
            return None
        of_node = np.zeros(len(typed.graph.terms), np.int32)
        of_node[types.domain] = set_numbers = known.searchsorted(sums) + 1
        one_of_each = np.zeros(len(known), np.int32)
        one_of_each[set_numbers - 1] = types.domain
        theirs = types.starting_in(np.sort(one_of_each))
        return cls(of_node, Relation.of(of_node[theirs.sources], theirs.targets))

    def held_by(self, nodes: NodeSet) -> NodeSet:
        return np.flatnonzero(np.bincount(self.of_node.take(nodes))).astype(np.int32)
