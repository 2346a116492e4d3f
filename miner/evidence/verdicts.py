"""The verdict on counted shapes, and how the verdicts move with the error rate."""

from collections.abc import Sequence
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from miner.evidence.probability import Floats, assess
from miner.model.candidates import Tolerance

# The error rates that are charted: in thousandths up to 10%, and then in hundredths.
RATES = np.concatenate([np.arange(100) / 1000, np.arange(10, 101) / 100])


class ShapeVerdict(StrEnum):
    """What validation says of a shape, from the most to the least in need of attention."""

    REJECTED = "rejected"
    NOT_RUN = "not run"
    UNCHECKED = "unchecked"  # not rejected, but it has terms that are not understood
    ACCEPTED = "accepted"
    UNTESTED = "untested"  # nothing in the data puts it to a trial


class Judged(NamedTuple):
    """The verdict on a shape or on one of its constraints. Without trials it has no scores."""

    verdict: ShapeVerdict
    trials: int = 0
    violations: int = 0
    likelihood: float | None = None
    chi_squared: float | None = None
    acceptability: float | None = None
    fitness: float | None = None
    by_test: bool = False  # above the error rate, but not significantly
    hides_rejection: bool = False  # accepted on its sums, though one of its constraints is not


class Curves(NamedTuple):
    """How the scores of some shapes depend on the error rate, with a point for each of `RATES`."""

    mean_likelihood: Floats
    mean_chi_squared: Floats  # NaN where the rate rules a count out
    accepted: Floats
    within_rate: Floats  # accepted without the χ² test
    most_likely_rate: float

    @property
    def log_chi_squared(self) -> Floats:
        """The mean χ² as a logarithm to base 10, for a chart.

        The statistic soars towards both ends, and may touch 0.
        """
        return np.log10(np.maximum(self.mean_chi_squared, 0.1))

    @property
    def chi_squared_decades(self) -> tuple[float, float]:
        """The powers of ten between which the mean χ² stays, at the rates up to `span`."""
        shown = self.log_chi_squared[: RATES.searchsorted(self.span, "right")]
        return float(np.floor(np.nanmin(shown))), float(np.floor(np.nanmax(shown))) + 1

    @property
    def span(self) -> float:
        """A round rate past which no verdict changes, for a chart to end at."""
        last_change = RATES[self.within_rate.argmax()]
        return next((span for span in (0.1, 0.2, 0.4) if last_change * 1.25 < span), 1.0)


def judged(trials: Sequence[int], violations: Sequence[int], tolerance: Tolerance) -> list[Judged]:
    """Return the verdict on each pair of trials and violations."""
    assessed = assess(trials, violations, tolerance)
    by_test = assessed.accepted & ~assessed.within_rate
    scores = (assessed.likelihood, assessed.chi_squared, assessed.acceptability, assessed.fitness)
    columns = [column.tolist() for column in (assessed.accepted, *scores, by_test)]
    verdicts = []
    for tried, violated, accepted, *rest in zip(trials, violations, *columns, strict=True):
        if tried:
            verdict = ShapeVerdict.ACCEPTED if accepted else ShapeVerdict.REJECTED
            verdicts.append(Judged(verdict, tried, violated, *rest))
        else:
            verdicts.append(Judged(ShapeVerdict.UNTESTED))
    return verdicts


def curves(trials: Sequence[int], violations: Sequence[int], tolerance: Tolerance) -> Curves | None:
    """Return the curves over the shapes that have trials, or None if there are none."""
    counts = np.column_stack([trials, violations]).astype(np.int64)
    distinct, times = np.unique(counts[counts[:, 0] > 0], axis=0, return_counts=True)
    if not len(distinct):
        return None
    points = []
    for rate in RATES.tolist():
        assessed = assess(distinct[:, 0], distinct[:, 1], replace(tolerance, error_rate=rate))
        # In logarithms, since with many trials every likelihood can underflow.
        log_mean = np.logaddexp.reduce(assessed.log_likelihood + np.log(times / times.sum()))
        chi_squared = times @ assessed.chi_squared / times.sum()
        points.append(
            (log_mean, chi_squared, times @ assessed.accepted, times @ assessed.within_rate)
        )
    log_means, chi_squared, accepted, within_rate = np.array(points).T
    chi_squared[np.isinf(chi_squared)] = np.nan
    return Curves(
        np.exp(log_means), chi_squared, accepted, within_rate, float(RATES[log_means.argmax()])
    )
