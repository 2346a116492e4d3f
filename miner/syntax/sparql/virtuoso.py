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
    opening: str
    inside: list[str | _Bracket] = field(default_factory=list)
    holds_a_pattern: bool = False


def for_virtuoso(query: str) -> str:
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
    return _inside(opened[0], False)


def _inside(bracket: _Bracket, hidden: bool) -> str:
    return "".join(one if isinstance(one, str) else _text(one, hidden) for one in bracket.inside)


def _text(bracket: _Bracket, hidden: bool) -> str:
    """The optimiser draws false conclusions from tests of values, but does not look into an IF."""
    opening = bracket.opening
    if opening in _TESTS and not (hidden or bracket.holds_a_pattern or "AS" in bracket.inside):
        return f"(1 = IF({_text(bracket, True)}, 1, 0))"
    inside = _inside(bracket, hidden or opening == "IF(")
    if opening == "FILTER(" and bracket.inside[0] == "EXISTS":
        # It would make a join of this, and read every triple that the inner pattern matches.
        return f"FILTER(!(NOT {inside}))"
    if opening == "sameTerm(":  # which is false for most equal literals
        return f"({inside.replace(',', ' =', 1)})"
    if opening == "isIRI(":  # which is true of every subject
        return f"<SHORT_OR_LONG::bif:is_named_iri_id>({inside})"
    if opening == "REGEX(" and (found := _MATCH.fullmatch(inside)):
        # The group keeps a plain word from being turned into a LIKE, which compares bytes.
        inside = f'{_characters(found[1])}, "(?:{found[2]})"{found[3]}'
    elif opening == "COALESCE(" and (found := _STRING_ORDER.fullmatch(inside)):
        inside = f"{_characters(found[1])} {found[2]} {_characters(found[3])}, false"
    return f"{opening}{inside})"


def _characters(value: str) -> str:
    """Left alone, it matches and compares the bytes of a value's UTF-8."""
    return f'<bif:charset_recode>(STR({value}), "UTF-8", "_WIDE_")' if value[0] == "?" else value
