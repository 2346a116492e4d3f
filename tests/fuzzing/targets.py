"""Each parser that is ours, with samples of what it reads."""

import json
from email.message import Message
from pathlib import Path

from miner.files.text import read_text
from miner.graph.endpoint.replies import rows_of
from miner.graph.endpoint.transport import Reply
from miner.graph.loading import load_graph
from miner.jobs import Job
from miner.model.vocabulary import OWL
from miner.ontology.opening import open_ontology
from miner.reports.run_file import read_run
from miner.search.evolution.grammars.grammar import read_grammar
from miner.syntax.axiom_list import parse_axiom_list
from miner.syntax.names import Kind, Names
from miner.syntax.node_list import read_nodes
from miner.workflows.checking.shapes_files import open_shapes
from miner.workflows.projects.project import read_project
from miner.workflows.writing.saving import plan_additions
from tests.support.ontologies import SAMPLES, ZOO, axiom
from tests.support.rdf_files import DOCUMENTS, E, written

ROOT = Path(__file__).parents[2]
PROJECT = (ROOT / "tests/desktop/samples/format-1.axiomine").read_text(encoding="utf-8")
CATALOG = """<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog" xml:base="./">
  <group><uri name="urn:upper" uri="upper.ttl"/></group>
  <rewriteURI uriStartString="urn:" rewritePrefix="a/"/><nextCatalog catalog="catalog-v001.xml"/>
</catalog>"""
CONTEXT = """{"@context": [{"@import": "more.jsonld", "ex": "http://example.org/", "@base": "a",
  "p": {"@id": "ex:p", "@type": "@id", "@context": "more.jsonld"}}, "more.jsonld"]}"""
RECORDS = '[{"@context": "c.jsonld", "p": "ex:a"}, {"@context": ["c.jsonld", {}], "p": {"q": 1}}]'
AXIOMS = f"""Prefix: z: <{ZOO}>
SubClassOf(Annotation(rdfs:label "a"@en) :Cat ObjectMinCardinality(2 ObjectInverseOf(z:eats) z:Cat))
Cat SubClassOf (eats only (Animal or not {{z:tom}})) and age some xsd:integer[>= 1, < 30]  # why
DataPropertyRange(z:age DatatypeRestriction(xsd:decimal xsd:minInclusive "1.5"^^xsd:decimal))
Functional: age
eats o eats SubPropertyOf eats
"""
SHAPES = f"""@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix : <{E}> .
:S a sh:NodeShape ; sh:targetClass :A ; sh:closed true ; sh:ignoredProperties ( :q ) ;
  sh:or ( [ sh:class :B ] [ sh:not :S ] ) ; sh:severity sh:Info ;
  sh:property [ sh:path ( [ sh:inversePath :p ] [ sh:zeroOrMorePath :q ] ) ; sh:minCount 1 ;
    sh:pattern "^\\\\p{{Lu}}[a-z-[b]]{{2,4}}$" ; sh:flags "i" ;
    sh:in ( 1 "a"@en ) ; sh:maxInclusive 2.5 ;
    sh:qualifiedValueShape [ sh:nodeKind sh:IRI ] ; sh:qualifiedMinCount 1 ] ;
  sh:sparql [ sh:select "SELECT $this WHERE {{ $this <{E}p> ?o }}" ] .
"""
REPLY = """{"head": {"vars": ["a", "b"]}, "results": {"bindings": [
  {"a": {"type": "uri", "value": "urn:a"},
   "b": {"type": "literal", "value": "x", "xml:lang": "en"}},
  {"a": {"type": "bnode", "value": "b"}, "b": {"type": "typed-literal", "value": "1",
   "datatype": "http://www.w3.org/2001/XMLSchema#boolean"}}]}}"""
MORE_XML = f"""<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{E}">
<A rdf:ID="a" rdf:value="1"><rdf:li rdf:ID="s" rdf:parseType="Collection">
<A/><A rdf:nodeID="b"/></rdf:li>
<p rdf:parseType="Resource"><q rdf:parseType="Literal"><b xml:lang="en" c="d">e<i/></b></q></p>
<p rdf:annotation="#r">1</p><p rdf:parseType="Triple"><A><p>2</p></A></p></A></rdf:RDF>"""


def names():
    known = Names({"": ZOO})
    known.add_entities(Kind.CLASS, [f"<{ZOO}Cat>", f"<{ZOO}Animal>"])
    known.add_entities(Kind.OBJECT_PROPERTY, [f"<{ZOO}eats>"])
    known.add_entities(Kind.DATA_PROPERTY, [f"<{ZOO}age>"])
    known.add_entities(Kind.INDIVIDUAL, [f"<{ZOO}tom>"])
    return known


def data(path):
    return load_graph([path], Job())


def ontology(path):
    """Planning an addition runs the parsers that find places in the text."""
    return plan_additions(open_ontology(path, Job()), [axiom("SubClassOf(:Cat :Pet)")], Job())


def catalog(path):
    main = written(path.with_name("main.ttl"), f"<urn:main> {OWL.imports} <urn:upper> .")
    return open_ontology(main, Job())


def context(path):
    written(path.with_name("more.jsonld"), '{"@context": {"q": "urn:q"}}')
    return data(written(path.with_name("records.jsonld"), RECORDS))


def records(path):
    written(path.with_name("c.jsonld"), '{"@context": {"ex": "urn:", "p": "ex:p"}}')
    return data(path)


def reply(path):
    return rows_of(Reply(200, Message(), path.read_bytes()), 1)


# By the name of the file: what reads it, and the sample.
TARGETS = {
    **{f"data in {name.replace('/', '-')}": (data, text) for name, text in DOCUMENTS.items()},
    **{name: (ontology, text) for name, text in SAMPLES.items()},
    "more.rdf": (data, MORE_XML),
    "workshop.obo": (ontology, (ROOT / "tests/support/workshop.obo").read_text(encoding="utf-8")),
    "catalog-v001.xml": (catalog, CATALOG),
    "c.jsonld": (context, CONTEXT),
    "records.jsonld": (records, RECORDS),
    "axioms.txt": (lambda path: parse_axiom_list(read_text(path), names(), path), AXIOMS),
    "nodes.txt": (lambda path: read_nodes(path, names()), f'{ZOO}tom\n":tom"\n# b\n<{E}a>\n'),
    "shapes.ttl": (lambda path: open_shapes(path, Job()), SHAPES),
    "grammar.bnf": (
        lambda path: read_grammar(read_text(path), str(path)),
        (ROOT / "grammars/complex-subclass.bnf").read_text(encoding="utf-8"),
    ),
    "reply.json": (reply, REPLY),
    "run.json": (read_run, json.dumps(json.loads(PROJECT)["runs"][0])),
    "work.axiomine": (read_project, PROJECT),
}
