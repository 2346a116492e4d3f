"""A row in words and numbers, as HTML. Each of its forms links to its own evidence."""

from desktop.evidence.summary import bar_html, fit_html, in_words, paragraphs, remark_html
from desktop.state import columns, glossary
from desktop.state.deciding import TickedRow
from desktop.state.queue import QueueRow
from desktop.widgets.rich_text import span, tokens_html
from miner.model.candidates import Candidate
from miner.review.rows.titles import RowTitles
from miner.syntax.display import display_text, display_tokens
from miner.syntax.names import Names
from miner.workflows.projects.decisions import Decisions

_MOST_LISTED = 40


def row_html(shown: TickedRow, decisions: Decisions, names: Names) -> str:
    """Return the summary of a row. A link's address is the place of its form among the offered."""
    row = shown.row
    parts = [f"<big><b>{tokens_html(RowTitles(names).tokens(row.fact))}</b></big>"]
    if len(row.fact.proposed) == 1:
        parts.append(in_words(row.weakest, names))
    if row.weakest.fit:
        parts.append(fit_html(row.weakest.fit))
    else:
        parts += [bar_html(row.counts), _holds_html(row, names)]
    if row.asks(decisions):
        parts.append(remark_html(row.proposed[0].review.explanation, row.proposed[0], names))
    for heading, forms in _forms_by_outcome(shown, decisions, names).items():
        if forms:
            parts.append("<br>".join([span(heading, bold=True), *forms]))
    for note in dict.fromkeys(note for form in row.proposed for note in form.notes):
        parts.append(remark_html(f"Note: {note}", row.weakest, names, "muted"))
    if unlisted := len(row.forms) - min(len(shown.offered), _MOST_LISTED):
        parts.append(span(f"Listed only under All: {unlisted:,}.", "muted"))
    return paragraphs(*parts)


def _holds_html(row: QueueRow, names: Names) -> str:
    """Return the row's counts, and which form they are from if that matters."""
    holds = span(f"Holds for {columns.count_text(row)}", "", glossary.ROW_COUNTS, bold=True)
    holds += span(f" ({columns.holds_text(row)})", bold=True)
    if row.counts.misses and len(row.fact.proposed) > 1:
        weakest = display_text(row.weakest.statement, names)
        remark = f"The misses are those of its weakest axiom or shape, {weakest}."
        holds += "<br>" + remark_html(remark, row.weakest, names, "muted")
    return holds


def _forms_by_outcome(shown: TickedRow, decisions: Decisions, names: Names) -> dict[str, list[str]]:
    """Return the offered forms as HTML, under headings that say what becomes of them."""
    ticked = {form.statement for form in shown.ticked}
    undecided = {form.statement for form in shown.row.undecided(decisions)}
    asks = shown.row.asks(decisions)
    groups: dict[str, list[str]] = {"Accepting takes": []}  # this heading comes first
    for place, form in enumerate(shown.offered[:_MOST_LISTED]):
        if choice := decisions.choice(form.statement):
            heading = choice.capitalize()
        elif form.statement in ticked:
            heading = "Accepting takes"
        elif form.statement in undecided:
            heading = "For you to decide: pick one answer" if asks else "Accepting rejects"
        else:
            heading = "Also offered"
        groups.setdefault(heading, []).append(_form_html(form, place, names))
    return groups


def _form_html(form: Candidate, place: int, names: Names) -> str:
    link = (
        f'<a href="{place}">{span(columns.holds_text(form), explanation="See its evidence.")}</a>'
    )
    language = span(columns.language_of([form]), "muted")
    text = tokens_html(display_tokens(form.statement, names))
    return f"{language} {text}&nbsp;{link}"
