"""What the index leaves out of the data, and only a SPARQL constraint can ask for."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

from miner.jobs import Job
from miner.model.terms import Term, Triple


class Origin(Protocol):
    """The place that a graph was read from, which is read again on demand."""

    def named_graphs(self, job: Job) -> Mapping[Term, Sequence[Triple]]:
        """Return the triples of each named graph, with the blank nodes of the index."""

    def tag_spellings(self, job: Job) -> Mapping[str, str]:
        """Return how each language tag is written, by its lower case."""


def usual_spellings(tags: Iterable[str]) -> dict[str, str]:
    """Return the most frequent spelling of each language tag, by its lower case."""
    return {tag.lower(): tag for tag, _ in reversed(Counter(tags).most_common())}
