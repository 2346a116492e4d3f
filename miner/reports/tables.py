"""CSV that a spreadsheet shows as written, and the tables of candidates and of their misses."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from miner.evidence.dataset import Dataset
from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.model.terms import in_full
from miner.review.rows.rows import rows_of
from miner.review.rows.titles import RowTitles
from miner.syntax.display import display_text, kind_name
from miner.syntax.names import Names
from miner.syntax.statements import id_of, text_of

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠")
_CANDIDATE_HEADINGS = (
    *("id", "kind", "form", "candidate", "reference", "confirmations", "exceptions", "basis"),
    *("ari", "likelihood", "fitness", "accepted", "status", "recommended", "explanation", "text"),
    *("row", "row_title", "confidence"),
)
_MISS_HEADINGS = ("candidate id", "candidate", "node", "label", "finding")


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Return rows as CSV.

    Pass numbers as numbers: text that could start a formula is given a leading apostrophe.
    """
    output = io.StringIO()
    csv.writer(output).writerows(map(_cell, row) for row in rows)
    return output.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value


def candidates_csv(candidates: Iterable[Candidate], names: Names) -> str:
    """Return a table with a line for each candidate, which also names the row it is a form of.

    A row's title is made from only those of its forms that are among the candidates.
    """
    listed, titles = list(candidates), RowTitles(names)
    row_cells: dict[int, tuple[str, str]] = {}  # by the identity of each form
    for row in rows_of(listed):
        row_cells |= dict.fromkeys(map(id, row.forms), (row.id, titles.text(row)))
    lines = []
    for candidate in listed:
        confidence = candidate.review.confidence
        rate = confidence.rate if confidence else ""
        lines.append([*_cells(candidate, names), *row_cells[id(candidate)], rate])
    return csv_text([_CANDIDATE_HEADINGS, *lines])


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


def to_fix_csv(candidates: Sequence[Candidate], data: Dataset, names: Names, job: Job) -> str:
    """Return a table with a line for each instance that misses one of the candidates."""
    return csv_text([_MISS_HEADINGS, *_miss_lines(candidates, data, names, job)])


def _miss_lines(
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
