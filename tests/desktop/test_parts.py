"""Deciding a row in place, by its parts, with clicks and keys."""

import pyshacl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from rdflib import SH, Graph

from desktop.state import columns
from miner.reports.shapes_graph.exporting import export_shapes
from miner.review.rows.titles import under_heading
from miner.syntax.display import display_text
from miner.syntax.tokens import COMMA, Token, plain_text
from tests.support.graphs import EX, HEADER
from tests.support.reviewing import many
from tests.support.window import CONTROL, LEFT, PLAIN, click, wait_until

Key = Qt.Key
SHIFT = Qt.KeyboardModifier.ShiftModifier
ONTOLOGY = f"""{HEADER}
<http://example.org/ferries> a owl:Ontology .
:Ferry a owl:Class . :Place a owl:Class . :Harbour a owl:Class ; rdfs:subClassOf :Place .
:Port a owl:Class ; rdfs:subClassOf :Harbour . :Depot a owl:Class ; rdfs:subClassOf :Harbour .
:home a owl:ObjectProperty . :length a owl:DatatypeProperty . :built a owl:DatatypeProperty .
"""
FERRIES = many(":f# a :Ferry ; :home :p# ; :length 1# ; :built 19# . :p# a :Port .", 60)
FERRIES += many(":d# a :Depot .", 60)
HOME, LENGTH, BUILT = "Ferry, home", "Ferry, length", "Ferry, built"
REQUIRED = "required: at least one value"
SOME_PORT, OF_PORTS = "Ferry SubClassOf home some Port", "Ferry: home class Port"


@pytest.fixture
def files(tmp_path):
    ontology, data = tmp_path / "ferries.ttl", tmp_path / "fleet.ttl"
    ontology.write_text(ONTOLOGY)
    data.write_text(HEADER + FERRIES)
    return ontology, data


@pytest.fixture
def surveyor(user, files):
    return survey(user.start(*files))


def survey(user):
    user.window.preferences.use_reasoner = False
    user.open_tab("survey")
    user.press("run")
    return user


def title(user, start):
    return next(text for text in user.cells() if text.startswith(start))


def select(user, start, modifiers=PLAIN):
    return user.select(title(user, start), modifiers)


def cell(user, start, column):
    return user.cells(column)[user.cells().index(title(user, start))]


def ticks(user):
    return {plain_text(line.phrase): line.is_ticked for line in user.window.evidence.parts.lines}


def texts(user, statements):
    return {display_text(statement, user.session.workspace.names) for statement in statements}


def accepted(user):
    return texts(user, (form.statement for form in user.session.decisions.accepted()))


def click_part(user, number, on_arrow=False):
    parts = user.window.evidence.parts
    place = [line.number for line in parts.lines].index(number)
    *_, phrase, arrow, _ = parts.areas(place, parts.visualItemRect(parts.item(place)))
    QTest.mouseClick(parts.viewport(), LEFT, PLAIN, (arrow if on_arrow else phrase).center())
    user.settle()


def choose_in_menu(user, caption):
    """Clicks an entry of the open menu, and returns the captions of all."""
    wait_until(QApplication.activePopupWidget, 10)
    menu = QApplication.activePopupWidget()
    entries = {action.text(): action for action in menu.actions()}
    QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(entries[caption]).center())
    user.settle()
    return list(entries)


def test_a_row_lists_its_parts_with_their_keys_and_confidences(surveyor):
    row = select(surveyor, HOME)
    lines = surveyor.window.evidence.parts.lines
    assert [(line.number, plain_text(line.phrase)) for line in lines[:4]] == [
        (1, REQUIRED),
        (2, "single: at most one value"),
        (3, "each value: Port"),
        (4, "used only on Ferry"),
    ]
    assert all(line.is_ticked and line.confidence for line in lines[:4])
    lowest = min((form.review.confidence for form in row.proposed), key=lambda sure: sure.rate)
    assert cell(surveyor, HOME, columns.CONFIDENCE) == lowest.word
    assert lowest.explanation in surveyor.window.evidence.summary.toPlainText()


def test_a_heading_shortens_only_the_rows_of_its_properties(surveyor):
    painted = {
        text: plain_text(surveyor.table.model().painted_tokens(surveyor.table.model().lines[place]))
        for text, place in zip(surveyor.cells(), surveyor.places(), strict=True)
    }
    assert painted[title(surveyor, LENGTH)] == "length: exactly one xsd:integer; used only here"
    listing = [Token("A", term=EX.A), COMMA, Token("B", term=EX.B), COMMA, Token("C", term=EX.C)]
    assert under_heading(listing, EX.A) == listing


def test_an_unticked_class_gets_in_through_no_form(surveyor):
    select(surveyor, HOME)
    click_part(surveyor, 3)
    assert surveyor.table.hasFocus() and "Port" not in title(surveyor, HOME)
    surveyor.key(Key.Key_A)
    assert {"Ferry: home minCount 1", "Ferry: home maxCount 1"} <= accepted(surveyor)
    assert not [text for text in accepted(surveyor) if "Port" in text]
    assert {SOME_PORT, OF_PORTS} <= texts(surveyor, surveyor.session.decisions.rejected())
    assert cell(surveyor, HOME, columns.MARK) == "accepted"


def test_a_form_of_two_parts_comes_back_only_with_both(surveyor):
    row = select(surveyor, HOME)
    owl = surveyor.window.evidence.owl
    for key in (Key.Key_1, Key.Key_3, Key.Key_1):
        surveyor.key(key)
        assert "SomeValuesFrom" not in owl.toPlainText()
    assert ticks(surveyor)[REQUIRED] and not ticks(surveyor)["each value: Port"]
    surveyor.key(Key.Key_3)
    surveyor.key(Key.Key_A)
    assert accepted(surveyor) == texts(surveyor, (form.statement for form in row.proposed))


def test_a_part_of_a_decided_row_changes_the_decision_in_one_step(surveyor):
    select(surveyor, HOME)
    surveyor.key(Key.Key_A)
    whole = accepted(surveyor)
    select(surveyor, HOME)
    surveyor.key(Key.Key_1)
    assert whole - accepted(surveyor) == {SOME_PORT, "Ferry: home minCount 1"}
    surveyor.key(Key.Key_1)
    assert accepted(surveyor) == whole
    surveyor.key(Key.Key_Z, CONTROL)
    assert not ticks(surveyor)[REQUIRED]


@pytest.mark.parametrize("most_at_once", [200, 1])
def test_one_key_sets_a_part_in_all_the_selected_rows(surveyor, monkeypatch, most_at_once):
    monkeypatch.setattr("desktop.candidates.row_editing._MOST_SWITCHED_AT_ONCE", most_at_once)
    select(surveyor, LENGTH)
    surveyor.key(Key.Key_1)
    select(surveyor, HOME, CONTROL)
    surveyor.key(Key.Key_1)
    assert surveyor.notice() == "Unticked that part in 2 rows."
    select(surveyor, BUILT, CONTROL)
    surveyor.key(Key.Key_A)
    assert {text for text in accepted(surveyor) if "minCount" in text} == {
        "Ferry: built minCount 1"
    }
    assert len([text for text in accepted(surveyor) if "maxCount" in text]) == 3


def test_a_wider_class_is_counted_and_replaces_its_part(surveyor, new_user, files):
    select(surveyor, HOME)
    click_part(surveyor, 3, on_arrow=True)
    assert choose_in_menu(surveyor, "Harbour") == ["Port", "Harbour", "Place"]
    assert ticks(surveyor)["each value: Harbour"] and not len(surveyor.session.decisions)
    assert "exactly one Harbour" in title(surveyor, HOME)
    surveyor.key(Key.Key_A)
    wider = {"Ferry SubClassOf home some Harbour", "Ferry: home class Harbour"}
    assert wider <= accepted(surveyor)
    assert not [text for text in accepted(surveyor) if "Port" in text]
    assert {form.counts.confirmations for form in surveyor.session.decisions.accepted()} == {60}
    assert "Rejected" not in surveyor.window.decided_label.text()
    surveyor.window.documents.projects.keeper.write_now()

    for user in (surveyor, survey(new_user().start(*files))):
        user.show("Accepted")
        assert wider <= set(user.cells())
        user.show("Rejected (0)")
    surveyor.show("Recommended")
    assert "exactly one Harbour" in title(surveyor, HOME)
    assert cell(surveyor, HOME, columns.MARK) == "accepted"


def test_she_can_go_back_to_the_class_that_was_found(surveyor):
    row = select(surveyor, HOME)
    for name in ("Place", "Port"):
        surveyor.key(Key.Key_W)
        choose_in_menu(surveyor, name)
        assert ticks(surveyor)[f"each value: {name}"]
    surveyor.key(Key.Key_A)
    assert accepted(surveyor) == texts(surveyor, (form.statement for form in row.proposed))


def test_a_class_of_an_accepted_row_is_widened_at_once(surveyor):
    select(surveyor, HOME)
    surveyor.key(Key.Key_A)
    before = accepted(surveyor)
    select(surveyor, HOME)
    click_part(surveyor, 3, on_arrow=True)
    choose_in_menu(surveyor, "Place")
    assert "Ferry: home class Place" in accepted(surveyor) and OF_PORTS not in accepted(surveyor)
    surveyor.key(Key.Key_Z, CONTROL)
    assert accepted(surveyor) == before


def test_her_edited_version_replaces_the_row(surveyor):
    place = surveyor.cells().index(text := next(t for t in surveyor.cells() if "Disjoint" in t))
    surveyor.select(text)
    surveyor.key(Key.Key_E)
    surveyor.type(surveyor.dialog.field, "Ferry DisjointWith Depot")
    click(surveyor.dialog.accept_button)
    surveyor.settle()
    assert surveyor.cells()[place] == "Depot DisjointWith Ferry"
    assert surveyor.cells(columns.MARK)[place] == "accepted"
    surveyor.key(Key.Key_Z, CONTROL)
    assert surveyor.cells()[place] == text


def set_wording(user, scope, severity, message):
    user.key(Key.Key_M)
    dialog = user.dialog
    dialog.scope_box.setCurrentIndex(dialog.scope_box.findText(scope))
    dialog.severity_box.setCurrentText(severity)
    user.type(dialog.message, message)
    click(dialog.set_button)
    user.settle()


def reported(shapes_file):
    """What pySHACL says of a ferry without a home, and of one with two."""
    data = f"{HEADER} :lost a :Ferry . :torn a :Ferry ; :home :a, :b . :a a :Port . :b a :Port ."
    _, report, _ = pyshacl.validate(
        Graph().parse(data=data), shacl_graph=Graph().parse(shapes_file)
    )
    return {
        (str(report.value(result, SH.focusNode)).rpartition("/")[2], severity, str(message))
        for result, severity in report.subject_objects(SH.resultSeverity)
        for message in report.objects(result, SH.resultMessage)
    }


@pytest.mark.parametrize("is_accepted_first", [False, True])
def test_a_severity_and_a_message_reach_the_exported_and_the_saved_shapes(
    surveyor, new_user, files, tmp_path, is_accepted_first
):
    message = 'A ferry needs a "home" <port>'
    select(surveyor, HOME)
    if is_accepted_first:
        surveyor.key(Key.Key_A)
        surveyor.window.documents.projects.keeper.write_now()
        select(surveyor, HOME)
    set_wording(surveyor, REQUIRED, "Warning", message)
    assert f"Reported as Warning: “{message}”" in surveyor.window.evidence.summary.toPlainText()
    surveyor.key(Key.Key_S)
    surveyor.window.documents.projects.keeper.write_now()

    later = new_user().start(*files)
    later.window.preferences.use_reasoner = False
    exported = tmp_path / "shapes.ttl"
    export_shapes(later.session.decisions.with_shapes(), later.session.workspace.names, exported)
    later.press("save")
    click(later.dialog.save_button)
    later.settle()
    for path in (exported, later.session.workspace.ontology.path):
        results = reported(path)
        assert {result[1:] for result in results if result[0] == "lost"} == {(SH.Warning, message)}
        assert {result[1] for result in results if result[0] == "torn"} == {SH.Violation}


def test_a_row_decided_on_one_class_is_not_named_after_it_elsewhere(user):
    user.start().run_on("Capital")
    select(user, "Capital, latitude")
    user.key(Key.Key_A)
    user.run_on("Megacity")
    assert title(user, "City, latitude")


def test_a_row_accepted_as_shapes_counts_no_axiom(surveyor):
    select(surveyor, HOME)
    surveyor.key(Key.Key_S)
    select(surveyor, HOME)
    summary = surveyor.window.evidence.summary.toPlainText()
    assert "axiom" not in summary.partition("Accepted: ")[2] and "Accepted: " in summary


def test_ticks_outlast_a_look_at_another_tab(surveyor):
    select(surveyor, HOME)
    surveyor.key(Key.Key_1)
    for tab in ("mine", "survey"):
        surveyor.open_tab(tab)
        surveyor.settle()
    select(surveyor, HOME)
    assert not ticks(surveyor)[REQUIRED]


def test_the_shapes_of_one_wording_are_gathered_and_warn_once(surveyor, tmp_path):
    for start in (HOME, LENGTH):
        select(surveyor, start)
        set_wording(surveyor, REQUIRED, "Warning", "Missing")
        surveyor.key(Key.Key_S)
        surveyor.settle()
    session, exported = surveyor.session, tmp_path / "shapes.ttl"
    for _ in range(2):  # the second export finds them all there
        export_shapes(session.decisions.with_shapes(), session.workspace.names, exported)
    shapes = Graph().parse(exported)
    warning = set(shapes.subjects(SH.severity, SH.Warning))
    assert len(warning) == 2
    assert len({shapes.value(None, SH.property, shape) for shape in warning}) == 1


def test_misses_with_one_label_are_told_apart(user, files):
    labelled = ':x1 a :Ferry ; rdfs:label "Anna" . :x2 a :Ferry ; rdfs:label "Anna" .'
    files[1].write_text(HEADER + FERRIES + labelled)
    select(survey(user.start(*files)), HOME)
    user.settle()
    misses = user.window.evidence.misses
    listed = [misses.topLevelItem(place).text(0) for place in range(misses.topLevelItemCount())]
    assert listed == ["Anna (x1)", "Anna (x2)"]


def test_the_sure_are_accepted_in_one_step_and_the_other_parts_wait(surveyor):
    pane, session = surveyor.window.centre.candidates, surveyor.session
    sure = {form.statement for form in session.runs.candidates if form.review.is_sure}
    assert pane.sure_button.text() == f"Accept the sure ({len(sure)} forms)"
    select(surveyor, LENGTH)
    surveyor.key(Key.Key_3)
    sure = {text for text in texts(surveyor, sure) if not ("length" in text and "xsd" in text)}
    assert pane.sure_button.text() == f"Accept the sure ({len(sure)} forms)"
    click(pane.sure_button)
    surveyor.settle()
    assert accepted(surveyor) == sure and not session.decisions.rejected()
    assert cell(surveyor, BUILT, columns.MARK) == "accepted in part"
    assert surveyor.table.hasFocus() and not pane.sure_button.isVisible()
    surveyor.key(Key.Key_Z, CONTROL)
    assert not len(session.decisions)
    surveyor.key(Key.Key_A, SHIFT)
    assert accepted(surveyor) == sure


def test_what_is_stricter_than_her_schema_is_folded_away_and_can_be_accepted(user, files):
    schema = """:home rdfs:domain :Ferry ; rdfs:range :Port . [] sh:targetClass :Ferry ;
        sh:property [ sh:path :home ; sh:class :Port ; sh:maxCount 1 ] .
        :home a owl:FunctionalProperty ."""
    files[0].write_text(ONTOLOGY + schema)
    survey(user.start(*files))
    progress = user.window.centre.candidates.progress
    before, listed = progress.text(), user.cells()
    assert user.groups() == ["Stricter than your schema (1)"]
    assert not [text for text in listed if "home" in text]
    user.key(Key.Key_End, CONTROL)
    user.key(Key.Key_Right)
    user.key(Key.Key_Down)
    assert user.cells()[:-1] == listed and user.table.currentIndex().data().startswith(HOME)
    assert "allows more" in user.window.evidence.summary.toPlainText()
    assert ticks(user) == {REQUIRED: True}
    user.key(Key.Key_A)
    assert "Ferry: home minCount 1" in accepted(user) and progress.text() == before
    assert user.cells(columns.MARK)[-1] == "accepted" and user.notice("came back") is None
