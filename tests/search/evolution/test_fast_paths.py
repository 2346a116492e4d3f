"""Templates against parsing each text, and the pruner against counting each statement."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from miner.errors import InputError
from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.model.expressions import intersection_of, union_of
from miner.model.hierarchy import Hierarchy
from miner.model.subsumption.classes import is_subsumed
from miner.model.vocabulary import RDF
from miner.search.evolution import enumeration
from miner.search.evolution.grammars.language import text_of
from miner.search.evolution.grammars.templates import parse_phenotype
from miner.search.evolution.tautologies import Tautologies
from tests.support.evolving import (
    HAS_TYPE,
    TERM_RULES,
    every_phenotype,
    evolved,
    prepared,
    shipped,
    topics,
)
from tests.support.graphs import EX, PREFIXES, dataset_of
from tests.support.small_graphs import NaiveMatcher, class_expressions, graphs, hierarchies

ODD_PLACES = """
Shape := "sh:targetClass " Class " ; " Body | "SubClassOf(" Class " " Expression ")"
Body := "sh:property [ sh:path " Any " ; " Any " " Any " ]"
      | "sh:xone ( [ sh:class " Class " ] [ sh:class " Class " ] )"
      | "sh:in ( " Any " " Any " ) ; sh:not [ sh:class " Class " ] ; sh:class " Class
      | "sh:property [ sh:path [ sh:alternativePath ( " Class " " Class " ) ] ; sh:minCount 1 ]"
Expression := "ObjectUnionOf(" Class " ObjectIntersectionOf(" Class " " Any "))"
            | "DataHasValue(" Any " " Any ")" | "ObjectMinCardinality(1 :p " Any ")"
Class := "SPARQL ?x a ?Class"
Any := "SPARQL ?s :has ?Any"
"""


def outcome(work, *arguments):
    try:
        return work(*arguments)
    except InputError as error:
        return error.reason


def test_a_filled_template_equals_the_parsed_text():
    data = dataset_of(":a a :A, :B ; :has :A, owl:Thing, 2, sh:minCount, sh:nodeKind, sh:IRI .")
    grammar = prepared(ODD_PLACES, data)
    kinds = set()
    for phenotype in every_phenotype(grammar.language):
        expected = outcome(parse_phenotype, text_of(*phenotype), PREFIXES)
        assert outcome(grammar.templates.statement, phenotype) == expected
        kinds.add(type(expected).__name__)
    assert kinds == {"Shape", "SubClassOf", "str"}


PRUNED = [
    HAS_TYPE,
    shipped("class-implies-class"),
    shipped("subclass"),
    'S := "sh:property [ sh:hasValue " Node "; sh:path " Property "]; sh:targetClass " Class\n'
    'Node := "SPARQL ?s :p ?Node"' + TERM_RULES,
    'A := "SubClassOf(ObjectAllValuesFrom(" Property " " Class ") ObjectComplementOf(" Class "))"'
    + TERM_RULES,
]


@settings(max_examples=25)
@given(graphs(), hierarchies, st.sampled_from([0, 0.05, 0.5, 1]))
def test_pruning_loses_no_accepted_candidate(triples, hierarchy, error_rate):
    data = dataset_of([*triples, *dataset_of(":a :p :b ; a :A .").graph], hierarchy=hierarchy)
    for text in PRUNED:
        plain = evolved(text, data, error_rate=error_rate)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(enumeration, "PRUNED_FROM", 1)
            pruned = evolved(text, data, error_rate=error_rate)
        assert set(pruned.accepted) == set(plain.accepted)
        assert pruned.is_exhausted and pruned.evaluations == plain.evaluations


def test_enumeration_finds_what_counting_every_text_accepts_and_counts_far_fewer(monkeypatch):
    data = topics(classes=75)
    language = prepared(HAS_TYPE, data).language
    texts = [text_of(*one) for one in every_phenotype(language) if len(set(one.terms)) == 2]
    shapes = [parse_phenotype(text, PREFIXES) for text in texts]
    expected = {one for one in score(shapes, data, Tolerance(0.5), Job()) if one.accepted}
    counted, count = [], data.count
    monkeypatch.setattr(
        data, "count", lambda batch, job: counted.extend(batch) or count(batch, job)
    )
    evolution = evolved(HAS_TYPE, data, error_rate=0.5)
    assert set(evolution.accepted) == expected and len(expected) > 100
    assert len(counted) == len(expected) and evolution.evaluations == language.size() > 5_000


@settings(max_examples=150)
@given(graphs(), class_expressions, class_expressions)
def test_what_is_called_subsumed_has_no_counterexample(triples, sub, sup):
    matcher = NaiveMatcher(triples)
    assert is_subsumed(intersection_of([sub, sup]), union_of([sub, sup]))
    for lower, upper in ((sub, sup), (sup, sub)):
        assert not is_subsumed(lower, upper) or matcher.members(lower) <= matcher.members(upper)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("SubClassOf(:A :A)", True),
        ("SubClassOf(:A owl:Thing)", True),
        ("SubClassOf(ObjectIntersectionOf(:A :B) :A)", True),
        ("SubClassOf(ObjectAllValuesFrom(:p :A) ObjectSomeValuesFrom(:p :A))", True),
        ("SubClassOf(ObjectSomeValuesFrom(:p :A) ObjectAllValuesFrom(:p :A))", False),
        ("SubClassOf(ObjectMinCardinality(2 :p :A) ObjectMinCardinality(1 :p))", True),
        ("SubClassOf(ObjectMinCardinality(1 :p) ObjectMinCardinality(2 :p))", False),
        ("SubClassOf(ObjectMaxCardinality(1 :p) ObjectMaxCardinality(2 :p :A))", True),
        ("SubClassOf(ObjectMaxCardinality(1 :p :A) ObjectMaxCardinality(2 :p))", False),
        ("SubClassOf(:A ObjectUnionOf(:B ObjectComplementOf(:B)))", True),
        ("SubClassOf(:A :Above)", False),
        ("EquivalentClasses(:A :A)", True),
        ("DisjointClasses(:A ObjectComplementOf(:A))", True),
        ("DisjointClasses(:A :B)", False),
        ("SubObjectPropertyOf(:p :p)", True),
        ("ObjectPropertyDomain(:p ObjectSomeValuesFrom(:p owl:Thing))", True),
        ("sh:targetClass :A ; sh:class :A", True),
        ("sh:targetClass :A ; sh:class :Above", True),
        ("sh:targetClass :Above ; sh:class :A", False),
        ("sh:targetClass :A, :B ; sh:class :A", False),
        ("sh:targetClass :A ; sh:class :A, :B", True),
        ("sh:targetClass :A ; sh:or ( [ sh:class :A ] [ sh:class :B ] )", True),
        ("sh:targetClass :A ; sh:property [ sh:path rdf:type ; sh:hasValue :A ]", True),
        ("sh:targetClass :A ; sh:property [ sh:path :p ; sh:class :A ]", False),
        ("sh:targetSubjectsOf :p ; sh:property [ sh:path :p ; sh:minCount 1 ]", True),
        ("sh:targetSubjectsOf :p ; sh:property [ sh:path :p ; sh:minCount 2 ]", False),
        ("sh:targetObjectsOf :p ; sh:property [ sh:path :p ; sh:minCount 1 ]", False),
        ("sh:targetClass :A ; sh:property [ sh:path :p ; sh:minCount 0 ; sh:maxCount 1 ]", False),
    ],
)
def test_tautologies(text, expected):
    tautologies = Tautologies(RDF.type, Hierarchy([(EX.A, EX.Above)]))
    assert (parse_phenotype(text, PREFIXES) in tautologies) == expected
