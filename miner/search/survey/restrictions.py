"""The axioms that a tally shows: restrictions, keys, domains and ranges."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from miner.graph.nodesets import Mask
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.vocabulary import is_reserved
from miner.search.survey.cardinalities import Cardinalities
from miner.search.survey.proposals import Proposal, proposed_axiom
from miner.search.survey.sparse import row, row_numbers, with_entries
from miner.search.survey.tally import Findings, Tally
from miner.search.survey.value_kinds import Family, ValueKinds

_FEW_USERS = "Too few instances have the property: the others keep within the bound trivially."


class TallyAxioms:
    def __init__(self, tally: Tally, kinds: ValueKinds, cardinalities: Cardinalities) -> None:
        self._tally = tally
        self._kinds = kinds
        self._cardinalities = cardinalities
        self._paths = [not path.inverse and not is_reserved(path.iri) for path in tally.paths]
        self._cells = tally.with_paths(self._paths)
        counts = kinds.of_slots
        self._all_values = with_entries(counts, counts.data == tally.degrees[row_numbers(counts)])

    def of_classes(self) -> Iterator[Proposal]:
        counts = self._kinds.of_slots
        named = (Family.CLASS, Family.DATA_RANGE)
        some = with_entries(counts, counts.data > 0)
        yield from self._quantified(ex.SomeValuesFrom, some, self._kinds.among(*named, Family.TOP))
        yield from self._quantified(ex.AllValuesFrom, self._all_values, self._kinds.among(*named))
        yield from self._counted()
        yield from self._keys()

    def of_properties(self) -> Iterator[Proposal]:
        tally, kinds = self._tally, self._kinds
        shape = (len(tally.paths), len(kinds.terms))
        domains = csr_array((tally.having, (tally.cell_paths, tally.cell_classes)), shape)
        ranges = tally.by_path @ self._all_values
        values = tally.by_path @ kinds.of_slots
        value_counts = tally.by_path @ tally.degrees
        classes = kinds.among(Family.CLASS)
        for number in np.flatnonzero(self._paths & (tally.subjects >= tally.bar.min_trials)):
            path, subjects = tally.paths[number], int(tally.subjects[number])
            is_data = isinstance(path, ex.DataProperty)
            fillers = Family.DATA_RANGE if is_data else Family.CLASS
            options = kinds.among(Family.WRITTEN_DATATYPE) if is_data else classes
            for kind, confirming, family, spread, total, usable in (
                (ax.PropertyDomain, domains, Family.CLASS, domains, subjects, classes),
                (ax.PropertyRange, ranges, fillers, values, value_counts[number], options),
            ):
                columns, counts = row(confirming, number)
                kept = (kinds.families[columns] == family) & tally.bar.plausible(counts, subjects)
                found = sorted(zip(columns[kept].tolist(), counts[kept].tolist(), strict=True))
                for column, count in found:
                    yield proposed_axiom(kind(path, kinds.expression(column)), count, subjects)
                if not tally.bar.holds(counts[kept], subjects).any() and (
                    cover := kinds.cover(spread, number, total, usable)
                ):
                    yield Proposal(kind(path, ex.union_of(map(kinds.expression, cover))))

    def _quantified(
        self, kind: type[ex.SomeValuesFrom | ex.AllValuesFrom], slots: csr_array, fillers: Mask
    ) -> Iterator[Proposal]:
        tally, cells = self._tally, self._cells & self._tally.usual
        found = tally.plausible(tally.summed(slots, cells), tally.sizes, cells)
        found = tally.tightest(found.where(fillers[found.features]), self._kinds.weaker)
        for cell, column, confirmed, trials in found.rows():
            owner, path = tally.subject(cell)
            filler = self._kinds.expression(column)
            if isinstance(path, ex.DataProperty) == isinstance(filler, ex.Datatype):
                yield proposed_axiom(ax.SubClassOf(owner, kind(path, filler)), confirmed, trials)

    def _counted(self) -> Iterator[Proposal]:
        tally, counted = self._tally, self._cardinalities
        lower = counted.minimum.where(self._cells[counted.minimum.cells])
        upper = counted.maximum.where(self._cells[counted.maximum.cells])
        floors = {(cell, count): held for cell, count, held, _ in lower.rows() if count > 1}
        strong = tally.bar.strong(upper.confirmed, upper.trials)
        for (cell, count, confirmed, having), is_strong in zip(upper.rows(), strong, strict=True):
            exactly = int(counted.exactly[cell, count])
            if (cell, count) in floors and tally.bar.holds(exactly, tally.sizes[cell]):
                del floors[cell, count]
                yield self._cardinality(cell, ex.Bound.EXACT, count, exactly)
                continue
            size = int(tally.sizes[cell])
            proposal = self._cardinality(cell, ex.Bound.MAX, count, size - having + confirmed)
            yield proposal if is_strong or having == size else proposal._replace(caution=_FEW_USERS)
        for (cell, count), confirmed in floors.items():
            yield self._cardinality(cell, ex.Bound.MIN, count, confirmed)

    def _cardinality(self, cell: int, bound: ex.Bound, count: int, confirmed: int) -> Proposal:
        owner, path = self._tally.subject(cell)
        axiom = ax.SubClassOf(owner, ex.Cardinality(bound, count, path, ex.top_for(path)))
        if self._tally.is_mixed[self._tally.cell_paths[cell]]:
            return Proposal(axiom)
        return proposed_axiom(axiom, confirmed, int(self._tally.sizes[cell]))

    def _keys(self) -> Iterator[Proposal]:
        """A key identifies: nearly every instance has one value, and a value of its own."""
        tally = self._tally
        holders = tally.holders
        own_values = with_entries(holders, holders.data == 1).sum(axis=1)
        single = tally.bar.plausible(self._cardinalities.exactly[:, 1], tally.sizes)
        cells = np.flatnonzero(
            self._cells & tally.usual & single & tally.bar.plausible(own_values, tally.having)
        )
        # Each value that is shared takes a miss with it, though one node may have several.
        shared_values = tally.value_counts[cells] - own_values[cells]
        at_least = np.maximum(tally.having[cells] - shared_values, 0)
        found = Findings(cells, np.zeros_like(cells), at_least, tally.having[cells])
        for cell, _, confirmed, trials in tally.tightest(found).rows():
            owner, path = tally.subject(cell)
            yield proposed_axiom(ax.HasKey(owner, frozenset({path})), confirmed, trials)
