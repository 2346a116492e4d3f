"""Each method, described once for the command line, the API and the window.

Its settings are a frozen dataclass beside its search, which holds the defaults and the checks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from miner.jobs import Job
from miner.model.axioms import Axiom
from miner.model.candidates import Candidate, Tolerance
from miner.model.expressions import Class, OneOf
from miner.search.definitions.settings import DefinitionSettings
from miner.search.patterns.mining import mine
from miner.search.patterns.settings import MiningSettings
from miner.search.survey.surveying import SurveySettings, survey
from miner.syntax.functional.writer import functional
from miner.workflows.running.scoring import score_axioms
from miner.workflows.workspace import Workspace

if TYPE_CHECKING:
    from miner.workflows.running.evolving import EvolutionTask

Settings = TypeVar("Settings")
Found = Candidate | Mapping[str, Any]  # a mapping is more fields of the run


@dataclass(frozen=True)
class Method(Generic[Settings]):
    name: str  # as in run files
    search: Callable[[Settings, Workspace, Tolerance, Job], Iterable[Found]]
    stored: Callable[[Any], Mapping[str, Any]] = asdict  # the settings, as a run file has them


def _mine(
    settings: MiningSettings, workspace: Workspace, _: Tolerance, job: Job
) -> Iterator[Found]:
    return mine(workspace.dataset, settings, job)


def _with_subject(settings: MiningSettings) -> dict[str, Any]:
    subject = settings.subject
    stored = asdict(replace(settings, mined=""))
    del stored["mined"]
    if isinstance(subject, Class):
        return {"mined_class": subject.iri, **stored}
    if isinstance(subject, OneOf):
        return {"nodes": sorted(subject.members), **stored}
    return {"of": functional(subject), **stored}


def _survey(
    settings: SurveySettings, workspace: Workspace, tolerance: Tolerance, job: Job
) -> Iterator[Found]:
    return survey(workspace.dataset, replace(settings, tolerance=tolerance), job)


def _without_tolerance(settings: SurveySettings) -> dict[str, Any]:
    return {name: value for name, value in asdict(settings).items() if name != "tolerance"}


def _evolve(
    task: EvolutionTask, workspace: Workspace, tolerance: Tolerance, job: Job
) -> Iterator[Found]:
    from miner.workflows.running.evolving import evolve  # slow to import

    return evolve(task, workspace, tolerance, job)


def _define(
    settings: DefinitionSettings, workspace: Workspace, _: Tolerance, job: Job
) -> Iterator[Found]:
    from miner.workflows.running.defining import define  # slow to import

    return define(settings, workspace, job)


MINE = Method("mine", _mine, _with_subject)
SURVEY = Method("survey", _survey, _without_tolerance)
EVOLVE = Method("evolve", _evolve, lambda task: task.to_json())
DEFINE = Method("define", _define)
SCORE = Method[Iterable[Axiom]]("score", score_axioms, lambda _: {})
