"""A run of evolution, which can be stopped and then continued."""

import time
from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import NamedTuple

from miner.errors import InputError
from miner.evidence.dataset import Dataset
from miner.evidence.extract import Extract
from miner.jobs import Cancelled, Job
from miner.model.candidates import Candidate, Statement, Tolerance
from miner.search.evolution.classic import ClassicSearch
from miner.search.evolution.conditions import Operator
from miner.search.evolution.enumeration import Enumeration
from miner.search.evolution.evaluation import Evaluation
from miner.search.evolution.grammars.preparation import PreparedGrammar
from miner.search.evolution.guidance.guided import GuidedSearch
from miner.search.evolution.population import Breeder, Generation, Individual, Offspring, summarise
from miner.search.evolution.pruning import Pruner
from miner.search.evolution.search_space import SearchSpace
from miner.search.evolution.settings import EvolutionSettings, Search

_DEEPEST_EXTRACT = 3
_PATIENCE = 25  # generations
_LEAST_NEW_SHARE = 0.02


class Step(NamedTuple):
    generation: Generation  # repeats its number if the effort had cut it short
    accepted: list[Candidate]  # those first met in it


class _TimedJob(Job):
    """Passes everything on to a job, and also counts as cancelled once its time is up."""

    def __init__(self, job: Job, seconds: float) -> None:
        super().__init__(lambda step: job.progress(step.message, step.done, step.total), job.warn)
        self._job, self._deadline = job, time.monotonic() + seconds

    def check(self) -> None:
        if self._job.cancelled or time.monotonic() >= self._deadline:
            self.cancel()
        super().check()


class Evolution:
    """Continuing gives what one run with the whole effort would have, short of enumeration."""

    def __init__(
        self,
        grammar: PreparedGrammar,
        data: Dataset,
        settings: EvolutionSettings,
        tolerance: Tolerance,
        job: Job,
    ) -> None:
        self._settings = settings
        self._space = space = SearchSpace(grammar.language, grammar.templates, settings.classes)
        self._size = space.size()
        if self._size == 0:
            raise InputError(
                "no phenotype of the grammar is about a chosen class that has instances"
            )
        *_, (_, local) = data.extracts(self._extract(grammar), job)
        self._pruner = Pruner(data.whole, tolerance) if data.whole else None
        self._evaluation = Evaluation(space, data, local, tolerance)
        random = Random(settings.seed)
        self._breeder: Breeder
        if settings.search == Search.CLASSIC:
            self._breeder = ClassicSearch(space, settings, random)
        else:
            self._breeder = GuidedSearch(space, local.typed, self._evaluation.scores, random)
        self._parents: list[Individual] = []  # the last whole generation, fittest first
        self._elite: list[Individual] = []
        self._offspring: list[Offspring] | None = None  # bred, but not yet all evaluated
        self._population: list[Individual] = []
        self._whole_generations = 0
        self.generations: list[Generation] = []

    @property
    def evaluations(self) -> int:
        covered = self._breeder.covered if isinstance(self._breeder, Enumeration) else 0
        return max(covered, len(self._evaluation.scores))

    @property
    def is_exhausted(self) -> bool:
        """Whether every phenotype of the language has been met or ruled out."""
        if isinstance(self._breeder, Enumeration):
            return self._breeder.is_finished and self._offspring is None
        return self.evaluations == self._size

    @property
    def accepted(self) -> list[Candidate]:
        return self._evaluation.accepted

    def runners_up(self) -> list[Candidate]:
        """The fittest of the present population that are not accepted, but have some fitness."""
        found = (one.score.candidate for one in self._population[: self._settings.population])
        return [self._evaluation.with_shape(one) for one in found if one and not one.accepted]

    def elite(self) -> set[Statement]:
        best = self._breeder.elite(self._population, self._settings.elite_size)
        return {one.score.candidate.statement for one in best if one.score.candidate}

    def candidates(self) -> list[Candidate]:
        """Every accepted one met so far, and the runners-up, with the elite marked."""
        elite, found = self.elite(), [*self.accepted, *self.runners_up()]
        return [replace(one, elite=True) if one.statement in elite else one for one in found]

    def run(self, effort: int, seconds: float | None, job: Job) -> Iterator[Step]:
        """Goes on until `effort` evaluations in all, or for `seconds` more."""
        replace(self._settings, effort=effort, time=seconds)  # checks them
        timed = _TimedJob(job, seconds) if seconds else job
        covers = self._size is not None and effort >= self._size
        if covers and isinstance(self._breeder, GuidedSearch) and not self.is_exhausted:
            self._breeder = Enumeration(self._space, self._pruner, self._evaluation.scores)
            self._offspring = None
        enumerates, first = isinstance(self._breeder, Enumeration), len(self.generations)
        while not self.is_exhausted and (enumerates or self.evaluations < effort):
            job.progress("Evolving", self.evaluations, min(effort, self._size or effort))
            before = len(self.accepted)
            try:
                timed.check()
                self._advance(effort, timed)
            except Cancelled:
                job.check()
                break  # only the time is up
            yield Step(self.generations[-1], self.accepted[before:])
            if not enumerates and self._has_stalled(self.generations[first:]):
                done = f"{self.evaluations:,} evaluations"
                job.warn(f"The search ended after {done}: it meets almost no new phenotypes.")
                break
        if faulty := self._evaluation.faulty:
            job.warn(f"{faulty:,} phenotypes were faulty and got no fitness.")
        if unfinished := self._evaluation.unfinished:
            job.warn(f"The endpoint did not finish {unfinished:,} counts; they got no fitness.")

    def _advance(self, effort: int, job: Job) -> None:
        settings, scores = self._settings, self._evaluation.scores
        if self._offspring is None:
            self._elite = self._breeder.elite(self._parents, settings.elite_size)
            wanted = settings.population - len(self._elite)
            self._offspring = self._breeder.breed(self._parents, self._elite, wanted, job)
        unmet = [one.phenotype for one in self._offspring if one.phenotype not in scores]
        is_free = isinstance(self._breeder, Enumeration)  # it began only as the effort covered it
        affordable = unmet if is_free else unmet[: effort - len(scores)]
        for start in range(0, len(affordable), self._evaluation.batch_size):
            self._evaluation.evaluate(affordable[start : start + self._evaluation.batch_size], job)
        scored = (one for one in self._offspring if one.phenotype in scores)
        born = [Individual(one, scores[one.phenotype]) for one in scored]
        # Phenotypes that mean the same share their score, and only one of them lives.
        living = {one.score: one for one in (*born, *self._elite)}
        for survivor in self._parents:  # the fittest parents take the places left open
            if len(living) < settings.population:
                living.setdefault(survivor.score, survivor)
        self._population = sorted(living.values(), key=lambda one: -one.score.fitness)
        number = self._whole_generations + 1
        self.generations[number - 1 :] = [
            summarise(self._population, self._parents, number, self.evaluations, len(self.accepted))
        ]
        if len(affordable) == len(unmet):
            self._parents, self._offspring, self._whole_generations = self._population, None, number

    def _has_stalled(self, generations: list[Generation]) -> bool:
        if len(generations) <= _PATIENCE:
            return False
        new = generations[-1].evaluations - generations[-1 - _PATIENCE].evaluations
        return new < _PATIENCE * self._settings.population * _LEAST_NEW_SHARE

    def _extract(self, grammar: PreparedGrammar) -> Extract:
        """As deep as the phenotypes look; only the chosen classes, if they are the only trials."""
        seen = [self._space.of(sample.phenotype.form) for sample in grammar.samples]
        depth = max(max(subspace.subject.depth(), subspace.claim.depth()) for subspace in seen)
        by_class = all(
            subspace.subject.operator is Operator.TYPE
            and subspace.claim.operator is not Operator.ELSEWHERE
            for subspace in seen
        )
        return Extract(
            self._settings.classes if by_class else (),
            max(1, min(depth, _DEEPEST_EXTRACT)),
            seed=self._settings.seed,
        )
