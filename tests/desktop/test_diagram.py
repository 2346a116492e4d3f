"""The diagram in the window, through clicks and keys."""

from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QImage, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import miner
from miner.reports.run_file import read_run
from miner.reports.schema.layout import FONT_SIZE, text_width
from miner.reports.schema.schema import Standing
from miner.workflows.schema.schemas import schema_of
from tests.support.graphs import EX
from tests.support.window import LEFT, PLAIN, click

AUTHOR = "written by [1..*]"


def switch_to(user, number):
    views = user.window.centre.views
    QTest.mouseClick(views, LEFT, PLAIN, views.tabRect(number).center())
    user.settle()


@pytest.fixture
def view(reader):
    assert reader.window.centre.views.pane is None
    switch_to(reader, 1)
    return reader.window.centre.views.pane.view


def spot(view, text):
    return next(spot for spot in view.spots if spot.text == text)


def press(user, view, text):
    QTest.mouseClick(
        view.viewport(), LEFT, PLAIN, view.mapFromScene(QRectF(*spot(view, text).rect).center())
    )
    user.settle()


def classes(view):
    return {box.head.text for box in view.diagram.boxes}


def test_she_accepts_rejects_and_undoes_from_the_diagram(reader, view):
    assert view.diagram.focus == [EX.Book] and not reader.table.isVisible()
    assert {"Book", "Work", "Person", "Publisher"} <= classes(view) - {"Poem"} == classes(view)
    places = [box.rect for box in view.diagram.boxes]
    press(reader, view, AUTHOR)
    assert spot(view, AUTHOR).line.standing == Standing.SUGGESTED
    shown = reader.window.centre.candidates.inspected()
    assert (
        shown.row.counts.confirmations == 39
        and not reader.window.evidence.visibleRegion().isEmpty()
    )
    reader.key(Qt.Key.Key_A)
    assert [spot.text for spot in view.marked] == [AUTHOR]
    assert spot(view, AUTHOR).line.standing == Standing.ACCEPTED
    assert [box.rect for box in view.diagram.boxes] == places
    reader.pick("undo")
    assert spot(view, AUTHOR).line.standing == Standing.SUGGESTED
    reader.key(Qt.Key.Key_R)
    assert AUTHOR not in [spot.text for spot in view.spots] and reader.session.decisions.rejected()
    switch_to(reader, 0)
    assert reader.table.hasFocus() and not view.isVisible()


def test_a_click_finds_a_row_that_the_table_hides(reader, view):
    reader.show("Rejected")
    press(reader, view, AUTHOR)
    reader.press("accept")
    assert spot(view, AUTHOR).line.standing == Standing.ACCEPTED


def test_she_walks_to_a_class_and_widens(reader, view):
    press(reader, view, "Work")
    assert reader.session.selected_classes == (EX.Work,) and view.diagram.focus == [EX.Work]
    assert "Poem" in classes(view) and "Person" not in classes(view)
    assert not reader.window.commands["accept"].isEnabled()
    QTest.keyClick(reader.window.centre.views.pane.reach, Qt.Key.Key_Down)
    reader.settle()
    assert "Person" in classes(view)
    press(reader, view, AUTHOR)
    reader.select_class("Person")
    assert view.diagram.focus == [EX.Person] and not reader.window.commands["accept"].isEnabled()


def test_the_keyboard_reaches_every_line(reader, view):
    reached = set()
    for _ in view.spots:
        reader.key(Qt.Key.Key_Down)
        reached.add(view.marked[0].rect)
    assert reached == {spot.rect for spot in view.spots}


def test_zoom_and_pan(reader, view):
    fitted, at = view.zoom, QPointF(300, 200)
    turn = (QPoint(), QPoint(0, 720), Qt.MouseButton.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase)
    QApplication.sendEvent(view.viewport(), QWheelEvent(at, at, *turn, False))
    assert view.zoom > 3 * fitted
    before, selected = view.mapToScene(0, 0), reader.table.current()
    QTest.mousePress(view.viewport(), LEFT, PLAIN, QPoint(300, 200))
    QTest.mouseMove(view.viewport(), QPoint(260, 170))
    QTest.mouseRelease(view.viewport(), LEFT, PLAIN, QPoint(260, 170))
    assert view.mapToScene(0, 0).y() > before.y() and reader.table.current() is selected
    click(reader.window.centre.views.pane.buttons[-1])
    assert view.zoom == pytest.approx(fitted)


def test_the_export_menu(reader, view, tmp_path):
    press(reader, view, AUTHOR)
    reader.press("accept")
    files = {
        "a.svg": "diagram",
        "a.png": "diagram",
        "a.html": "page",
        "a.shex": "shex",
        "a.json": "run",
    }
    for name, kind in files.items():
        reader.will_choose(tmp_path / name)
        reader.pick(f"export {kind}")
    svg, image = ElementTree.parse(tmp_path / "a.svg").getroot(), QImage(str(tmp_path / "a.png"))
    assert {"✓", AUTHOR, "Book", "40"} <= {element.text for element in svg.findall(".//{*}text")}
    assert image.width() == 2 * int(svg.get("width"))
    assert len({image.pixel(x, image.height() // 3) for x in range(image.width())}) > 2
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "✓&nbsp;1..*" in page and "of book1" in page
    assert ":author { :author @:PersonInstance + }" in (tmp_path / "a.shex").read_text(
        encoding="utf-8"
    )
    stored = schema_of(read_run(tmp_path / "a.json")).lines[EX.Book]
    assert [line.name for line in stored if line.standing == Standing.ACCEPTED] == ["written by"]


def test_it_follows_the_workspace(user, library):
    switch_to(user, 1)
    view = user.window.centre.views.pane.view
    assert not view.spots and "Open an ontology" in view.hint
    user.start(*library)
    assert {"Work", "Book", "Poem", "Novel", "Person", "Publisher"} == classes(view)
    press(user, view, "title")
    assert user.session.navigation.place.term == EX.title


def test_text_is_no_wider_than_its_room(qapp):
    font = QFont("DejaVu Sans")
    font.setPixelSize(10 * FONT_SIZE)
    for text in [*map(chr, range(32, 127)), "Größe", "Население", "Ελλάδα", "œuvre…"]:
        assert QFontMetricsF(font).horizontalAdvance(text) / 10 <= text_width(text) + 0.2, text


def test_what_she_saves_becomes_the_ontologys(reader, view):
    press(reader, view, AUTHOR)
    reader.press("accept")
    reader.press("save")
    click(reader.dialog.save_button)
    reader.settle()
    assert spot(view, AUTHOR).line.standing == Standing.STATED


def test_a_run_file_is_drawn_without_its_data(user, library, tmp_path):
    miner.Miner(library.data, library.ontology).mine("Book").save(tmp_path / "run.json")
    user.will_choose(tmp_path / "run.json")
    user.pick("open run")
    user.pick("diagram")
    boxes = user.window.centre.views.pane.view.diagram.boxes
    assert {("Book", "40"), ("Poem", "0")} <= {(box.head.text, box.size) for box in boxes}


def test_another_tab_starts_with_the_table(reader, view):
    reader.open_tab("score")
    assert reader.table.isVisible() and not view.isVisible()
