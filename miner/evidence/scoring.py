"""From counts to a scored candidate."""

from collections.abc import Sequence

from miner.evidence import possibility
from miner.evidence.dataset import Dataset
from miner.jobs import Job
from miner.model.axioms import Axiom
from miner.model.candidates import Candidate, Counts, Statement, Tolerance
from miner.model.shapes import Shape


def score(
    statements: Sequence[Statement], data: Dataset, tolerance: Tolerance, job: Job
) -> list[Candidate]:
    return judge(statements, data.count(statements, job), data, tolerance)


def judge(
    statements: Sequence[Statement], counts: Sequence[Counts], data: Dataset, tolerance: Tolerance
) -> list[Candidate]:
    """For statements that are already counted."""
    return [
        Candidate(statement, counted, shape=statement)
        if isinstance(statement, Shape)
        else axiom_candidate(statement, counted, data.translator.shape_of(statement))
        for statement, counted in zip(statements, counts, strict=True)
    ]


def axiom_candidate(axiom: Axiom, counts: Counts, shape: Shape | None = None) -> Candidate:
    if not counts.known:
        return Candidate(axiom, counts, shape=shape)
    ari = possibility.ari(counts)
    accepted = ari >= possibility.ACCEPTED_FROM_ARI
    return Candidate(axiom, counts, accepted, possibility.fitness(counts), ari, shape=shape)
