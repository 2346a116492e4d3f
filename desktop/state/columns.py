"""The columns of the candidates table."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from desktop.state import glossary
from desktop.state.preferences import Preferences
from desktop.state.queue import QueueRow
from miner.model.candidates import Basis, Candidate, Confidence, Fit
from miner.model.origins import Origin
from miner.review.rows.rows import Row
from miner.review.rows.score_lines import (
    ari_reason,
    ari_text,
    fitness_reason,
    fitness_text,
    rate_text,
)
from miner.workflows.running.methods import DEFINE, SCORE

Scored = Candidate | Row  # a row has the values of its weakest form
NO_VALUE = "–"


@dataclass(frozen=True, eq=False)
class Column:
    """A column of the table: its heading, and how to show and sort a candidate or a row in it."""

    heading: str
    explanation: str
    text: Callable[[Scored], str]
    key: Callable[[Scored], Any] | None  # to sort by
    widest: str  # a value to size the column for
    is_number: bool = True
    short: str = ""  # stands for a heading that is much wider than the values

    @property
    def caption(self) -> str:
        return self.short or self.heading


def holds_text(item: Scored | QueueRow) -> str:
    counts = item.counts
    return _mark(item) + counts.percentage if counts.known else NO_VALUE


def count_text(item: Scored | QueueRow) -> str:
    counts = item.counts
    if not counts.known:
        return "not finished" if counts.basis == Basis.UNFINISHED else "not scorable"
    return f"{_mark(item)}{counts.confirmations:,} of {counts.reference:,}"


def likelihood_text(likelihood: float) -> str:
    return "<0.001" if likelihood < 0.001 else f"{likelihood:.3f}"


def language_of(forms: Iterable[Candidate]) -> str:
    """Return OWL, SHACL or both, as the forms are axioms or shapes."""
    return " + ".join(sorted({"SHACL" if form.kind == "shape" else "OWL" for form in forms}))


def confidence_of(item: Scored) -> Confidence | None:
    return item.confidence if isinstance(item, Row) else item.review.confidence


def origin_of(item: Scored) -> Origin:
    return _form(item).origin


def _mark(item: Scored | QueueRow) -> str:
    """Return the sign that marks the numbers of a sample."""
    return "~" if item.counts.basis == Basis.SAMPLED else ""


def _form(item: Scored) -> Candidate:
    return item.weakest if isinstance(item, Row) else item


def _language(item: Scored) -> str:
    return language_of(item.stands_for if isinstance(item, Row) else [item])


def _optional(
    heading: str,
    explanation: str,
    value: Callable[[Scored], Any],
    text: Callable[[Any], str],
    widest: str,
    key: Callable[[Any], float] = float,
    **looks: Any,
) -> Column:
    """Return a column for a value that not all have. Those without get a dash, and sort lowest."""
    return Column(
        heading,
        explanation,
        lambda item: NO_VALUE if (found := value(item)) is None else text(found),
        lambda item: float("-inf") if (found := value(item)) is None else key(found),
        widest,
        **looks,
    )


def _fit(item: Scored) -> Fit | None:
    return _form(item).fit


MARK = Column("", glossary.MARKS, lambda _: "", lambda item: _form(item).review.recommended, "M")
CANDIDATE = Column(
    "Candidate", "An axiom in Manchester syntax, or a shape.", lambda _: "", None, "", False
)
CONFIDENCE = _optional(
    "Confidence",
    glossary.CONFIDENCE,
    confidence_of,
    lambda confidence: confidence.word,
    "MMM your call",  # with room for the bar
    lambda confidence: confidence.rate,
    is_number=False,
)
ARI = _optional("ARI", glossary.ARI, lambda item: item.ari, ari_text, "−0.000")
FITNESS = _optional(
    "Fitness",
    glossary.FITNESS,
    lambda item: item.fitness if item.counts.known else None,
    fitness_text,
    "22,222",
)
HOLDS = Column("Holds", glossary.HOLDS, holds_text, lambda item: item.counts.share, "~99.9%")
COUNT = Column(
    "Count", glossary.COUNT, count_text, lambda item: item.counts.reference, "22,222 of 22,222"
)
EXCEPTIONS = Column(
    "Exceptions",
    glossary.EXCEPTIONS,
    lambda item: item.counts.exceptions_text if item.counts.known else NO_VALUE,
    lambda item: item.counts.exceptions,
    "2,222",
    short="Exc.",
)
LIKELIHOOD = _optional(
    "Likelihood",
    glossary.LIKELIHOOD,
    lambda item: _form(item).likelihood,
    likelihood_text,
    "<0.001",
    short="Likel.",
)
FORMS = Column("Forms", glossary.FORMS, _language, _language, "OWL + SHACL", False)
PRECISION = _optional(
    "Precision",
    glossary.PRECISION,
    _fit,
    lambda fit: fit.precision.percentage,
    "99.9%",
    lambda fit: fit.precision.share,
    short="Prec.",
)
RECALL = _optional(
    "Recall",
    glossary.RECALL,
    _fit,
    lambda fit: fit.recall.percentage,
    "99.9%",
    lambda fit: fit.recall.share,
)
LENGTH = _optional(
    "Length", glossary.LENGTH, _fit, lambda fit: str(fit.length), "22", lambda fit: fit.length
)
GROUP = Column(
    "Group",
    glossary.GROUP,
    lambda item: str(_form(item).group or ""),
    lambda item: _form(item).group or 0,
    "22",
)
STATUS = Column(
    "Status",
    glossary.STATUS,
    lambda item: "pending" if _form(item).review.is_pending else str(_form(item).review.status),
    lambda item: _form(item).review.status,
    "conflicts",
    False,
)

USUAL = (MARK, CANDIDATE, CONFIDENCE, ARI, FITNESS, HOLDS)
ALL = (*USUAL, COUNT, EXCEPTIONS, LIKELIHOOD, PRECISION, RECALL, LENGTH, FORMS, STATUS, GROUP)
_ALSO_BY_METHOD = {DEFINE.name: (PRECISION, RECALL), SCORE.name: (EXCEPTIONS, STATUS)}


def explanation_of(item: Scored | None, column: Column) -> str:
    """Return what a cell's value means, from the item's own counts where that is possible."""
    if item and column is CONFIDENCE and (confidence := confidence_of(item)):
        return f"{rate_text(confidence)}. {confidence.explanation}"
    if not isinstance(item, Candidate):
        of_a_row = glossary.ROW_COUNTS if item and column.is_number else ""
        return f"{column.explanation} {of_a_row}".strip()
    if column is STATUS:
        return glossary.PENDING if item.review.is_pending else glossary.STATUSES[item.review.status]
    if column is ARI and item.ari is not None:
        return f"ARI: {ari_reason(item)}"
    if column is FITNESS and item.counts.knows_exceptions:
        return f"Fitness: {fitness_reason(item)}"
    return item.counts.remark or column.explanation


def columns_for(method: str) -> tuple[Column, ...]:
    """Return the columns that a list of all of a method's candidates shows at first.

    The heading's menu offers the rest.
    """
    return (*USUAL, *_ALSO_BY_METHOD.get(method, (STATUS,)))


def as_chosen(usual: Iterable[Column], preferences: Preferences) -> tuple[Column, ...]:
    """Return the usual columns, with those that the user has added and without those she hid."""
    wanted = {column.heading for column in usual}.union(preferences.shown_columns)
    wanted -= set(preferences.hidden_columns) - {MARK.heading, CANDIDATE.heading}
    return tuple(column for column in ALL if column.heading in wanted)


def choose(column: Column, is_shown: bool, preferences: Preferences) -> None:
    """Remember that the user wants a column in every list, or in none."""
    for headings in (preferences.shown_columns, preferences.hidden_columns):
        headings[:] = [heading for heading in headings if heading != column.heading]
    (preferences.shown_columns if is_shown else preferences.hidden_columns).append(column.heading)
    preferences.save()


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
        HOLDS: f"{mark}99.9%",
    }
