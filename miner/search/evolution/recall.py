"""How many of a language's acceptable phenotypes a run has met (Felin 2024, section 5.5.1)."""

from collections.abc import Mapping
from random import Random
from typing import Any, NamedTuple

from miner.evidence.sufficiency import wilson_bounds
from miner.search.evolution.grammars.language import Phenotype
from miner.search.evolution.search_space import Subspace

SAMPLE_SIZE = 4_161  # Cochran's formula, for a margin of 2% with a confidence of 99%


class Recall(NamedTuple):
    language: int  # its size
    sample: int
    acceptable: int  # in the sample
    found: int  # acceptable phenotypes that the run has met

    @property
    def estimate(self) -> float | None:
        return self._of(self.acceptable / self.sample) if self.acceptable else None

    @property
    def interval(self) -> tuple[float, float]:
        """At 95%. Where few are acceptable, it is far wider than the margin suggests."""
        low, high = wilson_bounds(self.acceptable, self.sample)
        return self._of(float(high)), self._of(float(low)) if self.acceptable else 1.0

    def __str__(self) -> str:
        if self.sample == self.language:
            return "Recall 100%: all that the grammar can write was tried."
        low, high = (f"{100 * one:.3g}%" for one in self.interval)
        basis = f"{self.acceptable:,} of {self.sample:,} random candidates are acceptable"
        if self.estimate is None:
            return f"Recall is unknown: {basis}."
        return f"Recall about {100 * self.estimate:.3g}% ({low} to {high}): {basis}."

    def _of(self, share: float) -> float:
        return min(1.0, self.found / (share * self.language))


def recall_from_json(stored: Any) -> Recall | None:
    numbers = [stored.get(name) for name in Recall._fields] if isinstance(stored, Mapping) else []
    if not numbers or not all(isinstance(one, int) and 0 <= one <= 10**300 for one in numbers):
        return None
    recall = Recall._make(numbers)
    return (
        recall if recall.acceptable <= recall.sample and recall.sample * recall.language else None
    )


def uniform_sample(subspaces: list[Subspace], random: Random) -> list[Phenotype]:
    """Every phenotype has the same chance, which a random derivation does not give it."""
    drawn = random.choices(subspaces, [one.size for one in subspaces], k=SAMPLE_SIZE)
    return [
        Phenotype(one.form, tuple(random.choice(domain.values) for domain in one.domains))
        for one in drawn
    ]
