"""The page of an endpoint has sizes and examples, and its run file costs no query."""

from miner.jobs import Job
from miner.ontology.ontology import Ontology
from miner.reports.run_file import Run
from miner.reports.schema.background import Use
from miner.syntax.functional.reader import parse_axiom
from miner.workflows.data.sources import DataSource
from miner.workflows.schema.schemas import schema_of, with_schema
from miner.workflows.workspace import assembled
from tests.support.endpoints import opened, served
from tests.support.graphs import EX, triples_of

DATA = ':a a :City ; rdfs:label "Aa" ; :near :b . :b a :City ; rdfs:label "Bb" .'


def test_sizes_and_examples_are_asked_for_only_with_a_job(server, monkeypatch):
    remote = opened(served(server, triples_of(DATA), way="server"))
    ontology = Ontology(
        axioms=frozenset({parse_axiom(f"ObjectPropertyDomain({EX.near} {EX.City})")}),
        classes=frozenset({EX.City}),
        object_properties=frozenset({EX.near}),
    )
    workspace, run = assembled(ontology, DataSource(), remote, Job()), Run("survey", {}, [])
    asked = schema_of(with_schema(run, workspace, Job()))
    assert asked.sizes == {EX.City: 2}
    assert asked.uses == {EX.City: {EX.near: Use(None, "Aa", "Bb")}}
    monkeypatch.setattr(remote, "querier", None)
    silent = schema_of(with_schema(run, workspace))
    assert silent.sizes == {EX.City: None} and silent.lines == asked.lines
