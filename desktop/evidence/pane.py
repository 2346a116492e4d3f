"""The evidence pane: the selection in words, its instances, its code, and the user's verdict."""

from collections.abc import Iterable

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QStackedLayout, QTabWidget, QWidget

from desktop.evidence.instance_list import InstanceList
from desktop.evidence.row_summary import row_html
from desktop.evidence.summary import summary_html
from desktop.session import Session
from desktop.state.deciding import TickedRow
from desktop.state.instances import Instances, instances_of
from desktop.widgets.code_view import CodeView
from desktop.widgets.controls import column, holding, tooltip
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
_NO_CODE_OF_A_ROW = ("The row takes no axiom.", "The row takes no shape.", _NO_CODE[2])
_TABS = {
    "Misses": "The instances in the whole graph that do not match. Unfold one to see its triples.",
    "Examples": "Instances that confirm the candidate.",
    "OWL": "The axiom in functional syntax.",
    "SHACL": "The shape in Turtle.",
    "SPARQL": "A query that finds the instances that do not match.",
}


class EvidencePane(QWidget):
    form_chosen = Signal(object)  # the Statement of one of the row's forms

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.candidate: Candidate | None = None  # of a row, its weakest form
        self.row: TickedRow | None = None
        self._coded: list[Candidate] = []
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
        self._of_candidate = holding(self.contents)
        self._views = QStackedLayout(self)
        self._of_candidate.setFocusProxy(self.tabs.tabBar())
        self.show_instead(None)
        self.summary.document().documentLayout().documentSizeChanged.connect(self._fit_summary)
        self._fetch_timer = QTimer(self, singleShot=True, interval=_FETCH_DELAY_MILLISECONDS)
        self._fetch_timer.timeout.connect(self._fetch)
        self.summary.chosen.connect(self._choose_form)
        session.runs.inspected.connect(self._show)
        session.workspace_changed.connect(self._start_over)
        session.decisions_changed.connect(self._summarise)
        theme().changed.connect(self._summarise)
        self._start_over()

    @property
    def is_fetching(self) -> bool:
        return self._fetch_timer.isActive() or self._session.jobs.is_running("instances")

    def show_instead(self, view: QWidget | None) -> None:
        """The evidence of something that is no candidate."""
        view = view or self._of_candidate
        if self._views.indexOf(view) < 0:
            self._views.addWidget(view)
        self._views.setCurrentWidget(view)
        self.setFocusProxy(view)

    def _show(self, shown: Candidate | TickedRow | None) -> None:
        if shown is (self.row or self.candidate) or (self.row and shown == self.row):
            return
        before = self._subject()
        if isinstance(shown, TickedRow):
            self.row, self.candidate = shown, shown.row.weakest
            self._coded = [*shown.row.accepted(self._session.decisions), *shown.ticked]
        else:
            self.row, self.candidate, self._coded = None, shown, [shown] if shown else []
        if self._subject() == before:
            self._summarise()
        else:
            self._start_over()

    def _subject(self) -> list[object]:
        """All that the tabs depend on."""
        shown = [*filter(None, [self.candidate]), *self._coded]
        return [self.row is None, *((one.statement, one.counts) for one in shown)]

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
        decisions, names = self._session.decisions, self._session.workspace.names
        if self.row:
            self.summary.setHtml(row_html(self.row, decisions, names))
        else:
            decision = decisions.about(self.candidate.statement)
            self.summary.setHtml(summary_html(self.candidate, decision, names))

    def _choose_form(self, place: str) -> None:
        assert self.row
        self.form_chosen.emit(self.row.offered[int(place)].statement)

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
        coded, hints = self._coded, _NO_CODE_OF_A_ROW if self.row else _NO_CODE
        self._session.jobs.start(
            "code",
            lambda _: _codes(coded, candidate, workspace),
            lambda codes: self._show_code(codes, hints),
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


def _codes(
    forms: list[Candidate], weakest: Candidate, workspace: Workspace
) -> tuple[str, str, str]:
    """An axiom's own shape is shown only where no form is a shape."""
    from miner.evidence.remote.queries.finding import exceptions_query

    names, data = workspace.names, workspace.data
    axioms = [one.statement for one in forms if not isinstance(one.statement, Shape)]
    shapes = [one.statement for one in forms if isinstance(one.statement, Shape)]
    shapes = shapes or [one.shape for one in forms if one.shape]
    lines = "\n".join(shape_document(one, names.prefixes) for one in shapes).splitlines()
    prefixes = dict.fromkeys(line for line in lines if line.startswith("@prefix"))
    return (
        "\n".join(functional(one, names.short) for one in axioms),
        "\n".join([*prefixes, *(line for line in lines if line not in prefixes)]),
        (data and exceptions_query(weakest.statement, data)) or "",
    )
