"""Counting for every class and many properties at once.

A *slot* is a node with the values that it has for one property. A *cell* is a class with one
property. Whatever is known of each slot, products sum it for each cell: first for each *group* of
slots that have the same property and the same types, as those are few.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from operator import matmul

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from miner.graph.nodesets import Mask, numbered
from miner.model import expressions as ex
from miner.search.survey.census import Census
from miner.search.survey.sparse import ones, places, row_numbers, with_entries

_PAIRS_AT_ONCE = 500_000
_CELLS_AT_ONCE = 1 << 21


def batches(census: Census, paths: Sequence[ex.Property]) -> Iterator[list[ex.Property]]:
    """Yield the paths in batches that fit in memory, yet make each product worth its overhead."""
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
    """The slots, groups and cells of a batch of properties, and the matrices between them.

    A matrix named `by_x` has a row for each x, and sums up to it: `by_group` the slots, `by_cell`
    and `by_path` the groups. `slot_values` is the slots by the distinct `values`. `nodes` and
    `degrees` have an entry for each slot, and `subjects` for each path. For each cell, `sizes` has
    its instances, `having` those with a value, and `value_counts` their values.
    """

    def __init__(self, census: Census, paths: Sequence[ex.Property]) -> None:
        self.census = census
        self.cutoffs = census.cutoffs
        self.paths = paths
        relations = [census.pairs(path) for path in paths]
        self.nodes = np.concatenate([relation.domain for relation in relations])
        self.degrees = np.concatenate([relation.degrees for relation in relations]).astype(np.int32)
        self.subjects = np.array([len(relation.domain) for relation in relations])

        self.values, targets = numbered(np.concatenate([pairs.targets for pairs in relations]))
        pointers = np.append(np.int32(0), self.degrees.cumsum(dtype=np.int32))
        self.slot_values = csr_array(
            (np.ones(len(targets), np.int32), targets, pointers),
            (len(self.nodes), len(self.values)),
        )

        sets, classes = census.sets.number, len(census.classes)
        of_paths = (np.arange(len(paths)) * sets).repeat(self.subjects)
        groups, self.group_of = numbered(of_paths + census.sets.of_node.take(self.nodes))
        group_paths, group_sets = np.divmod(groups, sets)
        self.by_path = ones(group_paths, np.arange(len(groups)), (len(paths), len(groups)))
        self.by_group = self.grouped(np.arange(len(self.nodes)), len(self.nodes))

        types = census.set_types[group_sets]
        rows, sizes = row_numbers(types), np.diff(self.by_group.indptr)
        self.types = with_entries(types, sizes[rows])  # each group's slots by class
        self._keys, cells = numbered(group_paths[rows] * classes + types.indices)
        self.by_cell = ones(cells, rows, (len(self._keys), len(groups)))
        self.cell_paths, self.cell_classes = np.divmod(self._keys, max(classes, 1))
        self.having = self.by_cell @ sizes  # the instances with a value
        self.sizes = census.sizes[self.cell_classes]
        self.value_counts = self.totals(self.degrees)

    def grouped(self, features: NDArray, columns: int) -> csr_array:
        """Given one feature of each slot, count how often each group has each feature."""
        return ones(self.group_of, features, (self.by_path.shape[1], columns))

    def totals(self, of_slots: NDArray) -> NDArray:
        """Sum a number that is given for each slot to one for each cell."""
        return self.by_cell @ (self.by_group @ of_slots)

    def subject(self, cell: int) -> tuple[ex.Class, ex.Property]:
        """Return the class and the property of a cell."""
        return self.census.classes[self.cell_classes[cell]], self.paths[self.cell_paths[cell]]

    def with_paths(self, chosen: Sequence[bool]) -> Mask:
        """Turn a mask of the paths into a mask of their cells."""
        return np.array(chosen, bool)[self.cell_paths]

    @cached_property
    def forward(self) -> Mask:
        """A mask of the cells whose path is not an inverse."""
        return self.with_paths([not path.inverse for path in self.paths])

    @cached_property
    def is_mixed(self) -> Mask:
        """A mask of the paths that have both literals and nodes as values."""
        literal = self.census.graph.terms.is_literal[self.values].astype(np.int32)
        literals = self.by_path @ (self.by_group @ (self.slot_values @ literal))
        return (literals > 0) & (literals < self.by_path @ (self.by_group @ self.degrees))

    @cached_property
    def languages(self) -> tuple[list[str], csr_array]:
        """The language tags, and a matrix of how many values each slot has with each."""
        literals = self.census.graph.literals
        codes = literals.language_codes(self.values)
        tags, tagged = literals.languages, np.flatnonzero(codes)
        return tags, self.slot_values @ ones(tagged, codes[tagged], (len(codes), len(tags)))

    def summed(self, cells: Mask, *factors: csr_array) -> csr_array:
        """Sum a matrix of groups by features, given as its factors, to one of cells by features.

        Only the marked cells are filled.
        """
        chosen = reduce(matmul, factors, self.by_cell[np.flatnonzero(cells)])
        lengths = np.zeros(len(cells) + 1, chosen.indptr.dtype)
        lengths[1:][cells] = np.diff(chosen.indptr)
        pointers = lengths.cumsum(dtype=lengths.dtype)
        return csr_array((chosen.data, chosen.indices, pointers), (len(cells), chosen.shape[1]))

    def cell_of(self, paths: NDArray, classes: NDArray) -> NDArray[np.int32]:
        """Return the cell of each path and class. The class must be known to use the path."""
        cells, _ = self._places(paths, classes)
        return cells.astype(np.int32)

    def having_in(self, paths: NDArray, classes: NDArray) -> NDArray:
        """Return how many instances of each class have a value of its path, which may be 0."""
        cells, exists = self._places(paths, classes)
        return self.having[cells] * exists

    def _places(self, paths: NDArray, classes: NDArray) -> tuple[NDArray, Mask]:
        return places(self._keys, paths * len(self.census.classes) + classes)
