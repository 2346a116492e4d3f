"""The columns of the candidates table."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from desktop.state import glossary
from desktop.state.queue import QueueRow
from miner.model.candidates import Basis, Candidate, Fit
from miner.workflows.running.methods import DEFINE, EVOLVE, MINE, SCORE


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


def holds_text(candidate: Candidate | QueueRow) -> str:
    counts = candidate.counts
    return _mark(candidate) + counts.percentage if counts.known else "–"


def count_text(candidate: Candidate | QueueRow) -> str:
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


def language_of(forms: Iterable[Candidate]) -> str:
    return " + ".join(sorted({"SHACL" if one.kind == "shape" else "OWL" for one in forms}))


def _mark(candidate: Candidate | QueueRow) -> str:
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
    lambda one: one.counts.exceptions_text if one.counts.known else "–",
    lambda one: one.counts.exceptions,
    "2,222",
    short="Exc.",
)
ARI = Column(
    "ARI",
    glossary.ARI,
    lambda one: "–" if one.ari is None else ari_text(one.ari),
    lambda one: -2.0 if one.ari is None else one.ari,
    "−0.000",
)
LIKELIHOOD = Column(
    "Likelihood",
    glossary.LIKELIHOOD,
    lambda one: "–" if one.likelihood is None else likelihood_text(one.likelihood),
    lambda one: -1.0 if one.likelihood is None else one.likelihood,
    "<0.001",
    short="Likel.",
)
FORMS = Column(
    "Forms",
    glossary.FORMS,
    lambda one: language_of([one]),
    lambda one: one.kind,
    "OWL + SHACL",
    False,
)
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


def _of_fit(
    heading: str,
    explanation: str,
    text: Callable[[Fit], str],
    key: Callable[[Fit], float],
    widest: str,
) -> Column:
    return Column(
        heading,
        explanation,
        lambda one: text(one.fit) if one.fit else "–",
        lambda one: key(one.fit) if one.fit else -1,
        widest,
    )


_OF_DEFINITIONS = (
    _of_fit(
        "Precision",
        glossary.PRECISION,
        lambda fit: fit.precision.percentage,
        lambda fit: fit.precision.share,
        "99.9%",
    ),
    _of_fit(
        "Recall",
        glossary.RECALL,
        lambda fit: fit.recall.percentage,
        lambda fit: fit.recall.share,
        "99.9%",
    ),
    _of_fit("Length", glossary.LENGTH, lambda fit: str(fit.length), lambda fit: fit.length, "22"),
)
_NUMBERS = (HOLDS, COUNT, EXCEPTIONS, ARI, LIKELIHOOD, FITNESS, *_OF_DEFINITIONS)
ALL = (MARK, CANDIDATE, FORMS, *_NUMBERS, VERDICT, ELITE, STATUS, GROUP)
OF_THE_QUEUE = (MARK, CANDIDATE, FORMS, HOLDS, COUNT)
_USUAL = (MARK, CANDIDATE, HOLDS, COUNT, ARI, STATUS)
_BY_METHOD = {
    MINE.name: (*_USUAL, GROUP),
    DEFINE.name: (MARK, CANDIDATE, *_OF_DEFINITIONS, STATUS),
    SCORE.name: (*_USUAL, EXCEPTIONS),
    EVOLVE.name: (MARK, CANDIDATE, COUNT, EXCEPTIONS, ARI, FITNESS, VERDICT, ELITE, STATUS),
}


def columns_for(method: str, only_shapes: bool = False) -> tuple[Column, ...]:
    """Those that a list of candidates shows at first. The heading's menu offers the rest."""
    shown = _BY_METHOD.get(method, _USUAL)
    return tuple(LIKELIHOOD if one is ARI and only_shapes else one for one in shown)


def widest_values(largest: int, is_inexact: bool) -> dict[Column, str]:
    """For the columns whose width depends on what is listed. `largest` is a reference count."""
    number = f"{largest:,}"
    return {
        COUNT: f"{'~' * is_inexact}{number} of {number}" if largest > 999 else "not scorable",
        EXCEPTIONS: number,
        FITNESS: number,
    }
