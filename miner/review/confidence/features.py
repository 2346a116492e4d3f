"""What tells claims that experts confirm from those that they do not.

The features of a claim are words for the user, and keys of the table of rates. After a change
here, rebuild the table. None depends on the language that the user reads labels in.
"""

from collections.abc import Iterator

from miner.evidence.sufficiency import FEWEST_OF_A_KIND
from miner.graph.relation import Relation
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model import texts
from miner.model.candidates import Statement
from miner.model.claims import (
    Claim,
    disjoint_pair,
    has_compound_subject,
    has_exception,
    is_domain,
    named_class,
    named_pair,
    owner_of,
)
from miner.model.property_summary import Demand, demand_of
from miner.model.terms import Term, datatype_of, local_name
from miner.model.values import CHECKED_DATATYPES
from miner.model.vocabulary import SH, is_reserved
from miner.ontology.ontology import Ontology
from miner.review.confidence.rates import Features
from miner.review.facts.facts import Facts
from miner.review.taxonomy import Taxonomy

WITH_EXCEPTIONS = "with exceptions"
REQUIRED = "required"
SUBCLASS = "subclass"
WITH_A_CONDITION = "with a condition"
WITH_A_STATED_EXCEPTION = "with a stated exception"

_SCALAR = "number, date or flag"
_NOT_NAMED = "not named in the property"
_SHORTEST_NAME = 3  # letters; a shorter one is inside too many other words

# The kinds that have no finer features.
_OF_CONSTRAINTS: dict[type, str] = {
    sh.Pattern: "pattern",
    sh.LanguageIn: "listed values",
    sh.UniqueLang: "one for each language",
    sh.Bound: "limit of the values",
    sh.Closed: "closed",
}
_OF_AXIOMS: dict[type, str] = {
    ax.InverseProperties: "inverse",
    ax.PropertyChain: "chain",
    ax.DisjointProperties: "disjoint properties",
    ax.HasKey: "key",
    ax.EquivalentClasses: "definition",
}


class FeatureReader:
    """Reads the features of claims from the facts about the data."""

    def __init__(self, facts: Facts, taxonomy: Taxonomy, ontology: Ontology) -> None:
        self._facts = facts
        self._taxonomy = taxonomy
        self._ontology = ontology

    def of(self, statement: Statement, claim: Claim) -> list[Features]:
        """Return the features of each thing that the claim says, as if it had no exception."""
        if has_compound_subject(claim):
            return [(WITH_A_CONDITION,)]
        if has_exception(claim):
            return [(WITH_A_STATED_EXCEPTION,)]
        if disjoint_pair(statement, claim):
            return [("disjoint",)]
        if is_domain(claim):
            return [("domain", *self._of_class(claim, claim.test))]
        if named_pair(statement) or (owner_of(claim) and isinstance(claim.test, ex.Class)):
            return [(SUBCLASS,)]
        demand = demand_of(claim) if claim.property else None
        if demand and (features := list(self._of_demand(claim, demand))):
            return features
        if isinstance(statement, ax.Characteristic):
            return [
                ("inverse" if statement.trait == ax.Trait.SYMMETRIC else statement.trait.lower(),)
            ]
        if isinstance(statement, ax.SubPropertyOf | ax.EquivalentProperties):
            # Two flags or dates that agree may only be correlated.
            is_data = isinstance(ax.arguments(statement)[0], ex.DataProperty)
            return [("equal literals" if is_data else "subproperty",)]
        kind = _OF_CONSTRAINTS.get(type(claim.constraint)) or _OF_AXIOMS.get(type(statement))
        return [(kind or "other",)]

    def _of_demand(self, claim: Claim, demand: Demand) -> Iterator[Features]:
        assert claim.property
        if isinstance(claim.test, ex.HasValue):
            yield ("fixed value",)
            return
        if claim.property.inverse:
            yield ("incoming links",)
        elif demand.least > 1 or (demand.most or 0) > 1:
            yield ("number above one",)
        else:
            if demand.least:
                yield (REQUIRED, *self._of_requirement(claim))
            if demand.most is not None:
                yield self._of_single_value(claim)
        if demand.kind:
            yield self._of_values(claim, demand.kind.identity)

    def _of_requirement(self, claim: Claim) -> Features:
        assert claim.property
        everywhere = self._facts.pairs(claim.property)
        own = self._facts.pairs(claim.property, claim.subject)
        if everywhere is None or own is None:
            return ()
        is_single = len(everywhere) == len(everywhere.domain)
        is_alone = self._facts.nearly_all(len(own.domain), len(everywhere.domain))
        return (
            "single-valued" if is_single else "many-valued",
            "used by this class alone" if is_alone else "used by other classes too",
        )

    def _of_single_value(self, claim: Claim) -> Features:
        assert claim.property
        if claim.subject is None:
            return ("functional", self._sort(claim))
        everywhere = self._facts.pairs(claim.property)
        own = self._facts.pairs(claim.property, claim.subject)
        if everywhere and own and _surplus(everywhere) - _surplus(own) >= FEWEST_OF_A_KIND:
            return ("at most one", self._sort(claim), "other classes have more")
        return ("at most one", self._sort(claim), "no class has more")

    def _sort(self, claim: Claim) -> str:
        """Return what sort of values the claim's property has."""
        literals = self._facts.literals(claim)
        if literals and (texts.meant_as(literals) or texts.mostly(_is_scalar, literals)):
            return _SCALAR
        if literals and claim.subject is None and texts.mostly(texts.is_code, literals):
            return "code"
        return "text or link"

    def _of_values(self, claim: Claim, kind: object) -> Features:
        match kind:
            case sh.NodeKind(node_kind):
                # Asking for a blank node forbids naming it, as if the values were listed.
                return ("listed values",) if node_kind == SH.BlankNode else ("node kind",)
            case ex.OneOf():
                return ("listed values",)
            case ex.DatatypeRestriction():
                return ("limit of the values",)
            case ex.Datatype() | ex.UnionOf() if ex.is_data_range(kind):
                return ("datatype", _SCALAR if self._sort(claim) == _SCALAR else "text")
            case ex.Class() | ex.UnionOf():
                return ("value class", *self._of_class(claim, kind))
        assert isinstance(kind, ex.Expression)
        names_a_value = any(isinstance(part, ex.HasValue | ex.OneOf) for part in ex.walk(kind))
        return ("fixed value",) if names_a_value else ("nested",)

    def _of_class(self, claim: Claim, expected: ex.Expression | None) -> Features:
        """Return what speaks for the class that a claim expects, or for one above it."""
        if not (term := named_class(expected)) or not claim.property:
            return (_NOT_NAMED, "one of several")
        if self._is_named_in(term, claim.property.iri):
            return ("named in the property",)
        hierarchy = self._facts.hierarchy
        above = [
            upper
            for upper in hierarchy.ancestors(term)
            if not is_reserved(upper) and hierarchy.is_strictly_below(term, upper)
        ]
        if any(self._facts.are_twins(term, upper) for upper in above):
            return (_NOT_NAMED, "its superclass has no other instances")
        if self._is_narrower_than_the_range(claim, term):
            return (_NOT_NAMED, "narrower than on other classes")
        if not above and term in self._ontology.classes and self._ontology.hierarchy.edges:
            return (_NOT_NAMED, "top of the hierarchy")
        return (_NOT_NAMED, "closest fit")

    def _is_named_in(self, term: Term, property: Term) -> bool:
        """Tell whether the property's name has the class's, as `announcesTender` has Tender."""
        for name_of in (local_name, self._taxonomy.words):
            name = _letters(name_of(term))
            if len(name) >= _SHORTEST_NAME and name in _letters(name_of(property)):
                return True
        return False

    def _is_narrower_than_the_range(self, claim: Claim, term: Term) -> bool:
        """Tell whether other classes give the property values from higher up the hierarchy."""
        if not claim.subject or not claim.property:
            return False
        everywhere = Claim(None, claim.property, ex.AllValuesFrom(claim.property, ex.THING))
        values = self._facts.expected(everywhere)
        covering = self._facts.covering(values) if values else []
        return term not in covering and any(self._facts.is_below(term, upper) for upper in covering)


def _surplus(pairs: Relation) -> int:
    """Return how many nodes have more than one value."""
    return int((pairs.degrees > 1).sum())


def _is_scalar(literal: Term) -> bool:
    return datatype_of(literal) in CHECKED_DATATYPES


def _letters(name: str) -> str:
    """Return the name's letters. A name with a digit is an id, such as Q5, and gives none."""
    if any(map(str.isdigit, name)):
        return ""
    return "".join(filter(str.isalpha, name)).casefold()
