"""The search, on graphs whose right definition is known."""

import random
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from miner.evidence.extensions import Extensions
from miner.jobs import Cancelled, Job
from miner.model import expressions as ex
from miner.model.terms import lexical_form
from miner.model.vocabulary import XSD
from miner.search.definitions import examples
from miner.search.definitions.defining import define
from miner.search.definitions.describing import Describer
from miner.search.definitions.settings import DefinitionSettings
from miner.search.definitions.vocabulary import Allowed, vocabulary_for
from miner.syntax.display import display_text
from miner.syntax.names import Names
from tests.support import small_graphs as small
from tests.support.graphs import EX, dataset_of
from tests.support.kinship import kinship


def allowed(data):
    kinds = data.properties(Job()).items()
    return Allowed([(ex.DataProperty if is_data else ex.ObjectProperty)(p) for p, is_data in kinds])


def learnt(data, job=None, **options):
    return define(data, DefinitionSettings(EX.A, **options), allowed(data), job or Job())


def expression_of(candidate):
    (expression,) = candidate.statement.operands - {ex.Class(EX.A)}
    return expression


def text_of(candidate):
    return display_text(candidate.statement, Names()).removeprefix("A EquivalentTo ")


class AsInOwl(small.NaiveMatcher):
    """For which `only` also holds of a node without values."""

    def matches(self, node, expression):
        if isinstance(expression, ex.AllValuesFrom) and not self.values(node, expression.property):
            return True
        if isinstance(expression, ex.DatatypeRestriction):
            ((facet, limit),) = expression.facets
            if not self.matches(node, expression.datatype):
                return False
            above = small.LITERALS[node][1] - Decimal(lexical_form(limit))
            return above >= 0 if facet == XSD.minInclusive else above <= 0
        return super().matches(node, expression)


def orders(is_member, count=300, seed=0):
    chance, lines = random.Random(seed), []
    for number in range(count):
        order = {
            "total": chance.randrange(0, 2000, 7),
            "weight": round(chance.uniform(0, 9), 1),
            "status": chance.choice(["open", "paid", "sent"]),
            "town": chance.choice(["Oslo", "Rome", "Bern"]),
            "rush": chance.random() < 0.5,
            "returned": chance.random() < 0.3,
            "items": [
                (chance.choice(["Food", "Tool", "Toy"]), chance.random() < 0.4)
                for _ in range(chance.randrange(5))
            ],
        }
        lines.append(
            f":o{number} a :Order {', :Rush' * order['rush']} {', :A' * bool(is_member(order))} ;"
            f':total {order["total"]} ; :weight {order["weight"]}e0 ; :status "{order["status"]}" ;'
            f":to :{order['town']} ."
        )
        lines += [f"[] a :Return ; :of :o{number} ."] * order["returned"]
        for kind, frozen in order["items"]:
            lines.append(f":o{number} :item [ a :{kind} {', :Frozen' * frozen} ] .")
    return dataset_of("\n".join(lines))


def kinds(order):
    return [kind for kind, _ in order["items"]]


PLANTED = {
    "Order and (not Rush)": lambda o: not o["rush"],
    "total some xsd:integer[>= 1000]": lambda o: o["total"] >= 1000,
    'Rush and (weight some xsd:double[<= "2.5"^^xsd:double])': (
        lambda o: o["rush"] and o["weight"] <= 2.5
    ),
    '(status value "paid") or (to value Rome)': (
        lambda o: o["status"] == "paid" or o["town"] == "Rome"
    ),
    "(item only Food) and (item some Food)": lambda o: set(kinds(o)) == {"Food"},
    "item min 2 Toy": lambda o: kinds(o).count("Toy") >= 2,
    "item exactly 3": lambda o: len(kinds(o)) == 3,
    "Rush and (item max 1)": lambda o: o["rush"] and len(kinds(o)) <= 1,
    "item some (Food and Frozen)": lambda o: ("Food", True) in o["items"],
    "Rush and (inverse (of) some owl:Thing)": lambda o: o["rush"] and o["returned"],
}


@pytest.mark.parametrize("text", PLANTED)
def test_a_planted_definition_comes_first(text):
    best = next(learnt(orders(PLANTED[text])))
    assert (text_of(best), best.fit.mistakes, best.caution) == (text, 0, "")


@pytest.mark.parametrize("seed", range(1, 4))
def test_long_near_misses_do_not_crowd_out_two_short_conditions(tmp_path, seed):
    text = kinship(tmp_path, seed).data.read_text().replace("a :Mother", "a :A, :Woman")
    assert text_of(next(learnt(dataset_of(text)))) == "Woman and (child some owl:Thing)"


def test_noise_is_not_fitted():
    flips = random.Random(1)
    data = orders(lambda o: (o["rush"] and "Toy" in kinds(o)) != (flips.random() < 0.03), 600)
    best = next(learnt(data))
    assert text_of(best) == "Rush and (item some Toy)"
    assert 0 < best.fit.mistakes < 30


def test_a_sample_is_mended_until_it_gives_the_exact_threshold(monkeypatch):
    monkeypatch.setattr(examples, "MOST_POSITIVES", 15)
    monkeypatch.setattr(examples, "NEAREST_NEGATIVES", 10)
    monkeypatch.setattr(examples, "_FROM_EACH_BAND", 10)
    data = dataset_of("".join(f":n{n} :age {n} {'; a :A' * (n >= 437)} ." for n in range(600)))
    assert text_of(next(learnt(data))) == "age some xsd:integer[>= 437]"


@settings(max_examples=40)
@given(small.graphs(), small.hierarchies, st.sets(small.one(small.INDIVIDUALS), min_size=1))
def test_what_is_written_means_in_owl_what_was_counted(triples, hierarchy, chosen):
    naive = AsInOwl(triples, hierarchy)
    positives, negatives = chosen & naive.nodes, naive.nodes - chosen
    if not positives or not negatives:
        return
    data = dataset_of(triples, hierarchy=hierarchy)
    for one in learnt(data, positive=tuple(positives), negative=tuple(negatives)):
        members = naive.members(expression_of(one))
        assert not naive.matches(EX.undescribed, expression_of(one))
        assert set(one.fit.wrongly_included) == members & negatives
        assert set(one.fit.wrongly_excluded) == positives - members
        assert one.fit.precision.share == len(members & positives) / len(members)
        assert one.fit.recall.share == len(members & positives) / len(positives)


def test_every_condition_holds_where_the_index_says():
    data = orders(PLANTED["item min 2 Toy"], 80)
    members, typed = data.typed.instances(EX.A), data.typed
    others = typed.individuals[~examples.contains(members, typed.individuals)]
    drawn = examples.drawn(typed, members, others, members[:0], 0)
    vocabulary = vocabulary_for(typed, DefinitionSettings(EX.A), allowed(data))
    table = Describer(typed, vocabulary, lambda: True).conditions(drawn, 3)
    extensions = Extensions(typed)
    assert len(table.expressions) > 500
    for expression, holds in zip(table.expressions, table.holds, strict=True):
        assert drawn.nodes[holds].tolist() == extensions.of(expression).tolist(), expression


def test_neither_the_class_nor_a_synonym_nor_a_subclass_is_used():
    lines = [":Sub rdfs:subClassOf :A ."]
    for n in range(100):
        lines.append(f":a{n} a :Sub, :Same {', :Near' * (n > 2)} ; :knows :a{(n + 1) % 100} .")
        lines.append(f":b{n} a :Other ; :knows :b{(n + 1) % 100} .")
        lines += [f":a{n} :size 1 ."] * (n > 9)
    found = list(learnt(dataset_of("\n".join(lines))))
    used = {part for one in found for part in ex.walk(expression_of(one))}
    assert ex.Class(EX.Other) in used
    assert used.isdisjoint(map(ex.Class, [EX.A, EX.Sub, EX.Same, EX.Near]))


def test_a_class_that_is_only_a_little_wider_is_no_synonym():
    lines = [
        f":p{n} a :Person ; :age {n} {'; a :A' * (n > 3)} . :d{n} :age {n} ." for n in range(99)
    ]
    best = next(learnt(dataset_of("".join(lines))))
    assert text_of(best) == "Person and (age some xsd:integer[>= 4])"


def test_a_value_with_two_spellings_is_not_used():
    spellings = ["true", '"1"^^xsd:boolean']
    data = "".join(f":n{n} :ok {spellings[n % 2]} {'; a :A' * (n % 2)} ." for n in range(40))
    job = Job()
    assert not list(learnt(dataset_of(data), job))
    assert job.warnings == ["Nothing was found that tells these nodes from the others."]


def test_a_condition_for_the_sake_of_one_node_carries_a_caution():
    lines = [f":a{n} a :A, :B . :c{n} a :C ." for n in range(15)]
    best = next(learnt(dataset_of("".join(lines) + ":odd a :A, :C ; :p :x .")))
    assert (text_of(best), best.fit.mistakes) == ("B or (p some owl:Thing)", 0)
    assert "decides only 1 node" in best.caution


def test_a_stopped_search_gives_what_it_has_and_a_time_limit_says_so():
    data, job = orders(PLANTED["item min 2 Toy"], 100), Job()
    assert next(learnt(data, job, time=1e-9)).fit.mistakes > 0
    assert "time limit cut the search short" in job.warnings[0]
    stopped = Job(lambda progress: progress.message.startswith("Combining") and stopped.cancel())
    found = []
    with pytest.raises(Cancelled):
        found.extend(learnt(data, stopped))
    assert text_of(found[0]) == "item min 2 Toy"


def test_a_name_defines_nothing_but_a_kind_does():
    def first_with(others):
        members = "".join(f':a{n} a :A ; :p "Ratings" .' for n in range(30))
        rest = "".join(f':b{n} :p "{value}" .' for n, value in enumerate(others))
        return list(map(text_of, learnt(dataset_of(members + rest))))[:1]

    assert first_with(["Loads", "Limits"] * 20 + ["Rare"]) == ['p value "Ratings"']
    assert not any("Ratings" in text for text in first_with(f"Bus {n}" for n in range(40)))


def test_the_only_value_seen_is_not_part_of_a_definition_unless_it_is_true():
    def first_with(value):
        data = dataset_of("".join(f":a{n} a :A ; :p {value} . :b{n} :q 1 ." for n in range(30)))
        return text_of(next(learnt(data)))

    assert first_with('"3.0.1"') == "p some rdfs:Literal"
    assert first_with("true") == "p value true"


def test_a_negation_is_not_kept_beside_an_anchor_that_does_all_the_work():
    data = dataset_of("".join(f":a{n} a :A . :b{n} a :B ; :p :a{n} ." for n in range(30)))
    assert text_of(next(learnt(data))) == "inverse (p) some owl:Thing"
