"""The user's own schema is a decision already made."""

import pytest

from miner.jobs import Job
from miner.model.candidates import Status, Tolerance
from miner.review.reasons import SAFER_AS_A_SHAPE, STRICTER
from miner.review.reviewer import Restating
from tests.support.reviewing import Advice, many

CLASSES = """:Ship a owl:Class . :Ferry a owl:Class ; rdfs:subClassOf :Ship . :Port a owl:Class .
    :Depot a owl:Class . :home a owl:ObjectProperty . """
FERRIES = many(":f# a :Ferry ; :home :p# . :p# a :Port . :d# a :Depot . :s# a :Ship .", 60)
SINGLE, REQUIRED = "Ferry: home maxCount 1", "Ferry: home minCount 1"


def restriction(name, text):
    return f":{name} rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :home ; {text} ] ."


def about_home(advice):
    return {text for text in advice.recommended() if "home" in text}


@pytest.mark.parametrize(
    "described",
    [
        restriction("Ship", "owl:maxCardinality 1"),
        "[] sh:targetClass :Ship ; sh:property [ sh:path :home ; sh:maxCount 1 ] .",
        ":Ship a sh:NodeShape ; sh:property [ sh:path :home ; sh:maxCount 1 ] .",
    ],
    ids=["restriction", "shape", "class that is a shape"],
)
def test_where_she_allows_more_the_claim_is_listed_apart(tmp_path, described):
    assert REQUIRED in Advice(tmp_path, FERRIES, CLASSES).recommended()
    advice = Advice(tmp_path, FERRIES, CLASSES + described)
    review = advice.found[REQUIRED].review
    assert (review.recommended, review.rule) == (False, STRICTER)
    assert review.about and review.confidence and "max" in review.explanation
    assert not [text for text in about_home(advice) if "some" in text or "minCount" in text]


def test_what_her_shape_says_of_a_superclass_is_not_new(tmp_path):
    shape = ":Ship a sh:NodeShape ; sh:property [ sh:path :home ; sh:maxCount 1 ] ."
    review = Advice(tmp_path, FERRIES, CLASSES + shape).found[SINGLE].review
    assert (review.recommended, review.status) == (False, Status.ENTAILED)


def test_the_shape_of_what_she_says_in_owl_is_sure(tmp_path):
    axiom = restriction("Ferry", "owl:cardinality 1")
    advice = Advice(tmp_path, FERRIES, CLASSES + axiom)
    assert advice.found[REQUIRED].review.is_sure and advice.found[SINGLE].review.is_sure


def test_the_class_of_her_some_restriction_is_no_stricter_as_the_range(tmp_path):
    advice = Advice(tmp_path, FERRIES, CLASSES + restriction("Ferry", "owl:someValuesFrom :Port"))
    assert advice.found["home Range Port"].review.rule == SAFER_AS_A_SHAPE


def test_what_she_has_just_accepted_and_saved_leaves_the_rest_of_its_row_open(tmp_path):
    before = Advice(tmp_path, FERRIES, CLASSES)
    saved = before.found["Ferry SubClassOf home some Port"].statement
    text = restriction("Ferry", "owl:someValuesFrom :Port")
    after = Advice(tmp_path, FERRIES, CLASSES + text)
    assert after.reason(SINGLE) == STRICTER
    reviewed = after.workspace.reviewer(Tolerance()).review(
        before.run.candidates, Job(), accepted=[saved], restating=Restating.BOTH
    )
    single = before.found[SINGLE].statement
    assert [found.review.recommended for found in reviewed if found.statement == single] == [True]


def test_data_that_breaks_her_range_gives_no_new_range(tmp_path):
    advice = Advice(tmp_path, FERRIES, CLASSES + ":home rdfs:range :Depot .")
    assert advice.reason("Ferry: home class Port") == "against a domain or range"
    assert not [text for text in about_home(advice) if "Port" in text]
    assert "Ferry SubClassOf home some owl:Thing" in advice.recommended()


def test_a_domain_does_not_take_in_a_class_that_has_the_property_by_a_restriction(tmp_path):
    text = restriction("Depot", "owl:someValuesFrom :Port")
    assert "subjects of home: class Ferry" in about_home(Advice(tmp_path, FERRIES, CLASSES))
    advice = Advice(tmp_path, FERRIES, CLASSES + text)
    assert not [text for text in about_home(advice) if "Domain" in text or "subjects of" in text]


@pytest.mark.parametrize("namespace", ["https://schema.org/", "http://purl.org/dc/dcam/"])
def test_nothing_is_narrower_than_the_classes_that_she_includes(tmp_path, namespace):
    hints = f"""<{namespace}domainIncludes> a owl:AnnotationProperty .
        :home <{namespace}domainIncludes> :Ferry, :Depot ;
            <{namespace}rangeIncludes> :Port, :Depot ."""
    advice = Advice(tmp_path, FERRIES, CLASSES + hints)
    assert advice.reason("home Domain Ferry") == advice.reason("home Range Port") == STRICTER
    assert REQUIRED in advice.recommended()


def test_no_second_inverse_is_proposed(tmp_path):
    data, text = FERRIES + many(":p# :homeOf :f# .", 60), "home InverseOf homeOf"
    declared = CLASSES + ":homeOf a owl:ObjectProperty . :serves a owl:ObjectProperty . "
    assert Advice(tmp_path, data, declared).reason(text) == "recommended"
    assert (
        Advice(tmp_path, data, declared + ":home owl:inverseOf :serves .").reason(text) == STRICTER
    )


@pytest.mark.parametrize("term", ["home", "Port"])
@pytest.mark.parametrize("mark", ["true", '"true"^^xsd:string', '"1"^^xsd:boolean'])
def test_nothing_is_recommended_on_a_deprecated_term(tmp_path, term, mark):
    assert [text for text in Advice(tmp_path, FERRIES, CLASSES).recommended() if term in text]
    advice = Advice(tmp_path, FERRIES, CLASSES + f":{term} owl:deprecated {mark} .")
    assert not [text for text in advice.recommended() if term in text]


def test_a_term_that_is_marked_as_not_deprecated_is_in_use(tmp_path):
    assert about_home(Advice(tmp_path, FERRIES, CLASSES + ":home owl:deprecated false ."))
