"""Whether counts are good enough to recommend what they count."""

from functools import lru_cache

from miner.evidence.confidence import wilson_bounds
from miner.evidence.thresholds import LEAST_LOWER_BOUND
from miner.model.candidates import Counts

_ROUNDING = 1e-12


def wilson_interval(counts: Counts) -> tuple[float, float]:
    """The 95% Wilson score interval of the share of trials that confirm."""
    return _interval(counts.confirmations, counts.reference)


def holds(confirmations: float, trials: float, error_rate: float) -> bool:
    return trials - confirmations <= trials * (error_rate + _ROUNDING)


def lower_bound(confirmations: int, trials: int) -> float:
    return _interval(confirmations, trials)[0]


def passes(confirmations: int, trials: int, error_rate: float) -> bool:
    """Whether it holds, and on enough trials."""
    return holds(confirmations, trials, error_rate) and (
        lower_bound(confirmations, trials) >= LEAST_LOWER_BOUND
    )


@lru_cache(maxsize=1 << 16)
def _interval(confirmations: int, trials: int) -> tuple[float, float]:
    low, high = wilson_bounds(confirmations, trials)
    return float(low), float(high)
