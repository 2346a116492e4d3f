"""The number that divides a class from the rest of a wider one."""

from collections.abc import Iterator
from decimal import ROUND_FLOOR, Decimal
from itertools import islice
from math import isfinite

import numpy as np
from numpy.typing import NDArray

from miner.graph.nodesets import Ids, NodeSet, distinct
from miner.model import expressions as ex
from miner.model.datatypes import with_supertypes
from miner.model.terms import Term, literal
from miner.model.values import value_of
from miner.model.vocabulary import XSD
from miner.search.survey.census import Census

_NUMERIC = (XSD.integer, XSD.decimal, XSD.double, XSD.float)
_GLANCE = 16  # values of each side. Reading all is slow, and nearly always in vain
_MOST_WRONG_AT_A_GLANCE = 0.25
_MOST_WIDER = 3


def numeric_limits(
    census: Census, number: int, property: ex.DataProperty
) -> Iterator[tuple[ex.Expression, NodeSet]]:
    """A restriction for each of the nearest wider classes that has one, and all that meet it."""
    pairs, are_instances = census.pairs(property), census.typed.are_instances
    owner = census.classes[number].iri
    values = pairs.starting_in(census.typed.instances(owner)).targets
    if not (datatype := _datatype(census, _some_of(values))):
        return
    wider = sorted(census.wider.targets_of(number).tolist(), key=lambda one: census.sizes[one])
    pools = (pairs.starting_in(census.typed.instances(census.classes[one].iri)) for one in wider)
    limits = set()
    for pool in islice(pools, _MOST_WIDER) if wider else [pairs]:
        sides = values, pool.targets.compress(~are_instances(pool.sources, owner))
        glance = [_numbers(census, _some_of(side)) for side in sides]
        if _cut(glance[0], glance[1], _MOST_WRONG_AT_A_GLANCE * _GLANCE):
            own, others = (_numbers(census, side) for side in sides)
            if cut := _cut(own, others, len(own) - census.cutoffs.least_holding(len(own)) + 1):
                limits.add(_facet(*cut, datatype))
    for facet in sorted(limits):
        data_range = ex.DatatypeRestriction(ex.Datatype(datatype), frozenset({facet}))
        restriction = ex.SomeValuesFrom(property, data_range)
        yield restriction, census.typed.in_scope(census.local.extensions.of(restriction))


def roundest(low: Decimal, high: Decimal) -> Decimal:
    """Between the two, both included. 5 is rounder than 6, and of equals the higher is taken."""
    if low <= 0 <= high:
        return Decimal(0)
    exponent = max(abs(low), abs(high)).adjusted()
    while True:
        for digit in (10, 5):
            step = Decimal(digit).scaleb(exponent - 1)
            if (found := (high / step).to_integral_value(ROUND_FLOOR) * step) >= low:
                return found
        exponent -= 1


def _facet(low: float, high: float, is_above: bool, datatype: Term) -> tuple[Term, Term]:
    """`low` ends one side, and `high` begins the other."""
    limit = roundest(Decimal(str(low)), Decimal(str(high)))
    if float(limit) == low:
        facet = XSD.minExclusive if is_above else XSD.maxInclusive
    else:
        facet = XSD.minInclusive if is_above else XSD.maxExclusive
    return facet, literal(f"{limit.normalize():f}", datatype)


def _cut(own: NDArray, others: NDArray, most_wrong: float) -> tuple[float, float, bool] | None:
    """The gap with the fewest values on the wrong side, and whether the class is above it."""
    values = distinct(np.concatenate([own, others]))
    if not len(own) or not len(others) or len(values) < 3:  # two values are a flag, not a scale
        return None
    own_below, others_below = (
        np.sort(side).searchsorted(values[:-1], "right") for side in (own, others)
    )
    if_above = own_below + len(others) - others_below
    wrong = np.stack([len(own) + len(others) - if_above, if_above])
    is_above, gap = np.unravel_index(wrong.argmin(), wrong.shape)
    if wrong.min() > most_wrong or wrong.min() * 2 >= len(others):
        return None
    return float(values[gap]), float(values[gap + 1]), bool(is_above)


def _some_of(ids: Ids) -> Ids:
    return ids[:: len(ids) // _GLANCE + 1]


def _numbers(census: Census, ids: Ids) -> NDArray[np.float64]:
    values = map(value_of, census.graph.terms.decode(ids))
    numbers = (float(one.magnitude) for one in values if one and one.family == "number")
    return np.array(list(filter(isfinite, numbers)), float)


def _datatype(census: Census, ids: Ids) -> Term | None:
    """The narrowest of the usual numeric datatypes that has all the numbers among the values."""
    literals = census.graph.literals
    codes = distinct(literals.datatype_codes(ids)).tolist()
    written = [with_supertypes(literals.datatypes[code]) for code in codes if code]
    numeric = [above for above in written if not set(above).isdisjoint(_NUMERIC)]
    return next((one for one in _NUMERIC if numeric and all(one in up for up in numeric)), None)
