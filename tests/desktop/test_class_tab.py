"""Run on a class, and the run that each tab shows."""

import threading

from desktop.methods.class_tab import Mode
from desktop.navigation import Place
from miner import Miner
from miner.syntax.names import PROPERTY_KINDS, Kind
from miner.syntax.statements import id_of
from tests.support.window import CONTROL, click, wait_until


def ids_in_table(user):
    return [id_of(candidate.statement) for candidate in user.session.runs.candidates]


def test_run_gives_what_the_api_gives_in_full(user, library):
    user.start(*library).run_on("Book")
    expected = Miner(library.data, library.ontology).mine("Book", full=True)
    assert ids_in_table(user) == [candidate.id for candidate in expected]
    assert user.window.centre.heading.text() == "All about Book"
    assert any(cell.startswith("Book, title") for cell in user.cells())


def test_several_selected_classes_are_one_run_whose_settings_come_back(user, library):
    user.start(*library).select_class("Book")
    user.select_class("Person", CONTROL)
    user.press("run")
    selected, centre = user.session.selected_classes, user.window.centre
    (past,) = user.session.runs.history
    assert len(selected) == 2 and past.run.settings["classes"] == list(selected)
    user.mine("Novel")
    centre.reuse_settings(past)
    assert user.session.selected_classes == selected and centre.current.mode == Mode.CLASS


def test_support_and_depth_are_under_expert(user, library):
    tab = user.start(*library).open_tab("mine")
    assert not tab.support.isVisible() and not tab.max_depth.isVisible()
    click(tab.fold)
    assert tab.support.isVisible() and tab.max_depth.isVisible() and tab.sampling.isVisible()


def test_each_tab_shows_its_own_last_run(user, library):
    heading = user.start(*library).window.centre.heading
    user.run_on("Book")
    of_book = user.cells()
    user.open_tab("survey")
    assert user.cells() == [] and heading.text() == "" and "survey" in user.table.hint
    user.press("run")
    surveyed = user.cells()
    user.open_tab("validate")
    user.open_tab("mine")
    assert user.cells() == of_book and heading.text() == "All about Book"
    user.open_tab("survey")
    assert user.cells() == surveyed != of_book


def test_a_tab_comes_back_to_the_past_run_that_was_chosen_in_it(user, library):
    user.start(*library).run_on("Book")
    user.run_on("Novel")
    user.window.centre.show_past(user.session.runs.history[0])
    user.open_tab("score")
    user.open_tab("mine")
    assert user.window.centre.heading.text() == "All about Book"


def test_the_run_on_a_property_belongs_to_the_class_tab(user, library):
    user.start(*library)
    title = user.session.workspace.names.resolve("title", *PROPERTY_KINDS)
    user.session.navigation.visit(Place((title,), Kind.DATA_PROPERTY))
    user.press("run")
    user.open_tab("survey")
    assert user.session.runs.current is None
    user.open_tab("mine")
    assert user.window.centre.heading.text() == "Axioms of title"


def test_a_search_goes_on_when_another_tab_is_opened(user, library):
    user.start(*library).run_on("Book")
    found, may_end = list(user.session.runs.candidates), threading.Event()
    centre, runs = user.window.centre, user.session.runs

    def slow(job):
        yield found[0]
        may_end.wait(60)
        yield from found[1:]

    user.open_tab("survey")
    user.search("survey", slow)
    wait_until(lambda: runs.candidates)
    centre.focus_tab("mine")
    assert centre.heading.text() == "Still running on the Survey tab: Survey"
    may_end.set()
    user.settle()
    assert centre.heading.text() == "All about Book"
    assert runs.history[-1].run.complete and len(runs.history[-1].run.candidates) == len(found)
