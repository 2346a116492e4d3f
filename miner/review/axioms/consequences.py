"""What a reasoner makes of the data that does not fit an axiom.

OWL has no violations: such data either contradicts the axiom or is completed to fit it.
"""

from typing import assert_never

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Statement
from miner.review.reasons import Wording
from miner.syntax.quantities import counted

_INCONSISTENT = "The ontology together with this data would be inconsistent."
_MERGES = "A reasoner would infer that different individuals are the same."
_ADDS_TRIPLES = "A reasoner would infer the missing triples."


def can_change_individuals(statement: Statement) -> bool:
    """Tell whether a reasoner could use the statement to retype, merge or contradict individuals.

    A shape cannot. Nor can `some` or `min`, for which a reasoner supposes values that it leaves
    unnamed.
    """
    match statement:
        case ax.SubClassOf(_, ex.SomeValuesFrom() | ex.Cardinality(ex.Bound.MIN)):
            return False
    return isinstance(statement, ax.Axiom)


def consequence(candidate: Candidate, wording: Wording) -> str:
    """Return the end of a sentence about an axiom with known exceptions, or nothing."""
    count = max(candidate.counts.exceptions, candidate.breaches)
    if not count or not isinstance(axiom := candidate.statement, ax.Axiom):
        return ""
    return f"has {counted(count, 'known exception')}. {_effect(axiom, wording)}"


def _effect(axiom: ax.Axiom, wording: Wording) -> str:
    match axiom:
        case ax.SubClassOf(_, sup) | ax.PropertyDomain(_, sup) | ax.PropertyRange(_, sup):
            return _effect_of_membership(sup, wording)
        case ax.Characteristic(ax.Trait.FUNCTIONAL, ex.DataProperty()):
            return _INCONSISTENT
        case ax.Characteristic(ax.Trait.FUNCTIONAL | ax.Trait.INVERSE_FUNCTIONAL) | ax.HasKey():
            return _MERGES
        case (
            ax.Characteristic(ax.Trait.ASYMMETRIC | ax.Trait.IRREFLEXIVE)
            | ax.DisjointClasses()
            | ax.DisjointProperties()
        ):
            return _INCONSISTENT
        case ax.EquivalentClasses():
            return "A reasoner would infer that they are in both classes."
        case ax.DisjointUnion():
            return "A reasoner would find an inconsistency, or give them new classes."
        case (
            ax.SubPropertyOf()
            | ax.PropertyChain()
            | ax.EquivalentProperties()
            | ax.InverseProperties()
            | ax.Characteristic()
            | ax.OtherAxiom()
        ):
            return _ADDS_TRIPLES
    assert_never(axiom)


def _effect_of_membership(expression: ex.Expression, wording: Wording) -> str:
    """Return what a reasoner does with nodes that must be members and are not known to be."""
    match expression:
        case _ if ex.is_data_range(expression):
            return _INCONSISTENT
        case ex.ComplementOf() | ex.Cardinality(ex.Bound.MAX, 0):
            return _INCONSISTENT
        case ex.Class():
            return f"A reasoner would infer new instances of {wording.name(expression)}."
        case ex.AllValuesFrom(_, filler):
            return _effect_of_membership(filler, wording)
        case ex.Cardinality(ex.Bound.MAX, _, property):
            return _INCONSISTENT if isinstance(property, ex.DataProperty) else _MERGES
        case ex.Cardinality(ex.Bound.EXACT, _, property):
            surplus = "an inconsistency" if isinstance(property, ex.DataProperty) else "sameness"
            return f"A reasoner would infer unnamed values for too few, and {surplus} for too many."
        case ex.OneOf():
            return _MERGES
        case ex.HasValue() | ex.HasSelf():
            return _ADDS_TRIPLES
        case ex.SomeValuesFrom() | ex.Cardinality():
            return "A reasoner would infer values that the data does not name."
    return "A reasoner would infer that they fit it all the same."
