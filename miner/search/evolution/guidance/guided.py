"""Guided search: every new phenotype is made to hold for an example from the data."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import log1p
from random import Random

from miner.evidence.typed_graph import TypedGraph
from miner.jobs import Job
from miner.model.terms import Term
from miner.search.evolution.grammars.language import Phenotype, slots_of, subtree_end
from miner.search.evolution.guidance.slot_filling import OPEN, Draft, SlotFiller
from miner.search.evolution.guidance.waiting_list import WaitingList
from miner.search.evolution.population import Individual, Offspring, Score
from miner.search.evolution.search_space import SearchSpace

_DRAFTS_FOR_EACH, _MOST_DRAFTS_FOR_EACH = 1.1, 2
_BLIND_DRAWS_FOR_EACH = 3
_MUTANT_SHARE = 0.2
_REGROWN_SHARE = 0.3  # of mutants: those that get a new subtree, not only a new term
_UNACCEPTED_WEIGHT = 0.2
_LEAST_GUIDED_SHARE = 0.25


class GuidedSearch:
    def __init__(
        self,
        space: SearchSpace,
        typed: TypedGraph,
        scores: Mapping[Phenotype, Score],
        random: Random,
    ) -> None:
        self._space = space
        self._language = space.language
        self._scores = scores
        self._taken: set[Phenotype] = set()  # evaluated, or waiting to be
        self._filler = SlotFiller(typed, self._taken, random)
        self._waiting = WaitingList()
        self._random = random
        self._tries: Counter[tuple[Term, ...]] = Counter()  # for each subject, as a parent
        self._has_one_form = self._language.form_count() == 1

    def elite(self, ranked: Sequence[Individual], count: int) -> list[Individual]:
        """The best of each subject first, so that the largest class cannot fill the elite."""
        seen: Counter[tuple[Term, ...]] = Counter()

        def crowding(individual: Individual) -> tuple[bool, int]:
            seen[individual.score.subject] += 1
            return not individual.score.fitness, seen[individual.score.subject]

        return sorted(ranked, key=crowding)[:count]

    def breed(
        self, ranked: Sequence[Individual], elite: Sequence[Individual], count: int, job: Job
    ) -> list[Offspring]:
        self._waiting.learn(self._scores)
        for made, draft in enumerate(self._drafts(ranked, count * _MOST_DRAFTS_FOR_EACH)):
            job.check()
            if made > count * _DRAFTS_FOR_EACH and self._waiting.size >= count:
                break
            if not draft.subspace.is_allowed or not self._filler.complete(draft):
                continue
            for finished in (draft, *draft.siblings):
                if (phenotype := finished.phenotype()) not in self._taken:
                    self._taken.add(phenotype)
                    self._waiting.add(finished, phenotype)
        born = self._waiting.take(count)
        if len(born) < count * _LEAST_GUIDED_SHARE:  # the examples have little left to offer
            for _ in range(count * _BLIND_DRAWS_FOR_EACH):
                blind = self._space.narrowed(self._language.draw(self._random))
                if blind and blind not in self._taken and len(born) < count:
                    self._taken.add(blind)
                    born.append(blind)
        return list(map(Offspring, born))

    def _drafts(self, ranked: Sequence[Individual], count: int) -> Iterator[Draft]:
        random = self._random
        fit = [individual for individual in ranked if individual.score.fitness > 0]
        parents = random.choices(fit, list(map(self._parent_weight, fit)), k=count) if fit else []
        subspace = None
        for _ in range(count):
            if parents and random.random() < _MUTANT_SHARE:
                parent = parents.pop()
                self._tries[parent.score.subject] += 1
                yield self._mutant(parent.genes.phenotype)
                continue
            if subspace is None or not self._has_one_form:
                subspace = self._space.of(self._language.draw(random).form)
            yield Draft(subspace, [OPEN] * len(subspace.domains))

    def _parent_weight(self, individual: Individual) -> float:
        """Fitness counts little and novelty much: a subject fades as it is bred from."""
        score = individual.score
        accepted = score.candidate is not None and score.candidate.accepted
        quality = (1 + log1p(score.fitness)) * (1 if accepted else _UNACCEPTED_WEIGHT)
        parsimony = self._space.of(individual.genes.phenotype.form).parsimony
        return quality * parsimony / (1 + self._tries[score.subject])

    def _mutant(self, parent: Phenotype) -> Draft:
        random, (form, terms) = self._random, parent
        if not self._has_one_form and (not terms or random.random() < _REGROWN_SHARE):
            return self._regrown(parent)
        subspace, draft = self._space.of(form), list(terms)
        if terms:
            opened = int(random.random() * len(terms))
            # A new property has other values, so what was said of the old ones goes too.
            for slot in subspace.within.get(opened, (opened,)):
                draft[slot] = OPEN
        return Draft(subspace, draft)

    def _regrown(self, parent: Phenotype) -> Draft:
        form, terms = parent
        forks = [at for at, step in enumerate(form) if len(step.owner.productions) > 1]
        start = self._random.choice(forks)
        end = subtree_end(form, start)
        grown = self._language.draw(self._random, form[start].owner)
        subspace = self._space.of(form[:start] + grown.form + form[end:])
        before, after = len(slots_of(form[:start])), len(slots_of(form[:end]))
        draft = [*terms[:before], *[OPEN] * len(grown.terms), *terms[after:]]
        domains = zip(draft, subspace.domains, strict=True)
        return Draft(
            subspace, [term if term in domain.places else OPEN for term, domain in domains]
        )
