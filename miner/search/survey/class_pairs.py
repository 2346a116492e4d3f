"""Subclass, equivalent and disjoint named classes."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from miner.evidence.sufficiency import CLEARLY_EXPECTED
from miner.graph.nodesets import Mask, run_starts
from miner.graph.relation import Relation
from miner.model import axioms as ax
from miner.model.candidates import Counts
from miner.search.survey.census import Census
from miner.search.survey.proposals import Proposal, proposed_axiom
from miner.search.survey.sparse import entries_at, places, row_numbers


def inclusions(census: Census) -> Iterator[Proposal]:
    """Propose the subclass and equivalence axioms that hold or nearly do."""
    overlaps, sizes = census.overlaps, census.sizes
    rows = row_numbers(overlaps)
    kept = census.cutoffs.plausible(overlaps.data, sizes[rows]) & (rows != overlaps.indices)
    kept &= ~census.aliases[rows] & ~census.aliases[overlaps.indices]
    subs, sups, shared = rows[kept], overlaps.indices[kept], overlaps.data[kept]
    mutual = census.cutoffs.plausible(shared, sizes[sups])
    listed = census.selected[subs] | (mutual & census.selected[sups])
    far_above = cache(census.far_above)
    table = np.column_stack([subs, sups, shared, sizes[subs], sizes[sups], mutual])[listed]
    for lower, upper, count, size, upper_size, both_ways in table.tolist():
        sub, sup = census.classes[lower], census.classes[upper]
        if sup.iri not in far_above(sub.iri):
            yield proposed_axiom(ax.SubClassOf(sub, sup), count, size)
        if both_ways and lower < upper:
            same = ax.EquivalentClasses(frozenset({sub, sup}))
            yield proposed_axiom(same, count, max(size, upper_size))


def disjointness(census: Census) -> Iterator[Proposal]:
    """Propose the most general disjoint pairs, of those that chance would have made overlap."""
    pairs = _likely_to_overlap(census)
    pairs = pairs.where(_apart(census, pairs.sources, pairs.targets))
    pairs = pairs.where(census.selected[pairs.sources] | census.selected[pairs.targets])
    pairs = pairs.where(~_below_another(census, pairs))
    shared = entries_at(census.overlaps, pairs.sources, pairs.targets)
    sizes = census.sizes.tolist()
    for first, second, both in np.column_stack([pairs.sources, pairs.targets, shared]).tolist():
        either, smaller = sizes[first] + sizes[second] - both, min(sizes[first], sizes[second])
        axiom = ax.DisjointClasses(frozenset({census.classes[first], census.classes[second]}))
        yield Proposal(axiom, Counts(either, either - both, both, smaller_side=smaller))


def _apart(census: Census, first: NDArray, second: NDArray) -> Mask:
    """Tell for each pair of classes whether they share next to nothing.

    That is judged on the smaller class, which a large one could otherwise swallow unnoticed.
    """
    smaller = np.minimum(census.sizes[first], census.sizes[second])
    return census.cutoffs.holds(smaller - entries_at(census.overlaps, first, second), smaller)


def _likely_to_overlap(census: Census) -> Relation:
    """Return the pairs of classes that chance would clearly have made overlap.

    They are large within some *group*: the whole graph, or a class that includes both.
    """
    usable = census.distinct & (census.sizes >= census.cutoffs.min_trials)
    nested = census.wider.where(usable[census.wider.sources])
    members = np.concatenate([nested.sources, np.flatnonzero(usable)])
    groups = np.concatenate([nested.targets, np.full(usable.sum(), len(usable))])
    group_sizes = np.append(census.sizes, census.population).astype(np.int64)

    # Within each group from the largest class down, so that a class's partners are one run.
    keys = (groups.astype(np.int64) << 32) - census.sizes[members]
    order = np.argsort(keys, kind="stable")
    members, groups, keys = members[order], groups[order], keys[order]
    # The least size of a partner, rounded up, for an expected overlap of CLEARLY_EXPECTED.
    needed = -(-CLEARLY_EXPECTED * group_sizes[groups] // census.sizes[members])
    ends = keys.searchsorted((groups.astype(np.int64) << 32) - needed, side="right")
    lengths = np.maximum(ends - np.arange(len(keys)) - 1, 0)
    larger = np.arange(len(keys)).repeat(lengths)
    firsts = np.flatnonzero(run_starts(larger))
    smaller = larger + 1 + np.arange(len(larger)) - firsts.repeat(lengths[lengths > 0])
    return _unordered(members[larger], members[smaller])


def _below_another(census: Census, pairs: Relation) -> Mask:
    """Tell which pairs follow from another of them, which has a wider class on one side."""
    implied, keys = np.zeros(len(pairs), bool), pairs.keys()
    for side, other in ((pairs.sources, pairs.targets), (pairs.targets, pairs.sources)):
        up = census.wider.from_each(side)
        partner = other[up.sources]
        general = Relation(np.minimum(up.targets, partner), np.maximum(up.targets, partner))
        _, is_listed = places(keys, general.keys())
        implied[up.sources[is_listed]] = True
    return implied


def _unordered(first: NDArray, second: NDArray) -> Relation:
    return Relation.of(np.minimum(first, second), np.maximum(first, second))
