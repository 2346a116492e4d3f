"""Strict parsing, and the RDF/XML reader against two others."""

import pyoxigraph
import pytest
from hypothesis import given
from hypothesis import strategies as st

from miner.errors import InputError
from miner.files.sniffing import Syntax
from miner.graph.parsers.blank_nodes import BlankLabels
from miner.graph.parsers.request import ParseRequest
from miner.graph.parsing import parse_rdf, parse_text
from miner.jobs import Job
from miner.model.terms import lexical_form, literal
from tests.support.graphs import ntriples
from tests.support.rdf_files import DOCUMENTS, TRIPLES, E, canonical_quads

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"


def document(body):
    return f'<r:RDF xmlns:r="{RDF}" xmlns:e="{E}">\n{body}</r:RDF>'


def from_xml(text):
    return parse_rdf(text, Syntax.RDF_XML, "a.rdf", f"{E}dir/file")[0]


@pytest.mark.parametrize("syntax", DOCUMENTS)
def test_literals_are_as_written(syntax):
    triples, prefixes = parse_rdf(DOCUMENTS[syntax], Syntax(syntax))
    assert set(triples) == TRIPLES
    assert syntax.startswith("N-") or E in prefixes.values() or "xsd" in prefixes


def test_documents_that_share_labels_share_no_blank_node():
    labels, text = BlankLabels(), "_:a <a:p> [] ."
    first, second = (
        parse_text(text, ParseRequest(Syntax.TURTLE, None, "", Job()), labels=labels)[0]
        for _ in range(2)
    )
    assert (first, second) == ([("_:a", "<a:p>", "_:anon1")], [("_:anon2", "<a:p>", "_:anon3")])


@pytest.mark.parametrize(
    ("syntax", "text", "message"),
    [
        (Syntax.TURTLE, "<a:s> <a:p>\n x:y .", "line 2, column 2: .*prefix x: has not been"),
        (Syntax.TURTLE, "<a:s> <a:p>\n <a:x y> .", "line 2: 'a:x y' is not an IRI"),
        (Syntax.TURTLE, "<a:s> <a:p>\n <<( <a:s> <a:p> 1 )>> .", "line 2: triple terms"),
        (Syntax.N_TRIPLES, "<a:s> <a:p> <a:o> .\n<a:s> <a:p>", "line 2.*cut off"),
        (Syntax.JSON_LD, '{"@id": "a:s",\n"a:p": [1,,]}', "line 2.*bad JSON-LD"),
        (Syntax.RDF_XML, document("<e:A/>")[:-8], "line 2.*cut off"),
        (Syntax.RDF_XML, document("<e:A></e:B>"), "line 2.*mismatched tag"),
        (Syntax.RDF_XML, document("<A/>"), "line 2.*<A> has no namespace"),
        (Syntax.RDF_XML, document("<e:A>words</e:A>"), "line 2.*'words'"),
        (Syntax.RDF_XML, document("<e:A><e:p><e:B/><e:B/></e:p></e:A>"), "more than one value"),
        (Syntax.RDF_XML, document('<e:A r:resource="b"/>'), "resource> cannot be an attribute"),
        (Syntax.RDF_XML, document('<e:A r:about="a b"/>'), "line 2.*is not an IRI"),
        (Syntax.FUNCTIONAL, "Ontology()", "where RDF is expected"),
    ],
)
def test_a_fault_is_named_with_its_place(syntax, text, message):
    with pytest.raises(InputError, match=f"^file.*{message}"):
        parse_rdf(text, syntax, "file", E)


@pytest.mark.parametrize(
    "body",
    [
        '<e:A r:ID="a" e:p="1" r:type="B" xml:lang="EN"><e:q>x</e:q><e:q xml:lang="">y</e:q></e:A>',
        '<r:Description r:about=""><e:p/><e:p> </e:p><e:p r:datatype="a:d"/></r:Description>',
        '<e:A><e:p e:q="1"/><e:p r:resource="../b" e:q="2"/><e:p r:nodeID="n"/></e:A>',
        '<e:A><e:p r:parseType="Resource"><e:q>1</e:q><r:li>2</r:li></e:p></e:A>',
        '<e:A><e:p r:parseType="Collection"><e:B/><e:B r:about="?q"/></e:p></e:A>',
        '<e:A><e:p r:parseType="Collection"/></e:A>',
        '<r:Seq><r:li>a</r:li><r:_7>b</r:_7><r:li r:resource="c"/></r:Seq>',
        '<e:A><e:p r:ID="s">x</e:p><e:p r:ID="t"><e:B/></e:p></e:A>',
        '<e:A xml:base="/x/#f" r:ID="a"><e:p xml:base="y/z" r:resource="."/></e:A>',
        "<e:A><e:p> a<!-- no -->&#13;<![CDATA[<&>]]>&amp;\r\nb </e:p></e:A>",
    ],
)
def test_rdf_xml_is_read_as_rdflib_reads_it(body):
    import rdflib

    text = document(body)
    theirs = rdflib.Graph().parse(data=text, format="xml", publicID=f"{E}dir/file")
    expected = parse_rdf(theirs.serialize(format="nt"), Syntax.N_TRIPLES)[0]
    assert canonical_quads(from_xml(text)) == canonical_quads(expected)


def test_an_xml_literal_is_canonical_xml():
    markup = '<e:b z="&quot;" a="1"><i xmlns="a:x">&lt;</i><br/></e:b> end'
    _, (_, _, value) = from_xml(document(f'<e:A><e:p r:parseType="Literal">{markup}</e:p></e:A>'))
    expected = f'<e:b xmlns:e="{E}" a="1" z="&quot;"><i xmlns="a:x">&lt;</i><br></br></e:b> end'
    assert lexical_form(value) == expected
    assert value.endswith("#XMLLiteral>")


nodes = st.sampled_from([f"<{E}a>", f"<{E}é?x=1&y='#>", "_:b", "_:c"])
texts = st.text(" \t\n<>&\"'\\]é😀a", max_size=5)
values = nodes | st.builds(literal, texts, st.sampled_from([None, f"<{E}d>"]))
values |= st.builds(literal, texts, language=st.just("en-gb"))


@given(st.sets(st.tuples(nodes, st.sampled_from([f"<{E}p>", f"<{RDF}value>"]), values)))
def test_what_oxigraph_writes_as_rdf_xml_is_read_back(triples):
    quads = pyoxigraph.parse(ntriples(sorted(triples)), pyoxigraph.RdfFormat.N_TRIPLES)
    text = pyoxigraph.serialize(quads, format=pyoxigraph.RdfFormat.RDF_XML).decode()
    assert set(from_xml(text)) == triples
