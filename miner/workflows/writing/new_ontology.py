"""What an ontology that is started from data has besides its axioms: an IRI, terms and labels."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, unquote

from miner.errors import InputError
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.term_axioms import annotation_in, declaration_axiom, declared_by
from miner.model.terms import Term, iri, is_iri, is_literal, literal, local_name, namespace_of
from miner.model.vocabulary import RDFS, STANDARD_PREFIXES, is_reserved
from miner.ontology.insertion.additions import (
    Addition,
    Asserted,
    annotation_axiom,
    subject_of,
)
from miner.ontology.insertion.new_file import new_file
from miner.ontology.ontology import Ontology
from miner.ontology.source import OntologyFile
from miner.reports.shapes_graph.prefixes import free_prefix
from miner.review.disjoint_groups import disjoint_classes, disjointness_of, is_inherited, merged
from miner.syntax.functional.writer import call_text
from miner.syntax.names import Kind, in_words
from miner.syntax.owl.rdf_writer import Annotations, annotated_call, axiom_triples
from miner.workflows.workspace import Workspace

_ABSOLUTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:(?!/*$)\S+")
_PREFIX = re.compile(r"(?:[A-Za-z](?:[A-Za-z0-9_-]*))?")
_SEPARATOR = re.compile(r"(?<=\w)[.-](?=[^\W\d])")  # as in part-of and Line.length, not in ISO-8601
_KINDS = ("Class", "ObjectProperty", "DataProperty")  # in the order of the file


class Heading(NamedTuple):
    """The IRI of a new ontology, and the prefix of its main namespace, as the user types them."""

    iri: str
    prefix: str


@dataclass(frozen=True)
class NewOntology:
    """All that is needed to write the first version of an ontology around some axioms."""

    iri: Term
    prefixes: Mapping[str, str]
    entities: Sequence[ex.Entity]  # the user's own classes and properties in the data
    labels: Mapping[Term, Sequence[Term]]  # those that the data gives them
    owns: Callable[[Term], bool]

    def empty_file(
        self, path: Path, axioms: Iterable[ax.Axiom], annotations: Mapping[ax.Axiom, Annotations]
    ) -> OntologyFile:
        """Return the file with only its IRI, and the prefixes that its additions will need."""
        terms = {entity.iri for entity in self.entities}
        for axiom in axioms:
            terms.update(*axiom_triples(axiom, annotations.get(axiom, ())))
        return new_file(path, self.prefixes, terms, None, self.iri)

    def additions(
        self,
        axioms: Sequence[ax.Axiom],
        annotations: Mapping[ax.Axiom, Annotations],
        known: Asserted,
    ) -> list[Addition]:
        """Return the axioms, with disjoint pairs merged and every own term declared and labelled.

        They are in the order of the file: the classes and then the properties, each by name.
        """
        axioms, annotations = _with_pairs_merged(axioms, annotations)
        # An axiom knows the kind of a property better than the majority of its values does.
        kinds = {entity.iri: type(entity).__name__ for entity in self.entities}
        for entity in _entities_in(axioms):
            if self.owns(entity.iri):
                kinds[entity.iri] = type(entity).__name__
        kinds |= {
            term: kind for kind, term in filter(None, map(declared_by, axioms)) if kind in _KINDS
        }
        remarks = filter(None, map(annotation_in, axioms))
        labelled = {term for term, property, _ in remarks if property == RDFS.label}
        labels = [
            annotation_axiom(term, RDFS.label, label)
            for term in kinds.keys() - labelled
            for label in self.labels.get(term) or [literal(label_from_name(term))]
        ]
        declarations = [declaration_axiom(kind, term) for term, kind in kinds.items()]
        additions = known.additions([*declarations, *labels, *axioms], annotations)
        unique = {
            addition.call: addition._replace(stands_apart=len(disjoint_classes(addition.axiom)) > 2)
            for addition in additions
        }
        return sorted(unique.values(), key=lambda addition: _place(addition, kinds))


def starts_anew(path: Path) -> bool:
    """Tell whether saving to this file would start an ontology, and not add to one."""
    return not path.is_file() or path.stat().st_size == 0


def own_entities(workspace: Workspace) -> list[ex.Entity]:
    return [entity for entity in _entities_of(workspace) if workspace.ownership.owns(entity.iri)]


def suggested_heading(workspace: Workspace, axioms: Iterable[ax.Axiom], path: Path) -> Heading:
    """Return the heading that fits the namespace with most of the user's terms.

    If all terms are borrowed, the IRI is a placeholder, since theirs is not hers to take.
    """
    entities = {*_entities_of(workspace), *_entities_in(axioms)}
    namespaces = _namespaces(entities, workspace.ownership.owns)
    main = next(iter(namespaces), f"http://example.org/{quote(path.name.partition('.')[0])}#")
    return Heading(main.rstrip("/#:_"), _prefix_of(main, workspace.names.prefixes))


def checked(heading: Heading) -> Heading:
    """Return the heading without the brackets and the colon that may be typed with it, or raise."""
    address = heading.iri.strip().removeprefix("<").removesuffix(">")
    prefix = heading.prefix.strip().removesuffix(":")
    if not _ABSOLUTE.fullmatch(address):
        raise InputError(f"'{address}' is not a whole IRI, such as https://example.org/world")
    if is_reserved(iri(address)) or is_reserved(iri(f"{address}#")):
        raise InputError(f"'{address}' belongs to RDF or OWL; choose an IRI of your own")
    if not _PREFIX.fullmatch(prefix):
        raise InputError(
            f"'{prefix}' cannot be a prefix: start with a letter, and use only A to Z, digits, "
            "- and _"
        )
    if prefix in STANDARD_PREFIXES or prefix.lower().startswith("xml"):
        raise InputError(f"the prefix '{prefix}' has a standard meaning; choose another")
    return Heading(address, prefix)


def new_ontology(
    heading: Heading, workspace: Workspace, axioms: Iterable[ax.Axiom], job: Job
) -> NewOntology:
    """Return the ontology to start. A namespace that its IRI names counts as the user's own."""
    address, prefix = checked(heading)

    def is_named(namespace: str) -> bool:
        return namespace.rstrip("/#") == address.rstrip("/#")

    def owns(term: Term) -> bool:
        return is_named(namespace_of(term)) or workspace.ownership.owns(term)

    entities = [entity for entity in _entities_of(workspace) if owns(entity.iri)]
    namespaces = _namespaces({*entities, *_entities_in(axioms)}, owns)
    namespaces.sort(key=lambda namespace: not is_named(namespace))
    main, *others = namespaces or [address if address[-1] in "/#" else f"{address}#"]
    prefixes = {name: base for name, base in workspace.names.prefixes.items() if base != main}
    prefixes[prefix] = main
    for namespace in others:
        prefixes[_prefix_of(namespace, prefixes)] = namespace
    labels: dict[Term, list[Term]] = {}
    if workspace.data:
        for term, _, label in workspace.data.labels([entity.iri for entity in entities], job):
            if is_literal(label):
                labels.setdefault(term, []).append(label)
    return NewOntology(iri(address), prefixes, entities, labels, owns)


def label_from_name(term: Term) -> str:
    """Return a term's local name as words: `has city`, or with its capital `Mountain range`."""
    name = unquote(local_name(term))
    words = in_words(_SEPARATOR.sub(" ", name)) or name
    return words[:1].upper() + words[1:] if name[:1].isupper() else words


def _entities_of(workspace: Workspace) -> list[ex.Entity]:
    """Return the named classes and properties that the data uses."""
    with_literals = workspace.names.entities(Kind.DATA_PROPERTY)
    entities: list[ex.Entity] = [ex.Class(term) for term in workspace.data_classes if is_iri(term)]
    for term in workspace.data_properties:
        entities.append(ex.DataProperty(term) if term in with_literals else ex.ObjectProperty(term))
    return entities


def _entities_in(axioms: Iterable[ax.Axiom]) -> list[ex.Entity]:
    """Return the classes and properties of the axioms, in a fixed order."""
    entities = {entity for axiom in axioms for entity in ax.signature(axiom)}
    return sorted((entity for entity in entities if not isinstance(entity, ex.Datatype)), key=repr)


def _namespaces(entities: Iterable[ex.Entity], owns: Callable[[Term], bool]) -> list[str]:
    """Return the namespaces of the user's own entities, the largest first."""
    sizes = Counter(namespace_of(entity.iri) for entity in entities if owns(entity.iri))
    return sorted(filter(None, sizes), key=lambda namespace: (-sizes[namespace], namespace))


def _prefix_of(namespace: str, prefixes: Mapping[str, str]) -> str:
    """Return the prefix that the namespace has, or else make one up."""
    given = [name for name in sorted(prefixes) if prefixes[name] == namespace]
    usable = [name for name in given if _PREFIX.fullmatch(name)]
    return usable[-1] if usable else free_prefix(namespace, prefixes)


def _with_pairs_merged(
    axioms: Sequence[ax.Axiom], annotations: Mapping[ax.Axiom, Annotations]
) -> tuple[list[ax.Axiom], dict[ax.Axiom, Annotations]]:
    """Merge the disjointness axioms, and drop the pairs that superclasses keep apart.

    A merged axiom has the annotations that its pairs share.
    """
    groups = {axiom: classes for axiom in axioms if (classes := disjoint_classes(axiom))}
    kept, notes = [axiom for axiom in axioms if axiom not in groups], dict(annotations)
    hierarchy = Ontology(axioms=frozenset(kept)).hierarchy
    needed = [
        group for group in groups.values() if not is_inherited(group, groups.values(), hierarchy)
    ]
    for group in merged(needed):
        kept.append(whole := disjointness_of(group))
        if whole not in groups:
            parts = [notes.get(axiom, ()) for axiom in groups if groups[axiom] <= group] or [()]
            notes[whole] = [note for note in parts[0] if all(note in part for part in parts)]
    return kept, notes


def _place(addition: Addition, kinds: Mapping[Term, str]) -> tuple[object, ...]:
    """Return the key that sorts by subject, and then puts its label and its parents first."""
    axiom, subject = addition.axiom, subject_of(addition.call) or ""
    sup = axiom.sup if isinstance(axiom, ax.SubClassOf) else None
    return (
        addition.call.name != "Declaration",  # where a syntax lists them apart
        addition.stands_apart,
        _KINDS.index(kinds[subject]) if subject in kinds else len(_KINDS),
        subject.rstrip(">").casefold(),
        addition.call.name != "AnnotationAssertion",
        not isinstance(sup, ex.Class),
        isinstance(axiom, ax.DisjointClasses),
        local_name(sup.property.iri) if isinstance(sup, ex.Restriction) else "",
        call_text(annotated_call(axiom) if axiom else addition.call, str),
    )
