"""The middle of the window: notices, the methods' tabs, and the table that they all fill."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QLineEdit,
    QPlainTextEdit,
    QSizePolicy,
    QSplitter,
    QTabBar,
    QWidget,
)

from desktop.candidates.pane import CandidatesPane
from desktop.frame.notices import Notices
from desktop.methods.method_tab import MethodTab
from desktop.session import WARNINGS, Session
from desktop.widgets.controls import column, holding, tooltip
from miner.workflows.project import PastRun, tolerance_from


class Method(NamedTuple):
    name: str  # as in run files
    caption: str
    explanation: str
    build: Callable[[Session], MethodTab]


def _class_tab(session: Session) -> MethodTab:
    from desktop.methods.class_tab import ClassTab

    return ClassTab(session)


def _survey_tab(session: Session) -> MethodTab:
    from desktop.methods.survey_tab import SurveyTab

    return SurveyTab(session)


def _evolve_tab(session: Session) -> MethodTab:
    from desktop.evolve.tab import EvolveTab

    return EvolveTab(session)


def _score_tab(session: Session) -> MethodTab:
    from desktop.methods.score_tab import ScoreTab

    return ScoreTab(session)


def _validate_tab(session: Session) -> MethodTab:
    from desktop.validate.tab import ValidateTab

    return ValidateTab(session)


METHODS = (
    Method("mine", "Class", "Find what the instances of one class have in common.", _class_tab),
    Method("survey", "Survey", "Find the axioms and shapes of the whole graph.", _survey_tab),
    Method(
        "evolve", "Evolve", "Search the axioms or shapes that a grammar describes.", _evolve_tab
    ),
    Method("score", "Score", "Test an axiom that you type, or the whole ontology.", _score_tab),
    Method("validate", "Validate", "Judge a shapes graph, tolerating errors.", _validate_tab),
)
_NAMES = [method.name for method in METHODS]
_NO_DATA = (
    "1. Open the ontology to add to. Or go without, and save a new one later.\n"
    "2. Choose the data with the Data button: files, a folder or a SPARQL endpoint.\n"
    "3. Select a class and click Run, or survey the whole graph.\n"
    "You can also drop files on this window."
)


class Centre(QWidget):
    """A tab is built when it is first opened, so that its libraries do not slow the start."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._tabs: dict[str, MethodTab] = {}
        self._waiting: dict[str, Mapping[str, Any]] = {}  # settings for tabs not yet built
        self.notices = Notices(session)
        self.bar = QTabBar(expanding=False)
        self.bar.setAccessibleName("Methods")
        for method in METHODS:
            self.bar.setTabToolTip(self.bar.addTab(method.caption), tooltip(method.explanation))
        self._pages = column()
        self._upper = holding(self._pages)
        self.candidates = CandidatesPane(session)
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._splitter.addWidget(self.candidates)
        self._splitter.setStretchFactor(0, 1)
        layout = column(self.notices, self.bar, self._upper, self._splitter)
        layout.setContentsMargins(2, 3, 2, 4)
        layout.setStretchFactor(self._splitter, 1)
        self.setLayout(layout)
        self.bar.currentChanged.connect(self._show_tab)
        session.workspace_changed.connect(self._refresh)
        session.jobs.busy_changed.connect(self._refresh)
        self._show_tab()

    @property
    def current(self) -> MethodTab:
        return self.tab(_NAMES[self.bar.currentIndex()])

    def tab(self, name: str) -> MethodTab:
        if name not in self._tabs:
            QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
            try:
                tab = self._tabs[name] = METHODS[_NAMES.index(name)].build(self._session)
            finally:
                QApplication.restoreOverrideCursor()
            tab.hide()
            self._pages.addWidget(tab)
            if tab.lower_pane:
                self._splitter.addWidget(_Following(tab.lower_pane))
            tab.changed.connect(self.changed)
            tab.run_requested.connect(self.run)
            if name in self._waiting:
                tab.restore(self._waiting.pop(name))
        return self._tabs[name]

    def open_tab(self, name: str) -> MethodTab:
        self.bar.setCurrentIndex(_NAMES.index(name))
        return self.current

    def focus_tab(self, name: str) -> None:
        (self.open_tab(name).focusProxy() or self.bar).setFocus()

    def obstacle(self) -> str:
        """Why Run cannot start."""
        if self._session.workspace.data is None:
            return "Choose data to mine."
        return self.current.obstacle()

    @property
    def can_run(self) -> bool:
        return not self._session.jobs.busy and not self.obstacle()

    def run(self) -> None:
        if self.can_run:
            self._session.withdraw("example")
            self._session.withdraw(WARNINGS)
            is_typing = isinstance(self.window().focusWidget(), QLineEdit | QPlainTextEdit)
            if not (is_typing and self.current.isAncestorOf(self.window().focusWidget())):
                self.candidates.table.setFocus()
            for number in self.current.findChildren(QAbstractSpinBox):
                number.interpretText()
            with self._session.reporting_errors():
                self.current.run()

    def settings(self) -> dict[str, Mapping[str, Any]]:
        return self._waiting | {name: tab.settings() for name, tab in self._tabs.items()}

    def restore(self, settings: Mapping[str, Mapping[str, Any]]) -> None:
        self._waiting = {
            name: values for name, values in settings.items() if name not in self._tabs
        }
        for name, tab in self._tabs.items():
            if name in settings:
                tab.restore(settings[name])

    def show_past(self, past: PastRun) -> None:
        self._session.runs.show(past)
        if past.run.method in _NAMES:
            self.open_tab(past.run.method).show_run(past.run)

    def reuse_settings(self, past: PastRun) -> None:
        self._session.set_tolerance(tolerance_from(past.run.settings))
        if past.run.method in _NAMES:
            self.open_tab(past.run.method).restore(past.run.settings)

    def _show_tab(self) -> None:
        current = self.current
        for tab in self._tabs.values():
            tab.setVisible(tab is current)
            if tab.lower_pane and isinstance(holder := tab.lower_pane.parent(), _Following):
                holder.set_allowed(tab is current)
        self._splitter.setVisible(current.shows_candidates)
        policy = QSizePolicy.Policy
        height = policy.Maximum if current.shows_candidates else policy.Expanding
        self._upper.setSizePolicy(policy.Preferred, height)
        shown = self.candidates.table.current() if current.shows_candidates else None
        self._session.runs.inspect(shown)
        self._refresh()

    def _refresh(self) -> None:
        session = self._session
        hint = self.current.idle_hint if session.workspace.data else _NO_DATA
        self.candidates.set_idle_hint("Opening…" if session.jobs.is_running("workspace") else hint)
        self.changed.emit()


class _Following(QWidget):
    """Holds a tab's lower pane, and takes room only while the tab is open and shows the pane."""

    def __init__(self, pane: QWidget) -> None:
        super().__init__()
        self._pane, self._allowed = pane, False
        self.setLayout(column(pane))
        self.hide()
        pane.installEventFilter(self)

    def set_allowed(self, allowed: bool) -> None:
        self._allowed = allowed
        self._follow()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.ShowToParent, QEvent.Type.HideToParent):
            self._follow()
        return False

    def _follow(self) -> None:
        explicit = self._pane.testAttribute(Qt.WidgetAttribute.WA_WState_ExplicitShowHide)
        self.setVisible(self._allowed and not (explicit and self._pane.isHidden()))
