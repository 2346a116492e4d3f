"""Properties that a node lacks or has, and how many values, against the habits of its peers."""

from collections.abc import Iterator

import numpy as np

from miner.suspects.clues import Clues, nothing
from miner.suspects.counting import Tally, best_of_each, paired, surprise
from miner.suspects.facts import Facts
from miner.suspects.findings import Fault
from miner.suspects.peers import UNTYPED
from miner.suspects.wording import Words, share
from miner.syntax.quantities import counted


def rare_properties(facts: Facts, words: Words) -> Iterator[Clues]:
    """Where many peers have some rare property or other, having one is no surprise."""
    cells, nodes = facts.cells[facts.uses], facts.subjects[facts.uses]
    rarest = best_of_each(nodes, -facts.cell_holders[cells])
    groups, holders = facts.cell_groups[cells[rarest]], facts.cell_holders[cells[rarest]]
    ordered = np.sort(paired(groups, holders))
    as_rare = ordered.searchsorted(paired(groups, holders), "right")
    as_rare -= ordered.searchsorted(paired(groups, np.zeros_like(groups)))
    sizes = facts.group_sizes[groups]
    odd = np.flatnonzero((as_rare <= facts.error_rate * sizes) & (groups != UNTYPED))
    rows, holders, sizes = facts.uses[rarest[odd]], holders[odd], sizes[odd]
    # A property that is rare everywhere is an optional one. One that others use is misplaced.
    everywhere = np.bincount(facts.cell_properties, facts.cell_holders)
    is_optional = everywhere[facts.properties[rows]] < 2 * holders
    bits = surprise(as_rare[odd], sizes) * np.where(is_optional, 0.6, 0.8)
    is_rare = facts.cell_holders <= facts.error_rate * facts.group_sizes[facts.cell_groups]
    others = np.bincount(nodes, is_rare[cells])[facts.subjects[rows]].astype(int) - 1

    def reason(at: int) -> str:
        name, peers = words.property(facts.properties[rows[at]]), words.peers(groups[odd[at]])
        more = f" It has {others[at]} more of their rare properties." * bool(others[at])
        return f"Has {name}; {share(sizes[at] - holders[at], sizes[at])} {peers} have none.{more}"

    yield Clues.on_rows(Fault.RARE_PROPERTY, facts, rows, bits, facts.cells[rows], sizes, reason)


def odd_counts(facts: Facts, words: Words) -> Iterator[Clues]:
    cells = facts.cells[facts.uses]
    tally = Tally.of(cells, facts.degrees)
    has_habit = tally.usual_count >= 0.8 * tally.trials
    odd = np.flatnonzero(tally.is_rare(facts.error_rate) & has_habit)
    tally, rows, degrees, cells = tally.at(odd), facts.uses[odd], facts.degrees[odd], cells[odd]
    # Any number but the usual one is an exception, and one more is often just more knowledge.
    bits = surprise(tally.trials - tally.usual_count, tally.trials)
    bits *= np.where(degrees > tally.usual, 0.8, 1)

    def reason(at: int) -> str:
        group = facts.cell_groups[cells[at]]
        peers = (
            words.peers(group)
            + " with that property" * (tally.trials[at] < facts.group_sizes[group]).item()
        )
        return (
            f"Has {counted(degrees[at], 'value')} of {words.property(facts.properties[rows[at]])};"
            f" {share(tally.usual_count[at], tally.trials[at])} {peers}"
            f" have {tally.usual[at]:,}."
        )

    about = facts.subjects[rows], facts.properties[rows], nothing(rows)
    yield Clues(Fault.COUNT, *about, bits, paired(cells, degrees), tally.trials, reason)
