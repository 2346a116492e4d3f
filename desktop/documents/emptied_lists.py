"""The offer to restore the shapes whose lists Protégé has emptied."""

from collections.abc import Callable

from PySide6.QtCore import QObject

from desktop.session import Session
from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.ontology.ontology import Ontology
from miner.syntax.quantities import counted
from miner.workflows.projects.decisions import Choice, Decisions

_KEY = "emptied lists"


def restorable_decisions(ontology: Ontology, decisions: Decisions) -> list[Candidate]:
    """Return the accepted candidates whose shapes have lost a list in the ontology's files."""
    if not ontology.emptied_lists:
        return []
    from miner.workflows.writing.restoring import restorable

    accepted = (decision.candidate for decision in decisions if decision.choice != Choice.REJECTED)
    return restorable(ontology, accepted)


class RestoreOffer(QObject):
    """An object that shows a notice while kept decisions can restore emptied lists."""

    def __init__(self, session: Session, save: Callable[[], None]) -> None:
        super().__init__(session)
        self._session, self._save = session, save
        self._offered: tuple[Ontology, int] | None = None  # so that a dismissed notice stays away
        session.workspace_changed.connect(self._check)
        session.decisions_changed.connect(self._check)

    def _check(self) -> None:
        session, ontology = self._session, self._session.workspace.ontology
        if not ontology.emptied_lists:
            session.jobs.discard(_KEY)
            self._offer(ontology, 0)
            return
        decisions = session.decisions.snapshot()

        def count(_: Job) -> int:
            return len(restorable_decisions(ontology, decisions))

        session.jobs.start(_KEY, count, lambda shapes: self._offer(ontology, shapes))

    def _offer(self, ontology: Ontology, shapes: int) -> None:
        before, self._offered = self._offered, (ontology, shapes) if shapes else None
        if not shapes:
            if before:
                self._session.withdraw(_KEY)
        elif not before or before[0] is not ontology or before[1] != shapes:
            self._session.withdraw_warnings(["emptied list"])
            self._session.notify(
                "Lists in the saved shapes have been emptied, as Protégé does. "
                f"Your decisions can restore {counted(shapes, 'shape')}.",
                "warning",
                _KEY,
                {"Restore…": self._save},
            )
