"""Keeping the window's work on disk as it goes on, so that neither Quit nor a crash loses any."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from desktop.documents.opening import Then
from desktop.jobs import message_of
from desktop.session import Session
from miner.errors import AxiomineError
from miner.files.folders import settings_folder
from miner.model.candidates import Statement
from miner.workflows.projects.kept_work import KeptWork
from miner.workflows.projects.project import SUFFIX, Project

_INTERVAL_MILLISECONDS = 2_000
_MOST_NOTED_AT_ONCE = 1_000  # more would hold up the window, so a thread writes them
_NOT_KEPT = "not kept"
_RECOVERY = "recovery"


class Keeper(QObject):
    """An object that writes the window's work to the folder of kept work whenever it changes.

    It compares projects now and then, so whatever a project stores is kept without a signal.
    """

    work_changed = Signal()
    clashed = Signal(object)  # a list of clashes with another window

    def __init__(self, session: Session, project: Callable[[], Project]) -> None:
        super().__init__(session)
        self._session, self._project = session, project
        self.work: KeptWork | None = None
        self.has_failed = False
        self._kept: Project | None = None  # what was written last
        self._is_due = False  # another write was asked for while one was under way
        self._timer = QTimer(self, interval=_INTERVAL_MILLISECONDS)
        self._timer.timeout.connect(self._write_if_settled)
        self._timer.start()
        session.decisions_changed.connect(self._note_decisions)
        session.runs.finished.connect(self.write_soon)

    def keep_in(self, work: KeptWork | None) -> None:
        """Keep the work in another folder from now on, or nowhere if `work` is None."""
        self.work, self._kept = work, None
        self.write_soon()
        self.work_changed.emit()

    def write_again(self) -> None:
        """Write the work although the window's part of it is the same, as its base is not."""
        self._kept = None
        self.write_soon()

    def pending(self) -> Callable[[], None]:
        """Return a function that writes the work as it is now. Any thread may call it."""
        work, project = self.work, self._project()
        if work is None or _is_same(project, self._kept):
            return lambda: None
        moment, base = work.moment(), work.base

        def write() -> None:
            work.write(project, moment, base)
            if work is self.work and base is work.base:
                self._kept = project

        return write

    def write_soon(self) -> None:
        """Write the work in a worker if it has changed, after any write that is under way."""
        jobs = self._session.jobs
        self._is_due = jobs.is_running("keeping")
        if self.work and not self._is_due and not _is_same(self._project(), self._kept):
            write = self.pending()
            jobs.start(
                "keeping",
                lambda _: write(),
                self._after_write,
                on_failed=self._warn,
                stoppable=False,
            )

    def write_now(self) -> None:
        self.pending()()

    def close(self) -> None:
        self._timer.stop()
        try:
            self.write_now()
        except (AxiomineError, OSError) as error:
            self._warn(message_of(error) or "")
        self.work = None

    def _write_if_settled(self) -> None:
        # A search's candidates are put in order by their first review.
        runs = self._session.runs
        if runs.is_reviewed or not runs.is_reviewing:
            self.write_soon()

    def _note_decisions(self, statements: list[Statement]) -> None:
        """Record changed decisions at once, so that a crash before the next write loses none."""
        if len(statements) > _MOST_NOTED_AT_ONCE:
            self.write_soon()
        elif self.work and statements:
            try:
                self.work.note(
                    {
                        statement: self._session.decisions.about(statement)
                        for statement in statements
                    }
                )
            except OSError as error:
                self._warn(message_of(error) or "")

    def _after_write(self, _: None) -> None:
        if self.has_failed:
            self.has_failed = False
            self._session.withdraw(_NOT_KEPT)
        if self.work and self.work.clashes:
            clashes, self.work.clashes = self.work.clashes, []
            self.clashed.emit(clashes)
        if self._is_due:
            self.write_soon()

    def _warn(self, reason: str) -> None:
        if not self.has_failed:
            self.has_failed = True
            text = f"Your work is not being kept, so save a project before you quit: {reason}"
            self._session.notify(text, "warning", _NOT_KEPT)


def _is_same(project: Project, other: Project | None) -> bool:
    """Tell whether two projects hold the same work. Runs are compared by identity, for speed."""
    return (
        other is not None
        and list(map(id, project.runs)) == list(map(id, other.runs))
        and replace(project, runs=()) == replace(other, runs=())
    )


def offer_recovery(session: Session, restore: Callable[[Path, Then], None]) -> None:
    """Offer to restore, one after another, the files that a crash left in the recovery folder.

    `restore` opens the file, keeps what it holds, and then goes on.
    """
    path = next(iter(sorted((settings_folder() / "recovery").glob(f"*{SUFFIX}"))), None)
    if path is None:
        return

    def discard() -> None:
        path.unlink(missing_ok=True)
        offer_recovery(session, restore)

    text = "An earlier session did not close properly, and left decisions that were not saved."
    actions = {"Restore": lambda: restore(path, discard), "Discard": discard}
    session.notify(text, "warning", _RECOVERY, actions)
