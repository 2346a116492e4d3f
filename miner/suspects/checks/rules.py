"""What peers that have one trait nearly always have too: a property, or a certain value of it."""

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
# Among the many conditions that are tried, some fit by chance.
_ON_A_PROPERTY, _ON_A_VALUE = 0.9, 0.75
_SURER = 8  # times fewer exceptions that a condition must leave, to tell more than the group does
_MOST_PAIRED = 2_000_000  # triples; past this, pairing every shared value takes too much memory
_FEWEST = 3  # nodes that share a value


class _Traits:
    """Numbered: being in each group, having each cell's property, having a shared value in it."""

    def __init__(self, table: TripleTable) -> None:
        rows = np.flatnonzero(table.degrees.repeat(table.degrees) <= _MOST_VALUES)
        numbers, counts, one_row = numbered(paired(table.cells[rows], table.values[rows]))
        is_common = counts >= (_FEWEST - 1 if len(rows) <= _MOST_PAIRED else ENOUGH)
        examples, kept = rows[one_row[is_common]], is_common[numbers]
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
        """Each exception's rule, and its node."""
        starts = self.sizes.cumsum() - self.sizes
        rules, places = spread(starts[conditions], self.sizes[conditions])
        nodes = self.holders.targets[places]
        lacks = ~Relation(consequences[rules], nodes).among(self.holders)
        return rules[lacks], nodes[lacks]


class _Rules(NamedTuple):
    conditions: NDArray
    consequences: NDArray
    holding: NDArray  # how many have both
    trials: NDArray
    bits: NDArray


def broken_rules(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    traits = _Traits(table)
    yield _exceptions(Fault.MISSING, table, words, traits, _of_presence(table, traits))
    yield _exceptions(Fault.VALUE, table, words, traits, _of_values(table, traits))


def _of_presence(table: TripleTable, traits: _Traits) -> _Rules:
    first, second, both = traits.together.row, traits.together.col, traits.together.data
    trials, cells = traits.sizes[first], traits.cells
    kept = (both < trials) & (trials - both <= table.error_rate * trials)
    kept &= (cells[second] != NONE) & (traits.values[second] == NONE)
    first, second, both, trials = first[kept], second[kept], both[kept], trials[kept]
    groups, is_plain = table.cell_groups[cells[second]], cells[first] == NONE
    weights = np.where(traits.values[first] == NONE, _ON_A_PROPERTY, _ON_A_VALUE)
    bits = surprise(trials - both, trials) * np.where(is_plain, 1, weights)
    sizes = table.group_sizes[groups]
    tells = (trials - both) / trials * _SURER <= 1 - traits.sizes[second] / sizes
    kept = np.where(is_plain, groups != UNTYPED, tells)
    return _Rules(*(column[kept] for column in (first, second, both, trials, bits)))


def _of_values(table: TripleTable, traits: _Traits) -> _Rules:
    """Where one property settles another, as a time zone does a country, its values are pooled."""
    first, second, both = traits.together.row, traits.together.col, traits.together.data
    cells, is_value = traits.cells, traits.values != NONE
    kept = (cells[second] != NONE) & (cells[first] != cells[second])
    kept &= is_value[first] | (cells[first] == NONE)
    first, second, both = first[kept], second[kept], both[kept]
    # For each condition and property: how many have the property, and its most common value.
    keys = paired(first, cells[second])
    trials = both[best_of_each(keys, ~is_value[second] * 1)]
    best = best_of_each(keys, both * is_value[second])
    first, second, both = first[best], second[best], (both * is_value[second])[best]
    is_shared = trials >= _FEWEST
    pools = numbered(paired(cells[first] + 1, cells[second]))[0]
    holding, tried = (np.bincount(pools, one * is_shared)[pools] for one in (both, trials))
    missing = (tried - holding) / np.maximum(tried, 1)
    tells = missing * _SURER <= 1 - traits.sizes[second] / table.cell_holders[cells[second]]
    kept = (missing <= table.error_rate) & (both < trials) & (both >= 2 * (trials - both))
    kept &= is_shared & (tells | (cells[first] == NONE))
    bits = surprise((tried - holding)[kept], tried[kept]) * _ON_A_VALUE
    return _Rules(first[kept], second[kept], both[kept], trials[kept], bits)


def _exceptions(
    fault: Fault, table: TripleTable, words: Words, traits: _Traits, rules: _Rules
) -> Anomalies:
    """Of the rules that a node breaks about one property, the surest."""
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
