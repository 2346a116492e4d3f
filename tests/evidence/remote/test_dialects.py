"""Servers that get a part of SPARQL wrong, or add triples of their own."""

import random
import re
from dataclasses import replace

import pytest

from miner.jobs import Job
from miner.model.candidates import Basis
from miner.model.vocabulary import XSD
from miner.syntax.sparql.dialect import Dialect
from miner.syntax.statements import text_of
from miner.workflows.data.sources import DataSource
from tests.support.endpoints import opened, served
from tests.support.graphs import dataset_of, triples_of
from tests.support.random_statements import Generator
from tests.support.reviewing import axiom
from tests.support.shacl import shape_of
from tests.support.stand_in import stand_in

GRAPH = triples_of(
    ':a a :A ; :p :b ; :low 1 ; :high 2 ; :n 1, 1.5, "1"@en . :b a :A ; :p :c ; :low 3 ; :high 2 .'
    ":c :p :d ."
)
LAKES = ":Lake rdfs:subClassOf :Water . :l a :Lake ."


def shape(constraints):
    return shape_of(f"sh:targetClass :A ; sh:property [ {constraints} ]")


def counted(fault, statements, triples=GRAPH):
    with stand_in(triples) as server:
        server.fault = lambda request, handler: fault(server, request.query, handler)
        data = opened(DataSource((server.address,), way="server"))
        return data.server.dialect, data.count(statements, Job())


def test_standard_servers_pass_every_probe(oxigraph, jena):
    for server in (oxigraph, jena):
        assert opened(served(server, GRAPH, way="server"), job := Job()).server.dialect == Dialect()
        assert not job.warnings


def test_a_server_without_same_term_counts_the_same():
    generator = Generator(random.Random("sameTerm"))
    triples = [*generator.graph(), *GRAPH]
    statements = [generator.shape() for _ in range(25)]
    statements += [shape(f"sh:path :n ; {one}") for one in ("sh:maxCount 1", 'sh:in (1 "1"@en)')]
    dialect, counts = counted(
        lambda _, query, to: "sameTerm(" in query and to.reply(400), statements, triples
    )
    assert dialect == Dialect(same_term=False)
    for one, wanted in zip(statements, dataset_of(triples).count(statements, Job()), strict=True):
        assert counts.pop(0) == wanted, text_of(one)


def test_a_server_that_calls_integers_int():
    def as_int(server, query, to):
        renamed = rf"IF(\g<0> = {XSD.integer}, {XSD.int}, \g<0>)"
        answer = server.answer(re.sub(r"DATATYPE\(\?\w+\)", renamed, query))
        return to.reply(200, answer.replace(b'#integer"', b'#int"'))

    statements = [shape("sh:path :low ; sh:datatype xsd:integer")]
    dialect, counts = counted(as_int, statements)
    assert dialect == Dialect(integers=False)
    assert counts == dataset_of(GRAPH).count(statements, Job())
    with stand_in(GRAPH) as server:
        server.fault = lambda request, handler: as_int(server, request.query, handler)
        assert sorted(opened(DataSource((server.address,))).graph) == sorted(GRAPH)


@pytest.mark.parametrize(
    ("misreading", "dialect", "affected"),
    [
        (
            ("?a < ?b", "?unseen < ?b"),
            Dialect(outer_variables=False),
            "sh:path :low ; sh:lessThan :high",
        ),
        (
            (">+", ">?"),
            Dialect(repeated_paths=False),
            "sh:path [ sh:oneOrMorePath :p ] ; sh:minCount 3",
        ),
    ],
)
def test_only_what_a_server_would_miscount_is_unscorable(misreading, dialect, affected):
    others = [
        shape("sh:path :p ; sh:maxCount 1 ; sh:class :A"),
        axiom("SubClassOf(:A ObjectAllValuesFrom(:p ObjectSomeValuesFrom(:p owl:Thing)))"),
    ]
    found, (first, *rest) = counted(
        lambda server, query, to: to.reply(200, server.answer(query.replace(*misreading))),
        [shape(affected), *others],
    )
    assert found == dialect
    assert first.basis == Basis.UNSCORABLE and "download" in first.remark
    assert rest == dataset_of(GRAPH).count(others, Job())


def test_inference_that_cannot_be_switched_off_is_warned_of(jena):
    source = served(jena, triples_of(LAKES), way="server")
    opened(replace(source, locations=(jena.address.replace("query", "inferring"),)), job := Job())
    assert "inferred triples" in job.warnings[0]


def test_inference_is_switched_off_as_in_rdf4j():
    inferred = f"{LAKES} :l a :Water . rdf:type a rdf:Property ."
    with stand_in(triples_of(inferred)) as server, stand_in(triples_of(LAKES)) as stated:
        server.fault = lambda request, to: (
            request.parameters.get("infer") == ["false"]
            and to.reply(200, stated.answer(request.query))
        )
        data = opened(DataSource((server.address,), way="server", asserted_only=True), job := Job())
        [counts] = data.count([axiom("SubClassOf(:Lake :Water)")], Job())
    assert (counts.reference, counts.confirmations) == (1, 0)
    assert len(job.warnings) == 1 and "asked to leave them out" in job.warnings[0]
