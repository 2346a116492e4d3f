"""From the example to a saved ontology and a shapes graph, on the command line."""

import csv
import difflib
import gzip
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pyshacl
import pytest
import rdflib

import miner
from miner.files.folders import EXAMPLE_DATA, EXAMPLE_ONTOLOGY
from tests.support.commands import axiomine
from tests.support.graphs import HEADER

EXAMPLE = ["--ontology", EXAMPLE_ONTOLOGY, "--data", EXAMPLE_DATA]
WORLD = rdflib.Namespace("https://example.org/world#")


@pytest.fixture(scope="module")
def capitals(tmp_path_factory):
    path = tmp_path_factory.mktemp("run") / "run.json"
    assert axiomine("mine", "--class", "Capital", *EXAMPLE, "-o", path) == (0, "", "")
    return path


def rows_of(path):
    return json.loads(path.read_text(encoding="utf-8"))["candidates"]


def test_the_run_file_has_the_documented_fields(capitals):
    run = json.loads(capitals.read_text(encoding="utf-8"))
    assert (run["format"], run["method"], run["complete"]) == (1, "mine", True)
    text = f"SubClassOf(<{WORLD.Capital}> <{WORLD.City}>)"
    (row,) = [row for row in run["candidates"] if row["text"] == text]
    assert row.items() >= {
        "kind": "axiom", "reference": 246, "confirmations": 243, "exceptions": 0, "sampled": False,
        "accepted": True, "status": "new", "recommended": True,
    }.items()  # fmt: skip
    assert row["ari"] == pytest.approx((1 - (3 / 246) ** 2) ** 0.5)


def test_without_an_output_there_is_a_table():
    status, table, _ = axiomine("mine", "--class", "capital", *EXAMPLE)
    assert status == 0
    (line,) = [line for line in table.splitlines() if line.endswith("Capital SubClassOf City")]
    assert line.split()[1:7] == ["*", "new", "98.7%", "243", "of", "246"]


def test_adding_the_recommended_only_inserts(capitals, tmp_path):
    ontology = Path(shutil.copy(EXAMPLE_ONTOLOGY, tmp_path))
    before = ontology.read_text(encoding="utf-8")
    assert axiomine("add", ontology, "--run", capitals, "--recommended").status == 0
    after = ontology.read_text(encoding="utf-8")
    changes = difflib.SequenceMatcher(None, before.split("\n"), after.split("\n")).get_opcodes()
    assert {change[0] for change in changes} == {"equal", "insert"}
    parents = set(rdflib.Graph().parse(ontology).objects(WORLD.Capital, rdflib.RDFS.subClassOf))
    assert WORLD.City in parents
    assert len(parents) == 1 + sum(row["recommended"] for row in rows_of(capitals))


def test_pyshacl_finds_the_instances_that_do_not_match(capitals, tmp_path):
    shapes = tmp_path / "shapes.ttl"
    assert axiomine("export", capitals, "--recommended", "--shapes", shapes).status == 0
    data = rdflib.Graph().parse(data=gzip.decompress(EXAMPLE_DATA.read_bytes()), format="turtle")
    _, report, _ = pyshacl.validate(data, shacl_graph=rdflib.Graph().parse(shapes))
    example = miner.Miner(EXAMPLE_DATA, EXAMPLE_ONTOLOGY)
    shown = {node for one in miner.read_run(capitals).recommended for node in example.misses(one)}
    assert len(shown) == 4  # three match no listed city, and Plymouth has no people
    assert set(map(str, report.objects(None, rdflib.SH.focusNode))) == shown


def test_exported_axioms_and_table(capitals, tmp_path):
    axioms, table = tmp_path / "axioms.ttl", tmp_path / "table.csv"
    assert axiomine("export", capitals, "--axioms", axioms, "--table", table).status == 0
    rows = rows_of(capitals)
    graph = rdflib.Graph().parse(axioms)
    assert len(set(graph.objects(WORLD.Capital, rdflib.RDFS.subClassOf))) == len(rows)
    with table.open(encoding="utf-8-sig", newline="") as file:
        cells = list(csv.DictReader(file))
    assert [(one["id"], one["text"]) for one in cells] == [(one["id"], one["text"]) for one in rows]
    assert "Capital SubClassOf 'capital of' some Country" in {one["candidate"] for one in cells}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["mine", "--class", "Citty", *EXAMPLE], "did you mean 'City'"),
        (["mine", "--class", "City"], "--data"),
        (["mine", "--class", "City", "--data", "absent.ttl"], "absent.ttl"),
        (["mine", "--class", "City", "--min-support", "2", *EXAMPLE], "support"),
        (["mine", "--class", "City", "--depth", "x", *EXAMPLE], "--depth"),
        (["mine", "--class", "City", "--error-rate", "nan", *EXAMPLE], "error rate"),
        (["mine", "--class", "City", *EXAMPLE, "-o", EXAMPLE_ONTOLOGY], "input"),
        (["score", "absent.txt", *EXAMPLE], "absent.txt"),
        (["export", EXAMPLE_ONTOLOGY, "--table", "table.csv"], "not a run file"),
        (["export", "run.json"], "--shapes"),
    ],
)
def test_an_error_is_one_line_with_status_two(arguments, cause):
    status, out, err = axiomine(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def in_own_process(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def test_the_same_seed_gives_the_same_run_in_another_process(tmp_path):
    paths = [tmp_path / f"{number}.json" for number in (1, 2)]
    for path in paths:
        arguments = ["mine", "--class", "City", "--sample", 50, "--depth", 2, *EXAMPLE, "-o", path]
        hashing = {**os.environ, "PYTHONHASHSEED": path.stem}
        process = in_own_process("-X", "importtime", "-m", "desktop", *arguments, env=hashing)
        assert "PySide6" not in process.communicate()[1]
    assert paths[0].read_bytes() == paths[1].read_bytes()


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ("sruvey --data x.ttl", "did you mean 'survey'?"),
        ("--data x.ttl survey", "must come before its options"),
    ],
)
def test_a_mistyped_command_opens_no_window(arguments, hint):
    result = axiomine(*arguments.split())
    assert result.status == 2 and hint in result.err


def test_help_imports_nothing_heavy():
    out, imports = in_own_process("-X", "importtime", "-m", "desktop", "--help").communicate()
    assert "survey" in out
    assert not [name for name in ("numpy", "PySide6", "rdflib") if name in imports]


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_ctrl_c_keeps_what_was_found(tmp_path, monkeypatch):
    from miner.workflows.running import methods

    def interrupted(*arguments, mine=methods.mine):
        for candidate in mine(*arguments):
            yield candidate
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(methods, "mine", interrupted)
    path = tmp_path / "run.json"
    status, _, err = axiomine("mine", "--class", "Capital", *EXAMPLE, "-o", path)
    assert (status, miner.read_run(path).complete, len(rows_of(path))) == (0, False, 1)
    assert "incomplete" in err


def test_scoring_an_ontology_shows_what_the_data_contradicts(tmp_path):
    ontology = tmp_path / "ontology.ttl"
    ontology.write_text(
        HEADER + ":Cat a owl:Class ; owl:disjointWith :Dog ; rdfs:subClassOf :Animal,"
        " [ a owl:Restriction ; owl:onProperty :owner ; owl:maxCardinality 1 ] ."
        " :owner a owl:ObjectProperty . :Age a rdfs:Datatype ; owl:equivalentClass xsd:int ."
        " :tom a :Cat ; :owner :ann, :bob . :kit a :Cat . :odd a :Cat, :Dog ."
    )
    status, table, _ = axiomine("score", ontology, "--ontology", ontology)
    lines = table.splitlines()[1:5]
    assert status == 0
    assert "Cat DisjointWith Dog" in lines[0]
    assert "1 of the instances have more values than are allowed" in lines[1]
    assert "Cat SubClassOf Animal" in lines[2]
    assert "unscorable" in lines[3]
    assert "The data contradicts 2, and does not test 1." in table


def test_an_integer_that_fits_a_narrower_datatype_is_pointed_out(tmp_path):
    data, axioms = tmp_path / "data.ttl", tmp_path / "axioms.txt"
    data.write_text(
        HEADER + ':a a :A ; :n 5 . :b a :A ; :n -5 . :c a :A ; :n "5"^^xsd:unsignedByte .'
    )
    axioms.write_text("n Range xsd:nonNegativeInteger\nA SubClassOf n some xsd:byte")
    inclusion, of_range = axiomine("score", axioms, "--data", data).out.splitlines()[1:3]
    assert "1 of 3" in of_range and "(1 of the misses are integers that fit" in of_range
    assert "0 of 3" in inclusion and "(3 of the misses are integers that fit" in inclusion


def test_the_names_of_a_scored_ontology_are_not_taken_for_misspellings(tmp_path):
    ontology = tmp_path / "ontology.ttl"
    ontology.write_text(HEADER + ":Cat a owl:Class ; owl:disjointWith :Dog .")
    table = axiomine("score", ontology, "--data", EXAMPLE_DATA).out
    assert "Cat DisjointWith Dog" in table and "Neither" not in table


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_an_axiom_list_keeps_its_order_in_any_encoding(tmp_path, encoding):
    listed, path = tmp_path / "axiomes à noter.txt", tmp_path / "run.json"
    listed.write_bytes(
        "# é\r\nSubClassOf(:City :Country)\r\nMegacity SubClassOf City\r\n".encode(encoding)
    )
    assert axiomine("score", listed, *EXAMPLE, "-o", path).status == 0
    assert [row["ari"] for row in rows_of(path)] == [-1, 1]


def test_adding_warns_of_a_conflict_and_the_reasoner_refuses_it(tmp_path):
    ontology = Path(shutil.copy(EXAMPLE_ONTOLOGY, tmp_path))
    conflict = ["add", ontology, "--axiom", "Megacity DisjointWith Place"]
    status, _, err = axiomine(*conflict, "--dry-run")
    assert status == 0
    assert "make the class Megacity unsatisfiable" in err
    status, _, err = axiomine(*conflict, "--reason")
    assert status == 2
    assert "HermiT finds Megacity unsatisfiable" in err
    assert ontology.read_bytes() == EXAMPLE_ONTOLOGY.read_bytes()


def test_counts_stand_beside_their_own_constraint(tmp_path):
    run, path = miner.Miner(EXAMPLE_DATA, EXAMPLE_ONTOLOGY).mine("Country"), tmp_path / "shapes.ttl"
    run.export_shapes(path, [one for one in run if "'has capital' some" in one.label])
    query = """SELECT ?class ?note {
        [] sh:qualifiedValueShape/sh:class ?class ; rdfs:comment ?note }"""
    found = {(name, int(note.split()[1])) for name, note in rdflib.Graph().parse(path).query(query)}
    assert found == {(WORLD.Capital, 6), (WORLD.City, 9)}
