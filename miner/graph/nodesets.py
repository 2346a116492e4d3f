"""Sets of nodes: sorted arrays of distinct term ids."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Ids: TypeAlias = NDArray[np.int32]
NodeSet: TypeAlias = Ids
Mask: TypeAlias = NDArray[np.bool_]

EMPTY: NodeSet = np.empty(0, np.int32)
# Marking a byte per term costs about this many times less than one binary search.
_SEARCH_COST = 200


def run_starts(ordered: NDArray) -> Mask:
    """True at the first of each run of equal values."""
    first = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=first[1:])
    return first


def distinct(values: NDArray) -> NDArray:
    """The sorted distinct values. Several times faster than `np.unique` on integers."""
    ordered = np.sort(values)
    return ordered[run_starts(ordered)]


def contains(members: NodeSet, ids: Ids) -> Mask:
    """For each id, in any order, whether it is a member."""
    if not len(members) or not len(ids):
        return np.zeros(len(ids), bool)
    top = int(members[-1])
    if len(ids) * _SEARCH_COST > top + 8 * len(members):
        marked = np.zeros(top + 2, bool)
        marked[members] = True
        return marked.take(ids, mode="clip")
    return members.take(members.searchsorted(ids), mode="clip") == ids


def intersect(first: NodeSet, second: NodeSet) -> NodeSet:
    small, large = (first, second) if len(first) <= len(second) else (second, first)
    return small[contains(large, small)]


def subtract(nodes: NodeSet, removed: NodeSet) -> NodeSet:
    return nodes[~contains(removed, nodes)]


def union(sets: Iterable[NodeSet]) -> NodeSet:
    filled = [nodes for nodes in sets if len(nodes)]
    if len(filled) < 2:
        return filled[0] if filled else EMPTY
    return distinct(np.concatenate(filled))
