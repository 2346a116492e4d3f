"""The to-fix list: every node that misses a candidate, as CSV."""

from collections.abc import Iterator, Sequence

from miner.evidence.dataset import Dataset
from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.model.terms import in_full
from miner.reports.cells import csv_text
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.syntax.statements import id_of

_HEADINGS = ("candidate id", "candidate", "node", "label", "finding")


def to_fix_csv(candidates: Sequence[Candidate], data: Dataset, names: Names, job: Job) -> str:
    return csv_text([_HEADINGS, *_rows(candidates, data, names, job)])


def _rows(
    candidates: Sequence[Candidate], data: Dataset, names: Names, job: Job
) -> Iterator[tuple[str, ...]]:
    for done, candidate in enumerate(candidates):
        job.progress("Listing what does not match", done, len(candidates))
        if not candidate.counts.misses:
            continue
        statement = candidate.statement
        identity = (id_of(statement), display_text(statement, names))
        witnesses = data.witnesses(statement, job)
        for node in sorted(witnesses.misses):
            finding = "exception" if node in witnesses.exceptions else "does not match"
            yield *identity, in_full(node), names.label(node), finding
