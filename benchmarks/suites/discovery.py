"""What the default evolution recovers of rules planted in generated graphs, and what it costs."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.corpus_graphs import located
from benchmarks.harness import AXIOMINE, Figure, run_process, timed
from benchmarks.planted_rules import World
from miner.jobs import Job
from miner.model.axioms import Axiom
from miner.model.candidates import Tolerance
from miner.search.evolution.settings import DEFAULT_GRAMMAR, EvolutionSettings, Search
from miner.syntax.display import display_text
from miner.syntax.manchester.reader import parse_manchester
from miner.workflows.data.sources import DataSource
from miner.workflows.running.evolving import EvolutionTask, load_grammar, start_evolution
from miner.workflows.running.methods import EVOLVE
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import Workspace, open_workspace

SEEDS = range(5)
NOISE = 0.02
REAL_GRAPHS = ("example", "qudt", "soda", "crm", "Mondial", "AIFB", "DBpedia77k")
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
    world = World(0)
    planted = world.write_data(scratch / "noisy.ttl", 0, NOISE, SIZES, True)
    ontology = world.write_ontology(scratch / "ontology.ttl")
    yield from _cost("Planted rules", ontology, DataSource((str(planted),)), scratch)
    for name in REAL_GRAPHS:
        yield from _cost(name, *located(name), scratch)


def _cost(name: str, ontology: Path | None, source: DataSource, scratch: Path) -> Iterator[Figure]:
    """Of the default evolution. All but the first process have the data in the cache."""
    output = scratch / "run.json"
    inputs = ["--ontology", ontology, "--data", *source.locations]
    first, *cached = (run_process([*AXIOMINE, "evolve", *inputs, "-o", output]) for _ in range(4))
    middle = sorted(cached, key=lambda one: one.seconds)[1]
    found = json.loads(output.read_text())["candidates"]
    rows = {one["row"] for one in found if one["recommended"]}
    yield Figure(
        f"{name}: whole process",
        f"{first.seconds:.1f} s at first opening, then {middle.seconds:.1f} s "
        f"({middle.cpu_seconds:.1f} s of processor time), {middle.megabytes:.0f} MB; "
        f"{len(found):,} candidates, {len(rows)} rows, {output.stat().st_size / 1e6:.2f} MB",
        "4 s",
        first.seconds <= 4,
    )
    if rows:
        job = Job()
        task = EvolutionTask(load_grammar(DEFAULT_GRAMMAR, job), EvolutionSettings())
        one, other = (open_workspace(ontology, source, job) for _ in range(2))

        def first_find() -> None:
            steps = start_evolution(task, one, Tolerance(), job).run(
                task.settings.effort, None, job
            )
            next(step for step in steps if step.generation.recommended)

        find, _ = timed(first_find)
        listed, _ = timed(lambda: run_method(EVOLVE, task, other, Tolerance(), job))
        yield Figure(
            f"{name}: the first recommendation, once loaded",
            f"found after {find:.2f} s, and marked as one after {listed:.2f} s",
            "1 s",
            listed <= 1,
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
