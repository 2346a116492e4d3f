"""Axioms are written and read back in functional and Manchester syntax."""

import pyhornedowl
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from miner.errors import InputError, LimitError
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.terms import literal
from miner.model.vocabulary import RDFS
from miner.syntax.axiom_list import is_axiom_list, parse_axiom_list, parse_typed_axiom
from miner.syntax.display import display_text
from miner.syntax.english.sentences import sentence
from miner.syntax.functional.reader import parse_axiom
from miner.syntax.functional.writer import functional
from miner.syntax.manchester.completion import completions
from miner.syntax.manchester.reader import parse_manchester
from miner.syntax.names import Kind, Names
from tests.support import small_graphs as small
from tests.support.graphs import EX, PREFIXES
from tests.support.ontologies import OBO, SAMPLES

expressions, links = small.class_expressions, small.object_properties
axioms = st.one_of(
    st.builds(ax.SubClassOf, expressions, expressions),
    st.builds(ax.EquivalentClasses, st.frozensets(expressions, min_size=1, max_size=3)),
    st.builds(ax.DisjointClasses, st.frozensets(expressions, min_size=1, max_size=3)),
    st.builds(ax.DisjointUnion, small.named_classes, st.frozensets(expressions, min_size=2)),
    st.builds(ax.SubPropertyOf, links, links),
    st.builds(ax.PropertyChain, st.tuples(links, links) | st.tuples(links, links, links), links),
    st.builds(ax.DisjointProperties, st.frozensets(links, min_size=2)),
    st.builds(ax.EquivalentProperties, st.frozensets(links, min_size=2)),
    st.builds(ax.InverseProperties, st.frozensets(links, min_size=1, max_size=2)),
    st.builds(ax.PropertyDomain, links | small.data_properties, expressions),
    st.builds(ax.PropertyRange, small.data_properties, small.data_ranges),
    st.builds(ax.Characteristic, st.sampled_from(ax.Trait), links),
    st.builds(ax.HasKey, expressions, st.frozensets(links | small.data_properties, min_size=1)),
)
AWKWARD_LABELS = {EX.A: "some", EX.B: "Bob's (2) \\ <b>", EX.C: "same", EX.D: "same", EX.p: "is in"}


def vocabulary(labels=None):
    names = Names(PREFIXES)
    names.add_entities(Kind.CLASS, small.CLASSES)
    names.add_entities(Kind.OBJECT_PROPERTY, small.LINKS)
    names.add_entities(Kind.DATA_PROPERTY, [small.ATTRIBUTE])
    names.add_entities(Kind.INDIVIDUAL, small.INDIVIDUALS)
    names.add_labels((term, RDFS.label, literal(text)) for term, text in (labels or {}).items())
    return names


@settings(max_examples=150)
@given(axioms, st.sampled_from([None, AWKWARD_LABELS]))
def test_what_is_written_reads_back(axiom, labels):
    names = vocabulary(labels)
    assert parse_axiom(functional(axiom)) == axiom
    assert parse_manchester(display_text(axiom, names), names) == axiom
    words = sentence(axiom, names)
    assert words.endswith(".") or words == display_text(axiom, names)  # if English would be clumsy


@given(axioms)
def test_another_parser_reads_our_functional_syntax(axiom):
    # horned-owl allows only named properties here, although OWL 2 allows inverses.
    assume(
        not isinstance(axiom, ax.InverseProperties) or "ObjectInverseOf" not in functional(axiom)
    )
    ontology = pyhornedowl.open_ontology_from_string(f"Ontology({functional(axiom)})", "ofn")
    (theirs,) = ontology.get_axioms()
    assert parse_axiom(str(theirs.component)) == axiom


@settings(max_examples=300)
@given(
    axioms,
    st.booleans(),
    st.integers(0, 200),
    st.integers(0, 5),
    st.text("()\"'<>:^@\\ 1a", max_size=2),
)
def test_mutated_text_ends_in_an_axiom_or_a_clear_error(axiom, manchester, at, cut, inserted):
    names = vocabulary()
    text = display_text(axiom, names) if manchester else functional(axiom, names.short)
    at %= len(text)
    try:
        assert isinstance(
            parse_typed_axiom(text[:at] + inserted + text[at + cut :], names), ax.Axiom
        )
    except InputError as error:
        assert error.column


def test_equal_meaning_gives_equal_value():
    first = "SubClassOf (:A ObjectIntersectionOf(:B ObjectIntersectionOf(:C :D)) ) # a comment"
    second = 'SubClassOf(Annotation(rdfs:label "x") :A ObjectIntersectionOf(:D :C :B :C))'
    assert parse_axiom(first, PREFIXES) == parse_axiom(second, PREFIXES)


@pytest.mark.parametrize(
    ("label", "typed"), [("b\u00eate", "be\u0302te"), ("be\u0302te", "b\u00eate")]
)
def test_an_accent_may_be_a_character_of_its_own(label, typed):
    axiom = parse_typed_axiom(f"{typed} SubClassOf B", vocabulary({EX.A: label}))
    assert axiom == parse_axiom("SubClassOf(:A :B)", PREFIXES)


def test_and_binds_tighter_than_or():
    a, b, c, d = map(ex.Class, small.CLASSES)
    some = ex.SomeValuesFrom(ex.ObjectProperty(EX.p), ex.ComplementOf(c))
    assert parse_manchester("A subclassof: B or p some not C and D", vocabulary()) == ax.SubClassOf(
        a, ex.union_of([b, ex.intersection_of([some, d])])
    )


@pytest.mark.parametrize(
    ("text", "column", "reason"),
    [
        ("A SubClassOf Bb", 14, "no class is named 'Bb'; did you mean 'B'"),
        ("A SubClassOf p", 15, "expected some, only"),
        ("A SubClassOf (B", 16, "expected ')'"),
        ("A SubClassOf p min x", 20, "a whole number"),
        ("A B", 3, "expected SubClassOf"),
        ("SubClassOf(:A)", 1, "takes 2, not 1"),
        ("SubClassOf(:A :B", 1, "never closed"),
        ('SubClassOf(:A ObjectHasValue(:p "x"))', 33, "expected an individual"),
    ],
)
def test_errors_name_the_cause_and_the_place(text, column, reason):
    with pytest.raises(InputError) as raised:
        parse_typed_axiom(text, vocabulary())
    assert reason in raised.value.reason
    assert raised.value.column == column


@pytest.mark.parametrize("text", ["A SubClassOf " + "(" * 5000, "SubClassOf(" * 5000])
def test_nesting_is_limited(text):
    with pytest.raises(LimitError):
        parse_typed_axiom(text, vocabulary())


def test_a_list_mixes_syntaxes_and_gives_the_line_of_an_error():
    text = "#\r\nPrefix(x:=<http://example.org/>)\r\nSubClassOf(x:A B)\r\n\r\nA SubClassOf B\r\n"
    assert is_axiom_list(text)
    assert parse_axiom_list(text, vocabulary()) == [parse_axiom("SubClassOf(:A :B)", PREFIXES)] * 2
    with pytest.raises(InputError, match=r"list\.txt, line 6, column 1"):
        parse_axiom_list(text + "SubClassOf(", vocabulary(), "list.txt")
    assert not is_axiom_list("Prefix(:=<http://example.org/>)\nOntology(\nSubClassOf(:A :B))")
    assert not is_axiom_list("@prefix : <http://example.org/> .\n:A rdfs:subClassOf :B .")


@pytest.mark.parametrize(
    ("typed", "start", "offered"),
    [
        ("sa", 0, ["'same (C)'", "'same (D)'"]),
        ("r so", 2, ["some"]),
        ("'some' Sub", 7, ["SubClassOf"]),
        ("'some' SubClassOf 'is i", 18, ["'is in'"]),
        ("'some' SubClassOf (q some bob", 26, ["'Bob\\'s (2) \\\\ <b>'"]),
    ],
)
def test_completion(typed, start, offered):
    assert completions(typed, vocabulary(AWKWARD_LABELS)) == (start, offered)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Class: A SubClassOf: B", "SubClassOf(:A :B)"),
        ("A SubClassOf B  # as the data suggests", "SubClassOf(:A :B)"),
        ("\u2018A\u2019 SubClassOf thing", "SubClassOf(:A owl:Thing)"),
        ("p Characteristics: Transitive", "TransitiveObjectProperty(:p)"),
        ("A SubClassOf p some Self", "SubClassOf(:A ObjectHasSelf(:p))"),
        (
            ":d Range xsd:decimal[totalDigits 5, <10]",
            'DataPropertyRange(:d DatatypeRestriction(xsd:decimal xsd:totalDigits "5"^^xsd:integer'
            ' xsd:maxExclusive "10"^^xsd:integer))',
        ),
    ],
)
def test_other_ways_to_type_an_axiom(typed, meant):
    assert parse_typed_axiom(typed, vocabulary()) == parse_axiom(meant, PREFIXES)


@pytest.mark.parametrize(
    "declaration", ["Prefix(x:=<{}>)", "Prefix: x: <{}>", "@prefix x: <{}> .", "PREFIX x: <{}>"]
)
@pytest.mark.parametrize("line", ["x:A subclassof x:B", "SubClassOf(x:A x:B)"])
def test_a_list_declares_prefixes_for_both_syntaxes(declaration, line):
    text = f"{declaration.format('http://example.org/')}\n{line}"
    assert is_axiom_list(text)
    assert parse_axiom_list(text, vocabulary()) == [parse_axiom("SubClassOf(:A :B)", PREFIXES)]


@pytest.mark.parametrize("text", ["Functional: p", "A SubClasOf B", "{a} SubClassOf B"])
def test_a_list_may_start_with_any_axiom_or_a_mistake(text):
    assert is_axiom_list(text)


@pytest.mark.parametrize("text", [*SAMPLES.values(), OBO, "Class: <urn:A> SubClassOf: <urn:B>"])
def test_no_ontology_is_taken_for_a_list(text):
    assert not is_axiom_list(text)
