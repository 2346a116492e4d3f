"""Writers that overlap lose nothing of each other's."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import rdflib

from desktop.state.preferences import Preferences
from miner.errors import InputError
from miner.files import writing
from miner.files.locking import locked
from miner.jobs import Cancelled, Job
from miner.model.candidates import Candidate, Counts
from miner.model.shapes import Class, Shape, Target, TargetKind
from miner.ontology.locations import recall, remember
from miner.reports.shapes_graph.exporting import export_shapes
from miner.syntax.names import Names
from miner.workflows.data.connections import Connection, load_connections, update_connections

EX = "http://example.org/"
# Each command says when it has planned its edit, and writes only once all of them have.
COMMAND = """
import sys
from miner.cli.main import run_command
from miner.workflows.writing import saving
write = saving.write_edit
saving.write_edit = lambda *given: (print(flush=True), sys.stdin.read(), write(*given))[-1]
sys.exit(run_command(sys.argv[1:]))
"""


def at_once(work):
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(work, range(6)))


def test_six_commands_at_once_all_land_and_leave_no_other_file(write, tmp_path):
    path = write("o.ttl", ":A a owl:Class . :Old a owl:Class ; rdfs:subClassOf :A .")
    orders = [("add", "--no-reason", "--axiom", f"SubClassOf(:B{n} :A)") for n in range(5)]
    commands = [
        subprocess.Popen(
            [sys.executable, "-c", COMMAND, *order, path],
            cwd=Path(__file__).parents[2],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        for order in [*orders, ("remove", "--axiom", "SubClassOf(:Old :A)")]
    ]
    for command in commands:
        command.stdout.readline()
    for command in commands:
        command.stdin.close()
    assert [command.wait() for command in commands] == [0] * 6
    subclasses = rdflib.Graph().parse(path).subjects(rdflib.RDFS.subClassOf)
    assert sorted(map(str, subclasses)) == [f"{EX}B{n}" for n in range(5)]
    assert list(tmp_path.iterdir()) == [path]


def test_exports_at_once_all_reach_the_file(tmp_path):
    def export(number):
        targets = frozenset([Target(TargetKind.CLASS, f"<{EX}B{number}>")])
        shape = Shape(targets=targets, constraints=frozenset([Class(f"<{EX}A>")]))
        export_shapes([Candidate(shape, Counts(9, 9), shape=shape)], Names(), tmp_path / "s.ttl")

    at_once(export)
    assert (
        len(set(rdflib.Graph().parse(tmp_path / "s.ttl").objects(None, rdflib.SH.targetClass))) == 6
    )


def test_locations_and_endpoints_stored_at_once_all_stay(tmp_path):
    before = load_connections()

    def store(number):
        remember("imports", str(number), tmp_path)
        update_connections(before, [Connection(str(number), "http://127.0.0.1/"), *before[1:]])

    at_once(store)
    assert [recall("imports", str(number), Job()) for number in range(6)] == [tmp_path] * 6
    assert sorted(stored.name for stored in load_connections()) == [*"012345", before[1].name]


def test_two_windows_keep_each_others_preferences(tmp_path):
    first, second = Preferences.load(), Preferences.load()
    first.theme, second.language = "dark", "fr"
    for preferences, name in ((first, "a"), (second, "b"), (first, "c")):
        preferences.remember(preferences.recent, tmp_path / name)
    second.save()
    stored = Preferences.load()
    assert (stored.theme, stored.language) == ("dark", "fr")
    assert [Path(place).name for place in stored.recent] == ["c", "b", "a"]


@pytest.mark.parametrize("has_cache", [True, False])
def test_waiting_ends_with_a_message_or_on_stop(tmp_path, home, monkeypatch, has_cache):
    monkeypatch.setattr("tempfile.tempdir", str(home))
    if not has_cache:
        (home / "cache").write_text("in the way")
    path, job = tmp_path / "o.ttl", Job()
    job.cancel()
    with locked(path):
        other_spelling = tmp_path / "folder" / ".." / "o.ttl"
        with pytest.raises(InputError, match="still writing"), locked(other_spelling, seconds=0):
            pass
        with pytest.raises(Cancelled), locked(path, job=job):
            pass


def test_a_file_that_windows_finds_in_use_is_replaced_a_moment_later(tmp_path, monkeypatch):
    refusal = PermissionError(13, "Access is denied")
    refusal.winerror = 5
    refusals = [refusal, refusal]

    def replace(source, target):
        if refusals:
            raise refusals.pop()
        os.replace(source, target)  # noqa: PTH105

    monkeypatch.setattr(Path, "replace", replace)
    writing.write_atomically(tmp_path / "o.ttl", b"new")
    assert (tmp_path / "o.ttl").read_bytes() == b"new" and not refusals
