"""The switch between the table and the diagram, which is built when it is first chosen."""

from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QTabBar

from desktop.candidates.pane import CandidatesPane
from desktop.session import Session

if TYPE_CHECKING:
    from desktop.diagram.pane import DiagramPane


class ViewSwitch(QTabBar):
    """The two tabs that put either the table or the diagram in the candidates' pane."""

    def __init__(self, session: Session, candidates: CandidatesPane) -> None:
        super().__init__(expanding=False, drawBase=False, usesScrollButtons=False)
        self._session, self._candidates = session, candidates
        self.pane: DiagramPane | None = None
        self.setObjectName("views")
        self.setAccessibleName("View of the candidates")
        self.addTab("Table")
        self.setTabToolTip(self.addTab("Diagram"), "The classes, their properties and their links.")
        self.currentChanged.connect(self._follow)

    @property
    def shows_diagram(self) -> bool:
        return self.currentIndex() == 1

    def toggle(self) -> None:
        self.setCurrentIndex(1 - self.currentIndex())

    def _follow(self) -> None:
        """Show the chosen view. The first time, a worker imports the diagram's libraries."""
        if self.pane or not self.shows_diagram:
            self._candidates.show_instead(self.pane if self.shows_diagram else None)
        else:
            self._session.jobs.start(
                "diagram view", lambda _: import_module("desktop.diagram.pane"), self._build
            )

    def _build(self, _: object) -> None:
        from desktop.diagram.pane import DiagramPane

        self.pane = self.pane or DiagramPane(self._session, self._candidates)
        self._follow()
