"""Telling the user that counts are stale, and counting them again."""

from collections.abc import Callable
from datetime import datetime

from PySide6.QtCore import QObject

from desktop.session import Session
from miner.jobs import Job
from miner.model.candidates import Candidate, Statement
from miner.reports.run_file import Run
from miner.syntax.quantities import counted
from miner.workflows.projects.project import PastRun
from miner.workflows.running.methods import CHECK

STALE = "stale"  # the key of the notice
_RECOUNTED = ", recounted"


class Recounter(QObject):
    """Offers to recount the run in the table and the decisions, when their data has changed.

    `check` starts a check of the ontology.
    """

    def __init__(self, session: Session, check: Callable[[], None]) -> None:
        super().__init__(session)
        self._session, self._check = session, check
        self._said = ""  # a notice that she has dismissed stays away until there is more to say
        for signal in (session.workspace_changed, session.decisions_changed, session.runs.opened):
            signal.connect(self._announce)
        session.runs.finished.connect(self._after_run)

    @property
    def can_recount(self) -> bool:
        session = self._session
        has_counts = bool(session.runs.current or len(session.decisions))
        return has_counts and session.workspace.data is not None and not session.jobs.busy

    def recount(self) -> None:
        """Count again all that is not known to be fresh. The run as it was stays in the history."""
        session, past = self._session, self._session.runs.current
        if not self.can_recount:
            self._offer_again()
        elif past is None or self._is_fresh(past):
            if not self._start(None):
                session.notify("These counts were made on the data that is open.", "good")
        elif past.run.method == CHECK.name:
            self._check()
        else:
            self._start(past)

    def _is_fresh(self, past: PastRun) -> bool:
        origins = {past.run.origin, *(form.origin for form in self._session.runs.candidates)}
        return all(origin.is_fresh(self._session.origin) for origin in origins)

    def _after_run(self, run: Run) -> None:
        """Bring the decisions up to date after a check, which has shown what became of them."""
        if run.method == CHECK.name and run.complete and self._stale_decisions():
            self._start(None)

    def _start(self, past: PastRun | None) -> bool:
        """Recount a run and the decisions in a worker, and tell whether there is anything to do."""
        session = self._session
        workspace, tolerance = session.workspace, session.runs.tolerance
        decided = [
            decision.candidate
            for decision in session.decisions
            if not decision.candidate.origin.is_fresh(session.origin)
            and (decision.candidate.counts.known or not decision.is_edit)
        ]

        def work(job: Job) -> tuple[dict[Statement, Candidate], Run | None]:
            from miner.workflows.running.recounting import recount_decided, recount_run

            run = recount_run(past.run, workspace, job) if past else None
            return recount_decided(decided, workspace, tolerance, job), run

        def take(recounted: tuple[dict[Statement, Candidate], Run | None]) -> None:
            of_decisions, run = recounted
            session.decisions.update_evidence(of_decisions)
            if past and run:
                title = past.title.removesuffix(_RECOUNTED) + _RECOUNTED
                session.runs.add(PastRun(title, datetime.now().replace(microsecond=0), run))
            session.decisions_changed.emit([])

        if past or decided:
            session.jobs.start("verify", work, take, "Recounting", on_stopped=self._offer_again)
        return bool(past or decided)

    def _stale_decisions(self) -> int:
        present = self._session.origin
        return sum(made.candidate.origin.is_stale(present) for made in self._session.decisions)

    def _offer_again(self) -> None:
        self._said = ""
        self._announce()

    def _announce(self) -> None:
        session, past = self._session, self._session.runs.current
        stale = []
        if past and past.run.origin.is_stale(session.origin):
            stale.append("this run")
        if number := self._stale_decisions():
            stale.append(counted(number, "decision"))
        text = f"The data has changed. The counts of {' and '.join(stale)} are stale."
        if not stale:
            self._said = ""
            session.withdraw(STALE)
        elif text != self._said:
            self._said = text
            actions = {"Recount": self.recount, "See what broke": self._check}
            session.notify(text, "warning", STALE, actions)
