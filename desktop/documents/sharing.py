"""Following the open project's file, into which a colleague or another window may save."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from desktop.documents.clash_dialog import ClashDialog
from desktop.documents.opening import Then
from desktop.session import Session
from miner.files.merging import stamp_of
from miner.syntax.quantities import counted
from miner.workflows.projects.decisions import Changes
from miner.workflows.projects.kept_work import KeptWork
from miner.workflows.projects.merging import Clash, by_statement, news_in
from miner.workflows.projects.project import Project
from miner.workflows.projects.shared_file import Version, read_version

SAVING = "project"  # the slot of the job that saves
_LOOKING = "project changed"  # the slot of the job that reads, and the key of its notice
_CLASHES = "clashes"
_INTERVAL_MILLISECONDS = 1_000


class SharedProject(QObject):
    """An object that takes over what others save into the project, and asks where it clashes.

    The kept work has the base: what the file held when the window last took account of it. A clash
    keeps its old decision there until it is settled, so it is found again after a restart.
    """

    base_changed = Signal()

    def __init__(
        self, window: QWidget, session: Session, without_modifying: Callable[[Then], None]
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._without_modifying = window, session, without_modifying
        self.work: KeptWork | None = None
        self.seen = Version(Project(), None)
        self.clashes: list[Clash] = []
        self._path = Path()
        self._unreadable: object = None  # the stamp of a version that could not be read
        self._timer = QTimer(self, interval=_INTERVAL_MILLISECONDS)
        self._timer.timeout.connect(self.look)
        session.began_afresh.connect(self.stop)

    def follow(self, path: Path, work: KeptWork, version: Version) -> None:
        """Follow a file that was just opened or saved, whose kept work has its base."""
        self.stop()
        self._path, self.work = path, work
        self._timer.start()
        self._take(version)

    def stop(self) -> None:
        self._timer.stop()
        self.work, self.clashes = None, []
        self._session.jobs.discard(_LOOKING)
        for key in (_LOOKING, _CLASHES):
            self._session.withdraw(key)

    def look(self) -> None:
        """Read the file in a worker if it has changed, and merge what is new."""
        jobs = self._session.jobs
        if not self.work or any(map(jobs.is_running, (_LOOKING, SAVING, "workspace"))):
            return
        if (stamp := stamp_of(self._path)) in (None, self.seen.stamp, self._unreadable):
            return

        def fail(reason: str) -> None:
            self._unreadable = stamp
            text = f"The project was changed by someone else, and cannot be read: {reason}"
            self._session.notify(text, "warning", _LOOKING)

        jobs.start(_LOOKING, partial(read_version, self._path), self._take, on_failed=fail)

    def when_merged(self, then: Then) -> None:
        """Call `then` once all in the file is taken over or overruled, asking if need be."""
        jobs = self._session.jobs

        def take(version: Version) -> None:
            self._take(version)
            self.when_merged(then)

        def fail(reason: str) -> None:
            self._session.report_error(
                "Nothing was saved, since someone else has changed the project and it cannot be "
                f"read. Mend it, or save under another name. {reason}"
            )

        jobs.discard(_LOOKING)
        if stamp_of(self._path) in (None, self.seen.stamp):
            self._settle(then)
        else:
            read = partial(read_version, self._path)
            jobs.start(SAVING, read, take, f"Reading {self._path.name}", on_failed=fail)

    def _settle(self, then: Then = lambda: None) -> None:
        """Ask about the clashes that are left, if any, and go on unless she cancels."""
        self._merge()
        if not self.clashes:
            then()
            return
        clashes = self.clashes

        def settled() -> None:
            self._move_base({clash.statement: clash.theirs for clash in clashes})
            self._settle(then)  # the file may have changed while she was asked

        ClashDialog(self._window, self._session, clashes, f"In {self._path.name}", settled).open()

    def _take(self, version: Version) -> None:
        """Take over the new runs and decisions of a version."""
        assert self.work
        runs = version.project.runs
        self.seen = version._replace(project=replace(version.project, runs=()))
        self._session.withdraw(_LOOKING)
        if new := [past for past in runs if past.key not in self.work.saved_runs]:
            self._without_modifying(lambda: self._session.runs.add_earlier(new))
        self.work.saved_runs = {past.key for past in runs}
        self._merge()

    def _merge(self) -> None:
        """Take over the decisions that clash with none of ours, and say what the others are."""
        session, work, theirs = self._session, self.work, self.seen.project.decisions
        self.clashes = []
        session.withdraw(_CLASHES)
        if not (work and work.base) or work.base.decisions is theirs:
            return
        base = by_statement(work.base.decisions)
        incoming, self.clashes = news_in(
            base, by_statement(session.decisions), by_statement(theirs)
        )
        name = self._path.name
        if incoming:
            self._without_modifying(lambda: session.take_over(incoming))
            amount = counted(len(incoming), "decision")
            session.notify(f"Took over {amount} that someone saved in {name}.", key=_LOOKING)
        work.base = replace(work.base, decisions=theirs)
        self._move_base({clash.statement: base.get(clash.statement) for clash in self.clashes})
        if self.clashes:
            amount = counted(len(self.clashes), "candidate")
            text = f"Someone has decided {amount} differently in {name}."
            session.notify(text, "warning", _CLASHES, {"Compare…": self._settle})

    def _move_base(self, changes: Changes) -> None:
        if changes and self.work and self.work.base:
            decisions = by_statement(self.work.base.decisions) | changes
            self.work.base = replace(self.work.base, decisions=[*filter(None, decisions.values())])
        self.base_changed.emit()
