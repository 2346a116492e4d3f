"""The rewritten queries, beside rdflib's answers to the queries as they were written."""

import random
from contextlib import closing

import pytest
import rdflib

from miner.errors import InputError
from miner.evidence.sandbox.rewriting import rewritten
from miner.evidence.shapes.findings import Trial
from miner.evidence.shapes.sparql import SparqlEngine
from miner.graph.index import Graph
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.terms import literal
from miner.model.vocabulary import XSD
from tests.support.graphs import EX

PREFIX = f"PREFIX : <{EX}> "
ONE, PADDED = literal("1", XSD.integer), literal("01", XSD.int)
PRICE, NINE, BAD = literal("1.50", XSD.decimal), literal("+9", XSD.long), literal("x", XSD.int)
WRITTEN = [(EX.a, EX.n, value) for value in (ONE, PADDED, PRICE, NINE)]
WRITTEN += [(EX.a, EX.bad, BAD), (EX.a, EX.flag, literal("1", XSD.boolean))]
WRITTEN += [(EX.a, EX.service, '"Self-Service"'), (EX.b, EX.m, ONE)]
NODES = [EX[f"n{number}"] for number in range(6)] + ["_:x", "_:y"]
_random = random.Random(3)
LINKS = {(_random.choice(NODES), p, _random.choice(NODES)) for p in (EX.p, EX.q) * 11}


@pytest.fixture(scope="module")
def values():
    def ask(query, focus=EX.a):
        constraint, shape = sh.Sparql(PREFIX + query), sh.Shape(frozenset(), EX.p)
        return {one.value for one in engine.failures(constraint, shape, [Trial(focus)], Job())}

    with closing(SparqlEngine(Graph.of([*WRITTEN, *sorted(LINKS)]))) as engine:
        yield ask


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("$this :n ?value", {ONE, PADDED, PRICE, NINE}),
        ("$this :n ?value FILTER (?value = 1)", {ONE, PADDED}),
        ("$this :n ?value FILTER (?value IN (1.5, 9))", {PRICE, NINE}),
        ("$this :n ?value FILTER (datatype(?value) = xsd:int)", {PADDED}),
        ("$this :n ?value FILTER regex(str(?value), '[.][0-9]{2}$')", {PRICE}),
        ("$this :n ?value FILTER sameTerm(?value, '01'^^xsd:int)", {PADDED}),
        ("$this :n ?value . :b :m ?value", {ONE}),
        ("$this :n 1.50 . $this :bad ?value", {BAD}),
        ("$this :n 1.5 . $this :bad ?value", set()),
        ("$this :n ?v FILTER(?v-1>7) BIND(COALESCE(?no, IF(?v, ?v, 0)) AS ?value)", {NINE}),
        ("$this :n ?v, ?value FILTER(?v<?value&&?v>1)", {NINE}),
        ("$this :flag ?f ; :bad ?value FILTER (?f)", {BAD}),
        ("$this :n ?v FILTER (?v > 2) BIND (?v + 1 AS ?value)", {literal("10", XSD.integer)}),
        ("{ SELECT $this (MAX(?v) AS ?value) { $this :n ?v } GROUP BY $this }", {NINE}),
        ("{ SELECT $this ?value { $this :n ?value } ORDER BY DESC(?value) LIMIT 1 }", {NINE}),
        ("{ SELECT * { $this :n ?value FILTER (?value > 1) } ORDER BY ?value LIMIT 1 }", {PRICE}),
        (
            "{ SELECT $this (COUNT(DISTINCT ?v) AS ?value) { $this :n ?v } GROUP BY $this"
            " HAVING (SUM(?v) = 12.5) }",
            {literal("4", XSD.integer)},
        ),
        (
            "$this :service ?service, 'Self-Service' # SERVICE, FROM\n BIND (?service AS ?value)",
            {'"Self-Service"'},
        ),
    ],
)
def test_literals_are_matched_and_returned_as_written(values, pattern, expected):
    assert values(f"SELECT $this ?value WHERE {{ {pattern} }}") == expected


def test_a_literal_can_be_the_focus(values):
    query = "SELECT $this ?value { ?value :n $this FILTER ($this < 2 && STR($this) = '01') }"
    assert (values(query, PADDED), values(query, ONE)) == ({EX.a}, set())


@pytest.mark.parametrize(
    "pattern",
    [
        "$this $PATH/:q* ?value",
        "{ $this :p ?value } UNION { ?value :q ?z FILTER (?z = $this) }",
        "?value :p ?z OPTIONAL { ?z :q $this . $this :p ?w } FILTER (!bound(?w))",
        "?value :p ?z OPTIONAL { ?z :q ?y OPTIONAL { $this :p ?y, ?w } } FILTER bound(?w)",
        "?value :q ?z { ?z :p ?y FILTER NOT EXISTS { ?y :q $this } }",
        "?value :q ?z FILTER (isBlank($this) || EXISTS { ?z :p ?y FILTER (?y != $this) })",
        "?value :q ?z FILTER EXISTS { ?z :p ?y . FILTER (?w!=?z) . ?y :q [:p ?w] . $this :p ?w }",
        "{ $this :p ?z . ?z :q ?value } UNION { ?value :p ?z ; :q $this }",
        "{ OPTIONAL { $this :q ?value } }",
        "$this :p [ !:p ?value ]",
    ],
)
def test_prebinding_is_like_writing_the_node_in_the_query(values, pattern):
    """For rdflib the blank nodes are IRIs, since a query cannot name one."""

    def named(term):
        return term.replace("_:", "<blank:") + ">" if term and term[0] == "_" else term

    graph = rdflib.Graph().parse(
        data="".join(f"{named(s)} {p} {named(o)} .\n" for s, p, o in LINKS), format="nt"
    )
    for node in NODES:
        plain = pattern.replace("isBlank($this)", str(node[0] == "_").lower())
        plain = plain.replace("$this", named(node)).replace("$PATH", ":p")
        rows = graph.query(f"{PREFIX} SELECT ?value (1 AS ?row) {{ {plain} }}")
        found = values(f"SELECT $this ?value {{ {pattern} }}", node)
        assert set(map(named, found)) == {row[0] and row[0].n3() for row in rows}


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("SELECT $this { $this no:p ?o }", "prefix 'no:'"),
        ("SELECT $this { $this :p 'a }", "not closed"),
        ("SELECT $this { $this :p ?o", "brackets"),
        ("SELECT $this { $this :p :q :r }", "not valid SPARQL near"),
        ("SELECT $this { BIND (1 AS $this) }", "pre-bound"),
        ("SELECT $this { FILTER (:mine($this)) }", "mine"),
        ("SELECT $this ?failure { BIND (true AS ?failure) }", "reported a failure"),
        ("ASK { }", "no SELECT"),
        ("SELECT $this " + "{" * 500 + "}" * 500, "nested"),
    ],
)
def test_a_bad_query_is_explained(values, query, reason):
    with pytest.raises(InputError, match=reason):
        values(query)


@pytest.mark.parametrize(
    "pattern",
    [
        "sErViCe <URL> { }",
        "SERVICESILENT<URL>{ }",
        "?s ?p 1SERVICE<URL>{ }",
        "?s ?p trueSERVICE<URL>{ }",
        "FILTER(?a<?b)SERVICE?c#>\n{ }",
        "# comment\rSERVICE <URL> { }",
    ],
)
def test_no_spelling_of_service_gets_as_far_as_oxigraph(pattern, listener):
    with pytest.raises(InputError, match="SERVICE"):
        rewritten(f"SELECT * {{ {pattern.replace('URL', listener)} }}", "SELECT", [], "", str)


def test_oxigraph_reads_no_escape_as_part_of_a_keyword():
    """The guard against SERVICE rests on this."""
    import pyoxigraph

    with pytest.raises(SyntaxError):
        pyoxigraph.Store().query(r"S\u0045LECT * { }")
