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
from urllib.parse import parse_qsl, unquote, urljoin, urlsplit, urlunsplit
from urllib.request import getproxies

from miner.errors import EndpointError, InputError
from miner.graph.endpoint.access import Credentials, Digest, secret_finder
from miner.graph.endpoint.addresses import (
    checked_address,
    keys_in,
    may_share_credentials,
    shown_address,
    timeout_form,
    timeout_parameter,
    with_keys,
)
from miner.graph.endpoint.faults import CutOff, OutOfTime, QueryFailed, QueryRefused, ServerLost
from miner.graph.endpoint.query_log import QUERY_LOG
from miner.graph.endpoint.replies import Row, rows_of, says_timed_out
from miner.graph.endpoint.transport import XML_FIRST, Reply, Unreachable, build_request, exchange
from miner.jobs import POLL_SECONDS, Job
from miner.syntax.quantities import counted

PARALLEL_REQUESTS = 3
REQUEST_SECONDS = 120.0  # for a request that has no budget
TRIVIAL_QUERY_SECONDS = 30.0
MAX_RETRIES = 4
MAX_WAIT_SECONDS = 300
THROTTLED_SECONDS = 60  # after a 429 that does not say how long, as Wikidata asks

_MAX_REDIRECTS = 5
_MOST_ROUNDS = 3  # with an old Digest challenge, with none, and with the new one
_FAILURES_BEFORE_A_CHECK = 3
_TRIVIAL_QUERY = "SELECT ?a WHERE { VALUES ?a { 1 } }"
_FIRST_BACKOFF_SECONDS = 0.25
_SHORT_GET = 2000  # characters of a query that any server takes in an address
_SHORTEST_HIDDEN = 8  # a parameter's value that is as long may be a key, whatever its name
_WIKIDATA = re.compile(r"query[\w-]*\.wikidata\.org")
_NOT_ABOUT_THE_METHOD = (401, 407, 429, 502, 503, 504)
_REDIRECTS = (301, 302, 303, 307, 308)
_TOO_LONG_FOR_GET = "the server takes only GET requests, and the query is too long for one"
_SELECT = re.compile(
    r"(?:(?:PREFIX [\w.-]*:|DEFINE input:default-graph-exclude) <[^<>\s]*>\s+"
    r'|DEFINE sql:select-option "order"\s+)*SELECT\s'
)
_reply_numbers = itertools.count(1)


@dataclass
class TimeBudget:
    """The seconds left for one or more requests. Waiting for a turn or a busy server is free."""

    seconds: float = math.inf


class Client:
    """A sender of queries to one endpoint. It may be used from several threads."""

    def __init__(
        self, address: str, graphs: Sequence[str] = (), credentials: Credentials | None = None
    ) -> None:
        self._credentials = credentials = credentials or Credentials()
        address = checked_address(address)
        keys_in_address = {name: key for name, key in keys_in(address).items() if key}
        self._chosen = self._address = checked_address(
            with_keys(address, {**credentials.keys, **keys_in_address})
        )
        self._secrets = secret_finder([*credentials.secrets, *_secrets_on_the_way(self._chosen)])
        self.address = shown_address(self._chosen)
        self.graphs = tuple(graphs)
        self.parameters: dict[str, str] = {}  # sent with each query
        self.prefers_xml = False
        self.software = ""  # as the server names itself
        self.timeout_form: str | None = None  # None until the server has answered
        is_wikidata = bool(_WIKIDATA.fullmatch(urlsplit(address).hostname or ""))
        self.parallel = 1 if is_wikidata else PARALLEL_REQUESTS
        self.lacks_contact = is_wikidata and not credentials.contact
        self._digest: Digest | None = None
        self._post = True
        self._too_long = math.inf  # the shortest query that did not fit in an address
        self._turns = threading.Condition()
        self._running = 0
        self._failures_in_a_row = 0
        self._not_before = 0.0

    def select(self, query: str, job: Job, budget: TimeBudget | None = None) -> list[Row]:
        """Return the rows of one reply, which a row cap may have cut: see `Querier`."""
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
        """Raise `ServerLost` if even a trivial query fails.

        A server that hangs, or died behind its proxy, would fail on each query in turn.
        """
        try:
            self._retrying(_TRIVIAL_QUERY, job, TimeBudget(TRIVIAL_QUERY_SECONDS))
        except QueryFailed as error:
            raise ServerLost(f"{self.address} no longer answers any query: {error}") from None
        self._failures_in_a_row = 0

    def _retrying(self, query: str, job: Job, budget: TimeBudget) -> list[Row]:
        """Return a query's rows, asking again after a busy reply and once after a broken one."""
        rows, retries = None, 0
        while rows is None:
            try:
                with self._turn(job):
                    rows = self._attempt(query, job, budget, retries)
            except Unreachable as error:
                if retries:
                    raise ServerLost(f"cannot reach {self.address}: {error}") from None
                job.wait(_FIRST_BACKOFF_SECONDS)
            except CutOff:
                self.prefers_xml = False  # which cannot hold every character
                if retries:
                    raise
            retries += 1
        return rows

    def _attempt(self, query: str, job: Job, budget: TimeBudget, retries: int) -> list[Row] | None:
        """Send and log the query once. Return None if a busy server is to be asked again."""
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
            outcome = self._secrets.sub("…", str(error))
            raise type(error)(outcome) from None
        finally:
            budget.seconds -= time.monotonic() - started
            QUERY_LOG.add(sent, self.address, query, outcome)

    def _following_redirects(self, query: str, seconds: float, job: Job) -> Reply:
        address, deadline = self._address, time.monotonic() + seconds
        for _ in range(_MAX_REDIRECTS + 1):
            reply = self._negotiated(address, query, deadline, job)
            if reply.status not in _REDIRECTS or not reply.headers.get("Location"):
                if reply.status == 200:
                    self._address = address
                return reply
            address = _redirected(address, reply.headers["Location"])
        raise EndpointError(f"{self.address} redirects more than {_MAX_REDIRECTS} times")

    def _negotiated(self, address: str, query: str, deadline: float, job: Job) -> Reply:
        """Send the query, and learn from the first replies whether the server needs GET."""
        reply = self._send_until_accepted(address, query, self._post, deadline, job)
        if self.timeout_form is not None:
            return reply
        # Servers and their proxies refuse POST with all kinds of status, and with their home page.
        is_refusal = reply.status >= 400 and reply.status not in _NOT_ABOUT_THE_METHOD
        if (is_refusal and not says_timed_out(reply)) or _is_a_page(reply):
            by_get = self._send_until_accepted(address, query, False, deadline, job)
            if (by_get.status < 400 and not _is_a_page(by_get)) or reply.status in (405, 501):
                self._post, reply = False, by_get
        if reply.status == 200:
            self.timeout_form = timeout_form(address, reply)
        return reply

    def _send_until_accepted(
        self, address: str, query: str, post: bool, deadline: float, job: Job
    ) -> Reply:
        """Send the query, and again after a Digest challenge or a refusal of our timeout."""
        digest = self._digest
        for _ in range(_MOST_ROUNDS):
            reply = self._send(address, query, post, digest, deadline, job)
            is_denied = reply.status in (400, 403)
            if reply.status == 401 and self._credentials.is_digest and self._trusts(address):
                digest = self._digest = Digest.asked_in(reply.headers, self._credentials)
            elif is_denied and self.timeout_form and b"timeout" in reply.body.lower():
                self.timeout_form = ""  # it allows less, and so has a limit of its own
            else:
                break
        return reply

    def _send(
        self, address: str, query: str, post: bool, digest: Digest | None, deadline: float, job: Job
    ) -> Reply:
        """Make one HTTP exchange, and remember the length of a query that was too long for GET."""
        is_long = not post and len(query) > _SHORT_GET
        if is_long and len(query) >= self._too_long:
            raise QueryRefused(_TOO_LONG_FOR_GET)
        credentials, seconds = self._credentials, deadline - time.monotonic()
        headers = credentials.secret_headers if self._trusts(address) else {}
        if self.prefers_xml:
            headers["Accept"] = XML_FIRST
        parameters = self._parameters_for(address, seconds)
        request = build_request(address, query, parameters, headers, credentials.contact, post)
        sign = digest.answer if digest and self._trusts(address) else None
        try:
            reply = exchange(request, seconds, job, sign)
        except Unreachable:
            if is_long:  # some servers hang up on a long address
                raise QueryRefused(_TOO_LONG_FOR_GET) from None
            raise
        if is_long and reply.status in (414, 431):
            self._too_long = min(self._too_long, len(query))
            raise QueryRefused(_TOO_LONG_FOR_GET)
        return reply._replace(secrets=self._secrets)

    def _parameters_for(self, address: str, seconds: float) -> list[tuple[str, str]]:
        """Return the chosen graphs, and those of our parameters that the address does not set."""
        ours = timeout_parameter(self.timeout_form or "", seconds) | self.parameters
        in_address = dict(parse_qsl(urlsplit(address).query))
        parameters = [("default-graph-uri", graph) for graph in self.graphs]
        return parameters + [
            (name, value) for name, value in ours.items() if name not in in_address
        ]

    def _trusts(self, address: str) -> bool:
        """Tell whether credentials may be sent to the address."""
        return may_share_credentials(self._chosen, address)

    def _must_wait(self, reply: Reply, retries: int) -> bool:
        """Tell whether the server is busy. If so, hold back all requests and then send one at a
        time.
        """
        if reply.status not in (429, 503):
            return False
        asked = _retry_after(reply)
        if asked is None and says_timed_out(reply):
            return False  # QLever and Fuseki say so when the query itself took too long
        usual = THROTTLED_SECONDS if reply.status == 429 else _FIRST_BACKOFF_SECONDS * 2**retries
        seconds = usual if asked is None else asked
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
        """Wait until a request may be sent, and count it as running for the length of the block."""
        with self._turns:
            while True:
                wait = self._not_before - time.monotonic()
                if wait <= 0 and self._running < self.parallel:
                    break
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


def _secrets_on_the_way(address: str) -> Iterator[str]:
    """Yield what may be a secret in the address or in a proxy's, as written and unquoted."""
    values = (parameter.partition("=")[2] for parameter in urlsplit(address).query.split("&"))
    long_values = (
        value for value in values if len(value) >= _SHORTEST_HIDDEN and "://" not in unquote(value)
    )
    proxy_passwords = re.findall(r"[^\s:/]+:([^\s/]+)@", " ".join(getproxies().values()))
    for secret in (*keys_in(address).values(), *long_values, *proxy_passwords):
        yield from (secret, unquote(secret))


def _is_a_page(reply: Reply) -> bool:
    return reply.status == 200 and "html" in reply.headers.get_content_type()


def _redirected(address: str, location: str) -> str:
    """Return the address that a redirect leads to, unless it is unsafe to follow."""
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
    """Return the seconds that the reply asks us to wait, if it says."""
    text = reply.headers.get("Retry-After", "").strip()
    if text.isdecimal():
        return float(text)
    try:
        moment = parsedate_to_datetime(text)
    except ValueError:
        return None
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
