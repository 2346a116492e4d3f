"""A graph together with who is an instance of what."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from miner.evidence.equality import EqualLiterals, merged, representatives, stated_same
from miner.evidence.implied import Implied, implied_values
from miner.evidence.type_sets import TypeSets
from miner.graph.index import Graph
from miner.graph.nodesets import EMPTY, Ids, Mask, NodeSet, contains, distinct, intersect
from miner.graph.relation import Relation
from miner.model.candidates import Basis
from miner.model.hierarchy import Followed, Hierarchy, Typing
from miner.model.terms import Term, is_iri
from miner.model.vocabulary import OWL


class TypedGraph:
    """A graph with the instances of its classes, by the chosen typing and the ontology's hierarchy.

    Classes have numbers of their own, since the ontology names some that the data does not.
    """

    def __init__(
        self,
        graph: Graph,
        typing: Typing | None = None,
        ontology: Hierarchy | None = None,
        is_remote: bool = False,
    ) -> None:
        """Index the graph's types under its own hierarchy and the ontology's.

        `is_remote` marks a part of an endpoint. Its counts must agree with the server's, so they
        ignore transitivity, chains, owl:sameAs and literals that are equal in value.
        """
        self.graph = graph
        self.typing = typing or Typing()
        self.infers = not (is_remote or self.typing.asserted_only)
        self.equal_literals = EqualLiterals(graph, by_value=self.infers)
        self.data_hierarchy = Hierarchy(
            edge for edge in graph.pairs(self.typing.subclass_property) if all(map(is_iri, edge))
        )
        self.hierarchy = self.data_hierarchy | (ontology or Hierarchy())
        self.scope: NodeSet | None = None  # in a sample, the only nodes that are trials

        stated = graph.relation(self.typing.type_property)
        stated = stated.where(graph.terms.is_iri[stated.targets])
        used = graph.terms.decode(stated.range)
        self.classes: list[Term] = sorted({upper for term in used for upper in self._above(term)})
        self.class_numbers = {term: number for number, term in enumerate(self.classes)}
        numbers = np.zeros(len(graph.terms), np.int32)
        numbers[stated.range] = [self.class_numbers[term] for term in used]
        self._stated = Relation(stated.sources, numbers.take(stated.targets))  # targets unsorted
        self._used = used

    @cached_property
    def asserted_sets(self) -> TypeSets:
        """The sets of types that the data states."""
        return TypeSets.of(self._stated, len(self.graph.terms))

    @cached_property
    def sets(self) -> TypeSets:
        """The sets of types, with the superclasses."""
        numbers, used = self.class_numbers, self._used
        steps = [(numbers[term], numbers[upper]) for term in used for upper in self._above(term)]
        if len(steps) == len(used):
            return self.asserted_sets
        return self.asserted_sets.then(Relation.of(*np.array(steps, np.int32).T))

    @cached_property
    def sizes(self) -> NDArray[np.int64]:
        """The number of instances of each class, by class number."""
        return self.sets.class_counts(None, len(self.classes))

    @cached_property
    def asserted_types(self) -> Relation:
        """The relation from each node to the numbers of its stated classes."""
        return self.asserted_sets.by_node()

    @cached_property
    def types(self) -> Relation:
        """The relation from each node to the numbers of its classes and their superclasses."""
        return self.asserted_types if self.sets is self.asserted_sets else self.sets.by_node()

    @property
    def basis(self) -> Basis:
        return Basis.EXACT if self.scope is None else Basis.SAMPLED

    @cached_property
    def individuals(self) -> NodeSet:
        return np.flatnonzero(self.is_individual).astype(np.int32)

    @cached_property
    def is_individual(self) -> Mask:
        """A mask of the nodes that are described or are a value, other than as a type."""
        seen = np.zeros(len(self.graph.terms), bool)
        for predicate in self.graph.predicates:
            relation = self.graph.relation(predicate)
            seen[relation.sources] = True
            if predicate != self.typing.type_property:
                seen[relation.targets] = True
        return seen & ~self.graph.terms.is_literal

    @cached_property
    def implications(self) -> Implied:
        """What the ontology's properties imply, and by which means."""
        return implied_values(self.graph, self.hierarchy, self.typing, chains=self.infers)

    @property
    def followed(self) -> Followed:
        """The properties that gain values through inverses, subproperties or chains."""
        return self.implications.followed

    @property
    def implied(self) -> Graph:
        """The graph with those values, on which axioms are counted. Shapes see only `graph`."""
        return self.implications.graph

    @cached_property
    def standing_for(self) -> Ids | None:
        """An array from each term's id to the id that replaces it when owl:sameAs merges nodes.

        It is None if no nodes are merged.
        """
        if self.infers and len(same := stated_same(self.graph)):
            return representatives(self.graph, same)
        return None

    def merged(self) -> TypedGraph:
        """Return the graph with one node for each individual, which is mostly this very one."""
        if self.standing_for is None:
            return self
        graph = merged(self.graph, self.standing_for, self.typing)
        if graph is self.graph:
            return self
        typed = TypedGraph(graph, self.typing, self.hierarchy)
        typed.standing_for = self.standing_for
        return (
            typed
            if self.scope is None
            else typed.scoped_to(distinct(self.standing_for[self.scope]))
        )

    def nodes_for(self, terms: Iterable[Term]) -> NodeSet:
        """Return the nodes that stand for these terms, once the graph is `merged`."""
        nodes = self.graph.terms.nodes(terms)
        return nodes if self.standing_for is None else distinct(self.standing_for[nodes])

    def instances(self, term: Term) -> NodeSet:
        if term == OWL.Thing:
            return self.individuals
        number = self.class_numbers.get(term)
        return EMPTY if number is None else self.types.inverse.targets_of(number)

    def are_instances(self, nodes: Ids, term: Term) -> Mask:
        """Tell which nodes are instances, in a time that does not depend on the class's size."""
        if term == OWL.Thing:
            return self.is_individual.take(nodes)
        number = self.class_numbers.get(term, -1)
        return contains(self.sets.types.inverse.targets_of(number), self.sets.of_node.take(nodes))

    def asserted_instances(self, term: Term) -> NodeSet:
        if term not in self.class_numbers:
            return EMPTY
        return self.graph.holders(self.typing.type_property, term)

    def in_scope(self, nodes: NodeSet) -> NodeSet:
        """Return those of the nodes that are trials: in a sample, only the sampled ones."""
        return nodes if self.scope is None else intersect(nodes, self.scope)

    def scoped_to(self, sample: NodeSet) -> TypedGraph:
        """Return the same graph, in which only these nodes are trials."""
        scoped = copy.copy(self)
        scoped.scope = sample
        return scoped

    def _above(self, term: Term) -> frozenset[Term]:
        return frozenset({term}) if self.typing.asserted_only else self.hierarchy.ancestors(term)
