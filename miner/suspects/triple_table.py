"""The triples of a graph as one table, which every check reads."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import EMPTY, Mask, distinct, paired, run_starts
from miner.model.terms import Term, Triple
from miner.model.texts import is_date_as_string
from miner.model.values import CHECKED_DATATYPES
from miner.model.vocabulary import XSD
from miner.search.survey.value_codes import is_wording
from miner.suspects.counting import numbered
from miner.suspects.peers import ENOUGH, Peers


class Level(NamedTuple):
    """With which others each row is compared."""

    contexts: NDArray
    judged: Mask  # the other rows only add to the counts
    by_peers: bool  # or else with every use of its property


class TripleTable:
    """Rows are sorted by property, subject and value. A cell is a group's use of one property."""

    def __init__(self, typed: TypedGraph, error_rate: float) -> None:
        self.typed, self.graph, self.terms = typed, typed.graph, typed.graph.terms
        self.error_rate = error_rate  # what is more common than this is no slip
        self.peers = peers = Peers(typed)
        self.type_property = typed.typing.type_property
        self.predicates = [one for one in self.graph.predicates if one != self.type_property]
        is_data = ~peers.is_schema[peers.set_of]
        relations = [self.graph.relation(one) for one in self.predicates]
        relations = [one.where(is_data[one.sources]) for one in relations]
        self.subjects = np.concatenate([EMPTY, *(one.sources for one in relations)])
        self.values = np.concatenate([EMPTY, *(one.targets for one in relations)])
        lengths = np.array([len(one) for one in relations], np.intp)
        self.properties = np.arange(len(relations), dtype=np.int32).repeat(lengths)

        self.nodes = distinct(np.concatenate([self.subjects, typed.types.domain]))
        self.nodes = self.nodes[is_data[self.nodes]]
        self.group_sizes = np.bincount(peers.group_of[self.nodes], minlength=len(peers.groups))
        self.cells, self.cell_sizes, one_row = numbered(
            paired(self.properties, peers.group_of[self.subjects])
        )
        self.cell_groups = peers.group_of[self.subjects[one_row]]
        self.cell_properties = self.properties[one_row]
        # A node's first row for each of its properties, and how many rows follow from it.
        self.uses = np.flatnonzero(run_starts(paired(self.properties, self.subjects)))
        self.degrees = np.diff(np.append(self.uses, len(self.subjects)))
        self.cell_holders = np.bincount(self.cells[self.uses], minlength=len(one_row))

    def levels(self) -> Iterator[Level]:
        """Where a node has too few peers, all the uses of the property stand in for them."""
        is_large = (self.cell_holders >= ENOUGH)[self.cells]
        yield Level(self.cells, is_large, True)
        if not is_large.all():
            yield Level(self.properties, ~is_large, False)

    def triple(self, row: int) -> Triple:
        predicate = self.predicates[self.properties[row]]
        return self.terms[self.subjects[row]], predicate, self.terms[self.values[row]]

    def degrees_of(self, nodes: NDArray, properties: NDArray) -> NDArray:
        """How many values each node has for the property beside it."""
        keys = paired(properties, nodes)
        return self._keys.searchsorted(keys, "right") - self._keys.searchsorted(keys)

    def first_rows(self, nodes: NDArray, properties: NDArray) -> NDArray:
        """For nodes that have the property."""
        return self._keys.searchsorted(paired(properties, nodes))

    def literals_passing(self, test: Callable[[Term], bool], place: int, among: bytes) -> Mask:
        """Only literals with one of these bytes at this place are read and tested."""
        text = np.frombuffer(self.terms.text, np.uint8)
        seen = text.take(self.terms.offsets[self.values] + place, mode="clip")
        values = distinct(self.values[self.is_literal & np.isin(seen, list(among))])
        passes = np.zeros(len(self.terms), bool)
        passes[values] = list(map(test, self.terms.decode(values)))
        return passes[self.values]

    @cached_property
    def is_date_string(self) -> Mask:
        """Where the other values are dates too, and not by chance in a title or a code."""
        marked = self.literals_passing(is_date_as_string, 5, b"-") & ~self.is_wording
        dates = np.bincount(self.cells, marked | self.is_ordered, len(self.cell_sizes))
        return marked & (dates > 0.9 * self.cell_sizes)[self.cells]

    @cached_property
    def _keys(self) -> NDArray:
        return paired(self.properties, self.subjects)

    @cached_property
    def is_literal(self) -> Mask:
        return self.terms.is_literal[self.values]

    @cached_property
    def is_wording(self) -> Mask:
        """The rows with a name or a description, which may take any form."""
        return np.array(list(map(is_wording, self.predicates)), bool)[self.properties]

    @cached_property
    def datatypes(self) -> NDArray:
        """Each row's place in the graph's datatypes; 0 for a node or an ill-formed literal."""
        return self.graph.literals.datatype_codes(self.values)

    @cached_property
    def is_ordered(self) -> Mask:
        """The rows with a number or a date."""
        codes, ordered = self.datatypes, CHECKED_DATATYPES - {XSD.boolean}
        return np.array([one in ordered for one in self.graph.literals.datatypes])[codes]

    @cached_property
    def is_single_valued(self) -> Mask:
        """For each cell, whether nearly all its nodes have just one value."""
        several = np.bincount(self.cells[self.uses], self.degrees > 1, len(self.cell_sizes))
        return several <= self.error_rate * self.cell_holders
