"""Guided against classic search, and a whole language of 40 million shapes."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from statistics import fmean, median

import numpy as np

from benchmarks.harness import AXIOMINE, Figure, corpus, run_process, timed
from benchmarks.suites.window import probe
from benchmarks.topic_graph import ARTICLES, BASE, ENTITIES, mentions, write_topic_graph
from desktop.state.preferences import Preferences
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Candidate, Tolerance
from miner.search.evolution.settings import EvolutionSettings, Search
from miner.workflows.data.sources import DataSource
from miner.workflows.projects.project import PastRun, Project, write_project
from miner.workflows.running.evolving import EvolutionTask, load_grammar, start_evolution
from miner.workflows.running.methods import EVOLVE
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import Workspace, open_workspace

SEEDS = range(10)
DBPEDIA_SEEDS = range(3)
PROJECT_OPENINGS = 3
LOOSE = Tolerance(error_rate=0.5)
CRITICAL_CHI_SQUARED = 3.841458820694124  # one degree of freedom, alpha 0.05
WHOLE_LANGUAGE = ENTITIES**2


def run(scratch: Path) -> Iterator[Figure]:
    path = write_topic_graph(scratch / "topics.nt")
    workspace, acceptable = _opened(path), _acceptable_pairs()
    yield from _topic_searches(workspace, acceptable)
    yield from _whole_language(workspace, acceptable, path)
    yield from _complex_subclasses()
    yield from _large_project(scratch)


def _topic_searches(workspace: Workspace, acceptable: set[tuple[int, int]]) -> Iterator[Figure]:
    means = {}
    for search in Search:
        seconds, counts = [], []
        for seed in SEEDS:
            settings = EvolutionSettings(search, seed=seed)
            taken, found = _search("class-implies-class", workspace, settings, LOOSE)
            pairs = set(map(_pair, found))
            if not pairs <= acceptable or len(pairs) != len(found):
                raise RuntimeError(f"{search} search kept a repeat, a tautology or a wrong shape")
            seconds.append(taken)
            counts.append(len(pairs))
        work, means[search] = f"Topic graph, {search}, effort 20,000, ten seeds", fmean(counts)
        slowest = f"{fmean(seconds):.1f} s, slowest {max(seconds):.1f} s"
        yield Figure(f"{work}: a run, once loaded", slowest, "under 5 s", max(seconds) < 5)
        recall = f"recall {means[search] / len(acceptable):.1%} of {len(acceptable):,}"
        target = ("at least 5,000", min(counts) >= 5_000) if search == Search.GUIDED else ("", None)
        yield Figure(f"{work}: acceptable shapes", f"{_spread(counts)}, {recall}", *target)
    ratio = means[Search.GUIDED] / means[Search.CLASSIC]
    yield Figure("Topic graph: guided against classic", f"{ratio:.1f}×", "20×", ratio >= 20)


def _whole_language(
    workspace: Workspace, acceptable: set[tuple[int, int]], path: Path
) -> Iterator[Figure]:
    settings, job = EvolutionSettings(effort=WHOLE_LANGUAGE), Job()
    seconds, found = _search("class-implies-class", workspace, settings, LOOSE)
    is_exact = set(map(_pair, found)) == acceptable
    yield Figure(
        "Every acceptable shape among 40 million pairs, once loaded",
        f"{len(found):,} of {len(acceptable):,} in {seconds:.2f} s",
        "all, under 2 s",
        is_exact and seconds < 2,
    )
    grammar = load_grammar("class-implies-class", job)
    seconds, _ = timed(
        lambda: run_method(EVOLVE, EvolutionTask(grammar, settings), workspace, LOOSE, job)
    )
    yield Figure("The same with the review of every shape", f"{seconds:.1f} s")
    options = f"--grammar class-implies-class --error-rate 0.5 --effort {WHOLE_LANGUAGE}".split()
    output = path.with_name("run.json")
    process = run_process([*AXIOMINE, "evolve", *options, "--data", path, "-o", output])
    whole = f"{process.seconds:.1f} s, {process.megabytes:.0f} MB"
    yield Figure("The same as a whole process, writing the run file", whole)


def _complex_subclasses() -> Iterator[Figure]:
    workspace = _opened(corpus() / "graphs" / "dbpedia" / "dbpedia77k-derived.nt.gz")
    for search in Search:
        runs = [
            _search(
                "complex-subclass", workspace, EvolutionSettings(search, seed=seed), Tolerance()
            )
            for seed in DBPEDIA_SEEDS
        ]
        solid = fmean(sum(one.counts.reference >= 10 for one in found) for _, found in runs)
        yield Figure(
            f"DBpedia77k, complex-subclass, {search}, effort 20,000, three seeds: accepted axioms",
            f"{_spread([len(found) for _, found in runs])}, {solid:,.0f} on ten instances or more, "
            f"in {fmean(seconds for seconds, _ in runs):.1f} s",
        )


def _large_project(scratch: Path) -> Iterator[Figure]:
    """Each time in a new window that shows the example. The data is in the cache."""
    folder, job = corpus() / "graphs" / "dbpedia", Job()
    ontology = folder / "dbpedia_2015-04.owl.gz"
    source = DataSource((str(folder / "dbpedia77k-derived.nt.gz"),))
    task = EvolutionTask(load_grammar("complex-subclass", job), EvolutionSettings(effort=26_000))
    found = run_method(EVOLVE, task, open_workspace(ontology, source, job), Tolerance(), job)
    path = scratch / "evolved.axiomine"
    write_project(Project(ontology, source, runs=[PastRun("Evolved", datetime.now(), found)]), path)
    trials = []
    for _ in range(PROJECT_OPENINGS):
        Preferences().save()  # or the window would start with its last work
        trials.append(probe("project", path))
    took = {name: median(one[name] for one in trials) for name in trials[0]}
    if took["candidates"] < len(found.candidates):
        raise RuntimeError("the project did not open whole")
    accepted = sum(one.accepted for one in found.candidates)
    work = f"A project of {accepted:,} accepted axioms, {path.stat().st_size / 1e6:.0f} MB"
    yield Figure(
        f"{work}: its first rows can be decided on",
        f"{took['usable']:.2f} s ({took['usable, processor']:.2f} s of processor time)",
        "1 s",
        took["usable"] <= 1,
    )
    yield Figure(f"{work}: all are read and reviewed again", f"{took['reviewed']:.1f} s")
    stall = took["stall"]
    yield Figure(f"{work}: longest stall", f"{stall * 1000:.0f} ms", "100 ms", stall <= 0.1)


def _opened(path: Path) -> Workspace:
    return open_workspace(None, DataSource((str(path),)), Job())


def _search(
    grammar: str, workspace: Workspace, settings: EvolutionSettings, tolerance: Tolerance
) -> tuple[float, list[Candidate]]:
    """From the grammar's file to the scored candidates, with nothing remembered from before."""
    job = Job()
    data = workspace.dataset.with_ontology(workspace.ontology.hierarchy)
    fresh = replace(workspace, data=data)

    def search() -> list[Candidate]:
        evolution = start_evolution(
            EvolutionTask(load_grammar(grammar, job), settings), fresh, tolerance, job
        )
        for _ in evolution.run(settings.effort, None, job):
            pass
        return evolution.accepted

    return timed(search)


def _acceptable_pairs() -> set[tuple[int, int]]:
    """Straight from the generator's table and the formula, with none of the miner's code."""
    from scipy.sparse import coo_array

    articles, entities = mentions().T
    table = coo_array((np.ones(len(articles)), (articles, entities)), (ARTICLES, ENTITIES)).tocsr()
    both = (table.T @ table).tocoo()
    trials = np.bincount(entities)[both.row]
    excess = trials - both.data - trials / 2
    passes = (excess <= 0) | ((trials >= 10) & (4 * excess**2 / trials <= CRITICAL_CHI_SQUARED))
    kept = passes & (both.row != both.col)
    return set(zip(both.row[kept].tolist(), both.col[kept].tolist(), strict=True))


def _pair(candidate: Candidate) -> tuple[int, int]:
    shape = candidate.statement
    assert isinstance(shape, sh.Shape)
    (target,), (claimed,) = shape.targets, shape.constraints
    assert isinstance(claimed, sh.Class)
    start = len(f"<{BASE}Q")
    return int(target.term[start:-1]), int(claimed.iri[start:-1])


def _spread(counts: list[int]) -> str:
    return f"{fmean(counts):,.0f} ({min(counts):,} to {max(counts):,})"
