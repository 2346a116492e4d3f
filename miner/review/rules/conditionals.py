"""Rules on conditional axioms: an order that contains a frozen item ships by a cooled vehicle.

There are so many of them that some hold by luck, and most that hold only echo something simpler.
An exception is a condition turned round: an employee who is no director reports to someone.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from math import log

import numpy as np

from miner.evidence.sufficiency import (
    FEWEST_OF_A_KIND,
    FEWEST_VALUES,
    LEAST_CONTRAST,
    LEAST_SURPRISE,
    MOST_OF_EXPECTED,
    MUCH_OF_A_CLASS,
    NEARLY_ALL,
)
from miner.graph.relation import Relation
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import texts
from miner.model.claims import Claim, conditions_of, has_exception, named_class
from miner.model.terms import Term, is_literal, lexical_form
from miner.review.rules.case import CANNOT_TELL, Case, Doubt
from miner.review.rules.exceptions import is_mistyped
from miner.syntax.functional.writer import in_order


def same_value_twice(case: Case) -> Doubt | None:
    """Doubt a rule whose condition and conclusion are met by the same values.

    It only says that one value has two classes, or that one property comes with another.
    """
    claim, test = case.claim, case.claim.test
    for condition in conditions_of(claim):
        assert isinstance(test, ex.Restriction)
        if isinstance(test.property, ex.DataProperty) and test.property != condition.property:
            continue
        given, wanted = _links(case, condition), _links(case, test)
        if given is None or wanted is None:
            return CANNOT_TELL
        if len(given.where(given.among(wanted)).domain) * 2 > len(given.domain):
            return Doubt(
                "The values that meet its condition are mostly those that meet its conclusion, "
                "so it only describes them twice."
            )
    return None


def about_a_few_values(case: Case) -> Doubt | None:
    """Doubt a rule that rests on a few values. A thousand cities of one country are one case."""
    conditions, test = conditions_of(case.claim), case.claim.test
    sides = [*conditions, test] if conditions and isinstance(test, ex.Quantified) else conditions
    for side in sides:
        if isinstance(side, ex.HasValue):
            if not (is_literal(side.value) and texts.is_keyword(side.value)):
                return Doubt(f"It makes a rule of one value, {case.name(side.value)}.")
        elif isinstance(side.property, ex.ObjectProperty) and (links := _links(case, side)):
            uses = links.inverse.degrees.astype(float)
            # So many equally common values would repeat as often as these do.
            if uses.sum() ** 2 / np.dot(uses, uses) < FEWEST_VALUES:
                name = case.name(side.property.iri)
                return Doubt(f"Most of its evidence comes from a few values of {name}.")
    return None


def idle_condition(case: Case) -> Doubt | None:
    """Doubt a rule unless like nodes that lack its condition clearly fail its conclusion.

    Like nodes are those with just the same classes.
    """
    if has_exception(case.claim):
        return _idle_exception(case)
    for condition in conditions_of(case.claim):
        if not (contrast := case.facts.contrast(case.claim, condition)):
            return CANNOT_TELL
        trials, misses, expected = contrast
        if not case.passes(trials - misses, trials):
            return Doubt(f"Of those that have a value, it holds for {trials - misses} of {trials}.")
        # A well-described node has more of everything, so one mere property says little of another.
        is_presence = all(
            _is_presence(side, condition, case) for side in (condition, case.claim.test)
        )
        least = NEARLY_ALL if is_presence else LEAST_CONTRAST
        if expected < trials * least or _surprise(*contrast) < LEAST_SURPRISE:
            share = f"{1 - expected / trials:.0%}"
            return Doubt(
                f"It also holds for {share} of the nodes that have the same classes but lack the "
                f"condition on {case.name(condition.property.iri)}, and these do no clearly better."
            )
        if _asks_for_prose(case, condition):
            name = case.name(condition.property.iri)
            return Doubt(f"Having free text in {name} only tells how well a node is described.")
    if not (conditions := conditions_of(case.claim)):
        return None
    assert case.claim.subject and isinstance(case.claim.test, ex.Restriction)
    classes = ex.conjuncts(case.claim.subject) - set(conditions)
    among = ex.intersection_of(classes) if classes else ex.THING
    return _one_of_a_block(case, among, [*conditions, case.claim.test])


def _asks_for_prose(case: Case, condition: ex.Restriction) -> bool:
    """Tell whether the condition is only that there be some free text, such as a comment."""
    if not isinstance(condition, ex.SomeValuesFrom):
        return False
    literals = case.facts.literals(Claim(case.claim.subject, condition.property))
    return texts.mostly(_has_several_words, literals) if literals else False


def _has_several_words(literal: Term) -> bool:
    return sum(any(map(str.isalpha, word)) for word in lexical_form(literal).split()) > 1


def _one_of_a_block(case: Case, among: ex.Expression, sides: list[ex.Restriction]) -> Doubt | None:
    """Doubt a rule if a property that it does not name picks out the same nodes as one side.

    Records from one source share a block of properties, and any two of those would make a rule.
    """
    named = {side.property.iri for side in sides}
    for side in sides:
        if isinstance(side, ex.SomeValuesFrom | ex.HasValue):
            for other in case.facts.companions(among, side):
                if other not in named:
                    return Doubt(
                        f"{case.name(other)} picks out the same nodes as its part on "
                        f"{case.name(side.property.iri)}, so the data cannot tell which matters."
                    )
    return None


def _idle_exception(case: Case) -> Doubt | None:
    """Doubt `A SubClassOf B or C` unless each option is needed, and makes up for the others."""
    subject, test = case.claim.subject, case.claim.test
    assert subject and isinstance(test, ex.UnionOf)
    options, holds_as_it_is = in_order(test.operands), False
    fewest_misses = case.counts.reference  # without one of the options
    for option in options:
        without = ax.SubClassOf(subject, ex.union_of(test.operands - {option}))
        if not (counts := case.facts.count(without)):
            return CANNOT_TELL
        excused = counts.misses - case.counts.misses
        if excused < FEWEST_OF_A_KIND:
            quoted = case.context.wording.quoted([without])
            return Doubt(f"It says hardly more than {quoted}.", instead=(without,))
        holds_as_it_is |= case.passes(counts.confirmations, counts.reference)
        fewest_misses = min(fewest_misses, counts.misses)
        if isinstance(option, ex.Class) and (doubt := _no_excuse(case, option.iri, excused)):
            return doubt
    restrictions = [option for option in options if isinstance(option, ex.Restriction)]
    is_of_two_properties = len(restrictions) == len(options) == 2
    if is_of_two_properties and not any(
        _makes_up_for(case, *pair) for pair in permutations(restrictions)
    ):
        return Doubt(
            "Among nodes with the same classes, those that lack one of its options are not "
            "clearly more likely to have the other."
        )
    if holds_as_it_is:
        return None  # the exception was not picked to make it pass
    if case.counts.misses > fewest_misses * MOST_OF_EXPECTED:
        left = f"{case.counts.misses:,} of {fewest_misses:,}"
        return Doubt(f"Its exception leaves {left} misses unexplained.")
    return _one_of_a_block(case, subject, restrictions) if len(restrictions) > 1 else None


def _no_excuse(case: Case, term: Term, excused: int) -> Doubt | None:
    """Doubt a class as an exception, unless it is a kind of the subject that does without."""
    members, name = case.facts.trials(Claim(case.claim.subject)), case.name(term)
    if members is None or (size := case.facts.size(term)) is None:
        return CANNOT_TELL
    within = members.by_class.get(term, 0)
    if is_mistyped(case, term):
        return Doubt(
            f"Only {within:,} of the {size:,} instances of {name} are among its subjects. "
            "They are more likely mistyped than an exception."
        )
    if within > members.total * MUCH_OF_A_CLASS:
        return Doubt(f"{name} is no exception, but {within:,} of its {members.total:,} subjects.")
    if excused < within * NEARLY_ALL:
        return Doubt(
            f"{name} is no exception: {within - excused:,} of {within:,} keep to the rule."
        )
    return None


def _makes_up_for(case: Case, wanted: ex.Restriction, excuse: ex.Restriction) -> bool:
    """Tell whether the rule holds without the excuse, and clearly fails for like nodes with it."""
    assert case.claim.subject
    unexcused = ex.ComplementOf(excuse)
    subject = ex.intersection_of(ex.conjuncts(case.claim.subject) | {unexcused})
    if not (contrast := case.facts.contrast(Claim(subject, wanted.property, wanted), unexcused)):
        return False
    trials, misses, expected = contrast
    is_clear = expected >= trials * LEAST_CONTRAST and _surprise(*contrast) >= LEAST_SURPRISE
    return is_clear and case.passes(trials - misses, trials)


def not_its_best_form(case: Case) -> Doubt | None:
    """Doubt a rule that holds of more nodes, of a closer class, or with a stronger conclusion."""
    if has_exception(case.claim):
        return _true_of_a_subclass(case) or _with_a_closer_exception(case)
    if not conditions_of(case.claim) or not isinstance(axiom := case.statement, ax.SubClassOf):
        return None
    for opening, variants, must_reach_more in (
        ("It holds more widely:", _wider(axiom, case), True),
        ("Nearly all its evidence is of", _closer(axiom, case), False),
        ("More is true:", _stronger(axiom, case), False),
    ):
        for variant in variants:
            if case.would_pass(variant) and (counts := case.facts.count(variant)):
                fewer, more = sorted((case.counts.reference, counts.reference))
                reaches_as_many = case.facts.nearly_all(fewer, more)
                if reaches_as_many != must_reach_more:
                    quoted = case.context.wording.quoted([variant])
                    return Doubt(f"{opening} {quoted}.", instead=(variant,))
    return None


def _true_of_a_subclass(case: Case) -> Doubt | None:
    """Doubt a rule with an exception if those that keep to it are just one subclass."""
    subject, test, facts = case.claim.subject, case.claim.test, case.facts
    assert subject and isinstance(test, ex.UnionOf)
    for option in in_order(test.operands):
        if not isinstance(option, ex.Restriction):
            continue
        keeping = facts.trials(Claim(ex.intersection_of([subject, option])))
        for term in facts.covering(keeping)[:1] if keeping else ():
            plainer = ax.SubClassOf(ex.Class(term), option)
            is_smaller = (facts.size(term) or 0) < case.counts.reference
            if is_smaller and case.would_pass(plainer):
                quoted = case.context.wording.quoted([plainer])
                return Doubt(f"It comes down to {quoted}.", instead=(plainer,))
    return None


def _with_a_closer_exception(case: Case) -> Doubt | None:
    """Doubt an exception for a class, if a closer or better known one has the same nodes."""
    subject, test, facts = case.claim.subject, case.claim.test, case.facts
    assert subject and isinstance(test, ex.UnionOf)
    for option in filter(named_class, in_order(test.operands)):
        excused = facts.trials(Claim(ex.intersection_of([subject, option])))
        for term in facts.covering(excused)[:1] if excused else ():
            closest = ex.Class(case.context.taxonomy.better_known(term))
            better = ax.SubClassOf(subject, ex.union_of(test.operands - {option} | {closest}))
            if closest != option and case.would_pass(better):
                name = case.name(closest.iri)
                return Doubt(f"Its exception is better said of {name}.", instead=(better,))
    return None


def _wider(axiom: ax.SubClassOf, case: Case) -> Iterator[ax.SubClassOf]:
    """Yield the axiom with one class of its subject replaced by a wider one."""
    for part in in_order(ex.conjuncts(axiom.sub)):
        if term := _class_in(part):
            for wider in case.facts.wider(term):
                yield _with(axiom, part, _naming(part, wider))


def _closer(axiom: ax.SubClassOf, case: Case) -> Iterator[ax.SubClassOf]:
    """Yield the axiom with one class of its subject replaced by the closest that fits."""
    facts = case.facts
    for part in in_order(ex.conjuncts(axiom.sub)):
        if not (term := _class_in(part)):
            continue
        if isinstance(part, ex.Restriction):
            nodes = facts.linked(part, axiom.sub)
        else:
            nodes = facts.trials(Claim(axiom.sub))
        if nodes and (covering := facts.covering(nodes)):
            closest = case.context.taxonomy.better_known(covering[0])
            if closest != term:
                yield _with(axiom, part, _naming(part, closest))


def _stronger(axiom: ax.SubClassOf, case: Case) -> Iterator[ax.SubClassOf]:
    """Yield the axiom with `some` for the `only` of a single value, or with a narrower filler."""
    facts, sup = case.facts, axiom.sup
    if not isinstance(sup, ex.Quantified) or not isinstance(sup.filler, ex.Class):
        return
    pairs = facts.pairs(sup.property, axiom.sub)
    is_single = pairs and facts.nearly_all(int((pairs.degrees == 1).sum()), len(pairs.domain))
    if is_single and isinstance(sup, ex.AllValuesFrom):
        yield replace(axiom, sup=ex.SomeValuesFrom(sup.property, sup.filler))
    if not (values := facts.linked(sup, axiom.sub)):
        return
    term = sup.filler.iri
    for other, count in sorted(values.by_class.items()):
        is_narrower = sup.filler == ex.THING or facts.is_below(other, term)
        if count * 2 > values.total and is_narrower and not facts.are_twins(other, term):
            yield replace(axiom, sup=replace(sup, filler=ex.Class(other)))


def _is_presence(side: ex.Expression | None, condition: ex.Restriction, case: Case) -> bool:
    """Tell whether nearly any value will do, among the nodes that the condition chooses from."""
    if not isinstance(side, ex.SomeValuesFrom) or not case.claim.subject:
        return False
    having = replace(side, filler=ex.top_for(side.property))
    holders = ex.intersection_of(ex.conjuncts(case.claim.subject) - {condition} | {having})
    counts = case.facts.count(ax.SubClassOf(holders, side))
    return bool(counts and case.facts.nearly_all(counts.confirmations, counts.reference))


def _links(case: Case, restriction: ex.Restriction) -> Relation | None:
    assert case.claim.subject
    return case.facts.links(restriction, case.claim.subject)


def _class_in(part: ex.Expression) -> Term | None:
    """Return the named class that the part is, or that its `some` expects."""
    named = part.filler if isinstance(part, ex.SomeValuesFrom) else part
    return named.iri if isinstance(named, ex.Class) and named != ex.THING else None


def _naming(part: ex.Expression, term: Term) -> ex.Expression:
    """Return the part with this class in the place of the one that it names."""
    named = ex.Class(term)
    return replace(part, filler=named) if isinstance(part, ex.SomeValuesFrom) else named


def _with(axiom: ax.SubClassOf, old: ex.Expression, new: ex.Expression) -> ax.SubClassOf:
    """Return the axiom with one conjunct of its subject replaced."""
    return replace(axiom, sub=ex.intersection_of(ex.conjuncts(axiom.sub) - {old} | {new}))


def _surprise(trials: int, misses: int, expected: float) -> float:
    """Return how unlikely so few misses are: less than once in e to this power, by Chernoff."""
    sides = ((misses, expected), (trials - misses, trials - expected))
    return sum(seen * log(seen / due) for seen, due in sides if seen) if misses < expected else 0.0
