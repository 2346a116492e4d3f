"""Counting for every class and many properties at once.

A *slot* is a node with the values that it has for one property. A *cell* is a class with one
property. Whatever is known of each slot, one product sums it for each cell.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from miner.graph.nodesets import Mask, distinct
from miner.model import expressions as ex
from miner.search.survey.census import Census
from miner.search.survey.sparse import ones, places

_PAIRS_AT_ONCE = 500_000
_CELLS_AT_ONCE = 1 << 21


def batches(census: Census, paths: Sequence[ex.Property]) -> Iterator[list[ex.Property]]:
    """Few enough for memory, and enough to make each product worth its overhead."""
    batch: list[ex.Property] = []
    pairs = 0
    for path in paths:
        size = len(census.graph.relation(path.iri))
        full = pairs + size > _PAIRS_AT_ONCE or len(batch) * len(census.classes) > _CELLS_AT_ONCE
        if batch and full:
            yield batch
            batch, pairs = [], 0
        batch.append(path)
        pairs += size
    if batch:
        yield batch


class Tally:
    def __init__(self, census: Census, paths: Sequence[ex.Property]) -> None:
        self.census = census
        self.cutoffs = census.cutoffs
        self.paths = paths
        relations = [census.pairs(path) for path in paths]
        self.nodes = np.concatenate([relation.domain for relation in relations])
        self.degrees = np.concatenate([relation.degrees for relation in relations]).astype(np.int32)
        self.subjects = np.array([len(relation.domain) for relation in relations])
        slot_paths = np.arange(len(paths), dtype=np.int32).repeat(self.subjects)
        self.by_path = ones(slot_paths, np.arange(len(slot_paths)), (len(paths), len(slot_paths)))

        targets = np.concatenate([relation.targets for relation in relations])
        self.values = distinct(targets)
        place = np.empty(len(census.graph.terms), np.int32)
        place[self.values] = np.arange(len(self.values))
        pointers = np.append(np.int32(0), self.degrees.cumsum(dtype=np.int32))
        self.slot_values = csr_array(
            (np.ones(len(targets), np.int32), place[targets], pointers),
            (len(self.nodes), len(self.values)),
        )

        classes = len(census.classes)
        self.types = types = census.types[self.nodes]  # slot by class
        keys = slot_paths.repeat(np.diff(types.indptr)) * np.int32(classes) + types.indices
        grid = csr_array((types.data, keys, types.indptr), (len(self.nodes), len(paths) * classes))
        by_key = grid.T.tocsr()
        self._keys = np.flatnonzero(np.diff(by_key.indptr))
        self.by_cell = csr_array(
            (by_key.data, by_key.indices, by_key.indptr[np.append(self._keys, -1)]),
            (len(self._keys), len(self.nodes)),
        )
        self.cell_paths, self.cell_classes = np.divmod(self._keys, max(classes, 1))
        self.having = np.diff(self.by_cell.indptr)  # the instances with a value
        self.sizes = census.sizes[self.cell_classes]
        self.value_counts = self.by_cell @ self.degrees

    def subject(self, cell: int) -> tuple[ex.Class, ex.Property]:
        return self.census.classes[self.cell_classes[cell]], self.paths[self.cell_paths[cell]]

    def with_paths(self, chosen: Sequence[bool]) -> Mask:
        return np.array(chosen, bool)[self.cell_paths]

    @cached_property
    def forward(self) -> Mask:
        return self.with_paths([not path.inverse for path in self.paths])

    @cached_property
    def is_mixed(self) -> Mask:
        """Which properties have both literals and nodes as values."""
        literal = self.census.graph.terms.is_literal[self.values].astype(np.int32)
        literals = self.by_path @ (self.slot_values @ literal)
        return (literals > 0) & (literals < self.by_path @ self.degrees)

    @cached_property
    def languages(self) -> tuple[list[str], csr_array]:
        """The tags, and how many values each slot has with each."""
        literals = self.census.graph.literals
        codes = literals.language_codes(self.values)
        tags, tagged = literals.languages, np.flatnonzero(codes)
        return tags, self.slot_values @ ones(tagged, codes[tagged], (len(codes), len(tags)))

    def summed(self, slots: csr_array, cells: Mask) -> csr_array:
        """From slots by features to cells by features. The other cells' rows stay empty."""
        chosen = self.by_cell[np.flatnonzero(cells)] @ slots
        lengths = np.zeros(len(cells) + 1, chosen.indptr.dtype)
        lengths[1:][cells] = np.diff(chosen.indptr)
        pointers = lengths.cumsum(dtype=lengths.dtype)
        return csr_array((chosen.data, chosen.indices, pointers), (len(cells), slots.shape[1]))

    def cell_of(self, paths: NDArray, classes: NDArray) -> NDArray[np.int32]:
        """For classes that are known to use the property."""
        return self._places(paths, classes)[0].astype(np.int32)

    def having_in(self, paths: NDArray, classes: NDArray) -> NDArray:
        cells, exists = self._places(paths, classes)
        return self.having[cells] * exists

    def _places(self, paths: NDArray, classes: NDArray) -> tuple[NDArray, Mask]:
        return places(self._keys, paths * len(self.census.classes) + classes)
