"""Rules on conditional axioms: an order that contains a frozen item ships by a cooled vehicle.

There are so many of them that some hold by luck, and most that hold only echo something simpler.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import log

import numpy as np

from miner.evidence.sufficiency import FEWEST_VALUES, LEAST_CONTRAST, LEAST_SURPRISE, NEARLY_ALL
from miner.graph.relation import Relation
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import texts
from miner.model.claims import Claim, conditions_of
from miner.model.terms import Term, is_literal
from miner.review.rules.case import CANNOT_TELL, Case, Doubt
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
    return None


def not_its_best_form(case: Case) -> Doubt | None:
    """Doubt a rule that holds of more nodes, of a closer class, or with a stronger conclusion."""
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
