"""The axioms about classes that a tally shows: restrictions and keys."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from miner.graph.nodesets import Mask
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.search.survey.cardinalities import Cardinalities
from miner.search.survey.census import takes_axioms
from miner.search.survey.proposals import Proposal, proposed_axiom
from miner.search.survey.sparse import with_entries
from miner.search.survey.tally import Findings, Tally
from miner.search.survey.value_kinds import Family, ValueKinds

_FEW_USERS = "Too few instances have the property: the others keep within the bound trivially."


class TallyAxioms:
    def __init__(self, tally: Tally, kinds: ValueKinds, cardinalities: Cardinalities) -> None:
        self._tally = tally
        self._kinds = kinds
        self._cardinalities = cardinalities
        self._cells = tally.with_paths(list(map(takes_axioms, tally.paths)))

    def proposals(self) -> Iterator[Proposal]:
        counts = self._kinds.of_slots
        named = (Family.CLASS, Family.DATA_RANGE)
        some = with_entries(counts, counts.data > 0)
        yield from self._quantified(ex.SomeValuesFrom, some, self._kinds.among(*named, Family.TOP))
        yield from self._quantified(
            ex.AllValuesFrom, self._kinds.of_all_values, self._kinds.among(*named)
        )
        yield from self._counted()
        yield from self._keys()

    def _quantified(
        self, kind: type[ex.SomeValuesFrom | ex.AllValuesFrom], slots: csr_array, fillers: Mask
    ) -> Iterator[Proposal]:
        tally, cells = self._tally, self._cells & self._tally.usual
        counts = tally.summed(slots, cells)
        found = tally.plausible(counts, tally.sizes, cells)
        narrow = self._kinds.too_narrow(counts, found.cells, found.features)
        found = tally.tightest(found.where(fillers[found.features] & ~narrow), self._kinds.weaker)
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
