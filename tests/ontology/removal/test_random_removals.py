"""After seeded random removals, OWLAPI reads exactly the other axioms."""

import re

import pytest

from tests.fuzzing.removals import SUFFIXES, as_written, converted, try_removals
from tests.support.ontologies import CORPUS_ONTOLOGIES, prefix_lines, written
from tests.support.owlapi import running_owlapi

# These take seconds each, and are left to the longer run.
LARGE = ("schemaorg", "dbpedia", "aifb", "carcinogenesis", "ro-edit")
NOTE = 'Annotation(rdfs:comment "a, b; c.")'
ONTOLOGY = f"""{prefix_lines("Prefix({}:=<{}>)")}
Ontology(<http://example.org/zoo>
{" ".join(f"Declaration(Class(:{name}))" for name in "ABCDE")}
{" ".join(f"Declaration(ObjectProperty(:{name}))" for name in "pqr")}
Declaration(DataProperty(:d)) Declaration(NamedIndividual(:i))
AnnotationAssertion(rdfs:label :A "a"@en) AnnotationAssertion(rdfs:label :A "à \\"b\\""@fr)
AnnotationAssertion({NOTE} rdfs:comment :B "# no comment") AnnotationAssertion(rdfs:seeAlso :B :A)
SubClassOf(:A :B) SubClassOf({NOTE} :A :C) SubClassOf(:D :C)
SubClassOf({NOTE} :A ObjectSomeValuesFrom(:p :B)) SubClassOf(:D ObjectSomeValuesFrom(:p :B))
SubClassOf(:A ObjectAllValuesFrom(ObjectInverseOf(:p) ObjectUnionOf(:B :C)))
SubClassOf(:B ObjectExactCardinality(1 :q :C)) SubClassOf(:B ObjectHasValue(:q :i))
SubClassOf(:C DataSomeValuesFrom(:d DatatypeRestriction(xsd:int xsd:minInclusive "1"^^xsd:int)))
EquivalentClasses(:E ObjectIntersectionOf(:C ObjectComplementOf(:D)))
DisjointClasses(:A :D) DisjointClasses({NOTE} :B :D :E) DisjointUnion(:C :A :D) HasKey(:A (:q) (:d))
SubObjectPropertyOf(:q :p) SubObjectPropertyOf({NOTE} ObjectPropertyChain(:p :q) :r)
InverseObjectProperties(:p :r) DisjointObjectProperties(:q :r) TransitiveObjectProperty(:r)
FunctionalObjectProperty({NOTE} :q) FunctionalDataProperty(:d) DataPropertyRange(:d xsd:int)
ObjectPropertyDomain(:p ObjectUnionOf(:A :B)) ObjectPropertyRange(:p :B) ClassAssertion(:A :i)
)
"""


@pytest.fixture(scope="module")
def ask():
    with running_owlapi() as function:
        yield function


@pytest.mark.parametrize("suffix", SUFFIXES.values())
def test_axioms_of_every_kind_go_until_none_is_left(tmp_path, ask, suffix):
    path = converted(written(tmp_path / "all.ofn", ONTOLOGY), suffix, ask)
    outcomes = [try_removals(path, 10, f"{suffix}{round}", ask) for round in range(3)]
    assert outcomes == [(10, [], []), (10, [], []), (9, [], [])]


@pytest.mark.parametrize(
    "name", [name for name in CORPUS_ONTOLOGIES if not any(word in name for word in LARGE)]
)
def test_axioms_go_from_public_ontologies(corpus, tmp_path, ask, name):
    done, refusals, faults = try_removals(as_written(corpus / name, tmp_path), 12, name, ask)
    assert not faults
    assert done >= 8, refusals
    assert all(re.search("only declaration|also holds|declare that", why) for why in refusals)
