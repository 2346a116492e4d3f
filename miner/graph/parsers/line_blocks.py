"""Cutting blocks of N-Triples and N-Quads into lines and terms, by array operations."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from miner.errors import LimitError
from miner.files import limits
from miner.graph.interning import PADDING, Places, Strings
from miner.graph.nodesets import Mask
from miner.graph.parsers.line_grammar import names_a_graph

_LINE_FEED, _SPACE, _TAB, _FULL_STOP = b"\n \t."


@dataclass(frozen=True)
class LineBlock:
    """A block of whole lines, with the words of the usual ones.

    A usual line is three or four words and a full stop, with one space between.
    """

    content: bytes
    first_line: int
    bounds: Places  # where each line starts, and where the last one ends
    usual: Mask
    words: Strings  # of the usual lines, each with a line feed after it
    places: Places  # for each usual line, those of its words among these
    was_unended: bool  # whether this is a last line that had no line feed


def line_blocks(blocks: Iterable[bytes], source: object) -> Iterator[LineBlock]:
    """Yield a stream's content as blocks of whole lines, refusing a line that is too long."""
    unended, line = bytearray(), 1
    for block in _with_line_feeds(blocks):
        if end := block.rfind(b"\n") + 1:
            lines = cut_lines(b"".join([unended, memoryview(block)[:end]]), line, False)
            unended.clear()
            line += len(lines.usual)
            yield lines
        unended += block[end:]
        if len(unended) > limits.MAX_LINE_LENGTH:
            longest = limits.MAX_LINE_LENGTH // limits.MEGABYTE
            raise LimitError(f"past the limit of {longest} MB on a line", source, line)
    if unended:
        yield cut_lines(bytes(unended) + b"\n", line, True)


def cut_lines(content: bytes, first_line: int = 1, was_unended: bool = False) -> LineBlock:
    """Cut whole lines into words. The middle line decides whether three or four are usual."""
    middle = content.rfind(b"\n", 0, len(content) // 2) + 1
    sample = content[middle : content.index(b"\n", middle)].decode(errors="replace")
    columns = 4 if names_a_graph(sample) else 3
    text = np.frombuffer(bytearray().join([content, PADDING]), np.uint8)
    bounds, usual, ends = _layout(text[: len(content)], columns)
    text[ends] = _LINE_FEED
    starts = np.column_stack([bounds[:-1][usual], ends[:, :-1] + 1])
    words, places = Strings.with_few_repeats(text, starts.ravel(), (ends + 1 - starts).ravel())
    return LineBlock(
        content, first_line, bounds, usual, words, places.reshape(-1, columns), was_unended
    )


def _layout(text: NDArray[np.uint8], columns: int) -> tuple[Places, Mask, Places]:
    """Return the bounds of the lines, which of them are usual, and where the words of those end."""
    gaps = np.flatnonzero(text <= _SPACE)
    last_gaps = np.flatnonzero(text[gaps] == _LINE_FEED)
    first_gaps = np.append(0, last_gaps[:-1] + 1)
    ends = gaps[last_gaps]
    # Only an object can hold a space, so the cuts are the first two gaps and the last one or two.
    chosen = [first_gaps, first_gaps + 1, *(last_gaps - back for back in range(columns - 2, 0, -1))]
    cuts = gaps.take(chosen, mode="clip")
    usual = (
        (last_gaps - first_gaps >= columns)
        & (cuts[-1] == ends - 2)
        & (text[ends - 1] == _FULL_STOP)
    )
    separators = text[cuts]
    usual &= ((separators == _SPACE) | (separators == _TAB)).all(axis=0)
    return np.append(0, ends + 1), usual, cuts.compress(usual, axis=1).T


def _with_line_feeds(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the blocks with each line end as a line feed, even one that two blocks share."""
    after_return = False
    for block in filter(None, blocks):
        whole = block.removeprefix(b"\n") if after_return else block
        after_return = block.endswith(b"\r")
        yield whole.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in whole else whole
