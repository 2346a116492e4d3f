"""The nearest forms that hold, for statements that the atlas's data breaks."""

import pytest

from miner.jobs import Job
from miner.model.candidates import Tolerance
from miner.review.weakening import Way, nearest_forms
from miner.syntax.axiom_list import parse_typed_axiom
from miner.syntax.display import display_text
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import open_workspace
from tests.support.atlas import Atlas, facts, without
from tests.support.shacl import shape_of

TWELVE = range(12)
VILLAGES = [
    line for n in TWELVE for line in (f":country{n} :capital :v{n} .", f":v{n} a :Village .")
]


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    atlas = Atlas.written(tmp_path_factory.mktemp("atlas"), "")
    decimals = [f":country{number} :area 0.5 ." for number in TWELVE]
    lines = without(without(facts(), "carCode", TWELVE), "area", TWELVE)
    atlas.set_data([*lines, *VILLAGES, *decimals, ":country0 :capital :city1 .", ":v0 a :City ."])
    return open_workspace(atlas.ontology, DataSource((str(atlas.data),)), Job())


def offered(statement, workspace):
    forms = nearest_forms(statement, workspace.dataset, Tolerance(), Job())
    return {way: display_text(form.statement, workspace.names) for way, form in forms}


@pytest.mark.parametrize(
    ("broken", "way", "expected"),
    [
        ("capital Range City", Way.WIDER_CLASS, "capital Range Settlement"),
        ("capital Range City", Way.UNION, "capital Range City or Village"),
        ("Settlement SubClassOf City", Way.UNION, "Settlement SubClassOf City or Village"),
        ("area Range xsd:integer", Way.UNION, "area Range xsd:decimal or xsd:integer"),
        ("Functional: capital", Way.LOOSER_BOUND, "owl:Thing SubClassOf capital max 3"),
        ("Country SubClassOf capital max 1", Way.LOOSER_BOUND, "Country SubClassOf capital max 3"),
        ("Country SubClassOf capital min 4", Way.LOOSER_BOUND, "Country SubClassOf capital min 1"),
        (
            "Country SubClassOf carCode some xsd:string",
            Way.OPTIONAL,
            "Country SubClassOf carCode only xsd:string",
        ),
        ("City EquivalentTo Settlement", Way.PART, "City SubClassOf Settlement"),
        ("area Range xsd:decimal[>= 1000]", Way.LOOSER_BOUND, "area Range xsd:decimal[>= 0.5]"),
    ],
)
def test_an_axiom_gives_way(workspace, broken, way, expected):
    assert offered(parse_typed_axiom(broken, workspace.names), workspace)[way] == expected


def test_an_axiom_with_one_exception_holds_as_a_shape(workspace):
    axiom = parse_typed_axiom("City DisjointWith Village", workspace.names)
    ((way, form),) = nearest_forms(axiom, workspace.dataset, Tolerance(), Job())
    assert (way, form.kind, form.counts.exceptions) == (Way.SHAPE, "shape", 1)


@pytest.mark.parametrize(
    ("path", "broken", "expected"),
    [
        ("capital", "sh:maxCount 1", "sh:maxCount 2"),  # one country in 54 may have three
        ("capital", "sh:class :City", "sh:or ([ sh:class :City ] [ sh:class :Village ])"),
        ("area", "sh:minInclusive 1000", "sh:minInclusive 0.5"),
        ("carCode", "sh:minCount 1", None),
    ],
)
def test_a_shape_gives_way(workspace, path, broken, expected):
    def shape(constraint):
        return shape_of(f"sh:targetClass :Country ; sh:property [ sh:path :{path} ; {constraint} ]")

    forms = nearest_forms(shape(broken), workspace.dataset, Tolerance(), Job())
    assert [form.statement for _, form in forms[:1]] == ([shape(expected)] if expected else [])
