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
    """Doubt an axiom whose subject also takes in nodes that the data says nothing of."""
    if all(map(_is_counted_whole, subjects(case.statement))):
        return None
    return Doubt(
        "In OWL, `only`, `max` and `not` are also true of things with no value or class at all. "
        "It would apply to those too, and the counts are no evidence about them."
    )


def paraphrase(case: Case) -> Doubt | None:
    """Doubt a conjunction of statements, and an axiom that a simpler one says as well."""
    if not isinstance(axiom := case.statement, ax.SubClassOf):
        return None
    if isinstance(axiom.sup, ex.IntersectionOf):
        parts = tuple(ax.SubClassOf(axiom.sub, operand) for operand in in_order(axiom.sup.operands))
        return Doubt("It joins statements that can be judged one by one.", instead=parts)
    for simpler in _simpler(axiom, case):
        if case.would_pass(simpler):
            quoted = case.context.wording.quoted([simpler])
            return Doubt(f"It says no more than {quoted}, which holds too.", instead=(simpler,))
    return None


def _simpler(axiom: ax.SubClassOf, case: Case) -> Iterator[ax.Axiom]:
    """Yield the axioms that a compound one might be a long way to say, the plainest first."""
    sub, sup, facts = axiom.sub, axiom.sup, case.facts
    if isinstance(sub, ex.Class):
        return
    for part in in_order(ex.conjuncts(sub)):
        yield from _of_the_property(part, sup)
    yield from _with_fewer_conjuncts(axiom, keeps_classes=bool(conditions_of(case.claim)))
    # The condition may be just another name for a class that the conclusion is true of.
    members = facts.trials(Claim(sub))
    if members and (covering := facts.covering(members)) and ex.Class(covering[0]) != sup:
        yield ax.SubClassOf(ex.Class(covering[0]), sup)
    yield from _with_plainer_fillers(axiom, case)


def _with_fewer_conjuncts(axiom: ax.SubClassOf, keeps_classes: bool) -> Iterator[ax.Axiom]:
    """Yield the axiom without one conjunct of its subject.

    A conditional keeps its class: without, it would speak of more than the data shows.
    """
    parts = ex.conjuncts(axiom.sub)
    if len(parts) < 2:
        return
    for part in reversed(in_order(parts)):
        rest = ex.intersection_of(parts - {part})
        if not (keeps_classes and isinstance(part, ex.Class)) and _is_counted_whole(rest):
            yield ax.SubClassOf(rest, axiom.sup)


def _with_plainer_fillers(axiom: ax.SubClassOf, case: Case) -> Iterator[ax.Axiom]:
    """Yield the axiom with a condition that asks for any value, or for a twin below its class."""
    parts, facts = ex.conjuncts(axiom.sub), case.facts
    for part in in_order(parts):
        match part:
            case ex.SomeValuesFrom(_, ex.Class(term) as filler) if filler != ex.THING:
                below = (twin for twin in facts.twins(term) if facts.is_below(twin, term))
                for plainer in (ex.THING, *map(ex.Class, below)):
                    subject = parts - {part} | {replace(part, filler=plainer)}
                    yield ax.SubClassOf(ex.intersection_of(subject), axiom.sup)


def _of_the_property(condition: ex.Expression, sup: ex.Expression) -> Iterator[ax.Axiom]:
    """Yield the domain, range, characteristic or inclusion that `condition SubClassOf sup` hints
    at.
    """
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
    """Tell whether only something that the data says of a node can make it a member."""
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
