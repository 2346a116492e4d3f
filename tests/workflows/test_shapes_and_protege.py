"""Saved shapes find the same nodes in pySHACL after OWLAPI, as Protégé, has saved the ontology."""

import pyshacl
import pytest
import rdflib

from miner.jobs import Job
from miner.model.candidates import Candidate, Counts
from miner.ontology.opening import open_ontology
from miner.syntax.names import Names
from miner.workflows.writing.removing import ToRemove
from miner.workflows.writing.saving import apply_edit, plan_additions, plan_changes
from miner.workflows.writing.saving_shapes import ShapesToSave
from tests.support.graphs import HEADER
from tests.support.owlapi import running_owlapi
from tests.support.shacl import shape_of

ONTOLOGY = f"{HEADER}<http://example.org/shop> a owl:Ontology .\n:Order a owl:Class .\n"
GOOD = ':state "open" ; :size 1 ; :by :ann ; :note "x"@en'
DATA = f"""{HEADER}
:ann a :Person ; :name "Ann" . :firm a :Firm ; :name "Firm" . :rex a :Dog ; :name "Rex" .
:nobody a :Person .
:good a :Order ; {GOOD} ; :by :firm ; :state "paid" .
:state a :Order ; {GOOD} ; :state "lost", "open"@en .
:size a :Order ; {GOOD} ; :size 2 .
:by a :Order ; {GOOD} ; :by :rex .
:both a :Order, :Firm ; {GOOD} .
:unpaid a :Order ; {GOOD} ; :sent true .
:nameless a :Order ; :by :nobody .
:note a :Order ; {GOOD} ; :note "x"@de .
:payer a :Order ; {GOOD} ; :payer :firm .
:tag a :Tag ; :colour 1 .
"""
# Each shape, and the node that it finds.
CHOICES = {
    'sh:property [ sh:path :state ; sh:in ( "open" "paid" ) ; sh:maxCount 9 ]': "state",
    "sh:property [ sh:path :size ; sh:in ( 1 ) ]": "size",
    "sh:property [ sh:path :by ; sh:or ( [ sh:class :Person ] [ sh:class :Firm ] ) ]": "by",
    "sh:not [ sh:or ( [ sh:class :Person ] [ sh:class :Firm ] ) ]": "both",
    "sh:or ( [ sh:not [ sh:property [ sh:path :sent ; sh:hasValue true ] ] ]"
    ' [ sh:property [ sh:path :state ; sh:in ( "paid" "lost" ) ] ] )': "unpaid",
}
LISTS = {
    "sh:property [ sh:path ( :by :name ) ; sh:minCount 1 ]": "nameless",
    'sh:property [ sh:path :note ; sh:languageIn ( "en" ) ; sh:maxCount 9 ]': "note",
    "sh:property [ sh:path [ sh:alternativePath ( :by :payer ) ] ; sh:equals :by ]": "payer",
}
CLOSED = shape_of("sh:targetClass :Tag ; sh:closed true ; sh:ignoredProperties ( rdf:type )")


@pytest.fixture(scope="module")
def protege():
    with running_owlapi() as ask:
        yield lambda path, target=None: ask("convert", path, target or path)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "shop.ttl").write_text(ONTOLOGY)
    return tmp_path / "shop.ttl"


def shapes(texts):
    return [shape_of(f"sh:targetClass :Order ; {text}") for text in texts]


def planned(path, saved):
    candidates = [Candidate(shape, Counts(), shape=shape) for shape in saved]
    to_save = ShapesToSave(candidates, Names({"": "http://example.org/"}))
    return plan_additions(open_ontology(path, Job()), [], Job(), shapes=to_save)


def found(path):
    data, held = rdflib.Graph().parse(data=DATA), rdflib.Graph().parse(path)
    _, report, _ = pyshacl.validate(data, shacl_graph=held)
    results = report.objects(None, rdflib.SH.result)
    return {report.value(result, rdflib.SH.focusNode).rpartition("/")[2] for result in results}


@pytest.mark.parametrize("suffix", [".ttl", ".rdf"])
def test_choices_outlast_protege_and_are_still_known_as_saved(path, protege, suffix):
    edit = planned(path, shapes(CHOICES))
    assert not edit.shapes_with_lists
    apply_edit(edit, Job())
    protege(path, again := path.with_name(f"again{suffix}"))
    for file in (path, again):
        assert found(file) == set(CHOICES.values())
        ontology = open_ontology(file, Job())
        assert all(shape in ontology.held_shapes for shape in shapes(CHOICES))
        assert not planned(file, shapes(CHOICES)).whole_diff


def test_a_choice_without_lists_can_be_removed(path):
    ontology = apply_edit(planned(path, shapes(CHOICES)), Job())
    apply_edit(plan_changes(ontology, [], ToRemove(shapes(CHOICES)[1:], Names()), Job()), Job())
    assert found(path) == {"state"}


@pytest.mark.parametrize("suffix", [".ttl", ".rdf"])
def test_emptied_lists_are_noticed_and_restored(path, protege, suffix):
    saved = [*shapes(CHOICES | LISTS), CLOSED]
    edit = planned(path, saved)
    assert edit.shapes_with_lists == 4
    apply_edit(edit, Job())
    protege(path, again := path.with_name(f"again{suffix}"))
    open_ontology(again, job := Job())
    assert any("has 4 emptied lists" in warning for warning in job.warnings)
    edit = planned(again, saved)
    assert edit.restored_lists == 4
    ontology = apply_edit(edit, Job())
    assert found(again) == {*CHOICES.values(), *LISTS.values(), "tag"}
    assert not ontology.emptied_lists and not planned(again, saved).whole_diff
    assert sum("Order" in shape.name for shape in ontology.shapes) == 1


def test_an_emptied_list_that_no_saved_shape_accounts_for_stays(path):
    path.write_text(
        f"{ONTOLOGY}:OrderShape a sh:NodeShape ; sh:targetClass :Order ;\n"
        "    sh:property [ sh:path :size ; sh:in [ ] ] .\n"
        ":Hers a sh:NodeShape ; sh:targetClass :Order ; sh:property [ sh:path :x ; sh:in [ ] ] .\n"
    )
    edit = planned(path, shapes(CHOICES)[1:2])
    ontology = apply_edit(edit, Job())
    assert edit.restored_lists == 1 and list(ontology.emptied_lists.values()) == [1]
    assert "[ sh:path :x ; sh:in [ ] ]" in path.read_text()
