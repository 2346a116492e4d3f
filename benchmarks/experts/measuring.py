"""The precision, recall and calibration of whole runs, as judged by experts' schemas."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from benchmarks.experts.claims import ExpertClaim, Kind
from benchmarks.experts.judging import Judge, Verdict
from miner.model import axioms as ax
from miner.model import expressions as ex
from miner.model.candidates import Candidate

_CONFIDENCE_BANDS = 5


class Tier(StrEnum):
    """A part of the recommended advice that is measured by itself."""

    RECOMMENDED = "recommended"
    # Every claim of an axiom but its least number of values. The class inside a `some` counts.
    AXIOMS_OTHER_THAN_SOME = "axioms other than `some`"
    # Every claim of an axiom that is not a `some` restriction.
    AXIOMS_WITHOUT_SOME = "axioms that are not `some` restrictions"
    SURE = "sure"


@dataclass
class TierFigures:
    """The counts of one tier. A claim counts once in a run, however many candidates make it."""

    confirmed: int = 0
    decided: int = 0  # claims that are confirmed or contradicted
    recalled: int = 0
    supported: int = 0  # the experts' facts that the data supports

    @property
    def precision(self) -> float:
        return self.confirmed / self.decided if self.decided else 0.0

    @property
    def recall(self) -> float:
        return self.recalled / self.supported if self.supported else 0.0

    def __str__(self) -> str:
        return f"precision {self.precision:.1%} of {self.decided}, recall {self.recall:.1%}"


class Figures(NamedTuple):
    """The figures of every tier, and how far confidence is from the rate of confirmation."""

    tiers: dict[Tier, TierFigures]
    confidence_gap: float | None  # None if no decided claim has a confidence


class _Forecast(NamedTuple):
    """The confidence that was put on a decided claim, and how it turned out."""

    confidence: float
    is_confirmed: bool


def measure(runs: Iterable[tuple[Judge, Sequence[Candidate]]]) -> Figures:
    """Judge the recommended candidates of each run, and pool the counts of all the runs."""
    tiers = {tier: TierFigures() for tier in Tier}
    forecasts: list[_Forecast] = []
    for judge, candidates in runs:
        verdicts_by_tier, run_forecasts = _judge_run(judge, candidates)
        forecasts += run_forecasts
        for tier, figures in tiers.items():
            verdicts = verdicts_by_tier[tier]
            figures.confirmed += sum(verdict == Verdict.CONFIRMED for verdict in verdicts.values())
            figures.decided += sum(verdict != Verdict.SILENT for verdict in verdicts.values())
            figures.recalled += len(judge.supported_facts.recalled_by(verdicts))
            figures.supported += len(judge.supported_facts)
    return Figures(tiers, _confidence_gap(forecasts))


def _judge_run(
    judge: Judge, candidates: Sequence[Candidate]
) -> tuple[dict[Tier, dict[ExpertClaim, Verdict]], list[_Forecast]]:
    """Return the verdicts in each tier, and a forecast for each decided claim.

    Where several candidates make a claim, the confidence of the last is its forecast.
    """
    verdicts: dict[Tier, dict[ExpertClaim, Verdict]] = {tier: {} for tier in Tier}
    forecasts: dict[ExpertClaim, _Forecast] = {}
    for candidate in candidates:
        if not candidate.review.recommended:
            continue
        confidence = candidate.review.confidence
        for claim, verdict in judge.verdicts(candidate.statement).items():
            for tier in _tiers_of(candidate, claim):
                verdicts[tier][claim] = verdict
            if confidence is not None and verdict != Verdict.SILENT:
                forecasts[claim] = _Forecast(confidence.rate, verdict == Verdict.CONFIRMED)
    return verdicts, list(forecasts.values())


def _tiers_of(candidate: Candidate, claim: ExpertClaim) -> Iterator[Tier]:
    yield Tier.RECOMMENDED
    if candidate.review.is_sure:
        yield Tier.SURE
    if candidate.kind == "axiom":
        axiom = candidate.statement
        if claim.kind != Kind.MIN:
            yield Tier.AXIOMS_OTHER_THAN_SOME
        if not (isinstance(axiom, ax.SubClassOf) and isinstance(axiom.sup, ex.SomeValuesFrom)):
            yield Tier.AXIOMS_WITHOUT_SOME


def _confidence_gap(forecasts: Sequence[_Forecast]) -> float | None:
    """Return the expected calibration error, over five equal bands of confidence.

    That is the distance between a band's mean confidence and its share of confirmed claims,
    averaged with the bands' sizes as weights.
    """
    if not forecasts:
        return None
    excess_by_band: dict[int, float] = defaultdict(float)
    for confidence, is_confirmed in forecasts:
        band = min(int(confidence * _CONFIDENCE_BANDS), _CONFIDENCE_BANDS - 1)
        excess_by_band[band] += confidence - int(is_confirmed)
    return sum(map(abs, excess_by_band.values())) / len(forecasts)
