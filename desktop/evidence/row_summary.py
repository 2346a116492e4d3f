"""A row in words and numbers, as HTML. Each of its forms links to its own evidence."""

from desktop.evidence.summary import bar_html, fit_html, in_words, paragraphs, remark_html
from desktop.state import columns, glossary
from desktop.state.deciding import TickedRow
from desktop.widgets.rich_text import span, tokens_html
from miner.model.candidates import Candidate
from miner.review.rows.titles import RowTitles
from miner.syntax.display import display_text, display_tokens
from miner.syntax.names import Names
from miner.workflows.projects.decisions import Decisions

_MOST_LISTED = 40


def row_html(shown: TickedRow, decisions: Decisions, names: Names) -> str:
    """A link's address is the place of its form among the offered."""
    row, counts = shown.row, shown.row.counts
    ticked = {one.statement for one in shown.ticked}
    undecided = {one.statement for one in row.undecided(decisions)}
    asks = row.asks(decisions)
    groups: dict[str, list[str]] = {"Accepting takes": []}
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
    holds = span(f"Holds for {columns.count_text(row)}", "", glossary.ROW_COUNTS, bold=True)
    holds += span(f" ({columns.holds_text(row)})", bold=True)
    if counts.misses and len(row.fact.proposed) > 1:
        weakest = display_text(row.weakest.statement, names)
        told = f"The misses are those of its weakest axiom or shape, {weakest}."
        holds += "<br>" + remark_html(told, row.weakest, names, "muted")
    notes = dict.fromkeys(note for one in row.proposed for note in one.notes)
    rest = len(row.forms) - min(len(shown.offered), _MOST_LISTED)
    return paragraphs(
        f"<big><b>{tokens_html(RowTitles(names).tokens(row.fact))}</b></big>",
        in_words(row.weakest, names) if len(row.fact.proposed) == 1 else "",
        *([fit_html(fit)] if (fit := row.weakest.fit) else [bar_html(counts), holds]),
        remark_html(row.proposed[0].review.explanation, row.proposed[0], names) if asks else "",
        *(
            "<br>".join([span(title, bold=True), *forms])
            for title, forms in groups.items()
            if forms
        ),
        *(remark_html(f"Note: {note}", row.weakest, names, "muted") for note in notes),
        span(f"Listed only under All: {rest:,}.", "muted") if rest else "",
    )


def _form_html(form: Candidate, place: int, names: Names) -> str:
    link = (
        f'<a href="{place}">{span(columns.holds_text(form), explanation="See its evidence.")}</a>'
    )
    language = span(columns.language_of([form]), "muted")
    text = tokens_html(display_tokens(form.statement, names))
    return f"{language} {text}&nbsp;{link}"
