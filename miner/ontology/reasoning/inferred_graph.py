"""A graph together with what has been inferred about its nodes, in a way that can be undone.

A node is *open* if an axiom demands something of it that the data does not show, such as a value
that it lacks. Different nodes are taken for different things.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import reduce

import numpy as np

from miner.evidence.data_ranges import in_data_range
from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import (
    EMPTY,
    Ids,
    Mask,
    NodeSet,
    contains,
    distinct,
    intersect,
    numbered_bags,
    subtract,
    union,
)
from miner.graph.relation import Relation
from miner.model import expressions as ex
from miner.model.terms import Term
from miner.model.vocabulary import OWL, is_reserved
from miner.ontology.reasoning.data_ranges import has_value_in
from miner.ontology.reasoning.derivations import Derivations
from miner.ontology.reasoning.individuals import Individuals
from miner.ontology.reasoning.relevance import Victim
from miner.syntax.functional.writer import in_order

_MOST_KINDS = 500  # that are handed to the structural reasoner at one time


class InferredGraph:
    """The members of classes and the pairs of properties, as stated and as inferred so far."""

    def __init__(
        self, typed: TypedGraph, trail: Derivations, on_change: Callable[[Term], None]
    ) -> None:
        """Record each change on the trail, and report each term that it concerns."""
        self._typed = typed
        self._terms = typed.graph.terms
        self._trail = trail
        self._on_change = on_change
        # All the members of the classes that gained some, and the open nodes of other expressions.
        self._members: dict[ex.Expression, NodeSet] = {}
        self._pairs: dict[Term, Relation] = {}  # of the properties that gained some
        self.sole: dict[ex.Property, Relation] = {}  # from a node to the one value it may have
        self._open = {"nodes": EMPTY}  # in a dictionary, so that changes can be undone
        self._changed: list[NodeSet] = []  # since `new_kinds` was last asked

    def has_grown(self, property: Term) -> bool:
        return property in self._pairs

    def forget_changes(self) -> None:
        self._changed.clear()

    def gain(self, expression: ex.Expression, nodes: NodeSet) -> None:
        """Add members to an expression, and for a named class to all that are above it."""
        if not len(nodes) or not len(new := subtract(nodes, self.listed(expression))):
            return
        self._changed.append(new)
        gaining = [expression]
        if isinstance(expression, ex.Class):
            gaining = list(
                map(ex.Class, sorted(self._typed.hierarchy.ancestors(expression.iri) - {OWL.Thing}))
            )
        for gainer in gaining:
            self._trail.put(self._members, gainer, union([self.listed(gainer), new]))
            for term in sorted(
                {part.iri for part in ex.walk(gainer) if isinstance(part, ex.Entity)}
                - {OWL.Thing, ex.LITERAL.iri}
            ):
                self._on_change(term)

    def link(self, property: ex.Property, pairs: Relation) -> None:
        """Add pairs to a property."""
        if not len(pairs) or pairs.among(self.relation(property)).all():
            return
        forward = pairs.inverse if property.inverse else pairs
        self._trail.put(
            self._pairs, property.iri, Relation.union([self._all_pairs(property.iri), forward])
        )
        self._on_change(property.iri)

    def leave_open(self, expression: ex.Expression, nodes: NodeSet) -> None:
        """Note that the nodes are in the expression, though the data does not show how."""
        if len(nodes):
            self.gain(expression, nodes)
            self._trail.put(self._open, "nodes", union([self._open["nodes"], nodes]))

    def leave_one_value(self, property: ex.Property, pairs: Relation) -> None:
        """Note that the subjects of the pairs can have no other value of the property."""
        sole = self.sole.get(property, Relation())
        if len(new := pairs.where(~contains(sole.domain, pairs.sources))):
            self._trail.put(self.sole, property, Relation.union([sole, new]) if len(sole) else new)
            self._on_change(property.iri)

    def add_individuals(self, individuals: Individuals) -> None:
        """Add what the ontology's own file says of the nodes of the graph."""
        by_class = defaultdict(list)
        for individual, classes in individuals.types.items():
            for term in classes:
                by_class[term].append(individual)
        for term, members in sorted(by_class.items()):
            self.gain(ex.Class(term), self._typed.nodes_for(members))
        for property in individuals.properties:
            ends = (map(self._terms.id_of, pair) for pair in individuals.pairs(property, False))
            known = np.array([pair for pair in map(tuple, ends) if None not in pair], np.int32)
            if len(known):
                standing_for = self._typed.standing_for
                self.link(
                    property,
                    Relation.of(*(known if standing_for is None else standing_for[known]).T),
                )

    def new_kinds(self) -> list[Victim]:
        """Return one of each kind of open node that has changed, with the classes that it is in."""
        nodes, self._changed = intersect(union(self._changed), self._open["nodes"]), []
        if not len(nodes):
            return []
        expressions, sets = list(self._members), self._typed.sets
        # A node's features are its stated set of types, and each expression that it is in.
        holders = [nodes, *(intersect(nodes, members) for members in self._members.values())]
        numbers = np.arange(-1, len(expressions)).repeat(list(map(len, holders)))
        numbers[: len(nodes)] = sets.of_node[nodes] + len(expressions)
        features = Relation.of(np.concatenate(holders), numbers)
        _, samples = numbered_bags(features.targets, features.offsets)
        kinds: list[Victim] = []
        for node in np.sort(nodes[samples])[:_MOST_KINDS].tolist():
            stated = (
                self._typed.classes[number] for number in sets.types.targets_of(sets.of_node[node])
            )
            classes = {expressions[number] for number in features.targets_of(node)[:-1]}
            classes.update(ex.Class(term) for term in stated if not is_reserved(term))
            kinds.append((self._terms[node], tuple(in_order(classes))))
        return kinds

    def known(self, expression: ex.Expression) -> NodeSet:
        """Return the nodes that are known to be in the expression."""
        match expression:
            case ex.IntersectionOf(operands):
                return reduce(intersect, map(self.known, operands))
            case ex.UnionOf(operands):
                return union([self.listed(expression), *map(self.known, operands)])
            case ex.OneOf(members):
                return self._typed.nodes_for(members)
            case ex.HasSelf(property):
                return loops(self.relation(property))
            case ex.HasValue(property, value):
                return self.known(ex.SomeValuesFrom(property, ex.OneOf(frozenset({value}))))
            case ex.SomeValuesFrom(property, filler):
                return union([self.listed(expression), self.fitting(property, filler).domain])
            case ex.Cardinality(ex.Bound.MIN, count, property, filler) if count:
                pairs = self._typed.equal_literals.without_repeats(self.fitting(property, filler))
                return union([self.listed(expression), pairs.domain[pairs.degrees >= count]])
        return self.listed(expression)

    def fitting(
        self, property: ex.Property, filler: ex.Expression, subjects: NodeSet | None = None
    ) -> Relation:
        """Return the pairs, of these subjects or of all, whose value is in the filler."""
        pairs = self.relation(property)
        if subjects is not None:
            pairs = pairs.starting_in(subjects)
        if filler == ex.top_for(property) or not len(pairs):
            return pairs
        if isinstance(property, ex.DataProperty):
            return pairs.where(self.are_in_range(pairs.targets, filler))
        return pairs.ending_in(self.known(filler))

    def are_in_range(self, literals: Ids, data_range: ex.Expression) -> Mask:
        """Tell which literals lie in the range, by their datatype or else by their value."""
        fits = in_data_range(self._typed.graph, literals, data_range, self._typed.equal_literals)
        others = distinct(literals[~fits])
        by_value = [has_value_in(term, data_range) for term in self._terms.decode(others)]
        return fits | contains(others[np.array(by_value, bool)], literals)

    def relation(self, property: ex.Property) -> Relation:
        """Return the property's pairs, without values of the wrong sort, which OWL cannot read."""
        pairs = self._all_pairs(property.iri)
        is_right = self._terms.is_literal[pairs.range] == isinstance(property, ex.DataProperty)
        if not is_right.all():
            pairs = pairs.ending_in(pairs.range[is_right])
        return pairs.inverse if property.inverse else pairs

    def listed(self, expression: ex.Expression) -> NodeSet:
        """Return the nodes that are stated or were put in the expression."""
        if (members := self._members.get(expression)) is not None:
            return members
        return self._typed.instances(expression.iri) if isinstance(expression, ex.Class) else EMPTY

    def _all_pairs(self, term: Term) -> Relation:
        return self._pairs.get(term) or self._typed.implied.relation(term)


def any_value(property: ex.Property) -> ex.Expression:
    """Return the class of whatever has a value of the property."""
    return ex.SomeValuesFrom(property, ex.top_for(property))


def loops(pairs: Relation) -> NodeSet:
    """Return the nodes that are their own value."""
    return pairs.sources[pairs.sources == pairs.targets]
