"""Sets of nodes: sorted arrays of distinct term ids."""

from collections.abc import Iterable
from random import Random
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Ids: TypeAlias = NDArray[np.int32]
NodeSet: TypeAlias = Ids
Mask: TypeAlias = NDArray[np.bool_]

EMPTY: NodeSet = np.empty(0, np.int32)
# Marking a byte per term costs about this many times less than one binary search.
_SEARCH_COST = 200
_SORT_COST = 50  # and this many times less than sorting one more value
_FEWEST_MARKED = 256  # fewer values are always sorted


def paired(first: NDArray, second: NDArray) -> NDArray[np.int64]:
    """Return one sortable key for each pair of numbers that are not negative."""
    return (first.astype(np.int64) << 32) | second


def run_starts(ordered: NDArray) -> Mask:
    """Return a mask that is true at the first of each run of equal values."""
    first = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=first[1:])
    return first


def distinct(values: NDArray) -> NDArray:
    """Return the sorted distinct values, several times faster than `np.unique` on integers."""
    if top := _dense_top(values):
        marked = np.zeros(top + 1, bool)
        marked[values] = True
        return np.flatnonzero(marked).astype(values.dtype)
    ordered = np.sort(values)
    return ordered[run_starts(ordered)]


def numbered(values: NDArray) -> tuple[NDArray, Ids]:
    """Return the sorted distinct values, and the place of each value among them."""
    known = distinct(values)
    if not (top := _dense_top(values)):
        return known, known.searchsorted(values).astype(np.int32)
    places = np.empty(top + 1, np.int32)
    places[known] = np.arange(len(known))
    return known, places.take(values)


def numbered_bags(members: Ids, offsets: NDArray) -> tuple[Ids, Ids]:
    """Number the bags, which are the runs of members that `offsets` bounds.

    Bags that differ only in order get one number. Return the number of each bag, and the place of
    one bag with each number.
    """
    if not len(members):
        return EMPTY, EMPTY
    top, keys = int(members.max()) + 1, members.take(offsets[:-1])
    if len(longer := np.flatnonzero(np.diff(offsets) > 1)):
        # Two different bags have the same sum of random marks once in 2⁶⁴ times.
        marks = np.frombuffer(Random(0).randbytes(8 * top), np.uint64)
        sums = np.add.reduceat(marks.take(members), offsets[:-1])
        _, sum_numbers = numbered(sums.take(longer))
        keys[longer] = top + sum_numbers
    known, numbers = numbered(keys)
    samples = np.empty(len(known), np.int32)
    samples[numbers] = np.arange(len(numbers))
    return numbers, samples


def _dense_top(values: NDArray) -> int:
    """Return the highest value if marking them in a table beats sorting them, or else 0."""
    if len(values) < _FEWEST_MARKED or values.dtype.kind != "i":
        return 0
    top = int(values.max())
    return top if top < len(values) * _SORT_COST and values.min() >= 0 else 0


def contains(members: NodeSet, ids: Ids) -> Mask:
    """Tell for each id, in any order, whether it is a member."""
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
    return small.compress(contains(large, small))


def subtract(nodes: NodeSet, removed: NodeSet) -> NodeSet:
    return nodes.compress(~contains(removed, nodes))


def union(sets: Iterable[NodeSet]) -> NodeSet:
    filled = [nodes for nodes in sets if len(nodes)]
    if len(filled) < 2:
        return filled[0] if filled else EMPTY
    return distinct(np.concatenate(filled))
