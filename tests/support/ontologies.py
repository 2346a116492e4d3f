"""One small ontology in every syntax, and readers that share no code with ours."""

import re
import warnings
from unittest.mock import patch

import pyhornedowl
import pyoxigraph
import rdflib

from miner.files.sniffing import Syntax
from miner.jobs import Job
from miner.model.vocabulary import OWL, RDF, RDFS, XSD
from miner.ontology.opening import open_ontology
from miner.syntax.functional.reader import parse_axiom
from miner.workflows.writing.saving import apply_edit, plan_additions

ZOO = "http://example.org/zoo#"
CORPUS_ONTOLOGIES = [
    "ontologies/foaf/foaf.rdf",
    "ontologies/gci/GCI-Foundation.owl",
    "ontologies/goodrelations/goodRelations.owl",
    "ontologies/nobel/nobel-prize-metaphacts-shacl-ontology.ttl",
    "ontologies/nobel/nobel-prize-original-owl-ontology.rdf",
    "ontologies/oeo/oeo-shared.omn",
    "ontologies/pizza/pizza.owl",
    "ontologies/primer/primer.owlxml.xml",
    "ontologies/ro-imports-catalog/ro-edit.owl",
    "ontologies/schemaorg/schemaorg-current-https.jsonld.gz",
    "ontologies/sosa/sosa.ttl",
    "graphs/mondial/mondial-meta.n3",
    "graphs/dbpedia/dbpedia_2015-04.owl.gz",
    "graphs/aifb/aifb-fixed_complete.n3.gz",
    "graphs/carcinogenesis/carcinogenesis.owl.gz",
]
_TOO_LONG_FOR_RDFLIB = 10**6
_PREFIXES = {"": ZOO, "owl": OWL, "rdf": RDF, "rdfs": RDFS, "xsd": XSD}


def prefix_lines(form):
    return "".join(form.format(name, base) + "\n" for name, base in _PREFIXES.items())


TURTLE = f"""{prefix_lines("@prefix {}: <{}> .")}
<http://example.org/zoo> a owl:Ontology .

# Animals; of all kinds.
:Animal a owl:Class ;
  rdfs:label "bête"@fr .

:Cat a owl:Class ;
  rdfs:subClassOf :Animal ;  # of course
  rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :eats ; owl:someValuesFrom :Animal ] .

:eats a owl:ObjectProperty .

:age a owl:DatatypeProperty ;
  rdfs:range xsd:integer .
"""
RDF_XML = f"""<?xml version="1.0"?>
<!DOCTYPE rdf:RDF [ <!ENTITY xsd '{XSD}'> ]>
<rdf:RDF xml:base="http://example.org/zoo" xmlns:owl="{OWL}" xmlns:rdf="{RDF}" xmlns:rdfs="{RDFS}">
\t<owl:Ontology rdf:about=""/>
\t<owl:Class rdf:ID="Animal">
\t\t<rdfs:label xml:lang="fr">bête</rdfs:label>
\t</owl:Class>
\t<owl:Class rdf:about="#Cat">
\t\t<rdfs:subClassOf rdf:resource="#Animal"/> <!-- of course -->
\t\t<rdfs:subClassOf>
\t\t\t<owl:Restriction>
\t\t\t\t<owl:onProperty rdf:resource="#eats"/>
\t\t\t\t<owl:someValuesFrom rdf:resource="#Animal"/>
\t\t\t</owl:Restriction>
\t\t</rdfs:subClassOf>
\t</owl:Class>
\t<owl:ObjectProperty rdf:about="#eats"/>
\t<owl:DatatypeProperty rdf:about="#age">
\t\t<rdfs:range rdf:resource="&xsd;integer"/>
\t</owl:DatatypeProperty>
</rdf:RDF>
<!-- </rdf:RDF> -->
"""
N_TRIPLES = f"""<http://example.org/zoo> {RDF.type} {OWL.Ontology} .
<{ZOO}Animal> {RDF.type} {OWL.Class} .
<{ZOO}Animal> {RDFS.label} "bête"@fr .
<{ZOO}Cat> {RDF.type} {OWL.Class} .
<{ZOO}Cat> {RDFS.subClassOf} <{ZOO}Animal> .
<{ZOO}Cat> {RDFS.subClassOf} _:r .
_:r {RDF.type} {OWL.Restriction} .
_:r {OWL.onProperty} <{ZOO}eats> .
_:r {OWL.someValuesFrom} <{ZOO}Animal> .
<{ZOO}eats> {RDF.type} {OWL.ObjectProperty} .
<{ZOO}age> {RDF.type} {OWL.DatatypeProperty} .
<{ZOO}age> {RDFS.range} {XSD.integer} .
"""
JSON_LD = f"""{{
  "@context": {{"zoo": "{ZOO}", "owl": "{OWL}", "rdfs": "{RDFS}", "xsd": "{XSD}",
    "@language": "fr", "range": {{"@id": "rdfs:range", "@type": "@id"}}}},
  "@graph": [
    {{"@id": "http://example.org/zoo", "@type": "owl:Ontology"}},
    {{
      "@id": "zoo:Animal",
      "@type": "owl:Class",
      "rdfs:label": "bête"
    }},
    {{
      "@id": "zoo:Cat",
      "@type": "owl:Class",
      "rdfs:subClassOf": [
        {{"@id": "zoo:Animal"}},
        {{"@type": "owl:Restriction", "owl:onProperty": {{"@id": "zoo:eats"}},
          "owl:someValuesFrom": {{"@id": "zoo:Animal"}}}}
      ]
    }},
    {{"@id": "zoo:eats", "@type": "owl:ObjectProperty"}},
    {{"@id": "zoo:age", "@type": "owl:DatatypeProperty", "range": "xsd:integer"}}
  ]
}}
"""
OWL_XML = f"""<?xml version="1.0"?>
<!DOCTYPE Ontology [ <!ENTITY xsd "{XSD}"> ]>
<Ontology xmlns="{OWL}" xml:base="http://example.org/zoo" ontologyIRI="http://example.org/zoo">
  <Prefix name="" IRI="{ZOO}"/>
  <Prefix name="rdfs" IRI="{RDFS}"/>
  <Declaration><Class IRI="#Animal"/></Declaration>
  <Declaration><Class IRI="#Cat"/></Declaration>
  <Declaration><ObjectProperty IRI="#eats"/></Declaration>
  <Declaration><DataProperty IRI="#age"/></Declaration>
  <SubClassOf><Class IRI="#Cat"/><Class IRI="#Animal"/></SubClassOf>
  <SubClassOf><Class IRI="#Cat"/>
    <ObjectSomeValuesFrom><ObjectProperty IRI="#eats"/><Class IRI="#Animal"/></ObjectSomeValuesFrom>
  </SubClassOf>
  <DataPropertyRange><DataProperty IRI="#age"/><Datatype IRI="&xsd;integer"/></DataPropertyRange>
  <AnnotationAssertion><AnnotationProperty abbreviatedIRI="rdfs:label"/>
    <IRI>#Animal</IRI><Literal xml:lang="fr">bête</Literal></AnnotationAssertion>
</Ontology>
"""
FUNCTIONAL = f"""{prefix_lines("Prefix({}:=<{}>)")}
Ontology(<http://example.org/zoo>
Declaration(Class(:Animal))
Declaration(Class(:Cat))
Declaration(ObjectProperty(:eats))
Declaration(DataProperty(:age))

# Animals (of all kinds
AnnotationAssertion(rdfs:label :Animal "bête"@fr)
SubClassOf(:Cat :Animal) # of course
SubClassOf(:Cat ObjectSomeValuesFrom(:eats :Animal))
DataPropertyRange(:age xsd:integer)
)
"""
MANCHESTER = f"""{prefix_lines("Prefix: {}: <{}>")}
Ontology: <http://example.org/zoo>

ObjectProperty: eats

DataProperty: age
  Range: xsd:integer

# Class: Animals
Class: Animal
  Annotations: rdfs:label "bête"@fr

Class: Cat
  SubClassOf: Animal, eats some Animal
"""
OBO = """format-version: 1.2
ontology: zoo

[Term]
id: ZOO:1
name: animal

[Term]
id: ZOO:2
name: cat
is_a: ZOO:1 ! animal
relationship: eats ZOO:1

[Typedef]
id: eats
is_transitive: true
"""
SAMPLES = {
    "zoo.ttl": TURTLE,
    "zoo.rdf": RDF_XML,
    "zoo.nt": N_TRIPLES,
    "zoo.jsonld": JSON_LD,
    "zoo.owx": OWL_XML,
    "zoo.ofn": FUNCTIONAL,
    "zoo.omn": MANCHESTER,
}


def axiom(text):
    return parse_axiom(text, {"": ZOO})


ZOO_AXIOMS = {
    axiom("SubClassOf(:Cat :Animal)"),
    axiom("SubClassOf(:Cat ObjectSomeValuesFrom(:eats :Animal))"),
    axiom("DataPropertyRange(:age xsd:integer)"),
}


def written(path, text, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path


def opened(path):
    return open_ontology(path, Job())


def planned(path, *axioms, **options):
    axioms = [axiom(one) if isinstance(one, str) else one for one in axioms]
    return plan_additions(opened(path), axioms, Job(), **options)


def saved(path, *axioms, **options):
    return apply_edit(planned(path, *axioms, **options), Job())


def new_lines(old, new):
    """The lines that `new` has more. Fails unless every old line is there, whole and in order."""
    remaining, extra = old.splitlines(keepends=True)[::-1], []
    for line in new.splitlines(keepends=True):
        if remaining and line == remaining[-1]:
            remaining.pop()
        else:
            extra.append(line)
    assert not remaining, f"this line was changed or lost: {remaining[-1]!r}"
    return extra


def rdf_statements(*documents):
    """The canonical triples of some (text, syntax, base), by another parser than we use for it."""
    ground, with_blanks = set(), pyoxigraph.Dataset()
    for text, syntax, base in documents:
        rdf_format = pyoxigraph.RdfFormat.RDF_XML
        if syntax != Syntax.RDF_XML or len(text) < _TOO_LONG_FOR_RDFLIB:
            text, rdf_format = _through_rdflib(text, syntax, base), pyoxigraph.RdfFormat.TURTLE
        options = {"base_iri": base, "rename_blank_nodes": True, "lenient": True}
        for quad in pyoxigraph.parse(text, rdf_format, **options):
            if "_:" in (line := str(quad)):
                with_blanks.add(quad)
            else:
                ground.add(line)
    with_blanks.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return ground | set(map(str, with_blanks))


def _through_rdflib(text, syntax, base):
    name = {Syntax.RDF_XML: "xml", Syntax.JSON_LD: "json-ld"}.get(syntax, "turtle")
    with (
        patch.object(rdflib, "NORMALIZE_LITERALS", False),
        warnings.catch_warnings(action="ignore"),
    ):
        return rdflib.Graph().parse(data=text, format=name, publicID=base).serialize(format="nt")


def owl_statements(text, syntax):
    """The axioms with whole IRIs, as horned-owl reads them."""
    for name, value in re.findall(r'<!ENTITY (\w+) "([^"]*)"', text):
        text = text.replace(f"&{name};", value)
    if base := re.search(r'xml:base="([^"]*)"', text):  # it resolves against the ontology's IRI
        text = re.sub(r'ontologyIRI="[^"]*"', f'ontologyIRI="{base[1]}"', text)
    name = {Syntax.OWL_XML: "owx", Syntax.MANCHESTER: "omn"}.get(syntax)
    ontology = pyhornedowl.open_ontology_from_string(text, name or "ofn")
    return {str(one) for one in ontology.get_axioms()}
