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
    """Values the candidates of one search. Nothing is worth anything twice."""

    def __init__(self, screening: Screening, context: Context) -> None:
        self._screening = screening
        self._context = context

    def __call__(self, candidate: Candidate) -> Worth:
        """Return the worth of the recommendations it leads to: itself, or what says it better."""
        counts, screening = candidate.counts, self._screening
        if not passes(counts.confirmations, counts.reference, self._context.error_rate):
            is_a_lead = candidate.accepted and self._is_simple_and_new(candidate)
            return _UNPROVEN if is_a_lead else _NOTHING
        finds = screening.add(candidate)
        values = (gain(find, screening.claims[find.statement][0]) for find in finds)
        return Worth(max(values, default=0.0) * _brevity(candidate), len(finds))

    def _is_simple_and_new(self, candidate: Candidate) -> bool:
        """Tell whether an unproven candidate is a lead. Some compound axiom fits any few nodes."""
        if not isinstance(axiom := candidate.statement, ax.Axiom):
            return True
        reasoner = self._context.statuses.reasoner
        return not is_compound(axiom) and reasoner.why(axiom, thorough=False) is None


def _brevity(candidate: Candidate) -> float:
    """Return a factor that is 1 for a plain statement, and less for a longer one."""
    if not isinstance(axiom := candidate.statement, ax.Axiom):
        return 1 / max(1, len(candidate.counts.constraints))
    return min(1.0, _PLAIN_PARTS / max(1, len(list(ax.parts(axiom)))))
