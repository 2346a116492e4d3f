"""Saving what was accepted into the ontology, or into a new one."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QWidget

from desktop.documents.opening import Then, example_copy, own_folder
from desktop.session import Session
from desktop.state.preferences import Preferences
from desktop.widgets.dialogs import choose_output
from miner.files.writing import writable_place
from miner.jobs import Job
from miner.syntax.quantities import counted
from miner.workflows.projects.edits import is_stated
from miner.workflows.workspace import Workspace

if TYPE_CHECKING:
    from miner.workflows.writing.new_ontology import Heading, NewOntology
    from miner.workflows.writing.saving import Edit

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
    """The commands that save the accepted candidates, through the changes dialog."""

    def __init__(self, window: QWidget, session: Session, preferences: Preferences) -> None:
        self._window, self._session, self._preferences = window, session, preferences
        self._headings: dict[Path, Heading] = {}  # as typed, for a save that is tried again
        self._last_save: Edit | None = None

    @property
    def can_revert(self) -> bool:
        """Whether the last save changed the files of the ontology that is open."""
        last, path = self._last_save, self._session.workspace.ontology.path
        return bool(last and path and last.request.ontology.path == path)

    def revert(self) -> None:
        """Give the files back the bytes that they had. What was saved is then pending again."""
        from miner.workflows.writing.reverting import revert_edit

        session, before, written = self._session, self._session.workspace, self._last_save
        assert written

        def work(job: Job) -> Workspace:
            return session.named(before.with_ontology(revert_edit(written), job))

        def reverted(workspace: Workspace) -> None:
            self._last_save = None
            session.set_workspace(workspace)
            session.notify("Reverted the last save. Its changes are pending again.", "good")

        session.jobs.start("save", work, reverted, "Reverting the last save", stoppable=False)

    def save(self, then: Then = lambda: None) -> None:
        self._show_changes(then)

    def save_to_new(self) -> None:
        self._show_changes(then=lambda: None, is_new=True)

    def _show_changes(self, then: Then, is_new: bool = False) -> None:
        from miner.workflows.writing.new_ontology import starts_anew

        target, opened = None, self._session.workspace.ontology.path
        if (is_new or opened is None) and (target := self._choose_target()) is None:
            return
        path = target or opened
        if path and starts_anew(path) and (opened is None or (opened == path and path.is_file())):
            self._start_ontology(path, target, then)
        else:
            self._preview(target, then)

    def _start_ontology(self, path: Path, target: Path | None, then: Then) -> None:
        from desktop.documents.new_ontology_dialog import NewOntologyDialog

        def proceed(heading: Heading, new: NewOntology) -> None:
            self._headings[path] = heading
            self._preview(target, then, new)

        heading = self._headings.get(path)
        NewOntologyDialog(self._window, self._session, path, heading, proceed).open()

    def _preview(self, target: Path | None, then: Then, new: NewOntology | None = None) -> None:
        from desktop.documents.changes_dialog import ChangesDialog

        ChangesDialog(
            self._window,
            self._session,
            self._preferences,
            target,
            lambda edit: self._apply(edit, then),
            self._choose_target,
            new,
        ).open()

    def _choose_target(self) -> Path | None:
        parent, title = QApplication.activeModalWidget() or self._window, "Name the new ontology"
        suggestion = writable_place(own_folder(self._session.workspace) / "mined.ttl")
        if path := choose_output(parent, title, suggestion, ONTOLOGY_SYNTAXES, merges=True):
            return path.absolute()
        return None

    def _apply(self, edit: Edit, then: Then) -> None:
        """Write an edit in a worker, and go on with the ontology as it then is."""
        from miner.workflows.writing.saving import ontology_after, write_edit

        session, before = self._session, self._session.workspace

        def saved(outcome: tuple[Edit, Workspace]) -> None:
            written, workspace = outcome
            if written.whole_diff:
                self._last_save = written
            files = edit.by_file
            added = (
                statement
                for file in files
                for statement in (
                    *file.added,
                    *file.already_there,
                    *file.shapes,
                    *file.shapes_there,
                )
            )
            session.decisions.drop_removals(partial(is_stated, ontology=workspace.ontology))
            session.mark_written(added, edit.all_removed)
            session.set_workspace(workspace)
            if workspace.ontology.path and workspace.ontology.path != example_copy():
                self._preferences.remember(self._preferences.recent, workspace.ontology.path)
            amounts = " and ".join(f"{file.amount} to {_name_of(file.path)}" for file in files)
            gone = counted(len(edit.all_removed), "statement")
            if not edit.all_removed:
                session.notify(f"Saved {amounts}.", "good")
            elif any(file.added or file.shapes for file in files):
                session.notify(f"Saved {amounts}, and removed {gone}.", "good")
            else:
                session.notify(f"Removed {gone}.", "good")
            then()

        def apply(job: Job) -> tuple[Edit, Workspace]:
            written = write_edit(edit, job)
            return written, session.named(before.with_ontology(ontology_after(written), job))

        session.jobs.start("save", apply, saved, f"Saving {edit.path.name}", stoppable=False)


def _name_of(path: Path) -> str:
    return f"your copy of the example, {path}" if path == example_copy() else path.name
