"""Deciding which drafts are worth an evaluation, by how their kind has fared so far."""

from collections import deque
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from math import log1p, prod

from miner.search.evolution.grammars.language import Phenotype
from miner.search.evolution.guidance.slot_filling import Draft
from miner.search.evolution.population import Score

_AGREEMENT_STEPS = 8
_LARGEST_SHARE = 0.25  # of one generation, for one kind


@dataclass(slots=True)
class _Bucket:
    """The drafts of one kind, and what that kind has earned.

    It starts as if one draft had been tried, and had earned its examples' agreement.
    """

    parsimony: float
    reward: float
    tried: int = 1
    waiting: deque[Phenotype] = field(default_factory=deque)


class WaitingList:
    """A queue of drafts, in which the kinds that have earned most go first.

    Drafts are of one kind if they have one form, and their examples agreed about as much. Learning
    what each kind yields spares knowing how a form is counted or what is tolerated.
    """

    def __init__(self) -> None:
        self._kinds: dict[Hashable, _Bucket] = {}
        self._under_way: list[tuple[Phenotype, _Bucket]] = []
        self.size = 0

    def add(self, draft: Draft, phenotype: Phenotype) -> None:
        repeats_a_term = len(set(draft.terms)) < len(draft.terms)  # as most tautologies do
        steps = [int(share * _AGREEMENT_STEPS) for share in draft.agreement]
        key = (draft.subspace, draft.examples, repeats_a_term, *steps)
        if (kind := self._kinds.get(key)) is None:
            parsimony = draft.subspace.parsimony
            kind = self._kinds[key] = _Bucket(parsimony, prod(draft.agreement) * parsimony)
        kind.waiting.append(phenotype)
        self.size += 1

    def learn(self, scores: Mapping[Phenotype, Score]) -> None:
        """Reward each kind by the scores of its drafts that were taken last."""
        for phenotype, kind in self._under_way:
            score = scores[phenotype]
            kind.tried += 1
            if score.worth:
                kind.reward += (1 + log1p(score.worth)) * kind.parsimony
        self._under_way = []

    def take(self, count: int) -> list[Phenotype]:
        """Take the best drafts. One kind gets over its share only if the others run out."""
        kinds = [kind for kind in self._kinds.values() if kind.waiting]
        kinds.sort(key=lambda kind: -kind.reward / kind.tried)
        taken = self._under_way
        for most in (int(count * _LARGEST_SHARE), count):
            for kind in kinds:
                if len(taken) == count:
                    break
                share = min(most, count - len(taken), len(kind.waiting))
                taken += [(kind.waiting.popleft(), kind) for _ in range(share)]
        self.size -= len(taken)
        return [phenotype for phenotype, _ in taken]
