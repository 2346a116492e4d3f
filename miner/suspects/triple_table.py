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
    """A way to compare rows: each with the others that have the same entry in `contexts`."""

    contexts: NDArray
    judged: Mask  # the other rows only add to the counts
    by_peers: bool  # or else with every use of its property


class TripleTable:
    """The triples of the data, without their types, as the arrays `subjects`, `properties` and
    `values`.

    Rows are sorted by property, subject and value. A cell is one group of peers with one property:
    `cells` has each row's, and the `cell_` arrays have an entry for each cell. A use is one node
    with one property.
    """

    def __init__(self, typed: TypedGraph, error_rate: float) -> None:
        self.typed, self.graph, self.terms = typed, typed.graph, typed.graph.terms
        self.error_rate = error_rate  # what is more common than this is no slip
        self.peers = peers = Peers(typed)
        self.type_property = typed.typing.type_property
        self.predicates = [
            predicate for predicate in self.graph.predicates if predicate != self.type_property
        ]
        is_data = ~peers.is_schema[peers.set_of]
        relations = [self.graph.relation(predicate) for predicate in self.predicates]
        relations = [relation.where(is_data[relation.sources]) for relation in relations]
        self.subjects = np.concatenate([EMPTY, *(relation.sources for relation in relations)])
        self.values = np.concatenate([EMPTY, *(relation.targets for relation in relations)])
        lengths = np.array([len(relation) for relation in relations], np.intp)
        self.properties = np.arange(len(relations), dtype=np.int32).repeat(lengths)

        self.nodes = distinct(np.concatenate([self.subjects, typed.types.domain]))
        self.nodes = self.nodes[is_data[self.nodes]]
        self.group_sizes = np.bincount(peers.group_of[self.nodes], minlength=len(peers.groups))
        self.cells, self.cell_sizes, example_rows = numbered(
            paired(self.properties, peers.group_of[self.subjects])
        )
        self.cell_groups = peers.group_of[self.subjects[example_rows]]
        self.cell_properties = self.properties[example_rows]
        # The first row of each use, and how many rows the use has.
        self.uses = np.flatnonzero(run_starts(paired(self.properties, self.subjects)))
        self.degrees = np.diff(np.append(self.uses, len(self.subjects)))
        self.cell_holders = np.bincount(self.cells[self.uses], minlength=len(example_rows))

    def levels(self) -> Iterator[Level]:
        """Yield the comparison within cells and, for the rows of small cells, within properties.

        Where a node has too few peers, all the uses of the property stand in for them.
        """
        is_large = (self.cell_holders >= ENOUGH)[self.cells]
        yield Level(self.cells, is_large, by_peers=True)
        if not is_large.all():
            yield Level(self.properties, ~is_large, by_peers=False)

    def triple(self, row: int) -> Triple:
        predicate = self.predicates[self.properties[row]]
        return self.terms[self.subjects[row]], predicate, self.terms[self.values[row]]

    def degrees_of(self, nodes: NDArray, properties: NDArray) -> NDArray:
        """Return how many values each node has for the property beside it."""
        keys = paired(properties, nodes)
        return self._keys.searchsorted(keys, "right") - self._keys.searchsorted(keys)

    def first_rows(self, nodes: NDArray, properties: NDArray) -> NDArray:
        """Return each node's first row with the property beside it, for nodes that have it."""
        return self._keys.searchsorted(paired(properties, nodes))

    def literals_passing(self, test: Callable[[Term], bool], place: int, among: bytes) -> Mask:
        """Mark the rows whose value is a literal that passes a test.

        For speed, only literals whose N-Triples text has one of the bytes `among` at `place` are
        tested.
        """
        text = np.frombuffer(self.terms.text, np.uint8)
        seen = text.take(self.terms.offsets[self.values] + place, mode="clip")
        values = distinct(self.values[self.is_literal & np.isin(seen, list(among))])
        passes = np.zeros(len(self.terms), bool)
        passes[values] = list(map(test, self.terms.decode(values)))
        return passes[self.values]

    @cached_property
    def is_date_string(self) -> Mask:
        """The rows with a date written as a string, in a cell whose other values are dates too.

        Elsewhere it is by chance that a title or a code looks like one.
        """
        # The first hyphen of a date follows the opening quote and the year.
        marked = self.literals_passing(is_date_as_string, len('"2024'), b"-") & ~self.is_wording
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
        return np.array([datatype in ordered for datatype in self.graph.literals.datatypes])[codes]

    @cached_property
    def is_single_valued(self) -> Mask:
        """The cells in which nearly all nodes have just one value."""
        several = np.bincount(self.cells[self.uses], self.degrees > 1, len(self.cell_sizes))
        return several <= self.error_rate * self.cell_holders
