"""A statement whose subject is a literal is skipped, and the rest of its file is read."""

import pytest
import rdflib

from miner.errors import InputError
from miner.graph.loading import load_graph
from miner.jobs import Job
from miner.ontology.opening import open_ontology
from tests.support.commands import axiomine
from tests.support.graphs import EX, HEADER

TEXT = f"""{HEADER}:A a owl:Class ; rdfs:subClassOf :B .
"a. b"@en :p "c. d", 1.5 ; :q :r .
:B a owl:Class .
12 :p :q . \"\"\"two
lines\"\"\"^^xsd:token :p :q .
:C a owl:Class .
"""


def test_data_and_ontologies_have_what_rdflib_reads_of_the_rest(tmp_path):
    (path := tmp_path / "odd.ttl").write_text(TEXT)
    expected = {
        tuple(node.n3() for node in triple)
        for triple in rdflib.Graph().parse(path)
        if not isinstance(triple[0], rdflib.Literal)
    }
    for read in (
        lambda job: load_graph([path], job),
        lambda job: open_ontology(path, job).files[0].triples,
    ):
        job = Job()
        assert set(read(job)) == expected
        first, *others = [text for text in job.warnings if "cannot be a subject" in text]
        assert f"line {HEADER.count(chr(10)) + 2}" in first and len(others) == 2


def test_editing_keeps_the_statement(tmp_path):
    (path := tmp_path / "odd.ttl").write_text(TEXT)
    assert axiomine("add", path, "--axiom", "C SubClassOf B").status == 0
    assert (EX.C, EX.B) in open_ontology(path, Job()).hierarchy.edges
    assert axiomine("remove", path, "--axiom", "C SubClassOf B").status == 0
    assert path.read_text() == TEXT


def test_another_fault_after_it_is_still_an_error(tmp_path):
    (path := tmp_path / "odd.ttl").write_text(TEXT + ":D :p .")
    with pytest.raises(InputError, match="bad Turtle"):
        load_graph([path], Job())
