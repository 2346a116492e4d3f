"""How sure each kind of claim is, and what follows from that for the recommendations."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from miner.jobs import Job
from miner.model.candidates import Review, Tolerance
from miner.review.axioms.consequences import can_change_individuals
from miner.review.confidence.experience import Decided, experience_from_json, moved
from miner.review.confidence.rates import Judgement, counted_rates
from miner.review.rules.table import RULES
from miner.search.patterns.settings import MiningSettings
from miner.search.survey.settings import SurveySettings
from miner.workflows.projects.decisions import Choice, Decision, Decisions
from miner.workflows.running.methods import MINE, SURVEY
from miner.workflows.running.runs import RunBuilder, review_run
from tests.support.commands import axiomine
from tests.support.graphs import EX
from tests.support.reviewing import PROLOGUE, Advice, many
from tests.support.surveyed import staff

SELDOM, SAFER, YES = "seldom what experts write", "safer as a shape", "recommended"
DEFECTIVE = "about defective values"
OTHERS = many(":z# a :Other .", 100)


def cycling(template, values, count=90):
    return "".join(
        template.replace("#", str(n)).replace("@@", values[n % len(values)]) for n in range(count)
    )


def test_a_rate_is_the_mean_of_even_odds_the_coarser_rate_and_each_schema():
    judged = [Judgement("large", ("kind", "fine"), True)] * 500
    judged += [Judgement("small", ("kind", "fine"), False)] * 4
    rates = counted_rates(judged)
    of_kind = (0.5 + 10) / (1 + 10 + 4)  # the large schema weighs ten claims, not 500
    assert rates.of(("kind",)).rate == pytest.approx(of_kind, abs=1e-3)
    fine = rates.of(("kind", "fine"))
    assert fine.rate == pytest.approx((0.5 + 5 * of_kind + 10) / 20, abs=1e-3)
    assert (fine.confirmed, fine.judged, fine.schemas) == (500, 504, 2)
    assert rates.of(("kind", "unseen")).rate == pytest.approx((0.5 + 5 * of_kind) / 6, abs=1e-3)
    assert rates.of(("unseen", "fine")).rate == 0.5


def test_every_recommendation_has_a_confidence_and_no_unsure_one_can_change_individuals(tmp_path):
    (tmp_path / "data.ttl").write_text(PROLOGUE + staff(), encoding="utf-8")
    axiomine("survey", "--data", tmp_path / "data.ttl", "-o", tmp_path / "run.json")
    stored = json.loads((tmp_path / "run.json").read_text(encoding="utf-8"))["candidates"]
    recommended = [row for row in stored if row["recommended"]]
    assert all(0 < row["confidence"] <= 1 for row in recommended)
    unsure = [
        row["text"] for row in recommended if row["kind"] == "axiom" and row["confidence"] < 0.9
    ]
    assert unsure and all("SomeValuesFrom" in text for text in unsure)
    assert any(row["kind"] == "axiom" and row["confidence"] >= 0.9 for row in recommended)


@pytest.mark.parametrize(
    ("values", "constraint", "expected"),
    [
        (['"2024-03-01"^^xsd:date'], "hasValue", SELDOM),
        (['"open"'], "hasValue", SELDOM),
        ([":headOffice"], "hasValue", SELDOM),
        (['""'], "minCount", DEFECTIVE),
        (["1", "2"], "in", SELDOM),
        (['"open"', '"closed"'], "in", SELDOM),
        ([f'"2023-05-01T10:{n:02}:00Z"' for n in range(60)], "datatype", DEFECTIVE),
        ([f'"2023-05-01T10:{n:02}:00Z"' for n in range(60)], "minCount", YES),
        (['"#.25"', '"-#"', '"1#e3"'], "datatype", DEFECTIVE),
        (['"true"', '"false"'], "datatype", DEFECTIVE),
        (['"00#"'], "datatype", YES),
        (['"#"', '"n #"'], "datatype", YES),
        (['"a"@en'], "languageIn", SELDOM),
        (['"a"@en'], "maxCount", "counting translations"),
        (['"a"@en'], "uniqueLang", YES),
        (["1, 2, 3", "1, 2, 3", "1"], "maxCount", SELDOM),
        (["[]"], "nodeKind BlankNode", SELDOM),
        (["<https://elsewhere.org/#>"], "nodeKind", YES),
    ],
)
def test_constraints(tmp_path, values, constraint, expected):
    data = "".join(
        f":a{n} a :A ; :p {values[n % len(values)].replace('#', str(n))} . " for n in range(90)
    )
    advice = Advice(tmp_path, data + OTHERS)
    (text,) = [text for text in advice.found if text.startswith(f"A: p {constraint}")]
    assert advice.reason(text) == expected


def test_numbers_written_as_strings_are_still_required(tmp_path):
    advice = Advice(tmp_path, many(':a# a :A ; :p "#.5" .', 60) + OTHERS)
    assert "A SubClassOf p some rdfs:Literal" in advice.recommended()
    assert not [text for text in advice.recommended() if "xsd:string" in text]


@pytest.mark.parametrize(("name", "is_sure"), [("announcesTender", True), ("announces", False)])
def test_a_range_is_an_axiom_only_if_it_is_sure_and_otherwise_a_shape(tmp_path, name, is_sure):
    advice = Advice(tmp_path, many(f":n# a :Notice ; :{name} :t# . :t# a :Tender .", 60) + OTHERS)
    assert advice.reason(f"{name} Range Tender") == (YES if is_sure else SAFER)
    shape = advice.found[f"Notice: {name} class Tender"].review
    assert (shape.recommended, shape.is_sure) == (True, is_sure)
    some = advice.found[f"Notice SubClassOf {name} some Tender"].review
    assert (some.recommended, some.is_sure) == (True, False)
    assert "Experts confirmed" in some.confidence.explanation


def test_an_exception_lowers_the_confidence_of_a_shape_and_does_not_hide_it(tmp_path):
    def review(more):
        data = many(":a# a :A ; :p # .", 200) + OTHERS + more
        return Advice(tmp_path, data).found["A: p maxCount 1"].review

    flawless, flawed = review(""), review(":a1 :p 1000 .")
    assert flawless.is_sure and flawed.recommended
    assert flawed.confidence.word == "your call"


WORKS = ":Novel a owl:Class ; rdfs:subClassOf :Work . :Work a owl:Class . :Person a owl:Class ."


def test_a_class_that_is_narrow_only_because_the_data_is_gives_way_to_its_parent(tmp_path):
    data = many(":p# a :Person ; :wrote :b# . :b# a :Novel .", 40) + OTHERS
    advice = Advice(tmp_path, data, WORKS)
    assert "Person SubClassOf wrote some Work" in advice.recommended()
    assert advice.reason("Person SubClassOf wrote some Novel") == SELDOM
    assert advice.found["Person SubClassOf wrote some Novel"].review.confidence.rate < 0.5


def test_the_sure_rows_of_a_class_come_first_and_filler_last(tmp_path):
    data = many(":a# a :Part .", 900) + OTHERS
    data += many(':a# :tag "x #", "y #", "z #" .', 700) + many(":a# :partSize # .", 300)
    data += many(":a# rdfs:label 'a' .", 900)
    rows = [row for row in Advice(tmp_path, data).rows.items() if "Disjoint" not in row[0]]
    assert [title.split(": ")[0] for title, _ in rows] == [
        "Part, partSize",
        "Part, tag",
        "Part, rdfs:label",
    ]
    assert [row.confidence.is_sure for _, row in rows] == [True, False, False]


def decided_run(advice, decisions):
    """Survey again as the window would after these decisions, and return how to review that."""
    workspace = advice.workspace
    builder = RunBuilder(SURVEY, SurveySettings(), workspace, Tolerance(), decisions=decisions)
    for item in builder.search(Job()):
        builder.add(item)
    run = builder.run(complete=True)
    return replace(run, settings=json.loads(json.dumps(run.settings)))


@pytest.mark.parametrize("choice", [Choice.ACCEPTED, Choice.REJECTED])
def test_her_decisions_move_the_rates_from_the_next_run_on(tmp_path, choice):
    values = " ; ".join(f":p{number} #" for number in range(9))
    advice = Advice(tmp_path, many(f":a# a :A ; {values} .", 60) + OTHERS)
    required = [advice.found[f"A: p{number} minCount 1"] for number in range(9)]
    decisions = Decisions(Decision(candidate, choice) for candidate in required[1:])

    def confidence(run):
        reviewed = review_run(run, advice.workspace.reviewer(Tolerance()), decisions, Job())
        (same,) = [found for found in reviewed if found.statement == required[0].statement]
        return same.review.confidence

    before, after = required[0].review.confidence, confidence(decided_run(advice, decisions))
    assert confidence(advice.run) == before
    if choice == Choice.ACCEPTED:
        assert after.is_sure and not before.is_sure
        assert "You have accepted 8 of 8" in after.explanation
    else:
        assert after.rate < 0.4 and "You have accepted 0 of 8" in after.explanation


def test_decisions_that_are_as_expected_move_nothing():
    assert moved(0.95, Decided(accepted=6, total=10, expected=6.0)) == 0.95


@pytest.mark.parametrize("stored", [None, [], {"a": [1, 0, 0]}, {"a": [3, 2, 1]}, {"a": "x"}])
def test_damaged_decisions_in_a_run_file_are_left_out(stored):
    assert experience_from_json(stored) == {}


def test_the_advice_is_the_same_in_every_language(tmp_path, monkeypatch):
    ontology = """:C1 a owl:Class ; rdfs:label "Tender"@en, "Ausschreibung"@de .
        :P1 a owl:ObjectProperty ; rdfs:label "announces tender"@en, "kündigt an"@de ."""
    data = many(":n# a :Notice ; :P1 :t# . :t# a :C1 .", 60) + OTHERS
    reviews = []
    for language in ("en_US", "de_DE"):
        monkeypatch.setenv("LANGUAGE", language)
        advice = Advice(tmp_path, data, ontology)
        assert advice.workspace.names.language.startswith(language[:2])
        listed = (found for found in advice.run.candidates if found.review.recommended)
        reviews.append({found.statement: found.review.confidence.rate for found in listed})
    assert reviews[0] == reviews[1]
    assert any(map(can_change_individuals, reviews[0]))


def test_an_individual_is_listed_and_not_recommended_however_deep(tmp_path):
    data = many(":r# a :Room ; :in :f# . :f# a :Floor ; :in :headOffice . :e# a :Floor .", 40)
    advice = Advice(tmp_path, data, method=MINE, settings=MiningSettings(EX.Room))
    assert advice.recommended() == {"Room SubClassOf in some Floor"}
    assert advice.reason("Room SubClassOf in some (in value headOffice)") == SELDOM


def test_of_remarks_only_a_label_is_asked(tmp_path):
    data = many(':a# a :A ; rdfs:label "a #" ; rdfs:comment "on #" ; owl:sameAs :b# .', 40)
    assert Advice(tmp_path, data).recommended() == {"A: rdfs:label minCount 1"}


def test_flags_that_agree_are_no_subproperties_in_the_ontology(tmp_path):
    flags = cycling(":a# a :A ; :p @@ ; :q @@ . ", ["true", "false"]) + many(":z# :q true .", 50)
    assert Advice(tmp_path, flags).reason("p SubPropertyOf q") == SAFER


def test_a_subclass_that_does_no_better_than_the_rest_gets_no_rule_of_its_own(tmp_path):
    def reason(lacking):
        data = many(":s# a :Person, :Student ; :phone # .", 25) + many(":p# a :Person .", 300)
        advice = Advice(tmp_path, data + many(":p# :phone # .", 300 - lacking))
        return advice.reason("Student: phone minCount 1")

    assert (reason(45), reason(250)) == ("no better than the rest", YES)


def test_what_a_class_has_only_as_another_is_said_of_that_one(tmp_path):
    data = many(":p# a :Person ; :spouse :q# . :q# a :Person .", 200) + many(":p# a :Band .", 30)
    advice = Advice(tmp_path, data + many(":b# a :Band .", 20) + OTHERS)
    assert [text for text in advice.recommended() if "spouse class" in text] == [
        "Person: spouse class Person"
    ]


def test_there_are_at_most_thirty_rules_each_with_a_name_and_a_line_in_the_manual():
    manual = (Path(__file__).parents[2] / "docs" / "review.md").read_text(encoding="utf-8")
    names = [Review(hidden_as=rule.hidden_as, rule=rule.name).reason for rule in RULES]
    assert len(set(names)) == len(RULES) <= 30
    assert [name for name in names if f"| {name} |" not in manual] == []
