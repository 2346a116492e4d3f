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
_SPREAD = 5  # different first digits


def code_regex(texts: Sequence[str], with_prefix: bool = True) -> str | None:
    """`texts` are distinct. Without anchors; `with_prefix` keeps letters that start them all."""
    codes = [text for text in texts if _CODE.fullmatch(text)]
    if len(codes) < 0.9 * len(texts) or _most(_SOMETHING_ELSE.fullmatch(one) for one in codes):
        return None
    if columns := _columns(codes, _RUNS):
        return _of_runs(columns, with_prefix)
    # Letters and digits change places, as in a hash.
    parts = [_digits(one) or _fixed(one, _OF_BOTH) for one in _columns(codes, _SEGMENTS)]
    return _joined(parts) if parts and not any(one and "]+" in one for one in parts) else None


def _of_runs(columns: list[Sequence[str]], with_prefix: bool) -> str | None:
    first = columns[0]
    parts = [_digits(one) or _fixed(one, _OF_LETTERS) for one in columns]
    # Only letters are kept: constant digits are a year, a version or a counter that is still low.
    has_prefix = with_prefix and first[0].isalpha() and len(_common(first)) == 1 < len(columns)
    if has_prefix:
        parts[0] = _common(first).pop()
    varying = (part for part, one in zip(parts, columns, strict=True) if len(_common(one)) != 1)
    is_rigid = any(part and part.endswith("}") for part in varying)
    return _joined(parts) if is_rigid or (has_prefix and first[0].isupper()) else None


def _columns(codes: list[str], splitter: re.Pattern[str]) -> list[Sequence[str]]:
    """The first pieces of the codes, their second pieces and so on, if they are built alike."""

    def build(pieces: list[str]) -> tuple[str | bool, ...]:
        by_kind = splitter is _RUNS
        return tuple((by_kind and one.isdigit()) if one.isalnum() else one for one in pieces)

    split = [splitter.findall(code) for code in codes]
    builds = [build(pieces) for pieces in split]
    if len(usual := _common(builds)) != 1:
        return []
    alike = (pieces for pieces, built in zip(split, builds, strict=True) if built in usual)
    return list(zip(*alike, strict=True))


def _digits(column: Sequence[str]) -> str | None:
    """A number may grow longer, unless it is padded or its values fill their width."""
    if not all(map(str.isdigit, column)):
        return None
    widths = _common(map(len, column))
    starts = {one[0] for one in column if len(one) in widths}
    width = min(widths, default=0)
    is_fixed = len(widths) == 1 < width and ("0" in starts or len(starts) >= _SPREAD)
    is_year = all(re.fullmatch(_YEAR, one) for one in column)
    return f"[0-9]{{{width}}}" if is_fixed or is_year else "[0-9]+"


def _fixed(column: Sequence[str], alphabets: dict[str, int]) -> str | None:
    """Words and names differ in length, and codes do not."""
    if not column[0].isalnum():
        return f"\\{column[0]}" if column[0] in ".+" else column[0]
    widths = _common(map(len, column))
    if len(widths) != 1 and widths != _SHORT_WIDTHS:
        return None
    # A few of another length are as likely to be rare codes as errors.
    widths = _SHORT_WIDTHS if set(map(len, column)) == _SHORT_WIDTHS else widths
    for alphabet, longest in alphabets.items():
        fitting = _common(bool(re.fullmatch(f"{alphabet}+", one)) for one in column)
        if fitting == {True} and max(widths) <= longest:
            times = ",".join(map(str, sorted(widths)))
            return alphabet if times == "1" else f"{alphabet}{{{times}}}"
    return None


def _joined(parts: Sequence[str | None]) -> str | None:
    return None if None in parts else "".join(filter(None, parts))


def _common(things: Iterable[T]) -> set[T]:
    """Those that occur too often to be stray errors."""
    counts = Counter(things)
    return {one for one, count in counts.items() if count > max(2, counts.total() / 100)}


def _most(tests: Iterable[object]) -> bool:
    counts = Counter(map(bool, tests))
    return counts[True] > counts[False]
