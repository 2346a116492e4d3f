"""What the user is shown when a server fails in the middle of the work."""

import json
from dataclasses import replace

import pytest

from miner.errors import EndpointError
from miner.evidence.extract import Extract
from miner.graph.endpoint.reply_cache import REPLY_CACHE
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.candidates import Basis, Tolerance
from miner.model.terms import literal
from miner.model.vocabulary import RDF
from miner.search.patterns.mining import mine
from miner.search.patterns.settings import MiningSettings
from miner.workflows.data import endpoints
from miner.workflows.data.sources import DataSource, Way
from miner.workflows.running.scoring import score_axioms
from miner.workflows.running.verification import can_verify, verify
from miner.workflows.workspace import open_workspace
from tests.support.commands import axiomine
from tests.support.endpoints import opened
from tests.support.graphs import EX, dataset_of, triples_of
from tests.support.stand_in import a_count_of, stand_in

TOWNS = [
    triple
    for number in range(60)
    for triple in triples_of(f':t{number} a :Town ; :name "T{number}" ; :in :r{number % 20} .')
] + [(EX[f"r{number}"], RDF.type, EX.Region) for number in range(19)]
IN_A_REGION = ax.SubClassOf(
    ex.Class(EX.Town), ex.SomeValuesFrom(ex.ObjectProperty(EX["in"]), ex.Class(EX.Region))
)
NO_ROWS = json.dumps({"results": {"bindings": []}}).encode()


@pytest.fixture
def server():
    with stand_in(TOWNS, row_cap=50) as running:
        yield running


def source_of(server, way="sample", **options):
    return DataSource((server.address,), way=way, **options)


def mined(data, job=None, **settings):
    found = mine(data, MiningSettings(EX.Town, **settings), job or Job())
    return {one.statement: one for one in found}


@pytest.mark.parametrize(
    ("play", "basis", "remark"),
    [
        (lambda to: to.reply(200, a_count_of(2), {"X-SQL-State": "S1TAT"}), "unfinished", "part"),
        (lambda to: to.reply(200, a_count_of(2)), "unfinished", "do not add up"),
        (lambda to: to.reply(200, NO_ROWS), "unfinished", "no count"),
        (lambda to: to.hang(), "unfinished", "within 1 s"),
        (lambda to: to.reply(400, b"EXISTS is not supported"), "unscorable", "not supported"),
    ],
)
def test_a_count_that_fails_says_so_and_spares_the_others(server, play, basis, remark):
    data = opened(source_of(server))
    data.time_cap = 1 if "within" in remark else 60
    server.fault = lambda request, to: (
        f"NOT EXISTS {{ ?node {EX['in']}" in request.query and play(to)
    )
    [failed] = data.count([IN_A_REGION], job := Job())
    assert bool(job.warnings) == (basis == "unfinished")
    assert (failed.basis, failed.reference) == (basis, 0)
    assert remark in failed.remark
    data.time_cap = 60
    _, other = data.count(
        [ax.OtherAxiom("X", "X()"), ax.SubClassOf(IN_A_REGION.sub, ex.THING)], Job()
    )
    assert (other.basis, other.confirmations) == (Basis.EXACT, 60)


def test_a_recursive_shape_cannot_be_compiled(server):
    inner = sh.node_shape(sh.on_path(EX["in"], sh.Node(sh.Reference(EX.S))))
    shape = sh.Shape(
        inner.constraints,
        targets=frozenset({sh.Target(sh.TargetKind.CLASS, EX.Town)}),
        definitions=frozenset({(EX.S, inner)}),
    )
    [counts] = opened(source_of(server)).count([shape], Job())
    assert counts.basis == Basis.UNSCORABLE
    assert "refer to each other" in counts.remark


def test_batches_are_halved_until_the_server_takes_them(server):
    data = opened(source_of(server))
    server.fault = lambda request, to: request.query.count("example.org/t") > 8 and to.reply(500)
    assert mined(data)[IN_A_REGION].counts == dataset_of(TOWNS).count([IN_A_REGION], Job())[0]


def test_a_server_that_takes_only_short_gets_is_mined_in_full(server):
    def short_gets_only(request, handler):
        is_long = len(request.query) > 2001
        return handler.reply(405) if request.method == "POST" else is_long and handler.reply(414)

    server.row_cap = None
    expected = mined(opened(source_of(server)))
    server.fault, server.requests = short_gets_only, []
    assert mined(opened(source_of(server))) == expected != {}
    assert sum(one.method == "POST" for one in server.requests) == 1
    assert any(len(one.query) > 2001 for one in server.requests)


def test_a_server_that_cannot_shuffle_is_sampled_in_runs_with_a_warning(server):
    data, job = opened(source_of(server)), Job()
    server.fault = lambda request, to: "MD5" in request.query and to.reply(500)
    [(_, excerpt)] = data.extracts(Extract((EX.Town,), depth=0, sample=30), job)
    assert len(excerpt.typed.scope) == 30
    assert "in runs" in job.warnings[0]


def test_a_lost_connection_keeps_what_was_found(server, tmp_path):
    server.fault = lambda request, _: EX.r3 in request.query  # closes without a reply
    server.add((EX[f"t{number}"], RDF.type, EX.Place) for number in range(60))
    run = tmp_path / "run.json"
    result = axiomine("mine", "--class=Town", "--data", server.address, "--way=sample", "-o", run)
    assert result.status == 0 and "incomplete" in result.err and "cannot reach" in result.err
    document = json.loads(run.read_text())
    assert not document["complete"]
    assert [one["reference"] for one in document["candidates"]] == [60]


def test_a_reused_sample_is_announced_until_the_cache_is_cleared(server):
    def confirmations(data, job):
        return mined(data, job, sample=59)[IN_A_REGION].counts.confirmations

    data, first, second, third = opened(source_of(server)), Job(), Job(), Job()
    before = confirmations(data, first)
    server.add([(EX.r19, RDF.type, EX.Region)])
    assert confirmations(data, second) == before < 59
    assert confirmations(opened(source_of(server)), third) == 59
    REPLY_CACHE.clear()
    assert confirmations(data, third) == 59
    assert not first.warnings and not third.warnings
    assert "reuses replies" in second.warnings[0]


def test_exact_counts_are_never_reused(server):
    def confirmations():
        [counted] = data.count([IN_A_REGION], Job())
        assert mined(data)[IN_A_REGION].counts == counted
        return counted.confirmations

    data = opened(source_of(server))
    assert confirmations() == 57
    server.add([(EX.r19, RDF.type, EX.Region)])
    assert confirmations() == 60


def test_verifying_makes_counts_exact_or_says_why_not(server):
    workspace = open_workspace(None, source_of(server), Job())
    sampled = list(mined(workspace.dataset, sample=20, min_support=0.7).values())
    assert {one.counts.basis for one in sampled} == {Basis.SAMPLED}
    server.fault = lambda request, to: EX.name in request.query and to.reply(500, b"Too hard")
    verified = list(verify(sampled, workspace, Tolerance(), Job()))
    for before, after in zip(sampled, verified, strict=True):
        if before.statement.sup.property.iri == EX.name:
            assert after.counts == before.counts and "Too hard" in after.notes[-1]
        else:
            assert [after.counts] == dataset_of(TOWNS).count([before.statement], Job())
    assert can_verify(verified, workspace)
    server.fault = lambda *_: False
    again = list(verify(verified, workspace, Tolerance(), Job()))
    assert not can_verify(again, workspace) and not any(one.notes for one in again)


def test_verifying_counts_the_breaches_anew(server):
    workspace = open_workspace(None, source_of(server), Job())
    at_most_one = ex.Cardinality(ex.Bound.MAX, 1, ex.ObjectProperty(EX["in"]), ex.THING)
    axiom = ax.SubClassOf(ex.Class(EX.Town), at_most_one)
    server.add([(EX.t0, EX["in"], EX.r7)])
    [scored] = score_axioms([axiom], workspace, Tolerance(), Job())
    sampled = replace(scored, counts=replace(scored.counts, basis=Basis.SAMPLED))
    server.add([(EX.t1, EX["in"], EX.r7), (EX.t2, EX["in"], EX.r7)])
    [verified] = verify([sampled], workspace, Tolerance(), Job())
    assert (sampled.breaches, verified.breaches) == (1, 3)
    assert verified.notes == ("3 of the instances have more values than are allowed.",)


def test_the_classes_are_listed_before_any_is_counted(server):
    workspace = open_workspace(None, source_of(server), Job())
    assert workspace.data_classes == (EX.Region, EX.Town)
    assert not any(EX.Town in one.query and RDF.type in one.query for one in server.requests)
    assert not any("GROUP BY" in one.query and RDF.type in one.query for one in server.requests)
    assert dict(workspace.dataset.class_sizes(Job())) == {EX.Region: 19, EX.Town: 60}


def test_the_kinds_of_properties_are_glimpsed_where_they_cannot_be_counted(server):
    server.fault = lambda request, to: "SUM(" in request.query and to.reply(500)
    assert opened(source_of(server)).properties(Job()) == dataset_of(TOWNS).properties(Job())


def test_an_iri_that_no_query_can_hold_is_never_sent_nor_taken_as_bare(server):
    odd = "http://example.org/r> } DROP ALL {"

    def with_odd_iri(request, handler):
        answer = server.answer(request.query)
        return handler.reply(200, answer.replace(b'http://example.org/r3"', f'{odd}"'.encode()))

    server.fault = with_odd_iri
    *_, (_, excerpt) = opened(source_of(server)).extracts(Extract((EX.Town,)), Job())
    assert excerpt.count([IN_A_REGION], Job())[0].confirmations == 57
    assert not any("DROP" in request.query for request in server.requests)


def shared_blank_nodes(count):
    return triples_of(
        "".join(
            f":a{n} :has _:b{n} . :c{n} :has _:b{n} . _:b{n} :size {n} . [] :about :a{n} ."
            for n in range(count)
        )
        + ":list :items (1 2 3) ."
    )


def test_a_download_keeps_blank_nodes_whole_under_a_row_cap():
    triples = shared_blank_nodes(30)
    with stand_in(triples, row_cap=11) as server:
        graph = opened(source_of(server, "auto")).graph

    def parts(graph):
        owners = list(graph.pairs(EX.has))
        return {
            size: sorted(owner for owner, held in owners if held == part)
            for part, size in graph.pairs(EX.size)
        }

    expected = dataset_of(triples).graph
    assert parts(graph) == parts(expected)
    assert (len(graph), graph.terms.is_blank.sum()) == (
        len(expected),
        expected.terms.is_blank.sum(),
    )


def test_blank_nodes_that_no_reply_can_hold_are_counted_on_the_server_instead():
    with stand_in(shared_blank_nodes(3), row_cap=6) as server:
        job = Job()
        assert "counted on the server" in opened(source_of(server, "auto"), job).description
        assert "do not fit in one reply" in job.warnings[0]
        with pytest.raises(EndpointError, match="cannot be downloaded"):
            opened(source_of(server, "download"))


def test_a_node_with_more_triples_than_the_row_cap_is_described_whole(server):
    server.add((EX.t0, EX.tag, literal(str(number))) for number in range(120))
    assert len(opened(source_of(server)).describe(EX.t0, Job())) == 123


@pytest.mark.parametrize(
    ("size", "page", "way"),
    [
        (200_000, 1000, Way.DOWNLOAD),
        (200_001, 1000, Way.SERVER),
        (1_000_000, 10_000, Way.DOWNLOAD),
        (5_000_001, 10_000, Way.SAMPLE),
        (None, 10_000, Way.SAMPLE),
    ],
)
def test_the_way_follows_the_size(size, page, way):
    assert endpoints.suitable_way(size, page) == way
