import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from desktop.state import columns
from desktop.state.preferences import Preferences
from miner.errors import InputError
from miner.jobs import Cancelled, Job
from miner.model.candidates import Tolerance
from miner.workflows.data.sources import DataSource
from miner.workflows.projects.project import Project, read_project, write_project
from tests.support.commands import axiomine
from tests.support.library import (
    AUTHOR_ROW,
    PUBLISHER_ROW,
    TITLE_ROW,
)
from tests.support.window import click, click_index, wait_until

SAMPLES = Path(__file__).parent / "samples"

CRASH = """
import os, sys
from desktop.qt_application import Application, MainWindow
from tests.support.window import User
application = Application()
user = User(MainWindow()).start(*sys.argv[1:])
user.mine("Book")
user.press("accept")
user.press("reject")
os._exit(9)
"""


def decide_and_save(user, path):
    user.select(TITLE_ROW)
    user.key(Qt.Key.Key_A)
    user.select(PUBLISHER_ROW)
    user.key(Qt.Key.Key_R)
    user.will_choose(path)
    user.pick("save project")
    return path


def test_a_project_reopens_as_it_was_after_its_folder_has_moved(reader, new_user, tmp_path):
    reader.window.centre.current.max_depth.setValue(2)
    decide_and_save(reader, tmp_path / "work.axiomine")
    reader.pick("quit")
    assert not reader.window.isVisible() and reader.questions == []
    assert str(tmp_path) not in (tmp_path / "work.axiomine").read_text()
    moved = tmp_path.rename(tmp_path.with_name(f"{tmp_path.name} moved é"))

    later = new_user().start(moved / "work.axiomine")
    assert later.session.workspace.input_files == [moved / "library.ttl", moved / "books.ttl"]
    assert later.window.centre.current.max_depth.value() == 2
    assert dict(zip(later.cells(), later.cells(columns.MARK), strict=True)) == {
        TITLE_ROW: "accepted",
        AUTHOR_ROW: "recommended",
    }
    assert not later.window.documents.projects.is_modified
    later.press("run")
    assert PUBLISHER_ROW not in later.cells()
    later.will_answer("Cancel")
    later.pick("quit")
    assert later.window.isVisible()


def test_a_past_run_is_shown_again_and_its_settings_start_a_new_one(reader):
    tab, history = reader.window.centre.current, reader.window.history
    tab.support.setValue(0.4)
    reader.mine("Novel")
    reader.open_tab("survey")
    reader.press("run")
    reader.window.docks["history"].raise_()
    click_index(history.list, history.list.model().index(2, 0))
    reader.settle()
    assert reader.window.centre.current is tab
    assert len(reader.cells()) == 3

    click(history.reuse_button)
    reader.press("run")
    first, *_, last = reader.session.runs.history
    assert last.run.settings == first.run.settings
    click(history.delete_button)
    assert history.list.count() == 3


def test_a_run_of_the_command_line_is_reviewed_here(user, library, tmp_path):
    path = tmp_path / "run.json"
    assert axiomine("mine", "--class", "Book", "--data", library.data, "-o", path).status == 0
    user.start(*library)
    user.will_choose(path)
    user.pick("open run")
    assert set(user.cells()) == {AUTHOR_ROW, PUBLISHER_ROW, TITLE_ROW}


def test_an_evolution_keeps_its_grammar_and_charts(reader, new_user, tmp_path):
    settings = reader.open_tab("evolve").settings()
    reader.press("run")
    run = reader.session.runs.current.run
    reader.will_choose(tmp_path / "evolved.axiomine")
    reader.pick("save project")

    later = new_user().start(tmp_path / "evolved.axiomine")
    tab = later.window.centre.current
    assert tab.settings() == settings
    assert later.session.runs.current.run.generations == run.generations != []
    assert tab.lower_pane.isVisible()
    later.open_tab("mine")
    assert not tab.lower_pane.isVisible()


def test_a_project_whose_data_is_gone_opens_and_still_names_it(reader, new_user, library, tmp_path):
    path = decide_and_save(reader, tmp_path / "work.axiomine")
    library.data.unlink()
    later = new_user().start(path)
    assert "without its data" in later.notice("warnings")
    assert later.window.decided.axioms == 1
    later.pick("save project")
    assert read_project(path).source.paths == [library.data]


def test_decisions_survive_a_crash(new_user, library):
    root = Path(__file__).parents[2]
    assert subprocess.run([sys.executable, "-c", CRASH, *library], cwd=root).returncode == 9
    user = new_user().start()
    assert (user.window.decided.unsaved, user.window.decided.rejected) == (1, 1)
    assert user.session.workspace.input_files == list(library)


def test_what_an_earlier_version_left_in_a_crash_is_offered(new_user, library, home):
    left = read_project(SAMPLES / "format-1.axiomine")
    (folder := home / "settings/recovery").mkdir(parents=True)
    source = DataSource((str(library.data),))
    write_project(
        Project(library.ontology, source, decisions=left.decisions), folder / "a.axiomine"
    )
    user = new_user().start(library.ontology)
    user.take_up("recovery", "Restore")
    later = new_user().start(library.ontology)
    assert len(later.session.decisions) == 3 and later.notice("recovery") is None


def test_reading_a_project_reports_progress_and_can_be_stopped():
    reports = []
    job = Job(lambda progress: (reports.append(progress), job.cancel()))
    with pytest.raises(Cancelled):
        read_project(SAMPLES / "format-1.axiomine", job)
    assert [progress.message for progress in reports] == ["Reading format-1.axiomine"]


def test_a_project_holds_no_password(tmp_path):
    source = DataSource(("https://ann:secret@example.org/sparql?api_key=secret&infer=true",))
    write_project(Project(source=source), path := tmp_path / "p.axiomine")
    assert "secret" not in path.read_text()
    assert read_project(path).source.locations == ("https://example.org/sparql?infer=true",)


def test_paths_stay_short_in_a_linked_folder(tmp_path):
    (tmp_path / "real").mkdir()
    (linked := tmp_path / "linked").symlink_to("real")
    write_project(Project(linked / "o.ttl"), linked / "p.axiomine")
    assert json.loads((linked / "p.axiomine").read_text())["ontology"] == "o.ttl"


def test_the_first_project_format_still_opens(user, library, tmp_path):
    user.start(shutil.copy(SAMPLES / "format-1.axiomine", tmp_path))
    assert user.session.tolerance == Tolerance(0.1, 0.05)
    tally = user.window.decided
    assert (tally.axioms, tally.shapes, tally.rejected) == (1, 1, 1)
    assert [past.title for past in user.session.runs.history] == ["Patterns of Book"]
    assert user.window.centre.tab("score").axiom.text() == "Novel SubClassOf Book"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"axiomine_project": 2}, "needs a newer Axiomine"),
        ({"axiomine_project": None}, "not a project"),
        ({"decisions": [{"choice": "maybe"}]}, "damaged"),
        ({"runs": [{}]}, "'title' is missing"),
        ({"source": {"locations": "books.ttl"}}, "not a list"),
        ({"tolerance": {"error_rate": 7}}, "error rate"),
        ({"own": "http://example.org/"}, '"own" is not a list'),
        ({"settings": []}, "damaged"),
    ],
)
def test_a_damaged_project_is_explained(tmp_path, change, message):
    document = json.loads((SAMPLES / "format-1.axiomine").read_text()) | change
    (path := tmp_path / "p.axiomine").write_text(json.dumps(document))
    with pytest.raises(InputError, match=message) as refusal:
        read_project(path)
    assert refusal.value.source == path


def test_the_first_preferences_format_still_loads_and_damage_gives_defaults(home):
    (file := home / "settings/window.json").parent.mkdir()
    shutil.copy(SAMPLES / "preferences-1.json", file)
    assert Preferences.load() == Preferences("dark", True, False, recent=["/ontologies/pizza.owl"])
    for damaged in ("", "[]", '{"theme": 3, "recent": null}'):
        file.write_text(damaged)
        assert Preferences.load() == Preferences()


def repeated_run(reader, path, change=lambda rows: None):
    """A project whose run has 150 axioms, of which only the first are read at once."""
    reader.will_choose(path)
    reader.pick("save project")
    document = json.loads(path.read_text())
    rows = document["runs"][0]["candidates"]
    text = "SubClassOf(<http://example.org/A{}> <http://example.org/B>)".format
    rows += [{"kind": "axiom", "text": text(n), "reference": n} for n in range(150 - len(rows))]
    change(rows)
    path = path.with_name("large.axiomine")
    path.write_text(json.dumps(document))
    return path, rows


def test_she_decides_and_saves_while_a_large_run_is_still_read(reader, new_user, tmp_path):
    path, rows = repeated_run(reader, tmp_path / "work.axiomine")
    later = new_user()
    runs, pane = later.session.runs, later.window.centre.candidates
    later.window.documents.start(str(path), [])
    wait_until(lambda: pane.model.lines)
    assert runs.is_filling and len(runs.candidates) < 150 and not later.session.jobs.busy
    pane.table.go_to(0)
    for command in ("accept", "save project"):
        later.window.commands[command].trigger()
    later.settle()
    saved = json.loads(path.read_text())
    assert saved["runs"][0]["candidates"] == rows
    assert [decision["text"] for decision in saved["decisions"]] == [rows[0]["text"]]
    assert len(runs.candidates) == 150 and runs.is_reviewed
    assert not list(later.window.documents.projects.keeper.work.folder.glob("run-*"))


def test_a_damaged_candidate_is_named_and_saving_loses_no_row(reader, new_user, tmp_path):
    path, rows = repeated_run(
        reader, tmp_path / "work.axiomine", lambda rows: rows[50].update(text="SubClassOf(")
    )
    later = new_user().start(path)
    assert "candidate 51 is damaged" in later.notice()
    later.pick("save project")
    assert json.loads(path.read_text())["runs"][0]["candidates"] == rows
