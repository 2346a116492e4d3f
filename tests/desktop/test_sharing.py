"""Work survives a colleague, a second window and a renamed folder."""

import shutil
from pathlib import Path

import pytest

from miner.workflows.projects.decisions import Choice, Decision
from miner.workflows.projects.kept_work import KeptWork
from miner.workflows.projects.merging import grammar_texts
from miner.workflows.projects.project import Project, read_project
from tests.support.colleague import (
    CANDIDATES,
    choices,
    colleague_saves,
    decide,
    quit_window,
    settle_clashes,
)
from tests.support.library import ONTOLOGY

YES, NO = Choice.ACCEPTED, Choice.REJECTED


@pytest.fixture
def project(user, library, tmp_path):
    """A project with one rejection, which the user has open."""
    decide(user.start(*library), 0, NO)
    user.will_choose(path := tmp_path / "work.axiomine")
    user.pick("save project")
    return path


def look(user):
    user.window.documents.projects.shared.look()
    user.settle()


def test_a_colleagues_work_is_taken_over_and_saved_with_hers(user, project):
    theirs = {"evolve": {"own_grammars": {"theirs": "A := 'x'"}}}
    colleague_saves(project, {1: NO, 2: YES}, settings=theirs)
    look(user)
    assert "Took over 2 decisions" in user.notice("project changed")
    assert not user.window.documents.projects.is_modified
    decide(user, 3, NO)
    colleague_saves(project, {4: NO})  # which the window has not seen when she saves
    user.pick("save project")
    saved = read_project(project)
    assert choices(saved.decisions) == {0: NO, 1: NO, 2: YES, 3: NO, 4: NO}
    assert grammar_texts(saved) == {"A := 'x'"}
    user.pick("undo")
    assert choices(user.session.decisions) == {0: NO, 1: NO, 2: YES, 4: NO}

    project.write_text(conflict := "<<<<<<< HEAD\n" + project.read_text())
    user.pick("save project")
    assert "Nothing was saved" in user.notice() and project.read_text() == conflict


def test_clashes_outlast_a_restart_and_saving_asks_about_them(user, new_user, project):
    decide(user, 1, YES)
    decide(user, 2, YES)
    colleague_saves(project, {0: None, 1: NO, 2: NO, 3: NO})
    quit_window(user)  # so the kept work is later than the file
    later = new_user().start()
    assert choices(later.session.decisions) == {0: NO, 1: YES, 2: YES, 3: NO}
    assert "3 candidates differently" in later.notice("clashes")
    before = project.read_bytes()
    later.pick("save project")
    assert project.read_bytes() == before
    assert settle_clashes(later, taking=[1]) == [
        ("N1 SubClassOf Work", "accepted", "rejected"),
        ("N2 SubClassOf Work", "accepted", "rejected"),
        ("N0 SubClassOf Work", "rejected", "undecided"),
    ]
    assert choices(read_project(project).decisions) == {0: NO, 1: YES, 2: NO, 3: NO}
    assert later.notice("clashes") is None


def test_two_windows_keep_both_grammars_and_tell_of_a_clash(new_user, library):
    users = first, second = [new_user().start(*library) for _ in range(2)]
    tabs = [user.open_tab("evolve") for user in users]
    for turn in range(2):
        for name, user, tab in zip("ab", users, tabs, strict=True):
            tab.editor.setPlainText(f"# {name}{turn}")
            user.window.documents.projects.keeper.write_now()
    decide(first, 0, YES)
    decide(second, 0, NO)
    second.window.documents.projects.keeper.write_soon()
    second.settle()
    second.take_up("other window", "Compare…")
    assert settle_clashes(second) == [("N0 SubClassOf Work", "rejected", "accepted")]
    quit_window(second)
    quit_window(first)
    later = new_user().start()
    assert sorted(later.open_tab("evolve").picker.own.values()) == ["# a1", "# b1"]
    assert choices(later.session.decisions) == {0: NO}


@pytest.mark.parametrize("same", ["IRI", "bytes"])
def test_the_work_in_a_renamed_folder_is_offered_once(user, new_user, library, tmp_path, same):
    if same == "bytes":
        library.ontology.write_text(ONTOLOGY.replace("<http://example.org/library>", "[]"))
    user.start(*library).mine("Book")
    decide(user, 0, NO)
    copy = shutil.copy(library.ontology, tmp_path / "copy.ttl")
    assert user.start(copy).notice("moved work") is None  # the original is still there
    folder = tmp_path.rename(tmp_path.with_name(f"{tmp_path.name} renamed"))
    if same == "IRI":
        (folder / "library.ttl").write_text(ONTOLOGY + ":New a owl:Class .\n")

    later = new_user().start(folder / "library.ttl")
    assert "with 1 decision," in later.notice("moved work")
    decide(later, 1, NO)
    later.take_up("moved work", "Bring it back")
    later.start(folder / "library.ttl")
    assert choices(later.session.decisions) == {0: NO, 1: NO}
    assert later.session.workspace.input_files == [folder / "library.ttl", folder / "books.ttl"]
    assert len(later.session.runs.history) == 1 and later.notice("moved work") is None


def test_the_first_label_format_is_recognised(user, library, home):
    old = KeptWork(home / "settings/work/old")
    old.write(Project(decisions=[Decision(CANDIDATES[0], NO)]), old.moment())
    shutil.copy(Path(__file__).parent / "samples/subject-1.json", old.folder / "subject.json")
    assert "gone" in user.start(*library).notice("moved work")
    user.take_up("moved work", "Leave it")
    assert user.start(*library).notice("moved work") is None and not user.session.decisions


def test_a_moved_project_gets_its_unsaved_changes_back(user, project, tmp_path):
    decide(user, 2, NO)
    user.pick("save project")
    decide(user, 0, YES)
    decide(user, 1, NO)
    user.window.documents.projects.keeper.write_now()
    colleague_saves(project, {2: None})
    folder = tmp_path.rename(tmp_path.with_name(f"{tmp_path.name} renamed"))
    user.will_answer("Keep for later")
    user.start(folder / project.name).take_up("moved work", "Bring it back")
    assert settle_clashes(user, taking=[0]) == [
        ("N0 SubClassOf Work", "rejected", "accepted"),
        ("N2 SubClassOf Work", "undecided", "rejected"),
    ]
    user.pick("save project")
    saved = read_project(folder / project.name)
    assert (choices(saved.decisions), saved.ontology) == ({0: YES, 1: NO}, folder / "library.ttl")
