"""The list of past runs."""

from datetime import date

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from desktop.frame.centre import Centre
from desktop.session import Session
from desktop.widgets.controls import STRETCH, button, column, icon_button, row, tooltip
from desktop.widgets.views import Hinted
from miner.syntax.quantities import counted
from miner.workflows.projects.project import PastRun


class _List(Hinted, QListWidget):
    hint = "Each run is kept here. Click one to see its candidates again."


class HistoryPane(QWidget):
    """The pane that lists the past runs, newest first, to show, reuse or forget one."""

    def __init__(self, session: Session, centre: Centre) -> None:
        super().__init__()
        self._session, self._centre = session, centre
        self.list = _List()
        self.list.setAccessibleName("Past runs")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.reuse_button = button(
            "Use its settings", self._reuse, "Put this run's settings in its tab, for a new run."
        )
        self.delete_button = icon_button(
            "delete-outline", "Forget this run. Your decisions stay.", self._delete
        )
        self.setLayout(column(self.list, row(self.reuse_button, STRETCH, self.delete_button)))
        self.list.itemSelectionChanged.connect(self._show)
        session.runs.history_changed.connect(self._fill)
        session.workspace_changed.connect(self._fill)
        session.runs.opened.connect(self._mark_current)
        session.jobs.busy_changed.connect(self._enable)
        self._fill()

    def _selected(self) -> PastRun | None:
        rows = [index.row() for index in self.list.selectedIndexes()]
        history = self._session.runs.history
        return history[-1 - rows[0]] if rows and rows[0] < len(history) else None

    def _fill(self) -> None:
        runs = self._session.runs
        with QSignalBlocker(self.list):
            self.list.clear()
            for past in reversed(runs.history):
                when = "%H:%M" if past.started.date() == date.today() else "%Y-%m-%d"
                summary = f"{past.started:{when}}, {counted(len(past.run.candidates), 'candidate')}"
                if not past.run.complete:
                    summary += ", incomplete"
                if past.run.origin.is_stale(self._session.origin):
                    summary += ", stale"
                item = QListWidgetItem(f"{past.title}\n{summary}", self.list)
                item.setToolTip(tooltip(f"{past.title}\n{past.started}\n{past.run.data}"))
        self._mark_current()

    def _mark_current(self) -> None:
        runs = self._session.runs
        rows = (number for number, past in enumerate(runs.history[::-1]) if past is runs.current)
        with QSignalBlocker(self.list):
            self.list.setCurrentRow(next(rows, -1))
        self._enable()

    def _enable(self) -> None:
        self.list.setEnabled(not self._session.runs.is_searching)
        for control in (self.reuse_button, self.delete_button):
            control.setEnabled(self._selected() is not None)

    def _show(self) -> None:
        if (past := self._selected()) and past is not self._session.runs.current:
            self._centre.show_past(past)

    def _reuse(self) -> None:
        if past := self._selected():
            self._centre.reuse_settings(past)

    def _delete(self) -> None:
        runs, unwanted = self._session.runs, self._selected()
        runs.set_history(past for past in runs.history if past is not unwanted)
