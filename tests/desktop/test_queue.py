"""The recommended rows, worked through with clicks and keys."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from desktop.state import columns
from desktop.state.lines import Form
from desktop.state.queue import QueueRow, Section
from miner.syntax.display import display_text
from tests.support.window import CONTROL, PLAIN, click

Key = Qt.Key
BY_PERSON = "Book: 'written by' class Person"
ONE_AUTHOR = "Book: 'written by' maxCount 1"


@pytest.fixture
def surveyor(user, library):
    user.window.preferences.use_reasoner = False
    return survey(user.start(*library))


def survey(user):
    user.open_tab("survey")
    user.press("run")
    return user


def row_of(user, start):
    return next(text for text in user.cells() if text.startswith(start))


def marks(user):
    return dict(zip(user.cells(), user.cells(columns.MARK), strict=True))


def decided(user):
    names = user.session.workspace.names
    return {
        display_text(one.candidate.statement, names): one.choice for one in user.session.decisions
    }


def ids(user):
    return [one.fact.id for one in user.table.model().lines if isinstance(one, QueueRow)]


def headings(user):
    model = user.table.model()
    places = (at for at, line in enumerate(model.lines) if isinstance(line, Section))
    return [model.index(at, 1).data() for at in places]


def progress(user):
    return user.window.centre.candidates.progress.text()


def unfold_authors(user):
    title = row_of(user, "Book, 'written by'")
    user.toggle(title)
    return user.table.current()


def add_twins(library):
    twins = "".join(f":person{number} a :Human .\n" for number in range(40))
    library.data.write_text(library.data.read_text() + twins)


def test_rows_are_grouped_by_class_and_the_cursor_passes_the_headings(surveyor):
    assert {"Book", "Novel"} <= set(headings(surveyor))
    assert len(headings(surveyor)) == len(set(headings(surveyor)))
    visited = []
    for _ in surveyor.cells():
        visited.append(surveyor.table.currentIndex().data())
        surveyor.key(Key.Key_Down)
    assert visited == surveyor.cells()
    shown = [one for at, one in enumerate(columns.ALL) if not surveyor.table.isColumnHidden(at)]
    assert [one.heading for one in shown[2:]] == ["Confidence", "ARI", "Fitness", "Holds"]


def test_a_row_unfolds_by_key_and_by_click(surveyor):
    folded, title = surveyor.cells(), row_of(surveyor, "Book, 'written by'")
    row = surveyor.select(title)
    surveyor.key(Key.Key_Right)
    forms = {text: mark for text, mark in marks(surveyor).items() if text not in folded}
    assert forms[BY_PERSON] == forms[ONE_AUTHOR] == "ticked"
    assert list(forms.values()).count("ticked") == len(row.proposed)
    others = [text for text, mark in forms.items() if mark == "not ticked"]
    assert others and all(text.endswith(")") and "already" not in text for text in others)
    surveyor.key(Key.Key_Right)
    surveyor.key(Key.Key_C, CONTROL)
    assert QApplication.clipboard().text() == next(iter(forms))
    surveyor.key(Key.Key_Left)
    surveyor.key(Key.Key_Left)
    assert surveyor.cells() == folded
    surveyor.toggle(title)
    assert BY_PERSON in surveyor.cells()
    surveyor.toggle(title)
    assert surveyor.cells() == folded


def test_accepting_takes_the_ticked_and_rejects_the_unticked_in_one_step(surveyor):
    row = unfold_authors(surveyor)
    other = next(text for text, mark in marks(surveyor).items() if mark == "not ticked")
    surveyor.toggle(other)
    surveyor.select(BY_PERSON)
    surveyor.key(Key.Key_Space)
    surveyor.key(Key.Key_Left)
    assert "sh:class :Person" not in surveyor.window.evidence.shacl.toPlainText()
    assert "sh:maxCount" in surveyor.window.evidence.shacl.toPlainText()
    assert not len(surveyor.session.decisions)
    surveyor.key(Key.Key_A)
    made = decided(surveyor)
    assert made.pop(BY_PERSON) == "rejected"
    assert other.rpartition(" (")[0] in made and len(made) == len(row.proposed)
    assert set(made.values()) == {"accepted"}
    surveyor.key(Key.Key_Z, CONTROL)
    assert not len(surveyor.session.decisions)
    assert surveyor.table.current().fact.id == row.fact.id


def test_a_rejected_row_keeps_its_place_and_can_be_accepted_after_all(surveyor):
    before, title = ids(surveyor), row_of(surveyor, "Book, 'written by'")
    row = surveyor.select(title)
    surveyor.key(Key.Key_R)
    assert set(surveyor.session.decisions.rejected()) == {one.statement for one in row.proposed}
    assert marks(surveyor)[title] == "rejected"
    assert ids(surveyor)[: len(before)] == before
    surveyor.select(title)
    surveyor.key(Key.Key_A)
    assert list(decided(surveyor).values()) == ["accepted"] * len(row.proposed)


def test_keys_that_outrun_the_review_act_on_what_is_shown(surveyor):
    row = surveyor.select(row_of(surveyor, "Book, 'written by'"))
    surveyor.key(Key.Key_R)
    for key, modifiers in ((Key.Key_Z, CONTROL), (Key.Key_A, PLAIN)):
        QTest.keyClick(surveyor.table, key, modifiers)
    surveyor.settle()
    assert list(decided(surveyor).values()) == ["accepted"] * len(row.proposed)


def test_accepting_many_respects_rejected_rows_and_forms_and_ends_the_queue(surveyor):
    total = len(ids(surveyor))
    assert progress(surveyor) == f"{total} of {total} undecided"
    surveyor.select("Novel SubClassOf Book")
    surveyor.key(Key.Key_R)
    unfold_authors(surveyor)
    surveyor.select(ONE_AUTHOR)
    surveyor.key(Key.Key_R)
    rejected = surveyor.session.decisions.rejected()
    assert len(rejected) == 2
    surveyor.key(Key.Key_A, CONTROL)
    surveyor.key(Key.Key_A)
    assert surveyor.session.decisions.rejected() == rejected
    assert decided(surveyor)[BY_PERSON] == "accepted"
    assert surveyor.notice() == "Kept 1 earlier rejection."
    assert progress(surveyor).startswith("Nothing is left to decide")

    surveyor.show("All")
    surveyor.key(Key.Key_A, CONTROL)
    surveyor.key(Key.Key_A)
    assert surveyor.session.decisions.rejected() == rejected


def test_one_key_works_through_the_queue_from_anywhere(surveyor):
    total = len(ids(surveyor))
    surveyor.select(total - 1)
    for _ in range(total):
        surveyor.key(Key.Key_A)
    assert progress(surveyor).startswith("Nothing is left to decide")


def test_saving_brings_nothing_back(surveyor):
    title = row_of(surveyor, "Book, 'written by'")
    surveyor.select(title)
    surveyor.key(Key.Key_A)
    before = progress(surveyor)
    surveyor.press("save")
    click(surveyor.dialog.save_button)
    surveyor.settle()
    assert (progress(surveyor), surveyor.notice("came back")) == (before, None)
    assert marks(surveyor)[row_of(surveyor, "Book, 'written by'")] == "accepted"


def test_rows_that_come_back_are_announced_and_go_last(user, library):
    user.start(*library).mine("Book")
    user.pick("select all")
    user.key(Key.Key_A)
    user.mine("Novel")
    user.select("Novel SubClassOf Book")
    user.key(Key.Key_A)
    assert progress(user) == "Nothing is left to decide: 1 row done."
    user.key(Key.Key_R)
    back = len(user.cells()) - 1
    assert user.notice("came back") == f"{back} rows came back, at the end of the list."
    assert headings(user) == ["Novel", "Brought back: Novel"]
    assert progress(user) == f"{back} of {back + 1} undecided"
    user.take_up("came back", "Show")
    assert user.table.currentIndex() == user.index(1)


def test_a_question_comes_first_is_never_taken_with_the_rest_and_takes_one_answer(user, library):
    add_twins(library)
    survey(user.start(*library))
    assert headings(user)[0] == "Questions"
    assert user.cells(columns.MARK)[0] == "for you to decide"
    question = user.table.current()
    user.key(Key.Key_A, CONTROL)
    user.key(Key.Key_A)
    assert "1 question" in user.notice()
    assert progress(user).startswith("1 of ")
    assert user.table.current().fact.id == question.fact.id

    before = decided(user)
    user.key(Key.Key_A)
    assert decided(user) == before and "Tick one" in user.notice()
    assert not any(line.is_ticked for line in user.window.evidence.parts.lines)
    user.key(Key.Key_Right)
    assert "ticked" not in user.cells(columns.MARK)
    user.toggle(1)
    user.toggle(2)
    assert user.cells(columns.MARK)[1:3] == ["not ticked", "ticked"]
    answer = user.cells()[2].partition(" (")[0]
    user.key(Key.Key_Left)
    user.key(Key.Key_A)
    assert decided(user) == before | {answer: "accepted"}
    assert user.cells(columns.MARK)[0] == "accepted"


def test_a_row_s_evidence_leads_to_that_of_each_form(surveyor):
    evidence = surveyor.window.evidence
    surveyor.select(row_of(surveyor, "Book, 'written by'"))
    assert "Holds for 39 of 40" in evidence.summary.toPlainText()
    assert evidence.misses.topLevelItem(0).text(0) == "book0"
    assert "ObjectSomeValuesFrom" in evidence.owl.toPlainText()
    assert evidence.shacl.toPlainText().count("@prefix sh:") == 1
    surveyor.follow(evidence.summary, "Show the forms")
    assert surveyor.table.hasFocus() and isinstance(surveyor.table.current(), Form)
    surveyor.select(BY_PERSON)
    assert evidence.tabs.tabText(0) == "Misses (0)"
    surveyor.press("accept")
    assert decided(surveyor) == {BY_PERSON: "accepted"}


def test_rows_are_filtered_by_their_titles_and_forms(surveyor):
    field = surveyor.window.centre.candidates.filters.text
    for words in ("written exactly", "written maxCount"):
        surveyor.type(field, words)
        assert row_of(surveyor, "Book, 'written by'")
        assert all("written by" in text for text in surveyor.cells())


def test_no_column_mixes_two_scores(surveyor):
    surveyor.show("All")
    kinds = [one.kind for one in surveyor.table.model().lines]
    for column, kind in ((columns.ARI, "axiom"), (columns.LIKELIHOOD, "shape")):
        cells = zip(kinds, surveyor.cells(column), strict=True)
        assert {one for one, text in cells if text != "–"} == {kind}


def test_many_rows_are_decided_in_a_thread_as_one_step(reader, monkeypatch):
    decisions, made = reader.session.decisions, []
    for most in (1_000, 1):
        monkeypatch.setattr("desktop.candidates.deciding._MOST_DECIDED_AT_ONCE", most)
        monkeypatch.setattr("desktop.candidates.model._MOST_FREED_AT_ONCE", most)
        reader.pick("select all")
        reader.window.commands["accept"].trigger()
        assert reader.window.commands["reject"].isEnabled() == (most > 1)
        reader.settle()
        made.append({one.statement for one in decisions.accepted()})
        reader.pick("undo")
        assert not len(decisions)
    assert made[0] == made[1] and len(made[0]) > 1
