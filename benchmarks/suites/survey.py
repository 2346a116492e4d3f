"""The survey of DBpedia77k, axioms and shapes, beside sheXer's shapes. Both as whole processes."""

import gzip
import re
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from benchmarks.harness import AXIOMINE, Figure, Process, Skipped, corpus, run_process
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import local_name
from miner.model.vocabulary import RDF
from miner.reports.run_file import read_run

REPEATS = 3
_SHAPE = re.compile(r":(\S+) +# \d+ instance")
_CONSTRAINT = re.compile(r" +(<\S+>) +(\S+)")
_COUNT = re.compile(r"\((\d+) instances?\)\.(?: obj: (\S+)\. Cardinality)?")


def run(scratch: Path) -> Iterator[Figure]:
    if not find_spec("shexer"):
        raise Skipped("pip install shexer")
    data, output = scratch / "dbpedia77k.nt", scratch / "run.json"
    packed = corpus() / "graphs/dbpedia/dbpedia77k-derived.nt.gz"
    data.write_bytes(gzip.decompress(packed.read_bytes()))

    peer_command = [sys.executable, Path(__file__).parents[1] / "shexer_peer.py", data]
    command = [*AXIOMINE, "survey", "--data", data, "-o", output]
    homes = [{"AXIOMINE_HOME": str(scratch / f"home{number}")} for number in range(REPEATS)]
    peer = _median([run_process(peer_command) for _ in homes])
    yield Figure("sheXer, shapes only", f"{peer.seconds:.1f} s, {peer.megabytes:.0f} MB")
    for work, times in (("first opening", 6), ("cached", 12)):
        ours = _median([run_process(command, home) for home in homes])
        ratio = peer.seconds / ours.seconds
        yield Figure(
            f"`survey` to a run file, {work}",
            f"{ours.seconds:.2f} s ({ratio:.1f} times faster), {ours.megabytes:.0f} MB",
            f"{times} times faster, in less memory",
            ratio >= times and ours.megabytes < peer.megabytes,
        )

    theirs, mine = _shexer_counts(peer.output), _our_counts(output)
    compared = mine.keys() & theirs.keys()
    agreeing = sum(mine[key] == theirs[key] for key in compared)
    yield Figure(
        "Subclass and `some` axioms whose instances sheXer also counts",
        f"{agreeing:,} of {len(compared):,} agree ({len(mine):,} found)",
        "all agree",
        0 < agreeing == len(compared),
    )


def _median(runs: list[Process]) -> Process:
    return sorted(runs, key=lambda one: one.seconds)[len(runs) // 2]


def _our_counts(run_file: Path) -> dict[tuple[str, str, str], int]:
    counts = {}
    for candidate in read_run(run_file).candidates:
        match candidate.statement:
            case ax.SubClassOf(ex.Class(sub), ex.Class(sup)):
                path = RDF.type
            case ax.SubClassOf(ex.Class(sub), ex.SomeValuesFrom(property, ex.Class(sup))):
                path = property.iri
            case _:
                continue
        counts[local_name(sub), path, local_name(sup)] = candidate.counts.confirmations
    return counts


def _shexer_counts(shex: str) -> dict[tuple[str, str, str], int]:
    """From its comments: for a class, a property and a class of values, the instances with one.

    A count for one cardinality is part of that for any, so the largest is the one wanted.
    """
    counts: dict[tuple[str, str, str], int] = {}
    owner = path = value = ""
    for line in shex.splitlines():
        if shape := _SHAPE.match(line):
            owner = shape[1]
        elif constraint := _CONSTRAINT.match(line):
            path, value = constraint.groups()
        if count := _COUNT.search(line):
            key = (owner, path, re.split("[/:]", (count[2] or value).rstrip(">]"))[-1])
            counts[key] = max(counts.get(key, 0), int(count[1]))
    return counts
