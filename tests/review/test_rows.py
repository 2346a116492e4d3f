"""One fact, one row; and a review that does not depend on how its candidates arrived."""

import json
from dataclasses import replace
from math import sqrt
from random import Random

import pytest

from miner.jobs import Job
from miner.model.candidates import Confidence, Review, Tolerance
from miner.reports.run_file import read_run, write_run
from miner.review.reasons import Hidden
from miner.review.reviewer import Restating
from miner.review.rows.rows import Row, rows_of
from miner.review.rules.table import RULES
from tests.support.commands import axiomine
from tests.support.graphs import EX
from tests.support.reviewing import Advice, many
from tests.support.surveyed import staff

SURNAMES = "".join(
    f':p{n} a :Person ; :surname "x{n % 10}" . :o{n} a :Office . ' for n in range(100)
)
PERSON_ROW = "Person, surname: exactly one xsd:string; used only on Person"


def reviewed(advice, candidates=None, **decisions):
    reviewer = advice.workspace.reviewer(Tolerance())
    given = advice.run.candidates if candidates is None else candidates
    return reviewer.review(given, Job(), restating=Restating.BOTH, **decisions)


def test_one_mandatory_string_is_one_row(tmp_path):
    advice = Advice(tmp_path, SURNAMES)
    assert list(advice.rows) == [PERSON_ROW, "Office DisjointWith Person"]
    row = advice.rows[PERSON_ROW]
    assert [one.kind for one in row.recommended] == ["axiom"] * 3 + ["shape"] * 4
    assert [one for text, one in advice.found.items() if "surname" in text] == sorted(
        row.forms, key=advice.run.candidates.index
    )


def test_siblings_that_are_all_disjoint_are_one_row(tmp_path):
    advice = Advice(tmp_path, "".join(many(f":{one}# a :{one} .", 40) for one in "ABCD"))
    assert {title: len(row.recommended) for title, row in advice.rows.items()} == {
        "A, B, C, D are all disjoint": 6
    }


def test_rows_are_grouped_by_class_with_the_questions_first(tmp_path):
    rows = list(Advice(tmp_path, staff()).rows.items())
    assert rows[0][0] == "Company, Firm have nearly the same instances"
    assert not rows[0][1].recommended
    classes = [row.about for _, row in rows[1:] if row.about]
    changes = [one for one, before in zip(classes, [None, *classes], strict=False) if one != before]
    assert len(changes) == len(set(classes)) > 3


def test_a_row_has_the_counts_of_its_weakest_form(tmp_path):
    row = Advice(tmp_path, SURNAMES + ":p a :Person .").rows[PERSON_ROW]
    assert (row.counts.confirmations, row.counts.reference) == (100, 101)
    assert row.ari == pytest.approx(sqrt(1 - (1 / 101) ** 2))
    assert row.fitness == 100


def test_a_row_is_as_sure_as_its_least_sure_recommended_form(tmp_path):
    shapes = [one for one in Advice(tmp_path, SURNAMES).rows[PERSON_ROW].forms if one.ari is None]
    reviews = [(True, 0.95), (True, 0.6), (False, 0.1)]
    forms = tuple(
        replace(shape, review=Review(recommended=recommended, confidence=Confidence(rate)))
        for shape, (recommended, rate) in zip(shapes, reviews, strict=False)
    )
    assert (Row("", forms).confidence, Row("", forms).ari) == (Confidence(0.6), None)


def test_a_rejected_row_does_not_come_back_in_another_form(tmp_path):
    advice = Advice(tmp_path, SURNAMES)
    row = advice.rows[PERSON_ROW]
    after = rows_of(reviewed(advice, rejected=[one.statement for one in row.recommended]))
    (same,) = [one for one in after if one.id == row.id]
    assert (same.is_listed, len(same.forms), len(same.proposed)) == (False, len(row.forms), 7)


@pytest.mark.parametrize("decision", ["accepted", "rejected"])
def test_deciding_moves_no_candidate_to_another_row(tmp_path, decision):
    advice = Advice(tmp_path, staff())
    chosen = [one.statement for one in advice.run.candidates if one.review.recommended][::2]
    before = {one.statement: one.review.row for one in advice.run.candidates}
    assert {
        one.statement: one.review.row for one in reviewed(advice, **{decision: chosen})
    } == before


def test_a_run_that_is_written_read_and_reviewed_again_is_the_same(tmp_path):
    advice = Advice(tmp_path, staff() + ":person1 a :School . :city1 :twin :city7 .")
    write_run(advice.run, tmp_path / "run.json")
    read = read_run(tmp_path / "run.json").candidates
    assert reviewed(advice, read) == list(advice.run.candidates)
    for seed in range(3):
        again = reviewed(advice, Random(seed).sample(read, len(read)))
        assert {one.statement: one.review for one in again} == {
            one.statement: one.review for one in read
        }


def test_hidden_as_keeps_to_the_values_of_the_first_format():
    assert {rule.hidden_as for rule in RULES} <= set(Hidden)
    assert sorted(Hidden) == [
        *("against the hierarchy", "already asserted", "already entailed", "always true"),
        *("implied", "in conflict", "not counted", "not examined", "not the most general"),
        *("on weak evidence", "outside OWL 2 DL", "rejected", "repeated on a twin class"),
        *("to decide", "waiting on a question", "with a caution", "with too few trials"),
        "with too many misses",
    ]


def test_the_command_line_prints_the_rows_and_add_takes_their_ids(tmp_path):
    advice = Advice(tmp_path, SURNAMES, ":Person a owl:Class . :Office a owl:Class .")
    inputs = ("--data", tmp_path / "data.ttl", "--ontology", tmp_path / "onto.ttl")
    lines = axiomine("survey", *inputs).out.splitlines()[1:3]
    assert [(line[:16], line.split("  ")[-1].strip()) for line in lines] == [
        (row.id, title) for title, row in advice.rows.items()
    ]
    assert "  Person: surname minCount 1\n" in axiomine("survey", *inputs, "--forms").out
    run = tmp_path / "run.json"
    axiomine("survey", *inputs, "-o", run)
    assert all(one["row"] for one in json.loads(run.read_text(encoding="utf-8"))["candidates"])
    added = axiomine("add", tmp_path / "onto.ttl", "--run", run, "--id", lines[0][:16])
    assert "3 axioms and 4 shapes added" in added.err


def test_a_shape_on_equivalent_classes_is_in_the_row_of_her_own(tmp_path):
    ontology = (
        ":Person a owl:Class ; owl:equivalentClass <http://a.net/Human> . :Office a owl:Class ."
    )
    humans = many(':h# a <http://a.net/Human> ; :surname "y" .', 50)
    advice = Advice(tmp_path, SURNAMES + humans, ontology)
    shapes = [
        one for one in advice.run.candidates if one.kind == "shape" and one.review.recommended
    ]
    on_both = [one for one in shapes if len(one.statement.targets) == 2]
    assert on_both and {one.review.about for one in on_both} == {EX.Person}
    assert len({one.review.row for one in on_both}) == 1
