"""A server on which, as on Wikidata, every query times out that reads a whole class or graph."""

import json
import re
import threading

import pytest

from miner.evidence.extract import Extract
from miner.evidence.scoring import score
from miner.graph.endpoint import patience
from miner.jobs import Job
from miner.model.candidates import Basis, Tolerance
from miner.model.vocabulary import RDF
from miner.workflows.data import endpoints
from miner.workflows.data.sources import DataSource
from miner.workflows.running.verification import verify
from miner.workflows.workspace import open_workspace
from tests.support.commands import axiomine
from tests.support.endpoints import opened
from tests.support.graphs import EX, dataset_of, triples_of
from tests.support.reviewing import axiom, many
from tests.support.stand_in import stand_in
from tests.support.window import new_user, user, wait_until

__all__ = ["new_user", "user"]

GRAPH = triples_of(
    ':Town rdfs:subClassOf :Place ; rdfs:label "market town"@en . :lone a :Hamlet .'
    + many(':t# a :Town ; :name "T#" ; :in :r . :r a :Region .', 400)
    + many(":u# a :Town, :Ruin ; :in :r .", 40)
)
TRACE = (
    b"SPARQL-QUERY: queryStr=SELECT\njava.util.concurrent.TimeoutException\n"
    b"\tat java.util.concurrent.FutureTask.get(FutureTask.java:205)\n"
)


def is_bounded(query):
    """It starts from given nodes, or reads no triples, or takes the first rows as they come."""
    is_given = re.search(r"VALUES (\?node|\?term|\?name|\?a|\(\?a)\b", query)
    is_plain = not re.search("COUNT|DISTINCT|ORDER BY|FILTER", query.replace("DISTINCT ?s ", ""))
    return is_given or (is_plain and ("LIMIT" in query or "?sign" in query))


@pytest.fixture
def huge():
    with stand_in(GRAPH, row_cap=100) as server:
        server.timeouts = []

        def time_out(request, handler):
            if not is_bounded(request.query):
                server.timeouts.append(request.query)
                return handler.reply(500, TRACE, {"Content-Type": "text/plain"})

        server.fault = time_out
        yield server


@pytest.mark.parametrize("name", ["market town", "Town", EX.Town])
def test_a_class_is_mined_with_all_its_counts_after_five_timeouts_at_most(huge, tmp_path, name):
    huge.add((EX[f"a{number}"], RDF.type, EX[f"A{number}"]) for number in range(300))
    huge.add((EX[f"t{number}"], RDF.type, EX.Ruin) for number in (1, 2))
    command = ["mine", "--class", name, "--min-support=0.7", "--data", huge.address]
    result = axiomine(*command, "-o", tmp_path / "run.json")
    assert result.status == 0 and "java" not in result.err and "hierarchy" in result.err
    run = json.loads((tmp_path / "run.json").read_text())
    assert run["complete"] and len(huge.timeouts) <= 5
    counts = {(one["reference"], one["confirmations"]) for one in run["candidates"]}
    assert counts == {(440, 440), (440, 400)}


def test_a_biased_sample_says_so_and_unknown_exceptions_are_no_zero(huge):
    workspace, job = open_workspace(None, DataSource((huge.address,)), Job()), Job()
    *_, (_, excerpt) = workspace.dataset.extracts(Extract((EX.Town,), sample=20), job)
    assert len(excerpt.typed.scope) == 20 and "the first that it lists" in job.warnings[0]
    statements = [
        axiom("SubClassOf(:Town :Region)"),
        axiom("SubClassOf(:Town ObjectSomeValuesFrom(ObjectInverseOf(:in) owl:Thing))"),
    ]
    for counts in excerpt.count(statements, job):
        assert (counts.reference, counts.basis) == (20, Basis.SAMPLED)
        assert counts.exceptions_text == "?" and not counts.knows_exceptions

    sampled = score(statements, excerpt, Tolerance(), job)
    assert {(one.ari, one.accepted) for one in sampled} == {(None, False)}
    huge.fault = lambda *_: False
    verified = [one.counts for one in verify(sampled, workspace, Tolerance(), Job())]
    assert verified == dataset_of(GRAPH).count(statements, Job())


def test_the_window_finds_an_unlisted_class_by_name_and_mines_it(huge, user, monkeypatch):
    monkeypatch.setattr(endpoints, "_QUICKLY_OPENED_TRIPLES", 100)
    time_out = huge.fault
    huge.fault = lambda request, to: (
        to.reply(200, b'{"results": {"bindings": []}}')
        if request.query.startswith("SELECT ?t WHERE")
        else time_out(request, to)
    )
    user.start(None, huge.address)
    assert not user.session.workspace.data_classes
    user.find("market town")
    user.press("run")
    user.show("All")
    user.select("'market town' SubClassOf name some xsd:string")
    assert user.window.evidence.misses.topLevelItemCount() == 40
    assert len(huge.timeouts) <= 5 + 2  # and one for each of the class's properties


def test_a_large_endpoint_can_be_used_while_it_is_still_being_counted(user, monkeypatch):
    monkeypatch.setattr(endpoints, "_QUICKLY_OPENED_TRIPLES", 100)
    session, may_count = user.session, threading.Event()
    with stand_in(GRAPH) as server:
        server.fault = lambda request, _: (
            request.query.endswith("WHERE { ?s ?p ?o . }") and not may_count.wait(60)
        )
        user.window.documents.opener.open_data(DataSource((server.address,)))
        wait_until(lambda: EX.Town in session.workspace.data_classes)
        session.select_classes([EX.Town])
        user.window.commands["run"].trigger()
        wait_until(lambda: any("Place" in text for text in user.cells()))
        assert not user.window.top_bar.size_label.text()
        may_count.set()
        user.settle()
        user.show("All")
    assert user.window.top_bar.size_label.text() == f"{len(set(GRAPH)):,} triples"
    assert session.workspace.data.whole and any("Place" in text for text in user.cells())


def test_counts_of_one_kind_are_given_up_for_one_run(huge):
    data = opened(DataSource((huge.address,)))
    data.server.client.parallel = 1
    statements = [axiom(f"FunctionalObjectProperty(:p{number})") for number in range(9)]
    for _ in range(2):
        huge.timeouts.clear()
        assert {one.basis for one in data.count(statements, Job())} == {Basis.UNFINISHED}
        assert len(huge.timeouts) == 3


def test_what_was_given_up_is_tried_again_later(huge, monkeypatch):
    data = opened(DataSource((huge.address,)))
    huge.timeouts.clear()
    assert not list(data.class_sizes(Job())) and not huge.timeouts
    huge.fault = lambda *_: False
    monkeypatch.setattr(patience, "MEMORY_SECONDS", 0)
    assert list(data.class_sizes(Job()))
