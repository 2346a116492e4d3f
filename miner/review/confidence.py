"""Whether a candidate's counts are good enough to recommend it."""

from functools import lru_cache

from miner.evidence.confidence import LEAST_LOWER_BOUND, wilson_bounds
from miner.model.candidates import Counts, Tolerance
from miner.review.reasons import Hidden, Objection

_ROUNDING = 1e-12


def wilson_interval(counts: Counts) -> tuple[float, float]:
    """The 95% Wilson score interval of the share of trials that confirm."""
    return _interval(counts.confirmations, counts.reference)


def threshold_objection(counts: Counts, tolerance: Tolerance) -> Objection | None:
    if not counts.known:
        return Objection(Hidden.NOT_COUNTED, f"It could not be counted: {counts.remark}.")
    whole = shortfall(counts.confirmations, counts.reference, tolerance.error_rate)
    if whole or len(counts.constraints) < 2:
        return whole
    for part in counts.constraints:
        passed = part.trials - part.violations
        if found := shortfall(passed, part.trials, tolerance.error_rate, "One of its constraints"):
            return found
    return None


def holds(confirmations: float, trials: float, error_rate: float) -> bool:
    return trials - confirmations <= trials * (error_rate + _ROUNDING)


@lru_cache(maxsize=1 << 16)
def shortfall(
    confirmations: int, trials: int, error_rate: float, subject: str = "It"
) -> Objection | None:
    if not trials:
        return Objection(Hidden.TOO_FEW, f"{subject} has no trials in the data.")
    tally = f"{subject} holds in {confirmations:,} of {trials:,} trials"
    if not holds(confirmations, trials, error_rate):
        return Objection(Hidden.TOO_RARE, f"{tally}, less than {(1 - error_rate) * 100:g}%.")
    if (low := _interval(confirmations, trials)[0]) < LEAST_LOWER_BOUND:
        return Objection(
            Hidden.TOO_FEW, f"{tally}, so its true share may be as low as {int(low * 100)}%."
        )
    return None


@lru_cache(maxsize=1 << 16)
def _interval(confirmations: int, trials: int) -> tuple[float, float]:
    low, high = wilson_bounds(confirmations, trials)
    return float(low), float(high)
