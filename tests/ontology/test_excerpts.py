"""Saving into a large file looks at an excerpt, and writes what a look at the whole would."""

import pytest
import rdflib

from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import literal
from miner.model.vocabulary import RDFS
from miner.ontology.insertion import excerpt, inserting
from tests.support.graphs import EX
from tests.support.ontologies import planned, written

HEAD = """@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:o a owl:Ontology . :p a owl:ObjectProperty ; rdfs:label "p" .
"""
CLASS = ':C{0} a owl:Class ; rdfs:label "é😀 {0}" ; rdfs:seeAlso [ rdfs:label "<a> . {0}" ] .\n'
SOME = ex.SomeValuesFrom(ex.ObjectProperty(EX.q), ex.Class(EX.C7))
ADDED = [
    ax.SubClassOf(ex.Class(EX.C41), SOME),
    ax.SubClassOf(ex.Class(EX.New), ex.Class(EX.C3)),
    ax.DisjointClasses(frozenset(ex.Class(EX[f"C{number}"]) for number in (1, 2, 59))),
]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(("name", "form"), [("a.ttl", "turtle"), ("a.owl", "xml"), ("a.nt", "nt")])
def test_an_excerpt_gives_the_same_edit(tmp_path, monkeypatch, name, form, line_end):
    graph = rdflib.Graph().parse(data=HEAD + "".join(map(CLASS.format, range(60))))
    text = graph.serialize(format=form).replace("\n", line_end)
    path = written(tmp_path / name, text)
    annotations = {ADDED[0]: [(RDFS.comment, literal("why"))]}
    whole = planned(path, *ADDED, annotations=annotations)

    lengths, prove = [], inserting._proved
    monkeypatch.setattr(excerpt, "SMALLEST_EXCERPTED", 0)
    monkeypatch.setattr(excerpt, "SAMPLE_SIZE", 5)
    monkeypatch.setattr(
        inserting,
        "_proved",
        lambda file, *rest: lengths.append(len(file.document.text)) or prove(file, *rest),
    )
    partial = planned(path, *ADDED, annotations=annotations)
    assert max(lengths) < len(text) / 3
    assert (partial.path, partial.diff, partial.content) == (path, whole.diff, whole.content)
