"""Opening an ontology, data or the example."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Protocol

from PySide6.QtWidgets import QDialog, QWidget

from desktop.connections.completing import complete_first_look
from desktop.documents.imports import offer_missing_import, start_opening
from desktop.jobs import message_of
from desktop.session import WARNINGS, Session
from desktop.state.preferences import Preferences
from desktop.widgets.dialogs import ask, choose_file, choose_files, choose_folder
from miner.errors import AxiomineError
from miner.files.folders import EXAMPLE_DATA, EXAMPLE_ONTOLOGY, settings_folder
from miner.files.writing import write_atomically
from miner.jobs import Job
from miner.model.vocabulary import RDF, SH, is_reserved
from miner.ontology.ontology import Ontology
from miner.workflows.data.mismatch import warn_of_mismatch
from miner.workflows.data.sources import DataSource
from miner.workflows.projects.decisions import Decisions
from miner.workflows.projects.kept_work import KeptWork
from miner.workflows.projects.project import Project
from miner.workflows.workspace import Workspace, open_workspace

ONTOLOGY_FILES = (
    "Ontologies (*.ttl *.owl *.rdf *.xml *.n3 *.nt *.jsonld *.owx *.ofn *.omn *.obo *.gz)"
)
_DATA_FILES = (
    "RDF data (*.ttl *.nt *.n3 *.nq *.trig *.rdf *.owl *.xml *.jsonld *.json *.gz *.bz2 *.xz *.zip)"
)
_ENOUGH_INDIVIDUALS = 20  # fewer are the members of enumerations, not data
Then = Callable[[], object]  # what to do once a step in the background has succeeded
Opened = tuple[Workspace, Project | None]  # with the work to take up in it


class Resume(Protocol):
    """The signature of `Projects.resume`, which opens a workspace with the work kept for it."""

    def __call__(
        self,
        title: str,
        work: KeptWork | None,
        opened: Callable[[Job, Project | None], Opened],
        then: Then = ...,
        afresh: bool = ...,
    ) -> None: ...


def example_copy() -> Path:
    """Return the path of the user's copy of the example. Saving never changes the installed one."""
    return settings_folder() / "example" / EXAMPLE_ONTOLOGY.name


def own_folder(workspace: Workspace) -> Path:
    """Return where a file dialog starts: beside the user's own files, or else at her home."""
    own_files = (
        path for path in workspace.input_files if path not in (example_copy(), EXAMPLE_DATA)
    )
    return next((path.parent for path in own_files), Path.home())


def with_kept_data(workspace: Workspace, source: DataSource, job: Job) -> Workspace:
    """Return the workspace with the data that it last had, or with a warning if that fails.

    Data that has gone since must not keep the user from her decisions.
    """
    try:
        return workspace.with_data(source, job)
    except (AxiomineError, OSError) as error:
        job.warn(f"Your work is open without its data: {message_of(error)}")
        return workspace


class Opener:
    """The commands that choose, open, reload and close an ontology or data.

    `ask_to_save` asks about unsaved decisions before it lets something else be opened.
    """

    def __init__(
        self,
        window: QWidget,
        session: Session,
        preferences: Preferences,
        ask_to_save: Callable[[Then], None],
        resume: Resume,
        in_project: Callable[[], bool],
    ) -> None:
        self._window, self._session, self._preferences = window, session, preferences
        self._ask_to_save, self._resume = ask_to_save, resume
        self._in_project = in_project
        session.workspace_changed.connect(lambda: complete_first_look(session))

    @property
    def shows_example(self) -> bool:
        return self._session.workspace.source.paths == [EXAMPLE_DATA]

    def choose_ontology(self) -> None:
        if path := choose_file(self._window, "Open an ontology", [ONTOLOGY_FILES]):
            self.open_ontology(path)

    def choose_data_files(self) -> None:
        start = own_folder(self._session.workspace)
        if paths := choose_files(self._window, "Choose the data", start, [_DATA_FILES]):
            self.open_data_files(paths)

    def choose_data_folder(self) -> None:
        start = own_folder(self._session.workspace)
        if folder := choose_folder(self._window, "Choose a folder of RDF files", start):
            self.open_data_files([folder])

    def choose_endpoint(self) -> None:
        from desktop.connections.dialog import ConnectionsDialog

        dialog = ConnectionsDialog(self._window)
        if dialog.exec() == QDialog.DialogCode.Accepted:
            self.open_data(dialog.source())
        dialog.deleteLater()

    def choose_data_options(self) -> None:
        from desktop.documents.data_options import DataOptionsDialog

        dialog = DataOptionsDialog(self._window, self._session.workspace)
        if dialog.exec() == QDialog.DialogCode.Accepted:
            self._replace_data(dialog.source())
        dialog.deleteLater()

    def open_example(self, anew: bool = False) -> None:
        """Open the user's copy of the example. With `anew`, drop all that she did in it first."""
        work = KeptWork.on(example_copy())

        def opened(job: Job, kept: Project | None) -> Opened:
            from miner.ontology.held_shapes import shapes_beside

            path = example_copy()
            if anew:
                work.forget()
                shapes_beside(path).unlink(missing_ok=True)
                kept = None
            try:
                if anew or not path.exists():
                    path.parent.mkdir(parents=True, exist_ok=True)
                    write_atomically(path, EXAMPLE_ONTOLOGY.read_bytes(), is_vetted=True)
            except (AxiomineError, OSError):  # it can still be looked at
                path = EXAMPLE_ONTOLOGY
            source = replace(kept.source if kept else DataSource(), locations=(str(EXAMPLE_DATA),))
            return open_workspace(path, source, job), kept

        resume = partial(self._resume, "Opening the example", work, opened, self._introduce_example)
        if anew:
            resume()
        else:
            self._ask_to_save(resume)

    def open_ontology(self, path: Path, source: DataSource | None = None) -> None:
        """Open an ontology, with the work that was kept for it.

        Without a `source`, its data is what it last had, or what is already chosen, or its own
        individuals.
        """
        before, path = self._session.workspace, path.absolute()
        keeps_data = not self.shows_example and before.source.paths != [before.ontology.path]
        without_choices = replace(before, own=(), borrowed=(), label_property="")
        base = without_choices if keeps_data else Workspace.empty()
        # The ontology joins work that has none so far, and the decisions and runs stay.
        is_joining = before.ontology.path is None and source is None

        def opened(job: Job, kept: Project | None) -> Opened:
            if source:
                return open_workspace(path, source, job), kept
            if kept and kept.source.locations and not (is_joining and before.data):
                alone = open_workspace(path, DataSource(), job)
                return with_kept_data(alone, kept.source, job), kept
            return with_data_at_hand(job), kept

        def with_data_at_hand(job: Job) -> Workspace:
            from miner.ontology.opening import open_ontology

            ontology = open_ontology(path, job)
            if ontology.classes.isdisjoint(base.data_classes) and _holds_data(ontology):
                itself = DataSource((str(path),))
                return replace(Workspace.empty(), ontology=ontology).with_data(itself, job)
            workspace = base.with_ontology(ontology, job)
            if workspace.data:
                warn_of_mismatch(ontology, workspace.data, job)
            return workspace

        def remember() -> None:
            self._preferences.remember(self._preferences.recent, path)

        resume = partial(self._resume, f"Opening {path.name}", KeptWork.on(path), opened, remember)
        if is_joining:
            resume(afresh=False)
        else:
            self._ask_to_save(resume)

    def open_data_files(self, paths: Sequence[Path]) -> None:
        self.open_data(DataSource(tuple(str(path.absolute()) for path in paths)))

    def open_data(self, source: DataSource) -> None:
        """Replace the data. The example's ontology is closed with its data."""
        if self._session.workspace.ontology.path == example_copy():
            self._ask_to_save(lambda: self._replace_data(source, Workspace.empty()))
        else:
            self._replace_data(source)

    def use_ontology_as_data(self) -> None:
        if path := self._session.workspace.ontology.path:
            self._replace_data(DataSource((str(path),)))

    def close_all(self) -> None:
        self._ask_to_save(
            lambda: self._resume("Closing", None, lambda *_: (Workspace.empty(), None))
        )

    def reload_ontology(self) -> None:
        """Read the ontology's file again. Decisions and runs stay."""
        from miner.ontology.opening import open_ontology

        if path := self._session.workspace.ontology.path:
            self.change_ontology(f"Reloading {path.name}", lambda job: open_ontology(path, job))

    def reload_data(self) -> None:
        self._replace_data(self._session.workspace.source)

    def change_ontology(self, title: str, change: Callable[[Job], Ontology]) -> None:
        """Replace the ontology by the one that `change` returns in a worker. The data stays."""
        before = self._session.workspace
        self.load(title, lambda job: before.with_ontology(change(job), job))

    def load(
        self,
        title: str,
        opened: Callable[[Job], Workspace],
        then: Then = lambda: None,
        afresh: bool = False,
        first: Then = lambda: None,
    ) -> None:
        """Make a workspace in a worker with `opened`, and put it in the place of the open one.

        What is open stays until the new workspace is ready, and for good if it fails. `first` is
        called just before the change and `then` after it. With `afresh`, the decisions and runs are
        dropped.
        """
        session = self._session

        def take(workspace: Workspace) -> None:
            first()
            if afresh:
                session.select_classes(())
                session.runs.set_history(())
                session.set_decisions(Decisions())
                session.began_afresh.emit()
            elif workspace.source != session.workspace.source:
                session.runs.show(None)
            session.withdraw("example")
            session.set_workspace(workspace)
            offer_missing_import(self._window, session, self.change_ontology)
            then()

        session.jobs.stop()
        session.withdraw()
        session.withdraw(WARNINGS)
        start_opening(self._window, session, title, lambda job: session.named(opened(job)), take)

    def _replace_data(self, source: DataSource, base: Workspace | None = None) -> None:
        """Load data into `base`, or else into the open workspace.

        Without an ontology or a project, work is kept by its data, so other data resumes other
        work.
        """
        before = base or self._session.workspace

        def remember() -> None:
            if len(source.paths) == 1:
                self._preferences.remember(self._preferences.recent_data, source.paths[0])

        def with_data(job: Job) -> Workspace:
            if not source.is_endpoint or len(source.locations) > 1:
                return before.with_data(source, job)
            from miner.workflows.data.endpoints import first_look

            return before.with_dataset(source, first_look(source, before.ontology, job), job)

        def opened(job: Job, kept: Project | None) -> Opened:
            return with_data(job), kept

        title, is_other_data = "Loading the data", source.locations != before.source.locations
        if before.ontology.path is None and is_other_data and not self._in_project():
            self._resume(title, KeptWork.on(source), opened, remember, bool(base))
        else:
            self.load(title, with_data, remember)

    def _introduce_example(self) -> None:
        text = "This is the example: an unfinished ontology, with GeoNames data."
        actions: dict[str, Then] = {"Open your own…": self.choose_ontology}
        path = self._session.workspace.ontology.path
        if path and path.read_bytes() != EXAMPLE_ONTOLOGY.read_bytes():
            text = "This is the example, with what you saved into it."
            actions["Start over…"] = self._reset_example
        elif len(self._session.decisions):
            text = "This is the example, as you left it."
            actions["Start over…"] = self._reset_example
        self._session.notify(text, key="example", actions=actions)

    def _reset_example(self) -> None:
        if ask(self._window, "Drop what you decided and saved in the example?", "", "Start over"):
            self.open_example(anew=True)


def _holds_data(ontology: Ontology) -> bool:
    """Tell whether the ontology's own file has enough typed individuals to be mined as data."""
    triples = ontology.files[0].outline if ontology.files else ()
    typed = {s for s, p, o in triples if p == RDF.type and not is_reserved(o) and o not in SH}
    return len(typed) >= _ENOUGH_INDIVIDUALS
