"""How many of a language's acceptable phenotypes a run has met (Felin 2024, section 5.5.1)."""

from collections.abc import Mapping
from random import Random
from typing import Any, NamedTuple

from miner.evidence.sufficiency import wilson_bounds
from miner.search.evolution.grammars.language import Phenotype
from miner.search.evolution.search_space import Subspace

SAMPLE_SIZE = 4_161  # Cochran's formula, for a margin of 2% with a confidence of 99%
_LARGEST_STORED = 10**300  # so that it can be turned into a float


class Recall(NamedTuple):
    """The counts from which a run's recall is estimated."""

    language: int  # its size
    sample: int
    acceptable: int  # in the sample
    found: int  # acceptable phenotypes that the run has met

    @property
    def estimate(self) -> float | None:
        return self._of(self.acceptable / self.sample) if self.acceptable else None

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% interval of the estimate. If few are acceptable, it is far wider than 2%."""
        low, high = wilson_bounds(self.acceptable, self.sample)
        return self._of(float(high)), self._of(float(low)) if self.acceptable else 1.0

    def __str__(self) -> str:
        if self.sample == self.language:
            return "Recall 100%: all that the grammar can write was tried."
        low, high = (f"{100 * bound:.3g}%" for bound in self.interval)
        basis = f"{self.acceptable:,} of {self.sample:,} random candidates are acceptable"
        if self.estimate is None:
            return f"Recall is unknown: {basis}."
        return f"Recall about {100 * self.estimate:.3g}% ({low} to {high}): {basis}."

    def _of(self, share: float) -> float:
        """Return the recall, if this share of the language is acceptable."""
        return min(1.0, self.found / (share * self.language))


def recall_from_json(stored: Any) -> Recall | None:
    """Read a stored recall, or return None if it is absent or damaged."""
    if not isinstance(stored, Mapping):
        return None
    numbers = [stored.get(name) for name in Recall._fields]
    if not all(isinstance(number, int) and 0 <= number <= _LARGEST_STORED for number in numbers):
        return None
    recall = Recall._make(numbers)
    is_sound = recall.language > 0 and recall.sample > 0 and recall.acceptable <= recall.sample
    return recall if is_sound else None


def uniform_sample(subspaces: list[Subspace], random: Random) -> list[Phenotype]:
    """Draw phenotypes with equal chances, which a random derivation does not give them."""
    drawn = random.choices(subspaces, [subspace.size for subspace in subspaces], k=SAMPLE_SIZE)
    return [
        Phenotype(subspace.form, tuple(random.choice(domain.values) for domain in subspace.domains))
        for subspace in drawn
    ]
