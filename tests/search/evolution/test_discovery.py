"""The default evolution, Manchester grammars, recall, and going on from a stored run."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.planted_rules import World
from miner.errors import InputError
from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.reports.run_file import read_run, run_from_json, run_to_json
from miner.search.evolution.grammars.language import text_of
from miner.search.evolution.grammars.preparation import prepare_grammar
from miner.search.evolution.recall import Recall
from miner.search.evolution.settings import EvolutionSettings, Search
from miner.syntax.manchester.reader import parse_manchester
from miner.workflows.data.sources import DataSource
from miner.workflows.running import evolving
from miner.workflows.running.evolving import EvolutionTask, GrammarText
from miner.workflows.running.methods import EVOLVE
from miner.workflows.running.runs import run_method
from miner.workflows.workspace import open_workspace
from tests.support.commands import axiomine
from tests.support.evolving import HAS_TYPE, every_phenotype, evolved, shipped, statements, topics
from tests.support.graphs import ntriples
from tests.support.orders import KINDS, ORDERS, RULE, orders
from tests.support.reviewing import Advice, many

CONDITIONAL = shipped("conditional")
FROZEN = Path(__file__).with_name("checkpoint-1.json")


def task(text=CONDITIONAL, **settings):
    return EvolutionTask(GrammarText(text), EvolutionSettings(**settings))


def run(wanted, workspace):
    return run_method(EVOLVE, wanted, workspace, Tolerance(), Job())


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    folder, world = tmp_path_factory.mktemp("planted"), World(0, classes=2, rules_each=3)
    data = world.write_data(folder / "data.ttl", 0, 0, (500, 500))
    ontology = world.write_ontology(folder / "ontology.ttl")
    workspace = open_workspace(ontology, DataSource((str(data),)), Job())
    return workspace, {parse_manchester(str(one), workspace.names) for one in world.rules}


def test_planted_rules_are_recommended_and_no_decoy_is(planted):
    workspace, rules = planted
    found = run(task(), workspace)
    axioms = {one.shape: one.statement for one in found.candidates if one.kind == "axiom"}
    listed = (one.statement for one in found.candidates if one.review.recommended)
    advice = {axioms.get(one, one) for one in listed}
    assert rules <= advice
    assert {(one.sub, one.sup.property) for one in advice} == {
        (one.sub, one.sup.property) for one in rules
    }
    assert found.generations[-1]["recommended"] >= len(rules) and not evolving.can_continue(found)


def test_scanning_finds_the_conditionals_that_trying_every_phenotype_does(tmp_path):
    data = ORDERS + many(':f# :lane "fast" . :d# :lane "slow" .', 100) + many(':e# :by "#" .', 30)
    data += many(':e# :lane "night" .', 30)
    ontology = KINDS + ":lane a owl:DatatypeProperty . :by a owl:DatatypeProperty ."
    every, scanned = (
        Advice(tmp_path, data, ontology, method=EVOLVE, settings=task(effort=effort))
        for effort in (20_000, 2_000)
    )
    assert every.run.generations[-1]["evaluations"] > 2_000
    assert set(scanned.rows) == {text for text in every.rows if " and (" in text}
    assert len(scanned.rows) > 5 and RULE in scanned.found
    assert len(scanned.run.candidates) * 5 < len(every.run.candidates)


def test_a_rule_with_two_conditions_is_found(tmp_path):
    text = CONDITIONAL.replace('" and " <Condition>', '" and " <Condition> " and " <Condition>')
    data = (
        ORDERS + orders("g", 100, "Frozen", "Van") + many(':f# :far "yes" . :d# :far "yes" .', 100)
    )
    ontology = KINDS + ":far a owl:DatatypeProperty ."
    advice = Advice(tmp_path, data, ontology, method=EVOLVE, settings=task(text, effort=3_000))
    assert [
        text
        for text in advice.rows
        if "Frozen" in text and "far " in text and text.endswith("Cooled")
    ]


def test_manchester_templates_give_what_parsing_each_text_gives(tmp_path):
    text = """A := "'an order' SubClassOf " P " min 1" | P " Domain " Class | "Functional: " P
      | D " Range " Type | "ex:Order and " D " value " Word " DisjointWith " Class
    PREFIX ex: <http://example.org/>
    P := "SPARQL ?P a axiomine:Property"      D := "SPARQL ?D a axiomine:DataProperty"
    Class := "SPARQL ?x a ?Class FILTER(isIRI(?Class))"
    Type := "SPARQL ?Type a axiomine:Datatype"
    Word := "SPARQL ?p axiomine:keyword ?Word" """
    data = (
        ':a a :Order ; :link :b ; :code "up", true, 7 ; :note "x" . :Order rdfs:label "an order" .'
    )
    workspace = Advice(tmp_path, data).workspace
    grammar = prepare_grammar(text, evolving.dynamic_rules(workspace), Job())
    every, prefixes = every_phenotype(grammar.language), {"ex": "http://example.org/"}
    assert not grammar.remarks and len(every) > 20
    assert sum(" value " in text_of(*one) for one in every) == 2 * 3  # 7 is no keyword
    for one in every:
        expected = parse_manchester(text_of(*one), workspace.names, prefixes)
        assert grammar.templates.statement(one) == expected


def test_recall_is_the_thesis_figure_and_its_interval_holds_the_truth():
    assert Recall(40_075_230, 4_161, 2, 1_000).estimate == pytest.approx(1_000 / 19_262, rel=1e-3)
    data = topics(classes=30)
    whole, part = (
        evolved(HAS_TYPE, data, error_rate=0.5),
        evolved(HAS_TYPE, data, 40, error_rate=0.5),
    )
    before, (low, high) = part.candidates(), part.recall(Job()).interval
    assert low < len(part.accepted) / len(whole.accepted) < high < low * 1.5
    assert part.candidates() == before and whole.recall(Job()).estimate == 1


@pytest.fixture
def topic_file(tmp_path):
    (path := tmp_path / "topics.nt").write_text(ntriples(topics(classes=30).graph))
    return path


def opened(path):
    return open_workspace(None, DataSource((str(path),)), Job())


def continued(earlier, workspace, effort):
    stored = run_from_json(json.loads(json.dumps(run_to_json(earlier))))
    return run(evolving.continuation(stored, EvolutionSettings(effort=effort)), workspace)


@pytest.mark.parametrize("search", Search)
def test_a_stored_run_goes_on_and_meets_nothing_twice(search, topic_file):
    workspace = opened(topic_file)
    first = run(task(HAS_TYPE, search=search, effort=400, population=30), workspace)
    second = continued(first, workspace, 200)
    before, after = (one.evolution["checkpoint"]["met"].split() for one in (first, second))
    assert set(before) < set(after) and len(set(after)) == 600
    assert second.generations[: len(first.generations)] == first.generations
    language = prepare_grammar(HAS_TYPE, evolving.dynamic_rules(workspace), Job())
    classes = workspace.dataset.classes(Job())
    met = [
        language.templates.statement(one)
        for one in every_phenotype(language.language)
        if "0." + ".".join(str(classes.index(term)) for term in one.terms) in after
        if len(set(one.terms)) == 2
    ]
    counted = score(met, workspace.dataset, Tolerance(), Job())
    assert statements(one for one in counted if one.accepted) <= statements(second.candidates)
    assert second.generations[-1]["accepted"] == sum(one.accepted for one in counted) > 0


def test_a_scan_goes_on_where_it_ended(planted):
    workspace, rules = planted
    first = run(task(effort=60), workspace)
    second, whole = continued(first, workspace, 20_000), run(task(), workspace)
    assert not rules <= statements(first.candidates) and rules <= statements(second.candidates)
    assert second.generations[-1]["evaluations"] < whole.generations[-1]["evaluations"] + 20


def test_the_first_format_of_a_checkpoint_still_goes_on(topic_file):
    assert continued(read_run(FROZEN), opened(topic_file), 10).generations[-1]["evaluations"] == 20


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fingerprint": "other"}, "has changed"),
        ({"version": 2}, "newer"),
        ({"met": "0.999.0"}, "damaged"),
        ({"population": [7]}, "damaged"),
    ],
)
def test_a_run_that_cannot_go_on_says_why(change, message, topic_file):
    earlier = read_run(FROZEN)
    damaged = replace(earlier, evolution={"checkpoint": earlier.evolution["checkpoint"] | change})
    with pytest.raises(InputError, match=message):
        continued(damaged, opened(topic_file), 10)


def test_the_command_continues_and_estimates_recall(topic_file, tmp_path):
    output = tmp_path / "run.json"
    options = ["--data", topic_file, "--effort", 50, "--recall", "-o", output]
    result = axiomine("evolve", "--continue", FROZEN, *options)
    assert result.status == 0 and "of 4,161 random candidates" in result.err
    assert read_run(output).generations[-1]["evaluations"] == 60
    assert evolving.recall_of(read_run(output)).language == 900
