"""Correcting which namespaces are the user's own."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from miner.ontology.ontology import Ontology
from miner.ontology.ownership import Ownership
from tests.support.window import click, click_index

HERS, THEIRS = "http://example.org/", "http://schema.org/"


@pytest.fixture
def borrower(user, library):
    """Her books have a property from another vocabulary."""
    pages = "".join(f":book{n} <{THEIRS}numberOfPages> {100 + n} .\n" for n in range(40))
    library.data.write_text(library.data.read_text() + pages)
    user.start(*library).open_tab("survey")
    user.press("run")
    return user


def ticks(dialog):
    items = map(dialog.list.item, range(dialog.list.count()))
    return [item.checkState() == Qt.CheckState.Checked for item in items]


def toggle(user, place):
    dialog = user.dialog
    click_index(dialog.list, dialog.list.model().index(place, 0))
    QTest.keyClick(dialog.list, Qt.Key.Key_Space)
    click(dialog.apply_button)
    user.settle()


def recommended_axioms(user):
    found = user.session.runs.candidates
    return [
        str(candidate.statement)
        for candidate in found
        if candidate.kind == "axiom" and candidate.review.recommended
    ]


def test_withheld_axioms_lead_to_the_dialog_and_the_project_keeps_the_ticks(
    borrower, new_user, tmp_path
):
    before, pane = recommended_axioms(borrower), borrower.window.centre.candidates
    borrower.show("Hidden")
    borrower.type(pane.filters.text, "borrowed")
    assert borrower.groups() == [f"About a borrowed term ({len(borrower.cells())})"]
    assert borrower.cells() and all("numberOfPages" in text for text in borrower.cells())
    click(pane.namespaces_button)
    borrower.settle()
    assert THEIRS in borrower.dialog.list.item(1).text()
    assert ticks(borrower.dialog) == [True, False]
    toggle(borrower, 1)
    gained = set(recommended_axioms(borrower)) - set(before)
    assert gained and all(THEIRS in text for text in gained)
    assert not pane.namespaces_button.isVisible()

    borrower.will_choose(tmp_path / "work.axiomine")
    borrower.pick("save project")
    later = new_user().start(tmp_path / "work.axiomine")
    assert len(recommended_axioms(later)) == len(recommended_axioms(borrower))
    later.pick("namespaces")
    assert ticks(later.dialog) == [True, True]


def test_ticking_none_means_none_until_the_guess_is_restored(borrower):
    before = recommended_axioms(borrower)
    borrower.pick("namespaces")
    toggle(borrower, 0)
    assert before and not recommended_axioms(borrower)
    borrower.pick("namespaces")
    assert ticks(borrower.dialog) == [False, False]
    click(borrower.dialog.guess_button)
    borrower.settle()
    assert recommended_axioms(borrower) == before
    assert "came back" in borrower.notice("came back")


def test_another_ontology_starts_from_a_guess(borrower, library):
    borrower.pick("namespaces")
    toggle(borrower, 0)
    (other := library.ontology.with_name("other.ttl")).write_text(library.ontology.read_text())
    borrower.will_choose(other)
    borrower.press("open")
    assert borrower.session.workspace.ownership.owns_namespace(HERS)


def test_a_namespace_within_her_own_can_be_borrowed():
    ownership = Ownership(Ontology(), chosen=[HERS], borrowed=[f"{HERS}units/"])
    assert ownership.owns(f"<{HERS}Book>") and not ownership.owns(f"<{HERS}units/Metre>")
