"""The run on a class: its patterns, its survey and its definition, as one list."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import inf

from miner.evidence.extract import Extract
from miner.evidence.sufficiency import passes
from miner.graph.endpoint.faults import QueryFailed
from miner.jobs import Job, Subjob, TimeIsUp
from miner.model.candidates import Candidate, Statement, Status, Tolerance
from miner.model.terms import Term
from miner.search.patterns.mining import mine
from miner.search.patterns.settings import MiningSettings
from miner.syntax.quantities import counted
from miner.workflows.workspace import Workspace

_TIME_CAPS_FOR_PROPERTIES = 4  # a server's time for all the axioms of a class's properties


@dataclass(frozen=True)
class ClassRunSettings:
    """The classes to run on. `mining` is used for the patterns of each, in place of its subject."""

    classes: tuple[Term, ...]
    mining: MiningSettings


def run_on_classes(
    settings: ClassRunSettings, workspace: Workspace, tolerance: Tolerance, job: Job
) -> Iterator[Candidate]:
    """Yield the patterns, then what a survey finds, then the definitions; no statement twice."""
    return _ClassRun(settings, workspace, tolerance, job).candidates()


class _ClassRun:
    """One run, which remembers what it has found."""

    def __init__(
        self, settings: ClassRunSettings, workspace: Workspace, tolerance: Tolerance, job: Job
    ) -> None:
        self._classes, self._mining = settings.classes, settings.mining
        self._workspace, self._data = workspace, workspace.dataset
        self._tolerance, self._job = tolerance, job
        self._found: set[Statement] = set()
        self._uncounted = 0

    def candidates(self) -> Iterator[Candidate]:
        for term in self._classes:
            yield from self._new(mine(self._data, replace(self._mining, mined=term), self._job))
        self._warn_of_small_classes()
        left_out = []
        try:
            yield from self._new(self._telling(self._surveyed()))
        except TimeIsUp:
            left_out.append("some axioms of properties, which take the server too long")
        except QueryFailed as error:
            left_out.append(f"the survey, as the server could not give its sample ({error})")
        if self._uncounted:
            left_out.append(f"{counted(self._uncounted, 'candidate')} that could not be counted")
        if self._data.whole:
            yield from self._new(self._definitions())
        else:
            left_out.append("the definition, which needs the graph downloaded")
        if left_out:
            self._job.warn(f"Left out: {'; '.join(left_out)}.")

    def _warn_of_small_classes(self) -> None:
        """Say why a class will get no recommendation of its own, which its list cannot show."""
        if not (whole := self._data.whole):
            return
        sizes = {term: len(whole.typed.instances(term)) for term in self._classes}
        small = [
            f"{self._workspace.names.label(term)} ({size})"
            for term, size in sizes.items()
            if size and not passes(size, size, self._tolerance.error_rate)
        ]
        if small:
            self._job.warn(
                f"Too few instances to recommend what they share: {', '.join(small)}."
                " Look among the hidden candidates, or try a wider class."
            )

    def _new(self, candidates: Iterable[Candidate]) -> Iterator[Candidate]:
        for candidate in candidates:
            if candidate.statement not in self._found:
                self._found.add(candidate.statement)
                yield candidate

    def _telling(self, candidates: Iterable[Candidate]) -> Iterator[Candidate]:
        """Leave out what would only crowd a row: the uncounted, and what the ontology entails."""
        reviewer = self._workspace.reviewer(self._tolerance)
        for candidate in candidates:
            if not candidate.counts.known:
                self._uncounted += 1
            elif reviewer.with_status(candidate).review.status != Status.ENTAILED:
                yield candidate

    def _surveyed(self) -> Iterator[Candidate]:
        from miner.search.survey.of_classes import ClassSurvey  # slow to import

        mining, is_local = self._mining, self._data.whole is not None
        wanted = Extract(
            self._classes,
            sample=None if is_local else mining.sample,  # an index is surveyed as quickly whole
            sampling=mining.sampling,
            seed=mining.seed,
            ignored=mining.ignored,
        )
        survey = ClassSurvey(self._data, wanted, self._tolerance, self._job)
        yield from survey.of_classes(self._job)
        seconds = inf if is_local else _TIME_CAPS_FOR_PROPERTIES * self._workspace.source.time_cap
        yield from survey.of_properties(Subjob(self._job, seconds))

    def _definitions(self) -> Iterator[Candidate]:
        from miner.workflows.running.defining import flawless_definitions  # slow to import

        return flawless_definitions(self._classes, self._mining, self._workspace, self._job)
