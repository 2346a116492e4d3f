import bz2
import gzip
import random
import sys

import pytest

from miner.errors import InputError, LimitError
from miner.jobs import Job
from miner.model import axioms as ax
from miner.model.terms import literal
from miner.model.vocabulary import OWL, RDF, RDFS, XSD, Namespace
from miner.ontology import world
from miner.ontology.opening import open_ontology
from miner.workflows.writing.saving import plan_additions
from tests.support.ontologies import (
    FUNCTIONAL,
    MANCHESTER,
    OBO,
    OWL_XML,
    SAMPLES,
    ZOO,
    ZOO_AXIOMS,
    axiom,
    new_lines,
    opened,
    prefix_lines,
    saved,
    written,
)

Z = Namespace(ZOO)
OBO_TERMS = Namespace("http://purl.obolibrary.org/obo/")
VARIATIONS = {
    "plain": lambda text: text.encode(),
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "code page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bz2": lambda text: bz2.compress(text.encode()),
}


def turtle(tmp_path, text):
    return opened(written(tmp_path / "loose.ttl", prefix_lines("@prefix {}: <{}> .") + text))


@pytest.mark.parametrize("variation", VARIATIONS)
@pytest.mark.parametrize("name", SAMPLES)
def test_every_syntax_opens_by_content(tmp_path, name, variation):
    path = tmp_path / "mon zoo à moi.owl"
    path.write_bytes(VARIATIONS[variation](SAMPLES[name]))
    ontology = opened(path)
    assert ontology.axioms == ZOO_AXIOMS
    assert ontology.iri == "<http://example.org/zoo>"
    assert ontology.classes == {Z.Animal, Z.Cat}
    assert (ontology.object_properties, ontology.data_properties) == ({Z.eats}, {Z.age})
    assert (Z.Animal, RDFS.label, literal("bête", language="fr")) in ontology.triples


@pytest.mark.parametrize("loose", ["", 'xref: Wikipedia:Big cat\nsynonym: "puss"\n'])
def test_obo_opens(tmp_path, loose):
    text = OBO.replace("name: cat\n", f"name: cat\n{loose}").replace("\n", "\r\n")
    ontology = opened(written(tmp_path / "zoo.txt", text))
    assert ontology.hierarchy.edges == {(OBO_TERMS.ZOO_2, OBO_TERMS.ZOO_1)}
    assert (OBO_TERMS.ZOO_2, RDFS.label, '"cat"') in ontology.triples
    assert {type(axiom) for axiom in ontology.axioms} == {ax.SubClassOf, ax.Characteristic}


@pytest.mark.parametrize(
    "text",
    [
        f"<#A> {RDFS.subClassOf} <#B> ; a {OWL.Class} .",
        "Prefix(:=<#>) Ontology(SubClassOf(:A <#B>))",
        "Prefix: : <#>\nOntology:\nClass: A SubClassOf: <#B>",
        f'<Ontology xmlns="{OWL}"><SubClassOf><Class IRI="#A"/><Class IRI="#B"/></SubClassOf>'
        "</Ontology>",
    ],
)
def test_relative_iris_resolve_against_the_file(tmp_path, text):
    path = written(tmp_path / "a b.owl", text)
    assert opened(path).hierarchy.edges == {(f"<{path.as_uri()}#A>", f"<{path.as_uri()}#B>")}


def test_owl_xml_iris_cut_by_protege_are_joined_to_the_base(tmp_path):
    ontology = opened(written(tmp_path / "zoo.owx", OWL_XML.replace('IRI="#', 'IRI="/')))
    assert "<http://example.org/zoo/Cat>" in ontology.classes


def test_manchester_as_protege_writes_it(tmp_path):
    text = MANCHESTER + (
        "  SubClassOf: Annotations: rdfs:seeAlso rdf: eats some Self, value min 1 rdfs:Literal\n"
        "  Individuals: tom\n  HasKey: eats value\nDataProperty: value\n"
        "Individual: tom Facts: not age 3, value 1.50\nRule: Cat(?x), eats(?x, ?y) -> Animal(?y)\n"
    )
    ontology = opened(written(tmp_path / "zoo.omn", text))
    (rule,) = (axiom for axiom in ontology.axioms if isinstance(axiom, ax.OtherAxiom))
    assert rule.kind == "DLSafeRule" and {Z.Cat, Z.eats, Z.Animal} < rule.mentions
    assert ontology.axioms - ZOO_AXIOMS - {rule} == {
        axiom("SubClassOf(:Cat ObjectHasSelf(:eats))"),
        axiom("SubClassOf(:Cat DataMinCardinality(1 :value))"),
        axiom("HasKey(:Cat (:eats) (:value))"),
    }
    assert {(Z.tom, RDF.type, Z.Cat), (Z.tom, Z.value, literal("1.50", XSD.decimal))} < {
        *ontology.triples
    }


def test_what_trips_owlready2_opens_whole(tmp_path):
    ontology = turtle(
        tmp_path,
        """:A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :C rdfs:subClassOf :A .
        :Vocabulary a rdfs:Class . :A a owl:ObjectProperty, owl:Class, :B ; :size "big"^^xsd:int .
        :é rdfs:subClassOf [ owl:onProperty :size ; owl:hasValue "1.50"^^xsd:decimal ] .""",
    )
    assert ontology.hierarchy.edges == {(Z.A, Z.B), (Z.B, Z.C), (Z.C, Z.A)}
    assert ontology.classes == {Z.A, Z.B, Z.C, Z.Vocabulary, Z["é"]}
    assert ontology.object_properties == {Z.A}
    assert axiom('SubClassOf(:é DataHasValue(:size "1.50"^^xsd:decimal))') in ontology.axioms


def test_owlready2_may_be_loaded_in_batches(tmp_path, monkeypatch):
    whole = opened(written(tmp_path / "zoo.ttl", SAMPLES["zoo.ttl"]))
    monkeypatch.setattr(world, "_BATCH_SIZE", 2)
    store = whole.files[0].store
    assert all((s, o) in store.pairs(p) for s, p, o in whole.outline)


@pytest.mark.parametrize(
    ("name", "old", "new", "fault"),
    [
        ("zoo.ttl", '"bête"@fr', '"bête"@fr ; rdfs:seeAlso <urn:a|b>', "'urn:a|b' is not an IRI"),
        ("zoo.ttl", ":Animal ;  #", ':Animal {| rdfs:comment "why" |} ;  #', "triple terms"),
        ("zoo.rdf", 'lang="fr"', 'lang="fr,en"', "'fr,en' is not a language tag"),
        ("zoo.jsonld", '"fr"', '"fr_FR"', "'fr_FR' is not a language tag"),
    ],
)
def test_a_bad_annotation_is_reported_and_kept(tmp_path, name, old, new, fault):
    text, job = SAMPLES[name].replace(old, new), Job()
    path = written(tmp_path / name, text)
    assert open_ontology(path, job).axioms == ZOO_AXIOMS
    assert fault in job.warnings[0]
    added = axiom("ObjectPropertyDomain(:eats :Animal)")
    assert saved(path, added).axioms == ZOO_AXIOMS | {added}
    assert new_lines(text, path.read_text(encoding="utf-8"))


def test_a_bad_iri_in_an_axiom_is_an_error(tmp_path):
    with pytest.raises(InputError, match="'urn:a`b' is not an IRI"):
        turtle(tmp_path, ":A rdfs:subClassOf <urn:a`b> .")


@pytest.mark.parametrize("name", SAMPLES)
def test_a_merge_conflict_is_named(tmp_path, name):
    *start, last = SAMPLES[name].splitlines(keepends=True)
    text = f"{''.join(start[:-2])}<<<<<<< HEAD\n{start[-2]}=======\n>>>>>>> new\n{start[-1]}{last}"
    with pytest.raises(InputError, match=f"line {len(start) - 1}, .*merge conflict"):
        opened(written(tmp_path / name, text))


def test_obo_opens_with_old_mac_line_ends(tmp_path):
    expected = opened(written(tmp_path / "zoo.obo", OBO)).axioms
    assert opened(written(tmp_path / "zoo.obo", OBO.replace("\n", "\r"))).axioms == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (":A owl:unionOf (:B :C) .", "EquivalentClasses(:A ObjectUnionOf(:B :C))"),
        (":A owl:complementOf :B .", "EquivalentClasses(:A ObjectComplementOf(:B))"),
        (":A owl:disjointUnionOf (:B :C) .", "DisjointUnion(:A :B :C)"),
        (
            "[ owl:inverseOf :p ; rdfs:subPropertyOf :q ] .",
            "SubObjectPropertyOf(ObjectInverseOf(:p) :q)",
        ),
        (
            ":A rdfs:subClassOf [ owl:onProperty :p ; owl:minCardinality 1 ; owl:maxCardinality "
            '"2" ] .',
            "SubClassOf(:A ObjectIntersectionOf(ObjectMinCardinality(1 :p) "
            "ObjectMaxCardinality(2 :p)))",
        ),
        (":d a owl:FunctionalProperty . :x :d 1 .", "FunctionalDataProperty(:d)"),
        (":d rdfs:subPropertyOf :e . :e a owl:DatatypeProperty .", "SubDataPropertyOf(:d :e)"),
        (":d rdfs:range rdfs:Literal .", "DataPropertyRange(:d rdfs:Literal)"),
        (
            ":p owl:propertyChainAxiom (:p :q) .",
            "SubObjectPropertyOf(ObjectPropertyChain(:p :q) :p)",
        ),
    ],
)
def test_loose_rdf_is_read_as_it_is_meant(tmp_path, text, expected):
    assert turtle(tmp_path, text).axioms == {axiom(expected)}


def test_a_property_of_unknown_kind_is_left_for_the_data_to_decide(tmp_path):
    ontology = turtle(
        tmp_path, ":p a rdf:Property . :note a owl:AnnotationProperty ; rdfs:domain :A ."
    )
    assert ontology.untyped_properties == {Z.p}
    assert not ontology.object_properties | ontology.data_properties | ontology.axioms


@pytest.mark.parametrize(
    "text",
    [
        ":A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ] .",
        ':A rdfs:subClassOf [ owl:onProperty :p ; owl:cardinality "many" ] .',
        ":A rdfs:subClassOf _:x . _:x owl:complementOf _:x .",
        ":A owl:unionOf _:l . _:l rdf:first :B ; rdf:rest _:l .",
        ':A rdfs:subClassOf "B" .',
        ":A a owl:DatatypeProperty, owl:InverseFunctionalProperty .",
    ],
)
def test_what_is_not_owl_is_listed_and_reported(tmp_path, text):
    job = Job()
    ontology = open_ontology(turtle(tmp_path, text).path, job)
    (listed,) = ontology.axioms_mentioning(Z.A)
    assert isinstance(listed, ax.OtherAxiom)
    assert "1 of its axioms cannot be read as OWL 2 DL" in job.warnings[0]


def test_opening_runs_no_code(tmp_path, monkeypatch):
    written(tmp_path / "planted_module.py", "")
    monkeypatch.syspath_prepend(tmp_path)
    owlready = "http://www.lesfleursdunormal.fr/static/_downloads/owlready_ontology.owl#"
    ontology = turtle(tmp_path, f':o a owl:Ontology ; <{owlready}python_module> "planted_module" .')
    assert ontology.iri == Z.o
    assert "planted_module" not in sys.modules


def test_an_external_entity_is_refused(tmp_path):
    entity = f'<!ENTITY more SYSTEM "{written(tmp_path / "more.txt", "text").as_uri()}">'
    text = OWL_XML.replace("[ ", f"[ {entity}").replace("bête", "&more;")
    with pytest.raises(InputError, match="external entity"):
        opened(written(tmp_path / "zoo.owx", text))


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (FUNCTIONAL, "xsd:integer)\n)", "xsd:integer)\n", r"line 7.*cut off"),
        (FUNCTIONAL, "(:Cat :Animal)", "(:Cat)", r"line 15.*SubClassOf.*wrong arguments"),
        (FUNCTIONAL, "(:Cat :Animal)", "(:Cat ex:Animal)", r"line 15.*'ex:'"),
        (MANCHESTER, "some Animal", "some", r"expected a name.*cut off"),
        (MANCHESTER, "SubClassOf:", "Domain:", r"line 19.*a section of Class"),
        (OWL_XML, "</Ontology>", "", "cut off"),
        (OWL_XML, 'Class IRI="#Cat"', "Class", r"line 7.*no IRI"),
        (OBO, "id: ZOO:2", "id ZOO:2", r"line 9.*not valid OBO"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named_with_its_place(tmp_path, text, old, new, message):
    with pytest.raises(InputError, match=f"zoo.owl.*{message}"):
        opened(written(tmp_path / "zoo.owl", text.replace(old, new)))


@pytest.mark.parametrize(
    ("start", "opening", "middle", "closing", "end"),
    [
        ("Ontology(SubClassOf(<a:A> ", "ObjectComplementOf(", "<a:B>", ")", "))"),
        ("Ontology:\nClass: <a:A> SubClassOf: ", "not (", "<a:B>", ")", ""),
        (f"<a:A> {RDFS.subClassOf} ", f"[ {OWL.complementOf} ", "<a:B>", "]", "."),
        (
            f'<Ontology xmlns="{OWL}">',
            "<ObjectComplementOf>",
            "",
            "</ObjectComplementOf>",
            "</Ontology>",
        ),
    ],
)
def test_deep_nesting_is_refused(tmp_path, start, opening, middle, closing, end):
    text = start + opening * 3000 + middle + closing * 3000 + end
    with pytest.raises(LimitError, match=r"deep\.owl.*nested 100 deep"):
        opened(written(tmp_path / "deep.owl", text))


@pytest.mark.parametrize("text", [*SAMPLES.values(), OBO], ids=[*SAMPLES, "zoo.obo"])
def test_a_mutated_file_opens_or_ends_in_a_clear_error(tmp_path, text):
    chance, refused = random.Random(1), 0
    for _ in range(60):
        start = chance.randrange(len(text))
        end = start + chance.choice([0, 1, 3, 30, 3000])
        elsewhere = text[chance.randrange(len(text)) :][:12]
        piece = chance.choice(["", elsewhere, *"()<>\"'[]{}:,.\\@^#&\x00 1é"])
        try:
            ontology = opened(written(tmp_path / "zoo.owl", text[:start] + piece + text[end:]))
        except InputError as error:
            refused += 1
            assert "zoo.owl" in str(error)
        else:
            assert plan_additions(ontology, [axiom("SubClassOf(:Cat :Pet)")], Job()).diff
    assert refused > 10
