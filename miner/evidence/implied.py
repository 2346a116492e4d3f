"""The values that properties gain through inverses, subproperties, transitivity and chains."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from miner.graph.index import Graph
from miner.graph.relation import Relation
from miner.model.hierarchy import Chain, Followed, Hierarchy, Step, Typing, steps_of
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved

MOST_GAINED_PAIRS = 5_000_000  # that one chain may add to a property
_MOST_WORK = 10  # pairs that may be looked at, for each one that may be gained
_COPIES_PER_PAIR = 16  # copying so many known pairs costs as much as looking at one
_PAIRS_AT_ONCE = 1 << 21


class TooManyPairs(Exception):
    """A chain implies more pairs than can be held, or found in good time."""


class Implied(NamedTuple):
    """A graph with the values that the ontology implies, and where those come from."""

    graph: Graph
    followed: Followed  # the properties that gained values, with the steps below each
    transitive: frozenset[Term] = frozenset()  # those whose values are just their steps, repeated
    chained: frozenset[Term] = frozenset()  # those that gained values by any other chain
    unfinished: frozenset[Term] = frozenset()  # those that lack values, as there are too many


def implied_values(graph: Graph, hierarchy: Hierarchy, typing: Typing, chains: bool) -> Implied:
    """Return the graph with all that the hierarchy of properties, and perhaps its chains, imply."""
    if typing.asserted_only or not (hierarchy.steps or hierarchy.chains):
        return Implied(graph, {})
    closure = _Closure(graph, hierarchy, typing)
    if chains:
        closure.follow_chains()
    return closure.result()


def chained_pairs(steps: Sequence[Relation], result: Relation, chain: Chain) -> Relation:
    """Return `result` with the pairs that the chain implies, or raise `TooManyPairs`.

    A chain that starts or ends with its own result is followed as often as it can be.
    """
    if chain.steps[0] == chain.result:
        return _extended(result, result, steps[1:], repeats=True)
    if chain.steps[-1] == chain.result:
        backwards = [step.inverse for step in reversed(steps[:-1])]
        return _extended(result.inverse, result.inverse, backwards, repeats=True).inverse
    return _extended(result, steps[0], steps[1:], repeats=False)


def batches(pairs: Relation, costs: np.ndarray) -> Iterator[Relation]:
    """Split the pairs so that the costs of each part add up to about `_PAIRS_AT_ONCE`."""
    batch = costs.cumsum() // _PAIRS_AT_ONCE
    for positions in np.split(np.arange(len(pairs)), np.flatnonzero(np.diff(batch)) + 1):
        yield pairs.where(positions)


def composed(pairs: Relation, onward: Sequence[Relation]) -> Iterator[Relation]:
    """Yield the composition of the pairs with the onward steps, in pieces that fit in memory."""
    if not onward:
        yield pairs
        return
    for batch in batches(pairs, onward[0].degrees_of(pairs.targets)):
        yield from composed(batch.then(onward[0]), onward[1:])


def _extended(
    known: Relation, start: Relation, onward: Sequence[Relation], repeats: bool
) -> Relation:
    """Return the known pairs with those that lead from `start` along the onward steps."""
    keys, work = known.keys(), 0
    while len(start):
        gained = []
        work += int(onward[0].degrees_of(start.targets).sum())
        if work > MOST_GAINED_PAIRS * _MOST_WORK:
            raise TooManyPairs
        for reached in composed(start, onward):
            new = reached.keys()
            if len(keys):
                new = new[keys.take(keys.searchsorted(new), mode="clip") != new]
            keys = np.insert(keys, keys.searchsorted(new), new)
            gained.append(new)
            work += len(reached) + len(keys) // _COPIES_PER_PAIR
            if len(keys) - len(known) > MOST_GAINED_PAIRS or work > MOST_GAINED_PAIRS * _MOST_WORK:
                raise TooManyPairs
        start = Relation.of_keys(np.concatenate(gained)) if repeats and gained else Relation()
    return Relation.of_keys(keys) if len(keys) > len(known) else known


class _Closure:
    """The pairs of each property, while chains are applied until none adds any."""

    def __init__(self, graph: Graph, hierarchy: Hierarchy, typing: Typing) -> None:
        self._graph = graph
        self._chains = sorted(
            chain
            for chain in hierarchy.chains
            if not is_reserved(chain.result.iri) and chain.result.iri != typing.type_property
        )
        results = {chain.result.iri for chain in self._chains}
        self._below = hierarchy.followed(results.union(graph.predicates), typing)
        self._own: dict[Term, Relation] = {}  # with what chains gave, but not what is below it
        self._whole: dict[Term, Relation] = {}
        self._fruitful: set[Chain] = set()
        self._unfinished: set[Chain] = set()

    def follow_chains(self) -> None:
        # For each chain, the sizes that its steps had when there was nothing left for it to add.
        settled: dict[Chain, list[int]] = {}
        while True:
            gains = []
            for chain in self._chains:
                steps = [self._pairs(step) for step in chain.steps]
                sizes = list(map(len, steps))
                if not all(sizes) or settled.get(chain) == sizes or chain in self._unfinished:
                    continue
                settled[chain] = sizes
                before = self._pairs(chain.result)
                try:
                    after = chained_pairs(steps, before, chain)
                except TooManyPairs:
                    self._unfinished.add(chain)
                    continue
                if len(after) > len(before):
                    gains.append((chain, after))
                    if chain.is_transitivity:
                        settled[chain] = [len(after), len(after)]
            if not gains:
                return
            # Gains wait for the end of a round, since it is slow to close what is already closed.
            self._keep(gains)

    def result(self) -> Implied:
        graph, relations = self._graph, dict[Term, Relation]()
        for term in sorted({*self._below, *self._own}):
            if len(whole := self._pairs(Step(term))) > len(graph.relation(term)):
                relations[term] = whole
        followed = {term: self._written_steps(term) for term in relations}
        repeated = {chain.result.iri for chain in self._chains if chain.is_transitivity}
        by_any_chain = self._at_or_above({chain.result.iri for chain in self._fruitful})
        by_other_chains = self._at_or_above(
            {chain.result.iri for chain in self._fruitful if not chain.is_transitivity}
        )
        transitive = frozenset(
            term
            for term in by_any_chain - by_other_chains
            if any(self._are_alike(term, other) for other in repeated)
        )
        return Implied(
            graph.with_relations(relations) if relations else graph,
            followed,
            transitive,
            by_any_chain - transitive,
            self._lacking(),
        )

    def _keep(self, gains: list[tuple[Chain, Relation]]) -> None:
        for chain, pairs in gains:
            term, is_inverse = chain.result
            self._fruitful.add(chain)
            self._own[term] = _united(
                [self._own.get(term, Relation()), pairs.inverse if is_inverse else pairs]
            )
        for term in self._at_or_above({chain.result.iri for chain, _ in gains}):
            self._whole.pop(term, None)

    def _pairs(self, step: Step) -> Relation:
        """Return the pairs that the step has so far, with those of the steps below it."""
        if step.iri not in self._whole:
            parts = []
            for term, is_inverse in steps_of(step.iri, False, self._below):
                own = self._own.get(term) or self._graph.relation(term)
                parts.append(own.inverse if is_inverse else own)
            self._whole[step.iri] = _united(parts)
        return self._whole[step.iri].inverse if step.inverse else self._whole[step.iri]

    def _written_steps(self, term: Term) -> tuple[Step, ...]:
        """Return the property itself, and then the steps below it that the data writes."""
        own, *others = steps_of(term, False, self._below)
        return (own, *(step for step in others if len(self._graph.relation(step.iri))))

    def _at_or_above(self, terms: set[Term]) -> frozenset[Term]:
        if not terms:
            return frozenset()
        above = (term for term, steps in self._below.items() if _has_any(steps, terms))
        return frozenset(terms.union(above))

    def _are_alike(self, term: Term, other: Term) -> bool:
        """Tell whether two properties are equivalent, or inverses of each other."""
        steps, other_steps = (steps_of(name, False, self._below) for name in (term, other))
        return _has_any(steps, {other}) and _has_any(other_steps, {term})

    def _lacking(self) -> frozenset[Term]:
        """Return the properties that depend on a chain that could not be followed to its end."""
        lacking = self._at_or_above({chain.result.iri for chain in self._unfinished})
        while True:
            fed = {chain.result.iri for chain in self._chains if _has_any(chain.steps, lacking)}
            if fed <= lacking:
                return lacking
            lacking |= self._at_or_above(fed)


def _has_any(steps: Sequence[Step], terms: set[Term] | frozenset[Term]) -> bool:
    return any(step.iri in terms for step in steps)


def _united(relations: list[Relation]) -> Relation:
    """Return the union of the relations, without a copy if only one has pairs."""
    filled = [relation for relation in relations if len(relation)]
    return filled[0] if len(filled) == 1 else Relation.union(filled)
