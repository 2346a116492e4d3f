"""Inclusion and disjointness between datatypes, facet restrictions and single literals.

OWL compares values, not spellings: "1"^^xsd:int is a positive integer and equals 1.0. Nothing is
claimed of a datatype outside the OWL 2 map, beyond what is written.
"""

from collections.abc import Hashable
from decimal import Decimal
from functools import lru_cache

from miner.model import expressions as ex
from miner.model.datatypes import OWL2_DATATYPES, with_supertypes
from miner.model.terms import Term, datatype_of, language_of, literal
from miner.model.values import INTEGER_RANGES, compare, is_well_formed, value_of
from miner.model.vocabulary import OWL, RDF, XSD

_LOWER = {XSD.minInclusive: False, XSD.minExclusive: True}  # whether the limit is left out
_UPPER = {XSD.maxInclusive: False, XSD.maxExclusive: True}
_ZERO = literal("0", XSD.integer)
_BUILT_IN_FACETS = {
    XSD.nonNegativeInteger: (XSD.minInclusive, _ZERO),
    XSD.positiveInteger: (XSD.minExclusive, _ZERO),
    XSD.nonPositiveInteger: (XSD.maxInclusive, _ZERO),
    XSD.negativeInteger: (XSD.maxExclusive, _ZERO),
}

Facet = tuple[Term, Term]  # its name, such as xsd:minInclusive, and its limit


@lru_cache(maxsize=1 << 16)
def within(narrow: ex.Expression, wide: ex.Expression) -> bool:
    """Tell whether every value of `narrow` is certainly in `wide`."""
    if isinstance(wide, ex.OneOf):
        return narrow == wide
    base, required = _base(wide), _written_facets(wide)
    if base in _BUILT_IN_FACETS:
        base, required = XSD.integer, _facets(wide)
    if base not in with_supertypes(_base(narrow)):
        return False
    facets = _facets(narrow)
    return all(any(_tightens(facet, wanted) for facet in facets) for wanted in required)


@lru_cache(maxsize=1 << 16)
def apart(first: ex.Expression, second: ex.Expression) -> bool:
    """Tell whether two data ranges certainly share no value."""
    families = value_space(_base(first)), value_space(_base(second))
    if None in families:
        return False
    if families[0] != families[1]:
        return True
    if isinstance(first, ex.OneOf) and isinstance(second, ex.OneOf):
        keys = value_key(min(first.members)), value_key(min(second.members))
        return None not in keys and keys[0] != keys[1]
    for lower, upper in ((first, second), (second, first)):
        if _base(lower) == RDF.langString and XSD.string in with_supertypes(_base(upper)):
            return True
        if any(_excludes(low, high) for low in _facets(lower) for high in _facets(upper)):
            return True
    return False


def has_value_in(term: Term, data_range: ex.Expression) -> bool:
    """Tell whether a literal's value is certainly in the range, as `5` is a positive integer."""
    if isinstance(data_range, ex.UnionOf):
        return any(has_value_in(term, operand) for operand in data_range.operands)
    value, base = value_of(term), _base(data_range)
    number = value.magnitude if value and value.family == "number" else None
    if (
        base in INTEGER_RANGES
        and isinstance(number, Decimal)
        and number == number.to_integral_value()
    ):
        term = literal(f"{number.to_integral_value():f}", base)
    return within(ex.OneOf(frozenset({term})), data_range)


def value_space(datatype: Term) -> Term | None:
    """Return the widest datatype that shares values with this one, if OWL 2 knows it."""
    known = datatype in OWL2_DATATYPES or datatype == RDF.langString
    if not known or datatype == ex.LITERAL.iri:
        return None
    *_, widest, _literal = with_supertypes(datatype)
    return widest


def value_key(term: Term) -> Hashable | None:
    """Return a key that differs only between literals that certainly differ in value.

    It is None where that is not known.
    """
    datatype = datatype_of(term)
    if datatype == XSD.string or language_of(term):
        return term
    space, value = value_space(datatype), value_of(term)
    if value is None or space not in (OWL.real, XSD.boolean, XSD.double, XSD.dateTime):
        return None
    is_nan = value.magnitude != value.magnitude
    return None if is_nan else (space, value)


def _base(data_range: ex.Expression) -> Term:
    """Return the datatype that a data range restricts, or that its one literal has."""
    match data_range:
        case ex.Datatype(datatype) | ex.DatatypeRestriction(ex.Datatype(datatype)):
            return datatype
        case ex.OneOf(members) if is_well_formed(min(members)):
            return datatype_of(min(members))
    return ex.LITERAL.iri


def _written_facets(data_range: ex.Expression) -> list[Facet]:
    return list(data_range.facets) if isinstance(data_range, ex.DatatypeRestriction) else []


def _facets(data_range: ex.Expression) -> list[Facet]:
    """Return the limits of a data range, also those that its datatype or its literal implies."""
    if isinstance(data_range, ex.OneOf):
        return [(side, min(data_range.members)) for side in (XSD.minInclusive, XSD.maxInclusive)]
    built_in = filter(None, map(_BUILT_IN_FACETS.get, with_supertypes(_base(data_range))))
    return [*_written_facets(data_range), *built_in]


def _tightens(facet: Facet, wanted: Facet) -> bool:
    """Tell whether the facet is at least as strict as the wanted one."""
    (name, limit), (wanted_name, wanted_limit) = facet, wanted
    for is_exclusive, inward in ((_LOWER, 1), (_UPPER, -1)):
        if name in is_exclusive and wanted_name in is_exclusive:
            order = compare(limit, wanted_limit)
            if order == 0:
                return is_exclusive[name] or not is_exclusive[wanted_name]
            return order == inward
    return facet == wanted


def _excludes(low: Facet, high: Facet) -> bool:
    """Tell whether the facets are a lower and an upper limit with no value between them."""
    (low_name, low_limit), (high_name, high_limit) = low, high
    if low_name not in _LOWER or high_name not in _UPPER or value_key(low_limit) is None:
        return False
    order = compare(low_limit, high_limit)
    return order == 1 or (order == 0 and (_LOWER[low_name] or _UPPER[high_name]))
