"""The faults of servers and networks, played by a stand-in."""

import html
import json
import re
import shutil
import ssl
import subprocess
import threading
import time
import urllib.request
from urllib.parse import quote, quote_plus

import pyoxigraph
import pytest
from SPARQLWrapper import JSON, SPARQLWrapper

from miner.errors import EndpointError, InputError
from miner.graph.endpoint import access, transport
from miner.graph.endpoint import client as client_module
from miner.graph.endpoint.access import Credentials
from miner.graph.endpoint.addresses import may_share_credentials
from miner.graph.endpoint.client import Client, TimeBudget
from miner.graph.endpoint.faults import OutOfTime, QueryFailed, ServerLost
from miner.graph.endpoint.querier import Querier
from miner.graph.endpoint.query_log import QUERY_LOG
from miner.graph.endpoint.server import Server
from miner.jobs import Cancelled, Job
from tests.support.graphs import EX, triples_of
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


@pytest.mark.parametrize(
    "refusal", [(405,), (403,), (400,), (501,), (200, b"<html>", {"Content-Type": "text/html"})]
)
def test_a_server_that_refuses_post_gets_get_with_its_own_parameters_kept(server, refusal):
    server.fault = lambda request, handler: request.method == "POST" and handler.reply(*refusal)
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
        (lambda whole: (407, b""), "the proxy asks for a user"),
        (
            lambda whole: (500, b"Q\na.b.RunException: a.b.IOException: Full\n\tat a.b"),
            "500: Full\\)",
        ),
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


@pytest.mark.parametrize("echo", [str, quote, quote_plus, html.escape, json.dumps])
def test_no_part_of_an_echoed_secret_shows_wherever_the_message_is_cut(server, echo):
    password, key, header = 'Zq9<"wX é&Yj7', "Kk1+Vv2/Ww3", "Hh4Jj5Ll6"
    credentials = Credentials(password, "ann", headers={"X-Key": f"Key {header}"})
    client = Client(f"{server.address}?a=1&apikey={quote(key, safe='')}", (), credentials)
    for secret in (password, key, header):
        for before in (0, 193):
            body = f"{'.' * before} {echo(secret)} and on".encode()
            server.fault = lambda _, handler, body=body: handler.reply(404, body)
            with pytest.raises(EndpointError) as failure:
                subjects(client)
            shown = f"{failure.value}{QUERY_LOG.entries()[-1]}"
            assert "404" in shown and not re.search("Zq|Yj|Kk|Ww|Hh|Ll", shown)


def test_digest_gives_the_answer_of_its_standard(monkeypatch):
    """The example of RFC 7616, section 3.9.1."""
    challenge = (
        'realm="http-auth@example.org", qop="auth, auth-int", algorithm=SHA-256, '
        'nonce="7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v"'
    )
    ours = "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ"
    monkeypatch.setattr(access, "token_hex", lambda _: ours)
    digest = access.Digest(challenge, Credentials("Circle of Life", "Mufasa", is_digest=True))
    expected = "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"
    assert f'response="{expected}"' in digest.answer("GET", "/dir/index.html")


def test_a_429_that_names_no_time_is_waited_out_for_a_minute(server):
    server.fault = lambda _, handler: handler.reply(429)
    told = []
    job = Job(lambda progress: (told.append(progress.message), job.cancel()))
    with pytest.raises(Cancelled):
        subjects(Client(server.address), job)
    assert len(server.requests) == 1 and re.search(r"again in (60|5\d) s", told[0])


def test_xml_results_are_read_as_json_ones_are(server):
    def in_xml(request, cut=None):
        results = server.store.query(request.query)
        return results.serialize(format=pyoxigraph.QueryResultsFormat.XML)[:cut]

    server.add(triples_of(':a :q "<é> "@fr, 1.5, "" .'))
    client, query = Client(server.address), "SELECT * WHERE { ?s ?p ?o OPTIONAL { ?o ?p ?x } }"
    expected = client.select(query, Job())
    server.fault = lambda request, to: to.reply(200, in_xml(request), {"Content-Type": "text/xml"})
    assert client.select(query, Job()) == expected
    assert re.search(
        r"^application/sparql-results\+json, .*/json;q=0", server.requests[0].headers["Accept"]
    )
    server.fault = lambda request, to: to.reply(200, in_xml(request, -30))
    with pytest.raises(QueryFailed, match="cut off"):
        client.select(query, Job())


@pytest.mark.parametrize(
    ("path", "headers", "sent"),
    [
        ("", {}, None),
        ("", {"Fuseki-Request-Id": "1"}, ["10"]),
        ("/repositories/a", {}, ["10"]),
        ("", {"Server": "Virtuoso/07"}, ["10000"]),
        ("/qlever", {}, ["10s"]),
        ("/qlever?timeout=3s", {}, ["3s"]),
    ],
)
def test_a_server_is_told_our_deadline_in_its_own_unit(server, path, headers, sent):
    server.fault = lambda request, to: to.reply(200, server.answer(request.query), headers)
    client = Client(server.address + path)
    for _ in range(2):
        subjects(client, budget=TimeBudget(8.99))
    assert server.requests[-1].parameters.get("timeout") == sent


def test_a_deadline_that_the_server_forbids_is_left_out(server):
    server.fault = lambda request, to: "timeout" in request.parameters and to.reply(403, b"timeout")
    client = Client(f"{server.address}/qlever")
    assert subjects(client) == subjects(client) == subjects(client) == SUBJECTS
    assert len(server.requests) == 4


def test_a_private_certificate_is_trusted_once_it_is_named(server, tmp_path, monkeypatch):
    if not shutil.which("openssl"):
        pytest.skip("the openssl command makes the certificate")
    make = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=t -keyout key -out certificate"
    names = ["-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([*make.split(), *names], cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "certificate", tmp_path / "key")
    server.socket = context.wrap_socket(server.socket, server_side=True)
    client = Client(server.address.replace("http:", "https:"))
    with pytest.raises(ServerLost, match="SSL_CERT_FILE"):
        subjects(client)
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "certificate"))
    assert subjects(client) == SUBJECTS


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
