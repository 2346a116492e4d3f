# ruff: noqa: F401, F811
import json

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from miner.search.evolution.grammars.starters import starters
from miner.search.evolution.settings import DEFAULT_GRAMMAR
from tests.support.evolving import HAS_TYPE, shipped
from tests.support.window import LEFT, PLAIN, click, new_user, user, wait_until


@pytest.fixture
def tab(user):
    return user.start().open_tab("evolve")


def start_from(tab, title):
    menu = tab.workbench.new_button.menu()
    (action,) = [action for action in menu.actions() if action.text() == title]
    before = len(tab.picker.own)
    QTimer.singleShot(
        50, lambda: QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())
    )
    click(tab.workbench.new_button)
    wait_until(lambda: len(tab.picker.own) > before)


def rename(user, tab, name):
    click(tab.workbench.rename_button)
    dialog = user.dialog
    field = dialog.findChild(QLineEdit)
    user.type(field, name)
    QTest.keyClick(field, Qt.Key.Key_Return)
    user.settle()


def test_a_new_grammar_starts_from_a_template_and_never_overwrites_her_text(user, tab):
    title, _, text = starters()[0]
    start_from(tab, title)
    assert tab.editor.text == text
    QTest.keyClicks(tab.editor, "# mine ")
    start_from(tab, title)
    assert tab.picker.own == {title: f"# mine {text}", f"{title} (2)": text}
    user.press("run")
    assert "Capital SubClassOf City" not in user.cells()
    assert any("at least one Country" in cell for cell in user.cells())


def test_her_grammars_are_renamed_deleted_and_kept_between_starts(user, tab, new_user):
    first, second = starters()[:2]
    assert not tab.workbench.rename_button.isEnabled()
    assert not tab.workbench.delete_button.isEnabled()
    start_from(tab, first.title)
    rename(user, tab, "subclass")
    assert "already named" in user.notice() and tab.picker.currentText() == first.title
    rename(user, tab, "<b>Links</b> & more")
    start_from(tab, second.title)
    click(tab.workbench.delete_button)
    assert tab.picker.grammar == (shipped(DEFAULT_GRAMMAR), DEFAULT_GRAMMAR)
    assert tab.picker.findText(second.title) < 0
    user.settle()
    user.take_up("latest", "Bring it back")
    assert tab.picker.grammar == (second.text, second.title)
    click(tab.workbench.delete_button)
    tab.picker.setCurrentText("<b>Links</b> & more")
    tab.editor.insertPlainText("# no\N{NO-BREAK SPACE}break\n")
    user.window.documents.projects.keeper.close()

    later = new_user().start().open_tab("evolve")
    assert later.picker.own == {"<b>Links</b> & more": f"# no\N{NO-BREAK SPACE}break\n{first.text}"}
    assert later.picker.currentText() == "<b>Links</b> & more"


def test_the_only_grammar_of_an_earlier_project_comes_back_as_her_own(
    user, tab, new_user, tmp_path
):
    user.will_choose(path := tmp_path / "work.axiomine")
    user.pick("save project")
    stored = json.loads(path.read_text())
    stored["settings"]["evolve"] = {"grammar": HAS_TYPE, "grammar_name": "subclass"}
    (earlier := tmp_path / "earlier.axiomine").write_text(json.dumps(stored))
    later = new_user().start(earlier).open_tab("evolve")
    assert later.picker.own == {"subclass (2)": HAS_TYPE} and later.editor.text == HAS_TYPE


def test_more_like_a_row_of_a_survey_is_written_and_run(user):
    user.start().open_tab("survey")
    user.press("run")
    user.select("Capital SubClassOf City")
    user.key(Qt.Key.Key_L)
    tab = user.window.centre.current
    assert tab.picker.currentText() == "Like Capital SubClassOf City" and tab.editor.isVisible()
    assert '<Class> " SubClassOf " <Class>' in tab.editor.text
    user.press("run")
    assert user.session.runs.current.title == "Evolution of Like Capital SubClassOf City"
    assert "Capital SubClassOf City" in user.cells()


def test_more_like_a_validated_shape_is_a_link_in_its_evidence(user):
    user.start().open_tab("survey")
    user.press("run")
    user.pick("accept sure")
    validating = user.open_tab("validate")
    assert not user.window.commands["more like this"].isEnabled()
    click(validating.accepted_button)
    user.settle()
    validating.tree.setCurrentIndex(validating.tree.verdicts.index(0, 0))
    user.settle()
    user.follow(user.window.evidence.summary, "Find more like this")
    tab = user.window.centre.current
    wait_until(lambda: tab.preview)
    assert "sh:target" in tab.editor.text and tab.preview.samples and not tab.preview.marks
