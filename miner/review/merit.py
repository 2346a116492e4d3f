"""What can be held against any candidate by itself, axiom or shape."""

from collections.abc import Collection

from miner.model.candidates import Candidate, Statement, Tolerance
from miner.review.confidence import threshold_objection
from miner.review.reasons import Hidden, Objection

_REJECTED = Objection(Hidden.REJECTED, "You rejected it.")


def own_objection(
    candidate: Candidate, tolerance: Tolerance, rejected: Collection[Statement]
) -> Objection | None:
    if rejected and candidate.statement in rejected:
        return _REJECTED
    if objection := threshold_objection(candidate.counts, tolerance):
        return objection
    return Objection(Hidden.CAUTION, candidate.caution) if candidate.caution else None
