"""The individuals of the selected class."""

from PySide6.QtWidgets import QWidget

from desktop.browser.term_list import TermList
from desktop.navigation import Place
from desktop.session import Session
from desktop.state.entities.finding import Hit, individuals_of
from desktop.state.wording import listed
from desktop.widgets.controls import ElidedLabel, column
from miner.jobs import Job

_SLOT = "individuals"
_PAUSE_SECONDS = 0.1  # so that running down the tree sends no query for each class


class IndividualsPane(QWidget):
    """The pane that lists the individuals of the selected class, and asks only while in view."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._is_in_view, self._is_stale = True, True
        self.list = TermList("Individuals")
        self.remark = ElidedLabel("muted")
        self.setLayout(column(self.remark, self.list))
        self.list.chosen.connect(self._visit)
        session.classes_selected.connect(self._start_over)
        session.workspace_changed.connect(self._start_over)
        self._start_over()

    def set_in_view(self, is_in_view: bool) -> None:
        self._is_in_view = is_in_view
        if is_in_view and self._is_stale:
            self._start_over()

    def _start_over(self) -> None:
        session, workspace = self._session, self._session.workspace
        self._is_stale = not self._is_in_view
        session.jobs.discard(_SLOT)
        self._say("Looking…" if session.selected_classes else "Select a class.")
        if self._is_stale or not session.selected_classes:
            return
        term = session.selected_classes[-1]

        def look(job: Job) -> tuple[list[Hit], bool]:
            if workspace.source.is_endpoint:
                job.wait(_PAUSE_SECONDS)
            return individuals_of(term, workspace, job)

        session.jobs.start(_SLOT, look, self._show, on_failed=self._say)

    def _show(self, individuals: tuple[list[Hit], bool]) -> None:
        hits, is_all = individuals
        self.list.show_hits(hits, "This class has no individuals.")
        number = f"{len(hits):,}" if is_all else f"the first {len(hits):,}"
        self.remark.setText(f"{self._name()}: {number}")

    def _name(self) -> str:
        return listed(self._session.selected_classes[-1:], self._session.workspace.names)

    def _say(self, hint: str) -> None:
        """Empty the list, and show a hint in its place."""
        self.list.show_hits([], hint)
        self.remark.setText(self._name())
        self.remark.setVisible(bool(self._session.selected_classes))

    def _visit(self, hit: Hit) -> None:
        self._session.navigation.visit(Place((hit.term,), hit.kind))
