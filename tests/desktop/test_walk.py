"""The main job, from opening an ontology to exporting shapes, judged by other libraries."""

import gzip
import shutil
from functools import cache

import pyshacl
import pytest
import rdflib
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from rdflib import OWL, RDFS, SH

from desktop.connections.form import WAYS
from desktop.documents.opening import example_copy
from desktop.state import columns
from miner.files.folders import EXAMPLE_DATA, EXAMPLE_ONTOLOGY
from tests.support.library import HAS_AUTHOR, HAS_TITLE
from tests.support.servers import oxigraph
from tests.support.window import CONTROL, click

MONDIAL = rdflib.Namespace("http://www.semwebtech.org/mondial/10/meta#")


def graph_of(path):
    content = path.read_bytes()
    return parsed(gzip.decompress(content) if path.suffix == ".gz" else content)


@cache
def parsed(content):
    return rdflib.Graph().parse(data=content, format="turtle", publicID="urn:test:")


def inclusions(path):
    """Each subclass axiom: its class, and its superclass or the property and filler."""
    graph = graph_of(path)
    return {
        (sub, graph.value(sup, OWL.onProperty), graph.value(sup, OWL.someValuesFrom))
        if isinstance(sup, rdflib.BNode)
        else (sub, sup)
        for sub, sup in graph.subject_objects(RDFS.subClassOf)
        if isinstance(sub, rdflib.URIRef)
    }


def only_gained_text(before, after):
    rest = iter(after)
    return all(character in rest for character in before)


def shown_misses(user):
    misses = user.window.evidence.misses
    return {misses.topLevelItem(row).line.node for row in range(misses.topLevelItemCount())}


def violating_nodes(data, shapes):
    _, report, _ = pyshacl.validate(graph_of(data), shacl_graph=graph_of(shapes))
    return {node.n3() for node in report.objects(None, SH.focusNode)}


def save(user):
    user.window.preferences.use_reasoner = False
    user.press("save")
    click(user.dialog.save_button)
    user.settle()


def connect(user, address, way):
    def fill_in():
        form = user.dialog.form
        QTest.keyClicks(form.address, address)
        form.way.setCurrentIndex(list(WAYS).index(way))
        click(user.dialog.connect_button)

    QTimer.singleShot(0, fill_in)
    user.pick("endpoint")
    assert user.session.workspace.source.way == way


def export_shapes(user, path):
    user.will_choose(path)
    user.press("export shapes")
    click(user.dialog.export_button)
    user.settle()


def test_the_example_opens_when_nothing_is_given_and_saves_into_a_copy(user):
    installed = EXAMPLE_ONTOLOGY.read_bytes()
    user.start()
    assert "example" in user.notice("example")
    assert user.session.workspace.source.paths == [EXAMPLE_DATA]
    assert "Select a class" in user.table.hint

    user.run_on("Capital")
    user.select("Capital SubClassOf City")
    assert "Every capital is a city." in user.window.evidence.summary.toPlainText()
    assert "243 of 246" in user.window.evidence.summary.toPlainText()  # as the tutorial says
    user.key(Qt.Key.Key_A)
    save(user)
    assert "SubClass Of City Place" in " ".join(user.page())

    world = rdflib.Namespace("https://example.org/world#")
    gained = inclusions(example_copy()) - inclusions(EXAMPLE_ONTOLOGY)
    assert gained == {(world.Capital, world.City)}
    assert EXAMPLE_ONTOLOGY.read_bytes() == installed
    user.pick("example")
    user.will_answer("Start over")
    user.take_up("example", "Start over…")
    assert example_copy().read_bytes() == installed


@pytest.mark.parametrize("place", ["file", "oxigraph"])
def test_the_walk_on_mondial(user, corpus, tmp_path, place, request):
    original = corpus / "graphs/mondial/mondial-meta.n3"
    data = corpus / "graphs/mondial/mondial-europe.n3.gz"
    ontology = shutil.copyfile(original, tmp_path / original.name)
    user.start()
    user.will_choose(ontology)
    user.press("open")
    assert user.session.workspace.data is None
    if place == "file":
        user.will_choose(data)
        user.pick("data files")
    else:
        serving = oxigraph(tmp_path)
        server = serving.__enter__()
        request.addfinalizer(lambda: serving.__exit__(None, None, None))
        server.load(data)
        connect(user, server.address, "server")
    assert user.window.top_bar.size_label.text() == "64,566 triples"

    user.find("hasCity")
    assert "Province 547 of 601 (91%)" in user.page()
    user.find("City")
    assert user.window.classes.tree.currentIndex().siblingAtColumn(1).data() == "1,064"
    assert "cityIn exactly 1 Country" in user.window.description.toPlainText()
    user.press("run")
    user.show("All")
    statuses = dict(zip(user.cells(), user.cells(columns.STATUS), strict=True))
    assert statuses["City SubClassOf SmallArea"] == "asserted"
    assert statuses["City SubClassOf Area"] == "entailed"

    user.select("City SubClassOf hadPopulation some PopulationCount")
    evidence = user.window.evidence
    assert "974 of 1,064 (91.5%)" in evidence.summary.toPlainText()
    assert "ObjectSomeValuesFrom" in evidence.owl.toPlainText()
    assert "sh:qualifiedMinCount 1" in evidence.shacl.toPlainText()
    assert evidence.examples.topLevelItemCount() > 0
    misses = shown_misses(user)
    assert len(misses) == 90
    user.press("accept")
    for pattern in ("name some xsd:string", "latitude some xsd:decimal"):
        user.select(f"City SubClassOf {pattern}")
        misses |= shown_misses(user)
        user.key(Qt.Key.Key_A)
    user.key(Qt.Key.Key_Z, CONTROL)

    user.press("save")
    diff = user.dialog.diff.toPlainText()
    assert "hadPopulation" in diff and "latitude" not in diff.partition("\n+")[2]
    click(user.dialog.cancel_button)
    assert ontology.read_bytes() == original.read_bytes()
    save(user)
    assert only_gained_text(original.read_bytes(), ontology.read_bytes())
    assert inclusions(ontology) - inclusions(original) == {
        (MONDIAL.City, MONDIAL.hadPopulation, MONDIAL.PopulationCount),
        (MONDIAL.City, MONDIAL.name, rdflib.XSD.string),
    }

    export_shapes(user, tmp_path / "shapes.ttl")
    assert violating_nodes(data, tmp_path / "shapes.ttl") == misses


def test_the_walk_without_the_public_data(reader, library, tmp_path):
    before = library.ontology.read_bytes()
    reader.show("All")
    reader.select(HAS_AUTHOR)
    assert shown_misses(reader) == {"<http://example.org/book0>"}
    reader.key(Qt.Key.Key_A)
    reader.select(HAS_TITLE)
    reader.key(Qt.Key.Key_A)
    save(reader)

    assert only_gained_text(before, library.ontology.read_bytes())
    assert len(inclusions(library.ontology)) == 4
    statuses = dict(zip(reader.cells(), reader.cells(columns.STATUS), strict=True))
    assert statuses[HAS_AUTHOR] == statuses[HAS_TITLE] == "asserted"
    assert "written by" in reader.window.description.toPlainText()
    assert not reader.window.commands["save"].isEnabled()
    export_shapes(reader, tmp_path / "shapes.ttl")
    assert violating_nodes(library.data, tmp_path / "shapes.ttl") == {"<http://example.org/book0>"}


def test_a_sample_of_an_endpoint_is_marked_and_can_be_verified(user, library, tmp_path):
    with oxigraph(tmp_path) as server:
        server.load(library.data)
        user.start(library.ontology)
        connect(user, server.address, "sample")
        assert user.window.top_bar.way_label.text() == "sampled"
        user.window.centre.current.sample.setValue(25)
        user.mine("Book")
        user.show("All")
        user.select(HAS_TITLE)
        assert "From a sample" in user.window.evidence.summary.toPlainText()
        assert "~25 of 25" in user.cells(columns.COUNT)
        user.key(Qt.Key.Key_A)

        click(user.window.centre.candidates.verify_button)
        user.settle()
        counts = dict(zip(user.cells(), user.cells(columns.COUNT), strict=True))
        assert (counts[HAS_TITLE], counts[HAS_AUTHOR]) == ("40 of 40", "39 of 40")
        assert [one.counts.reference for one in user.session.decisions.accepted()] == [40]
        assert not user.window.centre.candidates.verify_button.isVisible()
