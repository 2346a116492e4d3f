"""What the values of a tally are: their classes, datatypes and node kinds, as matrix columns."""

from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, hstack

from miner.graph.index import Graph
from miner.graph.nodesets import Mask, distinct, numbered, numbered_bags
from miner.graph.relation import Relation
from miner.model import expressions as ex
from miner.model.datatypes import with_supertypes
from miner.model.terms import Term
from miner.model.vocabulary import OWL, RDF, RDFS, SH, XSD
from miner.search.survey.sparse import entries_at, ones, places, row, row_numbers, with_entries
from miner.search.survey.tally import Tally

_MOST_OPTIONS, _MOST_OVERLAP = 4, 0.5  # of the kinds in a cover
_MEASURES = (XSD.decimal, XSD.double, XSD.float, XSD.boolean, XSD.date, XSD.dateTime, XSD.gYear)
# Values of one *sort* are of the same kinds, apart from their classes. Besides these three sorts,
# there is one for each datatype, whose number is the datatype's code plus `_ILL_FORMED`.
_IRI, _BLANK, _ILL_FORMED = 0, 1, 2
_NODE_KINDS = {_IRI: SH.IRI, _BLANK: SH.BlankNode}
# OWL 2 has no rdf:langString, so rdf:PlainLiteral stands in. The others add nothing to xsd:decimal.
_NEVER_PROPOSED = (RDF.langString, OWL.rational, OWL.real, RDFS.Literal)


class Category(IntEnum):
    """The categories of kinds that a value can be of."""

    CLASS = 0
    WRITTEN_DATATYPE = 1  # exactly the one written, as sh:datatype means it
    DATA_RANGE = 2  # that one or any below it, as OWL means it
    NODE_KIND = 3
    TOP = 4  # owl:Thing and rdfs:Literal


Kind = tuple[Category, Term]


class Cover(NamedTuple):
    """A few kinds that together account for nearly all the values, and so make a union."""

    columns: list[int]
    confirmed: int | None  # unknown if the kinds overlap at all


class ValueKinds:
    """The kinds of the values in a tally. Each is a column, the classes first by their numbers.

    Slots whose values are of the same kinds, as often, have one *mix*, which is a row. `of_mixes`
    counts the values of each kind in a mix, and `by_group` and `by_path` count the slots of each
    mix. `weaker` leads from each kind to those that it implies.
    """

    def __init__(self, tally: Tally) -> None:
        self._census = census = tally.census
        sorts = _sorts_of(census.graph, tally.values)
        others, by_sort = _kinds_by_sort(census.graph, sorts)
        # Values with the same types and the same sort are alike, and become one column of `slots`.
        both, alike = numbered(
            census.sets.of_node.take(tally.values) * np.int64(by_sort.shape[0]) + sorts
        )
        sets, sorts = np.divmod(both, by_sort.shape[0])
        of_alike = hstack([census.set_types[sets], by_sort[sorts]], format="csr")
        slots = tally.slot_values
        slots = csr_array(
            (slots.data, alike.take(slots.indices), slots.indptr), (slots.shape[0], len(both))
        )
        self.mix_of, samples = numbered_bags(slots.indices, slots.indptr)
        self.by_group = tally.grouped(self.mix_of, len(samples))
        self.by_path = tally.by_path @ self.by_group
        self.degrees = tally.degrees[samples]

        self.terms = [*census.typed.classes, *(term for _, term in others)]
        self.categories = np.array(
            [Category.CLASS] * len(census.classes) + [category for category, _ in others], np.int8
        )
        self.of_mixes: csr_array = slots[samples] @ of_alike  # how many values of each kind
        self._sizes = np.append(census.sizes, np.zeros(len(others), int))
        self.weaker = self._implications(others)
        self._distinct = np.append(census.distinct, np.ones(len(others), bool))
        numeric = [XSD.decimal in with_supertypes(term) for _, term in others]
        self.numeric = np.append(np.zeros(len(census.classes), bool), np.array(numeric, bool))
        decimal = (Category.DATA_RANGE, XSD.decimal)
        self._decimal = len(census.classes) + (others.index(decimal) if decimal in others else 0)

    @cached_property
    def of_some_value(self) -> csr_array:
        """A matrix that marks, for each mix, the kinds that some of its values are of."""
        return with_entries(self.of_mixes, self.of_mixes.data > 0)

    @cached_property
    def of_all_values(self) -> csr_array:
        """A matrix that marks, for each mix, the kinds that all its values are of."""
        counts = self.of_mixes
        return with_entries(counts, counts.data == self.degrees[row_numbers(counts)])

    @property
    def measurements(self) -> NDArray:
        """The number of values in each mix that are fractions, dates or the like."""
        written = self.categories == Category.WRITTEN_DATATYPE
        measures = [column for column in np.flatnonzero(written) if self.terms[column] in _MEASURES]
        return self.of_mixes[:, measures].sum(axis=1)

    def too_narrow(self, counts: csr_array, rows: NDArray, columns: NDArray) -> Mask:
        """Tell which entries are of a numeric datatype that leaves other numbers out.

        Those are no errors: Turtle alone makes 7 an integer and 7.5 a decimal.
        """
        narrow = self.numeric[columns]
        rows, columns = rows[narrow], columns[narrow]
        numbers = entries_at(counts, rows, np.full(len(rows), self._decimal))
        narrow[narrow] = entries_at(counts, rows, columns) < numbers
        return narrow

    def among(self, *categories: Category) -> Mask:
        """Mark the kinds of these categories, without the classes that only repeat a subclass."""
        return np.isin(self.categories, categories) & self._distinct

    def expression(self, column: int) -> ex.Class | ex.Datatype:
        term = self.terms[column]
        is_class = self.categories[column] == Category.CLASS or term == OWL.Thing
        return ex.Class(term) if is_class else ex.Datatype(term)

    def cover(self, counts: csr_array, number: int, total: int, usable: Mask) -> Cover | None:
        """Return a few usable kinds that hardly overlap, and together account for one row."""
        columns, amounts = row(counts, number)
        columns, amounts = columns[usable[columns]], amounts[usable[columns]]
        numeric, needed = self.numeric[columns], self._census.cutoffs.least_holding(total)
        if numeric.sum() > 1 and (numbers := int(amounts[numeric].sum())) >= needed:
            return Cover(columns[numeric].tolist(), numbers)
        order = np.lexsort((columns, self._sizes[columns], -amounts))
        chosen: list[int] = []
        covered, overlapping = 0, False
        for column, amount in zip(columns[order].tolist(), amounts[order].tolist(), strict=True):
            if covered + amount * (_MOST_OPTIONS - len(chosen)) < needed:
                break
            if (overlap := self._overlap(column, chosen)) <= _MOST_OVERLAP:
                chosen.append(column)
                covered, overlapping = covered + amount, overlapping or overlap > 0
                if covered >= needed and len(chosen) > 1:
                    return Cover(chosen, None if overlapping else covered)
        return None

    def _overlap(self, column: int, others: Sequence[int]) -> float:
        """Return the largest share that a class has in common with one of the others.

        Each share is of the smaller of the two classes.
        """
        if not self._sizes[column] or not others:
            return 0
        classes, shared = row(self._census.overlaps, column)
        positions, there = places(classes, np.array(others))
        smaller = np.minimum(self._sizes[classes[positions]], self._sizes[column])
        return float((shared[positions] * there / smaller).max())

    def _implications(self, others: list[Kind]) -> Relation:
        classes = len(self._census.classes)
        place = {column: classes + number for number, column in enumerate(others)}
        pairs = [(place[kind], place[upper]) for kind in others for upper in _above(kind)]
        if thing := place.get((Category.TOP, OWL.Thing)):
            pairs += [(number, thing) for number in range(classes)]
        listed = Relation.of(*np.array(pairs, np.int32).reshape(-1, 2).T)
        return Relation.union([self._census.wider, listed])


def _sorts_of(graph: Graph, values: NDArray) -> NDArray:
    codes = graph.literals.datatype_codes(values)
    return np.select(
        [codes > 0, graph.terms.is_iri[values], graph.terms.is_blank[values]],
        [codes + _ILL_FORMED, _IRI, _BLANK],
        _ILL_FORMED,
    )


def _kinds_by_sort(graph: Graph, sorts: NDArray) -> tuple[list[Kind], csr_array]:
    """Return the kinds other than classes that the sorts are of, and a matrix of sorts by those."""
    datatypes = graph.literals.datatypes
    of_sort = {sort: _kinds_of(sort, datatypes) for sort in distinct(sorts).tolist()}
    kinds = sorted({kind for its_kinds in of_sort.values() for kind in its_kinds})
    place = {kind: number for number, kind in enumerate(kinds)}
    marks = [(sort, place[kind]) for sort, its_kinds in of_sort.items() for kind in its_kinds]
    rows, columns = np.array(marks, np.int32).reshape(-1, 2).T
    return kinds, ones(rows, columns, (len(datatypes) + _ILL_FORMED, len(kinds)))


def _kinds_of(sort: int, datatypes: Sequence[Term]) -> list[Kind]:
    if sort in _NODE_KINDS:
        node_kind = (Category.NODE_KIND, _NODE_KINDS[sort])
        return [node_kind, *_above(node_kind), (Category.TOP, OWL.Thing)]
    of_any_literal = [(Category.NODE_KIND, SH.Literal), (Category.TOP, RDFS.Literal)]
    if sort == _ILL_FORMED:
        return of_any_literal
    datatype = datatypes[sort - _ILL_FORMED]
    return [(Category.WRITTEN_DATATYPE, datatype), *_data_ranges(datatype), *of_any_literal]


def _data_ranges(datatype: Term) -> list[Kind]:
    uppers = with_supertypes(datatype)
    return [(Category.DATA_RANGE, upper) for upper in uppers if upper not in _NEVER_PROPOSED]


def _above(kind: Kind) -> list[Kind]:
    """Return the kinds that a datatype or a node kind implies."""
    category, term = kind
    if category == Category.DATA_RANGE:
        return [*_data_ranges(term)[1:], (Category.TOP, RDFS.Literal)]
    if category == Category.NODE_KIND and term in (SH.IRI, SH.BlankNode):
        return [(category, SH.BlankNodeOrIRI)]
    return []
