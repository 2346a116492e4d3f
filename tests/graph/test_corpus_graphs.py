"""Every RDF file of the public test data, against pyoxigraph."""

import gzip
import re
from collections import Counter
from xml.etree.ElementTree import canonicalize

import pyoxigraph
import pytest
from pyoxigraph import RdfFormat

from miner.graph.loading import load_graph
from miner.jobs import Job

FILES = {
    "graphs/aifb/aifb-fixed_complete.n3.gz": RdfFormat.TURTLE,
    "graphs/carcinogenesis/carcinogenesis.owl.gz": RdfFormat.RDF_XML,
    "graphs/dbpedia/dbpedia77k-derived.nt.gz": RdfFormat.N_TRIPLES,
    "graphs/dbpedia/dbpedia_2015-04.owl.gz": RdfFormat.RDF_XML,
    "graphs/dbpedia/esbm-descriptions.nt": RdfFormat.N_TRIPLES,
    "graphs/mondial/mondial-europe.n3.gz": RdfFormat.TURTLE,
    "graphs/mondial/mondial-meta.n3": RdfFormat.TURTLE,
    "graphs/wikidata/codex-m-derived.nt.gz": RdfFormat.N_TRIPLES,
    "ontologies/foaf/foaf.rdf": RdfFormat.RDF_XML,
    "ontologies/goodrelations/goodRelations.owl": RdfFormat.RDF_XML,
    "ontologies/pizza/pizza.owl": RdfFormat.RDF_XML,
    "ontologies/schemaorg/schemaorg-current-https.jsonld.gz": RdfFormat.JSON_LD,
    "ontologies/sosa/sosa.ttl": RdfFormat.TURTLE,
}


def without_labels(lines):
    return Counter(re.sub(r"^_:\S+|_:[\w.-]+$", "_:", one) if "_:" in one else one for one in lines)


@pytest.mark.parametrize("name", FILES)
def test_the_graph_is_what_oxigraph_reads(corpus, name):
    path = corpus / name
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    if FILES[name] == RdfFormat.RDF_XML:  # pyoxigraph does not normalise white space as XML must
        content = canonicalize(content)
    quads = pyoxigraph.parse(content, FILES[name], base_iri=path.as_uri().removesuffix(".gz"))
    graph = load_graph([path], job := Job())
    assert without_labels(map(" ".join, graph)) == without_labels(set(map(str, quads)))
    assert job.warnings == []


def test_the_messy_dump_loses_only_its_bad_lines(corpus):
    graph = load_graph([corpus / "graphs/dbpedia/dbpedia-messy.nt.gz"], job := Job())
    assert len(graph) == 62_262
    assert job.warnings[0].endswith("skipped 6 bad lines")
    lines = [int(re.search(r", line (\d+):", warning)[1]) for warning in job.warnings[1:]]
    assert lines == [1, 29589, 37780, 40958, 44591, 48944]


@pytest.mark.parametrize("name", ["gci", "oeo", "primer", "ro-imports-catalog/ro-edit.owl"])
def test_an_ontology_in_an_owl_syntax_is_data(corpus, name):
    graph = load_graph([corpus / "ontologies" / name], job := Job())
    assert len(graph.relation("<http://www.w3.org/2000/01/rdf-schema#subClassOf>")) > 5
    assert job.warnings == []
