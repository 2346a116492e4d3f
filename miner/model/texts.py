"""What a literal looks like to a reader, whatever its datatype says."""

import re
from collections.abc import Callable, Sequence
from unicodedata import normalize

from miner.model.terms import Term, datatype_of, language_of, lexical_form, literal
from miner.model.vocabulary import XSD

DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([T ][0-9:.]+ ?(Z|[+-][0-9:]+)?)?")
# Digits that start with a zero are a code, such as a postal one.
_NUMBER = re.compile(r"[+-]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_BOOLEAN = re.compile("true|false", re.IGNORECASE)
_NEARLY_ALL = 0.98
_KEYWORD = re.compile(r"[^\W\d_][\w-]{0,30}( [\w-]{1,20})?")


def mostly(test: Callable[[Term], bool], literals: Sequence[Term]) -> bool:
    return sum(map(test, literals)) * 2 > len(literals)


def is_empty(term: Term) -> bool:
    return not lexical_form(term).strip()


def is_tagged(term: Term) -> bool:
    return bool(language_of(term))


def is_date_as_string(term: Term) -> bool:
    return datatype_of(term) == XSD.string and bool(DATE.fullmatch(lexical_form(term)))


def meant_as(literals: Sequence[Term]) -> str:
    """Return "numbers", "dates" or "booleans" if nearly all the strings spell such, or nothing."""
    spelt = [lexical_form(term) for term in literals if datatype_of(term) == XSD.string]
    for meaning, pattern in (("numbers", _NUMBER), ("dates", DATE), ("booleans", _BOOLEAN)):
        matching = sum(bool(pattern.fullmatch(text)) for text in spelt)
        if matching and matching >= len(spelt) * _NEARLY_ALL:
            return meaning
    return ""


def as_meant(term: Term) -> Term:
    """Return the number that a string spells, or any other literal as it is."""
    if datatype_of(term) == XSD.string and _NUMBER.fullmatch(text := lexical_form(term)):
        return literal(text, XSD.double)
    return term


def is_code(term: Term) -> bool:
    """Tell whether it is a code such as `CH`, and not `Paris`, a date or a web address."""
    text = lexical_form(term)
    is_name = len(text) > 3 and (" " in text or (text.isalpha() and text.istitle()))
    return not (is_name or "://" in text or DATE.fullmatch(text))


def is_keyword(term: Term) -> bool:
    """Tell whether it is a word or two, as from a fixed list, and not a number or prose."""
    is_plain = datatype_of(term) in (XSD.string, XSD.token, XSD.boolean)
    return is_plain and bool(_KEYWORD.fullmatch(lexical_form(term)))


def searchable(text: str) -> str:
    """Return the text as a search compares it, so that `new york` finds `New_York`."""
    return normalize("NFC", text).casefold().replace("_", " ")
