"""Property chains: which are found, and which of those are recommended."""

from itertools import product
from random import Random

import pytest

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.definitions import definition_in
from miner.review.hermit_check import reasoner_available, reasoner_problems
from miner.search.survey import chains
from tests.support.graphs import EX, dataset_of
from tests.support.reviewing import Advice, many
from tests.support.surveyed import surveyed

# Teams of three levels. Those with someone to lead are leaders, and some of them work remotely.
STAFF = (
    many(":a# a :Worker, :Remote, :Leader, :RemoteLeader ; :leads :b# ; :oversees :c# .", 30)
    + many(":b# a :Worker, :OnSite, :Leader ; :leads :c# .", 30)
    + many(":c# a :Worker, :Remote .", 30)
)
CHAIN = "leads o leads SubPropertyOf oversees"


def declared(classes, properties=""):
    return " ".join(
        [f":{one} a owl:Class ." for one in classes.split()]
        + [f":{one} a owl:ObjectProperty ." for one in properties.split()]
    )


ONTOLOGY = declared("Worker Remote OnSite Leader RemoteLeader", "leads oversees")


@pytest.fixture(scope="module")
def staff(tmp_path_factory):
    return Advice(tmp_path_factory.mktemp("staff"), STAFF)


def test_a_chain_that_always_holds_is_recommended(staff):
    assert CHAIN in staff.rows


def test_definitions_and_disjoint_unions_are_left_to_other_methods(staff):
    statements = [candidate.statement for candidate in staff.run.candidates]
    assert not any(map(definition_in, statements))
    assert not any(isinstance(statement, ax.DisjointUnion) for statement in statements)
    assert {"RemoteLeader SubClassOf Remote", "OnSite DisjointWith Remote"} <= staff.recommended()


@pytest.mark.skipif(not reasoner_available(), reason="HermiT needs Java")
def test_hermit_accepts_what_is_recommended(staff):
    axioms = [staff.found[text].statement for text in staff.recommended("axiom")]
    assert reasoner_problems(staff.workspace.ontology, axioms, staff.workspace.names, Job()) == []


def test_a_chain_that_holds_by_chance_is_hidden(tmp_path):
    nested = many(":a# :in :b# . :b# :in :c# .", 30)
    same = many(":a# :planet :earth . :b# :planet :earth .", 30)
    back = many(":a# :to :b# ; :self :a# . :b# :from :a# .", 30)
    advice = Advice(tmp_path, nested + same + back, own=[str(EX)])
    assert advice.reason("in o planet SubPropertyOf planet") == "on weak evidence"
    assert "inverse" in advice.found["to o from SubPropertyOf self"].review.explanation


def test_a_chain_into_a_counted_property_is_recommended_as_a_shape(tmp_path):
    advice = Advice(tmp_path, STAFF, ONTOLOGY + ":oversees a owl:FunctionalProperty .")
    assert advice.reason(CHAIN) == "outside OWL 2 DL"
    (row,) = (row for title, row in advice.rows.items() if title.endswith(CHAIN))
    assert advice.found[CHAIN].shape in {one.statement for one in row.recommended}


@pytest.mark.parametrize("seed", range(6))
def test_the_products_miss_no_chain(seed, monkeypatch):
    monkeypatch.setattr(chains, "_STEPS_AT_ONCE", 25 if seed % 2 else 10**6)
    random, nodes = Random(seed), [EX[f"n{n}"] for n in range(40)]
    p, q = ({(random.choice(nodes), random.choice(nodes)) for _ in range(60)} for _ in "pq")
    r = {(a, d) for (a, b), (c, d) in product(p, q) if b == c}
    links = {EX.p: p, EX.q: q, EX.r: set(sorted(r)[seed % 3 :]), EX.s: r | p}
    data = dataset_of([(a, name, b) for name, pairs in links.items() for a, b in pairs])
    language = [
        ax.PropertyChain((first, second), sup)
        for first, second, sup in product(map(ex.ObjectProperty, links), repeat=3)
        if not first == second == sup
    ]
    counted = zip(language, data.count(language, Job()), strict=True)
    holding = {one for one, counts in counted if counts.reference > 1 and counts.share >= 0.9}
    assert {type(one) for one in holding} == {ax.PropertyChain}
    assert {one.statement for one in surveyed(data, shapes=False)} & set(language) == holding
