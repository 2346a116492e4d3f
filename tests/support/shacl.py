"""Shapes for tests, and pySHACL's results in a form that ours can be compared with."""

from collections import Counter
from itertools import count

import pyshacl
import rdflib

from miner.jobs import Job
from miner.model.terms import literal
from miner.model.vocabulary import SH
from miner.syntax import turtle
from miner.syntax.shacl.reader import parse_shape
from miner.syntax.shacl.writer import component_of, describe_shape
from tests.support.graphs import HEADER, dataset_of


def shape_of(turtle):
    """From what stands between a shape's subject and its full stop."""
    return parse_shape(f"{HEADER}:Shape a sh:NodeShape ; {turtle} .")


def counts_of(shape, data):
    """The trials and violations of a shape, on data, both in Turtle."""
    [counts] = dataset_of(data).count([shape_of(shape)], Job())
    assert counts.known, counts.remark
    return counts.reference, counts.exceptions


def our_results(evaluator, shape):
    return Counter(
        (result.focus, result.value, component_of(result.constraint))
        for result in evaluator.results(shape, Job())
    )


def pyshacl_results(data_triples, shapes):
    report = pyshacl.validate(_graph(data_triples), shacl_graph=_graph(shapes))[1]
    return Counter(
        tuple(
            _term(report.value(result, _node(predicate)))
            for predicate in (SH.focusNode, SH.value, SH.sourceConstraintComponent)
        )
        for result in report.objects(None, _node(SH.result))
    )


def _graph(triples):
    graph = rdflib.Graph()
    for triple in triples:
        graph.add(tuple(map(_node, triple)))
    return graph


def _node(term):
    text, _, datatype = term.rpartition("^^")
    if text:
        return rdflib.Literal(text[1:-1], datatype=datatype[1:-1], normalize=False)
    return rdflib.util.from_n3(term)


def _term(node):
    if isinstance(node, rdflib.Literal):
        return literal(str(node), node.datatype and node.datatype.n3(), node.language)
    return node and node.n3()


def shape_triples(shape):
    return turtle.triples_of(describe_shape(shape), (f"_:shape{number}" for number in count()))
