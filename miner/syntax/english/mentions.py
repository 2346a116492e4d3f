"""Finding the names in a finished message, so that a view can link them."""

import re
from collections.abc import Iterable

from miner.model.terms import Term
from miner.syntax.names import Kind, Names
from miner.syntax.tokens import Role, Token

_STARTS = re.compile(r"(?<!\w)[\w<]")
_ENDS = re.compile(r"\w(?![\w-]|\.\w)|[>)]")
_ENGLISH = re.compile(r"[a-z ]+|\W*[\d.,]+\W*")
_LONGEST_NAME = 150


def with_mentions(text: str, names: Names, likely: Iterable[Token] = ()) -> list[Token]:
    """Split the text into tokens, with a linked token for each name that it mentions.

    A name that could be plain English counts only if it is among the `likely` tokens.
    """
    expected = {
        names.label(token.term): token.term
        for token in likely
        if token.role == Role.NAME and token.term
    }

    def term_between(start: int, end: int) -> Term | None:
        name = text[start:end]
        if term := expected.get(name):
            return term
        if not (term := names.term_shown_as(name)):
            return None
        if " " in name and names.kind_of(term) == Kind.CLASS:
            return term
        starts_sentence = start == 0 or text.endswith(". ", 0, start)
        if starts_sentence:
            name = name[0].lower() + name[1:]
        return None if _ENGLISH.fullmatch(name) else term

    starts = [match.start() for match in _STARTS.finditer(text)]
    ends = [match.end() for match in _ENDS.finditer(text)]
    tokens = []
    done = 0  # how much of the text is in tokens
    for start in starts:
        if start < done:
            continue
        for end in reversed(ends):  # the longest name first
            if start < end <= start + _LONGEST_NAME and (term := term_between(start, end)):
                tokens += [Token(text[done:start]), Token(text[start:end], Role.NAME, term)]
                done = end
                break
    return [*tokens, Token(text[done:])]
