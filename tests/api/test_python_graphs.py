"""rdflib graphs and owlready2 ontologies in the Python API."""

import owlready2
import pyshacl
import pytest
import rdflib
from rdflib.compare import isomorphic

import miner

Z = rdflib.Namespace("http://example.org/zoo#")


def animals(graph):
    graph.bind("zoo", Z)
    for number in range(40):
        cat = Z[f"cat{number}"]
        graph.add((cat, rdflib.RDF.type, Z.Cat))
        graph.add((cat, Z.lives, rdflib.Literal("09", datatype=rdflib.XSD.int, normalize=False)))
        graph.add((cat, Z.eats, meal := rdflib.BNode()))
        graph.add((meal, rdflib.RDF.type, Z.Fish))
    return graph


@pytest.fixture
def zoo():
    with owlready2.World() as world:
        upper, ontology = (
            world.get_ontology("http://example.org/upper#"),
            world.get_ontology(str(Z)),
        )
    ontology.imported_ontologies.append(upper)
    with upper:
        being = type("Being", (owlready2.Thing,), {})
        animal = type("Animal", (being,), {})
    with ontology:
        cat = type("Cat", (animal,), {})
        cat.label = [owlready2.locstr("house\r\ncat", "en")]
        cat("tom")
    yield ontology
    world.close()


def test_an_unsaved_ontology_with_its_import_reviews_a_graph(zoo):
    before = len(zoo.world.graph)
    run = miner.Miner(animals(rdflib.Graph()), zoo).score(
        ["Cat SubClassOf Animal", "'house cat' SubClassOf Being", "Cat SubClassOf eats some Fish"]
    )
    assert [one.status for one in run] == ["asserted", "entailed", "new"]
    assert [one.confirmations for one in run] == [40, 40, 40]
    assert len(zoo.world.graph) == before


def test_an_ontology_alone_is_also_the_data(zoo):
    assert miner.Miner(ontology=zoo).score("Cat SubClassOf Animal")[0].reference == 1


def test_a_graph_gives_what_its_file_gives(tmp_path):
    graph = animals(rdflib.Graph())
    graph.serialize(tmp_path / "zoo.nt", "nt", encoding="utf-8")
    held, read = (miner.Miner(one, one).mine("Cat") for one in (graph, tmp_path / "zoo.nt"))
    assert [(one.id, one.confirmations, one.status) for one in held] == [
        (one.id, one.confirmations, one.status) for one in read
    ]
    assert any('"09"^^' in one.text for one in held)


def test_a_run_gives_graphs_that_say_what_its_files_say(tmp_path, monkeypatch):
    data = animals(rdflib.Graph())
    run = miner.Miner(data).mine("Cat")
    axioms, shapes = run.axioms_graph(), run.shapes_graph()
    run.export_axioms(tmp_path / "axioms.ttl")
    run.export_shapes(tmp_path / "shapes.ttl")
    monkeypatch.setattr(rdflib, "NORMALIZE_LITERALS", False)
    assert isomorphic(axioms, rdflib.Graph().parse(tmp_path / "axioms.ttl"))
    assert isomorphic(shapes, rdflib.Graph().parse(tmp_path / "shapes.ttl"))
    assert (Z.Cat, rdflib.RDFS.subClassOf, None) in axioms
    assert (Z.Cat, rdflib.RDFS.subClassOf, None) not in run.axioms_graph([])
    assert len(run.shapes_graph([])) == 0
    assert pyshacl.validate(data, shacl_graph=shapes)[0]
    data.remove((Z.cat0, Z.eats, None))
    assert not pyshacl.validate(data, shacl_graph=shapes)[0]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_named_graphs_are_chosen_and_bad_triples_are_named():
    dataset = rdflib.Dataset()
    animals(dataset.graph(Z.first))
    dataset.graph(Z.second).add((Z.extra, rdflib.RDF.type, Z.Cat))
    counted = "Cat SubClassOf eats some Fish"
    assert miner.Miner(dataset).score(counted)[0].reference == 41
    assert miner.Miner(dataset, graphs=[Z.first]).score(counted)[0].reference == 40
    with pytest.raises(miner.AxiomineError, match="no graph named urn:none"):
        miner.Miner(dataset, graphs=["urn:none"])
    dataset.graph(Z.second).add((rdflib.URIRef("urn:a> <b"), rdflib.RDF.type, Z.Cat))
    with pytest.warns(UserWarning, match="skipped 1 of its triples: .* is not an IRI"):
        assert miner.Miner(dataset).score(counted)[0].reference == 41
