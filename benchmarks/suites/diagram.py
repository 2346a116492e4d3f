"""The diagram of each class at each reach: its time, and whether anything overlaps."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.corpus_graphs import opened, surveyed
from benchmarks.harness import Figure, timed
from miner.reports.schema.layout import Diagram, lay_out
from miner.reports.schema.schema import Schema, standings
from miner.reports.schema.selection import REACHES, Reach, select
from miner.workflows.schema.schemas import background_in
from tests.support.diagrams import overlaps


def run(scratch: Path) -> Iterator[Figure]:
    return map(_figure, ("example", "Mondial", "soda", "DBpedia77k"))


def _figure(name: str) -> Figure:
    workspace = opened(name)
    drawn = standings(surveyed(workspace).candidates)
    describing, schema = timed(
        lambda: Schema(background_in(workspace, None), drawn, workspace.names)
    )

    def draw(focus: list[str], reach: Reach) -> Diagram:
        return lay_out(schema, select(schema, focus, reach))

    views = [([term], reach) for reach in REACHES if reach.steps for term in schema.sizes]
    views += [([], reach) for reach in REACHES if not reach.steps]
    times, diagrams = zip(*(timed(partial(draw, *view)) for view in views), strict=True)
    overlapping = sum(bool(overlaps(one)) for one in diagrams)
    return Figure(
        f"{name}: {len(views)} diagrams of {len(schema.sizes)} classes",
        f"describing {describing:.2f} s; layout {median(times):.3f} s, at most {max(times):.2f} s;"
        f" {overlapping} with overlaps",
        "1 s, none",
        describing + max(times) < 1 and not overlapping,
    )
