"""A row in words and numbers, as HTML."""

from collections.abc import Iterator

from desktop.evidence.summary import (
    bar_html,
    confidence_html,
    extra_html,
    fit_html,
    in_words,
    more_link,
    paragraphs,
    remark_html,
    score_lines,
    wording_text,
)
from desktop.state import columns, glossary
from desktop.state.deciding import TickedRow
from desktop.widgets.rich_text import link, span, tokens_html
from miner.review.rows.rows import Row, is_stricter
from miner.review.rows.titles import RowTitles
from miner.syntax.display import display_text
from miner.syntax.names import Names
from miner.syntax.quantities import counted
from miner.syntax.tokens import plain_text
from miner.workflows.projects.decisions import Decisions

FORMS_LINK, WORDING_LINK = "forms", "wording"


def title_html(shown: TickedRow, names: Names) -> str:
    return f"<b>{tokens_html(RowTitles(names).tokens(shown.fact))}</b>"


def row_html(shown: TickedRow, decisions: Decisions, names: Names) -> str:
    """Return what stands under a row's parts: its counts and scores, and what accepting takes."""
    row, fact = shown.row, shown.fact
    parts = []
    if shown.is_among_several and shown.parts:
        parts.append(span("A tick sets that part in all the selected rows.", "accent"))
    if len(fact.stands_for) == 1:
        parts.append(in_words(fact.weakest, names))
    if fact.is_beyond_survey:
        parts.append(extra_html())
    if row.asks(decisions) or is_stricter(row.proposed[0]):
        parts.append(remark_html(row.proposed[0].review.explanation, row.proposed[0], names))
    if fact.weakest.fit:
        parts.append(fit_html(fact.weakest.fit))
    else:
        parts.append(bar_html(fact.counts) + _holds_html(fact, names))
    parts.append("<br>".join(_scores(shown, names)))
    parts.append(_outcome_html(shown, decisions))
    for note in dict.fromkeys(note for form in row.proposed for note in form.notes):
        parts.append(remark_html(f"Note: {note}", fact.weakest, names, "muted"))
    return paragraphs(*parts)


def _holds_html(fact: Row, names: Names) -> str:
    """Return the row's counts, and which form they are from if that matters."""
    holds = f"Holds for {columns.count_text(fact)} ({columns.holds_text(fact)})"
    holds = span(holds, "", glossary.ROW_COUNTS, bold=True)
    if fact.counts.misses and len(fact.stands_for) > 1:
        remark = f" at its weakest: {display_text(fact.weakest.statement, names)}."
        holds += remark_html(remark, fact.weakest, names, "muted")
    return holds


def _scores(shown: TickedRow, names: Names) -> Iterator[str]:
    """Yield a line on each of the row's values, from the form that gives it."""
    fact = shown.fact
    if confidence := fact.confidence:
        ticked = [line for line in shown.parts if line.is_ticked]
        least_sure = [line for line in ticked if line.confidence == confidence]
        names_part = least_sure and len(least_sure) < len(ticked)
        yield confidence_html(confidence, plain_text(least_sure[0].phrase) if names_part else "")
    # Of the forms with a value, prefer the one whose counts stand above.
    forms = sorted(fact.stands_for, key=lambda form: form.counts.reference != fact.counts.reference)
    with_ari = [form for form in forms if form.ari is not None and form.ari == fact.ari]
    least_fit = min(forms, key=lambda form: form.fitness)
    for_ari = with_ari[0] if with_ari else None
    if for_ari and for_ari.counts.reference != fact.counts.reference:
        yield from score_lines(for_ari, least_fit, display_text(for_ari.statement, names))
    else:
        yield from score_lines(for_ari, least_fit)


def _outcome_html(shown: TickedRow, decisions: Decisions) -> str:
    """Return how many forms are or would be accepted, with links to see and word them."""
    sentences = []
    if accepted := shown.row.accepted(decisions):
        kinds = [
            "axiom" if decision.is_axiom else "shape"
            for form in accepted
            if (decision := decisions.about(form.statement))
        ]
        sentences.append(span(f"Accepted: {_tally(kinds)}.", "good", bold=True))
    if shown.ticked:
        sentences.append(span(f"Accept takes {_tally([form.kind for form in shown.ticked])}."))
    elif shown.row.asks(decisions):
        asked = "Tick one answer, and accept." if shown.parts else "For you to decide."
        sentences.append(span(asked, "warning", bold=True))
    elif shown.row.undecided(decisions):
        sentences.append(span("Accept rejects what is not ticked.", "warning"))
    elif not accepted:
        sentences.append(span("Rejected.", "bad", bold=True))
    sentences += (span(wording_text(wording)) for wording in shown.wordings)
    links = [link(FORMS_LINK, "Show the forms", glossary.FORMS)]
    if any(form.shape for form in (*accepted, *shown.ticked)):
        links.append(link(WORDING_LINK, "Severity and message…"))
    return f"{' '.join(sentences)}<br>{' · '.join(links)}<br>{more_link()}"


def _tally(kinds: list[str]) -> str:
    return " and ".join(counted(kinds.count(kind), kind) for kind in sorted(set(kinds)))
