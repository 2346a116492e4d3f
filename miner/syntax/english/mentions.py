"""The names in a finished message, so that a view can link them."""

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
    """A name that could be plain English counts only if it is among the `likely`."""
    expected = {
        names.label(one.term): one.term for one in likely if one.role == Role.NAME and one.term
    }

    def meant(start: int, end: int) -> Term | None:
        name = text[start:end]
        if term := expected.get(name):
            return term
        if not (term := names.spelled(name)):
            return None
        if " " in name and names.kind_of(term) == Kind.CLASS:
            return term
        if not start or text.endswith(". ", 0, start):
            name = name[0].lower() + name[1:]
        return None if _ENGLISH.fullmatch(name) else term

    ends, tokens, done = [one.end() for one in _ENDS.finditer(text)][::-1], [], 0
    for start in (one.start() for one in _STARTS.finditer(text)):
        for end in (one for one in ends if done <= start < one <= start + _LONGEST_NAME):
            if term := meant(start, end):
                tokens += [Token(text[done:start]), Token(text[start:end], Role.NAME, term)]
                done = end
    return [*tokens, Token(text[done:])]
