from collections import Counter
from itertools import chain

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktop.state import columns
from miner.syntax.tokens import plain_text
from tests.support.graphs import HEADER
from tests.support.library import (
    AUTHOR_ROW,
    HAS_AUTHOR,
    HAS_PUBLISHER,
    HAS_TITLE,
    PUBLISHER_ROW,
    TITLE_ROW,
)
from tests.support.reviewing import many
from tests.support.window import CONTROL, LEFT, PLAIN, click, click_index, wait_until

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


def shown_columns(user):
    return [one.heading for at, one in enumerate(columns.ALL) if not user.table.isColumnHidden(at)]


def toggle_column(user, heading):
    headings = user.table.horizontalHeader()
    QApplication.sendEvent(
        headings.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, *[QPoint(80, 8)] * 2)
    )
    menu = QApplication.activePopupWidget()
    entry = next(action for action in menu.actions() if action.text() == heading)
    QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(entry).center())
    user.settle()


def test_her_columns_outlast_the_run_and_the_window(reader, new_user, library):
    assert shown_columns(reader)[2:] == ["Confidence", "ARI", "Fitness", "Holds"]
    toggle_column(reader, "Count")
    toggle_column(reader, "Fitness")
    survey(reader)
    later = new_user().start(*library)
    later.mine("Book")
    for user in (reader, later):
        assert shown_columns(user)[2:] == ["Confidence", "ARI", "Holds", "Count"]


def test_folded_rows_sort_by_their_lowest_ari_with_a_dash_where_there_is_none(user, library):
    library.data.write_text(library.data.read_text() + many(':person# rdfs:label "P#" .', 40))
    survey(reader := user.start(*library))
    headings, place = reader.table.horizontalHeader(), columns.ALL.index(columns.ARI)
    spot = QPoint(headings.sectionViewportPosition(place) + 20, 8)
    QTest.mouseClick(headings.viewport(), LEFT, PLAIN, spot)
    reader.settle()
    rows = [reader.table.model().lines[at] for at in reader.places()]
    aris = [[form.ari for form in row.proposed if form.kind == "axiom"] for row in rows]
    lowest = [min(of_row, default=-2) for of_row in aris]
    assert lowest == sorted(lowest) and len(set(lowest)) > 2
    assert [text == "–" for text in reader.cells(columns.ARI)] == [not of_row for of_row in aris]


def test_a_click_on_a_name_leaves_the_table_the_keyboard(reader):
    row = reader.select(AUTHOR_ROW)
    area = reader.table.visualRect(reader.index(AUTHOR_ROW))
    for offset in range(40, 240, 25):
        QTest.mouseClick(reader.table.viewport(), LEFT, PLAIN, area.topLeft() + QPoint(offset, 12))
        reader.settle()
        assert reader.table.hasFocus()
    reader.key(Qt.Key.Key_A)
    assert reader.session.decisions.accepted() == list(row.proposed)


def test_an_ari_that_misses_the_instances_with_too_many_values_says_so(user, library):
    second = "".join(f":book{number} :publisher :other . " for number in range(3))
    library.data.write_text(library.data.read_text() + second + ":other a :Publisher .")
    tab = user.start(*library).open_tab("score")
    user.type(tab.axiom, "Book SubClassOf publisher exactly 1 Publisher")
    user.press("run")
    user.select(0)
    evidence = user.window.evidence
    assert user.cells(columns.ARI) == ["0.997"]
    assert "(3 break it)" in plain_text(chain(*user.table.cells.lines_of(0)))
    assert "ARI 0.997: too high, since 3 break it" in evidence.summary.toPlainText()
    assert "0 exceptions" not in evidence.summary.toPlainText()
    assert [evidence.misses.topLevelItem(at).text(1) for at in range(3)] == ["breaks it"] * 3


def test_a_run_without_a_recommendation_says_why_and_what_to_try(user, library):
    library.data.write_text(HEADER + many(':poem# a :Poem ; :title "P#" .', 4))
    user.start(*library).mine("Poem")
    advice = user.window.centre.candidates.advice
    assert advice.isVisible()
    assert "with too few trials" in advice.text() and "Try a superclass" in advice.text()
    user.show("Recommended")
    assert not advice.isVisible() and "with too few trials" in user.table.hint


def test_many_hidden_are_folded_under_their_reasons(reader, monkeypatch):
    monkeypatch.setattr("desktop.state.listing._MOST_HIDDEN_UNFOLDED", 5)
    survey(reader)
    reader.show("Hidden")
    reasons = Counter(
        one.review.reason for one in reader.session.runs.candidates if not one.review.recommended
    )
    assert not reader.cells() and len(reader.groups()) == len(reasons) > 2
    click_index(reader.table, reader.table.model().index(0, 1))
    reader.settle()
    listed = [reader.table.model().lines[at].review.reason for at in reader.places()]
    assert len(set(listed)) == 1 and len(listed) == max(reasons.values())
