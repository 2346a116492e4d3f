"""The application's icon in the forms that each system wants."""

import struct
from pathlib import Path

from environment import ROOT
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

SOURCE = ROOT / "resources" / "icons" / "axiomine.svg"
SIZES = (16, 32, 48, 64, 128, 256, 512)
_ICNS_TYPES = {128: b"ic07", 256: b"ic08", 512: b"ic09"}


def write_icons(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    pictures = {size: _rendered(size, folder / f"{size}.png") for size in SIZES}
    (folder / "axiomine.ico").write_bytes(_ico({size: pictures[size] for size in SIZES[:-1]}))
    (folder / "axiomine.icns").write_bytes(_icns(pictures))


def _rendered(size: int, path: Path) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(SOURCE)).render(painter)
    image.save(str(path))
    return path.read_bytes()


def _ico(pictures: dict[int, bytes]) -> bytes:
    directory, offset = struct.pack("<3H", 0, 1, len(pictures)), 6 + 16 * len(pictures)
    for size, png in pictures.items():
        directory += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(png), offset)
        offset += len(png)
    return directory + b"".join(pictures.values())


def _icns(pictures: dict[int, bytes]) -> bytes:
    def block(kind: bytes, content: bytes) -> bytes:
        return kind + struct.pack(">I", len(content) + 8) + content

    return block(b"icns", b"".join(block(kind, pictures[n]) for n, kind in _ICNS_TYPES.items()))
