"""Finding the suspects, dismissing some, and exporting the rest."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QMenu, QPushButton, QWidget

from desktop.documents.opening import own_folder
from desktop.methods.fields import strings_in
from desktop.session import Session
from desktop.suspects.details import Details
from desktop.suspects.list_view import Entry, SuspectsView
from desktop.widgets.controls import (
    ElidedLabel,
    button,
    check_box,
    column,
    label,
    row,
    search_field,
)
from desktop.widgets.dialogs import choose_output
from miner.files.writing import check_output
from miner.jobs import Job
from miner.reports.suspects.listing import SuspectList, nodes_of
from miner.reports.suspects.repairs import repairs_note, repairs_of
from miner.workflows.checking.shapes_files import open_shapes
from miner.workflows.checking.suspects import list_suspects, write_suspects

_SLOT = "suspects"
_EXPORTS = {".csv": "CSV table", ".html": "HTML page", ".ru": "Repairs as SPARQL Update"}
_IDLE = "Click Run to list the nodes that look wrong among their peers.\nIt needs no shapes."


class SuspectsPane(QWidget):
    """The pane that lists the suspects, with a filter and buttons to dismiss and export them."""

    chosen = Signal()  # another finding, or none

    def __init__(self, session: Session, shapes_path: Callable[[], Path | None]) -> None:
        super().__init__()
        self._session, self._shapes_path = session, shapes_path
        self._data = session.workspace.data
        self._suspects: SuspectList | None = None
        self._entries: list[Entry] = []
        self._dismissed: set[str] = set()
        self.filter = search_field("Filter")
        self.with_shapes = check_box(
            "With the shapes", True, "Also list the violations of the open shapes."
        )
        self.dismissed_box = check_box("Dismissed", False, "Show the findings that you dismissed.")
        self.dismiss_button = button(
            "Dismiss",
            self._toggle_dismissed,
            "Keep the selected findings out of every later list (Delete).",
        )
        self.export_button = QPushButton("Export", autoDefault=False)
        menu = QMenu(self)
        self.exports = {
            suffix: menu.addAction(f"{kind}…", partial(self._export, suffix))
            for suffix, kind in _EXPORTS.items()
        }
        self.export_button.setMenu(menu)
        self.summary = ElidedLabel("strong")
        self.notes = label(tone="warning", wrap=True)
        self.list, self.details = SuspectsView(), Details(session)
        self._lay_out()
        for key, action in (("Delete", self._toggle_dismissed), ("Copy", self._copy)):
            shortcut = QShortcut(QKeySequence.StandardKey[key], self.list, action)
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.filter.textChanged.connect(lambda: self._list())
        self.dismissed_box.toggled.connect(lambda: self._list())
        self.list.selectionModel().selectionChanged.connect(self._inspect)
        session.workspace_changed.connect(self._follow_data)
        session.began_afresh.connect(self._dismissed.clear)
        session.jobs.busy_changed.connect(self.refresh)
        self._show(None, [])

    def run(self) -> None:
        session = self._session
        workspace, tolerance = session.workspace, session.tolerance
        path = self._shapes_path() if self.with_shapes.isChecked() else None
        dismissed = frozenset(self._dismissed)

        def work(job: Job) -> Iterator[tuple[SuspectList, list[Entry]]]:
            shapes = open_shapes(path, job, workspace.source.contexts) if path else None
            suspects = list_suspects(workspace, tolerance, job, shapes).without(dismissed)
            everything = sorted(
                [*suspects.findings, *suspects.dismissed], key=lambda finding: -finding.score
            )
            yield suspects, [Entry(finding, *suspects.cells(finding)) for finding in everything]

        self._show(None, [])
        session.withdraw()
        self.list.setFocus()
        # A stream, since that still delivers what was found before Stop.
        session.jobs.stream(
            _SLOT, work, lambda done: self._show(*done[0]), title="Finding suspects"
        )

    def settings(self) -> dict[str, Any]:
        return {"dismissed": sorted(self._dismissed)} if self._dismissed else {}

    def restore(self, settings: Mapping[str, Any]) -> None:
        """Add the stored dismissals. The settings of a past run have none, and take none back."""
        self._dismissed.update(strings_in(settings, "dismissed"))
        self._list()

    def refresh(self) -> None:
        """Bring the controls and the hint of the empty list up to date."""
        jobs, path = self._session.jobs, self._shapes_path()
        self.with_shapes.setVisible(path is not None)
        self.export_button.setEnabled(not jobs.busy and self._suspects is not None)
        self.dismiss_button.setEnabled(self.list.selectionModel().hasSelection())
        self.dismiss_button.setText("Restore" if self.dismissed_box.isChecked() else "Dismiss")
        if not self._suspects:
            self.list.hint = "Looking for suspects…" if jobs.is_running(_SLOT) else _IDLE
        elif self.filter.text():
            self.list.hint = "No finding matches the filter."
        elif self.dismissed_box.isChecked():
            self.list.hint = "Nothing is dismissed."
        else:
            self.list.hint = "No node stands out."
        self.list.viewport().update()

    def showEvent(self, event: object) -> None:
        self.refresh()

    def _lay_out(self) -> None:
        tools = row(self.filter, self.dismissed_box, self.dismiss_button, self.export_button)
        layout = column(tools, row(self.summary, self.with_shapes), self.notes, self.list)
        layout.setStretchFactor(self.list, 1)
        layout.setContentsMargins(0, 6, 0, 0)
        self.setLayout(layout)
        self.setFocusProxy(self.list)

    def _show(self, suspects: SuspectList | None, entries: list[Entry]) -> None:
        self._suspects, self._entries = suspects, entries
        self.notes.setText(" ".join(suspects.notes) if suspects else "")
        self.notes.setVisible(bool(self.notes.text()))
        self._list()

    def _list(self, current: int = 0) -> None:
        """List the kept or the dismissed findings that pass the filter.

        Scores stay as they are until the next run, so that lines do not jump.
        """
        kept = [entry for entry in self._entries if entry.finding.id not in self._dismissed]
        dismissed = [entry for entry in self._entries if entry.finding.id in self._dismissed]
        if self._suspects:
            self._suspects = replace(
                self._suspects,
                findings=[entry.finding for entry in kept],
                dismissed=[entry.finding for entry in dismissed],
            )
        self.summary.setText(self._suspects.summary if self._suspects else "")
        self.exports[".ru"].setEnabled(any(repairs_of(entry.finding) for entry in kept))
        shown = dismissed if self.dismissed_box.isChecked() else kept
        for word in self.filter.text().casefold().split():
            shown = [
                entry for entry in shown if word in f"{entry.text} {entry.finding.fault}".casefold()
            ]
        self.list.show_entries(shown, current)
        self._inspect()

    def _inspect(self) -> None:
        selected = self.list.selected
        self.details.show_finding(selected[0].finding if selected else None, self._suspects)
        self.refresh()
        self.chosen.emit()

    def _toggle_dismissed(self) -> None:
        if selected := self.list.selected:
            self._dismissed.symmetric_difference_update({entry.finding.id for entry in selected})
            self._list(min(index.row() for index in self.list.selectedIndexes()))
            self._session.decisions_changed.emit([])  # there is work to keep

    def _copy(self) -> None:
        nodes = (node for entry in self.list.selected for node in nodes_of(entry.finding))
        QApplication.clipboard().setText("\n".join(dict.fromkeys(nodes)))

    def _follow_data(self) -> None:
        if self._session.workspace.data is not self._data:
            self._data = self._session.workspace.data
            self._session.jobs.discard(_SLOT)
            self._show(None, [])

    def _export(self, suffix: str) -> None:
        session, suspects, dismissed = self._session, self._suspects, frozenset(self._dismissed)
        name = "repairs" if suffix == ".ru" else "suspects"
        suggestion = own_folder(session.workspace) / f"{name}{suffix}"
        kinds = [f"{_EXPORTS[suffix]} (*{suffix})"]
        path = choose_output(self, "Export the suspects", suggestion, kinds)
        if not path or not suspects:
            return
        inputs = [*session.workspace.input_files, *filter(None, [self._shapes_path()])]

        def write(_: Job) -> str:
            check_output(path, inputs)
            write_suspects(suspects.without(dismissed), path, suffix)
            note = f" {repairs_note(suspects)} Your data is not changed." if suffix == ".ru" else ""
            return f"Saved {path.name}.{note}"

        session.jobs.start(
            "suspects export", write, partial(session.notify, tone="good"), "Exporting"
        )
