"""Judging counts of violations against a tolerated error rate (Felin 2024, 4.2 and 5.3)."""

import math
from statistics import NormalDist
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from miner.model.candidates import Tolerance

Floats: TypeAlias = NDArray[np.float64]

_SMALLEST_EXPECTED = 5  # below it the χ² test does not apply
_ROUNDING = 1 + 1e-12  # so that 100 × 0.29 is not less than 29
_LOG_FACTORIALS = np.array([math.lgamma(number + 1) for number in range(256)])


class Assessment(NamedTuple):
    """The scores of some counts, as arrays in the order of those counts."""

    likelihood: Floats  # of just so many violations, if each trial fails at the error rate
    chi_squared: Floats  # NaN without trials; infinite where the rate rules the count out
    accepted: NDArray[np.bool_]
    acceptability: Floats  # 1 if accepted, else the likelihood relative to the likeliest count's
    fitness: Floats
    within_rate: NDArray[np.bool_]  # accepted without needing the test
    log_likelihood: Floats


def assess(trials: ArrayLike, violations: ArrayLike, tolerance: Tolerance) -> Assessment:
    """Accept the counts that are within the error rate, or not significantly above it.

    As in the binomial formula, `n` are the trials, `k` the violations and `p` the rate.
    """
    n, k = np.asarray(trials, np.float64), np.asarray(violations, np.float64)
    p = tolerance.error_rate
    expected = n * p
    with np.errstate(divide="ignore", invalid="ignore"):
        chi_squared = np.where(
            (k == expected) & (n > 0), 0.0, (k - expected) ** 2 / (expected * (1 - p))
        )
    testable = np.minimum(expected, n - expected) * _ROUNDING >= _SMALLEST_EXPECTED
    within_rate = (n > 0) & (k <= expected * _ROUNDING)
    accepted = within_rate | (testable & (chi_squared <= critical_value(tolerance.alpha)))
    log_likelihood = _log_mass(n, k, p)
    log_peak = _log_mass(n, np.minimum(np.floor((n + 1) * p), n), p)
    relative = np.exp(np.minimum(log_likelihood - log_peak, 0))
    acceptability = np.where(accepted, 1.0, np.where(n > 0, relative, 0.0))
    return Assessment(
        np.exp(log_likelihood),
        chi_squared,
        accepted,
        acceptability,
        (n - k) * acceptability,
        within_rate,
        log_likelihood,
    )


def critical_value(alpha: float) -> float:
    """Return the critical χ² for one degree of freedom, where it is a squared normal variable."""
    return NormalDist().inv_cdf(alpha / 2) ** 2


def _log_mass(n: Floats, k: Floats, p: float) -> Floats:
    """Return the logarithm of the binomial probability of `k` in `n`."""
    if p in (0, 1):
        return np.where(k == n * p, 0.0, -np.inf)
    ways = _log_factorial(n) - _log_factorial(k) - _log_factorial(n - k)
    return ways + k * math.log(p) + (n - k) * math.log1p(-p)


def _log_factorial(numbers: Floats) -> Floats:
    """Take log n! from a table, and past it from Stirling's series, which is exact enough there.

    Its error is then below a float's precision.
    """
    # scipy's gammaln would add a quarter of a second of imports to every start.
    size = len(_LOG_FACTORIALS)
    large = np.maximum(numbers, size)
    series = (large + 0.5) * np.log(large) - large + math.log(2 * math.pi) / 2
    series += (1 / 12 - 1 / (360 * large * large)) / large
    return np.where(numbers < size, _LOG_FACTORIALS.take(numbers.astype(int), mode="clip"), series)
