"""How long review takes: after a survey, after each acceptance, and after a long evolution."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from benchmarks.harness import Figure, timed
from benchmarks.suites.quality import opened
from benchmarks.topic_graph import write_topic_graph
from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Candidate, Tolerance
from miner.model.vocabulary import RDF
from miner.review.reviewer import Reviewer
from miner.search.survey.surveying import SurveySettings, survey
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import Workspace, open_workspace

SHAPES = 100_000


def run(scratch: Path) -> Iterator[Figure]:
    topics = DataSource((str(write_topic_graph(scratch / "topics.nt")),))
    workspace, tolerance = open_workspace(None, topics, Job()), Tolerance(0.5)
    shapes = score(evolved_shapes(workspace), workspace.dataset, tolerance, Job())
    yield from measured("shapes on the topic graph", workspace, shapes, tolerance, 2)
    for name, with_ontology in (("Mondial", True), ("DBpedia77k", False), ("DBpedia77k", True)):
        workspace = opened(name, with_ontology)
        found = list(survey(workspace.dataset, SurveySettings(), Job()))
        what = f"candidates of {name}, {'with' if with_ontology else 'without'} its ontology"
        yield from measured(what, workspace, found, Tolerance())


def evolved_shapes(workspace: Workspace) -> list[sh.Shape]:
    """Of the pairs of classes that share an instance, those that hold most often."""
    typed = workspace.dataset.typed
    types = typed.types.matrix(len(typed.graph.terms), len(typed.classes))
    overlaps = (types.T @ types).tocoo()
    best = np.argsort(-overlaps.data / overlaps.diagonal()[overlaps.row], kind="stable")
    best = best[overlaps.row[best] != overlaps.col[best]][:SHAPES]
    return [
        sh.Shape(
            frozenset({sh.on_path(RDF.type, sh.HasValue(typed.classes[other]))}),
            targets=frozenset({sh.Target(sh.TargetKind.CLASS, typed.classes[one])}),
        )
        for one, other in zip(overlaps.row[best], overlaps.col[best], strict=True)
    ]


def measured(
    what: str,
    workspace: Workspace,
    candidates: Sequence[Candidate],
    tolerance: Tolerance,
    target: float | None = None,
) -> Iterator[Figure]:
    reviewer = Reviewer(workspace.ontology, workspace.dataset, workspace.names, tolerance)
    first, reviewed = timed(lambda: reviewer.review(candidates, Job()))
    again, _ = timed(lambda: reviewer.review(candidates, Job(), [reviewed[0].statement]))
    chosen = sum(one.review.recommended for one in reviewed)
    yield Figure(
        f"Review {len(candidates):,} {what} ({chosen:,} recommended)",
        f"{first:.2f} s, and {again:.2f} s after an acceptance",
        f"{target:g} s" if target else "",
        first <= target if target else None,
    )
