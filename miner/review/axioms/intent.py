"""Axioms that a reasoner would allow, but that would not do what the user means."""

from functools import cached_property

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Statement
from miner.model.datatypes import with_supertypes
from miner.model.terms import Term
from miner.model.vocabulary import RDF
from miner.ontology.ontology import Ontology
from miner.review.axioms.compound import subjects
from miner.review.axioms.consequences import merging_property
from miner.review.reasons import Objection, Wording, weak


class Intent:
    def __init__(self, ontology: Ontology, wording: Wording) -> None:
        self._ontology = ontology
        self._wording = wording

    def objection(self, candidate: Candidate) -> Objection | None:
        if not all(map(_is_counted_whole, subjects(candidate.statement))):
            return weak(
                "In OWL, `only`, `max` and `not` are also true of things with no value or class at "
                "all. It would apply to those too, and the counts are no evidence about them."
            )
        if (property := merging_property(candidate)) and property.iri in self._asserted_properties:
            return weak(
                "The ontology itself describes individuals with this property, and its exceptions "
                "could make a reasoner take different ones for the same."
            )
        return self._narrowed_datatype(candidate.statement)

    def _narrowed_datatype(self, statement: Statement) -> Objection | None:
        """Whole numbers so far are no reason to forbid the decimals that the ontology allows."""
        match statement:
            case ax.PropertyRange(property, ex.Datatype(narrow)) | ax.SubClassOf(
                _, ex.AllValuesFrom(property, ex.Datatype(narrow))
            ):
                for wide in with_supertypes(narrow)[1:-1]:
                    stated = ax.PropertyRange(property, ex.Datatype(wide))
                    if wide != RDF.PlainLiteral and stated in self._ontology.axioms:
                        told = self._wording.quoted([stated])
                        return weak(f"It narrows {told} only to what the data happens to hold.")
        return None

    @cached_property
    def _asserted_properties(self) -> set[Term]:
        return {predicate for _, predicate, _ in self._ontology.triples}


def _is_counted_whole(expression: ex.Expression) -> bool:
    """Whether only something that the data says of a node can make it a member."""
    if isinstance(expression, ex.UnionOf):
        return all(map(_is_counted_whole, expression.operands))
    parts = ex.conjuncts(expression)
    positive = [part for part in parts if _is_positive(part)]
    present = {part.property for part in positive if isinstance(part, ex.Restriction)}
    limited = {part.property for part in parts if isinstance(part, ex.AllValuesFrom)}
    return bool(positive) and limited <= present


def _is_positive(expression: ex.Expression) -> bool:
    match expression:
        case ex.Cardinality(bound, count):
            return bound != ex.Bound.MAX and count > 0
        case ex.UnionOf():
            return _is_counted_whole(expression)
    return not isinstance(expression, ex.AllValuesFrom | ex.ComplementOf)
