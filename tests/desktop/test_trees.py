from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QModelIndex, QPoint, QRect, Qt
from PySide6.QtTest import QTest

from desktop.state.entities.tree import EntityTree, Outline
from miner.model.axioms import SubClassOf
from miner.model.expressions import Class
from miner.ontology.ontology import Ontology
from miner.syntax.names import Kind, Names
from miner.workflows.data.sources import DataSource
from miner.workflows.workspace import Workspace
from tests.support.graphs import EX
from tests.support.window import CONTROL, LEFT, PLAIN, click


def outline_of(model, parent=QModelIndex()):  # noqa: B008
    rows = [model.index(row, 0, parent) for row in range(model.rowCount(parent))]
    return {
        f"{index.data()} {index.siblingAtColumn(1).data()}": outline_of(model, index)
        for index in rows
    }


def tree_of(count, edges, outline=Outline()):  # noqa: B008
    terms = [EX[f"C{number:05}"] for number in range(count)]
    axioms = frozenset(SubClassOf(Class(terms[a]), Class(terms[b])) for a, b in edges)
    ontology = Ontology(axioms=axioms, classes=frozenset(terms))
    workspace = Workspace(ontology, DataSource(), None, Names())
    workspace.names.add_entities(Kind.CLASS, terms)
    return terms, EntityTree(workspace, Kind.CLASS, {}, outline)


def places(tree, node):
    for child in tree.children(node):
        assert tree.has_children(child) == bool(tree.children(child))
        yield child
        yield from places(tree, child)


def test_the_tree_has_counts_and_the_classes_of_the_data(user, library, qtmodeltester):
    model = user.start(*library).window.classes.model
    assert outline_of(model) == {
        "Novel 30": {},
        "Person 40": {},
        "Publisher 2": {},
        "Work 40": {"Book 40": {}, "Poem 0": {}},
    }
    assert "Only the data" in model.index_of(EX.Publisher).data(Qt.ItemDataRole.ToolTipRole)
    qtmodeltester.check(model)


def test_a_long_name_is_cut_at_its_end_and_scrolls_into_view_beside_its_count(user, library):
    name = "A poem of many words, " * 3 + "and its end"
    assert not user.start(*library).window.classes.tree.horizontalScrollBar().isVisible()
    with library.ontology.open("a") as file:
        file.write(f':Poem rdfs:label "{name}" .')
    user.start(*library)
    tree, index = user.window.classes.tree, user.window.classes.model.index_of(EX.Poem)
    bar, room = tree.horizontalScrollBar(), tree.viewport().rect()
    assert tree.textElideMode() == Qt.TextElideMode.ElideRight
    assert name in index.data(Qt.ItemDataRole.ToolTipRole)
    first_count = QRect(room.right() - 20, 0, 20, tree.visualRect(index).height())
    before = tree.viewport().grab(first_count).toImage()
    while bar.value() < bar.maximum():
        QTest.mouseClick(bar, LEFT, PLAIN, bar.rect().center() + QPoint(bar.width() // 2 - 4, 0))
    area = tree.visualRect(index)
    assert area.width() > tree.fontMetrics().horizontalAdvance(name) > room.width()
    assert area.right() <= room.right()
    assert tree.viewport().grab(first_count).toImage() == before
    QTest.mouseClick(tree.viewport(), LEFT, PLAIN, QPoint(20, area.center().y()))
    assert user.session.selected_classes == (EX.Poem,) and bar.value() == bar.maximum()


def test_the_properties_have_trees_too(user, library):
    with library.ontology.open("a") as file:
        file.write(":maker a owl:ObjectProperty . :author rdfs:subPropertyOf :maker .")
    with library.data.open("a") as file:
        file.write(":book1 :pages 120 .")
    trees = user.start(*library).window.entities.trees
    assert outline_of(trees[Kind.OBJECT_PROPERTY].model) == {
        "maker 0": {"written by 39": {}},
        "publisher 40": {},
    }
    assert outline_of(trees[Kind.DATA_PROPERTY].model) == {"pages 1": {}, "title 40": {}}


def test_searching_and_sorting_keep_the_selection(user, library):
    pane, classes = user.start(*library).window.entities, user.window.classes
    user.select_class("Novel")
    user.select_class("Person", CONTROL)
    user.type(pane.search, "boo")
    user.key(Qt.Key.Key_Escape)
    click(pane.only_populated)
    click(pane.by_size)
    user.settle()
    assert list(outline_of(classes.model).items())[:2] == [
        ("Person 40", {}),
        ("Work 40", {"Book 40": {}}),
    ]
    selected = classes.tree.selectionModel().selectedRows()
    assert [index.data() for index in selected] == ["Novel", "Person"]


def test_the_keyboard_alone_finds_a_class_and_mines_it(user, library):
    user.start(*library)
    user.key(Qt.Key.Key_L, CONTROL)
    for key in (Qt.Key.Key_B, Qt.Key.Key_O, Qt.Key.Key_Return, Qt.Key.Key_F5, Qt.Key.Key_A):
        user.key(key)
    assert user.session.runs.current.title == "All about Book"
    assert user.window.decided.axioms == 1


@given(st.sets(st.tuples(st.integers(0, 5), st.integers(0, 5)), max_size=9))
def test_every_class_has_a_place_whatever_the_cycles(edges):
    terms, tree = tree_of(6, edges)
    found = list(places(tree, tree.root))
    assert {node.term for node in found} == set(terms)
    assert all(tree.node_of(term).term == term for term in terms)
    for node in found:
        if node.parent is not tree.root:
            assert (terms.index(node.term), terms.index(node.parent.term)) in edges


def test_a_very_long_list_goes_in_folders():
    terms, tree = tree_of(2_600, [(number, 0) for number in range(1, 2_600)])
    (top,) = tree.children(tree.root)
    captions = [tree.folders[node.term] for node in tree.children(top)]
    assert (len(captions), captions[0]) == (6, "C00001 … C00500")
    assert tree.node_of(terms[-1]).parent is tree.children(top)[-1]
    assert {node.term for node in places(tree, tree.root)} - tree.folders.keys() == set(terms)
