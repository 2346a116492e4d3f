"""Coloured Manchester syntax, as HTML and painted. Everything from the data is escaped."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from PySide6.QtCore import QEvent, QPoint, QRect, Qt, QUrl, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent, QMouseEvent, QPainter, QTextBlock, QTextCursor
from PySide6.QtWidgets import QLabel, QTextBrowser, QTextEdit, QWidget

from desktop.widgets.controls import tooltip
from desktop.widgets.links import follow, is_link
from desktop.widgets.theme import colours, theme
from desktop.widgets.views import Hinted
from miner.model.terms import Term, in_full, is_iri
from miner.syntax.tokens import Role, Token, plain_text

_COLOURED = (Role.KEYWORD, Role.QUANTIFIER, Role.CONNECTIVE, Role.LITERAL, Role.WARNING)
_MOST_IRIS = 8
_ENTITY = "entity:"


def span(text: str, colour: str = "", explanation: str = "", bold: bool = False) -> str:
    """Return plain text as HTML. `colour` names one of the theme's; `explanation` is a tooltip."""
    style = f"color: {getattr(colours(), colour)};" if colour else ""
    style += "font-weight: bold;" if bold else ""
    title = f' title="{escape(tooltip(explanation))}"' if explanation else ""
    return f'<span style="{style}"{title}>{escape(text)}</span>'


def link(address: str, text: str, explanation: str = "", style: str = "") -> str:
    """Return the HTML of a link. When it is clicked, a `Page` emits its address as `chosen`."""
    style = f"color: {colours().accent}; text-decoration: none; {style}"
    return f'<a href="{escape(address)}" style="{style}">{span(text, "", explanation)}</a>'


def tokens_html(tokens: Iterable[Token], colour: str = "text") -> str:
    """Return tokens as coloured HTML. In a `Page`, each name is a link to its entity."""
    parts = []
    for token in tokens:
        text, role, term = token
        ink = role if role in _COLOURED else colour
        if term and is_link(token):
            named = span(text, ink, in_full(term))
            parts.append(f'<a href="{_address_of(term)}" style="text-decoration: none">{named}</a>')
        else:
            parts.append(span(text, ink))
    return "".join(parts)


def _address_of(term: Term) -> str:
    """Return the address of a link to a term. It is in hex, so that Qt leaves it as it is."""
    return _ENTITY + term.encode(errors="surrogatepass").hex()


def _term_at(address: str) -> Term:
    return bytes.fromhex(address.removeprefix(_ENTITY)).decode(errors="surrogatepass")


def tokens_tooltip(tokens: Sequence[Token]) -> str:
    """Return a tooltip with the whole text, and the IRI behind each name."""
    iris = {token.term: token.text for token in tokens if token.term and is_iri(token.term)}
    lines = [f"{name}: {in_full(term)}" for term, name in list(iris.items())[:_MOST_IRIS]]
    return tooltip("\n".join([plain_text(tokens), "", *lines]))


def wrapped(
    tokens: Iterable[Token], metrics: QFontMetrics, width: int, most_lines: int
) -> list[list[Token]]:
    """Break tokens into lines at spaces, but not inside a name. The last takes all that is left."""
    words: list[list[Token]] = [[]]
    for token in tokens:
        words[-1].append(token)
        if token.text.endswith(" "):
            words.append([])
    lines: list[list[Token]] = [[]]
    used = 0
    for word in filter(None, words):
        advance = sum(metrics.horizontalAdvance(token.text) for token in word)
        gap = metrics.horizontalAdvance(" ") if word[-1].text.endswith(" ") else 0
        if used and used + advance - gap > width and len(lines) < most_lines:
            lines.append([])
            used = 0
        lines[-1] += word
        used += advance
    return lines


def paint_lines(
    painter: QPainter, area: QRect, lines: Sequence[Sequence[Token]], faded: bool
) -> None:
    """Paint lines in the middle of the area's height. One that is too long ends in an ellipsis."""
    shades, metrics = colours(), painter.fontMetrics()
    top = area.top() + (area.height() - len(lines) * metrics.height()) // 2
    for number, line in enumerate(lines):
        left, baseline = area.left(), top + number * metrics.height() + metrics.ascent()
        widths = [metrics.horizontalAdvance(token.text) for token in line]
        is_cut = sum(widths) - metrics.horizontalAdvance(" ") > area.width()
        for (text, role, _), width in zip(line, widths, strict=True):
            colour = getattr(shades, role) if role in _COLOURED else shades.text
            painter.setPen(shades.muted if faded else colour)
            room = area.right() - left
            if is_cut and width > room - metrics.horizontalAdvance("…"):
                shortened = metrics.elidedText(f"{text}……", Qt.TextElideMode.ElideRight, room)
                painter.drawText(QPoint(left, baseline), shortened or "…")
                break
            painter.drawText(QPoint(left, baseline), text)
            left += width


def _links_in(block: QTextBlock) -> Iterator[QTextCursor]:
    """Yield a cursor for each link in a block, with the link selected."""
    for piece in block.textFormats():
        if piece.format.anchorHref():
            cursor = QTextCursor(block)
            cursor.setPosition(block.position() + piece.start)
            cursor.setPosition(cursor.position() + piece.length, QTextCursor.MoveMode.KeepAnchor)
            yield cursor


class Prose(QLabel):
    """A message that wraps, and whose names lead to their entities."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.tokens: Sequence[Token] = ()
        self.setMinimumWidth(120)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        self.linkActivated.connect(lambda address: follow(self, _term_at(address)))
        theme().changed.connect(self._render)

    def say(self, tokens: Sequence[Token]) -> None:
        self.tokens = tokens
        self._render()
        has_links = any(map(is_link, tokens))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus if has_links else Qt.FocusPolicy.NoFocus)

    def _render(self) -> None:
        self.setText(
            "".join(
                link(_address_of(token.term), token.text)
                if token.term and is_link(token)
                else span(token.text)
                for token in self.tokens
            )
        )


class Page(Hinted, QTextBrowser):
    """Read-only rich text whose names lead to their entities, with a hint while it is empty."""

    chosen = Signal(str)  # the address of a link that is no name

    def __init__(self, name: str, hint: str = "") -> None:
        super().__init__(openLinks=False)
        self.setTabChangesFocus(True)
        self.setAccessibleName(name)
        self.document().setDocumentMargin(8)
        self.hint = hint
        self.anchorClicked.connect(self._follow)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Underline the link under the pointer."""
        super().mouseMoveEvent(event)
        point, marks = event.position().toPoint(), []
        if self.anchorAt(point):
            here = self.cursorForPosition(point)
            for cursor in _links_in(here.block()):
                if cursor.selectionStart() <= here.position() <= cursor.selectionEnd():
                    marks.append(mark := QTextEdit.ExtraSelection())
                    mark.cursor = cursor
                    mark.format.setFontUnderline(True)
        self.setExtraSelections(marks)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Walk the links with Right and Left, since Tab would take long to leave a page."""
        if event.key() not in (Qt.Key.Key_Right, Qt.Key.Key_Left) or event.modifiers():
            super().keyPressEvent(event)
            return
        blocks = map(self.document().findBlockByNumber, range(self.document().blockCount()))
        links, here = [cursor for block in blocks for cursor in _links_in(block)], self.textCursor()
        if event.key() == Qt.Key.Key_Right:
            further = [cursor for cursor in links if cursor.position() > here.selectionEnd()]
        else:
            further = [
                cursor for cursor in reversed(links) if cursor.position() < here.selectionEnd()
            ]
        if further:
            self.setTextCursor(further[0])

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Let Tab leave the page, where a text browser would go to its next link."""
        return QWidget.focusNextPrevChild(self, forward)

    def leaveEvent(self, event: QEvent) -> None:
        self.setExtraSelections([])

    def _follow(self, link: QUrl) -> None:
        address = link.toString()
        if address.startswith(_ENTITY):
            follow(self, _term_at(address))
        else:
            self.chosen.emit(address)

    def show_hint(self, hint: str) -> None:
        self.hint = hint
        self.clear()
        self.viewport().update()
