"""The switch between the table, the diagram and what is new. Each is built when first chosen."""

from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QTabBar

from desktop.candidates.pane import CandidatesPane
from desktop.session import Session
from miner.workflows.running.methods import MINE, SURVEY

if TYPE_CHECKING:
    from desktop.changes.news import NewsPane
    from desktop.diagram.pane import DiagramPane

_TABLE, _DIAGRAM, _NEWS = range(3)


class ViewSwitch(QTabBar):
    """The tabs that put the table or another view of its run in the candidates' pane."""

    def __init__(self, session: Session, candidates: CandidatesPane) -> None:
        super().__init__(expanding=False, drawBase=False, usesScrollButtons=False)
        self._session, self._candidates = session, candidates
        self.pane: DiagramPane | None = None
        self.news: NewsPane | None = None
        self.setObjectName("views")
        self.setAccessibleName("View of the candidates")
        self.addTab("Table")
        self.setTabToolTip(self.addTab("Diagram"), "The classes, their properties and their links.")
        self.currentChanged.connect(self._follow)
        session.runs.opened.connect(self._offer_news)
        self._offer_news()

    @property
    def can_compare(self) -> bool:
        current = self._session.runs.current
        return current is not None and current.run.method in (MINE.name, SURVEY.name)

    @property
    def shows_diagram(self) -> bool:
        return self.currentIndex() == _DIAGRAM

    def toggle(self) -> None:
        self.setCurrentIndex(_TABLE if self.shows_diagram else _DIAGRAM)

    def show_table(self) -> None:
        self.setCurrentIndex(_TABLE)

    def show_news(self) -> None:
        self.setCurrentIndex(_NEWS)

    def _offer_news(self) -> None:
        if self.currentIndex() == _NEWS:  # it has nothing to show until another run is reviewed
            self.show_table()
        if not self.can_compare:
            self.removeTab(_NEWS)
        elif self.count() == _NEWS:
            self.setTabToolTip(self.addTab("What is new"), "Compare with an earlier run.")

    def _follow(self) -> None:
        """Show the chosen view. The first time, a worker imports the diagram's libraries."""
        if self.currentIndex() == _NEWS:
            from desktop.changes.news import NewsPane

            self.news = self.news or NewsPane(self._session, self._candidates)
            self._candidates.show_instead(self.news)
        elif self.pane or not self.shows_diagram:
            self._candidates.show_instead(self.pane if self.shows_diagram else None)
        else:
            self._session.jobs.start(
                "diagram view", lambda _: import_module("desktop.diagram.pane"), self._build
            )

    def _build(self, _: object) -> None:
        from desktop.diagram.pane import DiagramPane

        self.pane = self.pane or DiagramPane(self._session, self._candidates)
        self._follow()
