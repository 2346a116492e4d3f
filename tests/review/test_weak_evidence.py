import numpy as np
import pytest

from miner.graph.relation import Relation
from miner.review.facts import chance
from miner.review.reasons import STRICTER, Hidden
from tests.support.reviewing import many, ontology_of, outcomes, reviews_of

YES, WEAK = "recommended", Hidden.WEAK
NARROW, WIDE, UNDESCRIBED = "too narrow", "too wide", "true of the undescribed"
CONTRADICTED = "contradicted by the data"
NO_KEY = "no identifier"
CROWD = many(":z# a :Crowd .", 2000)
APART = "DisjointClasses(:A :B)"


def test_expected_coincidences_agree_with_shuffled_data():
    random = np.random.default_rng(1)
    sources, targets, others = (random.integers(60, size=150) for _ in range(3))
    first, second = Relation.of(sources, targets), Relation.of(others, random.permutation(targets))
    shuffles = [Relation.of(first.sources, random.permutation(first.targets)) for _ in range(400)]
    loops = np.mean([(one.sources == one.targets).sum() for one in shuffles])
    shared = np.mean([np.isin(one.keys(), second.keys()).sum() for one in shuffles])
    several = np.mean([(np.bincount(random.integers(200, size=150)) > 1).sum() for _ in shuffles])
    assert chance.loops(first) == pytest.approx(loops, rel=0.12)
    assert chance.shared_pairs(first, second) == pytest.approx(shared, rel=0.12)
    assert chance.nodes_with_more(1, 150, 200) == pytest.approx(several, rel=0.05)


def test_disjointness_needs_an_overlap_that_chance_would_have_given():
    data = many(":a# a :A .", 30) + many(":b# a :B .", 30)
    assert outcomes([APART], data) == [YES]
    assert outcomes([APART], data + CROWD) == [WEAK]


def test_a_large_class_cannot_carry_a_small_one_that_lies_inside_it():
    assert outcomes([APART], many(":a# a :A .", 1000) + many(":a# a :B .", 20)) == [WEAK]


FAMILIES = many(":a# a :A, :Upper .", 100) + many(":u# a :Upper .", 100) + many(":b# a :B .", 100)
GENERAL = "DisjointClasses(:Upper :B)"


def test_only_the_most_general_pair_is_recommended():
    assert outcomes([APART, GENERAL], FAMILIES) == [Hidden.NOT_GENERAL, YES]
    assert outcomes([APART, GENERAL], FAMILIES, rejected=[GENERAL])[0] == YES


def test_a_pair_is_the_most_general_if_the_wider_class_really_overlaps():
    assert outcomes([APART], FAMILIES + many(":u# a :B .", 100)) == [YES]


@pytest.mark.parametrize(
    "text",
    [
        "FunctionalObjectProperty(:p)",
        "SubClassOf(:Crowd ObjectMaxCardinality(1 :p))",
    ],
)
def test_single_values_of_a_rare_property_say_little(text):
    for count, expected in ((30, WEAK), (200, YES)):
        links = "".join(f":z{n} :p :z{n + 1000} . " for n in range(count))
        assert outcomes([text], CROWD + links) == [expected]


def test_classes_that_are_seldom_combined_are_not_disjoint():
    roles = "".join(many(f":{one}# a :{one}, :Person .", 200) for one in "ABC")
    assert outcomes([APART], roles) == [YES]
    assert outcomes([APART], roles + many(":A# a :C .", 4)) == [WEAK]


@pytest.mark.parametrize("trait", ["Irreflexive", "Asymmetric"])
def test_loops_must_have_been_possible(trait):
    onward = "".join(f":n{a} :p :n{b} . " for a in range(60) for b in range(a + 1, a + 9))
    between_kinds = "".join(f":n{a} :p :m{b} . " for a in range(60) for b in range(9))
    assert outcomes([f"{trait}ObjectProperty(:p)"], onward) == [YES]
    assert outcomes([f"{trait}ObjectProperty(:p)"], between_kinds) == [WEAK]


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ('"AB-#"', YES),
        ("#", YES),
        ('"Lake No #"', NO_KEY),
        ("#.5", NO_KEY),
        ('"#.5"', NO_KEY),
        ("#0000", NO_KEY),
    ],
)
def test_a_key_is_a_code_and_not_a_name_or_a_measurement(value, expected):
    assert outcomes(["HasKey(:A () (:r))"], many(f":a# a :A ; :r {value} .", 50)) == [expected]


DOMAINS = ["ObjectPropertyDomain(:p :Dog)", "ObjectPropertyDomain(:p :Animal)"]
DOGS = many(":d# a :Dog ; :p :o .", 100) + CROWD
ANIMALS = ontology_of("SubClassOf(:Dog :Animal)", "SubClassOf(:Cat :Animal)")


def test_a_domain_is_the_narrowest_class_unless_chance_explains_that():
    assert outcomes(DOMAINS, DOGS, ANIMALS) == [YES, WIDE]
    assert outcomes(DOMAINS, DOGS + many(":c# a :Cat .", 50), ANIMALS) == [YES, WIDE]
    few = many(":d# a :Dog .", 100) + many(":d# :p :o .", 25) + many(":c# a :Cat .", 10) + CROWD
    assert outcomes(DOMAINS, few, ANIMALS) == [NARROW, YES]


def test_a_domain_needs_other_classes_that_could_have_had_the_property():
    assert outcomes(DOMAINS[:1], many(":d# a :Dog ; :p :o .", 100)) == [NARROW]


def test_a_domain_is_widened_to_take_in_its_exceptions():
    data = DOGS + many(":c# a :Cat .", 50) + many(":c# :p :o .", 4)
    assert outcomes(DOMAINS, data, ANIMALS) == [NARROW, YES]


def test_a_whole_class_of_exceptions_is_not_noise():
    data = many(":a# a :A ; :p :o .", 400) + CROWD
    texts = ["ObjectPropertyDomain(:p :A)", "SubClassOf(:A ObjectSomeValuesFrom(:p owl:Thing))"]
    assert outcomes(texts, data + many(":z# :p :o . :y# a :A .", 12)) == [CONTRADICTED, YES]
    domain, some = reviews_of(texts, data + many(":b# a :B ; :p :o . :c# a :A, :C .", 12))
    assert (domain.reason, some.reason) == (NARROW, "with explained misses")
    assert "12 instances of B" in domain.explanation
    assert "12 of 12 instances of C" in some.explanation


def test_instances_without_the_property_are_no_evidence_for_a_bound():
    data = many(":a# a :A .", 100) + many(":a# :p :o .", 5)
    assert outcomes(["SubClassOf(:A ObjectMaxCardinality(1 :p))"], data) == [WEAK]


def test_an_abstract_class_is_not_included_on_what_the_ontology_says_of_its_subclasses():
    texts = [f"SubClassOf(:{sub} :{sup})" for sub in "AB" for sup in ("Tagged", "Item")]
    data, text = many(":a# a :A . :b# a :B . :i# a :Item .", 50), "SubClassOf(:Tagged :Item)"
    assert outcomes([text], data, ontology_of(*texts)) == ["better said of another class"]
    assert outcomes([text], data + many(":i# a :Tagged .", 30), ontology_of(*texts)) == [YES]


def test_a_few_untyped_instances_do_not_hide_an_inclusion():
    data = many(":c# a :Capital .", 100) + many(":c# a :City .", 300, start=3) + CROWD
    ontology = ontology_of("SubClassOf(:Capital :Place)", "SubClassOf(:City :Place)")
    assert outcomes(["SubClassOf(:Capital :City)"], data, ontology, rates=None) == [YES]


def test_a_declared_datatype_is_not_narrowed_to_what_happens_to_be_there():
    data, narrow = many(":a# :r # .", 50), "DataPropertyRange(:r xsd:integer)"
    assert outcomes([narrow], data) == [YES]
    assert outcomes([narrow], data, ontology_of("DataPropertyRange(:r xsd:decimal)")) == [STRICTER]


@pytest.mark.parametrize(
    ("subject", "expected"),
    [
        ("ObjectAllValuesFrom(:in :Country)", UNDESCRIBED),
        ("ObjectIntersectionOf(:Town ObjectAllValuesFrom(:in :Country))", UNDESCRIBED),
        ("ObjectComplementOf(:Country)", UNDESCRIBED),
        ("ObjectIntersectionOf(:Town ObjectComplementOf(:Country))", YES),
        ("ObjectSomeValuesFrom(:in :Country)", YES),
    ],
)
def test_a_subject_that_holds_of_things_without_values_is_not_recommended(subject, expected):
    data = many(":c# a :City, :Town ; :in :k .", 50) + ":k a :Country . "
    # Without these, a simpler axiom would hold too.
    data += many(":t# a :Town, :Country ; :in :j . :u# a :Country .", 50)
    assert outcomes([f"SubClassOf({subject} :City)"], data) == [expected]
