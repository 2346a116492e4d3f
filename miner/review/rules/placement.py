"""Rules on whether a claim is made of the right class, and expects the right one."""

from math import log

from miner.evidence.sufficiency import (
    CLEARLY_EXPECTED,
    FEWEST_OF_A_KIND,
    MOST_OF_EXPECTED,
    MUCH_OF_A_CLASS,
    NEARLY_ALL,
)
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.claims import (
    Claim,
    conditions_of,
    disjoint_pair,
    expected_of,
    is_domain,
    is_of_values,
    named_pair,
    owner_of,
)
from miner.model.terms import Term
from miner.model.vocabulary import is_reserved
from miner.review.facts.facts import Nodes
from miner.review.rules.case import CANNOT_TELL, Case, Doubt


def on_too_wide_a_class(case: Case) -> Doubt | None:
    """What was seen of persons alone is no fact about all physical things."""
    claim, facts = case.claim, case.facts
    if not (owner := _named(claim.subject)) or not (trials := facts.trials(claim)):
        return None
    # The hierarchy needs the inclusions of a class that is wider only in the data.
    is_inclusion = isinstance(claim.test, ex.Class)
    is_below = facts.hierarchy.is_strictly_below if is_inclusion else facts.is_below
    for term in facts.covering(trials):
        others = trials.total - trials.by_class[term]
        if is_below(term, owner) and not case.passes(others, others):
            told = f"Nearly all its evidence is of {case.name(term)}, so it belongs on that class."
            is_trivial = claim.test == ex.Class(term)
            instead = case.context.restater.of_class(case.statement, claim, term)
            return Doubt(told, instead=() if is_trivial else instead)
    return None


def missed_by_a_subclass(case: Case) -> Doubt | None:
    claim, facts, owner = case.claim, case.facts, _named(case.claim.subject)
    if not owner or case.counts.misses < FEWEST_OF_A_KIND:
        return None
    misses, trials = facts.misses(case.statement), facts.trials(claim)
    if misses is None or trials is None:
        return None
    for term, count in sorted(misses.by_class.items(), key=lambda entry: (-entry[1], entry[0])):
        tried = trials.by_class.get(term, count)
        if count >= max(FEWEST_OF_A_KIND, tried * NEARLY_ALL) and facts.is_below(term, owner):
            told = f"{count:,} of {tried:,} instances of {case.name(term)} miss it"
            return Doubt(f"Its misses are not stray errors: {told}.")
    return None


def expects_too_narrow_a_class(case: Case) -> Doubt | None:
    """The nodes that do not fit are a whole kind of thing, or all fit one class up."""
    facts, term = case.facts, _expected_class(case)
    if not term or not case.counts.misses or not (nodes := facts.expected(case.claim)):
        return None
    fitting = nodes.by_class.get(term, 0)
    strays, what = nodes.total - fitting, _nodes_word(case)
    for wider in sorted({*facts.wider(term), *facts.twins(term)}, key=lambda one: _size(case, one)):
        more = nodes.by_class.get(wider, 0) - fitting
        if more >= min(FEWEST_OF_A_KIND, strays) and more * 2 > strays and _is_telling(case, wider):
            told = f"{more:,} of its {what} are {case.name(wider)} without being {case.name(term)}."
            return _expecting(case, wider, told)
    for other, count in sorted(nodes.by_class.items()):
        outside = count - (facts.shared(other, term) or 0)
        if outside >= max(FEWEST_OF_A_KIND, (facts.size(other) or 0) * MUCH_OF_A_CLASS):
            return Doubt(f"{outside:,} instances of {case.name(other)} are {what} too.")
    if not facts.nearly_all(fitting, nodes.total) and strays >= FEWEST_OF_A_KIND:
        return Doubt(f"{strays:,} of its {nodes.total:,} distinct {what} do not fit it.")
    return None


def narrow_by_chance(case: Case) -> Doubt | None:
    """Where nine in ten places are towns, twenty places may well all be towns."""
    term = _expected_class(case)
    if not term or not (nodes := case.facts.expected(case.claim)):
        return None
    wider, is_chance = next(iter(case.facts.wider(term)), None), _is_chance(case, nodes, term)
    if wider and is_chance is None:
        return _expecting(case, wider, CANNOT_TELL.explanation)
    if not is_chance or (wider is None and (case.claim.subject or case.is_shape)):
        return None
    among = f"instances of {case.name(wider)}" if wider else "typed nodes"
    told = (
        f"So many {among} are {case.name(term)} that its {nodes.total:,} {_nodes_word(case)} "
        "could all be so by chance."
    )
    return _expecting(case, wider, told) if wider else Doubt(told)


def one_of_several_types(case: Case) -> Doubt | None:
    """If every city here is in one country, any class of that country seems to be the rule."""
    facts, term = case.facts, _expected_class(case)
    if not term or not (nodes := facts.expected(case.claim)) or nodes.total >= FEWEST_OF_A_KIND:
        return None
    related = {term, *facts.wider(term), *facts.twins(term)}
    if not (others := [one for one in facts.covering(nodes) if one not in related]):
        return None
    return Doubt(f"It rests on so few values that {case.name(others[0])} would fit as well.")


def expects_too_wide_a_class(case: Case) -> Doubt | None:
    facts, term = case.facts, _expected_class(case)
    if not term or not (nodes := facts.expected(case.claim)):
        return None
    fitting = nodes.by_class.get(term, 0)
    for narrower in facts.covering(nodes):
        is_as_good = nodes.by_class[narrower] >= fitting and facts.is_below(narrower, term)
        if is_as_good and (
            facts.are_twins(narrower, term) or _is_chance(case, nodes, narrower) is False
        ):
            told = f"Its {_nodes_word(case)} are all {case.name(narrower)}, which says more."
            return _expecting(case, narrower, told)
    if case.claim.subject is None and not _is_telling(case, term):
        return Doubt(
            f"Nearly everything in the data is {case.name(term)}, so it says next to nothing."
        )
    return None


def on_a_lesser_known_twin(case: Case) -> Doubt | None:
    """Of classes that the data cannot tell apart, only one is spoken of."""
    context, pair = case.context, named_pair(case.statement) or ()
    for term in _classes_named(case):
        if (twin := context.taxonomy.better_known(term)) != term and twin not in pair:
            told = f"{case.name(term)} has nearly the same instances as {case.name(twin)}"
            instead = context.restater.naming(case.statement, case.claim, term, twin)
            return Doubt(f"{told}, which it is said of instead.", instead=instead)
    return None


def known_of_a_twin(case: Case) -> Doubt | None:
    context, facts, named = case.context, case.facts, _classes_named(case)
    for term in named:
        for twin in facts.twins(term):
            # From a class to a subclass with fewer instances is a real refinement.
            is_smaller = (facts.size(term) or 0) < (facts.size(twin) or 0)
            if (
                is_smaller
                and facts.hierarchy.is_strictly_below(term, twin)
                and ex.Class(term) != case.claim.subject
            ):
                continue
            if twin in named or any(facts.are_twins(twin, one) for one in named if one != term):
                continue
            for variant in context.restater.naming(case.statement, case.claim, term, twin):
                assert isinstance(variant, ax.Axiom)
                if because := context.statuses.reasoner.why(variant, thorough=False):
                    told = f"It repeats {context.wording.quoted([variant])}, which is known already"
                    return Doubt(f"{told}, for a class with nearly the same instances.", because)
    return None


def through_another_class(case: Case) -> Doubt | None:
    """The few bands that have a spouse are also persons, and have it as persons."""
    claim, facts = case.claim, case.facts
    if not (owner := _named(claim.subject)) or not is_of_values(claim):
        return None
    holders = facts.trials(claim)
    related = {owner, *facts.wider(owner), *facts.twins(owner)}
    for other in facts.covering(holders) if holders else ():
        if other not in related and not facts.is_below(other, owner):
            for general in case.context.restater.of_class(case.statement, claim, other):
                counts = facts.count(general)
                if counts and counts.reference > case.counts.reference and case.would_pass(general):
                    told = (
                        f"Those that have the property are {case.name(other)}, where it holds too."
                    )
                    return Doubt(told, instead=(general,))
    return None


def no_better_than_the_rest(case: Case) -> Doubt | None:
    """Among many subclasses, some will by luck keep to what their superclass does not."""
    claim, facts, counts = case.claim, case.facts, case.counts
    if not claim.subject or not claim.property:
        return None
    members = None if (owner := owner_of(claim)) else facts.trials(Claim(claim.subject))
    for wider in facts.wider(owner) if owner else facts.covering(members) if members else ():
        general = case.context.restater.of_class(case.statement, claim, wider)
        if not general or not (whole := facts.count(general[0])):
            return None
        trials, misses = whole.reference - counts.reference, whole.misses - counts.misses
        if not case.passes(trials, trials):
            continue
        is_stray = misses < FEWEST_OF_A_KIND or not is_of_values(claim)
        if is_stray and facts.nearly_all(whole.confirmations, whole.reference):
            return None
        expected = counts.reference * misses / trials
        # The more subclasses there are, the more striking the luckiest of them will look.
        needed = CLEARLY_EXPECTED + log(max(len(facts.overlaps(wider)), 1))
        if expected >= needed and counts.misses <= expected * MOST_OF_EXPECTED:
            return None
        told = f"It fails for {misses:,} of {trials:,} other cases of {case.name(wider)}"
        return Doubt(f"{told}, and these do no clearly better.")
    return None


def inclusion_already_known(case: Case) -> Doubt | None:
    """For an abstract class whose subclasses are each known to be included."""
    if not isinstance(case.statement, ax.SubClassOf) or not (pair := named_pair(case.statement)):
        return None
    below = case.facts.hierarchy.descendants
    known = [
        ex.Class(one) for one in below(pair[0]) & below(pair[1]) if one in case.facts.populated
    ]
    counts = known and case.facts.count(ax.SubClassOf(case.statement.sub, ex.union_of(known)))
    if not counts or case.passes(counts.misses, counts.misses):
        return None
    return Doubt(
        f"The ontology already makes nearly every {case.name(pair[0])} in the data "
        f"{case.name(pair[1])} through a subclass. The data adds no evidence of its own."
    )


def included_by_chance(case: Case) -> Doubt | None:
    """Where nearly everything is in one class, any other seems to lie within it."""
    facts, counts, term = case.facts, case.counts, _named(case.claim.test)
    if not term or case.claim.subject is None or not (size := facts.size(term)) or not facts.total:
        return None
    is_top = not any(
        (facts.size(one) or 0) > size for one in (*facts.wider(term), *facts.twins(term))
    )
    is_twin = (owner := owner_of(case.claim)) and facts.are_twins(owner, term)
    expected = counts.reference * (1 - size / facts.total)
    if is_twin or (is_top and not counts.misses) or size * 2 < facts.total:
        return None
    if expected >= CLEARLY_EXPECTED and counts.exceptions <= expected * MOST_OF_EXPECTED:
        return None
    told = f"{size:,} of the {facts.total:,} typed nodes are {case.name(term)}"
    return Doubt(f"{told}, so chance alone could have given it.")


def mistyped(case: Case) -> Doubt | None:
    """The evidence for an inclusion is instances that already contradict the ontology."""
    context, owner = case.context, owner_of(case.claim)
    if not owner or not named_pair(case.statement) or not (nodes := case.facts.instances(owner)):
        return None
    for other in case.facts.covering(nodes):
        apart = ax.DisjointClasses(frozenset({ex.Class(owner), ex.Class(other)}))
        if other != owner and (because := context.statuses.reasoner.why(apart, thorough=False)):
            return Doubt(
                f"Nearly all instances of {case.name(owner)} are also {case.name(other)}, against "
                f"{context.wording.quoted(because)}: their types are not to be trusted.",
                because,
            )
    return None


def _named(expression: ex.Expression | None) -> Term | None:
    if isinstance(expression, ex.Class) and not is_reserved(expression.iri):
        return expression.iri
    return None


def _expected_class(case: Case) -> Term | None:
    """Not of a conditional claim, whose very point is to expect a narrower class than usual."""
    return None if conditions_of(case.claim) else _named(expected_of(case.claim))


def _classes_named(case: Case) -> list[Term]:
    if isinstance(case.statement, ax.DisjointClasses):
        return list(disjoint_pair(case.statement, case.claim) or ())
    parts = (case.claim.subject, expected_of(case.claim) or case.claim.test)
    return list(dict.fromkeys(filter(None, map(_named, parts))))


def _size(case: Case, term: Term) -> tuple[int, Term]:
    return case.facts.size(term) or 0, term


def _nodes_word(case: Case) -> str:
    return "subjects" if is_domain(case.claim) else "values"


def _expecting(case: Case, term: Term, told: str) -> Doubt:
    return Doubt(
        told, instead=case.context.restater.expecting(case.statement, case.claim, ex.Class(term))
    )


def _is_telling(case: Case, term: Term) -> bool:
    """Not so of an abstract class that nearly everything is in."""
    facts = case.facts
    is_abstract = any(one in facts.populated for one in facts.hierarchy.children(term))
    size, total = facts.size(term), facts.total
    return not (is_abstract and size and total and size >= total * NEARLY_ALL)


def _is_chance(case: Case, nodes: Nodes, term: Term) -> bool | None:
    """Whether so many nodes, drawn from the next wider class, could all be of this one."""
    facts = case.facts
    wider = next(iter(facts.wider(term)), None)
    size, among = facts.size(term), facts.size(wider) if wider else facts.total
    if not size or not among:
        return None
    # Of one class's values, a minority class is a fair guess even from a few. And a shape that
    # allowed most of the graph would catch nothing.
    is_vast = case.is_shape and among * 2 > (facts.total or 0)
    if case.claim.subject and (size * 2 < among or is_vast):
        return False
    return nodes.total * log(max(among / size, 1)) < CLEARLY_EXPECTED
