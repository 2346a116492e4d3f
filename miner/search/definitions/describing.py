"""The conditions that tell examples apart, built from their furthest neighbours inwards.

The examples are the first *layer*, their values the second, and so on. The conditions of each layer
become the fillers of restrictions on the layer before.
"""

from collections.abc import Callable, Iterator
from functools import partial
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import EMPTY, Mask, NodeSet, contains, union
from miner.graph.relation import Relation
from miner.model import expressions as ex
from miner.model.datatypes import OWL2_DATATYPES
from miner.model.terms import Term, datatype_of, is_iri, language_of, literal
from miner.model.texts import is_empty
from miner.model.values import is_well_formed, value_of
from miner.model.vocabulary import XSD
from miner.search.definitions.conditions import FOR_A_NUMBER, Conditions, Numbers, relevance
from miner.search.definitions.examples import Labelled
from miner.search.definitions.identifiers import gives_names
from miner.search.definitions.thresholds import threshold_conditions
from miner.search.definitions.vocabulary import Vocabulary

_LEAST_SHARE = 0.02  # of either side: a rarer class or property is passed over
_LEAST_HOLDERS = 3  # of a value: fewer would only name the examples
_MOST_VALUES = 40
_MOST_CODES = 20  # with more distinct numbers it is a measurement, and takes only thresholds
_MOST_CONDITIONS = 2400
_MOST_CELLS = 20_000_000
_MOST_NEIGHBOURS = 30_000
_MOST_PROPERTIES = 100
_FILLERS = 120
_PAIRS = 30
_COUNTS = (2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 50, 100)
_LEAST_OF_A_PROPERTY = 20  # conditions that each property may keep
_DEAREST_COUNTED_TWICE = 3.5  # the filler of `min 2`. A higher count takes only a name
_FOR_A_STEP = 0.25  # so that a detour loses a tie
_FOR_AN_INVERSE = 1.0
_FOR_AN_INDIVIDUAL = 1.0
_TRUE = value_of(literal("true", XSD.boolean))


class _Step(NamedTuple):
    """A property, from the nodes of one layer."""

    property: ex.Property
    pairs: Relation
    links: csr_array  # from each subject to its places among the values
    values: Labelled


class Describer:
    """Finds the promising conditions on some examples."""

    def __init__(
        self, typed: TypedGraph, vocabulary: Vocabulary, go_on: Callable[[], bool]
    ) -> None:
        """Take `go_on`, to be asked between steps. Once it says no, only quick work is done."""
        self._typed, self._graph = typed, typed.implied
        self._vocabulary, self._go_on = vocabulary, go_on
        self._sides = np.zeros(2)

    def conditions(self, examples: Labelled, depth: int) -> Conditions:
        # One vote each, so that the many distant negatives do not drown the near ones.
        voters = Labelled(examples.nodes, np.sign(examples.weights))
        self._sides = voters.weights.sum(axis=0)
        return self._of(voters, depth)

    def _of(self, layer: Labelled, depth: int) -> Conditions:
        """Return the best conditions on a layer, with restrictions nested at most so deep."""
        size = len(layer.nodes)
        steps = self._steps(layer) if depth and size and self._go_on() else []
        followed, beyond = self._next_layer(steps)
        deeper = self._of(beyond, depth - 1) if followed else None
        most = min(_MOST_CONDITIONS, _MOST_CELLS // size)
        parts = [self._classes(layer, most).with_negations().distinct()]
        for step in steps:
            found = [*self._values(step, layer), *self._without_fillers(step, layer)]
            if deeper and step.property in followed and self._go_on():
                columns = beyond.nodes.searchsorted(step.values.nodes)
                fillers = _fillers(deeper._replace(holds=deeper.holds[:, columns]), step.values)
                found += self._restrictions(step, fillers, layer)
            # Not across properties: another way to the same nodes is worth offering.
            merged = Conditions.joined(found, size).with_negations().distinct()
            room = max(2 * most // len(steps), _LEAST_OF_A_PROPERTY)
            parts.append(merged.best(layer.weights, room))
        return Conditions.joined(parts, size).best(layer.weights, most)

    def _steps(self, layer: Labelled) -> list[_Step]:
        """Return the properties that enough of the layer has, the most telling first."""
        ranked = []
        for property in self._vocabulary.properties:
            pairs = self._graph.relation(property.iri, property.inverse).starting_in(layer.nodes)
            if isinstance(property, ex.DataProperty):
                pairs = self._typed.equal_literals.respelt(pairs)
            covered = layer.weights[layer.nodes.searchsorted(pairs.domain)].sum(axis=0)
            if self._is_common(covered):
                share = min(covered[0] / self._sides[0], 1)  # of the positives
                ranked.append((-share - float(relevance(covered, layer.weights)), property, pairs))
        steps = []
        for _, property, pairs in sorted(ranked, key=itemgetter(0))[:_MOST_PROPERTIES]:
            places = pairs.range.searchsorted(pairs.targets)
            ones = np.ones(len(pairs), np.int32)
            links = csr_array((ones, places, pairs.offsets), (len(pairs.domain), len(pairs.range)))
            reaching = links.T @ layer.weights[layer.nodes.searchsorted(pairs.domain)]
            values = Labelled(pairs.range, np.minimum(reaching, self._sides))
            steps.append(_Step(property, pairs, links, values))
        return steps

    def _next_layer(self, steps: list[_Step]) -> tuple[set[ex.Property], Labelled]:
        """Return the object properties whose values there is room for, and those values."""
        followed, nodes = [], EMPTY
        for step in steps:
            if isinstance(step.property, ex.ObjectProperty):
                more = union([nodes, step.values.nodes])
                if len(more) <= _MOST_NEIGHBOURS:
                    followed.append(step)
                    nodes = more
        weights = np.zeros((len(nodes), 2))
        for step in followed:
            weights[nodes.searchsorted(step.values.nodes)] += step.values.weights
        beyond = Labelled(nodes, np.minimum(weights, self._sides))
        return {step.property for step in followed}, beyond

    def _classes(self, layer: Labelled, most: int) -> Conditions:
        typed = self._typed
        types = typed.types.starting_in(layer.nodes)
        weights = layer.weights[layer.nodes.searchsorted(types.sources)]
        covered = np.column_stack(
            [np.bincount(types.targets, side, len(typed.classes)) for side in weights.T]
        ).astype(float)
        common = np.flatnonzero(self._is_common(covered))
        common = common[np.argsort(-relevance(covered[common], layer.weights), kind="stable")]
        terms = [typed.classes[number] for number in common]
        terms = [term for term in terms if term in self._vocabulary.classes]
        # Of classes that hold for the same nodes here, the narrowest claims least.
        terms = sorted(terms[:most], key=lambda term: (-len(typed.hierarchy.ancestors(term)), term))
        holds = _table(
            [contains(typed.instances(term), layer.nodes) for term in terms], layer.nodes
        )
        return Conditions.costing(1, list(map(ex.Class, terms)), holds)

    def _without_fillers(self, step: _Step, layer: Labelled) -> Iterator[Conditions]:
        """Yield what can be said without knowing the values' classes and properties."""
        anything = np.ones((1, len(step.values.nodes)), bool)
        top = Conditions.costing(1, [ex.top_for(step.property)], anything)
        yield from self._restrictions(step, top, layer)
        if isinstance(step.property, ex.DataProperty):
            yield from threshold_conditions(self._graph, step.property, step.pairs, layer)

    def _values(self, step: _Step, layer: Labelled) -> Iterator[Conditions]:
        """Yield `property value x` for the common values that tell most, unless they are names."""
        is_data = isinstance(step.property, ex.DataProperty)
        if is_data and gives_names(self._graph.relation(step.property.iri)):
            return
        values, terms = step.values, self._graph.terms
        holders = np.bincount(step.links.indices)
        common = np.flatnonzero(self._is_common(values.weights) & (holders >= _LEAST_HOLDERS))
        telling = relevance(values.weights[common], layer.weights)
        chosen = values.nodes[common[np.argsort(-telling, kind="stable")[:_MOST_VALUES]]]
        can_name = _can_name_literal if is_data else is_iri
        for number, term in zip(chosen, terms.decode(chosen), strict=True):
            if not can_name(term):
                continue
            value = value_of(term)
            if is_data and len(values.nodes) == 1 and value != _TRUE:
                continue  # the only value seen tells no more than that there is one
            is_number = value is not None and value.family == "number"
            if is_number and len(values.nodes) > _MOST_CODES:
                continue
            cost = 3 + _for_direction(step.property)
            if is_number:
                cost += FOR_A_NUMBER
            if not is_data:
                cost += _FOR_AN_INDIVIDUAL
            holds = contains(step.pairs.sources[step.pairs.targets == number], layer.nodes)
            yield Conditions.costing(cost, [ex.HasValue(step.property, term)], holds[None])

    def _restrictions(
        self, step: _Step, fillers: Conditions, layer: Labelled
    ) -> Iterator[Conditions]:
        """Yield `some`, `only` and `min` on the step's property, with each of the fillers."""
        property, columns = step.property, layer.nodes.searchsorted(step.pairs.domain)
        counts = (step.links @ fillers.holds.T).T  # for each filler, the values of each subject
        costs = fillers.costs + 2 + _FOR_A_STEP + _for_direction(property)

        def restricted(
            make: Callable[[ex.Expression], ex.Expression], extra: float, met: Mask, usable: Mask
        ) -> Conditions:
            """Make a condition of each usable filler for which some subject meets it."""
            rows = np.flatnonzero(usable & met.any(axis=1))
            holds = np.zeros((len(rows), len(layer.nodes)), bool)
            holds[:, columns] = met[rows]
            expressions = [make(fillers.expressions[row]) for row in rows.tolist()]
            return Conditions(expressions, costs[rows] + extra, holds)

        every = np.ones(len(costs), bool)
        yield restricted(partial(ex.SomeValuesFrom, property), 0, counts > 0, every)
        if isinstance(property, ex.DataProperty):
            return
        yield restricted(partial(_only, property), 2, counts == step.pairs.degrees, every)
        if property.iri in self._vocabulary.uncountable:
            return
        for count in _COUNTS:
            if count <= counts.max(initial=0):
                at_least = partial(ex.Cardinality, ex.Bound.MIN, count, property)
                is_cheap = fillers.costs <= (_DEAREST_COUNTED_TWICE if count == 2 else 1)
                yield restricted(at_least, FOR_A_NUMBER, counts >= count, is_cheap)

    def _is_common(self, covered: Numbers) -> NDArray[np.bool_]:
        return np.any(covered >= self._sides * _LEAST_SHARE, axis=-1)


def _for_direction(property: ex.Property) -> float:
    return _FOR_AN_INVERSE if property.inverse else 0


def _can_name_literal(term: Term) -> bool:
    is_known_to_owl = bool(language_of(term)) or datatype_of(term) in OWL2_DATATYPES
    return is_known_to_owl and is_well_formed(term) and not is_empty(term)


def _fillers(known: Conditions, values: Labelled) -> Conditions:
    """Return the best of the conditions on the values, and the best pairs of those."""
    single = known.distinct().best(values.weights, _FILLERS)
    pairs = single.pairs(values.weights, _PAIRS)
    return Conditions.joined([single, pairs], len(values.nodes)).distinct()


def _only(property: ex.ObjectProperty, filler: ex.Expression) -> ex.Expression:
    """Return `only` beside a `some`, since `only` is counted just for nodes with a value."""
    witness = filler if isinstance(filler, ex.Class) else ex.THING
    return ex.intersection_of(
        [ex.SomeValuesFrom(property, witness), ex.AllValuesFrom(property, filler)]
    )


def _table(rows: list[Mask], nodes: NodeSet) -> Mask:
    return np.array(rows, bool).reshape(len(rows), len(nodes))
