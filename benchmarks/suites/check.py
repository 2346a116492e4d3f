"""A check of all that a survey recommends, beside that survey. In processor time."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.corpus_graphs import located
from benchmarks.harness import AXIOMINE, Figure, run_process
from miner.reports.run_file import read_run

GRAPHS = ("example", "Mondial", "DBpedia77k")


def run(scratch: Path) -> Iterator[Figure]:
    for name in GRAPHS:
        ontology, source = located(name)
        given = ["--ontology", ontology, "--data", *source.locations]
        found, shapes = scratch / f"{name}.json", scratch / f"{name}.ttl"
        baseline = scratch / f"{name}-baseline.json"
        run_process([*AXIOMINE, "check", *given], allowed_statuses=(0, 1))  # fills the caches
        survey = run_process([*AXIOMINE, "survey", *given, "-o", found]).cpu_seconds
        run_process([*AXIOMINE, "export", found, "--recommended", "--shapes", shapes])
        checking = [*AXIOMINE, "check", *given, "--shapes", shapes]
        first = run_process([*checking, "-o", baseline], allowed_statuses=(0, 1)).cpu_seconds
        later = run_process([*checking, "--since", baseline])
        assert not later.output, "the data has not changed"
        size = len(read_run(baseline).candidates)
        yield Figure(
            f"{name}: checking {size:,} statements, and again with --since",
            f"{first:.1f} s and {later.cpu_seconds:.1f} s",
            f"the survey's {survey:.1f} s",
            max(first, later.cpu_seconds) <= survey,
        )
