"""Definitions of one or two conditions that hold both ways.

A condition can be part of a definition only if nearly all the class meets it, which the tallies
show. One product then gives the size of every two conditions together.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, hstack, vstack

from miner.graph.nodesets import NodeSet, contains, distinct, run_starts
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.definitions import vagueness
from miner.search.survey.census import Census, takes_axioms
from miner.search.survey.numeric_limits import numeric_limits
from miner.search.survey.proposals import Proposal
from miner.search.survey.sparse import entries_at, row, row_numbers
from miner.search.survey.usage import Usage
from miner.search.survey.value_kinds import Category
from miner.syntax.functional.writer import functional

_MOST_LISTED = 3  # for one class
_MOST_CONDITIONS = 64  # of one class, the rarest


class Definitions:
    """Conditions go by number: first the classes, then the restrictions as they are noted."""

    def __init__(self, census: Census) -> None:
        self._census = census
        self._conditions: list[ex.Expression] = list(census.classes)
        self._members: list[NodeSet] = []  # of each restriction
        self._met: dict[int, dict[int, int]] = defaultdict(dict)  # by how many of each class

    def note(self, usage: Usage) -> None:
        """Keeps the restrictions that nearly all of some class meet."""
        tally, kinds = usage.tally, usage.kinds
        cells = usage.placement.usual & tally.with_paths(list(map(takes_axioms, tally.paths)))
        if not cells.any():
            return
        links = cells & tally.with_paths(
            [isinstance(one, ex.ObjectProperty) for one in tally.paths]
        )
        starts, by_kind = np.append(0, tally.subjects.cumsum()), kinds.of_mixes.T.tocsr()
        for (number, column), found in _grouped(usage, *_fillers(usage, links)).items():
            path, filler = tally.paths[number], kinds.expression(column)
            if isinstance(path, ex.ObjectProperty) and isinstance(filler, ex.Class):
                own = slice(*starts[number : number + 2])
                mixes = distinct(row(by_kind, column)[0])
                members = tally.nodes[own].compress(contains(mixes, kinds.mix_of[own]))
                self._add(ex.SomeValuesFrom(path, filler), members, found)
        holders, terms = usage.holders, self._census.graph.terms
        rows = row_numbers(holders)
        kept = cells[rows] & tally.cutoffs.plausible(holders.data, tally.sizes[rows])
        entries = rows[kept], holders.indices[kept], holders.data[kept]
        for (number, column), found in _grouped(usage, *entries).items():
            path, value = tally.paths[number], tally.values[column]
            if (terms.is_literal if isinstance(path, ex.DataProperty) else terms.is_iri)[value]:
                pairs = self._census.pairs(path)
                members = pairs.sources.compress(pairs.targets == value)
                self._add(ex.HasValue(path, terms[value]), members, found)
        for cell in np.flatnonzero(
            cells & (tally.having < tally.subjects[tally.cell_paths])
        ).tolist():
            owner, path = tally.subject(cell)
            if isinstance(path, ex.DataProperty):
                number = int(tally.cell_classes[cell])
                instances = self._census.typed.instances(owner.iri)
                for limit, members in numeric_limits(self._census, number, path):
                    self._add(limit, members, {number: int(contains(instances, members).sum())})

    def proposals(self) -> Iterator[Proposal]:
        census, sizes = self._census, self._together()
        rarity = sizes.diagonal().tolist()
        for number in np.flatnonzero(census.described).tolist():
            classes, shared = row(census.overlaps, number)
            kept = census.cutoffs.plausible(shared, census.sizes[number]) & census.distinct[classes]
            # A class with nearly the same instances is a question, not a condition.
            kept &= ~census.cutoffs.nearly_all(shared, census.sizes[classes])
            met = dict(zip(classes[kept].tolist(), shared[kept].tolist(), strict=True))
            if met := met | self._met[number]:
                met = {
                    one: met[one] for one in sorted(met, key=rarity.__getitem__)[:_MOST_CONDITIONS]
                }
                yield from islice(self._of_class(number, met, sizes), _MOST_LISTED)

    def _add(self, condition: ex.Expression, members: NodeSet, met: dict[int, int]) -> None:
        for number, count in met.items():
            self._met[number][len(self._conditions)] = count
        self._conditions.append(condition)
        self._members.append(members)

    def _together(self) -> csr_array:
        """For each two conditions, how many nodes meet both."""
        census = self._census
        if not self._members:
            return census.overlaps
        nodes = np.concatenate(self._members)
        pointers = np.cumsum([0, *map(len, self._members)])
        shape = len(self._members), len(census.graph.terms)
        meeting = csr_array((np.ones(len(nodes), np.int32), nodes, pointers), shape)
        with_classes = census.counts_by_class(self._members)
        upper = hstack([census.overlaps, with_classes.T], format="csr")
        return vstack([upper, hstack([with_classes, meeting @ meeting.T], format="csr")], "csr")

    def _of_class(self, number: int, met: dict[int, int], sizes: csr_array) -> Iterator[Proposal]:
        census, size = self._census, int(self._census.sizes[number])
        chosen = np.array(list(met))
        first, second = (chosen[one] for one in np.triu_indices(len(met)))
        both = entries_at(sizes, first, second)
        near = census.cutoffs.plausible(np.minimum(both, size), np.maximum(both, size))
        if not near.any():
            return
        found = []
        alone = dict(np.column_stack([first, both])[first == second].tolist())

        def errors(one: int, other: int, count: int) -> int:
            """No fewer nodes than this are on the wrong side."""
            return size + count - 2 * min(met[one], met[other], count)

        for one, other, count in np.column_stack([first, second, both])[near].tolist():
            wrong = errors(one, other, count)
            if one != other and any(errors(at, at, alone[at]) <= wrong for at in (one, other)):
                continue  # one of them does as well alone
            of_classes = one != other and not census.settings.properties
            if of_classes or max(one, other) >= len(census.classes):
                meaning = ex.intersection_of([self._conditions[one], self._conditions[other]])
                found.append((wrong, vagueness(meaning), functional(meaning), meaning))
        for *_, meaning in sorted(found, key=lambda one: one[:3]):
            yield Proposal(ax.EquivalentClasses(frozenset({census.classes[number], meaning})))


def _fillers(usage: Usage, cells: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """For each cell the filler that leaves out fewest of the class, and lets in fewest others.

    Of equals it is the narrowest, unless that cuts across the class: `hasChild some Child` would
    define one role by another.
    """
    tally, kinds, census = usage.tally, usage.kinds, usage.tally.census
    counts = tally.summed(cells, kinds.by_group, kinds.of_some_value)
    rows, columns, met = row_numbers(counts), counts.indices, counts.data
    kept = kinds.among(Category.CLASS, Category.TOP)[columns] & (
        columns != tally.cell_classes[rows]
    )
    kept &= tally.cutoffs.plausible(met, tally.sizes[rows])
    rows, columns, met = rows[kept], columns[kept], met[kept]
    everyone = entries_at(kinds.by_path @ kinds.of_some_value, tally.cell_paths[rows], columns)
    is_class = columns < len(census.classes)
    named = np.where(is_class, columns, 0)
    shared = entries_at(census.overlaps, tally.cell_classes[rows], named)
    crosses = ~is_class | ((shared > 0) & ~tally.cutoffs.nearly_all(shared, tally.sizes[rows]))
    order = np.lexsort((columns, census.sizes[named], ~is_class, crosses, everyone, -met, rows))
    best = order[run_starts(rows[order])]
    return rows[best], columns[best], met[best]


def _grouped(
    usage: Usage, cells: NDArray, columns: NDArray, counts: NDArray
) -> dict[tuple[int, int], dict[int, int]]:
    """Each property and column among the entries, with its count in each class."""
    tally = usage.tally
    found: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    entries = [tally.cell_paths[cells], columns, tally.cell_classes[cells], counts]
    for path, column, number, count in np.column_stack(entries).tolist():
        found[path, column][number] = count
    return found
