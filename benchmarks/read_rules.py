"""Counts the rates of rules from their labels: `python -m benchmarks.read_rules` rewrites them.

No expert's schema in the corpus has a rule with a condition or an exception. So a language model
read each that the default evolution recommends, and labelled it as a rule of its field or as an
accident of that graph. The labels are in `read_rules.tsv`.
"""

import csv
from pathlib import Path

from miner.review.confidence.rates import READ_TABLE, Judgement, Rates, counted_rates


def labelled_rates() -> Rates:
    """Return the rates that the labels give."""
    with Path(__file__).with_suffix(".tsv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    return counted_rates(
        Judgement(row["graph"], (row["kind"],), row["label"] == "rule") for row in rows
    )


if __name__ == "__main__":
    READ_TABLE.write_text(labelled_rates().to_text(), encoding="utf-8", newline="\n")
