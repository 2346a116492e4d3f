import pyoxigraph
import pytest
from hypothesis import given
from hypothesis import strategies as st

from miner.errors import InputError
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.terms import literal
from miner.model.vocabulary import XSD
from miner.syntax.shacl.reader import parse_shape, read_shapes
from miner.syntax.shacl.writer import canonical_form, shape_document
from miner.syntax.turtle import Resource, turtle_document
from tests.support.graphs import EX, PREFIXES, dataset_of, triples_of
from tests.support.shacl import shape_of

CITY = """\
@prefix : <http://example.org/> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

:CityShape a sh:NodeShape ;
    sh:targetClass :City, :Town ;
    sh:class :Place ;
    sh:property [
        sh:path ( :mayor [ sh:inversePath :employs ] ) ;
        sh:severity sh:Warning ;
        sh:message "Who employs the mayor?"@en ;
        sh:or ( [ sh:class :Council ] [ sh:datatype xsd:string ] )
    ] ;
    sh:property [ sh:path :country ; sh:minCount 1 ] .
"""


def test_a_choice_of_classes_keeps_its_own_wording_and_prefixes():
    def choice(*messages):
        first = sh.Shape(frozenset({sh.Class("<urn:x:A>")}), messages=messages)
        return sh.node_shape(sh.Or(frozenset({first, sh.node_shape(sh.Class("<urn:x:B>"))})))

    plain, worded = choice(), choice('"not an A"')
    for _ in range(2):  # the second time from what is remembered
        assert "[ sh:class <urn:x:A> ]" in shape_document(plain)
        assert "not an A" in shape_document(worded)
        assert parse_shape(shape_document(plain, {"x": "urn:x:"})) == plain
    assert canonical_form(plain) == canonical_form(worded)


def test_a_shape_is_written_as_a_person_would_write_it():
    assert shape_document(parse_shape(CITY), PREFIXES) == CITY


def test_the_canonical_form_never_changes():
    shape = shape_of("sh:targetClass :A ; sh:property [ sh:path :p ; sh:hasValue :B ]")
    assert canonical_form(shape).replace("http://www.w3.org/ns/shacl#", "") == (
        f"[<targetClass> {EX.A};<property> [<path> {EX.p};<hasValue> {EX.B}]]"
    )


def test_names_wording_and_order_are_not_part_of_the_identity():
    first = shape_of('sh:xone ([ sh:class :A ] [ sh:class :B ]) ; sh:in (:a :b) ; sh:message "m"')
    second = shape_of("sh:in (:b :a) ; sh:xone (:B [ sh:class :A ]) . :B sh:class :B")
    assert canonical_form(first) == canonical_form(second)
    assert canonical_form(first) != canonical_form(shape_of("sh:in (:a :b)"))


@given(
    st.text() | st.sampled_from(["1", "+1.", ".5", "true", "1 ; a", '"^^<x>', "1\n"]),
    st.sampled_from([None, XSD.integer, XSD.decimal, XSD.boolean, XSD.double, EX.odd]),
)
def test_any_literal_reads_back_as_written(text, datatype):
    term = literal(text, datatype)
    document = turtle_document([Resource([(EX.p, term)], EX.s)], PREFIXES)
    [quad] = pyoxigraph.parse(document, pyoxigraph.RdfFormat.TURTLE)
    assert str(quad.object) == term


def test_prefixes_from_the_data_cannot_break_the_document():
    prefixes = {"sh": "http://example.org/", "bad name": str(EX), "x": "http://example.org/> ."}
    shape = shape_of("sh:targetClass :A ; sh:class :B")
    assert parse_shape(shape_document(shape, prefixes)) == shape


def test_a_parameter_that_may_appear_once_is_not_repeated():
    qualified = [sh.Qualified(sh.node_shape(sh.Class(term)), 1) for term in (EX.A, EX.B)]
    shape = sh.node_shape(sh.on_path(EX.p, *qualified), sh.Pattern("a", "i"), sh.Pattern("b"))
    assert parse_shape(shape_document(shape)).constraints == {
        *(sh.on_path(EX.p, constraint) for constraint in qualified),
        sh.Pattern("a", "i"),
        sh.Node(sh.node_shape(sh.Pattern("b"))),
    }


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("sh:minCount 1", "sh:minCount needs an sh:path"),
        ('sh:property [ sh:path :p ; sh:minCount "1" ]', 'from 0 up, not "1" (on <http'),
        ("sh:property [ sh:path :p ; sh:maxCount -1 ]", "sh:maxCount must be an integer"),
        ("sh:property [ sh:path :p ; sh:maxCount 1, 2 ]", "sh:maxCount has 2 values"),
        ("sh:property [ sh:path :p, :q ]", "sh:path has 2 values"),
        ("sh:property [ sh:minCount 1 ]", "has no sh:path"),
        ('sh:property [ sh:path "p" ]', "sh:path must be an IRI or a property path"),
        ("sh:property [ sh:path ( :p ) ]", "at least two paths"),
        ("sh:property [ sh:path _:p ] . _:p sh:inversePath _:p", "sh:path contains itself"),
        ("sh:in :NotAList", "sh:in must be a well-formed list"),
        ("sh:or _:l . _:l rdf:first [] ; rdf:rest _:l", "sh:or must be a well-formed list"),
        ('sh:class "A"', "sh:class must be an IRI"),
        ('sh:targetClass "A"', "sh:targetClass must be an IRI"),
        ("sh:nodeKind sh:Thing", "sh:nodeKind must be a kind"),
        ("sh:minInclusive :one", "sh:minInclusive must be a literal"),
        ('sh:pattern "("', "is not a regular expression"),
        ('sh:pattern "a" ; sh:flags "z"', "unknown flag 'z'"),
        ('sh:closed "yes"', "sh:closed must be true or false"),
        ("sh:not 1", "sh:not must be a shape"),
        ("sh:node :Other . :Other sh:datatype 1", "(in <http://example.org/Other>)"),
        ("sh:node :Loop . :Loop sh:node :Loop ; sh:datatype 1", "(in <http://example.org/Loop>)"),
        ("sh:sparql []", "has no sh:select"),
        ("sh:target []", "sh:target has no sh:select"),
        ("sh:not [" * 100 + "]" * 100, "nested more than 60 deep"),
    ],
)
def test_an_ill_formed_shape_is_named_and_the_rest_are_read(fault, reason):
    text = f":Bad sh:targetClass :A ; {fault} . :Good sh:targetClass :A ; sh:class :B ."
    [good], [problem] = read_shapes(triples_of(text))
    assert (good.name, problem.name) == (EX.Good, EX.Bad)
    assert reason in problem.reason


def test_a_class_that_is_a_shape_is_its_own_target():
    text = ":A a owl:Class, sh:NodeShape . :B a rdfs:Class . :C a sh:NodeShape ."
    [shape] = read_shapes(triples_of(text)).shapes
    assert shape.targets == {sh.Target(sh.TargetKind.CLASS, EX.A)}


@pytest.mark.parametrize("node", [":s", "_:s"])
def test_shared_shapes_do_not_double_at_every_level(node):
    levels = "".join(
        f"{node}{n} sh:xone ( {node}{n + 1} {node}{n + 1} {node}{n + 1} ) ." for n in range(40)
    )
    shape = shape_of(f"sh:targetNode :a ; sh:not {node}0 . {levels[:-1]}")
    assert len(shape_document(shape)) < 1_000_000
    assert dataset_of("").count([shape], Job())[0].confirmations == 1


@pytest.mark.parametrize("text", ["", "<a> <b>", "[] <http://www.w3.org/ns/shacl#class> 1 ."])
def test_text_that_holds_no_shape_is_refused(text):
    with pytest.raises(InputError, match="shape"):
        parse_shape(text)
