from collections import Counter

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktop.state.editing import editable_text
from miner.evidence.scoring import score
from miner.jobs import Job
from miner.syntax.axiom_list import parse_typed_axiom
from miner.syntax.english.mentions import with_mentions
from miner.syntax.english.sentences import sentence, sentence_tokens
from miner.syntax.shacl.reader import parse_shape
from miner.syntax.tokens import plain_text
from tests.support.graphs import EX, HEADER
from tests.support.library import AUTHOR_ROW, TITLE_ROW
from tests.support.window import CONTROL, LEFT, PLAIN, click, click_index

ALT = Qt.KeyboardModifier.AltModifier
MORE = """
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
:Work rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :title ; owl:minCardinality 1 ] .
:Book skos:definition "Bound <b>pages</b>."@en, "Páginas."@pt ; skos:altLabel "tome" ;
    rdfs:label "Livro"@pt .
:Poem owl:disjointWith :Book .
:WorkShape sh:targetClass :Work ; sh:property [ sh:path :title ; sh:maxCount 1 ] .
:author rdfs:range :Person ; a owl:FunctionalProperty .
:odyssey a :Poem .
"""


@pytest.fixture
def browser(user, library, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "en")
    with library.ontology.open("a", encoding="utf-8") as file:
        file.write(MORE)
    with library.data.open("a", encoding="utf-8") as file:
        file.write(':person7 rdfs:label "Émile Zola" .')
    return user.start(*library)


def in_front(widget):
    return not widget.visibleRegion().isEmpty()


def shown(user):
    return user.session.navigation.place.term


def test_one_search_finds_anything_by_any_name(browser):
    for text, term in {
        "written": EX.author,
        "AUTHOR": EX.author,
        "tome": EX.Book,
        "livro": EX.Book,
        "http://example.org/title": EX.title,
        ":Poem": EX.Poem,
        "Publisher": EX.Publisher,  # only the data has it, and a property has nearly its name
        "odys": EX.odyssey,
        "zola": EX.person7,
        "book12": EX.book12,
    }.items():
        browser.find(text)
        assert shown(browser) == term, text
    browser.type(browser.window.entities.search, "no such thing")
    assert browser.window.entities.results.hint == "Nothing has this name."


def test_the_pages_of_a_class_a_property_and_an_individual(browser):
    browser.select_class("Book")
    assert browser.page() == [
        *("● Book", "Class", "http://example.org/Book", "Bound <b>pages</b>."),
        *("Annotations", "altLabel: tome", "2 in other languages"),
        *("SubClass Of", "Work", "title min 1 from Work"),
        *("Disjoint With", "Poem", "Person from Work"),
        *("Shapes", "title maxCount 1 from Work"),
    ]
    browser.follow(browser.window.description, "2 in other languages")
    assert "rdfs:label: Livro pt" in browser.page()
    individuals = browser.raise_pane("Individuals").list
    assert len(individuals.hits) == 40
    click_index(individuals, individuals.model().index(1))
    browser.settle()
    assert browser.page()[3:] == [
        *("Types", "Book", "Property assertions"),
        *("publisher: press", "title: T1", "written by: person1"),
    ]
    browser.follow(browser.window.description, "written by")
    assert browser.page()[5:] == [
        *("Characteristics", "Functional", "Ranges", "Person"),
        *("Subjects in the data", "Book 39 of 39 (100%)", "Novel 30 of 39 (76.9%)"),
        *("Values in the data", "Person 39 of 39 (100%)"),
    ]
    assert browser.window.entities.current.tree.currentIndex().data() == "written by"


def test_a_suggestion_is_accepted_on_the_page(reader):
    reader.find("written by")
    assert any(line.startswith(AUTHOR_ROW) for line in reader.page())
    reader.follow(reader.window.description, "Accept")
    page = reader.page()
    assert (
        "Book SubClassOf 'written by' some Person" in page[page.index("Accepted, not saved yet") :]
    )
    assert "Suggested" not in page and in_front(reader.window.description)
    reader.key(Qt.Key.Key_Z, CONTROL)
    assert "Suggested" in reader.page() and not reader.session.decisions.accepted()


def test_names_are_links_with_a_way_back(reader):
    window, evidence = reader.window, reader.window.evidence
    reader.select(AUTHOR_ROW)
    reader.follow(evidence.title, "Person")
    assert shown(reader) == EX.Person and in_front(window.description) and in_front(evidence)
    assert evidence.isAncestorOf(window.focusWidget())  # so A still accepts the row
    window.description.setFocus()
    reader.key(Qt.Key.Key_Right)  # to the pencil beside the title
    reader.key(Qt.Key.Key_Right)
    reader.key(Qt.Key.Key_Return)
    assert shown(reader) == EX.Work
    reader.key(Qt.Key.Key_Left, ALT)
    assert window.classes.tree.currentIndex().data() == "Person"
    reader.press("back")
    assert shown(reader) == EX.Book and in_front(evidence) and reader.table.hasFocus()
    reader.press("forward")
    reader.press("forward")
    assert shown(reader) == EX.Work and not window.commands["forward"].isEnabled()
    reader.select(AUTHOR_ROW)
    reader.follow(evidence.title, "'written by'")
    assert shown(reader) == EX.author
    reader.press("back")
    reader.follow_in(evidence.misses, evidence.misses.model().index(0, 0), "book0")
    assert shown(reader) == EX.book0
    reader.select(TITLE_ROW)
    reader.key(Qt.Key.Key_G, CONTROL)
    menu = QApplication.activePopupWidget()
    QTest.keyClick(menu, Qt.Key.Key_Down)
    QTest.keyClick(menu, Qt.Key.Key_Return)
    assert shown(reader) == EX.title


def test_the_names_in_verdicts_and_suspects_are_links(user, library, tmp_path):
    shape = "[] sh:targetClass :Book ; sh:property [ sh:path :author ; sh:minCount 1 ] ."
    (shapes := tmp_path / "shapes.ttl").write_text(HEADER + shape, encoding="utf-8")
    tab = user.start(*library).open_tab("validate")
    user.will_choose(shapes)
    click(tab.open_button)
    user.settle()
    user.follow_in(tab.tree, tab.tree.verdicts.index(0, 0), "'written by'")
    assert shown(user) == EX.author
    tab.pages.setCurrentWidget(tab.suspects)
    user.press("run")
    suspects = tab.suspects.list
    user.follow_in(suspects, suspects.model().index(0), "book0")
    assert shown(user) == EX.book0


def test_a_row_shows_its_class_in_the_tree_until_she_has_chosen_one(user, library):
    def trees_while_walking_the_rows():
        seen = set()
        for number in range(len(user.cells())):
            user.select(number)
            tree = user.window.entities.current.tree
            seen.add((tree.accessibleName(), tree.currentIndex().data(), user.page()[0][2:]))
        return seen

    with library.data.open("a", encoding="utf-8") as data:
        data.writelines(f":person{n} :wrote :book{n} ." for n in range(1, 40))
    user.start(*library).open_tab("survey")
    user.press("run")
    assert any("InverseOf" in text for text in user.cells())  # which is about no class
    seen = trees_while_walking_the_rows()
    assert {("Classes", name, name) for name in ("Book", "Novel")} <= seen
    assert {tree for tree, _, _ in seen} == {"Classes"}
    user.select_class("Poem")
    assert trees_while_walking_the_rows() == {("Classes", "Poem", "Poem")}
    user.select_class("Person", CONTROL)
    user.select(0)
    assert user.session.selected_classes == (EX.Poem, EX.Person)


def test_run_on_a_property_finds_its_axioms(user, library):
    user.start(*library).find("publisher")
    user.key(Qt.Key.Key_F5)
    user.show("All")
    assert "publisher Range Publisher" in user.cells()
    assert all("publisher" in text for text in user.cells())
    assert shown(user) == EX.publisher


def test_the_rendering_and_the_language_are_hers(browser, library, new_user):
    def book_and_author(user):
        return [user.session.workspace.names.label(term) for term in (EX.Book, EX.author)]

    browser.mine("Book")
    browser.pick("render by prefixed name")
    assert browser.window.classes.tree.currentIndex().data() == ":Book"
    assert ":Book, :author: at least one :Person" in browser.cells()
    browser.pick("render by label")
    menu = browser.window.commands.menus["Language"]
    menu.aboutToShow.emit()
    next(action for action in menu.actions() if action.text() == "Portuguese (pt)").trigger()
    browser.settle()
    assert (browser.page()[0], browser.page()[3]) == ("● Livro", "Páginas.")
    browser.window.close()
    assert book_and_author(new_user().start(*library)) == ["Livro", "written by"]


def edit(user, row):
    user.select(row)
    spot = user.table.visualRect(user.index(row).siblingAtColumn(0)).center()
    QTest.mouseDClick(user.table.viewport(), LEFT, PLAIN, spot)
    user.settle()
    return user.dialog


def test_a_candidate_is_edited_with_counts_and_accepted(reader):
    editor, decisions = edit(reader, AUTHOR_ROW), reader.session.decisions
    assert editor.field.text() == "Book SubClassOf 'written by' some Person"
    assert "39 of 40" in editor.evidence.toPlainText()
    reader.type(editor.field, "Novel SubClassOf 'written by' some Per")
    assert "named 'Per'" in editor.evidence.toPlainText() and not editor.accept_button.isEnabled()
    QTest.keyClick(editor.field, Qt.Key.Key_Tab)
    reader.settle()
    assert "30 of 30" in editor.evidence.toPlainText()
    click(editor.accept_button)
    reader.settle()
    (accepted,), (replaced,) = decisions.unsaved_axioms(), decisions.rejected()
    assert (accepted.sub.iri, replaced.sub.iri, accepted.sup) == (EX.Novel, EX.Book, replaced.sup)
    reader.key(Qt.Key.Key_Z, CONTROL)
    assert not len(decisions)


def test_a_shape_that_manchester_syntax_cannot_say_is_edited_in_turtle(reader):
    decisions = reader.session.decisions
    shape = parse_shape(
        f"{HEADER} @prefix sh: <http://www.w3.org/ns/shacl#> . [] sh:targetClass :Book ;"
        ' sh:property [ sh:path :title ; sh:pattern "^T1" ] .'
    )
    data = reader.session.workspace.data
    reader.search("score", lambda job: score([shape], data, reader.session.tolerance, job))
    reader.settle()
    editor = edit(reader, 0)
    text = editor.turtle.toPlainText()
    assert in_front(editor.turtle) and "11 of 40" in editor.evidence.toPlainText()
    for wrong, fault in (
        (text[:-3], "not Turtle"),
        (text.replace("targetClass", "class"), "target"),
    ):
        editor.turtle.setPlainText(wrong)
        reader.settle()
        assert fault in editor.evidence.toPlainText() and not editor.shape_button.isEnabled()
    editor.turtle.setPlainText(text.replace("^T1", "^T"))
    reader.settle()
    assert "40 of 40" in editor.evidence.toPlainText()
    click(editor.shape_button)
    reader.settle()
    assert list(decisions.rejected()) == [shape] and len(decisions) == 2
    assert reader.notice() == 'Accepted Book: title pattern "^T"'
    notice = reader.window.centre.notices.banners["latest"].text
    assert [token.term for token in notice.tokens if token.term] == [EX.Book, EX.title]
    notice.setFocus(Qt.FocusReason.TabFocusReason)
    reader.key(Qt.Key.Key_Tab)
    reader.key(Qt.Key.Key_Return)
    assert shown(reader) in (EX.Book, EX.title) and in_front(reader.window.description)


def test_names_in_sentences_and_messages_are_links(reader):
    reader.show("All")
    reader.select("'written by' some Person")
    reader.follow(reader.window.evidence.summary, "person")
    assert shown(reader) == EX.Person
    names = reader.session.workspace.names
    for candidate in reader.session.runs.candidates:
        tokens = sentence_tokens(candidate.statement, names)
        assert plain_text(tokens) == sentence(candidate.statement, names)
    axiom = parse_typed_axiom("Book SubClassOf publisher some Publisher", names)
    tokens = sentence_tokens(axiom, names)
    assert [(token.text, token.term) for token in tokens if token.term] == [
        *(("book", EX.Book), ("has", EX.publisher), ("publisher", EX.Publisher))
    ]
    text = f"Book titles: the title of a Novel, {EX.Poem} or :Person, not {EX.Nobody} or Book.ttl."
    tokens = with_mentions(text, names)
    assert plain_text(tokens) == text
    assert [token.term for token in tokens if token.term] == [EX.Novel, EX.Poem, EX.Person]


def test_addresses_are_whole_and_blank_nodes_are_described(user, library):
    with library.ontology.open("a", encoding="utf-8") as file:
        file.write(":Poem rdfs:seeAlso <https://poems.example/by/3.0/>, :Book .")
    with library.data.open("a", encoding="utf-8") as file:
        file.write(':book1 :quotes [ a :Poem ; :title "Ode" ; :year "1819"^^xsd:gYear ] .')
        file.write(":book1 :page <https://b.example/1> .")
        file.write("[] a :Poem .")
    user.start(*library).select_class("Poem")
    assert {"rdfs:seeAlso: https://poems.example/by/3.0/", "rdfs:seeAlso: Book"} < {*user.page()}
    quoted = '[book1; title "Ode"; year 1819]'
    assert {"[a Poem]", quoted} <= {hit.label for hit in user.raise_pane("Individuals").list.hits}
    user.find("book1")
    assert {"page: https://b.example/1", f"quotes: {quoted}"} < {*user.page()}


def test_run_waits_for_a_tab_that_is_still_loading(user, library):
    user.start(*library).window.centre.focus_tab("survey")
    click(user.window.commands.buttons["run"])
    user.settle()
    assert user.session.runs.current.run.method == "survey"


def test_what_the_editor_starts_with_reads_back(user, library):
    user.start(*library).open_tab("survey")
    user.press("run")
    names, data = user.session.workspace.names, user.session.workspace.data
    edited = Counter()
    for candidate in user.session.runs.candidates:
        if text := editable_text(candidate.statement, names):
            axiom = parse_typed_axiom(text, names)
            edited[candidate.kind] += 1
            if candidate.kind == "axiom":
                assert axiom == candidate.statement
            elif candidate.counts.exceptions == 0:
                assert data.count([axiom], Job())[0].exceptions == 0, text
    assert min(edited["axiom"], edited["shape"]) > 10


def test_saving_lists_the_changes_and_has_the_diff_one_click_away(reader):
    reader.select(AUTHOR_ROW)
    reader.key(Qt.Key.Key_A)
    reader.select(TITLE_ROW)
    reader.key(Qt.Key.Key_S)
    reader.press("save")
    dialog = reader.dialog
    lines = dialog.changes.toPlainText().splitlines()
    assert lines[0] == "Axioms for library.ttl" and in_front(dialog.changes)
    assert "Book SubClassOf 'written by' some Person" in lines
    assert "Book: title " in lines[lines.index("Shapes for library.ttl") + 1]
    tabs = dialog.views.tabBar()
    QTest.mouseClick(tabs, LEFT, PLAIN, tabs.tabRect(1).center())
    assert in_front(dialog.diff) and "owl:someValuesFrom :Person" in dialog.diff.toPlainText()


def test_a_suggestion_leads_to_its_row_from_a_tab_without_the_table(reader):
    reader.open_tab("validate")
    reader.select_class("Book")
    reader.follow(reader.window.description, "97.5%")
    evidence = reader.window.evidence
    assert reader.table.isVisible() and not evidence.visibleRegion().isEmpty()
    assert evidence.candidate.counts.confirmations == 39
