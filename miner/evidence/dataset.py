"""What every source of data can answer, whether it is an index in memory or a server."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING

from miner.jobs import Job
from miner.model.candidates import Counts, Statement, Witnesses
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.terms import Term, Triple
from miner.syntax.shacl.translation import Translator

if TYPE_CHECKING:
    from miner.evidence.local import LocalDataset


class Sampling(StrEnum):
    """How likely an instance is to be drawn: equally, or by how richly it is described."""

    UNIFORM = "uniform"
    PREDICATES = "predicates"
    TRIPLES = "triples"


@dataclass(frozen=True, slots=True)
class Extract:
    """The part of the data that a search wants to see in an index."""

    classes: tuple[Term, ...] = ()  # whose instances are the trials; none means the whole graph
    depth: int = 1  # nodes up to this many steps from an instance must be described
    sample: int | None = None  # None: every instance of files, 1,000 of an endpoint
    sampling: Sampling = Sampling.UNIFORM
    seed: int = 0
    ignored: tuple[str, ...] = ()  # regular expressions for predicates that are not needed
    min_support: float = 0.0  # predicates rarer than this need not be followed


class Dataset(ABC):
    """Methods may be called from several threads at once."""

    description: str  # file names or the endpoint's address, without secrets
    typing: Typing
    hierarchy: Hierarchy  # of the ontology and the data together
    prefixes: Mapping[str, str]
    translator: Translator  # from axioms to shapes that stand alone on this data

    @abstractmethod
    def with_ontology(self, hierarchy: Hierarchy) -> Dataset:
        """The same data, with instances following another ontology's hierarchy."""

    @abstractmethod
    def size(self, job: Job) -> int | None:
        """The number of triples, if it can be known."""

    @abstractmethod
    def classes(self, job: Job) -> list[Term]:
        """The classes that have instances, without those of RDF and OWL themselves."""

    @abstractmethod
    def class_sizes(self, job: Job) -> Iterator[tuple[Term, int]]:
        """The number of instances of each class, as it becomes known."""

    @abstractmethod
    def properties(self, job: Job) -> dict[Term, bool]:
        """Each predicate in use, and whether its values are mostly literals."""

    @abstractmethod
    def count(self, statements: Sequence[Statement], job: Job) -> list[Counts]:
        """The counts of axioms and shapes, in their order."""

    @abstractmethod
    def witnesses(self, statement: Statement, job: Job, limit: int | None = None) -> Witnesses:
        """Nodes that confirm and that miss, at most `limit` of each."""

    @abstractmethod
    def describe(self, node: Term, job: Job) -> list[Triple]:
        """The triples with this subject."""

    @abstractmethod
    def labels(self, terms: Iterable[Term], job: Job) -> list[Triple]:
        """The rdfs:label and skos:prefLabel triples of the terms."""

    @abstractmethod
    def known_labels(self, term: Term) -> Iterable[Triple]:
        """As `labels`, but at once: from what is already in memory."""

    @property
    @abstractmethod
    def populated(self) -> Collection[Term]:
        """As `classes`, but at once, and with those of RDF and OWL."""

    @property
    def whole(self) -> LocalDataset | None:
        """The data itself, if all of it is in an index."""
        return None

    def known_instances(self) -> Iterable[Term]:
        """An instance of each class, as far as they can be named at once."""
        return ()

    def nodes_named(self, name: str, language: str) -> Iterable[Term]:
        """The nodes with this label or local name, as far as they can be found at once."""
        return ()

    @abstractmethod
    def extracts(self, wanted: Extract, job: Job) -> Iterator[tuple[int, LocalDataset]]:
        """Indexes to search, each with the depth that it is good for.

        The last reaches `wanted.depth`. An endpoint yields shallower ones of the same instances
        first, so that a search can show results while the rest is fetched.
        """
