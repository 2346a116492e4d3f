"""What a whole survey recommends. benchmarks/suites/quality.py does the same on larger graphs."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.quality_checks import (
    Validator,
    held_out,
    inclusion_shares,
    recommended,
    recovered_inclusions,
    reviewed_survey,
    with_and_without_an_index,
)
from miner.jobs import Job
from miner.model.claims import named_pair
from miner.ontology.reasoning.reasoner import Reasoner
from miner.review.hermit_check import reasoner_available, reasoner_problems
from miner.review.reasons import Hidden
from miner.review.rows.rows import rows_of
from miner.syntax.display import display_text
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import open_workspace
from tests.support.graphs import HEADER
from tests.support.reviewing import many

ROOT = Path(__file__).parents[2]
ONTOLOGY, DATA = (ROOT / "resources/example" / name for name in ("world.ttl", "world-data.ttl.gz"))


@pytest.fixture(scope="module")
def example():
    return open_workspace(ONTOLOGY, DataSource((str(DATA),)), Job())


@pytest.fixture(scope="module")
def reviewed(example):
    return reviewed_survey(example)


def test_the_gaps_of_the_example_come_first_in_their_class(example, reviewed):
    leading = {}
    for row in filter(lambda row: row.is_listed, rows_of(reviewed)):
        leading.setdefault(row.about, []).append(
            display_text(row.forms[0].statement, example.names)
        )
    assert leading[example.names.resolve("Capital")][:2] == [
        "Capital SubClassOf City",
        "'capital of' InverseOf 'has capital'",
    ]


def test_every_hidden_candidate_says_why_and_cites_only_what_stands(example, reviewed):
    standing = {one.statement for one in recommended(reviewed)} | example.ontology.axioms
    hidden = [one.review for one in reviewed if not one.review.recommended]
    assert all(review.hidden_as and review.explanation for review in hidden)
    implied = [review for review in hidden if review.hidden_as == Hidden.IMPLIED]
    assert len(implied) > 10
    assert all(review.because and set(review.because) <= standing for review in implied)


def test_no_recommendation_follows_from_the_others(example, reviewed):
    axioms = [one.statement for one in recommended(reviewed, "axiom")]
    for axiom in axioms:
        reasoner = Reasoner(example.ontology)
        others = [one for one in axioms if one != axiom]
        reasoner.assume(filter(named_pair, others) if named_pair(axiom) else others)
        assert reasoner.why(axiom, thorough=False) is None


@pytest.mark.skipif(not reasoner_available(), reason="HermiT needs Java")
def test_hermit_accepts_all_that_is_recommended(example, reviewed):
    axioms = [one.statement for one in recommended(reviewed, "axiom")]
    assert len(axioms) > 30
    assert reasoner_problems(example.ontology, axioms, example.names, Job()) == []


def test_recommendations_hold_on_the_half_that_was_not_mined(example):
    held, tried = held_out(example).holding(0.9)
    assert tried > 90
    assert held >= 0.98 * tried


def test_without_an_index_review_recommends_nearly_the_same_and_claims_no_more(example):
    indexed, counted = with_and_without_an_index(example)
    reasoner = Reasoner(example.ontology)
    reasoner.assume(indexed)
    assert [axiom for axiom in counted if reasoner.why(axiom) is None] == []
    assert len(counted) >= 0.8 * len(indexed)


def test_the_example_keeps_its_axioms_in_a_short_list(example, reviewed):
    assert sum(row.is_listed for row in rows_of(reviewed)) <= 40
    assert {
        "subjects of 'in country': class City",
        "'uses currency' Range Currency",
        "City SubClassOf inTimeZone some TimeZone",
        "City: 'in country' maxCount 1",
        "Functional: code",
        "'has capital' Range Capital",
        "Capital SubClassOf 'capital of' some Country",
    } <= {display_text(one.statement, example.names) for one in recommended(reviewed)}
    assert not [one for one in recommended(reviewed, "axiom") if one.contradicted]


def test_pyshacl_finds_the_violations_that_were_counted(tmp_path):
    path = tmp_path / "data.ttl"
    cities = many(':c# a :City ; :name "C#" ; :in :k# ; :size # .', 60)
    countries = many(':k# a :Country ; :name "K#" .', 60)
    errors = ':c1 :name "again" . :c2 :in :c3 . _:x a :City ; :in :k1 ; :size "big" .'
    path.write_text(HEADER + cities + countries + errors, encoding="utf-8")
    workspace = open_workspace(None, DataSource((str(path),)), Job())
    validator, shapes = Validator(workspace), recommended(reviewed_survey(workspace), "shape")
    assert validator.found(shapes) == validator.counted(shapes)
    assert validator.counted(shapes).results >= 4
    assert validator.found(recommended(reviewed_survey(workspace, error_rate=0))).results == 0


def test_a_withheld_hierarchy_is_recovered(corpus):
    source = DataSource((str(corpus / "graphs/dbpedia/dbpedia77k-derived.nt.gz"),))
    workspace = open_workspace(None, source, Job())
    candidates = reviewed_survey(workspace)
    truth = [pair for pair, share in inclusion_shares(workspace.dataset, 30).items() if share == 1]
    assert recovered_inclusions(truth, candidates).share >= 0.95
    chosen = {display_text(one.statement, workspace.names) for one in recommended(candidates)}
    assert {"Athlete SubClassOf Person", "Person: spouse class Person"} <= chosen
    assert not {"Animal SubClassOf Person", "spouse Range Animal"} & chosen


def test_the_review_is_the_same_in_any_process():
    command = [sys.executable, "-m", "desktop", "survey", "--all"]
    command += ["--ontology", ONTOLOGY, "--data", DATA]
    first, second = (
        subprocess.check_output(command, cwd=ROOT, env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second
