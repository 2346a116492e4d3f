"""Everything in the window as a project: kept by itself, saved on request, and reopened."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from desktop.documents.keeping import Keeper
from desktop.documents.opening import Opened, Opener, Then, own_folder, with_kept_data
from desktop.frame.centre import Centre
from desktop.session import Session
from desktop.state.preferences import Preferences
from desktop.widgets.dialogs import choose_file, choose_output
from miner.errors import AxiomineError
from miner.files.writing import check_output
from miner.jobs import Job
from miner.workflows.data.sources import DataSource
from miner.workflows.projects.decisions import Decisions
from miner.workflows.projects.kept_work import KeptWork, with_unsaved
from miner.workflows.projects.project import SUFFIX, PastRun, Project, read_project, write_project
from miner.workflows.workspace import Workspace, open_workspace

_PROJECT_FILES = f"Axiomine projects (*{SUFFIX})"
_KEPT_RUNS = "kept runs"


class Projects(QObject):
    """An object that saves the window's work as a project, and opens projects and kept work."""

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
        self._changes = self._changes_saved = 0  # how many were made, and how many at the last save
        self._unopened_source: DataSource | None = None  # remembered in case it did not open
        self.keeper = Keeper(session, self._project)
        for signal in (
            session.decisions_changed,
            session.workspace_changed,
            session.runs.history_changed,
        ):
            signal.connect(self._count_change)
        session.began_afresh.connect(self._forget)
        session.workspace_changed.connect(self._follow_subject)
        self._is_switching = False

    @property
    def is_modified(self) -> bool:
        """Whether there is a project file, and it is out of date."""
        return self.path is not None and self._changes != self._changes_saved

    def choose(self) -> Path | None:
        return choose_file(self._window, "Open a project", [_PROJECT_FILES])

    def open(self, path: Path, source: DataSource | None = None) -> None:
        """Open a project file, with the changes that were kept since it was saved."""
        path, work = path.absolute(), KeptWork.on(path)
        has_changes = False

        def opened(job: Job, kept: Project | None) -> Opened:
            nonlocal has_changes
            saved = project = read_project(path, job)
            work.saved_runs = {past.key for past in saved.runs}
            if kept:
                project = with_unsaved(saved, kept, work.changed_after(path))
                has_changes = _choices(project) != _choices(saved)
            return _workspace_of(project, source, job), project

        def revert() -> None:
            self.keeper.keep_in(None)
            work.forget()
            self.open(path)

        def adopt() -> None:
            self._adopt(path, self._changes - 1 if has_changes else self._changes)
            if has_changes:
                text = f"{path.name} is open with the changes that you had not saved to it."
                self._session.notify(text, actions={"Discard them": revert})

        self.resume(f"Opening {path.name}", work, opened, adopt)

    def open_kept(self, file: Path) -> None:
        """Open kept work that has no ontology, and so is known only by where it is kept."""

        def opened(job: Job, kept: Project | None) -> Opened:
            return _workspace_of(kept or Project(), None, job), kept

        self.resume("Opening your last work", KeptWork(file.parent), opened)

    def recover(self, path: Path, then: Then) -> None:
        """Add the decisions in a recovery file to the work on its ontology."""
        session = self._session

        def resume(recovered: Project) -> None:
            def opened(job: Job, kept: Project | None) -> Opened:
                project = with_unsaved(kept, recovered, False) if kept else recovered
                return _workspace_of(project, recovered.source, job), project

            def keep() -> None:
                write = self.keeper.pending()
                session.jobs.start("recovered", lambda _: write(), lambda _: then())

            self.resume(
                "Restoring", KeptWork.on(recovered.ontology or recovered.source), opened, keep
            )

        session.jobs.start("abandoned", lambda job: read_project(path, job), resume)

    def resume(
        self,
        title: str,
        work: KeptWork | None,
        opened: Callable[[Job, Project | None], Opened],
        then: Then = lambda: None,
        afresh: bool = True,
    ) -> None:
        """Keep the present work, and take up other work where it was left.

        `opened` runs in a worker. It is given the project kept in `work`, if any, and returns the
        workspace and the project to restore. Unless `afresh`, the present decisions and runs come
        along.
        """
        session, write = self._session, self.keeper.pending()
        resumed: Project | None = None

        def open_in_worker(job: Job) -> Workspace:
            nonlocal resumed
            with suppress(AxiomineError, OSError):  # the keeper has warned of it
                write()
            workspace, resumed = opened(job, work.read(job) if work else None)
            if resumed is None:
                return workspace
            return replace(
                workspace,
                own=resumed.own,
                borrowed=resumed.borrowed,
                label_property=resumed.label_property,
            )

        def leave() -> None:
            self._is_switching = True
            session.jobs.discard(_KEPT_RUNS)
            self.keeper.keep_in(None)

        def restore() -> None:
            self._is_switching = False
            if resumed:
                runs = [*resumed.runs, *session.runs.history]
                decisions = [*resumed.decisions, *session.decisions]
                self._restore(replace(resumed, runs=runs, decisions=decisions))
            self.keeper.keep_in(work)
            if work and resumed:
                self._fetch_runs(work)
            then()
            if not (afresh and self.path):  # a project that was just opened has seen to that
                self._remember(session.workspace.ontology.path or (work.file if work else None))
            if resumed and session.runs.history:  # last, since its threads slow what follows them
                self._centre.show_past(session.runs.history[-1])

        self._opener.load(title, open_in_worker, restore, afresh, leave)

    def save(self, then: Then = lambda: None) -> None:
        if self.path:
            self._write(self.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Then = lambda: None) -> None:
        workspace = self._session.workspace
        name = next((path.name.partition(".")[0] for path in workspace.input_files), "project")
        suggestion = self.path or own_folder(workspace) / (name + SUFFIX)
        if path := choose_output(self._window, "Save the project", suggestion, [_PROJECT_FILES]):
            self._write(path.absolute(), then)

    def _project(self) -> Project:
        """Return all that is in the window now as a project."""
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
            workspace.label_property,
        )

    def _write(self, path: Path, then: Then) -> None:
        project, changes = self._project(), self._changes
        inputs, work = self._session.workspace.input_files, KeptWork.on(path)
        work.saved_runs = {past.key for past in project.runs}
        keep = self.keeper.pending()

        def write(_: Job) -> None:
            check_output(path, inputs)
            write_project(project, path)
            with suppress(AxiomineError, OSError):
                keep()
                work.forget()

        def written(_: None) -> None:
            self._adopt(path, changes)
            self.keeper.keep_in(work)
            self._session.notify(f"Saved the project {path.name}.", "good")
            then()

        self._session.jobs.start("project", write, written, "Saving the project", stoppable=False)

    def _restore(self, project: Project) -> None:
        session = self._session
        self._unopened_source = project.source
        session.set_tolerance(project.tolerance)
        session.set_decisions(Decisions(project.decisions))
        session.runs.set_history(project.runs)
        self._centre.restore(project.settings)

    def _fetch_runs(self, work: KeptWork) -> None:
        """Read the kept runs in the background, so that a large one does not delay the start."""
        runs = self._session.runs

        def take(kept: list[PastRun]) -> None:
            if (new := runs.add_earlier(kept)) and runs.current is None:
                self._centre.show_past(new[-1])
            self.keeper.write_soon()

        self._session.jobs.start(_KEPT_RUNS, work.read_runs, take)

    def _adopt(self, path: Path, changes_saved: int) -> None:
        """Make a file the window's project, which is up to date as of that count of changes."""
        self.path, self._changes_saved = path, changes_saved
        self._preferences.last_work = str(path)
        self._preferences.remember(self._preferences.recent, path)  # which saves both
        self.changed.emit()

    def _remember(self, path: Path | None) -> None:
        """Remember what the next start should open."""
        if self._preferences.last_work != (place := str(path or "")):
            self._preferences.last_work = place
            self._preferences.save()

    def _follow_subject(self) -> None:
        """Keep the work under the open ontology, which changes when the user saves to a new one."""
        path, work = self._session.workspace.ontology.path, self.keeper.work
        if path and not (self.path or self._is_switching):
            if not work or work.folder != KeptWork.on(path).folder:
                self.keeper.keep_in(KeptWork.on(path))
            self._remember(path)

    def _count_change(self) -> None:
        self._changes += 1
        self.changed.emit()

    def _forget(self) -> None:
        self.path = self._unopened_source = None
        self.changed.emit()


def _workspace_of(project: Project, source: DataSource | None, job: Job) -> Workspace:
    workspace = open_workspace(project.ontology, DataSource(), job)
    return with_kept_data(workspace, source or project.source, job)


def _choices(project: Project) -> object:
    return {decision.candidate.statement: decision.choice for decision in project.decisions}
