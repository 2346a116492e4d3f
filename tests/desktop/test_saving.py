import csv
import os
import re
import threading
from pathlib import Path

import pytest
import rdflib
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from rdflib.compare import isomorphic

from desktop.state import columns
from miner.ontology import opening
from miner.reports.run_file import read_run
from miner.review.hermit_check import reasoner_available
from tests.support.library import (
    AUTHOR_ROW,
    ONTOLOGY,
    TITLE_ROW,
)
from tests.support.window import click, wait_until

needs_java = pytest.mark.skipif(not reasoner_available(), reason="HermiT needs Java")


def accept(user, pattern=TITLE_ROW):
    user.select(pattern)
    user.press("accept")


def accept_typed(user, *axioms):
    field = user.open_tab("score").axiom
    for axiom in axioms:
        user.type(field, axiom)
        QTest.keyClick(field, Qt.Key.Key_Return)
        user.settle()
        user.press("accept")


def confirm(user):
    click(user.dialog.save_button)
    user.settle()


def restricted_properties(path):
    graph = rdflib.Graph().parse(path)
    return {str(iri).rpartition("/")[2] for iri in graph.objects(None, rdflib.OWL.onProperty)}


def test_without_an_ontology_the_axioms_go_to_a_new_one(user, library, tmp_path):
    user.window.preferences.use_reasoner = False
    user.start(None, library.data).mine("Book")
    accept(user)
    user.will_choose(tmp_path / "new")
    user.press("save")
    click(user.dialog.continue_button)
    user.settle()
    confirm(user)
    assert restricted_properties(tmp_path / "new.ttl") == {"title"}
    assert user.window.windowTitle().startswith("new.ttl")


def test_a_read_only_file_gets_the_offer_of_a_companion(reader, library):
    library.ontology.chmod(0o444)
    accept(reader)
    reader.press("save")
    assert "read-only" in reader.dialog.reason.text()
    companion = reader.dialog.edit.path
    confirm(reader)
    assert library.ontology.read_text() == ONTOLOGY
    assert restricted_properties(companion) == {"title"}


def test_on_a_read_only_volume_the_companion_is_offered_at_home(
    reader, library, tmp_path, monkeypatch
):
    (at_home := tmp_path / "her home").mkdir()
    (at_home / "library-additions.ttl").write_text("# of another library")
    monkeypatch.setattr(Path, "home", lambda: at_home)
    volume, may = library.ontology.parent, os.access
    monkeypatch.setattr(os, "access", lambda path, mode: Path(path) != volume and may(path, mode))
    accept(reader)
    reader.press("save")
    assert "read-only" in reader.dialog.reason.text()
    confirm(reader)
    assert restricted_properties(at_home / "library-additions-2.ttl") == {"title"}
    assert reader.window.decided.unsaved == 0


def test_annotations_are_optional(reader, library):
    accept(reader)
    reader.press("save")
    assert "40 of 40" not in reader.dialog.diff.toPlainText()
    click(reader.dialog.annotate)
    reader.settle()
    confirm(reader)
    assert "40 of 40" in library.ontology.read_text()


def test_a_saved_axiom_cannot_be_undone_or_rejected(reader):
    accept(reader)
    reader.press("save")
    confirm(reader)
    reader.select(TITLE_ROW)
    assert not any(reader.window.commands[name].isEnabled() for name in ("undo", "reject"))


def test_the_misses_stay_those_counted_after_a_saved_axiom_has_moved_instances(reader):
    accept_typed(reader, "Book SubClassOf Novel")
    reader.press("save")
    confirm(reader)
    assert reader.window.classes.model.sizes["<http://example.org/Novel>"] == 40
    assert reader.cells(columns.COUNT) == ["30 of 40"]
    assert reader.window.evidence.tabs.tabText(0) == "Misses (10)"


def test_an_axiom_with_exceptions_warns_and_offers_its_shape(reader):
    accept(reader)
    accept_typed(reader, "Book SubClassOf Person")
    accept_typed(reader, "Functional: 'written by'", "InverseFunctional: publisher")
    reader.press("save")
    checks = reader.dialog.checks
    assert any("unsatisfiable" in problem.message for problem in checks.problems)
    assert "anyway" in reader.dialog.save_button.text()
    click(checks.withdraw_button)
    reader.settle()
    assert len(reader.dialog.edit.added) == 3
    assert reader.window.decided.axioms == 3
    assert "InverseFunctional" in checks.list.currentItem().text()
    click(checks.shape_button)
    reader.settle()
    assert (reader.window.decided.axioms, reader.window.decided.shapes) == (2, 1)
    assert checks.problems == []


@needs_java
def test_hermit_can_be_stopped_and_names_the_axiom(reader):
    reader.window.preferences.use_reasoner = True
    accept_typed(reader, "Book SubClassOf Person")
    click(reader.window.commands.buttons["save"])
    checks = reader.dialog.checks
    click(checks.stop_button)
    reader.settle()
    assert "stopped" in checks.reasoning.text()
    click(checks.reason_button)
    reader.settle()
    assert checks.reasoning.text() == "HermiT: 1 problem."
    assert "Book SubClassOf Person" in checks.list.item(0).text()


def test_a_change_by_another_program_is_noticed_and_kept(reader, library):
    accept(reader)
    library.ontology.write_text(ONTOLOGY + ":Essay a owl:Class .\n")
    wait_until(lambda: reader.notice("ontology changed"))
    reader.take_up("ontology changed", "Reload")
    reader.select_class("Essay")
    library.ontology.write_text(ONTOLOGY + ":Play a owl:Class .\n")
    reader.press("save")
    confirm(reader)
    assert ":Play" in library.ontology.read_text()
    assert restricted_properties(library.ontology) == {"title"}


@pytest.mark.parametrize(
    "command", ["export shapes", "export axioms", "export table", "export run", "save project"]
)
def test_no_output_replaces_an_input(reader, library, command):
    accept(reader)
    for path in library:
        before = path.read_bytes()
        reader.will_choose(path)
        reader.pick(command)
        assert "one of the inputs" in reader.notice()
        assert path.read_bytes() == before


def test_the_exports(reader, tmp_path):
    accept(reader)
    reader.select(AUTHOR_ROW)
    names = {"axioms": "axioms.owl", "table": "table.csv", "run": "run.json", "to-fix": "fix.csv"}
    for what, name in names.items():
        reader.will_choose(tmp_path / name)
        reader.pick(f"export {what}")

    def rows(name):
        return list(csv.DictReader((tmp_path / name).read_text("utf-8-sig").splitlines()))

    assert restricted_properties(tmp_path / "axioms.owl") == {"title"}
    assert len(rows("table.csv")) == 3
    assert len(read_run(tmp_path / "run.json").candidates) == 4
    assert [row["node"] for row in rows("fix.csv")] == ["http://example.org/book0"]


def preview_export(user, path):
    user.will_choose(path)
    user.press("export shapes")
    return user.dialog.headline.text(), user.dialog.text.toPlainText()


def confirm_export(user):
    click(user.dialog.export_button)
    user.settle()


def test_an_export_of_shapes_writes_what_it_showed_and_only_when_she_agrees(reader, tmp_path):
    path = tmp_path / "shapes.ttl"
    accept(reader)
    headline, shown = preview_export(reader, path)
    assert "new file shapes.ttl" in headline
    click(reader.dialog.cancel_button)
    reader.settle()
    assert not path.exists()
    preview_export(reader, path)
    confirm_export(reader)
    assert path.read_text() == f"{shown}\n" and shape_paths(path) == {"title"}

    assert preview_export(reader, path) == ("shapes.ttl already says all that you accepted.", "")
    assert not reader.dialog.export_button.isEnabled()
    click(reader.dialog.cancel_button)

    accept(reader, AUTHOR_ROW)
    headline, added = preview_export(reader, path)
    assert "added to the end of shapes.ttl" in headline
    assert ":author" in added and ":title" not in added
    path.write_text(f"{shown}\n# written meanwhile\n")
    confirm_export(reader)
    assert path.read_text() == f"{shown}\n# written meanwhile\n\n{added}\n"


def test_closing_with_unsaved_acceptances_asks(reader, library):
    accept(reader)
    reader.will_answer("Cancel")
    reader.pick("quit")
    assert reader.window.isVisible()
    assert "1 accepted axiom not saved" in reader.questions[0]

    reader.will_answer("Save the ontology…")
    reader.pick("quit")
    confirm(reader)
    wait_until(lambda: not reader.window.isVisible())
    assert restricted_properties(library.ontology) == {"title"}


def test_what_is_left_for_later_stays_out_of_the_file(reader, library):
    accept(reader)
    reader.will_answer("Keep for later")
    reader.pick("quit")
    assert not reader.window.isVisible()
    assert library.ontology.read_text() == ONTOLOGY


def test_what_is_saved_is_told_from_the_file_after_another_editor_restores_it(reader, library):
    accept(reader)
    accept(reader, AUTHOR_ROW)
    reader.press("save")
    confirm(reader)
    assert "2 axioms (2 saved)" in str(reader.window.decided)
    library.ontology.write_text(ONTOLOGY)
    wait_until(lambda: reader.notice("ontology changed"))
    reader.settle()
    assert "saved" not in str(reader.window.decided)
    reader.take_up("ontology changed", "Reload")
    reader.press("save")
    confirm(reader)
    assert restricted_properties(library.ontology) == {"title", "author"}


def test_a_changed_file_is_parsed_once_however_many_decisions_follow(reader, library, monkeypatch):
    accept(reader)
    reader.press("save")
    confirm(reader)
    saved = library.ontology.read_text()
    reader.select(AUTHOR_ROW)
    parses, may_finish, parse = [], threading.Event(), opening.open_ontology

    def slow_parse(path, job):
        parses.append(path)
        may_finish.wait()
        return parse(path, job)

    monkeypatch.setattr(opening, "open_ontology", slow_parse)
    library.ontology.write_text(ONTOLOGY)
    try:
        wait_until(lambda: parses)
        click(reader.window.commands.buttons["accept"])
        for command in ("undo", "redo"):
            reader.window.commands[command].trigger()
    finally:
        may_finish.set()
    reader.settle()
    assert "2 axioms" in str(reader.window.decided) and "saved" not in str(reader.window.decided)
    reader.pick("undo")
    assert len(parses) == 1

    library.ontology.write_text(saved)
    wait_until(lambda: "1 axiom (1 saved)" in str(reader.window.decided))
    reader.pick("redo")
    assert len(parses) == 2


def accept_as_shape(user, pattern):
    user.select(pattern)
    user.press("accept shape")


def shape_paths(path):
    graph = rdflib.Graph().parse(path)
    return {str(iri).rpartition("/")[2] for iri in graph.objects(None, rdflib.SH.path)}


def test_shapes_alone_are_saved_into_the_ontology_and_can_be_validated(reader, library):
    accept_as_shape(reader, TITLE_ROW)
    reader.press("save")
    assert reader.dialog.headline.text() == "1 shape will be added to library.ttl."
    confirm(reader)
    assert shape_paths(library.ontology) == {"title"}
    assert restricted_properties(library.ontology) == set()
    assert "1 shape (1 saved)" in str(reader.window.decided)
    assert not reader.window.commands["save"].isEnabled()
    tab = reader.open_tab("validate")
    click(tab.held_button)
    reader.settle()
    assert [counts.reference for counts in tab.validation.counts] == [40]


def test_the_choice_of_a_file_for_shapes_is_remembered(reader, new_user, library):
    accept_as_shape(reader, TITLE_ROW)
    reader.press("save")
    QTest.keyClick(reader.dialog.shapes_place, Qt.Key.Key_Down)
    reader.settle()
    confirm(reader)
    reader.pick("quit")
    later = new_user().start(library.ontology)
    assert later.window.decided.unsaved == 0
    accept_as_shape(later, AUTHOR_ROW)
    later.press("save")
    confirm(later)
    assert library.ontology.read_text() == ONTOLOGY
    assert shape_paths(library.ontology.with_name("library-shapes.ttl")) == {"title", "author"}


def preview_a_shape_with_a_list(user):
    field = user.open_tab("score").axiom
    user.type(field, "'written by' SubPropertyOf publisher")
    QTest.keyClick(field, Qt.Key.Key_Return)
    user.settle()
    user.press("accept shape")
    user.press("save")


def test_a_shape_with_a_list_gets_the_offer_of_a_file_of_its_own(reader, library):
    preview_a_shape_with_a_list(reader)
    assert "Protégé empties" in reader.dialog.reason.text()
    confirm(reader)
    assert library.ontology.read_text() == ONTOLOGY and reader.window.decided.unsaved == 0
    assert "sh:alternativePath (" in library.ontology.with_name("library-shapes.ttl").read_text()


def test_kept_decisions_restore_an_emptied_list(reader, new_user, library):
    preview_a_shape_with_a_list(reader)
    QTest.keyClick(reader.dialog.shapes_place, Qt.Key.Key_Up)
    reader.settle()
    assert "keeps them safe" in reader.dialog.reason.text()
    confirm(reader)
    reader.pick("quit")
    saved = library.ontology.read_text()
    library.ontology.write_text(re.sub(r"alternativePath \(.*\)", "alternativePath [ ]", saved))
    later = new_user().start(library.ontology)
    later.take_up("emptied lists", "Restore…")
    assert "restores 1 emptied list" in later.dialog.headline.text()
    QTest.keyClick(later.dialog.shapes_place, Qt.Key.Key_Up)
    later.settle()
    confirm(later)
    assert isomorphic(rdflib.Graph().parse(library.ontology), rdflib.Graph().parse(data=saved))
    assert later.window.decided.unsaved == 0 and not later.notice("emptied lists")


def test_a_syntax_without_shapes_gets_the_offer_of_a_file_beside_it(user, library, tmp_path):
    text = "Prefix(:=<http://example.org/>)\nOntology(\nDeclaration(Class(:Book))\n)\n"
    (ontology := tmp_path / "books.ofn").write_text(text)
    user.window.preferences.use_reasoner = False
    user.start(ontology, library.data).mine("Book")
    accept_as_shape(user, TITLE_ROW)
    user.press("save")
    assert "cannot hold shapes" in user.dialog.reason.text()
    confirm(user)
    assert ontology.read_text() == text
    assert shape_paths(tmp_path / "books-shapes.ttl") == {"title"}
    assert user.window.decided.unsaved == 0


@pytest.mark.parametrize("inverse", ["", ":wrote owl:inverseOf :author ."])
def test_a_row_accepted_as_shapes_is_saved_without_repeats(new_user, library, inverse):
    library.ontology.write_text(ONTOLOGY + inverse, encoding="utf-8")
    with library.data.open("a", encoding="utf-8") as data:
        data.write(":book0 :author :person0 . :person1 :wrote :book1 .\n")
        for n in range(40, 120):
            data.write(f":book{n} a :Book ; :author :person{n % 40} .\n")
    user = new_user().start(*library)
    user.open_tab("survey")
    user.press("run")
    accept_as_shape(
        user, next(cell for cell in user.cells() if cell.startswith("Book, 'written by'"))
    )
    assert any(
        candidate.shape and candidate.kind == "axiom"
        for candidate in user.session.decisions.as_shapes()
    )
    user.press("save")
    assert "would only repeat others" in user.dialog.headline.text()
    confirm(user)
    saved = set(rdflib.Graph().parse(library.ontology).predicates())
    assert {rdflib.SH.minCount, rdflib.SH["class"]} <= saved
    assert rdflib.SH.qualifiedMinCount not in saved
    assert not user.window.decided.unsaved


def test_the_check_before_saving_covers_the_data(reader):
    accept_typed(reader, "Publisher DisjointWith Person", "publisher Range Person")
    reader.press("save")
    assert "make the data inconsistent, at " in reader.dialog.checks.list.item(0).text()
