"""The part of a large file that some additions concern, as a small file of its own.

What a top-level element or statement says does not depend on its neighbours. So an insertion that
is proved right in the excerpt is right at the same place in the whole.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, chain
from typing import NamedTuple

from miner.jobs import Job
from miner.model.terms import Term, Triple, is_blank
from miner.ontology.insertion.blocks import Neighbours
from miner.ontology.insertion.layout import Insertion
from miner.ontology.source import OntologyFile

SMALLEST_EXCERPTED = 2_000_000  # characters
SAMPLE_SIZE = 200  # further pieces, which show how the file is laid out


class Piece(NamedTuple):
    """A top-level statement or element of a file, which reaches to the start of the next."""

    start: int
    subject: Term | None
    is_needed: bool = False  # by the pieces after it, as a prefix is


class Excerpt:
    """A small file made of the pieces that new triples concern, and a sample of the others."""

    def __init__(
        self, whole: OntologyFile, pieces: Sequence[Piece], new: Sequence[Triple], job: Job
    ) -> None:
        subjects = (piece.subject for piece in pieces if piece.subject)
        wanted = {*chain.from_iterable(new), *Neighbours(whole.outline, subjects).last.values()}
        text, step = whole.document.text, max(1, len(pieces) // SAMPLE_SIZE)
        ends = [*(piece.start for piece in pieces[1:]), len(text)]
        self._spans = [(0, pieces[0].start)] + [
            (piece.start, end)
            for number, (piece, end) in enumerate(zip(pieces, ends, strict=True))
            if piece.is_needed or piece.subject in wanted or number % step == 0 or end == len(text)
        ]
        self._ends = list(accumulate(end - start for start, end in self._spans))
        document = replace(
            whole.document, text="".join(text[start:end] for start, end in self._spans)
        )
        job.check()
        # Its faults were reported when the whole was opened.
        self.file = OntologyFile.parsed(document, whole.syntax, Job())

    def in_the_whole(self, insertion: Insertion) -> Insertion:
        """Move an insertion to its place in the whole. Between pieces, it follows the earlier."""
        place = bisect_left(self._ends, insertion.position)
        _, end_in_whole = self._spans[place]
        before_end = self._ends[place] - insertion.position
        return insertion._replace(position=end_in_whole - before_end)


def is_worth_excerpting(file: OntologyFile, new: Sequence[Triple]) -> bool:
    """Tell whether the file is large, and an excerpt of it would be safe.

    Blank nodes do tie pieces together, so the new ones must have labels that the file lacks. An
    excerpt might not show which graph holds the ontology.
    """
    text = file.document.text
    labels = {term for term in chain.from_iterable(new) if is_blank(term)}
    stems = {label[2:].rstrip("0123456789") for label in labels}
    is_large = len(text) >= SMALLEST_EXCERPTED
    return is_large and not any(stem in text for stem in stems) and not file.graph
