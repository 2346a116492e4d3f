"""Sending one query politely: redirects, waiting when told to, and few requests at a time."""

from __future__ import annotations

import itertools
import math
import re
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from urllib.parse import urljoin, urlsplit, urlunsplit

from miner.errors import EndpointError, InputError
from miner.graph.endpoint.addresses import (
    Credentials,
    checked_address,
    may_share_credentials,
    shown_address,
)
from miner.graph.endpoint.faults import CutOff, OutOfTime, QueryFailed, ServerLost
from miner.graph.endpoint.query_log import QUERY_LOG
from miner.graph.endpoint.replies import Row, reason_in, rows_of
from miner.graph.endpoint.transport import Reply, Unreachable, build_request, exchange
from miner.jobs import POLL_SECONDS, Job
from miner.syntax.quantities import counted

PARALLEL_REQUESTS = 3
REQUEST_SECONDS = 120.0  # for a request that has no budget
TRIVIAL_QUERY_SECONDS = 30.0
MAX_RETRIES = 4
MAX_WAIT_SECONDS = 300

_MAX_REDIRECTS = 5
_FAILURES_BEFORE_A_CHECK = 3
_TRIVIAL_QUERY = "SELECT ?a WHERE { VALUES ?a { 1 } }"
_FIRST_BACKOFF_SECONDS = 0.25
_LONGEST_GET = 2000
_ONE_AT_A_TIME = {"query.wikidata.org"}
_REDIRECTS = (301, 302, 303, 307, 308)
_SELECT = re.compile(
    r'(?:PREFIX [\w.-]*: <[^<>\s]*>\s+|DEFINE sql:select-option "order"\s+)*SELECT\s'
)
_TIMED_OUT = re.compile(r"timed? ?out", re.IGNORECASE)
_reply_numbers = itertools.count(1)


@dataclass
class TimeBudget:
    """Seconds for one or more requests. Waiting for a turn or for a busy server is free."""

    seconds: float = math.inf


class Client:
    """May be used from several threads."""

    def __init__(
        self, address: str, graphs: Sequence[str] = (), credentials: Credentials | None = None
    ) -> None:
        self._chosen = self._address = checked_address(address)
        self._credentials = credentials
        self.address = shown_address(self._chosen)
        self.graphs = tuple(graphs)
        self.preamble = ""  # put before each query
        self.software = ""  # as the server names itself
        alone = urlsplit(self._chosen).hostname in _ONE_AT_A_TIME
        self.parallel = 1 if alone else PARALLEL_REQUESTS
        self._post = True
        self._turns = threading.Condition()
        self._running = 0
        self._failures_in_a_row = 0
        self._not_before = 0.0

    def select(self, query: str, job: Job, budget: TimeBudget | None = None) -> list[Row]:
        """The rows of one reply, which a row cap may have cut: see `Querier`."""
        if not _SELECT.match(query):
            raise InputError("only SELECT queries are sent to an endpoint")
        try:
            rows = self._retrying(query, job, budget or TimeBudget())
        except QueryFailed:
            self._failures_in_a_row += 1
            if self._failures_in_a_row >= _FAILURES_BEFORE_A_CHECK:
                self._check_that_it_answers(job)
            raise
        self._failures_in_a_row = 0
        return rows

    def _check_that_it_answers(self, job: Job) -> None:
        """A server that hangs, or died behind its proxy, would fail on each query in turn."""
        try:
            self._retrying(_TRIVIAL_QUERY, job, TimeBudget(TRIVIAL_QUERY_SECONDS))
        except QueryFailed as error:
            raise ServerLost(f"{self.address} no longer answers any query: {error}") from None
        self._failures_in_a_row = 0

    def _retrying(self, query: str, job: Job, budget: TimeBudget) -> list[Row]:
        rows, retries = None, 0
        while rows is None:
            try:
                with self._turn(job):
                    rows = self._attempt(self.preamble + query, job, budget, retries)
            except Unreachable as error:
                if retries:
                    raise ServerLost(f"cannot reach {self.address}: {error}") from None
                job.wait(_FIRST_BACKOFF_SECONDS)
            except CutOff:
                if retries:
                    raise
            retries += 1
        return rows

    def _attempt(self, query: str, job: Job, budget: TimeBudget, retries: int) -> list[Row] | None:
        """None if the server is busy and is to be asked again."""
        if budget.seconds <= 0:
            raise OutOfTime("the server did not answer in time")
        sent, started, outcome = datetime.now(), time.monotonic(), "stopped"
        seconds = REQUEST_SECONDS if math.isinf(budget.seconds) else budget.seconds
        try:
            reply = self._following_redirects(query, seconds, job)
            self.software = reply.headers.get("Server", "").strip()
            if self._must_wait(reply, retries):
                outcome = f"HTTP {reply.status}, to be sent again"
                return None
            rows = rows_of(reply, next(_reply_numbers))
            outcome = counted(len(rows), "row")
            return rows
        except EndpointError as error:
            outcome = self._without_secrets(str(error))
            raise type(error)(outcome) from None
        finally:
            budget.seconds -= time.monotonic() - started
            QUERY_LOG.add(sent, self.address, query, outcome)

    def _following_redirects(self, query: str, seconds: float, job: Job) -> Reply:
        address, deadline = self._address, time.monotonic() + seconds
        for _ in range(_MAX_REDIRECTS + 1):
            credentials = (
                self._credentials if may_share_credentials(self._chosen, address) else None
            )
            post = self._post or len(query) > _LONGEST_GET
            request = build_request(address, query, self.graphs, credentials, post)
            reply = exchange(request, deadline - time.monotonic(), job)
            if reply.status == 405 and post and len(query) <= _LONGEST_GET:
                self._post = False
            elif reply.status in _REDIRECTS and reply.headers.get("Location"):
                address = _redirected(address, reply.headers["Location"])
            else:
                if reply.status == 200:
                    self._address = address
                return reply
        raise EndpointError(f"{self.address} redirects more than {_MAX_REDIRECTS} times")

    def _must_wait(self, reply: Reply, retries: int) -> bool:
        if reply.status not in (429, 503):
            return False
        asked = _retry_after(reply)
        if asked is None and _TIMED_OUT.search(reason_in(reply)):
            return False  # QLever and Fuseki say so when the query itself took too long
        seconds = _FIRST_BACKOFF_SECONDS * 2**retries if asked is None else asked
        with self._turns:
            self.parallel = 1
            self._not_before = max(self._not_before, time.monotonic() + seconds)
        if retries >= MAX_RETRIES:
            raise ServerLost(
                f"{self.address} is still busy after {MAX_RETRIES} retries (HTTP {reply.status})"
            )
        return True

    @contextmanager
    def _turn(self, job: Job) -> Iterator[None]:
        with self._turns:
            while (
                wait := self._not_before - time.monotonic()
            ) > 0 or self._running >= self.parallel:
                if wait > MAX_WAIT_SECONDS:
                    raise ServerLost(f"{self.address} asks us to wait {wait / 60:.0f} minutes")
                if wait > 1:
                    job.progress(f"The server is busy; asking again in {wait:.0f} s")
                job.check()
                self._turns.wait(POLL_SECONDS)
            self._running += 1
        try:
            job.check()
            yield
        finally:
            with self._turns:
                self._running -= 1
                self._turns.notify()

    def _without_secrets(self, message: str) -> str:
        """Error pages may repeat the request."""
        secrets = [urlsplit(self._chosen).query]
        if self._credentials:
            secrets += [self._credentials.header.partition(" ")[2], self._credentials.secret]
        for secret in filter(None, secrets):
            message = message.replace(secret, "…")
        return message


def _redirected(address: str, location: str) -> str:
    try:
        parts = urlsplit(checked_address(urljoin(address, location)))
    except (InputError, ValueError):
        raise EndpointError("the server redirects to an address that is not plain HTTP") from None
    if parts.scheme == "http" and address.startswith("https:"):
        raise EndpointError("the server redirects from HTTPS to unencrypted HTTP")
    # The query is sent again whole, so a copy of it in the new address must go.
    ours = ("query=", "default-graph-uri=")
    kept = [pair for pair in parts.query.split("&") if not pair.startswith(ours)]
    return urlunsplit(parts._replace(query="&".join(kept)))


def _retry_after(reply: Reply) -> float | None:
    text = reply.headers.get("Retry-After", "").strip()
    if text.isdecimal():
        return float(text)
    try:
        moment = parsedate_to_datetime(text)
    except ValueError:
        return None
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
