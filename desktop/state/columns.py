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
    "22,222",
)
SCORE = Column("Score", glossary.SCORE, _score_text, _score, "L <0.001")
FITNESS = Column(
    "Fitness",
    glossary.FITNESS,
    lambda one: f"{one.fitness:,.1f}",
    lambda one: one.fitness,
    "2,222.2",
)
VERDICT = Column(
    "Verdict", glossary.VERDICT, verdict_text, lambda one: one.accepted, "passes", False
)
ELITE = Column(
    "Elite", glossary.ELITE, lambda one: "elite" * one.elite, lambda one: one.elite, "elite", False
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

MAIN = (MARK, CANDIDATE, HOLDS, COUNT, SCORE, STATUS)
ALL = (*MAIN, EXCEPTIONS, FITNESS, VERDICT, ELITE, GROUP)
_EXTRAS = {
    "mine": (GROUP,),
    "score": (EXCEPTIONS,),
    "evolve": (EXCEPTIONS, FITNESS, VERDICT, ELITE),
}


def columns_for(method: str) -> tuple[Column, ...]:
    """Those shown at first. The heading's menu offers the rest."""
    return (*MAIN, *_EXTRAS.get(method, ()))
