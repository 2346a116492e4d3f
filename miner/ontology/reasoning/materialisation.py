"""What axioms make of the individuals in a graph, worked out by array operations on the index.

Axioms are applied as rules until nothing more follows, much as in OWL 2 RL. If no rule is broken
and no node is left open, the result is a model. What open nodes need is for the structural reasoner
to judge, which is given one of each kind.
"""

from collections import defaultdict
from collections.abc import Container
from dataclasses import replace
from enum import Enum, auto
from functools import reduce
from itertools import combinations, permutations
from typing import NamedTuple, assert_never

import numpy as np

from miner.evidence.equality import merged, representatives
from miner.evidence.implied import TooManyPairs, chained_pairs
from miner.evidence.property_axioms import shared_keys
from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import (
    EMPTY,
    NodeSet,
    distinct,
    intersect,
    subtract,
    union,
)
from miner.graph.relation import Relation
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import Term
from miner.ontology.ontology import Ontology, chain_of, terms_in
from miner.ontology.reasoning.derivations import Derivations
from miner.ontology.reasoning.inferred_graph import InferredGraph, any_value, loops
from miner.ontology.reasoning.relevance import EVERYTHING, Relevance, Victim
from miner.syntax.functional.writer import functional, in_order, two_or_more

_MOST_MERGING_ROUNDS = 10


class Harm(Enum):
    """What it comes to that a node does not meet an axiom."""

    CONTRADICTS = auto()
    MERGES = auto()  # a reasoner would take different nodes for one
    UNDECIDED = auto()  # it must be in one of several classes, and only trying each would tell
    TOO_LARGE = auto()  # a chain implies more than can be checked


class Breach(NamedTuple):
    """A node at which the data, with all that follows from it, does not meet an axiom."""

    harm: Harm
    node: Term
    axiom: ax.Axiom


def materialised(
    ontology: Ontology, relevance: Relevance, typed: TypedGraph, job: Job
) -> "Materialisation":
    """Return the data with what the ontology implies, which may be that some nodes are one."""
    typing, hierarchy = (
        replace(typed.typing, asserted_only=False),
        typed.hierarchy | ontology.hierarchy,
    )
    if not typed.infers or not typed.hierarchy.includes(hierarchy):
        typed = TypedGraph(typed.graph, typing, hierarchy).merged()
    materialisation = Materialisation(relevance, typed, job)
    for _ in range(_MOST_MERGING_ROUNDS):
        if not len(materialisation.same):
            break
        standing_for, earlier = (
            representatives(typed.graph, materialisation.same),
            typed.standing_for,
        )
        typed = TypedGraph(merged(typed.graph, standing_for, typing), typing, hierarchy)
        typed.standing_for = standing_for if earlier is None else standing_for[earlier]
        materialisation = Materialisation(relevance, typed, job)
    return materialisation


class Materialisation:
    """A graph with all that an ontology and the axioms added to it imply about its nodes."""

    def __init__(self, relevance: Relevance, typed: TypedGraph, job: Job) -> None:
        self._relevance = relevance
        self._typed = typed
        self._terms = typed.graph.terms
        self._trail = Derivations()  # used only for its changes that can be undone
        self._graph = InferredGraph(typed, self._trail, self._touch)
        self._broken: dict[ax.Axiom, NodeSet] = {}
        self._transitive: dict[Term, None] = {}
        self._in_play: dict[Term, None] = {}
        self._rules: dict[ax.Axiom, None] = {}
        self._rules_on: dict[Term, list[ax.Axiom]] = defaultdict(list)
        self._due: dict[ax.Axiom, None] = {}
        self._breaches: list[Breach] = []
        self._same: list[Relation] = []

        self._graph.add_individuals(relevance.individuals)
        for term in (EVERYTHING, *typed.classes, *typed.implied.predicates):
            self._touch(term)
        self._settle(job, refusing=())
        # What holds before any axiom is added.
        self.same = Relation.union(self._same)
        self.old_breaches = [breach for breach in self._breaches if breach.harm is Harm.CONTRADICTS]
        self.old_kinds = self.new_kinds()

    def mark(self) -> int:
        """Return a mark of the present state, for `undo`."""
        return self._trail.mark()

    def undo(self, mark: int) -> None:
        self._trail.undo(mark)
        self._due.clear()
        self._graph.forget_changes()

    def add(self, axiom: ax.Axiom, job: Job, refusing: Container[Harm] = ()) -> Breach | None:
        """Add the axiom, but stop at a new breach of a kind in `refusing`, and return that."""
        self._breaches, self._same = [], []
        self._enlist(axiom)
        return self._settle(job, refusing)

    def new_kinds(self) -> list[Victim]:
        """Return one of each kind of open node that has changed, with the classes that it is in."""
        return self._graph.new_kinds()

    def _enlist(self, axiom: ax.Axiom) -> None:
        """Have the axiom applied now, and again whenever one of its terms gains something."""
        if axiom not in self._rules:
            self._trail.put(self._rules, axiom, None)
            for term in terms_in(axiom):
                self._trail.append(self._rules_on[term], axiom)
            self._due[axiom] = None

    def _touch(self, term: Term) -> None:
        """Make the rules about a term due, with those of the ontology that it makes matter."""
        if term not in self._in_play:
            self._trail.put(self._in_play, term, None)
            woken = self._relevance.woken_by(term, self._in_play.keys())
            for axiom in sorted(
                (rule for rule in woken if not _is_in_hierarchy(rule)), key=functional
            ):
                self._enlist(axiom)
        self._due.update(dict.fromkeys(self._rules_on.get(term, ())))

    def _settle(self, job: Job, refusing: Container[Harm]) -> Breach | None:
        """Apply the rules that are due, until none is or one is broken in a way that is refused."""
        while self._due:
            job.check()
            axiom, earlier = next(iter(self._due)), len(self._breaches)
            del self._due[axiom]
            self._apply(axiom)
            for breach in self._breaches[earlier:]:
                if breach.harm in refusing:
                    return breach
        return None

    def _apply(self, axiom: ax.Axiom) -> None:
        match axiom:
            case ax.SubClassOf(sub, sup):
                self._impose(sup, self._graph.known(sub), axiom)
            case ax.EquivalentClasses(operands):
                for sub, sup in permutations(in_order(operands), 2):
                    self._impose(sup, self._graph.known(sub), axiom)
            case ax.DisjointClasses(operands) | ax.DisjointUnion(_, operands):
                sides = np.sort(
                    np.concatenate([self._graph.known(side) for side in two_or_more(operands)])
                )
                self._break(distinct(sides[1:][sides[1:] == sides[:-1]]), axiom)
                if isinstance(axiom, ax.DisjointUnion):
                    self._impose(axiom.whole, self._graph.known(ex.union_of(operands)), axiom)
                    self._impose(ex.union_of(operands), self._graph.known(axiom.whole), axiom)
            case ax.PropertyDomain(property, domain):
                self._impose(domain, self._graph.known(any_value(property)), axiom)
            case ax.PropertyRange(ex.ObjectProperty() as property, values):
                self._impose(values, self._graph.known(any_value(property.inverted())), axiom)
            case ax.PropertyRange(property, values):
                self._impose_on_values(property, self._graph.relation(property), values, axiom)
            case ax.SubPropertyOf(sub, sup):
                self._include(sub, sup)
            case ax.EquivalentProperties(properties):
                for lower, upper in permutations(in_order(properties), 2):
                    self._include(lower, upper)
            case ax.InverseProperties():
                for lower, upper in permutations(ax.compared_properties(axiom)):
                    self._include(lower, upper)
            case ax.DisjointProperties(properties):
                relations = list(map(self._graph.relation, two_or_more(properties)))
                for first, second in combinations(
                    self._typed.equal_literals.respelt_alike(relations), 2
                ):
                    self._break(first.where(first.among(second)).domain, axiom)
            case ax.PropertyChain():
                self._follow_chain(axiom)
            case ax.Characteristic():
                self._apply_trait(axiom)
            case ax.HasKey():
                self._apply_key(axiom)
            case ax.OtherAxiom():
                pass
            case _:
                assert_never(axiom)

    def _apply_trait(self, axiom: ax.Characteristic) -> None:
        property, back = axiom.property, axiom.property.inverted()
        match axiom.trait:
            case ax.Trait.FUNCTIONAL | ax.Trait.INVERSE_FUNCTIONAL:
                counted = property if axiom.trait == ax.Trait.FUNCTIONAL else back
                self._limit(counted, self._graph.relation(counted), 1, axiom)
                self._graph.leave_one_value(counted, self._graph.relation(counted))
            case ax.Trait.SYMMETRIC:
                self._include(back, property)
            case ax.Trait.ASYMMETRIC:
                pairs = self._graph.relation(property)
                self._break(pairs.where(pairs.among(pairs.inverse)).domain, axiom)
            case ax.Trait.TRANSITIVE:
                self._follow_chain(axiom)
            case ax.Trait.REFLEXIVE:
                self._graph.link(
                    property, Relation(self._typed.individuals, self._typed.individuals)
                )
            case ax.Trait.IRREFLEXIVE:
                self._break(loops(self._graph.relation(property)), axiom)
            case _:
                assert_never(axiom.trait)

    def _apply_key(self, key: ax.HasKey) -> None:
        relations = self._typed.equal_literals.respelt_alike(
            list(map(self._graph.relation, key.properties))
        )
        owners = reduce(
            intersect, [pairs.domain for pairs in relations], self._graph.known(key.owner)
        )
        named = owners[self._terms.is_iri[owners]]  # a key says nothing of blank nodes
        sharing = shared_keys(named, relations)
        self._identify(sharing.inverse)
        self._break(sharing.domain, key, Harm.MERGES)

    def _follow_chain(self, axiom: ax.Axiom) -> None:
        chain = chain_of(axiom)
        assert chain
        if chain.is_transitivity and chain.result.iri not in self._transitive:
            self._trail.put(self._transitive, chain.result.iri, None)
            self._touch(chain.result.iri)
        is_followed = chain in self._typed.hierarchy.chains  # in the graph that this starts from
        if is_followed and not any(self._graph.has_grown(step.iri) for step in chain.steps):
            return
        *steps, result = (ex.ObjectProperty(*step) for step in (*chain.steps, chain.result))
        relations = list(map(self._graph.relation, steps))
        try:
            self._graph.link(result, chained_pairs(relations, self._graph.relation(result), chain))
        except TooManyPairs:
            self._break(relations[0].domain, axiom, Harm.TOO_LARGE)
        if chain.is_transitivity:  # what it has just added needs no second look
            self._due.pop(axiom, None)

    def _include(self, sub: ex.Property, sup: ex.Property) -> None:
        self._graph.link(sup, self._graph.relation(sub))
        for lower, upper in ((sub, sup), (sub.inverted(), sup.inverted())):
            self._graph.gain(any_value(upper), self._graph.listed(any_value(lower)))
            if upper in self._graph.sole:
                self._graph.leave_one_value(lower, self._graph.sole[upper])

    def _impose(self, expression: ex.Expression, nodes: NodeSet, axiom: ax.Axiom) -> None:
        """Put the nodes in the expression, as the axiom demands."""
        if not len(nodes) or expression == ex.THING:
            return
        match expression:
            case ex.NOTHING:
                self._break(nodes, axiom)
            case ex.Class():
                self._graph.gain(expression, nodes)
            case ex.IntersectionOf(operands):
                for operand in in_order(operands):
                    self._impose(operand, nodes, axiom)
            case ex.UnionOf():
                undecided = subtract(nodes, self._graph.known(expression))
                self._graph.leave_open(expression, undecided)
                self._break(undecided, axiom, Harm.UNDECIDED)
            case ex.ComplementOf(operand):
                self._break(intersect(nodes, self._graph.known(operand)), axiom)
            case ex.OneOf():
                self._break(subtract(nodes, self._graph.known(expression)), axiom, Harm.MERGES)
            case ex.Datatype() | ex.DatatypeRestriction():
                pass
            case _:
                self._restrict(expression, nodes, axiom)

    def _restrict(self, restriction: ex.Restriction, nodes: NodeSet, axiom: ax.Axiom) -> None:
        property = restriction.property
        match restriction:
            case ex.HasSelf():
                self._graph.link(property, Relation(nodes, nodes))
            case ex.HasValue(_, value):
                if len(target := self._typed.nodes_for([value])):
                    self._graph.link(property, Relation(nodes, target.repeat(len(nodes))))
                else:
                    self._demand(restriction, ex.OneOf(frozenset({value})), nodes, axiom)
            case ex.AllValuesFrom(_, filler):
                pairs = self._graph.relation(property).starting_in(nodes)
                self._impose_on_values(property, pairs, filler, axiom)
                # It also binds unnamed values, which the structural reasoner has to be told.
                if not (isinstance(axiom, ax.SubClassOf) and axiom.sup == restriction):
                    self._graph.gain(restriction, nodes)
                if property.iri in self._transitive:
                    self._graph.gain(restriction, pairs.range)
            case ex.SomeValuesFrom(_, filler):
                self._demand(restriction, filler, nodes, axiom)
            case ex.Cardinality(bound, count, _, filler):
                if bound != ex.Bound.MIN:
                    fitting = self._graph.fitting(property, filler, nodes)
                    self._limit(property, fitting, count, axiom)
                    if count == 1 and filler == ex.top_for(property):
                        self._graph.leave_one_value(property, fitting)
                if bound != ex.Bound.MAX and count:
                    self._demand(replace(restriction, bound=ex.Bound.MIN), filler, nodes, axiom)

    def _demand(
        self, restriction: ex.Restriction, filler: ex.Expression, nodes: NodeSet, axiom: ax.Axiom
    ) -> None:
        """Give the nodes the values in the filler that a restriction demands."""
        property = restriction.property
        pairs = self._typed.equal_literals.without_repeats(
            self._graph.fitting(property, filler, nodes)
        )
        needed = restriction.count if isinstance(restriction, ex.Cardinality) else 1
        if not len(lacking := subtract(nodes, pairs.domain[pairs.degrees >= needed])):
            return
        # A node that may have no further value must meet the demand with the one that it has.
        forced = self._graph.sole.get(property, Relation()).starting_in(lacking)
        self._graph.link(property, forced)
        self._impose_on_values(property, forced, filler, axiom)
        if needed > 1:
            self._break(forced.domain, axiom)
        lacking = subtract(lacking, forced.domain)
        self._graph.leave_open(restriction, lacking)
        self._graph.gain(any_value(property), lacking)

    def _impose_on_values(
        self, property: ex.Property, pairs: Relation, filler: ex.Expression, axiom: ax.Axiom
    ) -> None:
        if isinstance(property, ex.DataProperty):
            strays = pairs.range[~self._graph.are_in_range(pairs.range, filler)]
            self._break(pairs.ending_in(strays).domain, axiom)
        else:
            self._impose(filler, pairs.range, axiom)

    def _limit(self, property: ex.Property, pairs: Relation, most: int, axiom: ax.Axiom) -> None:
        """Note the nodes that have more than so many of these pairs."""
        surplus = self._typed.equal_literals.without_repeats(
            pairs.where((pairs.degrees > most).repeat(pairs.degrees))
        )
        merges = most > 0 and isinstance(property, ex.ObjectProperty)
        if merges and most == 1:
            self._identify(surplus)
        self._break(
            surplus.domain[surplus.degrees > most],
            axiom,
            Harm.MERGES if merges else Harm.CONTRADICTS,
        )

    def _identify(self, groups: Relation) -> None:
        """Note that the targets of each source are one individual."""
        if len(groups):
            firsts = groups.targets[groups.offsets[:-1]].repeat(groups.degrees)
            self._same.append(Relation.of(firsts, groups.targets))

    def _break(self, nodes: NodeSet, axiom: ax.Axiom, harm: Harm = Harm.CONTRADICTS) -> None:
        """Note that the nodes do not meet the axiom. Those that did not before are no news."""
        known = self._broken.get(axiom, EMPTY)
        if len(nodes) and len(new := subtract(nodes, known)):
            self._trail.put(self._broken, axiom, union([known, new]))
            self._breaches.append(Breach(harm, self._terms[int(new[0])], axiom))


def _is_in_hierarchy(axiom: ax.Axiom) -> bool:
    """Tell whether it only puts one named class under another, which needs no rule."""
    return (
        isinstance(axiom, ax.SubClassOf)
        and isinstance(axiom.sub, ex.Class)
        and isinstance(axiom.sup, ex.Class)
        and axiom.sub != ex.THING
        and axiom.sup != ex.NOTHING
    )
