"""Everything in the window as a project: kept by itself, saved on request, and reopened."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from desktop.documents.clash_dialog import ClashDialog
from desktop.documents.keeping import Keeper
from desktop.documents.opening import Opened, Opener, Then, own_folder, with_kept_data
from desktop.documents.sharing import SAVING, SharedProject
from desktop.frame.centre import Centre
from desktop.session import Session
from desktop.state.preferences import Preferences
from desktop.widgets.dialogs import choose_file, choose_output
from miner.errors import AxiomineError
from miner.files.writing import check_output
from miner.jobs import Job
from miner.model.candidates import Statement
from miner.syntax.quantities import counted
from miner.workflows.data.sources import DataSource
from miner.workflows.projects.decisions import Decisions
from miner.workflows.projects.kept_work import KeptWork
from miner.workflows.projects.merging import (
    Clash,
    by_statement,
    news_in,
    verdict_of,
    with_all_grammars,
    with_merged_settings,
)
from miner.workflows.projects.project import SUFFIX, PastRun, Project, read_project
from miner.workflows.projects.shared_file import Version, read_version, save_anew, save_over
from miner.workflows.workspace import Workspace, open_workspace

_PROJECT_FILES = f"Axiomine projects (*{SUFFIX})"
_KEPT_RUNS = "kept runs"
_OTHER_WINDOW = "other window"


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
        self.keeper = Keeper(session, self.as_project)
        self.keeper.clashed.connect(self._report_clashes)
        self.shared = SharedProject(window, session, self._without_modifying)
        self.shared.base_changed.connect(self.keeper.write_again)
        self._window_clashes: dict[Statement, Clash] = {}  # that she has not looked at yet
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
        return self.path is not None and (
            self._changes != self._changes_saved or bool(self.shared.clashes)
        )

    def choose(self) -> Path | None:
        return choose_file(self._window, "Open a project", [_PROJECT_FILES])

    def open(self, path: Path, source: DataSource | None = None) -> None:
        """Open a project file, with the changes that were kept since it was saved."""
        path, work = path.absolute(), KeptWork.on(path)
        version, has_changes = Version(Project(), None), False

        def opened(job: Job, kept: Project | None) -> Opened:
            nonlocal version, has_changes
            version = read_version(path, job)
            saved = project = version.project
            work.saved_runs, work.base = {past.key for past in saved.runs}, replace(saved, runs=())
            if kept:
                # The decisions that are new in the file follow when the project is adopted.
                base = work.read_base(job)
                merged = with_all_grammars(with_merged_settings(base, kept, saved), kept)
                project = replace(merged, runs=saved.runs)
                has_changes = _has_unsaved_decisions(base, kept, saved)
                if base.decisions != saved.decisions:
                    work.base = replace(work.base, decisions=base.decisions)
            return _workspace_of(project, source, job), project

        def revert() -> None:
            saved = self.shared.seen.project
            self.shared.stop()
            self.keeper.keep_in(None)
            with self._session.reporting_errors():
                # Only this window's changes go. Another may have made more since.
                work.write(self.as_project(), work.moment())
                work.write(saved, work.moment(), saved)
            self.open(path)

        def adopt() -> None:
            self._adopt(path, self._changes - 1 if has_changes else self._changes)
            self.shared.follow(path, work, version)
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
                project = kept or recovered
                decisions = by_statement([*recovered.decisions, *project.decisions])
                project = replace(project, decisions=list(decisions.values()))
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
            if self.keeper.work and not (work and work.folder == self.keeper.work.folder):
                with suppress(AxiomineError, OSError):
                    self.keeper.write_now()  # what she has typed while the other work opened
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
            if not (work and self.shared.work is work):  # a project has seen to that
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

    def as_project(self) -> Project:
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
        """Save into the open project once all that others saved is merged, or into another file."""
        work = self.shared.work
        if work and work.folder == KeptWork.on(path).folder:
            self.shared.when_merged(lambda: self._write_merged(path, work, then))
        else:
            self._write_merged(path, KeptWork.on(path), then)

    def _write_merged(self, path: Path, work: KeptWork, then: Then) -> None:
        project, changes, seen, base = self.as_project(), self._changes, self.shared.seen, work.base
        inputs, keep = self._session.workspace.input_files, self.keeper.pending()

        def write(job: Job) -> Version | None:
            check_output(path, inputs)
            if base:
                return save_over(seen, base, project, path, job)
            version = save_anew(project, path, job)
            with suppress(AxiomineError, OSError):
                keep()
                work.forget()  # it is of a project that this one has replaced
            return version

        def written(version: Version | None) -> None:
            if version is None:  # someone else has saved at the last moment
                self._write(path, then)
                return
            work.saved_runs = {past.key for past in project.runs}
            work.base = replace(project, runs=())
            self.shared.follow(path, work, version)
            self._adopt(path, changes)
            self.keeper.keep_in(work)
            self._session.notify(f"Saved the project {path.name}.", "good")
            then()

        self._session.jobs.start(SAVING, write, written, "Saving the project", stoppable=False)

    def _without_modifying(self, take_over: Then) -> None:
        """Take over what the project's file has, which does not make that file out of date."""
        before = self._changes
        take_over()
        self._changes_saved += self._changes - before
        self.changed.emit()

    def _report_clashes(self, clashes: list[Clash]) -> None:
        """Say that another window on the same work has decided otherwise, and offer to choose."""
        session, unseen = self._session, self._window_clashes
        unseen |= {clash.statement: clash for clash in clashes}

        def compare() -> None:
            now = [
                clash._replace(ours=session.decisions.about(key)) for key, clash in unseen.items()
            ]
            ClashDialog(self._window, session, now, "In the other window", unseen.clear).open()

        amount = counted(len(unseen), "candidate")
        text = f"Another window has decided {amount} differently. The later decision is kept."
        session.notify(text, "warning", _OTHER_WINDOW, {"Compare…": compare})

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
        self._window_clashes.clear()
        self._session.withdraw(_OTHER_WINDOW)
        self.changed.emit()


def _workspace_of(project: Project, source: DataSource | None, job: Job) -> Workspace:
    workspace = open_workspace(project.ontology, DataSource(), job)
    return with_kept_data(workspace, source or project.source, job)


def _has_unsaved_decisions(base: Project, kept: Project, saved: Project) -> bool:
    """Tell whether the kept decisions differ from the file's, once its news are taken over."""
    ours, theirs = by_statement(kept.decisions), by_statement(saved.decisions)
    ours |= news_in(by_statement(base.decisions), ours, theirs).incoming
    return any(verdict_of(ours.get(key)) != verdict_of(theirs.get(key)) for key in ours | theirs)
