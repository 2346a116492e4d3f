"""Rules that act on a candidate's confidence."""

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import SURE, Statement
from miner.model.claims import expected_of, named_class, named_pair
from miner.model.vocabulary import is_reserved
from miner.review.axioms.consequences import can_change_individuals
from miner.review.rules.case import Case, Doubt


def seldom_confirmed(case: Case) -> Doubt | None:
    """Doubt a claim that experts contradict more often than not, and offer a wider class.

    Exceptions alone hide nothing, since a shape that reports a few is how errors are found.
    """
    if not (confidence := case.context.estimator.against(case.statement, case.claim)):
        return None
    return Doubt(confidence.explanation, instead=_widened(case))


def _widened(case: Case) -> tuple[Statement, ...]:
    """Return the statement as expecting the next class up, or a `some` as expecting anything."""
    facts, test = case.facts, case.claim.test
    if term := named_class(expected_of(case.claim)):
        parents = [upper for upper in facts.hierarchy.parents(term) if not is_reserved(upper)]
        parents.sort(key=lambda upper: facts.size(upper) or 0)
        if wider := parents or facts.wider(term):
            return case.expecting(ex.Class(wider[0]))
    if isinstance(test, ex.SomeValuesFrom) and not case.is_shape:
        return case.expecting(ex.top_for(test.property))
    return ()


def safer_as_a_shape(case: Case) -> Doubt | None:
    """Doubt an axiom that could retype, merge or contradict individuals, unless it is sure."""
    if case.candidate.fit or not can_change_individuals(case.statement):
        return None  # the user has asked for a definition, or is asked about it
    if (pair := named_pair(case.statement)) and case.facts.are_twins(*pair):
        return None  # a question
    confidence = case.context.estimator.of(case.candidate, [case.claim])
    if confidence.is_sure:
        return None
    return Doubt(
        "If it is wrong, a reasoner will retype, merge or contradict individuals, and its "
        f"confidence is below {SURE:.0%}. A shape only reports them.",
        instead=() if _is_half_of_an_equivalence(case) else case.as_shapes(),
    )


def _is_half_of_an_equivalence(case: Case) -> bool:
    """Tell whether two properties agree both ways, which one shape says."""
    if not isinstance(axiom := case.statement, ax.SubPropertyOf):
        return False
    return case.would_pass(ax.EquivalentProperties(frozenset({axiom.sub, axiom.sup})))
