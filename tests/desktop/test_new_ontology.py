import pytest
import rdflib
from PySide6.QtCore import Qt
from rdflib import OWL, RDF, RDFS

from miner.model.axioms import DisjointClasses
from tests.support.regions import regions_file
from tests.support.window import CONTROL, click

EX = rdflib.Namespace("http://example.org/")


@pytest.fixture
def founder(user, tmp_path):
    """Someone with no ontology, who has accepted a whole survey and is asked how to save it."""
    user.window.preferences.use_reasoner = False
    user.start(None, regions_file(tmp_path)).open_tab("survey")
    user.press("run")
    user.pick("select all")
    user.press("accept")
    user.will_choose(tmp_path / "new.ttl")
    user.press("save")
    return user


def proceed(user):
    click(user.dialog.continue_button)
    user.settle()


def test_she_names_the_ontology_and_a_superclass_and_all_shows_as_saved(founder, tmp_path):
    dialog = founder.dialog
    assert (dialog.iri.text(), dialog.prefix.text()) == ("http://example.org", "")
    founder.type(dialog.iri, "regions")
    proceed(founder)
    assert "not a whole IRI" in dialog.fault.text()
    founder.type(dialog.iri, "https://example.org/regions")
    founder.type(dialog.prefix, "geo")
    (name,) = dialog.superclasses.values()
    founder.type(name, "administrative area")
    proceed(founder)
    assert not founder.dialog.checks.problems
    click(founder.dialog.save_button)
    founder.settle()
    graph = rdflib.Graph().parse(tmp_path / "new.ttl")
    assert (rdflib.URIRef("https://example.org/regions"), RDF.type, OWL.Ontology) in graph
    assert graph.value(EX.locatedIn, RDFS.range) == EX.AdministrativeArea
    assert len(list(graph.objects(None, OWL.members))) == 1
    assert list(graph.subject_objects(OWL.disjointWith)) == [(EX.Country, EX.Province)]
    assert (None, RDF.type, rdflib.SH.NodeShape) not in graph
    assert "AdministrativeArea" in (tmp_path / "new-shapes.ttl").read_text()
    decisions = founder.session.decisions
    pairs = [one for one in decisions if isinstance(one.candidate.statement, DisjointClasses)]
    assert len(pairs) > 3 and all(pair.written for pair in pairs)
    assert founder.window.decided.unsaved == 0
    assert any("Administrative area" in cell for cell in founder.cells())


def test_the_tidying_is_one_undo_step_and_her_iri_is_remembered(founder, tmp_path):
    before = set(founder.session.decisions)
    founder.type(founder.dialog.iri, "urn:regions:1")
    founder.type(*founder.dialog.superclasses.values(), "Area")
    proceed(founder)
    click(founder.dialog.cancel_button)
    assert set(founder.session.decisions) != before
    founder.key(Qt.Key.Key_Z, CONTROL)
    assert set(founder.session.decisions) == before
    founder.will_choose(tmp_path / "new.ttl")
    founder.press("save")
    assert founder.dialog.iri.text() == "urn:regions:1"
    ((_, all_disjoint),) = founder.dialog.siblings
    click(all_disjoint)
    proceed(founder)
    assert set(founder.session.decisions) == before
