"""The evidence pane: the candidate in words, its instances, its code, and the user's verdict."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from desktop.code_view import CodeView
from desktop.evidence.instance_list import InstanceList
from desktop.evidence.summary import summary_html
from desktop.rich_text import Page
from desktop.session import Session
from desktop.state.instances import Instances, instances_of
from desktop.theme import theme
from desktop.widgets import column, tooltip
from miner.model.candidates import Candidate
from miner.model.shapes import Shape
from miner.syntax.functional_writer import functional
from miner.syntax.shacl_writer import shape_document
from miner.workflows.workspace import Workspace

_FETCH_DELAY_MILLISECONDS = 60  # so that running down the table sends no query for each row
_NOTHING_SELECTED = "Select a candidate to see its evidence."
_TABS = {
    "Misses": "The instances that do not match. Unfold one to see its triples.",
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
        self.owl.setLineWrapMode(CodeView.LineWrapMode.WidgetWidth)
        self.tabs = QTabWidget()
        self.tabs.tabBar().setObjectName("compact")
        pages = (self.misses, self.examples, self.owl, self.shacl, self.sparql)
        for page, (caption, explanation) in zip(pages, _TABS.items(), strict=True):
            self.tabs.setTabToolTip(self.tabs.addTab(page, caption), tooltip(explanation))
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.summary)
        splitter.addWidget(self.tabs)
        splitter.setSizes([1000, 1150])
        self.contents = column(splitter)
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

    def _summarise(self) -> None:
        if self.candidate is None:
            self.summary.show_hint(_NOTHING_SELECTED)
            return
        decision = self._session.decisions.about(self.candidate.statement)
        self.summary.setHtml(summary_html(self.candidate, decision, self._session.workspace.names))

    def _start_over(self) -> None:
        self._summarise()
        self._session.jobs.discard("instances")
        self._fetch_timer.stop()
        self.tabs.setTabText(0, "Misses")
        candidate, workspace = self.candidate, self._session.workspace
        if candidate is None:
            for view, explanation in zip(self._code_views(), list(_TABS.values())[2:], strict=True):
                view.show_code("", explanation)
            self.misses.show_lines([], None, _TABS["Misses"])
            self.examples.show_lines([], None, _TABS["Examples"])
            return
        self._show_code(candidate, workspace)
        if workspace.data is None:
            self._show_no_instances("Choose data to see the instances.")
        elif not candidate.counts.known:
            self._show_no_instances("This candidate has no count.")
        else:
            self._show_no_instances("Looking…")
            self._fetch_timer.start()

    def _code_views(self) -> tuple[CodeView, ...]:
        return self.owl, self.shacl, self.sparql

    def _show_code(self, candidate: Candidate, workspace: Workspace) -> None:
        from miner.evidence.remote.finding import exceptions_query

        statement, names = candidate.statement, workspace.names
        axiom = "" if isinstance(statement, Shape) else functional(statement, names.short)
        self.owl.show_code(axiom, "This is a shape, not an axiom. See SHACL.")
        shape = shape_document(candidate.shape, names.prefixes) if candidate.shape else ""
        self.shacl.show_code(shape, "SHACL Core cannot say this.")
        query = exceptions_query(statement, workspace.data) if workspace.data else None
        self.sparql.show_code(query or "", "There is no query for this kind of candidate.")

    def _show_no_instances(self, hint: str) -> None:
        for instances in (self.misses, self.examples):
            instances.show_lines([], None, hint)

    def _fetch(self) -> None:
        candidate, workspace = self.candidate, self._session.workspace
        assert candidate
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
