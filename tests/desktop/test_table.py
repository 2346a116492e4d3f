import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktop.state import columns
from miner.syntax.tokens import plain_text
from tests.support.library import (
    AUTHOR_ROW,
    HAS_AUTHOR,
    HAS_PUBLISHER,
    HAS_TITLE,
    PUBLISHER_ROW,
    TITLE_ROW,
)
from tests.support.window import CONTROL, LEFT, PLAIN, click, wait_until

SHIFT = Qt.KeyboardModifier.ShiftModifier


def marks(user):
    return dict(zip(user.cells(), user.cells(columns.MARK), strict=True))


def survey(user):
    user.open_tab("survey")
    user.press("run")
    return user.window.centre.candidates


def test_it_opens_on_the_recommended_and_says_what_is_hidden(reader):
    pane = reader.window.centre.candidates
    assert set(reader.cells()) == {AUTHOR_ROW, PUBLISHER_ROW, TITLE_ROW}
    assert pane.progress.text() == "3 of 3 undecided"
    reader.show("Hidden (1)")
    assert reader.groups() == ["Already asserted (1)"]
    assert reader.cells() == ["Work"]
    assert (
        "Not recommended.\nThe ontology already states this."
        in reader.window.evidence.summary.toPlainText()
    )


def test_one_key_decides_and_moves_on_and_can_be_undone(reader):
    first, second, third = reader.cells()
    reader.key(Qt.Key.Key_A)
    reader.key(Qt.Key.Key_R)
    reader.key(Qt.Key.Key_S)
    assert marks(reader) == {first: "accepted", second: "rejected", third: "accepted as a shape"}
    assert reader.window.decided_label.text().startswith("Accepted: 1 axiom, 1 shape")
    reader.key(Qt.Key.Key_Z, CONTROL)
    reader.key(Qt.Key.Key_Z, CONTROL)
    assert list(marks(reader).values()) == ["accepted", "recommended", "recommended"]
    assert reader.table.currentIndex() == reader.index(1)
    reader.key(Qt.Key.Key_Z, CONTROL | SHIFT)
    assert marks(reader)[second] == "rejected"
    reader.key(Qt.Key.Key_U)
    assert marks(reader)[second] == "recommended"


def test_letters_typed_elsewhere_decide_nothing(reader):
    reader.window.classes.tree.setFocus()
    reader.key(Qt.Key.Key_A)
    reader.type(reader.window.centre.candidates.filters.text, "ar")
    assert len(reader.session.decisions) == 0


def test_a_rejected_candidate_stays_out_of_later_runs(reader):
    reader.select(TITLE_ROW)
    reader.press("reject")
    reader.press("run")
    assert TITLE_ROW not in reader.cells()
    reader.show("Hidden")
    assert "Rejected (1)" in reader.groups()
    reader.mine("Novel")
    reader.show("Rejected")
    assert reader.cells() == [f"Book SubClassOf {HAS_TITLE}"]


def test_many_at_once_are_one_undo_step(reader):
    reader.key(Qt.Key.Key_A, CONTROL)
    reader.key(Qt.Key.Key_A)
    assert set(marks(reader).values()) == {"accepted"}
    reader.pick("undo")
    assert len(reader.session.decisions) == 0


def test_statuses_follow_acceptances(reader):
    reader.mine("Novel")
    reader.show("All")
    reader.select("Book")
    reader.key(Qt.Key.Key_A)
    statuses = dict(zip(reader.cells(), reader.cells(columns.STATUS), strict=True))
    assert statuses["Work"] == "entailed"
    reader.mine("Book")
    reader.select(PUBLISHER_ROW)
    reader.key(Qt.Key.Key_A)
    reader.mine("Novel")
    reader.show("All")
    row = reader.cells().index(HAS_PUBLISHER)
    assert reader.cells(columns.STATUS)[row] == "entailed"
    reader.select(row)
    assert "Novel SubClassOf Book" in reader.window.evidence.summary.toPlainText()
    reader.pick("undo")
    assert reader.cells(columns.STATUS)[reader.cells().index(HAS_PUBLISHER)] == "new"


def test_filters_by_text_kind_status_class_and_thresholds(reader):
    filters = survey(reader).filters
    reader.show("All")
    everything = reader.table.model().lines[:]
    click(filters.fold)

    def kept():
        reader.settle()
        rows = reader.table.model().lines[:]
        assert 0 < len(rows) < len(everything)
        return rows

    reader.type(filters.text, "WRITTEN person")
    assert kept() and all("written by" in text and "Person" in text for text in reader.cells())
    filters.clear()
    filters.kind.setCurrentIndex(filters.kind.findData("shape"))
    assert kept() == [one for one in everything if one.kind == "shape"]
    filters.clear()
    filters.status.setCurrentText("asserted")
    assert kept() == [one for one in everything if one.review.status == "asserted"]
    filters.clear()
    filters.min_share.setValue(100)
    filters.min_reference.setValue(40)
    assert kept() == [
        one for one in everything if one.counts.confirmations == one.counts.reference >= 40
    ]
    filters.clear()
    click(filters.of_selection)
    reader.select_class("Novel")
    assert kept() and all("Novel" in text for text in reader.cells())
    reader.type(filters.text, "nothing like this")
    assert "filters" in reader.table.hint


def test_a_heading_sorts_and_the_selection_follows_its_row(reader):
    reader.select(TITLE_ROW)
    headings, place = reader.table.horizontalHeader(), columns.ALL.index(columns.HOLDS)
    spot = QPoint(headings.sectionViewportPosition(place) + 20, 8)
    QTest.mouseClick(headings.viewport(), LEFT, PLAIN, spot)
    reader.settle()
    assert reader.cells(columns.HOLDS) == ["97.5%", "100%", "100%"]
    reader.key(Qt.Key.Key_C, CONTROL)
    assert QApplication.clipboard().text() == TITLE_ROW


def test_an_instance_unfolds_to_its_triples(reader):
    reader.select(AUTHOR_ROW)
    evidence = reader.window.evidence
    assert evidence.tabs.tabText(0) == "Misses (1)"
    assert "SELECT" in evidence.sparql.toPlainText()
    book = evidence.misses.topLevelItem(0)
    evidence.misses.setCurrentItem(book)
    evidence.misses.setFocus()
    reader.key(Qt.Key.Key_Right)
    triples = {(book.child(at).text(0), book.child(at).text(1)) for at in range(book.childCount())}
    assert triples == {("rdf:type", "Book"), ("title", '"T0"'), ("publisher", "house")}


def test_accept_never_acts_on_a_row_while_other_evidence_is_shown(reader):
    hidden = next(one for one in reader.session.runs.candidates if not one.review.recommended)
    reader.session.runs.inspect(hidden)
    assert reader.window.evidence.candidate is hidden
    assert not reader.window.commands["accept"].isEnabled()


def test_names_and_scores_have_tooltips(reader):
    model = reader.table.model()
    assert "http://example.org/author" in reader.index(AUTHOR_ROW).data(Qt.ItemDataRole.ToolTipRole)
    for place in range(model.columnCount()):
        explanation = model.headerData(
            place, Qt.Orientation.Horizontal, Qt.ItemDataRole.ToolTipRole
        )
        assert len(explanation) > 40


def test_a_long_candidate_wraps_and_its_row_grows(reader):
    tab, table = reader.open_tab("score"), reader.table
    long = f"Book SubClassOf ({HAS_AUTHOR}) and ({HAS_PUBLISHER}) and ({HAS_TITLE})"
    for axiom in ("Book SubClassOf Work", long):
        reader.type(tab.axiom, axiom)
        reader.press("run")
    short_row, long_row = sorted(range(2), key=lambda row: len(reader.cells()[row]))
    lines = [plain_text(line) for line in table.cells.lines_of(long_row)]
    assert len(lines) > 1 and "".join(lines) == reader.cells()[long_row]
    room = table.columnWidth(columns.ALL.index(columns.CANDIDATE))
    assert all(table.fontMetrics().horizontalAdvance(line) < room for line in lines)
    extra = (len(lines) - 1) * table.fontMetrics().height()
    assert table.rowHeight(long_row) == table.rowHeight(short_row) + extra

    reader.window.resize(2400, 720)
    wait_until(lambda: table.rowHeight(long_row) == table.rowHeight(short_row), 10)


@pytest.mark.parametrize("method", ["mine", "survey", "score", "evolve"])
def test_every_method_s_columns_fit_a_small_screen(reader, method):
    survey(reader)
    reader.table.show_columns(columns.columns_for(method))
    assert reader.table.horizontalHeader().length() == reader.table.viewport().width()


def test_accepting_many_as_shapes_says_how_many_have_none(reader):
    tab = reader.open_tab("score")
    for axiom in ("Novel SubClassOf Book", "Person HasKey title"):
        reader.type(tab.axiom, axiom)
        reader.press("run")
    reader.pick("select all")
    reader.key(Qt.Key.Key_S)
    assert reader.window.decided.shapes == 1
    assert reader.notice() == "Skipped 1 axiom that SHACL Core cannot say."


def test_the_cursor_stays_in_view_among_wrapped_rows(reader):
    survey(reader)
    reader.show("All")
    table = reader.table
    table.show_columns(columns.ALL)
    reader.settle()
    table.setFocus()
    for key, modifiers in ((Qt.Key.Key_End, CONTROL), (Qt.Key.Key_PageUp, PLAIN)):
        reader.key(key, modifiers)
        row = table.currentIndex().row()
        top, height = table.rowViewportPosition(row), table.rowHeight(row)
        assert row > 0 and 0 <= top <= table.viewport().height() - height
