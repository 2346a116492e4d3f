"""A loopback endpoint that plays the faults which the real servers cannot be made to."""

import gzip
import json
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pyoxigraph

from tests.support.graphs import ntriples

JSON = "application/sparql-results+json"


def a_count_of(number):
    row = {"n": {"type": "literal", "value": str(number)}}
    return json.dumps({"results": {"bindings": [row]}}).encode()


@dataclass
class Request:
    method: str
    path: str
    parameters: dict
    headers: Message

    @property
    def query(self):
        return self.parameters.get("query", [""])[0]


class StandIn(ThreadingHTTPServer):
    """Cuts replies at `row_cap` without a sign, and names blank nodes anew in each reply.

    `fault(request, handler)` sees each request first, and returns True if it has dealt with it.
    """

    def __init__(self, triples, row_cap):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}/sparql"
        self.row_cap = row_cap
        self.is_proxy = False
        self.requests = []
        self.fault = lambda request, handler: False
        self.closing = threading.Event()
        self.store = pyoxigraph.Store()
        self.add(triples)

    def add(self, triples):
        self.store.load(ntriples(triples), pyoxigraph.RdfFormat.N_TRIPLES)

    def answer(self, query):
        results = self.store.query(query).serialize(format=pyoxigraph.QueryResultsFormat.JSON)
        document = json.loads(results)
        rows = document["results"]["bindings"] = document["results"]["bindings"][: self.row_cap]
        labels = {}
        for value in (value for row in rows for value in row.values() if value["type"] == "bnode"):
            value["value"] = labels.setdefault(value["value"], f"b{len(labels)}")
        return json.dumps(document).encode()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        parts = urlsplit(self.path)
        parameters = parse_qs(f"{parts.query}&{body}")
        request = Request(self.command, parts.path, parameters, self.headers)
        self.server.requests.append(request)
        with suppress(ConnectionError):
            if "<bif:" in request.query and not self.server.is_proxy:
                self.reply(400, b"Unknown function")
            elif not self.server.fault(request, self):
                zipped = gzip.compress(self.server.answer(request.query), 1)
                self.reply(200, zipped, {"Content-Encoding": "gzip"})

    do_POST = do_GET

    def reply(self, status, body=b"", headers=None):
        self.send_response_only(status)
        usual = {"Content-Type": JSON, "Content-Length": len(body)}
        for name, value in {**usual, **(headers or {})}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)
        return True

    def give_up(self):
        """Answer as GraphDB does when a query times out: with no rows, and no error."""
        return self.reply(200, b'{"head": {"vars": []}, "results": {"bindings": []}}')

    def hang(self):
        """Until the client hangs up."""
        self.rfile.read(1)
        return True

    def log_message(self, *_):
        pass


@contextmanager
def stand_in(triples=(), row_cap=None):
    with StandIn(triples, row_cap) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
