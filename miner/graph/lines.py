"""Reading N-Triples and N-Quads.

A line in the usual layout is cut into its terms by array operations and looked up as it stands, so
no Python code runs for it. Every other line, and every line with a term that is not canonical, goes
through the full grammar.
"""

import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from miner.errors import InputError, LimitError
from miner.files import limits
from miner.files.encodings import decoded
from miner.files.sniffing import Syntax
from miner.graph.building import LINE_FEED, GraphBuilder
from miner.graph.interning import PADDING, Places
from miner.graph.nodesets import Ids, Mask, distinct
from miner.graph.parsing import GraphChoice, starts_as_turtle
from miner.graph.skipped import Skipped
from miner.graph.term_grammar import BLANK_NODE, canonical
from miner.model.terms import Term, Triple

# A bad patch at the start of a large file is not enough to refuse it.
_JUDGED_FROM = 200_000
_SPACE, _TAB, _FULL_STOP = b" \t."
_IRI = r"<(?:[^<>\\]++|\\[uU])*+>"
_LITERAL = (
    r""""(?:[^"\\]++|\\(?:[tbnrf"'\\]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}))*+\""""
    rf"(?:[ \t]*(?:@[\w-]++|\^\^[ \t]*{_IRI}))?"
)
_PARTS = {
    "a subject": rf"({_IRI}|{BLANK_NODE})",
    "a predicate": rf"({_IRI})",
    "an object": rf"({_IRI}|{BLANK_NODE}|{_LITERAL})",
    "a full stop": rf"({_IRI}|{BLANK_NODE})?[ \t]*\.",
    "the end of the line": r"(?:#.*)?\Z",
}
_SPACED_PARTS = {name: re.compile(rf"{part}[ \t]*") for name, part in _PARTS.items()}
_STATEMENT = re.compile("".join(part.pattern for part in _SPACED_PARTS.values()))


class IsTurtle(Exception):
    """The file only began like N-Triples."""


class LineReader:
    def __init__(
        self,
        builder: GraphBuilder,
        base: str,
        graphs: GraphChoice,
        skipped: Skipped,
        may_be_turtle: bool,
    ) -> None:
        self._builder = builder
        self._base = base
        self._graphs = graphs
        self._skipped = skipped
        self._may_be_turtle = may_be_turtle
        self._columns = 3
        self._lines_read = self._statements = 0

    def read(self, blocks: Iterable[bytes], syntax: Syntax) -> int:
        """Returns how many statements there were, good and bad."""
        self._columns = 4 if syntax == Syntax.N_QUADS else 3
        unended = bytearray()
        for block in _with_line_feeds(blocks):
            if end := block.rfind(b"\n") + 1:
                self._read_lines(b"".join([unended, memoryview(block)[:end]]))
                unended.clear()
            unended += block[end:]
            if len(unended) > limits.MAX_LINE_LENGTH:
                reason = f"past the limit of {limits.MAX_LINE_LENGTH // limits.MEGABYTE} MB a line"
                raise LimitError(reason, self._skipped.source, self._lines_read + 1)
            if self._statements > _JUDGED_FROM:
                self._skipped.check(self._statements)
        faults = self._skipped.count
        self._read_lines(bytes(unended) + b"\n")
        if self._skipped.count > faults:
            reason = "the file is cut off: its last line is not a whole statement"
            raise InputError(reason, self._skipped.source, self._lines_read)
        return self._statements

    def _read_lines(self, content: bytes) -> None:
        text = np.frombuffer(bytearray().join([content, PADDING]), np.uint8)
        bounds, done, cuts = _layout(text[: len(content)], self._columns)
        text[cuts] = LINE_FEED
        starts = np.column_stack([bounds[:-1][done], cuts[:, :-1] + 1])
        rows = self._builder.number(text, starts.ravel(), (cuts + 1 - starts).ravel())
        rows = rows.reshape(-1, self._columns)
        done[np.flatnonzero(done)] = sound = self._builder.are_sound(rows)
        rows = rows if sound.all() else rows[sound]
        self._read_by_grammar(content, bounds, np.flatnonzero(~done))
        self._builder.add_rows(self._in_chosen_graphs(rows))
        self._lines_read += len(done)
        self._statements += len(rows)

    def _in_chosen_graphs(self, rows: Ids) -> Ids:
        if self._graphs.chosen and rows.shape[1] == 3:
            return rows[:0]
        if self._graphs.chosen:
            names = distinct(rows[:, 3])
            taken = [name for name in names if self._graphs.takes(self._builder.term(name))]
            rows = rows[np.isin(rows[:, 3], taken)]
        return np.ascontiguousarray(rows[:, :3])

    def _read_by_grammar(self, content: bytes, bounds: Places, places: Places) -> None:
        triples = []
        other_layouts = 0
        starts, ends = bounds[places].tolist(), bounds[places + 1].tolist()
        for place, start, end in zip(places.tolist(), starts, ends, strict=True):
            try:
                line = decoded(content[start:end]).strip(" \t\n\ufeff")
                if not line or line.startswith("#"):
                    continue
                triple, graph = parse_line(line, self._base)
            except InputError as error:
                if self._may_be_turtle and starts_as_turtle(content[start:], self._base):
                    raise IsTurtle from None
                self._may_be_turtle = False
                self._skipped.add(error.reason, self._lines_read + place + 1)
                self._statements += 1
                continue
            self._statements += 1
            other_layouts += bool(graph) != (self._columns == 4)
            if self._graphs.takes(graph):
                triples.append(triple)
        self._builder.add(triples)
        if other_layouts > len(bounds) // 2:
            self._columns = 4 if self._columns == 3 else 3


def parse_line(line: str, base: str) -> tuple[Triple, Term]:
    """A triple, and the name of its graph or the empty string."""
    if found := _STATEMENT.match(line):
        subject, predicate, value, graph = (
            canonical(term, base) if term else "" for term in found.groups()
        )
        return (subject, predicate, value), graph
    position = 0
    for expected, part in _SPACED_PARTS.items():
        if not (found := part.match(line, position)):
            if line.startswith("<<", position):
                raise InputError("triple terms (RDF 1.2) are not read")
            rest = repr(line[position : position + 40]) if line[position:] else "nothing"
            raise InputError(f"expected {expected}, found {rest}")
        position = found.end()
    raise AssertionError("a line that matches every part matches the whole")


def _layout(text: NDArray[np.uint8], columns: int) -> tuple[Places, Mask, Places]:
    """The bounds of the lines, which have the usual layout, and where the terms of those end."""
    gaps = np.flatnonzero(text <= _SPACE)
    last = np.flatnonzero(text[gaps] == LINE_FEED)
    first = np.append(0, last[:-1] + 1)
    ends = gaps[last]
    # Only an object can hold a space, so the cuts are the first two gaps and the last one or two.
    chosen = [first, first + 1, *(last - back for back in range(columns - 2, 0, -1))]
    cuts = gaps.take(chosen, mode="clip")
    usual = (last - first >= columns) & (cuts[-1] == ends - 2) & (text[ends - 1] == _FULL_STOP)
    usual &= ((text[cuts] == _SPACE) | (text[cuts] == _TAB)).all(axis=0)
    return np.append(0, ends + 1), usual, cuts.T[usual]


def _with_line_feeds(blocks: Iterable[bytes]) -> Iterator[bytes]:
    after_return = False
    for block in filter(None, blocks):
        whole = block.removeprefix(b"\n") if after_return else block
        after_return = block.endswith(b"\r")
        yield whole.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in whole else whole
