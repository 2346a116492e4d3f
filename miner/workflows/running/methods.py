"""Each method, described once for the command line, the API and the window.

A method's settings are a frozen dataclass beside its search, which holds the defaults and the
checks. Code that has only a stored run finds its method with `method_named`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, Protocol, TypeVar

from miner.errors import InputError
from miner.evidence.scoring import judge
from miner.jobs import Job
from miner.model.axioms import Axiom
from miner.model.candidates import Candidate, Counts, Tolerance
from miner.model.expressions import Class, OneOf
from miner.model.shapes import Shape
from miner.search.definitions.settings import DefinitionSettings
from miner.search.patterns.mining import mine
from miner.search.patterns.settings import MiningSettings
from miner.search.survey.surveying import SurveySettings, survey
from miner.syntax.functional.writer import functional
from miner.workflows.running.class_runs import ClassRunSettings, run_on_classes
from miner.workflows.running.scoring import contradicted_first, read_axioms, score_axioms
from miner.workflows.workspace import Workspace

if TYPE_CHECKING:
    from miner.workflows.running.check_runs import CheckSettings
    from miner.workflows.running.evolving import EvolutionTask

Settings = TypeVar("Settings")


class SearchState(Protocol):
    """What a search has to say besides its candidates. Each state replaces the one before.

    It comes after the candidates that it speaks of, so the search may be stopped at any time.
    """

    def run_fields(self) -> Mapping[str, Any]:
        """Return the fields of `Run` that this state sets."""

    def amended(self, candidate: Candidate) -> Candidate:
        """Return the candidate with what has become known of it since it was found."""


Found = Candidate | SearchState


@dataclass(frozen=True)
class Method(Generic[Settings]):
    """A way to find candidates, and all that sets its runs apart from those of the others."""

    name: str  # as in run files
    search: Callable[[Settings, Workspace, Tolerance, Job], Iterable[Found]]
    stored: Callable[[Any], Mapping[str, Any]] = asdict  # the settings, as a run file has them
    # The user names the statements, or asks for one kind only. Review adds none, and keeps their
    # order.
    has_given_statements: bool = False
    # Orders the candidates of a new run, once they are reviewed.
    rank: Callable[[list[Candidate]], list[Candidate]] = list
    # The user wants to see every candidate, and not only the recommended rows.
    shows_all: bool = False
    # It recommends little, so a diagram or a page suggests all that passed its test.
    suggests_passed: bool = False
    # The summary of a run says how many candidates the data contradicts.
    reports_contradicted: bool = False
    # False for statements that the user already has, of which there is nothing to recommend.
    is_reviewed: bool = True
    # The rows that no survey finds are marked, and come first.
    marks_beyond_survey: bool = False


class CountedShapes(NamedTuple):
    """The shapes of a validation with their counts, from which `VALIDATE` makes a run."""

    shapes: Sequence[Shape]
    counts: Sequence[Counts]
    path: Path | None  # of the shapes graph; None for mined shapes


def _mine(
    settings: MiningSettings, workspace: Workspace, _: Tolerance, job: Job
) -> Iterator[Found]:
    return mine(workspace.dataset, settings, job)


def _stored_mining(settings: MiningSettings) -> dict[str, Any]:
    """Return the settings, with the subject under a key that says what kind of subject it is."""
    subject = settings.subject
    stored = asdict(replace(settings, mined=""))
    del stored["mined"]
    if isinstance(subject, Class):
        return {"mined_class": subject.iri, **stored}
    if isinstance(subject, OneOf):
        return {"nodes": sorted(subject.members), **stored}
    return {"of": functional(subject), **stored}


def _stored_class_run(settings: ClassRunSettings) -> dict[str, Any]:
    """Return the settings of its patterns, with the classes in the place of their subject."""
    stored = _stored_mining(replace(settings.mining, mined=settings.classes[0]))
    del stored["mined_class"]
    return {"classes": list(settings.classes), "full": True, **stored}


def _survey(
    settings: SurveySettings, workspace: Workspace, tolerance: Tolerance, job: Job
) -> Iterator[Found]:
    return survey(workspace.dataset, replace(settings, tolerance=tolerance), job)


def _stored_survey(settings: SurveySettings) -> dict[str, Any]:
    """Return the settings without the tolerance, which every run stores by itself."""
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


def _score(
    axioms: Iterable[Axiom] | Path, workspace: Workspace, tolerance: Tolerance, job: Job
) -> Iterator[Found]:
    if isinstance(axioms, Path):
        axioms = read_axioms(axioms, workspace, job)
    return score_axioms(axioms, workspace, tolerance, job)


def _judge_shapes(
    counted: CountedShapes, workspace: Workspace, tolerance: Tolerance, _: Job
) -> Iterable[Found]:
    return judge(counted.shapes, counted.counts, workspace.dataset, tolerance)


def _stored_validation(counted: CountedShapes) -> dict[str, Any]:
    return {"shapes": str(counted.path)} if counted.path else {}


def _check(
    settings: CheckSettings, workspace: Workspace, tolerance: Tolerance, job: Job
) -> Iterator[Found]:
    from miner.workflows.running.check_runs import count_everything  # slow to import

    return count_everything(settings, workspace, tolerance, job)


def _refuse_to_search(*_: object) -> Iterable[Found]:
    raise InputError("this version of Axiomine cannot run that method")


MINE = Method("mine", _mine, _stored_mining)
MINE_IN_FULL = Method(MINE.name, run_on_classes, _stored_class_run)
SURVEY = Method("survey", _survey, _stored_survey)
EVOLVE = Method("evolve", _evolve, lambda task: task.to_json(), marks_beyond_survey=True)
DEFINE = Method("define", _define, has_given_statements=True, shows_all=True)
SCORE = Method(
    "score",
    _score,
    lambda _: {},
    has_given_statements=True,
    shows_all=True,
    suggests_passed=True,
    reports_contradicted=True,
)
SCORE_CONTRADICTED_FIRST = replace(SCORE, rank=contradicted_first)  # for checking many axioms
VALIDATE = Method(
    "validate", _judge_shapes, _stored_validation, has_given_statements=True, suggests_passed=True
)
CHECK = Method(
    "check", _check, lambda _: {}, has_given_statements=True, shows_all=True, is_reviewed=False
)

_METHODS: tuple[Method[Any], ...] = (MINE, SURVEY, EVOLVE, DEFINE, SCORE, VALIDATE, CHECK)
_BY_NAME = {method.name: method for method in _METHODS}


def method_named(name: str) -> Method[Any]:
    """Return the method of a stored run. An unknown one has the defaults, so its run opens."""
    return _BY_NAME.get(name) or Method(name, _refuse_to_search)
