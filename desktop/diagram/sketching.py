"""The schema of the session as it stands, made in a worker."""

from collections.abc import Sequence

from desktop.session import Session
from miner.jobs import Job
from miner.model.terms import Term
from miner.reports.schema.background import Background
from miner.reports.schema.schema import Schema, Standing, standings
from miner.workflows.projects.decisions import Choice
from miner.workflows.schema.schemas import background_in, stored_background


class Sketch:
    """A snapshot of the session, from which a worker can make the schema.

    It reuses the class sizes and other background of an `earlier` sketch of the same workspace.
    """

    def __init__(
        self, session: Session, selected: Sequence[Term] = (), earlier: "Sketch | None" = None
    ) -> None:
        self.workspace = session.workspace
        self.selected = selected
        self._decisions = session.decisions.snapshot()
        self._candidates = tuple(session.runs.candidates) if session.runs.is_reviewed else ()
        self._run = session.runs.current.run if session.runs.current else None
        is_same = earlier is not None and earlier.workspace is self.workspace
        self._background: Background | None = earlier._background if earlier and is_same else None

    def schema(self, job: Job) -> Schema:
        """Return the schema of the ontology, the accepted candidates and those not rejected."""
        background = self._background
        if self._run and not (self.workspace.data or self.workspace.ontology.classes):
            background = stored_background(self._run)  # a run file, opened by itself
        elif background is None or not all(term in background.sizes for term in self.selected):
            sizes = (
                {term: size for term, size in background.sizes.items() if size}
                if background
                else None
            )
            background = self._background = background_in(self.workspace, job, self.selected, sizes)
        decisions = self._decisions
        unrejected = [
            candidate
            for candidate in self._candidates
            if decisions.choice(candidate.statement) != Choice.REJECTED
        ]
        saved = {
            decision.candidate.statement
            for decision in decisions
            if decision.written and not decision.removes
        }
        drawn = [
            (candidate, Standing.STATED if candidate.statement in saved else standing)
            for candidate, standing in standings(unrejected, decisions.accepted())
        ]
        return Schema(background, drawn, self.workspace.names)
