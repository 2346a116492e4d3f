"""Rules on claims that something never happens. That counts only if it could have happened."""

from itertools import combinations, permutations

import numpy as np

from miner.evidence.sufficiency import CLEARLY_EXPECTED, FEWEST_OF_A_KIND, MOST_OF_EXPECTED
from miner.graph.relation import Relation
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.claims import Claim, conditions_of, disjoint_pair, owner_of, upper_bound
from miner.review.facts import chance
from miner.review.rules.case import CANNOT_TELL, Case, Doubt

_MOST_FOLLOWED = 2_000  # first steps of a chain
_MOST_BY_CHANCE = 0.5  # of the pairs that a chain reaches


def could_be_chance(case: Case) -> Doubt | None:
    """Doubt what data put together at random would have shown as well."""
    match case.statement:
        case ax.DisjointClasses(operands):
            return _apart(case, list(operands)) or _apart_among_roles(case)
        case ax.SubClassOf(sub, ex.ComplementOf(other)):
            return _apart(case, [sub, other]) or _apart_among_roles(case)
        case ax.SubClassOf(sub, ex.Cardinality(ex.Bound.MAX | ex.Bound.EXACT, 0, key, filler)):
            return _apart(case, [sub, ex.SomeValuesFrom(key, filler)])
        case ax.Characteristic(ax.Trait.IRREFLEXIVE, property):
            pairs = case.facts.pairs(property)
            return _unlinked(case, chance.loops(pairs) if pairs else None, "self-links")
        case ax.Characteristic(ax.Trait.ASYMMETRIC, property):
            pairs = case.facts.pairs(property)
            mutual = chance.shared_pairs(pairs, pairs.inverse) if pairs else None
            return _unlinked(case, mutual, "mutual links")
        case ax.DisjointProperties(properties):
            known = filter(None, map(case.facts.pairs, properties))
            shared = (chance.shared_pairs(*two) for two in combinations(known, 2))
            return _unlinked(case, min(shared, default=None), "shared pairs")
        case ax.PropertyChain() as chain:
            return _chain(case, chain)
    return _bound(case)


def below_a_wider_pair(case: Case) -> Doubt | None:
    """Doubt a disjointness of two classes where the question is one about a wider class.

    Where errors spoil the general pair, each clean pair below it is still no news.
    """
    facts = case.facts
    for term, other in permutations(disjoint_pair(case.statement, case.claim) or (), 2):
        for wider in reversed(facts.wider(term)):
            if other in facts.hierarchy.descendants(wider) or wider in facts.wider(other):
                continue
            shared = facts.shared(wider, other)
            expected = (facts.size(wider) or 0) * (facts.size(other) or 0) / (facts.total or 1)
            if not shared or shared * 2 < expected:
                question = f"whether {case.name(wider)} and {case.name(other)} are disjoint"
                general = ax.DisjointClasses(frozenset({ex.Class(wider), ex.Class(other)}))
                return Doubt(f"The more general question is {question}.", (general,))
    return None


def _apart(case: Case, sides: list[ex.Expression]) -> Doubt | None:
    """Test classes that share no instance. The smaller must pass by itself."""
    counts, total = case.counts, case.facts.total
    members = (case.facts.trials(Claim(side)) for side in sides)
    sizes = sorted(nodes.total for nodes in members if nodes)
    if len(sides) == 2 and counts.smaller_side is not None:
        sizes = [counts.smaller_side, counts.reference + counts.exceptions - counts.smaller_side]
    if len(sizes) < max(len(sides), 2) or not total:
        return CANNOT_TELL
    apart = max(sizes[0] - counts.misses, 0)
    if not case.passes(apart, sizes[0]):
        return Doubt(f"The smaller class keeps apart in only {apart:,} of {sizes[0]:,} cases.")
    expected = sizes[0] * sizes[1] / max(total, sizes[-1])
    return _against_chance(case, expected, counts.misses, "shared instances")


def _apart_among_roles(case: Case) -> Doubt | None:
    """Test siblings where others overlap, but seldom.

    If a few athletes are politicians, that no athlete here is a monarch is an accident.
    """
    facts, pair = case.facts, disjoint_pair(case.statement, case.claim)
    if not pair or not (parents := set(facts.wider(pair[0])) & set(facts.wider(pair[1]))):
        return None
    for term in pair:
        for other, shared in sorted(facts.overlaps(term).items()):
            smaller = min(facts.size(term) or 0, facts.size(other) or 0)
            is_rare = shared >= FEWEST_OF_A_KIND and facts.nearly_all(smaller - shared, smaller)
            if is_rare and other not in pair and not parents.isdisjoint(facts.wider(other)):
                return Doubt(
                    f"{shared:,} instances of {case.name(term)} are {case.name(other)} too. "
                    "These classes are seldom combined, but they do not exclude each other."
                )
    return None


def _bound(case: Case) -> Doubt | None:
    """Test an upper bound on the nodes that have the property. The others show nothing."""
    claim, facts = case.claim, case.facts
    if not (bound := upper_bound(claim)) or not claim.property or conditions_of(claim):
        return None
    limit = claim._replace(test=ex.Cardinality(ex.Bound.MAX, bound, claim.property, ex.THING))
    holders = facts.trials(limit)
    beyond = facts.breaches(case.statement, claim) if case.counts.misses else 0
    if holders is None or beyond is None:
        return None if case.is_shape else CANNOT_TELL
    within = max(holders.total - beyond, 0)
    if not case.passes(within, holders.total):
        return Doubt(
            f"Of the {holders.total:,} nodes that have the property, {within:,} keep to it."
        )
    homes = [owner] if (owner := owner_of(claim)) else facts.covering(holders)
    pool = facts.size(homes[0]) if homes else facts.total
    if pool is None:
        return None if case.is_shape else CANNOT_TELL
    pairs = facts.pairs(claim.property, claim.subject)
    values = len(pairs) if pairs else holders.total
    expected = chance.nodes_with_more(bound, values, max(pool, holders.total))
    return _against_chance(case, expected, beyond, "nodes with more values")


def _unlinked(case: Case, expected: float | None, what: str) -> Doubt | None:
    if expected is None:
        return CANNOT_TELL
    return _against_chance(case, expected, case.counts.misses, what)


def _chain(case: Case, chain: ax.PropertyChain) -> Doubt | None:
    """Test whether the third property would have linked the chain's ends in any case."""
    relations = [case.facts.pairs(property) for property in (*chain.steps, chain.sup)]
    known = [relation for relation in relations if relation is not None]
    if len(known) < len(relations):
        return CANNOT_TELL
    reached, *onward, implied = known
    for step in onward:
        reached = _sample(reached.ending_in(step.domain)).then(step)
    reached = _sample(reached)
    if (reached.sources == reached.targets).sum() > len(reached) * _MOST_BY_CHANCE:
        return Doubt("Its steps mostly lead back to the start, so it only restates an inverse.")
    by_chance = chance.shared_pairs(reached, implied.starting_in(reached.domain))
    if by_chance > len(reached) * _MOST_BY_CHANCE:
        name = case.name(chain.sup.iri)
        return Doubt(f"Its nodes have much the same values of {name}, so it would hold by chance.")
    return None


def _sample(pairs: Relation) -> Relation:
    return pairs.where(np.arange(0, len(pairs), len(pairs) // _MOST_FOLLOWED + 1))


def _against_chance(case: Case, expected: float, seen: int, what: str) -> Doubt | None:
    """Compare the exceptions seen with those that chance would give.

    A shape speaks only of this graph, and needs no proof that it could have failed.
    """
    amount = "no" if expected < 0.5 else f"about {expected:,.0f}"
    if expected < CLEARLY_EXPECTED and not case.is_shape and not seen:
        return Doubt(f"Chance alone would give {amount} {what}: too few for absence to tell.")
    if seen > expected * MOST_OF_EXPECTED:
        return Doubt(f"Chance alone would give {amount} {what}, and there are {seen:,}.")
    return None
