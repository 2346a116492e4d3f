"""Nodes that break a rule of their peers: those with one trait nearly always have another.

A trait is being in a group, having a property, or having a certain value of it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import paired
from miner.graph.relation import Relation
from miner.search.survey.sparse import ones
from miner.suspects.anomalies import NONE, Anomalies
from miner.suspects.counting import best_of_each, numbered, spread, surprise
from miner.suspects.findings import Fault
from miner.suspects.peers import ENOUGH, UNTYPED
from miner.suspects.triple_table import TripleTable
from miner.suspects.wording import Words, share

_MOST_VALUES = 5  # the values of a longer list say little, and pair up in too many ways
# Among the many conditions that are tried, some fit by chance, so their rules weigh less.
_ON_A_PROPERTY, _ON_A_VALUE = 0.9, 0.75
_SURER = 8  # times fewer exceptions that a condition must leave, to tell more than the group does
_MOST_PAIRED = 2_000_000  # triples; past this, pairing every shared value takes too much memory
_FEWEST = 3  # nodes that share a value


class _Traits:
    """The traits, numbered, with the nodes that have each.

    The groups come first, then the property of each cell, and then each shared value in a cell.
    `cells` and `values` give each trait's, or `NONE`. `together` counts the nodes that have any
    two.
    """

    def __init__(self, table: TripleTable) -> None:
        rows = np.flatnonzero(table.degrees.repeat(table.degrees) <= _MOST_VALUES)
        numbers, counts, example_rows = numbered(paired(table.cells[rows], table.values[rows]))
        is_common = counts >= (_FEWEST - 1 if len(rows) <= _MOST_PAIRED else ENOUGH)
        examples, kept = rows[example_rows[is_common]], is_common[numbers]
        groups, cells = len(table.group_sizes), len(table.cell_sizes)
        self.cells = np.concatenate(
            [np.full(groups, NONE), np.arange(cells), table.cells[examples]]
        )
        self.values = np.concatenate([np.full(groups + cells, NONE), table.values[examples]])
        nodes = [table.nodes, table.subjects[table.uses], table.subjects[rows[kept]]]
        traits = [
            table.peers.group_of[table.nodes],
            groups + table.cells[table.uses],
            groups + cells + (is_common.cumsum() - 1)[numbers[kept]],
        ]
        self.holders = Relation.of(np.concatenate(traits), np.concatenate(nodes))
        self.sizes = np.bincount(self.holders.sources, minlength=len(self.cells))
        held = ones(self.holders.targets, self.holders.sources, (len(table.terms), len(self.cells)))
        self.together = (held.T.tocsr() @ held).tocoo()

    def lacking(self, conditions: NDArray, consequences: NDArray) -> tuple[NDArray, NDArray]:
        """Return the exceptions to some rules: the index of each one's rule, and its node."""
        starts = self.sizes.cumsum() - self.sizes
        rules, places = spread(starts[conditions], self.sizes[conditions])
        nodes = self.holders.targets[places]
        lacks = ~Relation(consequences[rules], nodes).among(self.holders)
        return rules[lacks], nodes[lacks]


class _Rules(NamedTuple):
    """Rules that a node with one trait has another, as arrays with an entry for each."""

    conditions: NDArray
    consequences: NDArray
    holding: NDArray  # how many have both
    trials: NDArray
    bits: NDArray


def broken_rules(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    """Yield the nodes that lack a property, and then those that lack a value, against a rule."""
    traits = _Traits(table)
    yield _exceptions(Fault.MISSING, table, words, traits, _rules_of_presence(table, traits))
    yield _exceptions(Fault.VALUE, table, words, traits, _rules_of_values(table, traits))


def _rules_of_presence(table: TripleTable, traits: _Traits) -> _Rules:
    """Return the rules, with few exceptions, that a trait comes with a property."""
    conditions, consequences, both = traits.together.row, traits.together.col, traits.together.data
    trials, cells = traits.sizes[conditions], traits.cells
    kept = (both < trials) & (trials - both <= table.error_rate * trials)
    kept &= (cells[consequences] != NONE) & (traits.values[consequences] == NONE)
    conditions, consequences, both, trials = (
        conditions[kept],
        consequences[kept],
        both[kept],
        trials[kept],
    )
    groups, is_of_group = table.cell_groups[cells[consequences]], cells[conditions] == NONE
    weights = np.where(traits.values[conditions] == NONE, _ON_A_PROPERTY, _ON_A_VALUE)
    bits = surprise(trials - both, trials) * np.where(is_of_group, 1, weights)
    sizes = table.group_sizes[groups]
    beats_the_group = (trials - both) / trials * _SURER <= 1 - traits.sizes[consequences] / sizes
    kept = np.where(is_of_group, groups != UNTYPED, beats_the_group)
    return _Rules(*(column[kept] for column in (conditions, consequences, both, trials, bits)))


def _rules_of_values(table: TripleTable, traits: _Traits) -> _Rules:
    """Return the rules, with few exceptions, that a group or a value comes with a certain value.

    Where one property settles another, as a time zone does a country, the rules for its values are
    pooled, and judged together.
    """
    conditions, consequences, both = traits.together.row, traits.together.col, traits.together.data
    cells, is_value = traits.cells, traits.values != NONE
    kept = (cells[consequences] != NONE) & (cells[conditions] != cells[consequences])
    kept &= is_value[conditions] | (cells[conditions] == NONE)
    conditions, consequences, both = conditions[kept], consequences[kept], both[kept]
    # For each condition and property: how many have the property, and its most common value.
    keys = paired(conditions, cells[consequences])
    trials = both[best_of_each(keys, ~is_value[consequences] * 1)]
    best = best_of_each(keys, both * is_value[consequences])
    conditions, consequences, both = (
        conditions[best],
        consequences[best],
        (both * is_value[consequences])[best],
    )
    is_shared = trials >= _FEWEST
    pools, _, _ = numbered(paired(cells[conditions] + 1, cells[consequences]))
    holding = np.bincount(pools, both * is_shared)[pools]
    tried = np.bincount(pools, trials * is_shared)[pools]
    missing = (tried - holding) / np.maximum(tried, 1)
    beats_the_group = (
        missing * _SURER <= 1 - traits.sizes[consequences] / table.cell_holders[cells[consequences]]
    )
    kept = (missing <= table.error_rate) & (both < trials) & (both >= 2 * (trials - both))
    kept &= is_shared & (beats_the_group | (cells[conditions] == NONE))
    bits = surprise((tried - holding)[kept], tried[kept]) * _ON_A_VALUE
    return _Rules(conditions[kept], consequences[kept], both[kept], trials[kept], bits)


def _exceptions(
    fault: Fault, table: TripleTable, words: Words, traits: _Traits, rules: _Rules
) -> Anomalies:
    """Return an anomaly for each node and property, from the surest rule that it breaks."""
    cells = traits.cells[rules.consequences]
    broken, nodes = traits.lacking(rules.conditions, rules.consequences)
    properties = table.cell_properties[cells[broken]]
    degrees = table.degrees_of(nodes, properties)
    # Lacking a value is another matter than lacking the property.
    usable = np.flatnonzero(((degrees > 0) == (fault == Fault.VALUE)) & (degrees <= _MOST_VALUES))
    best = usable[best_of_each(paired(nodes, properties)[usable], rules.bits[broken[usable]])]
    broken, nodes, properties, degrees = broken[best], nodes[best], properties[best], degrees[best]
    held = table.values.take(table.first_rows(nodes, properties), mode="clip")

    def reason(at: int) -> str:
        rule, name = broken[at], words.property(properties[at])
        peers = words.peers(table.cell_groups[cells[rule]])
        condition, expected = rules.conditions[rule], traits.values[rules.consequences[rule]]
        if (cell := traits.cells[condition]) != NONE:
            link, value = words.property(table.cell_properties[cell]), traits.values[condition]
            peers += f" with {link}" if value == NONE else f" whose {link} is {words.term(value)}"
        counts = share(rules.holding[rule], rules.trials[rule])
        if expected == NONE:
            return f"No value for {name}; {counts} {peers} have one."
        return f"An unusual value for {name}; {counts} {peers} have {words.term(expected)}."

    about = nodes, properties, np.where(degrees == 1, held, NONE)
    return Anomalies(fault, *about, rules.bits[broken], broken, rules.trials[broken], reason)
