"""A run of evolution, which can be stopped and then continued."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from random import Random
from typing import NamedTuple

from miner.errors import EndpointError, InputError
from miner.evidence.dataset import Dataset
from miner.evidence.extract import Extract
from miner.evidence.local import LocalDataset
from miner.jobs import Cancelled, Job, Subjob
from miner.model.candidates import Candidate, Review, Statement, Tolerance, Worth
from miner.search.evolution.checkpoint import Checkpoint, Codes
from miner.search.evolution.classic import ClassicSearch
from miner.search.evolution.conditions import Operator
from miner.search.evolution.enumeration import Enumeration
from miner.search.evolution.evaluation import Critic, Evaluation
from miner.search.evolution.grammars.preparation import PreparedGrammar
from miner.search.evolution.guidance.guided import GuidedSearch
from miner.search.evolution.population import (
    Breeder,
    Generation,
    Individual,
    Offspring,
    Score,
    Trail,
    summarise,
)
from miner.search.evolution.pruning import Pruner
from miner.search.evolution.recall import Recall, uniform_sample
from miner.search.evolution.search_space import SearchSpace
from miner.search.evolution.settings import EvolutionSettings, Search
from miner.search.evolution.stopping import StopReason

_DEEPEST_EXTRACT = 3
_PATIENCE = 25  # generations
_LEAST_NEW_SHARE = 0.02
_PATIENCE_AFTER_SCANS = 5  # generations


class Step(NamedTuple):
    """What a run yields after each generation."""

    generation: Generation  # repeats its number if the effort had cut it short
    kept: list[Candidate]  # those first met in it


class Earlier(NamedTuple):
    """A stored run, to go on from."""

    checkpoint: Checkpoint
    candidates: Sequence[Candidate]
    generations: Sequence[Generation]


class Evolution:
    """A search of a grammar's language, which can be run for more effort again and again.

    Continuing gives what one run with the whole effort would have, short of enumeration.
    """

    def __init__(
        self,
        grammar: PreparedGrammar,
        data: Dataset,
        settings: EvolutionSettings,
        tolerance: Tolerance,
        critic_of: Callable[[LocalDataset], Critic],
        job: Job,
        earlier: Earlier | None = None,
    ) -> None:
        self._settings = settings
        self._space = space = SearchSpace(grammar.language, grammar.templates, settings.classes)
        self._size = space.size()
        if self._size == 0:
            raise InputError(
                "nothing that the grammar writes is about a chosen class that has instances"
            )
        *_, (_, local) = data.extracts(self._extract(grammar), job)
        self._pruner = Pruner(data.whole, tolerance) if data.whole else None
        self._evaluation_by = partial(Evaluation, space, data, local, tolerance)
        self._evaluation = self._evaluation_by(critic_of(local.whole or LocalDataset(local.typed)))
        self._codes = Codes(grammar.language, data.whole)
        self._trail = Trail()
        self._parents: list[Individual] = []  # the last whole generation, best first
        self._elite: list[Individual] = []
        self._offspring: list[Offspring] | None = None  # bred, but not yet all evaluated
        self._population: list[Individual] = []
        self._whole_generations = 0
        self.generations: list[Generation] = []
        self.stop_reason: StopReason | None = None  # None until `run` has ended
        self._covered_earlier = earlier.checkpoint.evaluations if earlier else 0
        if earlier:
            self._restore(earlier, job)
        scores = self._evaluation.scores
        random = Random(f"{settings.seed} {len(scores)}" if earlier else settings.seed)
        self._breeder: Breeder
        if settings.search == Search.CLASSIC:
            self._breeder = ClassicSearch(space, settings, random)
        elif earlier and earlier.checkpoint.enumerates:
            self._breeder = Enumeration(space, self._pruner, scores)
        else:
            self._breeder = GuidedSearch(
                space, local, tolerance.error_rate, scores, self._trail, random
            )

    @property
    def evaluations(self) -> int:
        """The effort that has been spent."""
        if not isinstance(self._breeder, Enumeration):
            return len(self._evaluation.scores) + len(self._trail.visited)
        return max(self._breeder.covered, self._covered_earlier, len(self._evaluation.scores))

    @property
    def is_exhausted(self) -> bool:
        """Whether every phenotype of the language has been met or ruled out."""
        if self._breeder.is_spent() and self._offspring is None:
            return True
        return len(self._evaluation.scores) == self._size

    @property
    def accepted(self) -> list[Candidate]:
        return [candidate for candidate in self.kept if candidate.accepted]

    @property
    def kept(self) -> list[Candidate]:
        """The accepted candidates, and those with too many exceptions whose shape is of worth."""
        return self._evaluation.kept

    def runners_up(self) -> list[Candidate]:
        """Return the best of the population that are not kept, but have some fitness."""
        scores = (member.score for member in self._population[: self._settings.population])
        scored = (score.candidate for score in scores if score.candidate and not score.worth)
        rejected = (candidate for candidate in scored if not candidate.accepted)
        return list(map(self._evaluation.with_shape, rejected))

    def elite(self) -> set[Statement]:
        best = self._breeder.elite(self._population, self._settings.elite_size)
        return {member.score.candidate.statement for member in best if member.score.candidate}

    def candidates(self) -> list[Candidate]:
        """Return all that are kept, and the runners-up, with the elite marked."""
        elite = self.elite()
        return [
            replace(candidate, elite=True) if candidate.statement in elite else candidate
            for candidate in (*self.kept, *self.runners_up())
        ]

    def checkpoint(self) -> Checkpoint | None:
        """Return the state to continue from, or None if nothing is left to try.

        It is quick enough to take after each generation.
        """
        if self.is_exhausted:
            return None
        code, trail = self._codes.of, self._trail
        return Checkpoint(
            self._codes.fingerprint,
            self.evaluations,
            isinstance(self._breeder, Enumeration),
            self._codes.lists(self._evaluation.scores, trail.visited, trail.drafted),
            [
                (code(member.genes.phenotype), member.genes.chromosome)
                for member in self._population[: self._settings.population]
            ],
        )

    def recall(self, job: Job) -> Recall | None:
        """Estimate from a random sample what share of the acceptable phenotypes was met.

        The sample is no part of the search: it costs no effort, and adds no candidate.
        """
        if self._size is None or (subspaces := self._space.subspaces()) is None:
            job.warn("Recall cannot be estimated: the grammar is too varied to sample evenly.")
            return None

        def acceptable(scores: Iterable[Score]) -> int:
            return sum(bool(score.candidate and score.candidate.accepted) for score in scores)

        found = acceptable(self._evaluation.scores.values())
        if self.evaluations >= self._size:
            return Recall(self._size, self._size, found, found)
        sample = uniform_sample(subspaces, Random(f"recall {self._settings.seed}"))
        evaluation = self._evaluation_by(lambda _: Worth())
        job.progress("Estimating recall")
        evaluation.evaluate(list(dict.fromkeys(sample)), job)
        hits = acceptable(evaluation.scores[phenotype] for phenotype in sample)
        return Recall(self._size, len(sample), hits, found)

    def run(self, effort: int, seconds: float | None, job: Job) -> Iterator[Step]:
        """Go on until `effort` evaluations in all, or for `seconds` more."""
        replace(self._settings, effort=effort, time=seconds)  # checks them
        self.stop_reason = None
        try:
            self.stop_reason = yield from self._steps(effort, seconds, job)
        except Cancelled:
            self.stop_reason = StopReason.STOPPED
            raise
        except EndpointError:
            self.stop_reason = StopReason.ENDPOINT_FAILED
            raise
        self._warn_of_gaps(job)

    def _steps(
        self, effort: int, seconds: float | None, job: Job
    ) -> Generator[Step, None, StopReason]:
        """Yield each generation, and return why there are no more."""
        timed = Subjob(job, seconds) if seconds else job
        covers = self._size is not None and effort >= self._size
        if covers and isinstance(self._breeder, GuidedSearch) and not self.is_exhausted:
            self._breeder = Enumeration(self._space, self._pruner, self._evaluation.scores)
            self._offspring = None
        enumerates, first = isinstance(self._breeder, Enumeration), len(self.generations)
        while not self.is_exhausted and (enumerates or self.evaluations < effort):
            job.progress("Evolving", self.evaluations, min(effort, self._size or effort))
            before = len(self.kept)
            try:
                timed.check()
                self._advance(effort, timed)
            except Cancelled:
                job.check()
                return StopReason.TIME_UP
            yield Step(self.generations[-1], self.kept[before:])
            if not enumerates and self._has_stalled(self.generations[first:]):
                return StopReason.NOTHING_NEW
        if not self.is_exhausted:
            return StopReason.EFFORT_SPENT
        if enumerates or len(self._evaluation.scores) == self._size:
            return StopReason.LANGUAGE_EXHAUSTED
        return StopReason.NOTHING_NEW  # the grammar writes more, but the data suggests none of it

    def _warn_of_gaps(self, job: Job) -> None:
        if self.is_exhausted and not self._evaluation.scores:
            job.warn("The data suggests no statement of this grammar, so none was tried.")
        if faulty := self._evaluation.faulty:
            job.warn(f"{faulty:,} candidates were faulty and were not scored.")
        if unfinished := self._evaluation.unfinished:
            job.warn(f"The endpoint did not finish {unfinished:,} counts; they were not scored.")

    def _restore(self, earlier: Earlier, job: Job) -> None:
        """Take up a stored run. Only its last population is counted again."""
        checkpoint, evaluation = earlier.checkpoint, self._evaluation
        if checkpoint.fingerprint != self._codes.fingerprint:
            raise InputError(
                "the run cannot be continued: the data or the class hierarchy has changed since"
            )
        job.progress("Taking up the earlier run")
        population = self._codes.population(checkpoint.population)
        evaluation.evaluate([genes.phenotype for genes in population], job)
        met, self._trail.visited, self._trail.drafted = (
            list(map(self._codes.phenotype, job.stoppable(codes[:count])))
            for codes, count in checkpoint.lists.values()
        )
        known = {
            candidate.statement: replace(candidate, elite=False, review=Review())
            for candidate in earlier.candidates
        }
        evaluation.evaluate(
            [phenotype for phenotype in met if phenotype not in evaluation.scores], job, known
        )
        self._population = [
            Individual(genes, evaluation.scores[genes.phenotype]) for genes in population
        ]
        self._parents = self._population
        self.generations = list(earlier.generations)
        self._whole_generations = len(self.generations)

    def _advance(self, effort: int, job: Job) -> None:
        """Breed a generation, or go on with one that was cut short, as far as effort allows."""
        scores, batch_size = self._evaluation.scores, self._evaluation.batch_size
        if self._offspring is None:
            self._elite = self._breeder.elite(self._parents, self._settings.elite_size)
            wanted = self._settings.population - len(self._elite)
            self._offspring = self._breeder.breed(
                self._parents, self._elite, wanted, effort - self.evaluations, job
            )
        unmet = [child.phenotype for child in self._offspring if child.phenotype not in scores]
        is_free = isinstance(self._breeder, Enumeration)  # it began only as the effort covered it
        affordable = unmet if is_free else unmet[: max(0, effort - self.evaluations)]
        for start in range(0, len(affordable), batch_size):
            self._evaluation.evaluate(affordable[start : start + batch_size], job)
        born = [child for child in self._offspring if child.phenotype in scores]
        self._population = self._survivors(born)
        number = self._whole_generations + 1
        totals = self.evaluations, self._evaluation.accepted, self._evaluation.recommended
        summary = summarise(self._population, self._parents, number, *totals, born)
        self.generations[number - 1 :] = [summary]
        if len(affordable) == len(unmet):
            self._parents, self._offspring, self._whole_generations = self._population, None, number

    def _survivors(self, born: Sequence[Offspring]) -> list[Individual]:
        """Return the next population, the best first."""
        children = [Individual(child, self._evaluation.scores[child.phenotype]) for child in born]
        # Phenotypes that mean the same share their score, and only one of them lives.
        living = {member.score: member for member in (*children, *self._elite)}
        for parent in self._parents:  # the best parents take the places left open
            if len(living) < self._settings.population:
                living.setdefault(parent.score, parent)
        merit = self._breeder.merit
        return sorted(living.values(), key=lambda member: merit(member.score), reverse=True)

    def _has_stalled(self, generations: list[Generation]) -> bool:
        """Tell whether the latest generations met hardly anything new.

        Once the rules of a grammar are all scanned, only finds count as new.
        """
        if len(generations) > _PATIENCE_AFTER_SCANS and self._breeder.has_scanned_all():
            finds = generations[-1].recommended
            gained = finds - generations[-1 - _PATIENCE_AFTER_SCANS].recommended
            if gained < finds * _LEAST_NEW_SHARE:
                return True
        if len(generations) <= _PATIENCE:
            return False
        new = generations[-1].evaluations - generations[-1 - _PATIENCE].evaluations
        return new < _PATIENCE * self._settings.population * _LEAST_NEW_SHARE

    def _extract(self, grammar: PreparedGrammar) -> Extract:
        """Return the part of the data to search, as deep as the phenotypes look.

        It has only the chosen classes, if their instances are the only trials.
        """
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
