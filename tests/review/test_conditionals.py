"""Which conditional axioms are worth a row, and in what form."""

import pyshacl
import pytest
import rdflib

from benchmarks.read_rules import labelled_rates
from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.reports.shapes_graph.exporting import shapes_turtle
from miner.review.confidence.rates import read_rates
from miner.syntax.manchester.reader import parse_manchester
from miner.workflows.running.methods import Method
from tests.support.graphs import EX
from tests.support.orders import DRY, KINDS, ORDERS, RULE, orders
from tests.support.reviewing import Advice, many


def _search(texts, workspace, tolerance, job):
    axioms = [parse_manchester(text, workspace.names) for text in texts]
    return score(axioms, workspace.dataset, tolerance, job)


def advice_on(folder, data, *texts, ontology=KINDS):
    given = Method("evolve", _search, lambda _: {})
    return Advice(folder, data, ontology, method=given, settings=texts)


def test_a_condition_that_does_work_is_one_row_under_its_class(tmp_path):
    advice = advice_on(tmp_path, ORDERS, RULE)
    assert list(advice.rows) == [RULE] and advice.rows[RULE].about == EX.Order


def test_with_errors_its_shape_takes_the_row_and_reports_just_those(tmp_path):
    advice = advice_on(tmp_path, ORDERS + orders("x", 3, "Frozen", "Van"), RULE)
    (shape,) = advice.rows[RULE].recommended
    assert advice.reason(RULE) == "contradicted by the data" and len(advice.rows) == 1
    assert (shape.kind, shape.counts.confirmations, shape.counts.reference) == ("shape", 100, 103)
    shapes = rdflib.Graph().parse(data=shapes_turtle([shape], advice.workspace.names))
    report = pyshacl.validate(rdflib.Graph().parse(tmp_path / "data.ttl"), shacl_graph=shapes)[1]
    wrong = {node.n3() for node in report.objects(None, rdflib.SH.focusNode)}
    assert wrong == {EX.x0, EX.x1, EX.x2}


ONE_ITEM = many(":f# a :Order ; :contains :ice ; :shipsBy :v# . :v# a :Cooled .", 100)
SAME_VALUE = many(":f# a :Order ; :contains :v# ; :shipsBy :v# . :v# a :Frozen, :Cooled .", 100)
# Two subclasses ship cooled whatever they contain, and neither has most of the frozen items.
BY_CLASS = "".join(
    orders(f"{kind}{item}", 50, item, "Cooled", f"Order, :{kind}")
    for kind in ("Fish", "Meat")
    for item in ("Frozen", "Dry")
)


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (ONE_ITEM + ":ice a :Frozen ." + DRY, "a few values of contains"),
        (SAME_VALUE + DRY, "describes them twice"),
        (BY_CLASS + DRY + orders("v", 300, "Dry", "Van"), "the same classes but lack"),
        (ORDERS + orders("c", 200, "Dry", "Cooled"), "the same classes but lack"),
    ],
    ids=["one value", "one value twice", "a class", "common anyway"],
)
def test_a_condition_that_echoes_something_else_is_hidden(tmp_path, data, why):
    advice = advice_on(tmp_path, data, RULE)
    assert why in advice.found[RULE].review.explanation and not advice.rows


@pytest.mark.parametrize(("others", "is_listed"), [(0, True), (30, False)])
def test_one_mere_property_must_all_but_decide_another(tmp_path, others, is_listed):
    text = "Order and (cancelled some rdfs:Literal) SubClassOf reason some rdfs:Literal"
    data = many(':a# a :Order ; :cancelled "1#" ; :reason "2#" .', 80) + many(":b# a :Order .", 100)
    ontology = KINDS + ":cancelled a owl:DatatypeProperty . :reason a owl:DatatypeProperty ."
    advice = advice_on(tmp_path, data + many(':b# :reason "3#" .', others), text, ontology=ontology)
    assert (text in advice.rows) == is_listed


@pytest.mark.parametrize(
    "found",
    [
        "Order and contains some Fish SubClassOf shipsBy some Cooled",
        "Rush and contains some Frozen SubClassOf shipsBy some Cooled",
        "Paper and contains some Frozen SubClassOf shipsBy some Cooled",
        "Order and contains some Frozen SubClassOf shipsBy only Cooled",
        "Order and contains some Frozen and shipsBy some Vehicle SubClassOf shipsBy some Cooled",
    ],
)
def test_it_is_said_as_widely_and_plainly_as_the_data_allows(tmp_path, found):
    ontology = KINDS + ":Fish a owl:Class ; rdfs:subClassOf :Frozen . :Paper a owl:Class ."
    ontology += ":Rush a owl:Class ; rdfs:subClassOf :Order . :Order rdfs:subClassOf :Paper ."
    more = many(":fi# a :Fish . :f# a :Rush . :d# a :Rush .", 50) + many(":p# a :Paper .", 50)
    assert list(advice_on(tmp_path, ORDERS + more, found, ontology=ontology).rows) == [RULE]


def test_its_conclusion_is_made_as_strong_as_the_data_allows(tmp_path):
    data = orders("f", 100, "Frozen", "Cooled") + many(":v# a :Van .", 50)
    data += many(":d# a :Order ; :contains :i# . :i# a :Dry .", 100)
    found = "Order and contains some Frozen SubClassOf shipsBy some Vehicle"
    assert list(advice_on(tmp_path, data, found).rows) == [RULE]


def test_worth_is_for_what_is_new_proven_and_not_found_before(tmp_path):
    data = ORDERS + orders("r", 5, "Dry", "Van", "Order, :Rare")
    workspace = advice_on(tmp_path, data, RULE).workspace
    critic = workspace.reviewer(Tolerance()).critic()

    def worth(text):
        return critic(*_search([text], workspace, Tolerance(), Job()))

    assert worth("Frozen SubClassOf Item").value == 0  # asserted
    assert worth("Rare and contains some Dry SubClassOf shipsBy some Van").value == 0  # five cases
    unproven, paraphrase = worth("Rare SubClassOf Order"), worth(RULE.replace("By some", "By only"))
    assert paraphrase.value > unproven.value > 0 and (paraphrase.finds, unproven.finds) == (1, 0)
    assert worth(RULE).value == 0  # its paraphrase has brought it already


def test_a_rule_says_what_its_confidence_rests_on(tmp_path):
    confidence = advice_on(tmp_path, ORDERS, RULE).rows[RULE].confidence
    assert confidence.rate < 0.5 and "A language model read" in confidence.explanation
    assert read_rates().to_text() == labelled_rates().to_text()


@pytest.mark.parametrize(
    "block",
    [many(':f# :source "#" .', 100), many(":f# :in :c# . :c# a :Ice . :d# :in :k# .", 100)],
    ids=["a property", "a class of values"],
)
def test_a_condition_that_cannot_be_told_from_another_is_hidden(tmp_path, block):
    advice = advice_on(tmp_path, ORDERS + block, RULE)
    assert "cannot tell which matters" in advice.found[RULE].review.explanation and not advice.rows


@pytest.mark.parametrize(("note", "is_listed"), [("N-#", True), ("seen by clerk #", False)])
def test_having_free_text_is_no_condition(tmp_path, note, is_listed):
    text = "Order and (note some rdfs:Literal) SubClassOf reason some rdfs:Literal"
    data = many(f':a# a :Order ; :note "{note}" ; :reason "2#" .', 80) + many(":b# a :Order .", 100)
    ontology = KINDS + ":note a owl:DatatypeProperty . :reason a owl:DatatypeProperty ."
    assert (text in advice_on(tmp_path, data, text, ontology=ontology).rows) == is_listed


STAFF = """:Employee a owl:Class . :Director a owl:Class .
:boss a owl:ObjectProperty . :board a owl:ObjectProperty ."""
BOSSED = many(":e# a :Employee ; :boss :b# .", 200)
MORE = many(":m# a :Employee ; :boss :b# .", 300)
DIRECTORS = many(":d# a :Employee, :Director .", 30)
BOARD = many(":d# a :Employee ; :board :x# .", 30)
BUT_DIRECTORS = "Employee SubClassOf Director or (boss some owl:Thing)"
BUT_THE_BOARD = "Employee SubClassOf (board some owl:Thing) or (boss some owl:Thing)"


@pytest.mark.parametrize(("data", "rule"), [(DIRECTORS, BUT_DIRECTORS), (BOARD, BUT_THE_BOARD)])
def test_an_exception_that_does_work_is_recommended(tmp_path, data, rule):
    assert list(advice_on(tmp_path, BOSSED + data, rule, ontology=STAFF).rows) == [rule]


@pytest.mark.parametrize(
    ("data", "rule", "why"),
    [
        (many(":e# a :Director .", 30), BUT_DIRECTORS, "hardly more than"),
        (DIRECTORS + many(":o# a :Director .", 200), BUT_DIRECTORS, "more likely mistyped"),
        (DIRECTORS + many(":e# a :Director .", 20), BUT_DIRECTORS, "20 of 50 keep to the rule"),
        (many(":d# a :Employee, :Director .", 150), BUT_DIRECTORS, "150 of its 350 subjects"),
        (DIRECTORS + many(":e# a :Clerk .", 200), BUT_DIRECTORS, "comes down to"),
        (DIRECTORS + MORE + many(":n# a :Employee .", 11), BUT_DIRECTORS, "11 of 41 misses"),
        (BOARD + many(':d# :since "#" .', 30), BUT_THE_BOARD, "cannot tell which matters"),
    ],
)
def test_an_exception_that_does_no_work_is_hidden(tmp_path, data, rule, why):
    advice = advice_on(tmp_path, BOSSED + data, rule, ontology=STAFF)
    assert why in advice.found[rule].review.explanation and rule not in advice.rows
