"""Loading N-Triples beside other readers, reopening from the cache, and growth with the data.

Each load runs in a fresh process, which prints its own time for the load alone.
"""

import gzip
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.harness import Figure, Skipped, corpus, run_process
from benchmarks.large_graph import write_large_graph

TARGET_RATE, TARGET_REOPENING = 700_000, 10
SIZES = (600_000, 6_000_000, 20_000_000)
# "In step with the data": a triple may cost this much more in the largest graph than in the least.
TARGET_GROWTH = 1.5

_AXIOMINE = "Axiomine"
_READERS = {
    _AXIOMINE: (
        "from miner.graph import loading, reading; from miner.jobs import Job",
        "count = len(loading.load_graph([path], Job()))",
    ),
    "bare splitting and interning (no checks, no index)": (
        "from array import array",
        "ids, rows = {}, array('i')\n"
        "for line in path.open('rb'):\n"
        "    for term in line[:-3].split(b' ', 2): rows.append(ids.setdefault(term, len(ids)))\n"
        "count = len(rows) // 3",
    ),
    "pyoxigraph, into a Store": (
        "import pyoxigraph",
        "store = pyoxigraph.Store(); store.bulk_load(path=path); count = len(store)",
    ),
    "rdflib": ("import rdflib", "count = len(rdflib.Graph().parse(path))"),
}


@dataclass(frozen=True)
class _Load:
    triples: int
    seconds: float
    megabytes: float

    @property
    def rate(self) -> float:
        return self.triples / self.seconds

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.rate:,.0f} triples/s, {self.megabytes:,.0f} MB"


def run(scratch: Path) -> Iterator[Figure]:
    yield from _beside_peers(*_usual_graph(scratch))
    loads = []
    for size in SIZES:
        path = write_large_graph(scratch / "generated.nt", size)
        first, again = _first_and_again(path, repeats=3 if size == SIZES[0] else 1)
        yield from _figures(f"{size:,} generated triples", first, again)
        loads.append(first)
    least, largest = loads[0], loads[-1]
    time = least.rate / largest.rate
    memory = (largest.megabytes / largest.triples) / (least.megabytes / least.triples)
    yield Figure(
        f"Cost of a triple at {SIZES[-1]:,} against {SIZES[0]:,}",
        f"{time:.2f} times the time, {memory:.2f} times the memory",
        f"at most {TARGET_GROWTH} times",
        max(time, memory) <= TARGET_GROWTH,
    )


def _beside_peers(name: str, path: Path) -> Iterator[Figure]:
    ours, again = _first_and_again(path, repeats=3)
    yield from _figures(name, ours, again)
    for reader in list(_READERS)[1:]:
        theirs = _load(reader, path, path.parent)
        if theirs.triples != ours.triples:
            raise AssertionError(f"{reader} read {theirs.triples} triples, not {ours.triples}")
        yield Figure(f"{name}, {reader}", f"{theirs}; {ours.rate / theirs.rate:.1f} times our time")


def _usual_graph(scratch: Path) -> tuple[str, Path]:
    path = scratch / "usual.nt"
    try:
        packed = corpus() / "graphs" / "dbpedia" / "dbpedia77k-derived.nt.gz"
    except Skipped:
        return "Generated stand-in for DBpedia77k", write_large_graph(path, SIZES[0])
    path.write_bytes(gzip.decompress(packed.read_bytes()))
    return "DBpedia77k", path


def _figures(name: str, first: _Load, again: _Load) -> Iterator[Figure]:
    target = f"{TARGET_RATE:,} triples/s"
    yield Figure(f"{name}, parsed and cached", str(first), target, first.rate >= TARGET_RATE)
    gain = first.seconds / again.seconds
    measured = f"{again.seconds:.3f} s, {gain:.0f} times faster"
    yield Figure(
        f"{name}, reopened", measured, f"{TARGET_REOPENING} times", gain >= TARGET_REOPENING
    )


def _first_and_again(path: Path, repeats: int) -> tuple[_Load, _Load]:
    """The run with the median time of parsing."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory(dir=path.parent) as home:
            first, again = (_load(_AXIOMINE, path, Path(home)) for _ in range(2))
        if again.triples != first.triples:
            raise AssertionError(f"the cache holds {again.triples} triples, not {first.triples}")
        runs.append((first, again))
    return sorted(runs, key=lambda pair: pair[0].seconds)[repeats // 2]


def _load(reader: str, path: Path, home: Path) -> _Load:
    imports, work = _READERS[reader]
    code = (
        f"import pathlib, sys, time; {imports}\n"
        "path, start = pathlib.Path(sys.argv[1]), time.perf_counter()\n"
        f"{work}\n"
        "print(count, time.perf_counter() - start)"
    )
    process = run_process([sys.executable, "-c", code, path], {"AXIOMINE_HOME": str(home)})
    count, seconds = process.output.split()
    return _Load(int(count), float(seconds), process.megabytes)
