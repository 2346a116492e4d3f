"""Opening an endpoint in the way that suits its size, and testing one."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from miner.errors import EndpointError, InputError
from miner.evidence.dataset import Dataset
from miner.evidence.remote.catalogue import read_catalogue
from miner.evidence.remote.dataset import RemoteDataset
from miner.graph.endpoint.access import Credentials
from miner.graph.endpoint.client import Client
from miner.graph.endpoint.download import MAX_DOWNLOADED_TRIPLES, download
from miner.graph.endpoint.faults import QueryFailed
from miner.graph.endpoint.patience import WHOLE_GRAPH
from miner.graph.endpoint.querier import Querier, Reuse, distinct, sliced
from miner.graph.endpoint.server import Server
from miner.jobs import Job
from miner.model.terms import address_of, iri, is_iri
from miner.ontology.ontology import Ontology
from miner.syntax.sparql.logic import either
from miner.workflows.data.credentials import CONTACT_VARIABLE, credentials_for
from miner.workflows.data.mismatch import warn_of_mismatch
from miner.workflows.data.sources import DataSource, Way, indexed

MAX_DOWNLOADED_PAGES = 200
MAX_TRIPLES_COUNTED_EXACTLY = 5_000_000
MAX_GRAPHS_LISTED = 500

WAY_WORDS = {
    Way.DOWNLOAD: "downloaded",
    Way.SAMPLE: "sampled",
    Way.SERVER: "counted on the server",
}

_ANY = "?s ?p ?o ."
_QUICKLY_OPENED_TRIPLES = 200_000
_OPENING_SECONDS = 20  # for each thing that is nice to know, but that a huge graph may not tell


@dataclass(frozen=True)
class EndpointReport:
    """What testing an endpoint has shown."""

    software: str
    size: int | None
    row_cap: int | None
    graphs: tuple[str, ...] | None  # None if they could not be listed in time
    has_more_graphs: bool
    seconds: float  # of the first request
    way: Way  # that its size calls for


def open_endpoint(source: DataSource, ontology: Ontology, job: Job) -> Dataset:
    return _opened(
        _connect(source, credentials_for(source.locations[0]), job), source, ontology, job
    )


def first_look(source: DataSource, ontology: Ontology, job: Job) -> Dataset:
    """Open an endpoint quickly: a large graph opens before its size and lists are known.

    `completed` then does the rest.
    """
    server = _connect(source, credentials_for(source.locations[0]), job)
    querier, is_large = Querier(server, job), True
    with suppress(QueryFailed):
        beyond = sliced("?p", f"SELECT ?p WHERE {{ {_ANY} }}", _QUICKLY_OPENED_TRIPLES, 1)
        is_large = bool(querier.within(_seconds(source)).reply(beyond))
    if source.way == Way.DOWNLOAD or not is_large:
        return _opened(server, source, ontology, job)
    way = Way.SAMPLE if source.way == Way.AUTO else Way(source.way)
    return _remote(querier, source, ontology, way, None, scans=False)


def completed(data: Dataset, source: DataSource, ontology: Ontology, job: Job) -> Dataset:
    """Open in full the endpoint of a `first_look`."""
    assert isinstance(data, RemoteDataset)
    return _opened(data.server, source, ontology, job)


def is_first_look(data: Dataset | None) -> bool:
    return isinstance(data, RemoteDataset) and data.catalogue.is_first_look


def _opened(server: Server, source: DataSource, ontology: Ontology, job: Job) -> Dataset:
    """Download the graph or leave it on the server, as the source asks or its size calls for."""
    querier = Querier(server, job)
    address, size = server.client.address, _size(querier, source)
    way = suitable_way(size, querier.server.page) if source.way == Way.AUTO else Way(source.way)
    if way == Way.DOWNLOAD:
        try:
            graph = download(querier)
        except QueryFailed as error:
            if source.way != Way.AUTO:
                raise EndpointError(f"{address} cannot be downloaded: {error}") from None
            job.warn(f"The graph cannot be downloaded, so the server counts: {error}.")
            way = Way.SERVER
        else:
            local = indexed(graph, f"{address} ({WAY_WORDS[way]})", source, ontology, job)
            warn_of_mismatch(ontology, local, job)
            return local
    remote = _remote(querier, source, ontology, way, size, scans=True)
    if remote.catalogue.has_all_types:
        warn_of_mismatch(ontology, remote, job)
    return remote


def _remote(
    querier: Querier,
    source: DataSource,
    ontology: Ontology,
    way: Way,
    size: int | None,
    scans: bool,
) -> RemoteDataset:
    """Return data that stays on the server. Without `scans`, slow queries are left for later."""
    typing = partial(source.typing, ontology.prefixes)
    catalogue = read_catalogue(querier, typing, _seconds(source), scans)
    follows_subclasses = catalogue.has_hierarchy or source.asserted_only
    caveat = "" if follows_subclasses else ", without its class hierarchy"
    description = f"{querier.server.client.address} ({WAY_WORDS[way]}{caveat})"
    return RemoteDataset(
        querier.server,
        catalogue,
        ontology.hierarchy,
        description,
        size,
        source.time_cap,
        counts_exactly=way == Way.SERVER,
    )


def examine_endpoint(
    source: DataSource, credentials: Credentials | None, job: Job
) -> EndpointReport:
    """Connect to an endpoint, and report its software, size, limits and named graphs."""
    started = time.monotonic()
    server = _connect(source, credentials, job)
    seconds = time.monotonic() - started
    size = _size(Querier(server, job, Reuse.NONE), source)
    # A choice of graphs would hide the others.
    whole = Server(Client(source.locations[0], (), credentials), server.page)
    graphs = _named_graphs(Querier(whole, job, Reuse.NONE))
    if graphs is not None:
        graphs = [graph for graph in graphs if graph not in server.own_graphs]
    return EndpointReport(
        server.client.software,
        size,
        server.row_cap,
        None if graphs is None else tuple(graphs[:MAX_GRAPHS_LISTED]),
        len(graphs or ()) > MAX_GRAPHS_LISTED,
        seconds,
        suitable_way(size, server.page),
    )


def suitable_way(size: int | None, page: int) -> Way:
    """Choose how to work with a graph of `size` triples, which come `page` at a time."""
    if size is None or size > MAX_TRIPLES_COUNTED_EXACTLY:
        return Way.SAMPLE
    small = size <= min(MAX_DOWNLOADED_TRIPLES, MAX_DOWNLOADED_PAGES * page)
    return Way.DOWNLOAD if small else Way.SERVER


def _connect(source: DataSource, credentials: Credentials | None, job: Job) -> Server:
    if source.way not in set(Way):
        raise InputError(f"'{source.way}' is no way to work; choose one of {', '.join(Way)}")
    if source.time_cap < 1:
        raise InputError("the time cap must be at least one second")
    graphs = [address_of(iri(graph.strip().strip("<>"))) for graph in source.graphs]
    client = Client(source.locations[0], graphs, credentials)
    if client.lacks_contact:
        job.warn(
            "Wikidata may block requests that name no contact. Give your e-mail address under "
            f"Endpoints, or in {CONTACT_VARIABLE}."
        )
    job.progress(f"Connecting to {client.address}")
    return Server.probe(client, job)


def _size(querier: Querier, source: DataSource) -> int | None:
    """Count the endpoint's triples, or return None if it cannot in time."""
    querier.job.progress("Counting the endpoint's triples")
    querier, server = querier.within(_seconds(source)), querier.server
    with suppress(QueryFailed), server.patience.trying(WHOLE_GRAPH):
        bare = replace(querier, hides_graphs=False)  # see `Querier.sums`
        size = bare.number(f"SELECT (COUNT(*) AS ?n) WHERE {{ {_ANY} }}")
        # A triple that is in two graphs may have been counted twice.
        if size <= MAX_DOWNLOADED_TRIPLES:
            return querier.count("?s ?p ?o", _ANY)
        if hidden := [f"GRAPH <{graph}> {{ {_ANY} }}" for graph in server.hidden_graphs]:
            size -= bare.number(f"SELECT (COUNT(*) AS ?n) WHERE {{ {either(hidden)} }}")
        return size
    return None


def _seconds(source: DataSource) -> int:
    return min(_OPENING_SECONDS, source.time_cap)


def _named_graphs(querier: Querier) -> list[str] | None:
    """List the endpoint's named graphs, or return None if it cannot in time."""
    pattern = f"GRAPH ?graph {{ {_ANY} }}"
    # With a LIMIT beside the DISTINCT, Virtuoso is many times slower unless it can stop early.
    for attempt in (f"{{ {distinct('?graph', pattern)} }}", pattern):
        with suppress(QueryFailed):
            timed = querier.within(_OPENING_SECONDS)
            graphs = timed.terms("?graph", attempt, 2 * MAX_GRAPHS_LISTED)
            return [address_of(graph) for graph in graphs if is_iri(graph)]
    return None
