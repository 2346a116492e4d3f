"""Where the count of an axiom departs from anything that a shape or a query can spell out."""

from functools import cached_property

import numpy as np

from miner.evidence.equality import has_other_spellings
from miner.evidence.typed_graph import TypedGraph
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import Term
from miner.model.vocabulary import OWL

_NEVER_COMPARES_VALUES = ax.ClassAxiom | ax.PropertyDomain | ax.PropertyRange


class Departures:
    """Tells which axioms meet chains, owl:sameAs or equal literals in one graph."""

    def __init__(self, written: TypedGraph, merged: TypedGraph) -> None:
        self._written = written
        self._merged = merged
        self._has_repeats: dict[frozenset[Term], bool] = {}

    def unfinished_property(self, axiom: ax.Axiom) -> Term | None:
        """Return a property of the axiom that has more implied values than could be listed."""
        if not (unfinished := self._merged.implications.unfinished):
            return None
        return min(_terms(axiom) & unfinished, default=None)

    def may_affect(self, axiom: ax.Axiom) -> bool:
        """Tell whether the axiom's misses may differ from those in the data as it is written."""
        if not self._merged.infers:
            return False
        if self._affected and not self._affected.isdisjoint(_terms(axiom)):
            return True
        return self.meets_equal_values(axiom)

    def meets_equal_values(self, axiom: ax.Axiom) -> bool:
        """Tell whether the axiom names or compares values that the data has in other forms."""
        if not self._merged.infers:
            return False
        compared = set()
        for part in ax.parts(axiom):
            match part:
                case ex.HasValue(property, value) if self._is_written_otherwise(property, value):
                    return True
                case ex.OneOf(members) if any(map(self._may_have_other_forms, members)):
                    return True
                case ex.Cardinality(property=ex.DataProperty(term)):
                    compared.add(term)
                case ex.DataProperty(term) if not isinstance(axiom, _NEVER_COMPARES_VALUES):
                    compared.add(term)
        return bool(compared) and self._repeat_a_value(frozenset(compared))

    def _is_written_otherwise(self, property: ex.Property, value: Term) -> bool:
        if not has_other_spellings(value):
            return self._may_have_other_forms(value)
        values = self._merged.implied.relation(property.iri).range
        equal = values[self._merged.equal_literals.among(values, [value])]
        return any(term != value for term in self._merged.graph.terms.decode(equal))

    def _may_have_other_forms(self, term: Term) -> bool:
        nodes = self._merged.graph.terms.nodes([term])
        return has_other_spellings(term) or not np.array_equal(
            nodes, self._merged.nodes_for([term])
        )

    def _repeat_a_value(self, properties: frozenset[Term]) -> bool:
        """Tell whether the properties, taken together, have a value in two spellings."""
        if properties not in self._has_repeats:
            relations = list(map(self._merged.implied.relation, properties))
            respelt = self._merged.equal_literals.respelt_alike(relations)
            self._has_repeats[properties] = respelt is not relations
        return self._has_repeats[properties]

    @cached_property
    def _affected(self) -> frozenset[Term]:
        """The classes and properties that gain from a chain or have a node with several names."""
        merged, implications = self._merged, self._merged.implications
        terms = set(implications.chained | implications.unfinished)
        if merged is not self._written and (standing_for := merged.standing_for) is not None:
            has_aliases = np.bincount(standing_for, minlength=len(standing_for)) > 1
            numbers = merged.types.where(has_aliases[merged.types.sources]).range
            terms.update([OWL.Thing], map(merged.classes.__getitem__, numbers.tolist()))
            for term in merged.implied.predicates:
                pairs = merged.implied.relation(term)
                if has_aliases[pairs.domain].any() or has_aliases[pairs.range].any():
                    terms.add(term)
        return frozenset(terms)


def _terms(axiom: ax.Axiom) -> set[Term]:
    return {entity.iri for entity in ax.signature(axiom)}
