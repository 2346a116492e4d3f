import stat

import pytest

from miner import add_axioms
from miner.model.candidates import Candidate, Counts, Review
from miner.reports.run_file import Run, write_run
from miner.syntax.statements import id_of
from tests.support.commands import axiomine
from tests.support.ontologies import (
    OBO,
    SAMPLES,
    TURTLE,
    ZOO_AXIOMS,
    axiom,
    new_lines,
    opened,
    written,
)

GOOD = axiom("ObjectPropertyDomain(:eats :Animal)")
WEAK = axiom("FunctionalDataProperty(:age)")


@pytest.fixture
def zoo(tmp_path):
    return written(tmp_path / "zoo.ttl", TURTLE)


@pytest.fixture
def run(tmp_path):
    candidates = [
        Candidate(GOOD, Counts(200, 198, 0), ari=0.9, review=Review(recommended=True)),
        Candidate(WEAK, Counts(3, 3, 0), ari=1.0),
    ]
    write_run(Run("survey", {}, candidates, data="zoo-data.nt"), tmp_path / "run.json")
    return tmp_path / "run.json"


@pytest.mark.parametrize(
    "text",
    [
        "ObjectPropertyDomain(:eats :Animal)",
        "ObjectPropertyDomain(eats bête)",
        "eats Domain Animal",
    ],
)
def test_an_axiom_is_added_once(zoo, text):
    assert axiomine("add", zoo, "--axiom", text) == (0, "", f"{zoo}: 1 axiom added\n")
    assert opened(zoo).axioms == ZOO_AXIOMS | {GOOD}
    assert "0 axioms added, 1 already there" in axiomine("add", zoo, "--axiom", text).err


def test_a_dry_run_prints_the_diff_and_writes_nothing(zoo):
    result = axiomine("add", zoo, "--axiom", "eats Domain Animal", "--dry-run")
    assert result.status == 0
    assert result.out.startswith("--- zoo.ttl\n+++ zoo.ttl\n@@ ")
    assert "\n+:eats rdfs:domain :Animal .\n" in result.out
    assert zoo.read_text(encoding="utf-8") == TURTLE


def test_a_runs_axioms_are_chosen_by_recommendation_or_id(zoo, run):
    assert axiomine("add", zoo, "--run", run, "--recommended").status == 0
    assert opened(zoo).axioms == ZOO_AXIOMS | {GOOD}
    assert axiomine("add", zoo, "--run", run, "--id", id_of(WEAK), id_of(GOOD)).status == 0
    assert opened(zoo).axioms == ZOO_AXIOMS | {GOOD, WEAK}


def test_evidence_is_written_on_request(zoo, run):
    axiomine("add", zoo, "--run", run, "--recommended", "--annotate")
    added = "".join(new_lines(TURTLE, zoo.read_text(encoding="utf-8")))
    assert "owl:annotatedSource :eats" in added
    assert "198 of 200" in added and '"zoo-data.nt"' in added


def test_a_companion_needs_consent_once(zoo):
    zoo.chmod(stat.S_IREAD)
    refused = axiomine("add", zoo, "--axiom", "eats Domain Animal")
    assert refused.status == 2 and "read-only; with --companion" in refused.err
    assert list(zoo.parent.iterdir()) == [zoo]
    assert axiomine("add", zoo, "--axiom", "eats Domain Animal", "--companion").status == 0
    assert axiomine("add", zoo, "--axiom", "Functional: age").status == 0
    assert opened(zoo.with_name("zoo-additions.ttl")).axioms == ZOO_AXIOMS | {GOOD, WEAK}


def test_obo_always_gets_a_companion(tmp_path):
    path = written(tmp_path / "zoo.obo", OBO)
    before = opened(path).axioms
    result = axiomine("add", path, "--axiom", "eats Domain animal")
    assert result.status == 0 and "zoo-additions.ttl: 1 axiom added" in result.err
    assert len(opened(path).axioms - before) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "say what to add"),
        (["--recommended"], "need --run"),
        (["--run", "RUN"], "needs --recommended or --id"),
        (["--run", "RUN", "--id", "abc"], "no candidate has the id 'abc'"),
        (["--axiom", "eats Domain Animal", "--axiom", "Cat SubClassOf Dgo"], "column 16"),
        (["--axiom", "SubClassOf(:Cat"], "never closed"),
        (["--axiom", "ClassAssertion(:Cat)"], "wrong arguments"),
    ],
)
def test_a_mistake_is_one_line_and_changes_nothing(zoo, run, arguments, message):
    result = axiomine("add", zoo, *(run if one == "RUN" else one for one in arguments))
    assert (result.status, result.err.count("\n")) == (2, 1)
    assert message in result.err
    assert zoo.read_text(encoding="utf-8") == TURTLE


def test_a_typed_axiom_keeps_its_annotations(zoo):
    text = 'ObjectPropertyDomain(Annotation(rdfs:comment "seen in the data") :eats :Animal)'
    assert "seen in the data" in add_axioms(zoo, [text], dry_run=True)
    assert axiomine("add", zoo, "--axiom", text).status == 0
    ontology = opened(zoo)
    assert ontology.axioms == ZOO_AXIOMS | {GOOD}
    assert any(value == '"seen in the data"' for _, _, value in ontology.triples)


def test_a_name_that_is_new_gets_a_warning(zoo):
    result = axiomine("add", zoo, "--axiom", "Cat SubClassOf :eat some :Anmal", "--dry-run")
    assert ":Anmal is a new class" in result.err
    assert ":eat is a new property" in result.err
    assert "Cat is" not in result.err


@pytest.mark.parametrize("option", ["--axioms", "--table"])
@pytest.mark.parametrize("header", ["<http://example.org/zoo>", "[]"])
def test_export_does_not_replace_an_ontology(tmp_path, run, option, header):
    text = TURTLE.replace("<http://example.org/zoo> a", f"{header} a")
    zoo, shapes = written(tmp_path / "zoo.ttl", text), tmp_path / "shapes.ttl"
    result = axiomine("export", run, option, zoo, "--shapes", shapes)
    assert (result.status, "would be lost" in result.err) == (2, True)
    assert zoo.read_text(encoding="utf-8") == text
    assert not shapes.exists()


@pytest.mark.parametrize("name", SAMPLES)
def test_export_replaces_an_earlier_export(tmp_path, run, name):
    outputs = ("--axioms", tmp_path / name, "--table", tmp_path / "table.csv")
    assert axiomine("export", run, *outputs).status == 0
    assert axiomine("export", run, *outputs, "--recommended").status == 0
    assert opened(tmp_path / name).axioms == {GOOD}


def test_a_run_file_does_not_replace_an_ontology(tmp_path, zoo):
    data, run = written(tmp_path / "data.ttl", TURTLE), tmp_path / "run.json"
    assert [axiomine("survey", "--data", data, "-o", run).status for _ in range(2)] == [0, 0]
    assert "would be lost" in axiomine("survey", "--data", data, "-o", zoo).err
    assert zoo.read_text(encoding="utf-8") == TURTLE
