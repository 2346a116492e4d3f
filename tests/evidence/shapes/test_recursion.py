"""Recursive shapes, against rounds worked out one node at a time."""

from dataclasses import replace
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Basis
from miner.model.vocabulary import RDF
from miner.syntax.shacl.reader import parse_shape, read_shapes
from miner.syntax.shacl.writer import shape_document
from tests.support.graphs import EX, dataset_of, triples_of
from tests.support.shacl import counts_of, shape_of

NODES = [EX[f"n{number}"] for number in range(5)]
NAMES = [EX.S, EX.T]
FRIENDLY = "sh:targetClass :P ; sh:class :P ; sh:property [ sh:path :knows ; sh:node :Shape ]"


def test_a_cycle_in_the_data_conforms_unless_it_leads_to_a_fault():
    ring = ":a a :P ; :knows :b . :b a :P ; :knows :a ."
    assert counts_of(FRIENDLY, ring) == (4, 0)
    assert counts_of(FRIENDLY, ring + ":b :knows :stranger .") == (5, 3)


def test_a_fault_travels_down_a_long_chain():
    chain = "".join(f":n{number} a :P ; :knows :n{number + 1} ." for number in range(1500))
    assert counts_of(FRIENDLY, chain) == (3000, 1500)


def test_a_shape_that_denies_itself_ends():
    assert counts_of("sh:targetNode :a ; sh:node [ sh:not :Shape ]", "") == (1, 0)


def test_a_cycle_under_a_negation_is_settled_first():
    shapes = f":Outer sh:targetClass :P ; sh:not :Shape . :Shape {FRIENDLY} ."
    outer = read_shapes(triples_of(shapes)).shapes[0]
    data = dataset_of(":a a :P ; :knows :b . :b a :P ; :knows :x . :c a :P ; :knows :c .")
    assert data.witnesses(outer, Job()).misses == (EX.c,)


def test_a_property_shape_may_contain_itself():
    shape = (
        "sh:targetNode :a ; sh:property _:p . _:p sh:path :knows ; sh:class :P ; sh:property _:p"
    )
    assert counts_of(shape, ":a :knows :b . :b a :P ; :knows :a .") == (2, 1)
    assert parse_shape(shape_document(shape_of(shape))) == shape_of(shape)


def test_a_reference_without_a_definition_is_not_counted():
    targets = frozenset({sh.Target(sh.TargetKind.NODE, EX.a)})
    shape = sh.Shape(frozenset({sh.Node(sh.Reference(EX.S))}), targets=targets)
    assert dataset_of("").count([shape], Job())[0].basis == Basis.UNSCORABLE


rules = st.tuples(st.booleans(), st.sampled_from(["all", "some", "none"]))
edges = st.sets(st.tuples(st.sampled_from(NODES), st.sampled_from(NODES)), max_size=9)


@settings(max_examples=100)
@given(edges, st.sets(st.sampled_from(NODES)), rules, rules)
def test_verdicts_are_those_of_the_documented_rounds(pairs, marked, first, second):
    rule_of, other = {EX.S: first, EX.T: second}, {EX.S: EX.T, EX.T: EX.S}

    def holds(name, node, conforming):
        needs_mark, quantifier = rule_of[name]
        fits = [(other[name], value) in conforming for source, value in pairs if source == node]
        met = {"all": all(fits), "some": any(fits), "none": not any(fits)}[quantifier]
        return met and (node in marked or not needs_mark)

    conforming = set(product(NAMES, NODES))
    while broken := {one for one in conforming if not holds(*one, conforming)}:
        conforming -= broken

    def text(name):
        needs_mark, quantifier = rule_of[name]
        test = {
            "all": f"sh:node {other[name]}",
            "some": f"sh:qualifiedValueShape {other[name]} ; sh:qualifiedMinCount 1",
            "none": f"sh:not {other[name]}",
        }[quantifier]
        return f"{name} sh:property [ sh:path :p ; {test} ] {'; sh:class :M' * needs_mark} ."

    shape = shape_of(
        f"sh:targetNode {', '.join(NODES)} ; sh:node :S . {text(EX.S)} {text(EX.T)[:-1]}"
    )
    data = dataset_of(
        [(source, EX.p, value) for source, value in sorted(pairs)]
        + [(node, RDF.type, EX.M if node in marked else EX.Plain) for node in NODES]
    )
    assert parse_shape(shape_document(shape)) == shape
    expected = {node for node in NODES if (EX.S, node) not in conforming}
    for node in NODES:  # each question builds on the verdicts that the ones before it left
        alone = replace(shape, targets=frozenset({sh.Target(sh.TargetKind.NODE, node)}))
        assert data.count([alone], Job())[0].exceptions == (node in expected)
    assert set(data.witnesses(shape, Job()).misses) == expected
