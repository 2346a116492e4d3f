"""The unified diff of some insertions.

difflib would search for them, which takes seconds in a long file and can show old lines as removed.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from miner.ontology.insertion.layout import Insertion, inserted

CONTEXT = 3

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


class _Change(NamedTuple):
    """Some new lines, and the range of old lines in whose place they stand."""

    start: int
    end: int  # of the old lines that it replaces; mostly none
    lines: list[str]


def unified_diff(name: str, text: str, insertions: Sequence[Insertion]) -> str:
    old = _LINE.findall(text)
    hunks: list[list[_Change]] = []
    for change in _changes(old, insertions):
        if hunks and change.start - hunks[-1][-1].end <= 2 * CONTEXT:
            hunks[-1].append(change)
        else:
            hunks.append([change])
    if not hunks:
        return ""
    output = [f"--- {name}\n", f"+++ {name}\n"]
    growth = 0  # how many lines the earlier hunks have added
    for hunk in hunks:
        first = done = max(0, hunk[0].start - CONTEXT)
        last = min(len(old), hunk[-1].end + CONTEXT)
        body = []
        for start, end, lines in [*hunk, _Change(last, last, [])]:
            for sign, part in ((" ", old[done:start]), ("-", old[start:end]), ("+", lines)):
                body += [sign + _terminated(line) for line in part]
            done = end
        gained = sum(len(lines) - (end - start) for start, end, lines in hunk)
        before, after = _range(first, last - first), _range(first + growth, last - first + gained)
        output += [f"@@ -{before} +{after} @@\n", *body]
        growth += gained
    return "".join(output)


def _changes(old: list[str], insertions: Sequence[Insertion]) -> Iterator[_Change]:
    """Yield the changes in order. An old line that survives whole is never part of one."""
    starts = [0, *accumulate(len(line) for line in old if line.endswith(("\r", "\n")))]
    ordered = sorted(insertions, key=lambda insertion: insertion.position)
    for row, group in groupby(
        ordered, lambda insertion: bisect_right(starts, insertion.position) - 1
    ):
        line = "".join(old[row : row + 1])
        shifted = [Insertion(position - starts[row], text) for position, text in group]
        lines = _LINE.findall(inserted(line, shifted))
        if line not in lines:
            yield _Change(row, row + 1 if line else row, lines)
            continue
        kept = len(lines) - 1 - lines[::-1].index(line)
        for place, new in ((row, lines[:kept]), (row + 1, lines[kept + 1 :])):
            if new:
                yield _Change(place, place, new)


def _range(first: int, length: int) -> str:
    """Write a hunk's range. Lines count from 1, and an empty range names the line before it."""
    return f"{first + 1 if length else first},{length}"


def _terminated(line: str) -> str:
    if line.endswith(("\r", "\n")):
        return line if line.endswith("\n") else f"{line}\n"
    return f"{line}\n\\ No newline at end of file\n"
