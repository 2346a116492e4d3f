"""Chromosomes: their mapping to phenotypes, and the operators of classic search."""

from collections.abc import Sequence
from itertools import accumulate
from random import Random
from typing import NamedTuple

from miner.files.limits import MAX_DERIVATION_STEPS
from miner.search.evolution.grammars.language import (
    Language,
    Nonterminal,
    Phenotype,
    subtree_end,
)
from miner.search.evolution.population import Chromosome
from miner.search.evolution.settings import Crossover, EvolutionSettings, Mutation, Selection

_CODON_BITS = 30
_DRAWS_FOR_LENGTH = 100


class _Subtree(NamedTuple):
    """A subtree of a derivation, as its rule and the span of codons that it reads."""

    rule: Nonterminal
    start: int
    end: int


class Genetics:
    """Makes, reads, crosses and mutates chromosomes, which are lists of numbers called codons."""

    def __init__(self, language: Language, settings: EvolutionSettings, random: Random) -> None:
        self._language = language
        self._settings = settings
        self._random = random
        self.length = max(1, _chromosome_length(language))

    def random_chromosome(self) -> Chromosome:
        return tuple([self._codon() for _ in range(self.length)])

    def express(self, chromosome: Chromosome) -> Phenotype | None:
        """Return the phenotype of a chromosome, or None if its codons run out.

        Each choice is a codon modulo the number of productions.
        """
        codons = iter(chromosome * (1 + self._settings.wraps))

        def choose(rule: Nonterminal, _: int) -> int | None:
            codon = next(codons, None)
            return None if codon is None else codon % rule.choices

        return self._language.derive(choose)

    def cross(self, first: Chromosome, second: Chromosome) -> tuple[Chromosome, Chromosome]:
        kind, random = self._settings.crossover, self._random
        if random.random() >= self._settings.crossover_rate:
            return first, second
        if kind == Crossover.SUBTREE:
            return self._cross_subtrees(first, second)
        if (length := min(len(first), len(second))) < 2:
            return first, second
        cut, end = 1 + int(random.random() * (length - 1)), length
        if kind == Crossover.SWAP and random.random() < 0.5:
            return second[-cut:] + first[cut:], second[:-cut] + first[:cut]
        if kind == Crossover.TWO_POINT and length > 2:
            cut, end = sorted(random.sample(range(1, length), 2))
        return (
            first[:cut] + second[cut:end] + first[end:],
            second[:cut] + first[cut:end] + second[end:],
        )

    def mutate(self, chromosome: Chromosome) -> Chromosome:
        rate, chance = self._settings.mutation_rate, self._random.random
        if self._settings.mutation == Mutation.INT_FLIP:
            return tuple([self._codon() if chance() < rate else codon for codon in chromosome])
        if chance() >= rate:
            return chromosome
        codons, subtrees = self._unwrapped(chromosome)
        if not subtrees:
            return chromosome
        rule, start, end = self._random.choice(subtrees)
        grown: list[int] = []

        def choose(inner: Nonterminal, _: int) -> int:
            grown.append(self._codon())
            return grown[-1] % inner.choices

        if self._language.derive(choose, rule) is None:
            return chromosome
        return (*codons[:start], *grown, *codons[end:])

    def _cross_subtrees(
        self, first: Chromosome, second: Chromosome
    ) -> tuple[Chromosome, Chromosome]:
        (ours, our_trees), (theirs, their_trees) = self._unwrapped(first), self._unwrapped(second)
        shared = {tree.rule for tree in their_trees}
        # Exchanging two whole trees would only give the parents back.
        options = [
            tree
            for tree in our_trees
            if tree.rule in shared and (tree.start, tree.end) != (0, len(ours))
        ]
        if not options:
            return first, second
        given = self._random.choice(options)
        taken = self._random.choice([tree for tree in their_trees if tree.rule is given.rule])
        return (
            ours[: given.start] + theirs[taken.start : taken.end] + ours[given.end :],
            theirs[: taken.start] + ours[given.start : given.end] + theirs[taken.end :],
        )

    def _unwrapped(self, chromosome: Chromosome) -> tuple[Chromosome, list[_Subtree]]:
        """Return the codons as they are read, and the subtrees that read any."""
        if (phenotype := self.express(chromosome)) is None:
            return chromosome, []
        form = phenotype.form
        codons_before = [0, *accumulate(int(step.owner.choices > 1) for step in form)]
        subtrees = [
            _Subtree(step.owner, codons_before[at], codons_before[subtree_end(form, at)])
            for at, step in enumerate(form)
        ]
        codons = (chromosome * (1 + self._settings.wraps))[: codons_before[-1]]
        return codons, [tree for tree in subtrees if tree.end > tree.start]

    def _codon(self) -> int:
        return self._random.getrandbits(_CODON_BITS)


def select(fitness: Sequence[float], settings: EvolutionSettings, random: Random) -> list[int]:
    """Return the places of the parents, in a population that has the fittest first."""
    count = max(2, round(settings.selected * settings.population))
    if settings.selection == Selection.TOURNAMENT:
        rivals = max(1, round(settings.tournament * settings.population))
        return _by_tournament(len(fitness), count, rivals, random)
    floor = min(fitness) if settings.selection == Selection.SCALED else 0.0
    return _by_roulette([value - floor for value in fitness], count, random)


def _by_tournament(size: int, count: int, rivals: int, random: Random) -> list[int]:
    """Return the winners of tournaments among random rivals. A winner takes no further part."""
    left, winners = list(range(size)), []
    for _ in range(min(count, size)):
        # The least of that many uniform numbers from 0 to 1, drawn at once.
        best = 1 - (1 - random.random()) ** (1 / rivals)
        winners.append(left.pop(int(len(left) * best)))
    return winners


def _by_roulette(weights: Sequence[float], count: int, random: Random) -> list[int]:
    """Draw places in proportion to their weights, or evenly if none has any."""
    wheel = list(accumulate(weights))
    if wheel[-1] <= 0:
        return [random.randrange(len(wheel)) for _ in range(count)]
    return random.choices(range(len(wheel)), cum_weights=wheel, k=count)


def _chromosome_length(language: Language) -> int:
    """Return enough codons for every phenotype, or for nearly every one if they are endless."""
    if (most := language.most_choices()) is not None:
        return min(most, MAX_DERIVATION_STEPS)
    random = Random(0)
    forms = (language.draw(random).form for _ in range(_DRAWS_FOR_LENGTH))
    return max(sum(step.owner.choices > 1 for step in form) for form in forms)
