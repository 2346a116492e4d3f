"""Filling the index from streams of triples, in little more memory than the index takes."""

import io
import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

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
from miner.model.terms import Term, Triple

# The kind of a term is its first byte.
_NOT_A_TERM, _IRI, _BLANK = 0, ord("<"), ord("_")
_BYTES_OF_A_TERM = 80  # at the peak, besides its text
_BYTES_OF_A_TRIPLE = 24  # while it is sorted
_TERMS_AT_ONCE = 50_000
_BLOCKS_AT_ONCE = 50


class GraphBuilder:
    """A graph in the making, which numbers terms in the order in which they first appear.

    Each distinct term is checked only once. A row is the ids of one triple, or of one quad.
    """

    def __init__(self, job: Job, keeps_named_graphs: bool = False) -> None:
        self._keeps_named_graphs = keeps_named_graphs
        self._named_rows: dict[Term, list[Ids]] = defaultdict(list)
        self.named_graphs: dict[Term, list[Triple]] = {}  # filled by `finish`, if they are kept
        self._job = job
        self._lines = Interner(job)
        self._kinds = bytearray()
        self._document = 0
        self._tables: list[Ids] = []
        self.triples = 0

    @property
    def memory(self) -> int:
        """The most bytes, roughly, that a graph of what was added so far takes to build."""
        terms = len(self._lines) * _BYTES_OF_A_TERM + 2 * len(self._lines.text)
        return terms + self.triples * _BYTES_OF_A_TRIPLE

    def add(self, triples: Sequence[Triple], graphs: Iterable[Term] = ()) -> list[Triple]:
        """Add triples, and return those left out because a term is not one or is out of place.

        `graphs` has the name of each triple's graph, which is empty for the default graph.
        """
        if not triples:
            return []
        terms = list(itertools.chain.from_iterable(triples))
        joined = term_line("\n".join(terms))
        if joined.count(b"\n") != len(terms):  # no term has a line break in it
            joined = b"".join(term_line("" if "\n" in term else term) for term in terms)
        content = np.frombuffer(joined + PADDING, np.uint8)
        bounds = np.append(0, np.flatnonzero(content == ord("\n")) + 1)
        rows = self.number(Strings(content, bounds[:-1], np.diff(bounds))).reshape(-1, 3)
        sound = self.are_sound(rows)
        self.add_rows(rows[sound])
        self._note_graphs(rows[sound], itertools.compress(graphs, sound))
        return [triples[place] for place in np.flatnonzero(~sound).tolist()]

    def number(self, lines: Strings) -> Ids:
        """Return the id of each `term_line`, which need not hold a term."""
        scopes = np.where(lines.initials == _BLANK, self._document, 0)
        ids = self._lines.number(lines, scopes)
        self._check_new_terms()
        return ids

    def are_sound(self, rows: Ids) -> Mask:
        """Tell which rows are a triple, or a triple and a graph name, of canonical terms."""
        subjects, predicates, values, *graphs = np.frombuffer(self._kinds, np.uint8).take(rows.T)
        sound = (predicates == _IRI) & (values != _NOT_A_TERM)
        for nodes in (subjects, *graphs):
            sound &= (nodes == _IRI) | (nodes == _BLANK)
        return sound

    def add_rows(self, rows: Ids) -> None:
        """Add triples or quads that are already numbered, and known to be sound."""
        self._tables.append(np.ascontiguousarray(rows[:, :3]))
        self.triples += len(rows)
        self._note_graphs(rows, (self.term(int(name)) for name in rows[:, 3:].flat))

    def _note_graphs(self, rows: Ids, names: Iterable[Term]) -> None:
        if self._keeps_named_graphs:
            for row, name in zip(rows, names, strict=False):
                if name:
                    self._named_rows[name].append(row[:3])

    def term(self, number: int) -> str:
        return self._text(number, number + 1)[:-1].decode()

    def end_document(self) -> None:
        """Start a new document, in which the label of a blank node means another node."""
        self._document += 1

    def finish(self, prefixes: Mapping[str, str] | None = None) -> Graph:
        """Return the graph, and use up the builder. Terms that are in no triple get no id."""
        used = np.zeros(len(self._lines), bool)
        for rows in self._tables:
            self._job.check()
            used[rows] = True
        new_ids = used.cumsum(dtype=np.int32) - 1
        grouped = relations_of(self._renumbered(new_ids))
        # Another thread sorts the relations, as one item, while this one makes the term table.
        all_relations = map(list, [self._job.stoppable(grouped)])
        with prefetched(all_relations, self._job, ahead=1) as sorted_aside:
            terms = TermTable.of(self._used_lines(used))
            self._lines = Interner(self._job)
            relations = {terms[predicate]: pairs for predicate, pairs in next(sorted_aside)}
        for name, named_rows in self._job.stoppable(self._named_rows.items()):
            flat = iter(terms.decode(new_ids.take(np.concatenate(named_rows))))
            self.named_graphs[name] = list(zip(flat, flat, flat, strict=True))
        return Graph(terms, relations, prefixes)

    def _text(self, first: int, end: int) -> bytearray:
        return self._lines.text[self._lines.offsets[first] : self._lines.offsets[end]]

    def _check_new_terms(self) -> None:
        """Record the kind of each term that is new, or that it is not a canonical term."""
        number = len(self._kinds)
        starts = np.frombuffer(self._lines.offsets, np.int64)[number:-1]
        self._kinds += np.frombuffer(self._lines.text, np.uint8)[starts].tobytes()
        text = self._text(number, len(self._lines)).decode(errors="surrogateescape")
        position = 0
        while (
            canonical_run := CANONICAL_LINES.match(text, position)
        ) and canonical_run.end() < len(text):
            number += text.count("\n", position, canonical_run.end())
            self._kinds[number] = _NOT_A_TERM
            number, position = number + 1, text.index("\n", canonical_run.end()) + 1

    def _used_lines(self, used: Mask) -> Iterator[list[bytes]]:
        """Yield the lines of the terms that are used, with a distinct label for each blank node."""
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
        """Yield the rows with their new ids, and free the old rows on the way."""
        while self._tables:
            self._job.check()
            rows = np.concatenate(self._tables[-_BLOCKS_AT_ONCE:])
            del self._tables[-_BLOCKS_AT_ONCE:]
            yield new_ids.take(rows)
