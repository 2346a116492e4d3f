"""One HTTP exchange that has a deadline and can be stopped, whatever the server does."""

from __future__ import annotations

import socket
import threading
import time
import urllib.request
import zlib
from collections.abc import Sequence
from contextlib import suppress
from email.message import Message
from functools import cache
from http.client import HTTPException, IncompleteRead
from typing import TYPE_CHECKING, Any, NamedTuple

from miner.errors import EndpointError
from miner.graph.endpoint.addresses import Credentials
from miner.graph.endpoint.faults import CutOff, OutOfTime, QueryFailed
from miner.jobs import POLL_SECONDS, Job
from miner.version import VERSION

if TYPE_CHECKING:
    from SPARQLWrapper import SPARQLWrapper

USER_AGENT = f"Axiomine/{VERSION} (mines OWL axioms and SHACL shapes; read-only) SPARQLWrapper"
MAX_REPLY_BYTES = 128 << 20

_CHUNK_BYTES = 1 << 16


class Unreachable(EndpointError):
    """No connection, or one that closed before any reply."""


class Reply(NamedTuple):
    status: int
    headers: Message
    body: bytes


def build_request(
    address: str, query: str, graphs: Sequence[str], credentials: Credentials | None, post: bool
) -> SPARQLWrapper:
    from SPARQLWrapper import GET, JSON, POST, SPARQLWrapper

    wrapper = SPARQLWrapper(address, returnFormat=JSON, agent=USER_AGENT)
    wrapper.setOnlyConneg(True)
    wrapper.setMethod(POST if post else GET)
    # Not setQuery, which guesses the form from the text and sends an update if it sees one.
    wrapper.queryString, wrapper.queryType = query, "SELECT"
    for graph in graphs:
        wrapper.addParameter("default-graph-uri", graph)
    wrapper.addCustomHttpHeader("Accept-Encoding", "gzip")
    if credentials:
        wrapper.addCustomHttpHeader("Authorization", credentials.header)
    return wrapper


def exchange(request: SPARQLWrapper, seconds: float, job: Job) -> Reply:
    """Any status is a reply: redirects and errors are the caller's to judge."""
    _take_over_opening()
    attempt = _Attempt(request, seconds)
    deadline = time.monotonic() + seconds
    attempt.start()
    try:
        while attempt.is_alive():
            job.check()
            if time.monotonic() > deadline:
                break
            attempt.join(POLL_SECONDS)
        outcome = attempt.outcome
    finally:
        attempt.hang_up()
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


class _Attempt(threading.Thread):
    def __init__(self, request: SPARQLWrapper, seconds: float) -> None:
        super().__init__(name="endpoint request", daemon=True)
        self._request = request
        self._seconds = seconds
        self._sockets: list[socket.socket] = []
        self._abandoned = False
        self.outcome: Reply | Exception = OutOfTime("the server did not answer in time")

    def run(self) -> None:
        try:
            response = self._request.query().response
        except (OSError, HTTPException, ValueError) as error:
            reason = getattr(error, "reason", error)
            self.outcome = Unreachable(getattr(reason, "strerror", None) or str(reason))
            return
        try:
            with response:
                self.outcome = Reply(response.status, response.headers, _body(response))
        except (OSError, HTTPException, zlib.error):
            self.outcome = CutOff()
        except QueryFailed as error:
            self.outcome = error

    def hang_up(self) -> None:
        """Wakes the thread, and tells the server that nobody waits for its answer."""
        self._abandoned = True
        for connected in self._sockets:
            with suppress(OSError):
                connected.shutdown(socket.SHUT_RDWR)

    def connected(self, connection: socket.socket) -> None:
        self._sockets.append(connection)
        if self._abandoned:
            self.hang_up()

    def open(self, request: urllib.request.Request) -> Any:
        """Follows no redirect, raises for no status, and keeps the socket to hang up on."""
        attempt, address = self, self._request.endpoint
        if request.data is None and "?" in address:  # SPARQLWrapper has added a second ?
            request.full_url = f"{address}&{request.full_url[len(address) + 1 :]}"

        class Watching(urllib.request.HTTPHandler, urllib.request.HTTPSHandler):
            def do_open(self, http_class: Any, *arguments: Any, **options: Any) -> Any:
                class Watched(http_class):
                    def connect(self) -> None:
                        super().connect()
                        attempt.connected(self.sock)

                return super().do_open(Watched, *arguments, **options)

        opener = urllib.request.OpenerDirector()
        for handler in (urllib.request.ProxyHandler(), Watching()):
            opener.add_handler(handler)
        # The socket's own timeout only ends a thread that could not be hung up on.
        return opener.open(request, timeout=self._seconds + 1)


@cache
def _take_over_opening() -> None:
    """SPARQLWrapper's `urlopener` follows redirects with the credentials, and cannot be stopped.

    It takes no other as an argument, so it is replaced, but only our own threads see a change.
    """
    from SPARQLWrapper import Wrapper

    usual = Wrapper.urlopener

    def urlopener(request: Any, *arguments: Any, **options: Any) -> Any:
        if isinstance(thread := threading.current_thread(), _Attempt):
            return thread.open(request)
        return usual(request, *arguments, **options)

    Wrapper.urlopener = urlopener  # type: ignore[assignment]


def _body(response: Any) -> bytes:
    zipped = response.headers.get("Content-Encoding", "").lower() in ("gzip", "x-gzip")
    inflater = zlib.decompressobj(16 + zlib.MAX_WBITS)
    body = bytearray()
    while chunk := response.read(_CHUNK_BYTES):
        body += inflater.decompress(chunk, MAX_REPLY_BYTES + 1 - len(body)) if zipped else chunk
        if len(body) > MAX_REPLY_BYTES:
            raise QueryFailed(f"the server's reply is larger than {MAX_REPLY_BYTES >> 20} MB")
    if response.length or (zipped and response.status == 200 and not inflater.eof):
        raise IncompleteRead(b"")
    return bytes(body)
