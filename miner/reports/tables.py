"""CSV that a spreadsheet shows as written."""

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


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Pass numbers as numbers: text that could start a formula is given a leading apostrophe."""
    output = io.StringIO()
    csv.writer(output).writerows(map(_cell, row) for row in rows)
    return output.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value


_CANDIDATE_HEADINGS = (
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
    return csv_text(
        [_CANDIDATE_HEADINGS, *([*_cells(one, names), *rows[id(one)]] for one in listed)]
    )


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


_MISS_HEADINGS = ("candidate id", "candidate", "node", "label", "finding")


def to_fix_csv(candidates: Sequence[Candidate], data: Dataset, names: Names, job: Job) -> str:
    return csv_text([_MISS_HEADINGS, *_rows(candidates, data, names, job)])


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
