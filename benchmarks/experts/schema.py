"""The facts of an experts' schema, and what follows from them by inheritance."""

import csv
import gzip
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

import pyoxigraph

from benchmarks.experts.claims import (
    ANY_SUBJECT,
    PROPERTY_PAIR_KINDS,
    SET_KINDS,
    ExpertClaim,
    Kind,
    Value,
)
from miner.model.datatypes import is_known_datatype
from miner.model.hierarchy import Hierarchy, Step, Typing
from miner.model.terms import Term, Triple
from miner.model.vocabulary import RDF, RDFS, XSD

# Fewer than OWL's inclusions: advice of xsd:long does not match an expert's xsd:int.
_INTEGERS = ("integer", "long", "int", "unsignedInt", "nonNegativeInteger", "positiveInteger")
_WIDER_DATATYPES = {XSD[name]: {XSD.integer, XSD.decimal} for name in _INTEGERS} | {
    XSD.dateTimeStamp: {XSD.dateTime},
    XSD.string: {RDF.PlainLiteral},
    RDF.langString: {RDF.PlainLiteral},
}
# A limit on a property's values binds its subproperties. A value that it must have is also one of
# its superproperties.
_FROM_SUPERPROPERTIES = (Kind.MAX, Kind.CLASS, Kind.DATATYPE, Kind.DOMAIN)
_FROM_SUBPROPERTIES = (Kind.MIN, Kind.SOME_CLASS)
# The range of a property is the domain of its inverse.
_KIND_ON_INVERSE = {Kind.CLASS: Kind.DOMAIN, Kind.DOMAIN: Kind.CLASS}


class ExpertSchema:
    """The facts that experts stated, and the terms to which their schema gives a type."""

    typing = Typing()

    def __init__(self, facts: Iterable[ExpertClaim], declared: Iterable[Term]) -> None:
        self.facts = list(facts)
        self.declared = frozenset(declared)
        self._stated: dict[tuple[Step | None, Kind], list[ExpertClaim]] = defaultdict(list)
        self._inverses: dict[Step, set[Step]] = defaultdict(set)
        for fact in self.facts:
            self._stated[fact.property, fact.kind].append(fact)
            if fact.kind == Kind.INVERSE:
                self._inverses[fact.property].add(fact.value)
                self._inverses[fact.value].add(fact.property)
        self.classes = Hierarchy(
            (fact.owner, fact.value) for fact in self._stated[None, Kind.SUBCLASS]
        )
        self._properties = Hierarchy(
            (fact.property.iri, fact.value.iri)
            for fact in self.facts
            if fact.kind == Kind.SUBPROPERTY
        )

    def states(self, claim: ExpertClaim) -> bool:
        """Tell whether the claim is one of the facts, word for word."""
        return claim in self._stated[claim.property, claim.kind]

    def is_under(self, lower: Term, upper: Term) -> bool:
        """Tell whether what is said of the owner `upper` also holds for the owner `lower`."""
        return upper == ANY_SUBJECT or upper in self.classes.ancestors(lower)

    def is_within(self, narrow: Iterable[Term], wide: Collection[Term]) -> bool:
        """Tell whether one union of classes or datatypes is included in another."""
        return all(not self._including(term).isdisjoint(wide) for term in narrow)

    def topmost(self, classes: Collection[Term]) -> list[Term]:
        """Return those of the classes that are not strictly below another of them."""
        return sorted(
            term
            for term in classes
            if not any(self.classes.is_strictly_below(term, other) for other in classes)
        )

    def are_disjoint(self, first: Term, second: Term) -> bool:
        """Tell whether the two classes, or classes above them, are stated to be disjoint."""
        above_first, above_second = self.classes.ancestors(first), self.classes.ancestors(second)
        return any(
            (fact.owner in above_first and fact.value in above_second)
            or (fact.owner in above_second and fact.value in above_first)
            for fact in self._stated[None, Kind.DISJOINT]
        )

    def inverses(self, property: Step) -> set[Step]:
        """Return the named properties that are stated to be the inverse of a named property."""
        return self._inverses.get(property, set())

    def superproperties(self, property: Step) -> set[Step]:
        """Return the property and, if it is read forwards, those above it."""
        if property.inverse:
            return {property}
        return set(map(Step, self._properties.ancestors(property.iri)))

    def describers(self, property: Step) -> set[Term]:
        """Return the classes in whose description the experts mention the property."""
        return {fact.owner for fact in self._facts_on(property, Kind.DESCRIBED)}

    def values_for(self, owner: Term, property: Step, *kinds: Kind) -> list[Value]:
        """Return the values of the facts of these kinds that hold for the property on the owner."""
        return [
            fact.value
            for kind in kinds
            for fact in self._facts_on(property, kind)
            if self.is_under(owner, fact.owner)
        ]

    def _facts_on(self, property: Step, kind: Kind) -> Iterator[ExpertClaim]:
        """Yield the facts of one kind on the property, and those that it inherits."""
        sources = {property}
        if property.inverse:
            sources |= self.inverses(property.inverted())
        elif kind in _FROM_SUPERPROPERTIES:
            sources = self.superproperties(property)
        elif kind in _FROM_SUBPROPERTIES:
            sources = set(map(Step, self._properties.descendants(property.iri)))
        for source in sources:
            yield from self._stated[source, kind]
        if kind in _KIND_ON_INVERSE:
            for opposite in self._opposites(property):
                facts = self._stated[opposite, _KIND_ON_INVERSE[kind]]
                yield from (fact for fact in facts if fact.owner == ANY_SUBJECT)

    def _opposites(self, property: Step) -> set[Step]:
        """Return named properties that lead from the property's values back to its subjects."""
        if property.inverse:
            return self.superproperties(property.inverted())
        return self.inverses(property)

    def _including(self, term: Term) -> frozenset[Term]:
        """Return the classes or datatypes that include this one."""
        ancestors = self.classes.ancestors(term)
        if is_known_datatype(term):
            return ancestors | {RDFS.Literal} | _WIDER_DATATYPES.get(term, set())
        return ancestors


def read_schema(folder: Path) -> ExpertSchema:
    """Read the facts of `experts.tsv`, and the declared terms of `schema.nt.gz`."""
    with (folder / "experts.tsv").open(encoding="utf-8", newline="") as table:
        facts = list(map(_fact_in, csv.DictReader(table, delimiter="\t")))
    triples = read_triples(folder / "schema.nt.gz")
    declared = (subject for subject, predicate, _ in triples if predicate == RDF.type)
    return ExpertSchema(facts, declared)


def read_triples(path: Path) -> Iterator[Triple]:
    """Yield the triples of a gzipped N-Triples file, without the reader that is being judged."""
    with gzip.open(path) as file:
        for quad in pyoxigraph.parse(file, pyoxigraph.RdfFormat.N_TRIPLES):
            yield str(quad.subject), str(quad.predicate), str(quad.object)


def _fact_in(row: dict[str, str]) -> ExpertClaim:
    owner = ANY_SUBJECT if row["class"] == "*" else _term_in(row["class"])
    property = _step_in(row["property"]) if row["property"] else None
    kind = Kind(row["kind"])
    return ExpertClaim(owner, property, kind, _value_in(row["value"], kind))


def _value_in(cell: str, kind: Kind) -> Value:
    if kind in (Kind.MIN, Kind.MAX):
        return int(cell)
    if kind in SET_KINDS:
        return frozenset(map(_term_in, cell.split("|")))
    if kind in PROPERTY_PAIR_KINDS:
        return _step_in(cell)
    return _term_in(cell) if cell else None


def _step_in(cell: str) -> Step:
    return Step(_term_in(cell.removeprefix("^")), inverse=cell.startswith("^"))


def _term_in(cell: str) -> Term:
    """Return the term in a cell, where an IRI has no angle brackets."""
    return cell if cell.startswith(('"', "_:")) else f"<{cell}>"
