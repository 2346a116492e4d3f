"""What review says in the place of a candidate: its shape, a narrower class, or a plainer form."""

import pyshacl
import pytest
import rdflib

from miner.jobs import Job
from miner.reports.shapes_graph.exporting import shapes_turtle
from miner.review.reasons import Hidden
from miner.search.evolution.settings import EvolutionSettings
from miner.search.patterns.settings import MiningSettings
from miner.search.survey.settings import SurveySettings
from miner.workflows.running.evolving import EvolutionTask, load_grammar
from miner.workflows.running.methods import EVOLVE, MINE
from tests.support.graphs import EX
from tests.support.reviewing import Advice, many

CONTRADICTED = "contradicted by the data"
BASE = many(":a# a :A ; :p :b# . :b# a :B . :c# a :C .", 200)


def evolved(folder, data, ontology=None):
    task = EvolutionTask(load_grammar("complex-subclass", Job()), EvolutionSettings())
    return Advice(folder, data, ontology, method=EVOLVE, settings=task)


@pytest.mark.parametrize(
    ("more", "axiom", "wrong"),
    [
        (":a1 :p :b2 .", "Functional: p", {"a1"}),
        (":a1 a :C .", "A DisjointWith C", {"a1"}),
        (":c1 :p :b1 .", "p Domain A", {"c1"}),
        (":a1 :p :c1 . :a2 :p :c1 .", "p Range B", {"a1", "a2"}),
        (many(":c# :q :d# . :d# :q :c# .", 100) + ":c1 :q :c2 .", "Symmetric: q", {"c1", "c2"}),
    ],
)
def test_a_contradicted_axiom_is_recommended_as_a_shape_in_its_row(tmp_path, more, axiom, wrong):
    advice = Advice(tmp_path, BASE + more)
    assert advice.reason(axiom) == CONTRADICTED
    assert not [text for text in advice.recommended("axiom") if advice.found[text].contradicted]
    (row,) = [row for row in advice.rows.values() if advice.found[axiom] in row.forms]
    shapes = shapes_turtle(
        [one for one in row.recommended if one.kind == "shape"], advice.workspace.names
    )
    data = rdflib.Graph().parse(tmp_path / "data.ttl")
    report = pyshacl.validate(data, shacl_graph=rdflib.Graph().parse(data=shapes))[1]
    found = {node.removeprefix(str(EX)) for node in report.objects(None, rdflib.SH.focusNode)}
    assert found == wrong


def test_a_bound_that_values_break_is_contradicted_though_it_has_no_exception(tmp_path):
    found = Advice(tmp_path, BASE + ":a1 :p :b2 .").found["A SubClassOf p max 1"]
    assert (found.counts.exceptions, found.review.reason) == (0, CONTRADICTED)


def test_a_survey_of_axioms_gains_no_shapes(tmp_path):
    advice = Advice(tmp_path, BASE + ":a1 a :C .", settings=SurveySettings(shapes=False))
    assert {one.kind for one in advice.run.candidates} == {"axiom"}


WRITERS = many(":p# a :Person ; :wrote :b# . :b# a :Novel .", 40)
PLAYS = many(":w# a :Work .", 80)
ABOVE = """:Person a owl:Class ; rdfs:subClassOf :Body . :Rock a owl:Class ; rdfs:subClassOf :Body .
:Novel a owl:Class ; rdfs:subClassOf :Work . :Body a owl:Class . :Work a owl:Class ."""


@pytest.mark.parametrize("method", ["survey", "mine", "evolve"])
def test_every_method_speaks_of_the_most_specific_class_and_filler(tmp_path, method):
    if method == "mine":
        advice = Advice(
            tmp_path, WRITERS + PLAYS, ABOVE, method=MINE, settings=MiningSettings(EX.Body)
        )
    else:
        advice = (evolved if method == "evolve" else Advice)(tmp_path, WRITERS + PLAYS, ABOVE)
    assert "Person SubClassOf wrote some Novel" in advice.recommended()
    assert not [text for text in advice.recommended() if "wrote" in text and "Work" in text]
    assert not [
        text for text in advice.recommended() if text.startswith("Body") and "wrote" in text
    ]


def test_the_wider_domain_is_offered_on_the_same_row(tmp_path):
    advice = Advice(tmp_path, WRITERS + many(":r# a :Rock .", 40), ABOVE)
    narrow, wide = (advice.found[f"wrote Domain {name}"].review for name in ("Person", "Body"))
    assert "subjects of wrote: class Person" in advice.recommended()
    assert (wide.reason, narrow.row) == ("too wide", wide.row)
    assert wide.confidence


def test_paraphrases_are_known_as_the_domain_and_range_that_they_are(tmp_path):
    data = many(":n# a :Node . :o# a :Other .", 80) + many(":n# :parent :n1# .", 8)
    data += "".join(f":n{n} :parent :n{n // 2} . " for n in range(8, 50))
    advice = evolved(tmp_path, data + many(":n1# a :Node .", 8))
    assert advice.recommended() == {
        "subjects of parent: class Node",
        "subjects of parent: parent class Node",
    }
    review = advice.found["parent some Node SubClassOf parent only Node"].review
    assert review.hidden_as == Hidden.CAUTION
    assert review.because == (advice.found["parent Range Node"].statement,)


def test_a_condition_that_does_work_stays(tmp_path):
    data = many(":a# a :Order, :Chilled ; :has :f# . :f# a :Frozen . :c# a :Chilled .", 60)
    advice = evolved(tmp_path, data + many(":b# a :Order ; :has :d# . :d# a :Dry .", 60))
    assert "has some Frozen SubClassOf Chilled" in advice.rows
