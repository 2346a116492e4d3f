"""What the values of a tally are: their classes, datatypes and node kinds, as matrix columns."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from scipy.sparse import csr_array, hstack

from miner.graph.nodesets import Mask, distinct
from miner.graph.relation import Relation
from miner.model import expressions as ex
from miner.model.datatypes import with_supertypes
from miner.model.terms import Term
from miner.model.vocabulary import OWL, RDF, RDFS, SH
from miner.search.survey.sparse import ones, row
from miner.search.survey.tally import Tally

_MOST_OPTIONS = 4
_NODE_KINDS = (SH.IRI, SH.BlankNode)


class Family(IntEnum):
    CLASS = 0
    WRITTEN_DATATYPE = 1  # exactly the one written, as sh:datatype means it
    DATA_RANGE = 2  # that one or any below it, as OWL means it
    NODE_KIND = 3
    TOP = 4  # owl:Thing and rdfs:Literal


class ValueKinds:
    """The first columns are the classes, by their numbers."""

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
        of_values = hstack([census.types[tally.values], by_sort[sorts]], format="csr")

        self.terms = [*census.typed.classes, *(term for _, term in others)]
        self.families = np.array(
            [Family.CLASS] * len(census.classes) + [family for family, _ in others], np.int8
        )
        self.of_slots: csr_array = tally.slot_values @ of_values  # how many values of each kind
        self.weaker = self._implications(others)
        self._distinct = np.append(census.distinct, np.ones(len(others), bool))

    def among(self, *families: Family) -> Mask:
        """Without the classes that only repeat a subclass."""
        return np.isin(self.families, families) & self._distinct

    def expression(self, column: int) -> ex.Class | ex.Datatype:
        term = self.terms[column]
        is_class = self.families[column] == Family.CLASS or term == OWL.Thing
        return ex.Class(term) if is_class else ex.Datatype(term)

    def cover(self, counts: csr_array, number: int, total: int, usable: Mask) -> list[int]:
        """A few kinds that hardly overlap, and together account for a row. Empty if none do."""
        columns, amounts = row(counts, number)
        columns, amounts = columns[usable[columns]], amounts[usable[columns]]
        sizes = self._census.sizes
        narrowness = sizes.take(columns, mode="clip") if len(sizes) else columns
        order = np.lexsort((columns, narrowness, -amounts))
        chosen: list[int] = []
        covered = 0
        for column, amount in zip(columns[order].tolist(), amounts[order].tolist(), strict=True):
            if not self._census.bar.holds(covered + amount * (_MOST_OPTIONS - len(chosen)), total):
                break
            if not self._overlaps_any(column, chosen):
                chosen.append(column)
                covered += amount
                if self._census.bar.holds(covered, total):
                    return chosen if len(chosen) > 1 else []
        return []

    def _overlaps_any(self, column: int, others: Sequence[int]) -> bool:
        census = self._census
        if column >= len(census.classes) or not others:
            return False
        classes, shared = row(census.overlaps, column)
        found = np.minimum(classes.searchsorted(others), len(classes) - 1)
        return len(classes) > 0 and any(
            classes[place] == other and 2 * shared[place] > min(census.sizes[[column, other]])
            for place, other in zip(found, others, strict=True)
        )

    def _implications(self, others: list[tuple[Family, Term]]) -> Relation:
        classes = len(self._census.classes)
        place = {column: classes + number for number, column in enumerate(others)}
        pairs = [(place[one], place[upper]) for one in others for upper in _above(one)]
        if thing := place.get((Family.TOP, OWL.Thing)):
            pairs += [(number, thing) for number in range(classes)]
        listed = Relation.of(*np.array(pairs, np.int32).reshape(-1, 2).T)
        return Relation.union([self._census.wider, listed])


def _node_columns(sort: int) -> list[tuple[Family, Term]]:
    if sort == 2:
        return [(Family.NODE_KIND, SH.Literal), (Family.TOP, RDFS.Literal)]
    kind = (Family.NODE_KIND, _NODE_KINDS[sort])
    return [kind, *_above(kind), (Family.TOP, OWL.Thing)]


def _literal_columns(datatype: Term) -> list[tuple[Family, Term]]:
    ranges = [(Family.DATA_RANGE, datatype), *_above((Family.DATA_RANGE, datatype))]
    # OWL 2 has no rdf:langString: rdf:PlainLiteral, above it, stands in.
    usable = ranges[1:] if datatype == RDF.langString else ranges
    return list({(Family.WRITTEN_DATATYPE, datatype), *usable, *_node_columns(2)})


def _above(column: tuple[Family, Term]) -> list[tuple[Family, Term]]:
    family, term = column
    if family == Family.DATA_RANGE:
        uppers = [(family, upper) for upper in with_supertypes(term)[1:-1]]
        return [*uppers, (Family.TOP, RDFS.Literal)]
    if family == Family.NODE_KIND and term in (SH.IRI, SH.BlankNode):
        return [(family, SH.BlankNodeOrIRI)]
    return []
