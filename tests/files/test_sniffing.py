import pytest
from hypothesis import given
from hypothesis import strategies as st

from miner.files.iris import resolve
from miner.files.sniffing import Syntax, detect_syntax, recognise_syntax
from tests.support.rdf_files import DOCUMENTS

OWL = 'xmlns="http://www.w3.org/2002/07/owl#"'
RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
SAMPLES = [
    *((text, Syntax(name)) for name, text in DOCUMENTS.items()),
    ("<a> <b> <c>.", Syntax.N_TRIPLES),
    ("half a line> .\n<a:a> <a:b> _:c .\n<a:a> <a:b> _:d.\n", Syntax.N_TRIPLES),
    ("<a:a> <a:b> <a:c> .\n<a:a> <a:b> 1 .", Syntax.TURTLE),
    ("<a> a <B> .", Syntax.TURTLE),
    ("[] <a:b> <a:c> .", Syntax.TURTLE),
    ('prefix : <a:>\n:a :b "{", """\n{""", \'{\' . # {', Syntax.TURTLE),
    ("PREFIX : <a:#>\n{ :a :b :c }", Syntax.TRIG),
    ("<a:g> {\n<a:a> <a:b> <a:c> .\n<a:a> <a:b> <a:d> .\n}", Syntax.TRIG),
    ('[\n {"@id": "a:a"}]', Syntax.JSON_LD),
    (f'<Ontology {OWL} {RDF} rdf:about="a:o"/>', Syntax.RDF_XML),
    (f'<!DOCTYPE Ontology [<!ENTITY a "]>">]><Ontology {OWL} {RDF}></Ontology>', Syntax.OWL_XML),
    ("# made by hand\nPrefix(:=<a:>)", Syntax.FUNCTIONAL),
    ("Ontology (<a:o>)", Syntax.FUNCTIONAL),
    ("Prefix: : <a:>\nOntology: <a:o>", Syntax.MANCHESTER),
    ("format-version: 1.2\n\n[Term]", Syntax.OBO),
    ("! a comment\n[Term]\nid: A:1", Syntax.OBO),
]


@pytest.mark.parametrize(("text", "syntax"), SAMPLES)
@pytest.mark.parametrize("name", ["", "a.owl", "a.nt.gz"])
def test_the_content_decides_whatever_the_name(text, syntax, name):
    assert detect_syntax(text, name) == syntax


def test_the_name_decides_only_for_what_is_broken():
    assert detect_syntax("ex:a ex:b ex:c .", "a.TTL.gz") == Syntax.TURTLE
    assert detect_syntax("# nothing yet\n", "a.owl") == Syntax.TURTLE


@given(st.sampled_from(SAMPLES), st.integers(0, 400), st.text("<>\"'#{[ \n\\!-", max_size=4))
def test_any_start_of_a_text_gets_an_answer(sample, length, ending):
    assert recognise_syntax(sample[0][:length] + ending) in (*Syntax, None)


@pytest.mark.parametrize(
    ("reference", "expected"),
    [  # from section 5.4 of RFC 3986
        ("g:h", "g:h"),
        ("g", "http://a/b/c/g"),
        ("/g", "http://a/g"),
        ("//g", "http://g"),
        ("?y", "http://a/b/c/d;p?y"),
        ("#s", "http://a/b/c/d;p?q#s"),
        ("", "http://a/b/c/d;p?q"),
        (".", "http://a/b/c/"),
        ("../..", "http://a/"),
        ("../../../g", "http://a/g"),
        ("g/../h", "http://a/b/c/h"),
        ("g?y/../x", "http://a/b/c/g?y/../x"),
        ("..g", "http://a/b/c/..g"),
    ],
)
def test_relative_iris_resolve_by_the_standard(reference, expected):
    assert resolve(reference, "http://a/b/c/d;p?q") == expected


def test_any_scheme_can_be_a_base_and_an_empty_fragment_stays():
    assert resolve("b#", "tag:example.org,2020:x/a") == "tag:example.org,2020:x/b#"
