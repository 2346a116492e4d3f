"""The methods that have a tab."""

from pkgutil import resolve_name
from typing import NamedTuple

from desktop.methods.method_tab import MethodTab
from miner.workflows.running.methods import DEFINE, EVOLVE, MINE, SCORE, SURVEY, VALIDATE


class TabEntry(NamedTuple):
    """What the window knows of a tab before it is opened."""

    name: str  # as in run files
    caption: str
    explanation: str
    place: str  # of the tab's class, which is imported only when the tab is opened
    others: tuple[str, ...] = ()  # further methods that the tab runs

    def tab_class(self) -> type[MethodTab]:
        return resolve_name(self.place)


TABS = (
    TabEntry(
        MINE.name,
        "Class",
        "Find what the instances of one class have in common, or what defines it.",
        "desktop.methods.class_tab:ClassTab",
        (DEFINE.name,),
    ),
    TabEntry(
        SURVEY.name,
        "Survey",
        "Find the axioms and shapes of the whole graph.",
        "desktop.methods.survey_tab:SurveyTab",
    ),
    TabEntry(
        EVOLVE.name,
        "Evolve",
        "Search the axioms or shapes that a grammar describes.",
        "desktop.evolve.tab:EvolveTab",
    ),
    TabEntry(
        SCORE.name,
        "Score",
        "Test an axiom that you type, or the whole ontology.",
        "desktop.methods.score_tab:ScoreTab",
    ),
    TabEntry(
        VALIDATE.name,
        "Validate",
        "Judge a shapes graph, or list the data that looks wrong.",
        "desktop.validate.tab:ValidateTab",
    ),
)


TAB_OF_METHOD = {name: tab.name for tab in TABS for name in (tab.name, *tab.others)}
