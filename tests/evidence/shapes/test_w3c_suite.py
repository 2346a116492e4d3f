"""The W3C test suite, through the Turtle report, comparing every result."""

import os
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pyoxigraph
import pytest

from miner.evidence.shapes.evaluator import ShapeEvaluator
from miner.files.sniffing import Syntax
from miner.graph.parsing import parse_rdf
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.model.terms import is_blank
from miner.model.vocabulary import SH, Namespace
from miner.reports.validation.turtle_report import turtle_report
from miner.syntax.shacl.reader import parse_shape, read_shapes
from miner.syntax.shacl.triples import ShapeTriples
from miner.syntax.shacl.writer import canonical_form, shape_document
from miner.workflows.checking.shapes_files import ShapesToValidate
from miner.workflows.checking.validation import validate
from miner.workflows.workspace import Workspace
from tests.support.graphs import dataset_of

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
SHT = Namespace("http://www.w3.org/ns/shacl-test#")
SUITE = Path(os.environ.get("AXIOMINE_CORPUS", "nowhere"), "shacl-test-suite").resolve()


def names_of_tests(part):
    return sorted(
        path.relative_to(SUITE).with_suffix("").as_posix()
        for path in SUITE.glob(f"{part}/*/*.ttl")
        if "sht:Validate" in path.read_text(encoding="utf-8")
    )


class Case:
    def __init__(self, name):
        path = SUITE / f"{name}.ttl"
        own = read(path)
        self.manifest = ShapeTriples(own)
        [(test, action)] = [(s, o) for s, p, o in own if p == MF.action]
        self.expected = self.manifest.one(test, MF.result)
        self.data, self.shapes = (
            read(Path(url2pathname(urlsplit(self.manifest.one(action, role)[1:-1]).path)))
            for role in (SHT.dataGraph, SHT.shapesGraph)
        )

    def validation(self):
        workspace = replace(Workspace.empty(), data=dataset_of(self.data))
        return validate(ShapesToValidate("shapes", *read_shapes(self.shapes)), workspace, Job())


def read(path):
    return parse_rdf(path.read_text(encoding="utf-8"), Syntax.TURTLE, path, path.as_uri())[0]


def results_in(graph, report, with_messages):
    """Blank nodes are compared as the suite asks: only in that they are blank."""

    def said(result, predicate):
        return tuple(
            sorted("_" if is_blank(one) else one for one in graph.values(result, predicate))
        )

    compared = [SH.focusNode, SH.value, SH.resultSeverity, SH.sourceConstraintComponent]
    compared += [SH.sourceShape, SH.sourceConstraint, *[SH.resultMessage] * with_messages]
    return Counter(
        (
            *(said(result, predicate) for predicate in compared),
            *map(graph.path, graph.values(result, SH.resultPath)),
        )
        for result in graph.values(report, SH.result)
    )


def check(case):
    validation = case.validation()
    unknown = [counts.remark for counts in validation.counts if not counts.known]
    if case.expected == SHT.Failure:
        assert unknown
        return
    assert not unknown
    quads = pyoxigraph.parse(
        turtle_report(validation, Tolerance(), Job()), pyoxigraph.RdfFormat.TURTLE
    )
    ours = ShapeTriples((str(q.subject), str(q.predicate), str(q.object)) for q in quads)
    [report] = [node for node in ours.by_subject if ours.is_a(node, SH.ValidationReport)]
    expected = case.manifest
    wanted = expected.values(case.expected, SH.result)
    with_messages = any(expected.values(result, SH.resultMessage) for result in wanted)
    assert results_in(ours, report, with_messages) == results_in(
        expected, case.expected, with_messages
    )
    assert ours.one(report, SH.conforms) == expected.one(case.expected, SH.conforms)


def test_the_whole_suite_is_found(corpus):
    assert (len(names_of_tests("core")), len(names_of_tests("sparql"))) == (98, 23)


@pytest.mark.parametrize("name", names_of_tests("core"))
def test_core(name):
    check(Case(name))


@pytest.mark.parametrize("name", names_of_tests("sparql"))
def test_sparql(name, listener):
    case = Case(name)
    # One test names a public host. Should its refusal ever break, only our listener is called.
    case.shapes = [
        (s, p, re.sub(r"SERVICE\s*<[^>]*>", f"SERVICE <{listener}>", o)) for s, p, o in case.shapes
    ]
    check(case)


@pytest.mark.parametrize("name", names_of_tests("core") + names_of_tests("sparql"))
def test_a_written_shape_reads_back_with_the_same_meaning(name):
    case = Case(name)
    evaluator = ShapeEvaluator(dataset_of(case.data).typed)
    shapes = read_shapes(case.shapes).shapes
    for shape in shapes:
        again = parse_shape(shape_document(shape))
        assert canonical_form(again) == canonical_form(shape)
        assert evaluator.count([again], Job()) == evaluator.count([shape], Job())
