"""What is recommended when the data is on a server, and review has only the counts."""

from dataclasses import replace

from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model.candidates import Basis, Tolerance
from miner.ontology.ontology import Ontology
from miner.review.reasons import Hidden
from miner.review.reviewer import Reviewer
from tests.support.graphs import dataset_of
from tests.support.reviewing import NAMES, SURE_OF_ALL, axiom, many

PLACES = (
    many(":t# a :Town, :Place .", 200)
    + many(":l# a :Lake, :Place .", 20)
    + many(":p# a :Person .", 400)
)
HIERARCHY = ["SubClassOf(:Town :Place)", "SubClassOf(:Lake :Place)", "SubClassOf(:Place :Town)"]
HIERARCHY += ["DisjointClasses(:Place :Person)"]  # or Place would seem to be everything


def outcomes(texts, data, basis=Basis.EXACT):
    candidates = score(list(map(axiom, texts + HIERARCHY)), dataset_of(data), Tolerance(), Job())
    candidates = [replace(one, counts=replace(one.counts, basis=basis)) for one in candidates]
    reviewed = Reviewer(Ontology(), None, NAMES, Tolerance(), rates=SURE_OF_ALL).review(
        candidates, Job()
    )
    reasons = {one.statement: one.review.reason or "recommended" for one in reviewed}
    return [reasons[axiom(text)] for text in texts]


def test_a_domain_whose_misses_fit_a_wider_class_gives_way_to_it():
    data = PLACES + many(":t# :in :x .", 200) + many(":l# :in :x .", 4)
    domains = ["ObjectPropertyDomain(:in :Town)", "ObjectPropertyDomain(:in :Place)"]
    assert outcomes(domains, data) == ["too narrow", "recommended"]


def test_a_range_that_may_be_narrow_by_chance_gives_way_to_the_wider():
    ranges = ["ObjectPropertyRange(:home :Town)", "ObjectPropertyRange(:home :Place)"]
    few, enough = (PLACES + many(":p# :home :t# .", count) for count in (25, 150))
    assert outcomes(ranges, few) == ["too narrow", "recommended"]
    assert outcomes(ranges, enough) == ["recommended", "too wide"]


def test_samples_say_nothing_of_sizes_so_what_needs_them_is_not_recommended():
    texts = ["ObjectPropertyRange(:home :Town)", "FunctionalObjectProperty(:home)"]
    texts += ["SubClassOf(:Person ObjectSomeValuesFrom(:home :Place))"]
    data = PLACES + many(":p# :home :t0 .", 400)
    assert outcomes(texts, data, Basis.SAMPLED) == ["too narrow", Hidden.WEAK, "recommended"]


def test_instances_without_the_property_are_no_evidence_for_a_bound():
    axioms = [
        "SubClassOf(:Person ObjectMaxCardinality(1 :home))",
        "SubClassOf(:Person ObjectSomeValuesFrom(:home :Place))",
    ]
    assert outcomes(axioms, PLACES + many(":p# :home :t0 .", 3))[0] == Hidden.WEAK
    assert outcomes(axioms, PLACES + many(":p# :home :t0 .", 400))[0] == "recommended"


def test_a_rare_property_may_be_functional_by_chance():
    axioms = [
        "FunctionalObjectProperty(:home)",
        "ObjectPropertyDomain(:home :Person)",
        "SubClassOf(:Person :Place)",
    ]
    data = PLACES + many(":p# :home :t0 .", 400)
    assert outcomes(axioms, data)[0] == "recommended"
    assert outcomes(axioms, data + many(":q# a :Person .", 20_000))[0] == Hidden.WEAK


def test_only_the_most_general_classes_are_recommended_as_disjoint():
    pairs = ["DisjointClasses(:Town :Person)", "DisjointClasses(:Town :Lake)"]
    data = PLACES + many(":m# a :Lake, :Place .", 20)
    assert outcomes(pairs, data) == [Hidden.NOT_GENERAL, "recommended"]
