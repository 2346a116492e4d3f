import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.support.graphs import EX
from tests.support.window import CONTROL, click_index

SAMPLES = Path(__file__).parent / "samples"


def place_of(widget):
    """The part of the window in which the widget can be seen."""
    area = widget.visibleRegion().boundingRect()
    assert not area.isEmpty()
    return area.translated(widget.mapTo(widget.window(), widget.rect().topLeft()))


def assert_usual_layout(window):
    tree, description, centre, evidence = map(
        place_of, (window.classes.tree, window.description, window.centre, window.evidence)
    )
    assert tree.bottom() < description.top() and min(tree.height(), description.height()) > 180
    assert max(tree.right(), description.right()) < centre.left() < centre.right() < evidence.left()
    assert centre.width() > window.width() / 2


def test_the_description_and_the_evidence_are_seen_together(reader):
    reader.select(0)
    assert_usual_layout(reader.window)
    assert reader.page()[0] == "● Book" and reader.window.evidence.candidate
    individuals = reader.raise_pane("Individuals").list
    click_index(individuals, individuals.model().index(1))
    reader.settle()
    assert reader.page()[0] == "◆ book1"
    assert place_of(individuals).bottom() < place_of(reader.window.description).top()


@pytest.mark.parametrize(
    ("sample", "closed", "behind"),
    [("layout", "history", "Individuals"), ("stacked", "individuals", "Runs")],
)
def test_the_layout_of_a_release_gets_the_description_under_the_tree(
    home, new_user, sample, closed, behind
):
    (file := home / "settings/window.json").parent.mkdir()
    shutil.copy(SAMPLES / f"preferences-1-{sample}.json", file)
    user = new_user()
    user.settle()
    assert_usual_layout(user.window)
    assert [name for name, dock in user.window.docks.items() if dock.isHidden()] == [closed]
    assert place_of(user.raise_pane(behind)).bottom() < place_of(user.window.description).top()


def test_she_may_stack_the_description_with_the_evidence_and_they_take_turns(new_user, library):
    first = new_user()
    first.window.tabifyDockWidget(first.window.docks["evidence"], first.window.docks["description"])
    first.pick("quit")
    user = new_user().start(*library)
    user.mine("Book")
    user.select(next(text for text in user.cells() if "written by" in text))
    assert place_of(user.window.evidence) and user.window.description.visibleRegion().isEmpty()
    user.key(Qt.Key.Key_G, CONTROL)
    menu = QApplication.activePopupWidget()
    QTest.keyClick(menu, Qt.Key.Key_Return)
    user.settle()
    assert user.session.navigation.place.term in (EX.Book, EX.author)
    assert place_of(user.window.description) and user.window.evidence.visibleRegion().isEmpty()
    user.key(Qt.Key.Key_A)  # on a row whose evidence she cannot see
    assert not len(user.session.decisions)
