"""The products against counting one statement at a time, on seeded random graphs."""

from itertools import combinations, permutations

import pytest

from miner.evidence.local import LocalDataset
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Basis, Tolerance
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.vocabulary import RDF
from miner.search.survey import property_pairs, tally
from miner.syntax.display import kind_name
from tests.support.graphs import EX, dataset_of
from tests.support.surveyed import random_graph, surveyed

EVERYTHING = {"ranges": True, "patterns": True, "closed": True}
TYPINGS = [Typing(), Typing(), Typing(asserted_only=True), Typing(EX.kind)]


def data_for(seed):
    typing = TYPINGS[seed % len(TYPINGS)]
    hierarchy = Hierarchy([(EX.D, EX.C), (EX.C, EX.Top)] if seed % 3 == 0 else [])
    return dataset_of(random_graph(seed, typing.type_property), typing, hierarchy)


def holding(data, statements):
    counted = zip(statements, data.count(statements, Job()), strict=True)
    return {one for one, counts in counted if counts.reference >= 2 and counts.share >= 0.9}


def vocabulary(data):
    classes = [ex.Class(term) for term in data.classes(Job())]
    used = {term: literal for term, literal in data.properties(Job()).items() if term in EX}
    used.pop(EX.kind, None)
    return classes, [(ex.DataProperty if used[one] else ex.ObjectProperty)(one) for one in used]


@pytest.mark.parametrize("seed", range(24))
def test_every_candidate_has_the_counts_that_the_data_set_gives_it(seed):
    data = data_for(seed)
    found = surveyed(data, tolerance=Tolerance((0.05, 0, 0.3, 0.05, 1)[seed % 5]), **EVERYTHING)
    statements = [one.statement for one in found]
    assert len(found) == len(set(statements)) > 20
    assert [one.counts for one in found] == data.count(statements, Job())


@pytest.mark.parametrize("seed", range(16))
def test_no_axiom_between_names_is_missed_or_made_up(seed):
    data = data_for(seed)
    classes, properties = vocabulary(data)
    links = [one for one in properties if isinstance(one, ex.ObjectProperty)]
    alike = [(p, q) for p, q in permutations(properties, 2) if type(p) is type(q)]
    language = [
        *(ax.SubClassOf(sub, sup) for sub, sup in permutations(classes, 2)),
        *(ax.PropertyDomain(p, domain) for p in properties for domain in classes),
        *(ax.PropertyRange(p, values) for p in links for values in classes),
        *(ax.SubPropertyOf(p, q) for p, q in alike),
        *(ax.EquivalentProperties(frozenset(pair)) for pair in alike),
        *(ax.InverseProperties(frozenset(pair)) for pair in combinations(links, 2)),
        *(ax.Characteristic(ax.Trait.FUNCTIONAL, p) for p in properties),
        *(ax.Characteristic(ax.Trait.INVERSE_FUNCTIONAL, p) for p in links),
        *(ax.Characteristic(ax.Trait.SYMMETRIC, p) for p in links),
    ]
    found = {one.statement for one in surveyed(data, shapes=False)}
    assert found & set(language) == holding(data, language)


@pytest.mark.parametrize("seed", range(16))
def test_every_restriction_that_holds_is_listed_or_follows_from_one_that_is(seed):
    data = data_for(seed)
    classes, properties = vocabulary(data)
    links = [one for one in properties if isinstance(one, ex.ObjectProperty)]
    language = [
        ax.SubClassOf(owner, kind(p, filler))
        for kind in (ex.SomeValuesFrom, ex.AllValuesFrom)
        for owner in classes
        for p in links
        for filler in classes
    ]
    found = {one.statement for one in surveyed(data, shapes=False)} & set(language)
    assert found <= holding(data, language)
    members = {one: set(data.typed.instances(one.iri).tolist()) for one in classes}
    for wanted in holding(data, language):
        assert any(
            (type(one.sup), one.sup.property) == (type(wanted.sup), wanted.sup.property)
            and members[wanted.sub] <= members[one.sub]
            and members[one.sup.filler] <= members[wanted.sup.filler]
            for one in found
        ), wanted


def test_the_random_graphs_exercise_most_kinds():
    found = [one for seed in range(16) for one in surveyed(data_for(seed))]
    assert {kind_name(one.statement) for one in found} >= {
        *("subclass", "some", "only", "cardinality", "domain", "range", "key", "subproperty"),
        *("equivalent properties", "inverse properties", "symmetric", "disjoint classes"),
    }
    constraints = {type(part.constraint) for one in found for part in one.counts.constraints}
    assert constraints >= {sh.Class, sh.Datatype, sh.NodeKind, sh.Or, sh.In, sh.HasValue}


@pytest.mark.parametrize("seed", range(4))
def test_working_in_small_batches_changes_nothing(seed, monkeypatch):
    data = data_for(seed)
    whole = surveyed(data, **EVERYTHING)
    monkeypatch.setattr(tally, "_PAIRS_AT_ONCE", 40)
    monkeypatch.setattr(property_pairs, "_PAIRS_AT_ONCE", 40)
    assert set(surveyed(data, **EVERYTHING)) == set(whole)


@pytest.mark.parametrize("seed", range(4))
def test_on_a_sample_only_its_nodes_are_trials(seed):
    typed = data_for(seed).typed
    sample = LocalDataset(typed.scoped_to(typed.types.domain[::2]))
    found = surveyed(sample, **EVERYTHING)
    assert {one.counts.basis for one in found} == {Basis.SAMPLED}
    assert [one.counts for one in found] == sample.count([one.statement for one in found], Job())


@pytest.mark.parametrize(
    "triples",
    [[], [(EX.a, RDF.type, EX.A)], [(EX.a, EX.p, EX.b)], [(EX.a, EX.p, '"text"')]],
    ids=["empty", "one type", "one link", "one literal"],
)
def test_a_graph_with_next_to_nothing_gives_nothing(triples):
    assert surveyed(dataset_of(triples), **EVERYTHING) == []
