"""Statuses, recommendations and their rank, for the candidates of any method."""

from collections.abc import Iterable
from dataclasses import replace

from miner.evidence.dataset import Dataset
from miner.jobs import Job
from miner.model.candidates import Candidate, Review, Statement, Status, Tolerance
from miner.ontology.ontology import Ontology
from miner.review.confidence import wilson_interval
from miner.syntax.names import Names


class Reviewer:
    def __init__(
        self, ontology: Ontology, data: Dataset | None, names: Names, tolerance: Tolerance
    ) -> None:
        self._ontology = ontology
        self._tolerance = tolerance

    def with_status(self, candidate: Candidate) -> Candidate:
        asserted = candidate.statement in self._ontology.axioms
        return replace(candidate, review=Review(Status.ASSERTED if asserted else Status.NEW))

    def review(
        self,
        candidates: Iterable[Candidate],
        job: Job,
        accepted: Iterable[Statement] = (),
        rejected: Iterable[Statement] = (),
    ) -> list[Candidate]:
        reviewed = []
        for one in map(self.with_status, candidates):
            passes = (
                one.review.status == Status.NEW
                and not one.caution
                and one.counts.share >= 1 - self._tolerance.error_rate
                and wilson_interval(one.counts)[0] >= 0.8
            )
            review = replace(one.review, recommended=passes, hidden_as="" if passes else "weak")
            reviewed.append(replace(one, review=review))
        return sorted(reviewed, key=lambda one: not one.review.recommended)
