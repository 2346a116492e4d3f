"""Validating a shapes graph with the counts of a server."""

from collections.abc import Iterator, Sequence
from functools import partial

from miner.evidence.dataset import Dataset
from miner.evidence.shapes.findings import Result
from miner.evidence.shapes.unfolding import isolated
from miner.evidence.validator import Validator
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Counts

MOST_NODES_FROM_A_SERVER = 10_000  # for each constraint
_SHAPES_AT_ONCE = 10


def server_validator(data: Dataset, typing_note: str) -> Validator:
    """Return a validator that has the server count, and list the nodes that violate."""
    results, notes = partial(_results, data), partial(_notes, typing_note)
    return Validator(data.count, _SHAPES_AT_ONCE, results, notes)


def _notes(typing_note: str, counts: Sequence[Counts]) -> list[str]:
    notes = [f"On an endpoint, classes do not follow {typing_note}."] if typing_note else []
    if any(counted.exceptions for counted in counts):
        notes.append(
            f"An endpoint's results name up to {MOST_NODES_FROM_A_SERVER:,} focus nodes"
            " for each constraint, without their values."
        )
    return notes


def _results(
    data: Dataset, shape: sh.Shape, counts: Counts, job: Job, only: int | None
) -> Iterator[Result]:
    parts = counts.constraints if only is None else [counts.constraints[only]]
    for part in parts:
        if part.violations:
            alone, source = isolated(shape, part)
            for node in data.witnesses(alone, job, MOST_NODES_FROM_A_SERVER).misses:
                yield Result(node, None, part.path, part.constraint, source, source.messages)
