"""The methods that have a tab."""

from collections.abc import Collection
from pkgutil import resolve_name
from typing import NamedTuple

from desktop.methods.method_tab import MethodTab


class Method(NamedTuple):
    name: str  # as in run files
    caption: str
    explanation: str
    place: str  # of the tab's class, which is imported only when the tab is opened

    def tab_class(self) -> type[MethodTab]:
        return resolve_name(self.place)


METHODS = (
    Method(
        "mine",
        "Class",
        "Find what the instances of one class have in common.",
        "desktop.methods.class_tab:ClassTab",
    ),
    Method(
        "survey",
        "Survey",
        "Find the axioms and shapes of the whole graph.",
        "desktop.methods.survey_tab:SurveyTab",
    ),
    Method(
        "evolve",
        "Evolve",
        "Search the axioms or shapes that a grammar describes.",
        "desktop.evolve.tab:EvolveTab",
    ),
    Method(
        "score",
        "Score",
        "Test an axiom that you type, or the whole ontology.",
        "desktop.methods.score_tab:ScoreTab",
    ),
    Method(
        "validate",
        "Validate",
        "Judge a shapes graph, tolerating errors.",
        "desktop.validate.tab:ValidateTab",
    ),
)


def load_tabs(names: Collection[str]) -> None:
    """Call it in a worker, so that the window need not wait for the libraries of these tabs."""
    for method in METHODS:
        if method.name in names:
            method.tab_class()
