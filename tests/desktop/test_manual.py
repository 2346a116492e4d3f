import re
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextCursor, QTextDocument
from PySide6.QtTest import QTest

from desktop.frame import manual as manual_module
from desktop.frame.manual import Manual
from tests.support.window import LEFT, PLAIN, click, click_index

DOCS = Path(__file__).parents[2] / "docs"


def opened(user):
    user.key(Qt.Key.Key_F1)
    manual = user.window.findChild(Manual)
    assert manual.isVisible() and not user.dialog  # she can work while she reads
    return manual


def title_of(name):
    return (DOCS / name).read_text(encoding="utf-8").splitlines()[0].removeprefix("# ")


def open_page(manual, name):
    (item,) = manual.contents.findItems(title_of(name), Qt.MatchFlag.MatchExactly)
    click_index(manual.contents, manual.contents.indexFromItem(item))


def click_link(page, address):
    document = page.document()
    start = next(
        block.position() + piece.start
        for block in map(document.findBlockByNumber, range(document.blockCount()))
        for piece in block.textFormats()
        if piece.format.anchorHref() == address
    )
    cursor = QTextCursor(document)
    cursor.setPosition(start + 1)
    page.setTextCursor(cursor)
    QTest.mouseClick(page.viewport(), LEFT, PLAIN, page.cursorRect(cursor).center())


def headings_in_view(page):
    corners = QPoint(0, 2), page.viewport().rect().bottomRight()
    first, last = (page.cursorForPosition(corner).blockNumber() for corner in corners)
    blocks = map(page.document().findBlockByNumber, range(first, last + 1))
    return [block.text() for block in blocks if block.blockFormat().headingLevel()]


def test_every_link_of_the_manual_leads_to_its_place_and_every_image_shows(user):
    manual, followed = opened(user), 0
    page = manual.page
    assert page.toPlainText().startswith("Tutorial")
    for path in sorted(DOCS.glob("*.md")):
        text = path.read_text(encoding="utf-8")
        open_page(manual, path.name)
        for image in re.findall(r"!\[[^]]*]\(([^)]+)\)", text):
            shown = page.document().resource(QTextDocument.ResourceType.ImageResource, image)
            assert 300 < shown.width() < page.viewport().width()
        for address in sorted(set(re.findall(r"]\(([a-z-]+\.md(?:#[\w-]+)?|#[\w-]+)\)", text))):
            name, _, anchor = address.partition("#")
            click_link(page, address)
            assert page.toPlainText().startswith(title_of(name or path.name)), (path, address)
            assert manual.contents.currentItem().text() == title_of(name or path.name)
            if anchor:
                in_view = [re.findall(r"\w+", text.lower()) for text in headings_in_view(page)]
                assert anchor.split("-") in in_view, (path, address)
            click(manual.back_button)
            assert page.toPlainText().startswith(title_of(path.name))
            followed += 1
    assert followed > 30


def test_the_manual_asks_nothing_of_the_network(user, tmp_path, monkeypatch, listener):
    text = f"# Away\n\n![picture]({listener}a.png) [site]({listener}away.md) [up](../away.md)\n"
    (tmp_path / "away.md").write_text(text)
    monkeypatch.setattr(manual_module, "MANUAL", tmp_path)
    manual = opened(user)
    for caption in ("site", "up"):
        user.follow(manual.page, caption)
    assert manual.page.toPlainText().startswith("Away") and not manual.back_button.isEnabled()


def test_a_missing_manual_is_reported(user, tmp_path, monkeypatch):
    monkeypatch.setattr(manual_module, "MANUAL", tmp_path)
    user.pick("manual")
    assert "the manual is missing" in user.notice()
