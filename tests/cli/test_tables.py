"""The printed tables' scores, and taking only the sure."""

import csv
import json
import re
import shutil

import pytest

from miner import Miner, read_run
from miner.files.folders import EXAMPLE_DATA, EXAMPLE_ONTOLOGY
from tests.support.commands import axiomine
from tests.support.graphs import HEADER

INPUTS = ("--ontology", EXAMPLE_ONTOLOGY, "--data", EXAMPLE_DATA)
ON_CAPITAL = ("mine", "--full", "--class", "Capital", *INPUTS)
SCORES = re.compile(r" (-?\d\.\d{3}|-) +([\d,]+\.\d) +(\d\.\d\d (?:sure|likely|your call)|-) ")


@pytest.fixture(scope="module")
def run():
    return Miner(EXAMPLE_DATA, EXAMPLE_ONTOLOGY).mine("Capital", full=True)


@pytest.fixture
def run_file(run, tmp_path):
    run.save(path := tmp_path / "run.json")
    return path


def lines_of(table):
    heading, *lines = table.split("\n\n")[0].splitlines()
    assert re.search("ARI +Fitness +Confidence", heading) and lines
    return lines


def ids(candidates):
    return {candidate.id for candidate in candidates}


def test_a_row_has_the_lowest_scores_of_its_forms_and_no_star(run):
    for line in lines_of(axiomine(*ON_CAPITAL).out):
        forms = [form for form in run.recommended if form.row == line.split()[0]]
        ari, fitness, confidence = SCORES.search(line).groups()
        assert "*" not in line and (forms or " ? " in line)
        if forms:
            aris = [form.ari for form in forms if form.kind == "axiom"]
            assert min(aris) - 0.001 < float(ari) <= min(aris) if aris else ari == "-"
            assert fitness == f"{min(form.fitness for form in forms):,.1f}"
            lowest = min(form.confidence for form in forms)
            assert lowest - 0.01 < float(confidence[:4]) <= lowest


@pytest.mark.parametrize(
    "command",
    [
        ("mine", "--class", "Capital"),
        ("survey", "--class", "Capital", "--all"),
        ("define", "--class", "Megacity"),
        ("evolve", "--effort", "200"),
        ("score", EXAMPLE_ONTOLOGY),
    ],
    ids=lambda command: command[0],
)
def test_every_line_of_every_method_has_its_scores(command):
    assert all(map(SCORES.search, lines_of(axiomine(*command, *INPUTS).out)))


def test_what_is_stricter_than_the_schema_is_listed_apart(write):
    data = "".join(f":a{n} a :A ; :p :b{n} . :b{n} a :B ." for n in range(200))
    schema = """:p a owl:ObjectProperty . :A a owl:Class ; rdfs:subClassOf
        [ a owl:Restriction ; owl:onProperty :p ; owl:maxCardinality 3 ] ."""
    inputs = (
        "--data",
        write("d.ttl", HEADER + data),
        "--ontology",
        write("o.ttl", HEADER + schema),
    )
    out = axiomine("mine", "--full", "--class", "A", "--all", *inputs).out
    main, _, stricter = out.partition("Stricter than your schema (")
    assert "A: p maxCount 1" in stricter and "A: p maxCount 1" not in main


def test_an_empty_list_says_what_to_try(write):
    data = write("d.ttl", HEADER + ":a a :A ; :p 1 . :b a :A ; :q 2 .")
    out = axiomine("mine", "--class", "A", "--data", data).out
    assert out.splitlines()[-1].startswith("Nothing was found") and "--min-support" in out
    assert (
        "too few cases"
        in axiomine(
            "mine",
            "--class",
            "A",
            "--min-support",
            0.5,
            "--data",
            write("e.ttl", HEADER + ':a a :A ; :p "x" .'),
        ).out
    )


def test_the_sure_are_the_recommended_from_nine_tenths_on(run, run_file):
    assert ids(run.sure) == ids(form for form in run.recommended if form.confidence >= 0.9)
    assert 0 < len(run.sure) < len(run.recommended) and read_run(run_file).sure == run.sure


def test_a_search_prints_or_writes_only_the_sure(run, tmp_path):
    printed = axiomine(*ON_CAPITAL, "--sure").out
    assert {line.split()[0] for line in lines_of(printed)} == {form.row for form in run.sure}
    assert f"Sure: {len(run.sure)} of the {len(run.recommended)} recommended." in printed
    axiomine(*ON_CAPITAL, "--sure", "-o", path := tmp_path / "sure.json")
    assert ids(read_run(path)) == ids(run.sure)


def test_export_takes_the_sure_and_ends_its_table_with_their_confidence(run, run_file, tmp_path):
    outputs = ("--table", table := tmp_path / "sure.csv", "--diagram", tmp_path / "sure.svg")
    assert axiomine("export", run_file, "--sure", *outputs).status == 0
    headings, *lines = csv.reader(table.read_text(encoding="utf-8").splitlines(keepends=True))
    assert headings[-1] == "confidence"
    assert {line[0]: float(line[-1]) for line in lines} == {
        form.id: form.confidence for form in run.sure
    }


def test_add_takes_the_sure_axioms(run, run_file, tmp_path):
    ontology = shutil.copy(EXAMPLE_ONTOLOGY, tmp_path)
    assert axiomine("add", ontology, "--run", run_file, "--sure", "--no-reason").status == 0
    axioms = [form for form in run.recommended if form.kind == "axiom"]
    scored = Miner(EXAMPLE_DATA, ontology).score(form.text for form in axioms)
    added = ids(form for form in scored if form.status == "asserted")
    assert added and added == ids(run.sure) & ids(axioms)


def test_a_run_without_confidences_says_so(run_file, tmp_path):
    stored = json.loads(run_file.read_bytes())
    for row in stored["candidates"]:
        row.pop("confidence", None)
    run_file.write_text(json.dumps(stored), encoding="utf-8")
    result = axiomine("export", run_file, "--sure", "--table", tmp_path / "table.csv")
    assert result.status == 0 and "has no confidences" in result.err
