"""A run that is written and read again has the same candidates, review and wording."""

import csv
import json
from dataclasses import replace

import pytest

from miner.jobs import Job
from miner.model.candidates import Review, Tolerance
from miner.ontology.opening import open_ontology
from miner.reports.run_file import read_run, run_from_json, run_to_json, write_run
from miner.reports.run_names import names_of
from miner.reports.shapes_graph.exporting import shapes_turtle
from miner.review.rows.rows import rows_of
from miner.review.rows.titles import RowTitles
from miner.search.evolution.settings import EvolutionSettings
from miner.search.patterns.settings import MiningSettings
from miner.search.survey.surveying import SurveySettings
from miner.syntax.axiom_list import parse_typed_axiom
from miner.syntax.display import display_text
from miner.syntax.english.sentences import sentence
from miner.workflows.checking import validation
from miner.workflows.checking.shapes_files import open_shapes
from miner.workflows.data.sources import DataSource
from miner.workflows.running import evolving, runs
from miner.workflows.running.methods import EVOLVE, MINE, SCORE, SURVEY
from miner.workflows.workspace import open_workspace
from tests.support.commands import axiomine
from tests.support.graphs import EX, HEADER

ONTOLOGY = """
:Tool rdfs:label "hand tool" . :Saw rdfs:subClassOf :Cutter . :Axe rdfs:subClassOf :Cutter .
:Cutter rdfs:subClassOf :Tool . :Mallet rdfs:subClassOf :Tool .
:Shed a owl:Class . <urn:unused:Shed> a owl:Class .
"""
DATA = "@prefix old: <urn:old:> . :steel rdfs:label 'Steel!' . :cm rdfs:label 'centimetres' .\n"
DATA += "".join(
    f":t{n} TYPE :{('Saw', 'Axe', 'Mallet')[n % 3]} ; :name 'n {n}' ; old:name 'n {n}' ;"
    f" :madeOf :steel ; :length '{n}'^^:cm ; :keptIn :s{n} . :s{n} TYPE :Shed ; :keeps :t{n} .\n"
    for n in range(90)
)
DATA += ":t0 :name 'another' ; TYPE :Shed ."
SHAPES = """
:S sh:targetClass :Saw ; sh:nodeKind sh:IRI ;
  sh:property [ sh:path :name ; sh:maxCount 1 ; sh:minLength 4 ; sh:severity sh:Info ] ,
    [ sh:path :keptIn ; sh:property [ sh:path :keeps ; sh:class :Axe ] ;
      sh:qualifiedValueShape [ sh:class :Shed ] ;
      sh:qualifiedMinCount 1 ; sh:qualifiedMaxCount 1 ] .
:Off sh:targetClass :Saw ; sh:deactivated true .
:Loop sh:targetNode :t1 ; sh:property [ sh:path :keptIn ; sh:node :Loop ; sh:minCount 1 ] .
"""


def surveyed(space, _):
    return runs.run_method(
        SURVEY, SurveySettings(closed=True, patterns=True), space, Tolerance(), Job()
    )


def mined(space, _):
    return runs.run_method(MINE, MiningSettings(EX.Tool, 0.3, 2), space, Tolerance(), Job())


def scored(space, _):
    texts = ("Saw DisjointWith :Shed", "Saw DisjointWith <urn:none>", "Saw SubClassOf :name max 1")
    axioms = [parse_typed_axiom(text, space.names) for text in texts]
    return runs.run_method(SCORE, axioms, space, Tolerance(), Job())


def validated(space, folder):
    (folder / "shapes.ttl").write_text(HEADER + SHAPES)
    wanted = open_shapes(folder / "shapes.ttl", Job())
    result = validation.validate(wanted, space, Job())
    return validation.as_run(wanted, result, space, Tolerance(), Job())


def evolved(grammar):
    def run(space, _):
        text, settings = evolving.load_grammar(grammar, Job()), EvolutionSettings(effort=300)
        return runs.run_method(
            EVOLVE, evolving.EvolutionTask(text, settings), space, Tolerance(), Job()
        )

    return run


METHODS = {
    "survey": surveyed,
    "mine": mined,
    "score": scored,
    "validate": validated,
    "shapes evolved": evolved("several-constraints"),
    "axioms evolved": evolved("complex-disjointness"),
}


@pytest.fixture(scope="module", params=["rdf:type", ":kind"])
def space(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tools")
    (folder / "o.ttl").write_text(HEADER + ONTOLOGY)
    (folder / "d.ttl").write_text(HEADER + DATA.replace("TYPE", request.param))
    source = DataSource((str(folder / "d.ttl"),), type_property=request.param)
    return open_workspace(folder / "o.ttl", source, Job())


def wording(candidates, names):
    titles = RowTitles(names)
    return (
        [
            say(candidate.statement, names)
            for candidate in candidates
            for say in (display_text, sentence)
        ],
        [titles.text(row) for row in rows_of(candidates)],
        shapes_turtle(candidates, names),
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_run_comes_back_as_it_was(space, method, tmp_path):
    live = METHODS[method](space, tmp_path)
    write_run(live, tmp_path / "run.json")
    stored = read_run(tmp_path / "run.json")
    assert live.candidates
    assert stored.candidates == list(live.candidates)
    assert wording(stored.candidates, names_of(stored)) == wording(live.candidates, space.names)

    def reviewed(run):
        bare = [replace(candidate, review=Review()) for candidate in run.candidates]
        return space.reviewer(Tolerance()).review(bare, Job())

    assert reviewed(stored) == reviewed(live)


def test_what_an_earlier_release_did_not_store_is_derived(space):
    live = surveyed(space, None)
    document = run_to_json(live)
    assert not any("constraints" in row for row in document["candidates"])
    removed = [row.pop("smaller_side", None) for row in document["candidates"]]
    assert any(removed)
    assert run_from_json(json.loads(json.dumps(document))).candidates == list(live.candidates)


def test_the_exported_table_has_the_rows_that_the_survey_prints(space, tmp_path):
    ontology, data = space.input_files
    options = ["--ontology", ontology, "--data", data]
    options += ["--type-property", space.source.type_property]
    printed = axiomine("survey", *options).out.splitlines()
    axiomine("survey", *options, "-o", tmp_path / "run.json")
    axiomine("export", tmp_path / "run.json", "--recommended", "--table", tmp_path / "t.csv")
    text = (tmp_path / "t.csv").read_text(encoding="utf-8")
    table = list(csv.DictReader(text.splitlines(keepends=True)))
    for cells in table:
        (line,) = [text for text in printed if text.startswith(cells["row"])]
        assert line.endswith(cells["row_title"].removeprefix("'"))
    shown = " ".join(cells["candidate"] for cells in table)
    assert all(name in shown for name in ("old:name", "hand tool", "centimetres", ":Shed"))
    assert "Saw or" not in shown


def test_a_run_with_triples_outside_owl_is_read_back(tmp_path):
    ontology, path = tmp_path / "odd.ttl", tmp_path / "run.json"
    odd = ':A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ; :note "a \\" <b>" ] .'
    ontology.write_text(f"{HEADER} :A a owl:Class . :x a :A . {odd}")
    assert axiomine("score", ontology, "--ontology", ontology, "-o", path).status == 0
    (candidate,) = read_run(path).candidates
    assert candidate.statement in open_ontology(ontology, Job()).axioms
    mentions = candidate.statement.mentions
    assert {EX.A, EX.p} <= mentions and "<b>" not in mentions
