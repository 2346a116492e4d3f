"""Rules on a candidate's own counts."""

from collections.abc import Iterator
from typing import NamedTuple

from miner.evidence.sufficiency import LEAST_LOWER_BOUND, holds, lower_bound
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Counts
from miner.model.claims import is_domain, named_pair
from miner.review.rules.case import Case, Doubt
from miner.syntax.quantities import counted


class _Tested(NamedTuple):
    """The candidate or one of its constraints, with how it fared."""

    subject: str
    confirmations: int
    trials: int

    def __str__(self) -> str:
        return f"{self.subject} holds in {self.confirmations:,} of {self.trials:,} trials"


def not_counted(case: Case) -> Doubt | None:
    counts = case.candidate.counts
    return None if counts.known else Doubt(f"It could not be counted: {counts.remark}.")


def too_many_misses(case: Case) -> Doubt | None:
    error_rate = case.context.error_rate
    for tested in _tested(case.candidate.counts):
        if not holds(tested.confirmations, tested.trials, error_rate):
            return Doubt(f"{tested}, less than {(1 - error_rate) * 100:g}%.")
    return None


def too_few_trials(case: Case) -> Doubt | None:
    for tested in _tested(case.candidate.counts):
        if not tested.trials:
            return Doubt(f"{tested.subject} has no trials in the data.")
        lowest = lower_bound(tested.confirmations, tested.trials)
        if lowest < LEAST_LOWER_BOUND:
            return Doubt(f"{tested}, so its true share may be as low as {int(lowest * 100)}%.")
    return None


def cautioned(case: Case) -> Doubt | None:
    """Pass on what the search itself has against the candidate."""
    return Doubt(case.candidate.caution) if case.candidate.caution else None


def contradicted(case: Case) -> Doubt | None:
    """Doubt an axiom with a known exception, and offer its shape.

    OWL tolerates no exception: a reasoner finds an inconsistency, or invents facts.
    """
    if (pair := named_pair(case.statement)) and case.facts.are_twins(*pair):
        return None  # a question, which is never recommended with exceptions
    if exceptions := _known_exceptions(case):
        explanation = f"The data contradicts it in {counted(exceptions, 'case')}."
        if isinstance(case.statement, ax.PropertyChain):
            return Doubt(explanation)  # the shapes of its properties report those more plainly
        return Doubt(f"{explanation} A shape reports those as errors.", instead=case.as_shapes())
    if case.counts.remark:
        explanation = "The server could not tell whether its misses contradict it."
        return Doubt(explanation, instead=case.as_shapes())
    return None


def _known_exceptions(case: Case) -> int:
    claim, counts = case.claim, case.counts
    exceptions = max(counts.exceptions, case.candidate.breaches)
    is_of_the_property = is_domain(claim) or isinstance(case.statement, ax.PropertyRange)
    if not counts.misses or not claim.test or is_of_the_property:
        return exceptions
    breaches = case.facts.breaches(case.statement, claim)
    if breaches is None:
        # Only `some` and its like can miss for no other reason than a value left unsaid.
        breaches = counts.misses if isinstance(claim.test, ex.AllValuesFrom) else 0
    return max(exceptions, breaches)


def _tested(counts: Counts) -> Iterator[_Tested]:
    yield _Tested("It", counts.confirmations, counts.reference)
    if len(counts.constraints) > 1:
        for part in counts.constraints:
            yield _Tested("One of its constraints", part.trials - part.violations, part.trials)
