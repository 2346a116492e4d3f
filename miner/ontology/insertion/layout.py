"""Placing whole lines into a text, so that a diff shows no existing line as changed."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

T = TypeVar("T")

LINE_END = re.compile(r"\r\n|\r|\n")
HASH_COMMENT = r"#[^\r\n]*"
XML_COMMENT = r"<!--(?:(?!--)[^\r\n])*-->"
WIDTH = 100
_LONGEST_LINE = 10_000


class Insertion(NamedTuple):
    """Some new text, and the offset in the old text at which it goes."""

    position: int
    text: str

    @property
    def start(self) -> int:
        return self.position

    @property
    def end(self) -> int:
        return self.position


class Cut(NamedTuple):
    """A stretch of the old text that goes, and what little may have to stand in its place."""

    start: int
    end: int
    text: str = ""


Splice: TypeAlias = Insertion | Cut


class Layout:
    """A text's line ends and indentation, and the insertions of whole lines that respect them."""

    def __init__(self, text: str, comment: str = HASH_COMMENT) -> None:
        self.text = text
        self._rest_of_line = re.compile(rf"[ \t]*(?:{comment}[ \t]*)?({LINE_END.pattern})")
        self._first_line_end = line_end[0] if (line_end := LINE_END.search(text)) else "\n"

    def ends_line(self, end: int) -> bool:
        """Tell whether nothing but a comment follows the position on its line."""
        return bool(self._rest_of_line.match(self.text, end))

    def after(self, end: int, lines: Sequence[str]) -> Insertion:
        """Return an insertion of the lines after the line that ends here, or else right here."""
        if rest := self._rest_of_line.match(self.text, end):
            return Insertion(rest.end(), "".join(line + rest[1] for line in lines))
        return Insertion(end, "".join(self.line_end(end) + line for line in lines))

    def before(self, start: int, lines: Sequence[str]) -> Insertion:
        """Return an insertion of the lines before the line that starts here, or else right here."""
        line_end, margin = self.line_end(start), self.margin(start)
        text = "".join(line + line_end for line in lines)
        if margin is None:
            return Insertion(start, line_end + text)
        return Insertion(start - len(margin), text)

    def margin(self, start: int) -> str | None:
        """Return the indentation before a position, or None if something else stands before it."""
        position = start
        while position and self.text[position - 1] in " \t":
            position -= 1
        starts_line = position == 0 or self.text[position - 1] in "\r\n"
        return self.text[position:start] if starts_line else None

    def indentation(self, position: int) -> str:
        """Return the indentation of the position's line. A very long line has none."""
        before = self.text[max(0, position - _LONGEST_LINE) : position]
        line = before[max(before.rfind("\n"), before.rfind("\r")) + 1 :]
        return line[: len(line) - len(line.lstrip(" \t"))] if len(line) < _LONGEST_LINE else ""

    def usual_margin(self, starts: Iterable[int], default: str) -> str:
        return most_common(
            (margin for margin in map(self.margin, starts) if margin is not None), default
        )

    def line_end(self, position: int) -> str:
        """Return the characters that end the position's line, or else the text's first line."""
        limit = position + _LONGEST_LINE
        match = LINE_END.search(self.text, position, limit)
        return match[0] if match and match.end() < limit else self._first_line_end

    def is_spaced(self, gaps: Iterable[tuple[int, int]]) -> bool:
        """Tell whether most of the stretches between blocks hold an empty line."""
        blank_line = re.compile(r"(?:\n|\r(?!\n))[ \t]*[\r\n]")
        return most_common((bool(blank_line.search(self.text, *gap)) for gap in gaps), True)


def most_common(values: Iterable[T], default: T) -> T:
    counts = Counter(values)
    return max(counts, key=counts.__getitem__, default=default)


def indented(margin: str, lines: Iterable[str]) -> list[str]:
    return [margin + line if line else line for line in lines]


def in_text_order(splices: Iterable[Splice]) -> list[Splice]:
    """Sort the splices by their places. Insertions at one position keep their order."""
    return sorted(splices, key=lambda splice: (splice.start, splice.end))


def spliced(text: str, splices: Iterable[Splice]) -> str:
    """Return the text with the insertions and the cuts made."""
    pieces, done = [], 0
    for splice in in_text_order(splices):
        pieces += [text[done : splice.start], splice.text]
        done = splice.end
    return "".join([*pieces, text[done:]])


def before_cuts(insertion: Insertion, cuts: Sequence[Cut]) -> Insertion:
    """Move an insertion into a text that was cut to its place in the text as it was before."""
    position = insertion.position
    for cut in sorted(cuts):
        if position < cut.start + len(cut.text):
            break
        position += cut.end - cut.start - len(cut.text)
    return insertion._replace(position=position)
