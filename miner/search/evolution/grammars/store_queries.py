"""Running any graph pattern on indexed graphs, in a process that can be stopped."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any

from miner.graph.index import Graph
from miner.graph.rdflib_terms import as_term
from miner.jobs import Job
from miner.model.terms import Term, is_blank, is_literal
from miner.search.evolution.grammars.graph_patterns import GraphPattern
from miner.stoppable import StoppableProcess


def select_from(graphs: Sequence[Graph], pattern: GraphPattern, job: Job) -> list[Term]:
    """The values of the pattern's variable on the merge of the graphs."""
    reads_datatypes = any(token.upper() in ("DATATYPE", "SAMETERM") for token in pattern.tokens)
    with closing(StoppableProcess()) as process:
        ntriples = "".join(_lines(graphs, job))
        return process.call(job, select, ntriples, pattern.query, reads_datatypes)


def select(ntriples: str, query: str, reads_datatypes: bool) -> list[Term]:
    """A Store rewrites typed literals, so where they would show, the slower rdflib answers."""
    import pyoxigraph

    if not reads_datatypes:
        store = pyoxigraph.Store()
        store.load(ntriples, pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
        solutions: Any = store.query(query)
        values = [str(row[0]) for row in solutions if row[0] is not None]
        if not any(is_literal(term) and term.endswith(">") for term in values):
            return values
    return _select_as_written(ntriples, query)


def _select_as_written(ntriples: str, query: str) -> list[Term]:
    import logging

    import rdflib

    logging.getLogger("rdflib").setLevel(logging.CRITICAL)  # it logs every ill-typed literal
    rdflib.NORMALIZE_LITERALS = False
    rows: Any = rdflib.Graph().parse(data=ntriples, format="nt").query(query)
    return [
        as_term(value, "<{}>".format)
        for (value,) in rows
        if isinstance(value, rdflib.Literal | rdflib.URIRef)
    ]


def _lines(graphs: Sequence[Graph], job: Job) -> Iterator[str]:
    for number, graph in enumerate(graphs):
        for predicate in graph.predicates:
            job.check()
            for pair in graph.pairs(predicate):
                # Each graph has blank nodes of its own, whatever their labels.
                subject, value = (
                    f"_:g{number}x{one[2:]}" if is_blank(one) else one for one in pair
                )
                yield f"{subject} {predicate} {value} .\n"
