"""Conditions that compare a number or a moment with a threshold."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from miner.graph.index import Graph
from miner.graph.nodesets import distinct
from miner.graph.relation import Relation
from miner.model import expressions as ex
from miner.model.datatypes import with_supertypes
from miner.model.terms import Term, datatype_of, literal
from miner.model.values import value_of
from miner.model.vocabulary import XSD
from miner.search.definitions.conditions import FOR_A_NUMBER, Conditions, Numbers, relevance
from miner.search.definitions.examples import Labelled

# In OWL no value is in two of these, so a threshold speaks of one of them only.
_ORDERED = (XSD.decimal, XSD.double, XSD.float, XSD.dateTime)
_EVEN_CUTS = 48
_BEST_CUTS = 4
_MOST_DIGITS = 20


class _Value(NamedTuple):
    """A literal of the graph, with its place on its scale."""

    magnitude: Decimal
    term: Term
    id: int


def threshold_conditions(
    graph: Graph, property: ex.DataProperty, pairs: Relation, subjects: Labelled
) -> Iterator[Conditions]:
    """Yield conditions that some value is at least, or at most, a promising limit."""
    for space, values in sorted(_by_value_space(graph, pairs).items()):
        steps = sorted({value.magnitude: value.term for value in values}.items())
        rank_of = {magnitude: rank for rank, (magnitude, _) in enumerate(steps)}
        # The rank of each pair's value among the steps, or -1 if it is of another space.
        ranks = np.full(len(pairs.range), -1)
        places = pairs.range.searchsorted([value.id for value in values])
        ranks[places] = [rank_of[value.magnitude] for value in values]
        ranks = ranks[pairs.range.searchsorted(pairs.targets)]
        owners, ranks = subjects.nodes.searchsorted(pairs.sources)[ranks >= 0], ranks[ranks >= 0]
        is_whole = all(XSD.integer in with_supertypes(datatype_of(value.term)) for value in values)
        datatype = XSD.integer if is_whole else space
        # An upper limit is a lower one on the reversed scale.
        for facet, ordered, positions in (
            (XSD.minInclusive, steps, ranks),
            (XSD.maxInclusive, steps[::-1], len(steps) - 1 - ranks),
        ):
            furthest = np.full(len(subjects.nodes), -1)
            np.maximum.at(furthest, owners, positions)
            cuts = _cuts(furthest, len(steps), subjects.weights)
            expressions = []
            for cut in cuts.tolist():
                outside, _ = ordered[cut - 1]
                facets = frozenset({(facet, _limit(ordered[cut], outside, datatype))})
                limited = ex.DatatypeRestriction(ex.Datatype(datatype), facets)
                expressions.append(ex.SomeValuesFrom(property, limited))
            yield Conditions.costing(3 + FOR_A_NUMBER, expressions, furthest >= cuts[:, None])


def _by_value_space(graph: Graph, pairs: Relation) -> dict[Term, list[_Value]]:
    """Return the finite values of the pairs, by which of `_ORDERED` they are in."""
    by_space: dict[Term, list[_Value]] = defaultdict(list)
    for number, term in zip(pairs.range.tolist(), graph.terms.decode(pairs.range), strict=True):
        spaces = [upper for upper in with_supertypes(datatype_of(term)) if upper in _ORDERED]
        if spaces and (value := value_of(term)):
            magnitude = Decimal(str(value.magnitude))
            if magnitude.is_finite():
                by_space[spaces[0]].append(_Value(magnitude, term, number))
    return by_space


def _cuts(ranks: NDArray[np.intp], steps: int, weights: Numbers) -> NDArray[np.intp]:
    """Return evenly spread ranks, the most telling, and those where a side begins or ends."""
    if steps <= 2 * _EVEN_CUTS:
        return np.arange(1, steps)
    known = ranks >= 0
    at_rank = np.column_stack([np.bincount(ranks[known], side[known], steps) for side in weights.T])
    telling = relevance(at_rank[::-1].cumsum(axis=0)[::-1], weights)
    ordered = np.sort(ranks[known])
    cuts = [ordered[:: len(ordered) // _EVEN_CUTS + 1]]
    cuts.append(np.argsort(-telling, kind="stable")[:_BEST_CUTS])
    for side in at_rank.T:
        taken = np.flatnonzero(side)
        cuts += [taken[:1], taken[-1:] + 1]
    chosen = distinct(np.concatenate(cuts))
    return chosen[(chosen > 0) & (chosen < steps)]


def _limit(last: tuple[Decimal, Term], outside: Decimal, datatype: Term) -> Term:
    """Return the roundest number from the last value inside to just before the first outside."""
    inside, written = last
    if datatype == XSD.dateTime:
        return written
    start = max(abs(inside), abs(outside)).adjusted() + 1
    rounding = ROUND_FLOOR if outside < inside else ROUND_CEILING
    if abs(start) >= _MOST_DIGITS:
        return written
    for exponent in range(start, start - _MOST_DIGITS, -1):
        for unit in (Decimal(10) ** exponent, 5 * Decimal(10) ** (exponent - 1)):
            rounded = (inside / unit).to_integral_value(rounding) * unit
            if abs(rounded - inside) < abs(outside - inside):
                return literal(f"{rounded.normalize() + 0:f}", datatype)  # adding 0 turns -0 to 0
    return written
