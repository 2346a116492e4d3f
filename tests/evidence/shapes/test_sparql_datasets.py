"""SPARQL constraints that see more than the merged graph, beside rdflib."""

import pytest
import rdflib

from miner.api.in_memory import workspace_of
from miner.errors import InputError
from miner.evidence.shapes.findings import Trial
from miner.evidence.shapes.sparql import SparqlEngine
from miner.graph.index import Graph
from miner.graph.loading import load_graph
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.terms import literal
from miner.workflows.checking.shapes_files import open_shapes
from miner.workflows.checking.validation import validate
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import open_workspace
from tests.support.graphs import EX, HEADER

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")

TRIG = f"""{HEADER}
:a a :Crate ; :name "colour"@en-GB ; :slot [ :number 1 ], [ :number 1 ] ; :lid _:lid .
:b a :Crate ; :name "color"@en-US ; :slot [ :number 1 ], [ :number 2 ] .
:c a :Crate ; :name "Farbe"@DE .
:a {{ :x a :Draft . _:lid :state "open" }}
:b {{ :y a :Final . :b :seen true }}
"""
QUERIES = {
    "SELECT $this { GRAPH $this { ?s a :Draft } }": "a",
    "SELECT $this { GRAPH ?g { $this :seen ?when } }": "b",
    "SELECT $this { $this :lid ?lid . GRAPH :a { ?lid :state 'open' } }": "a",
    "SELECT $this { $this a :Crate FILTER NOT EXISTS { GRAPH $this { ?s ?p ?o } } }": "c",
    "SELECT $this { $this :name ?n FILTER (LANG(?n) != 'en-GB') }": "bc",
    "SELECT $this { $this :name ?n BIND (LANG(?n) AS ?t) FILTER REGEX(?t, '[A-Z]$') }": "abc",
    "SELECT $this ?value { $this :slot/:number ?value } GROUP BY ?value HAVING (COUNT(*) > 1)": "a",
    "SELECT $this { $this :slot ?slot } HAVING (COUNT(?slot) > 1)": "ab",
}
SHAPES = HEADER + "".join(
    f":S{number} sh:targetClass :Crate ; "
    f"sh:sparql [ sh:select {literal(f'PREFIX : <{EX}> {query}')} ] .\n"
    for number, query in enumerate(QUERIES)
)
EXPECTED = {
    (EX[f"S{number}"], EX[node]) for number, nodes in enumerate(QUERIES.values()) for node in nodes
}


def dataset():
    return rdflib.Dataset(default_union=True).parse(data=TRIG, format="trig")


def violations(workspace, folder):
    (folder / "shapes.ttl").write_text(SHAPES)
    validation = validate(open_shapes(folder / "shapes.ttl", Job()), workspace, Job())
    assert [counts.remark for counts in validation.counts] == [""] * len(QUERIES)
    return {
        (shape.name, result.focus)
        for number, shape in enumerate(validation.shapes)
        for result in validation.results(number, Job(), None)
    }


def test_rdflib_finds_the_expected_nodes():
    """pySHACL takes each graph by itself, so rdflib runs the queries that it would."""
    data = dataset()
    assert {
        (EX[f"S{number}"], EX[node])
        for number, query in enumerate(QUERIES)
        for node in "abc"
        if len(
            data.query(
                f"PREFIX : <{EX}> {query}", initBindings={"this": rdflib.URIRef(f"{EX}{node}")}
            ).bindings
        )
    } == EXPECTED


@pytest.mark.parametrize("syntax", ["trig", "nquads"])
def test_files(tmp_path, syntax):
    path = tmp_path / "data"
    path.write_text(TRIG if syntax == "trig" else dataset().serialize(format=syntax))
    assert violations(open_workspace(None, DataSource((str(path),)), Job()), tmp_path) == EXPECTED


def test_an_rdflib_dataset(tmp_path):
    assert violations(workspace_of(None, dataset(), DataSource(), Job()), tmp_path) == EXPECTED


def test_graphs_that_are_unknown_or_have_changed_are_never_a_pass(tmp_path):
    (path := tmp_path / "data.trig").write_text(TRIG)
    loaded = load_graph([path], Job())
    path.write_text(TRIG.replace(":Draft", ":Final"))
    query = sh.Sparql("SELECT $this { GRAPH $this { ?s ?p ?o } }")
    for graph, reason in ((loaded, "has changed"), (Graph.of(loaded), "not known")):
        with pytest.raises(InputError, match=reason):
            SparqlEngine(graph).failures(query, sh.Shape(frozenset()), [Trial(EX.a)], Job())
