"""The work on one ontology or project, kept without being asked for.

Its folder holds projects: one with everything but the runs, and one for each recent run. Writing
those takes time, so each decision is first noted in a small file, which a later write takes over.
"""

import json
import os
import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from hashlib import blake2b
from pathlib import Path
from threading import RLock

from miner.errors import InputError
from miner.files.folders import settings_folder
from miner.jobs import Job
from miner.model.candidates import Statement
from miner.reports.run_file import trials_in
from miner.syntax.statements import id_of
from miner.workflows.data.sources import DataSource
from miner.workflows.projects.decisions import Decision
from miner.workflows.projects.project import (
    SUFFIX,
    PastRun,
    Project,
    decision_from_json,
    decision_to_json,
    read_project,
    write_project,
)

STEP_FORMAT = 1
MOST_RUNS = 10
MOST_CANDIDATES = 20_000  # in all the runs of one folder
MOST_FOLDERS_WITH_RUNS = 10  # the others lose their runs, and never a decision

_PINNED = "run-pinned-"  # starts the name of a file that no limit deletes
_Decisions = dict[Statement, Decision]


class KeptWork:
    """The folder in which the work on one subject is kept.

    Two windows may keep the same work: each writes only the decisions that it has changed.
    """

    def __init__(self, folder: Path) -> None:
        self.folder, self.file = folder, folder / f"work{SUFFIX}"
        self.saved_runs: set[tuple[str, datetime]] = set()  # the project's own file has these
        self._lock = RLock()
        self._on_disk: _Decisions = {}
        self._stamp: object = None  # of the file that those are from
        self._ours: _Decisions = {}  # as we last read or wrote them
        self._steps: list[Path] = []  # the small files that no write has taken over yet
        self._runs: set[Path] = set()  # the files of the runs that we last wrote
        self._last_step = self._written_as_of = 0

    @classmethod
    def on(cls, subject: Path | DataSource) -> "KeptWork":
        """Return the kept work on an ontology or a project, or else on the data."""
        places = [str(subject.resolve())] if isinstance(subject, Path) else subject.locations
        name = blake2b(ascii(list(places)).encode(), digest_size=10).hexdigest()
        return cls(settings_folder() / "work" / name)

    def moment(self) -> int:
        """Return a time, in nanoseconds, that is later than all that was noted so far."""
        self._last_step = max(time.time_ns(), self._last_step + 1)
        return self._last_step

    def note(self, step: Mapping[Statement, Decision | None]) -> None:
        """Put changed decisions in a small file. None takes a decision back.

        This is quick, and never waits for a write.
        """
        document = {
            "format": STEP_FORMAT,
            "decided": [decision_to_json(decision) for decision in step.values() if decision],
            "undecided": [id_of(statement) for statement in step if step[statement] is None],
        }
        self.folder.mkdir(parents=True, exist_ok=True)
        path = self.folder / f"step-{self.moment():020d}-{os.getpid()}.json"
        path.write_text(json.dumps(document), encoding="utf-8")
        self._steps.append(path)

    def read(self, job: Job) -> Project | None:
        """Return the kept project with the noted steps applied, or None if nothing is kept.

        The runs take far longer, and are left to `read_runs`.
        """
        steps = sorted(self.folder.glob("step-*.json"))
        project = self._read_file(job)
        decisions = self._on_disk.copy()
        # What the steps change counts as ours, so that the next write takes it over.
        self._ours, self._steps = self._on_disk.copy(), steps
        for path in steps:
            with suppress(OSError, ValueError, LookupError, TypeError, InputError):  # cut off
                _replay(json.loads(path.read_bytes()), decisions)
        if not (project or decisions):
            return None
        return replace(project or Project(), decisions=list(decisions.values()))

    def read_runs(self, job: Job) -> list[PastRun]:
        runs: list[PastRun] = []
        for path in _oldest_first(self.folder.glob(f"run-*{SUFFIX}")):
            with suppress(InputError, OSError):  # a run can be made again
                runs += read_project(path, job).runs
        return sorted(runs, key=lambda past: past.started)

    def write(self, project: Project, moment: int) -> None:
        """Store the work as it was at that moment, unless a later state is already stored."""
        with self._lock:
            if moment < self._written_as_of:
                return
            self.folder.mkdir(parents=True, exist_ok=True)
            if _stamp_of(self.file) != self._stamp:
                self._read_file(Job())
            ours, merged = _by_statement(project.decisions), self._on_disk.copy()
            for statement in self._ours.keys() - ours.keys():
                merged.pop(statement, None)
            merged |= {
                key: decision for key, decision in ours.items() if self._ours.get(key) != decision
            }
            write_project(replace(project, decisions=list(merged.values()), runs=()), self.file)
            self._on_disk, self._ours, self._stamp = merged, ours, _stamp_of(self.file)
            self._written_as_of = moment
            while self._steps and self._steps[0].name < f"step-{moment:020d}":
                self._steps.pop(0).unlink(missing_ok=True)
            self._write_runs([past for past in project.runs if past.key not in self.saved_runs])

    def forget(self) -> None:
        with self._lock:
            for path in [*self.folder.glob("step-*.json"), *self.folder.glob(f"*{SUFFIX}")]:
                path.unlink(missing_ok=True)
            self._on_disk, self._ours, self._stamp = {}, {}, None

    def changed_after(self, path: Path) -> bool:
        """Tell whether the work was last written no earlier than this file."""
        with suppress(OSError):
            return self.file.stat().st_mtime_ns >= path.stat().st_mtime_ns
        return False

    def _read_file(self, job: Job) -> Project | None:
        """Read the file of the project. One that is damaged is set aside, with a warning."""
        self._on_disk, self._stamp = {}, _stamp_of(self.file)
        if self._stamp is None:
            return None
        try:
            project = read_project(self.file, job)
        except InputError as error:
            aside = self.file.with_name(f"unreadable-{time.time_ns()}.json")
            self.file.replace(aside)
            job.warn(f"Your earlier work could not be read, and is now {aside}: {error.reason}")
            return None
        self._on_disk = _by_statement(project.decisions)
        return project

    def _write_runs(self, runs: Sequence[PastRun]) -> None:
        """Write the runs that have no file yet, and delete the files that are no longer wanted.

        Files of runs that this object was never given stay while there is room.
        """
        wanted = {self.folder / _file_name(past): past for past in _bounded(runs)}
        new = [path for path in wanted if not path.exists()]
        for path in new:
            write_project(Project(runs=[wanted[path]]), path)
        others = set(_unpinned_files(self.folder)) - self._runs - wanted.keys()
        surplus = _oldest_first(others)[: max(0, len(others) + len(wanted) - MOST_RUNS)]
        for path in [*(self._runs - wanted.keys()), *surplus]:
            path.unlink(missing_ok=True)
        self._runs = set(wanted)
        if new:
            self._delete_runs_of_old_work()

    def _delete_runs_of_old_work(self) -> None:
        files = _oldest_first(self.folder.parent.glob(f"*/{self.file.name}"))
        for file in files[:-MOST_FOLDERS_WITH_RUNS]:
            for path in _unpinned_files(file.parent):
                path.unlink(missing_ok=True)


def is_kept(path: Path) -> bool:
    """Tell whether the path is the `file` of some kept work."""
    return path.parent.parent == settings_folder() / "work"


def with_unsaved(saved: Project, kept: Project, is_later: bool) -> Project:
    """Return a saved project with what was done since.

    Unless the kept work `is_later`, the project's file has changed meanwhile, and prevails.
    """
    if is_later:
        return replace(kept, runs=saved.runs)
    merged = _by_statement([*kept.decisions, *saved.decisions])
    return replace(saved, decisions=list(merged.values()))


def _replay(step: Mapping, decisions: _Decisions) -> None:
    """Apply what `note` wrote to the decisions."""
    if step["format"] == STEP_FORMAT:
        if undecided := set(step["undecided"]):
            for statement in list(decisions):
                if id_of(statement) in undecided:
                    del decisions[statement]
        decisions |= _by_statement(map(decision_from_json, step["decided"]))


def _by_statement(decisions: Iterable[Decision]) -> _Decisions:
    return {decision.candidate.statement: decision for decision in decisions}


def _bounded(runs: Sequence[PastRun]) -> list[PastRun]:
    """Return the pinned runs, and the latest others that fit the limits.

    A run that is too large by itself keeps only its head, which has the recommended.
    """
    kept: list[PastRun] = []
    room = MOST_CANDIDATES
    for past in reversed([past for past in runs if not past.is_pinned][-MOST_RUNS:]):
        candidates = past.run.candidates
        if len(candidates) <= room:
            kept.append(past)
            room -= len(candidates)
        elif len(candidates) > MOST_CANDIDATES and room > MOST_CANDIDATES // 2:
            head = replace(past.run, candidates=candidates[:room], complete=False)
            kept.append(replace(past, run=head))
            room = 0
    return [*(past for past in runs if past.is_pinned), *reversed(kept)]


def _unpinned_files(folder: Path) -> list[Path]:
    return [path for path in folder.glob(f"run-*{SUFFIX}") if not path.name.startswith(_PINNED)]


def _file_name(past: PastRun) -> str:
    return f"{_PINNED if past.is_pinned else 'run-'}{_mark_of(past)}{SUFFIX}"


def _mark_of(past: PastRun) -> str:
    """Return a digest for the name of the run's file.

    It changes when the run is continued or recounted, and not when it is reviewed again.
    """
    run = past.run
    sizes = (len(run.candidates), len(run.generations or ()), trials_in(run.candidates))
    facts = (past.title, past.started, run.method, run.complete, sizes)
    return blake2b(ascii(facts).encode(), digest_size=8).hexdigest()


def _stamp_of(path: Path) -> tuple[int, int, int] | None:
    """Return what changes when the file does, its time first, or None if there is no file."""
    with suppress(OSError):
        status = path.stat()
        return status.st_mtime_ns, status.st_ino, status.st_size
    return None


def _oldest_first(paths: Iterable[Path]) -> list[Path]:
    return sorted(paths, key=lambda path: _stamp_of(path) or ())
