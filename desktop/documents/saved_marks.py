"""Telling from the files, and never from memory, which accepted candidates are saved."""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from desktop.session import Session
from miner.errors import AxiomineError
from miner.jobs import Job
from miner.model.axioms import DisjointClasses
from miner.model.candidates import Statement
from miner.model.shapes import Shape
from miner.ontology.ontology import Ontology
from miner.workflows.projects.decisions import Choice, Decision

if TYPE_CHECKING:
    from miner.ontology.insertion.additions import Asserted

_SLOT = "saved marks"


class _Contents:
    """What one version of the ontology's files holds.

    With `is_stale`, the files have changed since `ontology` was read. They are then parsed again,
    once, when the first worker asks about them.
    """

    def __init__(self, ontology: Ontology, is_stale: bool) -> None:
        self._ontology, self._is_stale = ontology, is_stale
        self._parsing = threading.Lock()
        self._known: dict[Statement, bool] = {}

    def holds(self, decision: Decision, job: Job) -> bool:
        """Tell whether the files already say what saving this decision would write."""
        self._parse_if_stale()
        statement = decision.saved_as
        if decision.is_edit and isinstance(statement, DisjointClasses):
            # A longer list says it too, and may be what it replaces or is replaced by.
            is_stated = statement in self._ontology.axioms
            if decision.removes:
                return not is_stated
            if not (is_stated or decision.written):
                return False
        if decision.removes:
            return not self._has(statement, job)
        if self._has(statement, job):
            return True
        if decision.written and self._inherits(statement):
            return True
        return (
            decision.choice == Choice.AS_SHAPE
            and isinstance(statement, Shape)
            and self._only_repeats(statement)
        )

    def _parse_if_stale(self) -> None:
        """Parse the changed files, or wait for the worker that is parsing them.

        Each decision replaces the worker, so the parse has a job of its own that nothing cancels.
        """
        from miner.ontology.opening import open_ontology

        with self._parsing:
            if self._is_stale and self._ontology.path:
                try:
                    self._ontology = open_ontology(self._ontology.path, Job())
                except (AxiomineError, OSError):  # Reload says why
                    self._ontology = Ontology()
            self._is_stale = False

    @cached_property
    def _only_repeats(self) -> Callable[[Shape], bool]:
        """A test of whether a shape says nothing beyond the shapes in the files."""
        from miner.workflows.writing.saving_shapes import Repeats

        return Repeats(self._ontology.shapes).__contains__

    def _inherits(self, statement: Statement) -> bool:
        """Tell whether it is a disjoint pair that a new ontology has said of a superclass."""
        from miner.review.disjoint_groups import disjoint_classes, is_inherited

        pair, ontology = disjoint_classes(statement), self._ontology
        if not pair:
            return False
        above = ontology.hierarchy.ancestors(min(pair)) | {min(pair)}
        stated = (axiom for term in above for axiom in ontology.axioms_mentioning(term))
        return is_inherited(pair, map(disjoint_classes, stated), ontology.hierarchy)

    def _has(self, statement: Statement, job: Job) -> bool:
        from miner.ontology.insertion.additions import is_asserted

        if statement not in self._known:
            job.check()
            if isinstance(statement, Shape):
                self._known[statement] = statement in self._ontology.held_shapes
            elif (verdict := is_asserted(statement, self._ontology)) is not None:
                self._known[statement] = verdict
            else:  # such as an annotation or a declaration
                self._known[statement] = bool(self._asserted and self._asserted.has(statement))
        return self._known[statement]

    @cached_property
    def _asserted(self) -> "Asserted | None":
        from miner.ontology.insertion.additions import Asserted

        files = self._ontology.files
        return Asserted(self._ontology, files[0], Job()) if files else None


class SavedMarks(QObject):
    """An object that keeps each decision's `written` mark true to the ontology's files."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._ontology = session.workspace.ontology
        self._contents = _Contents(self._ontology, is_stale=False)
        session.workspace_changed.connect(self._follow_ontology)
        session.decisions_changed.connect(self._check)

    def read_again(self) -> None:
        """Check the marks against the files anew, since another program has changed one."""
        self._contents = _Contents(self._ontology, is_stale=True)
        self._check()

    def _follow_ontology(self) -> None:
        if self._ontology is not self._session.workspace.ontology:
            self._ontology = self._session.workspace.ontology
            self._contents = _Contents(self._ontology, is_stale=False)
            self._check()

    def _check(self) -> None:
        """Look for wrong marks in a worker, and correct them."""
        session, contents = self._session, self._contents
        decisions = list(session.decisions)

        def corrections(job: Job) -> dict[Statement, bool]:
            marks = {}
            for decision in job.stoppable(decisions):
                is_for_files = decision.removes or decision.choice != Choice.REJECTED
                is_written = is_for_files and contents.holds(decision, job)
                if is_written != decision.written:
                    marks[decision.candidate.statement] = is_written
            return marks

        def correct(marks: dict[Statement, bool]) -> None:
            if marks:
                session.decisions.set_written(marks)
                session.decisions_changed.emit([])

        if decisions:
            session.jobs.start(_SLOT, corrections, correct)
        else:
            session.jobs.discard(_SLOT)
