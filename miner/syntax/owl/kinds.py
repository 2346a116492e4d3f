"""Deciding which properties of an RDF ontology relate individuals and which have literals."""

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

# Whether each is a data property.
_BUILT_IN = {
    **dict.fromkeys((OWL.topObjectProperty, OWL.bottomObjectProperty), False),
    **dict.fromkeys((OWL.topDataProperty, OWL.bottomDataProperty), True),
}
_SAYS_NOTHING = (RDFS.Resource, None)


@dataclass(frozen=True)
class EntityKinds:
    """The object, data and annotation properties of an ontology, and its datatypes."""

    objects: frozenset[Term] = frozenset()
    data: frozenset[Term] = frozenset()
    annotations: frozenset[Term] = frozenset()
    datatypes: frozenset[Term] = frozenset()
    untyped: frozenset[Term] = frozenset()  # properties that could be of either kind

    def is_data_range(self, node: Term, index: TripleIndex) -> bool:
        """Tell whether the node is a datatype, or is built from datatypes or literals."""
        pending, seen = [node], {node}
        for part in pending:  # which grows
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
    """Give each undeclared property the kind that its axioms, relatives or values point to.

    Relatives are properties that an axiom compares with it, such as its subproperties.
    """

    is_data_property = (
        dict.fromkeys(declared.objects, False) | dict.fromkeys(declared.data, True) | _BUILT_IN
    )
    mentioned = set(declared.untyped)
    relatives = defaultdict(list)
    for subject, predicate, value in job.stoppable(index.triples):
        if predicate in BETWEEN_PROPERTIES:
            relatives[subject].append(value)
            relatives[value].append(subject)
    hints = sorted(job.stoppable(_hints(declared, index)), key=_data_hints_first)
    mentioned.update(relatives, (property for property, _ in hints))
    undecided = {
        property
        for property in mentioned - is_data_property.keys() - declared.annotations
        if is_iri(property) and not is_reserved(property)
    }

    def settle(findings: Iterable[tuple[Term, bool | None]]) -> None:
        """Give properties the kinds that are found, and pass each kind on to relatives."""
        for property, is_data in job.stoppable(findings):
            if is_data is not None and property in undecided:
                undecided.remove(property)
                is_data_property[property] = is_data
        frontier = sorted(is_data_property.keys() & relatives.keys())
        for property in frontier:
            for relative in undecided.intersection(relatives[property]):
                undecided.remove(relative)
                is_data_property[relative] = is_data_property[property]
                frontier.append(relative)

    settle(hints)
    settle((predicate, is_literal(value)) for _, predicate, value in index.triples)
    data = frozenset(
        property
        for property in is_data_property.keys() - _BUILT_IN.keys()
        if is_data_property[property]
    )
    objects = declared.objects | (is_data_property.keys() - data - _BUILT_IN.keys())
    return EntityKinds(
        objects, data, declared.annotations, declared.datatypes, frozenset(undecided)
    )


def _data_hints_first(hint: tuple[Term, bool | None]) -> bool:
    _, is_data = hint
    return is_data is not True


def _hints(declared: EntityKinds, index: TripleIndex) -> Iterator[tuple[Term, bool | None]]:
    """Yield each property in an axiom, with whether that takes it for a data property.

    None means that the axiom does not tell.
    """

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
