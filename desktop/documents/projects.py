"""Saving and reopening everything in the window as a project."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from desktop.documents.opening import Opener, Then, suggested
from desktop.documents.recovery import Recovery
from desktop.frame.centre import Centre
from desktop.jobs import message_of
from desktop.methods.catalogue import load_tabs
from desktop.session import Session
from desktop.state.preferences import Preferences
from desktop.widgets.dialogs import choose_file, choose_output
from miner.errors import AxiomineError
from miner.files.writing import check_output
from miner.jobs import Job
from miner.syntax.quantities import counted
from miner.workflows.decisions import Decisions
from miner.workflows.project import SUFFIX, Project, read_project, write_project
from miner.workflows.sources import DataSource
from miner.workflows.workspace import Workspace, open_workspace

_PROJECT_FILES = f"Axiomine projects (*{SUFFIX})"


class Projects(QObject):
    changed = Signal()

    def __init__(
        self,
        window: QWidget,
        session: Session,
        centre: Centre,
        opener: Opener,
        preferences: Preferences,
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._centre = window, session, centre
        self._opener, self._preferences = opener, preferences
        self.path: Path | None = None
        self._changes = self._changes_saved = 0
        self._unopened_source: DataSource | None = None
        self.recovery = Recovery(session, self._unsaved)
        for signal in (
            session.decisions_changed,
            session.workspace_changed,
            session.runs.history_changed,
        ):
            signal.connect(self._count_change)
        session.began_afresh.connect(self._forget)

    @property
    def is_modified(self) -> bool:
        """Whether there is a project file, and it is out of date."""
        return self.path is not None and self._changes != self._changes_saved

    def choose(self) -> Path | None:
        return choose_file(self._window, "Open a project", [_PROJECT_FILES])

    def open(self, path: Path, source: DataSource | None = None) -> None:
        def adopt() -> None:
            self.path = path.absolute()
            self._changes_saved = self._changes
            self._preferences.remember(self._preferences.recent, path)
            self.changed.emit()

        self._restore(path, adopt, source)

    def save(self, then: Then = lambda: None) -> None:
        if self.path:
            self._write(self.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Then = lambda: None) -> None:
        workspace = self._session.workspace
        name = next((path.name.partition(".")[0] for path in workspace.input_files), "project")
        suggestion = self.path or suggested(workspace, name + SUFFIX)
        if path := choose_output(self._window, "Save the project", suggestion, [_PROJECT_FILES]):
            self._write(path.absolute(), then)

    def offer_recovery(self, ask_to_save: Callable[[Then], None]) -> None:
        self._session.withdraw("recovery")
        self._session.jobs.discard("abandoned")
        if not (abandoned := self.recovery.abandoned()):
            return
        path, session = abandoned[0], self._session

        def discard() -> None:
            path.unlink(missing_ok=True)
            self.offer_recovery(ask_to_save)

        def restored() -> None:
            self.recovery.write_now()
            discard()

        def restore() -> None:
            self.offer_recovery(ask_to_save)
            ask_to_save(lambda: self._restore(path, restored))

        def offer(project: Project) -> None:
            subject = f" on {project.ontology.name}" if project.ontology else ""
            text = (
                "Axiomine did not close properly, and kept "
                f"{counted(len(project.decisions), 'decision')}{subject}."
            )
            session.notify(text, "warning", "recovery", {"Restore": restore, "Discard": discard})

        def unreadable(reason: str) -> None:
            session.notify(reason, "warning", "recovery", {"Discard": discard})

        session.jobs.start(
            "abandoned", lambda job: read_project(path, job), offer, on_failed=unreadable
        )

    def _project(self) -> Project:
        session, workspace = self._session, self._session.workspace
        source = workspace.source if workspace.data else self._unopened_source or workspace.source
        return Project(
            workspace.ontology.path,
            source,
            session.tolerance,
            self._centre.settings(),
            tuple(session.runs.history),
            tuple(session.decisions),
            workspace.own,
            workspace.borrowed,
        )

    def _unsaved(self) -> Project | None:
        decisions = self._session.decisions
        at_risk = self.is_modified if self.path else not all(one.written for one in decisions)
        return replace(self._project(), runs=()) if at_risk and len(decisions) else None

    def _write(self, path: Path, then: Then) -> None:
        project, changes = self._project(), self._changes
        inputs = self._session.workspace.input_files

        def write(_: Job) -> None:
            check_output(path, inputs)
            write_project(project, path)

        def written(_: None) -> None:
            self.path, self._changes_saved = path, changes
            self._preferences.remember(self._preferences.recent, path)
            self._session.notify(f"Saved the project {path.name}.", "good")
            self.recovery.write_soon()
            self.changed.emit()
            then()

        self._session.jobs.start("project", write, written, "Saving the project", stoppable=False)

    def _restore(self, path: Path, then: Then, source: DataSource | None = None) -> None:
        read: list[Project] = []

        def opened(job: Job) -> Workspace:
            project = read_project(path, job)
            read.append(project)
            load_tabs({past.run.method for past in project.runs})
            workspace = open_workspace(project.ontology, DataSource(), job)
            workspace = replace(workspace, own=project.own, borrowed=project.borrowed)
            try:
                return workspace.with_data(source or project.source, job)
            except (AxiomineError, OSError) as error:
                job.warn(f"The project is open without its data: {message_of(error)}")
                return workspace

        def restore() -> None:
            (project,), session = read, self._session
            self._unopened_source = project.source
            session.set_tolerance(project.tolerance)
            session.set_decisions(Decisions(project.decisions))
            session.runs.set_history(project.runs)
            self._centre.restore(project.settings)
            if project.runs:
                self._centre.show_past(project.runs[-1])
            then()

        self._opener.load(f"Opening {path.name}", opened, restore)

    def _count_change(self) -> None:
        self._changes += 1
        self.changed.emit()

    def _forget(self) -> None:
        self.path = self._unopened_source = None
        self.changed.emit()
