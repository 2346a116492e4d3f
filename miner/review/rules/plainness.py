"""Rules on compound axioms, which often say something simple the long way round."""

from collections.abc import Iterator
from dataclasses import replace

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.claims import Claim, conditions_of
from miner.review.axioms.compound import subjects
from miner.review.rules.case import Case, Doubt
from miner.syntax.functional.writer import in_order


def true_of_the_undescribed(case: Case) -> Doubt | None:
    if all(map(_is_counted_whole, subjects(case.statement))):
        return None
    return Doubt(
        "In OWL, `only`, `max` and `not` are also true of things with no value or class at all. "
        "It would apply to those too, and the counts are no evidence about them."
    )


def paraphrase(case: Case) -> Doubt | None:
    """A condition that can be dropped does no work."""
    if not isinstance(axiom := case.statement, ax.SubClassOf):
        return None
    if isinstance(axiom.sup, ex.IntersectionOf):
        parts = tuple(ax.SubClassOf(axiom.sub, one) for one in in_order(axiom.sup.operands))
        return Doubt("It joins statements that can be judged one by one.", instead=parts)
    for simpler in _simpler(axiom, case):
        if case.would_pass(simpler):
            quoted = case.context.wording.quoted([simpler])
            return Doubt(f"It says no more than {quoted}, which holds too.", instead=(simpler,))
    return None


def true_of_the_values_class(case: Case) -> Doubt | None:
    match case.claim.test:
        case ex.SomeValuesFrom(_, nested) if isinstance(nested, ex.Restriction):
            values = case.facts.expected(case.claim)
            for term in case.facts.covering(values) if values else ():
                counts = case.facts.count(ax.SubClassOf(ex.Class(term), nested))
                if counts and case.facts.nearly_all(counts.confirmations, counts.reference):
                    return Doubt(
                        f"Its values are instances of {case.name(term)}, and what it says of them "
                        f"is true of nearly every {case.name(term)}: it belongs on that class."
                    )
    return None


def _simpler(axiom: ax.SubClassOf, case: Case) -> Iterator[ax.Axiom]:
    sub, sup = axiom.sub, axiom.sup
    if isinstance(sub, ex.Class):
        return
    parts = ex.conjuncts(sub)
    for part in in_order(parts):
        yield from _of_the_property(part, sup)
    for part in reversed(in_order(parts)) if len(parts) > 1 else ():
        # A conditional keeps its class: without, it would speak of more than the data shows.
        is_kept = isinstance(part, ex.Class) and conditions_of(case.claim)
        if not is_kept and _is_counted_whole(rest := ex.intersection_of(parts - {part})):
            yield ax.SubClassOf(rest, sup)
    # The condition may be just another name for a class that the conclusion is true of.
    members = case.facts.trials(Claim(sub))
    for term in case.facts.covering(members)[:1] if members else ():
        if ex.Class(term) != sup:
            yield ax.SubClassOf(ex.Class(term), sup)
    for part in in_order(parts):
        if isinstance(part, ex.SomeValuesFrom) and isinstance(part.filler, ex.Class):
            term = part.filler.iri
            below = (one for one in case.facts.twins(term) if case.facts.is_below(one, term))
            for filler in (ex.THING, *map(ex.Class, below)) if part.filler != ex.THING else ():
                others = parts - {part} | {replace(part, filler=filler)}
                yield ax.SubClassOf(ex.intersection_of(others), sup)


def _of_the_property(condition: ex.Expression, sup: ex.Expression) -> Iterator[ax.Axiom]:
    if not isinstance(condition, ex.SomeValuesFrom | ex.HasValue):
        return
    if isinstance(sup, ex.Class):
        yield ax.PropertyDomain(condition.property, sup)
    elif isinstance(sup, ex.Quantified) and sup.property == condition.property:
        yield ax.PropertyRange(sup.property, sup.filler)
        if isinstance(condition, ex.SomeValuesFrom):
            if condition.filler == sup.filler:
                yield ax.Characteristic(ax.Trait.FUNCTIONAL, sup.property)
            elif isinstance(condition.filler, ex.Class) and condition.filler != ex.THING:
                yield ax.SubClassOf(condition.filler, sup.filler)


def _is_counted_whole(expression: ex.Expression) -> bool:
    """Whether only something that the data says of a node can make it a member."""
    if isinstance(expression, ex.UnionOf):
        return all(map(_is_counted_whole, expression.operands))
    parts = ex.conjuncts(expression)
    positive = [part for part in parts if _is_positive(part)]
    present = {part.property for part in positive if isinstance(part, ex.Restriction)}
    limited = {part.property for part in parts if isinstance(part, ex.AllValuesFrom)}
    return bool(positive) and limited <= present


def _is_positive(expression: ex.Expression) -> bool:
    match expression:
        case ex.Cardinality(bound, count):
            return bound != ex.Bound.MAX and count > 0
        case ex.UnionOf():
            return _is_counted_whole(expression)
    return isinstance(
        expression, ex.Class | ex.OneOf | ex.SomeValuesFrom | ex.HasValue | ex.HasSelf
    )
