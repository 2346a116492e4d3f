"""Fetching sampled instances and what surrounds them, one step at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from miner.evidence.remote.samples.drawing import DrawnSample, Sampled
from miner.graph.endpoint.descriptions import Describer, Description
from miner.graph.endpoint.triples import TermPool
from miner.model.terms import Term, Triple, is_literal
from miner.syntax.sparql.terms import can_be_written

_ROUNDING = 1e-9

# The nodes at the end of a path, each with the instances that lead to it as bits.
_Reach = dict[Term, int]


class Neighbourhood:
    """The triples that have been fetched around a sample, and the paths that lead further out."""

    def __init__(self, describer: Describer, type_property: Term) -> None:
        self._describer = describer
        self._type_property = type_property
        self._interned = TermPool()
        self._values: dict[Term, list[Triple]] = defaultdict(list)
        self._paths: list[_Reach] = []
        self._least = 0.0  # instances that must lead along a path for it to be followed
        self.samples: dict[Sampled, list[Term]] = {}
        self.described: set[Term] = set()  # all their triples are here, but for omitted predicates
        self.typed: set[Term] = set()  # all their types are here

    def triples(self) -> set[Triple]:
        return {triple for triples in self._values.values() for triple in triples}

    def fetch_instances(self, drawn: Mapping[Sampled, DrawnSample], min_support: float) -> None:
        """Fetch the instances. Later steps follow the paths that `min_support` of them have."""
        describer = self._describer
        self._fetch(sorted({node for sample in drawn.values() for node in sample.nodes}), describer)
        for term, (nodes, slices, _) in drawn.items():
            self.samples[term] = list(nodes)
            for descriptions in describer.querier.in_parallel(describer.of_slice, slices):
                for description in descriptions:
                    self.described |= self._keep(description)
                    self.samples[term] += map(self._interned.term, description.roots)
        instances = dict.fromkeys(node for nodes in self.samples.values() for node in nodes)
        self._least = (min_support - _ROUNDING) * len(instances)
        # Without a least support, nothing needs to know which instances lead where.
        bit = 1 if min_support else 0
        self._paths = [{node: bit << place for place, node in enumerate(instances)}]

    def step(self, steps_left: int, most_described: int | None = None) -> None:
        """Fetch the values of the predicates that enough instances lead to.

        If there are more than `most_described`, only their types are fetched.
        """
        paths = [longer for reach in self._paths for longer in self._extended(reach)]
        self._paths = [reach for reach in paths if _instances_in(reach) >= self._least]
        reached = {node for reach in self._paths for node in reach} - self.described
        wanted = sorted(filter(can_be_written, reached))
        describer = self._describer.to_depth(steps_left)
        if most_described is not None and len(wanted) > most_described:
            describer = replace(describer, blank_steps=0, only=self._type_property)
        self._fetch(wanted, describer)

    def _extended(self, reach: _Reach) -> Iterable[_Reach]:
        """Return the paths that are one predicate longer."""
        by_predicate: dict[Term, _Reach] = defaultdict(lambda: defaultdict(int))
        for node, instances in reach.items():
            for _, predicate, value in self._values.get(node, ()):
                if predicate != self._type_property and not is_literal(value):
                    by_predicate[predicate][value] |= instances
        return by_predicate.values()

    def _fetch(self, nodes: list[Term], describer: Describer) -> None:
        done = 0
        for description in describer.of_nodes(nodes):
            (self.typed if describer.only else self.described).update(self._keep(description))
            done += len(description.roots)
            describer.querier.job.progress("Fetching the sample", done, len(nodes))

    def _keep(self, description: Description) -> set[Term]:
        """Store the triples, and return the nodes that they describe in full."""
        for triple in self._interned.triples(description.triples):
            subject, _, _ = triple
            self._values[subject].append(triple)
        return set(map(self._interned.term, sorted(description.described)))


def _instances_in(reach: _Reach) -> int:
    bits = 0
    for instances in reach.values():
        bits |= instances
    return bits.bit_count()
