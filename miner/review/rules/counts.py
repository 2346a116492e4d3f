"""Rules on a candidate's own counts."""

from collections.abc import Iterator

from miner.evidence.sufficiency import LEAST_LOWER_BOUND, holds, lower_bound
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Counts
from miner.model.claims import is_domain, named_pair
from miner.review.rules.case import Case, Doubt
from miner.review.rules.terms import as_shapes
from miner.syntax.quantities import counted


def not_counted(case: Case) -> Doubt | None:
    counts = case.candidate.counts
    return None if counts.known else Doubt(f"It could not be counted: {counts.remark}.")


def too_many_misses(case: Case) -> Doubt | None:
    rate = case.context.error_rate
    for who, confirmed, trials in _tested(case.candidate.counts):
        if not holds(confirmed, trials, rate):
            return Doubt(f"{_tally(who, confirmed, trials)}, less than {(1 - rate) * 100:g}%.")
    return None


def too_few_trials(case: Case) -> Doubt | None:
    for who, confirmed, trials in _tested(case.candidate.counts):
        if not trials:
            return Doubt(f"{who} has no trials in the data.")
        if (low := lower_bound(confirmed, trials)) < LEAST_LOWER_BOUND:
            share = f"its true share may be as low as {int(low * 100)}%"
            return Doubt(f"{_tally(who, confirmed, trials)}, so {share}.")
    return None


def cautioned(case: Case) -> Doubt | None:
    return Doubt(case.candidate.caution) if case.candidate.caution else None


def contradicted(case: Case) -> Doubt | None:
    """OWL tolerates no exception: a reasoner finds an inconsistency, or invents facts."""
    if (pair := named_pair(case.statement)) and case.facts.are_twins(*pair):
        return None  # a question, which is never recommended with exceptions
    known = max(case.counts.exceptions, case.candidate.breaches)
    if case.counts.misses and case.claim.test and not is_domain(case.claim):
        breaches = case.facts.breaches(case.statement, case.claim)
        # Only `some` and its like can miss for no other reason than a value left unsaid.
        is_closed = isinstance(case.claim.test, ex.AllValuesFrom)
        if not isinstance(case.statement, ax.PropertyRange):
            known = max(known, case.counts.misses * is_closed if breaches is None else breaches)
    if not known:
        unknown = Doubt("The server could not tell whether its misses contradict it.")
        return unknown._replace(instead=as_shapes(case)) if case.counts.remark else None
    told = f"The data contradicts it in {counted(known, 'case')}. A shape reports those as errors."
    return Doubt(told, instead=as_shapes(case))


def _tested(counts: Counts) -> Iterator[tuple[str, int, int]]:
    yield "It", counts.confirmations, counts.reference
    for part in counts.constraints if len(counts.constraints) > 1 else ():
        yield "One of its constraints", part.trials - part.violations, part.trials


def _tally(who: str, confirmed: int, trials: int) -> str:
    return f"{who} holds in {confirmed:,} of {trials:,} trials"
