"""What the default evolution recovers of rules planted in generated graphs, and what it costs."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import AXIOMINE, Figure, corpus, run_process
from benchmarks.planted_rules import World
from miner.jobs import Job
from miner.model.axioms import Axiom
from miner.model.candidates import Tolerance
from miner.search.evolution.settings import DEFAULT_GRAMMAR, EvolutionSettings, Search
from miner.syntax.display import display_text
from miner.syntax.manchester.reader import parse_manchester
from miner.workflows.evolving import EvolutionTask, load_grammar
from miner.workflows.methods import EVOLVE
from miner.workflows.runs import run_method
from miner.workflows.sources import DataSource
from miner.workflows.workspace import Workspace, open_workspace

SEEDS = range(5)
NOISE = 0.02
SIZES = (500, 2_000)  # records of a class


class Outcome(NamedTuple):
    planted: int
    missed: list[str]
    recommended: int
    unplanted: list[str]


def run(scratch: Path) -> Iterator[Figure]:
    for search, seeds in ((Search.GUIDED, SEEDS), (Search.CLASSIC, SEEDS[:1])):
        outcomes = [recover(World(seed), seed, scratch, search) for seed in seeds]
        work = f"{len(seeds)} × 20 planted rules, 2% noise, {search}"
        for what, target, pairs in (
            ("recovered", 0.9, [(one.planted, len(one.missed)) for one in outcomes]),
            (
                "recommendations that are planted or follow",
                0.8,
                [(one.recommended, len(one.unplanted)) for one in outcomes],
            ),
        ):
            total, good = sum(all for all, _ in pairs), sum(all - bad for all, bad in pairs)
            each = ", ".join(f"{all - bad}/{all}" for all, bad in pairs)
            verdict = (f"{target:.0%}", total > 0 and good >= total * target)
            yield Figure(
                f"{work}: {what}",
                f"{good} of {total} ({each})",
                *(verdict if search == Search.GUIDED else ("", None)),
            )
    folder, output = corpus() / "graphs" / "dbpedia", scratch / "run.json"
    inputs = ["--ontology", folder / "dbpedia_2015-04.owl.gz"]
    inputs += ["--data", folder / "dbpedia77k-derived.nt.gz"]
    process = run_process([*AXIOMINE, "evolve", *inputs, "-o", output])
    count = len(json.loads(output.read_text())["candidates"])
    yield Figure(
        "DBpedia77k with its ontology, the default evolution, whole process",
        f"{process.seconds:.1f} s, {count:,} candidates, {output.stat().st_size / 1e6:.2f} MB",
    )


def recover(world: World, seed: int, scratch: Path, search: Search = Search.GUIDED) -> Outcome:
    """A rule is recovered if exactly its axiom, or the shape of that, is recommended.

    A recommendation follows from the rules if it has no miss in a second graph made without noise,
    but fails in a third made without the rules.
    """
    ontology = world.write_ontology(scratch / "ontology.ttl")

    def opened(name: str, offset: int, noise: float, with_rules: bool = True) -> Workspace:
        data = world.write_data(scratch / name, seed + offset, noise, SIZES, with_rules)
        return open_workspace(ontology, DataSource((str(data),)), Job())

    noisy = opened("noisy.ttl", 0, NOISE)
    task = EvolutionTask(load_grammar(DEFAULT_GRAMMAR, Job()), EvolutionSettings(search, seed=seed))
    found = run_method(EVOLVE, task, noisy, Tolerance(), Job()).candidates
    spelt = {one.shape: one.statement for one in found if isinstance(one.statement, Axiom)}
    advice = list(
        {spelt.get(one.statement, one.statement) for one in found if one.review.recommended}
    )
    clean = opened("clean.ttl", 100, 0).dataset.count(advice, Job())
    without = opened("without.ttl", 200, 0, with_rules=False).dataset.count(advice, Job())
    return Outcome(
        len(world.rules),
        [str(one) for one in world.rules if parse_manchester(str(one), noisy.names) not in advice],
        len(advice),
        [
            display_text(statement, noisy.names)
            for statement, ruled, unruled in zip(advice, clean, without, strict=True)
            if ruled.misses or not unruled.misses
        ],
    )
