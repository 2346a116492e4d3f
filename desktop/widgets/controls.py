"""Small widgets. Qt guesses whether a string is HTML, so these say: data is never markup."""

from collections.abc import Callable
from html import escape
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from desktop.widgets.theme import icon

W = TypeVar("W", bound=QWidget)

STRETCH = None


def configured(widget: W, **properties: object) -> W:
    """Sets Qt properties by name."""
    for name, value in properties.items():
        widget.setProperty(name, value)
    return widget


def tooltip(text: str) -> str:
    """Any text as a tooltip that wraps and shows its markup as written."""
    return "<qt>" + escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def literal_caption(text: str) -> str:
    """For buttons, tabs and menus, where an ampersand would mark a key."""
    return text.replace("&", "&&")


def label(text: str = "", tone: str = "", wrap: bool = False) -> QLabel:
    """`tone` is muted, strong, good, warning or bad."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setProperty("tone", tone)
    return made


def restyle(widget: QWidget, name: str, value: str) -> None:
    """Sets a property that the style sheet selects on, such as a label's `tone`."""
    widget.setProperty(name, value)
    widget.style().unpolish(widget)
    widget.style().polish(widget)


def captioned(caption: str, field: QWidget, explanation: str = "") -> QLabel:
    """The label for a field: it names the field to screen readers, and its &key reaches it."""
    made = label(caption)
    made.setBuddy(field)
    field.setAccessibleName(caption.replace("&", ""))
    for widget in (made, field):
        widget.setToolTip(tooltip(explanation))
    return made


def button(
    caption: str, on_click: Callable[[], object], explanation: str = "", primary: bool = False
) -> QPushButton:
    made = configured(
        QPushButton(caption, autoDefault=False), toolTip=tooltip(explanation), primary=primary
    )
    made.setIconSize(QSize(20, 16))  # the spare width parts an icon from its caption
    made.clicked.connect(lambda: on_click())
    return made


def icon_button(name: str, explanation: str, on_click: Callable[[], object]) -> QToolButton:
    made = configured(QToolButton(), icon=icon(name), toolTip=tooltip(explanation))
    made.setAccessibleName(explanation)
    made.clicked.connect(lambda: on_click())
    return made


def check_box(caption: str, checked: bool = False, explanation: str = "") -> QCheckBox:
    return configured(QCheckBox(caption), checked=checked, toolTip=tooltip(explanation))


def progress_bar() -> QProgressBar:
    """It shows activity until it is given a maximum."""
    made = QProgressBar(maximum=0, textVisible=False)
    made.setAccessibleName("Progress")
    made.setFixedWidth(100)
    return made


def search_field(placeholder: str) -> QLineEdit:
    made = QLineEdit(placeholderText=placeholder, clearButtonEnabled=True)
    made.setAccessibleName(placeholder)
    made.addAction(icon("magnify", "muted"), QLineEdit.ActionPosition.LeadingPosition)
    return made


def row(*items: QWidget | QLayout | None, margin: int = 0) -> QBoxLayout:
    return _filled(QHBoxLayout(), items, margin)


def column(*items: QWidget | QLayout | None, margin: int = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), items, margin)


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def _filled(
    layout: QBoxLayout, items: tuple[QWidget | QLayout | None, ...], margin: int
) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(6)
    for item in items:
        if item is STRETCH:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
    return layout


class ElidedLabel(QLabel):
    """One line of plain text that never widens its pane. The whole of it is in the tooltip."""

    def __init__(self, tone: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("tone", tone)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(tooltip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(20, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self.alignment(), text)


class Fold(QToolButton):
    """The button that shows and hides `content`. Place both in your layout."""

    def __init__(self, content: QWidget, caption: str = "Expert") -> None:
        super().__init__()
        self.setText(caption)
        self.setCheckable(True)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._content = content
        self.toggled.connect(self._unfold)
        self._unfold(False)

    def _unfold(self, unfolded: bool) -> None:
        self.setIcon(icon("chevron-down" if unfolded else "chevron-right"))
        self._content.setVisible(unfolded)
