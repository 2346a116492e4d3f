"""Where evidence begins to count. The survey lists by these numbers, and review judges by them."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from miner.model.candidates import Counts

LEAST_LOWER_BOUND = 0.85  # of the share of trials that confirm a recommendation
NEARLY_ALL = 0.9  # a near miss; and nothing looser is "nearly all", whatever the error rate

# Absence tells only if chance would have given this many exceptions. It then gives none at all
# less than once in a hundred times.
CLEARLY_EXPECTED = 5
MOST_OF_EXPECTED = 0.25  # of those, the share that the data may have all the same

FEWEST_TO_ASK_ABOUT = 10  # instances that a flawless definition needs to become a question
FEWEST_OF_A_KIND = 3  # misses of one class, from which on they are a pattern and not stray errors
MUCH_OF_A_CLASS = 0.25  # stray errors are spread more thinly than this over the other classes

# A conditional statement. Without its condition, this share of like nodes must fail its conclusion,
# luck must explain the difference less than once in a million, and it must rest on several values.
LEAST_CONTRAST, LEAST_SURPRISE, FEWEST_VALUES = 0.5, 14, 5

_Z_95 = 1.959963984540054  # standard deviations that hold 95% of a normal distribution
_ROUNDING = 1e-12


def wilson_bounds(confirmations: ArrayLike, trials: ArrayLike) -> tuple[NDArray, NDArray]:
    """Return the 95% Wilson score interval, of one share or of arrays of them."""
    hits, total = np.asarray(confirmations, float), np.asarray(trials, float)
    square = _Z_95**2
    centre = hits + square / 2
    spread = _Z_95 * np.sqrt(hits * (total - hits) / np.maximum(total, 1) + square / 4)
    return (
        np.maximum((centre - spread) / (total + square), 0),
        np.minimum((centre + spread) / (total + square), 1),
    )


def wilson_interval(counts: Counts) -> tuple[float, float]:
    """Return the 95% Wilson score interval of the share of trials that confirm."""
    return _interval(counts.confirmations, counts.reference)


def holds(confirmations: float, trials: float, error_rate: float) -> bool:
    """Tell whether the misses are within the error rate."""
    return trials - confirmations <= trials * (error_rate + _ROUNDING)


def lower_bound(confirmations: int, trials: int) -> float:
    """Return the least share of confirmations that the counts allow, with 95% confidence."""
    low, _ = _interval(confirmations, trials)
    return low


def passes(confirmations: int, trials: int, error_rate: float) -> bool:
    """Tell whether a statement holds within the error rate, and on enough trials."""
    return holds(confirmations, trials, error_rate) and (
        lower_bound(confirmations, trials) >= LEAST_LOWER_BOUND
    )


@lru_cache(maxsize=1 << 16)
def _interval(confirmations: int, trials: int) -> tuple[float, float]:
    low, high = wilson_bounds(confirmations, trials)
    return float(low), float(high)
