"""Individuals, what breeds them, and the figures of one generation."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean, median
from typing import NamedTuple, Protocol, TypeAlias

from miner.jobs import Job
from miner.model.candidates import Candidate
from miner.model.terms import Term
from miner.search.evolution.grammars.language import Phenotype

Chromosome: TypeAlias = tuple[int, ...]


class Offspring(NamedTuple):
    """A phenotype, with how it was bred."""

    phenotype: Phenotype
    chromosome: Chromosome = ()  # only classic search has one
    crossed: bool = False
    mutated: bool = False


@dataclass(eq=False, slots=True)
class Score:
    """The result of evaluating a phenotype, shared by all those with the same meaning.

    A tautology or a faulty phenotype has no candidate.
    """

    subject: tuple[Term, ...]  # the terms that say whom the statement is about
    candidate: Candidate | None = None
    fitness: float = 0.0
    worth: float = 0.0  # what it adds to the ontology, and to the finds before it


class Individual(NamedTuple):
    """A member of a population."""

    genes: Offspring
    score: Score


@dataclass
class Trail:
    """What a search has done that its scores do not show. The lists only grow."""

    visited: list[Phenotype] = field(default_factory=list)  # one of each context that was scanned
    drafted: list[Phenotype] = field(default_factory=list)  # what the scans proposed


class Breeder(Protocol):
    """A way to make the next generation: classic search, guided search or enumeration."""

    def merit(self, score: Score) -> tuple[float, ...]:
        """Return the key that ranks a population."""
        return score.worth, score.fitness

    def is_spent(self) -> bool:
        """Tell whether it knows that it has nothing left to propose."""
        return False

    def has_scanned_all(self) -> bool:
        """Tell whether the grammar writes rules, and all that the data suggests have been tried."""
        return False

    def elite(self, ranked: Sequence[Individual], count: int) -> list[Individual]:
        """Return those that survive unchanged, of a population with the best first."""
        return list(ranked[:count])

    def breed(
        self,
        ranked: Sequence[Individual],
        elite: Sequence[Individual],
        count: int,
        room: int,
        job: Job,
    ) -> list[Offspring]:
        """Return about `count` distinct phenotypes outside the elite, or fewer if they run out.

        `room` is the effort that is left.
        """


class Generation(NamedTuple):
    """The figures of one generation, as the charts show them and a run file keeps them."""

    generation: int
    evaluations: int  # so far
    best: float
    mean: float
    median: float
    development: float  # the share of individuals that the generation before did not have
    diversity: float  # distinct subjects for each individual; phenotypes are always distinct
    nonzero: int  # individuals with a fitness above zero
    accepted: int  # so far
    recommended: int = 0  # so far: finds that pass every rule of review
    crossovers: int = 0  # offspring of this generation that were crossed
    mutations: int = 0


def summarise(
    population: Sequence[Individual],
    previous: Sequence[Individual],
    number: int,
    evaluations: int,
    accepted: int,
    recommended: int,
    offspring: Sequence[Offspring],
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
        recommended,
        sum(child.crossed for child in offspring),
        sum(child.mutated for child in offspring),
    )
