"""The methods that have a tab."""

from pkgutil import resolve_name
from typing import NamedTuple

from desktop.methods.method_tab import MethodTab
from miner.reports.run_file import Run
from miner.workflows.running.methods import CHECK, DEFINE, EVOLVE, MINE, SCORE, SURVEY, VALIDATE


class TabEntry(NamedTuple):
    """What the window knows of a tab before it is opened."""

    name: str  # as in run files
    caption: str
    explanation: str
    place: str  # of the tab's class, which is imported only when the tab is opened
    others: tuple[str, ...] = ()  # further methods that the tab runs
    has_table: bool = True  # False if it shows results of its own in the place of candidates
    shows_past_runs: bool = True

    def tab_class(self) -> type[MethodTab]:
        return resolve_name(self.place)


TABS = (
    TabEntry(
        MINE.name,
        "Class",
        "Find the axioms, the shapes and the definition of the selected classes.",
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
        "Test an axiom that you type, or those of a file.",
        "desktop.methods.score_tab:ScoreTab",
    ),
    TabEntry(
        VALIDATE.name,
        "Validate",
        "Judge a shapes graph, or list the data that looks wrong.",
        "desktop.validate.tab:ValidateTab",
        has_table=False,
        shows_past_runs=False,
    ),
    TabEntry(
        CHECK.name,
        "Check",
        "Count the ontology's axioms and shapes, and see what broke since the data changed.",
        "desktop.changes.check_tab:CheckTab",
        has_table=False,
    ),
)


TAB_KEY = "tab"  # among the settings of a run that a tab made with another tab's method
_TAB_OF_METHOD = {name: tab.name for tab in TABS for name in (tab.name, *tab.others)}


def tab_that_made(run: Run) -> str | None:
    """Return the name of the tab that makes such a run, unless its method is unknown."""
    return _TAB_OF_METHOD.get(str(run.settings.get(TAB_KEY, run.method)))


def tab_that_shows(run: Run) -> str:
    """Return the name of the tab that lists a run's candidates.

    The Validate tab has no table, so the first tab shows its runs, and those of unknown methods.
    """
    maker = tab_that_made(run)
    return next(
        (tab.name for tab in TABS if tab.name == maker and tab.shows_past_runs), TABS[0].name
    )
