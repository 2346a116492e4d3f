from concurrent.futures import ThreadPoolExecutor

import pytest

from miner.jobs import Job
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.vocabulary import RDFS, SKOS, Namespace
from miner.ontology.opening import open_ontology

Z = Namespace("http://example.org/zoo#")
TEXT = """
@prefix : <http://example.org/zoo#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
:Lion a owl:Class ; rdfs:subClassOf :Cat ; rdfs:label "lion"@en, "Löwe"@de ;
    skos:altLabel "king of beasts" ; rdfs:seeAlso :Cat .
:SeaLion a owl:Class ; rdfs:label "sea lion"@en-GB .
:Dandelion a owl:Class .
:synonym a owl:DatatypeProperty, <http://www.w3.org/1999/02/22-rdf-syntax-ns#Property> .
:eats a owl:ObjectProperty . :hunts a owl:ObjectProperty ; rdfs:subPropertyOf :eats .
:leo a :Lion ; rdfs:label "Leo" ; :eats :gnu . :elsa a :Lion .
"""


@pytest.fixture
def zoo(tmp_path):
    (tmp_path / "zoo.ttl").write_text(TEXT, encoding="utf-8")
    return open_ontology(tmp_path / "zoo.ttl", Job())


def test_annotations_are_in_every_language_and_hold_no_axiom_or_fact(zoo):
    assert set(zoo.annotations(Z.Lion)) == {
        (RDFS.label, '"lion"@en'),
        (RDFS.label, '"Löwe"@de'),
        (SKOS.altLabel, '"king of beasts"'),
        (RDFS.seeAlso, Z.Cat),
    }
    assert zoo.annotations(Z.leo) == [(RDFS.label, '"Leo"')]
    assert zoo.annotations(Z.unknown) == []
    assert zoo.languages == {"en", "de", "en-gb"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lion", [Z.Lion, Z.SeaLion, Z.Dandelion]),
        ("LÖWE", [Z.Lion]),
        ("beasts king", [Z.Lion]),
        ("hunts", [Z.hunts]),
        ("leo", [Z.leo]),
        (Z.Cat, [Z.Cat]),
        ("%", []),
        (" ", []),
    ],
)
def test_search_finds_the_best_first(zoo, text, expected):
    assert zoo.search(text, 10) == expected
    assert zoo.search(text, 1) == expected[:1]


def test_usages_individuals_and_properties_are_read_from_any_thread(zoo):
    with ThreadPoolExecutor(2) as pool:
        usages = pool.submit(zoo.axioms_mentioning, Z.Cat)
        lions = pool.submit(zoo.individuals_of, Z.Lion, 5)
    assert list(usages.result()) == [ax.SubClassOf(ex.Class(Z.Lion), ex.Class(Z.Cat))]
    assert lions.result() == [Z.elsa, Z.leo]
    assert zoo.property_hierarchy.edges == {(Z.hunts, Z.eats)}
