"""What a candidate is worth to a search, by the judgement that will later review it."""

from miner.evidence.sufficiency import passes
from miner.model import axioms as ax
from miner.model.candidates import Candidate, Worth
from miner.review.axioms.compound import is_compound
from miner.review.rows.ranking import gain
from miner.review.rules.case import Context
from miner.review.screening import Screening

_NOTHING = Worth()
_UNPROVEN = Worth(0.01)
_PLAIN_PARTS = 6  # of `City SubClassOf in some Country`, give or take


class Critic:
    """Nothing is worth anything twice, so keep one for a whole run."""

    def __init__(self, screening: Screening, context: Context) -> None:
        self._screening = screening
        self._context = context

    def __call__(self, candidate: Candidate) -> Worth:
        """That of the recommendations that it leads to: itself, or what says it better."""
        counts, screening = candidate.counts, self._screening
        if not passes(counts.confirmations, counts.reference, self._context.error_rate):
            return (
                _UNPROVEN if candidate.accepted and self._is_simple_and_new(candidate) else _NOTHING
            )
        finds = screening.add(candidate)
        values = (gain(one, screening.claims[one.statement][0]) for one in finds)
        return Worth(max(values, default=0.0) * _brevity(candidate), len(finds))

    def _is_simple_and_new(self, candidate: Candidate) -> bool:
        """Some compound axiom fits any few nodes, so one that is not proven is no lead either."""
        if not isinstance(axiom := candidate.statement, ax.Axiom):
            return True
        reasoner = self._context.statuses.reasoner
        return not is_compound(axiom) and reasoner.why(axiom, thorough=False) is None


def _brevity(candidate: Candidate) -> float:
    if not isinstance(axiom := candidate.statement, ax.Axiom):
        return 1 / max(1, len(candidate.counts.constraints))
    return min(1.0, _PLAIN_PARTS / max(1, len(list(ax.parts(axiom)))))
