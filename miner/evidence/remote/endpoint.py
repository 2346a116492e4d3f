"""What a SPARQL endpoint answers about its whole graph."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Self
from weakref import ref

from miner.errors import EndpointError, InputError
from miner.evidence.dataset import Dataset
from miner.evidence.remote.catalogue import Catalogue
from miner.evidence.remote.class_sizes import class_sizes
from miner.evidence.remote.counting import ServerCount
from miner.evidence.remote.labels import Labels, terms_shown
from miner.evidence.remote.lookup import ServerLookup
from miner.evidence.remote.spelling import RemoteSpelling
from miner.evidence.remote.validator import server_validator
from miner.evidence.validator import Validator
from miner.graph.endpoint.descriptions import Describer
from miner.graph.endpoint.faults import OutOfTime, QueryFailed, QueryRefused
from miner.graph.endpoint.patience import WHOLE_CLASS
from miner.graph.endpoint.querier import Querier, Reuse
from miner.graph.endpoint.server import Server
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Basis, Counts, Statement, Witnesses
from miner.model.datatypes import OWL2_DATATYPES
from miner.model.hierarchy import Hierarchy
from miner.model.shapes import Shape
from miner.model.terms import Term, Triple, is_literal
from miner.model.vocabulary import OWL, RDF, XSD, is_reserved
from miner.syntax.shacl.translation import Translator
from miner.syntax.sparql.terms import NotCompilable, can_be_written

MAX_RULE_VALUES = 100_000

_LABELLED_WITNESSES = 600
_TRIES_OF_A_KIND = 3  # timeouts in one run, after which a kind of statement may be given up


@dataclass(eq=False)
class Endpoint(Dataset):
    """The part of a `Dataset` that a server answers, which is all but its extracts.

    `count` is always on the whole graph.
    """

    server: Server
    catalogue: Catalogue
    ontology: Hierarchy
    description: str
    triple_count: int | None
    time_cap: float  # seconds of queries for one candidate
    counts_exactly: bool  # whether what a search finds on a sample is counted on the whole graph
    fetched_labels: Labels = field(default_factory=Labels)
    batch_size: int = 12

    def __post_init__(self) -> None:
        self.typing = self.catalogue.typing
        self.hierarchy = self.catalogue.hierarchy | self.ontology
        self.prefixes = {}
        self.spelling = RemoteSpelling(self.catalogue, self.hierarchy, self.server)
        self.translator = Translator(self.spelling)

    def with_ontology(self, hierarchy: Hierarchy) -> Self:
        return replace(self, ontology=hierarchy)

    def querier(self, job: Job, reuse: Reuse = Reuse.THIS_JOB) -> Querier:
        return Querier(self.server, job, reuse)

    def counted(self, work: Callable[[ServerCount], Counts], job: Job) -> Counts:
        """Return what the work counts in the time of one candidate, or why it could not.

        A lost connection is not caught: it ends the run.
        """
        try:
            return work(self._server_count(self.time_cap, job))
        except NotCompilable as error:
            return Counts(basis=Basis.UNSCORABLE, remark=error.reason)
        except RecursionError:
            return Counts(basis=Basis.UNSCORABLE, remark="it is nested too deeply for a query")
        except QueryRefused as error:
            return Counts(basis=Basis.UNSCORABLE, remark=str(error))
        except QueryFailed as error:
            job.warn("The server did not finish every count. A longer time cap may help.")
            late = isinstance(error, OutOfTime)
            remark = f"not counted within {self.time_cap:g} s" if late else str(error)
            return Counts(basis=Basis.UNFINISHED, remark=remark)

    def _server_count(self, seconds: float, job: Job) -> ServerCount:
        return ServerCount(self.querier(job).within(seconds).checking_lists(), self.spelling)

    def size(self, job: Job) -> int | None:
        return self.triple_count

    @cached_property
    def populated(self) -> frozenset[Term]:
        used = self.catalogue.types
        if not self.catalogue.has_all_types:  # any class of the data's own hierarchy may be
            used = used.union(*self.catalogue.hierarchy.edges)
        above = () if self.typing.asserted_only else map(self.hierarchy.ancestors, used)
        return used.union(*above)

    def classes(self, job: Job) -> list[Term]:
        classes = sorted(term for term in self.populated if not is_reserved(term))
        self.labels(classes, job)
        return classes

    def class_sizes(self, job: Job) -> Iterator[tuple[Term, int]]:
        classes = [] if self.catalogue.is_first_look else self.classes(job)
        return class_sizes(self.querier(job), self.spelling, classes, self.time_cap)

    def properties(self, job: Job) -> dict[Term, bool]:
        self.labels(self.catalogue.properties, job)
        return dict(self.catalogue.properties)

    def datatypes(self) -> frozenset[Term]:
        return (OWL2_DATATYPES | {XSD.date, XSD.gYear, RDF.langString}) - {OWL.real}

    def count(self, statements: Sequence[Statement], job: Job) -> list[Counts]:
        counts = list(self.querier(job).in_parallel(partial(self.count_one, job=job), statements))
        self.fetch_labels_for(statements, job)
        return counts

    def count_one(self, statement: Statement, job: Job) -> Counts:
        """Count a statement, and learn what is needed to write an axiom as a shape."""

        def count(counter: ServerCount) -> Counts:
            kind = ref(job), type(statement).__name__
            with self.server.patience.trying(kind, _TRIES_OF_A_KIND):
                return counter.counts(statement)

        counts = self.counted(count, job)
        if counts.known and not isinstance(statement, Shape):
            for property in _spelled_by_values(statement):
                self.spelling.learn_from_server(property, self.querier(job).within(self.time_cap))
        return counts

    def witnesses(self, statement: Statement, job: Job, limit: int | None = None) -> Witnesses:
        count = self._server_count(self.time_cap if limit else math.inf, job)
        try:
            with self.server.patience.trying(WHOLE_CLASS) if limit else nullcontext():
                witnesses = count.witnesses(statement, limit)
        except InputError:
            return Witnesses()
        except QueryFailed as error:
            if not limit or (of_sample := self._sample_witnesses(statement, job, limit)) is None:
                reason = f"the nodes behind this count cannot be listed: {error}"
                raise EndpointError(reason) from None
            witnesses = of_sample
        self.labels(
            [*witnesses.misses[:_LABELLED_WITNESSES], *witnesses.examples[:_LABELLED_WITNESSES]],
            job,
        )
        return witnesses

    def _sample_witnesses(self, statement: Statement, job: Job, limit: int) -> Witnesses | None:
        """Return the witnesses in the last sample. Only `RemoteDataset` has samples."""
        return None

    def validator(self, typing_note: str) -> Validator:
        return server_validator(self, typing_note)

    def lookup(self) -> ServerLookup:
        return ServerLookup(self.server, self.spelling, self.catalogue, self.fetched_labels)

    def describe(self, node: Term, job: Job) -> list[Triple]:
        if is_literal(node) or not can_be_written(node):
            return []
        descriptions = Describer(self.querier(job)).of_nodes([node])
        return sorted(triple for description in descriptions for triple in description.triples)

    def labels(self, terms: Iterable[Term], job: Job) -> list[Triple]:
        terms = list(terms)
        self.fetched_labels.fetch(terms, self.querier(job))
        return [triple for term in terms for triple in self.known_labels(term)]

    def known_labels(self, term: Term) -> list[Triple]:
        return self.fetched_labels.known.get(term, [])

    def fetch_labels_for(self, statements: Iterable[Statement], job: Job) -> None:
        self.labels((term for statement in statements for term in terms_shown(statement)), job)

    def unindexed_values(self, prologue: str, pattern: str, variable: str, job: Job) -> list[Term]:
        querier = replace(self.querier(job), prologue=prologue, verbatim=True)
        found = querier.terms(f"?{variable}", f"{pattern}\n", MAX_RULE_VALUES + 1)
        if len(found) > MAX_RULE_VALUES:
            raise EndpointError(
                f"the pattern for ?{variable} has more than {MAX_RULE_VALUES:,} values; narrow it"
            )
        return found


def _spelled_by_values(axiom: ax.Axiom) -> list[Term]:
    """Return the properties whose kinds of values decide how the axiom is written as a shape."""
    return sorted(
        part.iri if isinstance(part, ex.DataProperty) else part.property.iri
        for part in ax.parts(axiom)
        if isinstance(part, ex.DataProperty)
        or (isinstance(part, ex.SomeValuesFrom | ex.Cardinality) and part.filler == ex.THING)
    )
