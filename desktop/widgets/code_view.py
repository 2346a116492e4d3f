"""Read-only code with a little colour: functional syntax, Turtle, SPARQL or a diff."""

import re
from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QSyntaxHighlighter, QTextCharFormat, QTextDocument
from PySide6.QtWidgets import QPlainTextEdit

from desktop.widgets.theme import code_font, colours, theme
from desktop.widgets.views import Hinted

# Each group is named after its colour in the theme.
CODE = re.compile(
    r"""(?P<literal>"(?:[^"\\]|\\.)*")|(?P<muted><[^<>\s]*>|^\s*(?:#|@prefix|PREFIX|Prefix).*)"""
    r"|(?P<quantifier>\bsh:\w+)|(?P<connective>\?\w+)"
    r"|(?P<keyword>(?<![:\w])(?:[A-Z]\w+(?=\()|[A-Z]{2,}\b(?!:)))"
)
DIFF = re.compile(r"(?P<muted>^(?:@@|\+\+\+|---).*)|(?P<good>^\+.*)|(?P<bad>^-.*)")
_GROUNDS: Mapping[str, str] = {"good": "good_ground", "bad": "bad_ground"}


class _Highlighter(QSyntaxHighlighter):
    """A highlighter that paints each match in the theme colour that its group is named after."""

    def __init__(self, document: QTextDocument, rules: re.Pattern[str]) -> None:
        super().__init__(document)
        self._rules = rules

    def highlightBlock(self, text: str) -> None:
        for match in self._rules.finditer(text):
            name, style = match.lastgroup or "text", QTextCharFormat()
            style.setForeground(QColor(getattr(colours(), name)))
            if name in _GROUNDS:
                style.setBackground(QColor(getattr(colours(), _GROUNDS[name])))
            self.setFormat(utf16_length(text[: match.start()]), utf16_length(match.group()), style)


def utf16_length(text: str) -> int:
    """Return the length of a text as Qt counts it, in UTF-16 code units."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


class CodeView(Hinted, QPlainTextEdit):
    """A read-only view of code, coloured by a pattern such as `CODE` or `DIFF`."""

    def __init__(self, name: str, rules: re.Pattern[str] = CODE) -> None:
        super().__init__(readOnly=True, tabChangesFocus=True)
        self.setAccessibleName(name)
        self.setFont(code_font())
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        flags = Qt.TextInteractionFlag
        self.setTextInteractionFlags(flags.TextSelectableByMouse | flags.TextSelectableByKeyboard)
        self._highlighter = _Highlighter(self.document(), rules)
        theme().changed.connect(self._highlighter.rehighlight)

    def show_code(self, code: str, hint: str = "") -> None:
        """Show code, or the hint if the code is empty."""
        self.hint = hint
        self.setPlainText(code)
        self.viewport().update()
