"""The names and keywords that can come next in a half-typed axiom."""

import re

from miner.model.terms import local_name
from miner.syntax.manchester.expressions import NUMBER
from miner.syntax.manchester.typed_words import (
    AXIOM_WORDS,
    CLASS_AXIOM_WORDS,
    PROPERTY_AXIOM_WORDS,
    as_keyword,
    as_name,
    words_of,
)
from miner.syntax.manchester.writer import RESTRICTION_WORDS, by_label
from miner.syntax.names import PROPERTY_KINDS, Kind, Names

MOST_COMPLETIONS = 100

_BEFORE_A_NAME = ("(", "{", ",", "and", "or", "not", "that", "inverse", "some", "only", "value")
_CLOSED_QUOTES = re.compile(r"""(?:[^'"]|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")*""")
_LAST_WORD = re.compile(r"""[^\s()\[\]{},'"]*\Z""")
_KEYWORD, _NAME_THAT_STARTS_SO, _NAME_THAT_CONTAINS_IT = range(3)  # the order of completions


def completions(text: str, names: Names, is_expression: bool = False) -> tuple[int, list[str]]:
    """Return where the word being typed starts, and what may replace it, best first.

    `text` is what stands before the cursor.
    """
    start = _start_of_last_word(text)
    typed = text[start:].lstrip("'").casefold()
    keywords, kinds = _expected(words_of(text[:start]), names)
    if is_expression:
        keywords = [keyword for keyword in keywords if keyword not in AXIOM_WORDS]
    spell = by_label(names)
    ranked = {(_KEYWORD, keyword) for keyword in keywords if keyword.casefold().startswith(typed)}
    for term in (term for kind in kinds for term in names.entities(kind)):
        spellings = (names.label(term).casefold(), local_name(term).casefold())
        if any(typed in spelling for spelling in spellings):
            begins = any(spelling.startswith(typed) for spelling in spellings)
            ranked.add((_NAME_THAT_STARTS_SO if begins else _NAME_THAT_CONTAINS_IT, spell(term)))
    ordered = sorted(ranked, key=_by_rank_and_alphabet)
    return start, [completion for _, completion in ordered[:MOST_COMPLETIONS]]


def _start_of_last_word(text: str) -> int:
    """Return the place of a quote that is still open, or else of the last word."""
    closed = _CLOSED_QUOTES.match(text)
    start = closed.end() if closed else 0
    if start == len(text) and (word := _LAST_WORD.search(text)):
        return word.start()
    return start


def _by_rank_and_alphabet(ranked: tuple[int, str]) -> tuple[int, str]:
    rank, completion = ranked
    return rank, completion.lstrip("'").casefold()


def _expected(before: list[str], names: Names) -> tuple[list[str], tuple[Kind, ...]]:
    """Return the keywords and the kinds of entity that may follow these words."""

    def names_one(word: str, *kinds: Kind) -> bool:
        return bool(names.matches(as_name(word), *kinds))

    last = as_keyword(before[-1]) if before else ""
    if last == "o" and len(before) > 1:
        return [], (Kind.OBJECT_PROPERTY,)
    if before[-2:-1] == ["o"]:
        return ["o", "SubPropertyOf"], ()
    if last == "value":
        return [], (Kind.INDIVIDUAL,)
    wants_filler = len(before) > 1 and last in ("some", "only", "Range")
    if wants_filler and names_one(before[-2], Kind.DATA_PROPERTY):
        return [], (Kind.DATATYPE,)
    if not last or last in (*_BEFORE_A_NAME, *AXIOM_WORDS) or last.endswith(":"):
        return [], (Kind.CLASS, *PROPERTY_KINDS)
    if NUMBER.fullmatch(last):
        return ["and", "or"], (Kind.CLASS, Kind.DATATYPE)
    has_verb = any(as_keyword(word) in AXIOM_WORDS for word in before)
    keywords: list[str] = []
    if names_one(before[-1], *PROPERTY_KINDS):
        keywords += RESTRICTION_WORDS
        if len(before) == 1:
            keywords += PROPERTY_AXIOM_WORDS
    if not keywords or names_one(before[-1], Kind.CLASS):
        keywords += ["and", "or"]
        if not has_verb:
            keywords += CLASS_AXIOM_WORDS
    return keywords, ()
