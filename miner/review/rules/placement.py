"""Rules on whether a claim is made of the right class."""

from itertools import permutations
from math import log

from miner.evidence.sufficiency import CLEARLY_EXPECTED, FEWEST_OF_A_KIND, MOST_OF_EXPECTED
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.claims import (
    Claim,
    disjoint_pair,
    expected_of,
    is_of_values,
    named_class,
    named_pair,
    owner_of,
)
from miner.model.terms import Term
from miner.review.rules.case import Case, Doubt


def evidence_of_another_class(case: Case) -> Doubt | None:
    """Doubt a claim whose evidence nearly all comes from another class, and offer it of that."""
    if isinstance(case.statement, ax.DisjointClasses):
        return _apart_through_a_subclass(case)
    return _through_known_subclasses(case) or _through_a_subclass(case) or _through_a_role(case)


def on_a_lesser_known_twin(case: Case) -> Doubt | None:
    """Doubt a claim about a class whose twin is better known, and offer it of the twin."""
    context, pair = case.context, named_pair(case.statement) or ()
    for term in _classes_named(case):
        twin = context.taxonomy.better_known(term)
        if twin != term and twin not in pair:
            alike = f"{case.name(term)} has nearly the same instances as {case.name(twin)}"
            instead = context.restater.naming(case.statement, case.claim, term, twin)
            return Doubt(f"{alike}, which it is said of instead.", instead=instead)
    return None


def no_better_than_the_rest(case: Case) -> Doubt | None:
    """Doubt a claim that fails on a wider class, unless its own class does clearly better.

    Among many subclasses, some will by luck keep to what their superclass does not.
    """
    claim, facts, counts = case.claim, case.facts, case.counts
    if not claim.subject or not claim.property:
        return None
    for wider in _wider_than_the_subject(case):
        general = case.context.restater.of_class(case.statement, claim, wider)
        if not general or not (whole := facts.count(general[0])):
            return None
        other_trials, other_misses = (
            whole.reference - counts.reference,
            whole.misses - counts.misses,
        )
        if not case.are_many(other_trials):
            continue
        are_strays = other_misses < FEWEST_OF_A_KIND or not is_of_values(claim)
        if are_strays and facts.nearly_all(whole.confirmations, whole.reference):
            return None
        expected = counts.reference * other_misses / other_trials
        # The more subclasses there are, the more striking the luckiest of them will look.
        needed = CLEARLY_EXPECTED + log(max(len(facts.overlaps(wider)), 1))
        if expected >= needed and counts.misses <= expected * MOST_OF_EXPECTED:
            return None
        return Doubt(
            f"It fails for {other_misses:,} of {other_trials:,} other cases of {case.name(wider)}, "
            "and these do no clearly better."
        )
    return None


def _through_a_subclass(case: Case) -> Doubt | None:
    """Move the claim down: what was seen of persons alone is no fact about all physical things."""
    claim, facts = case.claim, case.facts
    if not (owner := named_class(claim.subject)) or not (trials := facts.trials(claim)):
        return None
    # The hierarchy needs the inclusions of a class that is wider only in the data.
    is_inclusion = isinstance(claim.test, ex.Class)
    is_below = facts.hierarchy.is_strictly_below if is_inclusion else facts.is_below
    for term in facts.covering(trials):
        if is_below(term, owner) and not case.are_many(trials.total - trials.by_class[term]):
            name = case.name(term)
            explanation = f"Nearly all its evidence is of {name}, so it belongs on that class."
            if claim.test == ex.Class(term):
                return Doubt(explanation)
            instead = case.context.restater.of_class(case.statement, claim, term)
            return Doubt(explanation, instead=instead)
    return None


def _through_a_role(case: Case) -> Doubt | None:
    """Move the claim across: the few bands that have a spouse have it as persons."""
    claim, facts = case.claim, case.facts
    if not (owner := named_class(claim.subject)) or not is_of_values(claim):
        return None
    if not (holders := facts.trials(claim)):
        return None
    related = {owner, *facts.wider(owner), *facts.twins(owner)}
    for other in facts.covering(holders):
        if other in related or facts.is_below(other, owner):
            continue
        for general in case.context.restater.of_class(case.statement, claim, other):
            counts = facts.count(general)
            if counts and counts.reference > case.counts.reference and case.would_pass(general):
                name = case.name(other)
                explanation = f"Those that have the property are {name}, where it holds too."
                return Doubt(explanation, instead=(general,))
    return None


def _through_known_subclasses(case: Case) -> Doubt | None:
    """Doubt the inclusion of an abstract class whose subclasses are each known to be included."""
    if not isinstance(case.statement, ax.SubClassOf) or not (pair := named_pair(case.statement)):
        return None
    lower, upper = pair
    below = case.facts.hierarchy.descendants
    included = [
        ex.Class(term) for term in below(lower) & below(upper) if term in case.facts.populated
    ]
    if not included:
        return None
    counts = case.facts.count(ax.SubClassOf(case.statement.sub, ex.union_of(included)))
    if not counts or case.are_many(counts.misses):
        return None
    return Doubt(
        f"The ontology already makes nearly every {case.name(lower)} in the data "
        f"{case.name(upper)} through a subclass. The data adds no evidence of its own."
    )


def _apart_through_a_subclass(case: Case) -> Doubt | None:
    facts = case.facts
    for term, other in permutations(disjoint_pair(case.statement, case.claim) or (), 2):
        for twin in facts.twins(term):
            if facts.is_below(twin, term):
                narrower = ax.DisjointClasses(frozenset({ex.Class(twin), ex.Class(other)}))
                classes = f"{case.name(twin)}, not {case.name(term)}"
                return Doubt(f"Nearly all its evidence is of {classes}.", instead=(narrower,))
    return None


def _wider_than_the_subject(case: Case) -> list[Term]:
    if owner := owner_of(case.claim):
        return case.facts.wider(owner)
    members = case.facts.trials(Claim(case.claim.subject))
    return case.facts.covering(members) if members else []


def _classes_named(case: Case) -> list[Term]:
    if isinstance(case.statement, ax.DisjointClasses):
        return list(disjoint_pair(case.statement, case.claim) or ())
    parts = (case.claim.subject, expected_of(case.claim) or case.claim.test)
    return list(dict.fromkeys(filter(None, map(named_class, parts))))
