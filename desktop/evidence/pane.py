"""The evidence pane: the candidate in words, its instances, its code, and the user's verdict."""

from collections.abc import Iterable

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from desktop.evidence.instance_list import InstanceList
from desktop.evidence.summary import summary_html
from desktop.session import Session
from desktop.state.instances import Instances, instances_of
from desktop.widgets.code_view import CodeView
from desktop.widgets.controls import column, tooltip
from desktop.widgets.rich_text import Page
from desktop.widgets.theme import theme
from miner.model.candidates import Candidate
from miner.model.shapes import Shape
from miner.syntax.functional.writer import functional
from miner.syntax.shacl.writer import shape_document
from miner.workflows.workspace import Workspace

_FETCH_DELAY_MILLISECONDS = 60  # so that running down the table sends no query for each row
_SUMMARY_LINES = 12
_NOTHING_SELECTED = "Select a row to see its evidence."
_NO_CODE = (
    "This is a shape, not an axiom. See SHACL.",
    "SHACL Core cannot say this.",
    "There is no query for this kind of candidate.",
)
_TABS = {
    "Misses": "The instances in the whole graph that do not match. Unfold one to see its triples.",
    "Examples": "Instances that confirm the candidate.",
    "OWL": "The axiom in functional syntax.",
    "SHACL": "The shape in Turtle.",
    "SPARQL": "A query that finds the instances that do not match.",
}


class EvidencePane(QWidget):
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.candidate: Candidate | None = None
        self.summary = Page("Evidence")
        self.misses = InstanceList(session, "Instances that do not match")
        self.examples = InstanceList(session, "Examples")
        self.owl, self.shacl, self.sparql = map(CodeView, ("OWL", "SHACL", "SPARQL"))
        for view in (self.owl, self.shacl):
            view.setLineWrapMode(CodeView.LineWrapMode.WidgetWidth)
        self.tabs = QTabWidget()
        self.tabs.tabBar().setObjectName("compact")
        pages = (self.misses, self.examples, self.owl, self.shacl, self.sparql)
        for page, (caption, explanation) in zip(pages, _TABS.items(), strict=True):
            self.tabs.setTabToolTip(self.tabs.addTab(page, caption), tooltip(explanation))
        self.contents = column(self.summary, self.tabs)
        self.summary.document().documentLayout().documentSizeChanged.connect(self._fit_summary)
        self.setLayout(self.contents)
        self._fetch_timer = QTimer(self, singleShot=True, interval=_FETCH_DELAY_MILLISECONDS)
        self._fetch_timer.timeout.connect(self._fetch)
        session.runs.inspected.connect(self.show_candidate)
        session.workspace_changed.connect(self._start_over)
        session.decisions_changed.connect(self._summarise)
        theme().changed.connect(self._summarise)
        self._start_over()

    @property
    def is_fetching(self) -> bool:
        return self._fetch_timer.isActive() or self._session.jobs.is_running("instances")

    def show_candidate(self, candidate: Candidate | None) -> None:
        before, self.candidate = self.candidate, candidate
        if candidate is before:
            return
        same = before and candidate and before.statement == candidate.statement
        if before and candidate and same and before.counts == candidate.counts:
            self._summarise()
        else:
            self._start_over()
        self.changed.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_summary()

    def _fit_summary(self) -> None:
        """Most summaries fit the least height, so the tabs seldom move from row to row."""
        needed = int(self.summary.document().size().height()) + 4
        least = _SUMMARY_LINES * self.fontMetrics().height()
        self.summary.setFixedHeight(max(least, min(needed, self.height() // 2)))

    def _summarise(self) -> None:
        if self.candidate is None:
            self.summary.show_hint(_NOTHING_SELECTED)
            return
        decision = self._session.decisions.about(self.candidate.statement)
        self.summary.setHtml(summary_html(self.candidate, decision, self._session.workspace.names))

    def _start_over(self) -> None:
        self._summarise()
        for slot in ("instances", "code"):
            self._session.jobs.discard(slot)
        self._fetch_timer.stop()
        self.tabs.setTabText(0, "Misses")
        if (candidate := self.candidate) is None:
            self._show_code(("", "", ""), list(_TABS.values())[2:])
            self.misses.show_lines([], None, _TABS["Misses"])
            self.examples.show_lines([], None, _TABS["Examples"])
            return
        workspace = self._session.runs.workspace_of(candidate)
        self._show_code(("", "", ""), ("", "", ""))
        self._session.jobs.start(
            "code",
            lambda _: _codes(candidate, workspace),
            lambda codes: self._show_code(codes, _NO_CODE),
        )
        if workspace.data is None:
            self._show_no_instances("Choose data to see the instances.")
        elif not candidate.counts.known:
            self._show_no_instances("This candidate has no count.")
        else:
            self._show_no_instances("Looking…")
            self._fetch_timer.start()

    def _show_code(self, codes: Iterable[str], hints: Iterable[str]) -> None:
        for view, code, hint in zip((self.owl, self.shacl, self.sparql), codes, hints, strict=True):
            view.show_code(code, hint)

    def _show_no_instances(self, hint: str) -> None:
        for instances in (self.misses, self.examples):
            instances.show_lines([], None, hint)

    def _fetch(self) -> None:
        candidate = self.candidate
        assert candidate
        workspace = self._session.runs.workspace_of(candidate)
        self._session.jobs.start(
            "instances",
            lambda job: instances_of(candidate, workspace, job),
            self._show_instances,
            on_failed=self._show_no_instances,
        )

    def _show_instances(self, found: Instances) -> None:
        self.tabs.setTabText(0, f"Misses ({found.miss_count:,})")
        self.misses.show_lines(found.misses, self.candidate, "Every instance matches.")
        self.examples.show_lines(found.examples, self.candidate, "No instance confirms this.")


def _codes(candidate: Candidate, workspace: Workspace) -> tuple[str, str, str]:
    from miner.evidence.remote.queries.finding import exceptions_query

    statement, names, data = candidate.statement, workspace.names, workspace.data
    return (
        "" if isinstance(statement, Shape) else functional(statement, names.short),
        shape_document(candidate.shape, names.prefixes) if candidate.shape else "",
        (data and exceptions_query(statement, data)) or "",
    )
