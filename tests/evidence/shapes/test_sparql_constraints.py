import multiprocessing
import os
import subprocess
import sys
import threading
from contextlib import closing
from urllib.request import urlopen

import pytest

from miner.errors import InputError
from miner.evidence.sandbox.rewriting import screening
from miner.evidence.shapes.evaluator import ShapeEvaluator
from miner.evidence.shapes.findings import Trial
from miner.evidence.shapes.sparql import SparqlEngine
from miner.jobs import Cancelled, Job
from miner.model.candidates import Basis
from miner.model.terms import literal
from miner.model.vocabulary import XSD
from miner.stoppable import StoppableProcess
from tests.support.graphs import EX, dataset_of, triples_of
from tests.support.shacl import our_results, pyshacl_results, shape_of, shape_triples

DATA = ':a a :A ; :p "01"^^xsd:int, 7 . _:b a :A ; :p 1 . :c a :A ; :p 9 ; :q 0, -1, -2 .'
SMALL = f"SELECT $this ?value WHERE {{ $this {EX.p} ?value FILTER (?value < 5) }}"


@pytest.fixture(scope="module")
def evaluator():
    data = dataset_of(DATA)
    with closing(SparqlEngine(data.graph)) as engine:
        yield ShapeEvaluator(data.typed, sparql=engine)


def querying(query):
    return shape_of(f"sh:targetClass :A ; sh:sparql [ sh:select {literal(query)} ]")


def test_results_keep_blank_nodes_and_literals_as_written(evaluator):
    shape = shape_of(
        "sh:targetClass :A ; sh:class :A ;"
        f' sh:sparql [ sh:select "{SMALL}" ; sh:message "{{?value}}!" ]'
    )
    [counts] = evaluator.count([shape], Job())
    assert [(part.trials, part.violations) for part in counts.constraints] == [(3, 0), (3, 2)]
    assert {(one.focus, one.value, *one.messages) for one in evaluator.results(shape, Job())} == {
        (EX.a, literal("01", XSD.int), '"01!"'),
        ("_:b", literal("1", XSD.integer), '"1!"'),
    }


def test_a_query_can_be_nested_in_core_constraints(evaluator):
    shape = shape_of(f'sh:targetClass :A ; sh:not [ sh:sparql [ sh:select "{SMALL}" ] ]')
    assert [result.focus for result in evaluator.results(shape, Job())] == [EX.c]


def component(path, role, validator):
    return shape_of(
        f"sh:targetClass :A ; sh:property [ sh:path {path} ; :least 0 ] ."
        ":Least a sh:ConstraintComponent ; sh:parameter [ sh:path :least ] ;"
        f' {role} [ {validator} ; sh:message "{{$value}} is under {{$least}}" ]'
    )


def test_an_ask_validator_has_a_trial_for_each_value(evaluator):
    shape = component(":q", "sh:validator", 'sh:ask "ASK { FILTER ($value>=$least) }"')
    [counts] = evaluator.count([shape], Job())
    assert (counts.reference, counts.exceptions) == (3, 2)
    messages = sorted(result.messages for result in evaluator.results(shape, Job()))
    assert messages == [('"-1 is under 0"',), ('"-2 is under 0"',)]


def test_a_select_validator_also_runs_where_there_is_no_value(evaluator):
    query = "SELECT $this WHERE { FILTER NOT EXISTS { $this $PATH $least } }"
    shape = component(":q", "sh:propertyValidator", f'sh:select "{query}"')
    assert {result.focus for result in evaluator.results(shape, Job())} == {EX.a, "_:b"}


def test_a_broken_query_costs_only_its_own_shape(evaluator):
    broken, sound = evaluator.count([querying("SELECT nonsense"), querying(SMALL)], Job())
    assert broken.basis == Basis.UNSCORABLE
    assert "SPARQL constraint failed" in broken.remark
    assert sound.exceptions == 2


@pytest.mark.parametrize(
    "query",
    [
        "SELECT $this WHERE { SERVICE <URL> { $this ?p ?o } }",
        "SELECT $this WHERE { $this ?p <urn:a#b> {} } ORDER BY (EXISTS{SERVICE<URL>{?s ?p ?o}})",
        "SELECT $this WHERE { OPTIONAL { $this ?p <urn:a#b> }SERVICE SILENT<URL>{ ?s ?p ?o } }",
        "SELECT $this FROM <URL> WHERE { $this ?p ?o }",
        "SELECT $this FROM NAMED <URL> WHERE { GRAPH ?g { $this ?p ?o } }",
        "LOAD <URL>",
    ],
)
def test_a_query_that_names_another_source_is_not_run(evaluator, listener, query):
    [counts] = evaluator.count([querying(query.replace("URL", listener))], Job())
    assert counts.basis == Basis.UNSCORABLE


def test_the_process_has_no_network(listener):
    with closing(StoppableProcess()) as process, pytest.raises(InputError, match="network"):
        process.call(Job(), urlopen, listener)


def test_a_script_without_a_main_guard_is_not_run_twice(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from miner.jobs import Job\nfrom miner.stoppable import StoppableProcess\n"
        "print(StoppableProcess().call(Job(), abs, -1))"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    assert subprocess.check_output([sys.executable, script], text=True, env=environment) == "1\n"


def test_an_endless_query_is_stopped_and_the_next_one_runs(evaluator):
    evaluator.count([querying(SMALL + " # starts the process")], Job())
    running = set(multiprocessing.active_children())
    product = " . ".join(f"?s{n} ?p{n} ?o{n}" for n in range(14))
    never = " || ".join(f"STRLEN(STR(?o{n})) + STRLEN(STR(?o0)) < 0" for n in range(14))
    job = Job()
    threading.Timer(0.2, job.cancel).start()
    with pytest.raises(Cancelled):
        evaluator.count([querying(f"SELECT $this WHERE {{ {product} FILTER ({never}) }}")], job)
    assert set(multiprocessing.active_children()) < running
    assert evaluator.count([querying(SMALL + " # again")], Job())[0].exceptions == 2


def test_outside_a_validation_the_shape_is_not_counted():
    assert dataset_of(DATA).count([querying(SMALL)], Job())[0].basis == Basis.UNSCORABLE


@pytest.mark.parametrize(
    "pattern",
    [
        "$this :q ?value, ?other FILTER (?value < ?other)",
        "$this :p ?value FILTER NOT EXISTS { ?b a :A . ?b :p ?more FILTER (?more > ?value) }",
        "{ SELECT $this (COUNT(?v) AS ?n) { $this :p ?v } GROUP BY $this } FILTER (?n > 1)",
    ],
)
def test_the_results_are_pyshacls(evaluator, pattern):
    shape = querying(f"PREFIX : <{EX}> SELECT DISTINCT $this ?value WHERE {{ {pattern} }}")
    theirs = pyshacl_results(triples_of(DATA), shape_triples(shape))
    assert theirs and our_results(evaluator, shape) == theirs


@pytest.mark.parametrize(
    ("query", "is_screened"),
    [
        ("$this { $this :q ?value }", True),
        ('$this { $this :p "01"^^xsd:int ; a ?c FILTER NOT EXISTS { $this :q ?x } }', True),
        ("$this { $this :p/^:p ?b . ?b :q ?value OPTIONAL { $this :none ?x } }", True),
        ("$this { $this a :A . $this :none* ?value }", True),
        ("$this { $this :none? ?value }", False),
        ("$this { $this :none|:q ?value }", False),
        ("$this { { $this :none ?value } UNION { $this :q ?value } }", False),
        ("$this { OPTIONAL { $this :none ?value } }", False),
        ("(COUNT(?x) AS ?value) { $this :none ?x }", False),
    ],
)
def test_nodes_asked_about_together_fare_as_they_do_singly(evaluator, query, is_screened):
    query = f"PREFIX : <{EX}> SELECT {query}"
    assert bool(screening(query, ["this"])) == is_screened
    shape, engine = querying(query), evaluator._sparql
    [constraint] = shape.constraints
    trials = list(map(Trial, [EX.A, EX.a, "_:b", EX.c]))
    singly = [one for trial in trials for one in engine.failures(constraint, shape, [trial], Job())]
    assert singly and engine.failures(constraint, shape, trials, Job()) == singly
