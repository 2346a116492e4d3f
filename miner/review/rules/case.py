"""What a rule is shown, and what it answers."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from miner.evidence.sufficiency import passes
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Counts, Statement
from miner.model.claims import Claim, has_compound_subject
from miner.model.shapes import Shape
from miner.model.terms import Term
from miner.ontology.ontology import Ontology
from miner.ontology.ownership import Ownership
from miner.review.axioms.statuses import Statuses
from miner.review.confidence.estimating import Estimator
from miner.review.facts.facts import Facts
from miner.review.reasons import Wording
from miner.review.restating import Restater
from miner.review.stated_schema import StatedSchema
from miner.review.taxonomy import Taxonomy


@dataclass(frozen=True)
class Context:
    """What all the candidates of a run are judged against."""

    ontology: Ontology
    ownership: Ownership
    schema: StatedSchema
    statuses: Statuses
    facts: Facts
    taxonomy: Taxonomy
    restater: Restater
    estimator: Estimator
    wording: Wording
    error_rate: float


class Case(NamedTuple):
    """One claim of one candidate, put before the rules."""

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
        """Return the facts as the candidate's kind sees them."""
        return self.context.facts.as_written if self.is_shape else self.context.facts

    def name(self, term: Term) -> str:
        return self.context.wording.name(term)

    def passes(self, confirmations: int, trials: int) -> bool:
        """Tell whether such counts would be good enough to recommend."""
        return passes(confirmations, trials, self.context.error_rate)

    def are_many(self, nodes: int) -> bool:
        """Tell whether so many nodes could carry a recommendation by themselves."""
        return self.passes(nodes, nodes)

    def would_pass(self, statement: Statement) -> bool:
        counts = self.facts.count(statement)
        return counts is not None and self.passes(counts.confirmations, counts.reference)

    def expecting(self, wanted: ex.Expression) -> tuple[Statement, ...]:
        """Return the same statement, but expecting another class or datatype."""
        return self.context.restater.expecting(self.statement, self.claim, wanted)

    def as_shapes(self) -> tuple[Statement, ...]:
        """Return the shapes that say what the axiom says.

        Where all values fit, `some` is plainer as sh:class beside the sh:minCount of its row.
        """
        axiom, restater = self.statement, self.context.restater
        assert isinstance(axiom, ax.Axiom)
        match axiom:
            case ax.SubClassOf(
                _, ex.SomeValuesFrom(property, ex.Class() | ex.Datatype() as filler)
            ):
                if filler != ex.THING and not has_compound_subject(self.claim):
                    only = replace(axiom, sup=ex.AllValuesFrom(property, filler))
                    plain = restater.shapes_of(only)
                    if plain and all(map(self.would_pass, plain)):
                        return plain
        return restater.shapes_of(axiom)


class Doubt(NamedTuple):
    """What a rule has against a candidate."""

    explanation: str
    because: tuple[Statement, ...] = ()  # rejecting one of these lifts the doubt
    instead: tuple[Statement, ...] = ()  # what would say it better


CANNOT_TELL = Doubt(
    "Whether the data could have refuted it cannot be told from this run's counts alone."
)
