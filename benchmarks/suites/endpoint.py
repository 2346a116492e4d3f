"""Every method on a generated graph in Virtuoso: queries, seconds and the client's memory.

AXIOMINE_ENDPOINT_TRIPLES sets a smaller graph, for a quick look.
"""

import json
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Figure, Skipped, corpus, run_process, timed
from benchmarks.large_graph import class_term, write_large_graph
from miner.graph.endpoint.query_log import QUERY_LOG
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Basis, Candidate, Tolerance
from miner.reports.run_file import Run, read_run, write_run
from miner.search.patterns.mining import mine
from miner.search.patterns.settings import MiningSettings
from miner.search.survey.surveying import SurveySettings
from miner.workflows.data.endpoints import first_look
from miner.workflows.data.sources import DataSource
from miner.workflows.running.methods import SURVEY
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import Workspace, open_workspace

TRIPLES = int(os.environ.get("AXIOMINE_ENDPOINT_TRIPLES", 10_000_000))
# The largest class, and one three levels down with more properties to follow.
MINED = (0, 60)
BUFFERS = 170_000

_AXIOMS = """\
SubClassOf({c8} {c0})
SubClassOf({c0} {c8})
DisjointClasses({c0} {c1})
SubClassOf({c8} ObjectSomeValuesFrom({link} owl:Thing))
FunctionalObjectProperty({link})
ObjectPropertyRange({link} {c0})
"""
_SHAPES = """\
@prefix sh: <http://www.w3.org/ns/shacl#> .
<urn:shape> a sh:NodeShape ; sh:targetClass {c8} ;
    sh:property [ sh:path {link} ; sh:minCount 1 ; sh:maxCount 2 ; sh:nodeKind sh:IRI ] ;
    sh:property [ sh:path <http://www.w3.org/2000/01/rdf-schema#label> ; sh:languageIn ("en") ] .
"""


def run(scratch: Path) -> Iterator[Figure]:
    from tests.support import servers

    if not servers.virtuoso_is_installed():
        raise Skipped("install Virtuoso: apt-get install virtuoso-opensource-7-bin")
    graph = write_large_graph(scratch / "graph.nt", TRIPLES)
    with servers.virtuoso(scratch, BUFFERS) as server:
        seconds, _ = timed(lambda: server.load_in_bulk(graph.name))
        yield Figure(
            f"Virtuoso loads {TRIPLES:,} triples; replies cut at 1,000 rows", f"{seconds:.0f} s"
        )
        found: list[Candidate] = []
        yield from measure(server.address, scratch, found)
    yield agreement(graph, found)
    yield mondial(scratch)


def measure(address: str, scratch: Path, found: list[Candidate]) -> Iterator[Figure]:
    """Each method runs in a process of its own. Their candidates are added to `found`."""
    output = scratch / "run.json"
    client = [sys.executable, "-m", "benchmarks.suites.endpoint"]
    for number in MINED:
        process = run_process([*client, "stream", address, number, output])
        figures, work = json.loads(process.output), f"Mine Class{number} on a sample of 1,000"
        found += read_run(output).candidates
        if number == MINED[0]:
            opening = f"{figures['opening_queries']} queries, {figures['opening']:.1f} s"
            yield Figure("Open the endpoint and list its classes", opening)
            usable = figures["usable"]
            yield Figure("Until the window can be used", f"{usable:.2f} s", "under 1 s", usable < 1)
        queries, first = figures["queries"], figures["first"]
        yield Figure(
            f"{work}: queries", f"{queries} in {figures['all']:.1f} s", "under 100", queries < 100
        )
        yield Figure(f"{work}: first candidate", f"{first:.2f} s", "under 2 s", first < 2)
        memory = process.megabytes
        yield Figure(f"{work}: client memory", f"{memory:.0f} MB", "under 500 MB", memory < 500)

    parts = (part for candidate in found for part in ax.parts(candidate.statement))
    link = next(part.iri for part in parts if isinstance(part, ex.ObjectProperty))
    terms = {"c0": class_term(0), "c1": class_term(1), "c8": class_term(8), "link": link}
    (scratch / "axioms.txt").write_text(_AXIOMS.format(**terms))
    (scratch / "shapes.ttl").write_text(_SHAPES.format(**terms))
    some_classes = [f"--class={class_term(number)}" for number in (8, 9, 60)]
    for work, command in {
        "`mine --verify`": ["mine", "--class", class_term(MINED[1]), "--verify"],
        "`survey` of three classes": ["survey", *some_classes],
        "`evolve`, subclass grammar, effort 1,000": [
            "evolve",
            "--grammar=subclass",
            "--effort=1000",
            *some_classes,
        ],
        "`score` of six axioms": ["score", scratch / "axioms.txt"],
        "`validate` of four constraints": ["validate", scratch / "shapes.ttl"],
    }.items():
        arguments = [*command, "--data", address, "-o", output]
        process = run_process([*client, "command", *arguments], allowed_statuses=(0, 1))
        candidates = read_run(output).candidates
        found += candidates
        queries = process.output.split()[-1]
        unfinished = sum(not candidate.counts.known for candidate in candidates)
        yield Figure(
            f"{work}, opening included",
            f"{queries} queries, {process.seconds:.0f} s, {process.megabytes:.0f} MB; "
            f"{len(candidates)} candidates, {unfinished} unfinished",
            "under 500 MB",
            process.megabytes < 500,
        )


def agreement(graph: Path, found: list[Candidate]) -> Figure:
    exact = [candidate for candidate in found if candidate.counts.basis == Basis.EXACT]
    data = open_workspace(None, DataSource((str(graph),)), Job()).dataset
    on_file = data.count([candidate.statement for candidate in exact], Job())
    same = sum(
        (ours.reference, ours.confirmations, ours.exceptions)
        == (theirs.reference, theirs.confirmations, theirs.exceptions)
        for ours, theirs in zip((one.counts for one in exact), on_file, strict=True)
    )
    return Figure(
        "Exact counts that equal the file's", f"{same} of {len(exact)}", "all", same == len(exact)
    )


def mondial(scratch: Path) -> Figure:
    from tests.support import servers

    def recommended_rows(data: str) -> set[str]:
        source, job = DataSource((data,), way="server"), Job()
        workspace = open_workspace(folder / "mondial-meta.n3", source, job)
        run = run_method(SURVEY, SurveySettings(), workspace, Tolerance(), job)
        return {one.review.row for one in run.candidates if one.review.recommended}

    folder, store = corpus() / "graphs/mondial", scratch / "mondial"
    store.mkdir()
    with servers.virtuoso(store) as server:
        server.load(file := folder / "mondial-europe.n3.gz")
        on_file, on_server = recommended_rows(str(file)), recommended_rows(server.address)
    same, others = len(on_file & on_server), len(on_server - on_file)
    return Figure(
        "Survey of Mondial with `--way server`: the file's recommended rows",
        f"{same} of {len(on_file)}, and {others} others",
        "95%, and no others",
        same >= 0.95 * len(on_file) and not others,
    )


def _stream(address: str, number: str, output: str) -> None:
    """As the window does it: the endpoint is open, and Run is clicked."""
    source = DataSource((address,), way="sample")
    empty, job = Workspace.empty(), Job()
    usable, _ = timed(
        lambda: empty.with_dataset(source, first_look(source, empty.ontology, job), job)
    )
    before = QUERY_LOG.total
    opening, workspace = timed(lambda: open_workspace(None, source, Job()))
    opening_queries, start = QUERY_LOG.total, time.perf_counter()
    arrivals = [
        (time.perf_counter() - start, candidate)
        for candidate in mine(workspace.dataset, MiningSettings(class_term(int(number))), Job())
    ]
    figures = {
        "opening": opening,
        "usable": usable,
        "opening_queries": opening_queries - before,
        "queries": QUERY_LOG.total - opening_queries,
        "first": arrivals[0][0],
        "all": time.perf_counter() - start,
    }
    write_run(Run("mine", {}, [candidate for _, candidate in arrivals]), Path(output))
    print(json.dumps(figures))


def _command(*arguments: str) -> None:
    from miner.cli.main import run_command

    status = run_command(arguments)
    print(QUERY_LOG.total)
    sys.exit(status)


if __name__ == "__main__":
    {"stream": _stream, "command": _command}[sys.argv[1]](*sys.argv[2:])
