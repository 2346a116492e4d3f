"""The W3C's tests of RDF/XML, N-Triples and N-Quads, through the readers that load data."""

import pyoxigraph
import pytest
import rdflib

from miner.errors import InputError
from miner.files import listing
from miner.files.iris import local_path
from miner.files.sniffing import syntax_of_name
from miner.graph.file_options import FileOptions
from miner.graph.loading import load_graph
from miner.jobs import Job
from tests.support.rdf_files import canonical_quads

MF = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
HOME = "https://w3c.github.io/rdf-tests/rdf/rdf11/"

# The tests that are failed on purpose, by why.
EXCLUDED = {
    "An rdf:ID or rdf:nodeID need not be an XML name: power-grid files have bare UUIDs there.": """
        rdfms-rdf-id/error001 rdfms-rdf-id/error002 rdfms-rdf-id/error003 rdfms-rdf-id/error004
        rdfms-rdf-id/error005 rdfms-syntax-incomplete/error001 rdfms-syntax-incomplete/error002
        rdfms-syntax-incomplete/error003""",
    "An rdf:ID may be repeated. It can only mean the same node.": """
        rdfms-difference-between-ID-and-about/error1""",
    "A relative IRI is resolved, as in Turtle.": """
        nt-syntax-bad-uri-06 nt-syntax-bad-uri-07 nt-syntax-bad-uri-08 nt-syntax-bad-uri-09
        nq-syntax-bad-uri-01""",
    "The label of a blank node may have a colon, as the grammar of RDF 1.1 says.": """
        nt-syntax-bad-bnode-01 nt-syntax-bad-bnode-02""",
    "A file of no bytes that is given by name is taken for a failed download.": "nt-syntax-file-01",
}


def passes(folder, kind, action, result):
    """A bad statement is skipped with a warning, so a warning counts as a refusal."""
    job, base = Job(), HOME + action.relative_to(folder.parent).as_posix()
    try:
        triples = set(load_graph([action], job, options=FileOptions(base)))
    except InputError:
        return "Negative" in kind
    if any("holds no triples" not in warning for warning in job.warnings):
        return "Negative" in kind
    if "Negative" in kind:
        return False
    quads = pyoxigraph.parse(path=result or action)
    expected = {(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads}
    return canonical_quads(triples) == canonical_quads(expected)


@pytest.mark.parametrize(
    ("suite", "size"), [("rdf-xml", 166), ("rdf-n-triples", 70), ("rdf-n-quads", 87)]
)
def test_only_the_excluded_tests_fail(corpus, suite, size, monkeypatch):
    # Or else the bad N-Triples that are good Turtle would be read as that, by another parser.
    monkeypatch.setattr(listing, "detect_syntax", lambda _, name: syntax_of_name(name))
    folder = corpus / "rdf-test-suite" / suite
    manifest = rdflib.Graph().parse(folder / "manifest.ttl")
    (entries,) = manifest.objects(None, MF.entries)
    outcomes = {}
    for test in manifest.items(entries):
        action, result = (
            local_path(manifest.value(test, key) or "") for key in (MF.action, MF.result)
        )
        name = action.relative_to(folder).with_suffix("").as_posix()
        outcomes[name] = passes(folder, manifest.value(test, rdflib.RDF.type), action, result)
    excluded = {name for names in EXCLUDED.values() for name in names.split()}
    assert len(outcomes) == size
    assert {name for name, passed in outcomes.items() if not passed} == excluded & outcomes.keys()
