"""The work on one ontology or project, kept without being asked for.

Its folder holds projects: one with everything but the runs, and one for each recent run. Writing
those takes time, so each decision is first noted in a small file, which a later write takes over.
The work on a project also has its base, to tell the user's changes from a colleague's.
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
from miner.files.locking import locked
from miner.files.merging import stamp_of
from miner.files.writing import replacing
from miner.jobs import Job
from miner.model.candidates import Statement
from miner.reports.run_file import trials_in
from miner.syntax.statements import id_of
from miner.workflows.data.sources import DataSource
from miner.workflows.projects.decisions import Changes, Decision
from miner.workflows.projects.merging import (
    ByStatement,
    Clash,
    by_statement,
    merged_decisions,
    news_in,
    verdict_of,
    with_merged_settings,
)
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


class KeptWork:
    """The folder in which the work on one subject is kept.

    Two windows may keep the same work: each writes only what it has changed, and of two decisions
    on one statement the later stands.
    """

    def __init__(self, folder: Path, subject: Path | None = None) -> None:
        self.folder, self.file, self.subject = folder, folder / f"work{SUFFIX}", subject
        self.saved_runs: set[tuple[str, datetime]] = set()  # the project's own file has these
        self.base: Project | None = None  # what we know of the project's own file
        self.clashes: list[Clash] = []  # with another window, for whoever tells the user
        self._base_file = folder / f"base{SUFFIX}"
        self._written_base: Project | None = None
        self._lock = RLock()
        self._on_disk = Project()
        self._stamp: object = None  # of the file that it is from
        self._ours = Project()  # as we last read or wrote it
        self._steps: dict[Path, Changes] = {}  # that we have noted since
        self._runs: set[Path] = set()  # the files of the runs that we last wrote
        self._last_step = self._written_as_of = 0

    @classmethod
    def on(cls, subject: Path | DataSource) -> "KeptWork":
        """Return the kept work on an ontology or a project, or else on the data."""
        places = [str(subject.resolve())] if isinstance(subject, Path) else subject.locations
        name = blake2b(ascii(list(places)).encode(), digest_size=10).hexdigest()
        return cls(
            settings_folder() / "work" / name, subject if isinstance(subject, Path) else None
        )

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
        with replacing(path) as file:  # another window must not take over half of it
            file.write(json.dumps(document).encode())
        self._steps[path] = dict(step)

    def read(self, job: Job) -> Project | None:
        """Return the kept project with the noted steps applied, or None if nothing is kept.

        The runs take far longer, and are left to `read_runs`.
        """
        with self._lock, locked(self.file, job=job):
            exists = self._read_file(job)
            decisions = by_statement(self._on_disk.decisions)
            for path in sorted(self.folder.glob("step-*.json")):
                _replay(path, decisions)
            self._ours = replace(self._on_disk, decisions=list(decisions.values()))
            return self._ours if exists or decisions else None

    def read_base(self, job: Job) -> Project:
        """Return the base of the work that `read` gave. It is empty if it is not known."""
        with suppress(InputError, OSError):
            if self.file.exists():
                return read_project(self._base_file, job)
        return Project()

    def read_runs(self, job: Job) -> list[PastRun]:
        runs: list[PastRun] = []
        for path in _oldest_first(self.folder.glob(f"run-*{SUFFIX}")):
            with suppress(InputError, OSError):  # a run can be made again
                runs += read_project(path, job).runs
        return sorted(runs, key=lambda past: past.started)

    def write(self, project: Project, moment: int, base: Project | None = None) -> None:
        """Store the work as it was at that moment, unless a later state is already stored."""
        with self._lock, locked(self.file):
            if moment < self._written_as_of:
                return
            self.folder.mkdir(parents=True, exist_ok=True)
            if stamp_of(self.file) != self._stamp and not self._read_file(Job()):
                self._ours = Project()  # so that all is written again
            paths = {*self.folder.glob("step-*.json"), *self._steps.copy()}
            steps = sorted(path for path in paths if path.name < f"step-{moment:020d}")
            ours = replace(project, runs=())
            decisions, clashes = self._merged_decisions(by_statement(ours.decisions), steps)
            merged = with_merged_settings(self._ours, ours, self._on_disk)
            merged = replace(merged, decisions=list(decisions.values()))
            write_project(merged, self.file)
            self._on_disk, self._ours, self._stamp = merged, ours, stamp_of(self.file)
            self._written_as_of = moment
            self.clashes += clashes
            for path in steps:
                path.unlink(missing_ok=True)
                self._steps.pop(path, None)
            # The base comes second: what it has and the work lacks counts as taken back.
            if base and base is not self._written_base:
                write_project(replace(base, runs=()), self._base_file)
                self._written_base = base
            self._write_runs([past for past in project.runs if past.key not in self.saved_runs])

    def forget(self) -> None:
        with self._lock, locked(self.file):
            for path in [*self.folder.glob("step-*.json"), *self.folder.glob(f"*{SUFFIX}")]:
                path.unlink(missing_ok=True)
            self._on_disk, self._ours, self._stamp = Project(), Project(), None

    def _merged_decisions(
        self, ours: ByStatement, steps: Sequence[Path]
    ) -> tuple[ByStatement, list[Clash]]:
        """Return the decisions to store, and those that another window has made otherwise.

        The steps of all windows come first, in their order, and then our changes without a step.
        """
        theirs, base = by_statement(self._on_disk.decisions), by_statement(self._ours.decisions)
        merged, noted = theirs.copy(), base.copy()
        for path in steps:
            if path not in self._steps:
                _replay(path, merged, theirs)
            else:
                # If its file is gone, another window has stored it for us.
                _apply(self._steps[path], noted, merged if path.exists() else base)
        clashes = [
            clash
            for clash in news_in(base, ours, theirs).clashes
            if clash.theirs and verdict_of(clash.ours) != verdict_of(base.get(clash.statement))
        ]
        return merged_decisions(noted, ours, merged), clashes

    def _read_file(self, job: Job) -> bool:
        """Read the project, and tell whether there is one. A damaged one is set aside."""
        self._on_disk, self._stamp = Project(), stamp_of(self.file)
        if self._stamp is None:
            return False
        try:
            self._on_disk = read_project(self.file, job)
        except InputError as error:
            aside = self.file.with_name(f"unreadable-{time.time_ns()}.json")
            self.file.replace(aside)
            self._base_file.unlink(missing_ok=True)
            job.warn(f"Your earlier work could not be read, and is now {aside}: {error.reason}")
            return False
        return True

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


def _replay(path: Path, *targets: ByStatement) -> None:
    """Apply a file that `note` wrote to each set of decisions, unless it is damaged."""
    with suppress(OSError, ValueError, LookupError, TypeError, InputError):
        step = json.loads(path.read_bytes())
        if step["format"] == STEP_FORMAT:
            changes: Changes = {}
            if undecided := set(step["undecided"]):
                known = set().union(*targets)
                changes = {statement: None for statement in known if id_of(statement) in undecided}
            _apply(changes | by_statement(map(decision_from_json, step["decided"])), *targets)


def _apply(step: Changes, *targets: ByStatement) -> None:
    for decisions in targets:
        for statement, decision in step.items():
            if decision:
                decisions[statement] = decision
            else:
                decisions.pop(statement, None)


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


def _oldest_first(paths: Iterable[Path]) -> list[Path]:
    return sorted(paths, key=lambda path: stamp_of(path) or ())
