"""Rules on whether a claim expects the right class of its values, or in a domain its subjects."""

from math import log

from miner.evidence.sufficiency import (
    CLEARLY_EXPECTED,
    FEWEST_OF_A_KIND,
    MUCH_OF_A_CLASS,
    NEARLY_ALL,
)
from miner.model import expressions as ex
from miner.model.claims import conditions_of, expected_of, expecting, is_domain, named_class
from miner.model.terms import Term
from miner.review.facts.facts import Nodes
from miner.review.rules.case import CANNOT_TELL, Case, Doubt


def too_narrow(case: Case) -> Doubt | None:
    """Doubt a class that the misses outgrow, or that the nodes could all be in by chance."""
    term = _expected_class(case)
    if not term or not (nodes := case.facts.expected(case.claim)):
        return None
    if case.counts.misses and (doubt := _outgrown(case, nodes, term)):
        return doubt
    return _narrow_by_chance(case, nodes, term)


def too_wide(case: Case) -> Doubt | None:
    """Doubt a class where a narrower one fits as well, or that nearly everything is in."""
    facts, term = case.facts, _expected_class(case)
    if not term or not (nodes := facts.expected(case.claim)):
        return None
    fitting = nodes.by_class.get(term, 0)
    for narrower in facts.covering(nodes):
        if nodes.by_class[narrower] < fitting or not facts.is_below(narrower, term):
            continue
        if case.context.estimator.against(case.statement, expecting(case.claim, narrower)):
            continue
        if facts.are_twins(narrower, term) or _is_chance(case, nodes, narrower) is False:
            explanation = f"Its {_role(case)} are all {case.name(narrower)}, which says more."
            return _expecting(case, narrower, explanation)
    if case.claim.subject is None and not _is_telling(case, term):
        name = case.name(term)
        return Doubt(f"Nearly everything in the data is {name}, so it says next to nothing.")
    return None


def _outgrown(case: Case, nodes: Nodes, term: Term) -> Doubt | None:
    """Doubt a class if the nodes outside it fit one class up, or are a whole kind of thing."""
    facts, role = case.facts, _role(case)
    fitting = nodes.by_class.get(term, 0)
    strays = nodes.total - fitting
    alternatives = {*facts.wider(term), *facts.twins(term)}
    for wider in sorted(alternatives, key=lambda other: (facts.size(other) or 0, other)):
        gained = nodes.by_class.get(wider, 0) - fitting
        takes_the_strays = gained >= min(FEWEST_OF_A_KIND, strays) and gained * 2 > strays
        if takes_the_strays and _is_telling(case, wider):
            classes = f"{case.name(wider)} without being {case.name(term)}"
            return _expecting(case, wider, f"{gained:,} of its {role} are {classes}.")
    for other, count in sorted(nodes.by_class.items()):
        outside = count - (facts.shared(other, term) or 0)
        if outside >= max(FEWEST_OF_A_KIND, (facts.size(other) or 0) * MUCH_OF_A_CLASS):
            return Doubt(f"{outside:,} instances of {case.name(other)} are {role} too.")
    if not facts.nearly_all(fitting, nodes.total) and strays >= FEWEST_OF_A_KIND:
        return Doubt(f"{strays:,} of its {nodes.total:,} distinct {role} do not fit it.")
    return None


def _narrow_by_chance(case: Case, nodes: Nodes, term: Term) -> Doubt | None:
    """Doubt a class that is most of a wider one: twenty places may well all be towns."""
    wider, is_chance = _next_wider(case, term), _is_chance(case, nodes, term)
    if wider and is_chance is None:
        return _expecting(case, wider, CANNOT_TELL.explanation)
    if not is_chance or (wider is None and (case.claim.subject or case.is_shape)):
        return None
    among = f"instances of {case.name(wider)}" if wider else "typed nodes"
    explanation = (
        f"So many {among} are {case.name(term)} that its {nodes.total:,} {_role(case)} "
        "could all be so by chance."
    )
    return _expecting(case, wider, explanation) if wider else Doubt(explanation)


def _is_chance(case: Case, nodes: Nodes, term: Term) -> bool | None:
    """Tell whether so many nodes, drawn from the next wider class, could all be of this one.

    The answer is None if the sizes of the classes are unknown.
    """
    facts, wider = case.facts, _next_wider(case, term)
    size = facts.size(term)
    pool = facts.size(wider) if wider else facts.total
    if not size or not pool:
        return None
    # Of one class's values, a minority class is a fair guess even from a few. And a shape that
    # allowed most of the graph would catch nothing.
    is_vast = case.is_shape and pool * 2 > (facts.total or 0)
    if case.claim.subject and (size * 2 < pool or is_vast):
        return False
    return nodes.total * log(max(pool / size, 1)) < CLEARLY_EXPECTED


def _is_telling(case: Case, term: Term) -> bool:
    """Tell whether the class says anything: an abstract one that has nearly every node does not."""
    facts = case.facts
    is_abstract = any(child in facts.populated for child in facts.hierarchy.children(term))
    size, total = facts.size(term), facts.total
    return not (is_abstract and size and total and size >= total * NEARLY_ALL)


def _expected_class(case: Case) -> Term | None:
    """Return the named class that the claim expects.

    A conditional claim is left alone, since its very point is a narrower class than usual.
    """
    return None if conditions_of(case.claim) else named_class(expected_of(case.claim))


def _next_wider(case: Case, term: Term) -> Term | None:
    return next(iter(case.facts.wider(term)), None)


def _role(case: Case) -> str:
    return "subjects" if is_domain(case.claim) else "values"


def _expecting(case: Case, term: Term, explanation: str) -> Doubt:
    return Doubt(explanation, instead=case.expecting(ex.Class(term)))
