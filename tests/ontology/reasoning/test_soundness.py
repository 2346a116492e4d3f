"""Every claim of the structural reasoner is put to HermiT, with only the axioms that it named.

A claim becomes a fresh class that is unsatisfiable exactly if the claim is true. Each has a
vocabulary of its own, so one run answers them all.
"""

from itertools import combinations, permutations
from random import Random

import pytest

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.ontology.ontology import Ontology
from miner.ontology.reasoning.hermit import find_java, run_hermit
from miner.ontology.reasoning.reasoner import Reasoner
from miner.syntax.functional.writer import functional, in_order
from tests.support.graphs import EX
from tests.support.random_axioms import random_axiom, renamed

needs_java = pytest.mark.skipif(not find_java(), reason="HermiT needs Java")
QUESTION, MARK = ex.Class(EX.Question), ex.Class(EX.Mark)


def counterexamples(axiom):
    """Return class expressions that are all empty exactly where the axiom holds."""
    both, no, some = ex.intersection_of, ex.ComplementOf, ex.SomeValuesFrom
    match axiom:
        case ax.SubClassOf(sub, sup):
            return [both([sub, no(sup)])]
        case ax.EquivalentClasses(operands):
            return [
                both([first, no(other)]) for first, other in permutations(in_order(operands), 2)
            ]
        case ax.DisjointClasses(operands):
            return [both(pair) for pair in combinations(in_order(operands), 2)]
        case ax.DisjointUnion(whole, operands):
            same = ax.EquivalentClasses(frozenset({whole, ex.union_of(operands)}))
            return counterexamples(same) + counterexamples(ax.DisjointClasses(operands))
        case ax.PropertyDomain(property, domain):
            return [both([some(property, ex.top_for(property)), no(domain)])]
        case ax.PropertyRange(property, values):
            return [some(property, no(values))]
        case ax.SubPropertyOf(sub, sup):
            mark = MARK if isinstance(sub, ex.ObjectProperty) else ex.OneOf(frozenset({'"mark"'}))
            return [both([some(sub, mark), no(some(sup, mark))])]
        case ax.InverseProperties(pair):
            first, second = in_order(pair)
            ways = permutations([first, second.inverted()])
            return [example for way in ways for example in counterexamples(ax.SubPropertyOf(*way))]
        case ax.DisjointProperties(pair):
            return [both(ex.HasValue(property, EX.someone) for property in pair)]
        case ax.Characteristic(ax.Trait.FUNCTIONAL, property):
            return [ex.Cardinality(ex.Bound.MIN, 2, property, ex.top_for(property))]
        case ax.Characteristic(ax.Trait.INVERSE_FUNCTIONAL, property):
            return [ex.Cardinality(ex.Bound.MIN, 2, property.inverted(), ex.THING)]
        case ax.Characteristic(ax.Trait.SYMMETRIC, property):
            return counterexamples(ax.SubPropertyOf(property, property.inverted()))
        case ax.Characteristic(ax.Trait.ASYMMETRIC, property):
            return counterexamples(ax.DisjointProperties({property, property.inverted()}))
        case ax.Characteristic(ax.Trait.IRREFLEXIVE, property):
            return [ex.HasSelf(property)]


def claims_of(seed):
    """Give pairs of some axioms and an expression that the reasoner says they leave empty."""
    random = Random(seed)
    given = [random_axiom(random) for _ in range(5)]
    reasoner = Reasoner(Ontology(axioms=frozenset(given)))
    for _ in range(30):
        axiom = random_axiom(random)
        if because := reasoner.why(axiom):
            assert set(because) <= set(given)
            if axiom not in because:
                yield because, ex.union_of(counterexamples(axiom))
        elif conflict := reasoner.conflict(axiom):
            assert set(conflict.because) <= {*given, axiom}
            victim = conflict.victim
            if not isinstance(victim, ex.Class):
                victim = ex.SomeValuesFrom(victim, ex.top_for(victim))
            yield conflict.because, victim
        elif random.random() < 0.3:
            reasoner.add(axiom)
            given.append(axiom)


def confirmed_by_hermit(claims):
    axioms = [
        renamed(axiom, number)
        for number, (because, empty) in enumerate(claims)
        for axiom in (*because, ax.SubClassOf(QUESTION, empty))
    ]
    verdict = run_hermit((), axioms, Job())
    assert verdict.consistent
    return [renamed(QUESTION.iri, number) in verdict.unsatisfiable for number in range(len(claims))]


def is_local(claim):
    """Tell whether no axiom is about everything, which would reach into other claims."""
    because, empty = claim
    return empty != ex.THING and not any(
        isinstance(axiom, ax.EquivalentClasses) and ex.THING in axiom.operands for axiom in because
    )


@needs_java
def test_hermit_confirms_every_entailment_and_conflict():
    claims = list(dict.fromkeys(filter(is_local, (c for s in range(40) for c in claims_of(s)))))
    assert len(claims) > 200
    assert sum(len(because) >= 3 for because, _ in claims) > 40
    false_claim = ((ax.SubClassOf(MARK, ex.Class(EX.A)),), MARK)
    *answers, control = confirmed_by_hermit([*claims, false_claim])
    assert not control
    refuted = [claim for claim, answer in zip(claims, answers, strict=True) if not answer]
    assert [(list(map(functional, because)), functional(empty)) for because, empty in refuted] == []


@pytest.mark.parametrize("seed", range(30))
def test_what_was_supposed_leaves_no_trace(seed):
    random = Random(seed)
    given, supposed, asked = ([random_axiom(random) for _ in range(n)] for n in (6, 6, 25))
    fresh, used = (Reasoner(Ontology(axioms=frozenset(given))) for _ in range(2))
    with used.supposing():
        for axiom in supposed:
            used.add(axiom)
        assert all(used.why(axiom) is not None for axiom in supposed)
    for axiom in asked:
        because = used.why(axiom)
        assert (because is None) == (fresh.why(axiom) is None)
        assert set(because or ()) <= set(given)
