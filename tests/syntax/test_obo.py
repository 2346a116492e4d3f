import re
from collections import defaultdict
from pathlib import Path

import pytest

from miner.errors import InputError
from miner.files.sniffing import Syntax, detect_syntax
from miner.graph.parsers.request import ParseRequest
from miner.graph.parsing import parse_rdf, parse_text
from miner.jobs import Job
from miner.model.vocabulary import OWL, RDF, RDFS, is_reserved
from miner.ontology import storing
from miner.syntax.obo.names import OBO, OBO_IN_OWL
from tests.support.ontologies import opened, written
from tests.support.owlapi import read_by_owlapi

WORKSHOP = Path(__file__).parents[1] / "support" / "workshop.obo"
HEAD = "format-version: 1.2\nontology: ws\n"


def read(text):
    job = Job()
    request = ParseRequest(Syntax.OBO, "ws.obo", "file:///work/ws.obo", job)
    return set(parse_text(text, request)[0]), job.warnings


def remarks(triples):
    """Return the annotations, also those on axioms, with each blank node as its properties."""
    about = defaultdict(set)
    for subject, predicate, value in triples:
        if predicate not in (OWL.annotatedSource, OWL.annotatedTarget) or value[0] != "_":
            about[subject].add((predicate, value))
    logical = (RDFS.subClassOf, OWL.equivalentClass, OWL.disjointWith, OWL.inverseOf)
    logical += (OWL.equivalentProperty, OWL.propertyDisjointWith, OWL.propertyChainAxiom)
    named = {(s, p, o) for s, p, o in triples if s[0] == "<" and not is_reserved(s)}
    named = {triple for triple in named if triple[1] not in logical}
    return named | {frozenset(pairs) for pairs in about.values() if (RDF.type, OWL.Axiom) in pairs}


def test_every_kind_of_clause_is_read_as_owlapi_reads_it(tmp_path):
    theirs = read_by_owlapi([WORKSHOP])[WORKSHOP]["rdf"]
    ours = opened(WORKSHOP)
    assert len(ours.axioms) > 30
    assert ours.axioms == opened(written(tmp_path / "ws.owl", theirs)).axioms
    triples, warnings = read(WORKSHOP.read_text())
    assert remarks(triples) == remarks(parse_rdf(theirs, Syntax.RDF_XML)[0])
    assert not warnings


@pytest.mark.parametrize(
    "xrefs",
    [["BFO:0000050"], ["A:1", "BFO:0000050"], ["BFO:0000050", "A:1"], ["A B:1", "BFO:0000050"]],
)
def test_a_relation_has_the_iri_of_its_shared_xref(xrefs):
    typedef = "[Typedef]\nid: in\n" + "".join(f'xref: {xref} "x"\n' for xref in xrefs)
    triples, _ = read(f"{HEAD}[Term]\nid: A:1\nxref: A B:2\nrelationship: in A:2\n{typedef}")
    assert {o for _, p, o in triples if p == OWL.onProperty} == {OBO.BFO_0000050}


def test_qualifiers_need_no_quotes():
    quoted = HEAD + '[Term]\nid: A:1\nrelationship: r A:2 {cardinality="2", by="me"} ! two'
    triples, (warning,) = read(quoted.replace('"', ""))
    assert read(quoted) == (triples, []) and "line 5: a qualifier's value has no quotes" in warning
    assert any(predicate == OWL.qualifiedCardinality for _, predicate, _ in read(quoted)[0])


def test_id_spaces_imports_and_instances():
    header = 'idspace: ex http://example.org/ "ours"\nimport: go\nimport: parts/my tools.obo\n'
    triples, _ = read(
        f"{HEAD}{header}[Instance]\nid: ex:a_1\ninstance_of: owl:Thing\nrelationship: near ex:b\n"
    )
    assert triples >= {
        (OBO["ws.owl"], OWL.imports, OBO["go.owl"]),
        (OBO["ws.owl"], OWL.imports, "<file:///work/parts/my%20tools.obo>"),
        ("<http://example.org/a_1>", RDF.type, OWL.Thing),
        ("<http://example.org/a_1>", OBO["ws#near"], "<http://example.org/b>"),
    }


def test_a_definition_may_be_spread_over_stanzas(tmp_path):
    first, second = "[Term]\nid: A:1\nintersection_of: A:2\n", "intersection_of: r A:3\n"
    whole = opened(written(tmp_path / "a.obo", HEAD + first + second))
    spread = opened(written(tmp_path / "b.obo", f"{HEAD}{first}[Term]\nid: A:1\n{second}"))
    assert len(whole.axioms) == 1 and spread.axioms == whole.axioms


@pytest.mark.parametrize(
    ("header", "stanza", "warning"),
    [
        ("Written by hand\n", "", "line 1: 'Written by hand' is left out"),
        ("subsetdef: slim\n", "", "line 1: 'subsetdef' is left out"),
        (
            "owl-axioms: Ontology(SubClassOf(\n",
            "",
            "line 1: 'owl-axioms' is left out.*never closed",
        ),
        ("treat-xrefs-as-is_a: CL\n", "", "no axioms are made from treat-xrefs-as-is_a"),
        ("", "def: unquoted\n", "line 6: 'def' is left out"),
        ("", "[Note]\nid: 1\n", r"line 6: \[Note\] is left out"),
        ("", "[Typedef]\nid: r\nunion_of: s\n", "line 8: 'union_of' is left out: OWL cannot"),
    ],
)
def test_what_is_left_out_is_warned_of(header, stanza, warning):
    text = f"{header}{HEAD}[Term]\nid: A:1\nis_a: A:2\n{stanza}"
    triples, warnings = read(text)
    assert detect_syntax(text) == Syntax.OBO
    assert {(OBO.A_1, RDFS.subClassOf, OBO.A_2), (OBO.A_1, OBO_IN_OWL.id, '"A:1"')} <= triples
    assert len(warnings) == 1 and re.search(warning, warnings[0])


@pytest.mark.parametrize(
    ("clause", "reason"),
    [
        ("relationship: A:2", "expected two ids, found 1"),
        ("is_a: A:2 {a=", "qualifiers are not written"),
        ("relationship: r A:2 {cardinality=many}", "'many', is not a count"),
        ("is_a: A:2 {gci_relation=r}", "no gci_filler"),
        ("id: A:3", "has an id already"),
        ("<<<<<<< HEAD", "merge conflict"),
    ],
)
def test_a_bad_logical_clause_is_refused_with_its_cause(clause, reason):
    with pytest.raises(InputError, match=f"ws.obo, line 5.*{reason}"):
        read(f"{HEAD}[Term]\nid: A:1\n{clause}\n")


def test_prose_is_not_an_empty_ontology():
    with pytest.raises(InputError, match="not valid OBO"):
        read("Page not found\n")


def test_a_large_file_opens_the_same_without_the_annotations_of_its_axioms(monkeypatch):
    small = opened(WORKSHOP)
    monkeypatch.setattr(storing, "SMALLEST_KEPT", 1)
    large = opened(WORKSHOP)
    assert large == small and large.triples == small.triples


def test_a_file_needs_no_header():
    triples, _ = read("[Term]\nid: A:1\nis_a: A:2")
    assert (OBO.A_1, RDFS.subClassOf, OBO.A_2) in triples
    with pytest.raises(InputError, match="line 3"):
        read("[Term]\nid: A:1\nis_a:")
