"""What the default evolution finds: of rules planted in generated graphs, and in real ones."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from pathlib import Path
from time import process_time
from typing import NamedTuple

from benchmarks.corpus_graphs import located, surveyed
from benchmarks.experts.judging import Judge
from benchmarks.experts.measuring import Tier, measure
from benchmarks.experts.surveys import BARE, expert_folders
from benchmarks.harness import Figure
from benchmarks.planted_rules import World
from miner.jobs import Job
from miner.model.axioms import Axiom
from miner.model.candidates import Candidate, Tolerance
from miner.review.rows.rows import rows_of
from miner.search.evolution.settings import DEFAULT_GRAMMAR, EvolutionSettings, Search
from miner.syntax.display import display_text
from miner.syntax.manchester.reader import parse_manchester
from miner.workflows.data.sources import DataSource
from miner.workflows.projects.decisions import Decisions
from miner.workflows.running.evolving import (
    EvolutionState,
    EvolutionTask,
    generations_of,
    load_grammar,
    stop_reason_of,
)
from miner.workflows.running.methods import EVOLVE
from miner.workflows.running.runs import RunBuilder, run_method
from miner.workflows.workspace import Workspace, open_workspace

Judged = tuple[Judge, Sequence[Candidate]]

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
                "recommended rules that are planted or follow",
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
    for name in REAL_GRAPHS:
        yield from _default_run(name, open_workspace(*located(name), Job()))[1]
    yield from _against_experts()


def _against_experts() -> Iterator[Figure]:
    """Compare the precision with a survey's, on each graph that has experts' schemas and on all."""
    evolved, surveys = [], []
    for folder in expert_folders():
        source, judge = DataSource((str(folder / "data.nt.gz"),)), Judge(folder)
        workspace = open_workspace(folder / BARE, source, Job())
        found, figures = _default_run(folder.name, workspace)
        evolved.append((judge, found))
        surveys.append((judge, surveyed(workspace).candidates))
        yield from figures
        yield _precision(folder.name, evolved[-1:], surveys[-1:])
    yield _precision("All six", evolved, surveys)


def _precision(name: str, evolved: Sequence[Judged], surveys: Sequence[Judged]) -> Figure:
    ours, theirs = (measure(runs).tiers[Tier.RECOMMENDED] for runs in (evolved, surveys))
    return Figure(
        f"{name}: against the experts",
        str(ours),
        f"a survey's {theirs}",
        ours.precision >= theirs.precision,
    )


def _default_run(name: str, workspace: Workspace) -> tuple[list[Candidate], list[Figure]]:
    """Run the default evolution on loaded data. Return its reviewed candidates and its figures."""
    job, start = Job(), process_time()
    task = EvolutionTask(load_grammar(DEFAULT_GRAMMAR, job), EvolutionSettings())
    builder, first = RunBuilder(EVOLVE, task, workspace, Tolerance()), inf
    for item in builder.search(job):
        builder.add(item)
        if isinstance(item, EvolutionState) and item.generations[-1].recommended:
            first = min(first, process_time() - start)
    found = builder.reviewed(workspace.reviewer(Tolerance()), Decisions(), job)
    seconds, ended = process_time() - start, builder.run(complete=True)
    rows = [row for row in rows_of(found) if row.recommended]
    finds = [generation.recommended for generation in generations_of(ended)]
    rising = sum(later > earlier for earlier, later in pairwise(finds))
    return found, [
        Figure(
            f"{name}: recommended rows",
            f"{len(rows)}, {sum(row.is_beyond_survey for row in rows)} of them beyond a survey; "
            f"{len(found):,} candidates in {seconds:.1f} s of processor time",
            "5 rows",
            len(rows) >= 5,
        ),
        Figure(f"{name}: the first find", f"{first:.2f} s of processor time", "1 s", first <= 1),
        Figure(
            f"{name}: finds by generation",
            f"from {finds[0]} to {finds[-1]}, rising in {rising} of {len(finds)}; "
            f"{stop_reason_of(ended)}",
            "rising in 2",
            rising >= 2,
        ),
    ]


def recover(world: World, seed: int, scratch: Path, search: Search = Search.GUIDED) -> Outcome:
    """A rule is recovered if exactly its axiom, or the shape of that, is recommended.

    Only the recommendations that no survey finds are judged. One follows from the rules if it has
    no miss in a second graph made without noise, but fails in a third made without the rules.
    """
    ontology = world.write_ontology(scratch / "ontology.ttl")

    def opened(name: str, offset: int, noise: float, with_rules: bool = True) -> Workspace:
        data = world.write_data(scratch / name, seed + offset, noise, SIZES, with_rules)
        return open_workspace(ontology, DataSource((str(data),)), Job())

    noisy = opened("noisy.ttl", 0, NOISE)
    task = EvolutionTask(load_grammar(DEFAULT_GRAMMAR, Job()), EvolutionSettings(search, seed=seed))
    found = run_method(EVOLVE, task, noisy, Tolerance(), Job()).candidates
    spelt = {one.shape: one.statement for one in found if isinstance(one.statement, Axiom)}
    marked = (one for one in found if one.review.recommended and one.review.beyond_survey)
    advice = list({spelt.get(one.statement, one.statement) for one in marked})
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
