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
    """The data that is mined, in files or behind an endpoint.

    Its methods may be called from several threads at once.
    """

    description: str  # file names or the endpoint's address, without secrets
    typing: Typing
    hierarchy: Hierarchy  # of the ontology and the data together
    prefixes: Mapping[str, str]
    translator: Translator  # from axioms to shapes that stand alone on this data
    batch_size: int  # statements to `count` at once: Stop or a lost connection costs the batch

    def with_ontology(self, hierarchy: Hierarchy) -> Dataset:
        """Return the same data, with instances following another ontology's hierarchy."""

    def size(self, job: Job) -> int | None:
        """Return the number of triples, if it can be known."""

    def classes(self, job: Job) -> list[Term]:
        """Return the classes that have instances, without those of RDF and OWL themselves."""

    def class_sizes(self, job: Job) -> Iterator[tuple[Term, int]]:
        """Yield each class with its number of instances, as that becomes known."""

    def properties(self, job: Job) -> dict[Term, bool]:
        """Return each predicate in use, with whether its values are mostly literals."""

    def datatypes(self) -> Collection[Term]:
        """Return the datatypes in use, or the likely ones if a server would have to scan."""

    def count(self, statements: Sequence[Statement], job: Job) -> list[Counts]:
        """Return the counts of axioms and shapes, in their order."""

    def witnesses(self, statement: Statement, job: Job, limit: int | None = None) -> Witnesses:
        """Return nodes that confirm the statement and nodes that miss, at most `limit` of each."""

    def validator(self, typing_note: str) -> Validator:
        """Return a validator for the shapes of a shapes graph.

        The note says what the user added to SHACL's idea of an instance.
        """

    def lookup(self) -> Lookup:
        """Return the object that answers the questions of someone who browses the data."""

    def describe(self, node: Term, job: Job) -> list[Triple]:
        """Return the triples with this subject."""

    def labels(self, terms: Iterable[Term], job: Job) -> list[Triple]:
        """Return the rdfs:label and skos:prefLabel triples of the terms."""

    def known_labels(self, term: Term) -> Iterable[Triple]:
        """Return a term's label triples without waiting, from what is already in memory."""

    @property
    def populated(self) -> Collection[Term]:
        """The classes that have instances, known without waiting, with those of RDF and OWL."""

    @property
    def whole(self) -> LocalDataset | None:
        """The data itself, if all of it is in an index."""
        return None

    def overview(self, statements: Collection[Statement]) -> LocalDataset | None:
        """Return the index that review may look at, if there is one.

        That is `whole`, or else the sample of all classes on which these statements were found.
        """
        return self.whole

    def known_instances(self) -> Iterable[Term]:
        """Return an instance of each class, as far as they can be named without waiting."""
        return ()

    def nodes_named(self, name: str, language: str) -> Iterable[Term]:
        """Return the nodes with this label or local name that can be found without waiting."""
        return ()

    def unindexed_values(self, prologue: str, pattern: str, variable: str, job: Job) -> list[Term]:
        """Return what a graph pattern binds to a variable, in the data that is outside `whole`.

        The variable is given without its `?`.
        """

    def extracts(self, wanted: Extract, job: Job) -> Iterator[tuple[int, LocalDataset]]:
        """Yield indexes to search, each with the depth that it is good for.

        The last reaches `wanted.depth`. An endpoint yields shallower ones of the same instances
        first, so that a search can show results while the rest is fetched.
        """
