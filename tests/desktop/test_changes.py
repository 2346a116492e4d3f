"""The data changes under the user's work: stale counts, the Check tab, and what is new."""

import json
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from desktop.changes.recounting import STALE
from desktop.state import columns
from miner.reports.run_file import write_run
from miner.workflows.projects.decisions import Choice
from tests.support.atlas import PREFIXES, Atlas, facts, without
from tests.support.window import CONTROL, LEFT, click, click_index, new_user, user

__all__ = ["new_user", "user"]

AXIOM = "Country SubClassOf carCode some xsd:string"
CHANGED = without(facts(), "carCode", range(12))


@pytest.fixture
def atlas(tmp_path):
    return Atlas.written(tmp_path, "")


def lines(item):
    """The texts under a tree's item, each with its counts."""
    children = map(item.child, range(item.childCount()))
    return [" | ".join(filter(None, map(child.text, range(3)))) for child in children]


def headings(tree):
    return lines(tree.invisibleRootItem())


def evidence(user):
    pane = user.window.evidence
    return pane.summary.toPlainText(), pane.tabs.tabText(0)


def accept_the_axiom(user):
    user.type(user.open_tab("score").axiom, AXIOM)
    user.key(Qt.Key.Key_Return)
    user.select(AXIOM)
    user.press("accept")


def save(user):
    user.press("save")
    click(user.dialog.save_button)
    user.settle()


def reload(user, atlas, data):
    atlas.set_data(data)
    user.pick("reload")


def test_a_saved_axiom_that_breaks_between_starts_is_stale_and_then_named(new_user, atlas):
    first = new_user().start(atlas.ontology, atlas.data)
    accept_the_axiom(first)
    save(first)
    first.window.close()
    atlas.set_data(CHANGED)

    user = new_user().start(atlas.ontology, atlas.data)
    assert (
        user.notice(STALE)
        == "The data has changed. The counts of this run and 1 decision are stale."
    )
    assert user.cells(columns.HOLDS) == ["stale"]
    assert "Stale counts: 1" in user.window.decided_label.text()
    user.select(AXIOM)
    summary, misses = evidence(user)
    assert misses == "Misses (12)" and "Stale: counted on 20" in summary
    assert "Holds for" not in summary and "ARI" not in summary

    user.take_up(STALE, "Recount")
    assert user.notice(STALE) is None and user.cells(columns.HOLDS) == ["77.7%"]
    assert "Holds for 42 of 54" in evidence(user)[0]
    assert "Stale" not in user.window.decided_label.text()

    user.key(Qt.Key.Key_K, CONTROL)
    tab = user.window.centre.current
    broken = tab.tree.topLevelItem(0)
    assert (broken.text(0), lines(broken)) == ("Broken (1)", [f"{AXIOM} | 54 of 54 | 42 of 54"])
    assert evidence(user)[1] == "Misses (12)"
    click(tab.weaken_button)
    user.settle()
    instead, *nodes = lines(broken.child(0))
    assert instead == "Instead: Country SubClassOf carCode only xsd:string | 54 of 54"
    assert sorted(nodes) == sorted(f"Newly missing: country{number}" for number in range(12))
    assert evidence(user)[1] == "Misses (0)"
    click(tab.accept_button)
    user.settle()
    assert user.window.decided.unsaved_text == "1 accepted axiom and 1 removal"


def test_a_check_covers_saved_and_unsaved_shapes_and_outlives_the_window(new_user, atlas, tmp_path):
    user = new_user().start(atlas.ontology, atlas.data)
    user.open_tab("survey")
    user.press("run")
    user.pick("accept sure")
    user.select(next(text for text in user.cells() if "carCode" in text))
    user.press("accept")
    save(user)
    user.select(next(text for text in user.cells() if "area" in text))
    user.press("accept")
    reload(user, atlas, without(CHANGED, "area", range(20)))
    user.take_up(STALE, "See what broke")
    tab = user.window.centre.current
    broken = lines(tab.tree.topLevelItem(0))
    assert any("carCode minCount 1 | 54 of 54 | 42 of 54" in line for line in broken), broken
    assert any("area minCount 1 | 54 of 54 | 34 of 54" in line for line in broken), broken
    assert user.notice(STALE) is None

    reload(user, atlas, [*facts(), ":x a :Ctiy ."])
    assert tab.summary.text().startswith("Stale") and not tab.weaken_button.isEnabled()
    shapes = tmp_path / "more.ttl"
    shapes.write_text(PREFIXES + "[] sh:targetClass :City ; sh:class :Village .")
    user.will_choose(shapes)
    click(tab.shapes_button)
    user.press("run")
    shown = headings(tab.tree)
    assert shown[:3] == [f"Mended ({len(broken)})", "Fails (1)", "Terms out of step (1)"]
    assert "Did you mean :City?" in lines(tab.tree.topLevelItem(2))[0]
    user.window.documents.projects.keeper.close()
    assert (
        headings(new_user().start(atlas.ontology, atlas.data).window.centre.current.tree) == shown
    )


def test_what_is_new_leaves_out_the_decided_and_pins_the_earlier_run(user, atlas):
    user.start(atlas.ontology, atlas.data)
    user.open_tab("survey")
    user.press("run")
    user.select(next(text for text in user.cells() if "capital" in text))
    user.press("reject")
    anthems = [f':country{number} :anthem "A{number}" .' for number in range(54)]
    data = without(without(CHANGED, "area", range(54)), "capital", range(12))
    assert user.window.commands["accept sure"].isEnabled()
    reload(user, atlas, [*data, *anthems])
    assert set(user.cells(columns.HOLDS)) == {"stale"}
    assert not user.window.commands["accept sure"].isEnabled()
    (earlier,) = user.session.runs.history  # renamed, as the next may start in the same second
    user.session.runs.set_history([replace(earlier, title="Earlier")])
    user.press("run")
    views = user.window.centre.views
    assert user.window.commands["compare"].isEnabled() and views.rect().contains(views.tabRect(2))
    QTest.mouseClick(views, LEFT, pos=views.tabRect(2).center())
    user.settle()
    tree = views.news.tree
    assert headings(tree) == ["New (1)", "Changed (1)", "Gone (1)"]
    for place, name in enumerate(("anthem", "carCode", "area")):
        assert name in lines(tree.topLevelItem(place))[0]
    assert [past.is_pinned for past in user.session.runs.history] == [True, False]

    click_index(tree, tree.indexFromItem(tree.topLevelItem(2).child(0), 2))
    user.settle()
    assert "Stale" in evidence(user)[0] and not user.window.commands["accept"].isEnabled()
    click_index(tree, tree.indexFromItem(tree.topLevelItem(0).child(0), 2))
    user.key(Qt.Key.Key_A)
    accepted = [made for made in user.session.decisions if made.choice == Choice.ACCEPTED]
    assert accepted and all("anthem" in repr(made.candidate.statement) for made in accepted)
    assert headings(tree) == ["Changed (1)", "Gone (1)"]


def test_counts_of_an_older_file_turn_stale_when_the_misses_belie_them(user, atlas, tmp_path):
    user.start(atlas.ontology, atlas.data)
    user.type(user.open_tab("score").axiom, AXIOM)
    user.key(Qt.Key.Key_Return)
    path = tmp_path / "old.json"
    write_run(user.session.runs.current.run, path)
    document = json.loads(path.read_text())
    del document["counted"]
    path.write_text(json.dumps(document))
    user.will_choose(path)
    user.pick("open run")
    assert "It is not known which data this was counted on." in evidence(user)[0]
    reload(user, atlas, CHANGED)
    assert "Stale: the data has other misses now." in evidence(user)[0]
    user.follow(user.window.evidence.summary, "Recount")
    assert "Holds for 42 of 54" in evidence(user)[0]


def test_an_axiom_accepted_as_a_shape_is_not_broken_on_the_same_data(user, library):
    with library.data.open("a") as data:
        data.write(":book1 :publisher :person1, :person2, :person3 .\n")
    axiom = "publisher Range Publisher"
    user.type(user.start(*library).open_tab("score").axiom, axiom)
    user.key(Qt.Key.Key_Return)
    user.select(axiom)
    user.press("accept shape")
    user.pick("check")
    statements = user.window.centre.current.comparison.statements
    (checked,) = (one for one in statements if one.candidate.kind == "shape")
    assert checked.now.counts.misses == 3  # one book, but three values
    assert checked.verdict == "fails"  # and not "broken", for it never held
