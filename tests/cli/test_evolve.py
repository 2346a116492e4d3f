import gzip
import json
import os
import subprocess
import sys
from dataclasses import replace

import pytest

from miner.files.folders import EXAMPLE_DATA, EXAMPLE_ONTOLOGY
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.reports.run_file import read_run
from miner.search.evolution.settings import EvolutionSettings
from miner.search.evolution.stopping import StopReason
from miner.syntax.display import display_text
from miner.workflows.data.sources import DataSource
from miner.workflows.running.evolving import (
    EvolutionTask,
    GrammarText,
    dynamic_rules,
    load_grammar,
    settings_from_json,
    shipped_grammars,
    start_evolution,
    stop_reason_of,
)
from miner.workflows.running.methods import EVOLVE
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import open_workspace
from tests.support.commands import axiomine
from tests.support.evolving import ENDLESS, HAS_TYPE, topics
from tests.support.graphs import EX, ntriples

# For each grammar: a class to keep the run short, and something true that it must find.
IN_THE_EXAMPLE = {
    "cardinalities": ("Country", "Country: 'on continent' maxCount 1"),
    "class-implies-class": ("Capital", "Capital: class City"),
    "complex-disjointness": ("City", "City DisjointWith 'uses currency' some Currency"),
    "complex-subclass": ("City", "City SubClassOf 'in country' some Country"),
    "conditional": (
        None,
        "TimeZone and (summerTimeStarts some rdfs:Literal)"
        " SubClassOf summerTimeEnds some rdfs:Literal",
    ),
    "disjointness": ("City", "City DisjointWith Country"),
    "general": ("City", "City SubClassOf 'in country' some Country"),
    "several-constraints": ("City", "City: 'in country' class Country, maxCount 1, minCount 1"),
    "subclass": ("Capital", "Capital SubClassOf City"),
    "targets": (None, "subjects of 'has capital': class Country"),
    "value-types": ("City", "City: population datatype xsd:integer"),
}
IN_MONDIAL = {
    "cardinalities": ("Country", "Country: capital minCount 1"),
    "class-implies-class": ("Measurement", "Measurement: class PopulationCount"),
    "complex-disjointness": ("Sea", "Sea DisjointWith hasSource some Source"),
    "complex-subclass": ("River", "River SubClassOf hasSource some Source"),
    "conditional": (
        "City",
        "City and (population some rdfs:Literal) SubClassOf hadPopulation some owl:Thing",
    ),
    "disjointness": ("City", "City DisjointWith Water"),
    "general": ("River", "River: flowsInto class Water"),
    "several-constraints": ("Country", "Country: capital class City, maxCount 1, minCount 1"),
    "subclass": ("Volcano", "Volcano SubClassOf Mountain"),
    "targets": ("City", "objects of capital: class City"),
    "value-types": ("River", "River: flowsInto class Water"),
}


def opened(ontology, data):
    workspace = open_workspace(ontology, DataSource((str(data),)), Job())
    return workspace, dynamic_rules(workspace)


@pytest.fixture(scope="module")
def example():
    return opened(EXAMPLE_ONTOLOGY, EXAMPLE_DATA)


@pytest.fixture(scope="module")
def mondial(corpus):
    folder = corpus / "graphs" / "mondial"
    return opened(folder / "mondial-meta.n3", folder / "mondial-europe.n3.gz")


@pytest.fixture
def data(tmp_path):
    path = tmp_path / "topics.nt"
    path.write_text(ntriples(topics().graph))
    return path


def accepted_texts(name, about, workspace, rules):
    job, classes = Job(), (workspace.names.resolve(about),) if about else ()
    settings = EvolutionSettings(classes=classes)
    task = EvolutionTask(load_grammar(name, job), settings, rules=rules)
    evolution = start_evolution(task, workspace, Tolerance(), job)
    list(evolution.run(1_000, None, job))
    assert not job.warnings
    return [display_text(one.statement, workspace.names) for one in evolution.accepted]


@pytest.mark.parametrize("name", sorted(shipped_grammars()))
def test_each_shipped_grammar_finds_something_true_in_the_example(name, example):
    about, expected = IN_THE_EXAMPLE[name]
    assert expected in accepted_texts(name, about, *example)


@pytest.mark.parametrize("name", shipped_grammars())
def test_each_shipped_grammar_finds_something_true_in_mondial(name, mondial):
    about, expected = IN_MONDIAL[name]
    assert expected in accepted_texts(name, about, *mondial)


def test_the_run_file(data, tmp_path):
    grammar, output = tmp_path / "mine.bnf.gz", tmp_path / "run.json"
    grammar.write_bytes(gzip.compress(HAS_TYPE.encode("utf-16")))
    options = "--search classic --population 30 --effort 400 --crossover two-point --error-rate 0.5"
    result = axiomine(
        "evolve", "--grammar", grammar, "--data", data, "-o", output, *options.split()
    )
    run = json.loads(output.read_text())
    accepted = [one for one in run["candidates"] if one["accepted"]]
    assert (result.status, run["method"], run["complete"]) == (0, "evolve", True)
    assert run["settings"]["grammar"] == HAS_TYPE and run["settings"]["crossover"] == "two-point"
    assert run["generations"][-1]["evaluations"] == 400
    assert run["generations"][-1]["accepted"] == len(accepted) > 0
    assert sum(one.get("elite", False) for one in run["candidates"]) == 6
    assert all("likelihood" in one and one["fitness"] > 0 for one in run["candidates"])


def test_the_table_of_a_shipped_grammar_for_one_class(data):
    command = ["evolve", "--grammar", "disjointness", "--data", data, "--class", "C10"]
    result, short = axiomine(*command, "--all"), axiomine(*command)
    rows = [line for line in result.out.splitlines() if "DisjointWith" in line]
    assert result.status == 0 and len(rows) > 50 and all("C10" in row for row in rows)
    assert 0 < short.out.count("DisjointWith") < len(rows) and "--all shows them" in short.out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--grammar nothing", "one of cardinalities, "),
        ("--grammar subclass --population 1", "population must be from 2"),
        ("--grammar subclass --effort 0", "effort must be at least 1"),
        ("--grammar subclass --time nan", "time must be above 0"),
        ("--grammar subclass --elite 1", "elite share"),
        ("--grammar subclass --mutation-rate 2", "mutation rate"),
        ("--grammar subclass --search lucky", "invalid choice"),
        ("--grammar subclass --class Absent", "no class is named"),
        ("--grammar bad.bnf", "bad.bnf, line 2: <B> is undefined"),
        ("--grammar good.bnf -o good.bnf", "one of the inputs"),
    ],
)
def test_bad_input_gets_one_line(options, words, data, monkeypatch):
    monkeypatch.chdir(data.parent)
    data.with_name("bad.bnf").write_text("A := 'x'\n | B")
    data.with_name("good.bnf").write_text(HAS_TYPE)
    result = axiomine("evolve", "--data", data, *options.split())
    assert result.status == 2 and words in result.err and result.err.count("\n") == 1


@pytest.mark.parametrize(
    ("effort", "reason"), [(50, StopReason.EFFORT_SPENT), (9_999, StopReason.LANGUAGE_EXHAUSTED)]
)
def test_a_run_says_why_it_stopped(effort, reason, data, tmp_path):
    output = tmp_path / "run.json"
    options = ["--grammar", "subclass", "--effort", effort, "--data", data, "-o", output]
    assert reason.sentence in axiomine("evolve", *options).err
    run = read_run(output)
    assert stop_reason_of(run) == reason
    assert stop_reason_of(replace(run, complete=False)) == StopReason.STOPPED
    assert stop_reason_of(replace(run, evolution={})) is None
    assert stop_reason_of(replace(run, evolution={"stop_reason": ["damaged"]})) is None


def test_stopping_keeps_what_was_found(data):
    workspace, _ = opened(None, data)
    job = Job(lambda progress: (progress.done or 0) > 0 and job.cancel())
    task = EvolutionTask(GrammarText(ENDLESS), EvolutionSettings())
    run = run_method(EVOLVE, task, workspace, Tolerance(), job)
    assert not run.complete and run.evolution["stop_reason"] == "stopped"
    assert run.generations[-1]["accepted"] == sum(one.accepted for one in run.candidates) > 0


def test_the_same_seed_gives_the_same_run_in_any_process(data, tmp_path):
    grammar = tmp_path / "mixed.bnf"
    both = '"sh:targetClass " Class "; sh:class " Class "; sh:property [ sh:path " Property'
    grammar.write_text(f'Start := Axiom | {both} "; sh:class " Class ", " Class "]"{ENDLESS}')
    command = [sys.executable, "-m", "desktop", "evolve", "--grammar", grammar, "--data", data]
    outputs = {
        subprocess.check_output(
            [*command, "--effort", "500", "--all"], env={**os.environ, "PYTHONHASHSEED": hashing}
        )
        for hashing in ("1", "2")
    }
    assert len(outputs) == 1 and b"SubClassOf" in outputs.pop()


def test_settings_survive_json_and_damage():
    settings = EvolutionSettings(search="classic", time=2.5, classes=(EX.A,), mutation="subtree")
    stored = json.loads(json.dumps(EvolutionTask(GrammarText(""), settings).to_json()))
    assert settings_from_json(stored) == settings
    damaged = {"search": "lucky", "population": -1, "effort": [], "seed": 7}
    assert settings_from_json(damaged) == EvolutionSettings(seed=7)


def test_a_run_file_says_in_which_generation_each_candidate_was_found(tmp_path):
    data, path = EXAMPLE_DATA, tmp_path / "run.json"
    options = ("--grammar", "cardinalities", "--search", "classic", "--population", "50")
    axiomine("evolve", *options, "--effort", "200", "--data", data, "-o", path)
    run = read_run(path)
    accepted = [one.generation for one in run.candidates if one.accepted]
    assert len(set(accepted)) > 1
    for generation in run.generations:
        so_far = sum(number <= generation["generation"] for number in accepted)
        assert so_far == generation["accepted"]
