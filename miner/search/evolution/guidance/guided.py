"""Guided search: every new phenotype is made to hold for an example from the data."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import log1p
from random import Random

from miner.evidence.local import LocalDataset
from miner.jobs import Job
from miner.model.terms import Term
from miner.search.evolution.grammars.language import Phenotype, slots_of, subtree_end
from miner.search.evolution.guidance.contrasts import Contrasts
from miner.search.evolution.guidance.slot_filling import OPEN, Draft, SlotFiller
from miner.search.evolution.guidance.waiting_list import WaitingList
from miner.search.evolution.population import Breeder, Individual, Offspring, Score, Trail
from miner.search.evolution.search_space import SearchSpace

_DRAFTS_FOR_EACH, _MOST_DRAFTS_FOR_EACH = 1.1, 2
_BLIND_DRAWS_FOR_EACH = 3
_MUTANT_SHARE = 0.2
_REGROWN_SHARE = 0.3  # of mutants: those that get a new subtree, not only a new term
_WORTHLESS_WEIGHT = 0.05
_LEAST_GUIDED_SHARE = 0.25


class GuidedSearch(Breeder):
    """The breeder that drafts phenotypes from the data, and proposes the most promising.

    Conditional axioms are drafted by `Contrasts`, and all else by a `SlotFiller`.
    """

    def __init__(
        self,
        space: SearchSpace,
        data: LocalDataset,
        error_rate: float,
        scores: Mapping[Phenotype, Score],
        trail: Trail,
        random: Random,
    ) -> None:
        self._space = space
        self._language = space.language
        self._scores = scores
        self._taken = set(scores)  # evaluated, or waiting to be
        self._filler = SlotFiller(data.typed, self._taken, random)
        self._contrasts = Contrasts(space, data, error_rate, trail.visited, random)
        self._mutants: set[Phenotype] = set()
        self._waiting = WaitingList()
        self._trail = trail
        for phenotype in trail.drafted:  # of an earlier run, which may not have come to them
            self._queue(Draft(space.of(phenotype.form), list(phenotype.terms), agreement=[1]))
        self._random = random
        self._tries: Counter[tuple[Term, ...]] = Counter()  # for each subject, as a parent
        self._subspaces = space.subspaces()
        self._has_one_form = self._language.form_count() == 1

    def is_spent(self) -> bool:
        subspaces = None if self._waiting.size else self._subspaces
        return subspaces is not None and all(map(self._contrasts.is_spent, subspaces))

    def has_scanned_all(self) -> bool:
        scanned = list(filter(self._contrasts.covers, self._subspaces or ()))
        is_done = bool(scanned) and all(map(self._contrasts.is_spent, scanned))
        return is_done and all(phenotype in self._scores for phenotype in self._trail.drafted)

    def elite(self, ranked: Sequence[Individual], count: int) -> list[Individual]:
        """Take the best of each subject first, so that the largest class cannot fill the elite."""
        seen: Counter[tuple[Term, ...]] = Counter()

        def crowding(individual: Individual) -> tuple[bool, bool, int]:
            seen[individual.score.subject] += 1
            score = individual.score
            return not score.worth, not score.fitness, seen[score.subject]

        return sorted(ranked, key=crowding)[:count]

    def breed(
        self,
        ranked: Sequence[Individual],
        elite: Sequence[Individual],
        count: int,
        room: int,
        job: Job,
    ) -> list[Offspring]:
        self._waiting.learn(self._scores)
        most_visits = len(self._trail.visited) + (room + 1) // 2  # the rest is for what they find
        for made, draft in enumerate(self._drafts(ranked, count * _MOST_DRAFTS_FOR_EACH)):
            job.check()
            if made > count * _DRAFTS_FOR_EACH and self._waiting.size >= count:
                break
            if len(self._trail.visited) >= most_visits:
                break
            for finished in self._finished(draft, job):
                if self._queue(finished) and draft.is_mutant:
                    self._mutants.add(finished.phenotype())
        born = self._waiting.take(count)
        if len(born) < count * _LEAST_GUIDED_SHARE:  # the examples have little left to offer
            born += self._blind_draws(count, count - len(born))
        return [Offspring(phenotype, mutated=phenotype in self._mutants) for phenotype in born]

    def _blind_draws(self, count: int, most: int) -> list[Phenotype]:
        """Return at most so many new random phenotypes, for a generation of `count`."""
        drawn: list[Phenotype] = []
        for _ in range(count * _BLIND_DRAWS_FOR_EACH):
            blind = self._space.narrowed(self._language.draw(self._random))
            is_wanted = blind not in self._taken and len(drawn) < most
            if blind and is_wanted and not self._contrasts.covers(self._space.of(blind.form)):
                self._taken.add(blind)
                drawn.append(blind)
        return drawn

    def _queue(self, draft: Draft) -> bool:
        """Put a draft on the waiting list if it is new, and tell whether it was."""
        phenotype = draft.phenotype()
        if phenotype in self._taken:
            return False
        self._taken.add(phenotype)
        self._waiting.add(draft, phenotype)
        return True

    def _finished(self, draft: Draft, job: Job) -> Sequence[Draft]:
        """Return the drafts without open slots that this one leads to."""
        if not draft.subspace.is_allowed:
            return ()
        if self._contrasts.covers(draft.subspace):
            drafts = self._contrasts.drafts(draft, job)
            self._trail.drafted += [finished.phenotype() for finished in drafts]
            return drafts
        return (draft, *draft.siblings) if self._filler.complete(draft) else ()

    def _drafts(self, ranked: Sequence[Individual], count: int) -> Iterator[Draft]:
        """Yield drafts with open slots: mutants of fit parents, and empty random forms."""
        random = self._random
        fit = [individual for individual in ranked if individual.score.fitness > 0]
        parents = random.choices(fit, list(map(self._parent_weight, fit)), k=count) if fit else []
        subspace = None
        for _ in range(count):
            if parents and random.random() < _MUTANT_SHARE:
                parent = parents.pop()
                self._tries[parent.score.subject] += 1
                yield replace(self._mutant(parent.genes.phenotype), is_mutant=True)
                continue
            if subspace is None or not self._has_one_form:
                subspace = self._space.of(self._language.draw(random).form)
            if self._subspaces and self._contrasts.is_spent(subspace):
                left = [other for other in self._subspaces if not self._contrasts.is_spent(other)]
                if not left:
                    return
                subspace = random.choice(left)
            yield Draft(subspace, [OPEN] * len(subspace.domains))

    def _parent_weight(self, individual: Individual) -> float:
        """Weigh a parent by worth a little, and by novelty much: a subject fades with use."""
        score = individual.score
        quality = 1 + log1p(score.worth) if score.worth else _WORTHLESS_WEIGHT
        parsimony = self._space.of(individual.genes.phenotype.form).parsimony
        return quality * parsimony / (1 + self._tries[score.subject])

    def _mutant(self, parent: Phenotype) -> Draft:
        """Open one slot of the parent, or regrow one of its subtrees."""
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
        """Replace a random subtree of the parent's form by a new one, with open slots."""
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
