"""The choice among learnt definitions.

A class gets one: a second would also say that the two expressions are equal.
"""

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
    """Object to each definition that comes after one which passes, or which the ontology has."""
    defines = {axiom: learnt.fit.defined for axiom, learnt in candidates.items() if learnt.fit}
    # What is recommended before the choice is what the user has accepted.
    chosen: dict[Term, ax.Axiom] = {
        term: axiom for axiom, term in defines.items() if reviews[axiom].recommended
    }
    objections = {}
    for axiom, term in defines.items():
        if axiom in passing and term in chosen:
            objections[axiom] = Objection(
                Hidden.CAUTION,
                "A class needs one definition, and another comes first.",
                because=(chosen[term],),
                rule="second-best as a definition",
            )
        elif axiom in passing or reviews[axiom].status in (Status.ASSERTED, Status.ENTAILED):
            chosen.setdefault(term, axiom)
    return objections
