"""An entity's page as HTML. A link that is no name is `action:argument`."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from desktop.browser.looks import MARKS
from desktop.state.entities.sections import Entry, Heading, Sections
from desktop.widgets.rich_text import link, span, tokens_html
from desktop.widgets.theme import colours
from miner.model.terms import Term, in_full, is_iri
from miner.model.vocabulary import is_reserved
from miner.syntax.names import Kind
from miner.syntax.tokens import COMMA, Token, joined
from miner.workflows.projects.decisions import Decisions
from miner.workflows.workspace import Workspace

_AT_FIRST = 8  # lines of a long section
_LONGEST_TEXT = 2_000
_NAMES_AT_FIRST = 16
_IN_ONE_LINE = (Heading.DISJOINT, Heading.DOMAIN_OF, Heading.RANGE_OF, Heading.CHARACTERISTICS)
_COLOURS = {Heading.ACCEPTED: "good", Heading.SUGGESTED: "warning"}


def title_html(term: Term, kind: Kind, workspace: Workspace) -> str:
    names, ontology = workspace.names, workspace.ontology
    _, mark, colour = MARKS[kind]
    what = str(kind).capitalize()
    if term in ontology.annotation_properties and term not in ontology.entities:
        what, mark, colour = "Annotation property", "■", "literal"
    elif is_reserved(term):
        what, mark = "Built into OWL and RDF", ""
    elif kind not in (Kind.INDIVIDUAL, Kind.DATATYPE) and term not in ontology.entities:
        what += " that only the data uses" if workspace.data else ""
    address = in_full(term) if is_iri(term) else "A blank node"
    return (
        f"<div><big>{span(mark, colour)} {span(names.caption(term), bold=True)}</big></div>"
        f"<div>{span(what, 'muted')}</div><div><small>{span(address, 'muted')}</small></div>"
    )


def sections_html(sections: Sections, unfolded: Mapping[Heading, int], decisions: Decisions) -> str:
    """`unfolded` has how many entries she wants of each section that she asked more of."""
    parts: list[str] = []
    for heading in filter(sections.get, Heading):
        entries, in_one_line = sections[heading], heading in _IN_ONE_LINE
        if heading in unfolded:
            shown = entries[: unfolded[heading]]
        else:
            shown = [one for one in entries if not one.is_foreign]
            most = _NAMES_AT_FIRST if in_one_line else _AT_FIRST
            shown = shown[:most] if len(shown) > 1.5 * most else shown
        are_foreign = heading not in unfolded and len(shown) == sum(
            not one.is_foreign for one in entries
        )
        what = "in other languages" if are_foreign else "more"
        more = link(f"more:{heading.name}", f"{len(entries) - len(shown):,} {what}")
        caption = span(heading, _COLOURS.get(heading, "muted"), bold=True)
        lines = [_entry_html(one, decisions) for one in (_merged(shown) if in_one_line else shown)]
        if heading != Heading.DEFINITION:
            caption += f" &nbsp;{more}" * (not shown)
            parts.append(f'<div style="margin-top: 9px">{caption}</div>')
        lines += [more] * (0 < len(shown) < len(entries))
        style = "margin-left: 18px; text-indent: -10px; margin-top: 2px"
        style = "margin-top: 7px" if heading == Heading.DEFINITION else style
        parts += [
            one if one.startswith("<table") else f'<div style="{style}">{one}</div>'
            for one in lines
        ]
    return "".join(parts)


def _merged(entries: Sequence[Entry]) -> Iterator[Entry]:
    """Neighbours that are single names with the same note, as one entry."""
    for (is_name, note), group in groupby(entries, lambda one: (len(one.tokens) == 1, one.note)):
        if is_name:
            yield Entry(joined((list(one.tokens) for one in group), COMMA), note)
        else:
            yield from group


def _entry_html(entry: Entry, decisions: Decisions) -> str:
    text = tokens_html(map(_shortened, entry.tokens))
    if (row := entry.row) is None:
        return f"{text} {tokens_html(entry.note, 'muted')}"
    holds = link(f"show:{row.fact.id}", entry.note[0].text, "See its evidence.")
    ground = f"background-color: {colours().selection}; font-weight: bold"
    if row.asks(decisions):
        action = link(f"show:{row.fact.id}", "\xa0Decide\xa0", "Only you can answer this.", ground)
    else:
        action = link(
            f"accept:{row.fact.id}", "\xa0Accept\xa0", "Take its ticked axioms and shapes.", ground
        )
    cells = f'<td width="100%">{text} {holds}</td>'
    cells += f'<td align="right" valign="middle" style="white-space: nowrap">{action}</td>'
    return (
        f'<table width="100%" cellspacing="0" style="margin: 6px 0 0 8px"><tr>{cells}</tr></table>'
    )


def _shortened(token: Token) -> Token:
    is_long = len(token.text) > _LONGEST_TEXT
    return token._replace(text=f"{token.text[:_LONGEST_TEXT]}…") if is_long else token
