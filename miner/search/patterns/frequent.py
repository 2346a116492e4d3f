"""The recursion of Swift Linked Data Miner (Algorithms 3 to 10), on the index."""

from collections.abc import Iterator, Sequence

import numpy as np

from miner.evidence.extract import is_ignored
from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import contains
from miner.graph.relation import Relation
from miner.jobs import Job
from miner.model import expressions as ex
from miner.model.hierarchy import Step
from miner.model.terms import Term, is_blank, is_literal
from miner.model.vocabulary import is_reserved
from miner.search.patterns.literal_patterns import datatype_patterns
from miner.search.patterns.pattern import Pattern, closed_conjunctions
from miner.search.patterns.weighted import WeightedNodes

_ROUNDING = 1e-9


class FrequentPatterns:
    """Finds the class expressions that hold for enough of the weight of some nodes."""

    def __init__(
        self, typed: TypedGraph, min_support: float, ignored: Sequence[str], job: Job
    ) -> None:
        self._typed = typed
        self._graph = typed.implied
        self._threshold = max(min_support - _ROUNDING, _ROUNDING)
        self._job = job
        self._ignored = ignored
        kept = list(filter(self._is_wanted, typed.graph.predicates))
        self._mines_types = typed.typing.type_property in kept
        self.predicates = [term for term in kept if term != typed.typing.type_property]

    def unwritten_predicates(self, nodes: WeightedNodes) -> list[Term]:
        """Return the frequent predicates that only the ontology gives the nodes.

        One is left out if a narrower one would say the same.
        """
        typed = self._typed
        if not typed.followed:
            return []

        def is_frequent(term: Term) -> bool:
            has_value = contains(self._graph.relation(term).domain, nodes.nodes)
            return nodes.weights[has_value].sum() >= self._threshold

        written = set(typed.graph.predicates)
        frequent = set(filter(is_frequent, self._graph.predicates))
        below = typed.hierarchy.followed(frequent, typed.typing)

        def restates(term: Term, other: Term) -> bool:
            is_equivalent = Step(term) in below.get(other, ())
            return not is_equivalent or other in written or other < term

        return [
            term
            for term in sorted(filter(self._is_wanted, frequent - written))
            if not any(
                restates(term, step.iri) for step in below.get(term, ())[1:] if not step.inverse
            )
        ]

    def _is_wanted(self, predicate: Term) -> bool:
        return not is_ignored(predicate, self._ignored)

    def without_predicates(self, nodes: WeightedNodes, nested: bool = False) -> list[Pattern]:
        """Return the frequent enumerations, datatypes and named classes."""
        heavy = nodes.nodes[nodes.weights >= self._threshold]
        patterns = [
            Pattern(ex.OneOf(frozenset({term})), heavy[place : place + 1])
            for place, term in enumerate(self._graph.terms.decode(heavy))
            if not is_blank(term)
        ]
        patterns += datatype_patterns(self._graph, nodes, self._threshold)
        return patterns + (self._classes(nodes, nested) if self._mines_types else [])

    def of_predicate(self, nodes: WeightedNodes, predicate: Term, depth: int) -> list[Pattern]:
        """Return the shallowest patterns that begin with the predicate, nested at most so deep."""
        self._job.check()
        pairs = self._graph.relation(predicate).starting_in(nodes.nodes)
        if not self._is_frequent(nodes, pairs):
            return []
        patterns = [*self._values(nodes, predicate, pairs), *self._self(nodes, predicate, pairs)]
        return patterns if patterns or not depth else self._some(nodes, predicate, pairs, depth)

    def _classes(self, nodes: WeightedNodes, nested: bool) -> list[Pattern]:
        typed = self._typed
        types = typed.types.starting_in(nodes.nodes)
        support = nodes.support_by_target(types)
        proofs = {
            typed.classes[number]: types.sources[types.targets == number]
            for number in support.nodes[support.weights >= self._threshold]
            if not is_reserved(typed.classes[number])
        }

        def adds_nothing(term: Term) -> bool:
            """Tell whether a class is only inferred, for the very nodes of a subclass."""
            return not np.isin(proofs[term], typed.asserted_instances(term)).all() and any(
                typed.hierarchy.is_strictly_below(other, term) and len(proof) == len(proofs[term])
                for other, proof in proofs.items()
            )

        return [
            Pattern(ex.Class(term), proof)
            for term, proof in proofs.items()
            if not (nested and adds_nothing(term))
        ]

    def _values(self, nodes: WeightedNodes, predicate: Term, pairs: Relation) -> Iterator[Pattern]:
        pairs = self._typed.equal_literals.respelt(pairs)
        support = nodes.support_by_target(pairs)
        frequent = support.nodes[support.weights >= self._threshold]
        for value, number in sorted(zip(self._graph.terms.decode(frequent), frequent, strict=True)):
            if not is_blank(value):
                restriction = ex.HasValue(_property(predicate, is_literal(value)), value)
                yield Pattern(restriction, pairs.sources[pairs.targets == number])

    def _self(self, nodes: WeightedNodes, predicate: Term, pairs: Relation) -> Iterator[Pattern]:
        loops = pairs.where(pairs.sources == pairs.targets)
        if self._is_frequent(nodes, loops):
            yield Pattern(ex.HasSelf(ex.ObjectProperty(predicate)), loops.sources)

    def _some(
        self, nodes: WeightedNodes, predicate: Term, pairs: Relation, depth: int
    ) -> list[Pattern]:
        """Return `predicate some filler` for each pattern that is frequent among the values."""
        values = nodes.handed_down(pairs)
        fillers = self.without_predicates(values, nested=True)
        if values.weights[~self._graph.terms.is_literal[values.nodes]].sum() >= self._threshold:
            for inner in self.predicates:
                fillers += self.of_predicate(values, inner, depth - 1)
        of_nodes = [filler for filler in fillers if not ex.is_data_range(filler.expression)]
        fillers += closed_conjunctions(of_nodes, self._typed.hierarchy)
        return [
            Pattern(
                ex.SomeValuesFrom(_property(predicate, ex.is_data_range(filler)), filler),
                pairs.ending_in(proof).domain,
                traits,
                note,
            )
            for filler, proof, traits, note in fillers or self._tops(nodes, pairs)
        ]

    def _tops(self, nodes: WeightedNodes, pairs: Relation) -> Iterator[Pattern]:
        """Yield owl:Thing and rdfs:Literal, as the fillers of last resort."""
        literal = self._graph.terms.is_literal[pairs.targets]
        for top, kept in ((ex.THING, ~literal), (ex.LITERAL, literal)):
            if self._is_frequent(nodes, pairs.where(kept)):
                yield Pattern(top, pairs.where(kept).range)

    def _is_frequent(self, nodes: WeightedNodes, pairs: Relation) -> bool:
        return bool(len(pairs) and nodes.weights_of(pairs.domain).sum() >= self._threshold)


def _property(predicate: Term, has_literals: bool) -> ex.Property:
    return ex.DataProperty(predicate) if has_literals else ex.ObjectProperty(predicate)
