"""What a rule is shown, and what it answers."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from miner.evidence.sufficiency import passes
from miner.model.candidates import Candidate, Counts, Statement
from miner.model.claims import Claim
from miner.model.shapes import Shape
from miner.model.terms import Term
from miner.ontology.ontology import Ontology
from miner.ontology.ownership import Ownership
from miner.review.axioms.statuses import Statuses
from miner.review.facts.facts import Facts
from miner.review.reasons import Wording
from miner.review.restating import Restater
from miner.review.taxonomy import Taxonomy


@dataclass(frozen=True)
class Context:
    """What all the candidates of a run are judged against."""

    ontology: Ontology
    ownership: Ownership
    statuses: Statuses
    facts: Facts
    taxonomy: Taxonomy
    restater: Restater
    wording: Wording
    error_rate: float

    @cached_property
    def own_classes(self) -> list[Term]:
        return list(filter(self.ownership.owns, self.ontology.classes))


class Case(NamedTuple):
    """One claim of one candidate."""

    candidate: Candidate
    claim: Claim
    counts: Counts  # of this claim
    context: Context

    @property
    def statement(self) -> Statement:
        return self.candidate.statement

    @property
    def is_shape(self) -> bool:
        return isinstance(self.candidate.statement, Shape)

    @property
    def facts(self) -> Facts:
        return self.context.facts.as_written if self.is_shape else self.context.facts

    def name(self, term: Term) -> str:
        return self.context.wording.name(term)

    def passes(self, confirmations: int, trials: int) -> bool:
        return passes(confirmations, trials, self.context.error_rate)

    def would_pass(self, statement: Statement) -> bool:
        counts = self.facts.count(statement)
        return counts is not None and self.passes(counts.confirmations, counts.reference)


class Doubt(NamedTuple):
    explanation: str
    because: tuple[Statement, ...] = ()  # rejecting one of these lifts the doubt
    instead: tuple[Statement, ...] = ()  # what would say it better


CANNOT_TELL = Doubt(
    "Whether the data could have refuted it cannot be told from this run's counts alone."
)
