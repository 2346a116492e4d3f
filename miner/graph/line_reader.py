"""Reading N-Triples and N-Quads.

The words of a line in the usual layout are looked up as they stand, so no Python code runs for it.
Every other line, and every line with a word that is not a canonical term, goes through the grammar.

pyoxigraph with a dictionary of terms takes twice the time, and resolves no relative IRI here.
"""

from dataclasses import dataclass

import numpy as np

from miner.errors import InputError
from miner.files.encodings import decoded
from miner.graph.building import GraphBuilder
from miner.graph.interning import Places
from miner.graph.nodesets import Ids, distinct
from miner.graph.parsers.line_blocks import LineBlock
from miner.graph.parsers.line_grammar import VERSION, parse_line
from miner.graph.parsers.request import GraphFilter
from miner.graph.parsers.skipped import Skipped
from miner.graph.parsers.term_grammar import NO_TRIPLE_TERMS

_GRAPH_COLUMN = 3  # after the subject, the predicate and the object


class IsTurtle(Exception):
    """A signal that the file only began like N-Triples, and must be read again as Turtle."""


@dataclass
class LineReader:
    """A reader of one file's blocks of lines into a builder."""

    builder: GraphBuilder
    base: str
    graphs: GraphFilter
    skipped: Skipped
    may_be_turtle: bool

    def read(self, block: LineBlock) -> None:
        rows = self.builder.number(block.words).take(block.places)
        sound = self.builder.are_sound(rows)
        needs_grammar = ~block.usual
        if not sound.all():
            needs_grammar[block.usual] = ~sound
            rows = rows[sound]
        self._read_by_grammar(block, np.flatnonzero(needs_grammar))
        self.skipped.good += len(rows)
        self.builder.add_rows(self._in_chosen_graphs(rows))

    def _in_chosen_graphs(self, rows: Ids) -> Ids:
        """Return the rows in the chosen graphs, or all if none is chosen."""
        if self.graphs.chosen:
            has_graph_names = rows.shape[1] > _GRAPH_COLUMN
            if not has_graph_names:
                return np.empty((0, _GRAPH_COLUMN), np.int32)
            names = rows[:, _GRAPH_COLUMN]
            taken = [name for name in distinct(names) if self.graphs.takes(self.builder.term(name))]
            rows = rows[np.isin(names, taken)]
        return rows

    def _read_by_grammar(self, block: LineBlock, places: Places) -> None:
        """Parse the lines at these places one by one, and add their triples."""
        triples, graphs = [], []
        starts, ends = block.bounds[places].tolist(), block.bounds[places + 1].tolist()
        for place, start, end in zip(places.tolist(), starts, ends, strict=True):
            # Files that were joined end to end have a byte-order mark at each seam.
            line = block.content[start:end].removeprefix(b"\xef\xbb\xbf").strip(b" \t\n")
            if not line or line.startswith(b"#") or VERSION.fullmatch(line):
                continue
            try:
                triple, graph = parse_line(decoded(line), self.base)
            except InputError as error:
                self._skip(block, place, error.reason)
                continue
            self.skipped.good += 1
            if self.graphs.takes(graph):
                triples.append(triple)
                graphs.append(graph)
        self.builder.add(triples, graphs)

    def _skip(self, block: LineBlock, place: int, reason: str) -> None:
        """Record a bad line, unless it shows that the file is Turtle or is cut off."""
        if reason == NO_TRIPLE_TERMS and not self.may_be_turtle:
            self.skipped.add(reason)
            return
        if self.may_be_turtle:
            from miner.graph.parsers.oxigraph import starts_as_turtle

            if starts_as_turtle(block.content[block.bounds[place] :], self.base):
                raise IsTurtle
            self.may_be_turtle = False
        if block.was_unended:
            reason = f"the file is cut off, or its last line is bad: {reason}"
            raise InputError(reason, self.skipped.source, block.first_line)
        self.skipped.add(reason, block.first_line + place)
