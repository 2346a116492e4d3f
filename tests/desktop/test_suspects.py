"""The list in the Validate tab."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.support.graphs import HEADER
from tests.support.towns import EX, written
from tests.support.window import CONTROL, LEFT, PLAIN, click, click_index, new_user, user

__all__ = ["new_user", "user"]

FAULTS = [("t7", ":population", '"2091"'), ("t9", ":code")]
FAULTS += [(f"t{n}", ":site", '""') for n in range(60)]


def listed(user):
    tab = user.open_tab("validate")
    bar = tab.pages.tabBar()
    QTest.mouseClick(bar, LEFT, PLAIN, bar.tabRect(1).center())
    user.press("run")
    return tab.suspects


def nodes(pane):
    return [entry.node for entry in pane.list.entries]


def select(user, pane, row):
    click_index(pane.list, pane.list.model().index(row))
    pane.list.setFocus()
    user.settle()


def test_listing_inspecting_and_exporting(user, tmp_path):
    pane = listed(user.start(None, written(tmp_path, FAULTS)))
    assert nodes(pane) == ["60 nodes", "t7", "t9"]
    assert pane.details.lines.topLevelItemCount() == 60
    select(user, pane, 1)
    first = pane.details.lines.topLevelItem(0)
    assert (first.text(0), first.text(1)) == ("population", '"2091"')
    user.key(Qt.Key.Key_C, CONTROL)
    assert QApplication.clipboard().text() == f"{EX}t7"
    user.type(pane.filter, "missing")
    assert nodes(pane) == ["t9"]
    click(pane.dismiss_button)
    for suffix in pane.exports:
        user.will_choose(path := tmp_path / f"out{suffix}")
        pane.exports[suffix].trigger()
        user.settle()
        text = path.read_text(encoding="utf-8")
        assert f"{EX}t7" in text and "No value" not in text


def test_a_node_is_named_once_and_its_finding_is_the_evidence(user, tmp_path):
    user.start(None, written(tmp_path, [("t7", ":population", '"2091"'), ("t7", ":code")]))
    pane, window = listed(user), user.window
    assert nodes(pane) == ["t7", "t7"]
    names = [pane.list.links.spots_in(pane.list.model().index(row))[0][0] for row in (0, 1)]
    assert [area.isEmpty() for area in names] == [False, True]
    assert window.evidence.isAncestorOf(pane.details) and not pane.details.visibleRegion().isEmpty()
    user.type(pane.filter, "no such words")
    assert pane.details.visibleRegion().isEmpty()
    user.open_tab("survey")
    user.press("run")
    assert not window.evidence.summary.visibleRegion().isEmpty()


def test_a_dismissal_is_kept_with_the_project_and_can_be_taken_back(new_user, tmp_path):
    user = new_user().start(None, written(tmp_path, FAULTS))
    pane = listed(user)
    select(user, pane, 1)
    user.key(Qt.Key.Key_Delete)
    assert nodes(pane) == ["60 nodes", "t9"] and pane.list.selected[0].node == "t9"
    user.will_choose(project := tmp_path / "work.axiomine")
    user.window.documents.projects.save_as()
    user.settle()

    pane = listed(new_user().start(project))
    assert nodes(pane) == ["60 nodes", "t9"] and "1 dismissed" in pane.summary.text()
    click(pane.dismissed_box)
    assert nodes(pane) == ["t7"]
    click(pane.dismiss_button)
    click(pane.dismissed_box)
    assert nodes(pane) == ["60 nodes", "t7", "t9"]


def test_the_open_shapes_are_used(user, tmp_path):
    (shapes := tmp_path / "shapes.ttl").write_text(
        HEADER + "[] sh:targetClass :Town ; sh:path :population ; sh:minInclusive 2010 ."
    )
    tab = user.start(None, written(tmp_path)).open_tab("validate")
    user.will_choose(shapes)
    click(tab.open_button)
    user.settle()
    pane = listed(user)
    assert nodes(pane) == ["t0"]
    click(pane.with_shapes)
    user.press("run")
    assert nodes(pane) == [] and pane.summary.text() == "No suspects."
