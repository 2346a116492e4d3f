"""The exported shapes graph, as pySHACL reads it."""

import gzip
from collections import Counter
from dataclasses import replace
from importlib.resources import files
from random import Random

import pyshacl
import pytest
import rdflib

from miner.errors import InputError
from miner.evidence.scoring import score
from miner.files.sniffing import Syntax
from miner.graph.parsing import parse_rdf
from miner.jobs import Job
from miner.model import shapes as sh
from miner.model.candidates import Basis, Tolerance
from miner.model.hierarchy import Hierarchy, Typing
from miner.model.terms import is_iri, lexical_form, literal
from miner.model.vocabulary import RDF, RDFS, SH
from miner.reports.shapes_graph.exporting import export_shapes, shapes_turtle
from miner.syntax.axiom_list import parse_typed_axiom
from miner.syntax.names import Names
from miner.syntax.shacl.reader import read_shapes
from miner.syntax.statements import text_of
from tests.support.graphs import EX, HEADER, PREFIXES, dataset_of, triples_of
from tests.support.shacl import pyshacl_results, shape_of
from tests.support.surveyed import NAMES, by_text, random_graph, staff, surveyed

EVERYTHING = {"ranges": True, "patterns": True, "closed": True}
HERS = HEADER + "# Hers.\n:Mine a sh:NodeShape ; sh:targetClass :Person ;\n"
HERS += "  sh:property [ sh:path :id ; sh:maxCount 1 ] . # no line end"


@pytest.fixture(scope="module")
def found():
    return by_text(surveyed(dataset_of(staff()), **EVERYTHING))


def parsed(turtle):
    return parse_rdf(turtle, Syntax.TURTLE)[0]


def shapes_in(turtle):
    graph = read_shapes(parsed(turtle))
    assert not graph.problems
    return {shape.name: shape for shape in graph.shapes}


def chosen(found, *texts):
    return [found[text] for text in texts]


@pytest.mark.parametrize(
    ("seed", "typing"),
    [
        (1, Typing()),
        (2, Typing()),
        (5, Typing()),
        (7, Typing(EX.kind)),
        (8, Typing(asserted_only=True)),
    ],
)
def test_pyshacl_finds_as_many_violations_as_were_counted(seed, typing):
    # pySHACL compares literals in its own way, so bounds are left to the planted graph.
    triples = random_graph(seed, typing.type_property)
    data = dataset_of(triples, typing, Hierarchy([(EX.D, EX.C)]))
    found = surveyed(data, axioms=False, patterns=True, closed=True, tolerance=Tolerance(0.2))
    found = [one for one in found if one.counts.misses][:25] + found[-8:]
    results = pyshacl_results(triples, parsed(shapes_turtle(found, NAMES)))
    assert results.total() == sum(one.counts.exceptions for one in set(found)) > 0


def test_the_violating_nodes_are_those_that_miss_an_axiom_or_a_shape(found):
    data = dataset_of(staff())
    results = pyshacl_results(triples_of(staff()), parsed(shapes_turtle(found.values(), NAMES)))
    missing = {
        node
        for one in found.values()
        if one.shape
        for node in data.witnesses(one.statement, Job()).misses
    }
    assert {focus for focus, _, _ in results} == missing
    assert EX.person7 in missing


def test_it_passes_the_shapes_for_shapes(found):
    for_shapes = (files("pyshacl") / "assets" / "shacl-shacl.ttl").read_text(encoding="utf-8")
    some = [one for text, one in found.items() if text.startswith(("Person", "City:", "twin"))]
    conforms, _, text = pyshacl.validate(
        rdflib.Graph().parse(data=shapes_turtle(some, NAMES), format="turtle"),
        shacl_graph=rdflib.Graph().parse(data=for_shapes, format="turtle"),
    )
    assert conforms, text


def test_it_reads_as_one_would_write_it(found):
    texts = (
        "Person: age minCount 1",
        "Person: age datatype xsd:integer",
        "Student SubClassOf Person",
    )
    assert shapes_turtle(chosen(found, *texts), NAMES, with_counts=False).endswith("""
:PersonShape a sh:NodeShape ;
    sh:targetClass :Person ;
    sh:property [ sh:path :age ; sh:datatype xsd:integer ; sh:minCount 1 ] .

:StudentShape a sh:NodeShape ;
    sh:targetClass :Student ;
    sh:class :Person .
""")


def test_each_class_has_one_node_shape_and_each_path_one_property_shape():
    found = surveyed(dataset_of(staff()), axioms=False)
    shapes = shapes_in(shapes_turtle(found, NAMES))
    assert list(shapes) == [
        EX[f"{name}Shape"] for name in ("City", "Company", "Firm", "Person", "Student")
    ]
    for shape in shapes.values():
        assert set(Counter(one.shape.path for one in shape.constraints).values()) == {1}


def test_what_an_axiom_only_repeats_is_not_written(found):
    shapes = chosen(found, "Student: attends class School", "Student: attends minCount 1")
    axioms = chosen(
        found, "Student SubClassOf attends some School", "Student SubClassOf attends max 1"
    )
    [shape] = shapes_in(shapes_turtle(shapes + axioms, NAMES)).values()
    assert shape.constraints == {
        sh.on_path(EX.attends, sh.Class(EX.School), sh.MinCount(1), sh.MaxCount(1))
    }


def test_the_order_of_the_candidates_does_not_show(found):
    shuffled = list(found.values())
    Random(0).shuffle(shuffled)
    assert shapes_turtle(shuffled, NAMES) == shapes_turtle(found.values(), NAMES)


def test_a_property_shape_has_one_note_that_can_be_left_out(found):
    def notes(candidates, **options):
        triples = parsed(shapes_turtle(candidates, NAMES, **options))
        return [(node, lexical_form(text)) for node, verb, text in triples if verb == RDFS.comment]

    texts = ("age datatype xsd:integer", "age minCount 1", "id minCount 1", "id maxCount 1")
    candidates = chosen(found, *(f"Person: {text}" for text in texts))
    assert [text for _, text in notes(candidates)] == [
        "Violations: 1 of 120 (datatype).",
        "No violation in 120 trials.",
    ]
    sampled = replace(candidates[1], counts=replace(candidates[1].counts, basis=Basis.SAMPLED))
    assert notes([sampled])[0][1] == "No violation in 120 trials in a sample."
    assert set(Counter(node for node, _ in notes(found.values())).values()) == {1}
    assert not notes(found.values(), with_counts=False)


@pytest.mark.parametrize("typing", [Typing(), Typing(EX.kind), Typing(asserted_only=True)])
@pytest.mark.parametrize("seed", [1, 2, 5, 7])
def test_leaving_out_repeats_loses_no_violating_node(seed, typing):
    triples = random_graph(seed, typing.type_property)
    data = dataset_of(triples, typing, Hierarchy([(EX.D, EX.C)]))
    found = [one for one in surveyed(data, tolerance=Tolerance(0.1)) if one.shape]
    for number in range(0, 6, 2):
        about = [one for one in found if EX[f"p{number}"] in text_of(one.statement)]
        some = Random(seed).sample(about, min(len(about), 16))
        results = pyshacl_results(triples, parsed(shapes_turtle(some, Names(directory=data))))
        missing = {node for one in some for node in data.witnesses(one.statement, Job()).misses}
        violating = {focus for focus, _, _ in results}
        assert set(filter(is_iri, violating)) == set(filter(is_iri, missing))
        assert len(violating) == len(missing)


def scored(data, *texts):
    axioms = [parse_typed_axiom(text, NAMES) for text in texts if "sh:" not in text]
    shapes = [replace(shape_of(text), name=None) for text in texts if "sh:" in text]
    return score([*axioms, *shapes], data, Tolerance(), Job())


PETS = ":a a :Cat ; :owner :x, :y . :b a :Cat ; :owner :x . :x a :Person . :y a :Person ."
ONE_OWNER = "sh:targetClass :Cat ; sh:property [ sh:path :owner ; sh:maxCount 1 ]"
FUNCTIONAL = "FunctionalObjectProperty(:owner)"


@pytest.mark.parametrize(
    ("more", "texts", "names", "violating"),
    [
        ("", [FUNCTIONAL], ["CatShape"], "a"),
        (":d a :Dog ; :owner :x, :y .", [FUNCTIONAL], ["CatShape", "ownerSubjectsShape"], "ad"),
        (
            ":d a :Dog ; :owner :x, :y .",
            [FUNCTIONAL, "ObjectPropertyDomain(:owner :Cat)"],
            ["CatShape", "ownerSubjectsShape"],
            "ad",
        ),
    ],
)
def test_the_shape_of_a_property_does_not_repeat_that_of_its_class(more, texts, names, violating):
    turtle = shapes_turtle(scored(dataset_of(PETS + more), ONE_OWNER, *texts), NAMES)
    assert list(shapes_in(turtle)) == [EX[name] for name in names]
    assert turtle.count("sh:maxCount") == len(names) - (len(texts) > 1)
    results = pyshacl_results(triples_of(PETS + more), parsed(turtle))
    assert {focus for focus, _, _ in results} == {EX[name] for name in violating}


def test_a_subclass_does_not_repeat_its_superclass():
    data = dataset_of(PETS + ":b a :Kitten . :Kitten rdfs:subClassOf :Cat .")
    found = scored(data, ONE_OWNER, "SubClassOf(:Kitten ObjectMaxCardinality(1 :owner))")
    assert list(shapes_in(shapes_turtle(found, Names(directory=data)))) == [EX.CatShape]


def test_a_comparison_of_paths_says_what_it_means():
    found = scored(dataset_of(PETS), "SymmetricObjectProperty(:owner)")
    assert "sh:description \"'owner' is symmetric.\"" in shapes_turtle(found, NAMES)


def test_a_namespace_without_a_prefix_gets_one(found):
    turtle = shapes_turtle(found.values(), Names({"example": "urn:other:"}))
    assert "@prefix example2: <http://example.org/> ." in turtle
    assert shapes_in(turtle) == shapes_in(shapes_turtle(found.values(), NAMES))


@pytest.mark.parametrize("typing", [Typing(), Typing(EX.kind)])
def test_a_shape_that_spells_out_subclasses_is_named_after_its_own_class(typing):
    kinds = [EX.Abbey, EX.Town]
    triples = [(EX[f"n{n}"], typing.type_property, kinds[n % 2]) for n in range(40)]
    triples += [(node, EX.name, literal(node)) for node, _, _ in triples]
    data = dataset_of(triples, typing, Hierarchy((kind, EX.Place) for kind in kinds))
    assert list(shapes_in(shapes_turtle(surveyed(data, axioms=False), NAMES))) == [EX.PlaceShape]


def test_a_closed_shape_is_not_opened_by_what_is_merged_into_it():
    turtle = ":a a :A ; :p 1 ; :q 1, 2 ."
    shapes = [
        shape_of("sh:targetClass :A ; sh:closed true ; sh:ignoredProperties (rdf:type :p)"),
        shape_of("sh:targetClass :A ; sh:property [ sh:path :q ; sh:maxCount 1 ]"),
    ]
    found = score(
        [replace(one, name=None) for one in shapes], dataset_of(turtle), Tolerance(), Job()
    )
    assert pyshacl_results(triples_of(turtle), parsed(shapes_turtle(found, NAMES))).total() == 3


def test_a_severity_and_a_message_survive():
    warning = shape_of('sh:targetClass :A ; sh:class :B ; sh:severity sh:Warning ; sh:message "m"')
    plain = sh.Shape(frozenset({sh.Class(EX.C)}), targets=warning.targets)
    found = score([warning, plain], dataset_of(":a a :A ."), Tolerance(), Job())
    shapes = shapes_in(shapes_turtle(found, NAMES))
    assert (shapes[EX.Shape], shapes[EX.AShape]) == (warning, plain)
    assert (shapes[EX.Shape].severity, shapes[EX.Shape].messages) == (SH.Warning, ('"m"',))


def test_labels_stay_text(found):
    names, label = Names(PREFIXES, "en"), 'x" ; sh:deactivated true ; sh:name "\\'
    names.add_labels((term, RDFS.label, literal(label)) for term in (EX.Person, EX.id))
    triples = parsed(shapes_turtle([found["Person: id maxCount 1"]], names))
    assert (EX.PersonShape, RDFS.label, literal(label)) in triples
    assert [value for _, verb, value in triples if verb == SH.name] == [literal(label)]
    assert SH.deactivated not in {predicate for _, predicate, _ in triples}


@pytest.mark.parametrize(
    ("name", "pack", "unpack"),
    [
        ("s.ttl", str.encode, bytes.decode),
        ("s.ttl", lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"), bytes.decode),
        (
            "s.ttl.gz",
            lambda text: gzip.compress(text.encode()),
            lambda raw: gzip.decompress(raw).decode(),
        ),
    ],
    ids=["plain", "windows", "compressed"],
)
def test_an_existing_file_keeps_its_text_and_gains_what_it_lacks(
    found, tmp_path, name, pack, unpack
):
    path = tmp_path / name
    path.write_bytes(pack(HERS))
    before = unpack(path.read_bytes())
    candidates = chosen(found, "Person: id maxCount 1", "Person: id minCount 1")
    assert export_shapes(candidates, NAMES, path) == 1
    after = unpack(path.read_bytes())
    assert after.startswith(before)
    assert after.count("sh:maxCount") == after.count("@prefix sh:") == 1
    assert after.count("\r\n") == (after.count("\n") if "\r" in before else 0)
    assert shapes_in(after)[EX.PersonShape].constraints == {sh.on_path(EX.id, sh.MinCount(1))}


@pytest.mark.parametrize("name", ["shapes.ttl", "shapes.nt"])
def test_exporting_again_changes_nothing(found, tmp_path, name):
    path, candidates = tmp_path / name, list(found.values())
    assert export_shapes(candidates[::2], NAMES, path)
    assert export_shapes(candidates, NAMES, path)
    written = path.read_bytes()
    assert export_shapes(candidates, NAMES, path) == 0
    assert path.read_bytes() == written
    assert (b"@prefix" in written) == name.endswith(".ttl")


def test_a_later_export_extends_the_same_node_shape(found, tmp_path):
    path = tmp_path / "shapes.ttl"
    for text in ("Person: id minCount 1", "Person: age minCount 1"):
        export_shapes([found[text]], NAMES, path)
    [shape] = shapes_in(path.read_text()).values()
    assert {one.shape.path for one in shape.constraints} == {EX.id, EX.age}


@pytest.mark.parametrize(
    "hers",
    [
        ":PersonShape sh:targetClass :Person ; sh:closed true .",
        ":PersonShape sh:targetClass :Person ; sh:deactivated true .",
        ":PersonShape sh:targetClass :Student ; sh:class :Person .",
        ":PersonShape sh:targetClass :Person ; sh:class :Agent . :Other sh:node :PersonShape .",
        "@prefix : <urn:other:> . <http://example.org/PersonShape> a :Note .",
    ],
)
def test_a_shape_of_hers_with_the_same_name_keeps_its_meaning(found, tmp_path, hers):
    path = tmp_path / "shapes.ttl"
    path.write_text(HEADER + hers)
    candidate = found["Person: id minCount 1"]
    export_shapes([candidate], NAMES, path)
    assert shapes_in(path.read_text()) == shapes_in(HEADER + hers) | {
        EX.PersonShape2: candidate.shape
    }


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("shapes.ttl", HEADER + ":a :b", "cut off"),
        ("shapes.ttl", f'<rdf:RDF xmlns:rdf="{RDF}"/>', "Turtle or N-Triples"),
        ("shapes.jsonld", None, "Turtle or N-Triples"),
        ("shapes.ttl.gz", None, "not compressed"),
    ],
)
def test_a_file_that_cannot_take_shapes_is_left_alone(found, tmp_path, name, content, reason):
    path = tmp_path / name
    if content:
        path.write_text(content)
    with pytest.raises(InputError, match=reason):
        export_shapes(found.values(), NAMES, path)
    assert (path.read_text() if path.exists() else None) == content
