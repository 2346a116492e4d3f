from random import Random

import pytest

from miner.errors import InputError, LimitError
from miner.files import limits
from miner.model import shapes as sh
from miner.model.vocabulary import RDF
from miner.search.evolution.grammars.grammar import read_grammar
from miner.search.evolution.grammars.language import UNCOUNTABLE, text_of
from miner.search.evolution.grammars.templates import parse_phenotype
from miner.syntax.functional.reader import parse_axiom
from tests.support.evolving import ENDLESS, TERM_RULES, every_phenotype, prepared, shipped
from tests.support.graphs import EX, PREFIXES, dataset_of

DATA = dataset_of(":a a :A, :B ; :p :b . :b a :B .")
PAPERS = """
# A comment, with a "quote
<Start>  ::= "a sh:NodeShape; " + <Aim> "; " +
             <Check>   # another
<Aim>    := "sh:targetClass " <Kind> |
            "sh:targetNode <http://example.org/#a>"
<Check>  := "sh:property [ sh:path rdf:type ; sh:hasValue " <Kind> " ; ] ."
<Kind>   := "SPARQL ?x rdf:type ?Kind"
"""
FILES = """
Start := ' a sh:NodeShape; ' Aim '; ' Check\r
Aim := 'sh:targetClass ' Kind | 'sh:targetNode <http://example.org/#a>'\r
#-----\r
Check := ' sh:property [ sh:path rdf:type ; sh:hasValue ' Kind '; ] ; '\r
Kind := '[sparql] ?x a ?Kind .'"""


def meanings(text):
    grammar = prepared(text, DATA)
    return [grammar.templates.statement(one) for one in every_phenotype(grammar.language)]


def test_old_mac_line_ends_end_a_comment():
    assert meanings(PAPERS.replace("\n", "\r")) == meanings(PAPERS)


def test_both_spellings_give_the_same_language():
    aims = [sh.Target(sh.TargetKind.CLASS, kind) for kind in (EX.A, EX.B)]
    aims.append(sh.Target(sh.TargetKind.NODE, "<http://example.org/#a>"))
    expected = [
        sh.Shape(frozenset({sh.on_path(RDF.type, sh.HasValue(kind))}), targets=frozenset({aim}))
        for aim in aims
        for kind in (EX.A, EX.B)
    ]
    assert meanings(PAPERS) == expected
    assert meanings(FILES) == expected


def test_a_pattern_may_be_marked_and_its_variable_named_in_another_case():
    assert meanings(FILES.replace("[sparql]", "[SPARQL]").replace("?Kind", "?kind")) == meanings(
        FILES
    )


def test_bars_and_hashes_inside_quotes_are_text():
    (production,) = read_grammar("""A := "#|" 'it\\'s' "a\\.b" """).rules["A"].productions
    assert production == ["#|", "it's", "a\\.b"]


def test_spaces_before_parentheses_and_a_dangling_quote_load():
    text = """<Axiom> := "SubClassOf (" <Class> " " "
                 "ObjectSomeValuesFrom (" <Property> " " <Class> ") " ") " """
    assert parse_axiom("SubClassOf(:A ObjectSomeValuesFrom(:p :B))", PREFIXES) in meanings(
        text + TERM_RULES
    )
    assert [remark.line for remark in read_grammar(text + TERM_RULES).remarks] == [1]


@pytest.mark.parametrize("ending", ["", " .", ".", ";", " ; . "])
@pytest.mark.parametrize("joint", [" ; ", " .", ".", " . "])
def test_a_shape_may_end_anyhow_and_have_full_stops_between_its_properties(joint, ending):
    first = "sh:property [ sh:path :a.b ; sh:minInclusive 0.5 ; sh:pattern 'a. b' ; ]"
    text = f"sh:targetClass :A ; {first}{joint}sh:property [ sh:path :q ; sh:minCount 1 ]{ending}"
    shape = parse_phenotype(text, PREFIXES)
    inner = {one.shape.path: one.shape.constraints for one in shape.constraints}
    assert inner[EX.q] == {sh.MinCount(1)}
    assert sh.Pattern("a. b") in inner[EX["a.b"]] and len(inner[EX["a.b"]]) == 2


def test_a_later_rule_replaces_an_earlier_one_so_that_a_grammar_can_be_extended():
    extended = PAPERS + '<Aim> := "sh:targetSubjectsOf :p"'
    assert {target.term for shape in meanings(extended) for target in shape.targets} == {EX.p}
    assert prepared(extended, DATA).remarks == [("<Aim> replaces the rule of line 5", 9)]


def test_a_grammar_can_declare_prefixes():
    text = """PREFIX my: <http://example.org/>
    @prefix too: <http://example.org/> .
    A := "SubClassOf(my:A " B ")"
    B := "SPARQL too:b a ?B" """
    assert meanings(text) == [parse_axiom("SubClassOf(:A :B)", PREFIXES)]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("# nothing", 1, "has no rule"),
        ('"text"\nA := "x"', 1, "expected a rule's name"),
        ('A := "x"\n  <Missing>', 2, "<Missing> is undefined"),
        ('A := "x" |\nB := "y"', 1, "empty alternative"),
        ('A := "x"\n | "y', 2, "never closed"),
        ('A := "x" (', 1, "unexpected '('"),
        ('A := "x" | B\nB := "(" C\nC := B ")"', 3, "endless recursion"),
        ('A := B\nB := "SPARQL ?B a :Nothing"', 2, "<B> is empty"),
        ('A := B\nB := "SPARQL ?x ?y ?z"', 2, "needs a variable named ?B"),
        ('A := B\nB := "SPARQL ?B a nope:X"', 2, "unknown prefix 'nope:'"),
        ('A := B\nB := "SPARQL ?B a"', 2, "not valid SPARQL"),
        ('A := B\nB := "SPARQL ?B a axiomine:Clas"', 2, "has Class, Property"),
        ('A := B\nB := "SPARQL ?B a :A } UNION { ?B a :B"', 2, "closes a brace"),
        ('A := B\nB := "SPARQL } ; delete WHERE { ?B ?p ?o"', 2, "holds an update"),
        ('\nA := "SubClassOf(:A)"', 2, "`SubClassOf(:A)` is faulty: SubClassOf takes 2"),
        ('A := "A is a B"', 1, "neither an axiom in functional or Manchester syntax nor a shape"),
        ('A := "sh:class :A"', 1, "has no target"),
        ('A := "ClassAssertion(:A :a)"', 1, "cannot be scored"),
    ],
)
def test_a_fault_is_named_with_its_line(text, line, words):
    with pytest.raises(InputError) as caught:
        prepared(text, DATA)
    assert (caught.value.source, caught.value.line) == ("test.bnf", line)
    assert words in caught.value.reason


def test_an_unreachable_rule_and_a_dispensable_empty_one_are_remarks():
    grammar = prepared(
        """A := "SubClassOf(:A " B ")"
        B := ":B" | None
        None := "SPARQL ?None a :Nothing"
        Spare := Undefined""",
        DATA,
    )
    assert [(one.line, one.text.split(":")[0]) for one in grammar.remarks] == [
        (3, "<None> is empty"),
        (4, "<Spare> is unreachable"),
    ]
    assert grammar.language.size() == 1


def test_a_faulty_alternative_is_blamed_at_its_own_line():
    text = 'A := "SubClassOf(:A " B ")"\nB := ":B" | C\nC := "ObjectComplementOf()"'
    (remark,) = prepared(text, DATA).remarks
    assert remark.line == 3
    assert "<A> (line 1), <B> (line 2), <C> (line 3)" in remark.text


@pytest.mark.parametrize(
    "text",
    [
        'A := "x"' + " " * limits.MAX_GRAMMAR_CHARACTERS,
        "".join(f'R{n} := "x"\n' for n in range(limits.MAX_GRAMMAR_RULES + 1)),
        "".join(f"R{n} := R{n + 1} R{n + 1}\n" for n in range(200)) + 'R200 := "x"',
    ],
    ids=["characters", "rules", "steps"],
)
def test_limits(text):
    with pytest.raises(LimitError):
        prepared(text, DATA)


def test_the_size_is_the_number_of_derivations():
    language = prepared(shipped("complex-subclass"), DATA).language
    texts = {text_of(*phenotype) for phenotype in every_phenotype(language)}
    assert language.size() == len(texts) == (2 + 2 + 2 + 4) ** 2


def test_a_vast_language_is_counted_at_once():
    doubling = "".join(f'R{n} := ":A " | R{n + 1} R{n + 1}\n' for n in range(300))
    text = f'A := "DisjointClasses(:B " R0 ")"\n{doubling}R300 := ":A "'
    assert prepared(text, DATA).language.size() == UNCOUNTABLE


def test_an_endless_language_has_no_size_but_each_draw_ends():
    grammar, random = prepared(ENDLESS, DATA), Random(1)
    drawn = [grammar.language.draw(random) for _ in range(100)]
    assert grammar.language.size() is None
    assert len(set(map(grammar.templates.statement, drawn))) > 30
