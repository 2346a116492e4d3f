"""What a run of the default grammar recommends, and in what order."""

import pytest

from benchmarks.planted_rules import World
from miner.files.folders import EXAMPLE_DATA, EXAMPLE_ONTOLOGY
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.reports.run_file import run_from_json, run_to_json
from miner.review.rows.rows import rows_of
from miner.search.evolution.settings import DEFAULT_GRAMMAR, EvolutionSettings
from miner.search.evolution.stopping import StopReason
from miner.search.survey.surveying import SurveySettings
from miner.syntax.manchester.reader import parse_manchester
from miner.workflows.data.sources import DataSource
from miner.workflows.running.evolving import (
    EvolutionTask,
    can_continue,
    load_grammar,
    stop_reason_of,
)
from miner.workflows.running.methods import EVOLVE, SURVEY
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import open_workspace
from tests.support.commands import axiomine
from tests.support.reviewing import Advice, many

TASK = EvolutionTask(load_grammar(DEFAULT_GRAMMAR, Job()), EvolutionSettings())


def evolved(ontology, data):
    workspace = open_workspace(ontology, DataSource((str(data),)), Job())
    return workspace, run_method(EVOLVE, TASK, workspace, Tolerance(), Job())


@pytest.fixture(scope="module")
def example():
    return evolved(EXAMPLE_ONTOLOGY, EXAMPLE_DATA)


def test_it_recommends_axioms_and_shapes_and_ends_when_finds_do(example):
    _, run = example
    assert sum(bool(row.recommended) for row in rows_of(run.candidates)) >= 5
    assert {form.kind for form in run.candidates if form.review.recommended} == {"axiom", "shape"}
    first, second, third, *_ = (generation["recommended"] for generation in run.generations)
    assert 0 < first < second < third
    assert stop_reason_of(run) == StopReason.NOTHING_NEW and can_continue(run)


def test_what_no_survey_finds_is_marked_comes_first_and_is_stored(example):
    workspace, run = example
    stored = run_from_json(run_to_json(run))
    rows = [row for row in rows_of(stored.candidates) if row.recommended]
    marks = [row.is_beyond_survey for row in rows]
    assert marks[0] and not marks[-1] and marks == sorted(marks, reverse=True)
    survey = run_method(SURVEY, SurveySettings(), workspace, Tolerance(), Job()).candidates
    marked = {form.statement for form in stored.candidates if form.review.beyond_survey}
    assert marked.isdisjoint(form.statement for form in survey)
    assert not any(form.review.beyond_survey for form in survey)


def test_the_table_has_a_word_for_what_no_survey_finds():
    out = axiomine("evolve", "--ontology", EXAMPLE_ONTOLOGY, "--data", EXAMPLE_DATA).out
    assert "[extra] TimeZone and" in out.splitlines()[1] and "that no survey finds" in out


def test_planted_rules_are_recovered_among_the_simple_statements(tmp_path):
    world = World(0, classes=2, rules_each=3)
    data = world.write_data(tmp_path / "data.ttl", 0, 0, (500, 500))
    workspace, run = evolved(world.write_ontology(tmp_path / "ontology.ttl"), data)
    marked = [form for form in run.candidates if form.review.beyond_survey]
    written = {form.statement for form in marked if form.review.recommended}
    advice = {form.statement for form in run.candidates if {form.statement, form.shape} & written}
    assert {parse_manchester(str(rule), workspace.names) for rule in world.rules} <= advice


@pytest.mark.parametrize(("directors", "is_marked"), [(30, True), (5, False)])
def test_a_rule_with_an_exception_is_marked_unless_a_survey_finds_it(
    tmp_path, directors, is_marked
):
    data = many(":e# a :Employee ; :reportsTo :b# . :b# a :Boss .", 170)
    data += many(":d# a :Employee, :Director .", directors)
    ontology = ":Employee a owl:Class . :Director a owl:Class . :reportsTo a owl:ObjectProperty ."
    title = "Employee SubClassOf Director or (reportsTo some owl:Thing)"
    found = Advice(tmp_path, data, ontology, method=EVOLVE, settings=TASK)
    assert found.rows[title].is_beyond_survey == is_marked
    assert (title in Advice(tmp_path, data, ontology).rows) != is_marked
