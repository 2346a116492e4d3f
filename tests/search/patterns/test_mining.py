from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from miner.errors import InputError
from miner.evidence.extract import Extract, Sampling
from miner.jobs import Cancelled, Job
from miner.model import expressions as ex
from miner.model.candidates import Basis
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.vocabulary import RDF
from miner.search.patterns.mining import mine
from miner.search.patterns.settings import MiningSettings
from miner.syntax.display import display_text
from miner.syntax.names import Names
from tests.support import small_graphs as small
from tests.support.graphs import EX, dataset_of


def mined(data, **settings):
    data = dataset_of(data) if isinstance(data, str) else data
    found = mine(data, MiningSettings(EX.A, **settings), Job())
    return {
        display_text(one.statement, Names()).removeprefix("A SubClassOf "): one for one in found
    }


@given(small.graphs(), small.hierarchies, st.sampled_from([0.3, 0.5, 1.0]), st.integers(0, 2))
def test_counts_equal_a_naive_matcher(triples, hierarchy, support, depth):
    naive = small.NaiveMatcher(triples, hierarchy)
    instances = naive.members(ex.Class(EX.A))
    data = dataset_of(triples, hierarchy=hierarchy)
    found = list(mine(data, MiningSettings(EX.A, support, depth), Job()))
    groups = {}
    for candidate in found:
        matching = instances & naive.members(candidate.statement.sup)
        assert candidate.counts.reference == len(instances)
        assert candidate.counts.confirmations == len(matching) >= support * len(instances) - 1e-9
        assert groups.setdefault(candidate.group, matching) == matching
    assert len({frozenset(matching) for matching in groups.values()}) == len(groups)

    plain = [ex.Class(name) for name in small.CLASSES[1:]] + [
        ex.HasValue(ex.ObjectProperty(link), value)
        for link in small.LINKS
        for value in small.INDIVIDUALS
    ]
    for pattern in plain if instances else []:
        frequent = len(instances & naive.members(pattern)) >= support * len(instances) - 1e-9
        assert frequent == any(one.statement.sup == pattern for one in found)


@pytest.mark.parametrize(
    ("turtle", "expected"),
    [
        (":a :p :a . :b :p :b .", {"p Self"}),
        (":a :p :v . :b :p :v .", {"p value v"}),
        (":a :p :v . :b :p :w .", {"p some owl:Thing"}),
        (":a :p _:v . :b :p _:v .", {"p some owl:Thing"}),
        (":a :p :v . :b :p 1 .", set()),
        (':a :p "x" . :b :p true .', {"p some rdfs:Literal"}),
        (':a :p "x"@en . :b :p "y" .', {"p some rdf:PlainLiteral"}),
        (':a :p "x"^^xsd:integer . :b :p 1 .', {"p some rdfs:Literal"}),
        (":a :p 3 . :b :p 10 .", {"p some xsd:integer", "p some xsd:integer[>= 3, <= 10]"}),
        (":a :p 3 . :b :p 0.5 .", {"p some xsd:decimal", "p some xsd:decimal[>= 0.5, <= 3]"}),
        (
            ":a :p :v . :b :p :w . :v a :B ; :q :z . :w a :B ; :q :z .",
            {"p some B", "p some (q value z)", "p some (B and (q value z))"},
        ),
    ],
)
def test_pattern_forms(turtle, expected):
    assert set(mined(":a a :A . :b a :A ." + turtle)) == expected


def test_a_single_instance_is_an_enumeration():
    assert set(mined(":a a :A .")) == {"{a}"}


def test_depth_is_the_number_of_nested_some():
    chain = "".join(f":a{n} a :A ; :p :b{n} . :b{n} :q :c{n} . :c{n} a :C ." for n in range(3))
    assert set(mined(chain, depth=0)) == set()
    assert set(mined(chain, depth=1)) == {"p some owl:Thing"}
    assert set(mined(chain, depth=2)) == {"p some (q some C)"}


def test_weighted_support_decides_but_the_real_count_is_shown():
    halves = "".join(f":a{n} a :A ; :p :b{n}, :c{n} . :b{n} a :B ." for n in range(4))
    assert "p some B" not in mined(halves, min_support=0.6)
    assert mined(halves, min_support=0.5)["p some B"].counts.confirmations == 4


def test_support_is_compared_with_a_tolerance():
    tenths = "".join(f":a{n} a :A, :B ." for n in range(10))
    assert set(mined(tenths, min_support=1)) == {"B"}


def test_bounds_and_conjunctions_carry_a_caution():
    found = mined(":a a :A ; :n 1 ; :p [ a :B, :C ] . :b a :A ; :n 2 ; :p [ a :B, :C ] .")
    assert {text for text, one in found.items() if one.caution} == {
        "n some xsd:integer[>= 1, <= 2]",
        "p some (B and C)",
    }


def test_strings_that_look_like_numbers_or_dates_stay_strings():
    found = mined(':a a :A ; :n "1" ; :d "2001-02-03" . :b a :A ; :n "2.5" ; :d "1999-12-31" .')
    assert "all can be read as xsd:decimal, from 1 to 2.5." in found["n some xsd:string"].notes[0]
    assert "xsd:date, from 1999-12-31 to 2001-02-03." in found["d some xsd:string"].notes[0]


@pytest.mark.parametrize(
    ("texts", "told"),
    [
        ("9 10 -3 5", "all can be read as xsd:integer, from -3 to 10."),
        ("1 2e3 .5 7", "all can be read as xsd:double, from .5 to 2e3."),
        ("1 2 3 n/a", "3 of the 4 distinct ones can be read as xsd:integer, from 1 to 3."),
        ("true false true false", "all can be read as xsd:boolean."),
        ("007 12 13 14", "from 007 to 14. Leading zeros suggest that they are codes."),
        ("2001-02-03T10:00:00 2001-02-03T09:00:00Z", "xsd:dateTime, from 2001-02-03T09:00:00Z to"),
        ("2001-02-03T10:00 2001-02-04", "all look like dates."),
        ("1 2 three four", None),
        ("NaN INF x y", None),
    ],
)
def test_the_datatype_of_plain_strings_is_told_and_never_claimed(texts, told):
    turtle = "".join(f':a{n} a :A ; :n "{text}" .' for n, text in enumerate(texts.split()))
    found = mined(turtle, min_support=0.75)
    assert set(found) == {"n some xsd:string"}
    notes = found["n some xsd:string"].notes
    assert told in notes[0] if told else not notes


@given(small.graphs(), st.sampled_from([0.5, 1.0]), st.sampled_from([None, 2]))
def test_an_expression_and_its_members_give_the_patterns_of_a_class_of_them(
    triples, support, sample
):
    expression = ex.SomeValuesFrom(ex.ObjectProperty(small.LINKS[0]), ex.THING)
    members = small.NaiveMatcher(triples).members(expression)
    data = dataset_of([*triples, *((one, RDF.type, EX.Chosen) for one in members)])

    subjects = (expression, ex.Class(EX.Chosen), ex.OneOf(frozenset(members)))

    def patterns(subject):
        found = mine(data, MiningSettings(subject, support, sample=sample), Job())
        counts = {one.statement.sup: one.counts for one in found}
        return {sup: one for sup, one in counts.items() if sup not in subjects}

    assert patterns(expression) == patterns(EX.Chosen)
    assert not members or patterns(subjects[2]) == patterns(EX.Chosen)


def test_ignored_predicates_are_left_out_at_every_depth():
    turtle = "".join(f":a{n} a :A ; :wikiLink :x ; :p [ :wikiLink :x ] ." for n in range(2))
    assert set(mined(turtle, ignored=("wiki.*k$",))) == {"p some owl:Thing"}


def test_instances_of_subclasses_count_unless_asserted_only():
    turtle, hierarchy = ":a a :A, :C . :b a :B . :c a :A, :C .", Hierarchy([(EX.B, EX.A)])
    assert (
        mined(dataset_of(turtle, hierarchy=hierarchy), min_support=0.6)["C"].counts.reference == 3
    )
    asserted = dataset_of(turtle, Typing(asserted_only=True), hierarchy)
    assert mined(asserted)["C"].counts.reference == 2


def test_a_sample_is_seeded_and_says_so():
    data = dataset_of("".join(f":a{n} a :A{', :B' * (n % 2)} ." for n in range(200)))
    counts = [
        mined(data, sample=40, seed=seed, min_support=0.1)["B"].counts for seed in (1, 1, 2, 3)
    ]
    assert counts[0] == counts[1]
    assert len(set(counts)) > 1
    assert {(one.reference, one.basis) for one in counts} == {(40, Basis.SAMPLED)}
    assert mined(data, sample=200, min_support=0.1)["B"].counts.basis == Basis.EXACT


@pytest.mark.parametrize(
    ("strategy", "weights"),
    [
        (Sampling.UNIFORM, (1, 1, 1)),
        (Sampling.PREDICATES, (1, 4, 2)),
        (Sampling.TRIPLES, (1, 4, 7)),
    ],
)
def test_sampling_strategies_draw_in_proportion(strategy, weights):
    data = dataset_of(":a a :A . :b a :A ; :p 1 ; :q 1 ; :r 1 . :c a :A ; :p 1, 2, 3, 4, 5, 6 .")
    drawn = Counter()
    for seed in range(600):
        ((_, local),) = data.extracts(Extract((EX.A,), 0, 1, strategy, seed), Job())
        drawn.update(data.graph.terms.decode(local.typed.scope))
    shares = [drawn[node] / 600 for node in (EX.a, EX.b, EX.c)]
    assert shares == pytest.approx([weight / sum(weights) for weight in weights], abs=0.06)


def test_stopping_keeps_what_was_found():
    job = Job()
    found = mine(dataset_of(":a a :A, :B ; :p 1 . :b a :A, :B ; :p 1 ."), MiningSettings(EX.A), job)
    assert next(found).statement.sup == ex.Class(EX.B)
    job.cancel()
    with pytest.raises(Cancelled):
        next(found)


@pytest.mark.parametrize(
    "settings", [{"min_support": 0}, {"min_support": 1.5}, {"depth": 99}, {"ignored": ("(",)}]
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(InputError):
        MiningSettings(EX.A, **settings)
