"""Opening an endpoint in the way that suits its size, and testing one."""

import time
from contextlib import suppress
from dataclasses import dataclass

from miner.errors import EndpointError, InputError
from miner.evidence.dataset import Dataset
from miner.evidence.remote.catalogue import read_catalogue
from miner.evidence.remote.dataset import RemoteDataset
from miner.graph.endpoint.access import Credentials
from miner.graph.endpoint.client import Client
from miner.graph.endpoint.download import download
from miner.graph.endpoint.faults import QueryFailed
from miner.graph.endpoint.querier import Querier, Reuse, distinct
from miner.graph.endpoint.server import Server
from miner.jobs import Job
from miner.model.terms import address_of, iri, is_iri
from miner.ontology.ontology import Ontology
from miner.workflows.credentials import CONTACT_VARIABLE, credentials_for
from miner.workflows.sources import DataSource, Way, indexed

MAX_DOWNLOADED_TRIPLES = 1_000_000
MAX_DOWNLOADED_PAGES = 200
MAX_TRIPLES_COUNTED_EXACTLY = 5_000_000
MAX_GRAPHS_LISTED = 500

WAY_WORDS = {
    Way.DOWNLOAD: "downloaded",
    Way.SAMPLE: "sampled",
    Way.SERVER: "counted on the server",
}

_ANY = "?s ?p ?o ."
_OPENING_SECONDS = 20  # for each thing that is nice to know, but that a huge graph may not tell


@dataclass(frozen=True)
class EndpointReport:
    software: str
    size: int | None
    row_cap: int | None
    graphs: tuple[str, ...] | None  # None if they could not be listed in time
    has_more_graphs: bool
    seconds: float  # of the first request
    way: Way  # that its size calls for


def open_endpoint(source: DataSource, ontology: Ontology, job: Job) -> Dataset:
    if source.way not in set(Way):
        raise InputError(f"'{source.way}' is no way to work; choose one of {', '.join(Way)}")
    querier = Querier(_connect(source, credentials_for(source.locations[0]), job), job)
    address, size = querier.server.client.address, _size(querier, source)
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
            return indexed(graph, f"{address} ({WAY_WORDS[way]})", source, ontology, job)
    seconds = min(_OPENING_SECONDS, source.time_cap)
    catalogue = read_catalogue(
        querier, lambda predicates: source.typing(ontology.prefixes, predicates), seconds
    )
    follows_subclasses = catalogue.has_hierarchy or source.asserted_only
    caveat = "" if follows_subclasses else ", without its class hierarchy"
    description = f"{address} ({WAY_WORDS[way]}{caveat})"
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
    if size is None or size > MAX_TRIPLES_COUNTED_EXACTLY:
        return Way.SAMPLE
    small = size <= min(MAX_DOWNLOADED_TRIPLES, MAX_DOWNLOADED_PAGES * page)
    return Way.DOWNLOAD if small else Way.SERVER


def _connect(source: DataSource, credentials: Credentials | None, job: Job) -> Server:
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
    querier.job.progress("Counting the endpoint's triples")
    querier = querier.within(min(_OPENING_SECONDS, source.time_cap))
    try:
        size = querier.number(f"SELECT (COUNT(*) AS ?n) WHERE {{ {_ANY} }}")
        # A triple that is in two graphs may have been counted twice.
        return querier.count("?s ?p ?o", _ANY) if size <= MAX_DOWNLOADED_TRIPLES else size
    except QueryFailed:
        return None


def _named_graphs(querier: Querier) -> list[str] | None:
    pattern = f"GRAPH ?graph {{ {_ANY} }}"
    # With a LIMIT beside the DISTINCT, Virtuoso is many times slower unless it can stop early.
    for attempt in (f"{{ {distinct('?graph', pattern)} }}", pattern):
        with suppress(QueryFailed):
            timed = querier.within(_OPENING_SECONDS)
            graphs = timed.terms("?graph", attempt, 2 * MAX_GRAPHS_LISTED)
            return [address_of(graph) for graph in graphs if is_iri(graph)]
    return None
