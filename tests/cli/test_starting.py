import json

import pyshacl
import pytest
import rdflib
from rdflib import OWL, RDF, RDFS, Literal

from miner.jobs import Job
from miner.ontology.opening import open_ontology
from miner.workflows.writing.new_ontology import label_from_name
from tests.support.commands import axiomine
from tests.support.owlapi import running_owlapi
from tests.support.regions import CLASSES, PROPERTIES, regions_file

EX = rdflib.Namespace("http://example.org/")
TIDY = ("--all-disjoint", "--superclass", "administrative area=Country,Province")


@pytest.fixture(scope="module")
def surveyed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("regions")
    data, run = regions_file(folder), folder / "run.json"
    assert axiomine("survey", "--data", data, "-o", run).status == 0
    return data, run


@pytest.fixture
def start(surveyed):
    data, run = surveyed
    given = ("--new", "--run", run, "--recommended", "--no-reason", "--data", data)
    return lambda path, *options: axiomine("add", path, *given, *options)


def disjoint_lists(graph):
    return [set(graph.items(members)) for members in graph.objects(None, OWL.members)]


def test_a_new_ontology_has_an_iri_and_every_own_term_with_a_label(start, tmp_path):
    result = start(path := tmp_path / "new.ttl", "--prefix", "geo")
    assert "--superclass NAME=Country,Province" in result.err and "--all-disjoint" in result.err
    graph = rdflib.Graph().parse(path)
    assert graph.value(None, RDF.type, OWL.Ontology) == rdflib.URIRef("http://example.org")
    assert set(graph.subjects(RDFS.label)) == {EX[name] for name in CLASSES | PROPERTIES}
    assert (EX.nickName, RDF.type, OWL.DatatypeProperty) in graph
    assert graph.value(EX.MountainLake, RDFS.label) == Literal("Mountain lake")
    assert list(graph.objects(EX.locatedIn, RDFS.label)) == [Literal("liegt in", "de")]
    assert "\ngeo:City a owl:Class" in path.read_text()
    assert {EX[name] for name in CLASSES} not in disjoint_lists(graph)  # nobody accepted that


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # of pySHACL's use of rdflib
def test_the_tidied_ontology_fits_the_data_and_leaves_nothing_to_recommend(
    start, surveyed, tmp_path
):
    path = tmp_path / "new.ttl"
    assert start(path, *TIDY, "--with-shapes").status == 0
    graph, area = rdflib.Graph().parse(path), EX.AdministrativeArea
    assert set(graph.subjects(RDFS.subClassOf, area)) == {EX.Country, EX.Province}
    assert graph.value(EX.locatedIn, RDFS.range) == graph.value(EX.hasCity, RDFS.domain) == area
    assert disjoint_lists(graph) == [{area, EX.City, EX.River, EX.MountainLake}]
    assert list(graph.subject_objects(OWL.disjointWith)) == [(EX.Country, EX.Province)]
    data, again = surveyed[0], tmp_path / "again.json"
    assert pyshacl.validate(str(data), shacl_graph=str(tmp_path / "new-shapes.ttl"))[0]
    axiomine("survey", "--ontology", path, "--data", data, "-o", again)
    rows = json.loads(again.read_text())["candidates"]
    assert rows and not [row for row in rows if row["recommended"] and "Disjoint" in row["text"]]


def test_every_syntax_holds_the_same_ontology_in_owl_2_dl(start, tmp_path):
    paths = [tmp_path / f"new.{end}" for end in ("ttl", "owl", "ofn", "omn", "owx", "nt", "jsonld")]
    for path in paths:
        assert start(path, *TIDY, "--annotate", "--iri", "https://example.org/o?a&b").status == 0
    first, *others = (open_ontology(path, Job()) for path in paths)
    assert first.iri == "<https://example.org/o?a&b>"
    for other in others:
        assert (other.iri, other.axioms) == (first.iri, first.axioms)
        assert set(other.labels) == set(first.labels)
    with running_owlapi() as ask:
        assert [ask("outside DL", path) for path in paths[:-1]] == [[]] * 6


def test_a_member_of_the_union_can_be_its_superclass(start, tmp_path):
    path = tmp_path / "new.ttl"
    assert start(path, "--all-disjoint", "--superclass", "Country=Country,Province").status == 0
    graph = rdflib.Graph().parse(path)
    assert list(graph.subjects(RDFS.subClassOf, EX.Country)) == [EX.Province]
    assert disjoint_lists(graph) == [{EX[name] for name in CLASSES - {"Province"}}]


def test_an_empty_file_is_started_and_a_full_one_is_not(start, tmp_path):
    (path := tmp_path / "new.ttl").touch()
    axiom = "SubClassOf(<http://example.org/zoo#BigCat> <http://example.org/zoo#Cat>)"
    assert axiomine("add", path, "--axiom", axiom, "--no-reason").status == 0
    text = path.read_text()
    assert "<http://example.org/zoo> a owl:Ontology" in text and '"Big cat"' in text
    assert "leave out --new" in start(path).err and path.read_text() == text


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--iri", "my ontology", "not a whole IRI"),
        ("--iri", "http://example.org/a>b", "is not an IRI"),
        ("--iri", "http://www.w3.org/2002/07/owl", "belongs to RDF or OWL"),
        ("--prefix", "owl", "standard meaning"),
        ("--prefix", "1 a", "cannot be a prefix"),
        ("--superclass", "Area", "NAME=A,B"),
        ("--superclass", "Area=City,River", "does not recur"),
        ("--superclass", "<b>=Country,Province", "cannot name a class"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(start, tmp_path, option, value, cause):
    result = start(path := tmp_path / "new.ttl", option, value)
    assert result.status == 2 and cause in result.err and not path.exists()


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("hasCity", "has city"),
        ("part-of", "part of"),
        ("ACLineSegment.length", "AC line segment length"),
        ("Gro%C3%9Fe_Stadt", "Große stadt"),
        ("P31", "P31"),
        ("_", "_"),
    ],
)
def test_a_label_is_made_from_the_name(name, label):
    assert label_from_name(f"<http://example.org/{name}>") == label
