"""A diagram as the bytes of a file."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from miner.reports.schema.layout import Diagram
from miner.reports.schema.svg import diagram_svg
from miner.workflows.schema_exports import check_is_svg

_SCALE, _MOST_PIXELS = 2, 40_000_000


def picture(diagram: Diagram, path: Path) -> bytes:
    """On white, whatever the theme, since it is meant for documents."""
    svg = diagram_svg(diagram).encode()
    if path.suffix.lower() != ".png":
        check_is_svg(path)
        return svg
    renderer = QSvgRenderer(svg)
    size = renderer.defaultSize()
    scale = min(_SCALE, (_MOST_PIXELS / (size.width() * size.height())) ** 0.5)
    image = QImage(size * scale, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        renderer.render(painter)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
