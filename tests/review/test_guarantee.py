"""Accepting all recommended axioms does no damage, whatever the rules let through."""

import pytest

from benchmarks.damage import classified, unannounced
from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.ontology.reasoning.assertions import assertions
from miner.ontology.reasoning.hermit import is_consistent
from miner.review.axioms.safeguard import AGAINST_THE_DATA, MOVES_A_CLASS, SECOND_INVERSE
from miner.review.hermit_check import reasoner_available
from tests.support.graphs import dataset_of
from tests.support.reviewing import Advice, axiom, many, ontology_of
from tests.support.worlds import World, selected

OK = "recommended"
HAS_PILOT = "SubClassOf(:Glider ObjectSomeValuesFrom(:pilot owl:Thing))"


def outcomes(texts, stated=(), turtle="", accepted=(), individuals=""):
    ontology, axioms = ontology_of(*stated, individuals=individuals), list(map(axiom, texts))
    data = dataset_of(turtle or ":x :y :z .", hierarchy=ontology.hierarchy)
    reviews = selected(
        score(axioms, data, Tolerance(), Job()), ontology, data, map(axiom, accepted)
    )
    return [reviews[statement].reason or OK for statement in axioms]


def test_a_domain_that_would_move_a_class_is_not_recommended_by_a_survey(tmp_path):
    ontology = """:Jet a owl:Class . :Person a owl:Class . :pilot a owl:ObjectProperty .
        :Glider a owl:Class ;
        rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :pilot ; owl:minCardinality 1 ] ."""
    advice = Advice(tmp_path, many(":j# a :Jet ; :pilot :p# . :p# a :Person .", 60), ontology)
    assert "Jet SubClassOf pilot some Person" in advice.recommended()
    assert "pilot Domain Jet" in advice.found.keys() - advice.recommended()


def test_a_wider_domain_takes_the_place_of_one_that_would_move_a_class():
    stated = [HAS_PILOT, "SubClassOf(:Glider :Craft)", "SubClassOf(:Jet :Craft)"]
    domains = [f"ObjectPropertyDomain(:pilot :{name})" for name in ("Jet", "Craft")]
    assert outcomes(domains, stated) == [MOVES_A_CLASS, OK]


def test_a_class_is_moved_only_by_an_inclusion_that_is_recommended_or_accepted():
    both, inclusion = ["ObjectPropertyDomain(:pilot :Jet)", HAS_PILOT], "SubClassOf(:Glider :Jet)"
    assert outcomes(both) == [OK, MOVES_A_CLASS]
    assert outcomes([*both, inclusion]) == [OK, OK, OK]
    assert outcomes(both, accepted=[inclusion]) == [OK, OK]
    assert outcomes(both[:1], accepted=[HAS_PILOT]) == [MOVES_A_CLASS]


def test_an_open_question_moves_no_class():
    twins = many(":j# a :Jet, :Glider ; :pilot :p# .", 30)
    texts = ["EquivalentClasses(:Glider :Jet)", "ObjectPropertyDomain(:pilot :Jet)"]
    assert outcomes(texts, [HAS_PILOT], twins) == ["to decide", MOVES_A_CLASS]


IN_B, B_IN_C = (f"SubClassOf(:{a} ObjectSomeValuesFrom(:p :{b}))" for a, b in ("AB", "BC"))


@pytest.mark.parametrize(
    ("text", "stated", "outcome"),
    [
        ("ObjectPropertyDomain(:p ObjectUnionOf(:X :Y))", [IN_B], MOVES_A_CLASS),
        (
            "TransitiveObjectProperty(:p)",
            [IN_B, B_IN_C, "EquivalentClasses(:D ObjectSomeValuesFrom(:p :C))"],
            MOVES_A_CLASS,
        ),
        (
            "SubObjectPropertyOf(ObjectPropertyChain(:p :p) :q)",
            [IN_B, B_IN_C, "ObjectPropertyDomain(:q :D)"],
            MOVES_A_CLASS,
        ),
        (
            "SubObjectPropertyOf(ObjectPropertyChain(:p :p) :q)",
            [IN_B, B_IN_C, "EquivalentClasses(:D ObjectSomeValuesFrom(:q :C))"],
            MOVES_A_CLASS,
        ),
        (
            "InverseFunctionalObjectProperty(:p)",
            [IN_B, "SubClassOf(:B ObjectSomeValuesFrom(ObjectInverseOf(:p) :D))"],
            MOVES_A_CLASS,
        ),
        (
            "TransitiveObjectProperty(:p)",
            [IN_B, B_IN_C, "SubClassOf(:A ObjectAllValuesFrom(:p :B))", "DisjointClasses(:B :C)"],
            "in conflict",
        ),
        ("InverseObjectProperties(:p :q)", ["InverseObjectProperties(:p :r)"], SECOND_INVERSE),
        ("InverseObjectProperties(:p :q)", ["SymmetricObjectProperty(:q)"], SECOND_INVERSE),
    ],
)
def test_what_follows_for_classes_without_instances_is_seen(text, stated, outcome):
    assert outcomes([text], stated) == [outcome]
    assert outcomes([text], stated[:-1]) == [OK]


@pytest.mark.parametrize(
    ("texts", "turtle"),
    [
        (
            ["InverseObjectProperties(:p :q)", "FunctionalObjectProperty(:q)"],
            ":a :p :x . :x :q :b .",
        ),
        (["SubDataPropertyOf(:r :s)", "FunctionalDataProperty(:s)"], ":a :r 1 ; :s 2 ."),
        (
            ["SymmetricObjectProperty(:p)", "ObjectPropertyRange(:p :B)", "DisjointClasses(:A :B)"],
            ":a a :A ; :p :b . :b a :B .",
        ),
        (["SubObjectPropertyOf(:p :q)", "AsymmetricObjectProperty(:q)"], ":a :p :b . :b :q :a ."),
        (
            [
                "TransitiveObjectProperty(:p)",
                "DisjointClasses(:B :C)",
                "SubClassOf(:A ObjectAllValuesFrom(:p :B))",
            ],
            ":a a :A ; :p :b . :b a :B ; :p :c . :c a :C .",
        ),
        (
            [
                "FunctionalObjectProperty(:p)",
                "DisjointClasses(:B :C)",
                "SubClassOf(:A ObjectSomeValuesFrom(:p :B))",
            ],
            ":a a :A ; :p :c . :c a :C .",
        ),
        (
            [
                "DisjointClasses(:C :D)",
                "SubClassOf(:A ObjectSomeValuesFrom(:p :C))",
                "SubClassOf(:B ObjectAllValuesFrom(:p :D))",
            ],
            ":a a :A, :B .",
        ),
    ],
)
def test_of_axioms_that_only_together_damage_the_data_the_last_gives_way(texts, turtle):
    *earlier, last = outcomes(texts, turtle=turtle)
    assert set(earlier) == {OK}
    assert last in (AGAINST_THE_DATA, "in conflict")
    assert set(outcomes(texts[1:], turtle=turtle)) == {OK}


def test_the_data_is_read_with_what_the_ontology_infers_and_says_of_its_nodes():
    apart, turtle = ["DisjointClasses(:A :B)"], ":a a :A . :b a :B . :x :p :a, :b ."
    assert outcomes(apart, turtle=turtle) == [OK]
    assert outcomes(apart, ["FunctionalObjectProperty(:p)"], turtle) == [AGAINST_THE_DATA]
    assert outcomes(apart, ["ObjectPropertyRange(:p :A)"], turtle) == [AGAINST_THE_DATA]
    assert outcomes(apart, ["SubClassOf(:B :C)"], turtle, individuals=":a a :B .") == [
        AGAINST_THE_DATA
    ]


def test_only_binds_the_unnamed_values_that_transitivity_leads_to():
    stated = ["SubClassOf(:C ObjectSomeValuesFrom(:p :A))", "DisjointClasses(:A :B)"]
    only, turtle = ["SubClassOf(:D ObjectAllValuesFrom(:p :B))"], ":d a :D ; :p :c . :c a :B, :C ."
    assert outcomes(only, stated, turtle) == [OK]
    assert outcomes(only, [*stated, "TransitiveObjectProperty(:p)"], turtle) == [AGAINST_THE_DATA]


def test_data_that_is_inconsistent_already_holds_no_other_axiom_back():
    turtle = ":a a :A, :B ; :p :c . :c a :C ."
    assert outcomes(["ObjectPropertyDomain(:p :A)"], ["DisjointClasses(:A :B)"], turtle) == [OK]


@pytest.mark.skipif(not reasoner_available(), reason="HermiT needs Java")
def test_hermit_finds_no_damage_in_generated_worlds():
    """The worlds share no name, so one run of HermiT judges them all."""
    schema, facts, recommended, reasons = [], [], [], set()
    for world in map(World, range(9)):
        reviews = selected(world.passing(), world.ontology, world.data)
        chosen = [
            statement
            for statement, review in reviews.items()
            if review.recommended and not review.outside_dl
        ]
        reasons.update(review.rule for review in reviews.values())
        schema += world.ontology.outline
        facts += assertions(world.data.typed, world.ontology, chosen)
        recommended += chosen
    assert len(recommended) > 100
    assert reasons >= {AGAINST_THE_DATA, MOVES_A_CLASS, SECOND_INVERSE}
    assert (
        unannounced(classified(schema, []), classified(schema, recommended), recommended) == set()
    )
    assert is_consistent(schema + facts, recommended, Job())
