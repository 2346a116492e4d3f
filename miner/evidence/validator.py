"""Counting the shapes of a shapes graph, and listing their validation results."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from miner.evidence.shapes.findings import Result
from miner.jobs import Job
from miner.model.candidates import Counts
from miner.model.shapes import Shape

# The results of a shape, or only of the constraint at one place in its counts.
ResultSource: TypeAlias = Callable[[Shape, Counts, Job, int | None], Iterable[Result]]


@dataclass(frozen=True)
class Validator:
    """The functions with which one dataset validates shapes, and how many to count at once."""

    count: Callable[[Sequence[Shape], Job], list[Counts]]
    batch_size: int
    results: ResultSource  # still answers after `close`
    notes: Callable[[Sequence[Counts]], list[str]]  # for the reader of those counts
    close: Callable[[], None] = lambda: None
