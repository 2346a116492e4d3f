"""Properties that a node has, and how many values of them, against the habits of its peers."""

from collections.abc import Iterator

import numpy as np

from miner.graph.nodesets import paired
from miner.suspects.anomalies import Anomalies, nothing
from miner.suspects.checks import MAY_BE_RIGHT, OFTEN_RIGHT
from miner.suspects.counting import OutcomeCounts, best_of_each, surprise
from miner.suspects.findings import Fault
from miner.suspects.peers import UNTYPED
from miner.suspects.triple_table import TripleTable
from miner.suspects.wording import Words, share
from miner.syntax.quantities import counted

_HABIT = 0.8  # the share of peers that must have the same number of values


def rare_properties(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    """Yield each node's rarest property, if few of its peers have one as rare.

    Where many peers have some rare property or other, having one is no surprise.
    """
    cells, nodes = table.cells[table.uses], table.subjects[table.uses]
    rarest = best_of_each(nodes, -table.cell_holders[cells])
    groups, holders = table.cell_groups[cells[rarest]], table.cell_holders[cells[rarest]]
    ordered = np.sort(paired(groups, holders))
    as_rare = ordered.searchsorted(paired(groups, holders), "right")
    as_rare -= ordered.searchsorted(paired(groups, np.zeros_like(groups)))
    sizes = table.group_sizes[groups]
    odd = np.flatnonzero((as_rare <= table.error_rate * sizes) & (groups != UNTYPED))
    rows, holders, sizes = table.uses[rarest[odd]], holders[odd], sizes[odd]
    # A property that is rare everywhere is an optional one. One that others use is misplaced.
    everywhere = np.bincount(table.cell_properties, table.cell_holders)
    is_optional = everywhere[table.properties[rows]] < 2 * holders
    bits = surprise(as_rare[odd], sizes) * np.where(is_optional, OFTEN_RIGHT, MAY_BE_RIGHT)
    is_rare = table.cell_holders <= table.error_rate * table.group_sizes[table.cell_groups]
    others = np.bincount(nodes, is_rare[cells])[table.subjects[rows]].astype(int) - 1

    def reason(at: int) -> str:
        name, peers = words.property(table.properties[rows[at]]), words.peers(groups[odd[at]])
        more = f" It has {others[at]} more of their rare properties." if others[at] else ""
        return f"Has {name}; {share(sizes[at] - holders[at], sizes[at])} {peers} have none.{more}"

    yield Anomalies.on_rows(
        Fault.RARE_PROPERTY, table, rows, bits, table.cells[rows], sizes, reason
    )


def odd_counts(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    """Yield the nodes that have an unusual number of values of a property."""
    cells = table.cells[table.uses]
    tally = OutcomeCounts.of(cells, table.degrees)
    has_habit = tally.usual_count >= _HABIT * tally.trials
    odd = np.flatnonzero(tally.is_rare(table.error_rate) & has_habit)
    tally, rows, degrees, cells = tally.at(odd), table.uses[odd], table.degrees[odd], cells[odd]
    # Any number but the usual one is an exception, and one more is often just more knowledge.
    bits = surprise(tally.trials - tally.usual_count, tally.trials)
    bits *= np.where(degrees > tally.usual, MAY_BE_RIGHT, 1)

    def reason(at: int) -> str:
        group = table.cell_groups[cells[at]]
        peers = words.peers(group)
        if tally.trials[at] < table.group_sizes[group]:
            peers += " with that property"
        return (
            f"Has {counted(degrees[at], 'value')} of {words.property(table.properties[rows[at]])};"
            f" {share(tally.usual_count[at], tally.trials[at])} {peers}"
            f" have {tally.usual[at]:,}."
        )

    about = table.subjects[rows], table.properties[rows], nothing(rows)
    yield Anomalies(Fault.COUNT, *about, bits, paired(cells, degrees), tally.trials, reason)
