"""Trials and violations, worked out from their definitions."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from miner.evidence.shapes.evaluator import ShapeEvaluator
from miner.evidence.shapes.nodes import Nodes
from miner.graph.index import Graph
from miner.jobs import Cancelled, Job
from miner.model import shapes as sh
from miner.model.candidates import Basis
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.terms import literal
from miner.model.values import compare
from miner.model.vocabulary import XSD
from miner.syntax.shacl import regexes as shacl_regex
from tests.support.graphs import EX, dataset_of
from tests.support.shacl import counts_of, shape_of

# Four focus nodes: two with two values each, one with one, one with none.
DATA = """
:a a :A ; :p 1, "x"@en ; :q 1, 0 .
:b a :A ; :p "y"@en, "z"@en .
:c a :Below ; :p :d .
:d a :A ; :q 5 .
:Below rdfs:subClassOf [ rdfs:subClassOf :A ] .
"""


@pytest.mark.parametrize(
    ("constraint", "expected"),
    [
        ("sh:class :A", (5, 4)),
        ("sh:datatype rdf:langString", (5, 2)),
        ("sh:nodeKind sh:Literal", (5, 1)),
        ("sh:minInclusive 1", (5, 4)),
        ("sh:maxLength 1", (5, 1)),
        ('sh:pattern "[xy]$"', (5, 3)),
        ('sh:languageIn ("en")', (5, 2)),
        ("sh:in (1 :d :nowhere)", (5, 3)),
        ("sh:not [ sh:class :A ]", (5, 1)),
        ("sh:disjoint :q", (5, 1)),
        ("sh:lessThan :q", (5, 2)),
        ("sh:closed true", (5, 1)),
        ("sh:minCount 2", (4, 2)),
        ("sh:minCount 0", (0, 0)),
        ("sh:hasValue :d", (4, 3)),
        ("sh:hasValue :nowhere", (4, 4)),
        ("sh:qualifiedValueShape [ sh:nodeKind sh:Literal ] ; sh:qualifiedMinCount 1", (4, 2)),
        ("sh:maxCount 1", (3, 2)),
        ("sh:uniqueLang true", (3, 1)),
        ("sh:qualifiedValueShape [ sh:class :A ] ; sh:qualifiedMaxCount 0", (3, 1)),
        ("sh:equals :q", (4, 4)),
        ("sh:property [ sh:path :q ; sh:minCount 1 ]", (5, 4)),
        ("sh:minCount 1 ; sh:deactivated true", (0, 0)),
    ],
)
def test_each_kind_of_constraint_has_its_own_trials(constraint, expected):
    shape = f"sh:targetClass :A ; sh:property [ sh:path :p ; {constraint} ]"
    assert counts_of(shape, DATA) == expected


def test_a_property_that_nobody_uses_gives_no_support():
    shape = "sh:targetClass :A ; sh:property [ sh:path :unused ; sh:maxCount 1 ; sh:class :A ]"
    assert counts_of(shape, DATA) == (0, 0)


def test_a_qualified_minimum_and_maximum_are_two_constraints():
    shape = shape_of(
        "sh:targetClass :A ; sh:property [ sh:path :p ; sh:qualifiedValueShape [] ;"
        " sh:qualifiedMinCount 1 ; sh:qualifiedMaxCount 1 ]"
    )
    [counts] = dataset_of(DATA).count([shape], Job())
    assert [(part.trials, part.violations) for part in counts.constraints] == [(3, 2), (4, 1)]
    assert (counts.reference, counts.confirmations, counts.exceptions) == (7, 4, 3)


def test_the_inverse_of_a_sequence_runs_backwards():
    path = "[ sh:inversePath ( :p :q ) ]"
    assert counts_of(f"sh:targetNode 5 ; sh:property [ sh:path {path} ; sh:in (:c) ]", DATA) == (
        1,
        0,
    )


@pytest.mark.parametrize(
    ("constraint", "violations"),
    [
        ("sh:nodeKind sh:IRI", 1),
        ("sh:datatype xsd:integer", 2),
        ("sh:maxExclusive 8", 2),
        ("sh:in ( :nowhere :a )", 1),
        ("sh:property [ sh:path [ sh:zeroOrMorePath :p ] ; sh:hasValue :nowhere ]", 2),
    ],
)
def test_target_nodes_need_not_be_in_the_graph(constraint, violations):
    shape = f"sh:targetNode :nowhere, 7, :a ; {constraint}"
    assert counts_of(shape, DATA) == (3, violations)


def test_an_empty_graph_can_be_validated():
    assert counts_of("sh:targetNode 1 ; sh:minInclusive 2 ; sh:class :A ; sh:closed true", "") == (
        3,
        2,
    )


def test_only_the_sample_is_tried_but_values_may_lie_outside_it():
    typed = dataset_of(DATA).typed
    sampled = typed.scoped_to(typed.graph.terms.nodes([EX.c]))
    shape = shape_of("sh:targetClass :A ; sh:property [ sh:path :p ; sh:class :A ]")
    [counts] = ShapeEvaluator(sampled).count([shape], Job())
    assert (counts.reference, counts.exceptions, counts.basis) == (1, 0, Basis.SAMPLED)


def test_classes_follow_the_ontology_only_when_asked():
    typed = dataset_of(":x a :City .", hierarchy=Hierarchy([(EX.City, EX.Place)])).typed
    shape = shape_of("sh:targetClass :City ; sh:class :Place")
    assert ShapeEvaluator(typed).count([shape], Job())[0].exceptions == 1
    assert ShapeEvaluator(typed, follow_typing=True).count([shape], Job())[0].exceptions == 0


def test_a_guard_on_another_typing_property_adds_no_trials():
    data = dataset_of(
        ":a :is :A ; :p 1, 2 . :b :is :A ; :p 1 . :c :is :A . :d :is :B .", Typing(EX["is"])
    )
    shapes = [
        data.translator.for_class(EX.A, [sh.on_path(EX.p, constraint)])
        for constraint in (sh.MinCount(1), sh.MaxCount(1))
    ]
    counted = data.count(shapes, Job())
    assert [(one.reference, one.exceptions) for one in counted] == [(3, 1), (2, 1)]


def test_a_cancelled_job_stops_the_count():
    job = Job()
    job.cancel()
    with pytest.raises(Cancelled):
        dataset_of(DATA).count([shape_of("sh:targetClass :A ; sh:class :A")], job)


ORDERED = [
    *(
        literal(text, XSD.integer)
        for text in ("1", "01", "9007199254740992", "9007199254740993", "x")
    ),
    *(literal(text, XSD.double) for text in ("1", "NaN", "-INF")),
    literal("9" * 400, XSD.decimal),
    *(
        literal(f"2020-01-0{day}T00:00:00{zone}", XSD.dateTime)
        for day in "13"
        for zone in ("", "Z")
    ),
    *(literal("2020-01-02", XSD.date), literal("a"), literal("b"), literal("a", language="en")),
    *(literal("true", XSD.boolean), EX.a),
]


@given(st.sets(st.sampled_from(ORDERED)), st.sampled_from([(-1,), (0, 1)]))
def test_ordering_by_arrays_is_ordering_by_terms(in_graph, allowed):
    nodes = Nodes(Graph.of((EX.s, EX.p, term) for term in sorted(in_graph)))
    ids = nodes.ids_of(ORDERED)
    left, right = ids.repeat(len(ids)), ids[None].repeat(len(ids), 0).ravel()
    expected = [
        compare(*pair) in allowed
        for pair in zip(nodes.decode(left), nodes.decode(right), strict=True)
    ]
    assert list(nodes.are_ordered(left, right, allowed)) == expected


@pytest.mark.parametrize(
    ("pattern", "flags", "text", "matches"),
    [
        (r"^\p{Lu}\p{Ll}+$", "", "Éire", True),
        (r"^\p{IsGreek}$", "", "λ", True),
        (r"^\i\c*$", "", "a-1", True),
        (r"^\i\c*$", "", "1a", False),
        ("^[a-z-[aeiou]]+$", "", "xyz", True),
        ("^[a-z-[aeiou]]+$", "", "xaz", False),
        ("^[a&&b]$", "", "&", True),
        ("^a$", "", "a\n", False),
        ("^a$", "m", "b\na\n", True),
        ("a.b", "s", "a\nb", True),
        ("a b [ ]#", "x", "ab #", True),
        ("A.", "iq", "a.", True),
        ("a.", "q", "ab", False),
        ("^ss$", "i", "ß", False),
    ],
)
def test_patterns_are_read_as_xpath_reads_them(pattern, flags, text, matches):
    assert shacl_regex.matcher(pattern, flags)(text) == matches


def test_a_pattern_that_never_ends_costs_only_its_own_shape(monkeypatch):
    monkeypatch.setattr(shacl_regex, "MATCH_SECONDS", 0.05)
    endless = shape_of(f'sh:targetNode "{"a" * 60}b" ; sh:pattern "^(a|aa|aaa)+(a|aa)+$"')
    counted = dataset_of(DATA).count([endless, shape_of("sh:targetClass :A ; sh:class :A")], Job())
    assert counted[0].basis == Basis.UNSCORABLE
    assert "took over" in counted[0].remark
    assert counted[1].reference == 4
