"""The reasoner loads only what a question touches, and answers as if it had loaded everything."""

from dataclasses import fields, is_dataclass
from itertools import pairwise
from random import Random

import pytest

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.vocabulary import RDF
from miner.ontology.ontology import Ontology
from miner.ontology.opening import open_ontology
from miner.ontology.reasoning import relevance
from miner.ontology.reasoning.individuals import Individuals
from miner.ontology.reasoning.locality import is_contingent
from miner.ontology.reasoning.reasoner import Reasoner
from miner.syntax.functional.writer import functional
from tests.support.graphs import EX
from tests.support.random_axioms import random_axiom

NAMES = [ex.Class(EX[f"{letter}{copy}"]) for letter in "ABCDE" for copy in range(3)]
LINKS = [ex.ObjectProperty(EX[f"{letter}{copy}"]) for letter in "pq" for copy in range(3)]
INDIVIDUALS = [EX.i, EX.j, EX.k]


def spread(value, chosen):
    """Spread a value over three times the vocabulary, so that most axioms are unrelated."""
    if is_dataclass(value):
        parts = (getattr(value, field.name) for field in fields(value))
        return type(value)(*(spread(part, chosen) for part in parts))
    if isinstance(value, frozenset):
        return frozenset(spread(member, chosen) for member in value)
    return f"{value[:-1]}{chosen[value[-2]]}>" if type(value) is str and value in EX else value


def any_axiom(random):
    (first, second, third), links = random.sample(NAMES, 3), random.sample(LINKS, 3)
    some = ex.SomeValuesFrom(links[0], third)
    copies = {letter: random.randrange(3) for letter in "ABCDEpqrs"}
    options = [
        (10, spread(random_axiom(random), copies)),
        (6, ax.SubClassOf(first, second)),
        (2, ax.SubClassOf(first, some)),
        (1, ax.EquivalentClasses(frozenset({first, ex.intersection_of([second, some])}))),
        (0.5, ax.DisjointClasses(frozenset({first, second, third}))),
        (0.5, ax.SubClassOf(first, ex.HasValue(links[0], random.choice(INDIVIDUALS)))),
        (0.3, ax.PropertyChain(tuple(links[:2]), links[2])),
        (0.2, ax.Characteristic(random.choice(list(ax.Trait)), links[0])),
        (0.1, ax.SubClassOf(ex.ComplementOf(first), second)),
    ]
    return random.choices([option for _, option in options], [weight for weight, _ in options])[0]


def any_ontology(random):
    facts = [(node, RDF.type, name.iri) for node in INDIVIDUALS for name in random.sample(NAMES, 2)]
    return Ontology(
        axioms=frozenset(any_axiom(random) for _ in range(16)),
        classes=frozenset(name.iri for name in NAMES),
        object_properties=frozenset(link.iri for link in LINKS),
        outline=[*facts, (EX.i, random.choice(LINKS).iri, EX.j)],
    )


def knowing_everything(ontology):
    """Return a reasoner with every axiom loaded, and a context for every class and individual."""
    reasoner = Reasoner(ontology)
    axioms = sorted(ontology.axioms, key=functional)
    for axiom in axioms:
        reasoner._knowledge.reach(axiom)
    entities = {entity for axiom in axioms for entity in ax.signature(axiom)} - {
        ex.THING,
        ex.NOTHING,
    }
    classes = sorted(
        (entity for entity in entities if isinstance(entity, ex.Class)), key=functional
    )
    reasoner._knowledge.guard((entity, (entity,)) for entity in classes)
    reasoner._knowledge.guard(
        (individual, tuple(kind)) for individual, kind in Individuals(ontology).kinds()
    )
    return reasoner


def status(reasoner, axiom):
    if reasoner.why(axiom) is not None:
        return "entailed"
    if reasoner.conflict(axiom):
        return "conflicts"
    return "outside" if reasoner.breach_of_simplicity(axiom) else "new"


def history(reasoner_of, seed):
    """Return the status of each of many axioms, while some of them are added or supposed."""
    random = Random(seed)
    reasoner = reasoner_of(any_ontology(random))
    statuses = []
    for _ in range(4):
        with reasoner.supposing():
            for _ in range(5):
                axiom, chance = any_axiom(random), random.random()
                statuses.append((functional(axiom), status(reasoner, axiom)))
                if chance < 0.2:
                    reasoner.assume([axiom])
                elif chance < 0.4:
                    reasoner.add_unless_conflicting(axiom)
        reasoner.add_unless_conflicting(any_axiom(random))
    return statuses


def test_random_ontologies_give_the_same_statuses():
    statuses = []
    for seed in range(40):
        answers = history(Reasoner, seed)
        assert answers == history(knowing_everything, seed), seed
        statuses += [status for _, status in answers]
    assert min(map(statuses.count, ["entailed", "conflicts", "new"])) > 30


def questions_about(ontology, random, count):
    classes = [ex.Class(term) for term in sorted(ontology.classes)]
    links = [ex.ObjectProperty(term) for term in sorted(ontology.object_properties)]
    for _ in range(count):
        first, link = random.choice(classes), random.choice(links)
        above = random.choice(sorted(ontology.hierarchy.ancestors(first.iri)))
        second = random.choice([random.choice(classes), ex.Class(above)])
        yield random.choice(
            [
                ax.SubClassOf(first, second),
                ax.DisjointClasses(frozenset({first, second})),
                ax.SubClassOf(first, ex.SomeValuesFrom(link, second)),
                ax.SubClassOf(first, ex.AllValuesFrom(link, second)),
                ax.PropertyDomain(link, second),
                ax.PropertyRange(link, second),
                ax.Characteristic(random.choice(list(ax.Trait)), link),
            ]
        )


@pytest.mark.parametrize(
    "name", ["pizza/pizza.owl", "primer/primer.owlxml.xml", "goodrelations/goodRelations.owl"]
)
def test_public_ontologies_give_the_same_statuses(corpus, name):
    ontology = open_ontology(corpus / "ontologies" / name, Job())
    partial, whole = Reasoner(ontology), knowing_everything(ontology)
    for axiom in questions_about(ontology, Random(0), 15):
        with partial.supposing():
            assert status(partial, axiom) == status(whole, axiom), functional(axiom)


def test_a_question_loads_only_its_own_branch_and_finds_a_victim_far_below():
    def chain(name):
        classes = [ex.Class(EX[f"{name}{level}"]) for level in range(50)]
        return classes, set(map(ax.SubClassOf, classes[1:], classes))

    (cats, of_cats), (dogs, of_dogs), (_, of_fish) = map(chain, ["Cat", "Dog", "Fish"])
    hybrid = ex.Class(EX.Hybrid)
    both = {ax.SubClassOf(hybrid, cats[-1]), ax.SubClassOf(hybrid, dogs[-1])}
    reasoner = Reasoner(Ontology(axioms=frozenset(of_cats | of_dogs | of_fish | both)))
    assert len(reasoner.why(ax.SubClassOf(cats[3], cats[0]))) == 3
    assert len(reasoner._knowledge._loaded) == 3
    assert reasoner.conflict(ax.DisjointClasses(frozenset({cats[0], dogs[0]}))).victim == hybrid
    assert of_fish.isdisjoint(reasoner._knowledge._loaded)


def test_of_very_many_dependents_the_nearest_are_searched(monkeypatch):
    monkeypatch.setattr(relevance, "MOST_GUARDED", 5)
    classes = [ex.Class(EX[f"C{99 - level}"]) for level in range(40)]
    parts = {ax.SubClassOf(a, ex.SomeValuesFrom(LINKS[0], b)) for b, a in pairwise(classes)}
    both = ax.SubClassOf(
        classes[2], ex.AllValuesFrom(LINKS[0], ex.AllValuesFrom(LINKS[0], NAMES[0]))
    )
    reasoner = Reasoner(Ontology(axioms=frozenset({*parts, both})))
    assert (
        reasoner.conflict(ax.SubClassOf(classes[0], ex.ComplementOf(NAMES[0]))).victim == classes[2]
    )
    assert len(reasoner._knowledge._loaded) < 10


def test_an_empty_ontology_is_passed_over_only_where_reasoning_would_find_nothing():
    random, plain = Random(0), 0
    aside = ax.SubClassOf(ex.Class(EX.Far), ex.Class(EX.Away))
    extremes = [ex.THING, ex.NOTHING, ex.Class(EX.A), ex.Class(EX.B)]
    link = ex.ObjectProperty(EX.p)
    sups = [
        *extremes,
        *(
            kind(link, filler)
            for kind in (ex.SomeValuesFrom, ex.AllValuesFrom)
            for filler in extremes
        ),
        *(ex.Cardinality(bound, count, link, ex.THING) for bound in ex.Bound for count in (0, 1)),
    ]
    axioms = [ax.SubClassOf(sub, sup) for sub in extremes for sup in sups]
    for axiom in [*axioms, *(random_axiom(random) for _ in range(300))]:
        if is_contingent(axiom):
            plain += 1
            reasoner = Reasoner(Ontology(axioms=frozenset({aside})))
            assert (reasoner.why(axiom), reasoner.conflict(axiom)) == (None, None), axiom
    assert plain > 30
