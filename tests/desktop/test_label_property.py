import json

import pytest

from miner.errors import InputError
from miner.syntax.names import Kind
from miner.workflows.projects.project import read_project
from tests.desktop.test_walk import connect
from tests.support.graphs import EX
from tests.support.servers import oxigraph
from tests.support.window import click, click_index


@pytest.fixture
def named_library(library):
    with library.ontology.open("a", encoding="utf-8") as file:
        file.write(':Poem :name "Verse" . :Work :nickname "Opus" ; :note "' + "Long. " * 30 + '" .')
    with library.data.open("a", encoding="utf-8") as file:
        file.write(':person1 :name "Ada <b>"@en, "Aida"@it ; rdfs:label "P1" .')
        file.write(':person2 rdfs:label "Second" . :person3 :name "Bea" .')
        file.write(':book1 :pages 120 ; :printed "1999-01-01" ; :site "https://b.example/" .')
    return library


def choose(user, caption):
    """Chooses a label property, and returns the captions of all that were offered."""
    user.pick("label property")
    view = user.dialog.list
    offered = [view.topLevelItem(row).text(0) for row in range(view.topLevelItemCount())]
    click_index(view, view.model().index(offered.index(caption), 0))
    click(user.dialog.apply_button)
    user.settle()
    return offered


def people(user):
    user.raise_pane("Entities")
    user.select_class("Person")
    labels = {hit.term: hit.label for hit in user.raise_pane("Individuals").list.hits}
    return [labels[EX[f"person{number}"]] for number in (1, 2, 3, 4)]


USUAL = ["P1", "Second", "person3", "person4"]
BY_NAME = ["Ada <b>", "Second", "Bea", "person4"]


@pytest.mark.parametrize("place", ["file", "endpoint"])
@pytest.mark.parametrize("has_looked", [False, True])
def test_she_chooses_the_property_that_names_things(
    user, named_library, tmp_path, request, place, has_looked
):
    user.start(*named_library)
    if place == "endpoint":
        serving = oxigraph(tmp_path)
        server = serving.__enter__()
        request.addfinalizer(lambda: serving.__exit__(None, None, None))
        server.load(named_library.data)
        connect(user, server.address, "server")
    if has_looked:  # so an endpoint's usual labels are already fetched
        assert people(user) == USUAL
    assert choose(user, "name") == ["The usual labels", "name", "title", "nickname"]
    assert people(user) == BY_NAME
    assert user.window.classes.model.index_of(EX.Poem).data() == "Verse"
    assert user.session.workspace.names.resolve("Bea", Kind.INDIVIDUAL) == EX.person3
    for text, term in (("vers", EX.Poem), ("ada", EX.person1)):
        user.find(text)
        assert user.session.navigation.place.term == term
    choose(user, "The usual labels")
    assert people(user) == USUAL


def test_the_choice_is_kept_for_that_ontology_alone(new_user, named_library, write, tmp_path):
    first = new_user().start(*named_library)
    choose(first, "name")
    first.pick("reload")
    first.pick("quit")
    later = new_user().start(named_library.ontology)
    assert people(later) == BY_NAME
    later.will_choose(project := tmp_path / "work.axiomine")
    later.pick("save project")
    later.will_choose(write("other.ttl", ":Person a owl:Class ."))
    later.press("open")
    assert people(later) == USUAL
    document = json.loads(project.read_text())
    assert document["label_property"] == EX.name
    for damaged in (3, "name", "<a> } DROP ALL <b>"):
        project.write_text(json.dumps(document | {"label_property": damaged}))
        with pytest.raises(InputError, match="damaged"):
            read_project(project)


def test_the_choice_changes_neither_the_advice_nor_the_exported_shapes(user, library, tmp_path):
    def advice_and_shapes(path):
        user.press("run")
        advice = {
            candidate.statement: (candidate.review.recommended, candidate.review.hidden_as)
            for candidate in user.session.runs.candidates
        }
        user.will_choose(path)
        user.press("export shapes")
        shapes = user.dialog.text.toPlainText()
        click(user.dialog.cancel_button)
        return advice, shapes

    with library.ontology.open("a", encoding="utf-8") as file:
        file.write(':Book :name "Short novel" . :Novel :name "Tale" . :title :name "heading" .')
    user.start(*library).open_tab("survey")
    user.press("run")
    user.select(next(text for text in user.cells() if "title" in text))
    user.press("accept")
    before = advice_and_shapes(tmp_path / "shapes.ttl")
    choose(user, "name")
    assert any("Tale" in text for text in user.cells())
    assert advice_and_shapes(tmp_path / "shapes.ttl") == before
