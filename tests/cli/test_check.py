"""`check` and `survey --since`, on an atlas whose data changes."""

import json
import random
import re
from xml.etree import ElementTree

import pytest

import miner
from miner.jobs import Job
from miner.workflows.running import check_runs
from tests.support.atlas import EX, PREFIXES, Atlas, facts, without
from tests.support.commands import axiomine
from tests.support.endpoints import oxigraph, served
from tests.support.graphs import triples_of

__all__ = ["oxigraph"]


@pytest.fixture
def atlas(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    atlas = Atlas.written(tmp_path)
    assert axiomine("check", *atlas.options, "-o", "base.json").status == 0
    return atlas


def since(atlas, *more):
    return axiomine("check", *atlas.options, "--since", "base.json", *more)


def verdicts(result):
    """Each printed statement's verdict, then and now, with single spaces."""
    lines = re.findall(r"^[0-9a-f]{16} +(.*)", result.out, re.MULTILINE)
    return [" ".join(line.split()) for line in lines]


def test_the_same_triples_give_the_same_bytes_and_an_empty_report(atlas, tmp_path):
    lines = without(facts(), "carCode", range(12))
    atlas.set_data(lines)
    assert axiomine("check", *atlas.options, "-o", "base.json").status == 1
    random.Random(1).shuffle(lines)
    (tmp_path / "moved").mkdir()
    moved = Atlas.written(tmp_path / "moved")
    moved.set_data(lines)
    result = since(moved, "-o", "again.json")
    assert (result.status, result.out) == (0, "")
    assert "nothing has changed" in result.err
    text = (tmp_path / "base.json").read_text()
    assert text == (tmp_path / "again.json").read_text()
    assert list(json.loads(text)["counted"]) == ["digest"]
    assert f'\n      "<{EX}country3>",\n' in text


def test_a_break_is_named_with_its_nodes_in_every_report(atlas, tmp_path):
    hostile = ':country0 rdfs:label "<script>\\u0001&" .'
    atlas.set_data([*without(facts(), "carCode", range(12)), hostile])
    result = since(atlas, "--junit", "check.xml", "--report", "check.html")
    assert result.status == 1
    assert verdicts(result) == [
        "broken 54 of 54 42 of 54 Country SubClassOf carCode some xsd:string"
    ]
    assert set(re.findall(r":country(\d+)", result.out)) == set(map(str, range(12)))
    suite = ElementTree.parse(tmp_path / "check.xml").getroot()
    (failure,) = suite.iter("failure")
    assert (suite.get("failures"), suite.get("tests")) == ("1", "11")
    assert ":country11" in failure.text
    page = (tmp_path / "check.html").read_text()
    assert "Newly missing (12)" in page and "&lt;script&gt;" in page and "<script" not in page
    assert since(atlas, "--junit", "check.xml", "--report", "check.html").status == 1  # replaces


def test_only_a_break_fails_the_build(atlas):
    atlas.set_data(without(without(facts(), "carCode", range(12)), "area", range(20)))
    axiomine("check", *atlas.options, "-o", "base.json")
    swapped = without(facts(), "carCode", range(1, 13))
    atlas.set_data(without(swapped, "capital", range(54)))
    result = since(atlas)
    assert result.status == 0
    assert [line.split(" of ")[0] for line in verdicts(result)] == [
        "worse 42",
        "mended 34",
        *["no longer tested 54"] * 2,
    ]
    assert "Newly missing: :country12\n" in result.out


def test_a_tolerated_miss_is_worse_but_one_exception_breaks_an_axiom(atlas):
    atlas.set_data(without(facts(), "area", [7]))
    assert (since(atlas).status, verdicts(since(atlas))[0][:5]) == (0, "worse")
    assert since(atlas, "--error-rate", "0").status == 1
    atlas.set_data([*facts(), ":country7 :capital :city8 ."])
    assert verdicts(since(atlas)) == ["broken 54 of 54 53 of 54 Functional: capital"]


def test_what_a_reasoner_accepts_is_no_miss(tmp_path):
    restriction = ":Country rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :capital ; {} ] ."
    limits = map(restriction.format, ("owl:allValuesFrom :City", "owl:maxCardinality 1"))
    atlas = Atlas.written(tmp_path, "\n".join([*limits, ":area rdfs:range xsd:positiveInteger ."]))
    lines = without(facts(), "capital", range(30))
    atlas.set_data(lines)
    assert axiomine("check", *atlas.options).status == 0
    atlas.set_data([*lines, ":country40 :capital :country41 ."])
    result = axiomine("check", *atlas.options)
    assert [line[:14] for line in verdicts(result)] == ["fails 53 of 54"] * 2
    assert result.out.count("Missing: :country40\n") == 2
    atlas.set_data([*lines, ":country3 :area -1 ."])
    assert "Missing: :country3\n" in axiomine("check", *atlas.options).out


def test_statements_that_came_and_went_break_nothing(atlas, tmp_path):
    Atlas.written(tmp_path, ":capital a owl:FunctionalProperty ; rdfs:range :Country .")
    result = since(atlas)
    assert result.status == 0
    assert "fails 0 of 54 capital Range Country" in verdicts(result)
    assert "no longer tested 54 of 54 removed capital Range City" in verdicts(result)


def test_terms_out_of_step_are_listed_once_with_what_was_meant(atlas):
    strays = [
        ":x a :Ctiy, :Colony, :Volcano .",
        ':x :carcode "X" ; <https://example.org/area> 3 ; rdfs:label "x" .',
    ]
    atlas.set_data([*facts(), *strays])
    result = since(atlas, "-o", "base.json")
    assert result.status == 0
    assert result.out.splitlines() == [
        "The class :Ctiy (1 instance) is not in the ontology."
        " Did you mean :City? The spelling differs.",
        "The property :carcode (1 triple) is not in the ontology."
        " Did you mean :carCode? The spelling differs.",
        "The property <https://example.org/area> (1 triple) is not in the ontology."
        " Did you mean :area? The namespace differs.",
        "The class :Colony (1 instance) is deprecated.",
        "The class :Volcano (1 instance) is not in the ontology.",
    ]
    assert since(atlas).out == ""


def test_a_shapes_file_follows_the_hierarchy_and_an_ill_formed_shape_is_an_error(atlas, tmp_path):
    shapes = tmp_path / "shapes.ttl"
    shape = ":S sh:targetClass :Settlement ; sh:property [ sh:path :area ; sh:minCount {} ] ."
    shapes.write_text(PREFIXES + shape.format(1))
    result = axiomine("check", *atlas.options, "--shapes", shapes)
    assert result.status == 1 and verdicts(result)[0].startswith("fails 0 of 54")
    shapes.write_text(PREFIXES + shape.format('"many"'))
    result = axiomine("check", *atlas.options, "--shapes", shapes)
    assert result.status == 2 and "ill-formed" in result.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--since", "atlas.ttl"), "not a run file"),
        (("--junit", "atlas-data.ttl"), "would be lost"),
        (("--since", "base.json", "--junit", "base.json"), "one of the inputs"),
        (("--report", "check.txt"), "must end in .html"),
        (("-o", "same.html", "--report", "same.html"), "different names"),
    ],
)
def test_bad_options_are_refused(atlas, options, message):
    result = axiomine("check", *atlas.options, *options)
    assert result.status == 2 and message in result.err


def test_a_stopped_check_is_an_error_and_keeps_the_baseline(atlas, tmp_path, monkeypatch):
    def stopped(workspace, job: Job):
        job.cancel()
        job.check()

    monkeypatch.setattr(check_runs, "stray_terms", stopped)
    before = (tmp_path / "base.json").read_bytes()
    assert since(atlas, "-o", "base.json").status == 2
    assert (tmp_path / "base.json").read_bytes() == before


def test_a_server_gives_the_same_report_as_the_files(atlas, oxigraph):
    lines = without(without(facts(), "carCode", range(12)), "area", range(30, 40))
    atlas.set_data([*lines, ":x a :Ctiy ; :carcode 1 ."])
    source = served(oxigraph, triples_of(atlas.data.read_text()))
    remote = ("--data", *source.locations, "--graph", *source.graphs, "--way", "server")
    result = axiomine("check", "--ontology", atlas.ontology, *remote, "--since", "base.json")
    assert (result.status, len(verdicts(result))) == (1, 2)
    assert result.out == since(atlas).out


def test_a_survey_says_what_is_new_changed_and_gone(tmp_path):
    atlas, earlier = Atlas.written(tmp_path, ""), tmp_path / "survey.json"
    axiomine("survey", *atlas.options, "-o", earlier)
    assert axiomine("add", atlas.ontology, "--run", earlier, "--sure").status == 0
    assert axiomine("survey", *atlas.options, "--since", earlier).out == ""
    Atlas.written(tmp_path, "")
    anthems = [f':country{number} :anthem "A{number}" .' for number in range(54)]
    atlas.set_data([*without(without(facts(), "carCode", range(12)), "area", range(54)), *anthems])
    result = axiomine("survey", *atlas.options, "--since", earlier)
    about = {
        (line.split()[0], *re.findall("anthem|carCode|area|capital", line)[:1])
        for line in verdicts(result)
    }
    assert about == {("new", "anthem"), ("changed", "carCode"), ("gone", "area")}
    axiomine("check", *atlas.options, "-o", tmp_path / "check.json")
    refused = axiomine("survey", *atlas.options, "--since", tmp_path / "check.json")
    assert refused.status == 2 and "a run of 'check'" in refused.err


def test_the_api_checks_and_compares(atlas, tmp_path):
    before = miner.Miner(atlas.data, atlas.ontology)
    earlier = before.mine("Country", full=True)
    before.check().save("api.json")
    assert (tmp_path / "api.json").read_bytes() == (tmp_path / "base.json").read_bytes()
    atlas.set_data(without(facts(), "carCode", range(12)))
    after = miner.Miner(atlas.data, atlas.ontology)
    check = after.check(since="base.json")
    (change,) = check.changes
    assert (check.passed, change.verdict, change.then[0].confirmations) == (False, "broken", 54)
    assert sorted(change.nodes) == sorted(f"{EX}country{number}" for number in range(12))
    assert after.misses(change.now[0]) == sorted(change.nodes)
    changes = after.changes(after.mine("Country", full=True), since=earlier)
    assert changes and all("carCode" in form.text for change in changes for form in change.then)
