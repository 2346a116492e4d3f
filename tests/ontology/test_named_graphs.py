"""Additions go in the graph that holds the ontology, as rdflib reads the file."""

import json

import pytest
import rdflib

from tests.support.commands import axiomine
from tests.support.graphs import EX, HEADER
from tests.support.ontologies import new_lines

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")

OWL = "http://www.w3.org/2002/07/owl#"
DATA = ":data {\n  :tom a :Cat .\n  :Cat :seen true .\n}\n"
TRIG = f"""{HEADER}{DATA}GRAPH :schema {{
  :zoo a owl:Ontology .
  :Cat a owl:Class ;
    rdfs:label "cat" .
  :Pet a owl:Class
}}
:Cat :liked true .
"""
NODES = [{"@id": f"{EX}{name}", "@type": f"{OWL}Class"} for name in ("Cat", "Pet")]
FILES = {
    "a.trig": TRIG,
    "one-line.trig": f"{HEADER}:schema {{ :Cat a owl:Class . :Pet a owl:Class }}\n{DATA}",
    "a.nq": None,
    "a.jsonld": json.dumps([{"@id": f"{EX}schema", "@graph": NODES}], indent=2),
    "top.jsonld": json.dumps({"@id": f"{EX}schema", "@graph": NODES}, indent=2),
}


def sizes(path):
    graphs = rdflib.Dataset().parse(path).graphs()
    return {graph.identifier.n3(): len(graph) for graph in graphs}


@pytest.mark.parametrize("name", FILES)
def test_axioms_go_in_the_graph_of_the_ontology(tmp_path, name):
    text = FILES[name] or rdflib.Dataset().parse(data=TRIG, format="trig").serialize(
        format="nquads"
    )
    (path := tmp_path / name).write_text(text)
    before = sizes(path)
    axioms = ["SubClassOf(<EX#Cat> <EX#Pet>)", "SubClassOf(<EX#Pet> ObjectComplementOf(<EX#Toy>))"]
    options = [f"--axiom={axiom.replace('EX#', str(EX))}" for axiom in axioms]
    assert axiomine("add", path, *options, "--no-reason").status == 0
    assert sizes(path) == before | {EX.schema: before[EX.schema] + 5}
    assert new_lines(text, path.read_text())
    if name == "a.trig":
        assert "  :Cat a owl:Class ;\n    rdfs:subClassOf :Pet ;\n" in path.read_text()
        assert path.read_text().count("{") == 2
