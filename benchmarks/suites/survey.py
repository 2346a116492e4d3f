"""The survey of DBpedia77k, axioms and shapes, beside sheXer's shapes. Both as whole processes."""

import gzip
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from pyoxigraph import RdfFormat, parse, serialize

from benchmarks.harness import AXIOMINE, Figure, Process, Skipped, corpus, run_process
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import local_name
from miner.model.vocabulary import COMMON_PREFIXES, RDF
from miner.reports.run_file import read_run

REPEATS = 5
WITH_ONTOLOGY_SECONDS = 1.7
SLOWER_SYNTAXES = {RdfFormat.TURTLE: 1.3, RdfFormat.RDF_XML: 1.8, RdfFormat.JSON_LD: None}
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
    ontology = ["--ontology", corpus() / "graphs/dbpedia/dbpedia_2015-04.owl.gz"]
    jobs = {  # a file is cached from its first survey on
        "first opening": [data],
        **{syntax.name: [_converted(data, syntax)] for syntax in SLOWER_SYNTAXES},
        "with the ontology": [data, *ontology],
        "cached": [data],
    }
    runs = defaultdict(list)
    for number in range(REPEATS):  # in turns, so that a busy spell slows all alike
        runs["peer"].append(run_process(peer_command))
        home = {"AXIOMINE_HOME": str(scratch / f"home{number}")}
        for work, inputs in jobs.items():
            runs[work].append(
                run_process([*AXIOMINE, "survey", "-o", output, "--data", *inputs], home)
            )
    peer, first, cached = (_median(runs[one]) for one in ("peer", "first opening", "cached"))
    yield Figure("sheXer, shapes only", f"{peer.seconds:.1f} s, {peer.megabytes:.0f} MB")
    for work, ours, times in (("first opening", first, 10), ("cached", cached, 20)):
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

    ours = _median(runs["with the ontology"])
    yield Figure(
        "With DBpedia's ontology, cached",
        f"{ours.seconds:.2f} s, {ours.megabytes:.0f} MB",
        f"{WITH_ONTOLOGY_SECONDS} s",
        ours.seconds <= WITH_ONTOLOGY_SECONDS,
    )
    for syntax, most in SLOWER_SYNTAXES.items():
        ours = _median(runs[syntax.name])
        ratio = ours.seconds / first.seconds
        yield Figure(
            f"First opening from {syntax.name}",
            f"{ours.seconds:.2f} s, {ratio:.2f} times as long as from N-Triples",
            f"{most} times" if most else "",
            ratio <= most if most else None,
        )


def _converted(data: Path, syntax: RdfFormat) -> Path:
    """Grouped by subject and with prefixes, as people's files are."""
    triples = sorted(parse(path=data), key=lambda one: (str(one.subject), str(one.predicate)))
    path = data.with_suffix(f".{syntax.file_extension}")
    serialize(triples, path, syntax, prefixes=COMMON_PREFIXES)
    return path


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
