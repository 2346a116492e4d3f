"""What runs in pySHACL's own process. It changes rdflib's settings, so call it nowhere else."""

from __future__ import annotations

import logging
from functools import cache
from typing import TYPE_CHECKING, Any

from miner.errors import InputError
from miner.evidence.shapes.findings import Trial
from miner.graph.rdflib_terms import as_node, as_term
from miner.model import terms
from miner.model.terms import Term, Triple
from miner.model.vocabulary import SH

if TYPE_CHECKING:
    import rdflib

_arguments: dict[str, Any] = {}  # the values of a component's parameters, bound in every query


def add_data(triples: list[Triple]) -> None:
    _add(_data(), triples)


def denied(query: str, arguments: dict[str, Term], trials: list[Trial]) -> list[Trial]:
    """pySHACL's own run of an ASK leaves `0` and `false` unbound, and reports no values."""
    from pyshacl.helper.sparql_query_helper import SPARQLQueryHelper

    data, helper = _data(), SPARQLQueryHelper(None, None, query)
    helper.check_invalid_sparql(query, valuenode=True, extravars=list(arguments))
    text = helper.apply_prefixes(query)
    _bind(arguments)
    return [
        one
        for one in trials
        if not data.query(
            text,
            initBindings={"this": as_node(one.focus), "value": as_node(one.value or one.focus)},
        ).askAnswer
    ]


def selected(shape: list[Triple], arguments: dict[str, Term], trials: list[Trial]) -> list[Trial]:
    """The first triple's subject is the shape."""
    import pyshacl
    import rdflib

    data, shapes = _data(), rdflib.Graph()
    _add(shapes, [*shape, *((shape[0][0], SH.targetNode, one.focus) for one in trials)])
    _bind(arguments)
    report = pyshacl.validate(data, shacl_graph=shapes, inplace=True, do_owl_imports=False)[1]
    if not isinstance(report, rdflib.Graph):
        raise InputError(str(getattr(report, "message", report)))

    def said(result: Any, predicate: Term) -> list[Term]:
        return sorted(map(as_term, report.objects(result, as_node(predicate))))

    found = [
        Trial(
            said(result, SH.focusNode)[0],
            next(iter(said(result, SH.value)), None),
            next(filter(terms.is_iri, said(result, SH.resultPath)), None),
            tuple(said(result, SH.resultMessage)),
        )
        for result in report.objects(None, as_node(SH.result))
    ]
    return sorted(found, key=repr)


def _bind(arguments: dict[str, Term]) -> None:
    _arguments.clear()
    _arguments.update({name: as_node(value) for name, value in arguments.items()})


@cache
def _data() -> rdflib.Graph:
    import rdflib
    import rdflib.plugins.sparql
    from rdflib.plugins.sparql.processor import SPARQLProcessor

    logging.disable()  # rdflib logs every ill-typed literal, and pySHACL every failure
    rdflib.NORMALIZE_LITERALS = False
    rdflib.plugins.sparql.SPARQL_LOAD_GRAPHS = False
    evaluate = SPARQLProcessor.query

    # pySHACL sends the same text for each focus node, and parsing is most of the cost.
    def query(processor: Any, text: str, bindings: Any, *others: Any, **options: Any) -> Any:
        return evaluate(processor, _prepared(text), {**bindings, **_arguments}, *others, **options)

    SPARQLProcessor.query = query  # type: ignore[method-assign, assignment]
    return rdflib.Graph()


@cache
def _prepared(text: str) -> Any:
    from rdflib.plugins.sparql import prepareQuery

    query = prepareQuery(text)
    if query.algebra.datasetClause:
        raise InputError("it uses FROM, but may only read the chosen data")
    return query


def _add(graph: rdflib.Graph, triples: list[Triple]) -> None:
    for subject, predicate, value in triples:
        graph.add((as_node(subject), as_node(predicate), as_node(value)))
