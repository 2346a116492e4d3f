"""Small widgets and layouts.

Qt guesses whether a string is HTML. These widgets tell it, so that data is never read as markup.
"""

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

STRETCH = None  # among the items of a row or a column, it takes up the spare room


def configured(widget: W, **properties: object) -> W:
    """Set Qt properties by name, and return the widget."""
    for name, value in properties.items():
        widget.setProperty(name, value)
    return widget


def tooltip(text: str) -> str:
    """Return any text as a tooltip that wraps and shows its markup as written."""
    return "<qt>" + escape(text).replace("\n", "<br>") + "</qt>" if text else ""


def literal_caption(text: str) -> str:
    """Return a text as the caption of a button, tab or menu, where `&` would mark a key."""
    return text.replace("&", "&&")


def label(text: str = "", tone: str = "", wrap: bool = False) -> QLabel:
    """Return a label of plain text. `tone` is muted, strong, good, warning or bad."""
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setProperty("tone", tone)
    return widget


def restyle(widget: QWidget, name: str, value: str) -> None:
    """Set a property that the style sheet selects on, such as a label's `tone`."""
    widget.setProperty(name, value)
    widget.style().unpolish(widget)
    widget.style().polish(widget)


def captioned(caption: str, field: QWidget, explanation: str = "") -> QLabel:
    """Return a label that names a field to screen readers, and whose &key reaches it."""
    caption_label = label(caption)
    caption_label.setBuddy(field)
    field.setAccessibleName(caption.replace("&", ""))
    for widget in (caption_label, field):
        widget.setToolTip(tooltip(explanation))
    return caption_label


def button(
    caption: str, on_click: Callable[[], object], explanation: str = "", primary: bool = False
) -> QPushButton:
    widget = configured(
        QPushButton(caption, autoDefault=False), toolTip=tooltip(explanation), primary=primary
    )
    widget.setIconSize(QSize(20, 16))  # the spare width parts an icon from its caption
    widget.clicked.connect(lambda: on_click())
    return widget


def icon_button(name: str, explanation: str, on_click: Callable[[], object]) -> QToolButton:
    widget = configured(QToolButton(), icon=icon(name), toolTip=tooltip(explanation))
    widget.setAccessibleName(explanation)
    widget.clicked.connect(lambda: on_click())
    return widget


def check_box(caption: str, checked: bool = False, explanation: str = "") -> QCheckBox:
    return configured(QCheckBox(caption), checked=checked, toolTip=tooltip(explanation))


def progress_bar() -> QProgressBar:
    """Return a progress bar, which only shows activity until it is given a maximum."""
    bar = QProgressBar(maximum=0, textVisible=False)
    bar.setAccessibleName("Progress")
    bar.setFixedWidth(100)
    return bar


def search_field(placeholder: str) -> QLineEdit:
    field = QLineEdit(placeholderText=placeholder, clearButtonEnabled=True)
    field.setAccessibleName(placeholder)
    field.addAction(icon("magnify", "muted"), QLineEdit.ActionPosition.LeadingPosition)
    return field


def row(*items: QWidget | QLayout | None, margin: int = 0) -> QBoxLayout:
    return _filled(QHBoxLayout(), items, margin)


def column(*items: QWidget | QLayout | None, margin: int = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), items, margin)


def holding(layout: QLayout) -> QWidget:
    """Return a plain widget with this layout."""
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
