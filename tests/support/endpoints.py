"""Fixtures of real servers, and opening what they hold."""

import itertools

import pytest

from miner.jobs import Job
from miner.ontology.ontology import Ontology
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import open_data
from tests.support import servers

_graph_numbers = itertools.count()


@pytest.fixture(scope="session")
def oxigraph(tmp_path_factory):
    with servers.oxigraph(tmp_path_factory.mktemp("oxigraph")) as server:
        yield server


@pytest.fixture(scope="session")
def virtuoso(tmp_path_factory):
    with servers.virtuoso(tmp_path_factory.mktemp("virtuoso")) as server:
        yield server


@pytest.fixture(scope="session")
def jena(tmp_path_factory):
    with servers.jena(tmp_path_factory.mktemp("jena")) as server:
        yield server


@pytest.fixture(scope="session", params=["oxigraph", "virtuoso"])
def server(request):
    return request.getfixturevalue(request.param)


def served(server, data, **options):
    """The source for the data, which goes into a graph of its own."""
    graph = f"urn:test:graph:{next(_graph_numbers)}"
    server.load(data, graph)
    return DataSource((server.address,), (graph,), **options)


def opened(source, job=None, ontology=None):
    return open_data(source, ontology or Ontology(), job or Job())
