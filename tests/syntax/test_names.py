import pytest

from miner.errors import InputError
from miner.model.axioms import SubClassOf
from miner.model.expressions import Class
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.vocabulary import RDFS
from miner.syntax.display import display_text
from miner.syntax.manchester.reader import parse_manchester
from miner.syntax.names import Kind, Names, Rendering, user_language
from miner.syntax.prefixes import Prefixes
from tests.support.graphs import EX, PREFIXES, dataset_of, triples_of

FOAF_PERSON = "<http://xmlns.com/foaf/0.1/Person>"
LABELS = """
:Q1 rdfs:label "city"@en, "ville"@fr, "Stadt"@de-AT .
:Q2 <http://www.w3.org/2004/02/skos/core#prefLabel> "pays"@fr ; rdfs:label "country"@en .
:Q3 rdfs:label "bank" . :Q4 rdfs:label "bank" .
"""


def names_in(language):
    names = Names(PREFIXES, language)
    names.add_entities(Kind.CLASS, [EX.Q1, EX.Q2, EX.Q3, EX.Q4, EX.Person, FOAF_PERSON])
    names.add_labels(triples_of(LABELS))
    return names


@pytest.mark.parametrize(
    ("language", "labels"),
    [("fr", ["ville", "pays"]), ("de", ["Stadt", "country"]), ("ja", ["city", "country"])],
)
def test_labels_follow_the_language(language, labels):
    assert [names_in(language).label(term) for term in (EX.Q1, EX.Q2)] == labels


def test_a_label_in_a_third_language_gives_way_to_the_local_name():
    names = Names(PREFIXES, "ja")
    names.add_entities(Kind.CLASS, [EX.Cheese])
    names.add_labels(triples_of(':Cheese rdfs:label "Queijo"@pt .'))
    assert names.label(EX.Cheese) == "Cheese"
    assert names.resolve("Queijo", Kind.CLASS) == EX.Cheese
    assert names.shown_as(Rendering.LABEL, "pt-BR").label(EX.Cheese) == "Queijo"
    assert names.label(EX.Cheese) == "Cheese"


@pytest.mark.parametrize(
    ("rendering", "shown"),
    [
        (Rendering.LABEL, ["city", "bank (Q3)", "foaf:Person"]),
        (Rendering.LOCAL_NAME, ["Q1", "Q3", "foaf:Person"]),
        (Rendering.PREFIXED, [":Q1", ":Q3", "foaf:Person"]),
    ],
)
def test_what_is_shown_in_any_rendering_can_be_typed(rendering, shown):
    names, terms = names_in("en").shown_as(rendering, "en"), [EX.Q1, EX.Q3, FOAF_PERSON]
    assert list(map(names.label, terms)) == shown
    assert [names.resolve(text, Kind.CLASS) for text in shown] == terms
    assert (names.resolve("city"), names.words(EX.Q1)) == (EX.Q1, "city")


def test_the_language_comes_from_the_environment(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "pt_BR:en")
    assert user_language() == "pt"
    monkeypatch.setenv("LANGUAGE", "C.UTF-8")
    assert user_language() == "en"


def test_equal_labels_are_told_apart():
    shown = [names_in("en").label(term) for term in (EX.Q3, EX.Q4, EX.Person, FOAF_PERSON)]
    assert shown == ["bank (Q3)", "bank (Q4)", ":Person", "foaf:Person"]


@pytest.mark.parametrize(
    ("label", "shown"),
    [
        ("volts", {"a.org/cim#Bay.volts": "Bay.volts", "a.org/cim#Line.volts": "Line.volts"}),
        ("Part of", {"a.org/in": "Part of (in)", "a.org/within": "Part of (within)"}),
        ("Fan", {"a.org/air/1.0/Fan": "Fan (air)", "a.org/sport/ontology#Fan": "Fan (sport)"}),
        ("Fan", {"a.org/air/1/Fan": "Fan (1)", "a.org/air/2/Fan": "Fan (2)"}),
        ("fan", {"a.org/v#BigFan": "fan (a.org)", "b.org/v#BigFan": "fan (b.org)"}),
        ("Per", {"a.org/Person": "Per (Person)", "a.org/Period": "Period"}),
        ("x", {"a.org/x": "x (<http://a.org/x>)", "a.org#x": "x (<http://a.org#x>)"}),
        ("Fan", {"a.org/air#Fan": "Fan (air)", "a.org/air/more#Fan": "Fan (more)"}),
    ],
)
def test_homonyms_get_the_shortest_name_that_differs_and_it_can_be_typed(label, shown):
    names, terms = names_in("en"), [f"<http://{address}>" for address in shown]
    names.add_entities(Kind.CLASS, [*terms, "<http://c.org/Human>"])
    names.add_labels((term, RDFS.label, f'"{label}"') for term in terms)
    names.add_labels([("<http://c.org/Human>", RDFS.label, '"Person"')])
    names.add_entities(Kind.DATA_PROPERTY, [EX.Person])
    assert list(map(names.label, terms)) == list(shown.values())
    axiom = SubClassOf(*map(Class, terms))
    assert parse_manchester(display_text(axiom, names), names) == axiom
    assert [names.resolve(f"{label} ({term})", Kind.CLASS) for term in terms] == terms


@pytest.mark.parametrize("text", ["bank (:Q3)", "Bank (q3)"])
def test_a_homonym_may_be_typed_in_any_of_its_longer_names(text):
    assert names_in("en").resolve(text, Kind.CLASS) == EX.Q3


@pytest.mark.parametrize("text", ["http://example.org/Q1", EX.Q1, ":Q1", "Q1", "city", "City"])
def test_an_entity_may_be_named_in_many_ways(text):
    assert names_in("en").resolve(text, Kind.CLASS) == EX.Q1


def test_an_ambiguous_name_lists_the_choices():
    with pytest.raises(InputError, match=":Q3, :Q4"):
        names_in("en").resolve("bank", Kind.CLASS)


def test_only_safe_local_names_are_prefixed():
    prefixes = Prefixes(PREFIXES)
    assert [prefixes.shorten(EX[name]) for name in ("a.b", "a.", "a/b", "(a)")] == [
        ":a.b",
        *(EX[name] for name in ("a.", "a/b", "(a)")),
    ]
    assert prefixes.used == {"": str(EX)}


def test_individuals_are_found_in_the_data():
    data = dataset_of(':Q90 rdfs:label "Paris"@en . :Rome a :City .')
    names = Names(PREFIXES, directory=data)
    assert [names.resolve(name, Kind.INDIVIDUAL) for name in ("Paris", "Rome")] == [EX.Q90, EX.Rome]


def test_spelt_out_subclasses_are_not_shown():
    data = dataset_of(":a a :City ; :near :a .", hierarchy=Hierarchy([(EX.City, EX.Place)]))
    names = Names(PREFIXES, directory=data)
    shape = data.translator.shape_of(parse_manchester(":Place SubClassOf :near only :Place", names))
    assert len(shape.targets) == 2
    assert display_text(shape, names) == "Place: near class Place, minCount 1"


def test_another_typing_property_reads_as_classes():
    data = dataset_of(
        ":a :is :City ; :near :a .", Typing(EX["is"]), Hierarchy([(EX.City, EX.Place)])
    )
    names = Names(PREFIXES, directory=data)
    shape = data.translator.shape_of(parse_manchester(":Place SubClassOf :near only :City", names))
    assert display_text(shape, names) == "Place: near class City, minCount 1"
