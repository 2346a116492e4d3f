"""Work comes back without a project."""

import shutil
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from PySide6.QtCore import Qt

from miner.jobs import Job
from miner.model.candidates import Candidate, Counts
from miner.reports.run_file import Run
from miner.workflows.projects import kept_work
from miner.workflows.projects.decisions import Choice, Decision
from miner.workflows.projects.kept_work import KeptWork
from miner.workflows.projects.project import PastRun, Project, read_project
from tests.support.library import AUTHOR_ROW, ONTOLOGY, PUBLISHER_ROW, TITLE_ROW
from tests.support.ontologies import axiom

SAMPLES = Path(__file__).parent / "samples"
GRAMMAR = "Axiom := 'SubClassOf(<http://example.org/Novel> <http://example.org/Book>)'\n"
CANDIDATES = [Candidate(axiom(f"SubClassOf(:A :B{number})"), Counts(9, 9)) for number in range(6)]


def reject(user, row):
    user.select(row)
    user.key(Qt.Key.Key_R)


def test_the_next_start_has_the_data_decisions_grammar_settings_and_runs(reader, new_user, library):
    reader.window.centre.current.max_depth.setValue(2)
    reject(reader, PUBLISHER_ROW)
    reader.open_tab("evolve").editor.setPlainText(GRAMMAR)
    reader.settle()
    reader.pick("quit")
    assert not reader.window.isVisible()

    later = new_user().start()
    assert later.session.workspace.input_files == list(library)
    assert later.window.centre.current.max_depth.value() == 2
    assert set(later.cells()) == {AUTHOR_ROW, TITLE_ROW}
    later.press("run")
    assert set(later.cells()) == {AUTHOR_ROW, TITLE_ROW}
    assert later.open_tab("evolve").editor.toPlainText() == GRAMMAR


def test_each_ontology_has_its_own_work_and_open_recent_brings_it_back(reader, library, tmp_path):
    reject(reader, PUBLISHER_ROW)
    (other := tmp_path / "other.ttl").write_text(ONTOLOGY)
    reader.start(other, other)
    assert not len(reader.session.decisions) and not reader.session.runs.history
    reader.window.documents.open_path(Path(reader.window.preferences.recent[1]))
    reader.settle()
    assert reader.session.workspace.input_files == list(library)
    assert (reader.window.decided.rejected, len(reader.session.runs.history)) == (1, 1)


def test_work_without_an_ontology_is_kept_and_joins_the_one_opened_later(new_user, library):
    user = new_user().start(None, library.data)
    user.mine("Book")
    reject(user, PUBLISHER_ROW)
    user.pick("quit")
    later = new_user().start()
    assert later.session.workspace.input_files == [library.data]
    later.start(library.ontology).pick("quit")
    last = new_user().start(library.ontology)
    assert (last.window.decided.rejected, last.session.workspace.input_files) == (1, list(library))


def test_a_project_comes_back_with_its_unsaved_changes_until_they_are_discarded(
    reader, new_user, tmp_path
):
    reader.will_choose(path := tmp_path / "work.axiomine")
    reader.pick("save project")
    reject(reader, PUBLISHER_ROW)
    reader.will_answer("Keep for later")
    reader.pick("quit")
    later = new_user().start()
    assert later.window.decided.rejected == 1 and later.window.documents.projects.is_modified
    assert not read_project(path).decisions
    later.take_up("latest", "Discard them")
    assert later.window.decided.rejected == 0


def test_work_that_cannot_be_kept_is_asked_about(user, library, home):
    (home / "settings").mkdir(exist_ok=True)
    (home / "settings/work").write_text("in the way")
    user.start(*library).mine("Book")
    reject(user, PUBLISHER_ROW)
    assert "not being kept" in user.notice("not kept")
    user.will_answer("Discard")
    user.pick("quit")
    assert user.questions == ["Your decisions could not be kept."]


def rejecting(*numbers):
    return Project(decisions=[Decision(CANDIDATES[number], Choice.REJECTED) for number in numbers])


def test_two_windows_keep_each_others_decisions(tmp_path):
    first, second = KeptWork(tmp_path), KeptWork(tmp_path)
    first.write(rejecting(0, 1), first.moment())
    second.read(Job())
    first.write(rejecting(1, 2), first.moment())
    second.write(rejecting(0, 1, 3), second.moment())
    assert KeptWork(tmp_path).read(Job()) == replace(rejecting(1, 2, 3), runs=[])


def test_runs_are_bounded_and_decisions_are_not(tmp_path, monkeypatch):
    monkeypatch.setattr(kept_work, "MOST_CANDIDATES", 5)
    monkeypatch.setattr(kept_work, "MOST_FOLDERS_WITH_RUNS", 1)

    def kept_sizes(name, *sizes):
        runs = [
            PastRun("R", datetime(2030, 1, 1) + timedelta(day), Run("mine", {}, CANDIDATES[:size]))
            for day, size in enumerate(sizes)
        ]
        work = KeptWork(tmp_path / name)
        work.write(replace(rejecting(*range(6)), runs=runs), work.moment())
        return [len(past.run.candidates) for past in KeptWork(work.folder).read_runs(Job())]

    assert kept_sizes("a", 4, 3, 2) == [3, 2]
    assert kept_sizes("b", 1, 6) == [5]
    first = KeptWork(tmp_path / "a")
    assert (len(first.read(Job()).decisions), first.read_runs(Job())) == (6, [])


def test_the_first_step_format_is_replayed_past_damage(tmp_path):
    work = KeptWork(tmp_path)
    work.write(rejecting(0), work.moment())
    shutil.copy(SAMPLES / "step-1.json", tmp_path / "step-2.json")
    (tmp_path / "step-1.json").write_text('{"format": 1, "dec')
    (decision,) = KeptWork(tmp_path).read(Job()).decisions
    assert (decision.candidate.statement, decision.choice) == (CANDIDATES[1].statement, "accepted")


def test_unreadable_work_is_set_aside_and_not_overwritten(tmp_path):
    work, job = KeptWork(tmp_path), Job()
    work.file.write_text(text := '{"axiomine_project": 99}')
    assert work.read(job) is None and "newer Axiomine" in job.warnings[0]
    work.write(rejecting(0), work.moment())
    assert [file.read_text() for file in tmp_path.glob("unreadable-*")] == [text]
