# ruff: noqa: F401, F811
from math import log10

import pytest
from PySide6.QtCore import QPointF, Qt, QUrl
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

from desktop.widgets.theme import colours
from miner.files.folders import EXAMPLE_DATA, EXAMPLE_ONTOLOGY
from miner.review.rows.rows import rows_of
from miner.search.evolution.settings import DEFAULT_GRAMMAR
from tests.support.evolving import ENDLESS, HAS_TYPE, shipped, statements, topics
from tests.support.graphs import EX, ntriples
from tests.support.window import CONTROL, LEFT, PLAIN, click, new_user, user, wait_until


@pytest.fixture
def tab(user, tmp_path):
    data = tmp_path / "topics.nt"
    data.write_text(ntriples(topics(classes=30).graph))
    tab = user.start(None, data).open_tab("evolve")
    assert tab.picker.currentText() == DEFAULT_GRAMMAR
    tab.picker.setCurrentText("complex-subclass")
    return checked(tab)


def checked(tab):
    wait_until(lambda: tab.preview)
    return tab


def write(tab, text):
    tab.editor.setFocus()
    QTest.keyClick(tab.editor, Qt.Key.Key_A, CONTROL)
    for line in text.strip().split("\n"):
        QTest.keyClicks(tab.editor, line)
        QTest.keyClick(tab.editor, Qt.Key.Key_Return)
    checked(tab)


def run(user, tab, effort=400):
    user.type(tab.effort, str(effort))
    user.press("run")
    return user.session.runs.current.run


def colour_at(tab, line, column):
    formats = tab.editor.document().findBlockByNumber(line - 1).layout().formats()
    (found,) = [one for one in formats if one.start <= column < one.start + one.length]
    return found.format.foreground().color().name()


def test_the_preview_counts_values_and_phenotypes_and_shows_samples(tab):
    write(tab, HAS_TYPE)
    assert (
        "Class 30" in tab.workbench.page.toPlainText()
        and tab.workbench.page.toPlainText().count("•") == 5
    )
    assert tab.workbench.status.text() == "900 candidates: all are tried"
    write(tab, ENDLESS)
    assert tab.workbench.status.text() == "Endlessly many candidates"


def test_a_fault_is_marked_at_its_line_and_keeps_run_off_until_mended(user, tab):
    write(tab, '<A> := "SubClassOf(" <B> " " <B> ")"\n\n<B> := <b>')
    run_button = user.window.commands.buttons["run"]
    assert [one.cursor.blockNumber() + 1 for one in tab.editor.extraSelections()] == [3]
    assert (
        "Line 3: <b> is undefined" in tab.workbench.page.toPlainText()
        and not run_button.isEnabled()
    )
    tab.workbench.page.anchorClicked.emit(QUrl("3"))
    assert tab.editor.textCursor().blockNumber() == 2
    write(tab, HAS_TYPE)
    assert not tab.editor.extraSelections() and run_button.isEnabled()


def test_highlighting_follows_a_pattern_over_lines(tab):
    write(tab, 'A := "#" B # why\nB := "SPARQL ?x a\n  ?B" | "x"')
    shades = colours()
    found = [colour_at(tab, *place) for place in ((1, 0), (1, 6), (1, 12), (3, 3), (3, 9))]
    assert found == [
        shades.keyword,
        shades.literal,
        shades.muted,
        shades.quantifier,
        shades.literal,
    ]


def test_an_edit_is_kept_beside_the_shipped_grammar_and_can_be_saved_and_opened(
    user, tab, tmp_path
):
    write(tab, HAS_TYPE)
    edited = tab.picker.grammar
    tab.picker.setCurrentText("complex-subclass")
    assert tab.editor.toPlainText() == shipped("complex-subclass")
    tab.picker.setCurrentText("complex-subclass, edited")
    assert tab.picker.grammar == edited
    user.will_choose(path := tmp_path / "mine.bnf")
    click(tab.workbench.save_button)
    assert path.read_text() == edited.text
    path.write_text(ENDLESS)
    user.will_choose(path)
    click(tab.workbench.open_button)
    user.settle()
    assert tab.picker.grammar == (ENDLESS, "mine.bnf")


def test_only_round_counts_are_named_under_the_bubbles(tab):
    axis = tab.charts.bubbles[0].plot.getAxis("bottom")
    exponents = [-0.1, 1, log10(20), log10(30), 3, 400]
    assert axis.tickStrings(exponents, 1, 1) == ["", "10", "", "30", "1,000", ""]


def test_the_editor_takes_turns_with_the_other_folds_in_a_low_window(user, tab):
    run(user, tab)
    for fold in (user.window.centre.candidates.filters.fold, tab.fold, tab.editor_fold):
        click(fold)
        user.settle()
    assert tab.editor.isVisible() and not tab.expert.isVisible() and not tab.charts.isVisible()
    assert user.window.height() == 720


def test_a_run_fills_the_table_and_the_charts_and_can_be_continued(user, tab, tmp_path):
    assert not tab.continue_button.isEnabled()
    first = run(user, tab)
    tab.charts.redraw()
    best = tab.charts.fitness.plot.listDataItems()[1].yData
    assert list(best) == [one["best"] for one in first.generations] and tab.charts.isVisible()
    assert user.window.height() == 720 and user.table.height() > 150
    assert tab.charts.finds.plot.vb.height() > 90
    click(tab.charts_fold)
    user.settle()
    assert not tab.charts.isVisible() and user.table.height() > 350

    click(tab.continue_button)
    user.settle()
    second = user.session.runs.current.run
    assert (second.generations[-1]["evaluations"], second.settings["effort"]) == (800, 800)
    assert statements(first.candidates) < statements(second.candidates)
    assert len(statements(second.candidates)) == len(second.candidates)
    # Review adds a few that say more plainly what the search found.
    assert sum(one.accepted for one in second.candidates) >= second.generations[-1]["accepted"]
    assert sum(one.elite for one in second.candidates) == 40
    assert len(user.session.runs.history) == 1

    user.will_choose(path := tmp_path / "finds.png")
    click(tab.charts.finds.save_button)
    assert QImage(str(path)).width() > 300


def test_a_stopped_run_goes_on_without_losing_a_candidate(user, tab):
    user.type(tab.effort, "1000000")
    write(tab, ENDLESS)
    click(user.window.commands.buttons["run"])
    wait_until(lambda: tab.charts.generations)
    user.press("stop")
    assert not user.session.runs.current.run.complete
    user.type(tab.effort, "300")
    click(tab.continue_button)
    user.settle()
    ended = user.session.runs.current.run
    assert ended.complete
    assert sum(one.accepted for one in ended.candidates) == ended.generations[-1]["accepted"]


def test_quitting_while_a_run_is_continued_keeps_it(user, tab, new_user):
    first = run(user, tab, 50)
    user.type(tab.effort, "1000000")
    click(tab.continue_button)
    wait_until(lambda: user.session.runs.is_searching)
    user.pick("quit")
    (kept,) = new_user().start().session.runs.history
    assert statements(kept.run.candidates) == statements(first.candidates) and kept.run.complete


def test_every_bubble_selects_its_row(user, tab):
    run(user, tab, 120)
    chart = tab.charts.bubbles[0]
    click(tab.charts.next_button)
    user.settle()
    assert len(chart.shown) > 5 and not all(one.review.recommended for one in chart.shown)
    for point, candidate in zip(chart.scatter.points(), chart.shown, strict=True):
        place = chart.view.mapFromScene(chart.plot.vb.mapViewToScene(QPointF(point.pos())))
        for _ in chart.scatter.pointsAt(point.pos()):
            QTest.mouseClick(chart.view.viewport(), LEFT, PLAIN, place)
            user.settle()
            if user.window.centre.candidates.inspected() == candidate:
                break
        assert user.window.centre.candidates.inspected() == candidate


def test_an_earlier_run_is_overlaid_in_a_chart_that_can_be_enlarged(user, tab):
    user.start(EXAMPLE_ONTOLOGY, EXAMPLE_DATA)
    first, second = run(user, tab, 600), run(user, tab, 300)
    chart = tab.charts.finds
    click(tab.charts.compare_button)
    menu = tab.charts.compare_menu
    _, earlier = menu.actions()
    QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(earlier).center())
    user.settle()
    for line, shown in zip(chart.plot.listDataItems(), (second, first), strict=True):
        assert list(line.xData[1:]) == [one["evaluations"] for one in shown.generations]
        assert line.yData[-1] == sum(row.is_listed for row in rows_of(shown.candidates)) > 0
    assert "Earlier" in chart.key.text()
    height = chart.view.height()
    click(chart.enlarge_button)
    wait_until(lambda: chart.view.height() > 2 * height)
    QTest.keyClick(chart.enlarged, Qt.Key.Key_Escape)
    wait_until(lambda: chart.view.height() == height and chart.view.window() is user.window)


def test_any_run_of_a_project_goes_on_after_a_restart(user, tab, new_user, tmp_path):
    tab.expert.fields["recall"].setChecked(True)
    first, _ = run(user, tab, 100), run(user, tab, 30)
    assert "Recall" in user.window.centre.remark.text()
    user.will_choose(project := tmp_path / "evolved.axiomine")
    user.pick("save project")
    later = new_user().start(project)
    later.window.centre.show_past(later.session.runs.history[0])
    later.settle()
    click(later.open_tab("evolve").continue_button)
    later.settle()
    other, continued = (one.run for one in later.session.runs.history)
    assert [one.generations[-1]["evaluations"] for one in (other, continued)] == [30, 130]
    assert statements(first.candidates) < statements(continued.candidates)


def test_a_run_that_cannot_go_on_with_other_data_stays_as_it_is(user, tab):
    run(user, tab, 50)
    past = user.session.runs.current
    past.run.evolution["checkpoint"]["fingerprint"] = "of other data"
    click(tab.continue_button)
    user.settle()
    assert "has changed" in user.notice() and user.session.runs.history == [past]


def test_a_run_for_the_selected_classes(user, tab):
    write(tab, HAS_TYPE)
    click(tab.fold)
    user.settle()
    click(tab.only_selected)
    user.select_class("C10")
    assert checked(tab).workbench.status.text().startswith("30 candidates")
    found = run(user, tab).candidates
    assert {target.term for one in found for target in one.statement.targets} == {EX.C10}
    assert not tab.continue_button.isEnabled()  # nothing is left to try


def test_a_past_run_shows_its_charts_and_its_settings_repeat_it(user, tab):
    click(tab.fold)
    assert not tab.expert.fields["crossover"].isEnabled()
    QTest.keyClicks(tab.expert.search, "c")
    QTest.keyClicks(tab.expert.fields["crossover"], "two")
    user.type(tab.expert.fields["population"], "30")
    first = run(user, tab, 150)
    past = user.session.runs.current
    assert [first.settings[key] for key in ("search", "crossover")] == ["classic", "two-point"]

    tab.picker.setCurrentText("disjointness")
    tab.expert.search.setCurrentText("guided")
    run(user, tab, 60)
    user.window.centre.show_past(past)
    user.settle()
    assert [one._asdict() for one in tab.charts.generations.values()] == first.generations
    assert all(sum(one[key] for one in first.generations) for key in ("crossovers", "mutations"))
    user.window.centre.reuse_settings(past)
    user.press("run")
    assert user.session.runs.current.run.generations == first.generations
