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
from miner.files.contexts import given_places
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.model.datatypes import OWL2_DATATYPES
from miner.model.terms import Term, iri, is_iri, namespace_of
from miner.model.vocabulary import is_reserved
from miner.ontology.ontology import Ontology
from miner.ontology.ownership import Ownership
from miner.syntax.names import Kind, Names
from miner.workflows.data.mismatch import warn_of_mismatch
from miner.workflows.data.sources import DataSource, indexed, read_files

if TYPE_CHECKING:
    from miner.review.reviewer import Reviewer


@dataclass(frozen=True)
class Workspace:
    ontology: Ontology
    source: DataSource
    data: Dataset | None
    names: Names
    data_classes: tuple[Term, ...] = ()
    data_properties: tuple[Term, ...] = ()  # every predicate in use
    own: tuple[str, ...] = ()  # the namespaces that the user calls hers
    borrowed: tuple[str, ...] = ()  # and those that she says are not; with neither, a guess

    @classmethod
    def empty(cls) -> Workspace:
        return cls(Ontology(), DataSource(), None, Names())

    @property
    def dataset(self) -> Dataset:
        if self.data is None:
            raise InputError("no data is chosen: give RDF files or a SPARQL endpoint")
        return self.data

    @property
    def input_files(self) -> list[Path]:
        return [*(file.path for file in self.ontology.files), *self.source.paths]

    @cached_property
    def ownership(self) -> Ownership:
        instances = self.data.known_instances() if self.data else ()
        return Ownership(self.ontology, instances, self.own, self.borrowed)

    def namespaces(self) -> Counter[str]:
        """How many classes and properties of the ontology and the data each namespace has."""
        terms = self.ontology.entities.union(self.data_classes, self.data_properties)
        return Counter(namespace_of(one) for one in terms if is_iri(one) and not is_reserved(one))

    def resolve_class(self, text: str, job: Job) -> Term:
        """An endpoint that could not list its classes is asked for an unknown name."""
        with suppress(InputError):
            return self.names.resolve(text, Kind.CLASS)
        self.learn_classes(text.strip(), job)
        return self.names.resolve(text, Kind.CLASS)

    def learn_classes(self, text: str, job: Job) -> list[Term]:
        found = self.data.lookup().unlisted_classes(text, job) if self.data else []
        if new := set(found) - self.names.entities(Kind.CLASS):
            self.names.add_entities(Kind.CLASS, new)
        return found

    def reviewer(self, tolerance: Tolerance) -> Reviewer:
        from miner.review.reviewer import Reviewer  # slow to import, and validation needs none

        return Reviewer(self.ontology, self.data, self.names, tolerance, self.ownership)

    def with_own(self, namespaces: Iterable[str]) -> Workspace:
        """Each is given whole, or by its prefix."""
        return replace(self, own=tuple(map(self.names.namespace, namespaces)))

    def with_ontology(self, ontology: Ontology, job: Job) -> Workspace:
        """Keeps the data that is already loaded."""
        data = self.data
        old, new = self.ontology.hierarchy, ontology.hierarchy
        if data and (old.edges, old.steps) != (new.edges, new.steps):
            data = data.with_ontology(new)
        return replace(
            assembled(ontology, self.source, data, job), own=self.own, borrowed=self.borrowed
        )

    def with_data(self, source: DataSource, job: Job) -> Workspace:
        return self.with_dataset(source, open_data(source, self.ontology, job), job)

    def with_dataset(self, source: DataSource, data: Dataset | None, job: Job) -> Workspace:
        return replace(
            assembled(self.ontology, source, data, job), own=self.own, borrowed=self.borrowed
        )


def open_workspace(ontology_path: Path | None, source: DataSource, job: Job) -> Workspace:
    ontology = Ontology()
    if ontology_path:
        from miner.ontology.opening import open_ontology

        ontology = open_ontology(ontology_path, job, given_places(source.contexts))
    return assembled(ontology, source, open_data(source, ontology, job), job)


def open_data(source: DataSource, ontology: Ontology, job: Job) -> Dataset | None:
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


_LOCAL_NAME = re.compile(r"\w[\w-]*")


def class_named(text: str, workspace: Workspace) -> Term:
    """A name that no class has yet is put in the namespace that the user uses most."""
    text = text.strip()
    if not _LOCAL_NAME.fullmatch(text) or workspace.names.matches(text, Kind.CLASS):
        return workspace.names.resolve(text, Kind.CLASS)
    used = workspace.namespaces()
    own = sorted(filter(workspace.ownership.owns_namespace, used), key=lambda ns: (-used[ns], ns))
    if not own:
        raise InputError(f"no namespace is known to be yours, so give the whole IRI of '{text}'")
    return iri(own[0] + text)
