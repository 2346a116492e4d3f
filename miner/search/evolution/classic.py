"""Classic search: Algorithm 4 of the thesis, made to end."""

from collections.abc import Iterator, Sequence
from random import Random

from miner.jobs import Job
from miner.search.evolution.genetics import Genetics, select
from miner.search.evolution.population import Breeder, Chromosome, Individual, Offspring, Score
from miner.search.evolution.search_space import SearchSpace
from miner.search.evolution.settings import EvolutionSettings

_MATINGS_FOR_EACH = 3
_IMMIGRANTS_FOR_EACH = 5


class ClassicSearch(Breeder):
    """Breeds chromosomes by selection, crossover and mutation, and ranks them by fitness alone."""

    def __init__(self, space: SearchSpace, settings: EvolutionSettings, random: Random) -> None:
        self._space = space
        self._settings = settings
        self._random = random
        self._genetics = Genetics(space.language, settings, random)

    def merit(self, score: Score) -> tuple[float, ...]:
        return (score.fitness,)

    def breed(
        self,
        ranked: Sequence[Individual],
        elite: Sequence[Individual],
        count: int,
        room: int,
        job: Job,
    ) -> list[Offspring]:
        present = {individual.genes.phenotype for individual in elite}
        offspring: list[Offspring] = []
        for chromosome, crossed, mutated in self._chromosomes(ranked, count):
            job.check()
            phenotype = self._genetics.express(chromosome)
            phenotype = phenotype and self._space.narrowed(phenotype)
            if phenotype and phenotype not in present:
                present.add(phenotype)
                offspring.append(Offspring(phenotype, chromosome, crossed, mutated))
                if len(offspring) == count:
                    break
        return offspring

    def _chromosomes(
        self, ranked: Sequence[Individual], count: int
    ) -> Iterator[tuple[Chromosome, bool, bool]]:
        """Yield children, and then random chromosomes in case too few of those are distinct.

        Each comes with whether it was crossed, and whether it was mutated.
        """
        genetics, chance = self._genetics, self._random.random
        if len(ranked) > 1:
            places = select(
                [member.score.fitness for member in ranked], self._settings, self._random
            )
            parents = [ranked[place].genes.chromosome for place in places]
            for _ in range(count * _MATINGS_FOR_EACH):
                first = parents[int(chance() * len(parents))]
                second = parents[int(chance() * len(parents))]
                if first is not second:
                    for child in genetics.cross(first, second):
                        mutant = genetics.mutate(child)
                        yield mutant, child not in (first, second), mutant != child
        for _ in range(count * _IMMIGRANTS_FOR_EACH):
            yield genetics.random_chromosome(), False, False
