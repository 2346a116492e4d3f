"""The evidence pane: the selection in words, its instances, its code, and the user's verdict."""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QStackedLayout, QTabWidget, QWidget

from desktop.evidence.instance_list import InstanceList
from desktop.evidence.parts_list import PartsList, digit_of
from desktop.evidence.row_summary import FORMS_LINK, row_html, title_html
from desktop.evidence.summary import (
    MORE_LINK,
    RECOUNT_LINK,
    caveat_html,
    more_link,
    outdated_html,
    paragraphs,
    summary_html,
)
from desktop.session import Session
from desktop.state import glossary
from desktop.state.deciding import TickedRow
from desktop.state.instances import Instances, instances_of
from desktop.widgets.code_view import CodeView
from desktop.widgets.controls import column, holding, tooltip
from desktop.widgets.rich_text import Page, span
from desktop.widgets.theme import theme
from miner.model.candidates import Basis, Candidate
from miner.model.shapes import Shape
from miner.syntax.functional.writer import functional
from miner.syntax.shacl.writer import shape_document
from miner.workflows.workspace import Workspace

_FETCH_DELAY_MILLISECONDS = 60  # so that running down the table sends no query for each row
_LEAST_TAB_LINES = 8  # of text, which the tabs keep however long the summary is
_USUAL_SHARE = 0.62  # of the height, above the tabs
_MOST_TITLE_LINES = 4
_NOTHING_SELECTED = "Select a row to see its evidence."
_TABS = {
    "Misses": "The instances in the whole graph that do not match. Unfold one to see its triples.",
    "Examples": "Instances that confirm the candidate.",
    "OWL": "The axiom in functional syntax.",
    "SHACL": "The shape in Turtle.",
    "SPARQL": "A query that finds the instances that do not match.",
}


class _CodeTexts(NamedTuple):
    """A text for each of the three tabs of code: the code itself, or a hint in its place."""

    owl: str = ""
    shacl: str = ""
    sparql: str = ""


_NO_QUERY = "There is no query for this kind of candidate."
_NO_CODE = _CodeTexts(
    "This is a shape, not an axiom. See SHACL.", "SHACL Core cannot say this.", _NO_QUERY
)
_NO_CODE_OF_A_ROW = _CodeTexts("The row takes no axiom.", "The row takes no shape.", _NO_QUERY)
_IDLE_HINTS = _CodeTexts(_TABS["OWL"], _TABS["SHACL"], _TABS["SPARQL"])


class EvidencePane(QWidget):
    """Shows the candidate or row that is inspected: its parts, a summary, and five tabs."""

    form_chosen = Signal(object)  # the Statement of one of the row's forms
    wording_wanted = Signal()
    recount_wanted = Signal()
    more_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.candidate: Candidate | None = None  # of a row, its weakest form
        self.row: TickedRow | None = None
        self._coded: list[Candidate] = []  # the forms that the tabs of code show
        self._breaches = 0  # of the candidate, once its instances are fetched
        self._is_belied = False  # those instances have other misses than its counts say
        self.title = Page("Row")
        self.title.document().setDocumentMargin(6)
        self.parts = PartsList(session)
        self.summary = Page("Evidence")
        self.misses = InstanceList(session, "Instances that do not match")
        self.examples = InstanceList(session, "Examples")
        self.owl, self.shacl, self.sparql = map(CodeView, ("OWL", "SHACL", "SPARQL"))
        for view in (self.owl, self.shacl):
            view.setLineWrapMode(CodeView.LineWrapMode.WidgetWidth)
        self.tabs = QTabWidget()
        self.tabs.tabBar().setObjectName("compact")
        pages = (self.misses, self.examples, self.owl, self.shacl, self.sparql)
        for tab, (caption, explanation) in zip(pages, _TABS.items(), strict=True):
            self.tabs.setTabToolTip(self.tabs.addTab(tab, caption), tooltip(explanation))
        above = column(self.title, self.parts, self.summary)
        above.setSpacing(0)
        self.title.setObjectName("rowTitle")
        self.parts.setObjectName("rowParts")
        self.contents = column(above, self.tabs)
        self.contents.setStretchFactor(above, 100)  # up to the height that `_fit_summary` allows
        self.contents.setStretchFactor(self.tabs, 1)
        self._of_candidate = holding(self.contents)
        self._views = QStackedLayout(self)
        self._of_candidate.setFocusProxy(self.tabs.tabBar())
        self.show_instead(None)
        for page in (self.title, self.summary):
            page.document().documentLayout().documentSizeChanged.connect(self._fit_summary)
        self._fetch_timer = QTimer(self, singleShot=True, interval=_FETCH_DELAY_MILLISECONDS)
        self._fetch_timer.timeout.connect(self._fetch)
        self.summary.chosen.connect(self._follow_link)
        session.runs.inspected.connect(self._show)
        session.workspace_changed.connect(self._start_over)
        session.decisions_changed.connect(self._summarise)
        theme().changed.connect(self._summarise)
        self._start_over()

    @property
    def is_fetching(self) -> bool:
        return self._fetch_timer.isActive() or self._session.jobs.is_running("instances")

    def show_instead(self, view: QWidget | None) -> None:
        """Show the evidence of something that is no candidate, or with None the usual view."""
        view = view or self._of_candidate
        if self._views.indexOf(view) < 0:
            self._views.addWidget(view)
        self._views.setCurrentWidget(view)
        self.setFocusProxy(view)

    def offer_wider_classes(self) -> None:
        """Open the menu of classes for the row's first part that has a choice of them."""
        if places := [place for place, line in enumerate(self.parts.lines) if line.classes]:
            self.parts.offer_classes(places[0])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.row and (number := digit_of(event)):
            self.parts.toggled.emit(number)
        else:
            super().keyPressEvent(event)

    def _show(self, shown: Candidate | TickedRow | None) -> None:
        if shown is (self.row or self.candidate) or (self.row and shown == self.row):
            return
        before = self._subject()
        if isinstance(shown, TickedRow):
            self.row, self.candidate = shown, shown.fact.weakest
            self._coded = [*shown.row.accepted(self._session.decisions), *shown.ticked]
        else:
            self.row, self.candidate, self._coded = None, shown, [shown] if shown else []
        if self._subject() == before:
            self._summarise()
        else:
            self._start_over()

    def _subject(self) -> list[object]:
        """Return all that the tabs depend on, so that they are filled again only if it changes."""
        shown = [*filter(None, [self.candidate]), *self._coded]
        return [self.row is None, *((form.statement, form.counts, form.origin) for form in shown)]

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.parts.fit_height()
        self._fit_summary()

    def _fit_summary(self) -> None:
        """Make the title and the summary as tall as their texts, within bounds.

        Most summaries fit the usual height, so the tabs seldom move from row to row.
        """
        line = self.fontMetrics().height()
        title = int(self.title.document().size().height()) + 2
        self.title.setFixedHeight(min(title, _MOST_TITLE_LINES * line + 14))
        above = self.title.height() + self.parts.height() if self.row else 0
        needed = int(self.summary.document().size().height()) + 4
        usual = int(self.height() * _USUAL_SHARE) - above
        most = self.height() - above - _LEAST_TAB_LINES * line - 40  # the buttons take the rest
        self.summary.setMaximumHeight(max(3 * line, min(max(usual, needed), most)))

    def _summarise(self) -> None:
        decisions, names = self._session.decisions, self._session.workspace.names
        self.title.setVisible(self.row is not None)
        if self.row:
            self.title.setHtml(title_html(self.row, names))
        candidate, present = self.candidate, self._session.origin
        caveat = candidate.origin.caveat(present) if candidate and present.time else ""
        is_stale = self._is_belied or bool(candidate and candidate.origin.is_stale(present))
        parts = self.row.parts if self.row else ()
        self.parts.show_lines(
            [part._replace(confidence=None) for part in parts] if is_stale else parts
        )
        if candidate and is_stale:
            if not candidate.origin.is_stale(present):
                caveat = f"Stale: the data has other misses now. {caveat}"
            decision = decisions.about(candidate.statement)
            self.summary.setHtml(outdated_html(candidate, caveat, decision, names))
        elif self.row:
            self.summary.setHtml(row_html(self.row, decisions, names) + caveat_html(caveat))
        elif candidate:
            # A search does not count the breaches, which come with the instances.
            candidate = replace(candidate, breaches=max(candidate.breaches, self._breaches))
            decision = decisions.about(candidate.statement)
            is_live = candidate.review.is_pending and self._session.runs.is_at_work
            caution = paragraphs(span(glossary.PENDING, "warning")) if is_live else ""
            summary = summary_html(candidate, decision, names) + caveat_html(caveat)
            self.summary.setHtml(caution + summary + more_link())
        else:
            self.summary.show_hint(_NOTHING_SELECTED)
        self._fit_summary()

    def _follow_link(self, address: str) -> None:
        if address == RECOUNT_LINK:
            self.recount_wanted.emit()
        elif address == MORE_LINK:
            self.more_wanted.emit()
        elif address != FORMS_LINK:
            self.wording_wanted.emit()
        elif self.row and self.row.offered:
            self.form_chosen.emit(self.row.offered[0].statement)

    def _start_over(self) -> None:
        """Empty the tabs, and start to fill them for what is inspected now."""
        self._breaches, self._is_belied = 0, False
        self._summarise()
        for slot in ("instances", "code"):
            self._session.jobs.discard(slot)
        self._fetch_timer.stop()
        self.tabs.setTabText(0, "Misses")
        if (candidate := self.candidate) is None:
            self._show_code(_CodeTexts(), _IDLE_HINTS)
            self.misses.show_lines([], None, _TABS["Misses"])
            self.examples.show_lines([], None, _TABS["Examples"])
            return
        workspace = self._session.runs.workspace_of(candidate)
        self._show_code(_CodeTexts(), _CodeTexts())
        coded = self._coded
        hints = _NO_CODE_OF_A_ROW if self.row else _NO_CODE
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

    def _show_code(self, codes: _CodeTexts, hints: _CodeTexts) -> None:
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

    def _belies(self, miss_count: int) -> bool:
        """Tell whether the data's misses show that counts without a digest are out of date."""
        candidate = self.candidate
        if not candidate or candidate.fit or candidate.origin.is_fresh(self._session.origin):
            return False
        counts = candidate.counts  # a node may miss in several trials, and never in none
        is_exact = counts.basis == Basis.EXACT
        return is_exact and (miss_count > counts.misses or bool(counts.misses and not miss_count))

    def _show_instances(self, instances: Instances) -> None:
        self._is_belied = self._belies(instances.miss_count)
        if instances.breaches or self._is_belied:
            self._breaches = instances.breaches
            self._summarise()
        self.tabs.setTabText(0, f"Misses ({instances.miss_count:,})")
        self.misses.show_lines(instances.misses, self.candidate, "Every instance matches.")
        self.examples.show_lines(instances.examples, self.candidate, "No instance confirms this.")


def _codes(forms: list[Candidate], weakest: Candidate, workspace: Workspace) -> _CodeTexts:
    """Write the forms as OWL and SHACL, and the query for the misses of the weakest.

    An axiom's own shape is shown only where no form is a shape.
    """
    from miner.evidence.remote.queries.finding import exceptions_query

    names, data = workspace.names, workspace.data
    axioms = [form.statement for form in forms if not isinstance(form.statement, Shape)]
    shapes = [form.statement for form in forms if isinstance(form.statement, Shape)]
    shapes = shapes or [form.shape for form in forms if form.shape]
    lines = "\n".join(shape_document(shape, names.prefixes) for shape in shapes).splitlines()
    prefixes = dict.fromkeys(line for line in lines if line.startswith("@prefix"))
    query = exceptions_query(weakest.statement, data) if data else None
    return _CodeTexts(
        owl="\n".join(functional(axiom, names.short) for axiom in axioms),
        shacl="\n".join([*prefixes, *(line for line in lines if line not in prefixes)]),
        sparql=query or "",
    )
