"""Reading a shape's query as nested brackets of tokens, with every name written in full."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from miner.errors import InputError
from miner.model.terms import Term, iri, literal, unescape
from miner.model.vocabulary import STANDARD_PREFIXES, XSD

_LETTER = r"\w\u00b7\u0300-\u036f\u203f\u2040"
_LOCAL = rf"[{_LETTER}:%-]|\\[^\w\s]|\\_"
_NAME = rf"(?:[^\W\d_][{_LETTER}.-]*(?<!\.))?:(?:(?!-)(?:\.*(?:{_LOCAL}))+)?"
_IRI = r"""<(?:[^<>"{}|^`\\\x00-\x20]|\\[uU])*>"""
_SPACE = r"(?:\s|\#[^\r\n]*+)*+"
_TOKEN = re.compile(
    rf"""{_SPACE}(?:
      (?P<string> (?P<quote>"{{3}}|'{{3}}|"|') (?P<text>(?:[^\\]|\\.)*?) (?P=quote)
        (?:{_SPACE} (?:@(?P<tag>[a-zA-Z][a-zA-Z0-9-]*) | \^\^{_SPACE}(?P<type>{_IRI}|{_NAME})))? )
    | (?P<name> {_IRI} | {_NAME} )
    | (?P<variable> [?$][{_LETTER}]+ | _:[{_LETTER}](?:\.*[{_LETTER}-])* )
    | (?P<number> [+-]?(?:(?:\d+\.?\d*|\.\d+)[eE][+-]?\d+ | \d*\.\d+ | \d+) )
    | (?P<word> \w+ )
    | (?P<sign> [<>!]= | && | \|\| | \S )
    | $ )""",
    re.VERBOSE | re.DOTALL,
)
_OPERATOR = re.compile(rf"{_SPACE}(?P<sign><=?|[+-])")
_CLOSING = {"{": "}", "(": ")", "": ""}
_CLAUSES = ("SELECT", "DISTINCT", "REDUCED", "BY", "HAVING", "ASC", "DESC")
_DEEPEST = 50
_MOST_TOKENS = 20_000


@dataclass
class Bracket:
    """A pair of round or curly brackets in a query, with what stands between them."""

    opening: str  # empty for the whole query
    is_expression: bool = False  # a round one may also hold a path, a list or a row of VALUES
    items: list[Item] = field(default_factory=list)

    def tokens(self) -> Iterator[str]:
        """Yield the tokens inside, at any depth."""
        for item in self.items:
            yield from item.tokens() if isinstance(item, Bracket) else [item]


# A term, a variable after `?`, a keyword in capitals, or a sign.
Item: TypeAlias = str | Bracket


def is_variable(item: Item) -> bool:
    return isinstance(item, str) and item[:1] == "?" and len(item) > 1


def _is_iri(item: Item) -> bool:
    return isinstance(item, str) and item[:1] == "<" and item[-1] == ">"


def is_function(item: Item) -> bool:
    """Tell whether the item could be the name of a function, were a round bracket to follow."""
    return _is_iri(item) or (isinstance(item, str) and item[:1].isalpha() and item not in _CLAUSES)


def read_query(text: str) -> Bracket:
    return _Scanner(text).bracket(Bracket(""), 0)


class _Scanner:
    """A reader of a query's tokens, which expands prefixes and limits its size and depth."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._place = self._count = 0
        self._prefixes = dict(STANDARD_PREFIXES)

    def bracket(self, bracket: Bracket, depth: int) -> Bracket:
        """Fill the bracket with what stands before its closing sign, and return it."""
        if depth > _DEEPEST:
            raise InputError(f"its brackets are nested more than {_DEEPEST} deep")
        items = bracket.items
        in_select = False  # where, outside the braces, round brackets hold expressions
        while (token := self._next(bracket)) != _CLOSING[bracket.opening]:
            if token in _CLOSING.values():
                raise InputError("its brackets do not match")
            if token == "PREFIX":
                self._declare()
            elif token in _CLOSING:
                last = items[-1] if items else ""
                is_bare_call = is_function(last) and (in_select or items[-2:-1] == ["FILTER"])
                computes = bracket.is_expression or in_select or last in ("FILTER", "BIND")
                inner = Bracket(token, token == "(" and (computes or is_bare_call))
                self.bracket(inner, depth + 1)
                if inner.is_expression and is_bare_call:  # so that every call is within brackets
                    inner = Bracket("(", True, [items.pop(), inner])
                items.append(inner)
            else:
                in_select = token in ("SELECT", "ASK") or (in_select and token != "VALUES")
                items.append(token)
        return bracket

    def _next(self, within: Bracket) -> str:
        """Take the next token and return it in its normal spelling, or "" at the end."""
        last = within.items[-1] if within.items else ","
        after_operand = isinstance(last, Bracket) or last[0] in '?"' or _is_iri(last)
        # In `?a<?b&&?c>-1` there is no IRI, and in `?a-1` no negative number.
        token = self._match(within.is_expression and after_operand)
        text = token[token.lastgroup] if token.lastgroup else ""
        match token.lastgroup:
            case "string":
                datatype = token["type"] and self._named(token["type"])
                return literal(unescape(token["text"]), datatype, token["tag"])
            case "name":
                return self._named(text)
            case "variable":
                return text.replace("$", "?")
            case "number":
                return text if last in ("LIMIT", "OFFSET") else _number(text)
            case "word" if text.lower() in ("true", "false"):
                return literal(text.lower(), XSD.boolean)
            case "word":
                return text if text == "a" else text.upper()
        if text in ("'", '"'):
            raise InputError("a string in it is not closed")
        return text

    def _match(self, operator_first: bool = False) -> re.Match[str]:
        self._count += 1
        if self._count > _MOST_TOKENS:
            raise InputError(f"it has more than {_MOST_TOKENS:,} words and signs")
        operator = _OPERATOR.match(self._text, self._place) if operator_first else None
        token = operator or _TOKEN.match(self._text, self._place)
        assert token  # any character is a sign
        self._place = token.end()
        return token

    def _declare(self) -> None:
        """Take the rest of a PREFIX declaration."""
        prefix, namespace = (self._match()["name"] or "" for _ in range(2))
        if not prefix.endswith(":") or not namespace.startswith("<"):
            raise InputError("PREFIX needs a prefix and an IRI")
        self._prefixes[prefix[:-1]] = unescape(namespace[1:-1])

    def _named(self, text: str) -> Term:
        """Return the IRI that is written whole or with a prefix."""
        if text[0] == "<":
            return iri(unescape(text[1:-1]))
        prefix, _, local = text.partition(":")
        if prefix not in self._prefixes:
            raise InputError(f"it uses the prefix '{prefix}:', which is not declared")
        return iri(self._prefixes[prefix] + local.replace("\\", ""))


def _number(text: str) -> Term:
    if "e" in text.lower():
        return literal(text, XSD.double)
    return literal(text, XSD.decimal if "." in text else XSD.integer)
