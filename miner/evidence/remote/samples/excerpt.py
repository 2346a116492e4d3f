"""A sample of an endpoint in the index, which never takes what was not fetched for absent."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from miner.errors import InputError
from miner.evidence.local import LocalDataset
from miner.evidence.remote.counting import ServerCount
from miner.evidence.remote.endpoint import Endpoint
from miner.evidence.remote.exclusion import excluding_types
from miner.evidence.remote.samples.completeness import Completeness
from miner.evidence.remote.samples.drawing import Sampled
from miner.evidence.remote.samples.neighbourhood import Neighbourhood
from miner.evidence.remote.spelling import NOT_A_LITERAL
from miner.evidence.shapes.evaluator import ShapeEvaluator
from miner.evidence.spelling import IndexSpelling
from miner.evidence.typed_graph import TypedGraph
from miner.graph.endpoint.faults import QueryFailed
from miner.graph.index import Graph
from miner.graph.nodesets import Mask, NodeSet, contains, distinct, intersect, union
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Basis, Counts, Statement, Witnesses
from miner.model.guards import guarded
from miner.model.terms import Term, Triple
from miner.model.vocabulary import RDFS
from miner.syntax.sparql.terms import can_be_written

_LARGEST_SAMPLE_SENT = 2000


@dataclass(eq=False)
class _Stratum:
    """The sample of one class."""

    nodes: NodeSet
    basis: Basis  # exact if it holds every instance


class _Offline(LocalDataset):
    """An excerpt that never asks the server."""

    def __init__(self, typed: TypedGraph, can_tell: Callable[[Statement], bool]) -> None:
        super().__init__(typed)
        self._can_tell = can_tell

    def count(self, statements: Sequence[Statement], job: Job) -> list[Counts]:
        counted = zip(statements, super().count(statements, job), strict=True)
        unknown = Counts(basis=Basis.UNFINISHED)
        return [counts if self._can_tell(statement) else unknown for statement, counts in counted]


class Excerpt(LocalDataset):
    """A sample of an endpoint, as a dataset.

    `count` uses the index where the fetched triples settle the answer, and else the server.
    """

    def __init__(
        self,
        remote: Endpoint,
        fetched: Neighbourhood,
        whole_classes: Collection[Sampled],
        omitted: Collection[Term],
    ) -> None:
        graph = Graph.of(sorted(_with_hierarchy(fetched.triples(), remote)))
        nodes = graph.terms.nodes
        self._strata = {
            term: _Stratum(nodes(sample), Basis.EXACT if term in whole_classes else Basis.SAMPLED)
            for term, sample in fetched.samples.items()
        }
        scope = union(stratum.nodes for stratum in self._strata.values())
        typed = TypedGraph(graph, remote.typing, remote.hierarchy, is_remote=True).scoped_to(scope)
        super().__init__(typed, remote.description)
        self.translator = remote.translator
        self.batch_size = remote.batch_size
        self._remote = remote
        described = _marked(graph.terms.is_literal, nodes(fetched.described))
        self._completeness = Completeness(
            graph,
            described,
            _marked(described, nodes(fetched.typed)),
            frozenset(omitted),
            self.typing.type_property,
            remote.spelling.knows_shacl_classes,
            remote.spelling.followed,
        )
        # The sample of each class, by the targets and the guard of the shapes about that class.
        self._by_focus = {
            self._focus_of(self.translator.for_class(term, [sh.MinCount(1)])): stratum
            for term, stratum in self._strata.items()
            if isinstance(term, str)
        }
        self._evaluator = lru_cache(16)(
            lambda stratum: ShapeEvaluator(typed.scoped_to(stratum.nodes))
        )
        self._counted: set[Statement] = set()
        _teach_datatypes(remote, typed)

    @property
    def whole(self) -> None:
        return None

    def overview(self, statements: Collection[Statement]) -> LocalDataset | None:
        """Return the sample for review, if most of the statements were counted on it."""
        is_ours = 2 * len(self._counted.intersection(statements)) > len(statements)
        return self._offline if is_ours else None

    @cached_property
    def _offline(self) -> LocalDataset:
        def can_tell(statement: Statement) -> bool:
            stratum = self._stratum_of(statement)
            return stratum is None or self._settles(statement, stratum.nodes)

        return _Offline(self.typed, can_tell)

    def count(self, statements: Sequence[Statement], job: Job) -> list[Counts]:
        self._counted.update(statements)
        plans = [self._plan(statement, job) for statement in statements]
        waiting = [plan for plan in plans if not isinstance(plan, Counts)]
        asked = self._remote.querier(job).in_parallel(lambda ask: ask(), waiting)
        counts = [plan if isinstance(plan, Counts) else next(asked) for plan in plans]
        self._remote.fetch_labels_for(statements, job)
        return counts

    def witnesses(self, statement: Statement, job: Job, limit: int | None = None) -> Witnesses:
        return self._remote.witnesses(statement, job, limit)

    def own_witnesses(self, statement: Statement, job: Job, limit: int) -> Witnesses | None:
        """Return the sample's witnesses, if it can tell, but never an axiom's exceptions."""
        stratum = self._stratum_of(statement)
        if stratum is None or not self._settles(statement, stratum.nodes):
            return None
        if stratum.basis != Basis.EXACT:
            job.warn(
                "The server cannot list examples and misses, so those of the sample are shown."
            )
        witnesses = LocalDataset(self.typed.scoped_to(stratum.nodes)).witnesses(
            statement, job, limit
        )
        return (
            witnesses
            if isinstance(statement, sh.Shape)
            else replace(witnesses, exceptions=frozenset())
        )

    def describe(self, node: Term, job: Job) -> list[Triple]:
        return self._remote.describe(node, job)

    def _plan(self, statement: Statement, job: Job) -> Counts | Callable[[], Counts]:
        """Return the counts, or the work of getting them if that takes a query."""
        job.check()
        remote, stratum = self._remote, self._stratum_of(statement)
        if stratum is None or (remote.counts_exactly and stratum.basis != Basis.EXACT):
            return lambda: remote.count_one(statement, job)
        is_settled = self._settles(statement, stratum.nodes)
        if is_settled and isinstance(statement, sh.Shape):
            (counts,) = self._evaluator(stratum).count([statement], job)
            return replace(counts, basis=stratum.basis) if counts.known else counts
        if is_settled and isinstance(statement, ax.SubClassOf):
            try:
                return self._inclusion(statement, stratum, job)
            except InputError as error:
                return Counts(basis=Basis.UNSCORABLE, remark=error.reason)
        sample = self.graph.terms.decode(stratum.nodes)
        sendable = len(sample) <= _LARGEST_SAMPLE_SENT and all(map(can_be_written, sample))
        if stratum.basis == Basis.EXACT or not sendable:
            return lambda: remote.count_one(statement, job)
        return lambda: remote.counted(
            lambda counter: replace(counter, sample=sample).counts(statement), job
        )

    def _inclusion(
        self, axiom: ax.SubClassOf, stratum: _Stratum, job: Job
    ) -> Counts | Callable[[], Counts]:
        """Count a subclass axiom on the sample. Only the server can tell which types exclude."""
        typed = self.typed
        trials = intersect(stratum.nodes, self.extensions.of(axiom.sub))
        confirms = contains(self.extensions.of(axiom.sup), trials)
        counts = Counts(len(trials), int(confirms.sum()), 0, stratum.basis)
        of_misses = typed.asserted_types.starting_in(trials[~confirms])
        shared = typed.types.starting_in(trials[confirms]).range
        doubtful = [
            typed.classes[number] for number in of_misses.range[~contains(shared, of_misses.range)]
        ]
        if not doubtful:
            return counts

        def with_exceptions(count: ServerCount) -> Counts:
            try:
                with count.seeking_exceptions():
                    excluding = excluding_types(count.querier, count.spelling, doubtful, axiom.sup)
            except QueryFailed as error:
                return count.without_exceptions(counts, error)
            numbers = distinct(
                np.array([typed.class_numbers[term] for term in excluding], np.int32)
            )
            return replace(counts, exceptions=len(of_misses.ending_in(numbers).domain))

        return lambda: self._remote.counted(with_exceptions, job)

    def _settles(self, statement: Statement, nodes: NodeSet) -> bool:
        """Tell whether the fetched triples decide the statement for these nodes."""
        known = self._completeness
        if not known.has_values(self.typing.type_property, nodes):
            return False
        if isinstance(statement, ax.SubClassOf):
            return known.settles(statement.sub, nodes) and known.settles(statement.sup, nodes)
        return isinstance(statement, sh.Shape) and known.settles_shape(statement, nodes)

    def _stratum_of(self, statement: Statement) -> _Stratum | None:
        """Return the sample of a class that all the trials belong to. Any other would be biased."""
        if isinstance(statement, sh.Shape):
            return self._by_focus.get(self._focus_of(statement))
        if not isinstance(statement, ax.SubClassOf):
            return None
        if statement.sub in self._strata:
            return self._strata[statement.sub]
        named = sorted(
            part.iri for part in ex.conjuncts(statement.sub) if isinstance(part, ex.Class)
        )
        return next((self._strata[term] for term in named if term in self._strata), None)

    def _focus_of(self, shape: sh.Shape) -> tuple[frozenset[sh.Target], sh.Shape | None]:
        parts = guarded(shape, self.typing.type_property)
        return shape.targets, parts.guard if parts else None


def _with_hierarchy(triples: set[Triple], remote: Endpoint) -> set[Triple]:
    """Add the stated superclasses of the types that occur, which sh:class follows."""
    typing, stated = remote.typing, remote.catalogue.hierarchy
    types = {value for _, predicate, value in triples if predicate == typing.type_property}
    above = {upper for term in types for upper in stated.ancestors(term)}
    return triples | {
        (child, typing.subclass_property, parent)
        for child in above
        for parent in stated.parents(child)
    }


def _marked(marks: Mask, nodes: NodeSet) -> Mask:
    marks = marks.copy()
    marks[nodes] = True
    return marks


def _teach_datatypes(remote: Endpoint, typed: TypedGraph) -> None:
    """Tell the endpoint's spelling which kinds of value each predicate has in the sample."""
    seen = IndexSpelling(typed)
    for predicate in typed.graph.predicates:
        is_literal = typed.graph.terms.is_literal[typed.graph.relation(predicate).range]
        kinds = list(seen.datatypes(RDFS.Literal, predicate))
        if is_literal.any():
            kinds.append(RDFS.Literal)
        if not is_literal.all():
            kinds.append(NOT_A_LITERAL)
        remote.spelling.learn(predicate, kinds)
