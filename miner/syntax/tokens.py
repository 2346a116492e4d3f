"""Text in pieces that know their role, so that a view can colour them and link their terms."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from miner.model.terms import Term


class Role(StrEnum):
    """The part that a token plays in its text, which decides its colour."""

    KEYWORD = "keyword"  # SubClassOf, Domain
    QUANTIFIER = "quantifier"  # some, only, minCount
    CONNECTIVE = "connective"  # and, or, not
    NAME = "name"
    LITERAL = "literal"
    WARNING = "warning"  # a remark that a view adds
    PLAIN = "plain"


class Token(NamedTuple):
    """A piece of text with its role and, if it stands for a term, that term."""

    text: str
    role: Role = Role.PLAIN
    term: Term | None = None


SPACE = Token(" ")
COMMA = Token(", ")


def joined(pieces: Iterable[list[Token]], *separator: Token) -> list[Token]:
    tokens: list[Token] = []
    for piece in pieces:
        tokens += [*separator, *piece] if tokens else piece
    return tokens


def spaced(*pieces: list[Token] | Token) -> list[Token]:
    return joined(([piece] if isinstance(piece, Token) else piece for piece in pieces), SPACE)


def bracketed(tokens: list[Token], brackets: str = "()") -> list[Token]:
    return [Token(brackets[0]), *tokens, Token(brackets[1])]


def plain_text(tokens: Iterable[Token]) -> str:
    return "".join([token.text for token in tokens])


def shortlisted(pieces: Iterable[list[Token]], most: int, *separator: Token) -> list[Token]:
    """Sort and join the pieces, replacing those past `most` by their number, as in `3 more`.

    A single extra piece is shown, since `1 more` would save nothing.
    """
    ordered = sorted(pieces, key=plain_text)
    if len(ordered) > most + 1:
        ordered[most:] = [[Token(f"{len(ordered) - most} more")]]
    return joined(ordered, *separator)
