"""What has to be written for some axioms: those not yet there, and the declarations they need."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, count, starmap
from os import urandom
from typing import NamedTuple

from miner.files.sniffing import Syntax
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.term_axioms import annotation_in, declared_by
from miner.model.terms import Term, Triple, is_iri, is_literal, lexical_form, literal, local_name
from miner.model.vocabulary import RDF, RDFS, is_reserved
from miner.ontology.insertion.proof import fingerprints
from miner.ontology.ontology import Ontology
from miner.ontology.source import OntologyFile
from miner.syntax.functional.calls import split_annotations
from miner.syntax.functional.interpreting import axiom_of
from miner.syntax.functional.writer import Argument, Call
from miner.syntax.owl.kinds import EntityKinds
from miner.syntax.owl.rdf_reader import read_axioms
from miner.syntax.owl.rdf_writer import (
    ENTITY_TYPES,
    Annotations,
    annotated_call,
    axiom_triples,
    call_triples,
)
from miner.syntax.triple_index import TripleIndex
from miner.syntax.turtle import Resource, triples_of

_PROPERTY_KINDS = ("ObjectProperty", "DataProperty", "AnnotationProperty")
_SYMMETRIC = ("Equivalent", "DisjointClasses", "DisjointObject", "DisjointData", "InverseObject")


class Addition(NamedTuple):
    """One thing to write into a file: an axiom, a declaration, or an RDF description."""

    call: Call
    axiom: ax.Axiom | None = None  # None for a declaration
    annotations: Annotations = ()
    description: Resource | None = None  # what OWL has no words for; the call names its subject
    prefixes: Mapping[str, str] = {}  # that a description would like, if the file lacks them
    stands_apart: bool = False  # it is of several terms alike, and goes beside none of them
    subject_kind: str = ""  # of the term that an annotation is on, where that is known

    def triples(self) -> list[Triple]:
        """Return its triples, with blank nodes that no other addition has."""
        if self.description is None:
            return call_triples(self.call)
        stem = urandom(6).hex()
        return triples_of([self.description], (f"_:s{stem}n{number}" for number in count()))


class Unwritable(Exception):
    """An error that says why the text cannot take an addition or a removal."""


def subject_of(call: Call) -> Term | None:
    """Return the named thing that the axiom is said of, if there is one."""
    _, arguments = split_annotations(call)
    first: Argument | None = next(iter(arguments), None)
    if isinstance(first, Call) and call.name == "Declaration":
        first = next(iter(first.arguments), None)
    elif isinstance(first, Call) and first.name == "ObjectPropertyChain":
        *_, first = call.arguments  # the property that the chain implies
    elif call.name == "AnnotationAssertion":
        *_, first, _value = call.arguments
    if isinstance(first, ex.Entity):
        return first.iri
    return first if isinstance(first, str) and is_iri(first) else None


def declaration(kind: str, term: Term) -> Addition:
    return Addition(Call("Declaration", (Call(kind, (term,)),)))


def annotation_axiom(subject: Term, property: Term, value: Term) -> ax.Axiom:
    """Return the axiom that gives a term an annotation, such as a label."""
    return axiom_of(Call("AnnotationAssertion", (property, subject, value)))


def description(resource: Resource, prefixes: Mapping[str, str]) -> Addition:
    """Return the addition of something that only RDF can say, such as a shape."""
    call = Call("Description", (resource.subject,) if resource.subject else ())
    return Addition(call, description=resource, prefixes=prefixes)


def is_asserted(axiom: ax.Axiom, ontology: Ontology) -> bool | None:
    """Tell whether the ontology has the axiom, as it is or as it comes back from RDF.

    Return None if it does not come back from RDF at all. Disjoint classes are there too if a
    longer list has them.
    """
    if axiom in ontology.axioms or _is_in_a_longer_list(axiom, ontology):
        return True
    axioms = as_read(axiom, ontology)
    return axioms <= ontology.axioms if axioms else None


def _is_in_a_longer_list(axiom: ax.Axiom, ontology: Ontology) -> bool:
    if not isinstance(axiom, ax.DisjointClasses) or len(axiom.operands) < 2:
        return False
    named = (operand.iri for operand in axiom.operands if isinstance(operand, ex.Class))
    return any(
        isinstance(other, ax.DisjointClasses) and axiom.operands <= other.operands
        for other in ontology.axioms_mentioning(min(named, default=""))
    )


def as_read(axiom: ax.Axiom, ontology: Ontology) -> set[ax.Axiom]:
    """Return the axioms that this one would come back as from the ontology's file."""
    return set(read_axioms(TripleIndex(axiom_triples(axiom)), kinds_in(ontology)))


def kinds_in(ontology: Ontology) -> EntityKinds:
    return EntityKinds(
        ontology.object_properties,
        ontology.data_properties,
        ontology.annotation_properties,
        ontology.datatypes,
    )


class Asserted:
    """What an ontology, with its imports and companion, already says."""

    def __init__(self, ontology: Ontology, edited: OntologyFile, job: Job) -> None:
        self._job = job
        self._ontology = ontology
        self._edited = edited
        visible = [triple for file in _seen_from(edited, ontology) for triple in file.outline]
        self._types = {
            (subject, kind)
            for subject, predicate, kind in job.stoppable(visible)
            if predicate == RDF.type
        }
        self._classes = ontology.classes.intersection(chain.from_iterable(job.stoppable(visible)))

    def has(self, axiom: ax.Axiom) -> bool:
        if (verdict := is_asserted(axiom, self._ontology)) is not None:
            return verdict
        return fingerprints(axiom_triples(axiom), self._job) <= self._fingerprints

    def misuses(self, axiom: ax.Axiom) -> Iterator[tuple[Term, str]]:
        """Yield each property that the axiom takes for the wrong kind, with its declared kind."""
        for kind, term in _entities(axiom):
            declared = [other for other in _PROPERTY_KINDS if self._is_declared(other, term)]
            if kind in _PROPERTY_KINDS and declared and kind not in declared:
                yield term, declared[0]

    def additions(
        self,
        axioms: Sequence[ax.Axiom],
        annotations: Mapping[ax.Axiom, Annotations],
    ) -> list[Addition]:
        """Return the declarations that the axioms need, and then the axioms themselves."""
        described = {subject for subject, _, _ in self._job.stoppable(self._edited.outline)}
        asked_for = {
            axiom: entity
            for axiom in axioms
            if (entity := declared_by(axiom)) and not annotations.get(axiom)
        }
        declared = set(filter(None, map(declared_by, axioms)))
        used = declared.union(*map(_entities, axioms))
        relations = self._ontology.object_properties | self._ontology.data_properties
        relations |= {term for kind, term in used if kind in _PROPERTY_KINDS}
        annotations = {
            axiom: [self._as_annotation(*note, relations) for note in annotations.get(axiom, ())]
            for axiom in axioms
        }
        notes = [note for axiom in axioms for note in annotations[axiom]]
        used.update(("AnnotationProperty", property) for property, _ in notes)
        used.update(("AnnotationProperty", property) for property in _annotating(axioms))
        if self._edited.syntax == Syntax.MANCHESTER:  # where Protégé refuses undeclared ones
            used.update(
                ("NamedIndividual", term) for axiom in axioms for term in _individuals(axiom)
            )
        needed = {entity for entity in used - declared if self._needs_declaring(*entity)}
        additions = list(starmap(declaration, sorted(needed.union(asked_for.values()))))
        kinds = {term: kind for kind, term in sorted(used)}
        for axiom in axioms:
            if axiom in asked_for:
                continue
            its_notes = tuple(annotations[axiom])
            call = _oriented(annotated_call(axiom, its_notes), described)
            annotation = annotation_in(axiom)
            kind = kinds.get(annotation[0]) or self._kind_of(annotation[0]) if annotation else ""
            additions.append(Addition(call, axiom, its_notes, subject_kind=kind))
        return additions

    def _kind_of(self, term: Term) -> str:
        """Return the word for the kind of entity that the ontology knows a term as, if any."""
        ontology = self._ontology
        terms_by_kind = {
            "Class": ontology.classes,
            "ObjectProperty": ontology.object_properties,
            "DataProperty": ontology.data_properties,
            "AnnotationProperty": ontology.annotation_properties,
            "Datatype": ontology.datatypes,
            "NamedIndividual": ontology.individuals,
        }
        return next((kind for kind, terms in terms_by_kind.items() if term in terms), "")

    def _as_annotation(
        self, property: Term, value: Term, relations: frozenset[Term]
    ) -> tuple[Term, Term]:
        """Return the annotation, or a comment in its place if its property is a logical one.

        With an object or data property, it would be read as a fact about a stray individual.
        """
        if property not in relations:
            return property, value
        self._job.warn(f"{property} is no annotation property here, so a comment takes its place")
        text = lexical_form(value) if is_literal(value) else value
        return RDFS.comment, literal(f"{local_name(property)}: {text}")

    def _needs_declaring(self, kind: str, term: Term) -> bool:
        """Tell whether the term has to be declared."""
        if is_reserved(term):
            return False
        if kind in _PROPERTY_KINDS:  # how an axiom is read depends on the declaration
            return not any(self._is_declared(other, term) for other in _PROPERTY_KINDS)
        if kind == "Class":
            return term not in self._classes
        return not self._is_declared(kind, term)

    def _is_declared(self, kind: str, term: Term) -> bool:
        return (term, ENTITY_TYPES[kind]) in self._types

    @cached_property
    def _fingerprints(self) -> set[tuple[Term, Term, Term]]:
        return fingerprints(self._ontology.triples, self._job)


def _seen_from(edited: OntologyFile, ontology: Ontology) -> Iterator[OntologyFile]:
    """Yield the files whose declarations count for the edited one.

    A companion's do not count for the ontology, which does not import it.
    """
    for file in ontology.files:
        is_companion = ontology.files[0].is_imported_by(file) and not any(
            map(file.is_imported_by, ontology.files)
        )
        if not is_companion or file.path.resolve() == edited.path.resolve():
            yield file


def _entities(axiom: ax.Axiom) -> list[tuple[str, Term]]:
    return sorted((type(entity).__name__, entity.iri) for entity in ax.signature(axiom))


def _annotating(axioms: Iterable[ax.Axiom]) -> Iterator[Term]:
    """Yield the property of each axiom that annotates a term."""
    for axiom in axioms:
        if isinstance(axiom, ax.OtherAxiom) and axiom.kind == "AnnotationAssertion":
            yield str(annotated_call(axiom).arguments[0])


def _individuals(axiom: ax.Axiom) -> Iterable[Term]:
    for part in ax.parts(axiom):
        if isinstance(part, ex.HasValue | ex.OneOf):
            yield from filter(is_iri, part.members if isinstance(part, ex.OneOf) else [part.value])


def _oriented(call: Call, described: set[Term]) -> Call:
    """Turn a symmetric axiom so that it is said of the operand that the file describes."""
    notes, operands = split_annotations(call)
    if len(operands) == 2 and call.name.startswith(_SYMMETRIC):
        turned = Call(call.name, (*notes, *reversed(operands)))
        if subject_of(call) not in described and subject_of(turned) in described:
            return turned
    return call
