"""Seeded changes in real graphs: a check names just the nodes that SPARQL and pySHACL find."""

import gzip
import random

import pyoxigraph
import pytest

import miner
from miner.files.folders import EXAMPLE_DATA
from miner.model.terms import in_full
from tests.support.shacl import pyshacl_results, shape_of, shape_triples

TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
GRAPHS = {
    "example": None,
    "Mondial": "graphs/mondial/mondial-europe.n3.gz",
    "AIFB": "graphs/aifb/aifb-fixed_complete.n3.gz",
}


def triples_of(path):
    parsed = pyoxigraph.parse(
        gzip.decompress(path.read_bytes()),
        pyoxigraph.RdfFormat.TURTLE,
        base_iri="http://example.org/",
        lenient=True,
    )
    triples = {(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in parsed}
    return sorted(triple for triple in triples if triple[0][0] == "<" and triple[2][0] != "_")


def written(path, triples):
    path.write_text("".join(f"{' '.join(triple)} .\n" for triple in triples), encoding="utf-8")
    return path


def selected(store, pattern):
    return {row["x"].value for row in store.query(f"SELECT ?x {{ {pattern} }}")}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", GRAPHS)
def test_every_planted_break_is_named(name, request, tmp_path):
    path = request.getfixturevalue("corpus") / GRAPHS[name] if GRAPHS[name] else EXAMPLE_DATA
    triples, chance = [t for t in triples_of(path) if "#subClassOf" not in t[1]], random.Random(30)
    members, holders = {}, {}
    for subject, predicate, value in triples:
        if predicate == TYPE:
            members.setdefault(value, set()).add(subject)
        elif "www.w3.org" not in predicate:
            holders.setdefault(predicate, set()).add(subject)
    required = [
        (owner, property)
        for owner in sorted(members)
        for property in sorted(holders)
        if 30 <= len(members[owner]) <= 400 and members[owner] <= holders[property]
    ]
    chosen = chance.sample(required, min(6, len(required)))
    assert len(chosen) >= 3
    shapes = [
        f"sh:targetClass {owner} ; sh:property [ sh:path {property} ; sh:minCount 1 ]"
        for owner, property in chosen
    ]
    ontology = tmp_path / "ontology.ttl"
    ontology.write_text(
        "@prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
        "@prefix sh: <http://www.w3.org/ns/shacl#> .\n"
        + "".join(
            f"{owner} a owl:Class ; <http://www.w3.org/2000/01/rdf-schema#subClassOf> [ a"
            f" owl:Restriction ; owl:onProperty {property} ; owl:minCardinality 1 ] .\n"
            f"{property} a owl:{kind}Property . [] {shape} .\n"
            for (owner, property), shape in zip(chosen, shapes, strict=True)
            for value in [next(value for _, used, value in triples if used == property)]
            for kind in ["Object" if value[0] == "<" else "Datatype"]
        )
    )
    baseline = tmp_path / "baseline.json"
    before = miner.Miner(written(tmp_path / "before.nt", triples), ontology)
    before.check().save(baseline)
    unchanged = before.check(since=baseline)
    assert unchanged.passed and not unchanged.changes and not unchanged.terms

    planted = {
        (node, property)
        for owner, property in chosen[:2]
        for node in chance.sample(sorted(members[owner]), len(members[owner]) // 4)
    }
    changed = [triple for triple in triples if triple[:2] not in planted]
    after = written(tmp_path / "after.nt", changed)
    check = miner.Miner(after, ontology).check(since=baseline)
    store = pyoxigraph.Store()
    store.bulk_load(path=after, lenient=True)
    expected = set()
    for place, ((owner, property), shape) in enumerate(zip(chosen, shapes, strict=True)):
        by_sparql = selected(store, f"?x a {owner} FILTER NOT EXISTS {{ ?x {property} ?y }}")
        relevant = [t for t in changed if t[0] in members[owner] and t[1] in (TYPE, property)]
        results = pyshacl_results(relevant, shape_triples(shape_of(shape)))
        by_pyshacl = {in_full(focus) for focus, _, _ in results}
        for kind, nodes in (("axiom", by_sparql), ("shape", by_pyshacl)):
            if nodes:
                expected.add((kind, owner, property, frozenset(nodes)))
        if place < 2:
            of_pair = [
                change.verdict
                for change in check.changes
                if owner in change.now[0].text and property in change.now[0].text
            ]
            assert of_pair == ["broken", "broken"]
    assert not check.passed
    assert expected == {
        (change.now[0].kind, owner, property, frozenset(change.nodes))
        for change in check.changes
        for owner, property in chosen
        if owner in change.now[0].text and property in change.now[0].text
    }
