import csv
import io
import json
import subprocess
import sys
from html.parser import HTMLParser

import pytest
import rdflib

from miner.evidence.shapes.evaluator import ShapeEvaluator
from miner.jobs import Job
from miner.model.vocabulary import PSH
from miner.reports.run_file import read_run
from miner.reports.tables import csv_text
from miner.workflows.checking.shapes_files import open_shapes
from miner.workflows.checking.validation import validate
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import open_workspace
from tests.support.commands import axiomine
from tests.support.graphs import EX, triples_of
from tests.support.servers import oxigraph

# The thesis's worked example: 200 trials, 22 violations, 1,000 triples.
DATA = "".join(
    f":c{n} a :City ; :{'near' if n < 22 else 'in'} :x ; :size 1, 2, 3 ." for n in range(200)
)
LOCATED = ":Located sh:targetClass :City ; sh:property [ sh:path :in ; sh:minCount 1 ] ."
UNUSED = ":Unused sh:targetClass :Village ; sh:class :City ."
BROKEN = ":Broken sh:targetClass :City ; sh:minCount 1 ."


@pytest.fixture
def run(write):
    def validating(shapes, *options, data=DATA):
        files = write("shapes.ttl", shapes), "--data", write("data.ttl", data)
        return axiomine("validate", *files, *options)

    return validating


@pytest.mark.parametrize(("rate", "status"), [(0, 1), (0.05, 1), (0.1, 0)])
def test_the_status_says_whether_a_shape_is_rejected(run, rate, status):
    result = run(LOCATED + UNUSED, "--error-rate", rate)
    assert (result.status, result.err) == (status, "")
    located, unused = result.out.splitlines()[1:3]
    assert located.split()[:4] == ["rejected" if status else "accepted", "89%", "200", "22"]
    assert located.endswith(":Located · City: in minCount 1")
    assert unused.startswith("untested")


def test_the_table_lists_the_constraints_that_have_violations(run):
    shape = ":S sh:targetClass :City ; sh:class :City ; sh:property [ sh:path :size ; sh:in (1) ] ."
    lines = run(shape).out.splitlines()
    assert lines[1].split()[:4] == ["rejected", "50%", "800", "400"]
    assert lines[2].split()[:4] == ["rejected", "33.3%", "600", "400"]
    assert lines[3:] == ["", "1 shape: 1 rejected, at an error rate of 5%."]


def test_a_rejected_constraint_is_pointed_out_when_the_sums_hide_it(run):
    result = run(LOCATED + ":Located sh:property [ sh:path :size ; sh:nodeKind sh:Literal ] .")
    assert [line.split()[0] for line in result.out.splitlines()[1:3]] == ["accepted", "rejected"]
    assert "1 accepted (1 with a rejected constraint)" in result.out


@pytest.mark.parametrize(("rate", "status"), [(0, 1), (0.1, 2)])
def test_an_ill_formed_shape_is_named_and_never_passes_for_success(run, rate, status):
    result = run(BROKEN + LOCATED, "--error-rate", rate)
    assert result.status == status
    assert ":Broken · City: ill-formed: sh:minCount needs an sh:path" in result.err
    assert ":Located" in result.out


@pytest.mark.parametrize(
    ("shapes", "options", "message"),
    [
        (":a :b", (), "shapes.ttl, line"),
        (":a :b :c .", (), "no shape with a target"),
        (LOCATED, ("--report", "report.pdf"), "must end in one of .html, .ttl, .csv"),
        (LOCATED, ("--report", "same.csv", "-o", "same.csv"), "different names"),
        (LOCATED, ("--report", "shapes.ttl"), "one of the inputs"),
        (LOCATED, ("--report", "data.ttl"), "one of the inputs"),
        (LOCATED, ("--error-rate", "2"), "from 0 to 1"),
    ],
)
def test_bad_input_is_one_clear_line(run, monkeypatch, tmp_path, shapes, options, message):
    monkeypatch.chdir(tmp_path)
    result = run(shapes, *options)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert message in result.err


def test_the_run_file_holds_each_shape_in_order(run, tmp_path):
    twin = LOCATED.replace("Located", "Twin")
    result = run(UNUSED + LOCATED + twin, "--error-rate", 0.1, "-o", tmp_path / "run.json")
    assert (result.status, result.out) == (0, "")
    unused, located, _ = json.loads((tmp_path / "run.json").read_text())["candidates"]
    assert (located["reference"], located["exceptions"], located["accepted"]) == (200, 22, True)
    assert (located["likelihood"], located["fitness"]) == (pytest.approx(0.0806, abs=1e-4), 178)
    assert (unused["reference"], unused["accepted"]) == (0, False)
    names = [one.statement.name for one in read_run(tmp_path / "run.json").candidates]
    assert names == [EX.Unused, EX.Located, EX.Twin]


def test_the_turtle_report_has_the_standard_results_and_a_summary(run, tmp_path):
    path = tmp_path / "report.ttl"
    assert run(LOCATED, "--error-rate", 0.1, "--report", path).status == 0
    report, psh = rdflib.Graph().parse(path), rdflib.Namespace(str(PSH))
    [summary] = report.objects(None, psh.summary)
    assert {name.removeprefix(psh): one.toPython() for name, one in report[summary]} == {
        str(rdflib.RDF.type): str(psh.ValidationSummary),
        "focusShape": "http://example.org/Located",
        "referenceCardinality": 200,
        "numConfirmation": 178,
        "numViolation": 22,
        "generality": 0.2,
        "likelihood": pytest.approx(0.0806, abs=1e-4),
    }
    assert [one.toPython() for one in report.objects(None, rdflib.SH.conforms)] == [False]
    focus = {one.n3() for one in report.objects(None, rdflib.SH.focusNode)}
    assert focus == {EX[f"c{n}"] for n in range(22)}
    first = path.read_bytes()
    run(LOCATED, "--error-rate", 0.1, "--report", path)
    assert path.read_bytes() == first


def test_the_csv_report_has_a_row_for_each_shape_and_constraint(run, tmp_path):
    run(LOCATED + BROKEN, "--error-rate", 0.1, "--report", tmp_path / "report.csv")
    shape, constraint, broken = csv.DictReader(io.StringIO((tmp_path / "report.csv").read_text()))
    assert (shape["level"], shape["verdict"], shape["violations"]) == ("shape", "accepted", "22")
    assert (constraint["text"], constraint["generality"]) == ("in minCount 1", "0.2")
    assert float(constraint["chi_squared"]) == pytest.approx(0.222, abs=1e-3)
    assert (broken["verdict"], broken["trials"]) == ("not run", "")


def test_text_in_a_cell_is_never_a_formula():
    row = ["=1+1", " @SUM(A1)", "-x", "a,\n=b", -0.5, True, None]
    assert list(csv.reader(io.StringIO(csv_text([row])))) == [
        ["'=1+1", "' @SUM(A1)", "'-x", "a,\n=b", "-0.5", "true", ""]
    ]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


def test_the_html_report_stands_alone_and_shows_markup_as_text(run, tmp_path):
    markup = "<script src='x'></script>"
    shape = f':S sh:targetClass :City ; sh:in ("{markup}") ; sh:message "{markup}" .'
    data = DATA + f':c0 rdfs:label "{markup}" . :City rdfs:label "{markup}" .'
    run(shape + LOCATED + BROKEN, "--report", tmp_path / "report.html", data=data)
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags
    assert not page.attributes & {"src", "href"}
    assert (page.tags.count("svg"), page.tags.count("li")) == (3, 51 + 22)
    for text in (markup, "3 shapes: 2 rejected, 1 not run", "and 150 more", "most likely: 100%"):
        assert text in page.text


PLACED = ":Placed sh:targetClass :City ; sh:class :Place ."
BELOW = ":City rdfs:subClassOf :Place ."


def test_the_ontology_adds_its_hierarchy_and_says_so(run, write):
    assert run(PLACED).status == 1
    result = run(PLACED, "--ontology", write("ontology.ttl", BELOW))
    assert result.status == 0
    assert "classes follow the ontology's hierarchy" in result.err


def test_asserted_only_leaves_out_the_datas_hierarchy(run):
    assert run(PLACED, data=DATA + BELOW)[::2] == (0, "")
    assert run(PLACED, "--asserted-only", data=DATA + BELOW).status == 1


def test_classes_follow_the_chosen_typing_property(run):
    data = ":x :is :City . :y :is :Town . :Town :under :City ."
    assert run(LOCATED, data=data).out.endswith("1 untested, at an error rate of 5%.\n")
    result = run(LOCATED, "--type-property", ":is", "--subclass-property", ":under", data=data)
    assert result.out.splitlines()[1].split()[:4] == ["rejected", "0%", "2", "2"]


def test_stopping_keeps_what_was_counted(run, monkeypatch, tmp_path):
    count = ShapeEvaluator.count

    def count_then_stop(evaluator, shapes, job):
        counted = count(evaluator, shapes, job)
        job.cancel()
        return counted

    monkeypatch.setattr(ShapeEvaluator, "count", count_then_stop)
    result = run(LOCATED + PLACED, "--error-rate", 0.1, "-o", tmp_path / "run.json")
    stored = read_run(tmp_path / "run.json")
    assert (result.status, stored.complete) == (2, False)
    assert [one.counts.known for one in stored.candidates] == [True, False]


def test_a_server_gives_the_counts_and_nodes_that_files_give(write, tmp_path):
    closed = ":Closed sh:targetClass :City ; sh:closed true ; sh:ignoredProperties (rdf:type) ;"
    closed += " sh:property [ sh:path :in ], [ sh:path :size ; sh:maxInclusive 2 ] ."
    wanted = open_shapes(write("shapes.ttl", LOCATED + UNUSED + closed), Job())

    def outcome(source):
        found = validate(wanted, open_workspace(None, source, Job()), Job())
        nodes = [{one.focus for one in found.results(2, Job(), place)} for place in (0, 1)]
        return list(found.counts), nodes, found.triples

    expected = outcome(DataSource((str(write("data.ttl", DATA)),)))
    with oxigraph(tmp_path) as server:
        server.load(triples_of(DATA))
        assert outcome(DataSource((server.address,), way="server")) == expected
    assert list(map(len, expected[1])) == [22, 200]


def test_validating_spares_the_import_of_scipy(write, tmp_path):
    files = write("shapes.ttl", LOCATED), "--data", write("data.ttl", DATA)
    arguments = list(map(str, ["validate", *files, "--report", tmp_path / "report.ttl"]))
    code = f"import sys, desktop.launcher as l; l.main({arguments}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "miner.reports.validation.turtle_report" in loaded and "scipy" not in loaded
