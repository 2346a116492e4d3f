"""Trying a statement that the user types or is offered, in the place of those that she removes."""

from collections.abc import Collection
from dataclasses import replace
from threading import Lock
from typing import NamedTuple

from miner.evidence.health import score_as_checked
from miner.evidence.shapes.unfolding import singly
from miner.jobs import Job
from miner.model.candidates import Candidate, Statement, Tolerance
from miner.model.shapes import Shape
from miner.review.reviewer import Reviewer
from miner.review.weakening import Weaker, nearest_forms
from miner.syntax.statements import id_of
from miner.workflows.projects.edits import uncounted
from miner.workflows.running.scoring import score_axioms
from miner.workflows.workspace import Workspace


class EditTrial:
    """Counts statements, and tells how they stand to the ontology without the `removed` ones.

    Any thread may call it.
    """

    def __init__(
        self, workspace: Workspace, removed: Collection[Statement], tolerance: Tolerance
    ) -> None:
        self._workspace, self._removed, self._tolerance = workspace, removed, tolerance
        self._lock = Lock()
        self._rest: tuple[Workspace, Reviewer] | None = None

    def counted(self, statement: Statement, job: Job) -> Candidate:
        """Return the statement with the counts that a check would give it."""
        workspace, _ = self._without_removed()
        if workspace.data is None:
            return uncounted(statement)
        if isinstance(statement, Shape):
            return score_as_checked([statement], workspace.data, self._tolerance, job)[0]
        return next(score_axioms([statement], workspace, self._tolerance, job, score_as_checked))

    def with_status(self, candidate: Candidate) -> Candidate:
        if isinstance(candidate.statement, Shape):  # the files still hold what it replaces
            return candidate
        _, reviewer = self._without_removed()
        return reviewer.with_status(candidate)

    def _without_removed(self) -> tuple[Workspace, Reviewer]:
        with self._lock:
            if self._rest is None:
                workspace, ontology = self._workspace, self._workspace.ontology
                if not ontology.axioms.isdisjoint(self._removed):
                    rest = replace(ontology, axioms=ontology.axioms.difference(self._removed))
                    workspace = replace(workspace.with_ontology(rest, Job()), names=workspace.names)
                self._rest = workspace, workspace.reviewer(self._tolerance)
            return self._rest


class Repair(NamedTuple):
    """A form that holds, and the axiom or the single constraint that it would replace."""

    broken: Statement
    weaker: Weaker


def repairs_of(
    statement: Statement, workspace: Workspace, tolerance: Tolerance, job: Job
) -> list[Repair] | None:
    """Return the nearest forms that hold, or None if nothing in the data misses the statement."""
    trial = EditTrial(workspace, (), tolerance)
    parts = singly(statement) if isinstance(statement, Shape) else [statement]
    broken = [part for part in parts if trial.counted(part, job).counts.misses]
    if not broken:
        return None
    return [
        Repair(part, weaker)
        for part in sorted(broken, key=id_of)
        for weaker in nearest_forms(part, workspace.dataset, tolerance, job)
    ]


def displaced_by(replacement: Statement, original: Statement) -> list[Statement]:
    """Return what has to go of the original. A shape keeps the constraints that both have."""
    if isinstance(original, Shape) and isinstance(replacement, Shape) and singly(original):
        kept = set(map(id_of, singly(replacement)))
        return [part for part in singly(original) if id_of(part) not in kept]
    return [original]
