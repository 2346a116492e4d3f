"""What is true of one file by accident is listed, and not recommended."""

import pytest

from miner.search.patterns.settings import MiningSettings
from miner.workflows.running.methods import MINE
from tests.support.graphs import EX
from tests.support.reviewing import Advice, many, outcomes

ACCIDENT, YES = "true by accident", "recommended"
OTHERS = many(":z# a :Other .", 100)


def cycling(template, values, count=90):
    return "".join(
        template.replace("#", str(n)).replace("@@", values[n % len(values)]) for n in range(count)
    )


@pytest.mark.parametrize(
    ("values", "constraint", "expected"),
    [
        (['"2024-03-01"^^xsd:date'], "hasValue", ACCIDENT),
        (['"open"'], "hasValue", ACCIDENT),
        ([":headOffice"], "hasValue", ACCIDENT),
        (['""'], "minCount", ACCIDENT),
        (['"Copied from the old ledger."', '"Copied from the new ledger."'], "in", ACCIDENT),
        (["1", "2"], "in", ACCIDENT),
        (["foaf:a", "foaf:b"], "in", ACCIDENT),
        (['"open"', '"closed"'], "in", YES),
        ([":open", ":closed"], "in", YES),
        ([f'"2023-05-01T10:{n:02}:00Z"' for n in range(60)], "datatype", ACCIDENT),
        ([f'"2023-05-01T10:{n:02}:00Z"' for n in range(60)], "minCount", YES),
        (['"a"@en'], "languageIn", ACCIDENT),
        (['"a"@en'], "maxCount", ACCIDENT),
        (['"a"@en'], "uniqueLang", YES),
        (["1, 2, 3", "1, 2, 3", "1"], "maxCount", ACCIDENT),
        (["1, 2, 3"], "maxCount", YES),
        (["1, 2", "1, 2", "1"], "maxCount", YES),
        (["[]"], "nodeKind BlankNodeOrIRI", YES),
        (["<https://elsewhere.org/#>"], "nodeKind", YES),
    ],
)
def test_constraints(tmp_path, values, constraint, expected):
    advice = Advice(tmp_path, cycling(":a# a :A ; :p @@ . ", values) + OTHERS)
    (text,) = [text for text in advice.found if text.startswith(f"A: p {constraint}")]
    assert advice.reason(text) == expected


def test_a_keyword_that_sets_a_class_apart_is_a_rule(tmp_path):
    data = many(":a# a :Vegan ; :meat false . :b# a :Stew ; :meat true .", 40)
    assert "Vegan: meat hasValue false" in Advice(tmp_path, data).recommended()


def test_an_individual_is_listed_and_not_recommended_however_deep(tmp_path):
    data = many(":r# a :Room ; :in :f# . :f# a :Floor ; :in :headOffice . :e# a :Floor .", 40)
    advice = Advice(tmp_path, data, method=MINE, settings=MiningSettings(EX.Room))
    assert advice.recommended() == {"Room SubClassOf in some Floor"}
    assert advice.reason("Room SubClassOf in some (in value headOffice)") == ACCIDENT


def test_of_remarks_only_a_label_is_asked(tmp_path):
    data = many(':a# a :A ; rdfs:label "a #" ; rdfs:comment "on #" ; owl:sameAs :b# .', 40)
    assert Advice(tmp_path, data).recommended() == {"A: rdfs:label minCount 1"}


def test_flags_that_agree_are_no_subproperties(tmp_path):
    flags = cycling(":a# a :A ; :p @@ ; :q @@ . ", ["true", "false"]) + many(":z# :q true .", 50)
    assert Advice(tmp_path, flags).reason("p SubPropertyOf q") == ACCIDENT
    names = many(':a# a :A ; :p "n #" ; :q "n #" . :z# :q "z" .', 50)
    assert Advice(tmp_path, names).reason("p SubPropertyOf q") == YES


def test_a_common_kind_of_value_is_a_rule_only_if_none_lacks_it(tmp_path):
    data = many(":m# a :Molecule ; :atom :c#, :o# . :c# a :Carbon . :o# a :Oxygen .", 100)
    text = "Molecule SubClassOf atom some Carbon"
    assert Advice(tmp_path, data).reason(text) == YES
    assert Advice(tmp_path, data + ":air a :Molecule ; :atom :o1 .").reason(text) == ACCIDENT


def test_a_subclass_that_does_no_better_than_the_rest_gets_no_rule_of_its_own(tmp_path):
    def reason(lacking):
        data = many(":s# a :Person, :Student ; :phone # .", 25) + many(":p# a :Person .", 300)
        advice = Advice(tmp_path, data + many(":p# :phone # .", 300 - lacking))
        return advice.reason("Student: phone minCount 1")

    assert (reason(45), reason(250)) == (ACCIDENT, YES)


def test_one_value_with_several_classes_names_none_of_them(tmp_path):
    data = many(":c# a :City ; :in :k .", 40) + ":k a :Country, :Republic . " + OTHERS
    data += many(":k# a :Country . :r# a :Republic .", 30)
    assert not [text for text in Advice(tmp_path, data).recommended() if "in class" in text]


def test_what_a_class_has_only_as_another_is_said_of_that_one(tmp_path):
    data = many(":p# a :Person ; :spouse :q# . :q# a :Person .", 200) + many(":p# a :Band .", 30)
    advice = Advice(tmp_path, data + many(":b# a :Band .", 20) + OTHERS)
    assert [text for text in advice.recommended() if "spouse class" in text] == [
        "Person: spouse class Person"
    ]


@pytest.mark.parametrize(
    ("links", "expected"),
    [
        (":a# :within :c# . :c# :within :c# . :b# :within :c# .", ACCIDENT),
        (":a# :within :b#, :c# . :b# :within :c# .", YES),
    ],
)
def test_transitivity_needs_chains_that_are_not_self_links(links, expected):
    data = many(":a# a :Area . :b# a :Area . :c# a :Area . " + links, 60) + OTHERS
    assert outcomes(["TransitiveObjectProperty(:within)"], data) == [expected]
