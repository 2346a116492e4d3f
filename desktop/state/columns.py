"""The columns of the candidates table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from desktop.state import glossary
from miner.model.candidates import Basis, Candidate


@dataclass(frozen=True, eq=False)
class Column:
    heading: str
    explanation: str
    text: Callable[[Candidate], str]
    key: Callable[[Candidate], Any] | None  # to sort by
    widest: str  # a value to size the column for
    is_number: bool = True
    short: str = ""  # stands for a heading that is much wider than the values
    icon: str = ""  # stands for the heading of a column of icons

    @property
    def caption(self) -> str:
        return "" if self.icon else self.short or self.heading


def holds_text(candidate: Candidate) -> str:
    counts = candidate.counts
    return _mark(candidate) + counts.percentage if counts.known else "–"


def count_text(candidate: Candidate) -> str:
    counts = candidate.counts
    if not counts.known:
        return "not finished" if counts.basis == Basis.UNFINISHED else "not scorable"
    return f"{_mark(candidate)}{counts.confirmations:,} of {counts.reference:,}"


def ari_text(ari: float) -> str:
    """Rounded towards zero, so that only what always holds reads 1."""
    return f"{int(ari * 1000) / 1000:.3f}".replace("-", "−")


def likelihood_text(likelihood: float) -> str:
    return "<0.001" if likelihood < 0.001 else f"{likelihood:.3f}"


def verdict_text(candidate: Candidate) -> str:
    if not candidate.counts.known:
        return "–"
    return "passes" if candidate.accepted else "fails"


def _score_text(candidate: Candidate) -> str:
    if candidate.ari is not None:
        return ari_text(candidate.ari)
    return "–" if candidate.likelihood is None else f"L {likelihood_text(candidate.likelihood)}"


def _score(candidate: Candidate) -> float:
    return next(one for one in (candidate.ari, candidate.likelihood, -2.0) if one is not None)


def _mark(candidate: Candidate) -> str:
    return "~" if candidate.counts.basis == Basis.SAMPLED else ""


MARK = Column("", glossary.RECOMMENDED, lambda _: "", lambda one: one.review.recommended, "M")
CANDIDATE = Column(
    "Candidate", "An axiom in Manchester syntax, or a shape.", lambda _: "", None, "", False
)
HOLDS = Column("Holds", glossary.HOLDS, holds_text, lambda one: one.counts.share, "~99.9%")
COUNT = Column(
    "Count", glossary.COUNT, count_text, lambda one: one.counts.reference, "22,222 of 22,222"
)
EXCEPTIONS = Column(
    "Exceptions",
    glossary.EXCEPTIONS,
    lambda one: f"{one.counts.exceptions:,}" if one.counts.known else "–",
    lambda one: one.counts.exceptions,
    "2,222",
    short="Exc.",
)
SCORE = Column("Score", glossary.SCORE, _score_text, _score, "−0.000")
FITNESS = Column(
    "Fitness",
    glossary.FITNESS,
    lambda one: f"{one.fitness:,.{0 if one.fitness >= 1000 else 1}f}",
    lambda one: one.fitness,
    "22,222",
)
VERDICT = Column(
    "Verdict", glossary.VERDICT, verdict_text, lambda one: one.accepted, "M", icon="gavel"
)
ELITE = Column(
    "Elite",
    glossary.ELITE,
    lambda one: "elite" * one.elite,
    lambda one: one.elite,
    "M",
    icon="crown-outline",
)
GROUP = Column(
    "Group", glossary.GROUP, lambda one: str(one.group or ""), lambda one: one.group or 0, "22"
)
STATUS = Column(
    "Status",
    glossary.STATUS,
    lambda one: str(one.review.status),
    lambda one: one.review.status,
    "conflicts",
    False,
)

ALL = (MARK, CANDIDATE, HOLDS, COUNT, EXCEPTIONS, SCORE, FITNESS, VERDICT, ELITE, STATUS, GROUP)
_USUAL = (MARK, CANDIDATE, HOLDS, COUNT, SCORE, STATUS)
_BY_METHOD = {
    "mine": (*_USUAL, GROUP),
    "score": (*_USUAL, EXCEPTIONS),
    "evolve": (MARK, CANDIDATE, COUNT, EXCEPTIONS, SCORE, FITNESS, VERDICT, ELITE, STATUS),
}


def columns_for(method: str) -> tuple[Column, ...]:
    """Those shown at first. The heading's menu offers the rest."""
    return _BY_METHOD.get(method, _USUAL)


def widest_values(largest: int, is_inexact: bool, has_shapes: bool) -> dict[Column, str]:
    """For the columns whose width depends on what is listed. `largest` is a reference count."""
    number = f"{largest:,}"
    return {
        COUNT: f"{'~' * is_inexact}{number} of {number}" if largest > 999 else "not scorable",
        EXCEPTIONS: number,
        FITNESS: number,
        SCORE: "L <0.001" if has_shapes else SCORE.widest,
    }
