"""Saving the accepted axioms into the ontology, or into a new one."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QWidget

from desktop.documents.opening import Then, example_copy, suggested
from desktop.session import Session
from desktop.state.preferences import Preferences
from desktop.widgets.dialogs import choose_output
from miner.jobs import Job
from miner.syntax.quantities import counted
from miner.workflows.workspace import Workspace

if TYPE_CHECKING:
    from miner.workflows.saving import Edit

ONTOLOGY_SYNTAXES = (
    "Turtle (*.ttl)",
    "RDF/XML (*.owl *.rdf)",
    "Functional syntax (*.ofn)",
    "Manchester syntax (*.omn)",
    "OWL/XML (*.owx)",
    "JSON-LD (*.jsonld)",
    "N-Triples (*.nt)",
)


class Saver:
    def __init__(self, window: QWidget, session: Session, preferences: Preferences) -> None:
        self._window, self._session, self._preferences = window, session, preferences

    def preview(self) -> None:
        self._show_changes(False, lambda: None)

    def save(self, then: Then = lambda: None) -> None:
        self._show_changes(True, then)

    def save_to_new(self) -> None:
        self._show_changes(True, lambda: None, is_new=True)

    def _show_changes(self, is_saving: bool, then: Then, is_new: bool = False) -> None:
        from desktop.documents.changes_dialog import ChangesDialog

        target = None
        needs_name = is_new or self._session.workspace.ontology.path is None
        if needs_name and (target := self._choose_target()) is None:
            return
        ChangesDialog(
            self._window,
            self._session,
            self._preferences,
            target,
            is_saving,
            lambda edit: self._apply(edit, then),
            self._choose_target,
        ).open()

    def _choose_target(self) -> Path | None:
        parent, title = QApplication.activeModalWidget() or self._window, "Name the new ontology"
        suggestion = suggested(self._session.workspace, "mined.ttl")
        if path := choose_output(parent, title, suggestion, ONTOLOGY_SYNTAXES, merges=True):
            return path.absolute()
        return None

    def _apply(self, edit: Edit, then: Then) -> None:
        from miner.workflows.saving import apply_edit

        session, before = self._session, self._session.workspace

        def saved(workspace: Workspace) -> None:
            session.mark_written([*edit.added, *edit.already_there])
            session.set_workspace(workspace)
            where = edit.path.name
            if edit.path == example_copy():
                where = f"your copy of the example, {edit.path}"
            elif workspace.ontology.path:
                self._preferences.remember(self._preferences.recent, workspace.ontology.path)
            session.notify(f"Saved {counted(len(edit.added), 'axiom')} to {where}.", "good")
            then()

        def apply(job: Job) -> Workspace:
            return before.with_ontology(apply_edit(edit, job), job)

        session.jobs.start("save", apply, saved, f"Saving {edit.path.name}", stoppable=False)
