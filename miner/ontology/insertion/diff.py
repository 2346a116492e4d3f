"""The unified diff of some insertions and cuts.

difflib would search for them, which takes seconds in a long file and can show old lines as removed.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from miner.ontology.insertion.layout import Cut, Splice, in_text_order, spliced

CONTEXT = 3

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


class _Change(NamedTuple):
    """Some new lines, and the range of old lines in whose place they stand."""

    start: int
    end: int  # of the old lines that it replaces; mostly none
    lines: list[str]


def unified_diff(name: str, text: str, splices: Sequence[Splice]) -> str:
    old = _LINE.findall(text)
    hunks: list[list[_Change]] = []
    for change in _changes(old, splices):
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


def _changes(old: list[str], splices: Sequence[Splice]) -> Iterator[_Change]:
    """Yield the changes in order. An old line that survives whole is never part of one."""
    starts = [0, *accumulate(len(line) for line in old if line.endswith(("\r", "\n")))]
    for first, last, group in _by_lines(splices, starts):
        shift = starts[first]
        shifted = [Cut(splice.start - shift, splice.end - shift, splice.text) for splice in group]
        lines = _LINE.findall(spliced("".join(old[first : last + 1]), shifted))
        last_line = "".join(old[last : last + 1])
        if last_line not in lines:
            yield _Change(first, min(last + 1, len(old)), lines)
            continue
        kept = len(lines) - 1 - lines[::-1].index(last_line)
        if kept or first < last:
            yield _Change(first, last, lines[:kept])
        if lines[kept + 1 :]:
            yield _Change(last + 1, last + 1, lines[kept + 1 :])


def _by_lines(splices: Sequence[Splice], starts: list[int]) -> list[tuple[int, int, list[Splice]]]:
    """Gather the splices that touch the same lines, with the first and the last of those lines."""
    groups: list[tuple[int, int, list[Splice]]] = []
    for splice in in_text_order(splices):
        first, last = (bisect_right(starts, offset) - 1 for offset in (splice.start, splice.end))
        group: list[Splice] = []
        if groups and first <= groups[-1][1]:
            first, _, group = groups.pop()
        group.append(splice)
        groups.append((first, last, group))
    return groups


def _range(first: int, length: int) -> str:
    """Write a hunk's range. Lines count from 1, and an empty range names the line before it."""
    return f"{first + 1 if length else first},{length}"


def _terminated(line: str) -> str:
    if line.endswith(("\r", "\n")):
        return line if line.endswith("\n") else f"{line}\n"
    return f"{line}\n\\ No newline at end of file\n"
