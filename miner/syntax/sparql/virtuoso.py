"""Rewording our queries for Virtuoso, which answers some standard forms wrongly without a sign."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|<[^<>"\s]+>\(?|(?:IN |HAVING |\w*)\(|[{)]|[?\w]+|.', re.S)
_TESTS = ("(", "isLiteral(", "isBlank(", "isIRI(", "sameTerm(", "REGEX(", "COALESCE(", "isNumeric(")
_STRING_ORDER = re.compile(r"STR\((\?\w+)\) ([<>]=?) STR\((.*)\), false", re.S)
_MATCH = re.compile(r'STR\((\?\w+)\), "((?:[^"\\]|\\.)*)"(.*)', re.S)


@dataclass
class _Bracket:
    """A pair of round brackets in a query. Its opening includes the name of any function."""

    opening: str
    inside: list[str | _Bracket] = field(default_factory=list)
    holds_a_pattern: bool = False


def for_virtuoso(query: str) -> str:
    """Return the query in forms that Virtuoso answers rightly."""
    opened = [_Bracket("")]
    for token in _TOKEN.findall(query):
        if token == ")":
            closed = opened.pop()
            opened[-1].holds_a_pattern |= closed.holds_a_pattern
        elif token.endswith("("):
            opened[-1].inside.append(bracket := _Bracket(token))
            opened.append(bracket)
        else:
            opened[-1].inside.append(token)
            opened[-1].holds_a_pattern |= token == "{"
    return _contents(opened[0], within_if=False)


def _contents(bracket: _Bracket, within_if: bool) -> str:
    return "".join(
        item if isinstance(item, str) else _reworded(item, within_if) for item in bracket.inside
    )


def _reworded(bracket: _Bracket, within_if: bool) -> str:
    """Return the text of a bracket, reworded where Virtuoso would get it wrong.

    The optimiser draws false conclusions from tests of values, but does not look into an IF.
    """
    opening = bracket.opening
    if opening in _TESTS and not (within_if or bracket.holds_a_pattern or "AS" in bracket.inside):
        return f"(1 = IF({_reworded(bracket, within_if=True)}, 1, 0))"
    inside = _contents(bracket, within_if or opening == "IF(")
    if opening == "FILTER(" and bracket.inside[0] == "EXISTS":
        # Virtuoso would make a join of this, and read every triple that the inner pattern matches.
        return f"FILTER(!(NOT {inside}))"
    if opening == "sameTerm(":  # which is false for most equal literals
        return f"({inside.replace(',', ' =', 1)})"
    if opening == "isIRI(":  # which is true of every subject
        return f"<SHORT_OR_LONG::bif:is_named_iri_id>({inside})"
    if opening == "REGEX(" and (match := _MATCH.fullmatch(inside)):
        variable, pattern, flags = match.groups()
        # The group keeps a plain word from being turned into a LIKE, which compares bytes.
        inside = f'{_characters(variable)}, "(?:{pattern})"{flags}'
    elif opening == "COALESCE(" and (match := _STRING_ORDER.fullmatch(inside)):
        left, operator, right = match.groups()
        inside = f"{_characters(left)} {operator} {_characters(right)}, false"
    return f"{opening}{inside})"


def _characters(value: str) -> str:
    """Recode a variable's text as characters, or Virtuoso would work on its UTF-8 bytes."""
    return f'<bif:charset_recode>(STR({value}), "UTF-8", "_WIDE_")' if value[0] == "?" else value
