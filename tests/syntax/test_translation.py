"""A validator that sees only the shape and the data finds the nodes that miss the axiom."""

import pyshacl
import pytest
import rdflib
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model import shapes as sh
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.vocabulary import RDF, RDFS
from miner.syntax.display import display_text
from miner.syntax.manchester.reader import parse_manchester
from miner.syntax.names import Names
from miner.syntax.shacl.writer import shape_document
from tests.support import small_graphs as small
from tests.support.graphs import EX, PREFIXES, dataset_of, ntriples


def assert_pyshacl_finds_the_misses(triples, data, axiom):
    shape = data.translator.shape_of(axiom)
    assume(shape)
    graph = rdflib.Graph().parse(data=ntriples(triples), format="nt")
    shapes = rdflib.Graph().parse(data=shape_document(shape), format="turtle")
    _, report, _ = pyshacl.validate(graph, shacl_graph=shapes)
    violating = {
        "_:x" if isinstance(node, rdflib.BNode) else node.n3()
        for result in report.objects(None, rdflib.SH.result)
        for node in report.objects(result, rdflib.SH.focusNode)
    }
    in_graph = small.NaiveMatcher(triples).nodes
    assert violating & in_graph == set(data.witnesses(axiom, Job()).misses)


@settings(max_examples=150)
@given(
    st.data(),
    st.sampled_from([Typing(), Typing(asserted_only=True), Typing(EX.kind)]),
    small.hierarchies,
    small.hierarchies,
    small.named_classes | small.class_expressions,
    small.class_expressions,
)
def test_inclusions(draws, typing, in_ontology, in_data, sub, sup):
    assume(not any(isinstance(part, ex.OneOf) for part in ex.walk(sub)))
    triples = draws.draw(small.graphs(typing.type_property))
    triples += [(child, RDFS.subClassOf, parent) for child, parent in sorted(in_data.edges)]
    data = dataset_of(triples, typing, in_ontology)
    assert_pyshacl_finds_the_misses(triples, data, ax.SubClassOf(sub, sup))


@settings(max_examples=25)
@given(small.graphs(), small.hierarchies)
def test_disjointness(triples, hierarchy):
    triples += [(EX.a, RDF.type, EX.A), (EX.b, RDF.type, EX.B)]
    axiom = ax.DisjointClasses(frozenset({ex.Class(EX.A), ex.Class(EX.B)}))
    assert_pyshacl_finds_the_misses(triples, dataset_of(triples, hierarchy=hierarchy), axiom)


@pytest.mark.parametrize(
    ("pattern", "constraint"),
    [
        (":B", "class B"),
        (":p value :v", "p hasValue v"),
        ("{:a}", "in {a}"),
        (":p Self", "not (disjoint p)"),
        (":p some owl:Thing", "p minCount 1"),
        (":p some :B", "p min 1 (class B)"),
        (":r some xsd:decimal", "r min 1 ((datatype xsd:decimal or datatype xsd:integer))"),
        (":r some xsd:integer[>= 1, <= 5]", "r min 1 (<= 5; >= 1; datatype xsd:integer)"),
    ],
)
def test_the_table_of_patterns(pattern, constraint):
    names = Names(PREFIXES)
    data = dataset_of(":a a :A ; :p :v ; :r 1, 2.5 .")
    shape = data.translator.shape_of(parse_manchester(f":A SubClassOf {pattern}", names))
    assert display_text(shape, names) == f"A: {constraint}"


def test_subclasses_are_spelled_out_only_where_the_count_relied_on_them():
    hierarchy = Hierarchy([(EX.B, EX.A), (EX.C, EX.A), (EX.D, EX.A)])
    data = dataset_of(":a a :A, :B . :c a :C .", hierarchy=hierarchy)
    assert data.translator.for_class(EX.A, ()).targets == {
        sh.Target(sh.TargetKind.CLASS, name) for name in (EX.A, EX.C)
    }
