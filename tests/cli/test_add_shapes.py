"""Shapes in the ontology file, and outputs that leave it alone."""

import json

import pyshacl
import pytest
import rdflib
from rdflib import SH

import miner
from miner.errors import InputError
from miner.jobs import Job
from miner.model.vocabulary import SH as SHACL
from miner.ontology.held_shapes import without_shapes
from miner.ontology.opening import open_ontology
from tests.support.commands import axiomine
from tests.support.library import ONTOLOGY, data_text
from tests.support.ontologies import new_lines

RDF_SYNTAXES = {
    "ttl": "turtle",
    "rdf": "xml",
    "nt": "nt",
    "jsonld": "json-ld",
    "trig": "trig",
    "nq": "nt",
}
FUNCTIONAL = "Prefix(:=<http://example.org/>)\nOntology(\nDeclaration(Class(:Book))\n)\n"
DATA = data_text() + ':book1 :title "Another", 7 . :book2 :publisher :person2 .\n'


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    folder = tmp_path_factory.mktemp("found")
    (folder / "o.ttl").write_text(ONTOLOGY)
    (folder / "data.ttl").write_text(DATA)
    inputs = ("--ontology", folder / "o.ttl", "--data", folder / "data.ttl")
    assert axiomine("survey", *inputs, "--error-rate", 0.1, "-o", folder / "run.json").status == 0
    axiomine("export", folder / "run.json", "--recommended", "--shapes", folder / "shapes.ttl")
    return folder


@pytest.fixture
def ontology(tmp_path):
    (tmp_path / "o.ttl").write_text(ONTOLOGY)
    return tmp_path / "o.ttl"


def add(ontology, found, *options):
    return axiomine("add", ontology, "--run", found / "run.json", *options)


def results(shapes, syntax="turtle"):
    graph = rdflib.Graph().parse(data=shapes.read_text(), format=syntax.replace("trig", "turtle"))
    _, report, _ = pyshacl.validate(rdflib.Graph().parse(data=DATA), shacl_graph=graph)
    return sorted(
        [
            str(report.value(one, SH[key]))
            for key in ("focusNode", "value", "sourceConstraintComponent")
        ]
        for one in report.objects(None, SH.result)
    )


def candidates(path, kind):
    return [one for one in json.loads(path.read_text())["candidates"] if one["kind"] == kind]


@pytest.mark.parametrize("extension", RDF_SYNTAXES)
def test_the_ontology_validates_as_the_export_does_and_takes_shapes_once(
    found, tmp_path, extension
):
    syntax, path = RDF_SYNTAXES[extension], tmp_path / f"o.{extension}"
    before = rdflib.Graph().parse(data=ONTOLOGY).serialize(format=syntax.replace("trig", "turtle"))
    path.write_text(before)
    assert add(path, found, "--recommended", "--with-shapes").status == 0
    after = path.read_text()
    assert new_lines(before, after)
    assert results(path, syntax) == results(found / "shapes.ttl") != []
    assert add(path, found, "--recommended", "--with-shapes").status == 0
    assert path.read_text() == after


def test_held_shapes_are_asserted_and_change_no_axiom(found, ontology, tmp_path):
    add(ontology, found, "--recommended")
    before = open_ontology(ontology, Job())
    assert not before.shapes
    add(ontology, found, "--recommended", "--with-shapes")
    after = open_ontology(ontology, Job())
    assert "@prefix sh:" in ontology.read_text() and "sh:maxCount 1" in ontology.read_text()
    assert (after.axioms, after.entities) == (before.axioms, before.entities)
    left = without_shapes(after.triples)
    assert not any(term in SHACL for triple in left for term in triple)
    assert sum(s[0] == "_" for s, _, _ in left) == sum(s[0] == "_" for s, _, _ in before.triples)

    again = tmp_path / "again.json"
    axiomine(
        "survey",
        "--ontology",
        ontology,
        "--data",
        found / "data.ttl",
        "--error-rate",
        0.1,
        "-o",
        again,
    )
    saved = {one["id"] for one in candidates(found / "run.json", "shape") if one["recommended"]}
    statuses = {one["id"]: one["status"] for one in candidates(again, "shape")}
    assert saved and {statuses[one] for one in saved} == {"asserted"}
    assert not any(one["recommended"] for one in candidates(again, "shape"))


def test_shapes_are_not_surveyed_where_the_ontology_is_its_own_data(found, ontology):
    ontology.write_text(ONTOLOGY + DATA)
    add(ontology, found, "--recommended", "--with-shapes")
    run = miner.Miner(ontology=ontology).survey()
    assert len(run) and not any("NodeShape" in one.label or "path" in one.label for one in run)


def test_what_a_held_shape_implies_is_entailed(found, ontology):
    held = ":S sh:targetClass :Book ; sh:property [ sh:path :publisher ; sh:minCount 2 ] ."
    ontology.write_text(f"{ONTOLOGY}@prefix sh: <{SH}> .\n{held}")
    run = miner.Miner(found / "data.ttl", ontology).survey(properties=["publisher"])
    (implied,) = (
        one
        for one in run
        if "sh:path :publisher ; sh:minCount"
        in " ".join(one.text.replace("<http://example.org/publisher>", ":publisher").split())
    )
    assert implied.status == "entailed"


def test_an_id_takes_a_shape_or_a_row_with_its_shapes(found, ontology):
    shape = next(one for one in candidates(found / "run.json", "shape") if one["recommended"])
    assert add(ontology, found, "--id", shape["id"]).err == f"{ontology}: 1 shape added\n"
    ontology.write_text(ONTOLOGY)
    assert add(ontology, found, "--id", shape["row"]).status == 0
    assert "0 shapes added, 1 already there" in add(ontology, found, "--id", shape["id"]).err


def test_a_file_for_shapes_is_remembered_until_the_ontology_is_named(found, ontology, tmp_path):
    first, second, *_ = (one["id"] for one in candidates(found / "run.json", "shape"))
    apart = tmp_path / "rules.rdf"
    add(ontology, found, "--id", first, "--shapes-file", apart, "--dry-run")
    assert not apart.exists()
    add(ontology, found, "--id", first, "--shapes-file", apart)
    assert add(ontology, found, "--id", second).err == f"{apart}: 1 shape added\n"
    assert ontology.read_text() == ONTOLOGY and open_ontology(ontology, Job()).shapes
    add(ontology, found, "--id", first, "--shapes-file", ontology)
    assert add(ontology, found, "--id", second).err == f"{ontology}: 1 shape added\n"


def test_a_syntax_without_shapes_gets_a_file_beside_it(found, tmp_path):
    (path := tmp_path / "o.ofn").write_text(FUNCTIONAL)
    result = add(path, found, "--recommended", "--with-shapes")
    assert "functional syntax cannot hold shapes" in result.err and "SubClassOf" in path.read_text()
    assert results(tmp_path / "o-shapes.ttl") == results(found / "shapes.ttl")


def test_python_adds_shapes_only_when_asked(found, ontology):
    run = miner.read_run(found / "run.json")
    assert "NodeShape" not in miner.add_axioms(ontology, run.recommended)
    assert "NodeShape" in miner.add_axioms(ontology, run.recommended, with_shapes=True)
    assert results(ontology) == results(found / "shapes.ttl")


def test_hermit_warns_by_default_within_its_time(ontology, hermit_by_default, monkeypatch):
    harmful = ("add", ontology, "--axiom", "Book SubClassOf Person", "--dry-run")
    result = axiomine(*harmful)
    assert result.status == 0 and "HermiT finds Book unsatisfiable" in result.err
    assert "HermiT" not in axiomine(*harmful, "--no-reason").err
    monkeypatch.setattr("miner.cli.add._HERMIT_SECONDS", 0.01)
    result = axiomine(*harmful[:-1])
    assert "HermiT did not finish" in result.err and "1 axiom added" in result.err


@pytest.mark.parametrize("report", ["r.ttl", "r.html", "r.csv"])
def test_a_report_replaces_only_a_report(found, tmp_path, report):
    command = ("validate", found / "shapes.ttl", "--data", found / "data.ttl", "--report")
    path = tmp_path / report
    for _ in range(2):
        assert axiomine(*command, path).status in (0, 1)
    for text in (ONTOLOGY, "<html>Her notes</html>", "name,age,town\nAnn,3,Rome\n"):
        path.write_text(text)
        result = axiomine(*command, path)
        assert (result.status, path.read_text()) == (2, text) and "would be lost" in result.err


def test_a_run_replaces_only_a_run(found, ontology, tmp_path):
    run = miner.read_run(found / "run.json")
    run.save(tmp_path / "run.json")
    run.save(tmp_path / "run.json")
    for write, path in ((run.save, ontology), (run.export_table, tmp_path / "run.json")):
        before = path.read_bytes()
        with pytest.raises(InputError, match="would be lost"):
            write(path)
        assert path.read_bytes() == before


def test_shapes_that_repeat_others_are_not_said_to_be_there(found, ontology):
    first = add(ontology, found, "--recommended", "--with-shapes", "--no-reason").err
    assert "already there" not in first and "left out as repeating others" in first
    assert "already there" in add(ontology, found, "--recommended", "--with-shapes").err


def test_shapes_with_lists_get_a_warning_unless_they_have_their_own_file(ontology, tmp_path):
    (data := tmp_path / "data.ttl").write_text(data_text())
    axioms = tmp_path / "axioms.txt"
    axioms.write_text("SubObjectPropertyOf(:author :publisher)")
    axiomine("score", axioms, "--ontology", ontology, "--data", data, "-o", tmp_path / "run.json")
    [candidate] = candidates(tmp_path / "run.json", "axiom")
    options = ("--id", candidate["id"], "--with-shapes", "--no-reason", "--dry-run")
    assert "Protégé empties" in add(ontology, tmp_path, *options).err
    assert "Protégé" not in add(ontology, tmp_path, *options, "--shapes-file").err
