"""The first rows of each survey, and the labels that a model gave them.

`python -m benchmarks.first_rows` prints the rows for a reader to label. A label is kept under a key
made of the row's proposed forms, so it lapses when the advice changes.
"""

import csv
from collections import Counter
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from pathlib import Path

from benchmarks.corpus_graphs import GRAPHS, opened, surveyed
from miner.reports.run_file import Run
from miner.review.rows.rows import Row, rows_of
from miner.review.rows.titles import RowTitles
from miner.syntax.display import display_text
from miner.syntax.statements import id_of

ACCEPTABLE, HARMFUL = "would accept", "harmful"
_FIRST = 30
_LABELS = Path(__file__).with_name("model_labels.tsv")


def first_rows(run: Run) -> list[Row]:
    return [row for row in rows_of(run.candidates) if row.is_listed][:_FIRST]


def labels_of(rows: Iterable[Row]) -> Counter[str]:
    return Counter(_labels().get(_key(row), "not labelled") for row in rows)


def _key(row: Row) -> str:
    ids = sorted(id_of(one.statement) for one in row.proposed)
    return sha256(" ".join(ids).encode()).hexdigest()[:12]


@cache
def _labels() -> dict[str, str]:
    with _LABELS.open(encoding="utf-8", newline="") as file:
        return {line["key"]: line["label"] for line in csv.DictReader(file, delimiter="\t")}


def main() -> None:
    for name in GRAPHS:
        workspace = opened(name)
        titles = RowTitles(workspace.names)
        print(f"\n## {name}\n")
        for row in first_rows(surveyed(workspace)):
            print(_key(row), "QUESTION" if row.is_question else "ROW", titles.text(row))
            for one in row.recommended:
                text = display_text(one.statement, workspace.names)
                print(
                    f"    {one.kind}: {text} ({one.counts.confirmations} of {one.counts.reference})"
                )


if __name__ == "__main__":
    main()
