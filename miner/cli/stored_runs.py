"""Taking candidates from a run file."""

from collections.abc import Sequence
from pathlib import Path

from miner.jobs import Job
from miner.model.candidates import Candidate


def sure_of(recommended: Sequence[Candidate], path: Path, job: Job) -> list[Candidate]:
    """Return the sure among the recommended candidates of a run file, or warn why none is."""
    sure = [candidate for candidate in recommended if candidate.review.is_sure]
    if recommended and not any(candidate.review.confidence for candidate in recommended):
        job.warn(f"{path} has no confidences, so nothing in it is sure. Make the run again.")
    elif not sure:
        job.warn(f"Nothing in {path} is sure; {len(recommended):,} recommended.")
    return sure
