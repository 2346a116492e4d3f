"""What the ontology's own restrictions and shapes already say of each property."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Statement
from miner.model.claims import Claim, Claims, is_domain, owner_of
from miner.model.datatypes import with_supertypes
from miner.model.hierarchy import Hierarchy
from miner.model.property_summary import Demand, ValueKind, demand_of
from miner.model.subsumption.classes import is_subsumed
from miner.model.subsumption.constraints import ShapeLogic
from miner.model.terms import Term
from miner.model.vocabulary import SH
from miner.ontology.ontology import Ontology
from miner.syntax.statements import id_of, text_of


class Stated(NamedTuple):
    """A claim that the user has made, and the axiom or the shape of one part that makes it."""

    claim: Claim
    statement: Statement


class StatedSchema:
    """The user's decisions about her properties, whether she wrote them in OWL or in SHACL."""

    def __init__(self, ontology: Ontology, claims: Claims, hierarchy: Hierarchy) -> None:
        self._ontology = ontology
        self._claims = claims
        self._hierarchy = hierarchy
        self._logic = ShapeLogic(lambda lower, upper: upper in hierarchy.ancestors(lower))
        self._by_property: dict[Term, list[Stated]] = {}
        self._applying: dict[tuple[ex.Expression | None, ex.Property], list[Stated]] = {}

    def about(self, property: ex.Property) -> list[Stated]:
        """Return what is stated of the property, in its direction, on classes or everywhere."""
        if property.iri not in self._by_property:
            stated = [*self._in_axioms(property.iri), *self._in_shapes.get(property.iri, ())]
            self._by_property[property.iri] = stated
        return [
            stated
            for stated in self._by_property[property.iri]
            if stated.claim.property and stated.claim.property.inverse == property.inverse
        ]

    def applying_to(self, claim: Claim) -> list[Stated]:
        """Return what is stated of the claim's property for all of the claim's subjects."""
        if not claim.property:
            return []
        if (key := (claim.subject, claim.property)) not in self._applying:
            self._applying[key] = [
                stated
                for stated in self.about(claim.property)
                if stated.claim.subject is None
                or self.is_within(claim.subject, stated.claim.subject)
            ]
        return self._applying[key]

    def saying(self, claim: Claim) -> list[Stated]:
        """Return what is stated that says as much as the claim. It is empty if nothing does."""
        return self._premises(claim, self.applying_to(claim))

    def shapes_saying(self, shape: sh.Shape) -> tuple[Statement, ...]:
        """Return her shapes that say all that this one does, on its class or on one above."""
        premises: list[Stated] = []
        for claim in self._claims.of(shape):
            given = [s for s in self.applying_to(claim) if isinstance(s.statement, sh.Shape)]
            if not given or not (saying := self._premises(claim, given)):
                return ()
            premises += saying
        return tuple(dict.fromkeys(stated.statement for stated in premises))

    def _premises(self, claim: Claim, given: list[Stated]) -> list[Stated]:
        """Return those of the given that say as much as the claim, whoever its subjects are."""
        if is_domain(claim):
            domains = (stated for stated in given if is_domain(stated.claim))
            return [s for s in domains if self.is_within(s.claim.test, claim.test)][:1]
        if not (wanted := demand_of(claim)):
            return [stated for stated in given if self._implies(stated.claim, claim)][:1]
        demands = [(demand, stated) for stated in given if (demand := demand_of(stated.claim))]
        needs: list[list[Stated]] = []
        if wanted.least:
            needs.append([stated for demand, stated in demands if demand.least >= wanted.least])
        if wanted.most is not None:
            needs.append([stated for demand, stated in demands if _caps(demand, wanted)])
        if wanted.kind and (wanted.of_all or wanted.least):
            typing = [(demand, stated) for demand, stated in demands if _types(demand, wanted)]
            needs.append([s for demand, s in typing if self._fits(demand.kind, wanted.kind)])
        return list(dict.fromkeys(options[0] for options in needs)) if all(needs) else []

    def is_within(self, narrow: ex.Expression | None, wide: ex.Expression | None) -> bool:
        """Tell whether the hierarchies of classes and datatypes put one inside the other."""
        match narrow, wide:
            case (None, _) | (_, None):
                return False
            case ex.UnionOf(options), _:
                return all(self.is_within(option, wide) for option in options)
            case ex.DatatypeRestriction(datatype), ex.Datatype():
                return self.is_within(datatype, wide)
            case ex.Datatype(lower), ex.Datatype(upper):
                return upper in with_supertypes(lower)
            case ex.Datatype(), ex.UnionOf(options):
                return any(self.is_within(narrow, option) for option in options)
        assert narrow and wide
        return is_subsumed(narrow, wide, self._hierarchy)

    def _fits(self, kind: ValueKind | None, wanted: ValueKind) -> bool:
        match kind and kind.identity, wanted.identity:
            case None, _:
                return False
            case sh.NodeKind() as stated, sh.NodeKind() as node_kind:
                return self._logic.implies(stated, node_kind)
            case stated, sh.NodeKind(node_kind) if isinstance(stated, ex.Expression):
                return ex.is_data_range(stated) == (node_kind == SH.Literal)
            case stated, other if isinstance(stated, ex.Expression):
                return isinstance(other, ex.Expression) and self.is_within(stated, other)
        return False

    def _implies(self, stated: Claim, wanted: Claim) -> bool:
        if stated.constraint and wanted.constraint:
            return self._logic.implies(stated.constraint, wanted.constraint)
        return stated.test is not None and stated.test == wanted.test

    def _in_axioms(self, property: Term) -> list[Stated]:
        stated = [
            Stated(claim, axiom)
            for axiom in self._ontology.axioms_mentioning(property)
            for simple in ax.conjunct_by_conjunct(axiom)
            for claim in self._claims.of(simple)
            if claim.test and _is_about(claim) == property
        ]
        return sorted(stated, key=lambda item: text_of(item.statement))

    @cached_property
    def _in_shapes(self) -> dict[Term, list[Stated]]:
        by_property = defaultdict(list)
        for shape in self._ontology.held_shapes.singly():
            for claim in self._claims.of(shape):
                if property := _is_about(claim):
                    by_property[property].append(Stated(claim, shape))
        for stated in by_property.values():
            stated.sort(key=lambda item: id_of(item.statement))
        return by_property


def _is_about(claim: Claim) -> Term | None:
    """Return the claim's property, if the claim is made of named classes or of any subject."""
    is_plain = claim.subject is None or owner_of(claim) or isinstance(claim.subject, ex.UnionOf)
    return claim.property.iri if claim.property and is_plain else None


def _caps(demand: Demand, wanted: Demand) -> bool:
    """Tell whether the demand allows no more values than the wanted one does."""
    if demand.most is None or wanted.most is None:
        return False
    return demand.most <= wanted.most and demand.kind in (None, wanted.kind)


def _types(demand: Demand, wanted: Demand) -> bool:
    """Tell whether the demand gives a kind to as many values as the wanted one does."""
    return demand.of_all or (not wanted.of_all and demand.least >= wanted.least)
