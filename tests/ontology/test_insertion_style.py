"""What is inserted looks like its surroundings, and stands where a reader would look for it."""

import pytest

from miner.model.vocabulary import OWL, RDF, RDFS
from tests.support.ontologies import SAMPLES, ZOO, planned, prefix_lines, written

ONLY = "SubClassOf(:Cat ObjectAllValuesFrom(:eats :Animal))"


def change(tmp_path, name, text, *axioms):
    """Return the added lines, after the line that they follow."""
    edit = planned(written(tmp_path / name, text), *axioms)
    assert not edit.is_companion
    lines = edit.diff.splitlines()[3:]
    first = next(place for place, line in enumerate(lines) if line[0] == "+")
    return [lines[first - 1], *(line for line in lines if line[0] in "+-")]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "zoo.ttl",
            [
                "   rdfs:subClassOf :Animal ;  # of course",
                "+  rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :eats ; "
                "owl:allValuesFrom :Animal ] ;",
            ],
        ),
        (
            "zoo.rdf",
            [
                " \t\t</rdfs:subClassOf>",
                "+\t\t<rdfs:subClassOf>",
                "+\t\t\t<owl:Restriction>",
                '+\t\t\t\t<owl:onProperty rdf:resource="#eats"/>',
                '+\t\t\t\t<owl:allValuesFrom rdf:resource="#Animal"/>',
                "+\t\t\t</owl:Restriction>",
                "+\t\t</rdfs:subClassOf>",
            ],
        ),
        (
            "zoo.owx",
            [
                "   </SubClassOf>",
                '+  <SubClassOf><Class IRI="#Cat"/><ObjectAllValuesFrom><ObjectProperty '
                'IRI="#eats"/><Class IRI="#Animal"/></ObjectAllValuesFrom></SubClassOf>',
            ],
        ),
        ("zoo.ofn", [" SubClassOf(:Cat ObjectSomeValuesFrom(:eats :Animal))", f"+{ONLY}"]),
        ("zoo.omn", ["   SubClassOf: Animal, eats some Animal", "+  SubClassOf: eats only Animal"]),
    ],
)
def test_an_axiom_joins_its_subject(tmp_path, name, expected):
    assert change(tmp_path, name, SAMPLES[name], ONLY) == expected


def test_the_files_entities_and_context_terms_are_used(tmp_path):
    wider = "DataPropertyRange(:age xsd:decimal)"
    assert '"&xsd;decimal"' in change(tmp_path, "zoo.rdf", SAMPLES["zoo.rdf"], wider)[1]
    assert '"range": {' in "".join(change(tmp_path, "zoo.jsonld", SAMPLES["zoo.jsonld"], wider))


def test_n_triples_join_their_subject(tmp_path):
    lines = change(tmp_path, "zoo.nt", SAMPLES["zoo.nt"], "DisjointClasses(:Animal :Cat)")
    assert [line[1:].split()[0] for line in lines] == [f"<{ZOO}Animal>"] * 2


def test_manchester_is_written_as_protege_can_read_it(tmp_path):
    axioms = ("SubClassOf(:Cat DataMaxCardinality(1 :age))", "SubClassOf(:Cat ObjectOneOf(:tom))")
    lines = change(tmp_path, "zoo.omn", SAMPLES["zoo.omn"], *axioms)
    assert {"+  SubClassOf: age max 1 rdfs:Literal", "+Individual: tom"} < set(lines)


def test_turtle_from_protege_stays_aligned(tmp_path):
    text = prefix_lines("@prefix {}: <{}> .") + (
        ":eats rdf:type owl:ObjectProperty .\n:Animal rdf:type owl:Class .\n"
        ':Cat rdf:type owl:Class ;\n     rdfs:label "cat" .\n'
    )
    assert change(tmp_path, "zoo.ttl", text, ONLY) == [
        " :Cat rdf:type owl:Class ;",
        "+     rdfs:subClassOf [ rdf:type owl:Restriction ;",
        "+                       owl:onProperty :eats ;",
        "+                       owl:allValuesFrom :Animal",
        "+                     ] ;",
    ]


def test_a_prefix_counts_only_where_it_is_in_force(tmp_path):
    text = (
        f"PREFIX : <{ZOO}>\n:Cat a {OWL.Class}.\n:Zebra a {OWL.Class}.\n"
        f"PREFIX : <urn:x:>\nPREFIX rdfs: <{RDFS}>\n:Cat rdfs:comment '''a;\n:Cat b.\n'''.\n"
    )
    assert change(tmp_path, "zoo.ttl", text, "SubClassOf(:Cat :Zebra)") == [
        f" :Cat a {OWL.Class}.",
        f"+:Cat {RDFS.subClassOf} :Zebra.",
    ]


def test_relative_iris_stay_relative(tmp_path):
    base = (tmp_path / "zoo.ttl").as_uri()
    text = f"<#A> a {OWL.Class} .\n\n<#B> a {OWL.Class} .\n"
    lines = change(tmp_path, "zoo.ttl", text, f"DisjointClasses(<{base}#A> <{base}#B>)")
    assert lines[-1] == f"+<#A> {OWL.disjointWith} <#B> ."


def test_a_symmetric_axiom_is_said_of_the_files_own_term(tmp_path):
    same = "EquivalentClasses(<http://a.example/Felis> :Cat)"
    lines = change(tmp_path, "zoo.ttl", SAMPLES["zoo.ttl"], same)
    assert "+  owl:equivalentClass <http://a.example/Felis> ;" in lines


def test_xml_gains_namespaces_and_keeps_a_string_out_of_the_default_language(tmp_path):
    text = (
        f'<RDF xmlns="{RDF}" xmlns:r="{RDF}" xmlns:owl="urn:x:" xml:lang="en">\n'
        f'  <Description r:about="{ZOO}Cat">\n    <type r:resource="{OWL}Class"/>\n'
        "  </Description>\n</RDF>\n"
    )
    lines = change(tmp_path, "zoo.rdf", text, 'SubClassOf(:Cat DataHasValue(:says "a"))')
    assert lines[1] == f'+    <rdfs:subClassOf xmlns:rdfs="{RDFS}" xmlns:owl1="{OWL}">'
    assert '+        <owl1:hasValue xml:lang="">a</owl1:hasValue>' in lines


def test_trig_gains_triples_inside_the_graph_of_the_ontology(tmp_path):
    text = prefix_lines("@prefix {}: <{}> .") + ":g {\n  :Cat a owl:Class ;\n  a :B .\n}\n"
    assert change(tmp_path, "zoo.trig", text, "SubClassOf(:Cat owl:Thing)")[-1] == (
        "+  rdfs:subClassOf owl:Thing ;"
    )
