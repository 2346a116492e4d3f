"""Keeping unsaved decisions on disk, so that a crash loses none."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from desktop.session import Session
from miner.errors import AxiomineError
from miner.files.folders import settings_folder
from miner.workflows.project import SUFFIX, Project, write_project

_DELAY_MILLISECONDS = 200


class Recovery(QObject):
    """Each window has a project file of its own, locked for as long as its process lives."""

    def __init__(self, session: Session, unsaved: Callable[[], Project | None]) -> None:
        super().__init__(session)
        self._session, self._unsaved = session, unsaved
        self._folder = settings_folder() / "recovery"
        self._path = self._folder / f"{os.urandom(8).hex()}{SUFFIX}"
        self._lock = _lock_of(self._path)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self._timer.timeout.connect(self._write)
        session.decisions_changed.connect(self.write_soon)
        session.workspace_changed.connect(self.write_soon)

    @property
    def is_pending(self) -> bool:
        return self._timer.isActive()

    def abandoned(self) -> list[Path]:
        """The files of windows that did not close, the latest first."""
        found = []
        for path in self._folder.glob(f"*{SUFFIX}"):
            if path != self._path and (lock := _lock_of(path)).tryLock(0):
                found.append((path.stat().st_mtime, path))
                lock.unlock()
        return [path for _, path in sorted(found, reverse=True)]

    def write_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def write_now(self) -> None:
        self._store(self._unsaved())

    def close(self) -> None:
        self._timer.stop()
        with suppress(AxiomineError, OSError):
            self._store(None)
        self._lock.unlock()

    def _write(self) -> None:
        jobs, project = self._session.jobs, self._unsaved()
        if jobs.is_running("recovery"):
            self._timer.start()
            return

        def warn(reason: str) -> None:
            text = f"Your decisions would not survive a crash: {reason}"
            self._session.notify(text, "warning", "no recovery")

        jobs.start(
            "recovery", lambda _: self._store(project), bool, on_failed=warn, stoppable=False
        )

    def _store(self, project: Project | None) -> None:
        if project is None:
            if self._path.exists():
                self._path.unlink()
            return
        self._folder.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        write_project(project, self._path)


def _lock_of(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone, however old it is
    return lock
