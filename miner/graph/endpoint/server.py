"""An endpoint whose habits are known: its row cap, its dialect, the graphs that are its own."""

from __future__ import annotations

from dataclasses import dataclass, field
from urllib.parse import urlsplit

from miner.errors import EndpointError
from miner.graph.endpoint.client import TRIVIAL_QUERY_SECONDS, Client, TimeBudget
from miner.graph.endpoint.faults import OutOfTime, QueryFailed, ServerLost
from miner.graph.endpoint.patience import Patience
from miner.graph.endpoint.probes import dialect_of, switch_off_inference
from miner.jobs import Job
from miner.model.terms import literal
from miner.model.vocabulary import XSD
from miner.syntax.sparql.dialect import Dialect

LARGEST_PAGE = 10_000

_DIGITS = " ".join(map(str, range(10)))
_ROWS_WITHOUT_DATA = " ".join(f"VALUES ?{name} {{ {_DIGITS} }}" for name in "abcd")
_VIRTUOSO_GRAPHS = (
    "http://www.openlinksw.com/schemas/virtrdf#",
    "http://www.w3.org/ns/ldp#",
    "http://www.w3.org/2002/07/owl#",
    "http://localuriqaserver/sparql",
    "http://localhost:8890/sparql",
    "http://localhost:8890/DAV/",
)


@dataclass(frozen=True)
class Server:
    """A client, with what probing its endpoint showed."""

    client: Client
    page: int  # a reply with fewer rows than this was not cut by a row cap
    own_graphs: tuple[str, ...] = ()  # those that Virtuoso keeps for itself
    dialect: Dialect = field(default_factory=Dialect)
    patience: Patience = field(default_factory=Patience)

    @classmethod
    def probe(cls, client: Client, job: Job) -> Server:
        """Find out an endpoint's row cap and dialect.

        Not every server announces its cap, so it is measured, on rows that cost nothing.
        """
        query = f"SELECT ?a WHERE {{ {_ROWS_WITHOUT_DATA} }}"
        try:
            page = len(client.select(query, job, TimeBudget(TRIVIAL_QUERY_SECONDS)))
        except QueryFailed as error:
            raise EndpointError(f"{client.address}: {error}") from None
        if page < 2:
            raise EndpointError(f"{client.address} does not answer SPARQL 1.1 queries")
        if not _is_virtuoso(client, job):
            switch_off_inference(client, job)
            return cls(client, min(page, LARGEST_PAGE), (), dialect_of(client, page, job))
        client.prefers_xml = True  # which it writes three times as fast
        port = urlsplit(client.address).port or 80
        local = (f"http://localhost:{port}/sparql", f"http://localhost:{port}/DAV/")
        own_graphs = tuple(dict.fromkeys(_VIRTUOSO_GRAPHS + local))
        return cls(client, min(page, LARGEST_PAGE), own_graphs, Dialect(repeated_paths=False))

    @property
    def hidden_graphs(self) -> tuple[str, ...]:
        """The graphs that every query must leave out."""
        return () if self.client.graphs else self.own_graphs

    @property
    def row_cap(self) -> int | None:
        return self.page if self.page < LARGEST_PAGE else None

    @property
    def is_virtuoso(self) -> bool:
        return bool(self.own_graphs)


def _is_virtuoso(client: Client, job: Job) -> bool:
    """Tell whether the server is Virtuoso.

    Behind a proxy that hides its name, it is known by a function that only it has.
    """
    software = client.software.lower()
    if "virtuoso" in software or "oxigraph" in software:
        return "virtuoso" in software
    query = "SELECT (<bif:mod>(?a, 4) AS ?n) WHERE { VALUES ?a { 7 } }"
    try:
        rows = client.select(query, job, TimeBudget(TRIVIAL_QUERY_SECONDS))
    except (OutOfTime, ServerLost):
        raise  # a Virtuoso that is taken for a standard server gives wrong counts
    except EndpointError:
        return False
    return rows == [{"n": literal("3", XSD.integer)}]
