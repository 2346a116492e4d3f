"""A class gets one definition: a second would also say that the two expressions are equal."""

from collections.abc import Collection, Mapping

from miner.model import axioms as ax
from miner.model.candidates import Candidate, Review, Status
from miner.model.terms import Term
from miner.review.reasons import Hidden, Objection


def runners_up(
    candidates: Mapping[ax.Axiom, Candidate],
    reviews: Mapping[ax.Axiom, Review],
    passing: Collection[ax.Axiom],
) -> dict[ax.Axiom, Objection]:
    """Those that pass, but come after a definition that passes or that the ontology has."""
    learnt = {axiom: one.fit.defined for axiom, one in candidates.items() if one.fit}
    # What is recommended before the choice is what the user has accepted.
    chosen: dict[Term, ax.Axiom] = {
        term: axiom for axiom, term in learnt.items() if reviews[axiom].recommended
    }
    objections = {}
    for axiom, term in learnt.items():
        if axiom in passing and term in chosen:
            told = "A class needs one definition, and another comes first."
            objections[axiom] = Objection(Hidden.CAUTION, told, (chosen[term],), "second best")
        elif axiom in passing or reviews[axiom].status in (Status.ASSERTED, Status.ENTAILED):
            chosen.setdefault(term, axiom)
    return objections
