"""What a survey finds in a graph whose regularities were planted, and what it leaves out."""

import tracemalloc

import pytest

from miner.errors import InputError
from miner.jobs import Cancelled, Job
from miner.model.candidates import Tolerance
from miner.model.hierarchy import Hierarchy
from miner.model.vocabulary import RDF
from miner.search.survey.surveying import SurveySettings, survey
from tests.support.graphs import EX, dataset_of
from tests.support.surveyed import by_text, staff, surveyed

ON_REQUEST = [
    ("ranges", "Person: age >= 20"),
    ("ranges", "City: area <= 20.5"),
    ("patterns", r'Company: site pattern "^http://sites\\.example/a\\.b/"'),
    ("patterns", r'Person: pattern "^http://example\\.org/"'),
    ("closed", "Student: closed"),
]


@pytest.fixture(scope="module")
def data():
    return dataset_of(staff())


@pytest.fixture(scope="module")
def found(data):
    return by_text(surveyed(data))


def entities(count, description, start=0):
    return "\n".join(description.replace("#", str(n)) for n in range(start, start + count)) + "\n"


@pytest.mark.parametrize(
    ("text", "confirmations", "trials"),
    [
        ("Student SubClassOf Person", 40, 40),
        ("Company EquivalentTo Firm", 40, 40),
        ("Person DisjointWith School", 160, 160),
        ("Person SubClassOf worksFor some Company", 120, 120),
        ("Person SubClassOf age only xsd:integer", 119, 120),
        ("Person SubClassOf parent exactly 2", 120, 120),
        ("Student SubClassOf attends max 1", 40, 40),
        ("attends Domain Student", 40, 40),
        ("age Range xsd:integer", 119, 120),
        ("area Range xsd:decimal", 20, 20),
        ("likes Range City or School", 120, 120),
        ("worksFor SubPropertyOf knowsOf", 120, 120),
        ("employs InverseOf worksFor", 120, 120),
        ("hates DisjointWith loves", 120, 120),
        ("Functional: seat", 40, 40),
        ("InverseFunctional: employs", 120, 120),
        ("Symmetric: twin", 20, 20),
        ("Asymmetric: eastOf", 19, 19),
        ("Transitive: eastOf", 18, 18),
        ("Irreflexive: parent", 120, 120),
        ("Person HasKey id", 120, 120),
        ("Person: parent class Person", 240, 240),
        ("Person: age datatype xsd:integer", 119, 120),
        ("Company: site nodeKind IRI", 40, 40),
        ("Person: likes (class City or class School)", 120, 120),
        ("City: area (datatype xsd:decimal or datatype xsd:integer)", 20, 20),
        ("Person: parent minCount 2", 120, 120),
        ("Person: id maxCount 1", 120, 120),
        ('Person: status in {"active", "away", "retired"}', 119, 120),
        ("City: planet hasValue earth", 20, 20),
        ("City: rdfs:label languageIn {de, en}", 40, 40),
        ("City: rdfs:label uniqueLang", 20, 20),
        ("Person: ^employs minCount 1", 120, 120),
        ("City: ^seat class Company", 40, 40),
    ],
)
def test_what_was_planted_is_found_with_its_counts(found, text, confirmations, trials):
    candidate = found[text]
    assert (candidate.counts.confirmations, candidate.counts.reference) == (confirmations, trials)
    assert (candidate.likelihood if candidate.kind == "shape" else candidate.ari) is not None


@pytest.mark.parametrize(
    "text",
    [
        "Student: id maxCount 1",  # said of Person
        "Student SubClassOf worksFor some Company",
        "Student HasKey id",
        "City HasKey area",  # a measurement identifies nothing
        "School DisjointWith Student",
        "Person SubClassOf worksFor some owl:Thing",  # a narrower one holds
        "Person: parent minCount 1",
        "id Range rdf:PlainLiteral",
        "Person: worksFor nodeKind IRI",  # the values have a class
        "Person: attends class School",  # only students attend
        "City: area datatype xsd:decimal",  # 1 is a number too
        "City: planet in {earth}",
        "Person: loves in {city0, city1}",  # there are other cities
        "Irreflexive: worksFor",  # could not have failed
        "City DisjointWith School",  # chance would hardly have made them meet
        "Person SubClassOf Student",
        *(text for _, text in ON_REQUEST),
    ],
)
def test_what_is_implied_or_hopeless_is_left_out(found, text):
    assert text not in found


@pytest.mark.parametrize(("setting", "text"), ON_REQUEST)
def test_observed_limits_come_on_request(data, setting, text):
    assert text in by_text(surveyed(data, **{setting: True}))


def test_at_error_rate_zero_a_rare_value_belongs_to_the_list(data):
    found = by_text(surveyed(data, tolerance=Tolerance(0)))
    assert found['Person: status in {"active", "actve", "away", "retired"}'].counts.misses == 0


def test_all_the_instances_of_a_class_are_a_code_list():
    turtle = entities(20, ":a# a :Car ; :paint :red . :b# a :Car ; :paint :blue .")
    data = dataset_of(turtle + ":red a :Colour . :blue a :Colour .")
    assert "Car: paint in {blue, red}" in by_text(surveyed(data))


def test_a_selected_class_gets_what_it_inherits_and_nothing_of_others(data):
    found = by_text(surveyed(data, classes=(EX.Student,)))
    assert {"Student: id maxCount 1", "Student SubClassOf Person"} <= found.keys()
    assert all("Student" in text for text in found)


def test_a_selected_property_gets_its_axioms_and_constraints(data):
    found = by_text(surveyed(data, properties=(EX.worksFor,)))
    wanted = {"employs InverseOf worksFor", "worksFor Domain Person", "Person: worksFor maxCount 1"}
    assert wanted <= found.keys()
    assert all("worksFor" in text for text in found)


def test_axioms_and_shapes_can_be_had_apart(data, found):
    axioms, shapes = surveyed(data, shapes=False), surveyed(data, axioms=False)
    assert ({one.kind for one in axioms}, {one.kind for one in shapes}) == ({"axiom"}, {"shape"})
    assert by_text(axioms + shapes) == found


def test_a_property_that_comes_with_a_stray_type_stays_with_its_own_class():
    turtle = entities(60, ":c# a :Country ; :capital :t# . :t# a :Town .")
    turtle += entities(20, ":c# a :Singer .") + entities(200, ":s# a :Singer .")
    found = by_text(surveyed(dataset_of(turtle)))
    assert "Country: capital class Town" in found
    assert not [text for text in found if text.startswith("Singer") and "capital" in text]


def test_a_rule_that_a_whole_subclass_breaks_hides_nothing():
    turtle = entities(150, ":c# a :Area, :Country ; :capital :t# . :t# a :Town .")
    turtle += entities(150, ":p# a :Area, :Province ; :capital :t# .")
    assert "Country: capital minCount 1" not in by_text(surveyed(dataset_of(turtle)))
    found = by_text(surveyed(dataset_of(turtle + entities(12, ":s# a :Area, :Sea ."))))
    for text in ("{}: capital minCount 1", "{} SubClassOf capital some Town"):
        assert {text.format("Area"), text.format("Country")} <= set(found)

    turtle += entities(12, ":s# a :Area, :Sea ; :capital :r# . :r# a :Reef .")
    found = by_text(surveyed(dataset_of(turtle)))
    assert "Country: capital minCount 1" not in found
    assert {"Country: capital class Town", "Area: capital (class Reef or class Town)"} <= set(found)


def test_values_are_constrained_on_the_smallest_class_that_has_them_all():
    turtle = entities(92, ":c# a :Place, :City ; :zone # .") + entities(8, ":l# a :Place .")
    found = by_text(surveyed(dataset_of(turtle), axioms=False))
    assert "City: zone maxCount 1" in found
    assert "Place: zone maxCount 1" not in found


def test_neither_of_two_near_equal_classes_hides_the_other():
    turtle = entities(100, ":p# a :Person, :Animal ; :name '#' .") + ":rex a :Animal ."
    found = by_text(surveyed(dataset_of(turtle + entities(100, ":c# a :City ."))))
    for owner in ("Person", "Animal"):
        assert f"{owner}: name maxCount 1" in found
    assert {"Animal DisjointWith City", "City DisjointWith Person"} <= found.keys()


def test_a_class_that_only_repeats_its_subclass_gets_no_shapes_of_its_own():
    data = dataset_of(
        entities(30, ':c# a :City ; :name "#" .'), None, Hierarchy([(EX.City, EX.Place)])
    )
    assert {text.partition(":")[0] for text in by_text(surveyed(data, axioms=False))} == {"City"}


def test_small_classes_are_left_to_min_trials():
    data = dataset_of(entities(4, ":x# a :Rare, :Common .") + entities(30, ":y# a :Common ."))
    assert "Rare SubClassOf Common" in by_text(surveyed(data))
    assert "Rare SubClassOf Common" not in by_text(surveyed(data, min_trials=5))


def test_memory_does_not_grow_with_the_square_of_the_classes():
    classes = 20_000
    types = [(EX[f"n{n}"], RDF.type, EX[f"C{n}"]) for n in range(classes)]
    data = dataset_of(types + [(node, EX.next, EX.n0) for node, _, _ in types])
    surveyed(dataset_of(":a a :A ."))  # imports are not what is measured
    tracemalloc.start()
    try:
        assert "Functional: next" in by_text(surveyed(data))
        assert tracemalloc.get_traced_memory()[1] < classes**2 / 10
    finally:
        tracemalloc.stop()


def test_stopping_keeps_what_was_found(data, found):
    job, seen = Job(), []
    with pytest.raises(Cancelled):
        for candidate in survey(data, SurveySettings(), job):
            seen.append(candidate)
            job.cancel()
    assert 0 < len(seen) < len(found)


def test_a_selection_that_the_data_lacks_is_a_warning(data):
    job = Job()
    assert not list(survey(data, SurveySettings((EX.Dragon,), (EX.hoards,)), job))
    assert job.warnings == [
        f"The data has no instances of {EX.Dragon}.",
        f"The data does not use {EX.hoards}.",
    ]


@pytest.mark.parametrize(
    "settings",
    [{"axioms": False, "shapes": False}, {"shapes": False, "closed": True}, {"min_trials": 0}],
)
def test_settings_that_make_no_sense_are_refused(settings):
    with pytest.raises(InputError):
        SurveySettings(**settings)


@pytest.mark.parametrize(("depth", "farthest"), [(5, 5), (40, 1)])
def test_what_repeats_a_chain_of_inclusions_is_left_out_of_a_large_hierarchy(depth, farthest):
    chain = [(EX[f"C{n}"], EX[f"C{n + 1}"]) for n in range(depth)]
    hierarchy = Hierarchy([*chain, (EX.C0, EX.Alias), (EX.Alias, EX.C0)])
    others = "".join(f":y{n} a :C{n} . :z{n} a :C{n} ." for n in range(1, depth + 1))
    found = by_text(
        surveyed(dataset_of(entities(5, ":x# a :C0 ; :p :x0 .") + others, hierarchy=hierarchy))
    )
    for start in ("C0 SubClassOf", "p Domain", "p Range"):
        listed = [n for n in range(1, depth + 1) if f"{start} C{n}" in found]
        assert listed == list(range(1, farthest + 1))
        assert (f"{start} Alias" in found) == (farthest > 1)
    assert "p Domain C0" in found
