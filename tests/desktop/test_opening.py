import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QTextDocumentFragment
from PySide6.QtWidgets import QApplication, QLabel

from tests.support.graphs import EX, HEADER
from tests.support.library import (
    AUTHOR_ROW,
    ONTOLOGY,
    data_text,
)
from tests.support.window import LEFT, PLAIN, click

IMPORTED = f"{HEADER}<http://example.org/more> a owl:Ontology .\n:Essay a owl:Class .\n"
MARKUP = "<b>Bold</b> & <img src=x>"


def drop(user, *paths):
    content, copy = QMimeData(), Qt.DropAction.CopyAction
    content.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(9, 9), copy, content, LEFT, PLAIN))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(9, 9), copy, content, LEFT, PLAIN))
    user.settle()


def importing(library, address):
    library.ontology.write_text(
        f"{ONTOLOGY}<http://example.org/library> owl:imports <{address}> .\n"
    )


def test_a_broken_file_is_explained_and_what_was_open_stays(reader, tmp_path):
    (broken := tmp_path / "broken.ttl").write_text(f"{HEADER}:A a owl:Class ;\n  :b .\n")
    reader.will_choose(broken)
    reader.press("open")
    assert "broken.ttl, line" in reader.notice()
    assert AUTHOR_ROW in reader.cells()


def test_a_file_that_is_not_there_is_named(user, tmp_path):
    user.start(tmp_path / "absent.ttl")
    assert "absent.ttl" in user.notice()
    assert "Open the ontology" in user.table.hint


def test_bad_lines_in_the_data_are_reported(user, tmp_path):
    good = "".join(
        f"<urn:x{n}> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <urn:C> .\n"
        for n in range(500)
    )
    (dump := tmp_path / "dump.nt").write_text(f"{good}not a triple\n{good}")
    user.start(None, dump)
    assert "501" in user.notice("warnings")
    assert user.window.top_bar.size_label.text() == "500 triples"


def test_dropped_files_open_as_the_user_says(user, library):
    user.will_answer("Open as the ontology")
    drop(user, library.ontology)
    user.will_answer("Use as data")
    drop(user, library.data)
    assert user.session.workspace.input_files == list(library)


def test_an_ontology_that_holds_its_data_is_the_data(user, library):
    library.ontology.write_text(ONTOLOGY + data_text())
    user.start(library.ontology).mine("Book")
    assert AUTHOR_ROW in user.cells()


def test_data_chosen_first_stays_with_its_decisions_when_an_ontology_is_opened(user, library):
    user.start(None, library.data).mine("Book")
    user.press("accept")
    user.will_choose(library.ontology)
    user.press("open")
    assert user.session.workspace.input_files == list(library)
    assert user.window.decided.axioms == 1
    assert AUTHOR_ROW in user.cells()


def test_other_data_empties_the_table_and_keeps_the_run(reader, library, tmp_path):
    (other := tmp_path / "other.ttl").write_text(f"{HEADER}:b a :Book .")
    reader.will_choose(library.data, other)
    reader.pick("data files")
    assert reader.cells() == []
    reader.window.history.list.setCurrentRow(0)
    reader.settle()
    assert "Counted on books.ttl." in reader.window.centre.candidates.summary.text()


def test_the_typing_property_can_be_chosen(user, library):
    user.start(*library)

    def choose():
        user.dialog.typing.setEditText("publisher")
        click(user.dialog.apply_button)

    QTimer.singleShot(0, choose)
    user.pick("data options")
    assert user.window.classes.model.sizes == {EX.press: 20, EX.house: 20}


def test_recent_files_theme_and_layout_are_remembered(new_user, library):
    first = new_user().start(*library)
    first.window.docks["description"].toggleViewAction().trigger()
    first.window.docks["evidence"].close()
    first.pick("theme dark")
    first.pick("quit")

    second = new_user()
    assert second.window.commands["theme dark"].isChecked()
    assert second.window.palette().window().color().lightness() < 80
    assert not second.window.evidence.isVisible()
    second.pick("reset layout")
    assert second.window.evidence.isVisible()
    recent = second.window.commands.menus["Open recent"]
    recent.aboutToShow.emit()
    recent.actions()[0].trigger()
    second.settle()
    assert second.session.workspace.ontology.path == library.ontology


def test_a_missing_import_can_be_located(user, library, tmp_path_factory):
    importing(library, "http://example.org/more")
    (elsewhere := tmp_path_factory.mktemp("elsewhere") / "more.ttl").write_text(IMPORTED)
    user.start(*library)
    assert "http://example.org/more" in user.notice("imports")
    assert user.notice("warnings") is None
    user.will_choose(elsewhere)
    user.take_up("imports", "Locate…")
    user.select_class("Essay")
    assert user.notice("imports") is None


def test_an_import_is_downloaded_only_after_asking(user, library, tmp_path_factory):
    folder, requests = tmp_path_factory.mktemp("served"), []
    (folder / "more").write_text(IMPORTED)

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            requests.append(self.path)

    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            importing(library, f"http://127.0.0.1:{server.server_port}/more")
            user.start(*library)
            user.will_answer("Cancel")
            user.take_up("imports", "Download…")
            assert requests == []
            user.will_answer("Download")
            user.take_up("imports", "Download…")
        finally:
            server.shutdown()
    assert requests == ["/more"]
    user.select_class("Essay")


def test_markup_in_labels_stays_text(user, library):
    labels = "".join(
        f':{name} rdfs:label "{MARKUP} {name}" .\n' for name in ("Book", "Person", "Work", "book0")
    )
    library.ontology.write_text(ONTOLOGY + labels)
    library.data.write_text(data_text() + labels)
    window = user.start(*library).window
    user.mine("Book")
    row = next(row for row, text in enumerate(user.cells()) if "written by" in text)
    user.select(row)
    user.session.notify(MARKUP)

    assert MARKUP in window.evidence.title.toPlainText()
    assert MARKUP.lower() in window.evidence.summary.toPlainText()
    page = user.page()
    assert MARKUP in page[0] and MARKUP in page[page.index("SubClass Of") + 1]
    role = Qt.ItemDataRole.ToolTipRole
    for tip in (
        user.index(row).data(role),
        window.classes.tree.currentIndex().data(role),
        window.evidence.misses.topLevelItem(0).toolTip(0),
        window.history.list.item(0).toolTip(),
        window.centre.current.subject.toolTip(),
    ):
        assert MARKUP in QTextDocumentFragment.fromHtml(tip).toPlainText()
    showing = [label for label in window.findChildren(QLabel) if MARKUP in label.text()]
    assert showing and all(label.textFormat() == Qt.TextFormat.PlainText for label in showing)
