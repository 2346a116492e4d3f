"""Scoring subclass axioms on the topic graph, beside the thesis's queries in Oxigraph."""

import random
from collections.abc import Iterator
from pathlib import Path

import pyoxigraph

from benchmarks.harness import Figure, timed
from benchmarks.topic_graph import write_topic_graph
from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model.axioms import SubClassOf
from miner.model.candidates import Counts, Tolerance
from miner.model.expressions import Class
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import open_workspace

AXIOMS = 50
# The reference count, then Figures 3.1 and 3.2 of the thesis.
PATTERNS = ("?x a {0}", "?x a {0}, {1}", "?x a {0}, ?t FILTER NOT EXISTS {{ ?y a ?t, {1} }}")


def run(scratch: Path) -> Iterator[Figure]:
    path = write_topic_graph(scratch / "topics.nt")
    store = pyoxigraph.Store()
    store.bulk_load(path=path)
    mentioned = [line.split()[2] for line in path.read_text(encoding="utf-8").splitlines()]
    chance = random.Random(1)

    pairs = [chance.sample(sorted(set(mentioned)), 2) for _ in range(AXIOMS)]
    ours, counts = _scored(path, pairs)
    theirs, expected = timed(lambda: [_counts(store, *pair) for pair in pairs])
    assert [[one.reference, one.confirmations, one.exceptions] for one in counts] == expected
    yield Figure(
        f"{AXIOMS} axioms between classes drawn uniformly, beside Oxigraph",
        f"{ours / AXIOMS * 1e3:.2f} ms an axiom against {theirs / AXIOMS * 1e3:.0f} ms:"
        f" {theirs / ours:,.0f} times as fast",
        "1,000 times",
        theirs / ours >= 1000,
    )
    # Oxigraph needs many minutes for these.
    ours, _ = _scored(path, [chance.sample(mentioned, 2) for _ in range(1000)])
    yield Figure("1,000 axioms between classes drawn by their size", f"{ours:.2f} ms an axiom")


def _scored(path: Path, pairs: list[list[str]]) -> tuple[float, list[Counts]]:
    """On data opened afresh, so that the time includes every array built on first use."""
    data = open_workspace(None, DataSource((str(path),)), Job()).dataset
    axioms = [SubClassOf(Class(sub), Class(sup)) for sub, sup in pairs]
    seconds, scored = timed(lambda: score(axioms, data, Tolerance(), Job()))
    return seconds, [one.counts for one in scored]


def _counts(store: pyoxigraph.Store, sub: str, sup: str) -> list[int]:
    queries = (
        f"SELECT (COUNT(DISTINCT ?x) AS ?n) {{ {pattern.format(sub, sup)} }}"
        for pattern in PATTERNS
    )
    return [int(next(store.query(query))["n"].value) for query in queries]
