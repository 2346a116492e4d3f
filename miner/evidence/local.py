"""Data held in the index."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from miner.errors import InputError
from miner.evidence.class_axioms import ClassAxioms, Outcome
from miner.evidence.departures import Departures
from miner.evidence.extensions import Extensions
from miner.evidence.extract import Extract, sample_nodes
from miner.evidence.lookup import IndexLookup
from miner.evidence.property_axioms import PropertyAxioms
from miner.evidence.shapes.evaluator import ShapeEvaluator
from miner.evidence.shapes.sparql import SparqlEngine
from miner.evidence.spelling import IndexSpelling
from miner.evidence.typed_graph import TypedGraph
from miner.evidence.validator import Validator
from miner.graph.nodesets import EMPTY, contains, union
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Basis, Counts, Statement, Witnesses
from miner.model.hierarchy import Hierarchy
from miner.model.shapes import Shape
from miner.model.terms import Term, Triple, datatype_of, literal
from miner.model.vocabulary import OWL, is_reserved
from miner.syntax.names import LABEL_PROPERTIES
from miner.syntax.shacl.translation import Translator


class LocalDataset:
    """The `Dataset` of a graph in memory, whose arrays a search may also use directly.

    Its methods are described on `Dataset`.
    """

    batch_size = 256

    def __init__(self, typed: TypedGraph, description: str = "") -> None:
        self.typed = typed
        self.graph = typed.graph
        self.description = description
        self.typing = typed.typing
        self.hierarchy = typed.hierarchy
        self.prefixes: Mapping[str, str] = typed.graph.prefixes
        self.translator: Translator = _CheckingTranslator(self)
        self.extensions = Extensions(typed)
        self.class_axioms = ClassAxioms(typed, self.extensions)
        self.property_axioms = PropertyAxioms(typed, self.extensions, self.class_axioms)
        self.shapes = ShapeEvaluator(typed)
        self._label_properties = [
            term for term in LABEL_PROPERTIES if len(self.graph.relation(term))
        ]

    @cached_property
    def for_axioms(self) -> LocalDataset:
        """The data as axioms see it, with one node for those that owl:sameAs links."""
        merged = self.typed.merged()
        return self if merged is self.typed else LocalDataset(merged, self.description)

    @cached_property
    def departures(self) -> Departures:
        return Departures(self.typed, self.for_axioms.typed)

    def with_ontology(self, hierarchy: Hierarchy) -> LocalDataset:
        return LocalDataset(TypedGraph(self.graph, self.typing, hierarchy), self.description)

    def size(self, job: Job) -> int:
        return len(self.graph)

    def classes(self, job: Job) -> list[Term]:
        return [term for term in self.typed.classes if not is_reserved(term)]

    def class_sizes(self, job: Job) -> Iterator[tuple[Term, int]]:
        sizes = self.typed.sizes.tolist()
        return ((term, sizes[self.typed.class_numbers[term]]) for term in self.classes(job))

    def properties(self, job: Job) -> dict[Term, bool]:
        is_literal = self.graph.terms.is_literal
        return {
            predicate: bool(is_literal[self.graph.relation(predicate).targets].mean() > 0.5)
            for predicate in self.graph.predicates
        }

    def datatypes(self) -> set[Term]:
        terms = self.graph.terms
        values = union(self.graph.relation(predicate).range for predicate in self.graph.predicates)
        return set(map(datatype_of, terms.decode(values[terms.is_literal[values]])))

    def count(self, statements: Sequence[Statement], job: Job) -> list[Counts]:
        shapes = [statement for statement in statements if isinstance(statement, Shape)]
        of_shapes = iter(self.shapes.count(shapes, job))
        return [
            next(of_shapes) if isinstance(statement, Shape) else self.outcome(statement, job).counts
            for statement in statements
        ]

    def witnesses(self, statement: Statement, job: Job, limit: int | None = None) -> Witnesses:
        _, examples, misses, exceptions = self.outcome(statement, job)
        decode = self.graph.terms.decode
        exceptions_first = misses[np.argsort(~contains(exceptions, misses), kind="stable")]
        return Witnesses(
            tuple(decode(examples[:limit])),
            tuple(decode(exceptions_first[:limit])),
            frozenset(decode(exceptions[:limit])),
            len(misses),
        )

    def outcome(self, statement: Statement, job: Job) -> Outcome:
        """Return a statement's counts and the nodes behind them, or why it is unscorable."""
        job.check()
        try:
            if isinstance(statement, Shape):
                return self.shapes.outcome(statement, job)
            if term := self.departures.unfinished_property(statement):
                remark = f"the ontology implies too many values of {term} to list"
                return Outcome(Counts(basis=Basis.UNFINISHED, remark=remark), EMPTY, EMPTY, EMPTY)
            if isinstance(statement, ax.PropertyAxiom):
                return self.for_axioms.property_axioms.outcome(statement)
            if isinstance(statement, ax.ClassAxiom):
                return self.for_axioms.class_axioms.outcome(statement)
            remark = "axioms of this kind are not scored"
        except InputError as error:
            remark = error.reason
        return Outcome(Counts(basis=Basis.UNSCORABLE, remark=remark), EMPTY, EMPTY, EMPTY)

    def validator(self, typing_note: str) -> Validator:
        sparql = SparqlEngine(self.graph)
        evaluator = ShapeEvaluator(self.typed, bool(typing_note), sparql)
        notes = [f"Unlike in standard SHACL, classes follow {typing_note}."] if typing_note else []
        return Validator(
            evaluator.count,
            batch_size=1,
            results=lambda shape, _, job, only: evaluator.results(shape, job, only),
            notes=lambda _: notes,
            close=sparql.close,
        )

    def lookup(self) -> IndexLookup:
        return IndexLookup(self.typed)

    def describe(self, node: Term, job: Job) -> list[Triple]:
        return self.graph.describe(node)

    def labels(self, terms: Iterable[Term], job: Job) -> list[Triple]:
        return [triple for term in terms for triple in self.known_labels(term)]

    def known_labels(self, term: Term) -> list[Triple]:
        return [
            (term, predicate, label)
            for predicate in self._label_properties
            for label in self.graph.values(term, predicate)
        ]

    @property
    def populated(self) -> Collection[Term]:
        return self.typed.class_numbers

    @property
    def whole(self) -> LocalDataset | None:
        return self

    def overview(self, statements: Collection[Statement]) -> LocalDataset | None:
        return self.whole

    def known_instances(self) -> Iterator[Term]:
        members = self.typed.asserted_types.inverse
        yield from self.graph.terms.decode(members.targets[members.offsets[1:] - 1])

    def nodes_named(self, name: str, language: str) -> list[Term]:
        terms = self.graph.terms
        labels = terms.nodes(literal(name, language=tag) for tag in ("", "en", language))
        labelled = (self.graph.relation(term).ending_in(labels).domain for term in LABEL_PROPERTIES)
        prefixed = terms.nodes(f"<{base}{name}>" for base in self.prefixes.values())
        return terms.decode(union([*labelled, prefixed]))

    def unindexed_values(self, prologue: str, pattern: str, variable: str, job: Job) -> list[Term]:
        return []

    def extracts(self, wanted: Extract, job: Job) -> Iterator[tuple[int, LocalDataset]]:
        typed = self.typed
        if wanted.sample is not None:
            subjects = [wanted.of] if wanted.of else map(ex.Class, wanted.classes or [OWL.Thing])
            nodes = union(map(self.extensions.of, subjects))
            if wanted.sample < len(nodes):
                sample = sample_nodes(
                    self.graph, nodes, wanted.sample, wanted.sampling, wanted.seed
                )
                yield wanted.depth, LocalDataset(typed.scoped_to(sample), self.description)
                return
        yield wanted.depth, self


class _CheckingTranslator(Translator):
    """A translator that gives an axiom no shape if a validator would find other nodes with it.

    SHACL knows nothing of chains, owl:sameAs or equal values.
    """

    def __init__(self, data: LocalDataset) -> None:
        super().__init__(IndexSpelling(data.typed))
        self._data = data

    def shape_of(self, axiom: ax.Axiom) -> Shape | None:
        shape, data = super().shape_of(axiom), self._data
        if shape is None or not data.departures.may_affect(axiom):
            return shape
        if isinstance(axiom, ax.EquivalentClasses):  # its shape finds the misses of both ways
            axiom = ax.SubClassOf(ex.union_of(axiom.operands), ex.intersection_of(axiom.operands))
        of_axiom, of_shape = data.outcome(axiom, Job()), data.outcome(shape, Job())
        agree = of_axiom.counts.known and np.array_equal(of_axiom.misses, of_shape.misses)
        return shape if agree else None
