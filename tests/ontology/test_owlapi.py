"""What Protégé would make of the files that are opened and saved here."""

import pytest
import rdflib

from miner.jobs import Job
from miner.ontology.opening import open_ontology
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import open_workspace
from miner.workflows.writing.annotating import DCTERMS
from tests.support.ontologies import OBO, SAMPLES, ZOO, ZOO_AXIOMS, axiom, saved, written
from tests.support.owlapi import read_by_owlapi

# As OWLAPI prints them, with ":" for the namespace.
ADDED = [
    "SubClassOf(:Cat ObjectAllValuesFrom(:eats ObjectUnionOf(:Bird :Fish)))",
    "SubClassOf(:Bird ObjectMaxCardinality(2 :eats :Fish))",
    "DisjointClasses(:Bird :Cat)",
    "EquivalentClasses(:Fish ObjectIntersectionOf(:Animal ObjectComplementOf(:Cat)))",
    "ObjectPropertyDomain(:eats :Animal)",
    "FunctionalDataProperty(:age)",
    "SubClassOf(:Cat DataSomeValuesFrom(:age xsd:integer))",
    "SubObjectPropertyOf(ObjectPropertyChain(:eats :eats) :livesOn)",
]
DECLARED = ["Class(:Bird)", "Class(:Fish)", "ObjectProperty(:livesOn)"]
NOTES = [(DCTERMS.source, '"zoo.nt"'), (DCTERMS.date, '"2030-01-02"')]
CLASHES = {
    "declared.ttl": (f"{DCTERMS.date} a owl:DatatypeProperty .", "SubClassOf(:Cat :Pet)"),
    "added.ttl": ("", f"DataPropertyDomain({DCTERMS.date} :Cat)"),
}
SPACED = ["zoo.rdf", "zoo.ttl", "zoo.nt", "zoo.jsonld", "zoo.owx", "zoo.ofn"]


def shortened(axioms):
    short = (axiom.replace(f"<{ZOO}", ":").replace(">", "") for axiom in axioms)
    return {axiom.replace("( ", "(").replace(" )", ")") for axiom in short}


def with_space(folder, name):
    more = {
        "zoo.rdf": ("</rdf:RDF>", f'<owl:Class rdf:about="{ZOO}Big cat"/>\n</rdf:RDF>'),
        "zoo.jsonld": (
            '"@graph": [',
            f'"@graph": [{{"@id": "{ZOO}Big cat", "@type": "owl:Class"}},',
        ),
        "zoo.owx": ("</Ontology>", '<Declaration><Class IRI="#Big cat"/></Declaration></Ontology>'),
        "zoo.ofn": ("xsd:integer)\n", f"xsd:integer)\nDeclaration(Class(<{ZOO}Big cat>))\n"),
    }
    line = f"<{ZOO}Big cat> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> "
    line += "<http://www.w3.org/2002/07/owl#Class> .\n"
    text = SAMPLES[name].replace(*more[name]) if name in more else SAMPLES[name] + line
    return written(folder / name, text)


def readable(path):
    """Convert JSON-LD with rdflib, since these jars lack OWLAPI's parser for it."""
    if path.suffix != ".jsonld":
        return path
    return written(path.with_suffix(".json.nt"), rdflib.Graph().parse(path).serialize(format="nt"))


@pytest.fixture(scope="module")
def views(tmp_path_factory):
    """Return OWLAPI's axioms of each file, by its folder and name. Java starts only once."""
    folder, paths = tmp_path_factory.mktemp("owlapi"), []
    for name, text in SAMPLES.items():
        paths += [written(folder / state / name, text) for state in ("before", "after")]
        assert saved(paths[-1], *ADDED).companion is None
    paths.append(saved(written(folder / "obo" / "zoo.obo", OBO), *ADDED).companion)
    paths.append(with_space(folder / "spaced", "zoo.rdf"))
    for name, (declared, added) in CLASHES.items():
        paths.append(written(folder / "clash" / name, SAMPLES["zoo.ttl"] + declared))
        saved(paths[-1], added, annotations={axiom(added): NOTES})
    read = read_by_owlapi(list(map(readable, paths))).values()
    keys = ((path.parent.name, path.name) for path in paths)
    return {key: shortened(view["axioms"]) for key, view in zip(keys, read, strict=True)}


@pytest.mark.parametrize("name", SAMPLES)
def test_owlapi_finds_exactly_the_added_axioms(views, name):
    before, after = views["before", name], views["after", name]
    assert "SubClassOf(:Cat :Animal)" in before and before <= after
    assert after - before == {*ADDED, *(f"Declaration({entity})" for entity in DECLARED)}


def test_owlapi_finds_exactly_the_added_axioms_in_the_companion_of_an_obo_file(views):
    axioms = views["obo", "zoo-additions.ttl"]
    assert {axiom for axiom in axioms if not axiom.startswith("Declaration")} == set(ADDED)


@pytest.mark.parametrize("name", CLASHES)
def test_a_data_property_annotates_nothing(views, name):
    axioms = views["clash", name]
    (annotated,) = [axiom for axiom in axioms if "Annotation(" in axiom]
    assert 'rdfs:comment "date: 2030-01-02"' in annotated and 'source "zoo.nt"' in annotated
    assert not any("2030" in axiom for axiom in axioms - {annotated})
    assert not any("AnnotationProperty" in axiom and "date" in axiom for axiom in axioms)


def test_owlapi_reads_a_space_the_same_way(views):
    assert "Declaration(Class(:Big%20cat))" in views["spaced", "zoo.rdf"]


@pytest.mark.parametrize("name", SPACED)
def test_an_iri_with_a_space_opens_with_a_warning_and_can_be_added_to(tmp_path, name):
    path, job = with_space(tmp_path, name), Job()
    assert f"<{ZOO}Big%20cat>" in open_ontology(path, job).classes
    assert job.warnings == [f"{path}: the IRI '{ZOO}Big cat' has a space, which is read as %20"]
    added = axiom(f"SubClassOf(<{ZOO}Big%20cat> :Cat)")
    after = saved(path, added)
    assert (after.axioms, after.companion) == (ZOO_AXIOMS | {added}, None)


def test_an_ontology_that_is_its_own_data_has_the_same_iris_there(tmp_path):
    cats = "".join(f"<{ZOO}cat {n}> a <{ZOO}Big cat> .\n" for n in range(30))
    path = written(tmp_path / "zoo.ttl", SAMPLES["zoo.ttl"] + cats)
    workspace = open_workspace(path, DataSource((str(path),)), job := Job())
    assert f"<{ZOO}Big%20cat>" in workspace.data_classes
    assert len([warning for warning in job.warnings if "space" in warning]) == 1
