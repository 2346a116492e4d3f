"""How the classes use a batch of properties: what axioms and shapes are both read from."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from miner.graph.nodesets import Mask
from miner.graph.relation import Relation
from miner.model import expressions as ex
from miner.search.survey.census import Census
from miner.search.survey.placement import Findings, Placement
from miner.search.survey.tally import Tally
from miner.search.survey.value_kinds import ValueKinds

_HIGHEST = 10  # the greatest bound that is proposed
# A bound other than 1 must be a cliff, not a tail: this share of the nodes sits right at it.
_AT_THE_BOUND = 0.25
_LOOSER_MAXIMUM = Relation.of(*np.triu_indices(_HIGHEST + 1, 1))


class Cardinalities:
    """The `minimum` and `maximum` numbers of values, as findings whose feature is the bound.

    `exactly` has, for each cell and each number, the instances with just so many values.
    """

    def __init__(self, tally: Tally, placement: Placement) -> None:
        capped = np.minimum(tally.degrees, _HIGHEST + 1)
        exactly = (tally.by_cell @ tally.grouped(capped, _HIGHEST + 2)).toarray()
        at_most = exactly.cumsum(axis=1)
        at_least = tally.having[:, None] - at_most + exactly
        self.exactly: NDArray = exactly

        def at_a_cliff(bounds: Findings) -> Mask:
            at_it = exactly[bounds.cells, bounds.features]
            return at_it >= _AT_THE_BOUND * tally.having[bounds.cells]

        lower = placement.demanded(_by_bound(at_least))
        lower = lower.where((lower.features == 1) | at_a_cliff(lower))
        self.minimum = placement.tightest(lower, _LOOSER_MAXIMUM.inverse)
        upper = placement.respected(_by_bound(at_most), tally.having)
        # A thinning tail also ends somewhere. Beyond a real ceiling there is next to nothing.
        at_ceiling = exactly[upper.cells, upper.features]
        sheer = tally.cutoffs.strong(at_ceiling, at_ceiling + upper.trials - upper.confirmed)
        upper = upper.where((upper.features == 1) | (at_a_cliff(upper) & sheer))
        self.maximum = placement.tightest(upper, _LOOSER_MAXIMUM)


def _by_bound(confirming: NDArray) -> csr_array:
    """Return a table of cells by bounds without its first and last column, which are no bounds."""
    confirming[:, [0, -1]] = 0
    return csr_array(confirming)


class Usage:
    """Everything that is counted for a batch of properties, before anything is proposed."""

    def __init__(self, census: Census, paths: Sequence[ex.Property]) -> None:
        self.tally = Tally(census, paths)
        self.placement = Placement(self.tally)
        self.kinds = ValueKinds(self.tally)
        self.cardinalities = Cardinalities(self.tally, self.placement)
        # For each cell that may get a finding, and each value, how many instances have it.
        cells = (self.placement.constrained | self.placement.usual) & self.tally.forward
        self.holders = self.tally.summed(cells, self.tally.by_group, self.tally.slot_values)
