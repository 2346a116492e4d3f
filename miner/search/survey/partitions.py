"""Classes that are the disjoint union of a few others."""

from collections.abc import Iterator

import numpy as np

from miner.model import axioms as ax
from miner.search.survey.census import Census
from miner.search.survey.proposals import Proposal

_MOST_PARTS = 8


def disjoint_unions(census: Census) -> Iterator[Proposal]:
    """Of the widest classes within each: those whose instances add up to its own."""
    sizes, cutoffs = census.sizes, census.cutoffs
    nested = census.wider.where(census.distinct[census.wider.sources])
    direct = nested.where(~nested.among(nested.then(nested))).inverse
    for whole in direct.domain[(direct.degrees > 1) & census.described[direct.domain]].tolist():
        below = nested.inverse.targets_of(whole)
        below = below[np.argsort(-sizes[below], kind="stable")][: _MOST_PARTS**2]
        if not cutoffs.plausible(sizes[below].sum(), sizes[whole]):
            continue
        shared = census.overlaps[below][:, below].toarray()
        smaller = np.minimum.outer(sizes[below], sizes[below])
        apart = cutoffs.holds(smaller - shared, smaller) & (shared < smaller)
        widest = np.flatnonzero(np.isin(below, direct.targets_of(whole)))[:_MOST_PARTS]
        found = {_parts_with(first, apart) for first in widest.tolist()}
        for places in sorted(found):
            parts = below[list(places)]
            if 1 < len(parts) <= _MOST_PARTS and cutoffs.plausible(
                sizes[parts].sum(), sizes[whole]
            ):
                operands = frozenset(census.classes[part] for part in parts)
                yield Proposal(ax.DisjointUnion(census.classes[whole], operands))


def _parts_with(first: int, apart: np.ndarray) -> tuple[int, ...]:
    """Adds the largest class that is apart from all so far, until there is none."""
    chosen, free = [first], apart[first].copy()
    while free.any():
        chosen.append(int(free.argmax()))
        free &= apart[chosen[-1]]
    return tuple(sorted(chosen))
