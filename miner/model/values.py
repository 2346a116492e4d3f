"""What literals mean: whether they are well formed, and how they are ordered."""

import re
from datetime import date
from decimal import Decimal
from functools import lru_cache
from math import isnan
from typing import NamedTuple

from miner.model.terms import Term, datatype_of, is_literal, lexical_form
from miner.model.vocabulary import XSD

_INFINITY = float("inf")
INTEGER_RANGES = {
    XSD.integer: (-_INFINITY, _INFINITY),
    XSD.nonNegativeInteger: (0, _INFINITY),
    XSD.positiveInteger: (1, _INFINITY),
    XSD.nonPositiveInteger: (-_INFINITY, 0),
    XSD.negativeInteger: (-_INFINITY, -1),
    **{
        XSD[name]: (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1)
        for name, bits in (("long", 64), ("int", 32), ("short", 16), ("byte", 8))
    },
    **{
        XSD[f"unsigned{name}"]: (0, 2**bits - 1)
        for name, bits in (("Long", 64), ("Int", 32), ("Short", 16), ("Byte", 8))
    },
}
_DECIMAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_FLOATING = re.compile(rf"{_DECIMAL}(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN")
_NUMBERS = {
    XSD.decimal: re.compile(_DECIMAL),
    XSD.double: _FLOATING,
    XSD.float: _FLOATING,
    **dict.fromkeys(INTEGER_RANGES, re.compile(r"[+-]?[0-9]+")),
}
_YEAR = r"(?P<year>-?[0-9]{4,12})"
_DAY = rf"{_YEAR}-(?P<month>[0-9]{{2}})-(?P<day>[0-9]{{2}})"
_CLOCK = r"(?P<hour>[01][0-9]|2[0-4]):(?P<minute>[0-5][0-9]):(?P<second>[0-5][0-9](?:\.[0-9]+)?)"
_ZONE = r"(?P<zone>Z|[+-](?:0[0-9]|1[0-4]):[0-5][0-9])"
_MOMENTS = {
    XSD.dateTime: ("dateTime", re.compile(f"{_DAY}T{_CLOCK}{_ZONE}?")),
    XSD.dateTimeStamp: ("dateTime", re.compile(f"{_DAY}T{_CLOCK}{_ZONE}")),
    XSD.date: ("date", re.compile(f"{_DAY}{_ZONE}?")),
    XSD.time: ("time", re.compile(f"{_CLOCK}{_ZONE}?")),
    XSD.gYear: ("gYear", re.compile(f"{_YEAR}{_ZONE}?")),
    XSD.gYearMonth: ("gYearMonth", re.compile(f"{_YEAR}-(?P<month>[0-9]{{2}}){_ZONE}?")),
}
_BOOLEANS = {"false": 0, "0": 0, "true": 1, "1": 1}
_DAYS_IN_400_YEARS = 146_097
_WIDEST_ZONE_SECONDS = 14 * 3600

CHECKED_DATATYPES = frozenset({*_NUMBERS, *_MOMENTS, XSD.boolean})


class Value(NamedTuple):
    """A literal's place in an order. Only values of one family can be compared."""

    family: str
    magnitude: Decimal | float | int | str
    zoned: bool = False  # whether a date or a time has a time zone


@lru_cache(maxsize=1 << 17)
def value_of(term: Term) -> Value | None:
    """Return what a literal means, or None if it is a node, is ill formed or has no order."""
    if not is_literal(term):
        return None
    datatype, text = datatype_of(term), lexical_form(term)
    if datatype in _NUMBERS:
        return _number(text, datatype)
    if datatype in _MOMENTS:
        return _moment(text, datatype)
    if datatype == XSD.boolean:
        return Value("boolean", _BOOLEANS[text]) if text in _BOOLEANS else None
    return Value("string", text) if datatype == XSD.string else None


def is_well_formed(term: Term) -> bool:
    return datatype_of(term) not in CHECKED_DATATYPES or value_of(term) is not None


def is_integer(term: Term) -> bool:
    """Tell whether a term is a well-formed xsd:integer, or of a datatype derived from that."""
    return value_of(term) is not None and datatype_of(term) in INTEGER_RANGES


def compare(left: Term, right: Term) -> int | None:
    """Return -1, 0 or 1 as `left` is less, equal or greater, or None where they have no order."""
    first, second = value_of(left), value_of(right)
    if first is None or second is None or first.family != second.family:
        return None
    a, b = first.magnitude, second.magnitude
    if isinstance(a, str) or isinstance(b, str):
        return (str(a) > str(b)) - (str(a) < str(b))
    if isinstance(a, float) or isinstance(b, float):
        a, b = float(a), float(b)
        if isnan(a) or isnan(b):
            return None
    # A time without a zone could be in any, so it has no order with a zoned time near it.
    if first.zoned != second.zoned and abs(float(a) - float(b)) <= _WIDEST_ZONE_SECONDS:
        return None
    return (a > b) - (a < b)


def _number(text: str, datatype: Term) -> Value | None:
    if not _NUMBERS[datatype].fullmatch(text):
        return None
    if datatype in (XSD.double, XSD.float):
        return Value("number", float(text))
    number = Decimal(text)
    lowest, highest = INTEGER_RANGES.get(datatype, (-_INFINITY, _INFINITY))
    return Value("number", number) if lowest <= number <= highest else None


def _moment(text: str, datatype: Term) -> Value | None:
    """Return a date or a time as seconds from a fixed day, in UTC if it has a zone."""
    family, pattern = _MOMENTS[datatype]
    if not (match := pattern.fullmatch(text)):
        return None
    parts = match.groupdict()
    # The calendar repeats every 400 years, which lets `date` serve for any year.
    cycles, year = divmod(int(parts.get("year", 0)), 400)
    try:
        day = date(2000 + year, int(parts.get("month", 1)), int(parts.get("day", 1))).toordinal()
    except ValueError:
        return None
    hours = (day + cycles * _DAYS_IN_400_YEARS) * 24 + int(parts.get("hour", 0))
    minutes = hours * 60 + int(parts.get("minute", 0))
    if (zone := parts["zone"]) and zone != "Z":
        zone_hours, zone_minutes = map(int, zone[1:].split(":"))
        offset = zone_hours * 60 + zone_minutes
        minutes -= offset if zone.startswith("+") else -offset
    return Value(family, minutes * 60 + Decimal(parts.get("second", 0)), bool(zone))
