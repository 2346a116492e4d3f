"""Conditions that compare a number or a moment with a threshold."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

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


def threshold_conditions(
    graph: Graph, property: ex.DataProperty, pairs: Relation, subjects: Labelled
) -> Iterator[Conditions]:
    by_space: dict[Term, list[tuple[Decimal, Term, int]]] = defaultdict(list)
    for number, term in zip(pairs.range.tolist(), graph.terms.decode(pairs.range), strict=True):
        space = next((one for one in with_supertypes(datatype_of(term)) if one in _ORDERED), None)
        value = value_of(term) if space else None
        if space and value and (size := Decimal(str(value.magnitude))).is_finite():
            by_space[space].append((size, term, number))
    for space, values in sorted(by_space.items()):
        steps = sorted({size: term for size, term, _ in values}.items())
        rank_of = {size: rank for rank, (size, _) in enumerate(steps)}
        ranks = np.full(len(pairs.range), -1)
        ranks[pairs.range.searchsorted([one[2] for one in values])] = [
            rank_of[one[0]] for one in values
        ]
        ranks = ranks[pairs.range.searchsorted(pairs.targets)]
        owners, ranks = subjects.nodes.searchsorted(pairs.sources)[ranks >= 0], ranks[ranks >= 0]
        is_whole = all(XSD.integer in with_supertypes(datatype_of(one[1])) for one in values)
        datatype = XSD.integer if is_whole else space
        for facet, ordered, places in (
            (XSD.minInclusive, steps, ranks),
            (XSD.maxInclusive, steps[::-1], len(steps) - 1 - ranks),
        ):
            furthest = np.full(len(subjects.nodes), -1)
            np.maximum.at(furthest, owners, places)
            cuts = _cuts(furthest, len(steps), subjects.weights)
            limits = [_limit(ordered[cut], ordered[cut - 1][0], datatype) for cut in cuts.tolist()]
            ranges = [
                ex.DatatypeRestriction(ex.Datatype(datatype), frozenset({(facet, limit)}))
                for limit in limits
            ]
            expressions = [ex.SomeValuesFrom(property, one) for one in ranges]
            yield Conditions.costing(3 + FOR_A_NUMBER, expressions, furthest >= cuts[:, None])


def _cuts(ranks: NDArray[np.intp], steps: int, weights: Numbers) -> NDArray[np.intp]:
    """Evenly spread ranks, the most telling, and those at which either side begins or ends."""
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
    found = distinct(np.concatenate(cuts))
    return found[(found > 0) & (found < steps)]


def _limit(last: tuple[Decimal, Term], outside: Decimal, datatype: Term) -> Term:
    """The roundest number from the last value that is inside to just before the first outside."""
    inside, written = last
    if datatype == XSD.dateTime:
        return written
    start = max(abs(inside), abs(outside)).adjusted() + 1
    rounding = ROUND_FLOOR if outside < inside else ROUND_CEILING
    for exponent in range(start, start - _MOST_DIGITS, -1) if abs(start) < _MOST_DIGITS else ():
        for unit in (Decimal(10) ** exponent, 5 * Decimal(10) ** (exponent - 1)):
            rounded = (inside / unit).to_integral_value(rounding) * unit
            if abs(rounded - inside) < abs(outside - inside):
                return literal(f"{rounded.normalize() + 0:f}", datatype)
    return written
