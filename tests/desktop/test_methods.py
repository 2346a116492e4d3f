from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from desktop.methods.class_tab import Mode
from desktop.state import columns
from miner.syntax.tokens import plain_text
from tests.support.library import (
    AUTHOR_ROW,
    HAS_AUTHOR,
    PUBLISHER_ROW,
    TITLE_ROW,
)
from tests.support.window import CONTROL, click, wait_until


def test_run_says_what_it_is_waiting_for(user, library):
    def reason():
        assert not user.window.commands.buttons["run"].isEnabled()
        return user.window.top_bar.status.text()

    assert reason() == "Choose data to mine."
    user.start(*library)
    assert reason() == "Select a class in the tree."
    user.select_class("Poem")
    assert reason() == "The data has no instances of Poem."
    user.select_class("Book", CONTROL)
    assert user.window.commands.buttons["run"].isEnabled()
    user.window.centre.current.mode_box.setCurrentText(Mode.PATTERNS)
    assert "only one class" in reason()


def test_support_and_the_expert_settings_reach_the_miner(reader):
    tab = reader.window.centre.current
    assert not tab.ignored.isVisible()
    click(tab.fold)
    reader.type(tab.support, "1")
    reader.type(tab.ignored, "publisher$")
    reader.press("run")
    assert reader.cells() == [TITLE_ROW]


def test_a_bad_setting_is_explained_and_keeps_the_table(reader):
    tab = reader.window.centre.current
    click(tab.fold)
    reader.type(tab.ignored, "(")
    reader.press("run")
    assert "not a regular expression" in reader.notice()
    assert AUTHOR_ROW in reader.cells()


def test_a_lower_error_rate_recommends_less(reader):
    tab = reader.window.centre.current
    click(tab.fold)
    field = next(one for one in tab.findChildren(type(tab.support)) if one.suffix() == "%")
    reader.type(field, "0")
    reader.press("run")
    assert set(reader.cells()) == {PUBLISHER_ROW, TITLE_ROW}


def test_a_survey_of_the_graph_of_classes_and_of_properties(reader):
    tab = reader.open_tab("survey")
    reader.press("run")
    reader.show("All")
    assert {"Novel SubClassOf Book", "'written by' Range Person"} <= set(reader.cells())

    reader.select_class("Book")
    tab.scope.setCurrentIndex(tab.scope.findData("classes"))
    click(tab.switches["axioms"])
    reader.press("run")
    assert reader.session.runs.current.title == "Survey of Book"
    assert {one.kind for one in reader.session.runs.candidates} == {"shape"}

    click(tab.switches["axioms"])
    tab.scope.setCurrentIndex(tab.scope.findData("properties"))
    assert not reader.window.commands["run"].isEnabled()
    reader.type(tab.picker.filter, "written")
    tab.picker.list.setFocus()
    tab.picker.list.setCurrentItem(
        tab.picker.list.findItems("written by", Qt.MatchFlag.MatchExactly)[0]
    )
    reader.key(Qt.Key.Key_Space)
    reader.press("run")
    assert reader.cells() and all("written by" in text for text in reader.cells())


def test_enter_scores_the_text_as_it_is_while_completions_are_offered(reader):
    field, text = reader.open_tab("score").axiom, "Book SubClassOf (publisher some Publisher)"
    reader.type(field, text)
    assert field.popup.isVisible()
    QTest.keyClick(field.popup, Qt.Key.Key_Return)
    reader.settle()
    assert field.text() == text and len(reader.session.runs.history) == 2


def test_the_heading_names_the_rows_whatever_is_selected_for_the_next_run(reader):
    reader.select_class("Novel")
    heading = reader.window.centre.heading
    assert heading.isVisible() and heading.text() == "Patterns of Book"


def test_the_rate_tried_in_validate_is_not_that_of_the_searches(reader):
    tab = reader.open_tab("validate")
    tab.slider.setValue(300)
    assert (tab.rate_field.value(), reader.session.tolerance.error_rate) == (30, 0.05)


def test_typing_an_axiom_with_completion_shows_its_evidence(reader):
    field = reader.open_tab("score").axiom
    field.setFocus()
    for start in ("Boo", "Sub", "writ", "so", "Pers"):
        QTest.keyClicks(field, start)
        reader.settle()
        assert field.popup.isVisible()
        QTest.keyClick(field.popup, Qt.Key.Key_Tab)
    assert field.text() == f"Book SubClassOf {HAS_AUTHOR} "
    QTest.keyClick(field, Qt.Key.Key_Return)
    reader.settle()
    assert "39 of 40" in reader.window.evidence.summary.toPlainText()

    reader.type(field, "Book DisjointWith Novel")
    QTest.keyClick(field, Qt.Key.Key_Return)
    reader.settle()
    assert reader.cells(columns.EXCEPTIONS) == ["0", "30"]
    assert "30 exceptions" in reader.window.evidence.summary.toPlainText()


def test_a_mistyped_axiom_says_where_and_what(reader):
    tab = reader.open_tab("score")
    reader.type(tab.axiom, "Book SubClassOf Persn")
    QTest.keyClick(tab.axiom, Qt.Key.Key_Return)
    reader.settle()
    assert "did you mean 'Person'" in plain_text(tab.reading.tokens)
    assert tab.axiom.cursorPosition() == len("Book SubClassOf ")


def test_a_typed_axiom_is_read_again_with_the_names_of_another_ontology(user, library):
    tab = user.open_tab("score")
    user.type(tab.axiom, "Novel SubClassOf Book")
    wait_until(lambda: "no class is named" in tab.reading.text())
    user.start(*library)
    assert plain_text(tab.reading.tokens) == "Every novel is a book."


def test_scoring_an_ontology_puts_the_contradicted_first(user, library):
    library.data.write_text(library.data.read_text() + ":book7 a :Person .\n")
    defined = ":Year a rdfs:Datatype ; owl:equivalentClass xsd:integer .\n"
    library.ontology.write_text(library.ontology.read_text() + defined)
    user.start(*library)
    user.will_choose(library.ontology)
    click(user.open_tab("score").file_button)
    user.settle()
    assert user.cells()[0] == "Person DisjointWith Work"
    assert user.window.evidence.misses.topLevelItem(0).text(0) == "book7"
    assert "Contradicted by the data." in user.window.evidence.summary.toPlainText()
    assert user.window.centre.candidates.summary.text().endswith(", 1 contradicted by the data.")
    assert user.cells(columns.COUNT)[-1] == "not scorable"


def test_a_file_of_axioms_is_scored(reader, tmp_path):
    (listed := tmp_path / "axioms.txt").write_text("Novel SubClassOf Book\n")
    reader.will_choose(listed)
    click(reader.open_tab("score").file_button)
    reader.settle()
    assert reader.cells(columns.COUNT) == ["30 of 30"]
