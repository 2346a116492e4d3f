"""Offering the work that was kept for an ontology or a project before it moved."""

from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from desktop.documents.clash_dialog import ClashDialog
from desktop.documents.opening import Opened, with_kept_data
from desktop.documents.projects import Projects
from desktop.session import Session
from miner.errors import AxiomineError
from miner.jobs import Job
from miner.syntax.quantities import counted
from miner.workflows.projects.kept_work import KeptWork
from miner.workflows.projects.merging import (
    Clash,
    with_all_grammars,
    with_merged_settings,
)
from miner.workflows.projects.moved_work import (
    MovedWork,
    find_moved_work,
    label_work,
    mark_answered,
)
from miner.workflows.projects.project import Project

_MOVED = "moved work"  # the slot of the job, and the key of its notice


class MovedWorkFinder(QObject):
    """An object that labels the open work, and offers earlier work on the same ontology."""

    def __init__(self, window: QWidget, session: Session, projects: Projects) -> None:
        super().__init__(window)
        self._window, self._session, self._projects = window, session, projects
        self._looked_at: tuple[object, object] = (None, None)  # the work and the ontology
        projects.keeper.work_changed.connect(self._look)
        session.workspace_changed.connect(self._look)

    def _look(self) -> None:
        session, work = self._session, self._projects.keeper.work
        ontology = session.workspace.ontology
        if work is self._looked_at[0] and ontology is self._looked_at[1]:
            return
        self._looked_at = (work, ontology)
        session.jobs.discard(_MOVED)
        session.withdraw(_MOVED)
        if not (work and work.subject and ontology.path):
            return
        present = self._projects.as_project()

        def find(job: Job) -> MovedWork | None:
            with suppress(AxiomineError, OSError):  # the keeper warns if work cannot be kept
                label_work(work, ontology)
                return find_moved_work(work, present, job)
            return None

        def found(moved: MovedWork | None) -> None:
            if moved:
                self._offer(work, moved)

        session.jobs.start(_MOVED, find, found, stoppable=False)

    def _offer(self, work: KeptWork, moved: MovedWork) -> None:
        def leave() -> None:
            with self._session.reporting_errors():
                mark_answered(work, moved)

        amount = counted(len(moved.project.decisions), "decision")
        text = (
            f"Your work on this ontology, with {amount}, is kept from when it was {moved.old_path}."
        )
        actions = {"Bring it back": lambda: self._bring_back(work, moved), "Leave it": leave}
        self._session.notify(text, key=_MOVED, actions=actions)

    def _bring_back(self, work: KeptWork, moved: MovedWork) -> None:
        """Add the earlier work to the present, with its data and settings. Its own files stay."""
        session, present = self._session, self._projects.as_project()
        before = session.workspace
        clashes: list[Clash] = []

        def opened(job: Job, kept: Project | None) -> Opened:
            here = kept or present
            incoming, clashes[:] = moved.news_for(here)
            merged = with_merged_settings(moved.base, moved.project, here)
            known = {past.key for past in present.runs}
            project = replace(
                with_all_grammars(merged, moved.project),
                decisions=[*here.decisions, *incoming.values()],
                runs=[past for past in moved.work.read_runs(job) if past.key not in known],
            )
            source = moved.project.source
            if source.locations and source != before.source:
                return with_kept_data(before, source, job), project
            return before, project

        def answered(_: None) -> None:
            if clashes:
                ClashDialog(self._window, session, clashes, "Before the move").open()
            else:
                session.notify("Your work is back.", "good")

        def keep() -> None:
            write = self._projects.keeper.pending()

            def write_and_mark(_: Job) -> None:
                write()
                mark_answered(work, moved)

            session.jobs.start(_MOVED, write_and_mark, answered, stoppable=False)

        self._projects.resume("Bringing back your work", work, opened, keep, afresh=False)
