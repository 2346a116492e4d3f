"""Rules on claims that something never happens. That counts only if it could have happened."""

from itertools import combinations, permutations

from miner.evidence.sufficiency import (
    CLEARLY_EXPECTED,
    FEWEST_OF_A_KIND,
    MOST_OF_EXPECTED,
    NEARLY_CERTAIN,
    lower_bound,
)
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.claims import Claim, conditions_of, disjoint_pair, owner_of, upper_bound
from miner.model.terms import Term
from miner.review.facts import chance
from miner.review.rules.case import CANNOT_TELL, Case, Doubt
from miner.review.rules.terms import as_shapes


def apart_by_chance(case: Case) -> Doubt | None:
    """The larger class swells the count, so the smaller one must pass by itself."""
    match case.statement:
        case ax.DisjointClasses(operands):
            sides = list(operands)
        case ax.SubClassOf(sub, ex.ComplementOf(other)):
            sides = [sub, other]
        case ax.SubClassOf(sub, ex.Cardinality(ex.Bound.MAX | ex.Bound.EXACT, 0, key, filler)):
            sides = [sub, ex.SomeValuesFrom(key, filler)]
        case _:
            return None
    counts, total = case.counts, case.facts.total
    sizes = sorted(nodes.total for one in sides if (nodes := case.facts.trials(Claim(one))))
    if len(sides) == 2 and counts.smaller_side is not None:
        sizes = [counts.smaller_side, counts.reference + counts.exceptions - counts.smaller_side]
    if len(sizes) < max(len(sides), 2) or not total:
        return CANNOT_TELL
    if not case.passes(apart := max(sizes[0] - counts.misses, 0), sizes[0]):
        return Doubt(f"The smaller class keeps apart in only {apart:,} of {sizes[0]:,} cases.")
    expected = sizes[0] * sizes[1] / max(total, sizes[-1])
    return _by_chance(case, expected, counts.misses, "shared instances")


def apart_below_a_wider_pair(case: Case) -> Doubt | None:
    """Where errors spoil the general pair, each clean pair below it is still no news."""
    facts = case.facts
    for term, other in permutations(disjoint_pair(case.statement, case.claim) or (), 2):
        for wider in reversed(facts.wider(term)):
            size, shared = facts.size(other), facts.shared(wider, other)
            if other in facts.hierarchy.descendants(wider) or wider in facts.wider(other):
                continue
            expected = (facts.size(wider) or 0) * (size or 0) / (facts.total or 1)
            if not shared or shared * 2 < expected:
                told = f"whether {case.name(wider)} and {case.name(other)} are disjoint"
                return Doubt(f"The more general question is {told}.", (_apart(wider, other),))
    return None


def apart_on_too_wide_a_class(case: Case) -> Doubt | None:
    facts = case.facts
    for term, other in permutations(disjoint_pair(case.statement, case.claim) or (), 2):
        for twin in facts.twins(term):
            if facts.is_below(twin, term):
                told = f"Nearly all its evidence is of {case.name(twin)}, not {case.name(term)}."
                return Doubt(told, instead=(_apart(twin, other),))
    return None


def apart_among_roles(case: Case) -> Doubt | None:
    """If some athletes are politicians, that no athlete here is a monarch is an accident."""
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


def bound_by_chance(case: Case) -> Doubt | None:
    """A node without the property is within any bound, and shows nothing."""
    claim, facts = case.claim, case.facts
    if not (bound := upper_bound(claim)) or not claim.property or conditions_of(claim):
        return None
    limit = claim._replace(test=ex.Cardinality(ex.Bound.MAX, bound, claim.property, ex.THING))
    holders, beyond = (
        facts.trials(limit),
        facts.breaches(case.statement, claim) if case.counts.misses else 0,
    )
    if holders is None or beyond is None:
        return None if case.is_shape else CANNOT_TELL
    if not case.passes(within := max(holders.total - beyond, 0), holders.total):
        return Doubt(
            f"Of the {holders.total:,} nodes that have the property, {within:,} keep to it."
        )
    homes = [owner] if (owner := owner_of(claim)) else facts.covering(holders)
    pool = facts.size(homes[0]) if homes else facts.total
    if pool is None:
        return None if case.is_shape else CANNOT_TELL
    # Of an optional property, a few nodes with more values are as likely a tail as errors.
    least = NEARLY_CERTAIN if beyond >= FEWEST_OF_A_KIND else 1 - case.context.error_rate
    if (
        beyond
        and lower_bound(within, holders.total) < least
        and not facts.nearly_all(holders.total, pool)
    ):
        return Doubt(f"{beyond:,} of only {holders.total:,} nodes already exceed the bound.")
    values = len(pairs) if (pairs := facts.pairs(claim.property, claim.subject)) else holders.total
    expected = chance.nodes_with_more(bound, values, max(pool, holders.total))
    return _by_chance(case, expected, beyond, "nodes with more values")


def bound_that_merges(case: Case) -> Doubt | None:
    """One country on two continents, and a reasoner takes Europe for Asia."""
    claim = case.claim
    if not upper_bound(claim) or not isinstance(claim.property, ex.ObjectProperty):
        return None
    limit = claim._replace(test=ex.AllValuesFrom(claim.property, ex.THING))
    holders = case.facts.trials(limit)
    if (
        case.counts.misses
        or not holders
        or lower_bound(holders.total, holders.total) >= NEARLY_CERTAIN
    ):
        return None
    told = f"A single second value would make two individuals one, and {holders.total:,} cases"
    return Doubt(f"{told} are too few to rule that out.", instead=as_shapes(case))


def unlinked_by_chance(case: Case) -> Doubt | None:
    """Against the links shuffled, each node keeping its number of them."""
    match case.statement:
        case ax.Characteristic(ax.Trait.IRREFLEXIVE, property):
            pairs = case.facts.pairs(property)
            expected, what = pairs and chance.loops(pairs), "self-links"
        case ax.Characteristic(ax.Trait.ASYMMETRIC, property):
            pairs = case.facts.pairs(property)
            expected, what = pairs and chance.shared_pairs(pairs, pairs.inverse), "mutual links"
        case ax.DisjointProperties(properties):
            known = [one for key in properties if (one := case.facts.pairs(key))]
            shared = (chance.shared_pairs(*two) for two in combinations(known, 2))
            expected, what = min(shared, default=None), "shared pairs"
        case _:
            return None
    if not isinstance(expected, float):
        return CANNOT_TELL
    return _by_chance(case, expected, case.counts.misses, what)


def _by_chance(case: Case, expected: float, seen: int, what: str) -> Doubt | None:
    """A shape speaks only of this graph, and needs no proof that it could have failed."""
    amount = "no" if expected < 0.5 else f"about {expected:,.0f}"
    if expected < CLEARLY_EXPECTED and not case.is_shape and not seen:
        return Doubt(f"Chance alone would give {amount} {what}: too few for absence to tell.")
    if seen > expected * MOST_OF_EXPECTED:
        return Doubt(f"Chance alone would give {amount} {what}, and there are {seen:,}.")
    return None


def _apart(first: Term, second: Term) -> ax.DisjointClasses:
    return ax.DisjointClasses(frozenset({ex.Class(first), ex.Class(second)}))
