"""Editing the ontology in the window. rdflib judges what is saved."""

import pytest
import rdflib
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from rdflib import OWL, RDF, RDFS, SH
from rdflib.compare import isomorphic

from desktop.frame.ontology_menu import RepairBar
from miner.jobs import Job
from miner.model.candidates import Status
from miner.syntax.statements import id_of
from miner.syntax.tokens import plain_text
from miner.workflows.projects.decisions import Choice
from miner.workflows.projects.edits import uncounted
from tests.support.graphs import HEADER
from tests.support.library import ONTOLOGY
from tests.support.shacl import shape_of
from tests.support.window import LEFT, PICTURE, PLAIN, click, click_index

EX = rdflib.Namespace("http://example.org/")
TOO_STRICT = """
:Novel rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :author ; owl:cardinality 2 ] .
:Work rdfs:comment "Anything made." ; rdfs:label "Werk"@de .
:BookShape a <http://www.w3.org/ns/shacl#NodeShape> ;
    <http://www.w3.org/ns/shacl#targetClass> :Book ;
    <http://www.w3.org/ns/shacl#property> [
        <http://www.w3.org/ns/shacl#path> :title ;
        <http://www.w3.org/ns/shacl#minCount> 2 ;
        <http://www.w3.org/ns/shacl#maxCount> 3 ] .
"""


@pytest.fixture
def editor(user, library):
    """Someone who has the library open, with an axiom and a shape that the data refutes."""
    library.ontology.write_text(ONTOLOGY + TOO_STRICT)
    user.window.preferences.use_reasoner = False
    return user.start(*library)


def saved(user, library):
    user.press("save")
    click(user.dialog.save_button)
    user.settle()
    assert user.window.decided.unsaved == 0
    return rdflib.Graph().parse(library.ontology)


def use_pencil(user, after, caption):
    """Clicks the pencil after this text in the entity's page, and then an entry of its menu."""
    page = user.window.description
    cursor = page.document().find(after + PICTURE)
    assert not cursor.isNull(), page.toPlainText()
    cursor.clearSelection()
    page.setTextCursor(cursor)
    spot = page.cursorRect(cursor).center()
    spot.setX(spot.x() - 6)
    QTest.mouseClick(page.viewport(), LEFT, PLAIN, spot)
    menu = QApplication.activePopupWidget()
    entry = next(one for one in menu.actions() if one.text().replace("&", "") == caption)
    QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(entry).center())
    user.settle()


def confirm(user):
    click(user.dialog.ok_button)
    user.settle()


def score(user, axiom):
    field = user.open_tab("score").axiom
    user.type(field, axiom)
    QTest.keyClick(field, Qt.Key.Key_Return)
    user.settle()


def parent_in_tree(user, name):
    return user.window.classes.model.tree.path_to(f"<{EX[name]}>")[-2:-1]


def test_editing_an_asserted_axiom_replaces_it_and_the_save_can_be_reverted(editor, library):
    before = library.ontology.read_bytes()
    score(editor, "Novel SubClassOf author exactly 2")
    editor.pick("edit")
    assert not editor.dialog.ok_button.isEnabled()
    editor.type(editor.dialog.field, "Novel SubClassOf author max 1")
    assert "30 of 30" in editor.dialog.evidence.toPlainText()
    assert editor.dialog.edited.review.status == Status.NEW  # the old one is out of its way
    confirm(editor)
    editor.press("save")
    assert "exactly 2" in editor.dialog.removals.toPlainText()
    assert editor.dialog.headline.text().startswith("1 statement will be removed from library.ttl.")
    assert not editor.dialog.checks.problems
    editor.dialog.reject()
    graph = saved(editor, library)
    (restriction,) = graph.objects(EX.Novel, RDFS.subClassOf)
    assert graph.value(restriction, OWL.maxCardinality).value == 1
    assert (None, OWL.cardinality, None) not in graph
    assert not editor.window.commands["undo"].isEnabled()

    editor.pick("revert")
    assert library.ontology.read_bytes() == before
    assert editor.window.decided.unsaved_text == "1 accepted axiom and 1 removal"
    assert not editor.window.commands["revert"].isEnabled()


def test_a_removal_is_undone_kept_and_shown_with_what_no_longer_follows(editor, library, new_user):
    editor.select_class("Book")
    use_pencil(editor, "Work", "Remove")
    assert parent_in_tree(editor, "Book") == []
    editor.pick("undo")
    assert parent_in_tree(editor, "Book") == [f"<{EX.Work}>"]
    editor.pick("redo")

    again = new_user().start(*library)
    assert parent_in_tree(again, "Book") == []
    again.press("save")
    assert "No longer follows: Book DisjointWith Person" in again.dialog.removals.toPlainText()
    again.follow(again.dialog.removals, "Keep")
    assert again.dialog.headline.text() == "Nothing is left to save."


def test_a_refusal_is_one_line_and_changes_nothing(editor, library):
    library.ontology.chmod(0o444)
    score(editor, "Book SubClassOf Work")
    editor.press("remove")
    assert editor.notice().endswith("cannot remove “Book SubClassOf Work”: the file is read-only")
    assert not len(editor.session.decisions)


def test_a_refuted_constraint_is_replaced_by_a_form_that_holds(editor, library):
    editor.select_class("Book")
    line = next(line for line in editor.page() if line.startswith("title"))
    use_pencil(editor, line.split()[-1], "Replace…")
    repairs = editor.dialog.repairs
    assert "Holds for 40 of 40: a looser bound" in repairs.item(0).text()
    click_index(repairs, repairs.model().index(0, 0))
    editor.settle()
    confirm(editor)
    graph = saved(editor, library)
    assert [count.value for count in graph.objects(None, SH.minCount)] == [1]
    assert [count.value for count in graph.objects(None, SH.maxCount)] == [3]


def test_a_conflict_names_the_axiom_in_its_way_and_replaces_it(editor, library):
    score(editor, "Person SubClassOf Work")
    named = editor.window.findChild(RepairBar).obstacles
    assert named.isVisible() and plain_text(named.tokens) == "In its way: Person DisjointWith Work"
    editor.press("replace")
    assert editor.dialog.original_box.currentText() == "Person DisjointWith Work"
    confirm(editor)
    graph = saved(editor, library)
    assert (EX.Person, RDFS.subClassOf, EX.Work) in graph
    assert (None, OWL.disjointWith, None) not in graph


def test_a_list_of_disjoint_classes_and_a_pair_of_it_replace_each_other(editor, library):
    editor.select_class("Person")
    for typed, pairs, lists in (
        ("DisjointClasses: Person, Work, Publisher", 0, 1),
        ("Person DisjointWith Work", 1, 0),
    ):
        use_pencil(editor, "Work", "Replace…")
        editor.dialog.field.setText(typed)
        editor.settle()
        confirm(editor)
        graph = saved(editor, library)
        assert len(list(graph.subject_objects(OWL.disjointWith))) == pairs
        assert len(list(graph.subject_objects(OWL.members))) == lists


def test_a_typed_shape_rewrites_only_the_constraint_that_differs(editor, library):
    editor.select_class("Book")
    line = next(line for line in editor.page() if line.startswith("title"))
    use_pencil(editor, line.split()[-1], "Replace…")
    turtle = editor.dialog.turtle
    turtle.setPlainText(turtle.toPlainText().replace("maxCount 3", "maxCount 4"))
    editor.settle()
    confirm(editor)
    graph = saved(editor, library)
    assert [count.value for count in graph.objects(None, SH.maxCount)] == [4]
    assert [count.value for count in graph.objects(None, SH.minCount)] == [2]
    assert "shacl#minCount> 2" in library.ontology.read_text()  # as she wrote it


def test_a_new_class_is_in_the_tree_can_be_defined_and_goes_with_undo(editor, library):
    editor.select_class("Book")
    use_pencil(editor, "Book", "New subclass or subproperty…")
    editor.type(editor.dialog.name, "poem")
    confirm(editor)
    assert "has this IRI already" in editor.dialog.fault.text()
    editor.type(editor.dialog.name, "signed book")
    confirm(editor)
    assert parent_in_tree(editor, "SignedBook") == [f"<{EX.Book}>"]
    assert editor.page()[:2] == ["● signed book", "Class, not saved yet"]
    editor.pick("undo")
    assert not editor.session.workspace.names.matches("signed book")
    assert parent_in_tree(editor, "SignedBook") == []
    editor.pick("redo")

    editor.pick("axiom")
    editor.type(editor.dialog.field, "'signed book' EquivalentTo Book and author some Person")
    untested = "signed book has no instances yet, and its definition covers 39"
    assert untested in editor.dialog.evidence.toPlainText()
    confirm(editor)
    graph = saved(editor, library)
    assert (EX.SignedBook, RDF.type, OWL.Class) in graph
    assert (EX.SignedBook, RDFS.subClassOf, EX.Book) in graph
    assert (EX.SignedBook, OWL.equivalentClass, None) in graph
    score(editor, "'signed book' EquivalentTo Book and author some Person")
    assert untested in editor.window.evidence.summary.toPlainText()


def test_small_edits_change_just_their_triples(editor, library):
    expected = rdflib.Graph().parse(library.ontology)
    editor.select_class("Publisher")
    editor.pick("declare")
    assert not editor.window.commands["declare"].isEnabled()
    editor.pick("comment")
    editor.dialog.text.setPlainText('It "prints"\n<b>books</b>.')
    editor.type(editor.dialog.language.lineEdit(), "en-GB")
    confirm(editor)
    editor.select_class("Poem")
    editor.pick("deprecate")
    editor.select_class("Work")
    use_pencil(editor, "made.", "Replace…")
    editor.dialog.text.setPlainText("Anything written.")
    confirm(editor)
    editor.pick("new object property")
    editor.type(editor.dialog.name, "made by")
    confirm(editor)
    editor.find("written by")
    editor.pick("parent")
    QTest.keyClicks(editor.dialog.field, "'made by'")
    editor.settle()
    editor.dialog.field.popup.hide()
    confirm(editor)
    expected.remove((EX.Work, RDFS.comment, None))
    expected.parse(
        data=HEADER
        + r"""
        :Publisher a owl:Class ; rdfs:comment "It \"prints\"\n<b>books</b>."@en-gb .
        :Poem owl:deprecated true .
        :Work rdfs:comment "Anything written." .
        :madeBy a owl:ObjectProperty ; rdfs:label "made by" .
        :author rdfs:subPropertyOf :madeBy .
        """
    )
    editor.window.documents.projects.keeper.write_now()
    kept = editor.window.documents.projects.keeper.work.read(Job())
    assert [(one.saved_as, one.is_edit) for one in kept.decisions] == [
        (one.saved_as, True) for one in editor.session.decisions
    ]
    assert isomorphic(saved(editor, library), expected)


@pytest.mark.parametrize("tab", ["check", "validate"])
def test_a_saved_choice_reads_as_accepted_and_stays_removed(editor, library, tab):
    library.ontology.write_text(ONTOLOGY)
    editor.pick("reload")
    choice = shape_of(
        "sh:targetClass :Book ; sh:property [ sh:path :publisher ; sh:in ( :press :house ) ]"
    )
    editor.session.decide([uncounted(choice)], Choice.ACCEPTED)
    assert (None, SH["not"], None) in saved(editor, library)
    opened = editor.open_tab(tab)
    if tab == "check":
        editor.press("run")
        (checked,) = (one for one in opened.comparison.run.candidates if one.kind == "shape")
        assert id_of(checked.statement) == id_of(choice)
        editor.session.runs.inspect(checked)
    else:
        click(opened.held_button)
    editor.settle()
    evidence = editor.window.evidence.summary.toPlainText()
    assert "are each house or press" in evidence and "publisher in {house, press}" in evidence
    editor.press("remove")
    editor.pick("more like this")
    assert "sh:in (" in editor.window.centre.current.editor.toPlainText()
    assert (None, SH["not"], None) not in saved(editor, library)
