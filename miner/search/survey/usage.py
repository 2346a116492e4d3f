"""How the classes use a batch of properties: what axioms and shapes are both read from."""

from collections.abc import Sequence

from miner.model import expressions as ex
from miner.search.survey.cardinalities import Cardinalities
from miner.search.survey.census import Census
from miner.search.survey.placement import Placement
from miner.search.survey.tally import Tally
from miner.search.survey.value_kinds import ValueKinds


class Usage:
    def __init__(self, census: Census, paths: Sequence[ex.Property]) -> None:
        self.tally = Tally(census, paths)
        self.placement = Placement(self.tally)
        self.kinds = ValueKinds(self.tally)
        self.cardinalities = Cardinalities(self.tally, self.placement)
        # For each cell that may get a finding, and each value, how many instances have it.
        cells = (self.placement.constrained | self.placement.usual) & self.tally.forward
        self.holders = self.tally.summed(cells, self.tally.by_group, self.tally.slot_values)
