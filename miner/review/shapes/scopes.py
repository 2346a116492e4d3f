"""The nodes that a shape is about, and which shapes are about all the nodes of another."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from miner.evidence.dataset import Dataset
from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import NodeSet, contains, union
from miner.model import shapes as sh
from miner.model.guards import guarded, types_tested
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.terms import Term
from miner.review.populations import Populations

Scope = frozenset[sh.Target]


class Scopes:
    """Follows the data, not the ontology: a validator sees only the data."""

    def __init__(self, data: Dataset | None, populations: Populations | None) -> None:
        self._type_property = (data.typing if data else Typing()).type_property
        self._populations = populations
        self._hierarchy = data.hierarchy if data else Hierarchy()
        self._reached: dict[Term, NodeSet] = {}
        self._wider: dict[Term, frozenset[Term]] = {}

    def split(self, shape: sh.Shape) -> tuple[Scope, frozenset[sh.Constraint]]:
        """Reads a class that had to be spelt as a guard on the typing property as its target."""
        found = guarded(shape, self._type_property)
        if found and (
            classes := types_tested(sh.sole_constraint(found.guard), self._type_property)
        ):
            targets = frozenset(sh.Target(sh.TargetKind.CLASS, one) for one in classes)
            return targets, found.rest.constraints
        return shape.targets, shape.constraints

    def covering(self, scopes: Iterable[Scope]) -> dict[Scope, list[Scope]]:
        """For each scope, those of the given ones that include it, itself among them."""
        listed = sorted(scopes, key=sorted)
        having: dict[sh.Target, set[int]] = defaultdict(set)
        for number, scope in enumerate(listed):
            for target in scope:
                having[target].add(number)

        def including(target: sh.Target) -> set[int]:
            if target.kind != sh.TargetKind.CLASS:
                return having[target]
            wider = (sh.Target(target.kind, upper) for upper in self.wider(target.term))
            return set().union(*(having.get(one, ()) for one in wider))

        return {
            scope: [listed[one] for one in sorted(set.intersection(*map(including, scope)))]
            if scope
            else [scope]
            for scope in listed
        }

    def head(self, classes: list[Term]) -> Term | None:
        """The class that a list spells out: the one with all the instances of the others."""
        if len(classes) < 2 or not (populations := self._populations):
            return classes[0] if len(classes) == 1 else None
        largest = max(sorted(classes), key=populations.size)
        spelt = all(populations.shared(one, largest) == populations.size(one) for one in classes)
        return largest if spelt else None

    def within(self, lower: Term, upper: Term) -> bool:
        return upper in self.wider(lower)

    def wider(self, term: Term) -> frozenset[Term]:
        """The classes that a validator finds all of this one's instances in."""
        if term not in self._wider:
            self._wider[term] = frozenset({term, *self._find_wider(term)})
        return self._wider[term]

    def _find_wider(self, term: Term) -> Iterable[Term]:
        if not (populations := self._populations):
            return self._hierarchy.ancestors(term)
        typed = populations.typed
        stated, nodes = typed.data_hierarchy.ancestors(term), self._reached_by(term, typed)
        is_whole = np.array_equal(nodes, typed.instances(term))
        counts = populations.overlaps(term) if is_whole else populations.classes_of(nodes)
        full = (upper for upper, count in counts.items() if count == len(nodes))
        return stated | {
            upper
            for upper in full
            if upper in stated or contains(self._reached_by(upper, typed), nodes).all()
        }

    def _reached_by(self, term: Term, typed: TypedGraph) -> NodeSet:
        if not self._differs_from_validator:
            return typed.instances(term)
        if term not in self._reached:
            below = typed.data_hierarchy.descendants(term)
            self._reached[term] = union(map(typed.asserted_instances, below))
        return self._reached[term]

    @cached_property
    def _differs_from_validator(self) -> bool:
        """Whether our instances follow other subclass links than those in the data."""
        assert self._populations
        typed = self._populations.typed
        followed = frozenset() if typed.typing.asserted_only else typed.hierarchy.edges
        return followed != typed.data_hierarchy.edges
