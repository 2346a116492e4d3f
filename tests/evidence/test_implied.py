"""Counting axioms follows transitivity, chains, owl:sameAs and equal literal values.

The oracle for chains is the graph with the implied triples written out by a naive loop.
"""

import random

import pytest

import miner
from miner.evidence import implied
from miner.evidence.remote.queries.finding import exceptions_query
from miner.jobs import Job
from miner.model.candidates import Basis
from miner.model.hierarchy import Typing
from miner.model.terms import is_literal
from miner.search.survey.surveying import SurveySettings, survey
from miner.syntax.statements import text_of
from tests.support.graphs import EX, HEADER, dataset_of, triples_of
from tests.support.random_statements import LINKS, Generator
from tests.support.reviewing import axiom, many, ontology_of
from tests.support.shacl import pyshacl_results, shape_triples

P, Q = LINKS
# What the ontology declares, and the same as steps that imply a property. A minus goes backwards.
CASES = {
    "transitive": ([f"TransitiveObjectProperty({P})"], [([P, P], P)]),
    "transitive inverse": (
        [f"TransitiveObjectProperty({P})", f"InverseObjectProperties({P} {Q})"],
        [([P, P], P), ([f"-{P}"], Q), ([f"-{Q}"], P)],
    ),
    "below a plain one": (
        [f"TransitiveObjectProperty({P})", f"SubObjectPropertyOf({P} {Q})"],
        [([P, P], P), ([P], Q)],
    ),
    "chain": (
        [f"SubObjectPropertyOf(ObjectPropertyChain({P} ObjectInverseOf({P})) {Q})"],
        [([P, f"-{P}"], Q)],
    ),
    "chain into its last step": (
        [f"SubObjectPropertyOf(ObjectPropertyChain({P} {Q}) {Q})"],
        [([P, Q], Q)],
    ),
}
TRANSITIVE = ontology_of("TransitiveObjectProperty(:in)")


def written_out(triples, rules):
    whole, size = set(triples), 0
    while len(whole) > size:
        size = len(whole)
        for steps, result in rules:
            links = [
                {(s, o) for s, p, o in whole if p == step}
                | {(o, s) for s, p, o in whole if f"-{p}" == step}
                for step in steps
            ]
            pairs = links[0]
            for onward in links[1:]:
                pairs = {(a, d) for a, b in pairs for c, d in onward if b == c}
            whole |= {(s, result, o) for s, o in pairs}
    return sorted(whole)


def generated(case, number):
    generator = Generator(random.Random(case))
    triples = [t for t in generator.graph()[::2] if not (t[1] in LINKS and is_literal(t[2]))]
    kinds = [generator.class_axiom, generator.property_axiom] * (number // 2)
    return ontology_of(*CASES[case][0]).hierarchy, triples, [kind() for kind in kinds]


def tallied(data, text):
    (counts,) = data.count([axiom(text)], Job())
    return counts.reference, counts.confirmations, counts.exceptions


@pytest.mark.parametrize("case", CASES)
def test_the_index_counts_as_if_the_chained_triples_were_there(case):
    hierarchy, triples, axioms = generated(case, 100)
    data, plain = dataset_of(triples, hierarchy=hierarchy), dataset_of(triples)
    expected = dataset_of(written_out(triples, CASES[case][1])).count(axioms, Job())
    assert data.count(axioms, Job()) == expected != plain.count(axioms, Job())
    shapes = [Generator(random.Random(seed)).shape() for seed in range(10)]
    assert data.count(shapes, Job()) == plain.count(shapes, Job())
    assert dataset_of(triples, Typing(asserted_only=True), hierarchy).typed.followed == {}


@pytest.mark.parametrize("case", ["transitive inverse", "chain"])
def test_an_axiom_has_a_shape_only_if_a_validator_finds_its_misses_with_it(case):
    hierarchy, triples, axioms = generated(case, 30)
    data, compared = dataset_of(triples, hierarchy=hierarchy), 0
    for statement in axioms:
        shape = data.translator.shape_of(statement)
        if shape and not text_of(statement).startswith("EquivalentClasses"):
            found = {focus for focus, _, _ in pyshacl_results(triples, shape_triples(shape))}
            assert found == set(data.witnesses(statement, Job()).misses), text_of(statement)
            compared += 1
    assert compared > 5


def test_only_meets_the_values_that_transitivity_gives():
    turtle = many(":jar# a :Jar ; :in :box# . :box# a :Box ; :in :van . :van a :Van .", 30)
    data = dataset_of(turtle, hierarchy=TRANSITIVE.hierarchy)
    assert tallied(data, "SubClassOf(:Jar ObjectAllValuesFrom(:in :Box))") == (30, 0, 30)
    reaches = axiom("SubClassOf(:Jar ObjectSomeValuesFrom(:in :Van))")
    shape = shape_triples(data.translator.shape_of(reaches))
    assert not pyshacl_results(triples_of(turtle), shape)
    assert exceptions_query(reaches, data).startswith("# Unlike the count")


def test_a_closure_that_is_too_large_gives_no_count(monkeypatch):
    monkeypatch.setattr(implied, "MOST_GAINED_PAIRS", 100)
    turtle = " ".join(f":n{n} a :Link ; :in :n{n + 1} ; :near :n0 ." for n in range(40))
    data = dataset_of(turtle, hierarchy=TRANSITIVE.hierarchy)
    axioms = [one for one in survey(data, SurveySettings(), Job()) if one.kind == "axiom"]
    bases = {(EX["in"] in text_of(one.statement), one.counts.basis) for one in axioms}
    assert bases == {(True, Basis.UNFINISHED), (False, Basis.EXACT)}
    (counts,) = data.count([axiom("ObjectPropertyDomain(:in :Link)")], Job())
    assert "too many values" in counts.remark


TWICE_NAMED = (
    many(":cook# a :Cook ; :name 'c#' ; :boss :chief . :poet# a :Poet ; :boss :head .", 40)
    + many(":cook# owl:sameAs :hub# . :poet# owl:sameAs :hub# .", 10)
    + ":chief owl:sameAs :head ."
)


def test_nodes_that_are_the_same_count_as_one_for_axioms_only():
    data = dataset_of(TWICE_NAMED)
    assert tallied(data, "DisjointClasses(:Cook :Poet)") == (70, 60, 10)
    assert tallied(data, "FunctionalObjectProperty(:boss)") == (70, 70, 0)
    for name in ("chief", "head"):
        assert tallied(data, f"SubClassOf(:Poet ObjectHasValue(:boss :{name}))") == (40, 40, 0)
    assert data.translator.shape_of(axiom("DisjointClasses(:Cook :Poet)")) is None
    asserted = dataset_of(TWICE_NAMED, Typing(asserted_only=True))
    assert tallied(asserted, "DisjointClasses(:Cook :Poet)") == (80, 80, 0)
    shape = asserted.translator.shape_of(axiom("DisjointClasses(:Cook :Poet)"))
    assert data.count([shape], Job())[0].exceptions == 0


def test_links_to_other_datasets_cost_no_second_graph():
    data = dataset_of(many(":far# owl:sameAs :a# . :b :p :a# .", 5))
    assert data.for_axioms is data


SPELLINGS = many(":a# a :A ; :n #, 0#, #.0 ; :id # . :b# a :A ; :n # ; :id 0# .", 30)


@pytest.mark.parametrize("turtle", [TWICE_NAMED, SPELLINGS], ids=["same", "spellings"])
def test_the_surveys_own_counts_are_those_of_scoring(turtle):
    data = dataset_of(turtle)
    found = list(survey(data, SurveySettings(), Job()))
    assert {one.kind for one in found} == {"axiom", "shape"}
    recounted = data.count([one.statement for one in found], Job())
    for one, counts in zip(found, recounted, strict=True):
        assert (one.counts.reference, one.counts.misses) == (counts.reference, counts.misses)


@pytest.mark.parametrize(
    ("first", "second", "are_equal"),
    [
        ("true", '"1"^^xsd:boolean', True),
        ("1", "01", True),
        ("1.0", '"+1"^^xsd:int', True),
        ("1e1", "10.0e0", True),
        (
            '"2020-01-01T10:00:00Z"^^xsd:dateTime',
            '"2020-01-01T10:00:00.0+00:00"^^xsd:dateTime',
            True,
        ),
        (
            '"2020-01-01T10:00:00Z"^^xsd:dateTime',
            '"2020-01-01T11:00:00+01:00"^^xsd:dateTime',
            False,
        ),
        ("1", "1e0", False),
        ("1", "true", False),
        ("'1'", "'01'", False),
        ("9007199254740992", "9007199254740993", False),
    ],
)
def test_literals_are_compared_by_value(first, second, are_equal):
    turtle = (
        f":a :two {first}, {second} . :b a :K ; :r {first} ; :s {second} . :c a :K ; :r {second} ."
    )
    data, value = dataset_of(turtle), triples_of(f":a :r {first} .")[0][2]
    assert tallied(data, "FunctionalDataProperty(:two)")[1] == are_equal
    assert tallied(data, "DisjointDataProperties(:r :s)")[2] == are_equal
    assert tallied(data, "HasKey(:K () (:r))")[2] == 2 * are_equal
    assert tallied(data, f"SubClassOf(:K DataHasValue(:r {value}))")[1] == 1 + are_equal
    functional = axiom("FunctionalDataProperty(:two)")
    assert (data.translator.shape_of(functional) is None) == are_equal
    asserted = dataset_of(turtle, Typing(asserted_only=True))
    assert tallied(asserted, "FunctionalDataProperty(:two)")[1] == 0


def learnt(folder, turtle, positives, negatives):
    (folder / "o.ttl").write_text(HEADER + turtle)
    examples = {
        "positive": [EX[name][1:-1] for name in positives],
        "negative": [EX[name][1:-1] for name in negatives],
    }
    return miner.Miner(folder / "o.ttl", folder / "o.ttl").define("New", **examples)


def test_a_definition_does_not_take_in_what_transitivity_puts_there(tmp_path):
    turtle = (
        ":in a owl:ObjectProperty, owl:TransitiveProperty . :van a :Van . "
        + many(":loose# a :Jar ; :in :van . :packed# a :Jar ; :in :box# .", 30)
        + many(":box# a :Box ; :in :van . :idle# a :Jar .", 30)
    )
    names = [[f"{kind}{n}" for n in range(30)] for kind in ("loose", "packed", "idle")]
    best = learnt(tmp_path, turtle, names[0], names[1] + names[2])[0]
    assert "ObjectAllValuesFrom" in best.text or EX.Box in best.text  # `in some Van` is not enough
    assert (best.precision, best.recall) == (1, 1)


def test_a_definition_and_a_pattern_name_a_value_that_has_two_spellings(tmp_path):
    turtle = ":lit a owl:DatatypeProperty . " + many(
        ':a# a :Lamp ; :lit true . :b# a :Lamp ; :lit "1"^^xsd:boolean . '
        ":c# a :Lamp ; :lit false .",
        20,
    )
    lit, unlit = [f"{kind}{n}" for kind in "ab" for n in range(20)], [f"c{n}" for n in range(20)]
    wanted = f'DataHasValue({EX.lit} "true"'
    assert wanted in learnt(tmp_path, turtle, lit, unlit)[0].text
    patterns = miner.Miner(tmp_path / "o.ttl").mine("Lamp", min_support=0.6)
    assert [one.confirmations for one in patterns if wanted in one.text] == [40]
