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
from desktop.state import columns
from tests.support.window import User, click, wait_until

IMAGES = Path(__file__).parent / "images"


def save(widget: QWidget, name: str) -> None:
    """Write the widget's picture with a palette of 256 colours, which makes the file small."""
    Application.processEvents()
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    colours, counts = np.unique(np.frombuffer(image.constBits(), np.uint32), return_counts=True)
    commonest = colours[np.argsort(-counts, kind="stable")]
    # One colour for each rough shade, or the greys of smoothed text would crowd out the keywords.
    _, firsts = np.unique(commonest & 0xE0E0E0, return_index=True)
    palette = list(dict.fromkeys([*commonest[np.sort(firsts)].tolist(), *commonest.tolist()]))[:256]
    image.convertToFormat(QImage.Format.Format_Indexed8, palette).save(str(IMAGES / f"{name}.png"))


def select_row(user: User, words: str) -> None:
    user.select(next(title for title in user.cells() if words in title))


def show_a_miss(user: User, row: str | int) -> None:
    user.select(row)
    user.window.evidence.misses.topLevelItem(0).setExpanded(True)
    user.settle()


def mining(user: User) -> None:
    user.start()
    user.run_on("Capital")
    show_a_miss(user, "Capital SubClassOf City")
    save(user.window, "evidence")
    user.key(Qt.Key.Key_A)
    user.settle()
    select_row(user, "latitude")
    user.key(Qt.Key.Key_1)
    user.key(Qt.Key.Key_A)

    user.settle()
    user.run_on("Megacity")
    select_row(user, "EquivalentTo")
    save(user.window, "definition")
    user.key(Qt.Key.Key_A)


def surveying(user: User) -> None:
    window = user.window
    user.open_tab("survey")
    user.press("run")
    holds = user.cells(columns.HOLDS)
    show_a_miss(user, next(row for row, share in enumerate(holds) if share != "100%"))
    save(window, "window")
    select_row(user, "City, 'in country'")
    user.key(Qt.Key.Key_Right)
    save(window, "forms")
    user.key(Qt.Key.Key_A)
    user.select_class("Country")
    user.pick("diagram")
    save(window, "diagram")
    user.pick("diagram")
    user.find("in country")
    save(window, "browser")

    select_row(user, "Country, borders")
    user.key(Qt.Key.Key_S)
    user.press("save")
    save(user.dialog, "save")
    click(user.dialog.save_button)
    user.settle()
    user.session.withdraw()


def checking(user: User) -> None:
    tab = user.open_tab("validate")
    click(tab.held_button)
    user.settle()
    tab.rate_field.setValue(1)
    tab.tree.expand(tab.tree.verdicts.index(0, 0))
    user.settle()
    save(user.window, "validate")
    tab.rate_field.setValue(5)
    tab.pages.setCurrentIndex(1)
    user.press("run")
    save(user.window, "suspects")


def evolving(user: User) -> None:
    tab = user.open_tab("evolve")
    wait_until(lambda: tab.preview)
    user.session.runs.show(None)
    save(user.window, "grammar")
    user.press("run")
    tab.charts.redraw()
    save(user.window, "evolve")


def typed_axioms(user: User) -> None:
    field = user.open_tab("score").axiom
    for axiom in ("Country SubClassOf 'has capital' some City", "Capital DisjointWith Megacity"):
        user.type(field, axiom)
        QTest.keyClick(field, Qt.Key.Key_Return)
        user.settle()
    save(user.window, "score")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(AXIOMINE_HOME=home, LANGUAGE="en")
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        application = Application()
        application.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
        font = application.font()
        font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
        application.setFont(font)
        user = User(MainWindow())
        user.pick("theme light")
        for step in (mining, surveying, checking, evolving):  # as in the tutorial
            step(user)
        user.pick("theme dark")
        typed_axioms(user)
        user.leave()


if __name__ == "__main__":
    main()
