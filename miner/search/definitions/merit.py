"""What makes one definition better than another."""

from typing import Any, NamedTuple

import numpy as np

_PRICE = 0.1  # of one unit of cost, in standard errors of the number of mistakes
_MOST_EVIDENCE = 500  # or on a large graph any trifle would earn its place


class Sides(NamedTuple):
    positives: float
    negatives: float

    def disagreement(self, hits: Any, false_hits: Any, miss_weight: float = 1) -> Any:
        """The mistakes as a share of those that chance would make: 1 less Cohen's kappa.

        It follows accuracy where the sides are of a size, and F1 where the negatives are many.
        """
        positives, negatives = self
        total, covered = positives + negatives, hits + false_hits
        by_chance = covered * (negatives / total) + (total - covered) * (
            miss_weight * positives / total
        )
        return (false_hits + miss_weight * (positives - hits)) / by_chance

    def loss(self, hits: Any, false_hits: Any, cost: Any, miss_weight: float = 1) -> Any:
        """Lower is better. By the square root, a condition must gain more the noisier the data."""
        positives, negatives = self
        evidence = min(2 * positives * negatives / (positives + negatives), _MOST_EVIDENCE)
        mistakes = evidence * self.disagreement(hits, false_hits, miss_weight)
        return 2 * np.sqrt(mistakes) + _PRICE * cost
