"""Whole surveys of generated graphs: many triples, many classes, and one very large class.

Needs about 4 GB of free space in the temporary folder. With AXIOMINE_HUGE set it also surveys 100
million triples, which takes 18 GB of space and ten more minutes.
"""

import json
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import AXIOMINE, Figure, Process, run_process
from benchmarks.large_graph import write_large_graph

MOST_MEGABYTES = 4096
IN_STEP = 1.25  # how much more a triple may cost in the larger graph


def run(scratch: Path) -> Iterator[Figure]:
    smaller, found = _survey(scratch, 6_000_000)
    yield Figure("6 million triples", _measured(smaller, found, 6_000_000))
    larger, found = _survey(scratch, 20_000_000)
    yield Figure(
        "20 million triples",
        _measured(larger, found, 20_000_000),
        "45 s, under 4 GB",
        larger.seconds <= 45 and larger.megabytes < MOST_MEGABYTES,
    )
    time, memory = larger.seconds / smaller.seconds, larger.megabytes / smaller.megabytes
    yield Figure(
        "3.3 times the triples",
        f"{time:.1f} times the time, {memory:.1f} times the memory",
        f"in step: at most {IN_STEP * 20 / 6:.1f} times",
        max(time, memory) <= IN_STEP * 20 / 6,
    )

    process, found = _survey(scratch, 6_000_000, classes=50_000)
    dense = 50_000**2 / 2**20
    yield Figure(
        "50,000 classes, 6 million triples",
        _measured(process, found, 6_000_000),
        f"less than a dense matrix of bytes alone, {dense:,.0f} MB",
        process.megabytes < dense,
    )

    process, found = _survey(scratch, 6_000_000, classes=1)
    instances = max(one["reference"] for one in found if one["text"].startswith("SubClassOf"))
    yield Figure(
        f"One class of {instances:,} instances",
        _measured(process, found, 6_000_000),
        "a million instances, under 4 GB",
        instances >= 1_000_000 and process.megabytes < MOST_MEGABYTES,
    )

    if os.environ.get("AXIOMINE_HUGE"):
        process, found = _survey(scratch, 100_000_000)
        time = process.seconds / larger.seconds
        yield Figure(
            "100 million triples",
            f"{_measured(process, found, 100_000_000)}; {time:.1f} times the time of 20 million",
            f"under 10 GB, and at most {IN_STEP * 5} times",
            process.megabytes < 10 * 1024 and time <= IN_STEP * 5,
        )


def _survey(scratch: Path, triples: int, classes: int = 300) -> tuple[Process, list[dict]]:
    """From N-Triples that were never opened before, to a reviewed run file."""
    folder = scratch / "graph"
    folder.mkdir()
    try:
        data = write_large_graph(folder / "data.nt", triples, classes=classes)
        command = [*AXIOMINE, "survey", "--data", data, "-o", folder / "run.json"]
        process = run_process(command, {"AXIOMINE_HOME": str(folder / "home")})
        return process, json.loads((folder / "run.json").read_bytes())["candidates"]
    finally:
        shutil.rmtree(folder)


def _measured(process: Process, found: list[dict], triples: int) -> str:
    rate = triples / process.seconds
    cost = f"{process.seconds:.1f} s ({rate:,.0f} triples a second), {process.megabytes:,.0f} MB"
    return f"{cost}, {len(found):,} candidates"
