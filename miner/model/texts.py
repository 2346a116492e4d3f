"""What a literal looks like to a reader, whatever its datatype says."""

import re
from collections.abc import Callable, Sequence
from unicodedata import normalize

from miner.model.terms import Term, datatype_of, language_of, lexical_form
from miner.model.vocabulary import XSD

DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([T ][0-9:.]+ ?(Z|[+-][0-9:]+)?)?")
_KEYWORD = re.compile(r"[^\W\d_][\w-]{0,30}( [\w-]{1,20})?")


def mostly(test: Callable[[Term], bool], literals: Sequence[Term]) -> bool:
    return sum(map(test, literals)) * 2 > len(literals)


def is_empty(literal: Term) -> bool:
    return not lexical_form(literal).strip()


def is_tagged(literal: Term) -> bool:
    return bool(language_of(literal))


def is_date_as_string(literal: Term) -> bool:
    return datatype_of(literal) == XSD.string and bool(DATE.fullmatch(lexical_form(literal)))


def is_code(literal: Term) -> bool:
    """Such as `CH`, and not `Lake Geneva`, `Paris`, a date or an address on the web."""
    text = lexical_form(literal)
    is_name = len(text) > 3 and (" " in text or (text.isalpha() and text.istitle()))
    return not (is_name or "://" in text or DATE.fullmatch(text))


def is_free_text(literal: Term) -> bool:
    return datatype_of(literal) == XSD.string and not is_code(literal)


def is_keyword(literal: Term) -> bool:
    """A word or two, as from a fixed list: not a number, a date, an address or prose."""
    is_plain = datatype_of(literal) in (XSD.string, XSD.token, XSD.boolean)
    return is_plain and bool(_KEYWORD.fullmatch(lexical_form(literal)))


def searchable(text: str) -> str:
    """As a search compares it: `New_York` is found by `new york`."""
    return normalize("NFC", text).casefold().replace("_", " ")
