"""The manual, shown from the Markdown pages that are installed with the application."""

import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QListWidget, QWidget

from desktop.widgets.controls import STRETCH, button, column, row
from desktop.widgets.rich_text import Page
from desktop.widgets.theme import code_font, colours, theme
from miner.errors import InputError
from miner.files.folders import MANUAL

_FIRST_PAGES = ("tutorial.md", "window.md", "review.md", "scores.md")  # the others go by title
_MARGIN = 16
_IMAGE = re.compile(r"!\[[^]]*]\((images/[\w-]+\.png)\)")
_MARKDOWN = (
    QTextDocument.MarkdownFeature.MarkdownDialectGitHub
    | QTextDocument.MarkdownFeature.MarkdownNoHTML
)


def show_manual(window: QWidget) -> None:
    """Open the manual beside the window, or bring it to the front if it is open."""
    manual = window.findChild(Manual) or Manual(window)
    manual.show()
    manual.raise_()
    manual.activateWindow()


class Manual(QDialog):
    """A window with the list of the manual's pages and one of them. Links lead only among those."""

    def __init__(self, parent: QWidget) -> None:
        titles = _titles()
        super().__init__(parent)
        self.setWindowTitle("Axiomine manual")
        self._names = list(titles)
        self._name = ""  # of the page that is shown
        self._behind: list[tuple[str, int]] = []  # each page that she left, and how far down
        self.contents = QListWidget()
        self.contents.setAccessibleName("Pages")
        self.contents.addItems(list(titles.values()))
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.page = Page("Manual")
        self.page.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.page.document().setDocumentMargin(_MARGIN)
        self.back_button = button("&Back", self._go_back)
        self.back_button.setShortcut("Alt+Left")
        buttons = row(self.back_button, STRETCH, button("Close", self.reject))
        self.setLayout(column(row(self.contents, self.page), buttons, margin=12))
        self.resize(1060, 660)
        self.contents.currentRowChanged.connect(lambda number: self._follow(self._names[number]))
        self.page.chosen.connect(self._follow)
        theme().changed.connect(self._show_again)
        self._show(self._names[0])
        self.page.setFocus()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._show_again()  # with its images at the new width

    def _follow(self, address: str) -> None:
        """Go to `page.md`, `page.md#heading` or `#heading`. Any other address is left alone."""
        link = QUrl(address)
        name = link.path() or self._name
        if link.scheme() or link.host() or name not in self._names:
            return
        self._behind.append((self._name, self.page.verticalScrollBar().value()))
        self._show(name)
        document = self.page.document()
        for block in _blocks(document):
            if block.blockFormat().headingLevel() and _anchor(block.text()) == link.fragment():
                self.page.setTextCursor(QTextCursor(block))
                self._scroll_to(int(document.documentLayout().blockBoundingRect(block).top()))
                break

    def _go_back(self) -> None:
        name, scrolled = self._behind.pop()
        self._show(name)
        self._scroll_to(scrolled)

    def _show_again(self) -> None:
        scrolled = self.page.verticalScrollBar().value()
        self._show(self._name)
        self._scroll_to(scrolled)

    def _show(self, name: str) -> None:
        self._name, document = name, self.page.document()
        text = (MANUAL / name).read_text(encoding="utf-8")
        document.setMarkdown(text, _MARKDOWN)
        for image in _IMAGE.findall(text):
            document.addResource(
                QTextDocument.ResourceType.ImageResource, image, self._fitted(image)
            )
        batch = QTextCursor(document)  # or each change of style would lay the page out again
        batch.beginEditBlock()
        _style(document)
        batch.endEditBlock()
        document.markContentsDirty(0, document.characterCount())  # to make room for the images
        self.page.moveCursor(QTextCursor.MoveOperation.Start)
        self._scroll_to(0)
        with QSignalBlocker(self.contents):
            self.contents.setCurrentRow(self._names.index(name))
        self.back_button.setEnabled(bool(self._behind))

    def _fitted(self, name: str) -> QImage:
        """Return an image no wider than the page. Qt's own scaling would garble its text."""
        image, density = QImage(str(MANUAL / name)), self.devicePixelRatio()
        width = min(image.width(), self.page.viewport().width() - 2 * _MARGIN)
        image = image.scaledToWidth(
            int(width * density), Qt.TransformationMode.SmoothTransformation
        )
        image.setDevicePixelRatio(density)
        return image

    def _scroll_to(self, height: int) -> None:
        # Qt lays out a long page bit by bit, and cannot scroll past what it has laid out.
        document = self.page.document()
        document.documentLayout().blockBoundingRect(document.lastBlock())
        bar = self.page.verticalScrollBar()
        bar.setMaximum(int(document.size().height()) - self.page.viewport().height())
        bar.setValue(height)


def _titles() -> dict[str, str]:
    """Return the title of each page by its file's name, in the order in which they are listed."""
    titles = {path.name: _title_of(path) for path in MANUAL.glob("*.md")}
    if not titles:
        raise InputError("the manual is missing from this installation", MANUAL)
    first = [name for name in _FIRST_PAGES if name in titles]
    others = sorted(titles, key=lambda name: titles[name].removeprefix("The ").casefold())
    return {name: titles[name] for name in (*first, *others)}


def _title_of(page: Path) -> str:
    return page.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")


def _anchor(heading: str) -> str:
    """Return the name by which a link leads to a heading, as GitHub makes it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


def _style(document: QTextDocument) -> None:
    """Give a page the spacing and the rules that Qt leaves out."""
    for block in _blocks(document):
        layout = block.blockFormat()
        if layout.headingLevel():
            layout.setTopMargin(18)
            layout.setBottomMargin(6)
        elif layout.hasProperty(QTextFormat.Property.BlockCodeFence):
            layout.setBackground(QColor(colours().window))
            layout.setNonBreakableLines(False)
        QTextCursor(block).setBlockFormat(layout)
        _style_code(block)
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            rules = frame.format()
            rules.setBorder(1)
            rules.setBorderCollapse(True)
            rules.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            rules.setBorderBrush(QColor(colours().border))
            rules.setCellPadding(5)
            rules.setTopMargin(6)
            rules.setBottomMargin(6)
            frame.setFormat(rules)


def _style_code(block: QTextBlock) -> None:
    """Give the code in a paragraph the window's font for code."""
    is_fenced = block.blockFormat().hasProperty(QTextFormat.Property.BlockCodeFence)
    for piece in block.textFormats():
        if is_fenced or piece.format.fontFixedPitch():
            cursor, code = QTextCursor(block), piece.format
            cursor.setPosition(block.position() + piece.start)
            cursor.setPosition(cursor.position() + piece.length, QTextCursor.MoveMode.KeepAnchor)
            code.setFont(code_font())
            cursor.setCharFormat(code)
