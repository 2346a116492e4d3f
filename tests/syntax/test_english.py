import pytest

from miner.syntax.display import display_text
from miner.syntax.english.sentences import sentence
from miner.syntax.manchester.reader import parse_manchester
from miner.syntax.names import Names
from miner.syntax.shacl.reader import parse_shape
from tests.support.graphs import HEADER, PREFIXES

NAMES = Names(PREFIXES)


@pytest.mark.parametrize(
    ("axiom", "english"),
    [
        (":City SubClassOf :inCountry some :Country", "Every city is in some country."),
        (":City SubClassOf :UrbanArea", "Every city is an urban area."),
        (":City SubClassOf :locatedIn value :Europe", "Every city is located in Europe."),
        (
            ":City SubClassOf :population some xsd:integer",
            "Every city has an integer as its population.",
        ),
        (':Book SubClassOf :language value "English"', 'Every book has "English" as its language.'),
        (
            ":Country SubClassOf :hasCapital some :City",
            "Every country has some city as its capital.",
        ),
        (":Country SubClassOf :hasLanguage some :Language", "Every country has some language."),
        (":Person SubClassOf :knows Self", "Every person knows itself."),
        (
            ":River SubClassOf :flowsInto some (:Sea and :depth some xsd:decimal[>= 1])",
            "Every river flows into some sea that has a decimal number of at least 1 as its depth.",
        ),
        (
            ":flowsInto some :Sea SubClassOf :River",
            "Everything that flows into some sea is a river.",
        ),
        (":Lake DisjointWith :Sea", "No lake is a sea."),
        (":City SubClassOf :mayor max 1", "Every city has at most one value for “mayor”."),
        (
            ":capitalOf Range :Country or :Province",
            "Every value of “capital of” is a country or a province.",
        ),
        ("Functional: :capital", "Nothing has more than one value for “capital”."),
    ],
)
def test_axioms(axiom, english):
    assert sentence(parse_manchester(axiom, NAMES), NAMES) == english


def test_shapes():
    turtle = "[] sh:targetClass :City ; sh:path :mayor ; sh:maxCount 1 ; sh:class :Person ."
    assert sentence(parse_shape(HEADER + turtle), NAMES) == (
        "Every city must have at most one value for “mayor”"
        " and have nothing but a person for “mayor”."
    )
    turtle = "[] sh:targetClass :City ; sh:path :size ; sh:minInclusive 1 ."
    assert sentence(parse_shape(HEADER + turtle), NAMES) == (
        "Every city must have only values for “size” that are each at least 1."
    )
    turtle = "[] sh:targetClass :City ; sh:path [ sh:inversePath :twin ] ; sh:equals :twin ."
    assert sentence(parse_shape(HEADER + turtle), NAMES) == (
        "Every city must have the same values for the inverse of “twin” as for “twin”."
    )


@pytest.mark.parametrize(
    ("other", "demand"),
    [
        ("[ sh:inversePath :twin ]", "return each “twin” link to it"),
        (":sister", "have among its “twin” all values for “sister”"),
    ],
)
def test_a_path_within_a_property(other, demand):
    path = f"[ sh:alternativePath ( :twin {other} ) ]"
    turtle = f"[] sh:targetClass :City ; sh:path {path} ; sh:equals :twin ."
    assert sentence(parse_shape(HEADER + turtle), NAMES) == f"Every city must {demand}."


@pytest.mark.parametrize(
    "axiom",
    [
        ":TimeZone SubClassOf :summerTimeStarts some rdfs:Literal",
        ":File SubClassOf :lastModified some xsd:date",
        ":File SubClassOf :hasPermissions some xsd:string",
        ":A SubClassOf "
        + " and ".join(f":part{number} some :Thing{number}" for number in range(6)),
    ],
)
def test_what_would_not_read_well_stays_in_manchester_syntax(axiom):
    parsed = parse_manchester(axiom, NAMES)
    assert sentence(parsed, NAMES) == display_text(parsed, NAMES)


@pytest.mark.parametrize(
    ("name", "words"), [("dateOfBirth", "date of birth"), ("address",) * 2, ("speed",) * 2]
)
def test_a_name_that_is_a_singular_noun_reads_well(name, words):
    parsed = parse_manchester(f":Ship SubClassOf :{name} some xsd:string", NAMES)
    assert sentence(parsed, NAMES) == f"Every ship has a string as its {words}."
