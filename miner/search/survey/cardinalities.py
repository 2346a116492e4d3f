"""How many values the instances of each class have."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from miner.graph.relation import Relation
from miner.search.survey.sparse import ones
from miner.search.survey.tally import Findings, Tally

_HIGHEST = 10
# A bound other than 1 must be a cliff, not a tail: this share of the nodes sits right at it.
_AT_THE_BOUND = 0.25
_LOOSER_MAXIMUM = Relation.of(*np.triu_indices(_HIGHEST + 1, 1))


class Cardinalities:
    """The feature of each finding is the bound."""

    def __init__(self, tally: Tally) -> None:
        slots = len(tally.nodes)
        capped = np.minimum(tally.degrees, _HIGHEST + 1)
        exactly = (tally.by_cell @ ones(np.arange(slots), capped, (slots, _HIGHEST + 2))).toarray()
        at_most = exactly.cumsum(axis=1)
        at_least = tally.having[:, None] - at_most + exactly
        bounds = exactly >= _AT_THE_BOUND * tally.having[:, None]
        bounds[:, 1], bounds[:, -1] = True, False
        self.exactly: NDArray = exactly

        lower = tally.plausible(csr_array(at_least * bounds), tally.sizes, tally.usual)
        self.minimum: Findings = tally.tightest(lower, _LOOSER_MAXIMUM.inverse)
        upper = tally.plausible(csr_array(at_most * bounds), tally.having, tally.homes)
        # A thinning tail also ends somewhere. Beyond a real ceiling there is next to nothing.
        at_ceiling = exactly[upper.cells, upper.features]
        beyond = upper.trials - upper.confirmed
        sheer = tally.bar.strong(at_ceiling, at_ceiling + beyond)
        self.maximum: Findings = tally.tightest(
            upper.where((upper.features == 1) | sheer), _LOOSER_MAXIMUM
        )
