"""The nodes that fail the ShEx in rudof are those that fail the shapes in pySHACL."""

import pytest
from hypothesis import assume, given, settings

import miner
from miner.model import shapes as sh
from miner.model.candidates import Candidate, Counts
from miner.model.hierarchy import Hierarchy
from miner.model.terms import literal
from miner.model.vocabulary import RDF
from miner.reports.shex_schema import shex_schema
from miner.syntax.names import Names
from tests.evidence.shapes.test_against_pyshacl import graphs, shapes
from tests.support.commands import axiomine
from tests.support.graphs import EX, HEADER, PREFIXES, dataset_of, ntriples, triples_of
from tests.support.shacl import pyshacl_results, shape_of, shape_triples
from tests.support.shex import comparable, failing_in_rudof
from tests.support.surveyed import staff

TARGETS = frozenset(
    {sh.Target(sh.TargetKind.CLASS, EX.A), sh.Target(sh.TargetKind.SUBJECTS_OF, EX.p)}
)


def exported(shape, triples=()):
    hierarchy = dataset_of(triples).hierarchy if triples else Hierarchy()
    return shex_schema([Candidate(shape, Counts(), shape=shape)], Names(PREFIXES, "en"), hierarchy)


def failing_in_pyshacl(triples, shape_graph):
    return {comparable(focus) for focus, _, _ in pyshacl_results(triples, shape_graph)}


@settings(max_examples=15)
@given(graphs, shapes)
def test_generated_shapes_fail_the_same_nodes(graph, generated):
    singly = [sh.Shape(frozenset({one}), targets=TARGETS) for one in generated.constraints]
    kept = frozenset().union(*(one.constraints for one in singly if not exported(one).left_out))
    shape = sh.Shape(kept, targets=TARGETS)
    schema = exported(shape, graph)
    assume(schema.shapes and not schema.left_out)
    assert failing_in_rudof(schema.text, graph) == failing_in_pyshacl(graph, shape_triples(shape))


@pytest.mark.parametrize(
    "constraint",
    [
        "sh:path :p ; sh:class :B ; sh:minCount 1",
        "sh:path :p ; sh:qualifiedValueShape [ sh:class :B ] ; sh:qualifiedMaxCount 0",
        "sh:path [ sh:inversePath :p ] ; sh:maxCount 1",
        "sh:path [ sh:inversePath :p ] ; sh:class :C",
        "sh:path [ sh:alternativePath (:q [ sh:inversePath :p ]) ] ; sh:minCount 1",
        "sh:path (:p :n) ; sh:datatype xsd:integer ; sh:maxExclusive 5",
        r'sh:path :t ; sh:pattern "^a/[0-9]\\.$"',
        'sh:path :t ; sh:in ("a/1." "say \\"no\\"")',
        'sh:path :t ; sh:languageIn ("en")',
    ],
)
def test_constraints_that_some_nodes_fail(constraint):
    data = triples_of(r"""
        :C rdfs:subClassOf :B . :B rdfs:subClassOf :A .
        :a a :A ; :p :b, :c ; :t "a/1." . :b a :B ; :p :c ; :n 7 ; :t "x"@en-gb .
        :c a :C ; :n 2 ; :p :d . :d a :A ; :q 1 ; :t "say \"no\"" .""")
    shape = shape_of(f"sh:targetClass :A ; sh:property [ {constraint} ]")
    expected = failing_in_pyshacl(data, shape_triples(shape))
    assert 0 < len(expected) < 4
    assert failing_in_rudof(exported(shape, data).text, data) == expected


@pytest.mark.parametrize(
    ("constraint", "reason"),
    [
        ("sh:path :p ; sh:uniqueLang true", "one value for each language"),
        ("sh:path :p ; sh:lessThan :q", "comparing two properties"),
        ('sh:path :p ; sh:minInclusive "2020-01-01"^^xsd:date', "a limit that is no number"),
        ("sh:path (:p :q) ; sh:maxCount 1", "along a path"),
        ("sh:path [ sh:oneOrMorePath :p ] ; sh:class :A", "along a path"),
        (r'sh:path :p ; sh:pattern "\\d"', r"the escape \d"),
        ("sh:path :p ; sh:not [ sh:equals :q ]", "comparing two properties"),
    ],
)
def test_what_cannot_be_said_is_named_and_the_rest_is_kept(constraint, reason):
    rest = "sh:property [ sh:path :r ; sh:minCount 1 ]"
    schema = exported(shape_of(f"sh:targetClass :A ; {rest} ; sh:property [ {constraint} ]"))
    [named] = schema.left_out
    assert named.startswith("A: ") and reason in named and f"#   {named}\n" in schema.text
    assert ":AShape {\n  :r . +\n}\n" in schema.text


@pytest.mark.parametrize("type_property", [RDF.type, EX.kind])
def test_a_survey_fails_the_same_nodes(tmp_path, type_property):
    faults = ':person3 :worksFor :city1 . :pupil a :Pupil ; :id "a", "b" ; :attends :school1 .'
    triples = triples_of(staff() + faults)
    triples = [(s, type_property if p == RDF.type else p, o) for s, p, o in triples]
    triples += triples_of(":Pupil rdfs:subClassOf :Person .") * (type_property == RDF.type)
    data, run, shex = (tmp_path / name for name in ("data.nt", "run.json", "shapes.shex"))
    data.write_text(ntriples(triples), encoding="utf-8")
    survey = ("survey", "--data", data, "--only", "shapes", "--type-property", type_property)
    assert axiomine(*survey, "-o", run).status == 0
    stored = miner.read_run(run)
    said = [one for one in stored.recommended if "uniqueLang" not in one.text]
    stored.export_shex(shex, said)
    stored.export_shapes(tmp_path / "shapes.ttl", said)
    expected = failing_in_pyshacl(triples, triples_of((tmp_path / "shapes.ttl").read_text()))
    assert {comparable(EX.person3), comparable(EX.person7)} <= expected
    assert failing_in_rudof(shex.read_text(encoding="utf-8"), triples) == expected


def test_the_command_warns_and_replaces_only_its_own_kind(tmp_path):
    data, run, shex = (tmp_path / name for name in ("data.ttl", "run.json", "shapes.shex"))
    labels = [
        (EX[f"n{n}"], EX.name, literal(f"n{n}", language=t))
        for n in range(60)
        for t in ("en", "de")
    ]
    types = "".join(f":n{n} a :A . " for n in range(60))
    data.write_text(HEADER + types + ntriples(labels), encoding="utf-8")
    axiomine("survey", "--data", data, "-o", run)
    for _ in range(2):
        result = axiomine("export", run, "--recommended", "--shex", shex)
        assert result.status == 0 and "ShEx cannot express" in result.err
        assert "A: name uniqueLang" in result.err
    shex.write_text("<Mine> { <p> . }")
    assert axiomine("export", run, "--shex", shex).status == 2
    assert shex.read_text() == "<Mine> { <p> . }"
