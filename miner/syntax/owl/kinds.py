"""Which properties of an RDF ontology relate individuals and which have literal values."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.datatypes import is_known_datatype
from miner.model.terms import Term, is_iri, is_literal
from miner.model.vocabulary import OWL, RDF, RDFS, is_reserved
from miner.syntax.triple_index import TripleIndex

TRAIT_TYPES = {OWL[f"{trait}Property"]: trait for trait in ax.Trait}
PROPERTY_TYPES = (RDF.Property, OWL.DeprecatedProperty, *TRAIT_TYPES)
FILLERS = (OWL.someValuesFrom, OWL.allValuesFrom, OWL.onClass, OWL.onDataRange)
BETWEEN_PROPERTIES = (RDFS.subPropertyOf, OWL.equivalentProperty, OWL.propertyDisjointWith)

_BUILT_IN = {
    **dict.fromkeys((OWL.topObjectProperty, OWL.bottomObjectProperty), False),
    **dict.fromkeys((OWL.topDataProperty, OWL.bottomDataProperty), True),
}
_SAYS_NOTHING = (RDFS.Resource, None)


@dataclass(frozen=True)
class EntityKinds:
    objects: frozenset[Term] = frozenset()
    data: frozenset[Term] = frozenset()
    annotations: frozenset[Term] = frozenset()
    datatypes: frozenset[Term] = frozenset()
    untyped: frozenset[Term] = frozenset()  # properties that could be of either kind

    def is_data_range(self, node: Term, index: TripleIndex) -> bool:
        pending, seen = [node], {node}
        for part in pending:
            if is_literal(part) or part in self.datatypes or is_known_datatype(part):
                return True
            about = {} if is_iri(part) else index.about(part)
            if OWL.onDatatype in about or OWL.datatypeComplementOf in about:
                return True
            for connective in (OWL.unionOf, OWL.intersectionOf, OWL.oneOf):
                for head in about.get(connective, ()):
                    fresh = set(index.members(head) or ()) - seen
                    seen |= fresh
                    pending += fresh
        return False


def with_undeclared(declared: EntityKinds, index: TripleIndex, job: Job) -> EntityKinds:
    """Gives an undeclared property the kind that its axioms, relatives or values point to."""
    known = dict.fromkeys(declared.objects, False) | dict.fromkeys(declared.data, True) | _BUILT_IN
    mentioned = set(declared.untyped)
    relatives = defaultdict(list)
    for subject, predicate, value in job.stoppable(index.triples):
        if predicate in BETWEEN_PROPERTIES:
            relatives[subject].append(value)
            relatives[value].append(subject)
    hints = sorted(job.stoppable(_hints(declared, index)), key=lambda hint: hint[1] is not True)
    mentioned.update(relatives, (property for property, _ in hints))
    open_ones = {
        property
        for property in mentioned - known.keys() - declared.annotations
        if is_iri(property) and not is_reserved(property)
    }

    def settle(findings: Iterable[tuple[Term, bool | None]]) -> None:
        for property, is_data in job.stoppable(findings):
            if is_data is not None and property in open_ones:
                open_ones.remove(property)
                known[property] = is_data
        frontier = sorted(known.keys() & relatives.keys())
        for property in frontier:
            for relative in open_ones.intersection(relatives[property]):
                open_ones.remove(relative)
                known[relative] = known[property]
                frontier.append(relative)

    settle(hints)
    settle((predicate, is_literal(value)) for _, predicate, value in index.triples)
    data = frozenset(property for property in known.keys() - _BUILT_IN.keys() if known[property])
    objects = declared.objects | (known.keys() - data - _BUILT_IN.keys())
    return EntityKinds(
        objects, data, declared.annotations, declared.datatypes, frozenset(open_ones)
    )


def _hints(declared: EntityKinds, index: TripleIndex) -> Iterator[tuple[Term, bool | None]]:
    """Properties in axioms, each with whether that axiom takes it for a data property."""

    def is_data(filler: Term | None) -> bool | None:
        if filler is None or filler in _SAYS_NOTHING:
            return None
        return declared.is_data_range(filler, index)

    for subject, predicate, value in index.triples:
        if predicate == RDFS.range:
            yield subject, is_data(value)
        elif predicate == RDFS.domain:
            yield subject, None
        elif predicate == OWL.onProperty:
            yield value, is_data(index.value(subject, *FILLERS, OWL.hasValue))
        elif predicate == OWL.inverseOf:
            yield from ((subject, False), (value, False))
        elif predicate == RDF.type and value in TRAIT_TYPES and value != OWL.FunctionalProperty:
            yield subject, False
        elif predicate == OWL.propertyChainAxiom:
            yield from ((link, False) for link in [subject, *(index.members(value) or ())])
        elif predicate == OWL.hasKey:
            yield from ((key, None) for key in index.members(value) or ())
