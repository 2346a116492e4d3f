"""Telling from the files, and never from memory, which accepted candidates are saved."""

from collections.abc import Callable
from functools import cached_property

from PySide6.QtCore import QObject

from desktop.session import Session
from miner.errors import AxiomineError
from miner.jobs import Job
from miner.model.candidates import Statement
from miner.model.shapes import Shape
from miner.ontology.ontology import Ontology
from miner.workflows.projects.decisions import Choice, Decision


class _Contents:
    """What an ontology holds. If its files have changed, they are read again for this."""

    def __init__(self, ontology: Ontology, is_stale: bool) -> None:
        self._ontology, self._is_stale = ontology, is_stale
        self._known: dict[Statement, bool] = {}

    def holds(self, decision: Decision, job: Job) -> bool:
        if self._has(saved := decision.saved_as, job):
            return True
        return (
            decision.choice == Choice.AS_SHAPE
            and isinstance(saved, Shape)
            and self._only_repeats(saved)
        )

    @cached_property
    def _only_repeats(self) -> Callable[[Shape], bool]:
        from miner.workflows.writing.saving_shapes import Repeats

        return Repeats(self._ontology.shapes).__contains__

    def _has(self, statement: Statement, job: Job) -> bool:
        from miner.ontology.insertion.additions import is_asserted
        from miner.ontology.opening import open_ontology

        if self._is_stale and self._ontology.path:
            try:
                self._ontology = open_ontology(self._ontology.path, Job())
            except (AxiomineError, OSError):  # Reload says why
                self._ontology = Ontology()
            self._is_stale = False
        if statement not in self._known:
            job.check()
            if isinstance(statement, Shape):
                self._known[statement] = statement in self._ontology.held_shapes
            else:
                self._known[statement] = bool(is_asserted(statement, self._ontology))
        return self._known[statement]


class SavedMarks(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._ontology = session.workspace.ontology
        self._contents = _Contents(self._ontology, False)
        session.workspace_changed.connect(self._follow_ontology)
        session.decisions_changed.connect(self._check)

    def read_again(self) -> None:
        """Another program has changed one of the files."""
        self._contents = _Contents(self._ontology, True)
        self._check()

    def _follow_ontology(self) -> None:
        if self._ontology is not self._session.workspace.ontology:
            self._ontology = self._session.workspace.ontology
            self._contents = _Contents(self._ontology, False)
            self._check()

    def _check(self) -> None:
        session, contents = self._session, self._contents
        decisions = list(session.decisions)

        def wrong_marks(job: Job) -> dict[Statement, bool]:
            return {
                one.candidate.statement: not one.written
                for one in job.stoppable(decisions)
                if one.written != (one.choice != Choice.REJECTED and contents.holds(one, job))
            }

        def correct(marks: dict[Statement, bool]) -> None:
            if marks:
                session.decisions.set_written(marks)
                session.decisions_changed.emit([])

        if decisions:
            session.jobs.start("saved marks", wrong_marks, correct)
        else:
            session.jobs.discard("saved marks")
