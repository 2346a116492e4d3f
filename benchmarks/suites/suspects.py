"""Whether planted errors come first in the list of suspects, and what the list costs."""

import time
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import mean

from benchmarks.corpus_graphs import GRAPHS, opened, surveyed
from benchmarks.harness import Figure
from benchmarks.planted_errors import baseline, corrupted
from miner.evidence.local import LocalDataset
from miner.evidence.typed_graph import TypedGraph
from miner.graph.index import Graph
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.model.terms import Term
from miner.workflows.checking.suspects import list_suspects
from miner.workflows.workspace import Workspace

SEEDS = range(5)
_FIRST = 50


def run(scratch: Path) -> Iterator[Figure]:
    warm = opened("dcat")  # so that neither side pays for imports
    surveyed(warm), _listed(warm)
    for name in GRAPHS:
        yield from _ranking(name)
        ours, survey = _seconds(_listed, name), _seconds(surveyed, name)
        measured = f"{ours:.2f} s, {ours / survey:.2f} of a survey's"
        yield Figure(f"{name}: processor time", measured, "twice a survey's", ours <= 2 * survey)


def _ranking(name: str) -> Iterator[Figure]:
    workspace, ours, theirs = opened(name), [], []
    whole, typing = workspace.dataset.whole, workspace.dataset.typing
    assert whole
    for seed in SEEDS:
        triples, planted = corrupted(whole.graph, typing.type_property, seed)
        typed = TypedGraph(Graph.of(triples), typing, workspace.ontology.hierarchy)
        ours.append(_hits(_listed(replace(workspace, data=LocalDataset(typed))), planted))
        theirs.append(_hits(baseline(triples, typing.type_property), planted))
    first, share = map(mean, zip(*ours, strict=True))
    their_first, their_share = map(mean, zip(*theirs, strict=True))
    work = f"{name}: of {len(planted):,} planted, in the first {_FIRST}; within twice their number"
    measured = f"{first:.1f}; {share:.1%}"
    target = f"over the baseline's {their_first:.1f}; {their_share:.1%}"
    yield Figure(work, measured, target, first > their_first and share > their_share)
    if name == "crm":
        yield Figure(work, measured, "48; 90%", first >= 48 and share >= 0.9)


def _listed(workspace: Workspace) -> list[Term]:
    """As in the CSV file: a systematic finding takes one place, and names only its first node."""
    findings = list_suspects(workspace, Tolerance(), Job()).findings
    return list(dict.fromkeys(one.cases[0].node for one in findings))


def _hits(nodes: Sequence[Term], planted: Collection[Term]) -> tuple[int, float]:
    is_planted = [node in planted for node in nodes]
    return sum(is_planted[:_FIRST]), sum(is_planted[: 2 * len(planted)]) / len(planted)


def _seconds(work: Callable[[Workspace], object], name: str) -> float:
    workspace = opened(name)
    start = time.process_time()
    work(workspace)
    return time.process_time() - start
