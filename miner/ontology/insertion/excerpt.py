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
    """It reaches to the start of the next."""

    start: int
    subject: Term | None
    is_needed: bool = False  # by the pieces after it, as a prefix is


class Excerpt:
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
        document = replace(whole.document, text="".join(text[a:b] for a, b in self._spans))
        job.check()
        # Its faults were reported when the whole was opened.
        self.file = OntologyFile.parsed(document, whole.syntax, Job())

    def in_the_whole(self, insertion: Insertion) -> Insertion:
        """One between two pieces stays with the earlier."""
        place = bisect_left(self._ends, insertion.position)
        return insertion._replace(
            position=self._spans[place][1] - (self._ends[place] - insertion.position)
        )


def is_worth_excerpting(file: OntologyFile, new: Sequence[Triple]) -> bool:
    """Blank nodes do tie pieces together, so the new ones must have labels of their own."""
    text, labels = file.document.text, {one for one in chain.from_iterable(new) if is_blank(one)}
    stems = {label[2:].rstrip("0123456789") for label in labels}
    return len(text) >= SMALLEST_EXCERPTED and not any(stem in text for stem in stems)
