"""An ontology of the size of the Gene Ontology, beside owlready2's own load of it."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import AXIOMINE, Figure, Process, run_process
from benchmarks.large_ontology import address, write_data, write_obo, write_rdf_xml

_SIZE, _MINED, _WHOLE = 50_000, 4_000, 3_000
_LOAD = """
import owlready2, sys
ontology = owlready2.get_ontology("urn:x#").load(fileobj=open(sys.argv[1], "rb"))
print(len(ontology.graph))
"""
_SEARCH = """
import pathlib, sys, time
from miner.jobs import Job
from miner.ontology.opening import open_ontology
ontology = open_ontology(pathlib.Path(sys.argv[1]), Job())
for text in ("binding 12", "membrane 34"):
    start = time.process_time()
    assert ontology.annotations(ontology.search(text, 50)[0])
    print(time.process_time() - start)
"""
_SAVE = """
import gc, pathlib, sys, time
from miner.jobs import Job
from miner.model import axioms, expressions
from miner.ontology.opening import open_ontology
from miner.workflows.writing.saving import apply_edit, plan_additions
gc.set_threshold(50_000, 20, 100)  # as the launcher does
ontology = open_ontology(pathlib.Path(sys.argv[1]), Job())
axiom = axioms.SubClassOf(*(expressions.Class(f"<{one}>") for one in sys.argv[2:]))
start = time.process_time()
assert axiom in apply_edit(plan_additions(ontology, [axiom], Job()), Job()).axioms
print(time.process_time() - start)
"""


def run(scratch: Path) -> Iterator[Figure]:
    data, small, xml, obo = (scratch / name for name in ("d.ttl", "s.owl", "big.owl", "big.obo"))
    write_data(data, _MINED, _WHOLE)
    write_rdf_xml(small, _SIZE // 10)
    write_rdf_xml(xml, _SIZE)
    write_obo(obo, _SIZE)
    peer = run_process([sys.executable, "-c", _LOAD, xml])
    yield Figure(f"owlready2 loads {int(peer.output):,} triples of RDF/XML", _cost(peer))

    def mine(ontology: Path) -> Process:
        inputs = ["--ontology", ontology, "--data", data]
        process = run_process([*AXIOMINE, "mine", *inputs, "--class", address(_MINED)])
        if "already asserted" not in process.output:
            raise AssertionError(f"the run was not reviewed: {process.output}")
        return process

    firsts = {}
    for path in (xml, obo):
        title = f"{path.name}, {path.stat().st_size / 1e6:.0f} MB"
        firsts[path] = mine(path)
        yield _beside(f"{title}: first opening, with a reviewed run", firsts[path], peer, 1.5)
        yield _beside(f"{title}: again", mine(path), peer, 0.5)
        first, later = map(float, run_process([sys.executable, "-c", _SEARCH, path]).output.split())
        yield Figure(f"{title}: search and annotations", f"{first:.2f} s, then {later:.2f} s")
        if path == xml:
            surveyed = run_process([*AXIOMINE, "survey", "--ontology", path, "--data", data])
            yield Figure(f"{title}: survey, which touches nearly every class", _cost(surveyed))
        axiom = f"SubClassOf(<{address(_MINED)}> <{address(_WHOLE)}>)"
        saved = run_process([*AXIOMINE, "add", path, "--axiom", axiom, "--no-reason"])
        work = f"{title}: `add --no-reason`, opening included"
        yield Figure(work, _cost(saved), "under 10 s", saved.cpu_seconds < 10)
        classes = (address(_MINED + 1), address(_WHOLE))
        seconds = float(run_process([sys.executable, "-c", _SAVE, path, *classes]).output)
        work = f"{title}: save as the window does, and open the result"
        yield Figure(work, f"{seconds:.1f} s", "under 10 s", seconds < 10)
    tenth, whole = mine(small), firsts[xml]
    time, memory = whole.cpu_seconds / tenth.cpu_seconds, whole.megabytes / tenth.megabytes
    growth = f"{time:.1f} times the time, {memory:.1f} times the memory"
    yield Figure("Ten times the classes", growth, "at most 10", max(time, memory) <= 10)


def _cost(process: Process) -> str:
    return f"{process.cpu_seconds:.1f} s, {process.megabytes:,.0f} MB"


def _beside(work: str, ours: Process, peer: Process, most: float) -> Figure:
    time, memory = ours.cpu_seconds / peer.cpu_seconds, ours.megabytes / peer.megabytes
    measured = f"{_cost(ours)}: {time:.2f} and {memory:.2f} times owlready2's"
    return Figure(work, measured, f"{most} and 2 times", time <= most and memory <= 2)
