"""Keeping the table on the run of the open tab."""

from datetime import datetime

from PySide6.QtCore import QObject

from desktop.methods.catalogue import tab_that_shows
from desktop.session import Session
from miner.workflows.projects.project import PastRun


class TabRuns(QObject):
    """Remembers the run that each tab showed last, and puts it back when the tab is opened.

    Work on the run in the table would be lost by that, so the change waits until it has ended.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._last_shown: dict[str, tuple[str, datetime]] = {}  # the key of a run, by tab
        self._is_changing = False
        self.waiting_tab = ""  # whose run is still to be put in the table
        session.runs.opened.connect(self._note_run)
        session.runs.finished.connect(self._change_if_free)
        session.jobs.busy_changed.connect(self._change_if_free)

    def turn_to(self, tab: str) -> None:
        """Show the tab's own run, or an empty table. With an empty name, change nothing."""
        current = self._session.runs.current
        is_shown = current is not None and tab_that_shows(current.run) == tab
        self.waiting_tab = "" if is_shown else tab
        self._change_if_free()

    def _change_if_free(self) -> None:
        runs = self._session.runs
        if not self.waiting_tab or runs.is_at_work:
            return
        past, self.waiting_tab = self._run_of(self.waiting_tab), ""
        if past is not runs.current:
            self._is_changing = True
            runs.show(past)
            self._is_changing = False

    def _run_of(self, tab: str) -> PastRun | None:
        """Return the run that the tab showed last, or else its latest on the present data."""
        history, data = self._session.runs.history, self._session.workspace.data
        own = [past for past in reversed(history) if tab_that_shows(past.run) == tab]
        shown = [past for past in own if past.key == self._last_shown.get(tab)]
        fresh = [past for past in own if data and past.run.data == data.description]
        return next(iter(shown or fresh), None)

    def _note_run(self) -> None:
        if current := self._session.runs.current:
            self._last_shown[tab_that_shows(current.run)] = current.key
            self.waiting_tab = ""
        elif not self._is_changing:  # the table was emptied, as it is for other data
            self._last_shown.clear()
