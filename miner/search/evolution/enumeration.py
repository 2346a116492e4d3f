"""Going through a whole language, when the effort covers it."""

from collections.abc import Container, Iterator, Sequence
from itertools import product

from miner.jobs import Job
from miner.model.terms import Term
from miner.search.evolution.grammars.language import Phenotype
from miner.search.evolution.population import Breeder, Individual, Offspring
from miner.search.evolution.pruning import Pruner
from miner.search.evolution.search_space import SearchSpace, Subspace

PRUNED_FROM = 5_000  # a smaller subspace is scored one by one, which also shows its near misses
_LARGEST_BATCH = 5_000
_GROWTH = 20  # a batch is this share of what came before, so that the generations stay few


class Enumeration(Breeder):
    """The breeder that proposes every phenotype, one subspace after another."""

    def __init__(
        self, space: SearchSpace, pruner: Pruner | None, met: Container[Phenotype]
    ) -> None:
        self._space = space
        self._pruner = pruner
        self._met = met
        self._forms = space.language.forms()
        self._next: Subspace | None = None
        self._subspace: Subspace | None = None
        # The terms that are left of the subspace, each with how many of it are then done.
        self._members: Iterator[tuple[int, tuple[Term, ...]]] = iter(())
        self._before = 0  # phenotypes in earlier subspaces
        self._proposed = 0
        self.covered = 0  # phenotypes proposed or ruled out
        self.is_finished = False

    def is_spent(self) -> bool:
        return self.is_finished

    def breed(
        self,
        ranked: Sequence[Individual],
        elite: Sequence[Individual],
        count: int,
        room: int,
        job: Job,
    ) -> list[Offspring]:
        count = max(count, min(self._proposed // _GROWTH, _LARGEST_BATCH))
        offspring: list[Offspring] = []
        while not self.is_finished and len(offspring) < count:
            if self._subspace is None:
                # Only an empty batch may be cancelled, or its phenotypes would be lost.
                if not self._begin_subspace(job, may_stop=not offspring):
                    break
                continue
            for done, terms in self._members:
                if (phenotype := Phenotype(self._subspace.form, terms)) not in self._met:
                    offspring.append(Offspring(phenotype))
                    if len(offspring) == count:
                        self.covered = self._before + done
                        break
            else:
                self.covered = self._before = self._before + self._subspace.size
                self._subspace = None
        self._proposed += len(offspring)
        return offspring

    def _begin_subspace(self, job: Job, may_stop: bool) -> bool:
        """Move on to the next subspace, and tell whether that was done.

        Pruning can be cancelled, so it waits for a call that `may_stop`.
        """
        if may_stop:
            job.check()
        if self._next is None:
            if (form := next(self._forms, None)) is None:
                self.is_finished = True
                return False
            self._next = self._space.of(form)
        subspace, members, templates = self._next, None, self._space.templates
        if (
            self._pruner
            and subspace.size >= PRUNED_FROM
            and (template := templates.only(subspace.form))
        ):
            if not may_stop:
                return False
            members = self._pruner.survivors(subspace, template.statement, job)
        every = product(*[domain.values for domain in subspace.domains]) if subspace.size else ()
        self._members = members or enumerate(every, 1)
        self._subspace, self._next = subspace, None
        return True
