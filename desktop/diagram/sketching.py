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
    """Takes what it needs of the session at once, so that another thread can read it."""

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
        known = self._background
        if self._run and not (self.workspace.data or self.workspace.ontology.classes):
            known = stored_background(self._run)  # a run file, opened by itself
        elif known is None or not all(one in known.sizes for one in self.selected):
            sizes = {term: size for term, size in known.sizes.items() if size} if known else None
            known = self._background = background_in(self.workspace, job, self.selected, sizes)
        decisions = self._decisions
        left = [
            one for one in self._candidates if decisions.choice(one.statement) != Choice.REJECTED
        ]
        saved = {one.candidate.statement for one in decisions if one.written}
        drawn = [
            (one, Standing.STATED if one.statement in saved else standing)
            for one, standing in standings(left, decisions.accepted())
        ]
        return Schema(known, drawn, self.workspace.names)
