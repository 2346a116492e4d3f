"""Counting on the whole graph what was counted on a sample, or not finished."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from miner.evidence.dataset import Dataset
from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model.candidates import Basis, Candidate, Tolerance
from miner.workflows.running.scoring_notes import with_breaches
from miner.workflows.workspace import Workspace

_AT_ONCE = 12
_NOT_VERIFIED = "Not verified on the whole graph:"


def can_verify(candidates: Iterable[Candidate], workspace: Workspace) -> bool:
    return workspace.data is not None and any(map(_is_provisional, candidates))


def verify(
    candidates: Iterable[Candidate], workspace: Workspace, tolerance: Tolerance, job: Job
) -> Iterator[Candidate]:
    """Yield every candidate in order, with exact counts where those were lacking.

    One that cannot be verified keeps its sample's counts.
    """
    listed = list(candidates)
    for done in range(0, len(listed), _AT_ONCE):
        job.progress("Verifying on the whole graph", done)
        batch = listed[done : done + _AT_ONCE]
        statements = [candidate.statement for candidate in batch if _is_provisional(candidate)]
        recounted = iter(score(statements, workspace.dataset, tolerance, job))
        for candidate in batch:
            yield (
                _updated(candidate, next(recounted), workspace.dataset, job)
                if _is_provisional(candidate)
                else candidate
            )


def _is_provisional(candidate: Candidate) -> bool:
    """Tell whether the counts are sampled or unfinished, or lack the exceptions."""
    counts = candidate.counts
    lacks_exceptions = counts.known and not counts.knows_exceptions
    return counts.basis in (Basis.SAMPLED, Basis.UNFINISHED) or lacks_exceptions


def _updated(old: Candidate, new: Candidate, data: Dataset, job: Job) -> Candidate:
    """Return the recounted candidate, or the old one with a note if the recount failed."""
    notes = tuple(note for note in old.notes if not note.startswith(_NOT_VERIFIED))
    if not new.counts.known and old.counts.known:
        job.warn("Some candidates could not be verified, and keep the counts of their sample.")
        return replace(old, notes=(*notes, f"{_NOT_VERIFIED} {new.counts.remark}."))
    # The group is dropped: patterns that match the same sample need not match the same instances.
    new = replace(
        new, notes=notes, caution=old.caution, elite=old.elite, fit=old.fit, breaches=old.breaches
    )
    return with_breaches(new, data, job) if new.counts.known else new
