import threading
from types import SimpleNamespace

import pytest
from PySide6.QtWidgets import QApplication

from desktop.jobs import JobRunner, YieldingJob
from desktop.methods.catalogue import TabEntry
from desktop.qt_application import ErrorReporter
from miner.errors import EndpointError
from miner.workflows.projects.project import read_project
from tests.support.window import click, wait_until


@pytest.fixture
def runner(qtbot):
    made = JobRunner()
    yield made
    assert made.shut_down()


def start_search(user, then):
    """Finds the candidates of the last run again, and then does something else."""
    found = user.session.runs.candidates[:]

    def search(job):
        yield from found
        then(job)

    user.search("mine", search)
    wait_until(lambda: user.table.model().rowCount() == len(found))
    return found


def test_work_runs_elsewhere_and_its_result_lands_here(runner):
    threads = []
    runner.start(
        "a",
        lambda _: threading.get_ident(),
        lambda there: threads.extend([there, threading.get_ident()]),
    )
    wait_until(lambda: runner.idle)
    assert threads[0] != threads[1] == threading.get_ident()


def test_the_result_of_a_replaced_job_never_lands(runner):
    release, landed = threading.Event(), []
    runner.start("a", lambda _: release.wait() and "stale", landed.append)
    runner.start("a", lambda _: "fresh", landed.append)
    wait_until(lambda: landed)
    release.set()
    wait_until(lambda: runner.idle)
    assert landed == ["fresh"]


def test_candidates_show_while_the_search_runs_and_stop_keeps_them(reader):
    found = start_search(reader, lambda job: job.progress("Thinking", 1, 4) or job.wait(600))
    bar = reader.window.top_bar
    wait_until(lambda: bar.status.text() == "Thinking")
    assert (bar.progress.isVisible(), bar.progress.value()) == (True, 250)
    assert not reader.window.commands["run"].isEnabled()
    reader.press("stop")
    assert len(reader.session.runs.candidates) == len(found)
    assert reader.window.centre.candidates.caveat.text() == "Incomplete run."
    assert not bar.progress.isVisible()


def test_stop_does_not_wait_for_a_worker_that_ignores_it(reader):
    release = threading.Event()
    try:
        start_search(reader, lambda _: release.wait())
        click(reader.window.commands.buttons["stop"])
        wait_until(reader.window.commands["run"].isEnabled, 30)
    finally:
        release.set()
    reader.settle()
    assert not reader.session.runs.current.run.complete


def test_nothing_can_be_decided_or_opened_while_a_file_is_written(reader):
    release, commands = threading.Event(), reader.window.commands
    reader.session.jobs.start("save", lambda _: release.wait(), bool, "Saving", stoppable=False)
    enabled = [commands[name].isEnabled() for name in ("accept", "open", "stop")]
    release.set()
    reader.settle()
    assert enabled == [False] * 3 and commands["accept"].isEnabled()


def test_a_lost_connection_keeps_what_was_found(reader):
    def lose(_):
        raise EndpointError("the connection was lost")

    start_search(reader, lose)
    reader.settle()
    assert reader.notice() == "the connection was lost"
    assert reader.cells() and not reader.session.runs.current.run.complete


def test_a_connection_lost_at_once_is_not_blamed_on_the_settings(reader):
    def lose(_):
        raise EndpointError("the connection was lost")

    reader.search("mine", lose)
    reader.settle()
    assert "cut short" in reader.table.hint and "looser" not in reader.table.hint


def test_an_unexpected_error_shows_details_to_copy_and_loses_no_decision(reader, home):
    ErrorReporter(reader.window)
    reader.press("accept")
    reader.session.jobs.start("fault", lambda _: 1 // 0, print)
    wait_until(lambda: reader.dialog)
    assert isinstance(reader.crashes.pop(), ZeroDivisionError)
    click(reader.dialog.copy_button)
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    click(reader.dialog.close_button)
    (kept,) = home.glob("settings/work/*/work.axiomine")
    assert len(read_project(kept).decisions) == reader.window.decided.axioms == 1


def test_a_worker_pauses_while_the_window_is_late_but_not_for_ever(monkeypatch):
    now = [100.0]
    clock = SimpleNamespace(monotonic=lambda: now[0], sleep=lambda s: now.append(now.pop() + s))
    monkeypatch.setattr("desktop.jobs.time", clock)
    job = YieldingJob()
    job.window_due = 100.01
    job.check()
    assert now == [100.0]
    job.window_due = 99.99
    job.check()
    assert 100.1 < now[0] < 100.2


def test_a_tab_s_libraries_load_in_a_thread(reader, monkeypatch):
    centre, loaded, tab_class = reader.window.centre, threading.Event(), TabEntry.tab_class
    monkeypatch.setattr(TabEntry, "tab_class", lambda one: loaded.wait(10) and tab_class(one))
    centre.focus_tab("score")
    assert centre.candidates.idle_hint == "Loading…" and reader.window.commands["run"].isEnabled()
    loaded.set()
    reader.settle()
    assert centre.current.isVisible() and reader.window.focusWidget() is centre.current.axiom
