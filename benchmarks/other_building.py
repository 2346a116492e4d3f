"""Whether the axioms recommended on one graph survive another that uses the same terms.

`python -m benchmarks.other_building soda|rice [RUN.json]` lists those that are contradicted.
"""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from benchmarks.corpus_graphs import opened, surveyed
from miner.jobs import Job
from miner.model.candidates import Candidate, Tolerance
from miner.reports.run_file import read_run
from miner.syntax.display import display_text
from miner.workflows.running.scoring import score_axioms
from miner.workflows.workspace import Workspace

OTHER_BUILDING = {"soda": "rice", "rice": "soda"}


class Survival(NamedTuple):
    recommended: int
    tested: int
    contradicted: list[Candidate]  # with the other graph's counts

    def __str__(self) -> str:
        return f"{len(self.contradicted)} of {self.recommended}; it tests {self.tested}"


def survival(candidates: Iterable[Candidate], other: Workspace) -> Survival:
    """Contradicted is having an exception, or a value that breaks an `only` or a bound."""
    axioms = [one.statement for one in candidates if one.review.recommended and one.kind == "axiom"]
    scored = list(score_axioms(axioms, other, Tolerance(), Job()))
    tested = sum(one.counts.reference > 0 for one in scored)
    return Survival(len(axioms), tested, [one for one in scored if one.contradicted])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.other_building")
    parser.add_argument("graph", choices=OTHER_BUILDING)
    parser.add_argument("run", nargs="?", type=Path, help="default: a new survey")
    options = parser.parse_args()
    run = read_run(options.run, True) if options.run else surveyed(opened(options.graph))
    other = opened(OTHER_BUILDING[options.graph])
    found = survival(run.candidates, other)
    print(found)
    for one in found.contradicted:
        against = max(one.counts.exceptions, one.breaches)
        print(f"{against} of {one.counts.reference}: {display_text(one.statement, other.names)}")


if __name__ == "__main__":
    main()
