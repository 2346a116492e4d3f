"""Validating shapes on the topic graph, and Brick's own, beside pySHACL and `shacl`."""

import gzip
import sys
from collections import Counter
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from statistics import median

import numpy as np
import pyoxigraph

from benchmarks.harness import AXIOMINE, Figure, Process, corpus, run_process
from benchmarks.topic_graph import BASE, mentions, write_topic_graph
from miner.model.vocabulary import SH

SHAPES = 377
REPEATS = 5
# The thesis's shapes have about a hundred trials each.
FEWEST_TRIALS, MOST_TRIALS = 40, 400

# Like ours, each peer writes all its results as a standard report in Turtle.
_PYSHACL = """
import sys, pyshacl
pyshacl.validate(sys.argv[1], shacl_graph=sys.argv[2])[1].serialize(sys.argv[3], "turtle")
"""
_RUST = """
import pathlib, sys, shacl
report = shacl.validate(sys.argv[1], sys.argv[2])
pathlib.Path(sys.argv[3]).write_text(report.serialize("turtle"), encoding="utf-8")
"""


def run(scratch: Path) -> Iterator[Figure]:
    data = write_topic_graph(scratch / "topics.nt")
    shapes, report = write_shapes(scratch / "topic-shapes.ttl"), scratch / "report.ttl"
    command = [*AXIOMINE, "validate", shapes, "--data", data, "--error-rate", "0.5"]
    found: list[Counter[tuple[str, str]]] = []

    def checked(command: list[object], home: str = "") -> Process:
        report.unlink(missing_ok=True)
        process = run_process([*command, report], {"AXIOMINE_HOME": str(scratch / home)}, (0, 1))
        found.append(_results_in(report))
        if found[-1] != found[0]:
            raise AssertionError("the reports do not all have the same results")
        return process

    def peer(script: str) -> Process:
        return checked([sys.executable, "-c", script, data, shapes])

    first, cached, rust = [], [], []
    for number in range(REPEATS):  # in turns, so that a busy spell slows all alike
        first.append(checked([*command, "--report"], f"validation-home-{number}"))
        cached.append(checked([*command, "--report"], f"validation-home-{number}"))
        rust += [peer(_RUST)] if find_spec("shacl") else []

    work = f"validate {SHAPES} shapes and report {found[0].total():,} results"
    yield Figure(f"{work}, first opening", _described(first))
    yield Figure(f"{work}, cached", _described(cached))
    yield _compared("pySHACL, first opening", first, [peer(_PYSHACL)], 10)
    if not rust:
        yield Figure("validate beside shacl", "skipped: pip install shacl")
        return
    yield _compared("shacl, first opening", first, rust, 2)
    yield _compared("shacl, cached", cached, rust, 2)
    yield from _brick(scratch)


def _brick(scratch: Path) -> Iterator[Figure]:
    """The data is a building together with Brick, whose hierarchy the shapes need."""
    brick, soda = (
        gzip.decompress((corpus() / "graphs" / "brick" / f"{name}.ttl.gz").read_bytes())
        for name in ("Brick", "soda")
    )
    (folder := scratch / "brick").mkdir()  # the files beside the shapes are searched for imports
    shapes, data = folder / "Brick.ttl", folder / "building.ttl"
    shapes.write_bytes(brick)
    data.write_bytes(brick + b"\n" + soda)
    reports = scratch / "our-report.ttl", scratch / "their-report.ttl"
    command = [*AXIOMINE, "validate", shapes, "--data", data, "--report", reports[0]]
    ours, rust = [], []
    for number in range(REPEATS):
        ours.append(run_process(command, {"AXIOMINE_HOME": str(scratch / f"brick-{number}")}, (1,)))
        rust.append(run_process([sys.executable, "-c", _RUST, data, shapes, reports[1]]))
    sizes = "{:,} results (shacl: {:,})".format(*(_results_in(one).total() for one in reports))
    yield Figure(f"validate Brick's shapes and report {sizes}, first opening", _described(ours))
    yield _compared("shacl, Brick's shapes", ours, rust, 1)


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


def _results_in(report: Path) -> Counter[tuple[str, str]]:
    """The focus node and the shape of each."""
    focus, shape = {}, {}
    for subject, predicate, value, _ in pyoxigraph.parse(path=report):
        if str(predicate) == SH.focusNode:
            focus[subject] = str(value)
        elif str(predicate) == SH.sourceShape:
            shape[subject] = str(value)
    return Counter((focus[result], shape[result]) for result in focus)


def _described(processes: list[Process]) -> str:
    seconds = median(one.seconds for one in processes)
    work, memory = (
        median(one.cpu_seconds for one in processes),
        max(one.megabytes for one in processes),
    )
    return f"{seconds:.2f} s, {work:.2f} s of processor time, {memory:.0f} MB"


def _compared(peer: str, ours: list[Process], theirs: list[Process], least: float) -> Figure:
    ratio = median(one.seconds for one in theirs) / median(one.seconds for one in ours)
    measured = f"{ratio:.1f} times as fast (it took {_described(theirs)})"
    return Figure(f"validate beside {peer}", measured, f"{least} times", ratio >= least)
