"""Small graphs for tests, written as Turtle in the namespace of `EX`."""

import pyoxigraph

from miner.evidence.local import LocalDataset
from miner.evidence.typed_graph import TypedGraph
from miner.graph.index import Graph
from miner.model.vocabulary import STANDARD_PREFIXES, Namespace

EX = Namespace("http://example.org/")
PREFIXES = {"": str(EX), **STANDARD_PREFIXES}
HEADER = "".join(f"@prefix {name}: <{base}> .\n" for name, base in PREFIXES.items())


def triples_of(turtle):
    quads = pyoxigraph.parse(HEADER + turtle, pyoxigraph.RdfFormat.TURTLE)
    return [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]


def ntriples(triples):
    return "".join(f"{subject} {predicate} {value} .\n" for subject, predicate, value in triples)


def dataset_of(data, typing=None, hierarchy=None):
    """From Turtle text or from triples."""
    triples = triples_of(data) if isinstance(data, str) else data
    return LocalDataset(TypedGraph(Graph.of(triples, PREFIXES), typing, hierarchy))
