"""Candidates as a CSV table."""

from collections.abc import Iterable

from miner.model.candidates import Candidate
from miner.reports.cells import csv_text
from miner.review.rows.rows import rows_of
from miner.review.rows.titles import RowTitles
from miner.syntax.display import display_text, kind_name
from miner.syntax.names import Names
from miner.syntax.statements import id_of, text_of

_HEADINGS = (
    *("id", "kind", "form", "candidate", "reference", "confirmations", "exceptions", "basis"),
    *("ari", "likelihood", "fitness", "accepted", "status", "recommended", "explanation", "text"),
    *("row", "row_title"),
)


def candidates_csv(candidates: Iterable[Candidate], names: Names) -> str:
    """A row's title is that of those of its forms that are among the candidates."""
    listed, titles = list(candidates), RowTitles(names)
    rows: dict[int, tuple[str, str]] = {}
    for row in rows_of(listed):
        rows |= dict.fromkeys(map(id, row.forms), (row.id, titles.text(row)))
    return csv_text([_HEADINGS, *([*_cells(one, names), *rows[id(one)]] for one in listed)])


def _cells(candidate: Candidate, names: Names) -> list[object]:
    statement, counts, review = candidate.statement, candidate.counts, candidate.review
    numbers = (counts.reference, counts.confirmations, "" if counts.remark else counts.exceptions)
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
