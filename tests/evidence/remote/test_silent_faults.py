"""A server that falls short without saying so never yields a wrong exact count."""

import json

import pytest

from miner.evidence.extract import Extract
from miner.evidence.remote import catalogue, dataset
from miner.graph.endpoint.faults import TimedOut
from miner.jobs import Cancelled, Job
from miner.model.candidates import Basis
from miner.search.survey.surveying import SurveySettings, survey
from miner.workflows.data.sources import DataSource
from tests.support.endpoints import opened
from tests.support.graphs import EX, dataset_of, triples_of
from tests.support.reviewing import axiom, many
from tests.support.stand_in import a_count_of, stand_in

TOWNS = triples_of(
    ":City rdfs:subClassOf :Town . [] a :Town ."
    + many(":t# a :Town, :Kind# ; :in :r# . :r# a :Region .", 12)
    + many(":c# a :City, :Kind# ; :in :r# .", 8)
    + many(":v# a :Town, :Village .", 7)
)
HAS_A_REGION = axiom("SubClassOf(:Town ObjectSomeValuesFrom(:in :Region))")
AXIOMS = [
    HAS_A_REGION,
    *map(axiom, ["SubClassOf(:Town :City)", "DisjointClasses(:Town :Region)"]),
    *map(axiom, ["SubClassOf(:Town owl:Thing)", "SubClassOf(:Town :Region)"]),
]


@pytest.fixture
def server():
    with stand_in(TOWNS) as running:
        yield running


def sampled(server, job=None, **options):
    return opened(DataSource((server.address,), way="sample", **options), job)


def counted_on_a_sample(data):
    *_, (_, excerpt) = data.extracts(Extract((EX.Town,)), Job())
    return excerpt.count(AXIOMS, Job())


@pytest.mark.parametrize("most", [0, 5])
def test_counts_that_stop_short_are_unfinished(server, most):
    def stop_short(request, handler):
        reply = json.loads(server.answer(request.query))
        for count in (row["n"] for row in reply["results"]["bindings"] if "n" in row):
            count["value"] = str(min(int(count["value"]), most))
        return handler.reply(200, json.dumps(reply).encode())

    data = sampled(server)
    server.fault = stop_short
    assert {counts.basis for counts in data.count(AXIOMS, Job())} == {Basis.UNFINISHED}


def gives_up_on(server, words):
    server.fault = lambda request, to: words in request.query and to.give_up()


@pytest.mark.parametrize("words", ["?type", "?kind", "DISTINCT", "LIMIT"])
def test_an_empty_answer_to_a_query_that_timed_out_is_no_count(server, words):
    def stop_early(request, handler):
        """An aggregate that is stopped before its first match counts nothing."""
        if words in request.query and request.query.startswith("SELECT (COUNT"):
            return handler.reply(200, a_count_of(0))
        return words in request.query and handler.give_up()

    data, on_file = sampled(server), dataset_of(TOWNS).count(AXIOMS, Job())
    server.fault = stop_early
    for counts, right in zip(data.count(AXIOMS, Job()), on_file, strict=True):
        assert counts == right or counts.basis == Basis.UNFINISHED


def test_an_empty_answer_is_believed_only_if_the_server_got_to_its_end(server):
    data = sampled(server)
    assert data.describe(EX.nobody, Job()) == []
    gives_up_on(server, EX.t1)
    with pytest.raises(TimedOut, match="empty answer"):
        data.describe(EX.t1, Job())


def test_a_hierarchy_that_timed_out_is_not_an_empty_one(server):
    gives_up_on(server, "?child")
    assert "without its class hierarchy" in sampled(server).description


def test_a_row_cap_that_is_lowered_after_it_was_measured(server):
    data, on_file = sampled(server), dataset_of(TOWNS).count(AXIOMS, Job())
    server.row_cap = 4
    assert data.count(AXIOMS, Job()) == on_file
    server.row_cap = 30  # which still holds the sample, but not its triples
    assert counted_on_a_sample(data) == on_file


def test_a_sample_without_the_blank_instances_is_not_the_whole_class(server):
    data = sampled(server)
    server.fault = lambda request, to: "isBlank(?node)" in request.query and to.reply(500)
    counts = counted_on_a_sample(data)[0]
    assert (counts.reference, counts.basis) == (27, Basis.SAMPLED)


def test_a_fault_does_not_pass_for_a_hierarchy_that_is_too_large(server):
    server.fault = lambda request, to: "?child" in request.query and to.reply(500, b"Disk full")
    assert "without its class hierarchy" in sampled(server, job := Job()).description
    assert "hierarchy cannot be fetched" in job.warnings[0] and "Disk full" in job.warnings[0]
    assert sampled(server, asserted_only=True).count([HAS_A_REGION], Job())[0].reference == 20


def test_counts_without_the_hierarchy_say_so_wherever_the_data_is_named(server, monkeypatch):
    monkeypatch.setattr(catalogue, "MAX_SUBCLASS_STATEMENTS", 0)
    assert sampled(server).description.endswith("(sampled, without its class hierarchy)")


def test_a_class_that_no_query_can_name_is_left_out_with_a_warning(server):
    server.fault = lambda request, to: to.reply(
        200, server.answer(request.query).replace(b"/City", b"/Big City")
    )
    assert len(sampled(server, job := Job()).classes(Job())) == 15
    assert "do not count for its superclasses" in job.warnings[0]


def test_a_stopped_survey_keeps_most_of_what_was_counted(server, monkeypatch):
    monkeypatch.setattr(dataset, "MAX_DOWNLOADED_TRIPLES", 0)  # or it would be its own sample
    server.add(triples_of(many("".join(f":t# :p{one} :r# ." for one in range(12)), 12)))
    job, found = Job(), []
    server.fault = lambda request, _: (
        "COUNT" in request.query and EX.p9 in request.query and job.cancel()
    )
    with pytest.raises(Cancelled):
        found.extend(survey(sampled(server), SurveySettings(shapes=False), job))
    assert any(EX.p0 in str(candidate.statement) for candidate in found)
