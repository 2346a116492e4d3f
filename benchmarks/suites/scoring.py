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
from miner.model.candidates import Tolerance
from miner.model.expressions import Class
from miner.workflows.sources import DataSource
from miner.workflows.workspace import open_workspace

AXIOMS = 100
# The reference count, then Figures 3.1 and 3.2 of the thesis.
PATTERNS = ("?x a {0}", "?x a {0}, {1}", "?x a {0}, ?t FILTER NOT EXISTS {{ ?y a ?t, {1} }}")


def run(scratch: Path) -> Iterator[Figure]:
    path = write_topic_graph(scratch / "topics.nt")
    store = pyoxigraph.Store()
    store.bulk_load(path=path)
    for title, pairs in _draws(path).items():
        # Opened afresh, so that the time includes every array built on first use.
        data = open_workspace(None, DataSource((str(path),)), Job()).dataset
        axioms = [SubClassOf(Class(sub), Class(sup)) for sub, sup in pairs]
        ours, scored = timed(lambda: score(axioms, data, Tolerance(), Job()))  # noqa: B023
        theirs, expected = timed(lambda: [_counts(store, *pair) for pair in pairs])  # noqa: B023
        counts = [one.counts for one in scored]
        assert [[n.reference, n.confirmations, n.exceptions] for n in counts] == expected
        yield Figure(
            f"{AXIOMS} axioms between {title}, beside Oxigraph",
            f"{ours / AXIOMS * 1e3:.2f} ms an axiom against {theirs / AXIOMS * 1e3:.0f} ms:"
            f" {theirs / ours:,.0f} times faster",
            "1,000 times",
            theirs / ours >= 1000,
        )


def _draws(path: Path) -> dict[str, list[list[str]]]:
    mentioned = [line.split()[2] for line in path.read_text(encoding="utf-8").splitlines()]
    chance = random.Random(1)
    pools = {
        "classes drawn uniformly": sorted(set(mentioned)),
        "classes drawn by their size": mentioned,
    }
    return {title: [chance.sample(pool, 2) for _ in range(AXIOMS)] for title, pool in pools.items()}


def _counts(store: pyoxigraph.Store, sub: str, sup: str) -> list[int]:
    queries = (
        f"SELECT (COUNT(DISTINCT ?x) AS ?n) {{ {pattern.format(sub, sup)} }}"
        for pattern in PATTERNS
    )
    return [int(next(store.query(query))["n"].value) for query in queries]
