"""A set of pairs of ids, such as the triples of one predicate."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import (
    EMPTY,
    Ids,
    Mask,
    NodeSet,
    contains,
    distinct,
    numbered,
    paired,
    run_starts,
)

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# Below one wanted source in this many pairs, looking each up beats a scan.
_LOOKUP_RATIO = 16


class Relation:
    """A set of distinct pairs, sorted by source and then by target."""

    def __init__(self, sources: Ids = EMPTY, targets: Ids = EMPTY) -> None:
        self.sources = sources
        self.targets = targets

    @classmethod
    def of(cls, sources: NDArray, targets: NDArray) -> Relation:
        """Return the relation of pairs in any order, with or without repeats."""
        return cls.of_keys(paired(sources, targets))

    @classmethod
    def of_keys(cls, keys: NDArray[np.int64]) -> Relation:
        """Return the relation of pairs that `paired` has made into keys."""
        keys = distinct(keys)
        return cls((keys >> 32).astype(np.int32), keys.astype(np.int32))

    @classmethod
    def union(cls, relations: Iterable[Relation]) -> Relation:
        listed = [cls(), *relations]
        return cls.of(
            np.concatenate([relation.sources for relation in listed]),
            np.concatenate([relation.targets for relation in listed]),
        )

    def __len__(self) -> int:
        return len(self.sources)

    @cached_property
    def offsets(self) -> NDArray[np.intp]:
        """The places where the pairs of each node of `domain` start, and where the last end."""
        return np.append(np.flatnonzero(run_starts(self.sources)), len(self))

    @cached_property
    def domain(self) -> NodeSet:
        return self.sources[self.offsets[:-1]]

    @cached_property
    def degrees(self) -> NDArray[np.intp]:
        """The number of targets of each node of `domain`."""
        return np.diff(self.offsets)

    @cached_property
    def range(self) -> NodeSet:
        return distinct(self.targets)

    @cached_property
    def inverse(self) -> Relation:
        if len(self.range) > 1 << 16:
            return Relation.of(self.targets, self.sources)
        # numpy sorts 16-bit numbers by radix, and the sources are in order already.
        _, target_numbers = numbered(self.targets)
        order = target_numbers.astype(np.uint16).argsort(kind="stable")
        return Relation(self.targets.take(order), self.sources.take(order))

    def keys(self) -> NDArray[np.int64]:
        """Return each pair as one integer, in order, for comparing relations."""
        return paired(self.sources, self.targets)

    def among(self, others: Relation) -> Mask:
        """Tell which of the pairs are also among the others."""
        if not len(others):
            return np.zeros(len(self), bool)
        keys, known = self.keys(), others.keys()
        return known.take(known.searchsorted(keys), mode="clip") == keys

    def where(self, kept: Mask | NDArray[np.intp]) -> Relation:
        """Return the pairs that a mask keeps, or those at some ascending places."""
        places = np.flatnonzero(kept) if kept.dtype == bool else kept  # quicker than masking
        return Relation(self.sources.take(places), self.targets.take(places))

    def targets_of(self, source: int) -> NodeSet:
        start, end = self.sources.searchsorted(np.array([source, source + 1], np.int32)).tolist()
        return self.targets[start:end]

    def degrees_of(self, nodes: Ids) -> NDArray[np.intp]:
        _, lengths = self._spans(nodes)
        return lengths

    def starting_in(self, nodes: NodeSet) -> Relation:
        if len(nodes) * _LOOKUP_RATIO > len(self):
            return self.where(contains(nodes, self.sources))
        return self.where(_positions(*self._spans(nodes)))

    def ending_in(self, nodes: NodeSet) -> Relation:
        return self.where(contains(nodes, self.targets))

    def then(self, following: Relation) -> Relation:
        """Return the composition: a step along this relation, then one along the other."""
        reached = following.gathered(self.targets, self.sources)
        is_ordered = bool((self.sources[1:] > self.sources[:-1]).all())
        return reached if is_ordered else Relation.of(reached.sources, reached.targets)

    def gathered(self, nodes: Ids, names: Ids) -> Relation:
        """Return the pairs of each node in turn, with its entry in `names` as their source."""
        starts, lengths = self._spans(nodes)
        return Relation(names.repeat(lengths), self.targets.take(_positions(starts, lengths)))

    def from_each(self, nodes: NDArray) -> Relation:
        """Return the relation from each position in `nodes` to the targets of the node there."""
        return self.gathered(nodes.astype(np.int32), np.arange(len(nodes), dtype=np.int32))

    def matrix(self, rows: int, columns: int) -> csr_array:
        """Return the relation as a sparse matrix of ones, with a row for each source."""
        from scipy.sparse import csr_array

        pointers = np.zeros(rows + 1, np.int32)
        pointers[self.domain + 1] = self.degrees
        ones = np.ones(len(self), np.int32)
        return csr_array((ones, self.targets, pointers.cumsum(dtype=np.int32)), (rows, columns))

    def _spans(self, nodes: Ids) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Return the start and the number of each node's pairs."""
        if not len(self):
            return np.zeros(len(nodes), np.intp), np.zeros(len(nodes), np.intp)
        places = np.minimum(self.domain.searchsorted(nodes), len(self.domain) - 1)
        return self.offsets[places], self.degrees[places] * (self.domain[places] == nodes)


def relations_of(tables: Iterable[Ids]) -> Iterator[tuple[int, Relation]]:
    """Yield each predicate's relation, from rows of subject, predicate and object in any order."""
    pieces = defaultdict(list)
    for rows in tables:
        # One sort of predicate and row number together is several times faster than an argsort.
        subject_ids, predicate_ids, object_ids = rows.T
        ordered = np.sort(paired(predicate_ids, np.arange(len(rows))))
        predicates, row_numbers = ordered >> 32, ordered.astype(np.int32)
        keys = paired(subject_ids, object_ids)[row_numbers]
        starts = np.flatnonzero(run_starts(predicates))
        for predicate, piece in zip(predicates[starts], np.split(keys, starts)[1:], strict=True):
            pieces[int(predicate)].append(piece)
    for predicate in sorted(pieces):
        yield predicate, Relation.of_keys(np.concatenate(pieces.pop(predicate)))


def _positions(starts: NDArray[np.intp], lengths: NDArray[np.intp]) -> NDArray[np.intp]:
    """Return all positions in the spans, one span after another."""
    shifts = (starts - lengths.cumsum() + lengths).repeat(lengths)
    return shifts + np.arange(len(shifts))
