"""What people's shapes graphs have beyond Core: targets by query, imports, severities, slips."""

import csv
import io

import pytest
import rdflib

from miner.reports.run_file import read_run
from tests.support.commands import axiomine
from tests.support.graphs import EX

SH = rdflib.SH
DATA = ":s1 a :Ship ; :flag :fr ; :tons 90 . :s2 a :Ship ; :tons 20 . :r a :Raft ; :tons 70 ."
FLAGGED = "sh:property [ sh:path :flag ; sh:minCount 1 ]"
WEIGHED = "sh:property [ sh:path :tons ; sh:minCount 1 ]"


@pytest.fixture
def run(write, tmp_path):
    def validating(shapes, *options, data=DATA, report="report.ttl"):
        files = write("shapes.ttl", shapes), "--data", write("data.ttl", data)
        return axiomine("validate", *files, "--report", tmp_path / report, *options)

    return validating


@pytest.fixture
def reported(tmp_path):
    def values(predicate):
        graph = rdflib.Graph().parse(tmp_path / "report.ttl")
        return {str(one).removeprefix(str(EX)) for one in graph.objects(None, predicate)}

    return values


def test_sparql_targets_add_to_the_others_and_are_kept_in_the_run_file(run, reported, tmp_path):
    shapes = f"""
        :Over a sh:SPARQLTargetType ; sh:parameter [ sh:path :least ] ;
            sh:select "SELECT ?this {{ ?this :tons ?tons FILTER (?tons > $least) }}" .
        :S sh:targetNode :n ; {FLAGGED} ; sh:target [ a :Over ; :least 50 ], [ sh:select
            "SELECT ?this {{ VALUES ?c {{ :Ship }} ?this a ?c MINUS {{ ?this :tons 90 }} }}" ] ."""
    assert run(shapes, "-o", tmp_path / "run.json").status == 1
    assert reported(SH.focusNode) == {"n", "r", "s2"}
    [kept] = read_run(tmp_path / "run.json").candidates
    assert (kept.counts.reference, len(kept.statement.targets)) == (4, 3)


@pytest.mark.parametrize(
    "source", ["{ SERVICE <URL> { ?this ?p ?o } }", "FROM <URL> { ?this ?p ?o }"]
)
def test_a_target_stays_off_the_network_and_its_report_does_not_conform(
    run, reported, listener, source
):
    query = "SELECT ?this " + source.replace("URL", listener)
    result = run(f':S sh:target [ sh:select "{query}" ] ; {WEIGHED} .')
    assert (result.status, reported(SH.conforms)) == (2, {"false"})
    assert "may only read the chosen data" in result.err


@pytest.mark.parametrize(
    ("more", "term"),
    [
        ("sh:property [ sh:path :flag ; sh:node [ sh:memberShape [] ] ]", "sh:memberShape"),
        ("sh:targetWhere [ sh:class :Raft ]", "sh:targetWhere"),
        ("sh:node :Loop . :Loop sh:node :Loop ; sh:mincount 1", "sh:mincount"),
        (":odd 1 . :C a sh:ConstraintComponent ; sh:parameter [ sh:path :odd ]", ":odd"),
    ],
)
def test_an_unknown_term_is_said_not_to_be_checked(run, reported, more, term):
    result = run(f":S sh:targetClass :Ship ; {WEIGHED} ; {more} .")
    assert (result.status, reported(SH.conforms)) == (0, {"false"})
    assert f"{term} is not supported, so it was not checked in :S" in result.err
    assert "1 shape: 1 unchecked" in result.out


def test_wording_is_no_unknown_term(run, reported):
    result = run(f':S sh:targetClass :Ship ; sh:name "s" ; sh:order 1 ; :note 2 ; {WEIGHED} .')
    assert (result.status, result.err, reported(SH.conforms)) == (0, "", {"true"})


def test_a_shape_with_only_an_unknown_target_is_not_passed_over(run):
    where = f":W sh:targetWhere [ sh:class :Ship ] ; {FLAGGED} ."
    alone, beside = run(where), run(f"{where} :S sh:targetClass :Ship ; {WEIGHED} .")
    assert alone.status == 2 and "sh:targetWhere is not supported" in alone.err
    assert "1 unchecked, 1 accepted" in beside.out


def test_imports_are_followed_on_this_machine_only(run, write, reported, listener, tmp_path):
    write("fleet.ttl", f"<urn:fleet> a owl:Ontology ; owl:imports <deep.ttl>, <{listener}> .")
    write("deep.ttl", f"[] owl:imports <urn:fleet> . :D sh:targetClass :Raft ; {FLAGGED} .")
    shapes = f"[] owl:imports <urn:fleet>, sh: . :S sh:targetClass :Ship ; {WEIGHED} ."
    result = run(shapes)
    assert (result.status, reported(SH.focusNode)) == (1, {"r"})
    assert f"1 missing import are not validated: {listener}." in result.err
    assert "one of the inputs" in run(shapes, report="deep.ttl").err


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("<urn:x> a <https://example.org/Ship> .", f"have {EX} where the data has https://"),
        (":s a :Ship ; <http://example.org/v2#tons> 1 .", "data has http://example.org/v2#."),
        (":s a :Car .", "No target is in the data"),
    ],
)
def test_testing_nothing_is_warned_of(run, data, expected):
    shape = ":S sh:targetClass :Ship ; sh:property [ sh:path :tons ; sh:maxCount 1 ] ."
    result = run(shape, data=data)
    assert result.status == 0
    assert "Nothing was tested" in result.err and expected in result.err


def test_a_near_miss_is_named_even_if_other_shapes_are_tested(run):
    sound = f":S sh:targetClass :Ship ; {WEIGHED} . :T {WEIGHED} ; sh:targetClass "
    assert "www.example.org" in run(sound + "<http://www.example.org/Raft> .").err
    assert not run(sound + "<http://elsewhere.example/Raft> .").err


@pytest.mark.parametrize(
    ("severity", "statuses"),
    [("sh:Info", [1, 0, 0]), ("sh:Warning", [1, 1, 0]), (":Fatal", [1, 1, 1])],
)
def test_lesser_severities_can_be_left_out_of_the_status(run, severity, statuses):
    shape = f":S sh:targetClass :Ship ; {WEIGHED} ; {FLAGGED[:-1]} ; sh:severity {severity} ] ."
    choices = [(), ("--fail-on", "warning"), ("--fail-on", "violation")]
    results = [run(shape, *choice) for choice in choices]
    assert [one.status for one in results] == statuses
    headings, cells = (line.split() for line in results[0].out.splitlines()[:2])
    assert cells[headings.index("Severity")] == severity.partition(":")[2]


def test_a_violation_is_not_lost_to_an_equal_warning(run):
    mild = f"{FLAGGED[:-1]} ; sh:severity sh:Warning ]"
    shape = f":S sh:targetClass :Ship ; {mild} ; {FLAGGED} ; {mild} ."
    assert run(shape, "--fail-on", "violation").status == 1


def test_the_page_and_the_table_have_severity_and_generality(run, tmp_path):
    shape = f":S sh:targetClass :Ship ; {FLAGGED[:-1]} ; sh:severity sh:Info ] ."
    run(shape, report="r.html"), run(shape, report="r.csv")
    page, table = ((tmp_path / name).read_text("utf-8") for name in ("r.html", "r.csv"))
    assert "<span>Info</span>" in page and f"<span>{2 / 7:.3g}</span>" in page
    assert "Mean χ²" in page and "nan" not in page
    assert [row["severity"] for row in csv.DictReader(io.StringIO(table))] == ["Info", "Info"]
