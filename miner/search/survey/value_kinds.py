"""What the values of a tally are: their classes, datatypes and node kinds, as matrix columns."""

from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, hstack

from miner.graph.nodesets import Mask, distinct, numbered, numbered_bags
from miner.graph.relation import Relation
from miner.model import expressions as ex
from miner.model.datatypes import with_supertypes
from miner.model.terms import Term
from miner.model.vocabulary import OWL, RDF, RDFS, SH, XSD
from miner.search.survey.sparse import entries_at, ones, places, row, row_numbers, with_entries
from miner.search.survey.tally import Tally

_MOST_OPTIONS, _MOST_OVERLAP = 4, 0.5
_MEASURES = (XSD.decimal, XSD.double, XSD.float, XSD.boolean, XSD.date, XSD.dateTime, XSD.gYear)
_NODE_KINDS = (SH.IRI, SH.BlankNode)
# OWL 2 has no rdf:langString, so rdf:PlainLiteral stands in. The others add nothing to xsd:decimal.
_NEVER_PROPOSED = (RDF.langString, OWL.rational, OWL.real, RDFS.Literal)


class Category(IntEnum):
    CLASS = 0
    WRITTEN_DATATYPE = 1  # exactly the one written, as sh:datatype means it
    DATA_RANGE = 2  # that one or any below it, as OWL means it
    NODE_KIND = 3
    TOP = 4  # owl:Thing and rdfs:Literal


class Cover(NamedTuple):
    columns: list[int]
    confirmed: int | None  # unknown if the kinds overlap at all


class ValueKinds:
    """The first columns are the classes, by their numbers.

    The slots whose values are of the same kinds, as often, have one *mix*, which is a row.
    """

    def __init__(self, tally: Tally) -> None:
        self._census = census = tally.census
        graph = census.graph
        codes = graph.literals.datatype_codes(tally.values)
        # Values of one sort have the same columns: a sort is a datatype, or an IRI, a blank node
        # or an ill-formed literal.
        datatypes = graph.literals.datatypes
        sorts = np.select(
            [codes > 0, graph.terms.is_iri[tally.values], graph.terms.is_blank[tally.values]],
            [codes + 2, 0, 1],
            2,
        )
        of_sort = {
            sort: _node_columns(sort) if sort < 3 else _literal_columns(datatypes[sort - 2])
            for sort in distinct(sorts).tolist()
        }
        others = sorted({column for columns in of_sort.values() for column in columns})
        place = {column: number for number, column in enumerate(others)}
        marks = [(sort, place[column]) for sort, columns in of_sort.items() for column in columns]
        rows, columns = np.array(marks, np.int32).reshape(-1, 2).T
        by_sort = ones(rows, columns, (len(datatypes) + 2, len(others)))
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
        self._decimal = len(census.classes) + place.get((Category.DATA_RANGE, XSD.decimal), 0)

    @cached_property
    def of_some_value(self) -> csr_array:
        return with_entries(self.of_mixes, self.of_mixes.data > 0)

    @cached_property
    def of_all_values(self) -> csr_array:
        """For each mix, the kinds that every one of its values is of."""
        counts = self.of_mixes
        return with_entries(counts, counts.data == self.degrees[row_numbers(counts)])

    @property
    def measurements(self) -> NDArray:
        """For each mix, how many of its values are fractions, dates or the like."""
        written = self.categories == Category.WRITTEN_DATATYPE
        measures = [one for one in np.flatnonzero(written) if self.terms[one] in _MEASURES]
        return self.of_mixes[:, measures].sum(axis=1)

    def too_narrow(self, counts: csr_array, rows: NDArray, columns: NDArray) -> Mask:
        """Which entries are of a numeric datatype that leaves other numbers out.

        Those are no errors: Turtle alone makes 7 an integer and 7.5 a decimal.
        """
        narrow = self.numeric[columns]
        rows, columns = rows[narrow], columns[narrow]
        numbers = entries_at(counts, rows, np.full(len(rows), self._decimal))
        narrow[narrow] = entries_at(counts, rows, columns) < numbers
        return narrow

    def among(self, *categories: Category) -> Mask:
        """Without the classes that only repeat a subclass."""
        return np.isin(self.categories, categories) & self._distinct

    def expression(self, column: int) -> ex.Class | ex.Datatype:
        term = self.terms[column]
        is_class = self.categories[column] == Category.CLASS or term == OWL.Thing
        return ex.Class(term) if is_class else ex.Datatype(term)

    def cover(self, counts: csr_array, number: int, total: int, usable: Mask) -> Cover | None:
        """A few kinds that hardly overlap, and together account for a row."""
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
        """The largest share of the smaller class that it has in common with one of the others."""
        if not self._sizes[column] or not others:
            return 0
        classes, shared = row(self._census.overlaps, column)
        found, there = places(classes, np.array(others))
        smaller = np.minimum(self._sizes[classes[found]], self._sizes[column])
        return float((shared[found] * there / smaller).max())

    def _implications(self, others: list[tuple[Category, Term]]) -> Relation:
        classes = len(self._census.classes)
        place = {column: classes + number for number, column in enumerate(others)}
        pairs = [(place[one], place[upper]) for one in others for upper in _above(one)]
        if thing := place.get((Category.TOP, OWL.Thing)):
            pairs += [(number, thing) for number in range(classes)]
        listed = Relation.of(*np.array(pairs, np.int32).reshape(-1, 2).T)
        return Relation.union([self._census.wider, listed])


def _node_columns(sort: int) -> list[tuple[Category, Term]]:
    if sort == 2:
        return [(Category.NODE_KIND, SH.Literal), (Category.TOP, RDFS.Literal)]
    kind = (Category.NODE_KIND, _NODE_KINDS[sort])
    return [kind, *_above(kind), (Category.TOP, OWL.Thing)]


def _literal_columns(datatype: Term) -> list[tuple[Category, Term]]:
    return [(Category.WRITTEN_DATATYPE, datatype), *_data_ranges(datatype), *_node_columns(2)]


def _data_ranges(datatype: Term) -> list[tuple[Category, Term]]:
    uppers = with_supertypes(datatype)
    return [(Category.DATA_RANGE, upper) for upper in uppers if upper not in _NEVER_PROPOSED]


def _above(column: tuple[Category, Term]) -> list[tuple[Category, Term]]:
    category, term = column
    if category == Category.DATA_RANGE:
        return [*_data_ranges(term)[1:], (Category.TOP, RDFS.Literal)]
    if category == Category.NODE_KIND and term in (SH.IRI, SH.BlankNode):
        return [(category, SH.BlankNodeOrIRI)]
    return []
