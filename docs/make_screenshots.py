"""Writes docs/images by working the real window: `python -m docs.make_screenshots`."""

import os
import tempfile
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from desktop.frame.main_window import MainWindow
from desktop.qt_application import Application
from tests.support.window import User, click, wait_until

IMAGES = Path(__file__).parent / "images"


def save(widget: QWidget, name: str) -> None:
    """With a palette of 256 colours, which makes the file much smaller."""
    Application.processEvents()
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    colours, counts = np.unique(np.frombuffer(image.constBits(), np.uint32), return_counts=True)
    commonest = colours[np.argsort(-counts, kind="stable")]
    # One colour for each rough shade, or the greys of smoothed text would crowd out the keywords.
    _, firsts = np.unique(commonest & 0xE0E0E0, return_index=True)
    palette = list(dict.fromkeys([*commonest[np.sort(firsts)].tolist(), *commonest.tolist()]))[:256]
    image.convertToFormat(QImage.Format.Format_Indexed8, palette).save(str(IMAGES / f"{name}.png"))


def the_walk(user: User) -> None:
    window = user.window
    user.start()
    save(window, "start")
    user.mine("Capital")
    save(window, "class")
    user.select("City")
    window.evidence.misses.topLevelItem(0).setExpanded(True)
    user.settle()
    save(window, "evidence")
    for _ in range(3):
        user.key(Qt.Key.Key_A)
    user.key(Qt.Key.Key_R)
    save(window, "decide")
    user.press("save")
    save(user.dialog, "save")
    click(user.dialog.cancel_button)


def the_tabs(user: User) -> None:
    window = user.window
    user.open_tab("survey")
    user.press("run")
    save(window, "survey")
    user.select(next(row for row, one in enumerate(user.table.model().rows) if one.counts.misses))
    window.evidence.misses.topLevelItem(0).setExpanded(True)
    user.settle()
    save(window, "window")
    user.pick("theme dark")
    save(window, "dark")
    user.pick("theme light")
    user.pick("select all")
    user.key(Qt.Key.Key_S)

    tab = user.open_tab("validate")
    user.session.withdraw()
    click(tab.accepted_button)
    user.settle()
    save(window, "validate")
    user.pick("undo")

    field = user.open_tab("score").axiom
    for axiom in ("Capital DisjointWith Megacity", "Country SubClassOf 'has capital' some City"):
        user.type(field, axiom)
        QTest.keyClick(field, Qt.Key.Key_Return)
        user.settle()
    save(window, "score")

    tab = user.open_tab("evolve")
    wait_until(lambda: tab.preview)
    save(window, "grammar")
    user.press("run")
    save(window, "evolve")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(AXIOMINE_HOME=home, LANGUAGE="en")
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        application = Application()
        font = application.font()
        font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
        application.setFont(font)
        user = User(MainWindow())
        user.pick("theme light")
        the_walk(user)
        the_tabs(user)
        user.leave()


if __name__ == "__main__":
    main()
