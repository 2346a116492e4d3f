"""From files to the index."""

import gzip
from collections.abc import Sequence
from pathlib import Path

import pyoxigraph

from miner.graph.index import Graph
from miner.jobs import Job


def load_graph(paths: Sequence[Path], job: Job, graphs: Sequence[str] = ()) -> Graph:
    triples = []
    prefixes: dict[str, str] = {}
    for path in paths:
        content = path.read_bytes()
        content = gzip.decompress(content) if path.suffix == ".gz" else content
        is_xml = content.lstrip().startswith((b"<?xml", b"<rdf:"))
        syntax = pyoxigraph.RdfFormat.RDF_XML if is_xml else pyoxigraph.RdfFormat.TURTLE
        parser = pyoxigraph.parse(content, syntax, base_iri=path.resolve().as_uri())
        triples += [(str(q.subject), str(q.predicate), str(q.object)) for q in parser]
        prefixes |= parser.prefixes
    return Graph.of(triples, prefixes)
