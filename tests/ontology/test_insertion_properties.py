"""Generated axioms, with awkward IRIs and literals, through each writer and two readers."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from miner.files.sniffing import Syntax
from miner.jobs import Job
from miner.model.terms import literal
from miner.model.vocabulary import RDFS
from miner.ontology.insertion.diff import unified_diff
from miner.ontology.insertion.layout import Cut, Insertion, spliced
from miner.syntax.owl.rdf_writer import axiom_triples
from miner.workflows.writing.saving import apply_edit, axioms_document
from tests.support.axioms import axioms, axioms_about_names, texts
from tests.support.graphs import ntriples
from tests.support.ontologies import (
    SAMPLES,
    ZOO_AXIOMS,
    new_lines,
    opened,
    owl_statements,
    planned,
    rdf_statements,
    written,
)
from tests.support.removals import patched

PREFIXES = {"": "http://example.org/", "amp": "http://example.org/a&b's/v1#", "u": "urn:example:é:"}


@given(st.text("ab\n", max_size=60), st.data())
@settings(max_examples=200)
def test_the_diff_turns_the_old_text_into_the_new(text, data):
    any_insertion = st.builds(
        Insertion, st.integers(0, len(text)), st.text("ac\n", min_size=1, max_size=4)
    )
    insertions = data.draw(st.lists(any_insertion, max_size=5))
    assert patched(text, unified_diff("f", text, insertions)) == spliced(text, insertions)


@given(st.text("ab\n", min_size=1, max_size=60), st.data())
@settings(max_examples=150)
def test_the_diff_of_cuts_turns_the_old_text_into_the_new(text, data):
    edges = sorted(data.draw(st.lists(st.integers(0, len(text)), max_size=8)))
    cuts = [
        Cut(start, end, data.draw(st.text("ac\n", min_size=start == end, max_size=2)))
        for start, end in zip(edges[::2], edges[1::2], strict=False)
    ]
    assert patched(text, unified_diff("f", text, cuts)) == spliced(text, cuts)


@pytest.mark.parametrize("name", SAMPLES)
@given(data=st.data())
@settings(max_examples=12)
def test_any_axioms_are_inserted_and_read_back(tmp_path_factory, name, data):
    kind = axioms_about_names if name == "zoo.omn" else axioms
    added = data.draw(st.lists(kind, min_size=4, max_size=4, unique=True))
    annotations = {axiom: [(RDFS.comment, literal(data.draw(texts)))] for axiom in added[:2]}
    path = written(tmp_path_factory.mktemp("zoo") / name, SAMPLES[name])
    edit = planned(path, *added, annotations=annotations)
    assert not edit.is_companion, edit.reason
    ontology = apply_edit(edit, Job())
    assert ontology.axioms == ZOO_AXIOMS | set(added)
    text, syntax = path.read_bytes().decode(), ontology.files[0].syntax
    new_lines(SAMPLES[name], text)
    if syntax.is_rdf:
        ours = (ntriples(ontology.triples), Syntax.N_TRIPLES, None)
        assert rdf_statements((text, syntax, path.as_uri())) == rdf_statements(ours)


@pytest.mark.parametrize("extension", ["ttl", "owl.gz", "nt", "jsonld", "owx", "ofn", "omn"])
@given(st.lists(axioms_about_names, max_size=4))
@settings(max_examples=6)
def test_a_new_document_holds_its_axioms(tmp_path_factory, extension, some):
    path = tmp_path_factory.mktemp("new") / f"new.{extension}"
    path.write_bytes(axioms_document(some, path, PREFIXES))
    assert opened(path).axioms == set(some)


@given(st.lists(axioms_about_names, min_size=3, max_size=3))
@settings(max_examples=25)
def test_horned_owl_reads_the_same_from_functional_syntax_and_owl_xml(tmp_path_factory, some):
    folder = tmp_path_factory.mktemp("new")
    functional, xml = (axioms_document(some, folder / name, {}) for name in ("a.ofn", "a.owx"))
    read = owl_statements(functional.decode(), Syntax.FUNCTIONAL)
    assert len(read) >= len(set(some))
    assert owl_statements(xml.decode(), Syntax.OWL_XML) == read


@given(axioms, axioms)
@settings(max_examples=25)
def test_different_axioms_share_no_blank_node(first, second):
    blanks = [{s for s, _, _ in axiom_triples(axiom) if s[0] == "_"} for axiom in (first, second)]
    assert blanks[0] == blanks[1] if first == second else blanks[0].isdisjoint(blanks[1])
