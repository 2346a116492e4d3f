# ruff: noqa: F401, F811 (fixtures are imported by name)
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QAbstractItemModelTester, QTest
from PySide6.QtWidgets import QApplication, QPushButton

from desktop.validate.model import HEADINGS
from desktop.validate.tree import NODES_AT_FIRST
from desktop.widgets.views import ROOT
from miner.evidence.shapes.evaluator import ShapeEvaluator
from miner.jobs import Job
from miner.workflows.data.sources import DataSource
from tests.support.graphs import EX, HEADER
from tests.support.window import (
    CONTROL,
    LEFT,
    PLAIN,
    click,
    click_index,
    new_user,
    user,
    wait_until,
)

ONTOLOGY = ":o a owl:Ontology . :City a owl:Class . :Country a owl:Class ."
DATA = ":x a :Country ." + "".join(
    f':c{n} a :City ; :{"near" if n < 30 else "in"} :x ; :size {n} ; rdfs:label "<b>{n}</b>" .'
    for n in range(300)
)
SHAPES = """
:Located sh:targetClass :City ; sh:property [ sh:path :in ; sh:minCount 1 ] .
:Small sh:targetClass :City ; sh:class :City ; sh:property [ sh:path :size ; sh:maxExclusive 60 ] .
:Unused sh:targetClass :Village ; sh:class :City .
:Broken sh:targetClass :City ; sh:minCount 1 .
"""


@pytest.fixture
def files(tmp_path):
    for name, text in (("ontology", ONTOLOGY), ("data", DATA), ("shapes", SHAPES)):
        (tmp_path / f"{name}.ttl").write_text(HEADER + text, encoding="utf-8")
    return tmp_path


@pytest.fixture
def tab(user, files):
    opened = user.start(files / "ontology.ttl", files / "data.ttl").open_tab("validate")
    user.will_choose(files / "shapes.ttl")
    click(opened.open_button)
    user.settle()
    return opened


def cells(tab, heading, parent=ROOT):
    model, column = tab.tree.model(), HEADINGS.index(heading)
    return [model.index(row, column, parent).data() for row in range(model.rowCount(parent))]


def unfold(user, tab, row, parent=ROOT):
    index = tab.tree.model().index(row, 0, parent)
    click_index(tab.tree, index)
    QTest.keyClick(tab.tree, Qt.Key.Key_Right)
    user.settle()
    return index


def test_verdicts_open_down_to_constraints_and_nodes(user, tab):
    QAbstractItemModelTester(tab.tree.model(), tab)
    evidence = user.window.evidence
    assert evidence.candidate.counts.exceptions == 240 and not evidence.visibleRegion().isEmpty()
    assert tab.summary.text() == "4 shapes: 2 failed, 1 not run, 1 untested"
    assert cells(tab, "Violations") == ["240", "30", "", ""]
    small = unfold(user, tab, 0)
    assert cells(tab, "Shape", small) == ["size < 60", "class City"]
    assert cells(tab, "Verdict", small) == ["failed", "passed"]
    size = unfold(user, tab, 0, small)
    *nodes, more = cells(tab, "Shape", size)
    assert (len(nodes), more) == (NODES_AT_FIRST, "Show more")
    click_index(tab.tree, tab.tree.model().index(NODES_AT_FIRST, 0, size))
    user.settle()
    assert sorted(cells(tab, "Shape", size)) == sorted(f"<b>{n}</b> → {n}" for n in range(60, 300))
    broken = unfold(user, tab, 2)
    assert cells(tab, "Shape", broken) == ["ill-formed: sh:minCount needs an sh:path"]


def test_a_node_is_copied_as_its_iri_and_its_constraint_is_in_the_evidence_pane(user, tab):
    constraint = tab.tree.model().index(0, 0, unfold(user, tab, 1))
    node = tab.tree.model().index(0, 0, constraint)
    click_index(tab.tree, node)
    user.key(Qt.Key.Key_C, CONTROL)
    assert QApplication.clipboard().text() in {EX[f"c{n}"] for n in range(30)}
    assert "<b>" not in node.data(Qt.ItemDataRole.ToolTipRole)
    assert user.window.evidence.candidate.counts.exceptions == 30


def test_the_slider_judges_again_without_counting(user, tab, monkeypatch):
    located = unfold(user, tab, 1)
    tab.tree.setCurrentIndex(ROOT)
    monkeypatch.setattr(ShapeEvaluator, "count", None)
    QTest.keyClick(tab.slider, Qt.Key.Key_PageUp)
    assert tab.rate_field.text() == "10.0%"
    assert cells(tab, "Verdict")[:2] == ["failed", "passed"]
    assert cells(tab, "Verdict", located) == ["passed"]
    assert tab.tree.isExpanded(located)
    QTest.keyClick(tab.slider, Qt.Key.Key_End)
    assert tab.summary.text() == "4 shapes: 1 not run, 2 passed, 1 untested"


def test_the_statistics_unfold_and_the_charts_mark_the_most_likely_rate(user, tab):
    likelihood = HEADINGS.index("Likelihood")
    assert not (tab.charts.isVisible() or tab.likely_button.isVisible())
    assert tab.tree.isColumnHidden(likelihood)
    click(tab.expert)
    assert tab.charts.isVisible() and not tab.tree.isColumnHidden(likelihood)
    assert [mark.value() for mark in tab.charts.most_likely] == [10, 10, 10]
    click(tab.likely_button)
    assert tab.rates.tolerance.error_rate == 0.1
    assert (tab.slider.value(), tab.charts.chosen[0].value()) == (100, 10)


def test_a_heading_sorts_the_shapes(user, tab):
    header, column = tab.tree.header(), HEADINGS.index("Shape")
    place = header.rect().center()
    place.setX(header.sectionViewportPosition(column) + 30)
    unfold(user, tab, 0)
    QTest.mouseClick(header.viewport(), LEFT, PLAIN, place)
    assert [text.split()[0] for text in cells(tab, "Shape")] == [
        *(":Broken", ":Located", ":Small", ":Unused")
    ]
    assert tab.tree.currentIndex().row() == 2
    assert tab.tree.isExpanded(tab.tree.currentIndex())


def test_each_report_is_saved_but_never_over_the_shapes(user, tab, files):
    starts = {"r.html": "<!DOCTYPE html>", "r.ttl": "@prefix", "r.csv": "level,shape"}
    for action, (name, start) in zip(tab.report_menu.actions(), starts.items(), strict=True):
        user.will_choose(files / name)
        action.trigger()
        user.settle()
        assert (files / name).read_text(encoding="utf-8").startswith(start)
        assert user.notice() == f"Saved the report as {name}."
    tab.save_report(files / "shapes.ttl")
    user.settle()
    assert "one of the inputs" in user.notice()
    assert (files / "shapes.ttl").read_text(encoding="utf-8") == HEADER + SHAPES


def test_run_reads_the_file_again_and_a_fault_in_it_is_shown(user, tab, files):
    (files / "shapes.ttl").write_text(HEADER + ":a :b", encoding="utf-8")
    user.press("run")
    assert "shapes.ttl, line" in user.notice()
    assert tab.validation is None
    assert not tab.report_button.isEnabled()


def test_the_accepted_shapes_can_be_validated(user, files):
    user.start(files / "ontology.ttl", files / "data.ttl")
    assert not user.open_tab("validate").accepted_button.isEnabled()
    user.open_tab("mine")
    user.mine("City")
    user.show("All")
    accepted = user.select(0)
    user.press("accept")
    tab = user.open_tab("validate")
    click(tab.accepted_button)
    user.settle()
    assert list(tab.validation.shapes) == [accepted.shape]
    assert tab.validation.counts[0].exceptions == accepted.counts.misses


def test_stop_keeps_what_was_counted(user, tab, monkeypatch):
    count, started = ShapeEvaluator.count, []

    def slowly(evaluator, shapes, job):
        started.append(shapes)
        if len(started) == 2:
            job.wait(60)
        return count(evaluator, shapes, job)

    monkeypatch.setattr(ShapeEvaluator, "count", slowly)
    monkeypatch.setattr("desktop.jobs.STOP_GRACE_SECONDS", 60)
    click(user.window.commands.buttons["run"])
    wait_until(lambda: len(started) == 2)
    user.press("stop")
    assert tab.summary.text() == "4 shapes: 1 failed, 3 not run"
    assert "incomplete" in tab.notes.text()


def test_other_data_clears_the_verdicts_but_not_the_choice_of_shapes(user, tab, files):
    other = DataSource((str(files / "ontology.ttl"),))
    user.session.set_workspace(user.session.workspace.with_data(other, Job()))
    assert cells(tab, "Shape") == []
    assert tab.settings()["shapes_path"] == str(files / "shapes.ttl")
    user.press("run")
    assert tab.summary.text() == "4 shapes: 1 not run, 3 untested"
    assert not tab.charts.isVisible()


def test_the_slider_words_no_shape_that_is_out_of_view(user, tab, files):
    shapes = (f":S{n} sh:targetClass :Country ; sh:class :C{n} ." for n in range(100))
    (files / "shapes.ttl").write_text(HEADER + "".join(shapes), encoding="utf-8")
    user.press("run")
    tab.slider.setValue(200)
    user.settle()
    first, middle = (tab.tree.verdicts.row_at(tab.tree.verdicts.index(row, 0)) for row in (0, 50))
    assert first.text and not middle.text


def test_a_shape_is_shown_by_name_with_its_severity_and_generality(user, tab, files):
    (files / "shapes.ttl").write_text(
        HEADER + ':Located sh:name "Located city" ; sh:targetClass :City ; sh:memberShape [] ;'
        " sh:property [ sh:path :in ; sh:minCount 1 ; sh:severity sh:Warning ] .",
        encoding="utf-8",
    )
    assert tab.tree.isColumnHidden(HEADINGS.index("Severity"))
    user.press("run")
    assert not tab.tree.isColumnHidden(HEADINGS.index("Severity"))
    assert cells(tab, "Shape") + cells(tab, "Severity") == ["Located city · City", "Warning"]
    assert cells(tab, "Generality") == [f"{300 / 1201:.3g}"]
    assert cells(tab, "ARI") == ["–"] and not tab.tree.isColumnHidden(HEADINGS.index("Fitness"))
    located = unfold(user, tab, 0)
    assert cells(tab, "Shape", located) == ["in minCount 1", "not checked: sh:memberShape"]
    QTest.keyClick(tab.slider, Qt.Key.Key_End)
    assert cells(tab, "Verdict") + cells(tab, "Verdict", located) == ["unchecked", "passed", ""]


def test_a_column_that_gave_way_can_be_called_back(tab):
    column = HEADINGS.index("χ²")
    was_hidden = tab.tree.isColumnHidden(column)
    tab.tree.header().customContextMenuRequested.emit(tab.tree.header().rect().center())
    menu = QApplication.activePopupWidget()
    [action] = [entry for entry in menu.actions() if entry.text() == "χ²"]
    QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())
    assert tab.tree.isColumnHidden(column) != was_hidden


def test_the_chart_of_chi_squared_has_the_mean_of_the_shapes(tab):
    rates, heights = tab.charts.chi_squared.plot.listDataItems()[0].getData()
    by_hand = [(k - n * 0.2) ** 2 / (n * 0.2 * 0.8) for n, k in ((300, 30), (600, 240))]
    assert 10 ** heights[list(rates).index(20)] == pytest.approx(sum(by_hand) / 2)


def test_a_missing_import_can_be_located(user, tab, files):
    (files / "far").mkdir()
    (files / "far" / "more.ttl").write_text(HEADER + SHAPES, encoding="utf-8")
    own = "[] owl:imports <urn:far-shapes> . :S sh:targetClass :City ; sh:class :City ."
    (files / "shapes.ttl").write_text(HEADER + own, encoding="utf-8")
    user.press("run")
    assert "urn:far-shapes" in tab.notes.text()
    user.will_choose(files / "far" / "more.ttl")
    [locate] = [
        button for button in user.window.findChildren(QPushButton) if button.text() == "Locate…"
    ]
    click(locate)
    user.settle()
    assert tab.summary.text().startswith("5 shapes")
    assert not tab.notes.text()
