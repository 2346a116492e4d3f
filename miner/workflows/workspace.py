"""An open ontology, the data chosen for it, and the names of what is in them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from miner.errors import InputError
from miner.evidence.dataset import Dataset
from miner.evidence.validator import Validator
from miner.files.contexts import given_places
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.model.datatypes import OWL2_DATATYPES
from miner.model.hierarchy import Typing
from miner.model.terms import Term, iri, is_iri, namespace_of
from miner.model.vocabulary import is_reserved
from miner.ontology.ontology import Ontology
from miner.ontology.ownership import Ownership
from miner.syntax.names import Kind, Names, Rendering
from miner.workflows.data.mismatch import warn_of_mismatch
from miner.workflows.data.sources import DataSource, indexed, read_files
from miner.workflows.label_property import LabelProperty

if TYPE_CHECKING:
    from miner.review.reviewer import Reviewer

_LOCAL_NAME = re.compile(r"\w[\w-]*")


@dataclass(frozen=True)
class Workspace:
    """The ontology and the data that a job works on. A change to either gives a new workspace."""

    ontology: Ontology
    source: DataSource
    data: Dataset | None
    names: Names
    data_classes: tuple[Term, ...] = ()
    data_properties: tuple[Term, ...] = ()  # every predicate in use
    own: tuple[str, ...] = ()  # the namespaces that the user calls hers
    borrowed: tuple[str, ...] = ()  # and those that she says are not; with neither, a guess
    label_property: Term = ""  # which the user has chosen to name things, if any

    @classmethod
    def empty(cls) -> Workspace:
        return cls(Ontology(), DataSource(), None, Names())

    @property
    def dataset(self) -> Dataset:
        """The data, for work that cannot do without."""
        if self.data is None:
            raise InputError("no data is chosen: give RDF files or a SPARQL endpoint")
        return self.data

    @property
    def input_files(self) -> list[Path]:
        return [*(file.path for file in self.ontology.files), *self.source.paths]

    @cached_property
    def ownership(self) -> Ownership:
        """Which terms are the user's own, and which she only borrows."""
        instances = self.data.known_instances() if self.data else ()
        return Ownership(self.ontology, instances, self.own, self.borrowed)

    def namespaces(self) -> Counter[str]:
        """Count the classes and properties of the ontology and the data in each namespace."""
        terms = self.ontology.entities.union(self.data_classes, self.data_properties)
        return Counter(
            namespace_of(term) for term in terms if is_iri(term) and not is_reserved(term)
        )

    def resolve_class(self, text: str, job: Job) -> Term:
        """Return the class that the text names.

        An endpoint that could not list its classes is asked for an unknown name.
        """
        with suppress(InputError):
            return self.names.resolve(text, Kind.CLASS)
        self.learn_classes(text.strip(), job)
        return self.names.resolve(text, Kind.CLASS)

    def learn_classes(self, text: str, job: Job) -> list[Term]:
        """Look for classes by name at an endpoint that could not list them, and remember those."""
        classes = self.data.lookup().unlisted_classes(text, job) if self.data else []
        if new := set(classes) - self.names.entities(Kind.CLASS):
            self.names.add_entities(Kind.CLASS, new)
        return classes

    def reviewer(self, tolerance: Tolerance) -> Reviewer:
        from miner.review.reviewer import Reviewer  # slow to import, and validation needs none

        return Reviewer(self.ontology, self.data, self.names, tolerance, self.ownership)

    def validator(self, are_from_file: bool) -> Validator:
        """Return a validator. Mined shapes spell out their classes; a file's need the typing."""
        return self.dataset.validator(_typing_note(self) if are_from_file else "")

    def with_own(self, namespaces: Iterable[str]) -> Workspace:
        """Return the workspace with these as the user's namespaces, each whole or by its prefix."""
        return replace(self, own=tuple(map(self.names.namespace, namespaces)))

    def shown_as(self, rendering: Rendering, language: str) -> Workspace:
        """Return the workspace named by its label property, in this rendering and language."""
        source = self.names.label_source
        if not self.label_property:
            source = None
        elif source is None or source.property != self.label_property:
            source = LabelProperty(self.label_property, self.ontology, self.data)
        names = self.names.shown_as(rendering, language, source)
        return self if names is self.names else replace(self, names=names)

    def with_ontology(self, ontology: Ontology, job: Job) -> Workspace:
        """Return the workspace with another ontology, keeping the data that is already loaded."""
        data = self.data
        old, new = self.ontology.hierarchy, ontology.hierarchy
        if data and not (old.includes(new) and new.includes(old)):
            data = data.with_ontology(new)
        return self._handed_on(assembled(ontology, self.source, data, job))

    def with_data(self, source: DataSource, job: Job) -> Workspace:
        return self.with_dataset(source, open_data(source, self.ontology, job), job)

    def with_dataset(self, source: DataSource, data: Dataset | None, job: Job) -> Workspace:
        return self._handed_on(assembled(self.ontology, source, data, job))

    def _handed_on(self, other: Workspace) -> Workspace:
        """Return another workspace with the choices that the user made for this one."""
        return replace(
            other, own=self.own, borrowed=self.borrowed, label_property=self.label_property
        )


def open_workspace(ontology_path: Path | None, source: DataSource, job: Job) -> Workspace:
    ontology = Ontology()
    if ontology_path:
        from miner.ontology.opening import open_ontology

        ontology = open_ontology(ontology_path, job, given_places(source.contexts))
    return assembled(ontology, source, open_data(source, ontology, job), job)


def open_data(source: DataSource, ontology: Ontology, job: Job) -> Dataset | None:
    """Read the files or open the endpoint. Return None if the source names no data."""
    if not source.locations:
        return None
    if not source.is_endpoint:
        graph = read_files(source, ontology, job)
        names = ", ".join(path.name for path in source.paths)
        data: Dataset = indexed(graph, names, source, ontology, job)
    elif len(source.locations) > 1:
        raise InputError("an endpoint must be the only source of data")
    else:
        from miner.workflows.data.endpoints import open_endpoint

        return open_endpoint(source, ontology, job)
    warn_of_mismatch(ontology, data, job)
    return data


def assembled(ontology: Ontology, source: DataSource, data: Dataset | None, job: Job) -> Workspace:
    """Make a workspace of an open ontology and open data, by gathering their names."""
    prefixes = {**(data.prefixes if data else {}), **ontology.prefixes}
    names = Names(prefixes, directory=data)
    names.add_labels(ontology.labels)
    classes = data.classes(job) if data else []
    used = data.properties(job) if data else {}
    declared = ontology.object_properties | ontology.data_properties
    names.add_entities(Kind.CLASS, [*ontology.classes, *classes])
    names.add_entities(Kind.DATATYPE, OWL2_DATATYPES | ontology.datatypes)
    names.add_entities(Kind.INDIVIDUAL, ontology.individuals)
    for kind, known, has_literals in (
        (Kind.OBJECT_PROPERTY, ontology.object_properties, False),
        (Kind.DATA_PROPERTY, ontology.data_properties, True),
    ):
        undeclared = [term for term in used.keys() - declared if used[term] == has_literals]
        names.add_entities(kind, [*known, *undeclared, *ontology.untyped_properties - used.keys()])
    return Workspace(ontology, source, data, names, tuple(classes), tuple(used))


def class_named(text: str, workspace: Workspace) -> Term:
    """Return the class of this name, which may be a new one.

    A name that no class has yet is put in the namespace that the user uses most.
    """
    text = text.strip()
    if not _LOCAL_NAME.fullmatch(text) or workspace.names.matches(text, Kind.CLASS):
        return workspace.names.resolve(text, Kind.CLASS)
    if (namespace := own_namespace(workspace)) is None:
        raise InputError(f"no namespace is known to be yours, so give the whole IRI of '{text}'")
    return iri(namespace + text)


def own_namespace(workspace: Workspace) -> str | None:
    """Return the namespace that the user uses most among her own, if any is known to be hers."""
    used = workspace.namespaces()
    own = filter(workspace.ownership.owns_namespace, used)
    return min(own, key=lambda namespace: (-used[namespace], namespace), default=None)


def _typing_note(workspace: Workspace) -> str:
    """Say what the user has added to SHACL's own idea of an instance, if anything."""
    typing, standard, short = workspace.dataset.typing, Typing(), workspace.names.short
    parts = []
    if typing.type_property != standard.type_property:
        parts.append(short(typing.type_property))
    if typing.asserted_only:
        parts.append("asserted types only")
    else:
        if typing.subclass_property != standard.subclass_property:
            parts.append(short(typing.subclass_property))
        added = workspace.ontology.hierarchy.edges
        if whole := workspace.dataset.whole:
            added -= whole.typed.data_hierarchy.edges
        if added:
            parts.append("the ontology's hierarchy")
    return " and ".join(parts)
