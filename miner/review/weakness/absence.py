"""Axioms that say something never happens. That it did not happen counts only if it could have."""

from itertools import combinations

from miner.evidence.local import LocalDataset
from miner.graph.nodesets import NodeSet
from miner.graph.relation import Relation
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate, Counts
from miner.review.confidence import holds, shortfall, wilson_interval
from miner.review.populations import Populations
from miner.review.reasons import Objection, weak
from miner.review.weakness import chance
from miner.syntax.functional.writer import in_order

CLEARLY_EXPECTED = 5.0  # chance gives none at all less than once in a hundred times
_MOST_OF_EXPECTED = 0.25
_LEAST_FOR_A_BROKEN_BOUND = 0.9
_MOST_READ = 500


def by_chance(expected: float, seen: int, what: str) -> Objection | None:
    amount = "no" if expected < 0.5 else f"about {expected:,.0f}"
    if expected < CLEARLY_EXPECTED:
        return weak(f"Chance alone would give {amount} {what}: too few for absence to tell.")
    if seen > expected * _MOST_OF_EXPECTED:
        return weak(f"Chance alone would give {amount} {what}, and there are {seen:,}.")
    return None


class Absence:
    """The tests that need the whole graph in an index."""

    def __init__(self, data: LocalDataset, populations: Populations, error_rate: float) -> None:
        self._extensions = data.extensions
        self._terms = data.graph.terms
        self._populations = populations
        self._error_rate = error_rate

    def objection(self, candidate: Candidate) -> Objection | None:
        relation, seen = self._extensions.relation, candidate.counts.misses
        match candidate.statement:
            case ax.DisjointClasses(operands):
                return self._disjoint(in_order(operands), candidate.counts)
            case ax.SubClassOf(sub, ex.ComplementOf(other)):
                return self._disjoint([sub, other], candidate.counts)
            case ax.SubClassOf(sub, ex.Cardinality(bound) as limit) if bound != ex.Bound.MIN:
                return self._limit(self._trials(sub), limit)
            case ax.Characteristic(ax.Trait.FUNCTIONAL, property):
                return self._single(relation(property), seen, "subjects with several values")
            case ax.Characteristic(ax.Trait.INVERSE_FUNCTIONAL, property):
                return self._single(relation(property).inverse, seen, "shared values")
            case ax.Characteristic(ax.Trait.IRREFLEXIVE, property):
                return by_chance(chance.loops(relation(property)), seen, "self-links")
            case ax.Characteristic(ax.Trait.ASYMMETRIC, property):
                expected = chance.shared_pairs(relation(property), relation(property).inverse)
                return by_chance(expected, seen, "mutual links")
            case ax.DisjointProperties(properties):
                return self._disjoint_properties([relation(one) for one in properties], seen)
            case ax.HasKey(owner, properties):
                return self._key(self._trials(owner), in_order(properties), seen)
        return None

    def _trials(self, expression: ex.Expression) -> NodeSet:
        return self._populations.typed.in_scope(self._extensions.of(expression))

    def _disjoint(self, operands: list[ex.Expression], counts: Counts) -> Objection | None:
        sizes = sorted(len(self._extensions.of(operand)) for operand in operands)
        if len(sizes) < 2:
            return None
        total = max(self._populations.total, sizes[-1], 1)
        return disjointness_objection(sizes[0], sizes[1] / total, counts.misses, self._error_rate)

    def _single(self, pairs: Relation, seen: int, what: str) -> Objection | None:
        pool = self._populations.pool(pairs.domain)
        return by_chance(chance.nodes_with_more(1, len(pairs), pool), seen, what)

    def _limit(self, members: NodeSet, limit: ex.Cardinality) -> Objection | None:
        """An instance without the property is within any bound, and shows nothing."""
        pairs = self._extensions.relation(limit.property).starting_in(members)
        fitting = pairs.where(self._extensions.fits(limit.property, pairs.targets, limit.filler))
        beyond = int((fitting.degrees > limit.count).sum())
        if not limit.count:
            some = ex.SomeValuesFrom(limit.property, limit.filler)
            share = len(self._extensions.of(some)) / max(self._populations.total, 1)
            return disjointness_objection(len(members), share, beyond, self._error_rate)
        holders = len(fitting.domain)
        subject = "Among the instances that have the property, it"
        if found := shortfall(holders - beyond, holders, self._error_rate, subject):
            return weak(found.explanation)
        if (fitting.degrees == limit.count).sum() * 2 < holders:
            return weak("Few instances reach the bound: it is only about the most seen so far.")
        expected = chance.nodes_with_more(limit.count, len(fitting), len(members))
        unlikely = by_chance(expected, beyond, "instances with more values")
        return unlikely or bound_objection(holders - beyond, holders)

    def _disjoint_properties(self, relations: list[Relation], seen: int) -> Objection | None:
        expected = min((chance.shared_pairs(*two) for two in combinations(relations, 2)), default=0)
        smallest = min(len(relation.domain) for relation in relations)
        if not holds(smallest - seen, smallest, self._error_rate):
            return weak(f"{seen:,} of the {smallest:,} subjects of the rarer property break it.")
        return by_chance(expected, seen, "shared pairs")

    def _key(self, members: NodeSet, properties: list[ex.Property], seen: int) -> Objection | None:
        if seen:
            return weak(f"{seen:,} instances share a value, and a key would make them the same.")
        if len(properties) != 1:
            return None
        pairs = self._extensions.relation(properties[0]).starting_in(members)
        if not holds(len(pairs.domain), len(members), self._error_rate):
            return weak(f"Only {len(pairs.domain):,} of {len(members):,} instances have the key.")
        if isinstance(properties[0], ex.ObjectProperty):
            return self._single(pairs.inverse, seen, "shared values")
        values = self._terms.decode(pairs.targets[:: len(pairs) // _MOST_READ + 1])
        if chance.are_words(values):
            return weak("Its values read like names, which differ only until a namesake turns up.")
        expected = chance.equal_magnitudes(values, len(pairs))
        return None if expected is None else by_chance(expected, seen, "equal values")


def bound_objection(within: int, holders: int) -> Objection | None:
    """An upper bound that a few of few exceed is more likely the tail of a distribution."""
    if within < holders and wilson_interval(Counts(holders, within))[0] < _LEAST_FOR_A_BROKEN_BOUND:
        return weak(f"{holders - within:,} of only {holders:,} already exceed the bound.")
    return None


def disjointness_objection(
    size: int, other_share: float, overlap: int, error_rate: float
) -> Objection | None:
    """The larger class swells the count, so the smaller one must pass by itself."""
    if found := shortfall(max(size - overlap, 0), size, error_rate, "For the smaller class, it"):
        return weak(found.explanation)
    return by_chance(size * other_share, overlap, "shared instances")
