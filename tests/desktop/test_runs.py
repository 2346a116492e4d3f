"""The window, the command line and the API build the same run from the same request."""

import json

import pytest

from desktop.methods.class_tab import Mode
from miner import Miner
from tests.support.commands import axiomine
from tests.support.window import click, wait_until

AXIOMS = ("Book SubClassOf Novel", "Book SubClassOf Person", "Novel SubClassOf Book")
SHAPES = """
@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix : <http://example.org/> .
:A sh:targetClass :Book ; sh:class :Novel .
:B sh:targetClass :Book ; sh:property [ sh:path :title ; sh:minCount 1 ] .
"""


@pytest.fixture
def of_window(user, library, tmp_path):
    """Opens the library, and gives a function that exports the run in the table."""
    user.start(*library)

    def export():
        user.will_choose(path := tmp_path / "window.json")
        user.pick("export run")
        return json.loads(path.read_bytes())

    return export


@pytest.fixture
def of_command(library, tmp_path):
    def run(*arguments):
        path = tmp_path / "command.json"
        axiomine(*arguments, "--ontology", library.ontology, "--data", library.data, "-o", path)
        stored = json.loads(path.read_bytes())
        assert stored["candidates"] and stored["complete"]
        return stored

    return run


def test_mining(user, of_window, of_command):
    user.mine("Book")
    assert of_window() == of_command("mine", "--class", "Book")


def test_a_survey(user, of_window, of_command):
    user.open_tab("survey")
    user.press("run")
    assert of_window() == of_command("survey")


def test_a_definition(user, of_window, of_command):
    user.open_tab("mine").mode_box.setCurrentText(Mode.DEFINITION)
    user.mine("Book")
    assert of_window() == of_command("define", "--class", "Book")


def test_an_evolution(user, of_window, of_command):
    tab = user.open_tab("evolve")
    tab.picker.setCurrentText("complex-subclass")
    tab.expert.fields["recall"].setChecked(True)
    wait_until(lambda: tab.preview)
    user.type(tab.effort, "40")
    user.type(tab.expert.fields["population"], "10")
    user.press("run")
    options = ("--grammar", "complex-subclass", "--effort", "40", "--population", "10", "--recall")
    expected = of_command("evolve", *options)
    assert len(expected["generations"]) > 1 and set(expected["evolution"]) == {
        "checkpoint",
        "recall",
        "stop_reason",
    }
    assert any(candidate.get("elite") for candidate in expected["candidates"])
    assert of_window() == expected


def test_axioms_that_are_typed_one_by_one(user, of_window, of_command, tmp_path):
    tab = user.open_tab("score")
    for text in AXIOMS:
        user.type(tab.axiom, text)
        user.press("run")
    (listed := tmp_path / "axioms.txt").write_text("\n".join(AXIOMS))
    stored = of_window()
    assert stored["settings"].pop("axiom") == AXIOMS[-1]
    assert stored == of_command("score", listed)


def test_a_file_of_axioms_is_listed_in_the_order_of_the_printed_table(
    user, of_window, library, tmp_path
):
    (listed := tmp_path / "axioms.txt").write_text("\n".join(AXIOMS))
    user.will_choose(listed)
    click(user.open_tab("score").file_button)
    user.settle()
    table = axiomine("score", listed, "--ontology", library.ontology, "--data", library.data).out
    printed = [line.split()[0] for line in table.splitlines()[1 : 1 + len(AXIOMS)]]
    assert [candidate["id"] for candidate in of_window()["candidates"]] == printed
    assert user.cells()[0] == "Book SubClassOf Person"


def test_a_validation_by_the_api(of_command, library, tmp_path):
    """The window shows a validation in its own tree, and makes no run of it."""
    (shapes := tmp_path / "shapes.ttl").write_text(SHAPES)
    with pytest.warns(UserWarning, match="follow the ontology"):
        run = Miner(library.data, library.ontology).validate(shapes)
    run.save(path := tmp_path / "api.json")
    assert json.loads(path.read_bytes()) == of_command("validate", shapes)
