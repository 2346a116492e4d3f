"""`axiomine remove`, and `remove_axioms` in Python."""

import json
import shutil

import pytest
import rdflib

import miner
from miner.model.shape_parts import parts_said
from miner.syntax.shacl.reader import parse_shape
from tests.support.commands import axiomine
from tests.support.library import ONTOLOGY, data_text
from tests.support.ontologies import TURTLE, ZOO_AXIOMS, axiom, opened, written
from tests.support.removals import patched

KITTENS = f"{TURTLE}:Kitten rdfs:subClassOf :Cat .\n"


@pytest.fixture
def zoo(tmp_path):
    return written(tmp_path / "zoo.ttl", KITTENS)


@pytest.fixture(scope="module")
def surveyed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("surveyed")
    ontology, data = written(folder / "o.ttl", ONTOLOGY), written(folder / "d.ttl", data_text())
    axiomine("survey", "--ontology", ontology, "--data", data, "-o", folder / "run.json")
    return folder


def test_a_dry_run_shows_the_diff_that_a_real_one_makes(zoo):
    label = 'AnnotationAssertion(rdfs:label :Animal "bête"@fr)'
    arguments = ("remove", zoo, "--axiom", "Cat SubClassOf Animal", "--axiom", label)
    dry = axiomine(*arguments, "--dry-run")
    assert dry.err == f"no longer follows: Kitten SubClassOf Animal\n{zoo}: 2 axioms to remove\n"
    assert zoo.read_text("utf-8") == KITTENS
    assert axiomine(*arguments) == (0, "", dry.err.replace("to remove", "removed"))
    assert zoo.read_text("utf-8") == patched(KITTENS, dry.out)
    assert axiom("SubClassOf(:Cat :Animal)") not in opened(zoo).axioms and not opened(zoo).labels


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "say what to remove"),
        (("--id", "abc"), "--run and --id need each other"),
        (("--axiom", "Cat SubClassOf"), "--axiom 'Cat SubClassOf'"),
        (
            ("--axiom", "Kitten SubClassOf Cat", "--axiom", "Cat SubClassOf Kitten"),
            "cannot remove “Cat SubClassOf Kitten”: the ontology does not state it",
        ),
    ],
)
def test_an_error_is_one_line_and_changes_nothing(zoo, arguments, message):
    status, _, error = axiomine("remove", zoo, *arguments)
    assert (status, error.count("\n")) == (2, 1) and message in error
    assert zoo.read_text("utf-8") == KITTENS


@pytest.mark.parametrize("form", ["turtle", "xml", "json-ld", "shapes apart"])
def test_what_was_added_from_a_run_is_removed_by_its_ids(surveyed, tmp_path, form):
    path, run = shutil.copy(surveyed / "o.ttl", tmp_path / "o.owl"), surveyed / "run.json"
    if form != "shapes apart":
        rdflib.Graph().parse(surveyed / "o.ttl").serialize(path, format=form)
    before = opened(path).axioms
    chosen = [item for item in json.loads(run.read_text())["candidates"] if item["recommended"]]
    apart = ["--shapes-file"] if form == "shapes apart" else []
    assert (
        axiomine("add", path, "--run", run, "--id", *(item["id"] for item in chosen), *apart)[0]
        == 0
    )
    full = set().union(*map(held_parts, opened(path).shapes))
    axioms = [item for item in chosen if item["kind"] == "axiom"]
    shapes = [item for item in chosen if item["kind"] == "shape"][::2]
    result = axiomine(
        "remove", path, "--run", run, "--id", *(item["id"] for item in axioms + shapes)
    )
    assert result.status == 0, result.err
    gone = set().union(*(held_parts(parse_shape(item["text"])) for item in shapes))
    assert axioms and gone and opened(path).axioms == before
    assert set().union(*map(held_parts, opened(path).shapes)) == full - gone


def held_parts(shape):
    return {(target, part) for target in shape.targets for part in parts_said(shape)}


def test_python_replaces_an_axiom_and_warns_of_what_no_longer_follows(zoo):
    with pytest.warns(UserWarning, match="no longer follows: Kitten SubClassOf eats some"):
        diff = miner.remove_axioms(
            zoo, "Kitten SubClassOf Cat", replace_with=["Kitten SubClassOf Animal"]
        )
    assert zoo.read_text("utf-8") == patched(KITTENS, diff)
    assert opened(zoo).axioms == ZOO_AXIOMS | {axiom("SubClassOf(:Kitten :Animal)")}
    with pytest.raises(miner.AxiomineError, match="does not state it"):
        miner.remove_axioms(zoo, ["Kitten SubClassOf Cat"], dry_run=True)
