import multiprocessing
import socket
import threading

import pytest
import rdflib
from hypothesis import given, settings

from miner.errors import InputError
from miner.graph.index import Graph
from miner.jobs import Cancelled, Job
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.terms import literal
from miner.model.vocabulary import XSD
from miner.search.evolution.grammars.dynamic_rules import look_up
from miner.search.evolution.grammars.grammar import Query, read_grammar
from miner.search.evolution.grammars.graph_patterns import check_pattern
from tests.support.evolving import rules_for
from tests.support.graphs import EX, PREFIXES, dataset_of, ntriples, triples_of
from tests.support.small_graphs import graphs

COMMON = [
    "?x a ?V",
    "?V a :A .",
    "?s ?V ?o .",
    ":a ?V ?o",
    "?s ?p ?V FILTER(isIRI(?V))",
    "?s ?V ?o . filter isLiteral(?o)",
    "$V :p <http://example.org/b>",
    "?s :r ?V",
    "?s :r ?o BIND(DATATYPE(?o) AS ?V)",
]


def pattern_of(text):
    return check_pattern(Query(text, "V", 1), PREFIXES)


def values(pattern, data, ontology="", job=None):
    grammar = read_grammar(f'V := "SPARQL {pattern}"')
    (found,) = rules_for(data, triples_of(ontology)).values(grammar, job or Job()).values()
    return found


@settings(max_examples=12)
@given(graphs())
def test_common_patterns_from_the_index_equal_sparql(triples):
    graph, oracle = Graph.of(triples), rdflib.Graph().parse(data=ntriples(triples), format="nt")
    for pattern in map(pattern_of, COMMON):
        rows = [row[0] for row in oracle.query(pattern.query)]
        expected = {term.n3() for term in rows if not isinstance(term, rdflib.BNode)}
        assert set(look_up(pattern.lookup(), graph)) - {"_:x"} == expected, pattern.text


@pytest.mark.parametrize(
    "text",
    [
        "?V :p ?V",
        "?V :p/:q ?o",
        "?V :p :a, :b",
        "?V :p ?o . ?o a :A",
        "?V :p ?o FILTER(!isIRI(?o))",
        "?V :p ?o FILTER(isIRI(?o) || true)",
        "?V :r 1",
        "?V :p _:o",
        "?V :p* ?o",
        "?V :p? ?o",
    ],
)
def test_other_patterns_are_not_taken_for_common_ones(text):
    assert pattern_of(text).lookup() is None


def test_values_are_sorted_come_from_data_and_ontology_and_are_never_blank():
    data = dataset_of(":a a :Z, [] . :b a :Z .")
    assert values("?x a ?V", data, ":c a :A .") == [EX.A, EX.Z]
    assert values("?only a :Z", data) == [EX.a, EX.b]


def test_a_pattern_can_join_the_data_to_the_ontology():
    ontology = ":Z rdfs:subClassOf :Y . :Y rdfs:subClassOf :X . :Unused rdfs:subClassOf :W ."
    found = values("?x a/rdfs:subClassOf+ ?V", dataset_of(":a a :Z ."), ontology)
    assert found == [EX.X, EX.Y]


def test_the_data_and_the_ontology_share_no_blank_node():
    data = dataset_of([("_:b", EX.p, EX.a), ("_:b", EX.q, EX.inData)])
    rules = rules_for(data, [("_:b", EX.q, EX.inOntology)])
    grammar = read_grammar('V := "SPARQL ?b :p :a ; :q ?V"')
    assert list(rules.values(grammar, Job()).values()) == [[EX.inData]]


@pytest.mark.parametrize(
    "text",
    [
        "?V :p ?o MINUS { ?V a :A }",
        "VALUES (?V ?x) { (:a 1) (:b 2) } ?V :r ?x",
        "?this :p ?V FILTER NOT EXISTS { ?this a :A . ?this :r ?n }",
        "{ SELECT ?V { ?s :p ?V } GROUP BY ?V ORDER BY DESC(COUNT(*)) LIMIT 1 }",
        "{ SELECT (MAX(?n) AS ?V) { ?s :r ?n } }",
        "?s :r ?n BIND(STR(?n) AS ?V)",
    ],
)
def test_other_patterns_equal_sparql(text):
    triples = triples_of(":a a :A ; :p :b, :c ; :r 1 . :b :p :c ; :r 7 .")
    oracle = rdflib.Graph().parse(data=ntriples(triples), format="nt")
    expected = sorted(row[0].n3() for row in oracle.query(pattern_of(text).query))
    assert expected and values(text, dataset_of(triples)) == expected


def test_literals_and_datatypes_stay_as_written():
    data = dataset_of(':a :r "01"^^xsd:int, 1.50, 9 .')
    assert values("?s :r ?V FILTER(?V < 5)", data) == [
        literal("01", XSD.int),
        literal("1.50", XSD.decimal),
    ]
    data = dataset_of(':a :r "01"^^xsd:int, 9 .')
    assert values("?s :r ?o FILTER(?o < 5) BIND(DATATYPE(?o) AS ?V)", data) == [XSD.int]


def test_the_kinds_in_use_follow_the_typing_and_the_hierarchy():
    turtle = ':a :is :A ; :p :b ; :r "1"^^xsd:int ; rdfs:label "a" ; a owl:Thing .'
    data = dataset_of(turtle, Typing(EX["is"]), Hierarchy([(EX.A, EX.B)]))
    assert values("?V a axiomine:Class", data) == [EX.A, EX.B]
    assert values("?V a axiomine:Property", data) == [EX.p, EX.r]
    assert values("?V a axiomine:ObjectProperty", data) == [EX.p]
    assert values("?V a axiomine:DataProperty", data) == [EX.r]
    assert values("?V a axiomine:Datatype", data) == [XSD.int, XSD.string]


@pytest.mark.parametrize(
    "text",
    [
        "SERVICE <ADDRESS> { ?V ?p ?o }",
        "service silent<ADDRESS>{ ?V ?p ?o }",
        "VALUES ?x { 1 }SERVICESILENT<ADDRESS>{ ?V ?p ?o }",
        "\\u0053ERVICE <ADDRESS> { ?V ?p ?o }",
    ],
)
def test_service_is_refused_without_a_connection(text):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/sparql"
        with pytest.raises(InputError, match="the pattern of <V>"):
            values(text.replace("ADDRESS", address), dataset_of(":a a :A ."))
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_the_word_service_is_fine_in_names():
    assert values("?service :Service ?V", dataset_of(":a :Service :delete .")) == [EX.delete]


def test_a_pattern_that_would_run_for_ages_can_be_stopped():
    data = dataset_of([(EX[f"s{n}"], EX.p, EX[f"o{n}"]) for n in range(300)])
    job = Job()
    threading.Timer(0.5, job.cancel).start()
    never = "CONCAT(STR(?a), STR(?c), STR(?e), STR(?g)) = ''"
    endless = f"?V :p ?a . ?b :p ?c . ?d :p ?e . ?f :p ?g FILTER({never})"
    with pytest.raises(Cancelled):
        values(endless, data, job=job)
    assert not multiprocessing.active_children()
