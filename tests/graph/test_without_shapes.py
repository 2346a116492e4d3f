"""The shapes in an ontology that is its own data are not data."""

import rdflib
import rdflib.compare

from miner.api.in_memory import workspace_of
from miner.jobs import Job
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import open_workspace
from tests.support.graphs import EX, HEADER, triples_of

OWN = ':Cat a owl:Class ; rdfs:label "cat" . :tom a :Cat ; :toys ( :ball ) ; :mood :calm .'
SHAPES = """
:CatShape a sh:NodeShape, owl:NamedIndividual ; sh:targetClass :Cat ; :author :ann ;
    sh:property [ sh:path :mood ; sh:in ( :calm :wild ) ; sh:or ( [ sh:class :Mood ] [] ) ] .
:Cat a sh:NodeShape ; sh:property [ sh:path ( :toys rdf:first ) ; sh:minCount 1 ] .
"""


def as_rdflib(triples):
    return rdflib.Graph().parse(data="".join(f"{s} {p} {o} .\n" for s, p, o in triples))


def test_only_the_shapes_are_left_out(tmp_path):
    (path := tmp_path / "cats.ttl").write_text(HEADER + OWN + SHAPES)
    source, given = DataSource((str(tmp_path),)), rdflib.Graph().parse(path)
    for workspace in (
        open_workspace(path, source, Job()),
        workspace_of(given, given, DataSource(), Job()),
    ):
        assert workspace.data_classes == (EX.Cat,)
        assert rdflib.compare.isomorphic(
            as_rdflib(workspace.data.graph), as_rdflib(triples_of(OWN))
        )
    # Shapes that are no ontology's can be validated and mined like any data.
    assert len(open_workspace(None, source, Job()).data.graph) == len(given)
