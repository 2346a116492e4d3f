"""Rules on definitions, disjoint unions and chains, which claim far more than a restriction."""

from collections.abc import Iterable, Iterator
from itertools import permutations

import numpy as np

from miner.evidence.sufficiency import CLEARLY_EXPECTED, MUCH_OF_A_CLASS
from miner.graph.relation import Relation
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.claims import Claim
from miner.model.definitions import Definition, definition_in, is_mere_literal
from miner.review.facts.chance import shared_pairs
from miner.review.facts.facts import Facts
from miner.review.rules.case import CANNOT_TELL, Case, Doubt
from miner.review.rules.terms import as_shapes, borrowed, on_a_small_part, outside_dl
from miner.syntax.quantities import counted

_MOST_FOLLOWED = 2_000  # first steps of a chain
_MOST_BY_CHANCE = 0.5
_MOST_BANDS = 3  # classes along one scale, such as small, medium and large


def flawed(case: Case) -> Doubt | None:
    """Their shapes are no use instead: the one-way rows report the same errors more plainly."""
    statement, counts = case.statement, case.counts
    if isinstance(statement, ax.DisjointUnion) or _unasked(case):
        wrong = counts.misses
    else:
        wrong = counts.exceptions if isinstance(statement, ax.PropertyChain) else 0
    if not wrong:
        return None
    return Doubt(f"It fails on {counted(wrong, 'node')}, and so wide a claim must fail on none.")


def sets_nothing_apart(case: Case) -> Doubt | None:
    """Nearly every mandatory property with a domain gives an equivalence, and defines nothing."""
    if not (definition := _unasked(case)):
        return None
    facts, defined, name = case.facts, definition.defined, case.name(definition.defined.iri)
    conditions = ex.conjuncts(definition.meaning)
    if any(map(is_mere_literal, conditions)):
        return Doubt(f"That some value is recorded does not tell what {name} means.")
    if defined in definition.uses:
        return Doubt(f"It defines {name} by itself.")
    if facts.trials(Claim(definition.meaning)) is None:
        return CANNOT_TELL
    if not (wider := facts.wider(defined.iri)):
        return Doubt(f"There is no wider class within which it would set {name} apart.")
    size = facts.size(defined.iri) or 0
    telling = [one for one in conditions if not isinstance(one, ex.Class)]
    for term in () if telling else sorted(one.iri for one in definition.uses):
        if size > (facts.size(term) or 0) * (1 - MUCH_OF_A_CLASS):
            return Doubt(f"{name} is most of {case.name(term)}, so the other class adds little.")
    # Beside a restriction, a class only says where to look. Of two classes, either may.
    found = [
        _rivals(defined, one, conditions - {one} or {ex.Class(wider[0])}, facts)
        for one in telling or conditions
    ]
    rivals = min(found) if telling else max(found)
    if rivals * size >= CLEARLY_EXPECTED * (rivals + size):
        return None
    return Doubt(
        f"It could hardly have failed: {counted(rivals, 'node')} outside {name} might have met it. "
        "The rest are of other kinds."
    )


def union_left_open(case: Case) -> Doubt | None:
    if not isinstance(union := case.statement, ax.DisjointUnion):
        return None
    facts, whole = case.facts, union.whole.iri
    parts = sorted(one.iri for one in union.operands if isinstance(one, ex.Class))
    for child in facts.hierarchy.children(whole):
        is_placed = not facts.hierarchy.ancestors(child).isdisjoint(parts)
        cuts_across = sum(bool(facts.shared(child, part)) for part in parts) > 1
        if not is_placed and not cuts_across:
            return Doubt(f"{case.name(child)} is a subclass too, and is under none of its parts.")
    if (stated := facts.stated(whole)) is None:
        return CANNOT_TELL
    if not case.passes(stated, stated):
        return Doubt(
            f"The instances of {case.name(whole)} are known through its subclasses, "
            "so none could have been outside them."
        )
    sizes, total = [facts.size(one) or 0 for one in parts], facts.size(whole) or 0
    for (one, size), (_, other) in permutations(zip(parts, sizes, strict=True), 2):
        if size <= other and (
            not case.passes(size, size) or size * other < CLEARLY_EXPECTED * total
        ):
            return Doubt(f"{case.name(one)} has too few instances to be known as disjoint.")
    return None


def chain_restates(case: Case) -> Doubt | None:
    if not isinstance(chain := case.statement, ax.PropertyChain):
        return None
    for simpler in _simpler(chain):
        if all(_nearly_holds(one, case.facts) for one in simpler):
            return Doubt(f"It only restates {case.context.wording.quoted(simpler)}.")
    return None


def chain_by_chance(case: Case) -> Doubt | None:
    if not isinstance(chain := case.statement, ax.PropertyChain):
        return None
    relations = [case.facts.pairs(one) for one in (*chain.steps, chain.sup)]
    known = [one for one in relations if one is not None]
    if len(known) < len(relations):
        return CANNOT_TELL
    reached, *onward, upper = known
    for step in onward:
        reached = _some_of(reached.ending_in(step.domain)).then(step)
    reached = _some_of(reached)
    if (reached.sources == reached.targets).sum() > len(reached) * _MOST_BY_CHANCE:
        return Doubt("Its steps mostly lead back to the start, so it only restates an inverse.")
    among = upper.starting_in(reached.domain)
    if shared_pairs(reached, among) > len(reached) * _MOST_BY_CHANCE:
        name = case.name(chain.sup.iri)
        return Doubt(f"Its nodes have much the same values of {name}, so it would hold by chance.")
    return None


def chain_outside_dl(case: Case) -> Doubt | None:
    """A chain that only the ontology's other axioms rule out can still be checked as a shape."""
    chain, statuses = case.statement, case.context.statuses
    if not isinstance(chain, ax.PropertyChain) or not (doubt := outside_dl(case)):
        return None
    if statuses.profile.fault(chain) or borrowed(case) or on_a_small_part(case):
        return doubt
    return doubt._replace(instead=as_shapes(case))


def _unasked(case: Case) -> Definition | None:
    """What was learnt for a class that the user named is hers to judge."""
    return None if case.candidate.fit else definition_in(case.statement)


def _rivals(
    defined: ex.Class, condition: ex.Expression, within: Iterable[ex.Expression], facts: Facts
) -> int:
    """How many outsiders might have met the condition.

    Those have no class that is apart from this one, or have the property with other values.
    """
    others = ex.intersection_of([*within, ex.ComplementOf(defined)])
    found = facts.trials(Claim(others))
    apart = {one for one in (found.by_class if found else ()) if not facts.shared(one, defined.iri)}
    ways: list[ex.Expression] = [
        ex.ComplementOf(ex.union_of(map(ex.Class, apart))) if apart else ex.THING
    ]
    # Among many kinds, one has the highest numbers without being defined by them.
    is_limit = isinstance(getattr(condition, "filler", None), ex.DatatypeRestriction)
    kinds = sum(apart.isdisjoint(facts.hierarchy.parents(one)) for one in apart)
    if isinstance(condition, ex.Restriction) and not (is_limit and kinds >= _MOST_BANDS):
        ways.append(ex.SomeValuesFrom(condition.property, ex.top_for(condition.property)))
    found = facts.trials(Claim(ex.intersection_of([others, ex.union_of(ways)])))
    return found.total if found else 0


def _simpler(chain: ax.PropertyChain) -> Iterator[list[ax.Axiom]]:
    """Sets of plainer axioms, of which each would explain the chain."""
    steps, sup = dict.fromkeys(chain.steps), chain.sup
    within: list[ax.Axiom] = [ax.SubPropertyOf(one, sup) for one in steps if one != sup]
    yield [*within, ax.Characteristic(ax.Trait.TRANSITIVE, sup)]
    for narrow in steps:
        wider = tuple(sup if one == narrow else one for one in chain.steps)
        if narrow != sup and set(wider) != {sup}:
            yield [ax.SubPropertyOf(narrow, sup), ax.PropertyChain(wider, sup)]


def _nearly_holds(axiom: ax.Axiom, facts: Facts) -> bool:
    counts = facts.count(axiom)
    if not counts or not counts.reference:
        return False
    return facts.nearly_all(counts.confirmations, counts.reference)


def _some_of(pairs: Relation) -> Relation:
    return pairs.where(np.arange(0, len(pairs), len(pairs) // _MOST_FOLLOWED + 1))
