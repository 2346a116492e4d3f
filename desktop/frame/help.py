"""The dialogs of the Help menu."""

from collections.abc import Iterable, Iterator
from html import escape

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QAction, QKeySequence, QTextDocument
from PySide6.QtWidgets import QDialog, QMainWindow, QMenu, QWidget

from desktop.state import glossary
from desktop.widgets.controls import STRETCH, button, column, row
from desktop.widgets.rich_text import Page, span
from desktop.widgets.theme import application_icon
from miner.version import VERSION

_SCORES = {
    "Confidence": glossary.CONFIDENCE,
    "Holds": glossary.HOLDS,
    "Count": glossary.COUNT,
    "Exceptions": glossary.EXCEPTIONS,
    "ARI": glossary.ARI,
    "Likelihood": glossary.LIKELIHOOD,
    "Verdict": glossary.VERDICT,
    "Fitness": glossary.FITNESS,
    "Error rate": glossary.ERROR_RATE,
    "Alpha": glossary.ALPHA,
    "Recommended": glossary.RECOMMENDED,
    "Marks": glossary.MARKS,
    "Status": glossary.STATUS,
}
_CREDITS = {
    "Methods": "Potoniec, Jakubowski and Ławrynowicz, Swift Linked Data Miner.\n"
    "Felin, Evolutionary knowledge discovery from RDF data graphs (2024).",
    "Example": "Its facts come from GeoNames (geonames.org), under CC BY 4.0.",
    "Built with": f"Qt {qVersion()} and PySide6 (LGPL), pyqtgraph, NumPy, SciPy, Owlready2, "
    "HermiT, Oxigraph, RDFLib and SPARQLWrapper.",
    "Icons": "Material Design Icons, through QtAwesome.",
    "Licence": "MIT",
}


def show_scores(window: QWidget) -> None:
    _show(window, "Reading the scores", _table(_SCORES.items()), 720, 600)


def show_shortcuts(window: QMainWindow) -> None:
    note = "<p>Single letters act while the table or the evidence has the focus. "
    note += "A digit ticks or unticks that part of the selected rows. "
    note += "Right and Left unfold and fold a row, and Space ticks a form. "
    note += "In a page they walk the links, and Enter follows one.</p>"
    keys = (key for action in window.menuBar().actions() for key in _keys_under(action, ()))
    _show(window, "Keyboard shortcuts", note + _table(keys, padding=1), 520, 600)


def _keys_under(action: QAction, menus: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """Yield each shortcut in or under a menu entry, with the path to it through the menus.

    The path is needed because a title such as Files says little alone.
    """
    path = (*menus, action.text().replace("&", "").rstrip("…"))
    if isinstance(menu := action.menu(), QMenu):
        for entry in menu.actions():
            yield from _keys_under(entry, path)
    elif not action.shortcut().isEmpty():
        yield action.shortcut().toString(QKeySequence.SequenceFormat.NativeText), " › ".join(path)


def show_about(window: QWidget) -> None:
    heading = (
        '<table cellpadding="5"><tr><td><img src="icon" width="64" height="64"></td>'
        f'<td valign="middle"><h2>Axiomine {VERSION}</h2>'
        "Mines OWL axioms and SHACL shapes from RDF data.</td></tr></table>"
    )
    _show(window, "About Axiomine", heading + _table(_CREDITS.items()), 600, 340)


def _table(entries: Iterable[tuple[str, str]], padding: int = 5) -> str:
    rows = "".join(
        f'<tr><td style="white-space: nowrap; padding-right: 12px">{span(name, bold=True)}</td>'
        f"<td>{'<br>'.join(escape(text).splitlines())}</td></tr>"
        for name, text in entries
    )
    return f'<table cellpadding="{padding}">{rows}</table>'


def _show(window: QWidget, title: str, html: str, width: int, height: int) -> None:
    dialog, page = QDialog(window), Page(title)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    picture = application_icon().pixmap(128, 128)
    page.document().addResource(QTextDocument.ResourceType.ImageResource, "icon", picture)
    page.setHtml(html)
    close = button("Close", dialog.accept, primary=True)
    close.setDefault(True)
    dialog.setLayout(column(page, row(STRETCH, close), margin=12))
    dialog.resize(width, height)
    dialog.open()
