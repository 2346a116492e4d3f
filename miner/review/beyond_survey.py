"""Which statements no survey finds. That is told from their kind, without running one."""

from miner.evidence.sufficiency import passes
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Statement
from miner.model.claims import Claim, has_compound_subject, has_exception
from miner.review.axioms.compound import is_compound
from miner.review.rules.case import Context


def is_beyond_survey(statement: Statement, claim: Claim, context: Context) -> bool:
    """Tell whether the claim has a condition, an exception or a restriction inside another.

    The review of a survey adds an exception to a rule that nearly holds without it, so such a
    rule does not count.
    """
    if has_compound_subject(claim) or (isinstance(statement, ax.Axiom) and is_compound(statement)):
        return True
    if has_exception(claim):
        return not _holds_without_exception(claim, context)
    if not isinstance(claim.test, ex.Quantified):
        return False
    return any(isinstance(part, ex.Restriction) for part in ex.walk(claim.test.filler))


def _holds_without_exception(claim: Claim, context: Context) -> bool:
    assert claim.subject and isinstance(claim.test, ex.UnionOf)
    for option in claim.test.operands:
        counts = context.facts.count(ax.SubClassOf(claim.subject, option))
        if counts and passes(counts.confirmations, counts.reference, context.error_rate):
            return True
    return False
