"""What all panes share: the workspace, the selected classes, the decisions and the jobs."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from desktop.jobs import JobRunner, message_of
from desktop.navigation import Navigation, Place
from desktop.runs import Runs
from miner.evidence.origins import origin_of
from miner.model.candidates import Candidate, Statement, Tolerance
from miner.model.origins import Origin
from miner.model.terms import Term
from miner.syntax.names import Kind, Rendering
from miner.syntax.tokens import Token
from miner.workflows.projects.decisions import Changes, Choice, Decision, Decisions
from miner.workflows.projects.edits import PendingEdits
from miner.workflows.workspace import Workspace

WARNINGS = "warnings"  # the key of the notice that gathers the warnings of jobs


@dataclass(frozen=True)
class Notice:
    """A line under the table. It replaces an earlier one with the same key."""

    text: str
    tone: str
    key: str
    actions: Mapping[str, Callable[[], object]]
    about: Sequence[Token] = ()  # a statement whose names the text has


class Tolerant(QObject):
    """The holder of an error rate and an alpha."""

    tolerance_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.tolerance = Tolerance()

    def set_tolerance(self, tolerance: Tolerance) -> None:
        if tolerance != self.tolerance:
            self.tolerance = tolerance
            self.tolerance_changed.emit()


class Session(Tolerant):
    """The state of one window. Panes change it through its methods, and follow its signals."""

    workspace_changed = Signal()
    began_afresh = Signal()  # other work is opened, and the decisions and runs are gone
    classes_selected = Signal()
    decisions_changed = Signal(object)  # a list of the statements concerned
    edits_changed = Signal()
    noticed = Signal(object)  # Notice
    notice_withdrawn = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.workspace = Workspace.empty()
        self.origin = Origin()  # of the open data, to tell the stale counts by
        self.selected_classes: tuple[Term, ...] = ()
        self.navigation = Navigation(self)
        self.navigation.moved.connect(self._follow_place)
        self.began_afresh.connect(self.navigation.forget)
        self.naming = Rendering.LABEL, ""  # and the language
        self.decisions = Decisions()
        self.edits = PendingEdits()  # among the decisions
        self.decisions_changed.connect(self._follow_edits)
        self.jobs = JobRunner(self)
        self.runs = Runs(self)
        self._warnings: list[str] = []
        self.runs.starting.connect(self.withdraw)
        self.decisions_changed.connect(self.runs.review_soon)
        self.workspace_changed.connect(self.runs.review_soon)
        self.jobs.failed.connect(self.report_error)
        self.jobs.warned.connect(self._add_warning)

    def named(self, workspace: Workspace) -> Workspace:
        """Return the workspace with the user's label language and rendering.

        That takes a while, so call it in the worker too.
        """
        named = workspace.shown_as(*self.naming)
        named.names.find_homonyms()
        return named

    def set_workspace(self, workspace: Workspace) -> None:
        self.edits.teach(workspace.names)
        self.workspace = self.named(workspace)
        self.origin = origin_of(workspace.data)
        self.workspace_changed.emit()

    def select_classes(self, classes: Sequence[Term]) -> None:
        self.navigation.go(Place(tuple(classes)))

    def _follow_place(self) -> None:
        """Select the classes of a new place.

        They stay selected while the user looks at a property or an individual.
        """
        classes, kind, _ = self.navigation.place
        if kind == Kind.CLASS and classes != self.selected_classes:
            self.selected_classes = classes
            self.classes_selected.emit()

    def set_decisions(self, decisions: Decisions) -> None:
        self.decisions = decisions
        self.decisions_changed.emit([])

    def decide(self, candidates: Iterable[Candidate], choice: Choice | None) -> None:
        self.decide_each((candidate, choice) for candidate in candidates)

    def decide_each(self, choices: Iterable[tuple[Candidate, Choice | None]]) -> None:
        self.take_changes(self.decisions.changes_for(choices))

    def take_changes(self, changes: Changes) -> None:
        if changed := self.decisions.take(changes):
            self.decisions_changed.emit(changed)

    def take_over(self, decisions: Mapping[Statement, Decision]) -> None:
        self.decisions.take_over(decisions)
        self.decisions_changed.emit(list(decisions))

    def undo(self) -> None:
        self._show_change(self.decisions.undo())

    def redo(self) -> None:
        self._show_change(self.decisions.redo())

    def _follow_edits(self) -> None:
        if (edits := PendingEdits.among(self.decisions)) != self.edits:
            self.edits = edits
            edits.teach(self.workspace.names)
            self.edits_changed.emit()

    def mark_written(self, added: Iterable[Statement], removed: Iterable[Statement] = ()) -> None:
        self.decisions.mark_written(added, removed)
        self.decisions_changed.emit([])

    def take_recounts(self, candidates: Iterable[Candidate]) -> None:
        """Put verified candidates in the place of sampled ones, accepted ones included."""
        recounted = {candidate.statement: candidate for candidate in candidates}
        self.decisions.update_evidence(recounted)
        if self.runs.current:
            self.runs.replace_counts(recounted)
        self.decisions_changed.emit([])

    def notify(
        self,
        text: str,
        tone: str = "info",
        key: str = "latest",
        actions: Mapping[str, Callable[[], object]] | None = None,
        about: Sequence[Token] = (),
    ) -> None:
        """Show a notice under the table, in the place of any with the same key.

        `tone` is info, good, warning or bad. Each action is a button that also dismisses it.
        """
        self.noticed.emit(Notice(text, tone, key, actions or {}, about))

    def report_error(self, message: str) -> None:
        self.notify(message, "bad")

    @contextmanager
    def reporting_errors(self) -> Iterator[None]:
        """Show a fault in the input or the surroundings as a notice, instead of raising it."""
        try:
            yield
        except Exception as error:
            if (message := message_of(error)) is None:
                raise
            self.report_error(message)

    def withdraw(self, key: str = "latest") -> None:
        """Take away the notice with this key."""
        if key == WARNINGS:
            self._warnings = []
        self.notice_withdrawn.emit(key)

    def withdraw_warnings(self, mentioning: Collection[str]) -> None:
        """Take away the warnings that mention any of these texts, which another notice covers."""
        self._warn(
            [
                warning
                for warning in self._warnings
                if not any(text in warning for text in mentioning)
            ]
        )

    def _add_warning(self, warning: str) -> None:
        if warning not in self._warnings:
            self._warn([*self._warnings, warning])

    def _warn(self, warnings: list[str]) -> None:
        self.withdraw(WARNINGS)
        self._warnings = warnings
        if warnings:
            self.notify("\n\n".join(warnings), "warning", WARNINGS)

    def _show_change(self, changed: list[Statement]) -> None:
        self.decisions_changed.emit(changed)
        self.runs.select(changed[0], whole_row=True)
