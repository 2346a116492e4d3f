# ruff: noqa: F401, F811
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from desktop.candidates.model import EXTRA
from desktop.state import columns, glossary
from desktop.state.queue import QueueRow
from desktop.widgets.charts import Chart
from miner.search.evolution.stopping import StopReason
from tests.support.evolving import ENDLESS
from tests.support.window import click, click_index, new_user, user, wait_until


@pytest.fixture
def tab(user):
    tab = user.start().open_tab("evolve")
    wait_until(lambda: len(tab.charts.findChildren(Chart)) == 7)
    return tab


def run(user, tab, grammar=None, effort=None):
    if grammar:
        tab.picker.setCurrentText(grammar)
    if effort:
        user.type(tab.effort, str(effort))
    user.press("run")
    tab.charts.redraw()
    user.settle()


def lines_of(chart):
    drawn = (line for line in chart.plot.listDataItems() if line.yData is not None)
    return {line.name(): list(line.yData) for line in drawn if len(line.yData)}


def in_view(tab):
    return [chart.title.text() for chart in tab.charts.findChildren(Chart) if chart.isVisible()]


def all_titles(user, tab):
    titles = set(in_view(tab))
    while tab.charts.next_button.isEnabled():
        click(tab.charts.next_button)
        titles.update(in_view(tab))
    return titles


def whole_rows_in_view(table):
    return sum(
        isinstance(line, QueueRow)
        and table.rowViewportPosition(place) >= 0
        and table.rowViewportPosition(place) + table.rowHeight(place) <= table.viewport().height()
        for place, line in enumerate(table.model().lines)
    )


def test_six_rows_of_the_default_run_show_with_the_charts_and_with_the_editor(user, tab):
    width = user.window.centre.width()
    run(user, tab)
    assert in_view(tab) == ["Finds by effort", "Fitness"]
    assert whole_rows_in_view(user.table) >= 6
    click(tab.editor_fold)
    user.settle()
    assert tab.editor.viewport().height() >= 9 * tab.editor.fontMetrics().height()
    assert whole_rows_in_view(user.table) >= 6
    height = tab.editor.height()
    click(tab.workbench.enlarge_button)
    wait_until(lambda: tab.editor.height() > 1.5 * height)
    assert user.window.size().toTuple() == (1280, 720) and user.window.centre.width() == width


def test_the_rows_that_no_survey_finds_are_marked_and_come_first(user, tab):
    run(user, tab, effort=4_000)
    marks = user.cells(columns.MARK)
    extra = marks.count(EXTRA)
    assert 0 < extra < len(marks) and marks[:extra] == [EXTRA] * extra
    assert user.table.model().index(0, 1).data() == "Extra: no survey finds these"
    user.select(0)
    assert glossary.EXTRA in user.window.evidence.summary.toPlainText()
    user.select(extra)
    assert glossary.EXTRA not in user.window.evidence.summary.toPlainText()


def test_the_charts_end_at_the_rows_of_the_list_also_after_going_on(user, tab):
    run(user, tab, "complex-subclass", 60)
    assert user.window.centre.remark.text() == StopReason.EFFORT_SPENT.sentence
    before = lines_of(tab.charts.finds)["This run"]
    user.type(tab.effort, "600")
    click(tab.continue_button)
    user.settle()
    rows = [line.fact for line in user.table.model().listing.queue.rows]
    finds, summed = lines_of(tab.charts.finds)["This run"], lines_of(tab.charts.fitness)["All rows"]
    assert 0 < before[-1] < finds[-1] == len(rows) and finds == sorted(finds)
    assert summed[1] < summed[-1] == pytest.approx(sum(row.fitness for row in rows))
    user.open_tab("survey")
    assert not user.window.centre.remark.text()
    user.open_tab("evolve")
    assert lines_of(tab.charts.finds)["This run"] == finds and tab.charts.isVisible()


def test_only_the_charts_that_say_something_are_offered(user, tab):
    always = {"Finds by effort", "Fitness"}
    run(user, tab, "subclass")
    assert user.window.centre.remark.text() == StopReason.LANGUAGE_EXHAUSTED.sentence
    assert all_titles(user, tab) == {*always, "ARI by support"}
    tab.expert.search.setCurrentText("classic")
    tab.expert.fields["population"].setValue(30)
    run(user, tab, "cardinalities", 200)
    of_classic = {"Population", "Offspring", "Passing the test, by effort"}
    assert all_titles(user, tab) == {*always, "Likelihood by support", *of_classic}
    heights = {round(point.pos().y(), 1) for point in tab.charts.bubbles[1].scatter.points()}
    assert len(heights) >= 4


def test_a_run_stored_without_dates_or_a_reason_still_draws(user, tab):
    run(user, tab, "complex-subclass", 600)
    past = user.session.runs.current
    undated = [replace(candidate, generation=None) for candidate in past.run.candidates]
    earlier = replace(past.run, candidates=undated, evolution={})
    user.window.centre.show_past(replace(past, run=earlier))
    user.settle()
    assert in_view(tab) == ["Statements by effort", "Fitness"]
    stored = [generation["recommended"] for generation in earlier.generations]
    assert lines_of(tab.charts.finds)["This run"] == [0, *stored]
    assert lines_of(tab.charts.fitness)["Best"] == [one["best"] for one in earlier.generations]
    assert "All rows" not in lines_of(tab.charts.fitness) and not user.window.centre.remark.text()


def test_a_live_run_charts_rows_and_approves_of_nothing_before_its_review(user, tab):
    tab.editor.setPlainText(ENDLESS)
    user.type(tab.effort, "5000000")
    click(user.window.commands.buttons["run"])
    wait_until(lambda: any(lines_of(tab.charts.finds).get("This run", ())))
    assert user.session.runs.is_searching
    statuses = user.cells(columns.STATUS)
    assert "pending" in statuses and "new" not in statuses
    assert set(user.cells(columns.MARK)) == {""} and set(user.cells(columns.CONFIDENCE)) == {"–"}
    click_index(user.table, user.index(statuses.index("pending")).siblingAtColumn(0))
    assert glossary.PENDING in user.window.evidence.summary.toPlainText()
    user.press("stop")
    assert user.window.centre.remark.text() == StopReason.STOPPED.sentence
    assert glossary.PENDING not in user.window.evidence.summary.toPlainText()
    user.show("All")
    assert "pending" not in user.cells(columns.STATUS)
