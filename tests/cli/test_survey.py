import json
import os
import subprocess
import sys

import pytest

from tests.support.commands import axiomine
from tests.support.graphs import HEADER
from tests.support.surveyed import staff


@pytest.fixture
def data(tmp_path):
    path = tmp_path / "staff.ttl"
    path.write_text(HEADER + staff(), encoding="utf-8")
    return path


def test_the_table_opens_on_the_recommended_and_says_what_is_hidden(data):
    short, whole = axiomine("survey", "--data", data), axiomine("survey", "--data", data, "--all")
    assert (short.status, whole.status) == (0, 0)
    assert "Student SubClassOf Person" in short.out
    assert "--all shows them" in short.out
    assert "attends Domain Person" in whole.out
    assert "attends Domain Person" not in short.out


def test_where_nothing_is_recommended_the_table_shows_the_fittest(tmp_path):
    path = tmp_path / "tiny.ttl"
    path.write_text(HEADER + ":a a :Cat, :Pet . :b a :Cat, :Pet . :c a :Pet .", encoding="utf-8")
    lines = axiomine("survey", "--data", path, "--only", "axioms").out.splitlines()
    assert lines[1].endswith("Cat SubClassOf Pet")
    assert lines[3:] == [
        "1 candidate, 0 recommended.",
        "Not recommended: 1 with too few trials.",
        "Nothing is recommended. The data has too few cases. Try a wider class or more data, "
        "or judge for yourself and take candidates with `add --id`.",
    ]


def test_a_selection_by_name_goes_into_the_run_file(data, tmp_path):
    output = tmp_path / "run.json"
    options = ["--class", "Student", "--property", ":attends", "--only", "shapes", "-o", output]
    assert axiomine("survey", "--data", data, *options).status == 0
    run = json.loads(output.read_text(encoding="utf-8"))
    assert (run["method"], run["complete"], len(run["candidates"])) == ("survey", True, 3)
    assert run["settings"]["classes"] == ["<http://example.org/Student>"]
    assert all(one["kind"] == "shape" and "attends" in one["text"] for one in run["candidates"])


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (["--class", "Studnet"], "did you mean 'Student'"),
        (["--property", "nothing"], "is named 'nothing'"),
        (["--only", "axioms", "--closed"], "need shapes"),
        (["--min-trials", "0"], "at least one trial"),
    ],
)
def test_a_bad_option_is_one_line(data, options, reason):
    result = axiomine("survey", "--data", data, *options)
    assert (result.status, result.out) == (2, "")
    assert reason in result.err


def test_every_process_prints_the_same(data):
    command = [sys.executable, "-m", "desktop", "survey", "--data", data, "--all", "--closed"]
    first, second = (
        subprocess.check_output(command, env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second


def test_mondial_gives_what_a_geographer_would_expect(corpus):
    result = axiomine("survey", "--data", corpus / "graphs/mondial/mondial-europe.n3.gz", "--all")
    for text in (
        "Volcano SubClassOf Mountain",
        "Symmetric: neighbor",
        "Country: capital class City",
    ):
        assert text in result.out
