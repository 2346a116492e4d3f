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
    """A column of the table: its heading, and how to show and sort a candidate in it."""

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
    """Write an ARI rounded towards zero, so that only what always holds reads 1."""
    return f"{int(ari * 1000) / 1000:.3f}".replace("-", "−")


def likelihood_text(likelihood: float) -> str:
    return "<0.001" if likelihood < 0.001 else f"{likelihood:.3f}"


def verdict_text(candidate: Candidate) -> str:
    if not candidate.counts.known:
        return "–"
    return "passes" if candidate.accepted else "fails"


def language_of(forms: Iterable[Candidate]) -> str:
    """Return OWL, SHACL or both, as the forms are axioms or shapes."""
    return " + ".join(sorted({"SHACL" if form.kind == "shape" else "OWL" for form in forms}))


def _mark(candidate: Candidate | QueueRow) -> str:
    """Return the sign that marks the numbers of a sample."""
    return "~" if candidate.counts.basis == Basis.SAMPLED else ""


MARK = Column(
    "", glossary.RECOMMENDED, lambda _: "", lambda candidate: candidate.review.recommended, "M"
)
CANDIDATE = Column(
    "Candidate", "An axiom in Manchester syntax, or a shape.", lambda _: "", None, "", False
)
HOLDS = Column(
    "Holds", glossary.HOLDS, holds_text, lambda candidate: candidate.counts.share, "~99.9%"
)
COUNT = Column(
    "Count",
    glossary.COUNT,
    count_text,
    lambda candidate: candidate.counts.reference,
    "22,222 of 22,222",
)
EXCEPTIONS = Column(
    "Exceptions",
    glossary.EXCEPTIONS,
    lambda candidate: candidate.counts.exceptions_text if candidate.counts.known else "–",
    lambda candidate: candidate.counts.exceptions,
    "2,222",
    short="Exc.",
)
ARI = Column(
    "ARI",
    glossary.ARI,
    lambda candidate: "–" if candidate.ari is None else ari_text(candidate.ari),
    lambda candidate: -2.0 if candidate.ari is None else candidate.ari,
    "−0.000",
)
LIKELIHOOD = Column(
    "Likelihood",
    glossary.LIKELIHOOD,
    lambda candidate: (
        "–" if candidate.likelihood is None else likelihood_text(candidate.likelihood)
    ),
    lambda candidate: -1.0 if candidate.likelihood is None else candidate.likelihood,
    "<0.001",
    short="Likel.",
)
FORMS = Column(
    "Forms",
    glossary.FORMS,
    lambda candidate: language_of([candidate]),
    lambda candidate: candidate.kind,
    "OWL + SHACL",
    False,
)
FITNESS = Column(
    "Fitness",
    glossary.FITNESS,
    lambda candidate: f"{candidate.fitness:,.{0 if candidate.fitness >= 1000 else 1}f}",
    lambda candidate: candidate.fitness,
    "22,222",
)
VERDICT = Column(
    "Verdict",
    glossary.VERDICT,
    verdict_text,
    lambda candidate: candidate.accepted,
    "M",
    icon="gavel",
)
ELITE = Column(
    "Elite",
    glossary.ELITE,
    lambda candidate: "elite" if candidate.elite else "",
    lambda candidate: candidate.elite,
    "M",
    icon="crown-outline",
)
GROUP = Column(
    "Group",
    glossary.GROUP,
    lambda candidate: str(candidate.group or ""),
    lambda candidate: candidate.group or 0,
    "22",
)
STATUS = Column(
    "Status",
    glossary.STATUS,
    lambda candidate: str(candidate.review.status),
    lambda candidate: candidate.review.status,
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
    """Return a column for a figure that only learnt definitions have."""
    return Column(
        heading,
        explanation,
        lambda candidate: text(candidate.fit) if candidate.fit else "–",
        lambda candidate: key(candidate.fit) if candidate.fit else -1,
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
    """Return the columns that a method's candidates show at first.

    The heading's menu offers the rest.
    """
    shown = _BY_METHOD.get(method, _USUAL)
    return tuple(LIKELIHOOD if column is ARI and only_shapes else column for column in shown)


def widest_values(largest: int, is_inexact: bool) -> dict[Column, str]:
    """Return the widest value of each column whose width depends on what is listed.

    `largest` is the largest reference count.
    """
    number = f"{largest:,}"
    mark = "~" if is_inexact else ""
    return {
        COUNT: f"{mark}{number} of {number}" if largest > 999 else "not scorable",
        EXCEPTIONS: number,
        FITNESS: number,
    }
