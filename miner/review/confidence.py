"""How far a share measured on some trials can be trusted."""

from math import sqrt

from miner.model.candidates import Counts

_Z_95 = 1.959963984540054


def wilson_interval(counts: Counts) -> tuple[float, float]:
    """The 95% Wilson score interval of the share of trials that confirm."""
    return wilson_bounds(counts.confirmations, counts.reference)


def wilson_bounds(successes: int, trials: int) -> tuple[float, float]:
    if not trials:
        return 0.0, 1.0
    square = _Z_95**2
    centre = successes + square / 2
    spread = _Z_95 * sqrt(successes * (trials - successes) / trials + square / 4)
    return (
        max(0.0, (centre - spread) / (trials + square)),
        min(1.0, (centre + spread) / (trials + square)),
    )
