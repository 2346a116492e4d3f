"""The regular expression that some texts follow, if they are codes of one rigid form.

It is written in what XPath, SPARQL servers and Python all read alike.
"""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

T = TypeVar("T", bound=Hashable)

_CODE = re.compile(r"[-+./:#_0-9A-Za-z]{2,40}")
_RUNS = re.compile(r"[0-9]+|[A-Za-z]+|.")
_SEGMENTS = re.compile(r"[0-9A-Za-z]+|.")
_YEAR, _MONTH, _DAY = "(1[0-9]|20)[0-9]{2}", "(0?[1-9]|1[0-2]|[A-Za-z]{3})", "[0-3]?[0-9]"
# Texts that have a rigid form but are no codes: dates, times, numbers and web addresses.
_SOMETHING_ELSE = re.compile(
    "|".join(
        (
            rf"{_YEAR}[-/.]({_MONTH}([-/.]{_DAY}([T_Z+-].*)?)?|[QW][0-9]+|{_YEAR}|[0-9]{{2}})",
            rf"({_DAY}[-/.])?{_DAY}[-/.]{_YEAR}(T.*)?|{_DAY}[-/.]{_MONTH}[-/.]({_YEAR}|[0-9]{{2}})",
            rf"{_MONTH}[-/.]{_DAY}[-/.][0-9]{{2}}|[01][0-9][-/][0-3][0-9]",
            rf"{_YEAR}[01][0-9][0-3][0-9]([-T_]?[0-9]{{4,6}}Z?)?",
            r"[0-9]{1,2}:[0-5][0-9](:[0-5][0-9].*)?",
            rf"{_YEAR}|[-+]?[0-9]+\.[0-9]+|[-+][0-9]+",
            r".*://.*|www\..*",
        )
    )
)
# Each alphabet with the longest run that is not taken for a word, the narrowest alphabet first.
_OF_LETTERS = {"[A-Z]": 40, "[a-z]": 3}
_OF_BOTH = {"[0-9A-Z]": 40, "[0-9a-f]": 40}
_SHORT_WIDTHS = {2, 3}  # many standards have codes of both
_SPREAD = 5  # so many different first digits show that numbers fill their width
_LEAST_SHARE_OF_CODES = 0.9


def code_regex(texts: Sequence[str], with_prefix: bool = True) -> str | None:
    """Return the form of some distinct texts, without anchors, or None if they are not codes.

    `with_prefix` keeps the letters that start them all as they are.
    """
    codes = [text for text in texts if _CODE.fullmatch(text)]
    if len(codes) < _LEAST_SHARE_OF_CODES * len(texts):
        return None
    if _most(map(_SOMETHING_ELSE.fullmatch, codes)):
        return None
    if columns := _columns(codes, _RUNS):
        return _of_runs(columns, with_prefix)
    # Letters and digits change places, as in a hash. Every part must then have a fixed width.
    parts = [_digits(column) or _fixed(column, _OF_BOTH) for column in _columns(codes, _SEGMENTS)]
    has_open_width = any(part and "]+" in part for part in parts)
    return _joined(parts) if parts and not has_open_width else None


def _of_runs(columns: list[Sequence[str]], with_prefix: bool) -> str | None:
    """Return the form of codes whose runs of letters and of digits line up, if it is rigid."""
    first = columns[0]
    parts = [_digits(column) or _fixed(column, _OF_LETTERS) for column in columns]
    # Only letters are kept: constant digits are a year, a version or a counter that is still low.
    starts_alike = len(columns) > 1 and len(_common(first)) == 1
    has_prefix = with_prefix and starts_alike and first[0].isalpha()
    if has_prefix:
        parts[0] = _common(first).pop()
    varying = (
        part for part, column in zip(parts, columns, strict=True) if len(_common(column)) != 1
    )
    is_rigid = any(part and part.endswith("}") for part in varying)
    return _joined(parts) if is_rigid or (has_prefix and first[0].isupper()) else None


def _columns(codes: list[str], splitter: re.Pattern[str]) -> list[Sequence[str]]:
    """Return the codes' first pieces, their second pieces and so on, if they are built alike."""

    def build(pieces: list[str]) -> tuple[str | bool, ...]:
        by_kind = splitter is _RUNS
        return tuple(
            (by_kind and piece.isdigit()) if piece.isalnum() else piece for piece in pieces
        )

    split = [splitter.findall(code) for code in codes]
    builds = [build(pieces) for pieces in split]
    if len(usual := _common(builds)) != 1:
        return []
    alike = (pieces for pieces, built in zip(split, builds, strict=True) if built in usual)
    return list(zip(*alike, strict=True))


def _digits(column: Sequence[str]) -> str | None:
    """Return the form of a column of numbers, or None if it has anything else.

    A number may grow longer, unless it is padded or its values fill their width.
    """
    if not all(map(str.isdigit, column)):
        return None
    widths = _common(map(len, column))
    starts = {piece[0] for piece in column if len(piece) in widths}
    width = min(widths, default=0)
    has_one_width = len(widths) == 1 and width > 1
    is_fixed = has_one_width and ("0" in starts or len(starts) >= _SPREAD)
    is_year = all(re.fullmatch(_YEAR, piece) for piece in column)
    return f"[0-9]{{{width}}}" if is_fixed or is_year else "[0-9]+"


def _fixed(column: Sequence[str], alphabets: dict[str, int]) -> str | None:
    """Return the form of a column of separators, or of pieces of one width and alphabet.

    Words and names differ in length, and codes do not.
    """
    if not column[0].isalnum():
        return f"\\{column[0]}" if column[0] in ".+" else column[0]
    widths = _common(map(len, column))
    if len(widths) != 1 and widths != _SHORT_WIDTHS:
        return None
    # A few of another length are as likely to be rare codes as errors.
    widths = _SHORT_WIDTHS if set(map(len, column)) == _SHORT_WIDTHS else widths
    for alphabet, longest in alphabets.items():
        fitting = _common(bool(re.fullmatch(f"{alphabet}+", piece)) for piece in column)
        if fitting == {True} and max(widths) <= longest:
            times = ",".join(map(str, sorted(widths)))
            return alphabet if times == "1" else f"{alphabet}{{{times}}}"
    return None


def _joined(parts: Sequence[str | None]) -> str | None:
    return None if None in parts else "".join(filter(None, parts))


def _common(things: Iterable[T]) -> set[T]:
    """Return the things that occur too often to be stray errors."""
    counts = Counter(things)
    return {thing for thing, count in counts.items() if count > max(2, counts.total() / 100)}


def _most(tests: Iterable[object]) -> bool:
    counts = Counter(map(bool, tests))
    return counts[True] > counts[False]
