"""What every source of data can answer, whether it is an index in memory or a server."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Protocol

from miner.evidence.extract import Extract
from miner.jobs import Job
from miner.model.candidates import Counts, Statement, Witnesses
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.terms import Term, Triple
from miner.syntax.shacl.translation import Translator

if TYPE_CHECKING:
    from miner.evidence.local import LocalDataset
    from miner.evidence.lookup import Lookup
    from miner.evidence.validator import Validator


class Dataset(Protocol):
    """Methods may be called from several threads at once."""

    description: str  # file names or the endpoint's address, without secrets
    typing: Typing
    hierarchy: Hierarchy  # of the ontology and the data together
    prefixes: Mapping[str, str]
    translator: Translator  # from axioms to shapes that stand alone on this data
    batch_size: int  # of statements to `count` at once: Stop or a lost connection costs the batch

    def with_ontology(self, hierarchy: Hierarchy) -> Dataset:
        """The same data, with instances following another ontology's hierarchy."""

    def size(self, job: Job) -> int | None:
        """The number of triples, if it can be known."""

    def classes(self, job: Job) -> list[Term]:
        """The classes that have instances, without those of RDF and OWL themselves."""

    def class_sizes(self, job: Job) -> Iterator[tuple[Term, int]]:
        """The number of instances of each class, as it becomes known."""

    def properties(self, job: Job) -> dict[Term, bool]:
        """Each predicate in use, and whether its values are mostly literals."""

    def datatypes(self) -> Collection[Term]:
        """Those in use or, where finding them would scan a server, the likely ones."""

    def count(self, statements: Sequence[Statement], job: Job) -> list[Counts]:
        """The counts of axioms and shapes, in their order."""

    def witnesses(self, statement: Statement, job: Job, limit: int | None = None) -> Witnesses:
        """Nodes that confirm and that miss, at most `limit` of each."""

    def validator(self, typing_note: str) -> Validator:
        """For a shapes graph. The note says what the user added to SHACL's idea of an instance."""

    def lookup(self) -> Lookup:
        """For browsing."""

    def describe(self, node: Term, job: Job) -> list[Triple]:
        """The triples with this subject."""

    def labels(self, terms: Iterable[Term], job: Job) -> list[Triple]:
        """The rdfs:label and skos:prefLabel triples of the terms."""

    def known_labels(self, term: Term) -> Iterable[Triple]:
        """As `labels`, but at once: from what is already in memory."""

    @property
    def populated(self) -> Collection[Term]:
        """As `classes`, but at once, and with those of RDF and OWL."""

    @property
    def whole(self) -> LocalDataset | None:
        """The data itself, if all of it is in an index."""
        return None

    def overview(self, statements: Collection[Statement]) -> LocalDataset | None:
        """What review may look at: `whole`, or the sample of all classes that gave these."""
        return self.whole

    def known_instances(self) -> Iterable[Term]:
        """An instance of each class, as far as they can be named at once."""
        return ()

    def nodes_named(self, name: str, language: str) -> Iterable[Term]:
        """The nodes with this label or local name, as far as they can be found at once."""
        return ()

    def unindexed_values(self, prologue: str, pattern: str, variable: str, job: Job) -> list[Term]:
        """What a graph pattern binds to a variable, without its `?`, in data outside `whole`."""

    def extracts(self, wanted: Extract, job: Job) -> Iterator[tuple[int, LocalDataset]]:
        """Indexes to search, each with the depth that it is good for.

        The last reaches `wanted.depth`. An endpoint yields shallower ones of the same instances
        first, so that a search can show results while the rest is fetched.
        """
