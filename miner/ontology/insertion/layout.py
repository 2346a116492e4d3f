"""Placing whole lines into a text, so that a diff shows no existing line as changed."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

T = TypeVar("T")

LINE_END = re.compile(r"\r\n|\r|\n")
HASH_COMMENT = r"#[^\r\n]*"
XML_COMMENT = r"<!--(?:(?!--)[^\r\n])*-->"
WIDTH = 100
_LONGEST_LINE = 10_000


class Insertion(NamedTuple):
    position: int
    text: str


class Layout:
    def __init__(self, text: str, comment: str = HASH_COMMENT) -> None:
        self.text = text
        self._rest_of_line = re.compile(rf"[ \t]*(?:{comment}[ \t]*)?({LINE_END.pattern})")
        self._first_line_end = found[0] if (found := LINE_END.search(text)) else "\n"

    def ends_line(self, end: int) -> bool:
        """Whether only a comment and a line end follow."""
        return bool(self._rest_of_line.match(self.text, end))

    def after(self, end: int, lines: Sequence[str]) -> Insertion:
        if rest := self._rest_of_line.match(self.text, end):
            return Insertion(rest.end(), "".join(line + rest[1] for line in lines))
        return Insertion(end, "".join(self.line_end(end) + line for line in lines))

    def before(self, start: int, lines: Sequence[str]) -> Insertion:
        line_end, margin = self.line_end(start), self.margin(start)
        text = "".join(line + line_end for line in lines)
        if margin is None:
            return Insertion(start, line_end + text)
        return Insertion(start - len(margin), text)

    def margin(self, start: int) -> str | None:
        """The indentation before a position, or None if something else is on its line."""
        position = start
        while position and self.text[position - 1] in " \t":
            position -= 1
        starts_line = position == 0 or self.text[position - 1] in "\r\n"
        return self.text[position:start] if starts_line else None

    def indentation(self, position: int) -> str:
        """Of the line that holds the position. A line too long to be laid out has none."""
        before = self.text[max(0, position - _LONGEST_LINE) : position]
        line = before[max(before.rfind("\n"), before.rfind("\r")) + 1 :]
        return line[: len(line) - len(line.lstrip(" \t"))] if len(line) < _LONGEST_LINE else ""

    def usual_margin(self, starts: Iterable[int], default: str) -> str:
        return most_common((one for one in map(self.margin, starts) if one is not None), default)

    def line_end(self, position: int) -> str:
        limit = position + _LONGEST_LINE
        found = LINE_END.search(self.text, position, limit)
        return found[0] if found and found.end() < limit else self._first_line_end

    def is_spaced(self, gaps: Iterable[tuple[int, int]]) -> bool:
        """Whether most of the stretches between blocks hold an empty line."""
        blank_line = re.compile(r"(?:\n|\r(?!\n))[ \t]*[\r\n]")
        return most_common((bool(blank_line.search(self.text, *gap)) for gap in gaps), True)


def most_common(values: Iterable[T], default: T) -> T:
    counts = Counter(values)
    return max(counts, key=counts.__getitem__, default=default)


def indented(margin: str, lines: Iterable[str]) -> list[str]:
    return [margin + line if line else line for line in lines]


def inserted(text: str, insertions: Iterable[Insertion]) -> str:
    """Insertions at one position keep their order."""
    pieces, done = [], 0
    for position, addition in sorted(insertions, key=lambda insertion: insertion.position):
        pieces += [text[done:position], addition]
        done = position
    return "".join([*pieces, text[done:]])
