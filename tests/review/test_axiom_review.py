from dataclasses import replace

import pytest
from scipy.stats import binomtest

from miner.evidence.scoring import axiom_candidate
from miner.evidence.sufficiency import wilson_interval
from miner.jobs import Cancelled, Job
from miner.model.candidates import Basis, Counts, Status, Tolerance
from miner.ontology.ontology import Ontology
from miner.review.reasons import Hidden
from miner.review.reviewer import Reviewer
from tests.support.graphs import EX
from tests.support.reviewing import (
    NAMES,
    SURE_OF_ALL,
    axiom,
    many,
    ontology_of,
    outcomes,
    reviews_of,
)

YES = "recommended"
PETS = (
    many(":d# a :Dog, :Mammal, :Animal ; :owner :p# .", 40)
    + many(":c# a :Cat, :Mammal, :Animal .", 40)
    + many(":f# a :Fish, :Animal .", 40)
    + many(":p# a :Person .", 60)
)
DOG_MAMMAL, MAMMAL_ANIMAL = "SubClassOf(:Dog :Mammal)", "SubClassOf(:Mammal :Animal)"
DOG_ANIMAL = "SubClassOf(:Dog :Animal)"
CHAIN = [DOG_ANIMAL, DOG_MAMMAL, MAMMAL_ANIMAL]
OWNED = "SubClassOf(:Dog ObjectSomeValuesFrom(:owner :Person))"


def counted(text, confirmations=100, reference=100, **fields):
    return replace(axiom_candidate(axiom(text), Counts(reference, confirmations)), **fields)


def without_data(candidates, ontology=None, error_rate=0.05, job=None):
    reviewer = Reviewer(
        ontology or Ontology(), None, NAMES, Tolerance(error_rate), rates=SURE_OF_ALL
    )
    return reviewer.review(candidates, job or Job())


@pytest.mark.parametrize(("hits", "trials"), [(0, 5), (16, 16), (95, 100), (4000, 4100)])
def test_wilson_interval_is_scipys(hits, trials):
    expected = binomtest(hits, trials).proportion_ci(method="wilson")
    assert wilson_interval(Counts(trials, hits)) == pytest.approx(tuple(expected))


@pytest.mark.parametrize(
    ("hits", "trials", "error_rate", "hidden_as"),
    [
        (22, 22, 0.05, ""),
        (21, 21, 0.05, Hidden.TOO_FEW),
        (0, 0, 0.05, Hidden.TOO_FEW),
        (95, 100, 0.05, ""),
        (949, 1000, 0.05, Hidden.TOO_RARE),
        (930, 1000, 0.07, ""),
        (999, 1000, 0, Hidden.TOO_RARE),
        (700, 1000, 0.5, Hidden.TOO_FEW),
    ],
)
def test_thresholds(hits, trials, error_rate, hidden_as):
    (one,) = without_data([counted(DOG_ANIMAL, hits, trials)], error_rate=error_rate)
    assert (one.review.hidden_as, one.review.recommended) == (hidden_as, not hidden_as)


def test_an_unfinished_count_is_not_recommended():
    cut_off = counted(DOG_ANIMAL, counts=Counts(basis=Basis.UNFINISHED, remark="timed out"))
    assert "timed out" in without_data([cut_off])[0].review.explanation


def test_statuses_name_the_axioms_behind_them():
    ontology = ontology_of(DOG_MAMMAL, MAMMAL_ANIMAL)
    asked = [DOG_MAMMAL, DOG_ANIMAL, "DisjointClasses(:Dog :Animal)", OWNED]
    reviews = reviews_of(asked, PETS, ontology)
    assert [one.status for one in reviews] == ["asserted", "entailed", "conflicts", "new"]
    assert set(reviews[1].because) == set(reviews[2].because) == ontology.axioms
    assert "make the class Dog unsatisfiable" in reviews[2].explanation
    streaming = Reviewer(ontology, None, NAMES, Tolerance()).with_status
    assert [streaming(counted(text)).review.status for text in asked] == [r.status for r in reviews]


@pytest.mark.parametrize("order", [CHAIN, CHAIN[::-1]])
def test_what_other_recommendations_imply_is_hidden_and_says_by_what(order):
    reviews = dict(zip(order, reviews_of(order, PETS), strict=True))
    assert [text for text in CHAIN if reviews[text].recommended] == [DOG_MAMMAL, MAMMAL_ANIMAL]
    hidden = reviews[DOG_ANIMAL]
    assert (hidden.status, hidden.hidden_as) == (Status.NEW, Hidden.IMPLIED)
    assert set(hidden.because) == {axiom(DOG_MAMMAL), axiom(MAMMAL_ANIMAL)}
    assert "Dog SubClassOf Mammal" in hidden.explanation


def test_statuses_follow_what_is_accepted():
    reviews = reviews_of(CHAIN, PETS, accepted=[DOG_MAMMAL, MAMMAL_ANIMAL])
    assert [one.status for one in reviews] == ["entailed", "new", "new"]
    assert [one.recommended for one in reviews] == [False, True, True]
    (review,) = reviews_of([DOG_MAMMAL], PETS, accepted=["DisjointClasses(:Dog :Mammal)"])
    assert review.status == Status.CONFLICTS


def test_a_rejected_candidate_stays_out_and_hides_nothing():
    assert outcomes(CHAIN, PETS, rejected=[MAMMAL_ANIMAL]) == [YES, YES, Hidden.REJECTED]


def test_one_reviewer_forgets_an_acceptance_that_was_undone():
    reviewer, candidates = Reviewer(Ontology(), None, NAMES, Tolerance()), list(map(counted, CHAIN))
    before = reviewer.review(candidates, Job())
    assert reviewer.review(before, Job(), map(axiom, CHAIN[1:])) != before
    assert reviewer.review(candidates, Job()) == before


def test_recommendations_do_not_conflict_with_each_other():
    candidates = [counted("SubClassOf(:A :B)", 200, 200), counted("SubClassOf(:A :C)")]
    first, second = without_data(candidates, ontology_of("DisjointClasses(:B :C)"))
    assert first.review.recommended
    assert (second.review.status, second.review.hidden_as) == (Status.NEW, Hidden.CONFLICTS)
    assert first.statement in second.review.because


def test_the_hierarchy_is_not_left_to_follow_from_a_domain():
    texts = [DOG_ANIMAL, OWNED, "ObjectPropertyDomain(:owner :Animal)"]
    assert all(one.review.recommended for one in without_data(map(counted, texts)))


def test_a_cautioned_pattern_does_not_hide_its_simpler_sibling():
    bounded = 'DatatypeRestriction(xsd:integer xsd:minInclusive "1"^^xsd:integer)'
    narrow = counted(f"SubClassOf(:A DataSomeValuesFrom(:r {bounded}))", caution="Overfits.")
    plain = counted("SubClassOf(:A DataSomeValuesFrom(:r xsd:integer))")
    first, second = without_data([narrow, plain])
    assert (first.statement, first.review.recommended) == (plain.statement, True)
    assert (second.review.hidden_as, second.review.explanation) == (Hidden.CAUTION, "Overfits.")


def test_an_inclusion_that_reverses_the_hierarchy_is_not_recommended():
    texts = ["SubClassOf(:Animal :Dog)", "EquivalentClasses(:Animal :Dog)"]
    found = outcomes(texts, many(":d# a :Dog .", 50), ontology_of(DOG_ANIMAL))
    assert found == [Hidden.REVERSED] * 2


TWINS = ["EquivalentClasses(:A :B)", "SubClassOf(:A :B)", "SubClassOf(:B :A)"]
BOTH = many(":x# a :A, :B ; :p :o .", 100) + many(":y# a :Other .", 100)


@pytest.mark.parametrize("extra", ["", ":a a :A . :b a :B ."])
def test_classes_with_the_same_instances_are_one_question(extra):
    assert outcomes(TWINS, BOTH + extra) == [
        Hidden.QUESTION,
        "waiting for your answer",
        "waiting for your answer",
    ]


def test_a_lone_inclusion_between_twins_is_the_question_itself():
    assert outcomes(TWINS[2:], BOTH) == outcomes(TWINS[2:], BOTH + ":b a :B .") == [Hidden.QUESTION]


def test_where_the_data_rules_out_one_way_the_other_is_recommended_with_the_question():
    equivalence, inclusion, reverse = reviews_of(TWINS, BOTH + ":b a :B .")
    assert (inclusion.recommended, equivalence.recommended, reverse.recommended) == (1, 0, 0)
    assert "equivalent?" in inclusion.explanation


def test_three_classes_alike_are_one_question_and_hide_what_follows_from_any_answer():
    data = many(":x# a :A, :B, :C .", 100) + ":c a :C . " + many(":x# a :Sub . :y# a :Other .", 60)
    texts = [
        f"SubClassOf(:{sub} :{sup})" for sub in ("A", "B", "Sub") for sup in "ABC" if sub != sup
    ]
    reviews = dict(zip(texts, reviews_of(texts, data), strict=True))
    assert [text for text in texts if reviews[text].recommended] == ["SubClassOf(:Sub :A)"]
    assert (
        len({review.row for review in reviews.values() if review.hidden_as == Hidden.QUESTION}) == 1
    )


def test_rejecting_one_way_answers_the_question():
    assert outcomes(TWINS, BOTH, rejected=[TWINS[0], TWINS[2]])[1] == YES


def test_nothing_is_recommended_twice_for_twins_and_the_declared_one_speaks():
    texts = [TWINS[0], "ObjectPropertyDomain(:p :A)", "ObjectPropertyDomain(:p :B)"]
    found = outcomes(texts, BOTH, ontology_of("SubClassOf(:Z :B)"))
    assert found == [Hidden.QUESTION, "said of a near-identical class", YES]


def test_what_the_ontology_says_of_a_class_is_not_repeated_on_its_twin():
    ontology = ontology_of("ObjectPropertyDomain(:p :B)")
    assert outcomes(["ObjectPropertyDomain(:p :A)"], BOTH, ontology) == [
        "said of a near-identical class"
    ]


@pytest.mark.parametrize(
    ("restriction", "values", "reason"),
    [
        ("DataSomeValuesFrom(rdfs:label xsd:string)", 'rdfs:label "a"', "annotation property"),
        ("DataSomeValuesFrom(:note xsd:string)", ':note "a"', "annotation property"),
        ("DataSomeValuesFrom(:r xsd:string)", ':r "a", :b', "both literal and IRI"),
        ("DataSomeValuesFrom(:r xsd:date)", ':r "2001-02-03"^^xsd:date', "datatype map"),
        ("DataSomeValuesFrom(:part xsd:string)", ':part "a"', "declared as an object property"),
        ("ObjectExactCardinality(1 :part)", ":part :b", "transitive"),
    ],
)
def test_what_leaves_owl_2_dl_says_so_and_offers_its_shape(restriction, values, reason):
    ontology = ontology_of("TransitiveObjectProperty(:part)", annotation_properties={EX.note})
    data = many(f":a# a :A ; {values} .", 30)
    (review,) = reviews_of([f"SubClassOf(:A {restriction})"], data, ontology)
    assert review.hidden_as == Hidden.OUTSIDE_DL
    assert reason in review.outside_dl
    assert "shape" in review.explanation


def test_two_recommendations_do_not_leave_owl_2_dl_together():
    texts = ["TransitiveObjectProperty(:p)", "AsymmetricObjectProperty(:p)"]
    order = " ".join(f":n{low} :p :n{high} ." for high in range(40) for low in range(high))
    assert [outcomes([text], order) for text in texts] == [[YES], [YES]]
    assert set(outcomes(texts, order)) == {Hidden.OUTSIDE_DL, YES}


def test_rank_grows_with_evidence_and_puts_the_hierarchy_first():
    texts = [OWNED, "SubClassOf(:A :B)", "SubClassOf(:C :D)"]
    sizes = [1000, 30, 1000]
    reviewed = without_data([counted(text, n, n) for text, n in zip(texts, sizes, strict=True)])
    assert [one.statement for one in reviewed] == [axiom(texts[place]) for place in (2, 0, 1)]


def test_review_can_be_stopped():
    job = Job()
    job.cancel()
    with pytest.raises(Cancelled):
        without_data([counted(DOG_ANIMAL)], job=job)


def test_of_very_many_compound_axioms_the_best_supported_are_examined():
    texts = [f"SubClassOf(ObjectSomeValuesFrom(:p{n} :B) :A)" for n in range(205)]
    candidates = [counted(text, 30 + n, 30 + n) for n, text in enumerate(texts)]
    reviewed = without_data(candidates, ontology_of("ObjectPropertyDomain(:p0 :A)"))
    hidden = {one.statement: one.review.hidden_as for one in reviewed}
    expected = [Hidden.ENTAILED, *[Hidden.NOT_EXAMINED] * 4, *[""] * 200]
    assert [hidden[axiom(text)] for text in texts] == expected
