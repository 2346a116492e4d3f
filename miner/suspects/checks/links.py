"""Links that are not returned, and values that belong to one node elsewhere."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import paired
from miner.search.survey.sparse import ones
from miner.suspects.anomalies import Anomalies
from miner.suspects.checks import BREAKS_A_RULE, MAY_BE_RIGHT, MOSTLY_RIGHT, SURE_SIGN
from miner.suspects.counting import best_of_each, numbered, spread, surprise
from miner.suspects.findings import Fault, Repair
from miner.suspects.peers import ENOUGH
from miner.suspects.triple_table import TripleTable
from miner.suspects.wording import Words, share


class _Unreturned(NamedTuple):
    """The links that lack a link back, as arrays with an entry for each."""

    rows: NDArray
    backs: NDArray  # the property that should lead back
    returned: NDArray  # how many links of the row's property have one back
    trials: NDArray  # how many links the row's property has
    is_mutual: NDArray  # whether the property that leads back is nearly always returned too


def missing_inverses(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    """Yield the links that are not returned, though nearly all links of their property are.

    The link itself is doubted if it seems changed, or if its target's one link back leads
    elsewhere. Otherwise its target lacks the link back.
    """
    rows, backs, returned, trials, is_mutual = _unreturned(table)
    sources, links, targets = table.subjects[rows], table.properties[rows], table.values[rows]
    bits = surprise(trials - returned, trials) + BREAKS_A_RULE
    # A node that points to one while another points to it has had its value changed.
    astray, lacking = paired(links, sources), paired(backs, targets)
    is_changed = np.isin(astray, lacking) & is_mutual
    # The link from its former value is then only an echo of that error.
    is_echo = np.isin(lacking, astray[is_changed]) & ~is_changed
    is_doubted = is_changed | _lead_elsewhere(table, targets, backs)

    def unanswered(opening: str, at: int) -> str:
        return (
            f"{opening} no {words.property(backs[at])} link leads back;"
            f" {share(returned[at], trials[at])} {words.property(links[at])} links have one."
        )

    doubted, plain = np.flatnonzero(is_doubted & ~is_echo), np.flatnonzero(~is_doubted & ~is_echo)

    def doubted_reason(place: int) -> str:
        return unanswered("Points to the value, but", doubted[place])

    def lacking_reason(place: int) -> str:
        return unanswered("The value points here, but", plain[place])

    def repair(place: int) -> Repair | None:
        at = plain[place]
        source, _, target = triple = table.triple(rows[at])
        added = target, table.predicates[backs[at]], source
        return Repair(triple, added, replaces=False) if is_mutual[at] else None

    causes = paired(links, backs)
    weights = np.where(is_changed, bits + SURE_SIGN, bits)[doubted]
    yield Anomalies.on_rows(
        Fault.INVERSE,
        table,
        rows[doubted],
        weights,
        causes[doubted],
        trials[doubted],
        doubted_reason,
    )
    about = targets[plain], backs[plain], sources[plain]
    yield Anomalies(
        Fault.INVERSE, *about, bits[plain], causes[plain], trials[plain], lacking_reason, repair
    )


def _lead_elsewhere(table: TripleTable, targets: NDArray, backs: NDArray) -> NDArray:
    """Mark the targets that have a link back already, where their peers have only one."""
    linked = np.flatnonzero(table.degrees_of(targets, backs))
    cells = table.cells[table.first_rows(targets[linked], backs[linked])]
    is_taken = np.zeros(len(targets), bool)
    is_taken[linked] = table.is_single_valued[cells]
    return is_taken


def _unreturned(table: TripleTable) -> _Unreturned:
    """Find the pairs of properties that nearly always return each other, and the exceptions."""
    rows, width = np.flatnonzero(~table.is_literal), len(table.predicates)
    sources, links, targets = table.subjects[rows], table.properties[rows], table.values[rows]
    # Each row's pair of nodes has a number, and so has the same pair the other way round.
    ends, counts, _ = numbered(np.concatenate([paired(sources, targets), paired(targets, sources)]))
    forth, back = ends[: len(rows)], ends[len(rows) :]
    # For any two properties, how many links of the first the second returns.
    forward = ones(forth, links, (len(counts), width))
    both = (forward.T.tocsr() @ ones(back, links, (len(counts), width))).tocoo()
    # A rule is two properties of which the second returns nearly all links of the first.
    sizes = np.bincount(links, minlength=width)
    holds = both.data >= (1 - table.error_rate) * sizes[both.row]
    kept = holds & (both.data < sizes[both.row]) & (sizes[both.row] >= ENOUGH)
    firsts, seconds, returned = both.row[kept], both.col[kept], both.data[kept]
    # The links that break a rule, each with the surest rule that it breaks.
    rules, places = spread((sizes.cumsum() - sizes)[firsts], sizes[firsts])
    broken = ~np.isin(paired(seconds[rules], back[places]), paired(links, forth))
    rules, places = rules[broken], places[broken]
    best = best_of_each(places, returned[rules])
    rules, places = rules[best], places[best]
    is_mutual = returned >= (1 - table.error_rate) * sizes[seconds]
    return _Unreturned(
        rows[places], seconds[rules], returned[rules], sizes[firsts[rules]], is_mutual[rules]
    )


def shared_values(table: TripleTable, words: Words) -> Iterator[Anomalies]:
    """Yield the values that several nodes share where that is rare, as with an identifier."""
    numbers, counts, _ = numbered(paired(table.cells, table.values))
    is_shared = counts[numbers] > 1
    shared = np.bincount(table.cells, is_shared, len(table.cell_sizes))
    rows = np.flatnonzero(is_shared & (shared <= table.error_rate * table.cell_sizes)[table.cells])
    rows = rows[np.argsort(numbers[rows], kind="stable")]
    cells, firsts = table.cells[rows], numbers[rows].searchsorted(numbers[rows])
    trials = table.cell_sizes[cells]

    def reason(at: int) -> str:
        other_at = at + 1 if firsts[at] == at else firsts[at]
        other = words.term(table.subjects[rows[other_at]])
        more = counts[numbers[rows[at]]] - 2
        return (
            f"Shares the value with {other}{f' and {more:,} more' if more else ''};"
            f" {share(trials[at] - shared[cells[at]], trials[at])} values on"
            f" {words.peers(table.cell_groups[cells[at]])} belong to one alone."
        )

    # One of those that share a value has it by right. Names and numbers recur by chance.
    may_recur = (table.is_wording | table.is_ordered)[rows]
    bits = surprise(shared[cells], trials) * np.where(may_recur, MOSTLY_RIGHT, MAY_BE_RIGHT)
    yield Anomalies.on_rows(Fault.SHARED, table, rows, bits, numbers[rows], trials, reason)
