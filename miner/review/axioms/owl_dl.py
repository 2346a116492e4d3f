"""What would take an ontology out of OWL 2 DL."""

from collections.abc import Iterator
from functools import cached_property

from miner.evidence.local import LocalDataset
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.datatypes import OWL2_DATATYPES
from miner.model.terms import Term, datatype_of, is_literal
from miner.model.vocabulary import OWL, RDF, RDFS, SKOS, is_reserved
from miner.ontology.ontology import Ontology
from miner.ontology.reasoning.reasoner import Reasoner
from miner.review.reasons import Wording

_SKOS_NOTES = ("note", "changeNote", "editorialNote", "historyNote", "scopeNote", "example")
_DUBLIN_CORE = (
    *("title", "alternative", "description", "abstract", "creator", "contributor", "publisher"),
    *("date", "created", "issued", "modified", "source", "license", "rights"),
)
# Annotation properties by their own specifications, or in nearly every ontology that uses them.
_KNOWN_ANNOTATIONS = {
    *(RDFS.label, RDFS.comment, RDFS.seeAlso, RDFS.isDefinedBy, OWL.versionInfo, OWL.deprecated),
    *(SKOS[name] for name in ("prefLabel", "altLabel", "hiddenLabel", "definition", *_SKOS_NOTES)),
    *(
        f"<http://purl.org/dc/{version}/{name}>"
        for version in ("terms", "elements/1.1")
        for name in _DUBLIN_CORE
    ),
}


class Profile:
    """Tells why an axiom would take an ontology out of the OWL 2 DL profile."""

    def __init__(self, ontology: Ontology, data: LocalDataset | None, wording: Wording) -> None:
        self._ontology = ontology
        self.data = data
        self._wording = wording
        self._faults: dict[ex.Property, str] = {}

    def fault(self, axiom: ax.Axiom) -> str:
        """Return why the axiom's own terms are not allowed, or nothing."""
        return min(filter(None, self._faults_of(axiom)), default="")

    def global_fault(self, axiom: ax.Axiom, reasoner: Reasoner) -> str:
        """Return why it is not allowed beside the axioms that the reasoner has, or nothing."""
        if (circle := reasoner.breach_of_regularity(axiom)) is not None:
            others = self._wording.quoted(other for other in circle if other != axiom)
            see = f": see {others}" if others else ""
            return f"A property would depend on itself through a chain, which is not regular{see}."
        if not (breach := reasoner.breach_of_simplicity(axiom)):
            return ""
        property, reasons = breach
        others = self._wording.quoted(other for other in reasons if other != axiom)
        return (
            f"{self._wording.name(property)} cannot be transitive or implied by a chain, and also "
            f"be counted, asymmetric, irreflexive or disjoint: see {others}."
        )

    def _faults_of(self, axiom: ax.Axiom) -> Iterator[str]:
        for part in ax.parts(axiom):
            match part:
                case ex.Class(term):
                    if is_reserved(term) and part not in (ex.THING, ex.NOTHING):
                        yield f"{self._wording.name(term)} is reserved: it cannot be a class."
                case ex.ObjectProperty() | ex.DataProperty():
                    if part not in self._faults:
                        self._faults[part] = self._property_fault(part)
                    yield self._faults[part]
                case ex.Datatype(term):
                    yield self._datatype_fault(term)
                case ex.HasValue(_, value):
                    yield self._value_fault(value)
                case ex.OneOf(members):
                    yield from map(self._value_fault, members)

    def _property_fault(self, property: ex.Property) -> str:
        term, ontology = property.iri, self._ontology
        name, is_data = self._wording.name(term), isinstance(property, ex.DataProperty)
        if term in self._annotations:
            return f"{name} is an annotation property, which logical axioms cannot use."
        if is_reserved(term):
            return f"{name} is reserved: it cannot be a property."
        if term in (ontology.object_properties if is_data else ontology.data_properties):
            declared, used = ("an object", "literal") if is_data else ("a data", "IRI")
            return f"{name} is declared as {declared} property, but this gives it {used} values."
        if self.data:
            graph = self.data.graph
            literal = graph.terms.is_literal[graph.relation(term).targets]
            if literal.any() and not literal.all():
                return f"{name} has both literal and IRI values."
        return ""

    @cached_property
    def _annotations(self) -> set[Term]:
        """The properties that are declared as annotations, or are used or known as such.

        Declaring one as a data property would turn remarks on classes into assertions.
        """
        ontology = self._ontology
        described = {*ontology.entities, *(file.header for file in ontology.files)}
        used = {predicate for subject, predicate, _ in ontology.outline if subject in described}
        undeclared = (
            (used | _KNOWN_ANNOTATIONS) - ontology.object_properties - ontology.data_properties
        )
        return {
            term for term in undeclared if term in _KNOWN_ANNOTATIONS or not is_reserved(term)
        }.union(ontology.annotation_properties)

    def _datatype_fault(self, term: Term) -> str:
        if term in OWL2_DATATYPES:
            return ""
        return f"{self._wording.name(term)} is not in the OWL 2 datatype map."

    def _value_fault(self, value: Term) -> str:
        if not is_literal(value) or datatype_of(value) == RDF.langString:
            return ""
        return self._datatype_fault(datatype_of(value))
