"""The modes of the Class tab."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from desktop.methods.class_tab import Mode
from desktop.state import columns
from desktop.widgets import dialogs
from tests.support.kinship import AUNT, MOTHER, kinship
from tests.support.window import click

PRECISION = next(one for one in columns.ALL if one.heading == "Precision")


@pytest.fixture
def kin(user, tmp_path):
    files = kinship(tmp_path)
    user.window.preferences.use_reasoner = False
    user.start(files.ontology, files.data)
    return files


def choose(user, mode):
    tab = user.open_tab("mine")
    QTest.keyClick(tab.mode_box, Qt.Key.Key_Home)
    for _ in range(list(Mode).index(mode)):
        QTest.keyClick(tab.mode_box, Qt.Key.Key_Down)
    assert tab.mode == mode
    return tab


def test_a_class_is_defined(user, kin):
    choose(user, Mode.DEFINITION)
    user.mine("Mother")
    assert (user.cells()[0], user.cells(PRECISION)[0]) == (MOTHER, "100%")
    assert not user.table.isColumnHidden(columns.ALL.index(PRECISION))


def test_the_nodes_on_the_wrong_side_are_listed(user, kin):
    aunts = kin.aunts.read_text().split()
    kin.aunts.write_text("\n".join([*aunts[1:], kin.others.read_text().split()[-1]]))
    tab = choose(user, Mode.EXAMPLES)
    user.type(tab.positive.field, str(kin.aunts))
    user.type(tab.name, "Aunt")
    user.press("run")
    best = user.select(AUNT)
    evidence = user.window.evidence
    assert evidence.tabs.tabText(0) == "Misses (2)"
    listed = evidence.misses.model()
    assert [listed.index(at, 1).data() for at in range(2)] == ["taken in", "left out"]
    assert f"Precision {best.fit.precision.percentage}" in evidence.summary.toPlainText()


def test_a_new_class_is_learnt_from_files_and_accepted(user, kin, monkeypatch):
    tab = choose(user, Mode.EXAMPLES)
    assert user.window.centre.obstacle() == "Choose a file of positive examples."
    monkeypatch.setattr(dialogs, "choose_file", lambda *_: kin.aunts)
    click(tab.positive.browse)
    user.type(tab.negative.field, str(kin.others))
    assert user.window.centre.obstacle() == "Name the class."
    user.type(tab.name, "Aunt")
    user.press("run")
    best = user.select(AUNT)
    user.key(Qt.Key.Key_A)
    assert list(user.session.decisions.in_force()) == [best.statement]

    past = user.session.runs.current
    user.type(tab.name, "Other")
    choose(user, Mode.CLASS)
    user.window.centre.reuse_settings(past)
    assert (tab.mode, tab.name.text(), tab.positive.path) == (Mode.EXAMPLES, "Aunt", str(kin.aunts))
    assert (tab.nesting.value(), tab.max_depth.value()) == (4, 1)


def test_an_expression_and_listed_nodes_are_mined(user, kin):
    tab = choose(user, Mode.EXPRESSION)
    user.type(tab.expression, "Man and chlid some Thing")
    tab.expression.popup.hide()
    user.press("run")
    assert "did you mean 'child'" in user.notice()
    user.type(tab.expression, "Man and child some Thing")
    tab.expression.popup.hide()
    user.press("run")
    user.show("All")
    assert "Man and (child some owl:Thing) SubClassOf spouse some Mother" in user.cells()

    choose(user, Mode.NODES)
    user.type(tab.nodes.field, str(kin.aunts))
    user.key(Qt.Key.Key_Return)
    assert any(text.endswith("more} SubClassOf Woman") for text in user.cells())
    saved = tab.settings()
    choose(user, Mode.CLASS)
    tab.restore(saved)
    assert tab.mode == Mode.NODES
