"""Noticing that another program has changed the ontology or the data."""

from collections.abc import Callable, Iterable
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from desktop.documents.opening import Opener
from desktop.documents.saved_marks import SavedMarks
from desktop.session import Session

_INTERVAL_MILLISECONDS = 1_000
Stamps = dict[Path, tuple[int, int] | None]  # a file's time of change and size, or None if gone


class FileWatcher(QObject):
    """An object that offers to reload the ontology or the data when its files change.

    It polls, since editors replace a file, which ends the system's watch on it.
    """

    def __init__(self, session: Session, opener: Opener) -> None:
        super().__init__(session)
        self._session, self._opener = session, opener
        self._marks = SavedMarks(session)
        self._watched = session.workspace.ontology
        self._ontology: Stamps = {}
        self._data: Stamps = {}
        self._timer = QTimer(self, interval=_INTERVAL_MILLISECONDS)
        self._timer.timeout.connect(self.look)
        self._timer.start()
        session.workspace_changed.connect(self._start_over)

    def _start_over(self) -> None:
        """Take the files of a new workspace as they are now, and withdraw the offers to reload."""
        workspace = self._session.workspace
        if (ontology := workspace.ontology) is not self._watched:
            files = filter(None, [*ontology.files, ontology.shapes_file])
            self._watched, self._ontology = ontology, _stamps(file.path for file in files)
            self._session.withdraw("ontology changed")
        self._data = _stamps(set(workspace.source.paths) - self._ontology.keys())
        self._session.withdraw("data changed")

    def look(self) -> None:
        """Look for changed files, unless a job is running in the foreground."""
        if not self._session.jobs.busy:
            if self._compare(self._ontology, "ontology changed", self._opener.reload_ontology):
                self._marks.read_again()
            self._compare(self._data, "data changed", self._opener.reload_data)

    def _compare(self, known: Stamps, key: str, reload: Callable[[], None]) -> bool:
        """Offer to reload if a file differs from its known stamp, and tell whether one does."""
        now = _stamps(known)
        if changed := next((path for path in known if known[path] != now[path]), None):
            known.update(now)
            what = "changed by another program" if now[changed] else "moved or deleted"
            text = f"{changed.name} was {what}. Reloading keeps your decisions."
            self._session.notify(text, "warning", key, {"Reload": reload})
        return changed is not None


def _stamps(paths: Iterable[Path]) -> Stamps:
    stamps: Stamps = {}
    for path in paths:
        try:
            if not path.is_dir():
                status = path.stat()
                stamps[path] = (status.st_mtime_ns, status.st_size)
        except OSError:
            stamps[path] = None
    return stamps
