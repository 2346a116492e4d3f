"""The trials of an axiom as SPARQL. Each mirrors the definition that is counted on the index."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import NamedTuple, assert_never

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.syntax.sparql.expressions import Patterns
from miner.syntax.sparql.logic import (
    FALSE,
    TRUE,
    all_of,
    any_of,
    either,
    exists,
    joined,
    negated,
    where,
)

NODE = "?node"


class ExclusionTest(NamedTuple):
    """A miss is an exception if this node has a type that shares no instance with `expected`."""

    expected: ex.Expression
    node: str = NODE
    link: str = ""  # the pattern that leads to it from NODE


@dataclass(frozen=True, slots=True)
class Trials:
    """The SPARQL that counts a statement. Each distinct binding of the variables is one trial."""

    pattern: str  # finds the trials
    miss: str  # the condition that a trial does not confirm
    exception: str = TRUE  # which of the misses are exceptions, besides those by `exclusion`
    exclusion: ExclusionTest | None = None
    variables: str = NODE

    @property
    def misses(self) -> str:
        return where(self.pattern, self.miss)

    @property
    def confirmations(self) -> str:
        return where(self.pattern, negated(self.miss))


def inclusion_trials(patterns: Patterns, sub: ex.Expression, sup: ex.Expression) -> Trials:
    return _included(patterns, patterns.members(sub, NODE), sup)


def disjointness_trials(patterns: Patterns, operands: Sequence[ex.Expression]) -> Trials:
    shared = (
        all_of(patterns.test(first, NODE), patterns.test(second, NODE))
        for first, second in combinations(operands, 2)
    )
    return Trials(patterns.members(ex.union_of(operands), NODE), any_of(*shared))


def property_trials(patterns: Patterns, axiom: ax.PropertyAxiom) -> Trials:
    match axiom:
        case ax.PropertyDomain(property, domain):
            return _included(patterns, patterns.subjects(property, NODE), domain)
        case ax.PropertyRange(property, values):
            return _range(patterns, property, values)
        case ax.Characteristic(trait, property):
            return _characteristic(patterns, trait, property)
        case ax.SubPropertyOf(sub, sup):
            return _inclusions(patterns, [(sub, sup)])
        case ax.PropertyChain(steps, sup):
            return _chain(patterns, steps, sup)
        case ax.EquivalentProperties(operands):
            ordered = _ordered(operands)
            return _inclusions(patterns, list(permutations(ordered, 2)) or [(ordered[0],) * 2])
        case ax.InverseProperties():
            return _inclusions(patterns, list(permutations(ax.compared_properties(axiom), 2)))
        case ax.DisjointProperties(operands):
            return _disjoint_properties(patterns, _ordered(operands))
        case ax.HasKey():
            return _key(patterns, axiom)
    assert_never(axiom)


def _included(patterns: Patterns, pattern: str, sup: ex.Expression) -> Trials:
    """Return the trials of the claim that every node of the pattern is in `sup`."""
    return Trials(pattern, negated(patterns.test(sup, NODE)), FALSE, ExclusionTest(sup))


def _range(patterns: Patterns, property: ex.Property, values: ex.Expression) -> Trials:
    subjects = patterns.subjects(property, NODE)
    value = patterns.value_of(property)
    miss = exists(
        patterns.step(property, NODE, value), negated(patterns.fits(property, values, value))
    )
    if isinstance(property, ex.DataProperty):
        return Trials(subjects, miss)
    literal, typed = patterns.variable(), patterns.variable()
    has_literal = exists(patterns.step(property, NODE, literal), f"isLiteral({literal})")
    return Trials(
        subjects,
        miss,
        has_literal,
        ExclusionTest(values, typed, patterns.step(property, NODE, typed)),
    )


def _characteristic(patterns: Patterns, trait: ax.Trait, property: ex.Property) -> Trials:
    back = property.inverted()
    if trait == ax.Trait.SYMMETRIC:
        return _inclusions(patterns, [(back, property)])
    property = back if trait == ax.Trait.INVERSE_FUNCTIONAL else property
    subjects, value = patterns.subjects(property, NODE), patterns.variable()
    link, loop = patterns.step(property, NODE, value), exists(patterns.step(property, NODE, NODE))
    match trait:
        case ax.Trait.FUNCTIONAL | ax.Trait.INVERSE_FUNCTIONAL:
            return Trials(subjects, patterns.at_least(2, NODE, patterns.link(property, NODE)))
        case ax.Trait.ASYMMETRIC:
            return Trials(subjects, exists(joined(link, patterns.step(property, value, NODE))))
        case ax.Trait.TRANSITIVE:
            first, second, reached = (patterns.variable() for _ in range(3))
            chains = joined(
                patterns.step(property, NODE, first), patterns.step(property, first, second)
            )
            no_shortcut = negated(exists(patterns.step(property, NODE, reached)))
            return Trials(
                chains, exists(joined(link, patterns.step(property, value, reached)), no_shortcut)
            )
        case ax.Trait.IRREFLEXIVE:
            return Trials(subjects, loop)
        case ax.Trait.REFLEXIVE:
            return Trials(patterns.members(ex.THING, NODE), negated(loop), exists(link))
    assert_never(trait)


def _chain(patterns: Patterns, steps: Sequence[ex.Property], sup: ex.Property) -> Trials:
    def walk() -> tuple[str, str]:
        nodes = [NODE, *(patterns.variable() for _ in steps)]
        return joined(*map(patterns.step, steps, nodes, nodes[1:])), nodes[-1]

    (chains, _), (links, end) = walk(), walk()
    miss = exists(links, negated(exists(patterns.step(sup, NODE, end))))
    return Trials(chains, miss, exists(patterns.subjects(sup, NODE)))


def _inclusions(patterns: Patterns, pairs: Sequence[tuple[ex.Property, ...]]) -> Trials:
    """Return the trials of the claim that in each pair the first is a subproperty of the second."""

    def misses(sub: ex.Property, sup: ex.Property) -> str:
        value = patterns.variable()
        return exists(
            patterns.step(sub, NODE, value), negated(exists(patterns.step(sup, NODE, value)))
        )

    refuted = (all_of(misses(sub, sup), exists(patterns.subjects(sup, NODE))) for sub, sup in pairs)
    return Trials(
        either(patterns.subjects(sub, NODE) for sub in dict.fromkeys(sub for sub, _ in pairs)),
        any_of(*(misses(sub, sup) for sub, sup in pairs)),
        any_of(*refuted),
    )


def _disjoint_properties(patterns: Patterns, properties: list[ex.Property]) -> Trials:
    couples = list(combinations(properties * 2 if len(properties) == 1 else properties, 2))

    def share_a_value(first: ex.Property, second: ex.Property) -> str:
        value = patterns.variable()
        return exists(joined(patterns.step(first, NODE, value), patterns.step(second, NODE, value)))

    have_both = (
        where(patterns.subjects(first, NODE), exists(patterns.subjects(second, NODE)))
        for first, second in couples
    )
    return Trials(either(have_both), any_of(*(share_a_value(*couple) for couple in couples)))


def _key(patterns: Patterns, key: ax.HasKey) -> Trials:
    properties, other = _ordered(key.properties), patterns.variable("other")
    owners = patterns.members(key.owner, NODE)
    has_values = [exists(patterns.subjects(property, NODE)) for property in properties]
    shared = [(property, patterns.variable()) for property in properties]
    alike = joined(
        *(
            patterns.step(property, node, value)
            for property, value in shared
            for node in (NODE, other)
        )
    )
    has_a_duplicate = exists(alike, f"({other} != {NODE})", patterns.test(key.owner, other))
    return Trials(where(owners, *has_values), has_a_duplicate)


def _ordered(properties: frozenset[ex.Property]) -> list[ex.Property]:
    return sorted(properties, key=lambda property: (property.iri, property.inverse))
