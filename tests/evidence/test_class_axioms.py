"""Counts on the index against the thesis's SPARQL queries, run by Oxigraph."""

from unittest.mock import patch

import pyoxigraph
import pytest
from hypothesis import given, settings

from miner.evidence.scoring import score
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Basis, Tolerance
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.vocabulary import RDF
from miner.syntax.functional.reader import parse_axiom
from tests.support import small_graphs as small
from tests.support.graphs import EX, PREFIXES, dataset_of, ntriples


def thesis_counts(triples, hierarchy, sub, sup):
    """Figures 3.1 and 3.2, on a store that marks the members of both sides naively."""
    naive = small.NaiveMatcher(triples, hierarchy)
    marks = [(n, RDF.type, name) for name in small.CLASSES for n in naive.members(ex.Class(name))]
    marks += [(node, EX.side, EX.sub) for node in naive.members(sub)]
    marks += [(node, EX.side, EX.sup) for node in naive.members(sup)]
    store = pyoxigraph.Store()
    store.load(ntriples(marks), pyoxigraph.RdfFormat.N_TRIPLES)
    patterns = (
        "?x :side :sub",
        "?x :side :sub, :sup",
        "?x :side :sub ; a ?t FILTER NOT EXISTS { ?y a ?t ; :side :sup }",
    )
    queries = (f"SELECT (COUNT(DISTINCT ?x) AS ?n) {{ {pattern} }}" for pattern in patterns)
    return tuple(int(next(store.query(query, prefixes=PREFIXES))["n"].value) for query in queries)


def counted(data, axiom):
    axiom = parse_axiom(axiom, PREFIXES) if isinstance(axiom, str) else axiom
    (counts,) = data.count([axiom], Job())
    return counts.reference, counts.confirmations, counts.exceptions


@settings(max_examples=200)
@given(small.graphs(), small.hierarchies, small.class_expressions, small.class_expressions)
def test_inclusions_and_disjointness(triples, hierarchy, sub, sup):
    data = dataset_of(triples, hierarchy=hierarchy)
    assert counted(data, ax.SubClassOf(sub, sup)) == thesis_counts(triples, hierarchy, sub, sup)

    naive = small.NaiveMatcher(triples, hierarchy)
    left, right = naive.members(sub), naive.members(sup)
    witnesses = data.witnesses(ax.SubClassOf(sub, sup), Job())
    assert (set(witnesses.examples), set(witnesses.misses)) == (left & right, left - right)

    apart = (len(left | right), len(left ^ right), len(left & right))
    disjoint = ax.DisjointClasses(frozenset({sub, sup}))
    assert counted(data, disjoint) == (apart if left and right else (0, 0, 0))


@pytest.mark.parametrize("nodes_to_a_set", [1, 1000], ids=["by type sets", "settled on demand"])
@given(small.graphs(), small.hierarchies, small.class_expressions)
def test_excluding_types_of_large_classes(nodes_to_a_set, triples, hierarchy, sup):
    data = dataset_of(triples, hierarchy=hierarchy)
    with (
        patch("miner.evidence.exclusion.MANY_NODES", 1),
        patch("miner.evidence.exclusion.LEAST_NODES_TO_A_SET", nodes_to_a_set),
    ):
        for sub in map(ex.Class, small.CLASSES):
            expected = thesis_counts(triples, hierarchy, sub, sup)
            assert counted(data, ax.SubClassOf(sub, sup)) == expected


def test_an_equivalence_stands_on_its_weaker_inclusion():
    data = dataset_of(":a a :A, :B . :b a :B, :C . :c a :B .")
    assert (
        counted(data, "EquivalentClasses(:A :B)") == counted(data, "SubClassOf(:B :A)") == (3, 1, 1)
    )


def test_a_disjoint_union_is_refuted_by_an_overlap():
    data = dataset_of(":a a :A, :B . :b a :A, :C . :c a :A, :B, :C .")
    assert counted(data, "DisjointUnion(:A :B :C)") == (3, 2, 1)


def test_a_class_is_not_disjoint_from_its_parent():
    turtle, hierarchy = ":a a :City . :b a :Place .", Hierarchy([(EX.City, EX.Place)])
    axiom = "DisjointClasses(:City :Place)"
    assert counted(dataset_of(turtle, hierarchy=hierarchy), axiom) == (2, 1, 1)
    assert counted(dataset_of(turtle + ":City rdfs:subClassOf :Place ."), axiom) == (2, 1, 1)
    assert counted(dataset_of(turtle, Typing(asserted_only=True), hierarchy), axiom) == (2, 2, 0)


def test_string_facets():
    data = dataset_of(':a a :A ; :r "ab" . :b a :A ; :r "abc" . :c a :A ; :r "x"@en-GB .')
    for facet, matching in [
        ('xsd:string xsd:length "2"^^xsd:integer', 1),
        ('xsd:string xsd:minLength "2"^^xsd:integer', 2),
        ('xsd:string xsd:pattern "a."', 1),
        ('rdf:PlainLiteral rdf:langRange "en"', 1),
    ]:
        axiom = f"SubClassOf(:A DataSomeValuesFrom(:r DatatypeRestriction({facet})))"
        assert counted(data, axiom)[1] == matching


def test_what_cannot_be_counted_has_no_score():
    axioms = [
        "DatatypeDefinition(:T xsd:integer)",
        'SubClassOf(:A DataSomeValuesFrom(:r DatatypeRestriction(xsd:string xsd:pattern "(")))',
    ]
    statements = [parse_axiom(axiom, PREFIXES) for axiom in axioms]
    for candidate in score(statements, dataset_of(":a a :A ."), Tolerance(), Job()):
        assert (candidate.counts.basis, candidate.ari) == (Basis.UNSCORABLE, None)
        assert candidate.counts.remark
