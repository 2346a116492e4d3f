"""The middle of the window: the methods' tabs, the table that they all fill, and notices."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QLineEdit,
    QPlainTextEdit,
    QSizePolicy,
    QSplitter,
    QTabBar,
    QWidget,
)

from desktop.candidates.pane import CandidatesPane
from desktop.diagram.switch import ViewSwitch
from desktop.frame.notices import Notices
from desktop.frame.tab_runs import TabRuns
from desktop.methods.catalogue import TABS, tab_that_made, tab_that_shows
from desktop.methods.method_tab import MethodTab
from desktop.session import WARNINGS, Session
from desktop.state.listing import Show
from desktop.widgets.controls import ElidedLabel, column, holding, row, tooltip
from miner.jobs import Job
from miner.model.candidates import Statement
from miner.workflows.projects.project import PastRun, tolerance_from
from miner.workflows.running.methods import CHECK, EVOLVE

if TYPE_CHECKING:
    from desktop.evolve.tab import EvolveTab

_NAMES = [method.name for method in TABS]
_OPEN_ONTOLOGY = "Open the ontology to add to. Or go without, and save a new one later."
_STEPS = (
    "Choose the data with the Data button: files, a folder or a SPARQL endpoint.",
    "Select a class and click Run, or survey the whole graph.",
)


class Centre(QWidget):
    """The central widget: a tab for each method, above the table of candidates and the notices.

    A tab is built when it is first opened, so that its libraries do not slow the start.
    """

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._tabs: dict[str, MethodTab] = {}
        self._waiting: dict[str, Mapping[str, Any]] = {}  # settings for tabs not yet built
        self._tab_runs = TabRuns(session)
        self.notices = Notices(session)
        self.bar = QTabBar(expanding=False)
        self.bar.setAccessibleName("Methods")
        for method in TABS:
            self.bar.setTabToolTip(self.bar.addTab(method.caption), tooltip(method.explanation))
        self._loading = _Loading(session)
        self._pages = column(self._loading)
        self._upper = holding(self._pages)
        self.candidates = CandidatesPane(session)
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._splitter.addWidget(self.candidates)
        self._splitter.setStretchFactor(0, 1)
        self.heading = ElidedLabel("strong")
        self.remark = ElidedLabel("muted")
        self.views = ViewSwitch(session, self.candidates)
        self._above = above = row(self.heading, self.remark, self.views)
        layout = column(self.bar, self._upper, above, self._splitter, self.notices)
        layout.setContentsMargins(2, 3, 2, 4)
        layout.setStretchFactor(self._splitter, 1)
        self.setLayout(layout)
        self.bar.currentChanged.connect(self._load_tab)
        session.workspace_changed.connect(self._refresh)
        session.jobs.busy_changed.connect(self._refresh)
        session.runs.opened.connect(self._follow_run)
        self.candidates.model.listed.connect(self._name_rows)
        self.candidates.view_wanted.connect(self._show_table)
        self.open_tab(_NAMES[0])

    @property
    def current(self) -> MethodTab:
        """The open tab, or a stand-in while its libraries load."""
        return self._tabs.get(_NAMES[self.bar.currentIndex()], self._loading)

    def tab(self, name: str) -> MethodTab:
        """Return the tab of a method, and build it if this is its first use."""
        if name not in self._tabs:
            tab = self._tabs[name] = TABS[_NAMES.index(name)].tab_class()(self._session)
            tab.hide()
            self._pages.addWidget(tab)
            if tab.lower_pane:
                self._splitter.addWidget(_LowerPaneHolder(tab.lower_pane))
            tab.changed.connect(self.changed)
            tab.run_requested.connect(self.run)
            if name in self._waiting:
                tab.restore(self._waiting.pop(name))
            if (past := self._session.runs.current) and tab_that_shows(past.run) == name:
                tab.show_run(past.run)
        return self._tabs[name]

    def open_tab(self, name: str) -> MethodTab:
        """Open a tab at once, even if the window must wait for the tab's libraries."""
        tab = self.tab(name)
        self.bar.setCurrentIndex(_NAMES.index(name))
        self._show_tab()
        return tab

    def focus_tab(self, name: str) -> None:
        self.bar.setCurrentIndex(_NAMES.index(name))
        self.current.setFocus()

    def obstacle(self) -> str:
        """Return why Run cannot start, or an empty string if nothing is in its way."""
        if self._session.workspace.data is None:
            return "Choose data to mine."
        return self.current.obstacle()

    @property
    def can_run(self) -> bool:
        return not self._session.jobs.busy and not self.obstacle()

    def run(self) -> None:
        """Start the method of the open tab, if it can run."""
        if self.can_run:
            self._session.withdraw("example")
            self._session.withdraw(WARNINGS)
            focused = self.window().focusWidget()
            is_in_text_field = isinstance(focused, QLineEdit | QPlainTextEdit)
            is_typing = is_in_text_field and self.current.isAncestorOf(focused)
            if self.current.shows_candidates and not is_typing:
                self.candidates.table.setFocus()
            for spin_box in self.current.findChildren(QAbstractSpinBox):
                spin_box.interpretText()  # takes a number that is still being typed
            with self._session.reporting_errors():
                self.current.run()

    def check(self) -> None:
        """Open the Check tab, and start it."""
        self.open_tab(CHECK.name).setFocus()
        self.run()

    def settings(self) -> dict[str, Mapping[str, Any]]:
        """Return the settings of every tab by its name, also of the tabs that are not built yet."""
        return self._waiting | {name: tab.settings() for name, tab in self._tabs.items()}

    def restore(self, settings: Mapping[str, Mapping[str, Any]]) -> None:
        """Give each tab its settings. A tab that is not built yet gets them when it is."""
        self._waiting = {
            name: values for name, values in settings.items() if name not in self._tabs
        }
        for name, tab in self._tabs.items():
            if name in settings:
                tab.restore(settings[name])

    def show_past(self, past: PastRun) -> None:
        """List the candidates of a past run, and open the tab of its method."""
        self._session.runs.show(past)
        self.bar.setCurrentIndex(_NAMES.index(tab_that_shows(past.run)))

    def reuse_settings(self, past: PastRun) -> None:
        """Put the settings of a past run in its method's tab, ready for a new run."""
        self._session.set_tolerance(tolerance_from(past.run.settings))
        if name := tab_that_made(past.run):
            self.open_tab(name).restore(past.run.settings)

    def find_more_like(self, statements: Sequence[Statement], name: str) -> None:
        """Turn to the Evolve tab, and have it write a grammar of this name for the statements."""

        def load(job: Job) -> None:
            job.check()
            TABS[_NAMES.index(EVOLVE.name)].tab_class()

        def write(_: object) -> None:
            tab = cast("EvolveTab", self.open_tab(EVOLVE.name))
            tab.find_more_like(statements, name)

        self._session.jobs.start("generalising", load, write)

    def _follow_run(self) -> None:
        """Tell the tab of a past run that the table now shows it, unless the tab is not built."""
        runs = self._session.runs
        past = None if runs.is_searching else runs.current
        if past and (tab := self._tabs.get(tab_that_shows(past.run))):
            tab.show_run(past.run)
        self._name_rows()

    def _show_table(self) -> None:
        """Bring the table into view, if there is a run and the open tab has no table."""
        if (past := self._session.runs.current) and not self.current.shows_candidates:
            self.open_tab(tab_that_shows(past.run))

    def _load_tab(self, number: int) -> None:
        """Show the tab that the user chose, importing its libraries in a worker if it is new."""
        method = TABS[number]

        def load(job: Job) -> None:
            job.check()  # an import never gives way, so the window draws first
            method.tab_class()

        def build(_: object) -> None:
            tab = self.tab(method.name)
            self._show_tab()
            if self._loading.run_wanted and tab is self.current:
                self._loading.run_wanted = False
                self.run()

        self._loading.run_wanted = False
        self.views.show_table()  # what another method finds may be nowhere in another view
        self._tab_runs.turn_to(method.name if method.has_table else "")
        if method.name not in self._tabs:
            self._session.jobs.start(f"{method.name} tab", load, build)
        self._show_tab()

    def _show_tab(self) -> None:
        """Show the open tab with the panes that belong to it, and hide the other tabs."""
        current, focused = self.current, self.window().focusWidget()
        current.show()
        leaves_table = not current.shows_candidates and focused is self.candidates.table
        if focused is self._loading or leaves_table:  # Qt would pass the focus to the top bar
            current.setFocus()
        for tab in (self._loading, *self._tabs.values()):
            tab.setVisible(tab is current)
            if tab.lower_pane and isinstance(holder := tab.lower_pane.parent(), _LowerPaneHolder):
                holder.set_allowed(tab is current)
        self._splitter.setVisible(current.shows_candidates)
        policy = QSizePolicy.Policy
        height = policy.Maximum if current.shows_candidates else policy.Expanding
        self._upper.setSizePolicy(policy.Preferred, height)
        shown = self.candidates.inspected() if current.shows_candidates else current.inspected()
        self._session.runs.inspect(shown)
        self._refresh()

    def _name_rows(self) -> None:
        """Set the heading that says which candidates the table lists.

        The open tab and the selected class describe the next run, so they cannot serve as that.
        """
        current = self._session.runs.current
        decided = {Show.ACCEPTED: "All that you accepted", Show.REJECTED: "All that you rejected"}
        text = decided.get(self.candidates.model.filter.show, current.title if current else "")
        if current and self._tab_runs.waiting_tab:
            maker = TABS[_NAMES.index(tab_that_shows(current.run))].caption
            text = f"Still running on the {maker} tab: {current.title}"
        self.heading.setText(text)
        is_ended = current and text == current.title and not self._session.runs.is_searching
        self.remark.setText(self.current.remark_on(current.run) if current and is_ended else "")
        for label in (self.heading, self.remark):  # they share the width by what they need
            self._above.setStretchFactor(label, label.sizeHint().width())
        for widget in (self.heading, self.remark, self.views):
            widget.setVisible(self.current.shows_candidates)

    def _refresh(self) -> None:
        self._name_rows()
        session = self._session
        hint = self.current.idle_hint if session.workspace.data else _first_steps(session)
        self.candidates.set_idle_hint("Opening…" if session.jobs.is_running("workspace") else hint)
        self.changed.emit()


def _first_steps(session: Session) -> str:
    """Return the numbered steps that the empty table shows to a new user."""
    steps = _STEPS if session.workspace.ontology.path else (_OPEN_ONTOLOGY, *_STEPS)
    lines = [f"{number}. {step}" for number, step in enumerate(steps, 1)]
    return "\n".join([*lines, "You can also drop files on this window."])


class _Loading(MethodTab):
    """A stand-in for a tab while a thread imports its libraries. It remembers a click on Run."""

    idle_hint = "Loading…"

    run_wanted = False

    def run(self) -> None:
        self.run_wanted = True


class _LowerPaneHolder(QWidget):
    """Holds a tab's lower pane, and takes room only while the tab is open and shows the pane."""

    def __init__(self, pane: QWidget) -> None:
        super().__init__()
        self._pane, self._allowed = pane, False
        self.setLayout(column(pane))
        self.hide()
        pane.installEventFilter(self)

    def set_allowed(self, allowed: bool) -> None:
        self._allowed = allowed
        self._update_visibility()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.ShowToParent, QEvent.Type.HideToParent):
            self._update_visibility()
        return False

    def _update_visibility(self) -> None:
        explicit = self._pane.testAttribute(Qt.WidgetAttribute.WA_WState_ExplicitShowHide)
        self.setVisible(self._allowed and not (explicit and self._pane.isHidden()))
