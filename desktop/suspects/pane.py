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
    chosen = Signal()  # another finding, or none

    def __init__(self, session: Session, shapes_path: Callable[[], Path | None]) -> None:
        super().__init__()
        self._session, self._shapes_path = session, shapes_path
        self._data = session.workspace.data
        self._found: SuspectList | None = None
        self._entries: list[Entry] = []
        self._dismissed: set[str] = set()
        self.filter = search_field("Filter")
        self.with_shapes = check_box(
            "With the shapes", True, "Also list the violations of the open shapes."
        )
        self.dismissed_box = check_box("Dismissed", False, "Show the findings that you dismissed.")
        self.dismiss_button = button(
            "Dismiss", self._toggle, "Keep the selected findings out of every later list (Delete)."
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
        for key, action in (("Delete", self._toggle), ("Copy", self._copy)):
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
        session, workspace, tolerance = (
            self._session,
            self._session.workspace,
            self._session.tolerance,
        )
        path = self._shapes_path() if self.with_shapes.isChecked() else None
        dismissed = frozenset(self._dismissed)

        def work(job: Job) -> Iterator[tuple[SuspectList, list[Entry]]]:
            shapes = open_shapes(path, job, workspace.source.contexts) if path else None
            found = list_suspects(workspace, tolerance, job, shapes).without(dismissed)
            everything = sorted([*found.findings, *found.dismissed], key=lambda one: -one.score)
            yield found, [Entry(one, *found.cells(one)) for one in everything]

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
        """The settings of a past run say nothing of dismissals, and take none back."""
        self._dismissed.update(strings_in(settings, "dismissed"))
        self._list()

    def refresh(self) -> None:
        jobs, path = self._session.jobs, self._shapes_path()
        self.with_shapes.setVisible(path is not None)
        self.export_button.setEnabled(not jobs.busy and self._found is not None)
        self.dismiss_button.setEnabled(self.list.selectionModel().hasSelection())
        self.dismiss_button.setText("Restore" if self.dismissed_box.isChecked() else "Dismiss")
        if not self._found:
            self.list.hint = "Looking for suspects…" if jobs.is_running(_SLOT) else _IDLE
        elif self.filter.text():
            self.list.hint = "No finding matches the filter."
        else:
            is_bin = self.dismissed_box.isChecked()
            self.list.hint = "Nothing is dismissed." if is_bin else "No node stands out."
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

    def _show(self, found: SuspectList | None, entries: list[Entry]) -> None:
        self._found, self._entries = found, entries
        self.notes.setText(" ".join(found.notes) if found else "")
        self.notes.setVisible(bool(self.notes.text()))
        self._list()

    def _list(self, current: int = 0) -> None:
        """Scores stay as they are until the next run, so that lines do not jump."""
        kept = [one for one in self._entries if one.finding.id not in self._dismissed]
        gone = [one for one in self._entries if one.finding.id in self._dismissed]
        if self._found:
            findings, dismissed = ([one.finding for one in part] for part in (kept, gone))
            self._found = replace(self._found, findings=findings, dismissed=dismissed)
        self.summary.setText(self._found.summary if self._found else "")
        self.exports[".ru"].setEnabled(any(repairs_of(one.finding) for one in kept))
        shown = gone if self.dismissed_box.isChecked() else kept
        for word in self.filter.text().casefold().split():
            shown = [one for one in shown if word in f"{one.text} {one.finding.fault}".casefold()]
        self.list.show_entries(shown, current)
        self._inspect()

    def _inspect(self) -> None:
        selected = self.list.selected
        self.details.show_finding(selected[0].finding if selected else None, self._found)
        self.refresh()
        self.chosen.emit()

    def _toggle(self) -> None:
        if selected := self.list.selected:
            self._dismissed.symmetric_difference_update({one.finding.id for one in selected})
            self._list(min(one.row() for one in self.list.selectedIndexes()))
            self._session.decisions_changed.emit([])  # there is work to keep

    def _copy(self) -> None:
        nodes = (node for one in self.list.selected for node in nodes_of(one.finding))
        QApplication.clipboard().setText("\n".join(dict.fromkeys(nodes)))

    def _follow_data(self) -> None:
        if self._session.workspace.data is not self._data:
            self._data = self._session.workspace.data
            self._session.jobs.discard(_SLOT)
            self._show(None, [])

    def _export(self, suffix: str) -> None:
        session, found, dismissed = self._session, self._found, frozenset(self._dismissed)
        name = (
            own_folder(session.workspace)
            / f"{'repairs' if suffix == '.ru' else 'suspects'}{suffix}"
        )
        path = choose_output(self, "Export the suspects", name, [f"{_EXPORTS[suffix]} (*{suffix})"])
        if not path or not found:
            return
        inputs = [*session.workspace.input_files, *filter(None, [self._shapes_path()])]

        def write(_: Job) -> str:
            check_output(path, inputs)
            write_suspects(found.without(dismissed), path, suffix)
            note = f" {repairs_note(found)} Your data is not changed." if suffix == ".ru" else ""
            return f"Saved {path.name}.{note}"

        session.jobs.start(
            "suspects export", write, partial(session.notify, tone="good"), "Exporting"
        )
