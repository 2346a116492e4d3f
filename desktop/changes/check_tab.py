"""The Check tab: all that the user's files state and all that she accepted, then and now."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from desktop.changes.check_entries import check_entries, weaker_entry
from desktop.changes.earlier_runs import EarlierRuns
from desktop.changes.tree import Entry, Item, ThenAndNow
from desktop.editing.staging import stage
from desktop.methods import fields
from desktop.methods.method_tab import MethodTab
from desktop.session import Session
from desktop.widgets.controls import (
    ElidedLabel,
    button,
    captioned,
    column,
    icon_button,
    label,
    restyle,
    row,
)
from desktop.widgets.dialogs import choose_file
from miner.evidence.health import Health
from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.reports.changes.comparison import Checked, Comparison, compare
from miner.reports.run_file import Run
from miner.review.weakening import Weaker, nearest_forms
from miner.workflows.checking.check import counts_as_accepted, settings_for
from miner.workflows.checking.shapes_files import open_shapes
from miner.workflows.projects.decisions import Choice
from miner.workflows.projects.edits import as_stated
from miner.workflows.projects.project import PastRun
from miner.workflows.running.check_runs import CheckSettings
from miner.workflows.running.methods import CHECK

_TITLE = "Check of the ontology"
_IDLE = (
    "Click Run to count every axiom and shape of your files, and all that you accepted.\n"
    "After the data changes, it shows what broke and what mended."
)


class CheckTab(MethodTab):
    """Runs a check, and shows it against an earlier one or against the user's decisions."""

    shows_candidates = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.comparison: Comparison | None = None
        self._shown: PastRun | None = None
        self._shapes_path: Path | None = None
        self.since = EarlierRuns("the counts that you accepted on")
        self.shapes_button = button(
            "Also shapes…",
            self._choose_shapes,
            "Check another shapes graph too. The shapes that you saved are always checked.",
        )
        self._shapes_name = ElidedLabel("muted")
        self._drop_shapes = icon_button("close", "Leave this file out", lambda: self._use(None))
        self.summary = label(wrap=True)
        self.tree = ThenAndNow("Statement")
        self.weaken_button = button(
            "Find a weaker form",
            self._weaken,
            "List the nearest forms that hold: a looser bound, a union, a wider class or a shape.",
        )
        self.accept_button = button(
            "Replace with this form", self._accept, "No file changes until you save."
        )
        top = row(
            captioned("Since", self.since, "The earlier check to compare with."),
            self.since,
            *fields.with_caption(fields.error_rate_field(session)),
        )
        actions = (self.weaken_button, self.accept_button)
        bottom = row(self.shapes_button, self._drop_shapes, self._shapes_name, *actions)
        self.setLayout(column(top, self.summary, self.tree, bottom))
        self.setFocusProxy(self.tree)
        self.since.currentIndexChanged.connect(self._compare)
        self.tree.chosen.connect(self._inspect)
        session.runs.finished.connect(self._take_finished)
        session.runs.history_changed.connect(self._follow_history)
        session.tolerance_changed.connect(self._compare)
        session.workspace_changed.connect(self._compare)
        session.workspace_changed.connect(self.changed)
        session.decisions_changed.connect(self._enable)
        session.jobs.busy_changed.connect(self._enable)
        self._use(None)
        self._show(None)
        self._follow_history()

    def obstacle(self) -> str:
        session = self.session
        if session.workspace.ontology.path or self._shapes_path or len(session.decisions):
            return ""
        return "Open an ontology, or accept something to check."

    def run(self) -> None:
        session, path = self.session, self._shapes_path
        contexts = session.workspace.source.contexts
        unsaved = [
            decision.saved_as
            for decision in session.decisions
            if decision.choice != Choice.REJECTED and not decision.written
        ]

        def read(job: Job) -> CheckSettings:
            files = [open_shapes(path, job, contexts)] if path else []
            return replace(settings_for(files, job), unsaved=unsaved)

        def start(settings: CheckSettings) -> None:
            session.runs.search(CHECK, settings, _TITLE)

        session.jobs.start("run", read, start, _TITLE)

    def settings(self) -> dict[str, Any]:
        return {"shapes_path": str(self._shapes_path or "")}

    def restore(self, settings: Mapping[str, Any]) -> None:
        if isinstance(path := settings.get("shapes_path"), str):
            self._use(Path(path) if path else None)

    def show_run(self, run: Run) -> None:
        self._show(self.session.runs.current)

    def _choose_shapes(self) -> None:
        if path := choose_file(self, "Check a shapes graph too"):
            self._use(path.absolute())

    def _use(self, path: Path | None) -> None:
        self._shapes_path = path
        self._shapes_name.setText(path.name if path else "")
        self._drop_shapes.setVisible(path is not None)
        self.changed.emit()

    def _checks(self) -> list[PastRun]:
        return [past for past in self.session.runs.history if past.run.method == CHECK.name]

    def _take_finished(self, run: Run) -> None:
        if run.method == CHECK.name:
            self._show(self.session.runs.current)

    def _follow_history(self) -> None:
        """Turn to the latest check, if the one that is shown has left the history."""
        checks, shown = self._checks(), self._shown
        is_listed = shown and any(past.key == shown.key for past in checks)
        if (shown or checks) and not is_listed and not self.session.runs.is_at_work:
            self._show(checks[-1] if checks else None)

    def _show(self, shown: PastRun | None) -> None:
        """Show a check against the last complete one before it."""
        self._shown, checks = shown, self._checks()
        place = next((number for number, past in enumerate(checks) if past is shown), len(checks))
        before = [past for past in checks[:place] if past.run.complete]
        others = [past for past in checks if past is not shown]
        self.since.offer(others, before[-1] if before else None)
        self._compare()

    def _compare(self) -> None:
        session, shown, earlier = self.session, self._shown, self.since.chosen
        session.jobs.discard("weakening")
        if shown is None:
            session.jobs.discard("comparing the check")
            self._list(None, [])
            return
        names, tolerance = session.workspace.names, session.tolerance
        decisions = session.decisions.snapshot()

        def work(job: Job) -> Comparison:
            run = replace(shown.run, candidates=list(job.stoppable(shown.run.candidates)))
            accepted = counts_as_accepted(decisions)
            return compare(run, earlier.run if earlier else None, tolerance, accepted)

        def take(comparison: Comparison) -> None:
            self._list(comparison, check_entries(comparison, names))
            if checks := self._checks():  # the next check will be compared with the latest
                session.runs.pin([checks[-1], *filter(None, [earlier])], among=checks)

        session.jobs.start("comparing the check", work, take)

    def _list(self, comparison: Comparison | None, entries: list[Entry]) -> None:
        self.comparison = comparison
        self.tree.show_entries(entries, "There is nothing to check." if comparison else _IDLE)
        self.summary.setVisible(comparison is not None)
        if comparison:
            caveat = comparison.run.origin.caveat(self.session.origin)
            self.summary.setText(f"{caveat} {comparison.summary}".strip())
            restyle(self.summary, "tone", "warning" if self._is_stale else "strong")
            self.tree.choose_first()
        self._enable()

    @property
    def _is_stale(self) -> bool:
        return bool(self.comparison and self.comparison.run.origin.is_stale(self.session.origin))

    def _inspect(self) -> None:
        if self.isVisible():
            self.session.runs.inspect(self.inspected())
        self._enable()

    def inspected(self) -> Candidate | None:
        return self.tree.current.entry.candidate if self.tree.current else None

    def _enable(self) -> None:
        session, item = self.session, self.tree.current
        subject = item.entry.subject if item else None
        is_free = not (session.jobs.busy or self._is_stale) and session.workspace.data is not None
        has_misses = isinstance(subject, Checked) and (
            subject.health != Health.UNTESTED and subject.candidate.counts.misses > 0
        )
        self.weaken_button.setEnabled(is_free and has_misses)
        is_open = isinstance(subject, Weaker) and session.decisions.would_change(
            subject.candidate, Choice.ACCEPTED
        )
        self.accept_button.setEnabled(is_free and is_open)

    def _weaken(self) -> None:
        """List under the current statement the nearest forms of it that hold."""
        session, item = self.session, self.tree.current
        assert item and item.entry.candidate
        statement, workspace = item.entry.candidate.statement, session.workspace
        while (
            isinstance(above := item.parent(), Item) and above.entry.subject is item.entry.subject
        ):
            item = above  # from one of its nodes
        tolerance = session.tolerance

        def take(forms: list[Weaker]) -> None:
            if not forms:
                session.notify("No form near it holds. Mend the data, or remove the statement.")
                return
            item.setExpanded(True)
            while isinstance(old := item.child(0), Item) and isinstance(old.entry.subject, Weaker):
                item.removeChild(old)
            entries = [weaker_entry(form, workspace.names) for form in forms]
            self.tree.setCurrentItem(self.tree.add_under(item, entries)[0])
            self.tree.setFocus()

        session.jobs.start(
            "weakening",
            lambda job: nearest_forms(statement, workspace.dataset, tolerance, job),
            take,
            "Looking for forms that hold",
        )

    def _accept(self) -> None:
        """Put the current form in the place of the broken statement, saved or not."""
        session, item = self.session, self.tree.current
        above = item.parent() if item else None
        assert item and isinstance(above, Item)
        weaker, broken = item.entry.subject, above.entry.candidate
        assert isinstance(weaker, Weaker) and broken
        if stated := as_stated(broken, session.workspace.ontology, session.decisions):
            stage(session, [weaker.candidate], [stated])
        else:
            is_accepted = session.decisions.choice(broken.statement) == Choice.ACCEPTED
            taken_back = [(broken, None)] if is_accepted else []
            session.decide_each([*taken_back, (weaker.candidate, Choice.ACCEPTED)])
