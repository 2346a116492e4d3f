"""Trials, confirmations and exceptions of property axioms and keys, on the index.

A trial is one node, so that the nodes that miss are those that violate the axiom's shape.
Different nodes are different things, literals are compared by value, and a node with some value of
a property has them all listed.

Axiom               Trials                   Misses when                 Which is an exception
p Domain C          subjects of p            it is not in C              if a type of it excludes C
p Range C           subjects of p            a value is not in C         if a literal, or likewise
p Range datatype    subjects of p            a value is outside it       always
p SubPropertyOf q   subjects of p            a p value is no q value     if it has a q value
p o q below r       starts of the chain      an end is no r value        if it has an r value
p EquivalentTo q    subjects of p or q       their values differ         if it has values of both
p InverseOf q       as `inverse p EquivalentTo q`, with p the first by IRI
p DisjointWith q    subjects of both         a p value is a q value      always
Functional          subjects of p            it has two values           always
InverseFunctional   objects of p             it has two subjects         always
Symmetric           objects of p             it does not point back      if it has a p value
Asymmetric          subjects of p            a value points back         always
Transitive          starts of two steps      an end is not its value     always
Irreflexive         subjects of p            it is its own value         always
Reflexive           all individuals          it is not its own value     if it has a p value
C HasKey p, q       instances with each      another shares each         always

A type excludes C if it shares no instance with it.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import combinations, permutations
from typing import assert_never

import numpy as np

from miner.evidence.class_axioms import ClassAxioms, Outcome
from miner.evidence.extensions import Extensions
from miner.evidence.implied import batches, composed
from miner.evidence.typed_graph import TypedGraph
from miner.graph.nodesets import NodeSet, contains, distinct, intersect, subtract, union
from miner.graph.relation import Relation
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Counts
from miner.syntax.functional.writer import two_or_more


class PropertyAxioms:
    """Counts axioms about properties, as the table above defines."""

    def __init__(self, typed: TypedGraph, extensions: Extensions, classes: ClassAxioms) -> None:
        self._typed = typed
        self._extensions = extensions
        self._classes = classes
        self._respelt = typed.equal_literals.respelt_alike

    def outcome(self, axiom: ax.PropertyAxiom) -> Outcome:
        match axiom:
            case ax.PropertyDomain(property, domain):
                return self._classes.inclusion(self._trials(property).domain, domain)
            case ax.PropertyRange(property, values):
                return self._range(property, values)
            case ax.Characteristic(trait, property):
                return self._characteristic(trait, property)
            case ax.SubPropertyOf(sub, sup):
                return self._inclusion(sub, sup)
            case ax.PropertyChain(steps, sup):
                return self._chain(steps, sup)
            case ax.EquivalentProperties(operands):
                return self._equivalence(list(operands))
            case ax.InverseProperties():
                return self._equivalence(ax.compared_properties(axiom))
            case ax.DisjointProperties(operands):
                return self._disjointness(two_or_more(operands))
            case ax.HasKey():
                return self._key(axiom)
        assert_never(axiom)

    def _range(self, property: ex.Property, values: ex.Expression) -> Outcome:
        pairs = self._trials(property)
        strays = pairs.where(~self._extensions.fits(property, pairs.targets, values))
        if isinstance(property, ex.DataProperty):
            return self._outcome(pairs.domain, strays.domain)
        excluded = self._classes.inclusion(strays.range, values).exceptions
        refuting = contains(excluded, strays.targets)
        refuting |= self._typed.graph.terms.is_literal[strays.targets]
        return self._outcome(pairs.domain, strays.domain, strays.where(refuting).domain)

    def _characteristic(self, trait: ax.Trait, property: ex.Property) -> Outcome:
        back = property.inverted()
        if trait == ax.Trait.SYMMETRIC:
            return self._inclusion(back, property)
        pairs = self._trials(back if trait == ax.Trait.INVERSE_FUNCTIONAL else property)
        match trait:
            case ax.Trait.FUNCTIONAL | ax.Trait.INVERSE_FUNCTIONAL:
                pairs = self._typed.equal_literals.without_repeats(pairs)
                return self._outcome(pairs.domain, pairs.domain[pairs.degrees > 1])
            case ax.Trait.ASYMMETRIC:
                mirrored = pairs.where(pairs.among(self._extensions.relation(back)))
                return self._outcome(pairs.domain, mirrored.domain)
            case ax.Trait.TRANSITIVE:
                return self._transitivity(pairs, self._extensions.relation(property))
            case ax.Trait.IRREFLEXIVE:
                return self._outcome(pairs.domain, pairs.sources[pairs.sources == pairs.targets])
            case ax.Trait.REFLEXIVE:
                everyone = self._typed.in_scope(self._typed.individuals)
                misses = subtract(everyone, pairs.sources[pairs.sources == pairs.targets])
                return self._outcome(everyone, misses, intersect(misses, pairs.domain))
        assert_never(trait)

    def _transitivity(self, pairs: Relation, whole: Relation) -> Outcome:
        onward = whole.degrees_of(pairs.targets)
        # A value with more values than the node itself settles it without following the chains.
        misses = [distinct(pairs.sources[onward > pairs.degrees.repeat(pairs.degrees)])]
        unsettled = (onward > 0) & ~contains(misses[0], pairs.sources)
        for steps in batches(pairs.where(unsettled), onward[unsettled]):
            reached = steps.then(whole)
            misses.append(reached.where(~reached.among(whole)).domain)
        return self._outcome(pairs.where(onward > 0).domain, union(misses))

    def _chain(self, steps: Sequence[ex.Property], sup: ex.Property) -> Outcome:
        upper, trials, misses = self._extensions.relation(sup), [], []
        onward = [self._extensions.relation(step) for step in steps[1:]]
        for reached in composed(self._trials(steps[0]), onward):
            trials.append(reached.domain)
            misses.append(reached.where(~reached.among(upper)).domain)
        missing = union(misses)
        return self._outcome(union(trials), missing, intersect(missing, upper.domain))

    def _inclusion(self, sub: ex.Property, sup: ex.Property) -> Outcome:
        """Count the subjects of `sub` whose values are all values of `sup`.

        A node that has some value of `sup` is taken to have them all, so its miss is an exception.
        """
        pairs, upper = self._respelt([self._trials(sub), self._extensions.relation(sup)])
        misses = pairs.where(~pairs.among(upper)).domain
        return self._outcome(pairs.domain, misses, intersect(misses, upper.domain))

    def _equivalence(self, properties: Sequence[ex.Property]) -> Outcome:
        ways = [self._inclusion(sub, sup) for sub, sup in permutations(properties, 2)]
        return self._outcome(
            union(self._trials(property).domain for property in properties),
            union(way.misses for way in ways),
            union(way.exceptions for way in ways),
        )

    def _disjointness(self, properties: Sequence[ex.Property]) -> Outcome:
        couples = list(combinations(self._respelt(list(map(self._trials, properties))), 2))
        return self._outcome(
            union(intersect(first.domain, second.domain) for first, second in couples),
            union(first.where(first.among(second)).domain for first, second in couples),
        )

    def _key(self, key: ax.HasKey) -> Outcome:
        relations = self._respelt(list(map(self._extensions.relation, key.properties)))
        owners = reduce(
            intersect, [relation.domain for relation in relations], self._extensions.of(key.owner)
        )
        trials = self._typed.in_scope(owners)
        return self._outcome(trials, intersect(trials, shared_keys(owners, relations).domain))

    def _trials(self, property: ex.Property) -> Relation:
        """Return the property's pairs: in a sample, only those that start from a sampled node."""
        relation, scope = self._extensions.relation(property), self._typed.scope
        return relation if scope is None else relation.starting_in(scope)

    def _outcome(
        self, trials: NodeSet, misses: NodeSet, exceptions: NodeSet | None = None
    ) -> Outcome:
        """Count the nodes. If no `exceptions` are given, every miss is one."""
        exceptions = misses if exceptions is None else exceptions
        examples = subtract(trials, misses)
        counts = Counts(len(trials), len(examples), len(exceptions), self._typed.basis)
        return Outcome(counts, examples, misses, exceptions)


def shared_keys(owners: NodeSet, relations: Sequence[Relation]) -> Relation:
    """Pair the owners with a number for each combination of values that several of them have."""
    combined = Relation(owners, np.zeros(len(owners), np.int32))
    for relation in relations:
        combined = _shared_only(_combined_with(combined, relation))
    return _shared_only(combined)


def _combined_with(combined: Relation, values: Relation) -> Relation:
    """Extend each owner's combinations of values by one more property, and number them anew."""
    extended = values.from_each(combined.sources)
    keys = Relation(combined.targets[extended.sources], extended.targets).keys()
    return Relation.of(combined.sources[extended.sources], distinct(keys).searchsorted(keys))


def _shared_only(combined: Relation) -> Relation:
    """Keep the combinations of values that several owners have."""
    return combined.where(np.bincount(combined.targets)[combined.targets] > 1)
