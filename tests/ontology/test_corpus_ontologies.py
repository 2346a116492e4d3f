"""Every public ontology opens, and takes one axiom of each kind by insertion only."""

import shutil

import pyhornedowl
import pytest

from miner.files.sniffing import Syntax
from miner.files.text import read_text
from miner.jobs import Job
from miner.model import axioms as ax
from miner.syntax.functional.reader import parse_axiom
from miner.syntax.functional.writer import functional
from miner.workflows.writing.saving import apply_edit, plan_additions
from tests.support.ontologies import (
    CORPUS_ONTOLOGIES,
    new_lines,
    opened,
    owl_statements,
    prefix_lines,
    rdf_statements,
    written,
)

COUNT = '"1"^^xsd:nonNegativeInteger'
# Each axiom, and its triples as the W3C mapping gives them. OLD and old are the file's own.
KINDS = {
    "Declaration(Class(:A))": ":A a owl:Class .",
    "Declaration(Class(:B))": ":B a owl:Class .",
    **{f"Declaration(ObjectProperty(:{p}))": f":{p} a owl:ObjectProperty ." for p in "pq"},
    **{f"Declaration(DataProperty(:{p}))": f":{p} a owl:DatatypeProperty ." for p in "de"},
    "SubClassOf(OLD :A)": "OLD rdfs:subClassOf :A .",
    "SubClassOf(OLD ObjectSomeValuesFrom(:p ObjectUnionOf(:A :B)))": "OLD rdfs:subClassOf "
    "[a owl:Restriction; owl:onProperty :p; "
    "owl:someValuesFrom [a owl:Class; owl:unionOf (:A :B)]].",
    "SubClassOf(OLD ObjectMaxCardinality(1 ObjectInverseOf(:p) :A))": "OLD rdfs:subClassOf [a "
    "owl:Restriction; owl:onProperty [owl:inverseOf :p]; owl:onClass :A; "
    f"owl:maxQualifiedCardinality {COUNT}].",
    'SubClassOf(OLD DataHasValue(:d "1.50"^^xsd:decimal))': "OLD rdfs:subClassOf "
    '[a owl:Restriction; owl:onProperty :d; owl:hasValue "1.50"^^xsd:decimal].',
    "EquivalentClasses(OLD ObjectComplementOf(:B))": "OLD owl:equivalentClass "
    "[a owl:Class; owl:complementOf :B].",
    "DisjointClasses(:A :B)": ":A owl:disjointWith :B .",
    "DisjointUnion(OLD :A :B)": "OLD owl:disjointUnionOf (:A :B) .",
    "HasKey(OLD (:p) ())": "OLD owl:hasKey (:p) .",
    "SubObjectPropertyOf(:p :q)": ":p rdfs:subPropertyOf :q .",
    "SubDataPropertyOf(:d :e)": ":d rdfs:subPropertyOf :e .",
    "EquivalentObjectProperties(:p :q)": ":p owl:equivalentProperty :q .",
    "DisjointObjectProperties(:p :q)": ":p owl:propertyDisjointWith :q .",
    "InverseObjectProperties(:p :q)": ":p owl:inverseOf :q .",
    "ObjectPropertyDomain(old :A)": "old rdfs:domain :A .",
    "ObjectPropertyRange(old :B)": "old rdfs:range :B .",
    "DataPropertyRange(:d xsd:decimal)": ":d rdfs:range xsd:decimal .",
    "FunctionalDataProperty(:d)": ":d a owl:FunctionalProperty .",
    **{f"{trait}ObjectProperty(:p)": f":p a owl:{trait}Property ." for trait in ax.Trait},
}


@pytest.mark.parametrize("name", CORPUS_ONTOLOGIES)
def test_one_axiom_of_each_kind_is_inserted(corpus, tmp_path, name):
    path = shutil.copyfile(corpus / name, tmp_path / (corpus / name).name)
    before, old_text = opened(path), read_text(path)
    file = before.files[0]
    own_class = sorted(before.classes)[len(before.classes) // 2]
    declared = [
        s for s, _, o in before.triples if o.endswith("owl#ObjectProperty>") and s[0] == "<"
    ]

    def filled(text):
        return text.replace("OLD", own_class).replace("old ", f"{min(declared, default=':q')} ")

    prefixes = {"": "http://example.org/zoo#"}
    axioms = [parse_axiom(filled(text), prefixes) for text in KINDS if "Declaration" not in text]
    edit = plan_additions(before, axioms, Job())
    assert not edit.is_companion, edit.reason
    assert apply_edit(edit, Job()).axioms == before.axioms | set(axioms)
    new_text = read_text(path)
    assert len(new_lines(old_text, new_text)) == edit.diff.count("\n+") - 1
    if file.syntax.is_rdf:
        turtle = prefix_lines("@prefix {}: <{}> .") + filled("\n".join(KINDS.values()))
        old, new = ((text, file.syntax, file.document.base) for text in (old_text, new_text))
        assert rdf_statements(new) == rdf_statements(old, (turtle, Syntax.TURTLE, None))
    else:
        calls = prefix_lines("Prefix({}:=<{}>)") + f"Ontology({filled(' '.join(KINDS))})"
        expected = owl_statements(old_text, file.syntax) | owl_statements(calls, Syntax.FUNCTIONAL)
        assert owl_statements(new_text, file.syntax) == expected


@pytest.mark.parametrize(
    ("name", "syntax"),
    [("oeo/oeo-shared.omn", "omn"), ("ro-imports-catalog/ro-edit.owl", "ofn")],
)
def test_horned_owls_translations_read_the_same(corpus, tmp_path, name, syntax):
    text = read_text(corpus / "ontologies" / name)
    ours = opened(written(tmp_path / "own" / "a.owl", text))
    theirs = pyhornedowl.open_ontology_from_string(text, syntax)
    assert opened(written(tmp_path / "a.ofn", theirs.save_to_string("ofn"))).axioms == ours.axioms
    # In RDF it writes an annotated chain without its list.
    as_rdf = opened(written(tmp_path / "a.rdf", theirs.save_to_string("rdf")))
    assert all("Chain" in functional(axiom) for axiom in as_rdf.axioms ^ ours.axioms)


def test_imports_open_through_the_catalog(corpus):
    ontology = opened(corpus / "ontologies/ro-imports-catalog/ro-edit.owl")
    assert (len(ontology.files), ontology.missing_imports) == (19, ())
    assert len(opened(corpus / "ontologies/oeo/oeo-shared.omn").missing_imports) == 8
