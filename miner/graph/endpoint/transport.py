"""One HTTP exchange that has a deadline and can be stopped, whatever the server does."""

from __future__ import annotations

import re
import socket
import ssl
import threading
import time
import urllib.request
import zlib
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from email.message import Message
from functools import cache
from http.client import HTTPException, IncompleteRead
from typing import TYPE_CHECKING, Any, NamedTuple

from miner.errors import EndpointError
from miner.graph.endpoint.faults import CutOff, OutOfTime, QueryFailed
from miner.jobs import POLL_SECONDS, Job
from miner.version import VERSION

if TYPE_CHECKING:
    from SPARQLWrapper import SPARQLWrapper

PROXY_DENIES = (
    "the proxy asks for a user and password (HTTP 407); give them in https_proxy or http_proxy, "
    "as http://user:password@host:port"
)
XML_FIRST = "application/sparql-results+xml, application/sparql-results+json;q=0.9"
MAX_REPLY_BYTES = 128 << 20

_CHUNK_BYTES = 1 << 16
_GZIP_FORMAT = 16 + zlib.MAX_WBITS
_ACCEPTED = (
    "application/sparql-results+json, application/sparql-results+xml;q=0.9, application/json;q=0.2"
)

Signer = Callable[[str, str], str]  # from a request's method and target to its Authorization


class Unreachable(EndpointError):
    """The server gave no connection, or closed it before any reply."""


class Reply(NamedTuple):
    """An HTTP response, read whole."""

    status: int
    headers: Message
    body: bytes
    secrets: re.Pattern[str] | None = None  # which its words may repeat


def build_request(
    address: str,
    query: str,
    parameters: Sequence[tuple[str, str]],
    headers: Mapping[str, str],
    contact: str,
    post: bool,
) -> SPARQLWrapper:
    """Return the request for a SELECT query, ready to be sent."""
    from SPARQLWrapper import GET, JSON, POST, SPARQLWrapper

    about = "; ".join(filter(None, [contact, "mines OWL axioms and SHACL shapes; read-only"]))
    agent = f"Axiomine/{VERSION} ({about}) SPARQLWrapper"
    wrapper = SPARQLWrapper(address, returnFormat=JSON, agent=agent)
    wrapper.setOnlyConneg(True)
    wrapper.setMethod(POST if post else GET)
    # Not setQuery, which guesses the form from the text and sends an update if it sees one.
    wrapper.queryString, wrapper.queryType = query, "SELECT"
    for name, value in parameters:
        wrapper.addParameter(name, value)
    for name, value in {"Accept": _ACCEPTED, "Accept-Encoding": "gzip", **headers}.items():
        wrapper.addCustomHttpHeader(name, value)
    return wrapper


def exchange(request: SPARQLWrapper, seconds: float, job: Job, sign: Signer | None = None) -> Reply:
    """Send a request and return its reply, unless the time runs out or the job is cancelled.

    Any status is a reply: redirects and errors are the caller's to judge.
    """
    _take_over_opening()
    attempt = _Attempt(request, seconds, sign)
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
    """A thread that makes one request, and whose connection another thread can close."""

    def __init__(self, request: SPARQLWrapper, seconds: float, sign: Signer | None) -> None:
        super().__init__(name="endpoint request", daemon=True)
        self._request = request
        self._seconds = seconds
        self._sign = sign
        self._sockets: list[socket.socket] = []
        self._abandoned = False
        self.outcome: Reply | Exception = OutOfTime("the server did not answer in time")

    def run(self) -> None:
        try:
            response = self._request.query().response
        except (OSError, HTTPException, ValueError) as error:
            self.outcome = _failure(getattr(error, "reason", error))
            return
        try:
            with response:
                self.outcome = Reply(response.status, response.headers, _body(response))
        except (OSError, HTTPException, zlib.error):
            self.outcome = CutOff()
        except QueryFailed as error:
            self.outcome = error

    def hang_up(self) -> None:
        """Close the connection, which wakes the thread and tells the server that nobody waits."""
        self._abandoned = True
        for connected in self._sockets:
            with suppress(OSError):
                connected.shutdown(socket.SHUT_RDWR)

    def connected(self, connection: socket.socket) -> None:
        """Record a new socket, and close it at once if the attempt was given up meanwhile."""
        self._sockets.append(connection)
        if self._abandoned:
            self.hang_up()

    def open(self, request: urllib.request.Request) -> Any:
        """Open a request, and keep its socket to hang up on.

        It follows no redirect and raises for no status.
        """
        attempt, address = self, self._request.endpoint
        if request.data is None and "?" in address:  # SPARQLWrapper has added a second ?
            request.full_url = f"{address}&{request.full_url[len(address) + 1 :]}"
        if self._sign:
            request.add_header("Authorization", self._sign(request.get_method(), request.selector))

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


def _failure(reason: object) -> EndpointError:
    """Return the error to show for a connection that failed."""
    if "Tunnel connection failed: 407" in str(reason):
        return EndpointError(PROXY_DENIES)
    if isinstance(reason, ssl.SSLCertVerificationError):
        return Unreachable(
            f"its certificate is not trusted ({reason.verify_message}); for a private one, "
            "set SSL_CERT_FILE to the file of the authority that signed it"
        )
    return Unreachable(getattr(reason, "strerror", None) or str(reason))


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
    """Read and unpack a response's body, refusing one that is cut off or too large."""
    zipped = response.headers.get("Content-Encoding", "").lower() in ("gzip", "x-gzip")
    inflater = zlib.decompressobj(_GZIP_FORMAT)
    body = bytearray()
    while chunk := response.read(_CHUNK_BYTES):
        body += inflater.decompress(chunk, MAX_REPLY_BYTES + 1 - len(body)) if zipped else chunk
        if len(body) > MAX_REPLY_BYTES:
            raise QueryFailed(f"the server's reply is larger than {MAX_REPLY_BYTES >> 20} MB")
    if response.length or (zipped and response.status == 200 and not inflater.eof):
        raise IncompleteRead(b"")
    return bytes(body)
