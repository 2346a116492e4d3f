"""A confidence, painted as a bar and a word."""

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from desktop.widgets.theme import colours
from miner.model.candidates import Confidence

_BAR_WIDTH, _BAR_HEIGHT, _GAP = 30, 6, 6
WIDTH_BESIDE_WORD = _BAR_WIDTH + _GAP


def colour_of(confidence: Confidence) -> str:
    """Return the name of the theme's colour for a confidence."""
    return {"sure": "good", "likely": "accent"}.get(confidence.word, "warning")


def paint_confidence(painter: QPainter, area: QRect, confidence: Confidence, faded: bool) -> None:
    shades = colours()
    ink = QColor(shades.muted if faded else getattr(shades, colour_of(confidence)))
    bar = QRectF(area.left(), area.center().y() - _BAR_HEIGHT / 2 + 1, _BAR_WIDTH, _BAR_HEIGHT)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    for colour, share in ((QColor(shades.border), 1.0), (ink, confidence.rate)):
        painter.setBrush(colour)
        painter.drawRoundedRect(bar.adjusted(0, 0, (share - 1) * _BAR_WIDTH, 0), 2, 2)
    painter.setPen(ink)
    flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
    painter.drawText(area.adjusted(WIDTH_BESIDE_WORD, 0, 0, 0), flags, confidence.word)
    painter.restore()
