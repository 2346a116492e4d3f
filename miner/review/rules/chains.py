"""Rules on property chains, which claim far more than a restriction."""

from collections.abc import Iterator

import numpy as np

from miner.graph.relation import Relation
from miner.model import axioms as ax
from miner.review.facts.chance import shared_pairs
from miner.review.facts.facts import Facts
from miner.review.rules.case import CANNOT_TELL, Case, Doubt
from miner.review.rules.terms import as_shapes, borrowed, on_a_small_part, outside_dl
from miner.syntax.quantities import counted

_MOST_FOLLOWED = 2_000  # first steps of a chain
_MOST_BY_CHANCE = 0.5


def flawed(case: Case) -> Doubt | None:
    """Doubt a chain with exceptions. Its shape is no use instead, as other rows report them."""
    if not isinstance(case.statement, ax.PropertyChain) or not case.counts.exceptions:
        return None
    failing = counted(case.counts.exceptions, "node")
    return Doubt(f"It fails on {failing}, and so wide a claim must fail on none.")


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
