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
    """Propose `some`, `only`, cardinalities and keys for the classes that use the properties."""
    tally, kinds = usage.tally, usage.kinds
    cells = tally.with_paths(list(map(takes_axioms, tally.paths)))
    named = kinds.among(Category.CLASS, Category.DATA_RANGE)
    named_or_top = kinds.among(Category.CLASS, Category.DATA_RANGE, Category.TOP)
    yield from _quantified(usage, cells, ex.SomeValuesFrom, kinds.of_some_value, named_or_top)
    yield from _quantified(usage, cells, ex.AllValuesFrom, kinds.of_all_values, named)
    yield from _cardinalities(usage, cells)
    yield from _keys(usage, cells)


def _quantified(
    usage: Usage,
    cells: Mask,
    kind: type[ex.SomeValuesFrom | ex.AllValuesFrom],
    mixes: csr_array,
    fillers: Mask,
) -> Iterator[Proposal]:
    """Propose restrictions of one kind. `mixes` says which fillers each mix of values meets."""
    tally, placement, kinds = usage.tally, usage.placement, usage.kinds
    counts = tally.summed(cells & placement.usual, kinds.by_group, mixes)
    findings = placement.demanded(counts)
    narrow = kinds.too_narrow(counts, findings.cells, findings.features)
    findings = placement.tightest(
        findings.where(fillers[findings.features] & ~narrow), kinds.weaker
    )
    for cell, column, confirmed, trials in findings.rows():
        owner, path = tally.subject(cell)
        filler = kinds.expression(column)
        if isinstance(path, ex.DataProperty) == isinstance(filler, ex.Datatype):
            axiom = ax.SubClassOf(owner, kind(path, filler))
            yield proposed_axiom(axiom, confirmed, trials)


def _cardinalities(usage: Usage, cells: Mask) -> Iterator[Proposal]:
    """Propose minimums above 1 and maximums. Where the two meet, propose an exact number."""
    tally, counted = usage.tally, usage.cardinalities

    def proposal(bound: ex.Bound, bounded: Observation, confirmed: int) -> Proposal:
        owner, path = tally.subject(bounded.cell)
        axiom = ax.SubClassOf(owner, ex.Cardinality(bound, bounded.feature, path, ex.top_for(path)))
        if tally.is_mixed[tally.cell_paths[bounded.cell]]:  # OWL counts only values of one sort
            return Proposal(axiom, None)
        return proposed_axiom(axiom, confirmed, int(tally.sizes[bounded.cell]))

    lower = counted.minimum.where(cells[counted.minimum.cells] & (counted.minimum.features > 1))
    upper = counted.maximum.where(cells[counted.maximum.cells])
    floors = {(floor.cell, floor.feature): floor for floor in lower.rows()}
    for bounded in upper.rows():
        place, size = (bounded.cell, bounded.feature), int(tally.sizes[bounded.cell])
        if place in floors and tally.cutoffs.holds(exactly := int(counted.exactly[place]), size):
            del floors[place]
            yield proposal(ex.Bound.EXACT, bounded, exactly)
        else:
            yield proposal(ex.Bound.MAX, bounded, size - bounded.trials + bounded.confirmed)
    for bounded in floors.values():
        yield proposal(ex.Bound.MIN, bounded, bounded.confirmed)


def _keys(usage: Usage, cells: Mask) -> Iterator[Proposal]:
    """Propose keys: nearly every instance has one value, and a value of its own."""
    tally, placement, holders = usage.tally, usage.placement, usage.holders
    single = usage.cardinalities.exactly[:, 1]
    measured = tally.by_cell @ (usage.kinds.by_group @ usage.kinds.measurements) > 0
    cells = cells & placement.usual & tally.cutoffs.plausible(single, tally.sizes) & ~measured
    # Each use of a shared value is a miss, unless a node has several of them.
    shared = tally.value_counts - with_entries(holders, holders.data == 1).sum(axis=1)
    at_least = csr_array((np.maximum(tally.having - shared, 0) * cells)[:, None])
    keys = placement.tightest(placement.respected(at_least, tally.having))
    for cell, _, confirmed, trials in keys.rows():
        owner, path = tally.subject(cell)
        is_exact = confirmed == trials or single[cell] == trials
        counts = Counts(trials, confirmed, trials - confirmed) if is_exact else None
        yield Proposal(ax.HasKey(owner, frozenset({path})), counts)
