"""Individuals, what breeds them, and the figures of one generation."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import NamedTuple, Protocol, TypeAlias

from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.model.terms import Term
from miner.search.evolution.grammars.language import Phenotype

Chromosome: TypeAlias = tuple[int, ...]


class Offspring(NamedTuple):
    phenotype: Phenotype
    chromosome: Chromosome = ()  # only classic search has one


@dataclass(eq=False, slots=True)
class Score:
    """Shared by all phenotypes with one meaning. A tautology or a faulty one has no candidate."""

    subject: tuple[Term, ...]  # the terms that say whom the statement is about
    candidate: Candidate | None = None
    fitness: float = 0.0


class Individual(NamedTuple):
    genes: Offspring
    score: Score


class Breeder(Protocol):
    def elite(self, ranked: Sequence[Individual], count: int) -> list[Individual]:
        """Those that survive unchanged, of a population with the fittest first."""
        return list(ranked[:count])

    def breed(
        self, ranked: Sequence[Individual], elite: Sequence[Individual], count: int, job: Job
    ) -> list[Offspring]:
        """About `count` distinct phenotypes that are not in the elite; fewer if they run out."""


class Generation(NamedTuple):
    generation: int
    evaluations: int  # so far
    best: float
    mean: float
    median: float
    development: float  # the share of individuals that the generation before did not have
    diversity: float  # distinct subjects for each individual; phenotypes are always distinct
    nonzero: int  # individuals with a fitness above zero
    accepted: int  # so far


def summarise(
    population: Sequence[Individual],
    previous: Sequence[Individual],
    number: int,
    evaluations: int,
    accepted: int,
) -> Generation:
    scores = [individual.score for individual in population]
    fitness = [score.fitness for score in scores] or [0.0]
    newcomers = set(scores) - {individual.score for individual in previous}
    return Generation(
        number,
        evaluations,
        max(fitness),
        fmean(fitness),
        median(fitness),
        len(newcomers) / len(fitness),
        len({score.subject for score in scores}) / len(fitness),
        sum(value > 0 for value in fitness),
        accepted,
    )
