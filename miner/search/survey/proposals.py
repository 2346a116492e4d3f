"""What the parts of the survey hand in."""

from typing import NamedTuple

from miner.model import shapes as sh
from miner.model.axioms import Axiom
from miner.model.candidates import Counts, Statement
from miner.model.terms import Term
from miner.syntax.shacl.translation import Translator, owned_by


class Proposal(NamedTuple):
    """A statement that a part of the survey has found, with its counts if they are known."""

    statement: Statement
    counts: Counts | None = None  # None where the products only showed it to be worth counting


def proposed_axiom(axiom: Axiom, confirmed: int, trials: int) -> Proposal:
    """Propose an axiom. If it has misses, the dataset must count which are exceptions."""
    return Proposal(axiom, Counts(trials, confirmed) if confirmed == trials else None)


def class_shape(translator: Translator, term: Term, constraint: sh.Constraint) -> sh.Shape:
    """Return the shape that puts one constraint on the instances of a class."""
    return owned_by(term, translator.for_class(term, [constraint]))
