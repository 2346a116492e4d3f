"""Candidates as a CSV table."""

from collections.abc import Iterable

from miner.model.candidates import Candidate
from miner.reports.cells import csv_text
from miner.syntax.display import display_text, kind_name
from miner.syntax.names import Names
from miner.syntax.statements import id_of, text_of

_HEADINGS = (
    *("id", "kind", "form", "candidate", "reference", "confirmations", "exceptions", "basis"),
    *("ari", "likelihood", "fitness", "accepted", "status", "recommended", "explanation", "text"),
)


def candidates_csv(candidates: Iterable[Candidate], names: Names) -> str:
    return csv_text([_HEADINGS, *(_row(candidate, names) for candidate in candidates)])


def _row(candidate: Candidate, names: Names) -> list[object]:
    statement, counts, review = candidate.statement, candidate.counts, candidate.review
    numbers = (counts.reference, counts.confirmations, counts.exceptions)
    return [
        id_of(statement),
        candidate.kind,
        kind_name(statement),
        display_text(statement, names),
        *(number if counts.known else "" for number in numbers),
        str(counts.basis),
        *("" if score is None else score for score in (candidate.ari, candidate.likelihood)),
        candidate.fitness,
        str(bool(candidate.accepted)).lower(),
        str(review.status),
        str(bool(review.recommended)).lower(),
        counts.remark or review.explanation,
        text_of(statement),
    ]
