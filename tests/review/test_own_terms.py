"""Axioms are recommended only about the user's own terms."""

import pytest

from miner.errors import InputError
from miner.ontology.ontology import Ontology
from miner.ontology.ownership import Ownership
from miner.review.reasons import BORROWED, Hidden
from miner.search.patterns.settings import MiningSettings
from miner.workflows.running.methods import MINE
from tests.support.commands import axiomine
from tests.support.reviewing import PROLOGUE, Advice, many

PEOPLE = many(':p# a foaf:Person ; foaf:nick "n#x" . :b# a :Badge ; foaf:name "B #" .', 60)
FOAF_PERSON = "<http://xmlns.com/foaf/0.1/Person>"


def test_borrowed_terms_get_shapes_and_appear_only_in_restrictions_on_own_classes(tmp_path):
    advice = Advice(tmp_path, PEOPLE)
    assert advice.recommended("axiom") == {
        "Badge SubClassOf name some xsd:string",
        "Badge SubClassOf name only xsd:string",
    }
    assert {"Person: nick minCount 1", "Person: nick maxCount 1"} <= advice.recommended("shape")
    assert (
        advice.reason("Functional: nick") == advice.reason("Badge DisjointWith Person") == BORROWED
    )


@pytest.mark.parametrize("own", ["foaf", "foaf:", "http://xmlns.com/foaf/0.1/"])
def test_her_word_replaces_the_guess(tmp_path, own):
    axioms = Advice(tmp_path, PEOPLE, own=[own]).recommended("axiom")
    assert "nick Range xsd:string" in axioms
    assert not [text for text in axioms if text.startswith("Badge")]


def test_own_on_the_command_line(tmp_path):
    data = tmp_path / "data.ttl"
    data.write_text(PROLOGUE + PEOPLE, encoding="utf-8")
    assert "used only on Person" in axiomine("survey", "--data", data, "--own", "foaf").out
    status, _, err = axiomine("survey", "--data", data, "--own", "faof")
    assert (status, "'faof' is neither a namespace nor a known prefix" in err) == (2, True)
    with pytest.raises(InputError):
        Advice(tmp_path, PEOPLE, own=["http://a b/"])


def test_mining_a_borrowed_class_recommends_the_shapes_of_its_patterns(tmp_path):
    advice = Advice(tmp_path, PEOPLE, method=MINE, settings=MiningSettings(FOAF_PERSON))
    assert advice.recommended() == {"Person: nick minCount 1", "Person: nick datatype xsd:string"}
    assert list(advice.rows) == ["Person, nick: at least one xsd:string"]


@pytest.mark.parametrize(
    ("term", "instance", "is_own"),
    [
        ("https://vocab.acme.com/parts#Bolt", "https://data.acme.com/bolt/1", True),
        ("https://standards.other.org/parts#Bolt", "https://data.acme.com/bolt/1", False),
        ("https://w3id.org/acme/parts#Bolt", "https://w3id.org/acme/bolt/1", True),
        ("https://w3id.org/other/parts#Bolt", "https://w3id.org/acme/bolt/1", False),
        ("https://b.co.uk/parts#Bolt", "https://a.co.uk/bolt/1", False),
        ("https://standards.other.org/parts#Bolt", None, True),
        ("https://other.org", "https://data.acme.com/bolt/1", False),
        ("urn:parts:Bolt", "https://data.acme.com/bolt/1", True),
        ("http://www.w3.org/ns/dcat#Dataset", "http://www.w3.org/data/1", False),
    ],
)
def test_without_an_ontology_her_terms_are_those_of_whoever_made_the_data(term, instance, is_own):
    ownership = Ownership(Ontology(), [f"<{instance}>" if instance else "_:b1"])
    assert ownership.owns(f"<{term}>") == is_own


HEAD = "@prefix my: <https://acme.com/parts#> . @prefix up: <https://acme.com/upper#> . "


@pytest.mark.parametrize(
    ("ontology", "own"),
    [
        ("<https://acme.com/parts> a owl:Ontology . my:B a owl:Class .", {"my:A"}),
        ("my:B a owl:Class . foaf:A a owl:Class . foaf:B a owl:Class .", {"my:A"}),
        ("my:B a owl:Class . up:B a owl:Class .", {"my:A", "up:A"}),
        ("<http://xmlns.com/foaf/0.1/> a owl:Ontology . foaf:B a owl:Class .", {"foaf:A"}),
        (
            "<https://acme.com/v2> a owl:Ontology ; owl:imports <https://acme.com/upper> . "
            "my:A a owl:Class . up:A a owl:Class . up:B a owl:Class .",
            {"my:A"},
        ),
        (
            "<http://purl.obolibrary.org/obo/xo.owl> a owl:Ontology . "
            "obo:XO_1 a owl:Class . obo:XO_2 a owl:Class . obo:GO_1 a owl:Class .",
            {"obo:XO_9"},
        ),
    ],
)
def test_with_an_ontology_her_terms_are_those_of_its_namespace(tmp_path, ontology, own):
    head = HEAD + "@prefix obo: <http://purl.obolibrary.org/obo/> . "
    workspace = Advice(tmp_path, head + "my:a a my:A .", head + ontology).workspace
    asked = {"my:A", "up:A", "foaf:A", "obo:XO_9", "obo:GO_9"}
    assert {one for one in asked if workspace.ownership.owns(workspace.names.resolve(one))} == own


def test_nothing_is_said_of_classes_that_only_a_missing_import_defines(tmp_path):
    classes = "".join(
        f":{name} a owl:Class ; rdfs:subClassOf :{top} . "
        for name, top in (("Cat", "Being"), ("Dog", "Being"), ("Pin", "Label"), ("Tag", "Label"))
    )
    data = "".join(many(f":{name}# a :{name} .", 40) for name in ("Cat", "Dog", "Pin", "Tag"))
    assert "Being DisjointWith Label" in Advice(tmp_path, data, classes).recommended()
    header = "<http://example.org/app> a owl:Ontology ; owl:imports <http://example.org/upper> . "
    advice = Advice(tmp_path, data, header + classes)
    assert advice.recommended() == {"Cat DisjointWith Dog", "Pin DisjointWith Tag"}
    assert "import that is missing" in advice.found["Being DisjointWith Label"].review.explanation


@pytest.mark.parametrize("remark", ["skos:prefLabel", "dct:description", ":gloss"])
def test_annotation_properties_stay_so(tmp_path, remark):
    ontology = f':Tool a owl:Class ; {remark} "Tool", "Werkzeug" . :Firm a owl:Class .'
    advice = Advice(
        tmp_path, many(f':t# a :Tool ; {remark} "a tool, #" . :f# a :Firm .', 60), ontology
    )
    assert advice.recommended("axiom") == {"Firm DisjointWith Tool"}
    axioms = [one for one in advice.found.values() if one.kind == "axiom"]
    assert {one.review.hidden_as for one in axioms} == {"", Hidden.OUTSIDE_DL}
    assert len(advice.recommended("shape")) == 3


def test_how_much_of_the_ontology_the_data_uses_changes_no_advice(tmp_path):
    data = many(":z# a :Zone ; :zoneRoom :r# . :r# a :Room .", 400)
    used = ":Zone a owl:Class . :Room a owl:Class . "
    advice = Advice(tmp_path, data, used + many(":Unused# a owl:Class .", 40)).recommended()
    assert {"zoneRoom Domain Zone", "zoneRoom Range Room"} <= advice
    assert advice == Advice(tmp_path, data, used).recommended()
