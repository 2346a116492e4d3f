"""Chains of two properties that a third follows.

A node confirms a chain only if each of its ends is a value of the third property. So one end for
each node and pair of steps finds the few that are worth counting, and no chain is followed whole.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from miner.graph.nodesets import run_starts
from miner.graph.relation import Relation
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.search.survey.census import Census, takes_axioms
from miner.search.survey.sparse import places, row_numbers

_STEPS_AT_ONCE = 1 << 21


def chains(census: Census, job: Job) -> Iterator[ax.Axiom]:
    """Yield the axioms `first o second SubPropertyOf third` that are worth counting."""
    links = [
        path
        for path in census.properties
        if isinstance(path, ex.ObjectProperty) and takes_axioms(path)
    ]
    if not links:
        return
    relations = [census.graph.relation(link.iri) for link in links]
    onward, third = _first_values(relations, len(census.graph.terms)), _Links(relations)
    for first in links:
        job.check()
        pairs = census.pairs(first)
        if len(pairs.domain) < census.cutoffs.min_trials:
            continue
        # A hit is a second and a third property that fit, as one number.
        trials, hits = np.zeros(len(links), int), []
        for starts, seconds, ends in _one_end_each(pairs, onward):
            trials += np.bincount(seconds, minlength=len(links))
            linked = third.between(starts, ends)
            hits.append(seconds[linked.sources].astype(np.int64) * len(links) + linked.targets)
        keys, counts = np.unique(np.concatenate(hits), return_counts=True)
        for key in keys[census.cutoffs.plausible(counts, trials[keys // len(links)])].tolist():
            second, sup = (links[number] for number in divmod(key, len(links)))
            is_transitivity = first == second == sup
            if not is_transitivity and any(map(census.is_selected, (first, second, sup))):
                yield ax.PropertyChain((first, second), sup)


def _first_values(relations: list[Relation], terms: int) -> csr_array:
    """Return a matrix of nodes by properties, with the id of one value plus 1, as 0 is empty."""
    values = np.concatenate([pairs.targets[pairs.offsets[:-1]] + 1 for pairs in relations])
    nodes = np.concatenate([pairs.domain for pairs in relations])
    pointers = np.cumsum([0, *(len(pairs.domain) for pairs in relations)])
    return csr_array((values, nodes, pointers), (len(relations), terms)).T.tocsr()


def _one_end_each(pairs: Relation, onward: csr_array) -> Iterator[tuple[np.ndarray, ...]]:
    """Yield arrays of starts, second properties and ends: one end for each start and property."""
    steps = onward.indptr[pairs.targets + 1] - onward.indptr[pairs.targets]
    batch = np.add.reduceat(steps, pairs.offsets[:-1], dtype=np.int64).cumsum() // _STEPS_AT_ONCE
    bounds = [*pairs.offsets[np.flatnonzero(run_starts(batch))], len(pairs)]
    for start, end in pairwise(bounds):
        reached = onward[pairs.targets[start:end]]
        starts = pairs.sources[start:end][row_numbers(reached)]
        _, once = np.unique(Relation(starts, reached.indices).keys(), return_index=True)
        yield starts[once], reached.indices[once], reached.data[once] - 1


class _Links:
    """An index of which properties link two nodes."""

    def __init__(self, relations: list[Relation]) -> None:
        keys = np.concatenate([relation.keys() for relation in relations])
        numbers = np.arange(len(relations), dtype=np.int32).repeat(list(map(len, relations)))
        order = np.argsort(keys, kind="stable")
        is_new = run_starts(keys[order])
        self._keys = keys[order][is_new]
        self._properties = Relation(is_new.cumsum(dtype=np.int32) - 1, numbers[order])

    def between(self, starts: np.ndarray, ends: np.ndarray) -> Relation:
        """Return the relation from each position to the properties from its start to its end."""
        links, exists = places(self._keys, Relation(starts, ends).keys())
        positions = np.flatnonzero(exists).astype(np.int32)
        return Relation(positions, links[exists].astype(np.int32)).then(self._properties)
