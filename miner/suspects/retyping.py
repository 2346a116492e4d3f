"""Giving a literal another datatype, where that changes neither its value nor its spelling."""

import re
from decimal import Decimal

import numpy as np

from miner.model.terms import Term, datatype_of, is_literal, lexical_form, literal
from miner.model.values import CHECKED_DATATYPES, value_of
from miner.model.vocabulary import XSD
from miner.suspects.findings import Repair
from miner.suspects.triple_table import TripleTable

# A store would drop a plus sign or an outer zero, which matter in a postcode or a version.
_PLAIN_NUMBER = re.compile(r"0|-?(?:[1-9][0-9]*|0(?=\.))(?:\.[0-9]*[1-9])?")
# XSD allows a year of any length, but 20200101 is none.
_LONG_YEAR = re.compile(r"-?[0-9]{5}")
_PRECISIONS: dict[Term, type[np.floating]] = {XSD.float: np.float32, XSD.double: np.float64}


def retyped(table: TripleTable, row: int, datatype: Term) -> Repair | None:
    """Return the repair that gives a row's value another datatype, if that is safe."""
    subject, predicate, value = triple = table.triple(row)
    if not _can_become(value, datatype):
        return None
    new = literal(lexical_form(value), datatype)
    return Repair(triple, (subject, predicate, new), replaces=True)


def _can_become(term: Term, datatype: Term) -> bool:
    """Tell whether the text says the same in the other datatype, with no tag or markup lost."""
    if not is_literal(term) or datatype_of(term) not in XSD:
        return False
    text = lexical_form(term)
    if datatype not in CHECKED_DATATYPES:
        return datatype == XSD.string or (datatype == XSD.anyURI and _is_address(text))
    old, new = value_of(term), value_of(literal(text, datatype))
    if new is None:
        return False
    old_family = old.family if old else ""
    if "boolean" in (old_family, new.family):
        return text in ("true", "false")
    if new.family != "number":
        return not _LONG_YEAR.match(text)
    if old_family != "number" and not _PLAIN_NUMBER.fullmatch(text):
        return False
    return _keeps_digits(text, datatype_of(term)) and _keeps_digits(text, datatype)


def _keeps_digits(number: str, datatype: Term) -> bool:
    """Tell whether the datatype has the precision to give the number back as it is."""
    if datatype not in _PRECISIONS:
        return True
    with np.errstate(over="ignore", under="ignore"):
        held = _PRECISIONS[datatype](number)
    # An exponent that no float has may be too large for a Decimal too.
    if not np.isfinite(held) or held == 0:
        return set(number.lower().partition("e")[0]) <= set("+-.0")
    return Decimal(str(held)) == Decimal(number)


def _is_address(text: str) -> bool:
    return "://" in text and len(text.split()) == 1
