"""Translating the regular expressions of sh:pattern, which are XPath's, for the `regex` library."""

import re
from collections.abc import Callable
from functools import lru_cache

from miner.errors import InputError

MATCH_SECONDS = 2

_NAME_START = r"\p{L}_:"
_NAME_PART = _NAME_START + r"\p{Nd}\p{M}.\-·"
_CLASS_ESCAPES = {
    r"\i": f"[{_NAME_START}]",
    r"\I": f"[^{_NAME_START}]",
    r"\c": f"[{_NAME_PART}]",
    r"\C": f"[^{_NAME_PART}]",
}
_PIECE = re.compile(r"\\[pP]\{Is|\\.|-\[|.", re.DOTALL)


@lru_cache(maxsize=1024)
def matcher(pattern: str, flags: str = "") -> Callable[[str], bool]:
    """Return a function that tells whether a text contains a match.

    A malformed pattern, or a match that backtracks for too long, is an InputError.
    """
    import regex

    if unknown := sorted(set(flags) - set("smixq")):
        raise InputError(f"sh:flags has the unknown flag '{unknown[0]}'")
    options = regex.V1
    for letter, option in (("s", regex.DOTALL), ("m", regex.MULTILINE), ("i", regex.IGNORECASE)):
        if letter in flags:
            options |= option
    source = regex.escape(pattern) if "q" in flags else _translated(pattern, flags)
    try:
        # Without full case folding, in which `ß` would match `ss`.
        search = regex.compile(f"(?-f){source}", options).search
    except (regex.error, OverflowError, RecursionError, ValueError) as error:
        reason = getattr(error, "msg", error)
        raise InputError(f"sh:pattern {pattern!r} is not a regular expression: {reason}") from None

    def matches(text: str) -> bool:
        try:
            return search(text, timeout=MATCH_SECONDS, concurrent=True) is not None
        except TimeoutError:
            raise InputError(
                f"sh:pattern {pattern!r} took over {MATCH_SECONDS} s on one value"
            ) from None

    return matches


def _translated(pattern: str, flags: str) -> str:
    """Rewrite an XPath pattern in the syntax of the `regex` library."""
    pieces = []
    depth = 0  # how many character classes are open
    for piece in _PIECE.findall(pattern):
        if piece == "-[":
            if depth:
                piece = "--["  # one class is subtracted from another
            depth += 1
        elif piece == "[" and not depth:
            depth = 1
        elif piece == "]" and depth:
            depth -= 1
        elif depth and piece in "[&|~":  # set operators to the library, plain signs to XPath
            piece = "\\" + piece
        elif not depth and piece == "$" and "m" not in flags:
            piece = r"\Z"  # `$` would also match before a final line break
        elif not depth and piece in " \t\r\n" and "x" in flags:
            continue
        elif piece.endswith("{Is"):
            piece = piece.removesuffix("Is") + "Block="
        pieces.append(_CLASS_ESCAPES.get(piece, piece))
    return "".join(pieces)
