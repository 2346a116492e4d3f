"""The axioms about classes that a tally shows: restrictions and keys."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from miner.graph.nodesets import Mask
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Counts
from miner.search.survey.census import takes_axioms
from miner.search.survey.placement import Observation
from miner.search.survey.proposals import Proposal, proposed_axiom
from miner.search.survey.sparse import with_entries
from miner.search.survey.usage import Usage
from miner.search.survey.value_kinds import Category


def restrictions(usage: Usage) -> Iterator[Proposal]:
    kinds, cells = usage.kinds, usage.tally.with_paths(list(map(takes_axioms, usage.tally.paths)))
    some = kinds.of_some_value
    named = (Category.CLASS, Category.DATA_RANGE)
    yield from _quantified(usage, cells, ex.SomeValuesFrom, some, kinds.among(*named, Category.TOP))
    yield from _quantified(usage, cells, ex.AllValuesFrom, kinds.of_all_values, kinds.among(*named))
    yield from _cardinalities(usage, cells)
    yield from _keys(usage, cells)


def _quantified(
    usage: Usage,
    cells: Mask,
    kind: type[ex.SomeValuesFrom | ex.AllValuesFrom],
    mixes: csr_array,
    fillers: Mask,
) -> Iterator[Proposal]:
    tally, placement, kinds = usage.tally, usage.placement, usage.kinds
    counts = tally.summed(cells & placement.usual, kinds.by_group, mixes)
    found = placement.demanded(counts)
    narrow = kinds.too_narrow(counts, found.cells, found.features)
    found = placement.tightest(found.where(fillers[found.features] & ~narrow), kinds.weaker)
    for cell, column, confirmed, trials in found.rows():
        owner, path = tally.subject(cell)
        filler = kinds.expression(column)
        if isinstance(path, ex.DataProperty) == isinstance(filler, ex.Datatype):
            axiom = ax.SubClassOf(owner, kind(path, filler))
            yield proposed_axiom(axiom, confirmed, trials)


def _cardinalities(usage: Usage, cells: Mask) -> Iterator[Proposal]:
    tally, counted = usage.tally, usage.cardinalities

    def proposal(bound: ex.Bound, found: Observation, confirmed: int) -> Proposal:
        owner, path = tally.subject(found.cell)
        axiom = ax.SubClassOf(owner, ex.Cardinality(bound, found.feature, path, ex.top_for(path)))
        if tally.is_mixed[tally.cell_paths[found.cell]]:  # OWL counts only values of one sort
            return Proposal(axiom, None)
        return proposed_axiom(axiom, confirmed, int(tally.sizes[found.cell]))

    lower = counted.minimum.where(cells[counted.minimum.cells] & (counted.minimum.features > 1))
    upper = counted.maximum.where(cells[counted.maximum.cells])
    floors = {(found.cell, found.feature): found for found in lower.rows()}
    for found in upper.rows():
        place, size = (found.cell, found.feature), int(tally.sizes[found.cell])
        if place in floors and tally.cutoffs.holds(exactly := int(counted.exactly[place]), size):
            del floors[place]
            yield proposal(ex.Bound.EXACT, found, exactly)
        else:
            yield proposal(ex.Bound.MAX, found, size - found.trials + found.confirmed)
    for found in floors.values():
        yield proposal(ex.Bound.MIN, found, found.confirmed)


def _keys(usage: Usage, cells: Mask) -> Iterator[Proposal]:
    """A key identifies: nearly every instance has one value, and a value of its own."""
    tally, placement, holders = usage.tally, usage.placement, usage.holders
    single = usage.cardinalities.exactly[:, 1]
    measured = tally.by_cell @ (usage.kinds.by_group @ usage.kinds.measurements) > 0
    cells = cells & placement.usual & tally.cutoffs.plausible(single, tally.sizes) & ~measured
    # Each use of a shared value is a miss, unless a node has several of them.
    shared = tally.value_counts - with_entries(holders, holders.data == 1).sum(axis=1)
    at_least = csr_array((np.maximum(tally.having - shared, 0) * cells)[:, None])
    found = placement.tightest(placement.respected(at_least, tally.having))
    for cell, _, confirmed, trials in found.rows():
        owner, path = tally.subject(cell)
        is_exact = confirmed == trials or single[cell] == trials
        counts = Counts(trials, confirmed, trials - confirmed) if is_exact else None
        yield Proposal(ax.HasKey(owner, frozenset({path})), counts)
