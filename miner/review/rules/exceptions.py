"""The rule on misses that are no errors, because a class or a property accounts for them."""

from dataclasses import replace
from typing import NamedTuple

from miner.evidence.sufficiency import FEWEST_OF_A_KIND, MUCH_OF_A_CLASS, NEARLY_ALL
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Statement
from miner.model.claims import Claim, named_class
from miner.model.terms import Term
from miner.review.facts.facts import Nodes
from miner.review.rules.case import Case, Doubt

_MOST_EXCEPTED = 3  # classes; with a longer list of exceptions it is no rule any more


class _Excuse(NamedTuple):
    """What the misses have in common, as class expressions and in words."""

    options: list[ex.Expression]
    words: str


def explained_misses(case: Case) -> Doubt | None:
    """Doubt a rule whose misses are a kind of their own, and offer it without them.

    The five list nodes that have no root are the roots.
    """
    owner = named_class(case.claim.subject)
    if not owner or case.counts.misses < FEWEST_OF_A_KIND:
        return None
    misses, trials = case.facts.misses(case.statement), case.facts.trials(case.claim)
    if misses is None or trials is None:
        return None
    if not (excuse := _by_classes(case, misses, trials) or _by_a_property(case)):
        return None
    if home := _class_of_the_rest(case, owner, misses, trials):
        instead = case.context.restater.of_class(case.statement, case.claim, home)
    else:
        instead = _with_exception(case, excuse.options)
    return Doubt(f"Its misses are not stray errors: {excuse.words}.", instead=instead)


def _by_classes(case: Case, misses: Nodes, trials: Nodes) -> _Excuse | None:
    """Find the classes whose instances nearly all miss, leaving out those that overlap a larger."""
    facts = case.facts
    missing = {
        term: count
        for term, count in misses.by_class.items()
        if count >= max(FEWEST_OF_A_KIND, trials.by_class.get(term, count) * NEARLY_ALL)
    }
    chosen: list[Term] = []
    for term in sorted(missing, key=lambda term: (-missing[term], facts.size(term), term)):
        if not any(facts.shared(term, other) for other in chosen):
            chosen.append(term)
    if not chosen:
        return None
    first = chosen[0]
    tried = trials.by_class.get(first, missing[first])
    words = f"{missing[first]:,} of {tried:,} instances of {case.name(first)} miss it"
    return _Excuse([ex.Class(term) for term in chosen], words)


def _by_a_property(case: Case) -> _Excuse | None:
    if not (property := case.facts.mark_of_misses(case.statement, case.claim)):
        return None
    name = case.name(property.iri)
    having = f"are values of {name}" if property.inverse else f"have {name}"
    return _Excuse(
        [ex.SomeValuesFrom(property, ex.top_for(property))], f"they are the nodes that {having}"
    )


def _class_of_the_rest(case: Case, owner: Term, misses: Nodes, trials: Nodes) -> Term | None:
    """Return a subclass that has nearly all the other trials and hardly any of the misses."""
    rest = Nodes(trials.total - misses.total, trials.by_class)
    for term in case.facts.covering(rest):
        if misses.by_class.get(term, 0) < FEWEST_OF_A_KIND and case.facts.is_below(term, owner):
            return term
    return None


def is_mistyped(case: Case, term: Term) -> bool:
    """Tell whether so little of a class is among the subjects that those are more likely errors.

    That the few cities which are typed as athletes have no birthplace is no rule about athletes.
    """
    members = case.facts.trials(Claim(case.claim.subject))
    within = members.by_class.get(term, 0) if members else 0
    return within < (case.facts.size(term) or 0) * MUCH_OF_A_CLASS


def _with_exception(case: Case, excuses: list[ex.Expression]) -> tuple[Statement, ...]:
    """Return a claim on the number of values as `C SubClassOf claim or excuse`, and its shape.

    The kind of the values is left to the other statements of the row.
    """
    subject, test, restater = case.claim.subject, case.claim.test, case.context.restater
    if not isinstance(test, ex.SomeValuesFrom | ex.Cardinality) or test.property.inverse:
        return ()
    if not subject or len(excuses) > _MOST_EXCEPTED:
        return ()
    if any(isinstance(excuse, ex.Class) and is_mistyped(case, excuse.iri) for excuse in excuses):
        return ()
    property = restater.as_declared(test.property)
    test = replace(test, property=property, filler=ex.top_for(property))
    axiom = ax.SubClassOf(subject, ex.union_of([test, *excuses]))
    return (axiom, *restater.shapes_of(axiom)) if case.is_shape else (axiom,)
