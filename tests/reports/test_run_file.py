import json
from dataclasses import replace
from pathlib import Path

import pytest

from miner.errors import InputError
from miner.jobs import Job
from miner.model.candidates import Basis, Status
from miner.reports.run_file import read_run, run_to_json, write_run
from miner.reports.tables import candidates_csv, to_fix_csv
from miner.search.patterns.mining import mine
from miner.search.patterns.settings import MiningSettings
from miner.syntax.names import Names
from miner.syntax.statements import id_of
from tests.support.graphs import EX, dataset_of

FROZEN = Path(__file__).with_name("run-format-1.json")
SHAPE = "[] <http://www.w3.org/ns/shacl#class> <urn:a> ."
DISJOINT = "DisjointClasses(<urn:a> <urn:b>)"


def with_row(**fields):
    return json.dumps({"format": 1, "method": "score", "candidates": [fields]})


def test_the_frozen_sample_opens_whole():
    stored, run = json.loads(FROZEN.read_text(encoding="utf-8")), read_run(FROZEN)
    assert [id_of(candidate.statement) for candidate in run.candidates] == [
        row["id"] for row in stored["candidates"]
    ]
    assert {candidate.kind for candidate in run.candidates} == {"axiom", "shape"}
    assert {candidate.review.status for candidate in run.candidates} >= {
        Status.NEW,
        Status.ASSERTED,
    }
    assert Basis.UNSCORABLE in {candidate.counts.basis for candidate in run.candidates}
    assert json.loads(json.dumps(run_to_json(run))) == stored


def test_the_recommended_can_be_read_alone():
    every = read_run(FROZEN).candidates
    recommended = read_run(FROZEN, only_recommended=True).candidates
    assert recommended == [candidate for candidate in every if candidate.review.recommended]
    assert 0 < len(recommended) < len(every)


def test_an_empty_run_reads_back(tmp_path):
    empty = replace(read_run(FROZEN), candidates=[])
    write_run(empty, tmp_path / "run.json")
    assert read_run(tmp_path / "run.json") == empty


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"format": 2}', "newer"),
        ("[]", "format"),
        ('{"format": 1,\n "method"', "line 2"),
        ('{"format": 1, "method": "mine", "candidates": [3]}', "candidate 1"),
        (with_row(kind="axiom", text="Sub("), "candidate 1"),
        ('{"format": 1, "method": "mine", "candidates": [], "labels": {"x": 1}}', "labels"),
        ('{"format": 1, "method": "mine", "candidates": [], "homonyms": [""]}', "homonyms"),
        ('{"format": 1, "method": "", "candidates": [], "superclasses": {"a": 1}}', "superclass"),
        (with_row(kind="shape", text=SHAPE, constraints=[[1, 2]]), "constraints"),
        (with_row(kind="shape", text=SHAPE, constraints=[3]), "constraints"),
        (with_row(kind="axiom", text=DISJOINT, smaller_side="3"), "smaller_side"),
    ],
)
def test_a_damaged_run_file_names_the_cause(tmp_path, text, cause):
    (path := tmp_path / "run.json").write_text(text)
    with pytest.raises(InputError, match=cause) as raised:
        read_run(path)
    assert raised.value.source == path


def test_tables_list_what_misses_and_keep_formulas_as_text():
    data = dataset_of(':a a :A, :B . :b a :A ; rdfs:label "=1+1" . :A rdfs:label "@SUM" .')
    names = Names(directory=data)
    found = list(mine(data, MiningSettings(EX.A, 0.5, 0), Job()))[2:3]
    assert to_fix_csv(found, data, names, Job()).splitlines()[1].split(",")[1:] == [
        "'@SUM SubClassOf B",
        "http://example.org/b",
        "'=1+1",
        "does not match",
    ]
    assert ",'@SUM SubClassOf B,2,1,0,exact," in candidates_csv(found, names)
