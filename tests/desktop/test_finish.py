import os
import subprocess
import sys
import tomllib
from collections import Counter
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QColor
from PySide6.QtWidgets import QAbstractButton, QApplication, QTextBrowser

from desktop.methods.catalogue import TABS
from desktop.requirements import DEBIAN_PACKAGES, explain_import_error, obstacle_to_window
from desktop.widgets.controls import Fold
from desktop.widgets.theme import DARK, LIGHT
from tests.support.window import CONTROL

ROOT = Path(__file__).parents[2]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="about Linux's displays")

FIRST_SCREEN = """
import sys
from PySide6.QtCore import QTimer
from desktop.launcher import main
from desktop.frame.main_window import MainWindow

def show(window, show=MainWindow.show):
    show(window)
    print(*sorted({name.partition(".")[0] for name in sys.modules}))
    window.session.workspace_changed.connect(lambda: QTimer.singleShot(0, window.close))

MainWindow.show = show
sys.exit(main([]))
"""


def python(*arguments, **variables):
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, cwd=ROOT, env=environment | variables, capture_output=True, text=True, timeout=120
    )


def luminance(colour):
    channels = QColor(colour).getRgbF()[:3]
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
    return sum(weight * c for weight, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


def test_the_command_opens_the_window_without_the_heavy_libraries():
    done = python("-c", FIRST_SCREEN, QT_QPA_PLATFORM="offscreen")
    assert (done.returncode, "Traceback" in done.stderr) == (0, False)
    heavy = {"scipy", "rdflib", "pyshacl", "owlready2", "pyqtgraph", "SPARQLWrapper", "keyring"}
    assert "PySide6" in done.stdout.split() and heavy.isdisjoint(done.stdout.split())


@on_linux
@pytest.mark.parametrize(
    ("variables", "message"),
    [({}, "no display"), ({"QT_QPA_PLATFORM": "nonesuch"}, "no window could be opened")],
)
def test_without_a_display_there_is_one_clear_line(variables, message):
    done = python("-m", "desktop", **variables)
    assert done.returncode == 2
    assert message in done.stderr and len(done.stderr.splitlines()) == 1


def test_a_missing_qt_library_gives_the_line_that_installs_it():
    error = ImportError("libEGL.so.1: cannot open shared object file: No such file or directory")
    advice = explain_import_error(error)
    assert "libEGL.so.1" in advice and advice.endswith(f"sudo apt-get install {DEBIAN_PACKAGES}")
    packaged = tomllib.loads((ROOT / "packaging/linux/packages.toml").read_text())
    assert DEBIAN_PACKAGES.split() == packaged["window"]


@on_linux
def test_a_library_that_only_the_x11_plugin_needs_is_found_missing(monkeypatch):
    def load(path):
        raise OSError("libxcb-cursor.so.0: cannot open shared object file: No such file")

    monkeypatch.setattr("ctypes.CDLL", load)
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setenv("DISPLAY", ":0")
    assert "libxcb-cursor.so.0" in obstacle_to_window()


@pytest.mark.parametrize("shades", [LIGHT, DARK])
def test_text_has_the_contrast_that_wcag_asks_for(shades):
    inks = (
        "text",
        "muted",
        "good",
        "warning",
        "bad",
        "keyword",
        "quantifier",
        "connective",
        "literal",
    )
    pairs = [(ink, ground) for ink in inks for ground in ("base", "window", "selection")]
    for ink, ground in [*pairs, ("on_accent", "accent")]:
        dark, light = sorted(luminance(getattr(shades, name)) for name in (ink, ground))
        assert (light + 0.05) / (dark + 0.05) >= 4.5, (ink, ground)


@pytest.mark.parametrize("method", [method.name for method in TABS])
def test_each_tab_fits_a_small_screen_and_names_its_buttons(reader, method):
    window, tab = reader.window, reader.open_tab(method)
    for fold in tab.findChildren(Fold):
        fold.click()
    reader.settle()
    least = window.minimumSizeHint()
    assert least.width() <= 1280 and least.height() <= 680
    for button in window.findChildren(QAbstractButton):
        if button.isVisible() and button.focusPolicy() != Qt.FocusPolicy.NoFocus:
            assert button.text() or button.accessibleName()


def test_the_theme_follows_the_system_unless_one_is_chosen(user, monkeypatch):
    def system_turns(scheme):
        hints = QApplication.styleHints()
        monkeypatch.setattr(hints, "colorScheme", lambda: scheme)
        hints.colorSchemeChanged.emit(scheme)
        return QApplication.palette().base().color().name()

    assert system_turns(Qt.ColorScheme.Dark) == DARK.base
    assert system_turns(Qt.ColorScheme.Light) == LIGHT.base
    user.pick("theme light")
    assert system_turns(Qt.ColorScheme.Dark) == LIGHT.base


def test_tab_and_f6_reach_every_pane(reader):
    window = reader.window
    panes = {window.classes.tree, window.description, window.centre.bar, reader.table}
    for key, presses in ((Qt.Key.Key_F6, 6), (Qt.Key.Key_Tab, 40)):
        reached = set()
        for _ in range(presses):
            reader.key(key)
            reached.add(window.focusWidget())
        assert panes | {window.evidence.tabs.tabBar()} <= reached
    reader.key(Qt.Key.Key_4, CONTROL)
    assert window.focusWidget() is window.centre.tab("score").axiom


def test_no_two_commands_share_a_key(user):
    keys = Counter(
        key.toString() for action in user.window.findChildren(QAction) for key in action.shortcuts()
    )
    assert keys.most_common(1)[0][1] == 1


@pytest.mark.parametrize(
    ("command", "words"), [("about", "GeoNames"), ("scores", "ARI"), ("keys", "Ctrl+R")]
)
def test_help(user, command, words):
    user.pick(command)
    assert words in user.dialog.findChild(QTextBrowser).toPlainText()
