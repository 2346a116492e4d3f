"""Opening an ontology, data or the example."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from desktop.documents.imports import offer_missing_import
from desktop.session import WARNINGS, Session
from desktop.state.preferences import Preferences
from desktop.widgets.dialogs import ask, choose_file, choose_files, choose_folder
from miner.errors import AxiomineError
from miner.files.bundled import EXAMPLE_DATA, EXAMPLE_ONTOLOGY
from miner.files.folders import settings_folder
from miner.files.writing import write_atomically
from miner.jobs import Job
from miner.model.vocabulary import RDF, is_reserved
from miner.ontology.ontology import Ontology
from miner.workflows.decisions import Decisions
from miner.workflows.mismatch import warn_of_mismatch
from miner.workflows.sources import DataSource
from miner.workflows.workspace import Workspace, open_workspace

ONTOLOGY_FILES = (
    "Ontologies (*.ttl *.owl *.rdf *.xml *.n3 *.nt *.jsonld *.owx *.ofn *.omn *.obo *.gz)"
)
_DATA_FILES = (
    "RDF data (*.ttl *.nt *.n3 *.nq *.trig *.rdf *.owl *.xml *.jsonld *.json *.gz *.bz2 *.xz *.zip)"
)
_ENOUGH_INDIVIDUALS = 20  # fewer are the members of enumerations, not data
Then = Callable[[], object]


def example_copy() -> Path:
    """The user saves into a copy, never into the installed example."""
    return settings_folder() / "example" / EXAMPLE_ONTOLOGY.name


def suggested(workspace: Workspace, name: str) -> Path:
    """A place for a new file: beside the user's own, if any is open."""
    own = (path for path in workspace.input_files if path not in (example_copy(), EXAMPLE_DATA))
    return next((path.parent for path in own), Path.home()) / name


class Opener:
    """`ask_to_save` asks about unsaved decisions before it lets something else be opened."""

    def __init__(
        self,
        window: QWidget,
        session: Session,
        preferences: Preferences,
        ask_to_save: Callable[[Then], None],
    ) -> None:
        self._window, self._session, self._preferences = window, session, preferences
        self._ask_to_save = ask_to_save

    @property
    def shows_example(self) -> bool:
        return self._session.workspace.source.paths == [EXAMPLE_DATA]

    def choose_ontology(self) -> None:
        if path := choose_file(self._window, "Open an ontology", [ONTOLOGY_FILES]):
            self.open_ontology(path)

    def choose_data_files(self) -> None:
        if paths := choose_files(self._window, "Choose the data", [_DATA_FILES]):
            self.open_data_files(paths)

    def choose_data_folder(self) -> None:
        if folder := choose_folder(self._window, "Choose a folder of RDF files"):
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
        def opened(job: Job) -> Workspace:
            path = example_copy()
            try:
                if anew or not path.exists():
                    path.parent.mkdir(parents=True, exist_ok=True)
                    write_atomically(path, EXAMPLE_ONTOLOGY.read_bytes(), is_vetted=True)
            except (AxiomineError, OSError):  # it can still be looked at
                path = EXAMPLE_ONTOLOGY
            return open_workspace(path, DataSource((str(EXAMPLE_DATA),)), job)

        self._ask_to_save(lambda: self.load("Opening the example", opened, self._introduce_example))

    def open_ontology(self, path: Path, source: DataSource | None = None) -> None:
        """Without a source, the data already chosen stays, or the file's own individuals serve."""
        before, path = self._session.workspace, path.absolute()
        keeps_data = not self.shows_example and before.source.paths != [before.ontology.path]
        base = replace(before, own=(), borrowed=()) if keeps_data else Workspace.empty()

        def opened(job: Job) -> Workspace:
            from miner.ontology.opening import open_ontology

            if source:
                return open_workspace(path, source, job)
            ontology = open_ontology(path, job)
            if ontology.classes.isdisjoint(base.data_classes) and _holds_data(ontology):
                own = DataSource((str(path),))
                return replace(Workspace.empty(), ontology=ontology).with_data(own, job)
            workspace = base.with_ontology(ontology, job)
            if workspace.data:
                warn_of_mismatch(ontology, workspace.data, job)
            return workspace

        def remember() -> None:
            self._preferences.remember(self._preferences.recent, path)

        title = f"Opening {path.name}"
        if before.ontology.path is None and source is None:
            self.load(title, opened, remember, afresh=False)
        else:
            self._ask_to_save(lambda: self.load(title, opened, remember))

    def open_data_files(self, paths: Sequence[Path]) -> None:
        self.open_data(DataSource(tuple(str(path.absolute()) for path in paths)))

    def open_data(self, source: DataSource) -> None:
        if self._session.workspace.ontology.path == example_copy():
            self._ask_to_save(lambda: self._replace_data(source, Workspace.empty()))
        else:
            self._replace_data(source)

    def use_ontology_as_data(self) -> None:
        if path := self._session.workspace.ontology.path:
            self._replace_data(DataSource((str(path),)))

    def close_all(self) -> None:
        self._ask_to_save(lambda: self.load("Closing", lambda _: Workspace.empty()))

    def reload_ontology(self) -> None:
        """Reads the file again. Decisions and runs stay."""
        from miner.ontology.opening import open_ontology

        if path := self._session.workspace.ontology.path:
            self.change_ontology(f"Reloading {path.name}", lambda job: open_ontology(path, job))

    def reload_data(self) -> None:
        self._replace_data(self._session.workspace.source)

    def change_ontology(self, title: str, change: Callable[[Job], Ontology]) -> None:
        before = self._session.workspace
        self.load(title, lambda job: before.with_ontology(change(job), job), afresh=False)

    def load(
        self,
        title: str,
        opened: Callable[[Job], Workspace],
        then: Then = lambda: None,
        afresh: bool = True,
    ) -> None:
        """What is open stays until the new workspace is ready, and for good if it fails."""
        session = self._session

        def take(workspace: Workspace) -> None:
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
        session.jobs.start("workspace", opened, take, title)

    def _replace_data(self, source: DataSource, base: Workspace | None = None) -> None:
        before = base or self._session.workspace

        def remember() -> None:
            if len(source.paths) == 1:
                self._preferences.remember(self._preferences.recent_data, source.paths[0])

        self.load(
            "Loading the data", lambda job: before.with_data(source, job), remember, bool(base)
        )

    def _introduce_example(self) -> None:
        text = "This is the example: an unfinished ontology, with GeoNames data."
        actions: dict[str, Then] = {"Open your own…": self.choose_ontology}
        path = self._session.workspace.ontology.path
        if path and path.read_bytes() != EXAMPLE_ONTOLOGY.read_bytes():
            text = "This is the example, with what you saved into it."
            actions["Start over…"] = self._reset_example
        self._session.notify(text, key="example", actions=actions)

    def _reset_example(self) -> None:
        if ask(self._window, "Drop what you saved into the example?", "", "Start over"):
            self.open_example(anew=True)


def _holds_data(ontology: Ontology) -> bool:
    triples = ontology.files[0].outline if ontology.files else ()
    typed = {s for s, p, o in triples if p == RDF.type and not is_reserved(o)}
    return len(typed) >= _ENOUGH_INDIVIDUALS
