"""How soon the window opens, and how long its event loop is ever kept waiting."""

import json
import os
import statistics
import sys
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from benchmarks.harness import AXIOMINE, Figure, run_process
from benchmarks.topic_graph import write_topic_graph
from miner.model.vocabulary import RDF, RDFS

_REPEATS = 5
_LONGEST_STALL = 0.1
_HAS_DISPLAY = os.environ.get("DISPLAY") or sys.platform != "linux"
_ENVIRONMENT = {} if _HAS_DISPLAY else {"QT_QPA_PLATFORM": "offscreen"}


def run(scratch: Path) -> Iterator[Figure]:
    seconds = statistics.median(run_process([*AXIOMINE, "--help"]).seconds for _ in range(_REPEATS))
    yield Figure("`axiomine --help`", f"{seconds:.2f} s", "under 0.2 s", seconds < 0.2)

    starts = [probe("start", time.time()) for _ in range(_REPEATS)]
    painted, ready = (statistics.median(one[key] for one in starts) for key in ("painted", "ready"))
    yield Figure("The window is painted", f"{painted:.2f} s", "under 1.5 s", painted < 1.5)
    yield Figure("The example is open in it", f"{ready:.2f} s")

    topics = write_topic_graph(scratch / "topics.nt")
    yield from _stalls("table", topics)
    yield from _stalls("queue", _write_many_facts(scratch / "facts.nt"))
    yield from _stalls("evolution", topics)
    yield from _stalls("tree", _write_many_classes(scratch / "classes.nt"))
    yield from _stalls("instances", _write_one_large_class(scratch / "instances.nt"))


def _stalls(scenario: str, data: Path) -> Iterator[Figure]:
    for work, stall in probe(scenario, data).items():
        measured = f"{stall * 1000:.0f} ms"
        yield Figure(f"Longest stall: {work}", measured, "100 ms", stall <= _LONGEST_STALL)


def probe(scenario: str, argument: object) -> dict[str, Any]:
    command = [sys.executable, "-m", "benchmarks.window_probe", scenario, argument]
    return json.loads(run_process(command, _ENVIRONMENT).output)


def _write_many_classes(path: Path) -> Path:
    """50,000 classes. Half have no superclass, which is the hardest case for a tree."""
    with path.open("w", encoding="utf-8") as file:
        for number in range(50_000):
            term = f"<http://example.org/Class{number}>"
            file.write(f"<http://example.org/thing{number}> {RDF.type} {term} .\n")
            if number % 2:
                file.write(f"{term} {RDFS.subClassOf} <http://example.org/Class{number // 8}> .\n")
    return path


def _write_many_facts(path: Path) -> Path:
    """400 classes, whose instances each have one value of 50 properties: 20,000 rows."""
    with path.open("w", encoding="utf-8") as file:
        for kind, number in product(range(400), range(40)):
            node = f"<http://example.org/thing{kind}-{number}>"
            file.write(f"{node} {RDF.type} <http://example.org/Class{kind}> .\n")
            for property in range(50):
                file.write(f'{node} <http://example.org/p{property}> "value {number}" .\n')
    return path


def _write_one_large_class(path: Path) -> Path:
    """A million instances, of which one in a hundred has no label."""
    with path.open("w", encoding="utf-8") as file:
        for number in range(1_000_000):
            node = f"<http://example.org/thing{number}>"
            file.write(f"{node} {RDF.type} <http://example.org/Thing> .\n")
            if number % 100:
                file.write(f'{node} {RDFS.label} "Thing {number}" .\n')
    return path
