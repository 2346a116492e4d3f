"""Filling the index from streams of triples, in little more memory than the index takes."""

import io
import itertools
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from miner.graph.index import Graph
from miner.graph.interning import PADDING, Interner, Strings
from miner.graph.nodesets import Ids, Mask
from miner.graph.parsers.blank_nodes import BlankLabels
from miner.graph.parsers.term_grammar import CANONICAL_LINES
from miner.graph.prefetching import prefetched
from miner.graph.relation import relations_of
from miner.graph.term_table import TermTable, term_line
from miner.jobs import Job
from miner.model.terms import Triple

_NOT_A_TERM, _IRI, _BLANK = 0, ord("<"), ord("_")
# What a term costs at the peak besides its text, and a triple while it is sorted.
_BYTES_OF_A_TERM, _BYTES_OF_A_TRIPLE = 80, 24
_TERMS_AT_ONCE, _BLOCKS_AT_ONCE = 50_000, 50


class GraphBuilder:
    """Numbers terms in the order they first appear. Each distinct term is checked only once."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._lines = Interner(job)
        self._kinds = bytearray()
        self._document = 0
        self._tables: list[Ids] = []
        self.triples = 0

    @property
    def memory(self) -> int:
        """Roughly the most bytes that a graph of what was added so far takes to build."""
        terms = len(self._lines) * _BYTES_OF_A_TERM + 2 * len(self._lines.text)
        return terms + self.triples * _BYTES_OF_A_TRIPLE

    def add(self, triples: Sequence[Triple]) -> list[Triple]:
        """Returns the triples that were left out, because a term is not one or is out of place."""
        if not triples:
            return []
        terms = list(itertools.chain.from_iterable(triples))
        joined = term_line("\n".join(terms))
        if joined.count(b"\n") != len(terms):
            joined = b"".join(term_line("" if "\n" in term else term) for term in terms)
        content = np.frombuffer(joined + PADDING, np.uint8)
        bounds = np.append(0, np.flatnonzero(content == ord("\n")) + 1)
        rows = self.number(Strings(content, bounds[:-1], np.diff(bounds))).reshape(-1, 3)
        sound = self.are_sound(rows)
        self.add_rows(rows[sound])
        return [triples[place] for place in np.flatnonzero(~sound).tolist()]

    def number(self, lines: Strings) -> Ids:
        """The id of each `term_line`, which need not hold a term."""
        ids = self._lines.number(lines, (lines.initials == _BLANK) * self._document)
        self._check_new_terms()
        return ids

    def are_sound(self, rows: Ids) -> Mask:
        """Which rows are a triple, or a triple and a graph name, of canonical terms."""
        kinds = np.frombuffer(self._kinds, np.uint8).take(rows.T)
        sound = (kinds[1] == _IRI) & (kinds[2] != _NOT_A_TERM)
        for nodes in kinds[::3]:
            sound &= (nodes == _IRI) | (nodes == _BLANK)
        return sound

    def add_rows(self, rows: Ids) -> None:
        self._tables.append(rows)
        self.triples += len(rows)

    def term(self, number: int) -> str:
        return self._text(number, number + 1)[:-1].decode()

    def end_document(self) -> None:
        """From here on, the label of a blank node means another node."""
        self._document += 1

    def finish(self, prefixes: Mapping[str, str] | None = None) -> Graph:
        """Uses up the builder. Terms that are in no triple get no id."""
        used = np.zeros(len(self._lines), bool)
        for rows in self._tables:
            self._job.check()
            used[rows] = True
        grouped = relations_of(self._renumbered(used.cumsum(dtype=np.int32) - 1))
        with prefetched(map(list, [self._job.stoppable(grouped)]), self._job, 1) as sorted_aside:
            terms = TermTable.of(self._used_lines(used))
            self._lines = Interner(self._job)
            relations = {terms[predicate]: pairs for predicate, pairs in next(sorted_aside)}
        return Graph(terms, relations, prefixes)

    def _text(self, first: int, end: int) -> bytearray:
        return self._lines.text[self._lines.offsets[first] : self._lines.offsets[end]]

    def _check_new_terms(self) -> None:
        number = len(self._kinds)
        starts = np.frombuffer(self._lines.offsets, np.int64)[number:-1]
        self._kinds += np.frombuffer(self._lines.text, np.uint8)[starts].tobytes()
        text = self._text(number, len(self._lines)).decode(errors="surrogateescape")
        position = 0
        while (good := CANONICAL_LINES.match(text, position)) and good.end() < len(text):
            number += text.count("\n", position, good.end())
            self._kinds[number] = _NOT_A_TERM
            number, position = number + 1, text.index("\n", good.end()) + 1

    def _used_lines(self, used: Mask) -> Iterator[list[bytes]]:
        labels = BlankLabels()
        is_blank = np.frombuffer(self._kinds, np.uint8) == _BLANK
        for start in range(0, len(used), _TERMS_AT_ONCE):
            self._job.progress("Indexing", start, len(used))
            end = min(start + _TERMS_AT_ONCE, len(used))
            kept = used[start:end]
            lines = list(itertools.compress(io.BytesIO(self._text(start, end)), kept.tolist()))
            for place in np.flatnonzero(is_blank[start:end][kept]).tolist():
                lines[place] = term_line(labels.new(lines[place][:-1].decode()))
            yield lines

    def _renumbered(self, new_ids: Ids) -> Iterator[Ids]:
        while self._tables:
            self._job.check()
            rows = np.concatenate(self._tables[-_BLOCKS_AT_ONCE:])
            del self._tables[-_BLOCKS_AT_ONCE:]
            yield new_ids.take(rows)
