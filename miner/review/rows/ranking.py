"""How much a recommendation tells, and the order of the rows that follows from it."""

from collections import defaultdict
from collections.abc import Sequence
from math import log2

from miner.evidence.sufficiency import wilson_interval
from miner.model import expressions as ex
from miner.model.candidates import Candidate
from miner.model.claims import Claim, disjoint_pair, named_pair
from miner.model.vocabulary import is_reserved
from miner.review.rows.rows import is_question

_OF_THE_HIERARCHY = 2.0
_OF_A_DEMAND = 1.0  # that a value be there, which most often finds something wrong with the data
_OF_ANY_OTHER = 0.8
_OF_A_DISJOINTNESS = 0.7
_OF_A_LABEL = 0.4
_WITH_EXCEPTIONS = 0.7


def gain(candidate: Candidate, claim: Claim) -> float:
    counts = candidate.counts
    trials = counts.confirmations if counts.smaller_side is None else counts.smaller_side
    certainty = wilson_interval(counts)[0] ** 4 * (_WITH_EXCEPTIONS if counts.exceptions else 1)
    return round(_worth(candidate, claim) * certainty * log2(1 + trials), 4)


def in_order(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The recommended, by class and by row, the best first; then the questions; then the rest."""
    recommended = [one for one in candidates if one.review.recommended]
    best: dict[str, float] = defaultdict(float)  # of each row and of each class
    for one in recommended:
        for key in (one.review.row, one.review.about or one.review.row):
            best[key] = max(best[key], one.review.gain)

    def rank(one: Candidate) -> tuple[float, str, float, str, float]:
        row, group = one.review.row, one.review.about or one.review.row
        return -best[group], group, -best[row], row, -one.review.gain

    questions = sorted(
        filter(is_question, candidates), key=lambda one: (-one.counts.reference, one.review.row)
    )
    rest = (one for one in candidates if not one.review.recommended and not is_question(one))
    return [*sorted(recommended, key=rank), *questions, *rest]


def _worth(candidate: Candidate, claim: Claim) -> float:
    if named_pair(candidate.statement):
        return _OF_THE_HIERARCHY
    if disjoint_pair(candidate.statement, claim):
        return _OF_A_DISJOINTNESS
    if claim.property and is_reserved(claim.property.iri):
        return _OF_A_LABEL
    return _OF_A_DEMAND if isinstance(claim.test, ex.SomeValuesFrom) else _OF_ANY_OTHER
