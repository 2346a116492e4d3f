"""Validating shapes on the topic graph, and Brick's own, beside pySHACL and `shacl`."""

import gzip
import json
import sys
from collections import Counter
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.harness import AXIOMINE, Figure, Process, corpus, run_process
from benchmarks.topic_graph import BASE, mentions, write_topic_graph

SHAPES = 377
REPEATS = 5
# The thesis's shapes have about a hundred trials each.
FEWEST_TRIALS, MOST_TRIALS = 40, 400

# Each peer prints how many results it found for each property shape.
_PYSHACL = """
import collections, json, sys, pyshacl, rdflib
report = pyshacl.validate(sys.argv[1], shacl_graph=sys.argv[2])[1]
print(json.dumps(collections.Counter(map(str, report.objects(None, rdflib.SH.sourceShape)))))
"""
_RUST = """
import collections, json, sys, shacl
results = shacl.validate(sys.argv[1], sys.argv[2]).results
print(json.dumps(collections.Counter(result.source_shape[1:-1] for result in results)))
"""


def run(scratch: Path) -> Iterator[Figure]:
    data = write_topic_graph(scratch / "topics.nt")
    shapes = write_shapes(scratch / "topic-shapes.ttl")
    command = [*AXIOMINE, "validate", shapes, "--data", data, "--error-rate", "0.5"]

    def ours(home: str) -> Process:
        return run_process(command, {"AXIOMINE_HOME": str(scratch / home)}, (0, 1))

    def peer(script: str) -> Process:
        process = run_process([sys.executable, "-c", script, data, shapes])
        if json.loads(process.output) != violations:
            raise AssertionError("a peer finds other violations than we do")
        return process

    violations = _violations_in(ours("validation-home").output)
    first, cached, rust = [], [], []
    for number in range(REPEATS):  # in turns, so that a busy spell slows all alike
        first.append(ours(f"validation-home-{number}"))
        cached.append(ours(f"validation-home-{number}"))
        rust += [peer(_RUST)] if find_spec("shacl") else []
    if any(_violations_in(process.output) != violations for process in first + cached):
        raise AssertionError("the violations differ from one run to the next")

    work = f"validate {SHAPES} shapes ({violations.total():,} violations)"
    yield Figure(f"{work}, first opening", _described(first))
    yield Figure(f"{work}, cached", _described(cached))
    yield _compared("pySHACL, first opening", first, [peer(_PYSHACL)], 10, "10 times faster")
    if not rust:
        yield Figure("validate beside shacl", "skipped: pip install shacl")
        return
    yield _compared("shacl, first opening", first, rust, 1, "level")
    yield _compared("shacl, cached", cached, rust, 1, "ahead")
    yield from _brick(scratch)


def _brick(scratch: Path) -> Iterator[Figure]:
    """The data is a building together with Brick, whose hierarchy the shapes need."""
    brick, soda = (
        gzip.decompress((corpus() / "graphs" / "brick" / f"{name}.ttl.gz").read_bytes())
        for name in ("Brick", "soda")
    )
    shapes, data = scratch / "Brick.ttl", scratch / "building.ttl"
    shapes.write_bytes(brick)
    data.write_bytes(brick + b"\n" + soda)
    command = [*AXIOMINE, "validate", shapes, "--data", data]
    ours, rust = [], []
    for number in range(REPEATS):
        ours.append(run_process(command, {"AXIOMINE_HOME": str(scratch / f"brick-{number}")}, (1,)))
        rust.append(run_process([sys.executable, "-c", _RUST, data, shapes]))
    yield Figure("validate Brick's shapes, first opening", _described(ours))
    yield _compared("shacl, Brick's shapes", ours, rust, 1, "level")


def write_shapes(path: Path, seed: int = 1) -> Path:
    """Each says that articles on one entity also mention one of those most often seen with it."""
    articles, entities = mentions().T
    sizes = np.bincount(entities)
    eligible = np.flatnonzero((sizes >= FEWEST_TRIALS) & (sizes <= MOST_TRIALS))
    lines = [f"@prefix : <{BASE}> .", "@prefix sh: <http://www.w3.org/ns/shacl#> ."]
    lines += ["@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> ."]
    random = np.random.default_rng(seed)
    for entity in random.choice(eligible, SHAPES, replace=False).tolist():
        beside = entities[np.isin(articles, articles[entities == entity])]
        companion = random.choice(np.bincount(beside[beside != entity]).argsort(kind="stable")[-4:])
        lines += [
            f":S{entity} a sh:NodeShape ; sh:targetClass :Q{entity} ; sh:property :P{entity} .",
            f":P{entity} sh:path rdf:type ; sh:hasValue :Q{companion} .",
        ]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def _violations_in(table: str) -> Counter[str]:
    rows = [
        line.split() for line in table.splitlines() if line.startswith(("accepted", "rejected"))
    ]
    if len(rows) != SHAPES:
        raise AssertionError(f"{len(rows)} shapes were judged")
    return +Counter(
        {row[6].replace(":S", f"{BASE}P"): int(row[3].replace(",", "")) for row in rows}
    )


def _seconds(processes: list[Process]) -> float:
    return median(process.seconds for process in processes)


def _described(processes: list[Process]) -> str:
    return f"{_seconds(processes):.2f} s, {max(one.megabytes for one in processes):.0f} MB"


def _compared(
    peer: str, ours: list[Process], theirs: list[Process], least: float, target: str
) -> Figure:
    ratio = _seconds(theirs) / _seconds(ours)
    measured = f"{ratio:.1f} times as fast (it took {_described(theirs)})"
    return Figure(f"validate beside {peer}", measured, target, ratio >= least)
