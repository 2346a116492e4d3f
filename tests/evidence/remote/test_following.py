"""Counting axioms follows declared inverses and subproperties, on the index and on a server.

The oracle is the graph with the implied triples written out by a naive loop.
"""

import random

import pyoxigraph
import pytest

import miner
from miner.evidence.extract import Extract
from miner.evidence.remote.queries.finding import exceptions_query
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.hierarchy import Typing
from miner.model.terms import is_literal
from miner.ontology.ontology import Ontology
from miner.search.survey.surveying import SurveySettings, survey
from miner.syntax.statements import text_of
from tests.support.endpoints import opened, served
from tests.support.graphs import EX, HEADER, dataset_of, ntriples, triples_of
from tests.support.random_statements import ATTRIBUTES, CLASSES, LINKS, Generator
from tests.support.shacl import pyshacl_results, shape_triples

P, Q = map(ex.ObjectProperty, LINKS)
R, S = map(ex.DataProperty, ATTRIBUTES)
# What the ontology declares; and each predicate that implies another, and whether in reverse.
CASES = {
    "inverse": ([ax.InverseProperties(frozenset({P, Q}))], [(P, Q, True), (Q, P, True)]),
    "below": ([ax.SubPropertyOf(P, Q), ax.SubPropertyOf(R, S)], [(P, Q, False), (R, S, False)]),
    "symmetric and equivalent": (
        [ax.Characteristic(ax.Trait.SYMMETRIC, P), ax.EquivalentProperties(frozenset({P, Q}))],
        [(P, P, True), (P, Q, False), (Q, P, False)],
    ),
}


def written_out(triples, rules):
    whole = set(triples)
    for _ in range(3):
        for sub, sup, reverses in rules:
            pairs = [(s, o) for s, p, o in whole if p == sub.iri]
            whole |= {(o, sup.iri, s) if reverses else (s, sup.iri, o) for s, o in pairs}
    return sorted(whole)


def generated(case, number):
    generator = Generator(random.Random(case))
    ontology, triples = Ontology(axioms=frozenset(CASES[case][0])), generator.graph()[::2]
    kinds = [generator.class_axiom, generator.property_axiom] * (number // 2)
    return ontology, triples, [kind() for kind in kinds]


@pytest.mark.parametrize("case", CASES)
def test_the_index_counts_as_if_the_implied_triples_were_there(case):
    ontology, triples, axioms = generated(case, 200)
    data, plain = dataset_of(triples, hierarchy=ontology.hierarchy), dataset_of(triples)
    expected = dataset_of(written_out(triples, CASES[case][1])).count(axioms, Job())
    assert data.count(axioms, Job()) == expected != plain.count(axioms, Job())
    asserted = Typing(asserted_only=True)
    assert dataset_of(triples, asserted, ontology.hierarchy).count(axioms, Job()) == dataset_of(
        triples, asserted
    ).count(axioms, Job())
    shapes = [Generator(random.Random(seed)).shape() for seed in range(30)]
    assert data.count(shapes, Job()) == plain.count(shapes, Job())
    assert plain.typed.implied is plain.graph


@pytest.mark.parametrize("case", CASES)
def test_the_shape_and_the_query_of_an_axiom_find_its_misses_in_the_data_alone(case):
    ontology, triples, axioms = generated(case, 50)
    triples = [one for one in triples if not (one[1] in LINKS and is_literal(one[2]))]
    data, store = dataset_of(triples, hierarchy=ontology.hierarchy), pyoxigraph.Store()
    store.load(ntriples(triples), pyoxigraph.RdfFormat.N_TRIPLES)
    compared = 0
    for axiom in axioms:
        if isinstance(axiom, ax.EquivalentClasses | ax.DisjointUnion):  # the weaker way is counted
            continue
        misses = data.witnesses(axiom, Job()).misses
        assert len(list(store.query(exceptions_query(axiom, data)))) == len(misses), text_of(axiom)
        if shape := data.translator.shape_of(axiom):
            found = {focus for focus, _, _ in pyshacl_results(triples, shape_triples(shape))}
            assert found == set(misses), text_of(axiom)
            compared += 1
    assert compared > 15


@pytest.mark.parametrize("case", CASES)
def test_a_server_counts_as_the_index_does(server, case):
    ontology, triples, axioms = generated(case, 16)
    local = dataset_of(triples, hierarchy=ontology.hierarchy)
    remote = opened(served(server, triples, way="sample"), ontology=ontology)
    generator = Generator(random.Random(1))
    owner = max(CLASSES, key=lambda term: len(local.typed.instances(term)))
    of_owner = [ax.SubClassOf(ex.Class(owner), generator.expression(1)) for _ in range(8)]
    *_, (_, excerpt) = remote.extracts(Extract((owner,), 1), Job())
    for data, some in ((remote, axioms), (excerpt, of_owner)):
        both = zip(some, local.count(some, Job()), data.count(some, Job()), strict=True)
        for axiom, wanted, got in both:
            # Keys and high counts multiply the branches, beyond what Virtuoso is sent.
            is_refused = isinstance(axiom, ax.HasKey) and "parentheses" in got.remark
            is_refused |= case != "inverse" and "Virtuoso miscounts" in got.remark
            assert got == wanted or is_refused, text_of(axiom)


TOWNS = f"""{HEADER}
:townIn a owl:ObjectProperty ; owl:inverseOf :hasTown .
:capital a owl:ObjectProperty ; rdfs:subPropertyOf :hasTown .
:hasTown a owl:ObjectProperty . :Town a owl:Class . :Land a owl:Class .
"""
TOWN_DATA = HEADER + "".join(
    f":land{n} a :Land ; :capital :first{n} . :first{n} a :Town . :other{n} a :Town .\n"
    + (f":land{n} :hasTown :other{n} .\n" if n % 2 else f":other{n} :townIn :land{n} .\n")
    for n in range(40)
)


@pytest.fixture
def towns(tmp_path):
    (tmp_path / "o.ttl").write_text(TOWNS)
    (tmp_path / "d.ttl").write_text(TOWN_DATA)
    return miner.Miner(tmp_path / "d.ttl", tmp_path / "o.ttl")


def test_every_method_finds_what_only_the_declarations_show(towns, tmp_path):
    wanted = f"SubClassOf({EX.Town} ObjectSomeValuesFrom({EX.townIn} {EX.Land}))"
    (grammar := tmp_path / "g.bnf").write_text(f"Axiom := '{wanted}'")
    for run in (towns.score([wanted]), towns.mine("Town"), towns.survey(), towns.evolve(grammar)):
        assert [(one.reference, one.confirmations) for one in run if one.text == wanted] == [
            (80, 80)
        ]


def test_no_search_restates_a_fact_through_a_wider_or_equivalent_property(tmp_path):
    more = ":near owl:equivalentProperty :capital . :capital rdfs:subPropertyOf :linked ."
    (tmp_path / "o.ttl").write_text(TOWNS + more)
    (tmp_path / "d.ttl").write_text(TOWN_DATA + ":x :near :y .")
    lands = miner.Miner(tmp_path / "d.ttl", tmp_path / "o.ttl")
    assert not any(EX.linked in one.text for one in lands.mine("Land"))
    about_lands = [
        one.text for one in lands.survey() if one.text.startswith(f"SubClassOf({EX.Land}")
    ]
    assert any(EX.capital in text for text in about_lands)
    assert not any(EX.near in text or EX.linked in text for text in about_lands)
    assert any(EX.linked in one.text for one in lands.survey(properties=["linked"]))


def test_the_surveys_own_counts_are_those_of_scoring(towns):
    data = towns._workspace.dataset
    found = list(survey(data, SurveySettings(), Job()))
    recounted = data.count([one.statement for one in found], Job())
    assert {one.kind for one in found} == {"axiom", "shape"}
    for one, counts in zip(found, recounted, strict=True):
        assert (one.counts.reference, one.counts.misses) == (counts.reference, counts.misses)


def test_a_search_on_an_endpoint_says_what_its_counts_do_not_follow(server):
    triples = triples_of(":a a :A ; :p :b ; owl:sameAs :c . :b a :A ; :p :a .")
    ontology = Ontology(
        axioms=frozenset({ax.Characteristic(ax.Trait.TRANSITIVE, ex.ObjectProperty(EX.p))})
    )
    remote, job = opened(served(server, triples, way="sample"), ontology=ontology), Job()
    assert list(survey(remote, SurveySettings(), job))
    assert any("transitive properties and chains, or owl:sameAs" in text for text in job.warnings)
