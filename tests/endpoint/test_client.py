"""The faults of servers and networks, played by a stand-in."""

import json
import threading
import time
import urllib.request

import pytest
from SPARQLWrapper import JSON, SPARQLWrapper

from miner.errors import EndpointError, InputError
from miner.graph.endpoint import client as client_module
from miner.graph.endpoint import transport
from miner.graph.endpoint.addresses import Credentials, may_share_credentials
from miner.graph.endpoint.client import Client, TimeBudget
from miner.graph.endpoint.faults import OutOfTime, QueryFailed, ServerLost
from miner.graph.endpoint.querier import Querier
from miner.graph.endpoint.query_log import QUERY_LOG
from miner.graph.endpoint.server import Server
from miner.jobs import Cancelled, Job
from tests.support.graphs import EX
from tests.support.servers import free_ports
from tests.support.stand_in import a_count_of, stand_in

TRIPLES = [(EX[f"s{number}"], EX.p, EX.o) for number in range(25)]
SUBJECTS = sorted(subject for subject, _, _ in TRIPLES)
QUERY = "SELECT ?s WHERE { ?s ?p ?o }"


@pytest.fixture
def server():
    with stand_in(TRIPLES) as running:
        yield running


def subjects(client, job=None, budget=None):
    return sorted(row["s"] for row in client.select(QUERY, job or Job(), budget))


def querier_on(server):
    return Querier(Server.probe(Client(server.address), Job()), Job())


def test_a_request_names_us_asks_for_gzip_and_carries_the_graphs(server):
    assert subjects(Client(f"{server.address}?key=1", ["urn:a", "urn:b"])) == SUBJECTS
    [request] = server.requests
    assert request.headers["User-Agent"].startswith("Axiomine/")
    assert request.headers["Accept-Encoding"] == "gzip"
    assert request.parameters == {
        "key": ["1"],
        "default-graph-uri": ["urn:a", "urn:b"],
        "query": [QUERY],
    }


def test_a_server_that_refuses_post_gets_get_with_its_own_parameters_kept(server):
    server.fault = lambda request, handler: request.method == "POST" and handler.reply(405)
    assert subjects(Client(f"{server.address}?key=1")) == SUBJECTS
    assert server.requests[-1].parameters == {"key": ["1"], "query": [QUERY]}


@pytest.mark.parametrize(
    "text", ["DROP ALL", "INSERT DATA { <a:a> <a:a> <a:a> }", "# SELECT \nCLEAR DEFAULT"]
)
def test_an_update_is_never_sent(server, text):
    with pytest.raises(InputError, match="only SELECT"):
        Client(server.address).select(text, Job())
    assert not server.requests


def test_retry_after_is_waited_for_and_requests_then_go_one_at_a_time(server):
    arrivals = []

    def throttle(request, handler):
        arrivals.append(time.monotonic())
        return len(arrivals) == 1 and handler.reply(429, headers={"Retry-After": 1})

    server.fault = throttle
    client = Client(server.address)
    assert subjects(client, budget=TimeBudget(60)) == SUBJECTS
    assert arrivals[1] - arrivals[0] >= 1
    assert client.parallel == 1


@pytest.mark.parametrize(
    ("delay", "requests", "message"),
    [
        ("0", client_module.MAX_RETRIES + 1, "still busy"),
        ("Wed, 21 Oct 2015 07:28:00 GMT", client_module.MAX_RETRIES + 1, "still busy"),
        ("7200", 1, "wait 120 minutes"),
    ],
)
def test_retries_are_bounded(server, delay, requests, message):
    server.fault = lambda _, handler: handler.reply(429, headers={"Retry-After": delay})
    with pytest.raises(EndpointError, match=message):
        subjects(Client(server.address))
    assert len(server.requests) == requests


def test_429_for_a_query_that_timed_out_is_not_retried(server):
    server.fault = lambda _, handler: handler.reply(429, b'{"exception": "Operation timed out"}')
    with pytest.raises(QueryFailed):
        subjects(Client(server.address))
    assert len(server.requests) == 1


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_a_redirect_keeps_the_query_and_gives_another_host_no_credentials(server, status):
    with stand_in(TRIPLES) as other:
        places = {"/sparql": "/moved", "/moved": f"{other.address}?query=stale"}
        server.fault = lambda request, handler: handler.reply(
            status, headers={"Location": places[request.path]}
        )
        client = Client(server.address, credentials=Credentials("s3cret"))
        assert subjects(client) == subjects(client) == SUBJECTS
    assert [one.headers["Authorization"] for one in server.requests] == ["Bearer s3cret"] * 2
    assert [(one.parameters["query"], one.headers["Authorization"]) for one in other.requests] == [
        ([QUERY], None)
    ] * 2


def test_credentials_follow_only_an_upgrade_to_https():
    assert may_share_credentials("http://a.example/x", "https://a.example/y")
    assert not may_share_credentials("https://a.example/x", "http://a.example/x")
    assert not may_share_credentials("https://a.example/x", "https://b.a.example/x")


def test_endless_redirects_and_redirects_to_files_are_errors(server, tmp_path):
    for place, message in (("/sparql", "more than 5 times"), (tmp_path.as_uri(), "not plain HTTP")):
        server.fault = lambda _, handler, to=place: handler.reply(302, headers={"Location": to})
        with pytest.raises(EndpointError, match=message):
            subjects(Client(server.address))


@pytest.mark.parametrize(
    ("play", "message"),
    [
        (lambda whole: (200, whole[:-20]), "cut off"),
        (lambda whole: (200, whole + b"\nQuery timed out"), "cut off"),
        (lambda whole: (200, whole, {"Content-Length": len(whole) + 9}), "cut off"),
        (lambda whole: (200, b"\x1f\x8b\x08", {"Content-Encoding": "gzip"}), "cut off"),
        (lambda whole: (200, whole, {"X-SQL-State": "S1TAT"}), "only part"),
        (lambda whole: (206, whole), "only part"),
        (lambda whole: (200, b""), "empty"),
        (lambda whole: (200, b'{"error": "no memory"}'), "no memory"),
        (lambda whole: (500, b"Out of memory\n\nSPARQL query:\nSELECT"), "500: Out of memory\\)"),
        (lambda whole: (401, b""), "check the authentication"),
        (lambda whole: (404, b""), "no SPARQL endpoint"),
        (
            lambda whole: (200, b"<html><h1>Please log in</h1>", {"Content-Type": "text/html"}),
            "a web page, not SPARQL results: Please log in$",
        ),
    ],
)
def test_a_reply_that_is_not_whole_gives_no_rows(server, play, message):
    server.fault = lambda request, handler: handler.reply(*play(server.answer(request.query)))
    with pytest.raises(EndpointError, match=message):
        subjects(Client(server.address))


def test_a_reply_that_breaks_off_is_asked_for_once_more(server):
    server.fault = lambda _, handler: len(server.requests) == 1 and handler.reply(200, b'{"head')
    assert subjects(Client(server.address)) == SUBJECTS


def test_a_budget_may_be_longer_than_the_usual_deadline(server, monkeypatch):
    monkeypatch.setattr(client_module, "REQUEST_SECONDS", 0)
    server.fault = lambda *_: time.sleep(0.1)
    assert subjects(Client(server.address), budget=TimeBudget(600)) == SUBJECTS


@pytest.mark.parametrize(("failing", "last_fault"), [("?p", QueryFailed), ("SELECT", ServerLost)])
def test_a_server_that_fails_on_every_query_is_lost(server, failing, last_fault):
    server.fault = lambda request, handler: failing in request.query and handler.reply(502)
    client = Client(server.address)
    for fault in (QueryFailed, QueryFailed, last_fault):
        with pytest.raises(fault, match="502"):
            subjects(client)


def test_a_busy_server_is_not_taken_for_a_standard_one(server):
    server.is_proxy = True
    server.fault = lambda request, handler: (
        "<bif:" in request.query and handler.reply(429, headers={"Retry-After": 0})
    )
    with pytest.raises(ServerLost):
        querier_on(server)


def test_a_reply_that_inflates_past_the_limit_is_refused(server, monkeypatch):
    monkeypatch.setattr(transport, "MAX_REPLY_BYTES", 1000)
    with pytest.raises(QueryFailed, match="larger than"):
        subjects(Client(server.address))


def test_the_deadline_holds_against_a_reply_that_trickles(server):
    def trickle(_, handler):
        handler.reply(200, headers={"Content-Length": 10**6})
        while not server.closing.wait(0.02):
            handler.wfile.write(b" ")
        return True

    server.fault = trickle
    with pytest.raises(OutOfTime):
        subjects(Client(server.address), budget=TimeBudget(0.3))


def test_stop_hangs_up_on_a_server_that_hangs(server):
    job, hung_up = Job(), threading.Event()

    def hang(_, handler):
        job.cancel()
        handler.hang()
        hung_up.set()
        return True

    server.fault = hang
    with pytest.raises(Cancelled):
        subjects(Client(server.address), job)
    assert hung_up.wait(30)  # long before the request's own deadline


def test_the_program_around_us_keeps_its_own_opener(server):
    opened = []

    class Noting(urllib.request.BaseHandler):
        def http_request(self, request):
            opened.append(request.full_url)
            return request

    urllib.request.install_opener(urllib.request.build_opener(Noting))
    try:
        assert subjects(Client(server.address)) == SUBJECTS
        assert not opened
        theirs = SPARQLWrapper(server.address, returnFormat=JSON)
        theirs.setQuery(QUERY)
        with theirs.query().response as response:
            assert response.status == 200
        assert len(opened) == 1
    finally:
        urllib.request.install_opener(None)


def test_a_closed_port_is_named():
    address = f"http://127.0.0.1:{free_ports(1)[0]}/sparql"
    with pytest.raises(EndpointError, match=f"cannot reach {address}: "):
        subjects(Client(address))


def test_proxy_settings_are_honoured(server, monkeypatch):
    with stand_in(TRIPLES) as proxy:
        monkeypatch.setenv("http_proxy", proxy.address.removesuffix("/sparql"))
        for exempt in ("", "127.0.0.1"):
            monkeypatch.setenv("no_proxy", exempt)
            assert subjects(Client(server.address)) == SUBJECTS
    assert len(proxy.requests) == len(server.requests) == 1


def test_the_log_holds_queries_and_outcomes_but_no_secret(server):
    credentials = Credentials("s3cret", "ann")
    client = Client(f"{server.address}?key=k3y", credentials=credentials)
    subjects(client)
    server.fault = lambda request, handler: handler.reply(
        500, f"{request.headers['Authorization']} s3cret key=k3y".encode()
    )
    with pytest.raises(QueryFailed) as failure:
        subjects(client)
    good, bad = QUERY_LOG.entries()[-2:]
    assert (good.query, good.outcome) == (QUERY, "25 rows")
    assert server.requests[0].headers["Authorization"] == "Basic YW5uOnMzY3JldA=="
    shown = f"{good}{bad}{failure.value}{credentials}"
    assert not any(secret in shown for secret in ("s3cret", "YW5u", "k3y"))


@pytest.mark.parametrize("row_cap", [2, 5, 24, 25, 26, None])
def test_paging_survives_a_silent_row_cap(server, row_cap):
    server.row_cap = row_cap
    querier = querier_on(server)
    assert querier.server.row_cap == row_cap
    assert querier.terms("?s", "?s ?p ?o") == SUBJECTS


def test_pages_that_overlap_are_fetched_again_in_order(server):
    def unstable(request, handler):
        if "OFFSET" in request.query and "ORDER BY" not in request.query:
            return handler.reply(200, server.answer(request.query.partition("OFFSET")[0]))

    server.row_cap, server.fault = 10, unstable
    assert querier_on(server).terms("?s", "?s ?p ?o") == SUBJECTS


@pytest.mark.parametrize("counted", [10, 15, 20])
def test_a_count_that_is_cut_short_does_not_end_the_pages(server, counted):
    server.row_cap = 10
    server.fault = lambda request, handler: (
        "COUNT" in request.query and handler.reply(200, a_count_of(counted))
    )
    with pytest.raises(QueryFailed, match=f"counts {counted} rows"):
        querier_on(server).terms("?s", "?s ?p ?o")


def test_pages_that_end_early_are_an_error(server):
    nothing = json.dumps({"results": {"bindings": []}}).encode()
    server.row_cap = 10
    server.fault = lambda request, handler: (
        "OFFSET 20" in request.query and handler.reply(200, nothing)
    )
    with pytest.raises(QueryFailed, match="counts 25 rows"):
        querier_on(server).terms("?s", "?s ?p ?o")
