"""Definitions, disjoint unions and chains: what is found, and what of it is recommended."""

from decimal import Decimal
from itertools import combinations, product
from random import Random

import pytest

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Tolerance
from miner.model.definitions import definition_in
from miner.model.vocabulary import RDF
from miner.review.before_saving import reasoner_available, reasoner_problems
from miner.search.survey import chains
from miner.search.survey.numeric_limits import roundest
from tests.support.graphs import EX, dataset_of
from tests.support.reviewing import Advice, many, outcomes
from tests.support.surveyed import surveyed

YES = "recommended"
# Teams of three levels. Those with someone to lead are leaders, and some of them work remotely.
STAFF = (
    many(":a# a :Worker, :Remote, :Leader, :RemoteLeader ; :leads :b# ; :oversees :c# .", 30)
    + many(":b# a :Worker, :OnSite, :Leader ; :leads :c# .", 30)
    + many(":c# a :Worker, :Remote .", 30)
)
LEADER = "Leader EquivalentTo leads some Worker"
REMOTE_LEADER = "RemoteLeader EquivalentTo Leader and Remote"
UNION = "Worker DisjointUnionOf OnSite, Remote"
CHAIN = "leads o leads SubPropertyOf oversees"


def declared(classes, properties=""):
    return " ".join(
        [f":{one} a owl:Class ." for one in classes.split()]
        + [f":{one} a owl:ObjectProperty ." for one in properties.split()]
    )


ONTOLOGY = declared("Worker Remote OnSite Leader RemoteLeader", "leads oversees")


def parcels(*bands):
    """Each band is a class and the weights of its instances."""
    return "".join(
        f":{name}{n} a :Parcel, :{name} ; :weight {weight} ."
        for name, weights in bands
        for n, weight in enumerate(weights)
    )


@pytest.fixture(scope="module")
def staff(tmp_path_factory):
    return Advice(tmp_path_factory.mktemp("staff"), STAFF)


def test_they_replace_the_one_way_rows(staff):
    assert {LEADER, REMOTE_LEADER, UNION, CHAIN} <= staff.rows.keys()
    for text, by in [
        ("Leader SubClassOf leads some Worker", LEADER),
        ("RemoteLeader SubClassOf Remote", REMOTE_LEADER),
        ("Remote SubClassOf Worker", UNION),
        ("OnSite DisjointWith Remote", UNION),
    ]:
        assert staff.found[text].review.because == (staff.found[by].statement,)
    assert (
        staff.reason("RemoteLeader EquivalentTo leads some OnSite") == "second-best as a definition"
    )


def test_rejecting_a_definition_brings_back_what_it_replaced_and_no_rival(staff):
    rejected = staff.found[REMOTE_LEADER].statement
    reviewer = staff.workspace.reviewer(Tolerance())
    again = reviewer.review(staff.run.candidates, Job(), rejected=[rejected])
    chosen = {one.statement for one in again if one.review.recommended}
    assert staff.found["RemoteLeader SubClassOf Remote"].statement in chosen
    assert ex.Class(EX.RemoteLeader) not in {one[0] for one in map(definition_in, chosen) if one}


@pytest.mark.skipif(not reasoner_available(), reason="HermiT needs Java")
def test_hermit_accepts_them(staff):
    axioms = [staff.found[text].statement for text in staff.recommended("axiom")]
    assert reasoner_problems(staff.workspace.ontology, axioms, staff.workspace.names, Job()) == []


def test_one_stray_is_too_many(tmp_path):
    advice = Advice(tmp_path, STAFF + ":c0 a :OnSite . :c1 :leads :c2 .")
    assert advice.reason(UNION) == advice.reason(LEADER) == "with too many misses"


def test_a_union_must_have_all_that_the_ontology_knows(tmp_path):
    more = ":Travelling a owl:Class ; rdfs:subClassOf :Worker ."
    assert "Travelling" in Advice(tmp_path, STAFF, ONTOLOGY + more).found[UNION].review.explanation
    assert Advice(tmp_path, STAFF, ONTOLOGY + more.replace("Worker", "Remote")).reason(UNION) == YES


def test_a_union_of_inferred_instances_could_not_have_failed(tmp_path):
    below = ":Remote rdfs:subClassOf :Worker . :OnSite rdfs:subClassOf :Worker ."
    advice = Advice(tmp_path, STAFF.replace(":Worker, ", ""), ONTOLOGY + below)
    assert advice.reason(UNION) == "on weak evidence"


def test_no_definition_closes_a_circle_or_joins_one_that_the_ontology_has(tmp_path):
    stated = """:Worker owl:equivalentClass [ a owl:Class ; owl:unionOf (:Leader :Follower) ] .
        :RemoteLeader owl:equivalentClass [ a owl:Restriction ; owl:onProperty :calls ;
        owl:someValuesFrom :Office ] . :calls a owl:ObjectProperty ."""
    advice = Advice(tmp_path, STAFF.replace(":c# a", ":c# a :Follower, "), ONTOLOGY + stated)
    assert "circle" in advice.found[LEADER].review.explanation
    assert "only one definition" in advice.found[REMOTE_LEADER].review.explanation


def test_the_attributes_of_a_kind_do_not_define_it():
    data = many(
        ":b# a :Item, :Book ; :pages # ; :by :w# . :d# a :Item, :Disc . :w# a :Writer .", 40
    )
    texts = ["DataSomeValuesFrom(:pages xsd:integer)", "ObjectSomeValuesFrom(:by :Writer)"]
    axioms = [f"EquivalentClasses(:Book {text})" for text in texts]
    assert outcomes(axioms, data) == ["too weak as a definition"] * 2
    assert outcomes(axioms, data.replace(", :Disc", "")) == ["too weak as a definition", YES]


def test_a_limit_is_round_and_can_be_on_either_side(tmp_path):
    advice = Advice(tmp_path, parcels(("Light", range(3, 480, 9)), ("Heavy", range(530, 900, 9))))
    assert {
        "Heavy EquivalentTo weight some xsd:integer[>= 500]",
        "Light EquivalentTo weight some xsd:integer[< 500]",
    } <= advice.recommended()


def test_the_highest_of_many_kinds_is_not_defined_by_its_numbers(tmp_path):
    bands = [(name, range(start, 90, 3)) for start, name in enumerate("ABC")]
    advice = Advice(tmp_path, parcels(*bands, ("D", range(110, 140))))
    assert (
        advice.reason("D EquivalentTo weight some xsd:integer[>= 100]")
        == "too weak as a definition"
    )


@pytest.mark.parametrize(
    "line", ["9606916 10004000 10000000", "17 18 18", "0.62 0.74 0.7", "-3 8 0", "-27 -21 -25"]
)
def test_the_roundest_number(line):
    low, high, wanted = map(Decimal, line.split())
    assert roundest(low, high) == wanted


def test_a_chain_that_restates_or_holds_by_chance_is_hidden(tmp_path):
    nested = many(":a# :in :b# ; :within :b#, :c# . :b# :in :c# ; :within :c# .", 30)
    same = many(":a# :planet :earth . :b# :planet :earth .", 30)
    back = many(":a# :to :b# ; :self :a# . :b# :from :a# .", 30)
    advice = Advice(tmp_path, nested + same + back, own=[str(EX)])
    assert advice.reason("in o within SubPropertyOf within") == "said more plainly by another"
    assert advice.reason("in o planet SubPropertyOf planet") == "true by accident"
    assert "inverse" in advice.found["to o from SubPropertyOf self"].review.explanation


def test_a_chain_into_a_counted_property_is_recommended_as_a_shape(tmp_path):
    advice = Advice(tmp_path, STAFF, ONTOLOGY + ":oversees a owl:FunctionalProperty .")
    assert advice.reason(CHAIN) == "outside OWL 2 DL"
    (row,) = (row for title, row in advice.rows.items() if title.endswith(CHAIN))
    assert advice.found[CHAIN].shape in {one.statement for one in row.recommended}


@pytest.mark.parametrize("seed", range(6))
def test_the_products_miss_no_chain_and_no_pair_of_classes(seed, monkeypatch):
    monkeypatch.setattr(chains, "_STEPS_AT_ONCE", 25 if seed % 2 else 10**6)
    random, nodes = Random(seed), [EX[f"n{n}"] for n in range(40)]
    p, q = ({(random.choice(nodes), random.choice(nodes)) for _ in range(60)} for _ in "pq")
    r = {(a, d) for (a, b), (c, d) in product(p, q) if b == c}
    links = {EX.p: p, EX.q: q, EX.r: set(sorted(r)[seed % 3 :]), EX.s: r | p}
    members = {EX[name]: set(random.sample(nodes, 24)) for name in "ABC"}
    members[EX.D] = members[EX.A] & members[EX.C]
    data = dataset_of(
        [(a, name, b) for name, pairs in links.items() for a, b in pairs]
        + [(node, RDF.type, name) for name, chosen in members.items() for node in chosen]
    )
    language = [
        ax.PropertyChain((first, second), sup)
        for first, second, sup in product(map(ex.ObjectProperty, links), repeat=3)
        if not first == second == sup
    ] + [
        ax.EquivalentClasses(frozenset({ex.Class(name), ex.intersection_of(map(ex.Class, two))}))
        for name in members
        for two in combinations(sorted(members.keys() - {name}), 2)
    ]
    counted = zip(language, data.count(language, Job()), strict=True)
    holding = {one for one, counts in counted if counts.reference > 1 and counts.share >= 0.9}
    assert {type(one) for one in holding} == {ax.PropertyChain, ax.EquivalentClasses}
    assert {one.statement for one in surveyed(data, shapes=False)} & set(language) == holding
