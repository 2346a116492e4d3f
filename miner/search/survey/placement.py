"""Deciding on which class a finding belongs, and which findings only repeat another.

A *finding* is a feature that nearly always holds in a cell, which is a class with a property. A
*feature* is a column of the matrix that was counted: a kind of value, a value or a bound.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from miner.evidence.sufficiency import FEWEST_OF_A_KIND, NEARLY_ALL
from miner.graph.nodesets import Mask
from miner.graph.relation import Relation
from miner.search.survey.sparse import entries_at, places, row_numbers
from miner.search.survey.tally import Tally

_MUCH_RARER = 5  # than in a superclass: then the subclass hardly has the property at all


class Observation(NamedTuple):
    """One row of `Findings`."""

    cell: int
    feature: int
    confirmed: int
    trials: int


class Findings(NamedTuple):
    """Some findings, as parallel arrays."""

    cells: NDArray
    features: NDArray
    confirmed: NDArray
    trials: NDArray
    systematic: Mask  # whether a whole subclass misses. Such a finding stands for no other

    def where(self, kept: NDArray) -> "Findings":
        return Findings(*(column[kept] for column in self))

    def rows(self) -> list[Observation]:
        columns = [self.cells, self.features, self.confirmed, self.trials]
        return [Observation(*row) for row in np.column_stack(columns).tolist()]


class Placement:
    """Chooses the cells of a tally that get findings, and drops the findings that repeat others.

    `usual` marks the cells where nearly every instance has the property, and `constrained` those
    where its values are to be constrained.
    """

    def __init__(self, tally: Tally) -> None:
        self._tally = tally
        self._census = census = tally.census
        self._cutoffs = cutoffs = tally.cutoffs
        up = census.wider.from_each(tally.cell_classes)
        # From each cell to the cells of the same property in wider classes.
        self._wider = Relation(up.sources, tally.cell_of(tally.cell_paths[up.sources], up.targets))

        described = census.described[tally.cell_classes]
        used = described & (tally.having >= cutoffs.min_trials)
        self.usual: Mask = described & cutoffs.plausible(tally.having, tally.sizes)
        lower, upper = self._wider.sources, self._wider.targets
        # The cells whose nodes with a value are all of one subclass.
        through_a_subclass = self.marked(
            upper[used[lower] & (tally.having[lower] == tally.having[upper])]
        )
        self._uneven = through_a_subclass | self._lacked_by_a_subclass()
        optional = used & tally.forward & ~self.usual & ~through_a_subclass
        self.constrained: Mask = (self.usual & ~through_a_subclass) | (
            optional & ~self._more_common_elsewhere(optional, used)
        )

    def marked(self, cells: NDArray | Sequence[int]) -> Mask:
        """Return a mask of these cells."""
        mask = np.zeros(len(self._tally.having), bool)
        mask[cells] = True
        return mask

    def inheriting(self, cells: Mask) -> Mask:
        """Return a mask of the cells that have one of these above them."""
        return self.marked(self._wider.sources[cells[self._wider.targets]])

    def demanded(self, confirmed: csr_array) -> Findings:
        """Return what nearly every instance has, from a matrix of cells by features."""
        findings = self._plausible(confirmed, self._tally.sizes, self.usual)
        return findings._replace(systematic=findings.systematic | self._uneven[findings.cells])

    def respected(self, confirmed: csr_array, trials: NDArray) -> Findings:
        """Return what nearly always holds where the property is used."""
        return self._plausible(confirmed, trials, self.constrained)

    def tightest(self, findings: Findings, weaker: Relation | None = None) -> Findings:
        """Leave out what follows from another finding that is strong, or at least as good.

        A finding implies the same on narrower classes, and the features that `weaker` leads to.
        """
        keys = Relation(findings.cells, findings.features).keys()
        strong = self._cutoffs.strong(findings.confirmed, findings.trials)
        share = findings.confirmed / findings.trials
        implied = np.zeros(len(keys), bool)

        def drop(consequences: NDArray, premises: NDArray) -> None:
            as_good = strong[premises] | (share[premises] >= share[consequences])
            as_sound = findings.systematic[premises] <= findings.systematic[consequences]
            implied[consequences[as_good & as_sound]] = True

        up = self._wider.from_each(findings.cells)
        above, there = places(keys, Relation(up.targets, findings.features[up.sources]).keys())
        drop(up.sources[there], above[there])
        out = (weaker or Relation()).from_each(findings.features)
        looser, there = places(keys, Relation(findings.cells[out.sources], out.targets).keys())
        drop(looser[there], out.sources[there])
        return findings.where(~implied)

    def _plausible(self, confirmed: csr_array, trials: NDArray, cells: Mask) -> Findings:
        """Return the plausible entries in these cells, marking those that a subclass misses."""
        rows = row_numbers(confirmed)
        kept = np.flatnonzero(cells[rows] & self._cutoffs.plausible(confirmed.data, trials[rows]))
        kept = kept[np.lexsort((confirmed.indices[kept], rows[kept]))]
        rows, features, held = rows[kept], confirmed.indices[kept], confirmed.data[kept]

        sizeable = cells & (self._tally.having >= FEWEST_OF_A_KIND)
        missed = np.flatnonzero(trials[rows] - held >= FEWEST_OF_A_KIND)
        down = self._wider.where(sizeable[self._wider.sources]).inverse.from_each(rows[missed])
        below = entries_at(confirmed, down.targets, features[missed[down.sources]])
        systematic = np.zeros(len(rows), bool)
        systematic[missed[down.sources[below <= (1 - NEARLY_ALL) * trials[down.targets]]]] = True
        return Findings(rows, features, held, trials[rows], systematic)

    def _lacked_by_a_subclass(self) -> Mask:
        """Mark the usual cells with a subclass in which hardly any instance has the property."""
        tally, census = self._tally, self._census
        lacking = tally.sizes - tally.having
        cells = np.flatnonzero(self.usual & (lacking >= FEWEST_OF_A_KIND))
        down = census.wider.inverse.from_each(tally.cell_classes[cells])
        sizes = census.sizes[down.targets]
        having = tally.having_in(tally.cell_paths[cells[down.sources]], down.targets)
        whole = (sizes >= FEWEST_OF_A_KIND) & (having <= (1 - NEARLY_ALL) * sizes)
        return self.marked(cells[down.sources[whole]])

    def _more_common_elsewhere(self, optional: Mask, used: Mask) -> Mask:
        """Mark the cells whose nodes with a value are nearly all of a class that uses it more."""
        tally = self._tally
        also = tally.summed(optional, tally.types)
        cells = row_numbers(also)
        nearly_all = self._cutoffs.holds(also.data, tally.having[cells])
        cells, classes = cells[nearly_all], also.indices[nearly_all]
        others = tally.cell_of(tally.cell_paths[cells], classes)
        _, is_wider = places(self._wider.keys(), Relation(cells, others).keys())
        rates = tally.having / np.maximum(tally.sizes, 1)
        more_common = rates[others] > rates[cells] * np.where(is_wider, _MUCH_RARER, 1)
        alike = self._census.are_near_identical(tally.cell_classes[cells], classes)
        return self.marked(cells[more_common & used[others] & ~alike])
