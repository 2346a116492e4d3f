"""How much a recommendation tells, and the order of the rows that follows from it."""

from collections import defaultdict
from collections.abc import Sequence
from math import log2

from miner.evidence.sufficiency import wilson_interval
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import LIKELY, SURE, Candidate
from miner.model.claims import Claim, disjoint_pair, named_pair
from miner.model.vocabulary import is_reserved
from miner.review.rows.rows import is_question

# What a claim is worth, for as many trials.
_OF_THE_HIERARCHY = 2.0
_OF_A_DEMAND = 1.0  # that a value be there, which most often finds something wrong with the data
_OF_ANY_OTHER = 0.8
_OF_A_DISJOINTNESS = 0.7
_WITH_EXCEPTIONS = 0.7
_OF_FILLER = 0.01  # "only IRI" or "has a label"; its gain stays below that of any other claim
_MOST_GAIN_OF_FILLER = 0.5


def gain(candidate: Candidate, claim: Claim) -> float:
    """Return how much the candidate tells: its worth, by its certainty and its trials."""
    counts = candidate.counts
    trials = counts.confirmations if counts.smaller_side is None else counts.smaller_side
    lowest_share, _ = wilson_interval(counts)
    certainty = lowest_share**4 * (_WITH_EXCEPTIONS if counts.exceptions else 1)
    return round(_worth(candidate, claim) * certainty * log2(1 + trials), 4)


def in_order(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Return the recommended by class and row, then the questions, then the rest as they came.

    Rows that are marked as beyond a survey come before all others, by confidence. Then the class
    with the highest gain comes first. Within it come the sure rows, the likely ones and the others,
    each by gain, and last those that are only filler.
    """
    recommended = [candidate for candidate in candidates if candidate.review.recommended]
    best_gain: dict[str, float] = defaultdict(float)  # of each row and of each class
    lowest_rate: dict[str, float] = defaultdict(lambda: 1.0)  # of each row
    for candidate in recommended:
        review = candidate.review
        for key in (review.row, review.about or review.row):
            best_gain[key] = max(best_gain[key], review.gain)
        rate = review.confidence.rate if review.confidence else 0
        lowest_rate[review.row] = min(lowest_rate[review.row], rate)

    def rank(candidate: Candidate) -> tuple[float, str, int, float, str, float]:
        row, gain = candidate.review.row, candidate.review.gain
        group = candidate.review.about or row
        tier = _tier(lowest_rate[row], best_gain[row])
        return -best_gain[group], group, tier, -best_gain[row], row, -gain

    questions = sorted(
        filter(is_question, candidates),
        key=lambda question: (-question.counts.reference, question.review.row),
    )
    rest = (
        other for other in candidates if not other.review.recommended and not is_question(other)
    )
    marked_rows = (form.review.row for form in recommended if form.review.beyond_survey)
    marked = {row: lowest_rate[row] for row in marked_rows}
    recommended.sort(key=lambda form: (-marked.get(form.review.row, -1), rank(form)))
    return [*recommended, *questions, *rest]


def _tier(lowest_rate: float, best_gain: float) -> int:
    """Return the place of a row's kind: sure, likely, her call, or only filler."""
    if best_gain <= _MOST_GAIN_OF_FILLER:
        return 3
    if lowest_rate >= SURE:
        return 0
    return 1 if lowest_rate >= LIKELY else 2


def _worth(candidate: Candidate, claim: Claim) -> float:
    if named_pair(candidate.statement):
        return _OF_THE_HIERARCHY
    if disjoint_pair(candidate.statement, claim):
        return _OF_A_DISJOINTNESS
    is_of_remarks = claim.property is not None and is_reserved(claim.property.iri)
    if is_of_remarks or isinstance(claim.constraint, sh.NodeKind):
        return _OF_FILLER
    return _OF_A_DEMAND if isinstance(claim.test, ex.SomeValuesFrom) else _OF_ANY_OTHER
